"""The allowance of an exhaustive search, counted in steps so that every run ends alike."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from exactfair.model.errors import UndecidedError

DEFAULT_BUDGET = 1_000_000
"""Steps for each of ``po`` and ``mms`` in an audit."""

DEFAULT_FIND_BUDGET = 50_000_000
"""Steps for a search over all allocations."""

SOLVER_DISCOUNT = 16
"""A linear program with a goal counts for fewer steps, as it settles far more than a test."""

_REPORT_EVERY = 100_000


class Budget:
    """A step weighs one chore or bundle for one agent. ``observer`` hears the count at times."""

    def __init__(self, steps: int, observer: Callable[[int], None] | None = None) -> None:
        self.steps = steps
        self.spent = 0
        self._observer = observer
        self._end = steps
        self._next_stop = min(steps, _REPORT_EVERY)

    def spend(self, steps: int) -> None:
        """Count the steps, and raise ``UndecidedError`` once there have been too many."""
        self.spent += steps
        if self.spent <= self._next_stop:
            return
        if self.spent > self._end:
            raise UndecidedError(
                f"the search used up its budget of {self.steps:,} steps; "
                "raise it with --budget N, or budget=N in Python"
            )
        self._next_stop = min(self._end, self.spent + _REPORT_EVERY)
        if self._observer is not None:
            self._observer(self.spent)

    @contextmanager
    def trial(self, steps: int) -> Iterator[None]:
        """Give up a block after so many steps. Only the end of the whole budget is an error."""
        end = self._end
        self._end = min(end, self.spent + steps)
        self._next_stop = min(self._next_stop, self._end)
        try:
            yield
        except UndecidedError:
            if self.spent > end:
                raise
        finally:
            self._end = end
