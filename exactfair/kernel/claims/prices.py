"""The comparison of every cost with its price, on which ``mpb`` and all dual weights rest.

Each agent i has a rate r_i ≥ 0 and an offset λ_i, which is 0 unless her load is at a bound. A chore
c that she may take more of is a *bargain* for her if d_i(c) < r_i·(p_c − λ_i).
"""

from collections.abc import Callable, Container, Sequence
from fractions import Fraction
from functools import cmp_to_key, partial
from typing import Any

from exactfair.kernel.case import Case
from exactfair.kernel.limits import Ratio


def by_price(p: list[Ratio]) -> Callable[[Any], Any]:
    """A key that orders chores by their exact price."""
    return cmp_to_key(lambda b, c: p[b][0] * p[c][1] - p[c][0] * p[b][1])


def difference(case: Case, left: Ratio, right: Ratio) -> int:
    """A number with the sign of left − right."""
    (p, q), (r, s) = left, right
    case.meter.multiply(p, s)
    case.meter.multiply(r, q)
    return p * s - r * q


def plain_bargain(
    case: Case, prices: list[Ratio], i: int, rate: Fraction, offset: Fraction, skip: Container[int]
) -> int | None:
    """An allowed chore outside ``skip`` with d_i(c) < r_i·(p_c − λ_i). This is the definition."""
    for c, price in enumerate(prices):
        allowed = c not in skip and not case.forbidden(i, [c])
        if allowed and case.cost(i, {c: 1}) < rate * (Fraction(*price) - offset):
            return c
    return None


class PriceList:
    """A shortcut for ``plain_bargain`` that settles most pairs by comparing short integers.

    Chores are taken dearest first, so a cost that is enough for one is enough for all the rest.
    That assumes that no rate is negative. A lower cost is tested against upper bounds of r_i and
    p_c − λ_i and, if need be, in full. Where p_c − λ_i is negative the product of the bounds is no
    bound, and the pair passes because costs are not negative.
    """

    def __init__(self, case: Case, prices: list[Ratio]) -> None:
        self.case, self.prices = case, prices
        self.ceilings = [(p << 64) // q + 1 for p, q in prices]  # Above p_c·2^64.
        self.order = sorted(range(case.m), key=self.ceilings.__getitem__, reverse=True)
        if len(set(self.ceilings)) < len(set(prices)):  # Otherwise that order is already exact.
            exact = cmp_to_key(partial(difference, case))
            self.order.sort(key=lambda c: (self.ceilings[c], exact(prices[c])), reverse=True)

    def bargain(self, i: int, rate: Fraction, offset: Fraction, skip: Container[int]) -> int | None:
        """The dearest such chore, if there is one."""
        if not self.order:
            return None
        case, ceilings = self.case, self.ceilings
        row, cells = case.rows[i], case.cells[i]
        top, bottom = rate.numerator * case.scales[i], rate.denominator
        a, b = offset.as_integer_ratio()
        ceiling, floor = (top << 64) // bottom + 1, (a << 64) // b
        dearest = ceilings[self.order[0]]
        case.meter.multiply(ceiling, abs(dearest) + abs(floor), 1 + len(case.bundles[i]))
        enough = (ceiling * (dearest - floor) >> 128) + 1
        for c in self.order:
            if row[c] < enough and cells[c] is not None:
                enough = (ceiling * (ceilings[c] - floor) >> 128) + 1
                if row[c] < enough and c not in skip:
                    p, q = self.prices[c]
                    paid, due = row[c] * bottom * q * b, top * (p * b - a * q)
                    case.charge(max(paid, abs(due)), 1, 1)
                    if paid < due:
                        return c
                    enough = row[c]
        return None


def mispriced(case: Case, rates: Sequence[Fraction], prices: list[Ratio]) -> tuple[int, int] | None:
    """A held chore with d_i(c) ≠ r_i·p_c, or an allowed one with d_i(c) < r_i·p_c, and its i."""
    price_list = PriceList(case, prices)
    for i, rate in enumerate(rates):
        top, bottom = rate.numerator * case.scales[i], rate.denominator
        for c in case.bundles[i]:
            paid = case.rows[i][c] * bottom, top  # d_i(c)/r_i.
            if paid != prices[c] and difference(case, paid, prices[c]):
                return i, c
        if (bargain := price_list.bargain(i, rate, Fraction(0), case.bundles[i])) is not None:
            return i, bargain
    return None
