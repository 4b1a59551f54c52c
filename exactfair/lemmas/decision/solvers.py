"""What the solvers propose: points, multipliers and optima. Each is checked exactly before use.

HiGHS goes first. Where its floating-point answer does not round to an exact one, Z3 is asked.
"""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from operator import mul
from typing import Any

import highspy
import numpy as np
from gmpy2 import mpq

from exactfair.lemmas.decision.farkas import Inequality, Vector, contradicts, satisfies
from exactfair.lemmas.decision.forms import whole_vector
from exactfair.model.errors import UndecidedError

LARGEST_COEFFICIENT = 10**9
MOST_NODES = 2000


class Solver:
    """Finds a solution of a system of inequalities, or the multipliers that show there is none."""

    def __init__(self) -> None:
        self._highs = _quiet_highs()
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_scale_strategy", 0)

    def solve(self, system: Sequence[Inequality]) -> tuple[bool, Vector]:
        """``(True, point)`` or ``(False, multipliers)``, confirmed in whole numbers."""
        for propose in (self._by_highs, _by_z3):
            if proposal := propose(system):
                solvable, vector = proposal
                if (satisfies if solvable else contradicts)(system, vector):
                    return proposal
        raise UndecidedError("the solvers' answer for one polyhedron did not pass the exact check")

    def _by_highs(self, system: Sequence[Inequality]) -> tuple[bool, Vector] | None:
        """Maximise a margin t ≤ 1 on the strict inequalities. By scaling, the optimum is 0 or 1."""
        size = len(system[0][0])
        rows = [(*vector, -strict) for vector, strict in system]
        matrix = _matrix([*rows, (0,) * (size - 1) + (1, -1)])
        if matrix is None:
            return None
        cost, upper = np.zeros(size + 1), np.full(size + 1, np.inf)
        cost[-1], upper[-1] = -1, 1
        solution = _run(self._highs, matrix, np.zeros(len(matrix)), cost, upper, whole=False)
        *point, margin = solution.col_value
        return (
            (True, _rounded(point)) if margin > 0.5 else (False, _rounded(solution.row_dual[:-1]))
        )


def _quiet_highs() -> Any:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    return highs


def _matrix(rows: Sequence[Sequence[int]]) -> Any:
    with suppress(OverflowError):
        matrix = np.array(rows, dtype=float)
        if np.abs(matrix).max() <= LARGEST_COEFFICIENT:
            return matrix
    return None


def _run(highs: Any, matrix: Any, floors: Any, cost: Any, upper: Any, whole: bool) -> Any:
    """Minimise cost·x subject to matrix·x ≥ floors and 0 ≤ x ≤ upper."""
    height, width = matrix.shape
    rows, columns = np.nonzero(matrix)
    starts = np.searchsorted(rows, np.arange(height))
    by_rows, minimise = 2, 1
    highs.passModel(
        *(width, height, len(rows), by_rows, minimise, 0.0),
        *(cost, np.zeros(width), upper, floors, np.full(height, np.inf)),
        *(starts, columns, matrix[rows, columns], np.full(width, int(whole))),
    )
    highs.run()
    return highs.getSolution()


def _rounded(values: Sequence[float]) -> Vector:
    """Whole numbers in the proportions that the floats suggest."""
    scale = 1
    for value in values:
        scaled = value * scale
        if abs(scaled - round(scaled)) > 1e-6 and scale < LARGEST_COEFFICIENT:
            scale *= Fraction(scaled).limit_denominator(10**5).denominator
    return tuple(round(value * scale) for value in values)


def _by_z3(system: Sequence[Inequality]) -> tuple[bool, Vector] | None:
    """Solve the system, or else its alternative. Scaling turns each "> 0" into "≥ 1"."""
    size = len(system[0][0])
    unit = (0,) * (size - 1) + (1,)
    if point := exact_point([*((vector, int(strict)) for vector, strict in system), (unit, 1)]):
        return True, whole_vector(point)
    columns = list(zip(*([-a for a in vector] for vector, _ in system), strict=True))
    absurdity = [strict - vector[-1] for vector, strict in system]
    multipliers = exact_point([*((column, 0) for column in columns), (absurdity, 1)])
    return (False, whole_vector(multipliers)) if multipliers else None


def exact_point(
    rows: Sequence[tuple[Sequence[mpq | int], int]], gain: Sequence[int] | None = None
) -> list[mpq] | None:
    """Z3's x ≥ 0 with a·x ≥ b for each row (a, b), if any. With a gain, it maximises gain·x."""
    import z3

    context = z3.Context()
    unknowns = [z3.Real(f"x{k}", context) for k in range(len(rows[0][0]))]

    def linear(vector: Sequence[mpq | int]) -> Any:
        pairs = zip(vector, unknowns, strict=True)
        terms = (z3.RealVal(str(a), context) * x for a, x in pairs if a)
        return z3.Sum(z3.RealVal(0, context), *terms)

    solver = z3.SimpleSolver(context) if gain is None else z3.Optimize(ctx=context)
    solver.add(*(x >= 0 for x in unknowns), *(linear(a) >= b for a, b in rows))
    if gain is not None:
        solver.maximize(linear(gain))
    if checked(solver) != "sat":
        return None
    point = values_in(solver.model(), unknowns)
    solves = all(sum(map(mul, a, point)) >= b for a, b in rows) and min(point) >= 0
    return point if solves else None


def checked(solver: Any, *assumptions: Any) -> str:
    """Z3's ``sat``, ``unsat`` or ``unknown``. It catches Ctrl-C itself, which is passed on."""
    answer = str(solver.check(*assumptions))
    if answer == "unknown" and "keyboard" in solver.reason_unknown():
        raise KeyboardInterrupt
    return answer


def values_in(model: Any, unknowns: Sequence[Any]) -> list[mpq]:
    """The rationals that a Z3 model gives these unknowns."""
    return [mpq(model.eval(x, model_completion=True).as_string()) for x in unknowns]


def small_point(system: Sequence[Inequality], known: Vector) -> Vector:
    """A solution in small whole numbers if one is found, or else with a small denominator."""
    unit = (0,) * (len(known) - 1) + (1,)
    matrix = _matrix([*(vector for vector, _ in system), unit])
    if matrix is None:
        return known
    highs = _quiet_highs()
    highs.setOptionValue("mip_max_nodes", MOST_NODES)
    floors = np.array([*(strict for _, strict in system), 1], dtype=float)
    for denominator in (1, 10**6):
        upper = np.array([10**6] * (len(known) - 1) + [denominator], dtype=float)
        values = _run(highs, matrix, floors, np.ones(len(known)), upper, whole=True).col_value
        if len(values) == len(known) and satisfies(system, point := tuple(map(round, values))):
            return point
    return known
