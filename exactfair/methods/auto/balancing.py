"""The price-balancing search for pEF1 without copies.

Every agent holds only MPB chores throughout, so the allocation is always fPO. Chores flow towards
the least earner along MPB edges, and when none can, her side's prices fall until a new edge
appears. That it ends is observed, not proved, so it runs under a budget. An agent's *level* is her
earning per unit of weight.
"""

from functools import cached_property, partial
from typing import Literal

import numpy as np
from gmpy2 import mpq

from exactfair.market.mpb import asking_prices, distinct_keys
from exactfair.methods.auto.levels import Levels
from exactfair.methods.auto.starts import Start
from exactfair.model import steps
from exactfair.model.outcome import Assignment
from exactfair.model.problem import Bundles, Floats, Indices, Mask, Problem

Reason = Literal["pef1", "budget", "blocked"]

_FEW_PAIRS = 16


def balance(
    problem: Problem,
    start: Start,
    origin: Literal["equilibrium", "cheapest"],
    budget: int,
    observer: steps.Observer | None = None,
) -> tuple[Assignment, Reason]:
    """Search for at most ``budget`` steps. The allocation is fPO whatever the reason to stop."""
    search = _Search(problem, start, observer)
    if observer:
        observer(steps.BalancingStarted(*search.snapshot(), origin))
    while (least := search.envied()) is not None and budget > 0:
        search.step(least)
        budget -= 1
    reason: Reason = "budget" if least is not None else "pef1" if search.pef1() else "blocked"
    bundles, prices = search.snapshot()
    if observer:
        observer(steps.BalancingStopped(reason, bundles, prices))
    return Assignment(bundles, prices), reason


def _bits(mask: Mask) -> int:
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


def _mask(bits: int, size: int) -> Mask:
    packed = np.frombuffer(bits.to_bytes(size // 8 + 1, "little"), dtype=np.uint8)
    return np.unpackbits(packed, bitorder="little").view(bool)


def _bit_rows(table: Mask) -> list[int]:
    packed = np.packbits(np.ascontiguousarray(table), axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


class _Search:
    """The allocation, its levels, and each agent's MPB chores.

    A set of chores is held as the bits of an int.
    """

    def __init__(self, problem: Problem, start: Start, observer: steps.Observer | None) -> None:
        self.problem, self.observer, self.bundles = problem, observer, start.bundles
        self.levels = Levels(problem, start.bundles, start.dual_weights)
        self.priced = _bits(np.logical_not(problem.free.any(axis=0)))
        self.edges = _bit_rows(start.edges)
        self.alone = [0] * problem.n  # Chores that lead from an agent to nobody else.
        self.holders: list[list[int]] = [[] for _ in problem.chores]
        for agent, bundle in enumerate(self.bundles):
            for chore in bundle:
                self.holders[chore].append(agent)
        for chore, holders in enumerate(self.holders):
            self.alone[holders[0]] |= (problem.quantities[chore] == 1) << chore
        self.holder = np.array([holders[0] for holders in self.holders], dtype=np.intp)
        self.active = np.ones(problem.n, dtype=bool)  # The agents who are not set aside.
        self.path: list[int] = []  # From the least earner to the last taker.

    def price(self, chore: int) -> mpq:
        """Its price, on the scale of the levels."""
        holder = self.holders[chore][0]
        return self.levels.wages[holder] * self.problem.allowed_cost(holder, chore)

    def snapshot(self) -> tuple[Bundles, list[mpq]]:
        wages, cost = [w * self.levels.scale for w in self.levels.wages], self.problem.allowed_cost
        prices = [wages[i] * cost(i, chore) for chore, i in enumerate(self.holder.tolist())]
        return [dict(bundle) for bundle in self.bundles], prices

    def pef1(self) -> bool:
        return self.levels.envied(np.ones(self.problem.n, dtype=bool)) is None

    def envied(self) -> int | None:
        """The least earner not set aside, if anyone earns more even without a chore."""
        return self.levels.envied(self.active)

    def step(self, least: int) -> None:
        """Search breadth first from the least earner for a move; failing that, lower prices."""
        if self._pass_on(least):
            return None
        came_from, frontier = {least: least}, [least]
        unseen, levels, may_give = self.priced, self.levels, self.levels.may_give(least)
        edges, alone, holders = self.edges, self.alone, self.holders
        while frontier:
            found: dict[int, int] = {}
            most, move = levels.level(least), None
            for taker in frontier:
                fresh = edges[taker] & unseen
                unseen ^= fresh
                fresh &= ~alone[taker]
                while fresh:
                    chore = fresh.bit_length() - 1
                    fresh ^= 1 << chore
                    for giver in holders[chore]:
                        if giver in came_from:
                            continue
                        if giver not in found:
                            found[giver] = taker
                        if may_give[giver] and levels.most_kept(giver) > most:
                            keeps = levels.level_without(giver, chore)
                            if keeps > most:
                                most, move = keeps, (chore, giver, taker)
            if move:
                chore, *path = move
                while path[-1] != least:
                    path.append(came_from[path[-1]])
                return self._move(chore, path[::-1])
            came_from.update(found)
            frontier = list(found)
        return self._lower(list(came_from), unseen)

    def _pass_on(self, least: int) -> bool:
        """Move a chore on from the last taker if she can spare one, which saves a search."""
        if len(self.path) < 2 or self.path[0] != least:
            return False
        taker, giver = self.path[-2:]
        wanted = self.edges[taker] & self.priced
        offered = (c for c in self.bundles[giver] if wanted >> c & 1)
        chore = min(offered, key=partial(self.problem.allowed_cost, giver))
        if self.levels.level_without(giver, chore) <= self.levels.level(least):
            return False
        self._move(chore, self.path)
        return True

    def _move(self, chore: int, path: list[int]) -> None:
        """Pass on one unit, or as many as would bring the giver down to meet the least earner."""
        least, taker, giver = path[0], path[-2], path[-1]
        levels, weights = self.levels, self.problem.weights
        floor, units = levels.level(least), self.bundles[giver][chore]
        if units > 1:
            closes = self.price(chore) * (1 / weights[giver] + 1 / weights[least])
            units = max(1, min(int((levels.level(giver) - floor) // closes), units))
        for agent, change in ((taker, units), (giver, -units)):
            bundle = self.bundles[agent]
            if chore not in bundle:
                self.holders[chore].append(agent)
            bundle[chore] = bundle.get(chore, 0) + change
            if not bundle[chore]:
                del bundle[chore]
                self.holders[chore].remove(agent)
            levels.change(agent, bundle, chore, change)
        self.holder[chore], self.path = taker, path[:-1]
        if self.problem.quantities[chore] == 1:
            self.alone[giver] ^= 1 << chore
            self.alone[taker] ^= 1 << chore
        if not self.active[giver]:
            self.active[:] = True  # Her group may take this chore back.
        if self.observer:
            keeps, floor = levels.level(giver) * levels.scale, floor * levels.scale
            self.observer(steps.ChoreMoved(chore, units, tuple(path), keeps, floor))

    def _lower(self, group: list[int], outside: int) -> None:
        """Lower the group's dual weights and prices until an outside chore is MPB within it."""
        members, self.path = np.array(group), []
        agents, chores = self._shortlist(members, _mask(outside, self.problem.m).nonzero()[0])
        if not len(agents):
            self.active[members] = False
            if self.observer:
                self.observer(steps.AgentsSetAside(tuple(group)))
            return
        factor, agents, chores = self._tightest(agents, chores)
        inside = np.zeros(self.problem.n, dtype=bool)
        inside[members] = True
        self.levels.lower(inside, factor)
        edges = self.edges
        for agent in (~inside).nonzero()[0].tolist():
            edges[agent] &= outside
        for agent, chore in zip(agents.tolist(), chores.tolist(), strict=True):
            edges[agent] |= 1 << chore
        if self.observer:
            self.observer(steps.PricesLowered(tuple(group), factor, agents.item(0), chores.item(0)))

    def _tightest(self, agents: Indices, chores: Indices) -> tuple[mpq, Indices, Indices]:
        """The greatest p_c/(β_i·d_i(c)) over some pairs, and the pairs that attain it."""
        problem, wages = self.problem, self.levels.wages
        if len(agents) <= _FEW_PAIRS:
            pairs = zip(agents.tolist(), chores.tolist(), strict=True)
            ratios = [self.price(c) / (wages[i] * problem.allowed_cost(i, c)) for i, c in pairs]
            kinds = np.arange(len(ratios))
        else:  # Ties come in thousands, so each pair of numbers is divided once.
            asked, low = asking_prices(problem, wages, agents, chores)
            paid, high = asking_prices(problem, wages, self.holder[chores], chores)
            keys, kinds = distinct_keys(high * len(asked) + low, len(paid) * len(asked))
            ratios = [paid[key // len(asked)] / asked[key % len(asked)] for key in keys]
        factor = max(ratios)
        tight = np.array([ratio == factor for ratio in ratios])[kinds]
        return factor, agents[tight], chores[tight]

    def _shortlist(self, members: Indices, chores: Indices) -> tuple[Indices, Indices]:
        """The allowed pairs that may have the greatest p_c/(β_i·d_i(c))."""
        logs, wage_logs, holder = self.problem.logs, self.levels.wage_logs, self.holder[chores]
        price_logs = wage_logs[holder] + logs[holder, chores]
        if len(members) * self.problem.m < len(chores) * self.problem.n:  # Read the smaller side.
            asked = logs[members]
            asked += wage_logs[members, None]
            slack = asked.min(axis=0)[chores] - price_logs
        else:
            within = np.full(self.problem.n, np.inf)
            within[members] = wage_logs[members]
            asked = self.logs_by_chore[chores]
            asked += within
            slack = asked.min(axis=1) - price_logs
        limit = slack.min(initial=np.inf)
        if limit == np.inf:
            return chores[:0], chores[:0]
        limit += self.levels.margin
        near = slack <= limit
        asked = logs[members[:, None], chores[near]] + wage_logs[members, None]
        rows, columns = (asked - price_logs[near] <= limit).nonzero()
        return members[rows], chores[near][columns]

    @cached_property
    def logs_by_chore(self) -> Floats:
        return np.ascontiguousarray(self.problem.logs.T)
