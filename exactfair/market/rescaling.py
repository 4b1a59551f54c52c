"""Short prices for an integral allocation.

An equilibrium's prices add up to the weights, so each carries the sum of them all as a factor, and
that sum can be as long as the whole table. MPB and pEF1 do not depend on the scale.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from exactfair.market.equilibrium import markets
from exactfair.model.problem import Holdings, Problem
from exactfair.model.rational import ONE

_LONG = 256
"""A scale of fewer bits stays, so that in a small example everybody earns just what she should."""
_KEPT_DIGITS = 12
_SAMPLE = 16
"""How many prices are tried, to see whether rescaling pays."""


def shortened(problem: Problem, holdings: Holdings, prices: Sequence[mpq]) -> list[mpq]:
    """The prices, in each market times a factor within 10⁻¹⁰ of 1 that makes one wage short."""
    result = list(prices)
    if all(_bits(price) < _LONG for price in prices):
        return result
    for agents, chores in markets(problem):
        paid = ((i, c) for i in agents for c in holdings[i] if prices[c] and problem.cost(i, c))
        wage = next((prices[c] / problem.allowed_cost(i, c) for i, c in paid), ONE)
        factor, sample = _rounded(wage) / wage, [prices[c] for c in chores[:_SAMPLE]]
        if sum(_bits(p) - _bits(p * factor) for p in sample) > len(sample) * _LONG // 2:
            for c in chores:
                result[c] *= factor
    return result


def _bits(value: mpq) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


def _rounded(value: mpq) -> mpq:
    size = value.numerator.num_digits() - value.denominator.num_digits()
    unit = mpq(10) ** (size - _KEPT_DIGITS - 1)
    return -(-value // unit) * unit
