"""Pareto optimality, among fractional allocations (``fpo``) and among whole ones (``po``)."""

from collections import defaultdict
from fractions import Fraction
from typing import Any

from exactfair.kernel.case import Bundle, Case
from exactfair.kernel.cases.counting import dominance_question
from exactfair.kernel.cases.question import Question, allocation_question
from exactfair.kernel.cases.steps import Tally
from exactfair.kernel.cases.tree import check_proof, read_proof
from exactfair.kernel.claims.duals import check_duals
from exactfair.kernel.errors import FalseClaim, expect, require, show
from exactfair.kernel.limits import Ratio
from exactfair.kernel.reading import array, fields, ratio


def check_improvement(case: Case, after: list[Fraction]) -> None:
    """These disutilities are no higher for anyone, and lower for someone."""
    for agent, old, new in zip(case.agents, case.burdens, after, strict=True):
        require(new <= old, "{} is worse off: {} > {}", agent, new, old)
    require(after != case.burdens, "nobody is better off")


def require_rules(case: Case, i: int, bundle: Bundle, parts: int = 1) -> None:
    """An improvement counts only if it keeps the rules."""
    if breach := case.rules.breach(i, bundle, parts):
        raise FalseClaim(f"the witness gives {show(case.agents[i])} {breach}")


def check_fpo(case: Case, name: str, holds: bool, witness: Any) -> None:
    """Confirm the dual weights, or a trade that is an improvement."""
    if holds:
        return check_duals(case, witness, case.rules)
    fields(witness, "the witness", ["trade"])
    flows = defaultdict(list)  # The amounts of c that i gives (sign -1) or takes (sign 1).
    for move in array(witness["trade"], "trade"):
        fields(move, "a move", ("from", "to", "chore", "amount"))
        i, j, c = case.agent(move["from"]), case.agent(move["to"]), case.chore(move["chore"])
        amount = ratio(move["amount"], "an amount", case.limits)
        require(amount[0] > 0, "the amount {} is not positive", move["amount"])
        require(not case.forbidden(j, [c]), "{} is forbidden to {}", move["chore"], move["to"])
        flows[i, c, -1].append(amount)
        flows[j, c, 1].append(amount)
    terms = [[burden.as_integer_ratio()] for burden in case.burdens]
    changes: dict[int, list[tuple[int, Ratio]]] = defaultdict(list)
    for (i, c, sign), amounts in flows.items():
        case.meter.multiply(units := case.bundles[i].get(c, 0), case.parts[i], 2)
        flow, held = case.meter.total(amounts), Fraction(units, case.parts[i])
        message = "{} gives {} of {} but holds {}"
        require(sign > 0 or flow <= held, message, case.agents[i], flow, case.chores[c], held)
        p, q = flow.as_integer_ratio()
        terms[i].append((sign * p * case.rows[i][c], q * case.scales[i]))
        changes[i].append((c, (sign * p, q)))
    for i, change in changes.items() if case.rules else ():
        holdings = [*((c, (k, case.parts[i])) for c, k in case.bundles[i].items()), *change]
        numerators, parts = case.meter.common([amount for _, amount in holdings])
        after: Bundle = defaultdict(int)
        for (c, _), numerator in zip(holdings, numerators, strict=True):
            after[c] += numerator
        require_rules(case, i, after, parts)
    return check_improvement(case, list(map(case.meter.total, terms)))


def read_partition(case: Case, lists: Any) -> list[Bundle]:
    """n bundles that make up exactly what is allocated."""
    bundles, supply = case.read_bundles(array(lists, "a partition", case.n))
    for chore, count, proper in zip(case.chores, supply, case.supply, strict=True):
        require(count == proper, "the witness has {} of {}, not {}", count, chore, proper)
    return bundles


def replay_po(case: Case) -> None:
    """Hand out the units in every way that leaves nobody worse off. Only a tie may remain.

    A partial allocation is dropped once it costs someone more than her own bundle. This assumes
    that costs are not negative, so that no later chore can bring her back.
    """
    own = tuple(int(burden * case.scales[i]) for i, burden in enumerate(case.burdens))
    vectors = {(0,) * case.n}
    for c in sorted(range(case.m), key=lambda c: -sum(row[c] for row in case.rows)):
        takers = [(i, row[c]) for i, row in enumerate(case.rows) if not case.forbidden(i, [c])]
        for _ in range(case.supply[c]):
            case.spend(len(vectors), max(own))
            vectors = {
                (*vector[:i], vector[i] + cost, *vector[i + 1 :])
                for vector in vectors
                for i, cost in takers
                if vector[i] + cost <= own[i]
            }
    if vectors != {own}:
        better = ", ".join(map(show, map(Fraction, min(vectors), case.scales)))
        raise FalseClaim(f"an allocation with the disutilities ({better}) dominates this one")


def dominating_question(case: Case, proof: Any) -> Question:
    """The allocations that keep the rules and dominate this one."""
    question = allocation_question(case, read_proof(proof)[0], frozenset())
    held = [[sum(x.get(c, 0) for c in kind) for kind in question.kinds] for x in case.bundles]
    return dominance_question(question, list(held))


def check_undominated(case: Case, proof: Any) -> None:
    """A proof by cases that there is none."""
    case.needs_version(2, "a proof by cases")
    check_proof(dominating_question(case, proof), proof["steps"], Tally(case.limits))


def check_po(case: Case, name: str, holds: bool, witness: Any) -> None:
    """Confirm the dual weights, the replay, the proof by cases, or an improving allocation."""
    if not holds:
        fields(witness, "the witness", ["allocation"])
        bundles = read_partition(case, case.per_agent(witness["allocation"], "allocation"))
        for i, agent in enumerate(case.agents):
            allowed = not case.forbidden(i, bundles[i])
            require(allowed, "the witness gives {} a forbidden chore", agent)
            require_rules(case, i, bundles[i])
        check_improvement(case, list(map(case.cost, range(case.n), bundles)))
    elif isinstance(witness, dict) and "replay" in witness:
        fields(witness, "the witness", ["replay"])
        expect(witness["replay"] is True, "replay must be true")
        expect(not case.rules, "a replay ignores the rules, so it is no witness under them")
        replay_po(case)
    elif isinstance(witness, dict) and "proof" in witness:
        check_undominated(case, fields(witness, "the witness", ["proof"])["proof"])
    else:
        check_duals(case, witness, case.rules)
