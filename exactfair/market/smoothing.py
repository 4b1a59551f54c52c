"""Dual weights near an equilibrium's, in floating point, by matrix scaling.

A soft minimum stands for the minimum that fixes each price: chore c is shared out in proportion to
(β_i·d_i(c))^−s. Each stage scales the dual weights until the agents earn what they should, and the
next stage raises the sharpness s. This only chooses where the walk starts.

``einsum`` and ``bincount`` keep BLAS out, whose sums can depend on the number of threads.
"""

from collections.abc import Iterable
from math import isqrt

import numpy as np

from exactfair.model.problem import Array, Floats

_SCALINGS = 32
"""The most scalings in one stage on the whole table."""
_SIDE_PER_SCALING = 12
"""Pivots get dearer faster than scalings on a list do, so a large market gets more of those."""
_TOLERANCE = 5e-3
"""A stage ends once the logarithm of every earning is this close to its due."""
_STEP, _DAMPING = 1.5, 7
"""Plain scaling spreads a surplus along a path of k agents in k² rounds, and momentum in k."""
_REACH = 25.0
"""How far one stage may move the logarithm of a dual weight, in units of 1/s."""
_CUTOFF = 45.0
"""A pair whose share of its chore is below e to the minus this is left out of a stage."""
_FOREST = 1.02
"""With this few pairs left per node the tree is plain to see, and no further stage is run."""
_SPARSE_BELOW = 1 / 16
"""The fraction of pairs below which a list of them is faster than the whole table."""


def smooth(logs: Floats, weights: Floats, start: Floats, sharpnesses: Iterable[float]) -> Floats:
    """The logarithms of the dual weights after one stage at each sharpness."""
    duals, due = start.copy(), np.log(weights / weights.sum())
    slack = np.empty_like(logs)
    for sharpness in sharpnesses:
        np.add(logs, duals[:, None], out=slack)
        least = slack.min(axis=0)
        slack -= least
        prices = np.exp(np.maximum(least - least.max(), -15))
        shares = _Shares(slack, sharpness)
        duals -= _scale(shares, prices, due, sharpness) / sharpness
        if shares.pairs < _FOREST * sum(logs.shape):
            break
    return duals


class _Shares:
    """The matrix exp(−s·slack), as a table or as a list of the pairs that matter."""

    def __init__(self, slack: Floats, sharpness: float) -> None:
        self.n, self.m = slack.shape
        kept = slack < _CUTOFF / sharpness
        self.pairs = int(np.count_nonzero(kept))
        self.sparse = self.pairs < _SPARSE_BELOW * kept.size
        if self.sparse:
            cells = np.flatnonzero(kept)
            self.agents, self.chores = np.divmod(cells, self.m)
            self.entries: Array = np.exp(-sharpness * slack.take(cells))
        else:
            table = np.multiply(slack, -sharpness, dtype=np.float32)
            self.entries = np.exp(np.maximum(table, -_CUTOFF, out=table), out=table)

    def by_chore(self, factors: Floats) -> Array:
        """Each chore's total, when each agent's entries are multiplied by her factor."""
        if self.sparse:
            return np.bincount(self.chores, self.entries * factors[self.agents], self.m)
        return np.asarray(np.einsum("ic,i->c", self.entries, factors.astype(np.float32)), float)

    def by_agent(self, factors: Floats) -> Array:
        """Each agent's total, when each chore's entries are multiplied by its factor."""
        if self.sparse:
            return np.bincount(self.agents, self.entries * factors[self.chores], self.n)
        return np.asarray(np.einsum("ic,c->i", self.entries, factors.astype(np.float32)), float)


def _scale(shares: _Shares, base_prices: Floats, due: Floats, sharpness: float) -> Floats:
    """The logarithm of the factor on each agent's shares at which she earns her due."""
    scaling, velocity = np.zeros(len(due)), np.zeros(len(due))
    rounds = max(_SCALINGS, shares.sparse * isqrt(shares.n * shares.m) // _SIDE_PER_SCALING)
    momentum = 1 - _DAMPING / rounds
    for _ in range(rounds):
        demand = shares.by_chore(np.exp(scaling))
        prices = base_prices * demand ** (-1 / sharpness)
        shortfall = due - scaling - np.log(shares.by_agent(prices / (demand * prices.sum())))
        if np.abs(shortfall).max() < _TOLERANCE:
            break
        velocity = momentum * velocity + _STEP * np.maximum(np.minimum(shortfall, 2), -2)
        scaling = np.maximum(np.minimum(scaling + velocity, _REACH), -_REACH)
    return np.nan_to_num(scaling)
