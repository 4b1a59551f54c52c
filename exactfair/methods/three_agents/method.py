"""Theorem 2: for three agents, an allocation that is tEFX or proportional.

The partition (X_1, X_2, X_3) keeps the paper's three invariants:

1. X_1 and X_2 are tEFX-feasible for agent 1.
2. Without any one of its chores, each of X_1 and X_2 costs agent 1 at most what X_3 does.
3. X_3 is tEFX-feasible for agent 3.

Every iteration lowers the potential |X_1| + |X_2| by one.

It runs on the true disutilities with a fixed tie-break, not on the appendix's perturbation:
that makes numbers m bits long, and does not carry proportionality back.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Literal

from gmpy2 import mpq

from exactfair.methods.identical import greedy
from exactfair.methods.record import Method
from exactfair.methods.three_agents.pair import BundlePair
from exactfair.model import steps
from exactfair.model.outcome import Assignment
from exactfair.model.problem import Problem
from exactfair.model.rational import ZERO
from exactfair.model.verdict import Verdict


def three_agents(problem: Problem, observer: steps.Observer | None = None) -> Assignment:
    """Move chores to X_3 until agent 3 has two bundles that she accepts; then agent 2 chooses."""
    x = _Partition(problem, observer)  # Lemma 3 gives Invariants 1 and 2, the labels Invariant 3.
    while True:
        x.relabel()
        for spare in (0, 1):
            if x.feasible_for_3(spare):
                return x.hand_out("tefx", spare)
        x.move_to_third()  # Observation 7: agent 3 still likes X'_3 best.
        # If X'_2 is tEFX-feasible for agent 1, all three invariants hold by Lemma 4.
        if not x.second_feasible_for_1():
            x.rebalance()  # Lemma 5: Y meets Invariants 1 and 2.
            if not x.feasible_for_3(2):
                # Y_2 and Y_3 are within agent 3's share by Observations 8 and 9, and Y_1 and Y_2
                # are within agent 1's by Observation 10.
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
        """Restore X_1 ≤_3 X_2. The paper assumes it once, and Observation 7 needs it each time."""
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
        """Move c_1, agent 3's cheapest chore in X_1, to X_3. This gives the X' of Lemma 4."""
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
        """Move agent 1's cheapest chores from X_2 to X_1 while X_2 stays the costlier for her.

        This gives the Y of Lemma 5.
        """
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


def _which_holds(verdicts: Mapping[str, Verdict]) -> str:
    tefx, prop = verdicts["tefx"].holds, verdicts["prop"].holds
    kind = "tEFX and proportional" if tefx and prop else "tEFX" if tefx else "proportional"
    return f"The allocation is {kind}."


THREE_AGENTS = Method(
    name="three-agents",
    summary="tEFX or proportional",
    outline="Split the chores evenly for the first agent, shift chores until the third "
    "accepts two of the bundles, and let the second choose. In the pictures, d_1 and d_3 are "
    "what a bundle costs the first agent and the third.",
    basis="Theorem 2",
    agents=3,
    supports=frozenset({"quantities"}),
    options=frozenset({"no_copies"}),
    claims=("prop-or-tefx", "tefx", "prop"),
    promise="prop-or-tefx",
    run=lambda problem, options, observer: three_agents(problem, observer),
    remark=_which_holds,
    shows_progress=False,  # Listing the chores of every rebalancing takes quadratic time.
)
