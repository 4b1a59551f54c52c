"""One allocation's sums and extremes, each worked out once and shared by the properties."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate, chain, pairwise
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactfair.model.problem import Array, Bundles, Holdings, Indices, Mask, Problem
from exactfair.model.rational import ZERO
from exactfair.properties.arrays import objects, scaled

_BLOCK_CELLS = 1 << 20


class Ledger:
    """An allocation as flat arrays: entry k gives ``chores[k]`` to ``owners[k]``.

    Arrays of costs hold numerators, which ``exact`` turns into rationals.
    """

    def __init__(self, problem: Problem, holdings: Holdings) -> None:
        self.problem = problem
        self.holdings = holdings
        self.held = [sorted(bundle) for bundle in holdings]
        sizes = list(map(len, self.held))
        self.holders = [i for i, size in enumerate(sizes) if size]
        self.spans = list(pairwise(accumulate(sizes, initial=0)))
        self.owners: Indices = np.repeat(np.arange(problem.n), sizes)
        self.chores: Indices = np.fromiter(chain.from_iterable(self.held), dtype=np.intp)

    @cached_property
    def bundles(self) -> Bundles:
        """The holdings of an integral allocation, as whole numbers."""
        return [{c: int(amount) for c, amount in held.items()} for held in self.holdings]

    def first_entry(self, entries: Mask) -> tuple[int, int] | None:
        """The agent and chore of the first marked entry."""
        if not entries.any():
            return None
        k = int(entries.argmax())
        return self.owners.item(k), self.chores.item(k)

    @cached_property
    def _amounts(self) -> Array:
        amounts = [x[c] for x, held in zip(self.holdings, self.held, strict=True) for c in held]
        if all(amount.denominator == 1 for amount in amounts):
            return np.array(list(map(int, amounts)), dtype=np.int64)
        return objects(amounts)

    @cached_property
    def _scale(self) -> tuple[Array, int]:
        values = [ZERO if value is None else value for value in self.problem.values]
        if self._amounts.dtype == object:
            return objects(values), 1
        # No sum has more terms than all the units and, for tEFX, one more.
        return scaled(values, int(self._amounts.sum()) + 1)

    def exact(self, numerator: Any) -> mpq:
        """The cost that an item of one of the arrays stands for."""
        return mpq(numerator) / self._scale[1]

    def numerators(self, agents: Any, chores: Any) -> Array:
        """The cost of each chore to the agent beside it."""
        return np.asarray(self._scale[0][self.problem.codes[agents, chores]])

    @cached_property
    def _own(self) -> Array:
        return self.numerators(self.owners, self.chores)

    @cached_property
    def _starts(self) -> Indices:
        return np.array([self.spans[i][0] for i in self.holders], dtype=np.intp)

    @cached_property
    def burdens(self) -> list[mpq]:
        """d_i(X_i) for each agent."""
        burdens = [ZERO] * self.problem.n
        sums = np.add.reduceat(self._own * self._amounts, self._starts).tolist()
        for i, total in zip(self.holders, sums, strict=True):
            burdens[i] = self.exact(total)
        return burdens

    @cached_property
    def totals(self) -> list[mpq]:
        """d_i(M) for each agent, where M is all that is allocated."""
        supply = np.zeros(self.problem.m, dtype=self._amounts.dtype)
        np.add.at(supply, self.chores, self._amounts)
        return list(map(self.exact, (self._scale[0][self.problem.codes] @ supply).tolist()))

    @cached_property
    def costliest(self) -> list[int | None]:
        """A costliest chore in each agent's bundle."""
        return self._extremes(max)

    @cached_property
    def cheapest(self) -> list[int | None]:
        """A cheapest chore in each agent's bundle."""
        return self._extremes(min)

    def _extremes(self, pick: Callable[[Sequence[Any]], Any]) -> list[int | None]:
        own = self._own.tolist()
        return [
            held[own.index(pick(own[start:end]), start, end) - start] if held else None
            for held, (start, end) in zip(self.held, self.spans, strict=True)
        ]

    def views(self, agents: Sequence[int]) -> tuple[Array, Mask]:
        """What each holder's bundle would cost each of ``agents``, and where that is infinite."""
        problem, palette = self.problem, self._scale[0]
        sums = np.zeros((len(agents), len(self.holders)), dtype=palette.dtype)
        infinite = np.zeros(sums.shape, dtype=bool)
        single = bool((self._amounts == 1).all())
        height = max(1, _BLOCK_CELLS // max(len(self.chores), problem.m, 1))
        for top in range(0, len(agents), height):
            block = slice(top, top + height)
            cells = palette.take(problem.codes[agents[block]].take(self.chores, axis=1))
            cells = cells if single else cells * self._amounts
            sums[block] = np.add.reduceat(cells, self._starts, axis=1)
            if problem.has_forbidden:
                forbidden = problem.forbidden[agents[block]].take(self.chores, axis=1)
                infinite[block] = np.logical_or.reduceat(forbidden, self._starts, axis=1)
        return sums, infinite

    @cached_property
    def holder_views(self) -> tuple[Array, Mask]:
        """``views`` of the holders, who alone can envy."""
        return self.views(self.holders)

    def bundle_costs(self) -> list[list[mpq]]:
        """d_i of each holder's bundle for every agent i, ``None`` if infinite."""
        sums, infinite = self.views(range(self.problem.n))
        costs = sums
        if sums.dtype != object:
            distinct, positions = np.unique(sums, return_inverse=True)
            costs = objects(map(self.exact, distinct.tolist()))[positions].reshape(sums.shape)
        costs[infinite] = None
        return list(costs.tolist())
