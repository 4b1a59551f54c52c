"""Integral allocations on MPB edges, from which the balancing search can start."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from exactfair.market.mpb import cheapest
from exactfair.market.rescaling import shortened
from exactfair.model.errors import InputError
from exactfair.model.outcome import Outcome
from exactfair.model.problem import Mask, Problem
from exactfair.model.rational import ONE, ZERO
from exactfair.model.text import quote


class Start(NamedTuple):
    """Bundles, dual weights at which each agent holds only MPB chores, and all the MPB pairs."""

    bundles: list[dict[int, int]]
    dual_weights: list[mpq]
    edges: Mask


class _Dealer:
    """Hands out units, each to the poorest of those who may have it."""

    def __init__(self, problem: Problem, prices: Sequence[mpq]) -> None:
        self.weights, self.prices = problem.weights, prices
        self.bundles: list[dict[int, int]] = [{} for _ in problem.agents]
        self.loads = [(ZERO, 0)] * problem.n  # Earning per unit of weight, then units held.

    def give(self, agent: int, chore: int, units: int) -> None:
        if units:
            self.bundles[agent][chore] = self.bundles[agent].get(chore, 0) + units
            level, held = self.loads[agent]
            level += units * self.prices[chore] / self.weights[agent]
            self.loads[agent] = level, held + units

    def deal(self, chore: int, units: int, takers: list[int]) -> None:
        if units >= len(takers):
            for agent in takers:
                self.give(agent, chore, units // len(takers))
        for _ in range(units % len(takers)):
            self.give(min(takers, key=self.loads.__getitem__), chore, 1)


def cheapest_start(problem: Problem) -> Start:
    """Each chore to an agent who minds it least, with ties spread evenly."""
    dual_weights = [ONE] * problem.n
    prices, edges = cheapest(problem, dual_weights)
    dealer = _Dealer(problem, prices)
    by_chore = np.ascontiguousarray(edges.T)
    for chore in np.argsort(by_chore.sum(axis=1), kind="stable").tolist():
        dealer.deal(chore, problem.quantities[chore], by_chore[chore].nonzero()[0].tolist())
    return Start(dealer.bundles, dual_weights, edges)


def rounded_start(problem: Problem, outcome: Outcome) -> Start:
    """An equilibrium's whole units, and each shared unit, dearest first, to its poorest sharer."""
    prices = shortened(problem, outcome.shares, outcome.prices)
    dealer = _Dealer(problem, prices)
    sharers: dict[int, list[int]] = {}
    left = list(problem.quantities)
    dual_weights = []
    for agent, share in enumerate(outcome.shares):
        for chore, amount in share.items():
            units = int(amount // 1)
            dealer.give(agent, chore, units)
            left[chore] -= units
            if amount != units:
                sharers.setdefault(chore, []).append(agent)
        paid = next(chore for chore in share if prices[chore])
        if problem.free[agent, paid]:
            raise InputError(
                f"the start pays for {quote(problem.chores[paid])}, which is free to "
                f"{quote(problem.agents[agent])}; balancing needs free chores to have price 0"
            )
        dual_weights.append(prices[paid] / problem.allowed_cost(agent, paid))
    for chore in sorted(sharers, key=prices.__getitem__, reverse=True):
        dealer.deal(chore, left[chore], sharers[chore])
    return Start(dealer.bundles, dual_weights, cheapest(problem, dual_weights)[1])
