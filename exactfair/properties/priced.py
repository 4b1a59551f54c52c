"""The properties of an allocation at given prices: MPB, pEF1 and CEEI."""

from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq

from exactfair.market.mpb import least_ratios
from exactfair.model.outcome import earning
from exactfair.model.rational import ONE, show
from exactfair.model.verdict import Verdict
from exactfair.properties.inequalities import Sides, conclude, least_other
from exactfair.properties.record import Inequality, Property, Subject, Witness, always
from exactfair.properties.wording import sides

_SUPPORTED = frozenset({"weights", "quantities", "forbidden"})


def _prices(subject: Subject) -> Sequence[mpq]:
    assert subject.prices is not None, "these properties are judged only where there are prices"
    return subject.prices


def _earnings(subject: Subject) -> list[mpq]:
    prices = _prices(subject)
    return [earning(prices, bundle) for bundle in subject.ledger.holdings]


def _mpb(subject: Subject) -> Verdict:
    """Each agent holds only chores of minimum pain per buck, and unpaid ones only if free."""
    problem, ledger, prices = subject.problem, subject.ledger, _prices(subject)
    minima = least_ratios(problem.values, problem.codes, problem.logs, prices)
    fine = minima.attained[ledger.owners, ledger.chores]
    if not all(prices):
        unpaid = np.array([not price for price in prices])
        fine |= unpaid[ledger.chores] & problem.free[ledger.owners, ledger.chores]
    fault = ledger.first_entry(~fine)
    if fault is None:
        rates = (ONE if rate is None else rate for rate in minima.least)
        return Verdict("mpb", True, {"rates": dict(zip(problem.agents, rates, strict=True))})
    i, c = fault
    better = problem.chores[minima.attained[i].argmax()] if prices[c] else None
    witness = {"agent": problem.agents[i], "chore": problem.chores[c], "better": better}
    return Verdict("mpb", False, witness)


def _not_mpb(witness: Witness) -> str:
    holds = f"{witness['agent']} holds {witness['chore']}"
    if witness["better"] is None:
        return f"{holds}, which is painful and pays nothing."
    return f"{holds}, although {witness['better']} has less pain per buck."


MPB = Property(
    name="mpb",
    title="MPB",
    description="Everybody holds only chores of minimum pain per buck.",
    judge=_mpb,
    failure=_not_mpb,
    supports=_SUPPORTED,
    fractional=True,
    needs_prices=True,
    by_default=always,
)


def _pef1(subject: Subject) -> Verdict:
    prices, weights = _prices(subject), subject.problem.weights
    levels = [paid / weight for paid, weight in zip(_earnings(subject), weights, strict=True)]
    found = []
    for i, (held, poorest) in enumerate(zip(subject.ledger.held, least_other(levels), strict=True)):
        chore = max(held, key=prices.__getitem__, default=None)
        left = levels[i] if chore is None else levels[i] - prices[chore] / weights[i]
        found.append(Sides(i, chore, left, *poorest))
    return conclude(subject.problem, "pef1", found)


def _earns_more(witness: Witness) -> str:
    agent, other, chore = witness["agent"], witness["other"], witness["chore"]
    left, right = sides(witness["left"], witness["right"])
    return f"Without {chore}, {agent} still earns {left}, and {other} earns {right}."


PEF1 = Property(
    name="pef1",
    title="pEF1",
    description="Without their best-paid chore, nobody earns more than anybody else.",
    judge=_pef1,
    failure=_earns_more,
    supports=_SUPPORTED,
    needs_prices=True,
    per_weight=True,
    by_default=always,
    inequality=Inequality("costliest", "earning"),
)


def _ceei(subject: Subject) -> Verdict:
    """MPB holds, and each earning is within a factor 1 ± ε of the agent's weight."""
    problem, epsilon, mpb = subject.problem, subject.epsilon, subject.verdict(MPB)
    if not mpb.holds:
        return Verdict("ceei", False, {"epsilon": epsilon, "mpb": mpb.witness})
    earnings = dict(zip(problem.agents, _earnings(subject), strict=True))
    for (agent, paid), weight in zip(earnings.items(), problem.weights, strict=True):
        if abs(paid - weight) > epsilon * weight:
            return Verdict("ceei", False, {"epsilon": epsilon, "agent": agent, "earning": paid})
    return Verdict("ceei", True, {"epsilon": epsilon, **mpb.witness, "earnings": earnings})


def _target(epsilon: mpq) -> str:
    return f"their weight to within a factor 1 ± {show(epsilon)}" if epsilon else "their weight"


def _clears(witness: Witness) -> str:
    earns = _target(witness["epsilon"])
    return f"The market clears at minimum pain per buck, and everybody earns {earns}."


def _not_ceei(witness: Witness) -> str:
    if "mpb" in witness:
        return _not_mpb(witness["mpb"])
    earns = f"{witness['agent']} earns {show(witness['earning'], 80)}"
    return f"{earns}, and not {_target(witness['epsilon'])}."


CEEI = Property(
    name="ceei",
    title="CEEI",
    description="The market clears at minimum pain per buck, and everybody earns their weight.",
    judge=_ceei,
    failure=_not_ceei,
    success=_clears,
    supports=_SUPPORTED,
    fractional=True,
    needs_prices=True,
    by_default=always,
)

RECORDS = (MPB, PEF1, CEEI)
