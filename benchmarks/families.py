"""Seeded families of instances, as integer matrices with one row per agent."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Matrix = NDArray[Any]


def _whole(values: Matrix) -> Matrix:
    whole: Matrix = np.maximum(1, np.rint(np.minimum(values, 1e15))).astype(np.int64)
    return whole


FAMILIES: dict[str, Callable[[Generator, int, int], Matrix]] = {
    "uniform": lambda rng, n, m: rng.integers(1, 1001, (n, m)),
    "log-normal": lambda rng, n, m: _whole(100 * rng.lognormal(0, 1, (n, m))),
    "correlated": lambda rng, n, m: _whole(
        rng.uniform(50, 1000, m) * rng.uniform(0.8, 1.2, (n, m))
    ),
    "coarse": lambda rng, n, m: rng.integers(100, 1001, m) * rng.integers(80, 121, (n, m)) // 100,
    "five-point": lambda rng, n, m: rng.integers(1, 6, (n, m)),
    "heavy-tailed": lambda rng, n, m: _whole(10 * rng.pareto(0.7, (n, m))),
    "near-identical": lambda rng, n, m: 1000 * rng.integers(1, 101, m) + rng.integers(0, 3, (n, m)),
    "with zeros": lambda rng, n, m: rng.integers(1, 21, (n, m)) * (rng.random((n, m)) > 0.3 / n),
    "17-digit": lambda rng, n, m: rng.uniform(0.001, 1, (n, m)),
}


def matrix(family: str, n: int, m: int, seed: int = 0) -> Matrix:
    """One instance of a family."""
    return FAMILIES[family](np.random.default_rng([seed, n, m]), n, m)
