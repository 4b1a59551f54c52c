"""A local search for an allocation that is fair, and few moves from a given one.

Each round makes the best exchange for one agent who envies or is envied. Once nothing is violated,
moves are taken back, and the search goes on within the smaller number. An exchange may not be
reversed at once, and an agent's envy counts for more each time that no exchange helps.
"""

import random
from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np

from exactfair.methods.repair.gauge import Exchanges, Gauge
from exactfair.methods.repair.region import Region, as_bundles
from exactfair.model.problem import Array, Bundles, Floats, Indices, Mask
from exactfair.properties.record import Inequality

Item = TypeVar("Item")

_CELLS = 60_000
"""About how many comparisons one round weighs for each property."""

_POOL = 400
"""The most holdings of other agents that one round looks at."""


class Walk:
    """One search within ``region``, from ``counts``. Moves are counted from ``start``."""

    def __init__(
        self, region: Region, shapes: Sequence[Inequality], start: Array, counts: Array
    ) -> None:
        problem = region.problem
        self.region, self.start, self.nothing = region, start, problem.m
        self.counts, self.bundles = counts.copy(), as_bundles(counts)
        self.loads = counts.sum(axis=1)
        padded = np.column_stack([counts, np.zeros(problem.n)])
        self.gauges = [Gauge(problem, shape, padded.copy()) for shape in shapes]
        self.gained = dict.fromkeys(map(tuple, np.argwhere(counts > start).tolist()))
        self.moves = int(np.maximum(counts - start, 0).sum())
        self.stress = np.ones(problem.n)
        self.round, self.barred_until = 0, np.zeros(counts.shape, dtype=np.int32)
        self.random, self.noise = random.Random(0), np.random.default_rng(0)
        self.width = max(24, _CELLS // problem.n)

    def repairs(self, bound: int = 0) -> Iterator[Bundles]:
        """Ever shorter allocations that seem fair, until many rounds bring no progress.

        It ends too at one of ``bound`` moves.
        """
        problem = self.region.problem
        size = min(problem.units, problem.n * problem.m)
        patience, rounds = min(20 + 4 * size, 300), 1000 + 3 * size
        most, fewest_violations, deadline = np.inf, np.inf, patience
        while self.round < min(deadline, rounds):
            violations = sum(int(np.maximum(gauge.envies, 0).sum()) for gauge in self.gauges)
            if not violations and self.moves <= most:
                yield list(self.bundles)
                most, fewest_violations, deadline = self.moves - 1, 0, self.round + patience
            elif violations < fewest_violations:
                fewest_violations, deadline = violations, self.round + patience
            if most < bound:
                return
            self.round += 1
            if self.moves > most:
                self._take_back()
            else:
                self._relieve()

    def _relieve(self) -> None:
        trouble = np.maximum(sum(gauge.envies + gauge.envied for gauge in self.gauges), 0)
        focus = int((trouble * self.noise.uniform(0.2, 1, len(trouble)) ** 2).argmax())
        exchanges = self._allowed(self._around(focus, trouble))
        added = self._added_moves(exchanges)
        if len(added) > self.width:
            a, b, c, d, _ = exchanges
            guesses = sum(
                g.slopes(a, d) - g.slopes(a, c) + g.slopes(b, c) - g.slopes(b, d)
                for g in self.gauges
            )
            guesses = guesses / self._price(added / exchanges.units)
            guesses += self.noise.normal(0, 0.3 * np.std(guesses) + 1e-9, len(added))
            best = np.argpartition(guesses, self.width)[: self.width]
            exchanges, added = exchanges.chosen(best), added[best]
        harms = self._harms(exchanges)
        if harms.min(initial=0) > -1e-6:
            self.stress += sum(gauge.envies > 0 for gauge in self.gauges) * 0.5
        if len(harms):
            # Small exchanges look best for their size, so a larger one that is nearly as good wins.
            gains = harms / self._price(added) * exchanges.units**0.2
            self._make(exchanges, np.where(harms < -1e-6, gains, harms + 0.1 * added + 1))

    @staticmethod
    def _price(added: Array) -> Floats:
        return np.asarray(np.maximum(added, 0) + 0.4)

    def _take_back(self) -> None:
        rows, none = [], self.nothing
        for b, c in self._some(list(self.gained), max(8, self.width // 8)):
            losers = np.flatnonzero(self.start[:, c] > self.counts[:, c]).tolist()
            for a in self._some(losers, 3):
                others = [d for d in self.bundles[a] if (a, d) in self.gained]
                rows += [(b, a, c, d) for d in [none, *self._some(others, 4)]]
        exchanges = self._allowed(np.array(rows, dtype=np.intp).reshape(-1, 4).T)
        added = self._added_moves(exchanges)
        useful = self.noise.permutation(np.flatnonzero(added < 0))[: self.width]
        if len(useful):
            exchanges, added = exchanges.chosen(useful), added[useful]
            self._make(exchanges, (self._harms(exchanges) + 1e-3) / -added)
        elif any((gauge.envies > 0).any() for gauge in self.gauges):
            self._relieve()

    def _some(self, items: list[Item], most: int) -> list[Item]:
        return items if len(items) <= most else self.random.sample(items, most)

    def _around(self, focus: int, trouble: Array) -> Indices:
        """Exchanges between one agent and others, those in most trouble first, as four rows."""
        order = np.argsort(-(np.sqrt(trouble) + 1) * self.noise.random(len(trouble)))
        offers: list[tuple[int, int]] = []
        for j in order[order != focus][:_POOL].tolist():
            offers += [(j, d) for d in [self.nothing, *self._some(list(self.bundles[j]), 24)]]
            if len(offers) > _POOL:
                break
        own = [self.nothing, *self._some(list(self.bundles[focus]), 12)]
        second, takes = np.tile(np.array(offers, dtype=np.intp).reshape(-1, 2).T, len(own))
        return np.array([np.full(len(second), focus), second, np.repeat(own, len(offers)), takes])

    def _allowed(self, rows: Indices) -> Exchanges:
        """Those that stay in the region and are not barred, with 1, 2, 4, ... units."""
        a, b, c, d = rows
        region, counts, loads = self.region, self.counts, self.loads
        most = np.where(c == d, 0, region.problem.units)
        for giver, taker, chore, back in (a, b, c, d), (b, a, d, c):
            real, k = self._real(chore)
            fits = np.minimum(
                counts[giver, k] - region.low[giver, k], region.high[taker, k] - counts[taker, k]
            )
            fits *= self.barred_until[taker, k] <= self.round
            spare = np.minimum(
                loads[giver] - region.min_loads[giver], region.max_loads[taker] - loads[taker]
            )
            fits = np.where(back == self.nothing, np.minimum(fits, spare), fits)
            most = np.where(real, np.minimum(most, fits), most)
        sizes = 1 << np.arange(int(most.max(initial=0)).bit_length())
        which, size = np.nonzero(most[:, None] >= sizes)
        return Exchanges(a[which], b[which], c[which], d[which], sizes[size])

    def _real(self, chores: Indices) -> tuple[Mask, Indices]:
        """Which are not the stand-in for nothing, and positions that are safe to look up."""
        real = chores < self.nothing
        return real, chores * real

    def _added_moves(self, exchanges: Exchanges) -> Array:
        a, b, c, d, units = exchanges
        added = np.zeros(len(a), dtype=np.int64)
        for giver, taker, chore in (a, b, c), (b, a, d):
            real, k = self._real(chore)
            for agent, change in (giver, -units), (taker, units):
                beyond = self.counts[agent, k] - self.start[agent, k]
                added += real * (np.maximum(beyond + change, 0) - np.maximum(beyond, 0))
        return added

    def _harms(self, exchanges: Exchanges) -> Floats:
        harms = (gauge.harms(exchanges, self.stress) for gauge in self.gauges)
        return sum(harms, np.zeros(len(exchanges.units)))

    def _make(self, exchanges: Exchanges, scores: Floats) -> None:
        """Make the exchange with the least score. Chance breaks ties."""
        best = np.array([(scores + 1e-7 * self.noise.random(len(scores))).argmin()])
        self.moves += int(self._added_moves(exchanges.chosen(best))[0])
        a, b, c, d, units = (int(field[0]) for field in exchanges.chosen(best))
        for agent, gives, takes in (a, c, d), (b, d, c):
            for gauge in self.gauges:
                gauge.change(agent, gives, takes, units)
            if gives != self.nothing:
                self._add(agent, gives, -units)
                self.barred_until[agent, gives] = self.round + (units == 1) * self.random.randint(
                    2, 6
                )
            if takes != self.nothing:
                self._add(agent, takes, units)

    def _add(self, agent: int, chore: int, units: int) -> None:
        self.counts[agent, chore] += units
        self.loads[agent] += units
        # A bundle is replaced and never changed, since earlier results share it.
        bundle = {**self.bundles[agent], chore: self.counts.item(agent, chore)}
        self.bundles[agent] = {c: count for c, count in bundle.items() if count}
        if self.counts[agent, chore] > self.start[agent, chore]:
            self.gained[agent, chore] = None
        else:
            self.gained.pop((agent, chore), None)
