"""The properties of an allocation at given prices: MPB, pEF1 and CEEI."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from gmpy2 import mpq

from exactfair.market.mpb import least_ratios
from exactfair.model.outcome import earning
from exactfair.model.rational import ONE
from exactfair.model.verdict import Verdict
from exactfair.properties.inequalities import Sides, conclude
from exactfair.properties.ledger import Ledger


class Pricing:
    """An allocation together with a price for one unit of each chore."""

    def __init__(self, ledger: Ledger, prices: Sequence[mpq]) -> None:
        self._ledger = ledger
        self._problem = ledger.problem
        self._prices = prices

    @cached_property
    def _earnings(self) -> list[mpq]:
        return [earning(self._prices, bundle) for bundle in self._ledger.holdings]

    @cached_property
    def mpb(self) -> Verdict:
        """Each agent holds only chores of minimum pain per buck, and unpaid ones only if free."""
        problem, ledger = self._problem, self._ledger
        minima = least_ratios(problem.values, problem.codes, problem.logs, self._prices)
        fine = minima.attained[ledger.owners, ledger.chores]
        if not all(self._prices):
            unpaid = np.array([not price for price in self._prices])
            fine |= unpaid[ledger.chores] & problem.free[ledger.owners, ledger.chores]
        fault = ledger.first_entry(~fine)
        if fault is None:
            rates = (ONE if rate is None else rate for rate in minima.least)
            return Verdict("mpb", True, {"rates": dict(zip(problem.agents, rates, strict=True))})
        i, c = fault
        better = problem.chores[minima.attained[i].argmax()] if self._prices[c] else None
        witness = {"agent": problem.agents[i], "chore": problem.chores[c], "better": better}
        return Verdict("mpb", False, witness)

    def dual_weights(self) -> dict[str, mpq] | None:
        """Proposition 1: where MPB holds at positive rates, their inverses prove fPO."""
        if not (self.mpb.holds and all(self.mpb.witness["rates"].values())):
            return None
        return {agent: 1 / rate for agent, rate in self.mpb.witness["rates"].items()}

    def pef1(self) -> Verdict:
        """Without her dearest chore nobody earns more than anybody else, per unit of weight."""
        prices, weights = self._prices, self._problem.weights
        levels = [paid / weight for paid, weight in zip(self._earnings, weights, strict=True)]
        poorest = min(range(len(levels)), key=levels.__getitem__)
        rest = (j for j in range(len(levels)) if j != poorest)
        runner_up = min(rest, key=levels.__getitem__, default=None)
        sides = []
        for i, held in enumerate(self._ledger.held):
            chore = max(held, key=prices.__getitem__, default=None)
            left = levels[i] if chore is None else levels[i] - prices[chore] / weights[i]
            other = runner_up if i == poorest else poorest
            sides.append(Sides(i, chore, left, other, None if other is None else levels[other]))
        return conclude(self._problem, "pef1", sides)

    def ceei(self, epsilon: mpq) -> Verdict:
        """MPB holds, and each earning is within a factor 1 ± ε of the agent's weight."""
        if not self.mpb.holds:
            return Verdict("ceei", False, {"epsilon": epsilon, "mpb": self.mpb.witness})
        earnings = dict(zip(self._problem.agents, self._earnings, strict=True))
        for (agent, paid), weight in zip(earnings.items(), self._problem.weights, strict=True):
            if abs(paid - weight) > epsilon * weight:
                return Verdict("ceei", False, {"epsilon": epsilon, "agent": agent, "earning": paid})
        return Verdict("ceei", True, {"epsilon": epsilon, **self.mpb.witness, "earnings": earnings})
