"""What the properties of the form "left ≤ right for every agent" share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactfair.model.problem import Problem
from exactfair.model.rational import ZERO
from exactfair.model.verdict import Verdict
from exactfair.properties.ledger import Ledger
from exactfair.properties.record import Inequality


class Sides(NamedTuple):
    """An agent's tightest inequality. ``right`` is ``None`` when nothing bounds her."""

    agent: int
    chore: int | None
    left: mpq
    other: int | None = None
    right: mpq | None = None

    @property
    def fails(self) -> bool:
        """Whether left > right."""
        return self.right is not None and bool(self.left > self.right)

    @property
    def ratio(self) -> mpq:
        """Right over left, for an inequality that fails: the smaller, the worse."""
        return (self.right or ZERO) / self.left


def remainders(ledger: Ledger, shape: Inequality) -> list[tuple[int | None, mpq]]:
    """For each agent, the chore that the property removes and the cost of what is left."""
    if shape.drops is None:
        return [(None, burden) for burden in ledger.burdens]
    chores = ledger.costliest if shape.drops == "costliest" else ledger.cheapest
    return [
        (chore, burden if chore is None else burden - ledger.problem.allowed_cost(i, chore))
        for i, (chore, burden) in enumerate(zip(chores, ledger.burdens, strict=True))
    ]


def least_other(levels: Sequence[mpq]) -> list[tuple[int | None, mpq | None]]:
    """For each agent, the other agent with the least level, and that level."""
    lowest = min(range(len(levels)), key=levels.__getitem__)
    rest = (j for j in range(len(levels)) if j != lowest)
    runner_up = min(rest, key=levels.__getitem__, default=None)
    others = [runner_up if i == lowest else lowest for i in range(len(levels))]
    return [(j, None if j is None else levels[j]) for j in others]


def conclude(
    problem: Problem,
    name: str,
    sides: Sequence[Sides],
    *,
    with_right: bool = True,
    with_alpha: bool = False,
) -> Verdict:
    """Every agent's entry if all pass; otherwise the inequality that fails by the most."""
    failures = [each for each in sides if each.fails]
    if failures:
        witness = counterexample(problem, min(failures, key=lambda each: each.ratio))
    else:
        entries = {problem.agents[x.agent]: entry(problem, x, with_right) for x in sides}
        witness = {"agents": entries}
    if with_alpha:
        witness["alpha"] = _alpha(sides)
    return Verdict(name, not failures, witness)


def entry(problem: Problem, sides: Sides, with_right: bool) -> dict[str, Any]:
    """One agent's part of a witness in favour."""
    chore = None if sides.chore is None else problem.chores[sides.chore]
    fields = {"chore": chore, "left": sides.left}
    return {**fields, "right": sides.right} if with_right else fields


def counterexample(problem: Problem, sides: Sides) -> dict[str, Any]:
    """The witness against."""
    return {
        "agent": problem.agents[sides.agent],
        "other": None if sides.other is None else problem.agents[sides.other],
        "chore": None if sides.chore is None else problem.chores[sides.chore],
        "left": sides.left,
        "right": sides.right,
    }


def _alpha(sides: Sequence[Sides]) -> mpq | str:
    bounded = [(each.left, each.right) for each in sides if each.left and each.right is not None]
    if any(not right for _, right in bounded):
        return "inf"
    return max((left / right for left, right in bounded), default=ZERO)
