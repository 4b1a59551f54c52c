"""The maximin share: the least, over partitions into n bundles, of an agent's worst bundle."""

from contextlib import suppress
from typing import Any

from gmpy2 import mpq

from exactfair.model.errors import UndecidedError
from exactfair.model.problem import Bundles, Problem
from exactfair.model.rational import ZERO
from exactfair.model.verdict import Verdict, open_verdict
from exactfair.properties.ledger import Ledger
from exactfair.properties.maximin.packing import heaviest
from exactfair.properties.maximin.shares import Shares
from exactfair.properties.proportional import NO_FAIR_SHARE
from exactfair.properties.record import Property, Subject, Witness, always
from exactfair.properties.search.budget import Budget
from exactfair.properties.wording import sides, spelled_out


def _judge(subject: Subject) -> Verdict:
    """Each agent's cost, or a partition that one of them prefers in every bundle.

    If closeness is asked for, all the shares and α are added, if the rest of the budget finds them.
    """
    ledger = subject.ledger
    supply = list(map(int, ledger.problem.allocated(ledger.holdings)))
    shares = Shares(ledger.problem, supply, Budget(subject.budget))
    try:
        verdict = _verdict(ledger, shares)
    except UndecidedError as error:
        return open_verdict("mms", "undecided", str(error))
    if subject.closeness:
        with suppress(UndecidedError):
            bare = {key: item for key, item in verdict.witness.items() if key != "floors"}
            return Verdict("mms", verdict.holds, bare | _closeness(ledger, shares))
    return verdict


def _verdict(ledger: Ledger, shares: Shares) -> Verdict:
    problem, burdens, totals = ledger.problem, ledger.burdens, ledger.totals
    suspects = [i for i in range(problem.n) if burdens[i] * problem.n > totals[i]]
    floors = {}
    for i in sorted(suspects, key=lambda i: totals[i] / burdens[i]):
        row, packing = shares.view(i)
        floors[i] = own = sum(row[c] * int(count) for c, count in ledger.holdings[i].items())
        if own > packing.floor:
            if heaviest(packing.greedy) < own:
                return _failure(ledger, i, shares.partition(i, exact=False))
            shares.budget.spend(sum(shares.supply))
    for i, own in floors.items():
        if (split := shares.view(i)[1].within(own - 1, shares.budget)) is not None:
            return _failure(ledger, i, shares.bundles(i, split))
    agents = {name: {"left": left} for name, left in zip(problem.agents, burdens, strict=True)}
    return Verdict("mms", True, {"agents": agents, **shares.floors(floors)})


def _closeness(ledger: Ledger, shares: Shares) -> dict[str, Any]:
    problem, found, alpha = ledger.problem, {}, ZERO
    # Every agent's partition lists every unit and every bundle.
    shares.budget.spend(4 * problem.n * (sum(shares.supply) + problem.n))
    for i, name in enumerate(problem.agents):
        value, partition = _worst(problem, i, shares.partition(i))
        found[name] = {"value": value, "partition": partition}
        if value:
            alpha = max(alpha, ledger.burdens[i] / value)
    return {"shares": found, "alpha": alpha, **shares.floors()}


def _failure(ledger: Ledger, agent: int, bundles: Bundles) -> Verdict:
    right, partition = _worst(ledger.problem, agent, bundles)
    name, left = ledger.problem.agents[agent], ledger.burdens[agent]
    witness = {"agent": name, "partition": partition, "left": left, "right": right}
    return Verdict("mms", False, witness)


def _worst(problem: Problem, agent: int, bundles: Bundles) -> tuple[mpq, list[list[str]]]:
    """What the costliest of the bundles costs the agent, and all of them by name."""
    worst = max(problem.allowed_burden(agent, bundle) for bundle in bundles)
    return worst, list(map(problem.listed, bundles))


def _better_split(witness: Witness) -> str:
    left, right = sides(witness["left"], witness["right"])
    return (
        f"{witness['agent']} carries {left}, but can split the chores so that no bundle "
        f"costs more than {right}{spelled_out(witness['partition'])}."
    )


MMS = Property(
    name="mms",
    title="MMS",
    description="Nobody can split the chores so that every bundle is easier than their own.",
    judge=_judge,
    failure=_better_split,
    supports=frozenset({"quantities"}),
    reasons={
        **NO_FAIR_SHARE,
        "weights": "the maximin share has no accepted meaning with unequal weights",
    },
    by_default=always,
    implied_by="prop",
)

RECORDS = (MMS,)
