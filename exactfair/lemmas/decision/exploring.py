"""A worker's part: it takes unexplored polyhedra, and returns those that it did not get to."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactfair.lemmas.comparison import as_text, from_text
from exactfair.lemmas.decision.failures import LOWEST, Failure, Found, Level, Search, reaching
from exactfair.lemmas.decision.farkas import Inequality
from exactfair.lemmas.decision.paths import Trace
from exactfair.lemmas.decision.questions import Claim, RunClaim, Witness
from exactfair.lemmas.decision.regions import Region, Regions, point_of, sides_of
from exactfair.lemmas.decision.solvers import exact_point
from exactfair.model.errors import UndecidedError
from exactfair.model.rational import ZERO

NEAR = 1000
"""To approach a supremum is to come within 1/NEAR of it, or to pass NEAR if it is infinite."""

Path: TypeAlias = tuple[Inequality, ...]


class Task(NamedTuple):
    """The roots from ``first`` up to ``stop``. Of a single root, only the part inside ``path``."""

    first: int
    stop: int
    path: Path = ()


@dataclass
class Progress:
    """Work that is left, and what the rest has shown."""

    tasks: list[Task]
    runs: int = 0
    multipliers: int = 0
    exercised: set[str] = field(default_factory=set)
    witness: Witness | None = None
    obstacle: str | None = None
    """Why some polyhedron could not be settled. With one, nothing is proved."""

    @property
    def refuted(self) -> bool:
        """Whether the witness ends the search."""
        return self.witness is not None and self.witness.value is None

    def offer(self, witness: Witness | None) -> None:
        """Keep the worse of two witnesses."""
        if witness and not self.refuted:
            held = self.witness
            if not held or witness.value is None or witness[-2:] > held[-2:]:
                self.witness = witness

    def absorb(self, other: "Progress") -> None:
        """Add the result of a batch."""
        self.tasks += other.tasks
        self.runs += other.runs
        self.multipliers += other.multipliers
        self.exercised |= other.exercised
        self.obstacle = self.obstacle or other.obstacle
        self.offer(other.witness)

    def to_dict(self) -> dict[str, Any]:
        """The progress as JSON."""
        witness = self.witness
        if witness and witness.value is not None:
            witness = witness._replace(value=as_text(witness.value))
        return vars(self) | {"exercised": sorted(self.exercised), "witness": witness}

    @classmethod
    def from_dict(cls, document: dict[str, Any]) -> "Progress":
        """The inverse of ``to_dict``."""
        progress = cls(**document)
        progress.tasks = [Task(first, stop, _path(path)) for first, stop, path in progress.tasks]
        progress.exercised = set(progress.exercised)
        if progress.witness:
            root, system, point, value, attained = progress.witness
            value = value and from_text(value)
            progress.witness = Witness(root, _path(system), tuple(point), value, attained)
        return progress


def _path(sides: Sequence[Any]) -> Path:
    return tuple((tuple(vector), strict) for vector, strict in sides)


class Batch(NamedTuple):
    """Tasks to work on, from the last, for at most so many runs and about so many seconds."""

    tasks: list[Task]
    witness: Witness | None
    runs: int
    seconds: float


class Explorer(ABC):
    """Goes depth first, and keeps what it has learnt about polyhedra from batch to batch."""

    solo_runs: int
    """How many runs are made before other processes are worth starting."""

    def __init__(self, claim: Claim) -> None:
        self.claim, self.regions = claim, Regions(claim.space)

    @abstractmethod
    def step(self, root: int, path: Path, progress: Progress) -> list[Path]:
        """Settle a part of this polyhedron, and return the paths to all the rest of it."""

    def work(self, batch: Batch) -> Progress:
        """Do a batch."""
        progress = Progress(list(batch.tasks), witness=batch.witness)
        stack, confirmed = progress.tasks, self.regions.confirmed
        deadline = time.monotonic() + batch.seconds
        while stack and progress.runs < batch.runs and not progress.refuted:
            root, stop, path = stack.pop()
            if root + 1 < stop:
                stack.append(Task(root + 1, stop))
            progress.runs += 1
            try:
                stack += [Task(root, root + 1, rest) for rest in self.step(root, path, progress)]
            except UndecidedError as error:
                progress.obstacle = str(error)
            if progress.obstacle or time.monotonic() > deadline:
                break
        progress.multipliers = self.regions.confirmed - confirmed
        return progress


class RunExplorer(Explorer):
    """One run settles a polyhedron. The other side of each new split is left for a later run."""

    claim: RunClaim
    solo_runs = 1000

    def __init__(self, claim: RunClaim) -> None:
        super().__init__(claim)
        self._search = Search(self.regions)
        self._root: tuple[int, Region | None, Any] = -1, None, None

    def traced(self, root: int, path: Path) -> tuple[Trace, Any, Any] | None:
        """One run, with its layout and outcome, unless the root is empty."""
        if self._root[0] != root:
            sides, layout = self.claim.root(root)
            self._root = root, self.regions.inside(sides), layout
        _, region, layout = self._root
        if region is None:
            return None
        trace = Trace(self.regions, region, list(map(self.claim.space.half_space, path)))
        return trace, layout, self.claim.run(layout, trace)

    def step(self, root: int, path: Path, progress: Progress) -> list[Path]:
        if (ran := self.traced(root, path)) is None:
            return []
        trace, layout, outcome = ran
        progress.exercised.update(self.claim.exercised(outcome))
        while not progress.refuted:
            failures = self.claim.failures(layout, outcome, self._level(progress.witness))
            if (found := self._search.first(trace.region, failures)) is None:
                break
            before = progress.witness
            progress.offer(self._worst(root, found))
            if progress.witness is before:
                raise UndecidedError("the solver did not find the worst point of one polyhedron")
        if progress.witness is None and self.claim.question.worst and self.claim.question.demands:
            progress.offer(_witness(root, trace.region, ZERO))  # No ratio is below 0.
        taken = tuple(side.inequality for side in trace.taken)
        return [
            (*taken[:k], trace.taken[k].complement.inequality) for k in range(len(path), len(taken))
        ]

    def _level(self, witness: Witness | None) -> Level | None:
        """What would be worse than the witness. To attain a value is worse than to approach it."""
        if not self.claim.question.worst:
            return None
        if witness:
            return Level(witness.value, witness.attained)
        return Level(ZERO) if self.claim.question.demands else LOWEST

    def _worst(self, root: int, found: Found) -> Witness:
        failure = found.failure
        if not self.claim.question.worst or not failure.lefts:
            return _witness(root, found.region)
        value = _supremum(found.region, failure)
        near = mpq(NEAR) if value == math.inf else value - mpq(1, NEAR)
        for attained, level in ((True, Level(value, False)), (False, Level(near))):
            sides = reaching(failure.lefts, failure.rights, level).sides
            if isinstance(part := self.regions.within(found.region, sides), list):
                return _witness(root, part, value, attained)
        raise UndecidedError("the worst point of one polyhedron did not pass the exact check")


def _witness(root: int, region: Region, value: Any = None, attained: bool = True) -> Witness:
    system = [side.inequality for side in sides_of(region)]
    return Witness(root, system, point_of(region), value, attained)


def _supremum(region: Region, failure: Failure) -> Any:
    """The size of the failure at the best point of the region's closure.

    That point is checked exactly, and the points of the region come as near to it as one likes. So
    the supremum is no lower. That it is no higher is shown by the next search, with multipliers.
    """
    one = failure.lefts[0].space.one
    closure = [(side.inequality[0], 0) for side in sides_of(region)]
    lefts = [left.coefficients for left in failure.lefts]
    rights = [(right * -1).coefficients for right in failure.rights or [one]]
    if exact_point([*closure, *((a, 1) for a in lefts), *((a, 0) for a in rights)]):
        return math.inf
    # The size is the difference of two more unknowns, since it may be negative.
    rows: list[tuple[Sequence[Any], int]] = [((*a, 0, 0), 0) for a, _ in closure]
    rows += [((*a, -1, 1), 0) for a in lefts] + [((*a, 0, 0), -1) for a in rights]
    if not failure.rights:
        rows.append(((*one.coefficients, 0, 0), 1))
    point = exact_point(rows, [0] * len(one.coefficients) + [1, -1])
    if point is None:
        raise UndecidedError("the solver did not find the worst point of one polyhedron")
    return point[-2] - point[-1]
