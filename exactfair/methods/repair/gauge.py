"""How far an allocation is from one property, in floating point, and what exchanges would do."""

from typing import NamedTuple

import numpy as np

from exactfair.model.problem import Array, Floats, Indices, Problem
from exactfair.model.transport import relative_weights
from exactfair.properties.record import Inequality

_TOLERANCE = 1e-9
_STEP = 0.5
"""What any violation counts for, in typical chores, on top of its size."""


class Exchanges(NamedTuple):
    """In each, ``first`` gives so many ``units`` of one chore, and takes as many of another.

    Chore m stands for nothing, so an exchange may go one way only.
    """

    first: Indices
    second: Indices
    gives: Indices
    takes: Indices
    units: Array

    def chosen(self, which: Array) -> "Exchanges":
        """Those at these positions, or under this mask."""
        return Exchanges(*(field[which] for field in self))


class Gauge:
    """The inequalities left_i ≤ (rating_ij + extra_i)/w_j of one property.

    ``counts`` is the allocation, with a last column for chore m.
    """

    def __init__(self, problem: Problem, shape: Inequality, counts: Array) -> None:
        self.shape, self.counts, n = shape, counts, problem.n
        self.per_weight = np.minimum(1 / relative_weights(problem), 1e17)
        self.costs = _costs(problem, common_unit=shape.bound == "burden")
        self.typical = self.costs.mean(axis=0)
        totals = self.costs[:, :-1] @ np.array(problem.quantities, dtype=float)
        self.shares = totals / (1 / self.per_weight).sum()
        self.views: Floats | None = None
        """``views[c, i]`` is what i makes of chore c in another's bundle."""
        self.ratings: Floats | None = None
        """``ratings[j, i]`` is what i makes of j's bundle. It is kept only while it is small."""
        if "bundle" in shape.bound:
            self.views = self.costs.T.copy()
            finite = shape.bound == "finite-bundle"
            conflict = self.costs.max(axis=1) if finite else (totals + 1) * self.per_weight.max()
            np.copyto(self.views[:-1], conflict, where=problem.forbidden.T)
            if n <= max(2 * problem.m, 2048):
                self.ratings = np.empty((n, n))
        self.sign = -1.0 if shape.drops == "cheapest" else 1.0
        self.burdens, self.left, self.extra = np.zeros((3, n))
        self.extreme_chores = np.zeros(n, dtype=np.intp)
        self.extremes = np.zeros((2, n))
        """The two greatest values of sign·cost among each agent's chores."""
        for agent in range(n):
            self._read(agent)
        self.envies, self.envied = np.zeros((2, n), dtype=np.intp)
        """The number of violations with each agent on the left, and on the right."""
        for block in np.array_split(np.arange(n), 1 + n * n // (1 << 20)):
            violated = self._as_envier(block) > 0
            self.envies[block] = violated.sum(axis=1)
            self.envied += violated.sum(axis=0)

    def _read(self, agent: int) -> None:
        held = np.flatnonzero(self.counts[agent])
        units, costs = self.counts[agent, held], self.costs[agent, held]
        self.burdens[agent] = units @ costs
        order = np.argsort(-self.sign * costs)[:2]
        self.extremes[:, agent] = [*(self.sign * costs[order]), -np.inf, -np.inf][:2]
        self.extreme_chores[agent] = held[order[0]] if len(held) else -1
        sides = self._left(agent, self.burdens[agent], self.extremes[0, agent])
        self.left[agent], self.extra[agent] = sides
        if self.ratings is not None and self.views is not None:
            self.ratings[agent] = units @ self.views[held]

    def _left(
        self, agents: Indices | int, burdens: Floats, extremes: Floats
    ) -> tuple[Floats, Floats]:
        dropped = np.where(extremes == -np.inf, 0, self.sign * extremes) * bool(self.shape.drops)
        moved = dropped * (self.shape.bound == "bundle-with-chore")
        return (burdens - dropped) * self.per_weight[agents], moved

    def change(self, agent: int, gives: int, takes: int, units: int) -> None:
        """Make one agent's half of an exchange."""
        self._tally(agent, -1)
        self.counts[agent, gives] -= units
        self.counts[agent, takes] += units
        self.counts[agent, -1] = 0
        self._read(agent)
        self._tally(agent, 1)

    def _tally(self, agent: int, sign: int) -> None:
        one = np.array([agent])
        theirs, hers = self._as_envied(one)[0] > 0, self._as_envier(one)[0] > 0
        self.envies += sign * theirs
        self.envied += sign * hers
        self.envies[agent], self.envied[agent] = hers.sum(), theirs.sum()

    def _rows(self, agents: Indices) -> Floats:
        """What each of these agents makes of every bundle."""
        if self.ratings is not None:
            return self.ratings.T[agents]
        if self.views is not None:
            return self.views.T[agents] @ self.counts.T
        if self.shape.bound == "burden":
            return np.tile(self.burdens, (len(agents), 1))
        return np.asarray(self.shares[agents, None] / self.per_weight)

    def _columns(self, agents: Indices) -> Floats:
        """What everybody makes of each of these agents' bundles."""
        if self.ratings is not None:
            return self.ratings[agents]
        if self.views is not None:
            return self.counts[agents] @ self.views
        if self.shape.bound == "burden":
            return np.repeat(self.burdens[agents, None], len(self.burdens), axis=1)
        return np.asarray(self.shares / self.per_weight[agents, None])

    def _violations(self, left: Floats, extra: Floats, ratings: Floats, scale: Floats) -> Floats:
        excess = left * (1 - _TOLERANCE) - _TOLERANCE - (ratings + extra) * scale
        return np.asarray((excess > 0) * (excess + _STEP))

    def _as_envier(
        self, agents: Indices, after: tuple[Floats, Floats, Floats] | None = None
    ) -> Floats:
        left, extra, rows = after or (self.left[agents], self.extra[agents], self._rows(agents))
        found = self._violations(left[:, None], extra[:, None], rows, self.per_weight)
        found[np.arange(len(agents)), agents] = 0
        return found

    def _as_envied(self, agents: Indices, after: Floats | None = None) -> Floats:
        columns = self._columns(agents) if after is None else after
        found = self._violations(self.left, self.extra, columns, self.per_weight[agents, None])
        found[np.arange(len(agents)), agents] = 0
        return found

    def violations(self, agent: int) -> Floats:
        """The size of her violation against each agent, or 0."""
        return np.asarray(self._as_envier(np.array([agent]))[0])

    def slopes(self, agents: Indices, chores: Indices) -> Floats:
        """A rough guess at the harm of one more unit for each agent."""
        own = (0.3 + np.sqrt(np.abs(self.envies[agents]))) * self.costs[agents, chores]
        return np.asarray(own - np.sqrt(np.abs(self.envied[agents])) * self.typical[chores])

    def harms(self, exchanges: Exchanges, stress: Floats) -> Floats:
        """What each exchange adds to the violations, where agent i's count ``stress[i]`` times."""
        a, b, c, d, units = exchanges
        k, harms = np.arange(len(a)), np.zeros(len(a))
        agents, places = np.unique(np.concatenate([a, b]), return_inverse=True)
        envy = self._as_envier(agents) * stress[agents, None]
        before = envy.sum(axis=1) + self._as_envied(agents) @ stress
        for place, other in zip(np.split(places, 2), (b, a), strict=True):
            harms -= before[place] - envy[place, other]
        ends = [(a, b, c, d), (b, a, d, c)]
        columns = [self._columns_after(i, gives, takes, units) for i, _, gives, takes in ends]
        for (i, j, gives, takes), hers, theirs in zip(ends, columns, columns[::-1], strict=True):
            rows = self._rows(i)
            rows[k, j] = theirs[k, i]
            after = (*self._left_after(i, gives, takes, units), rows)
            envied = self._as_envied(i, hers)
            envied[k, j] = 0
            harms += self._as_envier(i, after).sum(axis=1) * stress[i] + envied @ stress
        return harms

    def _columns_after(self, i: Indices, gives: Indices, takes: Indices, units: Array) -> Floats:
        columns = self._columns(i)
        if self.views is not None:
            columns += units[:, None] * (self.views[takes] - self.views[gives])
        elif self.shape.bound == "burden":
            columns += (units * (self.costs[i, takes] - self.costs[i, gives]))[:, None]
        return columns

    def _left_after(
        self, i: Indices, gives: Indices, takes: Indices, units: Array
    ) -> tuple[Floats, Floats]:
        burdens = self.burdens[i] + units * (self.costs[i, takes] - self.costs[i, gives])
        gone = (self.extreme_chores[i] == gives) & (self.counts[i, gives] == units)
        taken = np.where(takes < len(self.typical) - 1, self.sign * self.costs[i, takes], -np.inf)
        return self._left(i, burdens, np.maximum(self.extremes[gone.astype(np.intp), i], taken))


def _costs(problem: Problem, common_unit: bool) -> Floats:
    """The costs with a mean near 1, in each row or over all. Forbidden pairs and chore m cost 0."""
    axis, logs = None if common_unit else 1, np.where(problem.forbidden, -np.inf, problem.logs)
    logs -= logs.max(axis=axis, keepdims=True, initial=-1e300)
    costs = np.zeros((problem.n, problem.m + 1))
    np.exp(logs, out=costs[:, :-1])
    costs /= np.maximum(costs.mean(axis=axis, keepdims=True), 1e-30)
    return costs
