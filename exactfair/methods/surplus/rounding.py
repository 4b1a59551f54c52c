"""Algorithm 1: round an acyclic (1−ε)-CEEI to an EF1 and fPO allocation with under n copies.

Each agent ends up earning at least 1 − ε, and at most that without her dearest chore. With
weights, her threshold is (1 − ε)·w_i.
"""

from collections import Counter, deque
from typing import Literal

from gmpy2 import mpq

from exactfair.methods.surplus.lots import split_into_lots
from exactfair.model import steps
from exactfair.model.outcome import Assignment, Outcome
from exactfair.model.problem import Problem
from exactfair.model.rational import ZERO


def round_with_surplus(
    problem: Problem, outcome: Outcome, epsilon: mpq, observer: steps.Observer | None = None
) -> Assignment:
    """Both phases. With an ε too large for Lemma 2, a chore may be left unallocated."""
    rounding = _Rounding(problem, outcome, epsilon, observer)
    phase_one(rounding)
    phase_two(rounding)
    bundles = [dict(bundle) for bundle in rounding.bundles]
    if observer:
        observer(steps.RoundingFinished(bundles))
    return Assignment(bundles, outcome.prices)


class _Rounding:
    """The payment graph G and the growing allocation Y."""

    def __init__(
        self, problem: Problem, outcome: Outcome, epsilon: mpq, observer: steps.Observer | None
    ) -> None:
        self.observer = observer
        self.lots, self.payments = split_into_lots(outcome)
        self.prices = [outcome.prices[lot.chore] for lot in self.lots]
        self.thresholds = [(1 - epsilon) * weight for weight in problem.weights]
        self.neighbours: list[list[int]] = [[] for _ in self.lots]  # N_c
        for agent, paid in enumerate(self.payments):
            for lot in paid:
                self.neighbours[lot].append(agent)
        self.unallocated = dict.fromkeys(range(len(self.lots)))
        self.bundles: list[Counter[int]] = [Counter() for _ in problem.agents]  # Y_i
        self.earnings = [ZERO] * problem.n  # p(Y_i)
        self.dearest = [ZERO] * problem.n
        if observer:
            payments = [dict(paid) for paid in self.payments]
            observer(steps.RoundingStarted(epsilon, outcome.prices, self.lots, payments))

    def assign(
        self, agent: int, lot: int, role: Literal["leaf", "parent", "child", "copy"]
    ) -> None:
        self.unallocated.pop(lot, None)
        self.bundles[agent][self.lots[lot].chore] += self.lots[lot].units
        self.earnings[agent] += self.prices[lot] * self.lots[lot].units
        self.dearest[agent] = max(self.dearest[agent], self.prices[lot])
        if self.observer:
            self.observer(steps.LotAssigned(agent, lot, role, self.earnings[agent]))

    def below_threshold(self, agent: int) -> bool:
        """Whether p(Y_i) < 1 − ε."""
        return bool(self.earnings[agent] < self.thresholds[agent])


def phase_one(g: _Rounding) -> None:
    """Allocate the leaves, and cut the edges of agents who already earn too much for them."""
    while leaves := [lot for lot in g.unallocated if len(g.neighbours[lot]) == 1]:
        for lot in leaves:  # Step 1
            g.assign(g.neighbours[lot][0], lot, "leaf")
        for lot in g.unallocated:  # Step 2
            for agent in list(g.neighbours[lot]):
                price = g.prices[lot]
                without_dearest = g.earnings[agent] + price - max(price, g.dearest[agent])
                if without_dearest > g.thresholds[agent]:
                    g.neighbours[lot].remove(agent)
                    payment, others = g.payments[agent].pop(lot), tuple(g.neighbours[lot])
                    for other in others:
                        g.payments[other][lot] += payment / len(others)
                    if g.observer:
                        g.observer(steps.EdgeRemoved(agent, lot, payment, others, without_dearest))


def phase_two(g: _Rounding) -> None:
    """Go down each tree breadth first, topping everyone up to 1 − ε, if need be with a copy."""
    if g.observer:
        g.observer(steps.PhaseTwoStarted())
    shared = [[lot for lot in sorted(paid) if lot in g.unallocated] for paid in g.payments]
    visited: set[int] = set()
    for root, lots in enumerate(shared):
        if root in visited or not lots:
            continue
        if g.observer:
            g.observer(steps.TreeRooted(root))
        queue: deque[tuple[int, int | None]] = deque([(root, None)])
        while queue:
            agent, parent = queue.popleft()
            visited.add(agent)
            if parent is not None and parent in g.unallocated:
                g.assign(agent, parent, "parent")
            for child in shared[agent]:
                if child != parent:
                    if g.below_threshold(agent):
                        g.assign(agent, child, "child")
                    queue.extend((other, child) for other in g.neighbours[child] if other != agent)
            if parent is not None and g.below_threshold(agent):
                g.assign(agent, parent, "copy")
