"""Local search for less envy, by cycles of transfers along ties.

Such a cycle leaves Σ β_i·d_i(X_i) as it is, so the allocation stays fPO. An envy that outlasts a
run counts for more in the next, which leads the search out of a local minimum.
"""

import random
from collections.abc import Iterator
from itertools import chain

import numpy as np

from exactfair.methods.rules.state import State
from exactfair.model.problem import Floats
from exactfair.model.transport import Transfer, bit_rows, members

# The chores that one agent tries to take, and for each the agents visited and the cycles tried.
_FIRST_HOPS = 6
_REACH = 40
_CYCLES = 6


class Exchanger:
    """Lowers a weighted sum of the envy beyond one chore."""

    def __init__(self, state: State) -> None:
        self.state, n = state, state.problem.n
        self.random = random.Random(0)
        self.penalties = np.ones((n, n))

    def run(self, work: int) -> None:
        """Make cycles while they lower the envy, until the work is done."""
        state, agents = self.state, range(self.state.problem.n)
        mask, self.givers = state.ties()
        self.takes = bit_rows(mask)
        self.ratings = np.column_stack([state.ratings(j) for j in agents])
        burdens, self.reduced = map(np.array, zip(*map(state.burden, agents), strict=True))
        scales = np.maximum(burdens, self.ratings.mean(axis=1) / 4)
        self.rates = self.penalties / np.where(scales > 0, scales, 1)[:, None]
        state.work += 5000 * len(agents)
        improved = True
        while improved and state.work < work:
            envy, improved = self._envy(), False
            worst = {*enumerate(envy.argmax(axis=1).tolist())}
            worst.update(zip(envy.argmax(axis=0).tolist(), agents, strict=True))
            pairs = sorted(pair for pair in worst if envy[pair])
            for i, j in self.random.sample(pairs, len(pairs)):
                if self.reduced[i] > self.ratings[i, j] and state.work < work:
                    improved |= any(map(self._try, chain(self._cycles(j, i), self._cycles(i, i))))
        self.penalties += self._envy() > 0

    def _envy(self) -> Floats:
        self.state.work += 3 * self.rates.size
        return np.asarray(np.maximum(self.reduced[:, None] - self.ratings, 0) * self.rates)

    def _cycles(self, root: int, envier: int) -> Iterator[list[Transfer]]:
        """Cycles that make the root's bundle lighter if she is the envier, or else heavier."""
        state, shuffled = self.state, self._shuffled
        gains = state.disutilities[envier] * (-1 if root == envier else 1)
        spare = [c for c in state.bundles[root] if root in self.givers[c]]
        if not spare:
            return
        floor = gains[spare].min()
        [better] = bit_rows(gains[None] > floor)
        for first in shuffled(list(members(self.takes[root] & better)), _FIRST_HOPS):
            wanted = sum(1 << c for c in spare if gains[c] < gains[first])
            queue = shuffled([j for j in self.givers[first] if j != root], _REACH)
            came_by = {giver: (first, giver, root) for giver in queue}
            unseen, count = ~(1 << first | wanted), 0
            for taker in queue:
                state.work += 1000
                for last in shuffled(list(members(self.takes[taker] & wanted)), 2):
                    cycle = [(last, root, taker)]
                    while cycle[-1][2] != root:
                        cycle.append(came_by[cycle[-1][2]])
                    yield cycle
                    count += 1
                if count >= _CYCLES:
                    break
                fresh = self.takes[taker] & unseen if len(queue) < _REACH else 0
                unseen ^= fresh
                for chore in shuffled(list(members(fresh)), _REACH):
                    for giver in shuffled(self.givers[chore], _REACH):
                        if giver not in came_by and giver != root:
                            came_by[giver] = (chore, giver, taker)
                            queue.append(giver)

    def _shuffled(self, items: list[int], most: int) -> list[int]:
        self.state.work += 100 * len(items)
        return items if len(items) < 2 else self.random.sample(items, min(most, len(items)))

    def _try(self, cycle: list[Transfer]) -> bool:
        """Make the transfers as many times as lowers the envy, doubling, if once does."""
        state = self.state
        agents = np.array([giver for _, giver, _ in cycle])
        chores = [chore for chore, _, _ in cycle]
        # Each agent gives her own chore, and takes that of the transfer before hers.
        change = state.disutilities[:, chores[-1:] + chores[:-1]] - state.disutilities[:, chores]
        change *= state.per_weight[agents]
        columns, rows, rates = self.ratings[:, agents], self.ratings[agents], self.rates[agents]
        rates[:, agents] = 0
        column_rates = self.rates[:, agents]

        def envy(units: int, reduced: Floats) -> float:
            state.work += 20_000 + 10 * change.size
            towards = np.maximum(reduced[:, None] - columns - units * change, 0)
            of = np.maximum(reduced[agents, None] - rows, 0)
            return float((towards * column_rates).sum() + (of * rates).sum())

        least, chosen = envy(0, self.reduced) * (1 - 1e-9), 0
        units, most = 1, state.most_units(cycle)
        while chosen < most:
            reduced = self.reduced.copy()
            state.move(cycle, units)
            reduced[agents] = [state.burden(agent)[1] for agent in agents.tolist()]
            state.move(cycle, -units)
            if (after := envy(units, reduced)) >= least:
                break
            least, chosen, units = after, units, min(2 * units, most)
        if chosen:
            state.move(cycle, chosen)
            state.retie(cycle, self.takes, self.givers)
            for agent in agents.tolist():
                self.ratings[:, agent] = state.ratings(agent)
                self.reduced[agent] = state.burden(agent)[1]
        return bool(chosen)
