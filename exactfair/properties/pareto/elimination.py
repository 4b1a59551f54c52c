"""Sparse linear equations in rationals, for rebuilding what a solver found in floating point."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Mapping

from gmpy2 import mpq

from exactfair.model.rational import ZERO


def solve(equations: Iterable[tuple[Mapping[int, mpq], mpq]]) -> dict[int, mpq] | None:
    """A solution of the equations Σ a_k·x_k = b, each given as (a, b), or ``None`` if none exists.

    An unknown that they leave free is 0, and is left out. Gaussian elimination takes the shortest
    equation first and, in it, the rarest unknown, which keeps a nearly triangular system sparse.
    """
    rows, sides = [], []
    occurrences: dict[int, set[int]] = defaultdict(set)
    for r, (terms, side) in enumerate(equations):
        rows.append({k: a for k, a in terms.items() if a})
        sides.append(side)
        for k in rows[r]:
            occurrences[k].add(r)
    waiting = sorted((len(row), r) for r, row in enumerate(rows))
    pivots: dict[int, int] = {}
    while waiting:
        length, r = heapq.heappop(waiting)
        row = rows[r]
        if r in pivots or length != len(row):
            continue
        if not row:
            if sides[r]:
                return None
            continue
        pivots[r] = pivot = min(row, key=lambda k: len(occurrences[k]))
        for k in row:
            occurrences[k].remove(r)
        for s in sorted(occurrences[pivot]):
            other = rows[s]
            factor = other[pivot] / row[pivot]
            sides[s] -= factor * sides[r]
            for k, a in row.items():
                if value := other.get(k, ZERO) - factor * a:
                    other[k] = value
                    occurrences[k].add(s)
                else:
                    del other[k]
                    occurrences[k].remove(s)
            heapq.heappush(waiting, (len(other), s))
    solution: dict[int, mpq] = {}
    for r, pivot in reversed(pivots.items()):
        known = sum((a * solution[k] for k, a in rows[r].items() if k in solution), ZERO)
        solution[pivot] = (sides[r] - known) / rows[r][pivot]
    return solution
