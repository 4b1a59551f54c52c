"""A cheaper ratio test for the guide, on markets with many chores per agent."""

from collections.abc import Iterable

import numpy as np

from exactfair.market.tree import Walk
from exactfair.model.problem import Floats, Indices

_OWNERS = 12
"""How many agents have their chores tested one by one. It bounds the length of a long step."""


class ScreenedWalk(Walk):
    """A walk that first finds whose chores are nearest to a new edge, and tests only those.

    Each chore is filed under one of its neighbours in the tree. ``nearest[i, k]`` is the greatest
    d_i(c)/d_k(c) over the chores filed under i. It does not depend on the dual weights, so a pivot
    changes only the rows of the few agents who gain or lose a chore.
    """

    def __init__(self, inverse_costs: Floats, weights: Floats, dual_weights: Floats) -> None:
        super().__init__(inverse_costs, weights, dual_weights)
        n = len(dual_weights)
        self.filed = self.tree.owner.copy()
        self.nearest, self.nearest_to = np.zeros((n, n)), np.zeros((n, n))
        self.scratch = np.empty((n // 2, n))
        self._measure(range(n))

    def _measure(self, agents: Iterable[int]) -> None:
        for agent in agents:
            rows = self.by_chore[self.filed == agent]
            rows /= rows[:, [agent]]
            self.nearest[agent] = self.nearest_to[:, agent] = rows.max(axis=0, initial=0)

    def _refile(self) -> None:
        apart = np.flatnonzero(self.filed != self.tree.owner)
        moved = apart[self.tree.above[self.filed[apart]] != apart]
        stale = {*self.filed[moved].tolist(), *self.tree.owner[moved].tolist()}
        self.filed[moved] = self.tree.owner[moved]
        self._measure(stale)

    def best_ratios(self, chores: Indices, rates: Floats) -> Floats:
        """As for any walk, but 0 for every chore that is not among the nearest."""
        self._refile()
        raised, others = np.flatnonzero(rates == 0), np.flatnonzero(rates)
        if len(raised) <= _OWNERS:
            return super().best_ratios(chores, rates)
        if len(raised) < len(others):
            rows = self.nearest.take(raised, 0, self.scratch[: len(raised)], "clip")
            reach = np.multiply(rows, rates, rows).max(axis=1)
        else:
            rows = self.nearest_to.take(others, 0, self.scratch[: len(others)], "clip")
            reach = np.multiply(rows, rates[others, None], rows).max(axis=0)[raised]
        reach *= self.dual_weights[raised]
        order = np.argpartition(-reach, _OWNERS)
        chosen = np.zeros(len(self.dual_weights), dtype=bool)
        chosen[raised[order[:_OWNERS]]] = True
        tested = np.flatnonzero(chosen[self.filed[chores]])
        found = (self.by_chore[chores[tested]] * rates).max(axis=1)
        tightness = found * self.prices[chores[tested]]
        ratios = np.zeros(len(chores))
        ratios[tested] = found * (tightness >= min(reach[order[_OWNERS]], tightness.max(initial=0)))
        return ratios
