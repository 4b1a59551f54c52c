"""Each agent's maximin share: a partition that attains it, and the proof that none does better."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from exactfair.model.errors import UndecidedError
from exactfair.model.problem import Bundles, Problem
from exactfair.properties.maximin.packing import Packing, Split, heaviest
from exactfair.properties.search.backtracking import Row, whole_row
from exactfair.properties.search.budget import Budget


class Shares:
    """The agents' packing problems; those who see the same sizes have one between them."""

    def __init__(self, problem: Problem, supply: Sequence[int], budget: Budget) -> None:
        self.problem, self.supply, self.budget = problem, supply, budget
        self._views: dict[int, tuple[Row, Packing]] = {}
        self._packings: dict[frozenset[tuple[int, int]], Packing] = {}

    def view(self, agent: int) -> tuple[Row, Packing]:
        """Her costs as whole numbers, and their packing problem."""
        if agent not in self._views:
            row = whole_row(self.problem, agent, range(self.problem.m), self.budget)
            items: dict[int, int] = defaultdict(int)
            for size, count in zip(row, self.supply, strict=True):
                items[size] += count
            packing = Packing(items, self.problem.n)
            self._views[agent] = row, self._packings.setdefault(frozenset(items.items()), packing)
        return self._views[agent]

    def partition(self, agent: int, exact: bool = True) -> Bundles:
        """n bundles whose costliest is her share or, unless it is ``exact``, a bound on it."""
        packing = self.view(agent)[1]
        self.budget.spend(sum(self.supply) // 8)
        return self.bundles(agent, packing.optimum(self.budget) if exact else packing.greedy)

    def bundles(self, agent: int, split: Split) -> Bundles:
        """A split of her sizes as n bundles of chores."""
        row = self.view(agent)[0]
        units: dict[int, list[int]] = defaultdict(list)
        for chore in reversed(range(self.problem.m)):
            units[row[chore]] += [chore] * self.supply[chore]
        bundles = [
            Counter(units[size].pop() for size, count in bundle.items() for _ in range(count))
            for bundle in split
        ]
        bundles += [Counter() for _ in range(self.problem.n - len(bundles))]
        bundles[-1].update(units[0])
        return bundles

    def floors(self, floors: Mapping[int, int] | None = None) -> dict[str, Any]:
        """The field ``floors`` of a witness, for these whole costs or else for all the shares.

        An agent is left out if her floor is evident, or if the budget ends before her proof does.
        The checker then replays her search, if that is short.
        """
        if floors is None:
            packings = (self.view(i)[1] for i in range(self.problem.n))
            floors = dict(enumerate(heaviest(x.optimum(self.budget)) for x in packings))
        proofs = {}
        for agent, floor in sorted(floors.items()):
            row, packing = self.view(agent)
            if floor > packing.evident_floor:
                with suppress(UndecidedError):
                    steps = packing.proof(floor, self.budget)
                    proofs[self.problem.agents[agent]] = {"kinds": self._kinds(row), "steps": steps}
        return {"floors": proofs} if proofs else {}

    def _kinds(self, row: Row) -> list[list[str]]:
        """The chores of each size, largest first."""
        kinds = defaultdict(list)
        for name, size in zip(self.problem.chores, row, strict=True):
            kinds[size].append(name)
        return [kinds[size] for size in sorted(kinds, reverse=True)]
