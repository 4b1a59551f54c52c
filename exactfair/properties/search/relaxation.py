"""The linear program of a case. HiGHS proposes multipliers, and whole numbers confirm them.

The variables are the counts, within the box, and one more by which every inequality may be broken
at a high price. So the program always has an optimum, and its dual values are the multipliers. A
question with a goal (a gain, or few moves) minimises the goal's left side as well.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np

from exactfair.model.problem import Array, Floats
from exactfair.properties.search.box import Bounds, Box
from exactfair.properties.search.budget import Budget
from exactfair.properties.search.forms import Form, Term, form_of, written
from exactfair.properties.search.question import Question

_PENALTY = 1000.0
_NOISE = 1e-9
_PRECISIONS = (12, 2520, 10**7, 10**13)
"""The greatest multiplier is tried as each of these in turn, since short numbers read better."""
_FEW_ROWS = 6
"""With more rows than this, the coarsest multipliers seldom work, and nobody reads the sum."""


class Solution(NamedTuple):
    """An optimum. No allocation of the case qualifies if ``excess`` is truly positive."""

    counts: Floats
    excess: float


class _Row(NamedTuple):
    term: Term
    cells: Array
    """The positions of its coefficients in the table of counts."""
    values: Array
    bound: int
    scale: int
    """Its greatest coefficient, by which HiGHS's copy is divided."""


def quiet_solver() -> Any:
    """HiGHS's simplex method, which starts each solve from the last basis."""
    highs: Any = highspy.Highs
    highs = highs()
    for option, value in {"output_flag": False, "presolve": "off", "solver": "simplex"}.items():
        highs.setOptionValue(option, value)
    return highs


class Relaxation:
    """One program, whose bounds follow the search and whose rows are added as they are needed."""

    def __init__(self, question: Question, budget: Budget, discount: int) -> None:
        self.question, self._budget = question, budget
        n, kinds = question.n, len(question.kinds)
        self._size = size = n * kinds
        self.low, self.high = np.zeros((n, kinds), np.int64), np.zeros((n, kinds), np.int64)
        self._bounds: list[Bounds | None] = [None] * kinds
        self._supply = np.array(question.supply, np.int64)
        self._rows: list[_Row] = []
        self.places: dict[Term, int] = {}
        self._highs = highs = quiet_solver()
        highs.setOptionValue("simplex_iteration_limit", 1000 + 20 * (n + kinds))
        self.goal = None
        if question.gain or question.start is not None:
            self.goal = self._row(("gain" if question.gain else "moves", ()))
        self._discount = discount if self.goal else 1
        self._spend(2000 + 4 * size)
        objective = np.zeros(size + 1)
        objective[-1] = _PENALTY if self.goal else 1
        if self.goal:
            objective[self.goal.cells] = _floats(self.goal.values, self.goal.scale)
        highs.addVars(size + 1, np.zeros(size + 1), np.append(np.zeros(size), highspy.kHighsInf))
        highs.changeColsCost(size + 1, np.arange(size + 1, dtype=np.int32), objective)
        cells = np.arange(size, dtype=np.int32).reshape(n, kinds).T.ravel()
        supply, starts = self._supply.astype(float), np.arange(0, size, n, dtype=np.int32)
        highs.addRows(kinds, supply, supply, size, starts, cells, np.ones(size))

    def _spend(self, steps: int) -> None:
        self._budget.spend(1 + steps // self._discount)

    def _row(self, term: Term) -> _Row:
        form: Form = form_of(self.question, term)
        kinds = len(self.question.kinds)
        entries = [(i * kinds + k, x) for i, row in form.parts for k, x in enumerate(row) if x]
        values = [value for _, value in entries]
        scale = max(map(abs, values), default=1)
        exact = np.array(values, dtype=np.int64 if scale < 1 << 53 else object)
        return _Row(term, np.array([c for c, _ in entries], np.int32), exact, form.bound, scale)

    def add(self, terms: Iterable[Term]) -> None:
        """Add inequalities that hold in the present case."""
        for term in terms:
            self.places[term] = len(self._rows)
            self._rows.append(row := self._row(term))
            self._spend(100 + 2 * len(self.question.kinds))
            cells = np.append(row.cells, np.int32(self._size))
            values = np.append(_floats(row.values, row.scale), -1.0)
            self._highs.addRow(-highspy.kHighsInf, _ratio(row), len(cells), cells, values)

    def switch(self, term: Term, on: bool) -> None:
        """Say whether an inequality that was added holds in the present case."""
        place = self.places[term]
        bound = _ratio(self._rows[place]) if on else highspy.kHighsInf
        self._highs.changeRowBounds(len(self._bounds) + place, -highspy.kHighsInf, bound)

    def enter(self, box: Box) -> None:
        """Take the bounds of a case."""
        changed = [k for k, bounds in enumerate(box) if bounds is not self._bounds[k]]
        for k in changed:
            self._bounds[k], self.low[:, k], self.high[:, k] = box[k], box[k].low, box[k].high
        if changed:
            cells = (np.arange(0, self._size, len(box))[:, None] + changed).astype(np.int32).ravel()
            low, high = (x.take(cells).astype(float) for x in (self.low, self.high))
            self._highs.changeColsBounds(len(cells), cells, low, high)

    def solve(self) -> Solution | None:
        """The optimum, or ``None`` if the solver gives up."""
        if (excess := self._run()) is None:
            return None
        self._solution = self._highs.getSolution()
        values = np.array(self._solution.col_value)
        return Solution(values[:-1].reshape(self.low.shape), excess)

    def probe(self, agent: int, kind: int, units: int, more: bool) -> float | None:
        """The excess if the agent took more than so many units of the kind, or at most so many."""
        cell = agent * len(self._bounds) + kind
        low, high = self.low.item(cell), self.high.item(cell)
        self._highs.changeColBounds(cell, *((units + 1, high) if more else (low, units)))
        excess = self._run()
        self._highs.changeColBounds(cell, low, high)
        return excess

    def _run(self) -> float | None:
        highs = self._highs
        highs.run()
        work = self._size + len(self._rows) * len(self._bounds)
        pivots = max(0, highs.getInfoValue("simplex_iteration_count")[1])
        self._spend(600 + work // 3 + pivots * (20 + work // 100))
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return float(highs.getObjectiveValue() - (_ratio(self.goal) if self.goal else 0))

    def proof(self, barred: set[Term]) -> str | None:
        """The step from the last optimum's dual values, if it holds in whole numbers."""
        duals = -np.array(self._solution.row_dual)[len(self._bounds) :]
        used = [(duals.item(r), self._rows[r]) for r in np.flatnonzero(duals > _NOISE).tolist()]
        used = [(dual, row) for dual, row in used if row.term not in barred]
        used += [(1.0, self.goal)] if self.goal else []
        if not used:
            return None
        rows, unit = [row for _, row in used], max(row.scale for _, row in used)
        fine = [int(dual * 2.0**80) * unit // row.scale for dual, row in used]
        top = max(fine)
        spread = unit // min(row.scale for row in rows)
        for precision in (*_PRECISIONS[len(rows) > _FEW_ROWS :], _PRECISIONS[-1] * spread):
            times = [(2 * x * precision + top) // (2 * top) for x in fine]
            divisor = math.gcd(*times)
            terms = [(x // divisor, row) for x, row in zip(times, rows, strict=True) if x]
            if self._is_broken(terms):
                return written("sum", [(x, row.term) for x, row in terms])
        return None

    def _is_broken(self, terms: Sequence[tuple[int, _Row]]) -> bool:
        """Whether the cheapest completion breaks the sum. No float takes part."""
        self._spend(150 + self._size // 8)
        largest = sum(x * row.scale for x, row in terms) * (int(self._supply.sum()) + 1)
        dtype = np.int64 if largest < 1 << 62 else object
        flat: Array = np.zeros(self._size, dtype)
        for times, row in terms:
            flat[row.cells] += row.values.astype(dtype) * times
        prices = flat.reshape(self.low.shape)
        order, columns = prices.argsort(axis=0), np.arange(prices.shape[1])
        room = (self.high - self.low)[order, columns]
        spare = self._supply - self.low.sum(axis=0)
        taken = np.minimum(room, np.maximum(0, spare - room.cumsum(axis=0) + room))
        least = (prices[order, columns] * (taken + self.low[order, columns])).sum()
        return int(least) > sum(times * row.bound for times, row in terms)


def _floats(values: Array, scale: int) -> Floats:
    return np.asarray(values / scale, dtype=float)


def _ratio(row: _Row) -> float:
    """The bound in HiGHS's copy. Far beyond what any counts reach, its size does not matter."""
    return max(-(row.scale << 50), min(row.scale << 50, row.bound)) / row.scale
