"""The wages and levels of the balancing search.

An agent's *wage* is her dual weight, and her *level* is her earning per unit of weight. Logarithms
shortlist the agents who can matter to a comparison, and rationals decide among those, so a change
of many wages costs no exact product for a level that nobody asks about.
"""

from collections.abc import Mapping

import numpy as np
from gmpy2 import mpq

from exactfair.market.mpb import margin_up_to
from exactfair.model.problem import Bundles, Mask, Problem
from exactfair.model.rational import ONE, ZERO, logarithm, logarithms

_REFRESH = 256
"""How many factors are added to the logarithms before they are taken afresh."""


class Levels:
    """Every wage, level and price here is to be multiplied by ``scale``.

    That lets the smaller side change when one side's wages fall against the other's.
    """

    def __init__(self, problem: Problem, bundles: Bundles, wages: list[mpq]) -> None:
        self.problem, self.wages, self.scale = problem, wages, ONE
        self.burdens, self.rests = [ZERO] * problem.n, [ZERO] * problem.n
        self._mosts = [ZERO] * problem.n
        self._known: list[mpq | None] = [None] * problem.n
        # Per unit of weight: her burden, that less her costliest chore, and less her cheapest.
        self._logs = np.empty((3, problem.n))
        for agent, bundle in enumerate(bundles):
            self._measure(agent, bundle, problem.allowed_burden(agent, bundle))
        costs = problem.value_logs[np.isfinite(problem.value_logs)]
        weights = logarithms(problem.weights)
        self._reach = float(np.abs(costs).max(initial=0) + np.abs(weights).max())
        self._refresh()

    def _refresh(self) -> None:
        self.wage_logs, self._added = logarithms(self.wages), 0
        self._largest = self._reach + float(np.abs(self.wage_logs).max())
        self.margin = margin_up_to(4 * self._largest)

    def change(self, agent: int, bundle: Mapping[int, int], chore: int, units: int) -> None:
        """Take note of a bundle that has just gained, or lost, some units of a chore."""
        added = units * self.problem.allowed_cost(agent, chore)
        self._measure(agent, bundle, self.burdens[agent] + added)

    def _measure(self, agent: int, bundle: Mapping[int, int], burden: mpq) -> None:
        values, codes, weight = self.problem.values, self.problem.codes, self.problem.weights[agent]
        costs = [values[codes.item(agent, chore)] or ZERO for chore in bundle]
        self.burdens[agent], self._known[agent] = burden, None
        self.rests[agent] = rest = (burden - max(costs, default=ZERO)) / weight
        self._mosts[agent] = most = (burden - min(costs, default=ZERO)) / weight
        self._logs[:, agent] = logarithm(burden / weight), logarithm(rest), logarithm(most)

    def level(self, agent: int) -> mpq:
        """Her earning per unit of weight."""
        if (level := self._known[agent]) is None:
            level = self.wages[agent] * (self.burdens[agent] / self.problem.weights[agent])
            self._known[agent] = level
        return level

    def most_kept(self, agent: int) -> mpq:
        """Her level without her cheapest chore."""
        return self.wages[agent] * self._mosts[agent]

    def level_without(self, agent: int, chore: int) -> mpq:
        """Her level without one unit of a chore that she holds."""
        rest = self.burdens[agent] - self.problem.allowed_cost(agent, chore)
        return self.wages[agent] * (rest / self.problem.weights[agent])

    def envied(self, among: Mask) -> int | None:
        """The first least earner among these, if anybody earns more even without her dearest."""
        levels, rests = self._logs[:2] + self.wage_logs
        levels[~among] = np.inf
        if (lowest := levels.min()) == np.inf:
            return None
        near: list[int] = (levels <= lowest + self.margin).nonzero()[0].tolist()
        least = near[0] if len(near) == 1 or lowest == -np.inf else min(near, key=self.level)
        if rests.max() > lowest + self.margin:
            return least
        rivals, floor = (rests >= lowest - self.margin).nonzero()[0].tolist(), self.level(least)
        return least if any(self.wages[i] * self.rests[i] > floor for i in rivals) else None

    def may_give(self, least: int) -> list[bool]:
        """False for each agent who, without any one chore, earns no more than the least earner."""
        floor = self._logs.item(0, least) + self.wage_logs.item(least) - self.margin
        able: list[bool] = (self._logs[2] + self.wage_logs > floor).tolist()
        return able

    def lower(self, group: Mask, factor: mpq) -> None:
        """Multiply the wages of a group by a factor."""
        if 2 * np.count_nonzero(group) > len(group):
            self.scale *= factor
            group, factor = ~group, 1 / factor
        wages, known = self.wages, self._known
        for agent in group.nonzero()[0].tolist():
            wages[agent] *= factor
            known[agent] = None
        self.wage_logs[group] += (step := logarithm(factor))
        self._largest += abs(step)
        self.margin, self._added = margin_up_to(4 * self._largest), self._added + 1
        if self._added == _REFRESH:
            self._refresh()
