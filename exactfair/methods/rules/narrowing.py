"""Narrower load bounds, within which EF1 and fPO are easier to reach together."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from exactfair.model.problem import Bundles, Floats, Problem
from exactfair.model.shortfall import shortfall
from exactfair.model.transport import load_limits, relative_weights
from exactfair.model.verdict import Verdict
from exactfair.properties import judge


def narrowed(problem: Problem) -> Iterator[Problem]:
    """The instance with loads within 1 of even, and then even, as far as the rules allow."""
    seen = [load_limits(problem)]
    for slack in (1, 0):
        narrow = even_bounds(problem, slack)
        if load_limits(narrow) not in seen and shortfall(narrow) is None:
            seen.append(load_limits(narrow))
            yield narrow


def even_bounds(problem: Problem, slack: int) -> Problem:
    """The instance in which each load is less than 1 + ``slack`` from even, within its bounds."""
    (lows, highs), even = load_limits(problem), _even_loads(problem)
    least = np.clip(np.floor(even + 1e-6) - slack, lows, highs).astype(int).tolist()
    most = np.clip(np.ceil(even - 1e-6) + slack, lows, highs).astype(int).tolist()
    return replace(problem, min_loads=tuple(least), max_loads=tuple(most))


def _even_loads(problem: Problem) -> Floats:
    """Fractional loads in proportion to the weights, but for the bounds, by bisection."""
    lows, highs = map(np.array, load_limits(problem))
    if problem.distinct:
        highs = np.minimum(highs, (~problem.forbidden).sum(axis=1))
    parts = np.maximum(relative_weights(problem), 1e-9)
    loads = parts * (problem.units / parts.sum())
    if ((lows <= loads) & (loads <= highs)).all():
        return np.asarray(loads)
    low, high = 0.0, (problem.units + 1) / parts.min()
    for _ in range(80):
        level = (low + high) / 2
        loads = np.clip(level * parts, lows, highs)
        low, high = (level, high) if loads.sum() < problem.units else (low, level)
    return np.asarray(loads, dtype=float)


def narrower_verdict(problem: Problem, narrow: Problem, bundles: Bundles) -> Verdict | None:
    """``fpo-narrower-loads``, if the allocation is fPO in the narrower instance.

    A bound is narrowed only where the proof needs it, which is where its multiplier is not 0.
    """
    fpo = judge(narrow, bundles, ["fpo"])[-1]
    if not fpo.holds:
        return None
    multipliers, least, most = fpo.witness.get("load_multipliers", {}), {}, {}
    for agent, bundle, (low, high) in zip(
        problem.agents, bundles, problem.load_bounds, strict=True
    ):
        multiplier, load = multipliers.get(agent, 0), sum(bundle.values())
        least[agent] = load if multiplier < 0 else low
        most[agent] = load if multiplier > 0 else high
    return Verdict(
        "fpo-narrower-loads", True, {"min_loads": least, "max_loads": most, **fpo.witness}
    )


def pinned(problem: Problem, bundles: Bundles) -> Problem:
    """The instance in which everybody has exactly her present load."""
    loads = tuple(sum(bundle.values()) for bundle in bundles)
    return replace(problem, min_loads=loads, max_loads=loads)
