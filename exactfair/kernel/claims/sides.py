"""The two sides of each inequality between bundles: envy, proportionality and ``pef1``.

Each property says that left ≤ right for every agent i, and every other agent j where one appears.
"For some chore" holds exactly when it holds for a costliest one, and "for any chore" exactly when
it holds for a cheapest one, so one chore settles each.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cmp_to_key
from operator import mul
from typing import Any

from exactfair.kernel.case import Case, Cost
from exactfair.kernel.limits import Ratio

SHARE_BASED = ("prop", "prop1", "propx")
# Which chore each property removes from her bundle.
REMOVES = {"ef1": max, "efx": min, "tefx": min, "prop1": max, "propx": min, "pef1": max}


def worth(case: Case, name: str, i: int, c: int) -> Fraction:
    """p_c for ``pef1``, and otherwise d_i(c)."""
    return Fraction(*(case.prices[c] if name == "pef1" else (case.rows[i][c], case.scales[i])))


def left_side(case: Case, name: str, i: int) -> tuple[int | None, Fraction]:
    """A chore that the property removes from X_i, if it removes any, and the left side."""
    c, left = None, case.earnings[i] if name == "pef1" else case.burdens[i]
    if name in REMOVES and case.bundles[i]:
        key = by_price(case.prices) if name == "pef1" else case.rows[i].__getitem__
        c = REMOVES[name](case.bundles[i], key=key)
        left -= worth(case, name, i, c)
    return c, left if name in SHARE_BASED else left / case.weights[i]


def right_side(case: Case, name: str, i: int, c: int | None, j: int | None) -> Cost:
    """Her share, or the right side against j. Against nobody it is infinite."""
    if name in SHARE_BASED:
        everything = Fraction(sum(map(mul, case.rows[i], case.supply)), case.scales[i])
        return everything * case.weights[i] / case.total_weight
    if j is None or (right := case.earnings[j] if name == "pef1" else case.view(i, j)) is None:
        return None
    if name == "tefx" and c is not None:
        right += worth(case, name, i, c)
    return right / case.weights[j]


def by_price(p: list[Ratio]) -> Callable[[Any], Any]:
    """A key that orders chores by their exact price."""
    return cmp_to_key(lambda b, c: p[b][0] * p[c][1] - p[c][0] * p[b][1])
