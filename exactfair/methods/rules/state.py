"""An allocation that minimises Σ β_i·d_i(X_i) under the rules, and the envy in it.

Any positive dual weights β make it fPO, so the search only has to choose them, and to choose among
the allocations that tie. All of this is in floating point; the caller tests the result exactly.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from exactfair.model.problem import Bundles, Floats, Problem
from exactfair.model.transport import Transport, relative_weights
from exactfair.properties.pareto.trades import Duals

PRECISION = 1e-12
"""Two floats that differ by less than this part of their size are taken to be equal."""


class Survey(NamedTuple):
    """For each agent, by what part of the envier's burden EF1 fails at worst, or 0."""

    envious: Floats
    envied: Floats

    @property
    def envy(self) -> float:
        """The distance from EF1: 0 if it holds, and otherwise more with each envier."""
        return float(self.envious.sum() + 0.1 * np.count_nonzero(self.envious))


class State(Transport):
    """A least-cost allocation at the dual weights ``dual_weights``."""

    def __init__(self, problem: Problem, lows: Sequence[int], highs: Sequence[int]) -> None:
        super().__init__(problem, lows, highs)
        self.disutilities, self.log_units = _disutilities(problem)
        """Each agent's costs over her costliest, which a forbidden pair counts as, and the
        logarithm of that cost. The last column is the vacancy's."""
        self.cheapest = self.disutilities[:, :-1].min(axis=1, initial=1)
        weights = relative_weights(problem)
        self.per_weight: Floats = weights.min() / weights
        self.dual_weights: Floats = np.ones(problem.n)

    def reweigh(self, dual_weights: Floats) -> None:
        """Go to an allocation of least cost at these dual weights."""
        self.dual_weights, self.precision = dual_weights, 10 * PRECISION
        solved = self.solve(self.disutilities * dual_weights[:, None])
        assert solved, "the rules can be met"

    def adopt(self, bundles: Bundles, dual_weights: Floats) -> None:
        """Go to this allocation, as far as it costs least at these weights without multipliers."""
        for agent, bundle in enumerate(bundles):
            held = self.bundles[agent]
            for chore in sorted(bundle.keys() | held.keys()):
                self.add(agent, chore, bundle.get(chore, 0) - held.get(chore, 0))
        self.multipliers[:] = 0
        self.reweigh(dual_weights)

    def duals(self) -> Duals:
        """The simplest rationals near the duals. On tied data they tend to be an exact proof."""
        logs = np.log(self.dual_weights) - self.log_units
        top = int(logs.argmax())
        weights = np.exp(logs - logs[top])
        multipliers = self.multipliers * np.exp(np.clip(-logs[top], -300, 300))
        return Duals(_simplest(weights), _simplest(multipliers))

    def burden(self, agent: int) -> tuple[float, float]:
        """Her burden for each unit of her weight, with and without her costliest chore."""
        row, total, costliest = self.disutilities[agent], 0.0, 0.0
        for chore, units in self.bundles[agent].items():
            cost = row.item(chore)
            total += cost * units
            if cost > costliest:
                costliest = cost
        rate = self.per_weight.item(agent)
        return total * rate, (total - costliest) * rate * (1 - PRECISION)

    def ratings(self, agent: int) -> Floats:
        """What her bundle would cost each agent, for each unit of her weight."""
        bundle = self.bundles[agent]
        units = np.fromiter(bundle.values(), float, len(bundle)) * self.per_weight[agent]
        return np.asarray((self.disutilities[:, list(bundle)] * units).sum(axis=1))

    def survey(self) -> Survey:
        """Who envies, and who is envied, beyond one chore."""
        n, (agents, chores) = self.problem.n, self.held_pairs()
        units = np.array([k for bundle in self.bundles for k in bundle.values()], dtype=float)
        units *= self.per_weight[agents]
        starts = np.searchsorted(agents, np.arange(n))
        holds = np.array(list(map(bool, self.bundles)))
        reduced = np.array([self.burden(i)[1] for i in range(n)])
        envious, envied = np.zeros(n), np.zeros(n)
        # Nobody rates a bundle below her cheapest chore times the lightest load.
        real = chores < self.vacancy
        lightest = np.bincount(agents[real], units[real], n).min()
        suspects = np.flatnonzero(reduced > lightest * self.cheapest)
        self.work += len(suspects) * len(chores) + 1000 * n
        height = max(1, (1 << 17) // max(1, len(chores)))
        for top in range(0, len(suspects), height):
            rows = suspects[top : top + height]
            cells = self.disutilities[rows].take(chores, axis=1)
            cells *= units
            sums = np.zeros((len(rows), n))
            sums[:, holds] = np.add.reduceat(cells, starts[holds], axis=1)
            envy = 1 - sums / reduced[rows, None]
            envious[rows] = envy.max(axis=1, initial=0)
            np.maximum(envied, envy.max(axis=0), out=envied)
        return Survey(envious, envied)


def _disutilities(problem: Problem) -> tuple[Floats, Floats]:
    logs = problem.logs
    top = logs.max(axis=1, where=~problem.forbidden, initial=-np.inf)
    units = np.where(top > -np.inf, top, 0)
    table = np.zeros((problem.n, problem.m + 1))
    np.subtract(logs, units[:, None], out=table[:, :-1])
    np.exp(np.minimum(table, 0, out=table), out=table)
    table[top == -np.inf] = table[:, -1] = 0
    return table, units


def _simplest(values: Floats) -> list[mpq]:
    rounded = values.round(11).tolist()
    exact = {x: mpq(Fraction(x).limit_denominator(100_000)) for x in set(rounded)}
    return [exact[x] for x in rounded]
