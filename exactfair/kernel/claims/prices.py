"""The test that agents hold only chores of minimum pain per buck, on which efficiency rests.

A pair is mispriced if agent i holds c and d_i(c) ≠ r_i·p_c, or may take c and d_i(c) < r_i·p_c.
"""

from fractions import Fraction

from exactfair.kernel.case import Case
from exactfair.kernel.claims.sides import by_price
from exactfair.kernel.limits import Ratio


def plain_mispriced(
    case: Case, rates: list[Fraction], prices: list[Ratio]
) -> tuple[int, int] | None:
    """A mispriced pair (i, c), if there is one. This is the definition."""
    for i, rate in enumerate(rates):
        for c, price in enumerate(prices):
            cost, due = case.cost(i, {c: 1}), rate * Fraction(*price)
            if cost != due if c in case.bundles[i] else cost < due and not case.forbidden(i, [c]):
                return i, c
    return None


def mispriced(case: Case, rates: list[Fraction], prices: list[Ratio]) -> tuple[int, int] | None:
    """A shortcut for ``plain_mispriced`` that settles most pairs by comparing short integers.

    Chores are taken dearest first, so a cost that is enough for one is enough for all the rest.
    A lower cost is tested against upper bounds of r_i and p_c and, if need be, in full. Both steps
    assume that no rate and no price is negative.
    """
    ceilings = [(p << 64) // q + 1 for p, q in prices]  # Above p_c·2^64.
    order = sorted(range(case.m), key=ceilings.__getitem__, reverse=True)
    if len(set(ceilings)) < len(set(prices)):  # Otherwise that order is already exact.
        order.sort(key=by_price(prices), reverse=True)
    for i, rate in enumerate(rates if order else []):
        row, cells, held = case.rows[i], case.cells[i], case.bundles[i]
        top, bottom = rate.numerator * case.scales[i], rate.denominator
        for c in held:
            (p, q), cost = prices[c], row[c] * bottom
            if (p != cost or q != top) and cost * q != top * p:
                return i, c
        ceiling = (top << 64) // bottom + 1
        enough = (ceiling * ceilings[order[0]] >> 128) + 1
        for c in order:
            if row[c] < enough and cells[c] is not None:
                enough = (ceiling * ceilings[c] >> 128) + 1
                if row[c] < enough and c not in held:
                    case.charge(due := top * prices[c][0], 1, 1)
                    if row[c] * bottom * prices[c][1] < due:
                        return i, c
                    enough = row[c]
    return None
