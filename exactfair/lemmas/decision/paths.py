"""One run of the code under study: the answers that its comparisons get, and its escapes."""

import sys
import traceback
from collections.abc import Sequence
from typing import NoReturn

from exactfair.lemmas.decision.forms import HalfSpace
from exactfair.lemmas.decision.regions import Cell, Region, Regions
from exactfair.model.errors import UndecidedError

MOST_SPLITS = 400
MOST_COMPARISONS = 10**6

DIFFERENT = "it compared other things when it was run again on the same costs"


class Stop(BaseException):
    """Ends a run. The trace keeps the cause, so it makes no difference if this is caught."""


class Escape(Exception):
    """Something that the analysis cannot follow, with the files and lines that led to it."""

    def __init__(self, what: str, stack: Sequence[tuple[str, int]] = ()) -> None:
        super().__init__(what)
        self.stack = stack


class Trace:
    """Leads a run down given sides, and from there on into the first side of every split.

    ``taken`` lists the sides of all its splits, and ``region`` is where they all hold.
    """

    __slots__ = ("allowance", "given", "region", "regions", "running", "stopped", "taken")

    def __init__(self, regions: Regions, region: Region, given: Sequence[HalfSpace]) -> None:
        self.regions, self.region, self.given = regions, list(region), given
        self.taken: list[HalfSpace] = []
        self.allowance = MOST_COMPARISONS
        self.running = True
        self.stopped: BaseException | None = None

    def holds(self, side: HalfSpace) -> bool:
        """The answer to one comparison."""
        self.allowance -= 1
        answer = self.region[side.block].answers.get(side)
        if answer is None or self.allowance < 0:
            answer = self._worked_out(side)
        if answer is True or answer is False:
            return answer
        depth = len(self.taken)
        if depth < len(self.given):
            chosen = self.given[depth]
            if chosen is not side and chosen is not side.complement:
                self.escape(DIFFERENT)
        elif depth < MOST_SPLITS:
            chosen = side  # The open side goes first, so that a counterexample has few ties.
        else:
            self.stop(UndecidedError(f"one run split the costs more than {MOST_SPLITS} times"))
        self.taken.append(chosen)
        cell = answer[chosen is not side]
        for block in cell.blocks:
            self.region[block] = cell
        return chosen is side

    def _worked_out(self, side: HalfSpace) -> bool | tuple[Cell, Cell]:
        if not self.running:
            raise Escape("it kept a cost from an earlier run")
        if self.allowance < 0:
            self.stop(UndecidedError(f"one run made over {MOST_COMPARISONS:,} comparisons"))
        try:
            return self.regions.answer(self.region, side)
        except BaseException as error:  # The code under study must not swallow our own errors.
            self.stop(error)

    def escape(self, what: str) -> NoReturn:
        """Refuse what the code has just done."""
        frames = traceback.walk_stack(sys._getframe())
        self.stop(Escape(what, [(frame.f_code.co_filename, line) for frame, line in frames]))

    def stop(self, cause: BaseException) -> NoReturn:
        """End the run for good."""
        self.stopped = self.stopped or cause
        raise Stop

    def finish(self) -> None:
        """Raise whatever stopped the run, even if the code caught it and went on."""
        self.running, self.allowance = False, 0
        if self.stopped:
            raise self.stopped
        if len(self.taken) < len(self.given):
            raise Escape(DIFFERENT)
