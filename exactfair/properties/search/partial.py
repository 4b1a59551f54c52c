"""A partial allocation, on which the properties' pruning tests rule out every completion.

A bundle's cost only grows as chores are added, with or without its costliest or cheapest chore,
and any part of a PO or fPO allocation is PO or fPO.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactfair.model.rational import ONE
from exactfair.properties.record import Inequality, Pruning
from exactfair.properties.search.backtracking import Row
from exactfair.properties.search.budget import Budget


class Placement(NamedTuple):
    """``agent`` has just had her units of ``kind``.

    So many ``units`` of it are left, and none of them goes to the ``served`` agents.
    """

    agent: int
    kind: int
    units: int
    served: Sequence[int]


class Partial:
    """Whole costs ``rows[i][kind]``, and ``supply[kind]`` units to give out, kind after kind."""

    def __init__(
        self,
        rows: Sequence[Row],
        supply: Sequence[int],
        weights: Sequence[int],
        required: Mapping[str, Pruning],
        budget: Budget,
    ) -> None:
        self.rows, self.supply, self.weights = rows, supply, weights
        self.required, self.budget = required, budget
        self.n = n = len(rows)
        self.totals = [sum((d or 0) * k for d, k in zip(row, supply, strict=True)) for row in rows]
        self.prohibitive = [(total + 1) * max(weights) for total in self.totals]
        """What a forbidden chore costs each agent: so much that she envies no bundle with it."""
        self.columns = [
            [top if d is None else d for d, top in zip(column, self.prohibitive, strict=True)]
            for column in zip(*rows, strict=True)
        ]
        later = [[0] * n]
        for column, count in zip(self.columns[::-1], supply[::-1], strict=True):
            later.append([x + d * count for x, d in zip(later[-1], column, strict=True)])
        self.later = later[-2::-1]
        """``later[kind][i]`` is what all the kinds after this one cost agent i."""
        whole = sum(weights)
        self.shares = [t * w // whole for t, w in zip(self.totals, weights, strict=True)]
        """The proportional shares, rounded down."""
        self.caps = self.totals
        """The most that each agent's bundle may cost."""
        prunings = sorted(required.values(), key=lambda pruning: pruning.effort)
        for pruning in prunings:
            if pruning.caps:
                self.caps = list(map(min, self.caps, pruning.caps(self)))
        self._tests = [pruning.viable for pruning in prunings if pruning.viable]
        self._prepare_slack()
        self.bundles: list[dict[int, int]] = [{} for _ in rows]
        self.views = [[0] * n] * n
        """``views[j][i]`` is what j's bundle costs agent i."""
        self.extremes = [(0, 0)] * n
        """The costs of each agent's cheapest and costliest chore."""
        self.dual_weights: list[mpq] | None = [ONE] * n
        """Kept up by the tests of PO and fPO; ``None`` once the bundles are not fPO."""

    def _prepare_slack(self) -> None:
        """On a common scale, the sum of the caps less the least that all the units can cost."""
        unit = max(self.totals) << 20
        self.scales = [1 + unit // (total or 1) for total in self.totals]
        self.least = [min(map(int.__mul__, self.scales, column)) for column in self.columns]
        self.slack = sum(map(int.__mul__, self.scales, self.caps))
        self.slack -= sum(map(int.__mul__, self.least, self.supply))

    def give(self, agent: int, kind: int, count: int) -> Any:
        """Add to a bundle, and return what ``take_back`` needs."""
        self.budget.spend(self.n + 8)
        before = self.views[agent], self.extremes[agent], self.slack, self.dual_weights
        column, (low, high) = self.columns[kind], self.extremes[agent]
        cost = column[agent]
        self.views[agent] = [x + d * count for x, d in zip(before[0], column, strict=True)]
        self.extremes[agent] = min(low, cost) if self.bundles[agent] else cost, max(high, cost)
        self.slack -= (self.scales[agent] * cost - self.least[kind]) * count
        self.bundles[agent][kind] = count
        return before

    def take_back(self, agent: int, kind: int, before: Any) -> None:
        """Undo ``give``."""
        self.views[agent], self.extremes[agent], self.slack, self.dual_weights = before
        del self.bundles[agent][kind]

    def viable(self, agent: int, kind: int, units: int, served: Sequence[int]) -> bool:
        """Whether a completion may qualify, after the ``Placement`` with these fields."""
        if self.slack < 0 or self.views[agent][agent] > self.caps[agent]:
            return False
        placed = Placement(agent, kind, units, served)
        return all(test(self, placed) for test in self._tests)

    def remainder(self, agent: int, shape: Inequality) -> int:
        """What her bundle costs her without the chore that the property removes."""
        own = self.views[agent][agent]
        return own - self.extremes[agent][shape.drops == "costliest"] if shape.drops else own
