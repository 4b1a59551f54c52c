"""Minimum pain per buck, exactly.

An agent's *dual weight* β_i = 1/MPB_i is what she is paid per unit of pain. Dual weights fix the
prices, p_c = min_i β_i·d_i(c), and chore c is MPB for the agents who attain that minimum.

Logarithms shortlist the pairs that can attain a minimum, and rationals decide among them. The
shortlist is some thousand times wider than any rounding error, and the checker tests every pair
again without it, so no answer depends on it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from gmpy2 import mpq

from exactfair.model.problem import Array, Floats, Indices, Mask, Problem
from exactfair.model.rational import ONE, logarithms

SHORTLIST_WIDTH = 2.0**-40
"""Relative to the largest logarithm involved, whose own error is a few times 2^-53."""


def shortlist_margin(*logs: Floats) -> float:
    """How far from the best a sum of such logarithms may be and still have to be compared."""
    largest = (float(np.abs(part[np.isfinite(part)]).max(initial=0)) for part in logs)
    return margin_up_to(sum(largest))


def margin_up_to(largest: float) -> float:
    """The same, for logarithms whose magnitudes add up to at most ``largest``."""
    return SHORTLIST_WIDTH * (1000 + largest)


@dataclass(frozen=True)
class Minima:
    """Each row's least value (``None`` if it has none), and the cells that attain it."""

    least: list[mpq | None]
    attained: Mask


def cheapest(problem: Problem, dual_weights: Sequence[mpq]) -> tuple[list[mpq], Mask]:
    """The prices that these dual weights fix, and which chores are then MPB for which agents."""
    minima = _least_products(problem.values, problem.codes.T, problem.logs.T, dual_weights)
    return cast("list[mpq]", minima.least), minima.attained.T  # Somebody may take each chore.


def least_ratios(
    values: Sequence[mpq | None], codes: Array, logs: Floats, divisors: Sequence[mpq]
) -> Minima:
    """The exact minimum in each row of ``values[codes]`` divided by its column's divisor.

    Forbidden cells and zero divisors take no part.
    """
    return _least_products(values, codes, logs, [ONE / d if d else None for d in divisors])


def asking_prices(
    problem: Problem, dual_weights: Sequence[mpq], agents: Indices, chores: Indices
) -> tuple[list[mpq], Indices]:
    """The distinct values of β_i·d_i(c) over some pairs, rising, and the rank of each pair."""
    return _ranked_products(problem.values, problem.codes[agents, chores], dual_weights, agents)


def _least_products(
    values: Sequence[mpq | None], codes: Array, logs: Floats, factors: Sequence[mpq | None]
) -> Minima:
    """The exact minimum in each row of ``values[codes]`` times its column's positive factor."""
    factor_logs = logarithms(factors)
    absent = factor_logs == np.inf
    guide = logs + np.where(absent, 0, factor_logs)
    if absent.any():
        guide[:, absent] = np.inf
    lowest = guide.min(axis=1, initial=np.inf)
    limits = np.where(lowest == np.inf, -np.inf, lowest + shortlist_margin(lowest, factor_logs))
    near = guide <= limits[:, None]
    rows, columns = _cells(near)
    rising, ranks = _ranked_products(values, codes[rows, columns], factors, columns)
    best = np.full(len(codes), len(rising), dtype=np.intp)
    np.minimum.at(best, rows, ranks)
    beaten = ranks != best[rows]
    near[rows[beaten], columns[beaten]] = False
    ranked = [*rising, None]
    return Minima([ranked[rank] for rank in best.tolist()], near)


def _cells(mask: Mask) -> tuple[Indices, Indices]:
    """The rows and columns of the true cells, read in the order in which they are stored."""
    if not mask.flags.c_contiguous and mask.flags.f_contiguous:
        return _cells(mask.T)[::-1]
    return np.divmod(np.flatnonzero(mask), max(mask.shape[1], 1))


def _ranked_products(
    values: Sequence[Any], codes: Array, factors: Sequence[Any], owners: Indices
) -> tuple[list[mpq], Indices]:
    """The distinct ``values[codes[k]]·factors[owners[k]]``, rising, and the rank of each k.

    Bids and rating scales tie in their thousands, so each pair of numbers is multiplied once.
    """
    involved = np.flatnonzero(np.bincount(owners, minlength=len(factors)))
    kinds = np.zeros(len(factors), dtype=np.intp)
    distinct, kinds[involved] = _classes([factors[k] for k in involved.tolist()])
    size = len(values)
    pairs, pair_of = distinct_keys(kinds[owners] * size + codes, size * len(distinct))
    products = [distinct[key // size] * values[key % size] for key in pairs]
    rising: list[mpq] = []
    ranks = [0] * len(products)
    for k in sorted(range(len(products)), key=products.__getitem__):
        if not rising or products[k] != rising[-1]:
            rising.append(products[k])
        ranks[k] = len(rising) - 1
    return rising, np.array(ranks, dtype=np.intp)[pair_of]


def _classes(values: Sequence[mpq]) -> tuple[list[mpq], list[int]]:
    """The distinct values, and the position of each value among them."""
    seen: dict[tuple[Any, Any], int] = {}  # A rational's own hash needs a modular inverse.
    positions = [seen.setdefault((v.numerator, v.denominator), len(seen)) for v in values]
    return list(dict(zip(positions, values, strict=True)).values()), positions


def distinct_keys(keys: Indices, bound: int) -> tuple[list[int], Indices]:
    """``np.unique`` with its inverse; keys from a small range need no sort."""
    if bound > 4 * len(keys):
        distinct, inverse = np.unique(keys, return_inverse=True)
        return distinct.tolist(), inverse
    used = np.zeros(bound, dtype=bool)
    used[keys] = True
    return np.flatnonzero(used).tolist(), (np.cumsum(used, dtype=np.intp) - 1)[keys]
