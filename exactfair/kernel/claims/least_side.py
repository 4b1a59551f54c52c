"""The agent against whom an inequality is tightest."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from heapq import nsmallest

from exactfair.kernel.case import Case
from exactfair.kernel.claims.bundle_costs import views
from exactfair.kernel.claims.sides import SHARE_BASED, right_side


def plain_most_envied(case: Case, name: str, i: int, c: int | None) -> int | None:
    """A j ≠ i with the least finite right side, if there is one. This is the definition."""
    others = [] if name in SHARE_BASED else [j for j in range(case.n) if j != i]
    sides = [(right, j) for j in others if (right := right_side(case, name, i, c, j)) is not None]
    return min(sides)[1] if sides else None


def most_envied(case: Case, name: str, i: int, c: int | None) -> int | None:
    """A shortcut for ``plain_most_envied`` that compares integers, and only among ``rivals``."""
    if name in SHARE_BASED:
        return None
    if name == "pef1":
        return next((j for _, j in case.once(least_earners) if j != i), None)
    moved = case.rows[i][c] if name == "tefx" and c is not None else 0
    agents, sizes, costs = case.once(rivals)
    top, bottom, other = 1, 0, None  # The least so far is top/bottom, at first infinite.
    for j, size, cost in zip(agents, sizes, costs(i), strict=True):
        lower = (cost + moved) * bottom < top * size
        if lower and j != i and not case.forbidden(i, case.bundles[j]):
            top, bottom, other = cost + moved, size, j
    return other


def rivals(case: Case) -> tuple[list[int], list[int], Callable[[int], Iterator[int]]]:
    """Each j whom someone may envy most, with w_j·parts_j up to a factor, and their ``views``.

    Of the agents who hold equal bundles it keeps the two of greatest weight, since i may be one of
    them. This assumes that costs are not negative: only then does a greater w_j give a d_i(X_j)/w_j
    that is no greater.
    """
    groups = defaultdict(list)
    for j in sorted(range(case.n), key=case.whole_weights.__getitem__, reverse=True):
        groups[case.parts[j], frozenset(case.bundles[j].items())].append(j)
    agents = [j for group in groups.values() for j in group[:2]]
    return agents, [case.whole_weights[j] * case.parts[j] for j in agents], views(case, agents)


def least_earners(case: Case) -> list[tuple[Fraction, int]]:
    """The two least p(X_j)/w_j, each with its j. One of them is the least over any j ≠ i."""
    return nsmallest(2, ((case.earnings[j] / w, j) for j, w in enumerate(case.weights)))


def envy_bound(case: Case, i: int) -> Fraction:
    """A lower bound on d_i(X_j)/w_j over all j, which spares most agents any comparison.

    The bound 0 assumes that costs are not negative. Once ``mpb`` is proved with the rates r,
    d_i(X_j) ≥ r_i·p(X_j) gives a better one.
    """
    return case.rates[i] * case.once(least_earners)[0][0] if case.rates else Fraction(0)
