"""Exhaustive search for an allocation that is as good for all and better for one.

Give each agent a positive multiplier, and call a unit's *regret* its multiplied cost to its holder
less the least such cost. An allocation in which nobody pays more than now dominates exactly when
its total regret is smaller. Any multipliers will do, and good ones leave little regret to spend.

It keeps no rules and writes no proof. That makes it several times quicker than the search by cases
on the many partial allocations that ``find`` has to test.
"""

from collections.abc import Sequence

import numpy as np

from exactfair.model.problem import Bundles
from exactfair.properties.search.backtracking import Node, Row, explore
from exactfair.properties.search.budget import Budget

_TUNING_ROUNDS = 100
_TUNED_FROM_CHORES = 10


def dominating(rows: Sequence[Row], bundles: Bundles, budget: Budget) -> Bundles | None:
    """Another allocation of the same units that dominates ``bundles``, if there is one."""
    supply: dict[int, int] = {}
    for bundle in bundles:
        for chore, count in bundle.items():
            supply[chore] = supply.get(chore, 0) + count
    budget.spend(4 * len(rows) * len(supply))
    burdens = [
        sum(row[c] * count for c, count in bundle.items())
        for row, bundle in zip(rows, bundles, strict=True)
    ]
    multipliers = _multipliers(rows, burdens, supply)
    regret = sum(x * burden for x, burden in zip(multipliers, burdens, strict=True))
    levels = []
    for chore, count in supply.items():
        offers = sorted(
            (multipliers[i] * row[chore], i, row[chore])
            for i, row in enumerate(rows)
            if row[chore] is not None and row[chore] <= burdens[i]
        )
        least = offers[0][0]
        regret -= least * count
        levels.append((least, chore, count, [(x - least, i, cost) for x, i, cost in offers]))
    # Chores that only one agent can take within the regret come first, then the costly ones.
    levels.sort(key=lambda x: (len(x[3]) > 1 and x[3][1][0] < regret, -x[0], x[1]))
    search = _Search([level[1:] for level in levels], burdens, budget)
    return next(explore(search.start(0, regret)), None) if regret > 0 else None


def _multipliers(rows: Sequence[Row], burdens: list[int], supply: dict[int, int]) -> list[int]:
    """Whole multipliers that make the present regret small, by subgradient steps in floats."""
    best = guess = np.ones(len(rows))
    if len(supply) >= _TUNED_FROM_CHORES:
        parts = np.array(
            [
                [np.inf if row[c] is None or row[c] > own else row[c] / (own or 1) for c in supply]
                for row, own in zip(rows, burdens, strict=True)
            ]
        )
        counts, lowest = np.array(list(supply.values())), np.inf
        busy, columns = np.array([own > 0 for own in burdens]), np.arange(len(supply))
        for step in range(_TUNING_ROUNDS):
            takers = (parts * guess[:, None]).argmin(axis=0)
            excess = np.bincount(takers, parts[takers, columns] * counts, len(rows)) - busy
            regret = -(guess * excess).sum() / guess.sum()
            if regret < lowest:
                best, lowest = guess, regret
            guess = guess * (1 + excess.clip(-1, 1) * 4 / (step + 8))
    unit = max(burdens) << 20
    return [
        1 + int(x * 2**20) * unit // (own or 1)
        for x, own in zip((best / best.max()).tolist(), burdens, strict=True)
    ]


class _Search:
    """Each level is a chore, its units, and the (regret, agent, cost) of each possible taker."""

    def __init__(
        self,
        levels: Sequence[tuple[int, int, list[tuple[int, int, int]]]],
        burdens: list[int],
        budget: Budget,
    ) -> None:
        self.levels, self.slack, self.budget = levels, list(burdens), budget
        self.chosen: list[tuple[int, int, int]] = []
        self.seen: set[tuple[int, ...]] = set()

    def start(self, level: int, regret: int) -> Node:
        if level == len(self.levels):
            bundles: list[dict[int, int]] = [{} for _ in self.slack]
            for agent, chore, count in self.chosen:
                bundles[agent][chore] = count
            yield bundles
            return
        self.budget.spend(1 + len(self.slack) // 8)
        state = (level, *self.slack)
        if state not in self.seen:
            self.seen.add(state)
            yield self._share_out(level, 0, self.levels[level][1], regret)

    def _share_out(self, level: int, first: int, units: int, regret: int) -> Node:
        """Give ``units`` of the level's chore to the takers from ``first`` on."""
        chore, _, takers = self.levels[level]
        for place in range(first, len(takers)):
            self.budget.spend(1)
            extra, agent, cost = takers[place]
            if extra * units >= regret:
                return
            slack = self.slack[agent]
            fewest = units if place + 1 == len(takers) else 1
            for count in range(min(units, slack // cost) if cost else units, fewest - 1, -1):
                self.budget.spend(3)
                rest, spare = units - count, regret - extra * count
                if rest and takers[place + 1][0] * rest >= spare:
                    break
                self.slack[agent] = slack - cost * count
                self.chosen.append((agent, chore, count))
                if rest:
                    yield self._share_out(level, place + 1, rest, spare)
                else:
                    yield self.start(level + 1, spare)
                self.chosen.pop()
            self.slack[agent] = slack
