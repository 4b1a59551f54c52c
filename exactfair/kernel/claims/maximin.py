"""Maximin shares. A floor of an agent is a number that some bundle of every partition costs her."""

from bisect import bisect_left
from fractions import Fraction
from itertools import accumulate, chain, repeat
from operator import mul
from typing import Any

from exactfair.kernel.case import Case
from exactfair.kernel.cases.question import partition_question
from exactfair.kernel.cases.steps import Tally
from exactfair.kernel.cases.tree import check_proof, read_proof
from exactfair.kernel.claims.pareto import read_partition
from exactfair.kernel.errors import expect, require, show, within
from exactfair.kernel.reading import fields


def check_floors(case: Case, floors: list[Fraction], witness: Any, tally: Tally) -> None:
    """Confirm each agent's floor: by cases if the witness has a proof for her."""
    proofs = {}
    if "floors" in witness:
        case.needs_version(2, "a proof by cases")
        expect(
            floors and isinstance(witness["floors"], dict),
            "floors must be an object, with a floor to prove",
        )
        proofs = {case.agent(name): proof for name, proof in witness["floors"].items()}
    for i, floor in enumerate(floors):
        if i not in proofs:
            check_floor(case, i, floor)
            continue
        with within(f"the floor of {show(case.agents[i])}"):
            kinds, steps = read_proof(proofs[i])
            check_proof(partition_question(case, kinds, i, floor), steps, tally)


def check_floor(case: Case, i: int, value: Fraction) -> None:
    """Every partition has a bundle that costs agent i at least ``value``, a cost of a bundle."""
    floor = int(value * case.scales[i])
    if not evident_floor(case, i, floor):
        replay_floor(case, i, floor)


def evident_floor(case: Case, i: int, floor: int) -> bool:
    """A shortcut for ``replay_floor`` that can only say yes.

    Some bundle costs at least the average. And for each k, some bundle has k + 1 of her k·n + 1
    costliest units, so it costs at least the k + 1 cheapest of those. The second bound assumes
    that costs are not negative, so that the rest of that bundle takes nothing off.
    """
    n = case.n
    if floor * n <= sum(map(mul, case.rows[i], case.supply)):
        return True
    costs, counts = zip(*sorted(zip(case.rows[i], case.supply, strict=True))[::-1], strict=True)
    ends, sums = list(accumulate(counts)), list(accumulate(map(mul, costs, counts)))

    case.meter.multiply(sums[-1], n, 6 * ends[-1] // n)

    def costliest(units: int) -> int:
        run = bisect_left(ends, units)
        return int(sums[run] - (ends[run] - units) * costs[run])

    return any(
        floor <= costliest(k * n + 1) - costliest(k * n - k) for k in range((ends[-1] - 1) // n + 1)
    )


def replay_floor(case: Case, i: int, floor: int) -> None:
    """Hand out the units in every way that keeps all bundles below the floor. None may remain.

    Dropping a partial partition assumes that costs are not negative. Free units change nothing.
    """
    runs = sorted(zip(case.rows[i], case.supply, strict=True), reverse=True)
    vectors = {(0,) * case.n}
    for cost in chain.from_iterable(repeat(cost, count) for cost, count in runs if cost):
        case.spend(len(vectors), floor)
        vectors = {
            tuple(sorted((*vector[:k], load + cost, *vector[k + 1 :])))
            for vector in vectors
            for k, load in enumerate(vector)
            if load + cost < floor
        }
    worst = Fraction(min(map(max, vectors), default=floor), case.scales[i])
    value = Fraction(floor, case.scales[i])
    require(not vectors, "the maximin share of {} is {} < {}", case.agents[i], worst, value)


def confirm_worst(case: Case, i: int, partition: Any, text: Any) -> Fraction:
    """The costliest bundle of a partition, which bounds her share from above."""
    worst = max(case.cost(i, bundle) for bundle in read_partition(case, partition))
    case.confirm(i, "the costliest bundle in the partition", text, worst)
    return worst


def check_mms(case: Case, name: str, holds: bool, witness: Any) -> None:
    """Each burden is a floor, or a partition beats one. Stated shares are met from both sides."""
    shares = ["shares", "alpha"] if isinstance(witness, dict) and "shares" in witness else []
    evidence = ["agents"] if holds else ["agent", "partition", "left", "right"]
    fields(witness, "the witness", evidence + shares, "floors")
    floors = case.burdens if holds else []
    if holds:
        for i, entry in enumerate(case.per_agent(witness["agents"], "agents")):
            fields(entry, f"the entry of {show(case.agents[i])}", ["left"])
            case.confirm(i, "the left side", entry["left"], case.burdens[i])
    else:
        i = case.agent(witness["agent"])
        case.confirm(i, "the left side", witness["left"], left := case.burdens[i])
        right = confirm_worst(case, i, witness["partition"], witness["right"])
        require(left > right, "no violation: left {} <= right {}", left, right)
    if shares:
        floors, alpha = [], Fraction(0)
        for i, entry in enumerate(case.per_agent(witness["shares"], "shares")):
            agent, left = case.agents[i], case.burdens[i]
            fields(entry, f"the share of {show(agent)}", ["value", "partition"])
            value = confirm_worst(case, i, entry["partition"], entry["value"])
            require(not holds or left <= value, "{}: left {} > share {}", agent, left, value)
            floors.append(value)  # If it is a floor, so is any smaller left side.
            alpha = max(alpha, left / (value or 1))  # At a value of 0, all is free to her.
        stated = case.number(witness["alpha"], "alpha")
        require(stated == alpha, "alpha is {}, not {}", alpha, stated)
    check_floors(case, floors, witness, Tally(case.limits))
