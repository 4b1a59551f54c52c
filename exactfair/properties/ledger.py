"""One allocation's sums and extremes, each worked out once and shared by the properties."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, chain, pairwise
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactfair.model.problem import Amount, Array, Bundles, Holdings, Indices, Mask, Problem
from exactfair.model.rational import ZERO
from exactfair.properties.arrays import objects, product, scaled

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
        self._rivals: dict[tuple[bool, bool], dict[int, tuple[int, mpq]]] = {}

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
    def amounts(self) -> Array:
        """How much each entry gives."""
        amounts = [x[c] for x, held in zip(self.holdings, self.held, strict=True) for c in held]
        if all(amount.denominator == 1 for amount in amounts):
            return np.array(list(map(int, amounts)), dtype=np.int64)
        return objects(amounts)

    @cached_property
    def _scale(self) -> tuple[Array, int]:
        values = [ZERO if value is None else value for value in self.problem.values]
        if self.amounts.dtype == object:
            return objects(values), 1
        # No sum has more terms than all the units and, for tEFX, one more.
        return scaled(values, int(self.amounts.sum()) + 1)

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
        sums = np.add.reduceat(self._own * self.amounts, self._starts).tolist()
        for i, total in zip(self.holders, sums, strict=True):
            burdens[i] = self.exact(total)
        return burdens

    @cached_property
    def totals(self) -> list[mpq]:
        """d_i(M) for each agent, where M is all that is allocated."""
        supply = np.zeros(self.problem.m, dtype=self.amounts.dtype)
        np.add.at(supply, self.chores, self.amounts)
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

    @cached_property
    def loads(self) -> list[Amount]:
        """The number of units that each agent holds."""
        return [sum(bundle.values()) for bundle in self.holdings]

    def _views(self, agents: Sequence[int], finite: bool) -> Iterator[tuple[Indices, Array, Mask]]:
        """What each holder's bundle would cost some agents, and where that is infinite.

        The agents come a block at a time, so that memory is not quadratic in their number. With
        ``finite``, a chore that is forbidden to an agent counts as her costliest allowed one.
        """
        problem, palette = self.problem, self._scale[0]
        single = bool((self.amounts == 1).all())
        height = max(1, _BLOCK_CELLS // max(len(self.chores), problem.m, 1))
        for top in range(0, len(agents), height):
            block = np.array(agents[top : top + height], dtype=np.intp)
            cells = palette.take(problem.codes[block].take(self.chores, axis=1))
            infinite = np.zeros((len(block), len(self.holders)), dtype=bool)
            if problem.has_forbidden:
                forbidden = problem.forbidden[block].take(self.chores, axis=1)
                if finite:
                    costliest = palette.take(problem.codes[block]).max(axis=1, keepdims=True)
                    cells = np.where(forbidden, costliest, cells)
                else:
                    infinite = np.logical_or.reduceat(forbidden, self._starts, axis=1)
            cells = cells if single else cells * self.amounts
            yield block, np.add.reduceat(cells, self._starts, axis=1), infinite

    def rivals(self, *, finite: bool, transfer: bool) -> dict[int, tuple[int, mpq]]:
        """For each holder i, the j ≠ i with the least d_i(X_j)/w_j, and that value if finite.

        With ``transfer``, her cheapest chore is added to X_j.
        """
        key = finite and self.problem.has_forbidden, transfer
        if key not in self._rivals:
            self._rivals[key] = dict(self._find_rivals(*key))
        return self._rivals[key]

    def _find_rivals(self, finite: bool, transfer: bool) -> Iterator[tuple[int, tuple[int, mpq]]]:
        problem, weights = self.problem, self.problem.weights
        if transfer and not problem.weighted:
            # The same cost is added to every bundle, so the rivals stay the same.
            for i, (j, right) in self.rivals(finite=finite, transfer=False).items():
                moved = self.exact(self.numerators(i, self.cheapest[i]).item())
                yield i, (j, right + moved / weights[j])
            return
        idle = [j for j, held in enumerate(self.held) if not held]
        # Empty bundles all cost the same, so the heaviest weight makes the tightest bound.
        others = np.array(self.holders + heapq.nlargest(1, idle, key=weights.__getitem__))
        inverses = scaled([1 / weights[j] for j in others], 1)[0] if problem.weighted else None
        for block, sums, infinite in self._views(self.holders, finite):
            if idle:
                sums = np.hstack([sums, np.zeros((len(block), 1), dtype=sums.dtype)])
            if transfer:
                sums = sums + self.numerators(block, [self.cheapest[i] for i in block])[:, None]
            ranks = sums if inverses is None else product(sums, inverses)
            skipped = block[:, None] == others
            skipped[:, : len(self.holders)] |= infinite
            nearest = np.where(skipped, ranks.max() + 1, ranks).argmin(axis=1).tolist()
            for row, (i, k) in enumerate(zip(block.tolist(), nearest, strict=True)):
                if not skipped.item(row, k):
                    j = others.item(k)
                    yield i, (j, self.exact(sums.item(row, k)) / weights[j])

    def bundle_costs(self, agents: Sequence[int] | None = None) -> list[list[mpq | None]]:
        """d_i of each holder's bundle for these agents, or for all; ``None`` if infinite."""
        rows, agents = [], range(self.problem.n) if agents is None else agents
        for _, sums, infinite in self._views(agents, finite=False):
            costs = sums
            if sums.dtype != object:
                distinct, positions = np.unique(sums, return_inverse=True)
                costs = objects(map(self.exact, distinct.tolist()))[positions].reshape(sums.shape)
            costs[infinite] = None
            rows += costs.tolist()
        return rows
