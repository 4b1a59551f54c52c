"""The two sides of each inequality between bundles: envy, proportionality and equitability.

Each property says that left ≤ right for every agent i, and every other agent j where one appears.
"For some chore" holds exactly when it holds for a costliest one, and "for any chore" exactly when
it holds for a cheapest one, so one chore settles each.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from operator import mul
from typing import Any, NamedTuple

from exactfair.kernel.case import Case, Cost
from exactfair.kernel.claims.prices import by_price


class Inequality(NamedTuple):
    """One row of the specification's table of inequalities."""

    removes: Callable[..., Any] | None  # ``max`` for a costliest chore, ``min`` for a cheapest.
    right: str  # Which branch of ``right_side`` she is compared with.
    alpha: bool = False  # A witness may state the least α.


INEQUALITIES = {
    "ef": Inequality(None, "bundle"),
    "ef1": Inequality(max, "bundle", alpha=True),
    "efx": Inequality(min, "bundle", alpha=True),
    "tefx": Inequality(min, "bundle and chore"),
    "ef1-finite": Inequality(max, "finite bundle", alpha=True),
    "prop": Inequality(None, "share", alpha=True),
    "prop1": Inequality(max, "share"),
    "propx": Inequality(min, "share"),
    "pef1": Inequality(max, "earning"),
    "eq1": Inequality(max, "burden"),
    "eqx": Inequality(min, "burden"),
}
SHARE_BASED = tuple(name for name, rule in INEQUALITIES.items() if rule.right == "share")
REMOVES = {name: rule.removes for name, rule in INEQUALITIES.items() if rule.removes}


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
    kind = INEQUALITIES[name].right
    if kind == "share":
        everything = Fraction(sum(map(mul, case.rows[i], case.supply)), case.scales[i])
        case.meter.multiply(everything, case.total_weight, 4)
        return everything * case.weights[i] / case.total_weight
    if j is None:
        return None
    if kind == "earning":
        right: Cost = case.earnings[j]
    elif kind == "burden":
        right = case.burdens[j]
    elif kind == "finite bundle":
        row = finite_row(case, i)
        right = Fraction(sum(row[b] * k for b, k in case.bundles[j].items()), case.scales[i])
    else:
        right = case.view(i, j)
    if right is None:
        return None
    if kind == "bundle and chore" and c is not None:
        right += worth(case, name, i, c)
    case.meter.multiply(right, case.weights[j], 4)
    return right / case.weights[j]


def finite_row(case: Case, i: int) -> Sequence[int]:
    """Her row, with each forbidden chore at the cost of her costliest allowed one, or else 0."""
    row, cells = case.rows[i], case.cells[i]
    if all(cells):
        return row
    costliest = max(row)
    return [cost if cell else costliest for cost, cell in zip(row, cells, strict=True)]
