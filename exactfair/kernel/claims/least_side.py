"""The agent against whom an inequality is tightest. Memory is linear in the number of agents."""

from collections import defaultdict
from fractions import Fraction
from heapq import nsmallest
from itertools import compress

from exactfair.kernel.case import Case
from exactfair.kernel.claims.bundle_costs import views
from exactfair.kernel.claims.sides import INEQUALITIES, SHARE_BASED, finite_row, right_side


def plain_most_envied(case: Case, name: str, i: int, c: int | None) -> int | None:
    """A j ≠ i with the least finite right side, if there is one. This is the definition."""
    others = [] if name in SHARE_BASED else [j for j in range(case.n) if j != i]
    sides = [(right, j) for j in others if (right := right_side(case, name, i, c, j)) is not None]
    return min(sides)[1] if sides else None


def most_envied(case: Case, name: str, i: int, c: int | None) -> int | None:
    """A shortcut for ``plain_most_envied``, in integers and among fewer agents."""
    kind = INEQUALITIES[name].right
    if kind == "share":
        return None
    if kind in ("earning", "burden"):  # These do not depend on i, so one of the least two serves.
        least = case.once(least_earnings if kind == "earning" else least_burdens)
        return next((j for _, j in least if j != i), None)
    moved = case.rows[i][c] if kind == "bundle and chore" and c is not None else 0
    return case.once(Rivals).most_envied(i, moved, kind == "finite bundle")


class Rivals:
    """The agents whom someone may envy most.

    Of those who hold equal bundles it keeps the two of greatest weight, since i may be one of them.
    This assumes that costs are not negative: only then does a greater w_j give a d_i(X_j)/w_j that
    is no greater.
    """

    def __init__(self, case: Case) -> None:
        groups = defaultdict(list)
        for j in sorted(range(case.n), key=case.whole_weights.__getitem__, reverse=True):
            groups[case.parts[j], frozenset(case.bundles[j].items())].append(j)
        self.case, self.agents = case, [j for group in groups.values() for j in group[:2]]
        self.sizes = [case.whole_weights[j] * case.parts[j] for j in self.agents]
        self.costs, self.largest = views(case, self.agents), max(self.sizes)
        self.found: dict[tuple[int, int, bool], int | None] = {}  # Several claims ask the same.

    def most_envied(self, i: int, moved: int, finite: bool) -> int | None:
        """The j ≠ i with the least finite (d_i(X_j) + moved)/w_j."""
        if (i, moved, finite) not in self.found:
            case = self.case
            costs = list(self.costs(finite_row(case, i) if finite else case.rows[i]))
            case.meter.multiply(max(costs) + moved, self.largest, 2 * len(costs))
            top, bottom, other = 1, 0, None  # The least so far is top/bottom, at first infinite.
            for j, size, cost in zip(self.agents, self.sizes, costs, strict=True):
                lower = (cost + moved) * bottom < top * size
                if lower and j != i and (finite or not case.forbidden(i, case.bundles[j])):
                    top, bottom, other = cost + moved, size, j
            self.found[i, moved, finite] = other
        return self.found[i, moved, finite]


def least_earnings(case: Case) -> list[tuple[Fraction, int]]:
    """The two least p(X_j)/w_j, each with its j."""
    return nsmallest(2, ((case.earnings[j] / w, j) for j, w in enumerate(case.weights)))


def least_burdens(case: Case) -> list[tuple[Fraction, int]]:
    """The two least d_j(X_j)/w_j, each with its j."""
    return nsmallest(2, ((case.burdens[j] / w, j) for j, w in enumerate(case.weights)))


def least_load(case: Case) -> Fraction:
    """The least |X_j|/w_j."""
    bundles = zip(case.bundles, case.parts, case.weights, strict=True)
    return min(sum(bundle.values()) / (parts * weight) for bundle, parts, weight in bundles)


def envy_bound(case: Case, name: str, i: int) -> Fraction:
    """A lower bound on every right side of agent i, which spares most agents any comparison.

    Once ``mpb`` is proved with the rates r, d_i(X_j) ≥ r_i·p(X_j). That does not hold for a finite
    bundle, whose forbidden chores may have any price. Otherwise each unit costs her at least her
    cheapest allowed chore. Both bounds assume that costs are not negative, so that the chore which
    ``tefx`` adds takes nothing off.
    """
    kind = INEQUALITIES[name].right
    if kind in ("share", "earning", "burden"):
        return Fraction(0)
    if case.rates and (kind != "finite bundle" or all(case.cells[i])):
        return case.rates[i] * case.once(least_earnings)[0][0]
    cheapest = min(compress(case.rows[i], case.cells[i]), default=0)
    return Fraction(cheapest, case.scales[i]) * case.once(least_load)
