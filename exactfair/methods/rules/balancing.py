"""Price balancing among the agents whom no load bound holds in place.

An agent's *level* is β_i·d_i(X_i) for each unit of her weight. Chores flow along ties towards an
envied agent, from anybody whose level stays above hers. When none can, the dual weights of all whom
she reaches fall until a new tie appears. An agent at a bound only passes chores on.

Two agents can share a chore, so equal levels do not imply EF1. When an envier is within reach and
still cannot give, her level counts a little higher from then on, and the envied agent's lower.
"""

import numpy as np

from exactfair.methods.rules.state import State
from exactfair.model.problem import Indices
from exactfair.model.transport import Transfer, bit_mask, bit_rows, members


class Balancer:
    """The levels, and the ties along which chores can move."""

    def __init__(self, state: State) -> None:
        self.state, self.vacancy = state, state.vacancy
        self.bias = [1.0] * state.problem.n

    def run(self, envied: Indices, work: float) -> bool:
        """Relieve the envied agents in turn until the work is done, and say if anything changed."""
        state, n = self.state, self.state.problem.n
        self._find_ties()
        self.levels, self.reduced = [0.0] * n, np.zeros(n)
        for agent in range(n):
            self._measure(agent)
        waiting, changed = set(envied.tolist()), False
        while waiting and state.work < work:
            root = min(waiting, key=self.levels.__getitem__)
            if self._can_take(root) and self._step(root):
                changed = True
            else:
                waiting.remove(root)
        return changed

    def _find_ties(self) -> None:
        mask, self.givers = self.state.ties()
        self.takes = bit_rows(mask)
        [self.priced] = bit_rows(self.state.prices[None] > self.state.tolerance())

    def _measure(self, agent: int) -> None:
        burden, self.reduced[agent] = self.state.burden(agent)
        self.levels[agent] = burden * self.state.dual_weights.item(agent) * self.bias[agent]

    def _can_take(self, agent: int) -> bool:
        return agent in self.givers[self.vacancy]

    def _can_give(self, agent: int) -> bool:
        return bool(self.takes[agent] >> self.vacancy)

    def _rate(self, agent: int) -> float:
        return self.state.per_weight.item(agent) * self.bias[agent]

    def _step(self, root: int) -> bool:
        """Search breadth first for a move towards the root, if she is envied."""
        state, levels = self.state, self.levels
        enviers = np.flatnonzero(self.reduced > state.ratings(root)).tolist()
        state.work += 20_000
        if not enviers:
            return False
        came_by: dict[int, Transfer | None] = {root: None}
        frontier, unseen = [root], self.priced
        while frontier:
            found, best, most = [], None, levels[root] * (1 + state.precision)
            for taker in frontier:
                fresh = self.takes[taker] & unseen
                unseen ^= fresh
                state.work += 200 * (1 + fresh.bit_count())
                for chore in members(fresh):
                    for giver in self.givers[chore]:
                        if giver not in came_by:
                            came_by[giver] = (chore, giver, taker)
                            found.append(giver)
                        if levels[giver] > most and self._can_give(giver):
                            keeps = levels[giver] - state.prices.item(chore) * self._rate(giver)
                            if keeps > most and giver in found:
                                most, best = keeps, (chore, giver, taker)
            if best:
                self._move(best, came_by, root)
                return True
            frontier = found
        outside = [agent for agent in enviers if agent not in came_by]
        for envier in enviers:
            if (transfer := came_by.get(envier)) and self._can_give(envier):
                keeps = levels[envier] - state.prices.item(transfer[0]) * self._rate(envier)
                if keeps > 0:
                    factor = 1.001 * (levels[root] / keeps) ** 0.5
                    self.bias[envier] *= factor
                    self.bias[root] /= factor
                    self._measure(envier)
                    self._measure(root)
                    return True
        return bool(outside) and self._lower(np.array(list(came_by)), self.priced & ~unseen)

    def _move(self, last: Transfer, came_by: dict[int, Transfer | None], root: int) -> None:
        """Pass a chore from the giver to the nearest agent on the path who may take one more."""
        state, path = self.state, [last]
        while not self._can_take(path[-1][2]) and (previous := came_by[path[-1][2]]):
            path.append(previous)
        chore, giver, _ = last
        path.append((self.vacancy, path[-1][2], giver))
        gap = self.levels[giver] - self.levels[root]
        closing = gap / (state.prices.item(chore) * (self._rate(giver) + self._rate(root)))
        state.move(path, max(1, int(min(closing, state.most_units(path)))))
        state.retie(path, self.takes, self.givers)
        for _, agent, _ in path:
            self._measure(agent)

    def _lower(self, group: Indices, reached: int) -> bool:
        """Lower the group's duals, and the prices of the chores that it reached, to a new tie."""
        state = self.state
        inside = bit_mask(reached, self.vacancy + 1)
        values = state.costs[group]
        values += state.multipliers[group, None]
        asked = values.min(axis=0, where=state.open[group], initial=np.inf)
        wanted = bit_mask(self.priced & ~reached, self.vacancy + 1)
        factor = (state.prices[wanted] / asked[wanted]).max(initial=0)
        within = set(group.tolist())
        for chore in members(reached):
            for holder in state.holders[chore].keys() - within:
                value = state.costs.item(holder, chore) + state.multipliers.item(holder)
                factor = max(factor, value / state.prices.item(chore))
        if not 1e-9 < factor < 1:
            return False
        state.prices[inside] *= factor
        state.multipliers[group] *= factor
        state.dual_weights[group] *= factor
        state.costs[group] = state.disutilities[group] * state.dual_weights[group, None]
        if state.prices.min() < -state.tolerance():  # Scaling raises a negative value.
            state.reweigh(state.dual_weights)
            within = set(range(state.problem.n))
        for agent in within:
            self._measure(agent)
        self._find_ties()
        return True
