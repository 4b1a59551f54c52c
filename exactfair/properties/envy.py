"""The envy family: each agent compares her bundle with every other, by her own costs."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from gmpy2 import mpq

from exactfair.model.verdict import Verdict
from exactfair.properties.arrays import product, scaled
from exactfair.properties.inequalities import Sides, conclude, remainders
from exactfair.properties.ledger import Ledger
from exactfair.properties.record import Inequality, Property, Pruning, Subject, Witness, always
from exactfair.properties.wording import sides, violation

if TYPE_CHECKING:
    from exactfair.properties.search.partial import Partial, Placement

AFTER_TRANSFER = Inequality("cheapest", "bundle-with-chore")


def envy_sides(ledger: Ledger, shape: Inequality) -> list[Sides]:
    """Each agent's comparison with the bundle that she would mind least."""
    weights = ledger.problem.weights
    rivals = _rivals(ledger, transfer=shape.bound == "bundle-with-chore")
    return [
        Sides(i, chore, rest / weights[i], *rivals.get(i, (None, None)))
        for i, (chore, rest) in enumerate(remainders(ledger, shape))
    ]


def _rivals(ledger: Ledger, transfer: bool) -> dict[int, tuple[int, mpq]]:
    """For each holder, the other agent with the least right side, and that side if finite."""
    problem, holders = ledger.problem, ledger.holders
    if not holders:
        return {}
    sums, infinite = ledger.holder_views
    others = list(holders)
    idle = [j for j, held in enumerate(ledger.held) if not held]
    if idle:
        # Empty bundles all cost the same, so the heaviest weight makes the tightest bound.
        others.append(max(idle, key=problem.weights.__getitem__))
        sums = np.hstack([sums, np.zeros((len(holders), 1), dtype=sums.dtype)])
    if transfer:
        sums = sums + ledger.numerators(holders, [ledger.cheapest[i] for i in holders])[:, None]
    ranks = sums
    if problem.weighted:
        ranks = product(sums, scaled([1 / problem.weights[j] for j in others], 1)[0])
    skipped = np.eye(len(holders), len(others), dtype=np.bool_)
    skipped[:, : len(holders)] |= infinite
    nearest = np.where(skipped, ranks.max() + 1, ranks).argmin(axis=1).tolist()
    return {
        i: (others[k], ledger.exact(sums.item(row, k)) / problem.weights[others[k]])
        for row, (i, k) in enumerate(zip(holders, nearest, strict=True))
        if not skipped.item(row, k)
    }


def curable(partial: "Partial", placed: "Placement", i: int, shape: Inequality) -> bool:
    """Whether the chores that are left could raise the other bundles enough to end i's envy."""
    partial.budget.spend(partial.n + 4)
    left, weight = partial.remainder(i, shape), partial.weights[i]
    moved = partial.extremes[i][0] if shape.bound == "bundle-with-chore" else 0
    deficits = [
        deficit if (deficit := left * w - (view[i] + moved) * weight) > 0 else 0
        for view, w in zip(partial.views, partial.weights, strict=True)
    ]
    _, kind, units, served = placed
    later = partial.later[kind][i] * weight
    if units and sum(deficits[j] for j in served) > later:
        return False
    return bool(sum(deficits) <= later + units * partial.columns[kind][i] * weight)


def _proportional_caps(partial: "Partial") -> list[int]:
    """With no forbidden pair, an envy-free allocation is proportional."""
    return partial.caps if any(None in row for row in partial.rows) else partial.shares


def _envies(witness: Witness) -> str:
    carries, right = violation(witness)
    return f"{carries} and rates {witness['other']}'s bundle at {right}."


def _envies_after_transfer(witness: Witness) -> str:
    agent, other = witness["agent"], witness["other"]
    left, right = sides(witness["left"], witness["right"])
    return (
        f"After handing {witness['chore']} to {other}, {agent} carries {left} and rates "
        f"{other}'s bundle at {right}."
    )


def _record(
    name: str,
    title: str,
    description: str,
    shape: Inequality,
    *,
    failure: Callable[[Witness], str] = _envies,
    has_alpha: bool = False,
) -> Property:
    def judge(subject: Subject) -> Verdict:
        found, alpha = envy_sides(subject.ledger, shape), has_alpha and subject.closeness
        return conclude(subject.problem, name, found, with_right=False, with_alpha=alpha)

    def viable(partial: "Partial", placed: "Placement") -> bool:
        for i, bundle in enumerate(partial.bundles):
            if bundle and not curable(partial, placed, i, shape):
                return False
        return True

    return Property(
        name=name,
        title=title,
        description=description,
        judge=judge,
        failure=failure,
        supports=frozenset({"weights", "quantities", "forbidden"}),
        fractional=shape.drops is None,
        per_weight=True,
        by_default=always,
        inequality=shape,
        pruning=Pruning(viable, None if shape.drops else _proportional_caps, effort=1),
    )


EF = _record("ef", "EF", "Nobody envies anybody.", Inequality(None, "bundle"))
EF1 = _record(
    "ef1",
    "EF1",
    "Nobody envies anybody after dropping their own costliest chore.",
    Inequality("costliest", "bundle"),
    has_alpha=True,
)
EFX = _record(
    "efx",
    "EFX",
    "Nobody envies anybody after dropping any one of their own chores.",
    Inequality("cheapest", "bundle"),
    has_alpha=True,
)
TEFX = _record(
    "tefx",
    "tEFX",
    "Nobody envies anybody after handing that agent any one chore.",
    AFTER_TRANSFER,
    failure=_envies_after_transfer,
)

RECORDS = (EF, EF1, EFX, TEFX)
