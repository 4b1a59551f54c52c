"""The first two bundles of the three-agent algorithm, with every move in O(log m).

A rebalance passes over the chores that agent 1 finds cheapest, and the next one can pass them all
back. Moved one at a time, they would make the algorithm quadratic. So the units lie in agent 1's
order at the leaves of a segment tree, where a rebalance gives a whole prefix to one side.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactfair.model.rational import ZERO


class Summary(NamedTuple):
    """A bundle, or its part in one segment. Units are positions at the leaves."""

    size: int
    cost_1: mpq
    cost_3: mpq
    cheapest_3: int
    """The least rank in agent 3's order."""


EMPTY = Summary(0, ZERO, ZERO, -1)


def merged(a: Summary, b: Summary) -> Summary:
    """The summary of a union."""
    if a is EMPTY or b is EMPTY:
        return b if a is EMPTY else a
    return Summary(a[0] + b[0], a[1] + b[1], a[2] + b[2], min(a[3], b[3]))


class BundlePair:
    """Two bundles, on sides 0 and 1.

    Updates are lazy. When a whole segment passes to one side, only its top node is changed. So
    where one side of a node is empty, its children may be out of date until ``_push`` visits them.
    """

    def __init__(
        self, bundles: Sequence[Sequence[int]], row_1: Sequence[mpq], row_3: Sequence[mpq]
    ) -> None:
        units = sorted((chore, side) for side in (0, 1) for chore in bundles[side])
        units.sort(key=lambda unit: row_1[unit[0]])
        self._chores = [chore for chore, _ in units]
        self._by_3 = sorted(range(len(units)), key=lambda unit: row_3[self._chores[unit]])
        self._height = max(len(units) - 1, 0).bit_length()
        self._leaves = 1 << self._height
        self._sides = [[EMPTY] * (2 * self._leaves) for _ in (0, 1)]
        for rank, unit in enumerate(self._by_3):
            chore, side = units[unit]
            self._sides[side][self._leaves + unit] = Summary(1, row_1[chore], row_3[chore], rank)
        for node in range(self._leaves - 1, 0, -1):
            self._recompute(node)

    def __getitem__(self, side: int) -> Summary:
        return self._sides[side][1]

    def cheapest_3(self, side: int) -> int:
        """The chore that agent 3 finds cheapest in a bundle that is not empty."""
        return self._chores[self._by_3[self[side].cheapest_3]]

    def chores(self, side: int, node: int = 1) -> Iterator[int]:
        """A bundle's units, from the one that agent 1 finds cheapest."""
        pending = [node]
        while pending:
            node = pending.pop()
            if self._sides[side][node] is EMPTY:
                continue
            if node >= self._leaves:
                yield self._chores[node - self._leaves]
            else:
                self._push(node)
                pending += [2 * node + 1, 2 * node]

    def remove_cheapest_3(self, side: int) -> Summary:
        """Take out the unit that ``cheapest_3`` names."""
        leaf = self._leaves + self._by_3[self[side].cheapest_3]
        for shift in range(self._height, 0, -1):
            self._push(leaf >> shift)
        unit, self._sides[side][leaf] = self._sides[side][leaf], EMPTY
        self._recompute_ancestors(leaf)
        return unit

    def pass_prefix(self, side: int, limit: mpq, moved: list[int] | None) -> None:
        """Pass over the most units, cheapest for agent 1 first, that cost her under ``limit``.

        The whole bundle must cost at least ``limit``. The units are listed in ``moved``, if given.
        """
        node = 1
        while node < self._leaves:
            self._push(node)
            node *= 2
            cost = self._sides[side][node].cost_1
            if cost < limit:
                if moved is not None:
                    moved.extend(self.chores(side, node))
                self._pass_segment(side, node)
                limit, node = limit - cost, node + 1
        self._recompute_ancestors(node)

    def _pass_segment(self, side: int, node: int) -> None:
        here, there = self._sides[side], self._sides[1 - side]
        if here[node] is not EMPTY:
            here[node], there[node] = EMPTY, merged(here[node], there[node])

    def _push(self, node: int) -> None:
        for side in (0, 1):
            if self._sides[side][node] is EMPTY:
                self._pass_segment(side, 2 * node)
                self._pass_segment(side, 2 * node + 1)

    def _recompute(self, node: int) -> None:
        for summaries in self._sides:
            summaries[node] = merged(summaries[2 * node], summaries[2 * node + 1])

    def _recompute_ancestors(self, node: int) -> None:
        while node := node >> 1:
            self._recompute(node)
