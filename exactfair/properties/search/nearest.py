"""The allocation with given properties that is the fewest moves from another, with the proof."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from exactfair.model.errors import UndecidedError
from exactfair.model.limits import DEFAULT_LIMITS, Limits, proof_too_long
from exactfair.model.problem import Bundles, Problem
from exactfair.model.verdict import Verdict
from exactfair.properties.search.allocations import Search
from exactfair.properties.search.budget import Budget
from exactfair.properties.search.tree import Answer


@dataclass(frozen=True)
class Nearest:
    """``bundles`` is the shortest repair that was found, or ``None`` if there is none at all."""

    bundles: Bundles | None
    moves: int
    bound: int
    """No repair has fewer moves."""
    verdict: Verdict | None
    """The claim ``fewest-moves`` about ``bundles``, or ``none-exists``, if it has a proof."""
    stopped: str | None = None
    """Why the bound is short of the moves, or why there is no proof."""

    @property
    def least(self) -> bool:
        """Whether it is proved that no repair is shorter."""
        return self.bundles is not None and self.moves == self.bound


def moves_between(start: Bundles, end: Bundles) -> int:
    """The units that are new to their holders."""
    pairs = zip(start, end, strict=True)
    return sum(max(0, units - old.get(c, 0)) for old, new in pairs for c, units in new.items())


def nearest(
    problem: Problem,
    names: Collection[str],
    start: Bundles,
    best: Bundles | None,
    budget: int,
    limits: Limits = DEFAULT_LIMITS,
) -> Nearest:
    """Close the gap between a proved bound and ``best``, a repair of ``start`` if one is known.

    ``start`` may break any rule. A repair has no copies. If none is known and none is found within
    the budget, ``UndecidedError`` is raised.
    """
    allowance, gap, stopped = Budget(budget), None, None
    try:
        search = Search(problem, names, allowance, apart=range(problem.m))
        gap = _Gap(search, start, best, limits)
        if best is None:
            # A repair of a move or two is often far easier to find than one from nothing.
            with allowance.trial(budget // 8):
                gap.raise_bound(3)
        if gap.best is None and (answer := gap.attempt(None)).first is None:
            if answer.steps is None:
                return Nearest(None, 0, 0, None, proof_too_long(answer.size, limits))
            return Nearest(None, 0, 0, search.verdict(answer))
        gap.close()
    except UndecidedError as error:
        stopped = str(error)
        if (gap.best if gap else best) is None:
            raise
    best = gap.best if gap else best
    assert best is not None
    moves = moves_between(start, best)
    if gap is None or gap.steps is None:
        stopped = stopped or (gap.oversized if gap else None)
        return Nearest(best, moves, 0, None, stopped if moves else None)
    witness = {"from": problem.named(start), "moves": moves, "bound": gap.proved}
    verdict = Verdict("fewest-moves", True, witness | gap.search.witness(gap.steps))
    stopped = (stopped or gap.oversized) if gap.proved < moves else None
    return Nearest(best, moves, gap.proved, verdict, stopped)


class _Gap:
    """No repair has fewer than ``bound`` moves. ``steps`` prove it of ``proved`` moves."""

    def __init__(
        self, search: Search, start: Bundles, best: Bundles | None, limits: Limits
    ) -> None:
        self.search, self.start, self.best, self.limits = search, start, best, limits
        self.bound = self.proved = 0
        self.steps: list[str] | None = None
        self.oversized: str | None = None
        self._question = replace(search.question, start=search.question.counts(start))
        self.attempt(-1)

    def attempt(self, moves: int | None) -> Answer:
        """Look for a repair of at most so many moves, or of any number."""
        question = None if moves is None else replace(self._question, moves=moves)
        answer = self.search.run(question, limit=self.limits.proof_steps)
        if answer.first is not None:
            self.best = self.search.bundles(answer)
        elif moves is not None:
            self.bound = moves + 1
            if answer.steps is None:
                self.oversized = proof_too_long(answer.size, self.limits)
            else:
                self.proved, self.steps = self.bound, answer.steps
        return answer

    def raise_bound(self, goal: int) -> None:
        """Go up a move at a time, until a repair is found."""
        while self.best is None and self.bound < goal:
            self.attempt(self.bound)

    def close(self) -> None:
        """Try ever longer strides while they are quick to settle. The shortest has no limit."""
        budget, stride, growing = self.search.budget, 1, True
        while self.best and (gap := moves_between(self.start, self.best) - self.bound) > 0:
            stride, before = min(stride, gap), self.bound
            with budget.trial(budget.steps // 16 if stride > 1 else budget.steps):
                self.attempt(self.bound + stride - 1)
            growing &= self.bound > before
            stride = 2 * stride if growing else max(1, stride // 2)
