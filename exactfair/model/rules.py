"""The rules of an instance: distinct agents for a chore, and bounds on each agent's load."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactfair.model.containers import one_each
from exactfair.model.errors import InputError
from exactfair.model.limits import DEFAULT_LIMITS, Limits
from exactfair.model.problem import Bundles, Problem
from exactfair.model.rational import rational, show
from exactfair.model.text import listing, plural, quote

_LARGEST_BOUND = 2**53
"""Every reader of JSON holds whole numbers up to this one exactly."""


def with_rules(problem: Problem, *, limits: Limits = DEFAULT_LIMITS, **given: Any) -> Problem:
    """The problem with a user's ``distinct``, ``min_loads`` or ``max_loads`` in place of its own.

    A rule that is not mentioned stays as it is. Whether the rules can be met is not tested, since
    an allocation under such rules can still be audited.
    """
    rules = dict(given)
    if "distinct" in given:
        if not isinstance(given["distinct"], bool | np.bool_):
            raise InputError("distinct must be True or False")
        rules["distinct"] = bool(given["distinct"])
    if "min_loads" in given:
        least = _bounds("min load", problem.agents, given["min_loads"], limits)
        rules["min_loads"] = tuple(bound or 0 for bound in least) if any(least) else None
    if "max_loads" in given:
        most = _bounds("max load", problem.agents, given["max_loads"], limits)
        rules["max_loads"] = most if any(bound is not None for bound in most) else None
    problem = replace(problem, **rules)
    for agent, (low, high) in zip(problem.agents, problem.load_bounds, strict=True):
        if high is not None and low > high:
            raise InputError(
                f"agent {quote(agent)}: the min load {low:,} is above the max load {high:,}"
            )
    return problem


def _bounds(
    what: str, agents: tuple[str, ...], given: Any, limits: Limits
) -> tuple[int | None, ...]:
    """One bound for each agent, from a single number, a sequence or a mapping."""
    if isinstance(given, str | bytes) or not hasattr(given, "__iter__"):
        return (_bound(given, what, what, limits),) * len(agents)
    cells = one_each(what, "agent", agents, given, None)
    return tuple(
        _bound(cell, what, f"{what} of agent {quote(agent)}", limits)
        for agent, cell in zip(agents, cells, strict=True)
    )


def _bound(cell: object, what: str, place: str, limits: Limits) -> int | None:
    infinite = isinstance(cell, float | np.floating) and cell == math.inf
    if cell is None or (infinite and what == "max load"):
        return None
    try:
        bound = rational(cell, limits)
    except InputError as error:
        raise type(error)(f"{place}: {error}; give a whole number, or None for no bound") from None
    if bound < 0 or bound.denominator != 1:
        raise InputError(f"{place}: {show(bound)} is not a whole number of units, 0 or more")
    if bound > _LARGEST_BOUND:
        raise InputError(f"{place}: {show(bound)} is too large; leave it out for no bound")
    return int(bound)


def even_loads(problem: Problem) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The bounds that keep each load less than 1 away from the agent's weighted part."""
    per_weight = mpq(problem.units) / sum(problem.weights)
    parts = [per_weight * weight for weight in problem.weights]
    return tuple(int(part // 1) for part in parts), tuple(-int(-part // 1) for part in parts)


def weights_from_bounds(problem: Problem) -> Problem:
    """The problem in which each agent's weight is her greatest load."""
    bounds = [most for _, most in problem.load_bounds]
    if lacking := [quote(a) for a, most in zip(problem.agents, bounds, strict=True) if not most]:
        raise InputError(
            "weights are taken from the max loads, so each agent needs one above 0, "
            f"which {listing(lacking)} {'lacks' if len(lacking) == 1 else 'lack'}"
        )
    return replace(problem, weights=tuple(mpq(most) for most in bounds if most))


def uneven_bounds_note(problem: Problem) -> str | None:
    """A note for the user who may have meant a small max load as reduced duty."""
    bounds = set(problem.max_loads or ())
    if problem.weighted or len(bounds) < 2:
        return None
    remedy = "pass --weights-from-loads" if all(bounds) else "give her a smaller weight"
    return (
        "The max loads differ and the weights do not, so fairness is judged as if all had the "
        f"same duty. If someone's lower max load means reduced duty, {remedy}."
    )


def repeated_chore_note(problem: Problem, bundles: Bundles) -> str | None:
    """A note for the user who may have meant a quantity as so many different agents."""
    if problem.distinct:
        return None
    repeats = [(i, c) for i, bundle in enumerate(bundles) for c in sorted(bundle) if bundle[c] > 1]
    if not repeats:
        return None
    agent, chore = repeats[0]
    others = len({c for _, c in repeats}) - 1
    more = f", and someone holds more than one unit of {plural(others, 'other chore')}"
    return (
        f"{quote(problem.agents[agent])} holds {bundles[agent][chore]:,} units of "
        f"{quote(problem.chores[chore])}{more if others else ''}. "
        "If a chore's units must go to different agents, pass --distinct."
    )


def rule_phrases(problem: Problem) -> list[str]:
    """The rules in words, as in ``different agents for each chore``, ``at most 5 units each``."""
    return list(_phrases(problem))


def _phrases(problem: Problem) -> Iterator[str]:
    if problem.distinct:
        yield "different agents for each chore"
    if len(set(problem.load_bounds)) > 1:
        yield "load bounds that vary by agent"
    elif problem.has_loads:
        yield f"{load_range(*problem.load_bounds[0])} each"


def load_range(least: int, most: int | None) -> str:
    """``at most 5 units``, ``2 to 3 units``."""
    if most is None:
        return f"at least {plural(least, 'unit')}" if least else "any number of units"
    if least == most:
        return f"exactly {plural(most, 'unit')}"
    return f"{least:,} to {most:,} units" if least else f"at most {plural(most, 'unit')}"
