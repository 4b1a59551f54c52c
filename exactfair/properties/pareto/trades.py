"""The trades that the rules leave open to an allocation, and the duals that show none gains."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from gmpy2 import mpq

from exactfair.model.problem import Floats, Mask
from exactfair.model.rational import ONE, ZERO, logarithm
from exactfair.properties.ledger import Ledger

Pair: TypeAlias = tuple[int, int]
"""An agent and a chore."""

_ROUNDING = 1e-9
"""Far above the relative error of a number that is rebuilt from its logarithm."""


class Move(NamedTuple):
    """``giver`` passes some of ``chore`` to ``taker``."""

    giver: int
    taker: int
    chore: int


Trade: TypeAlias = list[tuple[Move, mpq]]
"""Moves, each with its amount."""


def net_change(trade: Trade) -> dict[Pair, mpq]:
    """What a trade adds to each holding."""
    change = defaultdict[Pair, mpq](mpq)
    for (giver, taker, chore), amount in trade:
        change[giver, chore] -= amount
        change[taker, chore] += amount
    return change


def as_moves(change: Mapping[Pair, mpq]) -> Trade:
    """A change in which as much of each chore is taken as given, as moves."""
    takers = defaultdict(list)
    for (i, c), amount in sorted(change.items(), reverse=True):
        if amount > 0:
            takers[c].append((i, amount))
    trade = []
    for (i, c), amount in sorted(change.items()):
        rest = -amount
        while rest > 0:
            taker, wanted = takers[c].pop()
            trade.append((Move(i, taker, c), min(rest, wanted)))
            if wanted > rest:
                takers[c].append((taker, wanted - rest))
            rest -= wanted
    return trade


class Duals(NamedTuple):
    """Dual weights β and load multipliers λ. Agent i *asks* β_i·d_i(c) + λ_i for chore c.

    They prove fPO if no holder of a chore asks more than anybody who may take more of it, every
    β_i is positive, and λ_i is positive only at i's greatest load and negative only at her least.
    """

    weights: Sequence[mpq]
    load_multipliers: Sequence[mpq]


class Trades:
    """Who may take more of what, in an allocation that keeps the rules."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.problem = ledger, ledger.problem

    @cached_property
    def may_take(self) -> Mask:
        """The allowed pairs, less those that are full under the rule of distinct agents."""
        allowed, ledger = ~self.problem.forbidden, self.ledger
        if self.problem.distinct:
            allowed[ledger.owners, ledger.chores] = ledger.amounts < 1
        return allowed

    @cached_property
    def logs(self) -> Floats:
        """``Problem.logs``, with +inf wherever the agent may take no more."""
        logs = self.problem.logs
        return np.where(self.may_take, logs, np.inf) if self.problem.distinct else logs

    @cached_property
    def at_bounds(self) -> list[tuple[bool, bool]]:
        """Whether each agent is at her least load, and whether at her greatest."""
        pairs = zip(self.ledger.loads, self.problem.load_bounds, strict=True)
        return [(load == least, load == most) for load, (least, most) in pairs]

    def longest_step(self, change: Mapping[Pair, mpq]) -> mpq:
        """The largest multiple of a change in the holdings that keeps the rules; it may be 0."""
        problem, holdings = self.problem, self.ledger.holdings
        steps, loads = [], defaultdict[int, mpq](mpq)
        for (i, c), amount in change.items():
            loads[i] += amount
            if amount < 0:
                steps.append(holdings[i].get(c, 0) / -amount)
            elif amount and problem.distinct:
                steps.append((1 - holdings[i].get(c, 0)) / amount)
        for i, amount in loads.items() if problem.has_loads else ():
            least, most = problem.load_bounds[i]
            bound = least if amount < 0 else most
            if amount and bound is not None:
                steps.append((bound - self.ledger.loads[i]) / amount)
        return min(steps, default=ZERO)

    def gains(self, change: Mapping[Pair, mpq]) -> bool:
        """Whether some of the change can be made, and then helps somebody and hurts nobody."""
        supply, burdens = defaultdict[int, mpq](mpq), defaultdict[int, mpq](mpq)
        for (i, c), amount in change.items():
            supply[c] += amount
            burdens[i] += amount * self.problem.allowed_cost(i, c)
        if any(supply.values()) or not any(burdens.values()) or max(burdens.values()) > 0:
            return False
        return self.longest_step(change) > 0

    def swap(self) -> Trade | None:
        """An exchange of one unit for another that hurts neither agent and helps one.

        It keeps any load bounds, and is the easiest witness to read.
        """
        ledger, allowed = self.ledger, self.may_take
        if ledger.amounts.dtype == object:
            return None
        owners, chores = ledger.owners, ledger.chores
        own = ledger.numerators(owners, chores)
        for i in ledger.holders:
            start, end = ledger.spans[i]
            hers = ledger.numerators(i, chores)
            wanted = np.flatnonzero((hers < own[start:end].max()) & allowed[i].take(chores))
            for entry in range(start, end) if len(wanted) else ():
                c, others = chores.item(entry), owners[wanted]
                good = (hers[wanted] < own[entry]) & (others != i) & allowed[others, c]
                good &= ledger.numerators(others, c) <= own[wanted]
                if good.any():
                    k, b = others.item(good.argmax()), chores.item(wanted[good.argmax()])
                    return [(Move(i, k, c), ONE), (Move(k, i, b), ONE)]
        return None

    def trade(self, change: Mapping[Pair, mpq]) -> Trade:
        """A gainful change as moves: as much of it as fits, or until its least part is a unit."""
        step = min(self.longest_step(change), 1 / min(abs(x) for x in change.values() if x))
        return [(move, amount * step) for move, amount in as_moves(change)]

    def admissible(self, duals: Duals) -> bool:
        """Whether the duals have the signs that a proof needs."""
        return min(duals.weights) > 0 and all(
            not multiplier or at_bound[multiplier > 0]
            for multiplier, at_bound in zip(duals.load_multipliers, self.at_bounds, strict=True)
        )

    def undercutting(self, duals: Duals) -> list[Pair]:
        """For each chore, somebody who may take it and asks less than a holder, if anybody does.

        Floating point shortlists the pairs, with a margin far above its error.
        """
        problem, (weights, multipliers) = self.problem, duals
        dearest: dict[int, mpq] = {}
        for i, held in enumerate(self.ledger.held):
            for c in held:
                asks = weights[i] * problem.allowed_cost(i, c) + multipliers[i]
                dearest[c] = max(asks, dearest.get(c, asks))
        unit = max(map(abs, [*dearest.values(), *multipliers])) or ONE
        tops = np.array([float(dearest[c] / unit) for c in range(problem.m)])
        found: dict[int, int] = {}
        for i, (weight, multiplier) in enumerate(zip(weights, multipliers, strict=True)):
            pains = np.exp(np.minimum(self.logs[i] + logarithm(weight / unit), 2.0))
            near = np.flatnonzero(pains + float(multiplier / unit) < tops + _ROUNDING)
            asked: dict[int, mpq] = {}
            for c, code in zip(near.tolist(), problem.codes[i, near].tolist(), strict=True):
                if code not in asked:
                    asked[code] = weight * problem.allowed_cost(i, c) + multiplier
                if asked[code] < dearest[c]:
                    dearest[c], found[c] = asked[code], i
        return [(i, c) for c, i in found.items()]
