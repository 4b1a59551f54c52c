"""What is to be decided, and what every kind of claim supplies."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactfair.lemmas.cases import Case, Setup
from exactfair.lemmas.decision.costs import Ranking, Rows
from exactfair.lemmas.decision.failures import Failure, Level
from exactfair.lemmas.decision.fairness import Demand
from exactfair.lemmas.decision.farkas import Inequality, Vector
from exactfair.lemmas.decision.forms import HalfSpace, Space
from exactfair.lemmas.decision.paths import Trace
from exactfair.lemmas.families import FAMILIES
from exactfair.lemmas.scripts import Origin
from exactfair.model.instance import problem_of
from exactfair.model.text import listing, plural

MOST_ROUNDINGS = 50


@dataclass(frozen=True, kw_only=True)
class Question:
    """A claim at one size. It has demands, statements or an inequality, and can be pickled."""

    n: int
    m: int
    family: tuple[str, ...]
    worst: bool
    demands: tuple[Demand, ...] = ()
    algorithm: Origin | None = None
    inequality: Origin | None = None
    statements: tuple[str, ...] = ()
    epsilon: mpq | None = None
    ranking: Ranking = None

    @property
    def size(self) -> str:
        """``3 agents and 5 chores``."""
        return f"{plural(self.n, 'agent')} and {plural(self.m, 'chore')}"


class Witness(NamedTuple):
    """A polyhedron of one root, with a point, on all of which the claim fails.

    For a worst case, the failure's size there is ``value``, or just under it if not ``attained``.
    """

    root: int
    system: Sequence[Inequality]
    point: Vector
    value: Any = None
    attained: bool = True


class Claim(ABC):
    """A claim over a union of polyhedra, its ``roots``."""

    space: Space
    roots: int
    digest = ""
    """Changes with the user's code."""
    parts: Sequence[str] = ()
    """The names of what may never be exercised."""
    notes: Sequence[str] = ()
    """What a reader must know of a proof."""

    def __init__(self, question: Question) -> None:
        self.question = question

    @property
    @abstractmethod
    def text(self) -> str:
        """The claim in words."""

    @property
    def scope(self) -> str:
        """What it is claimed for."""
        kinds = listing(map(FAMILIES.__getitem__, self.question.family))
        return f"all costs of {self.question.size}" + f" that are {kinds}" * bool(kinds)

    @abstractmethod
    def root(self, index: int) -> tuple[Sequence[HalfSpace], Any]:
        """The sides of a root, and the layout of the unknowns there."""

    def coarser(self, point: Vector) -> Iterator[Vector]:
        """The point scaled down and rounded, which keeps the order of costs and may tie them."""
        *costs, denominator = point
        if denominator == 1 and "normalised" not in self.question.family:
            top, least = max(costs), int("positive" in self.question.family)
            for k in range(1, min(top, MOST_ROUNDINGS)):
                yield (*(max(least, (2 * k * cost + top) // (2 * top)) for cost in costs), 1)

    def cases(self, layout: Any, point: Vector) -> Iterator[Case]:
        """The instances that a point stands for."""
        yield Case(Setup(problem_of(costs_at(layout, point))))

    @abstractmethod
    def violation(self, case: Case) -> str | None:
        """How the claim fails on concrete numbers, if it does. Nothing here is symbolic."""


class RunClaim(Claim):
    """A claim about what some code does."""

    @abstractmethod
    def run(self, layout: Any, trace: Trace) -> Any:
        """Run the code on symbolic numbers, finish the trace, and return the outcome."""

    @abstractmethod
    def failures(self, layout: Any, outcome: Any, level: Level | None) -> Iterable[Failure]:
        """How the outcome can refute the claim, or else reach the level of a worst case."""

    @abstractmethod
    def size(self, case: Case) -> Any:
        """The ratio, or minus the slack, on concrete numbers, if there is one."""

    def exercised(self, outcome: Any) -> Iterable[str]:
        """The parts of which this run asserts something."""
        return ()


def costs_at(rows: Rows, point: Vector) -> list[list[Fraction]]:
    """The costs at a point, where each is one unknown. No two are the same object."""
    return [[Fraction(point[cost.axis], point[-1]) for cost in row] for row in rows]
