"""Theorem 2: for three agents, an allocation that is tEFX or proportional.

The partition (X_1, X_2, X_3) keeps three invariants: (1) X_1 and X_2 are tEFX-feasible for
agent 1; (2) without any one chore, each costs her at most X_3; (3) X_3 is tEFX-feasible for
agent 3. Every iteration lowers the potential |X_1| + |X_2| by one.

It runs on the true disutilities with a fixed tie-break, not on the appendix's perturbation:
that makes numbers m bits long, and does not carry proportionality back.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Literal

from gmpy2 import mpq

from exactfair.methods.identical import greedy
from exactfair.methods.three_agents.pair import BundlePair
from exactfair.model import steps
from exactfair.model.outcome import Assignment
from exactfair.model.problem import Problem
from exactfair.model.rational import ZERO


def three_agents(problem: Problem, observer: steps.Observer | None = None) -> Assignment:
    """Move chores to X_3 until agent 3 has two bundles that she accepts; then agent 2 chooses."""
    x = _Partition(problem, observer)
    while True:
        x.relabel()
        for spare in (0, 1):
            if x.feasible_for_3(spare):
                return x.hand_out("tefx", spare)
        x.move_to_third()
        if not x.second_feasible_for_1():
            x.rebalance()
            if not x.feasible_for_3(2):
                return x.hand_out("proportional", 1)
        if observer:
            observer(steps.IterationEnded(x.potential()))


def _feasible(own: mpq, cheapest: mpq, others: Sequence[mpq]) -> bool:
    """tEFX-feasibility of a bundle, which its cheapest chore settles."""
    return all(own - cheapest <= other + cheapest for other in others)


class _Partition:
    """X_1, X_2 and X_3 as bundles 0, 1 and 2; ``sides`` says where the pair keeps the first two."""

    def __init__(self, problem: Problem, observer: steps.Observer | None) -> None:
        self.observer = observer
        self.row_1, self.row_2, self.row_3 = problem.rows
        bundles = greedy(self.row_1, problem.quantities, 3, observer)
        self.third, *first_two = sorted(bundles, key=lambda b: sum(self.row_3[c] for c in b))
        self.pair, self.sides = BundlePair(first_two, self.row_1, self.row_3), [0, 1]
        self.third_cost_1 = sum((self.row_1[c] for c in self.third), ZERO)
        self.third_cost_3 = sum((self.row_3[c] for c in self.third), ZERO)
        self.third_cheapest_3 = min((self.row_3[c] for c in self.third), default=ZERO)
        if observer:
            start = tuple(map(tuple, [*first_two, self.third]))
            observer(steps.PartitionStarted(start, self.potential()))

    def potential(self) -> int:
        return self.pair[0].size + self.pair[1].size

    def relabel(self) -> None:
        """Restore X_1 ≤_3 X_2. The paper assumes it once, and every iteration needs it."""
        if self.pair[self.sides[0]].cost_3 > self.pair[self.sides[1]].cost_3:
            self.sides.reverse()
            if self.observer:
                self.observer(steps.Relabelled())

    def feasible_for_3(self, bundle: int) -> bool:
        costs = [*(self.pair[side].cost_3 for side in self.sides), self.third_cost_3]
        if not costs[bundle]:
            return True
        if bundle == 2:
            return _feasible(costs[2], self.third_cheapest_3, costs)
        return _feasible(costs[bundle], self.row_3[self.pair.cheapest_3(self.sides[bundle])], costs)

    def second_feasible_for_1(self) -> bool:
        first, second = (self.pair[side].cost_1 for side in self.sides)
        if second <= first and second <= self.third_cost_1:
            return True
        cheapest = self.row_1[next(self.pair.chores(self.sides[1]))]
        return _feasible(second, cheapest, [first, self.third_cost_1])

    def move_to_third(self) -> None:
        """Move c_1, agent 3's cheapest chore in X_1, to X_3."""
        chore = self.pair.cheapest_3(self.sides[0])
        unit = self.pair.remove_cheapest_3(self.sides[0])
        self.third_cheapest_3 = (
            min(unit.cost_3, self.third_cheapest_3) if self.third else unit.cost_3
        )
        self.third.append(chore)
        self.third_cost_1 += unit.cost_1
        self.third_cost_3 += unit.cost_3
        if self.observer:
            self.observer(steps.MovedToThird(chore))

    def rebalance(self) -> None:
        """Move agent 1's cheapest chores from X_2 to X_1 while X_2 stays the costlier for her."""
        first, second = (self.pair[side].cost_1 for side in self.sides)
        moved: list[int] = []
        self.pair.pass_prefix(self.sides[1], (second - first) / 2, moved if self.observer else None)
        if self.observer:
            self.observer(steps.Rebalanced(tuple(moved)))

    def hand_out(self, ending: Literal["tefx", "proportional"], spare: int) -> Assignment:
        """Agent 1 accepts X_1 and X_2, and agent 3 accepts X_3 and ``spare``. Agent 2 chooses."""
        bundles = [*(list(self.pair.chores(side)) for side in self.sides), self.third]
        choice = min(range(3), key=lambda k: sum(self.row_2[c] for c in bundles[k]))
        takes = (1 - spare, 2, spare) if choice == 2 else (1 - choice, choice, 2)
        if self.observer:
            self.observer(steps.PartitionHandedOut(ending, spare, takes))
        return Assignment([dict(Counter(bundles[k])) for k in takes])
