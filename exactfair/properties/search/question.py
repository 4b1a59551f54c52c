"""What a search is about: an instance in whole numbers, and which allocations qualify.

The whole numbers are those that ``certificates/cases.md`` prescribes, so that the multipliers of a
proof mean the same to the checker.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import mul
from typing import Any, TypeAlias

from exactfair.model.problem import Bundles, Problem
from exactfair.properties.record import Inequality
from exactfair.properties.search.backtracking import Row, whole_numbers, whole_row
from exactfair.properties.search.budget import Budget

Counts: TypeAlias = Sequence[Sequence[int]]
"""An allocation as ``counts[i][k]``: the units of kind k that agent i takes."""


@dataclass(frozen=True, eq=False)
class Question:
    """A kind is a group of chores that cost everyone the same. Only its number matters."""

    kinds: Sequence[Sequence[int]]
    stock: Sequence[int]
    """The units of each chore."""
    rows: Sequence[Row]
    """``rows[i][k]`` is what a unit of kind k costs agent i, or ``None`` if it is forbidden."""
    weights: Sequence[int]
    loads: Sequence[tuple[int, int | None]]
    distinct: bool = False
    shapes: Mapping[str, Inequality] = field(default_factory=dict)
    """The inequalities that every agent must keep, by the name of their property."""
    above_share: Mapping[str, Inequality] = field(default_factory=dict)
    """Those that only an agent above her proportional share must keep."""
    caps: Sequence[int] | None = None
    """Nobody's bundle costs her more."""
    gain: bool = False
    """Whether somebody's bundle must cost her less than her cap."""
    start: Counts | None = None
    moves: int = 0
    """At most so many units are new to their holders since ``start``."""

    @cached_property
    def n(self) -> int:
        """The number of agents."""
        return len(self.rows)

    @cached_property
    def costs(self) -> list[list[int]]:
        """``rows``, with 0 for a forbidden pair."""
        return [[cost or 0 for cost in row] for row in self.rows]

    @cached_property
    def supply(self) -> list[int]:
        """The units of each kind."""
        return [sum(self.stock[c] for c in kind) for kind in self.kinds]

    @cached_property
    def ceilings(self) -> list[int]:
        """The most that one agent may take of each kind."""
        return list(map(len, self.kinds)) if self.distinct else self.supply

    @cached_property
    def totals(self) -> list[int]:
        """What all the chores that she may take cost each agent."""
        return [sum(map(mul, row, self.supply)) for row in self.costs]

    @cached_property
    def shares(self) -> list[int]:
        """The proportional shares, rounded down."""
        whole = sum(self.weights)
        return [total * w // whole for total, w in zip(self.totals, self.weights, strict=True)]

    @cached_property
    def comparisons(self) -> list[tuple[str, Inequality, bool]]:
        """Each inequality's name and shape, and whether it binds only above the share."""
        always = [(name, shape, False) for name, shape in self.shapes.items()]
        return always + [(name, shape, True) for name, shape in self.above_share.items()]

    @cached_property
    def views(self) -> dict[str, list[list[int]]]:
        """For each right side that rates another's bundle, each agent's costs as she sees them.

        A forbidden chore is at her costliest allowed cost, or so high that it ends any envy.
        """
        views, heaviest = {}, max(self.weights)
        for bound in sorted(
            {shape.bound for _, shape, _ in self.comparisons} - {"share", "burden"}
        ):
            finite = bound == "finite-bundle"
            highs = [
                max(row, default=0) if finite else (total + 1) * heaviest
                for row, total in zip(self.costs, self.totals, strict=True)
            ]
            views[str(bound)] = [
                [high if cost is None else cost for cost in row]
                for row, high in zip(self.rows, highs, strict=True)
            ]
        return views

    @cached_property
    def twins(self) -> list[list[int]]:
        """For each agent, all who can swap bundles with her without changing what qualifies."""
        groups: dict[Hashable, list[int]] = defaultdict(list)
        twins = []
        for i, row in enumerate(self.rows):
            cap = None if self.caps is None else self.caps[i]
            start = None if self.start is None else tuple(self.start[i])
            twins.append(groups[tuple(row), self.weights[i], self.loads[i], cap, start])
            twins[-1].append(i)
        return twins

    def burdens(self, counts: Counts) -> list[int]:
        """What each agent's bundle costs her."""
        return [sum(map(mul, row, held)) for row, held in zip(self.costs, counts, strict=True)]

    def dominating(self, counts: Counts) -> "Question":
        """The allocations that keep the rules and dominate this one."""
        caps = self.burdens(counts)
        return replace(self, shapes={}, above_share={}, caps=caps, gain=True, start=None)

    def counts(self, bundles: Bundles) -> list[list[int]]:
        """Bundles of chores, by kind."""
        return [[sum(x.get(c, 0) for c in kind) for kind in self.kinds] for x in bundles]

    def bundles(self, counts: Counts) -> Bundles:
        """An allocation with these counts. The chores of a kind go out in order."""
        bundles: list[Counter[int]] = [Counter() for _ in counts]
        for k, kind in enumerate(self.kinds):
            left = [[c, self.stock[c]] for c in reversed(kind)]
            for bundle, held in zip(bundles, counts, strict=True):
                due = held[k]
                while due:
                    chore, units = left.pop()
                    bundle[chore] = taken = min(due, units)
                    left += [[chore, units - taken]] * (units > taken)
                    due -= taken
        return list(map(dict, bundles))

    def proof(self, problem: Problem, steps: Sequence[str]) -> dict[str, Any]:
        """The steps as a certificate has them."""
        return {"kinds": [[problem.chores[c] for c in kind] for kind in self.kinds], "steps": steps}


def question_of(
    problem: Problem,
    budget: Budget,
    *,
    stock: Sequence[int] | None = None,
    common_unit: bool = False,
    apart: Iterable[int] = (),
) -> Question:
    """The allocations of ``stock`` that keep the rules. Each chore of ``apart`` is its own kind."""
    budget.spend(problem.n * (4 * problem.m + problem.n))
    if common_unit:
        rows = problem.table(whole_numbers(problem.values, budget))
    else:
        rows = [whole_row(problem, i, range(problem.m), budget) for i in range(problem.n)]
    stock = problem.quantities if stock is None else stock
    alone = {*apart, *(c for c, units in enumerate(stock) if problem.distinct and units > 1)}
    kinds = kinds_of(rows, alone)
    return Question(
        kinds,
        stock,
        [[row[kind[0]] for kind in kinds] for row in rows],
        whole_numbers(problem.weights, budget),
        problem.load_bounds,
        problem.distinct,
    )


def kinds_of(rows: Sequence[Row], alone: set[int]) -> list[list[int]]:
    """Groups of identical chores.

    Those with few possible takers come first, then the costly ones: both close cases early.
    """
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for chore, column in enumerate(zip(*rows, strict=True)):
        groups[chore if chore in alone else column].append(chore)
    totals = [sum(filter(None, row)) or 1 for row in rows]

    def urgency(kind: list[int]) -> tuple[int, int]:
        costs = [(row[kind[0]], total) for row, total in zip(rows, totals, strict=True)]
        parts = [(cost << 40) // total for cost, total in costs if cost is not None]
        return len(parts), -sum(parts)

    return sorted(groups.values(), key=urgency)
