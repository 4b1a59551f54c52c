"""The two exact checks on which every proof rests. They use whole numbers and no solver.

An inequality is a vector a and a flag. It says a·x ≥ 0, or a·x > 0 if it is strict. All
coordinates of x are at least 0. The last is positive and stands for the constant 1, so a point is
a list of numerators followed by their common denominator.
"""

from collections.abc import Sequence
from operator import mul

Vector = tuple[int, ...]
Inequality = tuple[Vector, bool]


def dot(vector: Sequence[int], point: Sequence[int]) -> int:
    """The scalar product."""
    total: int = sum(map(mul, vector, point))
    return total


def satisfies(system: Sequence[Inequality], point: Sequence[int]) -> bool:
    """Whether the point is a solution."""
    if min(point) < 0 or not point[-1]:
        return False
    return all(dot(vector, point) >= strict for vector, strict in system)


def contradicts(system: Sequence[Inequality], multipliers: Sequence[int]) -> bool:
    """Whether the multipliers show that there is no solution (Motzkin's form of Farkas's lemma).

    The weighted sum of the inequalities has no positive coefficient, so it is at most 0 at every
    point. That is absurd if the sum is strict, or if its constant is negative.
    """
    used = [(y, *inequality) for y, inequality in zip(multipliers, system, strict=True) if y]
    if not used or any(y < 0 for y, _, _ in used):
        return False
    weights, vectors, strict = zip(*used, strict=True)
    total = [dot(weights, column) for column in zip(*vectors, strict=True)]
    return max(total) <= 0 and (any(strict) or total[-1] < 0)
