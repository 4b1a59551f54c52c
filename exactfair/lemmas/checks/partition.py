"""Lemmas 3 to 5, Observations 7 to 10, the invariants and Theorem 2, on the recorded partitions.

The disutilities are the true ones, ties and zeros included. Bundles 0, 1, 2 are X_1, X_2, X_3.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from exactfair.lemmas.comparison import Comparison, Log
from exactfair.model import steps
from exactfair.model.problem import Bundles, Problem
from exactfair.model.rational import ZERO
from exactfair.model.replay import PartitionState

THREE_AGENTS = (
    "theorem-2",
    "lemma-4",
    "lemma-5",
    *(f"observation-{number}" for number in range(7, 11)),
    *(f"invariant-{number}" for number in range(1, 4)),
    "potential",
)


class View:
    """A partition as one agent sees it. Her cheapest chore in a bundle settles each "for all"."""

    def __init__(self, problem: Problem, agent: int, bundles: Bundles, letter: str = "X") -> None:
        row = problem.rows[agent]
        self.d, self.letter = f"d_{agent + 1}", letter
        self.costs = [sum((row[c] * units for c, units in b.items()), ZERO) for b in bundles]
        self.cheapest = [min((row[c] for c in b), default=None) for b in bundles]

    def name(self, bundle: int, change: str = "") -> str:
        """``d_1(X_2 − c)``."""
        return f"{self.d}({self.letter}_{bundle + 1}{change})"

    def feasible(self, k: int) -> list[Comparison]:
        """All that tEFX-feasibility asks of bundle k; nothing, if it is empty."""
        if (c := self.cheapest[k]) is None:
            return []
        rest, name = self.costs[k] - c, self.name(k, " − c")
        return [
            Comparison(rest, "<=", cost + c, f"{name} against {self.name(j, ' + c')}")
            for j, cost in enumerate(self.costs)
            if j != k
        ]

    def below_third(self, k: int) -> list[Comparison]:
        """All that Invariant 2 asks of bundle k."""
        if (c := self.cheapest[k]) is None:
            return []
        what = f"{self.name(k, ' − c')} against {self.name(2)}"
        return [Comparison(self.costs[k] - c, "<=", self.costs[2], what)]

    def share(self, k: int, relation: str) -> list[Comparison]:
        """Bundle k against a third of everything."""
        what = f"{self.name(k)} against {self.d}(M)/3"
        return [Comparison(self.costs[k], relation, sum(self.costs) / 3, what)]


def check_greedy(problem: Problem, records: Sequence[steps.Step], log: Log) -> None:
    """Lemma 3 for agent 1's costs. Only the bundle that has just grown can newly break EFX."""
    costs, loads = problem.rows[0], [ZERO] * problem.n
    cheapest: dict[int, mpq] = {}
    for position, step in enumerate(records, 1):
        if isinstance(step, steps.ChorePlaced) and problem.n > 1:
            log.reach(position, step)
            k, cost = step.bundle, costs[step.chore]
            loads[k] += cost
            cheapest[k] = min(cheapest.get(k, cost), cost)
            what = f"bundle {k + 1} less its cheapest chore, against the lightest other"
            log.claim(
                "lemma-3", loads[k] - cheapest[k], "<=", min(loads[:k] + loads[k + 1 :]), what
            )


def check_three_agents(problem: Problem, records: Sequence[steps.Step], log: Log) -> None:
    """Check each record of the three-agent algorithm. Hypotheses are tested, not taken on trust."""
    state, potential, only_third = PartitionState(3), 0, False
    for position, step in enumerate(records, 1):
        log.reach(position, step)
        if isinstance(step, steps.MovedToThird):
            only_third = _only_third_is_feasible(View(problem, 2, state.bundles))
        state.apply(step)
        match step:
            case steps.PartitionStarted() | steps.IterationEnded():
                first, third = _views(problem, state.bundles, "X")
                for number, claims in enumerate(_invariants(first, third), 1):
                    log.claim_all(f"invariant-{number}", claims)
                before, potential = potential, state.bundles[0].total() + state.bundles[1].total()
                if isinstance(step, steps.IterationEnded):
                    log.claim("potential", potential, "<", before, "|X_1| + |X_2|, now and before")
            case steps.MovedToThird():
                _after_move(*_views(problem, state.bundles, "X'"), only_third, log)
            case steps.Rebalanced():
                _after_rebalancing(*_views(problem, state.bundles, "Y"), log)
            case steps.PartitionHandedOut():
                _theorem_2(problem, state.bundles, log)


def _views(problem: Problem, bundles: Bundles, letter: str) -> tuple[View, View]:
    return View(problem, 0, bundles, letter), View(problem, 2, bundles, letter)


def _invariants(first: View, third: View) -> list[list[Comparison]]:
    return [
        first.feasible(0) + first.feasible(1),
        first.below_third(0) + first.below_third(1),
        third.feasible(2),
    ]


def _only_third_is_feasible(third: View) -> bool:
    """The hypothesis of Observation 7."""
    feasible = [all(third.feasible(k)) for k in range(3)]
    return feasible == [False, False, True] and bool(third.costs[0] <= third.costs[1])


def _after_move(first: View, third: View, only_third: bool, log: Log) -> None:
    if only_third:
        what = f"{third.name(0)} against {third.name(2)}"
        log.claim("observation-7", third.costs[0], ">", third.costs[2], what)
    if all(first.feasible(1)):
        for claims in _invariants(first, third):
            log.claim_all("lemma-4", claims)


def _after_rebalancing(first: View, third: View, log: Log) -> None:
    for claims in _invariants(first, third)[:2]:
        log.claim_all("lemma-5", claims)
    log.claim_all("observation-8", third.share(2, "<"))
    if not all(third.feasible(2)):
        log.claim_all("observation-9", third.share(1, "<"))
    log.claim_all("observation-10", first.share(0, "<=") + first.share(1, "<="))


def tefx(problem: Problem, bundles: Bundles) -> list[Comparison]:
    """All that tEFX asks of an allocation."""
    return [claim for i in range(problem.n) for claim in View(problem, i, bundles).feasible(i)]


def _theorem_2(problem: Problem, bundles: Bundles, log: Log) -> None:
    """Of the two alternatives, the one with the larger slack is reported."""
    supply = zip(problem.allocated(bundles), problem.quantities, strict=True)
    misplaced = sum(abs(int(units) - quantity) for units, quantity in supply)
    log.claim("theorem-2", misplaced, "==", 0, "units lost or copied")
    proportional = [claim for i in range(3) for claim in View(problem, i, bundles).share(i, "<=")]
    alternatives = filter(None, [tefx(problem, bundles), proportional])
    log.claim_all("theorem-2", max(alternatives, key=lambda claims: min(c.slack for c in claims)))
