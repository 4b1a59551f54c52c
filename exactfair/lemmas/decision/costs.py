"""The costs of a family, as a union of polyhedra."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from exactfair.lemmas.decision.forms import Form, HalfSpace, Space

Rows: TypeAlias = Sequence[Sequence[Form]]
Ranking: TypeAlias = Literal["first", "last"] | None
"""Whether each order of identical costs is a root, and which of two tied chores ranks higher."""


class Root(NamedTuple):
    """One polyhedron of a family, and each agent's costs there."""

    sides: list[HalfSpace]
    rows: Rows


class Family:
    """The costs of n agents for m chores.

    Where the chores are ranked, unknown k of a block is the cost of the chore of rank k. Every
    order is still run, since an algorithm may treat the chores by position. But all orders meet
    the same polyhedra, which are then solved once.
    """

    def __init__(self, names: Sequence[str], n: int, m: int, ranking: Ranking = None) -> None:
        self.names, self.n, self.m, self.ranking = names, n, m, ranking
        identical = "identical" in names
        self.space = Space(1 if identical else n, m)
        self.ordered = "ordered" in names and not identical and "sorted" not in names
        self.roots = math.factorial(m) if self.ordered or ranking else 1

    def root(self, index: int) -> Root:
        """Root ``index``. Together the roots cover the family."""
        space, order, sides = self.space, _permutation(index, self.m), []
        blocks = [space.unknowns[k : k + self.m] for k in range(0, space.size, self.m)]
        for block in blocks:
            if self.ordered or self.ranking or "sorted" in self.names:
                for (a, higher), (b, lower) in pairwise(zip(order, block, strict=True)):
                    may_tie = self.ranking is None or (a < b) == (self.ranking == "first")
                    sides.append(higher.at_least(lower) if may_tie else higher.above(lower))
            if "positive" in self.names:
                sides += [cost.above(space.zero) for cost in block]
            if "normalised" in self.names:
                total = sum(block, space.zero)
                sides += [total.at_least(space.one), space.one.at_least(total)]
        rows = [[block[order.index(c)] for c in range(self.m)] for block in blocks]
        if "first-sorted" in self.names:
            sides += [higher.at_least(lower) for higher, lower in pairwise(rows[0])]
        return Root(sides, rows * (self.n // len(rows)))


def _permutation(index: int, m: int) -> list[int]:
    left, order = list(range(m)), []
    for k in reversed(range(m)):
        position, index = divmod(index, math.factorial(k))
        order.append(left.pop(position))
    return order
