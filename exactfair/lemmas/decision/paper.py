"""The paper's statements, decided by running the shipped methods and checks on symbolic numbers."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from exactfair.lemmas.cases import Case, Setup, setup_from
from exactfair.lemmas.checks.checking import examine
from exactfair.lemmas.checks.partition import THREE_AGENTS, check_greedy, check_three_agents
from exactfair.lemmas.checks.rounding import ROUNDING, check_earnings
from exactfair.lemmas.comparison import Comparison, Log, tightness
from exactfair.lemmas.decision import fairness
from exactfair.lemmas.decision.costs import Family, Root, Rows
from exactfair.lemmas.decision.failures import ALWAYS, Failure, Level, reaching, violations
from exactfair.lemmas.decision.farkas import Vector
from exactfair.lemmas.decision.forms import HalfSpace, Space, whole_vector
from exactfair.lemmas.decision.markets import Payments, forests, market_on
from exactfair.lemmas.decision.paths import Escape, Stop, Trace
from exactfair.lemmas.decision.questions import Question, RunClaim
from exactfair.lemmas.decision.symbolic import Cost
from exactfair.market.equilibrium import paper_epsilon
from exactfair.methods.record import Options
from exactfair.methods.registry import METHODS
from exactfair.methods.surplus import rounding
from exactfair.model import steps
from exactfair.model.errors import InputError, UnsupportedError
from exactfair.model.instance import problem_of
from exactfair.model.problem import Bundles, Problem
from exactfair.model.rational import ONE, ZERO
from exactfair.model.text import listing

ON_MARKETS = tuple(name for name in ROUNDING if name != "proposition-2")
ON_COSTS = (*THREE_AGENTS, "lemma-3")
UNDECIDABLE = {
    "proposition-1": "fPO multiplies costs by amounts",
    "proposition-2": "minimum pain per buck divides costs by prices",
    "lemma-1": "it is about equilibria with cycles, and cancelling one divides by prices",
    "lemma-6": "the perturbation is worked out from the denominators of the costs",
}
MOST_TREES = 10**6


class Ran(NamedTuple):
    """The comparisons that the checks logged, and each agent's chores with copies repeated."""

    comparisons: dict[str, list[Comparison]]
    bundles: list[list[int]]


class PaperClaim(RunClaim):
    """A counterexample is confirmed by ``lemmas check``."""

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.parts = question.statements

    @property
    def text(self) -> str:
        return f"{listing(self.parts, len(self.parts))} hold" + "s" * (len(self.parts) == 1)

    @abstractmethod
    def examined(self, layout: Any, trace: Trace, log: Log) -> Bundles:
        """Run the method and its checks."""

    def run(self, layout: Any, trace: Trace) -> Ran:
        log = Log()
        with suppress(Stop):
            result = self.examined(layout, trace, log)
        try:
            trace.finish()
        except Escape as escape:
            raise UnsupportedError(f"the method cannot be followed: {escape}") from escape
        return Ran(log.comparisons, [list(Counter(bundle).elements()) for bundle in result])

    def failures(self, layout: Any, outcome: Ran, level: Level | None) -> Iterator[Failure]:
        for statement in self.parts:
            yield from violations(outcome.comparisons.get(statement, ()), self.space, level)

    def exercised(self, outcome: Ran) -> Iterable[str]:
        return [s for s in self.parts if s in outcome.comparisons or s.startswith("theorem")]

    def _tightest(self, case: Case) -> list[tuple[str, Comparison]]:
        found = examine(setup_from(case), None).comparisons
        return [(s, min(found[s], key=tightness)) for s in self.parts if s in found]

    def violation(self, case: Case) -> str | None:
        return next((f"{s}: {c}" for s, c in self._tightest(case) if not c.holds), None)

    def size(self, case: Case) -> Any:
        return max((-comparison.slack for _, comparison in self._tightest(case)), default=None)


class PartitionClaim(PaperClaim):
    """Lemma 3 on Algorithm 2, or statements about the three-agent method, for all costs."""

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.family = Family(question.family, question.n, question.m, question.ranking)
        self.space, self.roots = self.family.space, self.family.roots
        self._plain = problem_of([[1] * question.m] * question.n)
        self._codes = np.arange(question.n * question.m, dtype=np.int32).reshape(question.n, -1)

    def root(self, index: int) -> Root:
        return self.family.root(index)

    def examined(self, layout: Rows, trace: Trace, log: Log) -> Bundles:
        plain, wanted = self._plain, set(self.parts)
        costs: list[Any] = [Cost(cost, trace) for row in layout for cost in row]
        problem = Problem(
            plain.agents, plain.chores, costs, self._codes, plain.weights, plain.quantities
        )
        records: list[steps.Step] = []
        method = METHODS["identical" if wanted == {"lemma-3"} else "three-agents"]
        bundles = method.run(problem, Options(), records.append).bundles
        if "lemma-3" in wanted:
            check_greedy(problem, records, log)
        if wanted - {"lemma-3", "theorem-2"}:
            # Theorem 2's check would split the costs further; ``failures`` has it as one formula.
            before = [step for step in records if not isinstance(step, steps.PartitionHandedOut)]
            check_three_agents(problem, before, log)
        return bundles

    def failures(self, layout: Rows, outcome: Ran, level: Level | None) -> Iterator[Failure]:
        yield from super().failures(layout, outcome, level)
        if "theorem-2" in self.parts:
            bundles = outcome.bundles
            if sorted(c for bundle in bundles for c in bundle) != list(range(self.question.m)):
                yield ALWAYS
            envies, excesses = (
                tuple(
                    reaching((left - right,), (), level or Level(ZERO))
                    for i, row in enumerate(layout)
                    for (left,), right in fairness.sides(name, i, row, bundles)
                )
                for name in ("tefx", "prop")
            )
            if level:  # An empty bundle breaks no share, but it has a slack.
                idle = (row for row, bundle in zip(layout, bundles, strict=True) if not bundle)
                thirds = (sum(row, self.space.zero) * mpq(-1, 3) for row in idle)
                excesses += tuple(reaching((third,), (), level) for third in thirds)
            yield from (envy._replace(cases=excesses) for envy in envies)


class RoundingClaim(PaperClaim):
    """Statements about Algorithm 1, for every acyclic (1−ε)-CEEI."""

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        n, m = question.n, question.m
        if n ** (m - 1) * m ** (n - 1) > MOST_TREES:
            raise InputError(f"{question.size} have over {MOST_TREES:,} payment forests")
        self._plain = problem_of([[1] * m] * n)
        self.epsilon = paper_epsilon(self._plain) if question.epsilon is None else question.epsilon
        self._forests = forests(n, m)
        self.space, self.roots = Space(1, n + m - 1), len(self._forests)
        if "theorem-1" in self.parts:
            self.notes = [
                "For theorem-1, what is decided is that every chore is handed out with fewer than "
                "n copies, that the result is pEF1, and that each agent gets only chores she held "
                "in the equilibrium. EF1 and fPO follow by Propositions 2 and 1, which are not "
                "linear and are not decided here; nor is finding the equilibrium."
            ]

    @property
    def scope(self) -> str:
        return f"every acyclic (1−ε)-CEEI of {self.question.size}, with ε = {self.epsilon}"

    def root(self, index: int) -> tuple[Sequence[HalfSpace], Payments]:
        return market_on(self._forests[index], self.question.n, self.epsilon, self.space)

    def examined(self, layout: Payments, trace: Trace, log: Log) -> Bundles:
        records: list[steps.Step] = []
        outcome = layout.symbolic(self.question.n, trace)
        result = rounding.round_with_surplus(self._plain, outcome, self.epsilon, records.append)
        check_earnings(self._plain, records, log)
        return result.bundles

    def failures(self, layout: Payments, outcome: Ran, level: Level | None) -> Iterator[Failure]:
        yield from super().failures(layout, outcome, level)
        if "theorem-1" in self.parts:
            for statement in ("observation-3", "observation-4"):
                yield from violations(outcome.comparisons[statement], self.space, None)
            bundles = outcome.bundles
            if any(i not in layout.paid[c] for i, bundle in enumerate(bundles) for c in bundle):
                yield ALWAYS
            yield from fairness.failures("ef1", [layout.prices] * len(bundles), bundles, Level(ONE))

    def coarser(self, point: Vector) -> Iterator[Vector]:
        """None, since rounded payments would be no equilibrium."""
        return iter(())

    def cases(self, layout: Payments, point: Vector) -> Iterator[Case]:
        """Costs in proportion to the prices, and then the same with every unheld pair dearer."""
        start = layout.at(self.question.n, point)
        prices = whole_vector(start.prices)
        for extra in (0, 1):
            rows = [[p + extra * (c not in s) for c, p in enumerate(prices)] for s in start.shares]
            yield Case(Setup(problem_of(rows), self.epsilon, start))
