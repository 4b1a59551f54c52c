"""The guide for splitting chores into bundles within a cap, when all agents have the same costs.

It looks for weights at which the chores weigh more than the agents can carry. The best weights
solve the dual of the bin-packing program of Gilmore and Gomory, whose rows are bundles. A knapsack
table supplies each row as it is needed, and confirms the weights in whole numbers.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from operator import mul
from typing import Any, NamedTuple

import highspy
import numpy as np

from exactfair.model.problem import Array, Floats
from exactfair.properties.search.box import Box, Split
from exactfair.properties.search.budget import SOLVER_DISCOUNT, Budget
from exactfair.properties.search.question import Question
from exactfair.properties.search.relaxation import quiet_solver
from exactfair.properties.search.screening import Totals
from exactfair.properties.search.tree import Guide

_NOISE = 1e-6
_FINE = 1 << 30
_PRECISIONS = (12, 2520, _FINE)
"""The greatest weight is tried as each of these in turn, since short numbers read better."""
_ROWS_AT_ONCE = 8


class _Group(NamedTuple):
    """Agents with the same bounds. Each may take ``counts`` more, at a cost of at most ``room``."""

    agents: list[int]
    low: Array
    counts: Array
    room: int


class WeighingGuide(Guide):
    """Where no weights close a case, it splits a count that the program leaves fractional."""

    def __init__(self, question: Question, budget: Budget) -> None:
        super().__init__(question)
        assert question.caps is not None
        self._budget, self._sizes, self._cap = budget, question.costs[0], question.caps[0]
        self._dtype = np.int64 if question.totals[0] < 1 << 62 else object
        self._pool = np.zeros((0, len(self._sizes)), np.int64)
        """Every bundle within the cap that has been a row."""

    def _spend(self, steps: int) -> None:
        self._budget.spend(1 + steps // SOLVER_DISCOUNT)

    def close(self, box: Box, totals: Totals, note: Any) -> tuple[str | None, Any]:
        """A weighing, or else a note of how to split."""
        members = defaultdict(list)
        for i in range(self.question.n):
            members[tuple((x.low[i], x.high[i] - x.low[i]) for x in box)].append(i)
        groups = []
        for key, agents in members.items():
            low, counts = np.array(key).T
            groups.append(_Group(agents, low, counts, self._cap - totals.burdens[agents[0]]))
        spare = [bounds.spare for bounds in box]
        if (solution := self._optimum(groups, spare)) is None:
            return None, None
        weights, taken = solution
        if taken is not None:
            return None, _fractional(groups, taken)
        for precision in _PRECISIONS:
            whole = np.rint(weights / weights.max() * precision).astype(np.int64).tolist()
            divisor = math.gcd(*whole)
            whole = [weight // divisor for weight in whole]
            if self._excess(groups, spare, whole)[0] > 0:
                return f"weigh {' '.join(map(str, whole))}", None
        return None, None

    def split(self, box: Box, totals: Totals, kind: int, note: Any) -> Split:
        """As the note says, if there is one."""
        split: Split = note or super().split(box, totals, kind, note)
        return split

    def _optimum(
        self, groups: Sequence[_Group], spare: list[int]
    ) -> tuple[Floats, Floats | None] | None:
        """Weights and, unless they close the case, what each group takes in the program.

        The variables are the weights, and the most that an agent of each group can carry. In all,
        the agents carry 1.
        """
        kinds, size, highs = len(spare), len(spare) + len(groups), quiet_solver()
        sizes = np.array([len(group.agents) for group in groups], float)
        highs.addVars(size, np.zeros(size), np.append(np.sign(spare) * 2.0, np.ones(len(groups))))
        highs.changeColsCost(kinds, np.arange(kinds, dtype=np.int32), -np.array(spare, float))
        highs.addRow(1, 1, len(groups), np.arange(kinds, size, dtype=np.int32), sizes)
        self._spend(2000 + self._pool.size * len(groups) // 16)
        rows, new = [], []
        for g, group in enumerate(groups):
            beyond = self._pool - group.low
            fitting = np.minimum(beyond[(beyond >= 0).all(axis=1)], group.counts)
            new += [(g, bundle) for bundle in fitting[-4 * kinds :]]
        while True:
            for g, bundle in new:
                cells = np.append(np.flatnonzero(bundle), kinds + g).astype(np.int32)
                highs.addRow(-highspy.kHighsInf, 0, len(cells), cells, [*bundle[cells[:-1]], -1])
            rows += new
            highs.run()
            pivots = max(0, highs.getInfo().simplex_iteration_count)
            self._spend(600 + 50 * len(new) + (pivots + 4) * (20 + len(rows) // 4))
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return None
            solution = highs.getSolution()
            weights, carried = np.split(np.array(solution.col_value).clip(0), [kinds])
            if -highs.getObjectiveValue() < 1 + _NOISE:
                taken = np.zeros((len(groups), kinds))
                for dual, (g, bundle) in zip(solution.row_dual[1:], rows, strict=True):
                    taken[g] -= dual * bundle
                return weights, taken
            whole = np.rint(weights * _FINE).astype(np.int64).tolist()
            excess, heavy = self._excess(groups, spare, whole)
            if excess > 0:
                return weights, None
            if not (new := [(g, x) for g, x in heavy if x @ weights > carried[g] + _NOISE / 4]):
                return None
            self._pool = np.vstack([self._pool, *(x + groups[g].low for g, x in new)])

    def _excess(
        self, groups: Sequence[_Group], spare: list[int], weights: list[int]
    ) -> tuple[int, list[tuple[int, Array]]]:
        """By how much the spare units outweigh what can be carried, and some heavy bundles."""
        excess, heavy = sum(map(mul, weights, spare)), []
        for g, group in enumerate(groups):
            best, bundles = self._heaviest(group, weights)
            excess -= best * len(group.agents)
            heavy += [(g, bundle) for bundle in bundles]
        return excess, heavy

    def _heaviest(self, group: _Group, weights: list[int]) -> tuple[int, list[Array]]:
        """The greatest weight that one of the group can add, and the heaviest bundles.

        The table keeps, by cost, each bundle that is heavier than all cheaper ones.
        """
        costs, gains, history = np.zeros(1, self._dtype), np.zeros(1, np.int64), []
        for k, count in enumerate(group.counts.tolist()):
            lot = 1
            while count and weights[k] and (lot := min(lot, count)) * self._sizes[k] <= group.room:
                self._spend(60 + len(costs) // (4 if self._dtype is np.int64 else 1))
                price, old = lot * self._sizes[k], len(costs)
                fit = costs.searchsorted(group.room - price, side="right")
                costs = np.concatenate([costs, costs[:fit] + price])
                gains = np.concatenate([gains, gains[:fit] + lot * weights[k]])
                order = np.lexsort((-gains, costs))
                record = np.maximum.accumulate(gains[order])
                order = order[np.concatenate([[True], record[1:] > record[:-1]])]
                costs, gains = costs[order], gains[order]
                history.append((k, lot, old, order))
                count, lot = count - lot, 2 * lot
        bundles = []
        for place in range(len(costs))[-_ROWS_AT_ONCE:]:
            bundles.append(bundle := np.zeros(len(weights), np.int64))
            for k, lot, old, order in reversed(history):
                if (place := order.item(place)) >= old:
                    place -= old
                    bundle[k] += lot
        return gains.item(-1), bundles


def _fractional(groups: Sequence[_Group], taken: Floats) -> Split | None:
    """The first agent and largest size whose count is fractional, or else is not yet placed."""
    for whole_too in False, True:
        for group, total in zip(groups, taken, strict=True):
            each = np.minimum(total / len(group.agents), group.counts)
            chosen = each > 1e-3 if whole_too else abs(each - each.round()) > 1e-3
            if chosen.any():
                k = chosen.argmax().item()
                units = group.low.item(k) + math.ceil(each.item(k) - 1e-3) - 1
                return Split(k, units, group.agents[0], True)
    return None
