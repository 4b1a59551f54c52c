"""The floating-point guide: it proposes a tree, and decides nothing."""

import numpy as np

from exactfair.market.smoothing import smooth
from exactfair.market.tree import Tree, Walk, grow
from exactfair.model.problem import Floats, Problem
from exactfair.model.rational import logarithms
from exactfair.model.steps import EngineProgress, Observer

_RANGE = 60.0
"""Logarithms are clipped to this span, so that products stay within a double."""
_JITTER = 1e-10
"""Ties make pivots stall, so the guide sees each cell moved by up to this fraction."""
_NOISE = 1e-8
"""A flow this close to zero is left for exact arithmetic to judge."""
_SMOOTH_FROM = 8
"""With fewer agents the walk is short anyway."""
_SHARPNESS = [4.0**k for k in range(1, 11)]
_TIE_SHARPNESS = [4.0**k / _JITTER for k in range(9)]
"""Stages that see only the jitter, and so choose among tied pairs."""


def propose_tree(problem: Problem, budget: int, observer: Observer | None) -> Tree:
    """A spanning tree of allowed pairs that is probably an equilibrium's."""
    allowed = ~problem.forbidden
    logs = problem.logs + np.log(problem.quantities)
    logs -= logs.max(axis=1, where=allowed, initial=-np.inf, keepdims=True)
    np.maximum(logs, -_RANGE, out=logs)
    logs += _jitter(*logs.shape)
    weights = logarithms(problem.weights)
    weights = np.exp(np.maximum(weights - weights.max(), -_RANGE))
    with np.errstate(all="ignore"):
        by_chore = np.negative(logs.T, order="C")
        np.exp(by_chore, out=by_chore)
        walk = Walk(by_chore, weights, *_start(logs, by_chore, weights))
        del logs
        for pivots in range(1, budget + 1):
            if walk.pivot(floor=-_NOISE) != "moved":
                break
            if observer and pivots % 100 == 0:
                observer(EngineProgress("walk", pivots))
    return walk.tree


def _start(logs: Floats, by_chore: Floats, weights: Floats) -> tuple[Tree, Floats]:
    """The first tree and its dual weights."""
    n, m = logs.shape
    if n < _SMOOTH_FROM:
        return grow(by_chore, np.ones(n), nearest=False)
    tree, duals = grow(by_chore, np.exp(smooth(logs, weights, np.zeros(n), _SHARPNESS)))
    asked = logs + np.log(duals)[:, None]
    ties = np.count_nonzero(asked < asked.min(axis=0) + 10 * _JITTER) - (n + m - 1)
    del asked
    if ties < n / 4:
        return tree, duals
    return grow(by_chore, np.exp(smooth(logs, weights, np.log(duals), _TIE_SHARPNESS)))


def _jitter(n: int, m: int) -> Floats:
    """Scrambled cell numbers: unlike a random generator's stream, the same in every NumPy."""
    mixed = np.arange(1, n * m + 1, dtype=np.uint32)
    for multiplier in (0x9E3779B1, 0x85EBCA6B, 0xC2B2AE35):
        mixed *= np.uint32(multiplier)
        mixed ^= mixed >> 15
    return np.asarray(mixed.reshape(n, m) * (_JITTER / 2**32), dtype=float)
