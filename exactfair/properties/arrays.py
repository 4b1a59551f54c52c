"""Exact arithmetic on whole tables: machine integers where they cannot overflow, else rationals."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactfair.model.problem import Array

INT64_BOUND = 1 << 62


def objects(items: Iterable[Any]) -> Array:
    """A vector of Python objects, on which NumPy's arithmetic is exact."""
    return np.fromiter(items, dtype=object)


def scaled(values: Sequence[mpq], headroom: int) -> tuple[Array, int]:
    """Numerators and their denominator: int64 if ``headroom`` times each fits, else rationals."""
    common = 1
    for denominator in {value.denominator for value in values}:
        common = math.lcm(common, denominator)
        if common >= INT64_BOUND:
            return objects(values), 1
    if max(values, default=0) * common * max(headroom, 1) >= INT64_BOUND:
        return objects(values), 1
    whole = values if common == 1 else (value * common for value in values)
    return np.array([int(value.numerator) for value in whole], dtype=np.int64), common


def product(left: Array, right: Array) -> Array:
    """The elementwise product of non-negative arrays, in machine integers only if it fits."""
    if left.dtype == right.dtype == np.int64 and (
        int(left.max(initial=0)) * int(right.max(initial=0)) < INT64_BOUND
    ):
        return np.asarray(left * right)
    return np.asarray(left.astype(object) * right.astype(object))
