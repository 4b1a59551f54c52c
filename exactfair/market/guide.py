"""The floating-point guide: it proposes a tree, and decides nothing."""

import numpy as np

from exactfair.market.mpb import log_array
from exactfair.market.screening import ScreenedWalk
from exactfair.market.tree import Tree, Walk
from exactfair.model.problem import Floats, Problem
from exactfair.model.steps import EngineProgress, Observer

_RANGE = 60.0
"""Logarithms are clipped to this span, so that products stay within a double."""
_JITTER = 1e-10
"""Ties make pivots stall, so the guide sees each cell moved by up to this fraction."""
_NOISE = 1e-8
"""A flow this close to zero is left for exact arithmetic to judge."""
_SMOOTH_FROM = 8
"""With fewer agents the walk is short anyway."""
_SHARPNESS = (4, 16, 64, 256, 1024, 4096)
_SCALINGS = 25
_OVERSHOOT = 1.7
"""Over-relaxation: each scaling goes this many times as far as it would have to."""
_SCREEN_FROM = 150
"""With fewer agents, or under three chores for each, screening costs more than it saves."""


def propose_tree(problem: Problem, budget: int, observer: Observer | None) -> Tree:
    """A spanning tree of allowed pairs that is probably an equilibrium's."""
    allowed = ~problem.forbidden
    logs = problem.logs + np.log(problem.quantities)
    logs -= logs.max(axis=1, where=allowed, initial=-np.inf, keepdims=True)
    np.maximum(logs, -_RANGE, out=logs)
    logs += _jitter(*logs.shape)
    weights = log_array(problem.weights)
    weights = np.exp(np.maximum(weights - weights.max(), -_RANGE))
    with np.errstate(all="ignore"):
        dual_weights = np.exp(_smoothed_start(logs, weights))
        screened = problem.n >= _SCREEN_FROM and problem.m >= 3 * problem.n
        walk = (ScreenedWalk if screened else Walk)(np.exp(-logs), weights, dual_weights)
        for pivots in range(1, budget + 1):
            if walk.pivot(floor=-_NOISE) != "moved":
                break
            if observer and pivots % 100 == 0:
                observer(EngineProgress("walk", pivots))
    return walk.tree


def _jitter(n: int, m: int) -> Floats:
    """Scrambled cell numbers: unlike a random generator's stream, the same in every NumPy."""
    mixed = np.arange(1, n * m + 1, dtype=np.uint32)
    for multiplier in (0x9E3779B1, 0x85EBCA6B, 0xC2B2AE35):
        mixed *= np.uint32(multiplier)
        mixed ^= mixed >> 15
    return np.asarray(mixed.reshape(n, m) * (_JITTER / 2**32), dtype=float)


def _smoothed_start(logs: Floats, weights: Floats) -> Floats:
    """Logarithms of dual weights near an equilibrium, by matrix scaling.

    A soft minimum stands for the minimum that fixes each price, and is sharpened in stages.
    ``einsum`` keeps BLAS out, whose sums can depend on the number of threads.
    """
    dual_weights = np.zeros(len(weights), dtype=np.float32)
    if len(weights) < _SMOOTH_FROM:
        return dual_weights.astype(float)
    rough, due = logs.astype(np.float32), (weights / weights.sum()).astype(np.float32)
    for sharpness in _SHARPNESS:
        kernel = rough + dual_weights[:, None]
        least = kernel.min(axis=0)
        kernel -= least
        kernel *= -sharpness
        np.exp(np.maximum(kernel, -40, out=kernel), out=kernel)
        base = np.exp(np.maximum(least - least.max(), -15))
        scaling = np.ones_like(dual_weights)
        for _ in range(_SCALINGS):
            demand = np.einsum("ic,i->c", kernel, scaling)
            prices = base * demand ** (-1 / sharpness)
            income = np.einsum("ic,c->i", kernel, prices / (demand * prices.sum()))
            scaling = np.clip(scaling * (due / (income * scaling)) ** _OVERSHOOT, 1e-8, 1e8)
        dual_weights -= np.log(np.nan_to_num(scaling, nan=1)) / sharpness
    return dual_weights.astype(float)
