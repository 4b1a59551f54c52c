"""The price-balancing search for pEF1 without copies.

Every agent holds only MPB chores throughout, so the allocation is always fPO. Chores flow towards
the least earner along MPB edges, and when none can, her side's prices fall until a new edge
appears. That it ends is observed, not proved, so it runs under a budget. An agent's *level* is her
earning per unit of weight.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Literal

import numpy as np
from gmpy2 import mpq

from exactfair.market.mpb import asking_prices, cheapest, log_array, shortlist_margin
from exactfair.methods.auto.starts import Start
from exactfair.model import steps
from exactfair.model.outcome import Assignment
from exactfair.model.problem import Bundles, Floats, Indices, Mask, Problem
from exactfair.model.rational import ZERO

Reason = Literal["pef1", "budget", "blocked"]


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


def _members(bits: int) -> Iterator[int]:
    while bits:
        top = bits.bit_length() - 1
        bits ^= 1 << top
        yield top


class _Search:
    """The allocation, the dual weights, and each agent's MPB chores.

    A set of chores is held as the bits of an int.
    """

    def __init__(self, problem: Problem, start: Start, observer: steps.Observer | None) -> None:
        self.problem, self.observer = problem, observer
        self.bundles, self.dual_weights = start
        self.dual_logs = log_array(self.dual_weights)
        self.priced = _bits(np.logical_not(problem.free.any(axis=0)))
        self.edges = list(map(_bits, cheapest(problem, self.dual_weights)[1]))
        self.alone = [0] * problem.n  # Chores that lead from an agent to nobody else.
        self.holders: list[list[int]] = [[] for _ in problem.chores]
        for agent, bundle in enumerate(self.bundles):
            for chore in bundle:
                self.holders[chore].append(agent)
        for chore, holders in enumerate(self.holders):
            self.alone[holders[0]] |= (problem.quantities[chore] == 1) << chore
        self.holder = np.array([holders[0] for holders in self.holders], dtype=np.intp)
        self.active = list(range(problem.n))
        self.path: list[int] = []  # From the least earner to the last taker.
        self.burdens = [problem.allowed_burden(i, bundle) for i, bundle in enumerate(self.bundles)]
        self.levels, self.reduced = [ZERO] * problem.n, [ZERO] * problem.n
        for agent in range(problem.n):
            self._measure(agent)

    def _measure(self, agent: int) -> None:
        """Her level, and her level without her dearest chore."""
        rate = self.dual_weights[agent] / self.problem.weights[agent]
        costliest = max(
            (self.problem.allowed_cost(agent, c) for c in self.bundles[agent]), default=ZERO
        )
        self.levels[agent] = rate * self.burdens[agent]
        self.reduced[agent] = rate * (self.burdens[agent] - costliest)

    def price(self, chore: int) -> mpq:
        holder = self.holders[chore][0]
        return self.dual_weights[holder] * self.problem.allowed_cost(holder, chore)

    def snapshot(self) -> tuple[Bundles, list[mpq]]:
        prices = [self.price(chore) for chore in range(self.problem.m)]
        return [dict(bundle) for bundle in self.bundles], prices

    def pef1(self) -> bool:
        return bool(max(self.reduced) <= min(self.levels))

    def envied(self) -> int | None:
        """The least earner not set aside, if anyone earns more even without a chore."""
        least = min(self.active, key=self.levels.__getitem__, default=None)
        if least is None or not any(map(self.levels[least].__lt__, self.reduced)):
            return None
        return least

    def step(self, least: int) -> None:
        """Search breadth first from the least earner for a move; failing that, lower prices."""
        if self._pass_on(least):
            return None
        came_from, frontier = {least: least}, [least]
        unseen, levels, weights = self.priced, self.levels, self.problem.weights
        while frontier:
            found: dict[int, int] = {}
            most, move = levels[least], None
            for taker in frontier:
                fresh = self.edges[taker] & unseen
                unseen ^= fresh
                for chore in _members(fresh & ~self.alone[taker]):
                    for giver in self.holders[chore]:
                        if giver in came_from:
                            continue
                        found.setdefault(giver, taker)
                        if levels[giver] > most:
                            keeps = levels[giver] - self.price(chore) / weights[giver]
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
        offered = (c for c in self.bundles[giver] if (self.edges[taker] & self.priced) >> c & 1)
        chore = min(offered, key=self.price)
        keeps = self.levels[giver] - self.price(chore) / self.problem.weights[giver]
        if keeps <= self.levels[least]:
            return False
        self._move(chore, self.path)
        return True

    def _move(self, chore: int, path: list[int]) -> None:
        """Pass on one unit, or as many as would bring the giver down to meet the least earner."""
        least, taker, giver = path[0], path[-2], path[-1]
        weights, floor, price = self.problem.weights, self.levels[least], self.price(chore)
        closing = (self.levels[giver] - floor) // (price / weights[giver] + price / weights[least])
        units = max(1, min(int(closing), self.bundles[giver][chore]))
        for agent, change in ((taker, units), (giver, -units)):
            bundle = self.bundles[agent]
            if chore not in bundle:
                self.holders[chore].append(agent)
            bundle[chore] = bundle.get(chore, 0) + change
            if not bundle[chore]:
                del bundle[chore]
                self.holders[chore].remove(agent)
            self.burdens[agent] += change * self.problem.allowed_cost(agent, chore)
            self._measure(agent)
        self.holder[chore], self.path = taker, path[:-1]
        if self.problem.quantities[chore] == 1:
            self.alone[giver] ^= 1 << chore
            self.alone[taker] ^= 1 << chore
        if len(self.active) < self.problem.n and giver not in self.active:
            self.active = list(range(self.problem.n))  # Her group may take this chore back.
        if self.observer:
            self.observer(steps.ChoreMoved(chore, units, tuple(path), self.levels[giver], floor))

    def _lower(self, group: list[int], outside: int) -> None:
        """Lower the group's dual weights and prices until an outside chore is MPB within it."""
        members, self.path = np.array(group), []
        agents, chores = self._shortlist(members, np.flatnonzero(_mask(outside, self.problem.m)))
        if not len(agents):
            self.active = sorted(set(self.active).difference(group))
            if self.observer:
                self.observer(steps.AgentsSetAside(tuple(group)))
            return
        asked, ranks = asking_prices(self.problem, self.dual_weights, agents, chores)
        offers = list(zip(chores.tolist(), ranks.tolist(), strict=True))
        ratios = {(chore, rank): self.price(chore) / asked[rank] for chore, rank in set(offers)}
        factor = max(ratios.values())
        pairs = zip(agents.tolist(), offers, strict=True)
        new = [(agent, offer[0]) for agent, offer in pairs if ratios[offer] == factor]
        for agent in group:
            self.dual_weights[agent] *= factor
            self.levels[agent] *= factor
            self.reduced[agent] *= factor
        self.dual_logs[members] = log_array([self.dual_weights[agent] for agent in group])
        for agent in set(range(self.problem.n)).difference(group):
            self.edges[agent] &= outside
        for agent, chore in new:
            self.edges[agent] |= 1 << chore
        if self.observer:
            self.observer(steps.PricesLowered(tuple(group), factor, *new[0]))

    def _shortlist(self, members: Indices, chores: Indices) -> tuple[Indices, Indices]:
        """The allowed pairs that may have the greatest p_c/(β_i·d_i(c))."""
        logs, holder = self.problem.logs, self.holder[chores]
        price_logs = self.dual_logs[holder] + logs[holder, chores]
        if len(members) * self.problem.m < len(chores) * self.problem.n:  # Read the smaller side.
            asked = logs[members]
            asked += self.dual_logs[members, None]
            slack = asked.min(axis=0)[chores] - price_logs
        else:
            dual_logs = np.full(self.problem.n, np.inf)
            dual_logs[members] = self.dual_logs[members]
            asked = self.logs_by_chore[chores]
            asked += dual_logs
            slack = asked.min(axis=1) - price_logs
        limit = slack.min(initial=np.inf)
        if limit == np.inf:
            return chores[:0], chores[:0]
        limit += shortlist_margin(price_logs, self.dual_logs, np.array([limit]))
        near = slack <= limit
        asked = logs[members[:, None], chores[near]] + self.dual_logs[members, None]
        rows, columns = np.nonzero(asked - price_logs[near] <= limit)
        return members[rows], chores[near][columns]

    @cached_property
    def logs_by_chore(self) -> Floats:
        return np.ascontiguousarray(self.problem.logs.T)
