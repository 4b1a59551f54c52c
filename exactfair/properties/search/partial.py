"""A partial allocation, and tests that rule out every way to complete it.

A bundle's cost only grows as chores are added, with or without its costliest or cheapest chore,
and any part of a PO or fPO allocation is PO or fPO. With nothing left to give, each test is the
property's definition.
"""

from collections import Counter, deque
from collections.abc import Collection, Sequence
from typing import Any

from gmpy2 import mpq

from exactfair.model.rational import ONE
from exactfair.properties.inequalities import ENVY, PROPORTIONAL
from exactfair.properties.maximin.packing import Packing, heaviest
from exactfair.properties.pareto.dominance import dominating
from exactfair.properties.search.backtracking import Row
from exactfair.properties.search.budget import Budget


class Partial:
    """Whole costs ``rows[i][kind]``, and ``supply[kind]`` units to give out, kind after kind."""

    def __init__(
        self,
        rows: Sequence[Row],
        supply: Sequence[int],
        weights: Sequence[int],
        required: Collection[str],
        budget: Budget,
    ) -> None:
        self.rows, self.weights, self.required, self.budget = rows, weights, required, budget
        self.n = n = len(rows)
        self.totals = [sum((d or 0) * k for d, k in zip(row, supply, strict=True)) for row in rows]
        # A forbidden chore stands as a cost so high that nobody envies a bundle that has it.
        endless = [(total + 1) * max(weights) for total in self.totals]
        self.columns = [
            [top if d is None else d for d, top in zip(column, endless, strict=True)]
            for column in zip(*rows, strict=True)
        ]
        self.later = [[0] * n]
        for column, count in zip(self.columns[::-1], supply[::-1], strict=True):
            self.later.append([x + d * count for x, d in zip(self.later[-1], column, strict=True)])
        self.later = self.later[-2::-1]
        whole = sum(weights)
        self.shares = [t * w // whole for t, w in zip(self.totals, weights, strict=True)]
        self.caps = self._caps(supply)
        self._prepare_room(supply)
        self.bundles: list[dict[int, int]] = [{} for _ in rows]
        self.views = [[0] * n] * n
        self.extremes = [(0, 0)] * n
        self.duals: list[mpq] | None = [ONE] * n if {"po", "fpo"} & set(required) else None
        self._envy = [name for name in ENVY if name in required]
        self._proportional = [name for name in PROPORTIONAL if name in required]

    def _caps(self, supply: Sequence[int]) -> list[int]:
        """The most that each agent's bundle may cost."""
        complete = not any(None in row for row in self.rows)
        proportional = "prop" in self.required or ("ef" in self.required and complete)
        if proportional or "mms" not in self.required:
            return self.shares if proportional else self.totals
        shares = {}
        for row in dict.fromkeys(map(tuple, self.rows)):
            self.budget.spend(sum(supply))
            items: Counter[int] = Counter()
            for size, count in zip(row, supply, strict=True):
                items[size] += count
            shares[row] = heaviest(Packing(items, self.n).optimum(self.budget))
        return [shares[tuple(row)] for row in self.rows]

    def _prepare_room(self, supply: Sequence[int]) -> None:
        """On a common scale, the room under all the caps, less the least that the units need."""
        unit = max(self.totals) << 20
        self.scales = [1 + unit // (total or 1) for total in self.totals]
        self.least = [min(map(int.__mul__, self.scales, column)) for column in self.columns]
        self.room = sum(map(int.__mul__, self.scales, self.caps))
        self.room -= sum(map(int.__mul__, self.least, supply))

    def give(self, agent: int, kind: int, count: int) -> Any:
        """Add to a bundle, and return what ``take_back`` needs."""
        self.budget.spend(self.n + 8)
        before = self.views[agent], self.extremes[agent], self.room, self.duals
        column, (low, high) = self.columns[kind], self.extremes[agent]
        cost = column[agent]
        self.views[agent] = [x + d * count for x, d in zip(before[0], column, strict=True)]
        self.extremes[agent] = min(low, cost) if self.bundles[agent] else cost, max(high, cost)
        self.room -= (self.scales[agent] * cost - self.least[kind]) * count
        self.bundles[agent][kind] = count
        return before

    def take_back(self, agent: int, kind: int, before: Any) -> None:
        """Undo ``give``."""
        self.views[agent], self.extremes[agent], self.room, self.duals = before
        del self.bundles[agent][kind]

    def viable(self, agent: int, kind: int, units: int, served: Sequence[int]) -> bool:
        """Whether a completion may qualify, now that ``agent`` has had her units of ``kind``.

        So many ``units`` of it are left, and none of them goes to the ``served`` agents.
        """
        if self.room < 0 or self.views[agent][agent] > self.caps[agent]:
            return False
        if any(self._left(name, agent) > self.shares[agent] for name in self._proportional):
            return False
        either = "prop-or-tefx" in self.required
        for i in range(self.n) if self._envy or either else ():
            if not self.bundles[i]:
                continue
            names = self._envy
            if either and self.views[i][i] > self.shares[i]:
                names = [*names, "tefx"]
            for name in names:
                if not self._curable(name, i, kind, units, served):
                    return False
        return self._efficient(agent, kind)

    def _left(self, name: str, agent: int) -> int:
        own = self.views[agent][agent]
        if name in ("ef", "prop"):
            return own
        return own - self.extremes[agent][name in ("ef1", "prop1")]

    def _curable(self, name: str, i: int, kind: int, units: int, served: Sequence[int]) -> bool:
        """Whether what is left could raise the other bundles enough to end i's envy."""
        self.budget.spend(self.n + 4)
        left, weight = self._left(name, i), self.weights[i]
        moved = self.extremes[i][0] if name == "tefx" else 0
        lacks = [
            lack if (lack := left * w - (view[i] + moved) * weight) > 0 else 0
            for view, w in zip(self.views, self.weights, strict=True)
        ]
        later = self.later[kind][i] * weight
        if units and sum(lacks[j] for j in served) > later:
            return False
        return bool(sum(lacks) <= later + units * self.columns[kind][i] * weight)

    def _efficient(self, agent: int, kind: int) -> bool:
        if self.duals is not None:
            self.duals = self._repaired(self.duals, agent, kind)
        if self.duals is not None:
            return True
        if "fpo" in self.required:
            return False
        return "po" not in self.required or not dominating(self.rows, self.bundles, self.budget)

    def _repaired(self, duals: list[mpq], agent: int, kind: int) -> list[mpq] | None:
        """The weights of fPO with one more chore held, or ``None`` if there are none.

        Her weight falls as the chore demands, and others follow. If that comes back to her,
        a ring of agents gains by trading.
        """
        rows = self.rows
        self.budget.spend(2 * self.n)
        cost = rows[agent][kind]
        offers = zip(duals, rows, strict=True)
        best = min(dual * row[kind] for dual, row in offers if row[kind] is not None)
        if duals[agent] * cost == best:
            return duals
        if not best:
            return None
        duals = list(duals)
        duals[agent] = best / cost
        lowered = deque([agent])
        while lowered:
            k = lowered.popleft()
            self.budget.spend(self.n + 3 * sum(map(len, self.bundles)))
            for i, bundle in enumerate(self.bundles):
                for c in bundle:
                    if rows[k][c] is not None and duals[i] * rows[i][c] > duals[k] * rows[k][c]:
                        if i == agent:
                            return None
                        duals[i] = duals[k] * rows[k][c] / rows[i][c]
                        if i not in lowered:
                            lowered.append(i)
        return duals
