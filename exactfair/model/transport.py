"""Least-cost allocations that keep the rules: a transportation problem, by shortest paths.

Column m is an extra chore of cost 0, the *vacancy*. An agent holds one unit of it for each unit
that she is below her greatest load, so every agent holds a fixed number of units and every change
is a cycle. Agent i values a unit of c at ``costs[i, c] + multipliers[i]``. No holder values it
above ``prices[c]``, nobody who may take more values it below, and the vacancy's price is 0.

The costs are floats, or rationals in an array of objects. With a tolerance of 0 and floats that
are small whole numbers, nothing is rounded either.
"""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TypeAlias

import numpy as np

from exactfair.model.problem import Array, Bundles, Floats, Indices, Mask, Problem

Transfer: TypeAlias = tuple[int, int, int]
"""A chore, the agent who gives it, and the agent who takes it."""

_BLOCK = 1 << 18
"""The cells that are read at once, which keeps temporary arrays in the cache."""


def bit_rows(mask: Mask) -> list[int]:
    """Each row as the bits of an int."""
    rows = np.packbits(mask, axis=1, bitorder="little")
    return [int.from_bytes(row, "little") for row in rows]


def bit_mask(bits: int, size: int) -> Mask:
    """The first bits of an int as an array."""
    packed = np.frombuffer(bits.to_bytes(size // 8 + 1, "little"), dtype=np.uint8)
    return np.unpackbits(packed, count=size, bitorder="little").view(bool)


def members(bits: int) -> Iterator[int]:
    """The positions of the bits that are set, from the highest."""
    while bits:
        top = bits.bit_length() - 1
        bits ^= 1 << top
        yield top


def load_limits(problem: Problem) -> tuple[list[int], list[int]]:
    """The least and greatest loads, with one that nobody can reach where there is no bound."""
    beyond = problem.units + 1
    bounds = problem.load_bounds
    return [low for low, _ in bounds], [beyond if h is None else min(h, beyond) for _, h in bounds]


class Transport:
    """An allocation of every unit, with the multipliers and prices at which it costs least.

    The caller has made sure that each chore has enough agents, and that the number of units lies
    between the sums of the two bounds.
    """

    def __init__(self, problem: Problem, lows: Sequence[int], highs: Sequence[int]) -> None:
        self.problem, self.lows, self.highs = problem, list(lows), list(highs)
        self.vacancy = problem.m
        self.bundles: list[dict[int, int]] = [{} for _ in problem.agents]
        self.holders: list[dict[int, int]] = [{} for _ in range(problem.m + 1)]
        self.excess = [-high for high in highs]
        """The units that each agent holds, vacancies included, less her greatest load."""
        self.open = np.column_stack([~problem.forbidden, np.less(lows, highs)])
        """Who may take more of what."""
        self.costs: Array = np.zeros((0, 0))
        self.multipliers: Array = np.zeros(problem.n)
        self.prices: Array = np.zeros(problem.m + 1)
        self.precision: float = 0
        """The part of the largest price within which two values count as equal."""
        self.work = 0
        """The cells read so far, with a fixed charge for each call into NumPy."""

    def capacity(self, agent: int, chore: int) -> int:
        """The most units of an allowed chore that the agent may hold."""
        if chore == self.vacancy:
            return self.highs[agent] - self.lows[agent]
        return 1 if self.problem.distinct else self.problem.units + 1

    def add(self, agent: int, chore: int, units: int) -> None:
        """Change what one agent holds. The units may be negative."""
        held = self.bundles[agent].get(chore, 0) + units
        if held:
            self.bundles[agent][chore] = self.holders[chore][agent] = held
        elif units:
            del self.bundles[agent][chore], self.holders[chore][agent]
        self.excess[agent] += units
        self.open[agent, chore] = held < self.capacity(agent, chore)

    def most_units(self, transfers: Sequence[Transfer]) -> int:
        """How often the transfers can be made together."""
        return min(
            min(self.bundles[giver][c], self.capacity(taker, c) - self.bundles[taker].get(c, 0))
            for c, giver, taker in transfers
        )

    def move(self, transfers: Sequence[Transfer], units: int) -> None:
        """Make each transfer with so many units."""
        for chore, giver, taker in transfers:
            self.add(giver, chore, -units)
            self.add(taker, chore, units)

    def allocation(self) -> list[dict[int, int]]:
        """A copy of the bundles, without vacancies."""
        return [{c: b[c] for c in sorted(b) if c != self.vacancy} for b in self.bundles]

    def held_pairs(self) -> tuple[Indices, Indices]:
        """The agent and the chore of each holding, ordered by agent."""
        agents = np.repeat(np.arange(self.problem.n), list(map(len, self.bundles)))
        return agents, np.fromiter(chain.from_iterable(self.bundles), np.intp, len(agents))

    def tolerance(self) -> float:
        """The difference within which two values count as equal."""
        if not self.precision:
            return 0
        return self.precision * float(max(np.abs(self.prices).max(), self.multipliers.max()))

    def ties(self) -> tuple[Mask, list[list[int]]]:
        """Who may take more of what at its price, and for each chore the holders at its price."""
        tolerance, (agents, chores) = self.tolerance(), self.held_pairs()
        takes = self.open.copy()
        for rows in self._blocks(np.arange(self.problem.n)):
            values = self.costs[rows]
            values += self.multipliers[rows, None]
            takes[rows] &= values <= self.prices + tolerance
        values = self.costs[agents, chores] + self.multipliers[agents]
        tied = values >= self.prices[chores] - tolerance
        givers: list[list[int]] = [[] for _ in self.holders]
        for agent, chore in zip(agents[tied].tolist(), chores[tied].tolist(), strict=True):
            givers[chore].append(agent)
        return takes, givers

    def solve(self, costs: Array) -> bool:
        """Reach the least total of these costs, which are finite and include the vacancy's.

        It goes on from the last allocation and multipliers, and keeps the allocation where costs
        tie. The result is false if no allocation keeps the rules.
        """
        if costs.dtype != self.multipliers.dtype:
            self.multipliers = np.zeros(self.problem.n, dtype=costs.dtype)
        self.costs = costs
        self._deal()
        self._augment()
        while missing := sum(map(abs, self.excess)):
            if not self._reprice():
                return False
            self._augment()
            if missing == sum(map(abs, self.excess)):
                self.precision *= 4  # Rounding has hidden a tie on the shortest path.
        self.multipliers -= self.prices[self.vacancy]
        self.prices -= self.prices[self.vacancy]
        return True

    def _blocks(self, agents: Indices) -> Iterator[Indices]:
        width = self.vacancy + 1
        self.work += len(agents) * width + 10_000
        height = max(1, _BLOCK // width)
        return (agents[start : start + height] for start in range(0, len(agents), height))

    def _deal(self) -> None:
        """Give each chore to those who value it least, whatever that does to their loads."""
        problem = self.problem
        values = np.add(self.costs[:, :-1].T, self.multipliers, order="C")
        values[problem.forbidden.T] = np.inf
        ranks = np.array(problem.quantities, dtype=int) - 1 if problem.distinct else 0
        prices = np.sort(values, axis=1)[np.arange(problem.m), ranks]
        self.prices = np.append(prices, 0)
        self.work += 4 * values.size
        tolerance = self.tolerance()
        below = values < (prices - tolerance)[:, None]
        within = values <= (prices + tolerance)[:, None]
        agents, chores = self.held_pairs()
        agents, chores = agents[chores < self.vacancy], chores[chores < self.vacancy]
        held = np.zeros_like(below)
        held[chores, agents] = True
        stale = np.flatnonzero(((held & ~within) | (below & ~held)).any(axis=1) | ~held.any(axis=1))
        for agent, units in list(self.holders[self.vacancy].items()):
            self.add(agent, self.vacancy, -units)
        for chore, agent in np.argwhere(held[stale] & ~within[stale]).tolist():
            self.add(agent, int(stale[chore]), -self.holders[stale[chore]][agent])
        for chore, agent in np.argwhere(below[stale] & ~held[stale]).tolist():
            self.add(agent, int(stale[chore]), 1)
        within &= ~below
        step = 1 / relative_weights(problem)
        loads = np.add(self.excess, self.highs) * step
        for chore in stale[np.argsort(within[stale].sum(axis=1), kind="stable")].tolist():
            self._share(chore, within[chore].nonzero()[0], loads, step)
        self._deal_vacancies(tolerance)

    def _share(self, chore: int, tied: Indices, loads: Array, step: Array) -> None:
        """Give what is left of a chore to the least loaded of the agents who tie for it."""
        holders = self.holders[chore]
        left = self.problem.quantities[chore] - sum(holders.values())
        if left < 0:
            for agent in [agent for agent in tied.tolist() if agent in holders][:-left]:
                self.add(agent, chore, -1)
        elif left:
            if holders:
                tied = tied[self.open[tied, chore]]
            each, more = divmod(left, len(tied))
            order = tied[loads[tied].argsort(kind="stable")] if more else tied
            for rank, agent in enumerate(order[:left].tolist()):
                self.add(agent, chore, each + (rank < more))
                loads[agent] += (each + (rank < more)) * step[agent]

    def _deal_vacancies(self, tolerance: float) -> None:
        """The vacancies go to the least multipliers, and among equals to those who lack units."""
        spans = np.subtract(self.highs, self.lows)
        left = sum(self.highs) - self.problem.units
        order = np.argsort(self.multipliers, kind="stable")
        price = self.multipliers[order[np.searchsorted(np.cumsum(spans[order]), left)]]
        self.prices[self.vacancy] = price
        fewest = np.where(self.multipliers < price - tolerance, spans, 0)
        most = np.where(self.multipliers <= price + tolerance, spans, 0)
        units = np.clip(np.negative(self.excess), fewest, most)
        gap = left - int(units.sum())
        spare = most - units if gap > 0 else units - fewest
        units += np.sign(gap) * np.clip(abs(gap) - (np.cumsum(spare) - spare), 0, spare)
        for agent in np.flatnonzero(units).tolist():
            self.add(agent, self.vacancy, int(units[agent]))

    def _reprice(self) -> bool:
        """Raise the duals by the distances from those who lack units, so that shortest paths tie.

        The result is false if no path leads to an agent with too many.
        """
        excess, (agents, chores) = np.array(self.excess), self.held_pairs()
        tolerance = self.tolerance()
        surplus = self.prices[chores] - self.costs[agents, chores] - self.multipliers[agents]
        surplus = np.maximum(surplus, 0)
        to_agent = np.full(self.problem.n, np.inf, dtype=self.costs.dtype)
        to_chore = np.full(self.vacancy + 1, np.inf, dtype=self.costs.dtype)
        frontier = np.flatnonzero(excess < 0)
        to_agent[frontier] = 0
        while len(frontier):
            for rows in self._blocks(frontier):
                values = self.costs[rows]
                values += (self.multipliers + to_agent)[rows, None]
                least = values.min(axis=0, where=self.open[rows], initial=np.inf)
                np.minimum(to_chore, np.maximum(least - self.prices, 0), out=to_chore)
            nearer = to_agent.copy()
            np.minimum.at(nearer, agents, to_chore[chores] + surplus)
            frontier = np.flatnonzero(nearer < to_agent - tolerance)
            to_agent[frontier] = nearer[frontier]
            frontier = frontier[to_agent[frontier] < to_agent[excess > 0].max()]
        reached = to_agent[(excess > 0) & (to_agent < np.inf)]
        if not len(reached):
            return False
        self.multipliers += np.minimum(to_agent, reached.max())
        self.prices += np.minimum(to_chore, reached.max())
        return True

    def _augment(self) -> None:
        """Pass units along ties from those with too many to those with too few, while any can."""
        if not any(self.excess):
            return
        mask, givers = self.ties()
        takes, excess = bit_rows(mask), self.excess
        live = (1 << len(givers)) - 1
        offered = sum(
            1 << c for c, agents in enumerate(givers) if any(excess[j] > 0 for j in agents)
        )
        for root in range(self.problem.n):
            while excess[root] < 0:
                came_by: dict[int, Transfer | None] = {root: None}
                queue, unseen, last = [root], live, None
                for taker in queue:
                    for chore in members(takes[taker] & unseen & offered):
                        giver = next((j for j in givers[chore] if excess[j] > 0), None)
                        if giver is not None:
                            last = (chore, giver, taker)
                            break
                        offered ^= 1 << chore
                    if last:
                        break
                    fresh = takes[taker] & unseen
                    unseen ^= fresh
                    for chore in members(fresh):
                        for giver in givers[chore]:
                            if giver not in came_by:
                                came_by[giver] = (chore, giver, taker)
                                queue.append(giver)
                self.work += 300 * len(queue)
                if not last:
                    live = unseen  # Nothing that this search saw leads anywhere.
                    break
                path = [last]
                while previous := came_by[path[-1][2]]:
                    path.append(previous)
                self.move(path, min(self.most_units(path), -excess[root], excess[last[1]]))
                self.retie(path, takes, givers)

    def retie(self, made: Sequence[Transfer], takes: list[int], givers: list[list[int]]) -> None:
        """Bring the ties up to date after transfers along them."""
        for chore, giver, taker in made:
            takes[giver] |= 1 << chore
            if not self.open[taker, chore]:
                takes[taker] &= ~(1 << chore)
            if chore not in self.bundles[giver]:
                givers[chore].remove(giver)
            if taker not in givers[chore]:
                givers[chore].append(taker)


def relative_weights(problem: Problem) -> Floats:
    """Each weight over the greatest, as a guide. None is taken to be below 10^-80."""
    if not problem.weighted:
        return np.ones(problem.n)
    heaviest = max(problem.weights)
    return np.maximum([float(weight / heaviest) for weight in problem.weights], 1e-80)


def has_room(problem: Problem) -> bool:
    """Whether the counts that ``Transport`` takes for granted are in order."""
    lows, highs = load_limits(problem)
    takers = problem.n - problem.forbidden.sum(axis=0)
    enough = not problem.distinct or bool((takers >= problem.quantities).all())
    return enough and sum(lows) <= problem.units <= sum(highs)


def least_cost(problem: Problem, costs: Array) -> Bundles | None:
    """An allocation of least total cost that keeps the rules, or ``None`` if none keeps them.

    ``costs[i, c]`` is the cost of one unit: a float that is a whole number far below 2^53, or a
    rational in an array of objects. That of a forbidden pair is not read.
    """
    if not has_room(problem):
        return None
    padded = np.zeros((problem.n, problem.m + 1), dtype=object if costs.dtype == object else float)
    np.copyto(padded[:, :-1], costs, where=~problem.forbidden)
    transport = Transport(problem, *load_limits(problem))
    return transport.allocation() if transport.solve(padded) else None
