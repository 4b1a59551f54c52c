"""Claims about a user's own code: an algorithm, or an inequality."""

import linecache
import traceback
from abc import abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from exactfair.lemmas.cases import Case
from exactfair.lemmas.comparison import Comparison, as_text, is_infinite, tightness
from exactfair.lemmas.conjectures import (
    ASSERTION,
    TRUTH_VALUE,
    comparisons_in,
    exact_side,
    failed_assertion,
)
from exactfair.lemmas.decision import fairness
from exactfair.lemmas.decision.costs import Family, Root, Rows
from exactfair.lemmas.decision.failures import ALWAYS, Failure, Level, violations
from exactfair.lemmas.decision.farkas import Vector
from exactfair.lemmas.decision.paths import Escape, Stop, Trace
from exactfair.lemmas.decision.questions import Question, RunClaim, costs_at
from exactfair.lemmas.decision.reach import Reach
from exactfair.lemmas.decision.regions import point_of, sides_of
from exactfair.lemmas.decision.solvers import small_point
from exactfair.lemmas.decision.symbolic import Cost, form_of
from exactfair.lemmas.scripts import Origin, described, function_of, name_of
from exactfair.model.errors import InputError, UnsupportedError
from exactfair.model.instance import problem_of
from exactfair.model.rational import is_integer
from exactfair.model.text import listing, plural, printable


class OwnClaim(RunClaim):
    """Each symbolic run is repeated on Fractions at one point of its region, and must agree."""

    def __init__(self, question: Question, origin: Origin) -> None:
        super().__init__(question)
        self.family = Family(question.family, question.n, question.m, question.ranking)
        self.space, self.roots = self.family.space, self.family.roots
        self.function, self.name = function_of(origin), name_of(origin)
        self._files: set[str] | None = None
        try:
            self._reach = Reach(self.function)
        except Escape as escape:
            raise self._refusal(escape) from None
        self.digest, self._files = self._reach.digest, self._reach.files

    @abstractmethod
    def outcome(self, costs: list[list[Any]]) -> Any:
        """Call the function, and read its answer."""

    @abstractmethod
    def agree(self, symbolic: Any, concrete: Any, point: Vector) -> bool:
        """Whether the two outcomes are the same at the point."""

    def root(self, index: int) -> Root:
        return self.family.root(index)

    def run(self, layout: Rows, trace: Trace) -> Any:
        outcome = error = None
        try:
            try:
                outcome = self.outcome([[Cost(cost, trace) for cost in row] for row in layout])
            except (Stop, Exception, SystemExit) as raised:
                error = raised
            trace.finish()
            self._reach.confirm_unchanged()
            point = point_of(trace.region)
            if error is not None:
                system = [side.inequality for side in sides_of(trace.region)]
                self.concrete(costs_at(layout, small_point(system, point)))
                raise Escape(f"only symbolic costs make it raise {described(error)}", _stack(error))
            if not self.agree(outcome, self.concrete(costs_at(layout, point)), point):
                raise Escape(
                    f"on {_written(costs_at(layout, point))} its answer depends on more than sums "
                    "and comparisons of the costs"
                )
            self._reach.confirm_unchanged()
        except Escape as escape:
            raise self._refusal(escape) from None
        return outcome

    def concrete(self, costs: Sequence[Sequence[Fraction | None]]) -> Any:
        """The outcome on Fractions. An exception is a fault in the function, not a refutation."""
        try:
            return self.outcome([list(row) for row in costs])
        except (Exception, SystemExit) as error:
            place, source = self._place(_stack(error))
            raise InputError(
                f"{place}{self.name} stopped on {_written(costs)} with {described(error)}{source}"
            ) from error

    def on_case(self, case: Case) -> Any:
        """The outcome on an instance, whose equal costs are made separate objects."""
        return self.concrete([[+Fraction(d or 0) for d in r] for r in case.instance.disutilities])

    def _place(self, stack: Iterable[tuple[str, int]]) -> tuple[str, str]:
        """The innermost line of the user's, as the start and the end of a message."""
        for file, line in stack:
            if file and (self._files is None or file in self._files):
                source = printable(linecache.getline(file, line).strip())
                return f"{printable(file)}, line {line}: ", f"\n    {source}" * bool(source)
        return "", ""

    def _refusal(self, escape: Escape) -> UnsupportedError:
        place, source = self._place(escape.stack)
        return UnsupportedError(
            f"{place}{self.name} cannot be followed for all costs: {printable(str(escape))}{source}"
        )


def _stack(error: BaseException) -> list[tuple[str, int]]:
    frames = traceback.walk_tb(error.__traceback__)
    return [(frame.f_code.co_filename, line) for frame, line in frames][::-1]


def _written(costs: Sequence[Sequence[Any]]) -> str:
    return str([list(map(as_text, row)) for row in costs]).replace("'", "")


class Answer(NamedTuple):
    """What an algorithm returned, and why that is no allocation if it is not."""

    bundles: list[list[int]]
    fault: str | None


class AlgorithmClaim(OwnClaim):
    """The algorithm hands out each chore once, and its result meets the demands."""

    @property
    def text(self) -> str:
        return f"{self.name} gives {listing(map(str, self.question.demands))}"

    def outcome(self, costs: list[list[Any]]) -> Answer:
        n, m = self.question.n, self.question.m
        try:
            bundles = _bundles(self.function(costs), n, m)
        except AssertionError as error:
            return Answer([], printable(f"An assertion failed. {error}".strip()))
        given = [chore for bundle in bundles for chore in bundle]
        if len(given) == m == len(set(given)):
            return Answer(bundles, None)
        counts = Counter(given)
        chore = next(c for c in range(m) if counts[c] != 1)
        fault = f"The chore at position {chore} is handed out {plural(counts[chore], 'time')}."
        return Answer(bundles, fault)

    def agree(self, symbolic: Answer, concrete: Answer, point: Vector) -> bool:
        return symbolic.bundles == concrete.bundles

    def failures(self, layout: Rows, outcome: Answer, level: Level | None) -> Iterator[Failure]:
        if outcome.fault:
            yield ALWAYS
            return
        for name, alpha in self.question.demands:
            yield from fairness.failures(name, layout, outcome.bundles, level or Level(alpha))

    def violation(self, case: Case) -> str | None:
        bundles, fault = self.on_case(case)
        problem, demands = problem_of(case.instance), self.question.demands
        if failure := fault or fairness.audited_failure(demands, problem, bundles):
            return f"It returns {bundles}. " * bool(bundles) + failure
        return None

    def size(self, case: Case) -> Any:
        name, (bundles, fault) = self.question.demands[0].name, self.on_case(case)
        return None if fault else fairness.audited_alpha(name, problem_of(case.instance), bundles)


def _bundles(answer: Any, n: int, m: int) -> list[list[int]]:
    expected = f"it must return {plural(n, 'list')} of chore positions from 0 to {m - 1}"
    if isinstance(answer, Mapping) and set(answer) == set(range(n)):
        answer = [answer[agent] for agent in range(n)]
    if isinstance(answer, str | Mapping | set | frozenset) or not isinstance(answer, Iterable):
        raise TypeError(f"{expected}, not {type(answer).__name__}")
    try:
        bundles = [[c if type(c) is int else _position(c) for c in each] for each in answer]
    except TypeError as error:
        raise TypeError(f"{expected} ({error})") from error
    if len(bundles) != n or any(not 0 <= c < m for bundle in bundles for c in bundle):
        raise ValueError(f"{expected}, not {bundles}")
    return bundles


def _position(chore: object) -> int:
    if type(chore) is Cost or not is_integer(chore):
        raise TypeError("one is no int")
    return int(chore)


class InequalityClaim(OwnClaim):
    """The function returns nothing that is false."""

    parts = ("the claim",)

    @property
    def text(self) -> str:
        return f"{self.name} holds"

    def outcome(self, costs: list[list[Any]]) -> list[Comparison]:
        try:
            answer = self.function(costs)
            if type(answer) is Cost:
                raise TypeError("it must return a bool, None or a Comparison, not a number")
            return comparisons_in(answer, lambda x: x if type(x) is Cost else exact_side(x))
        except AssertionError as error:
            return [failed_assertion(error)]

    def agree(self, symbolic: list[Comparison], concrete: list[Comparison], point: Vector) -> bool:
        def value(side: Any) -> Any:
            return side if is_infinite(side) else form_of(side, self.space).at(point)

        there = [(value(each.left), each.relation, value(each.right)) for each in symbolic]
        return there == [(each.left, each.relation, each.right) for each in concrete]

    def failures(
        self, layout: Rows, outcome: list[Comparison], level: Level | None
    ) -> Iterator[Failure]:
        return violations(outcome, self.space, level)

    def exercised(self, outcome: list[Comparison]) -> Iterable[str]:
        return self.parts if outcome else ()

    def violation(self, case: Case) -> str | None:
        tightest = min(self.on_case(case), key=tightness, default=None)
        if tightest is None or tightest.holds:
            return None
        if tightest.what == TRUTH_VALUE:
            return "It returns False."
        return printable(tightest.what if tightest.what.startswith(ASSERTION) else str(tightest))

    def size(self, case: Case) -> Any:
        tightest = min(self.on_case(case), key=tightness, default=None)
        return None if tightest is None else -tightest.slack
