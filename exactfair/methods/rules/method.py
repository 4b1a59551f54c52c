"""The stages of ``auto`` under rules, from the best result to the least that is guaranteed.

Floating point proposes each allocation, and the exact judges decide what it satisfies.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Literal, TypeAlias

import numpy as np
from gmpy2 import mpq

from exactfair.methods.rules.narrowing import narrowed, narrower_verdict, pinned
from exactfair.methods.rules.search import Search
from exactfair.model import steps
from exactfair.model.errors import UndecidedError
from exactfair.model.outcome import Assignment
from exactfair.model.problem import Bundles, Problem
from exactfair.model.rational import ONE
from exactfair.model.transport import least_cost, load_limits
from exactfair.properties import judge
from exactfair.properties.pareto.trades import Duals
from exactfair.properties.registry import fairness_name, lookup

Stage: TypeAlias = Literal[
    "search", "relaxation", "enumeration", "narrowing", "repair", "efficiency"
]
Relaxation: TypeAlias = Callable[[], Bundles | None]

_ENUMERATION_STEPS = 300_000
_MOST_CANDIDATES = 3
"""Where floating point is too coarse for the costs, it goes on proposing in vain."""


def allocate_under_rules(
    problem: Problem, rounds: int | None, observer: steps.Observer | None, relaxed: Relaxation
) -> Assignment:
    """An allocation that keeps the rules, with its verdicts, or else ``InfeasibleError``.

    It is EF1 or fPO, and both if they are found together. ``relaxed`` gives an allocation that
    takes no account of the rules.
    """
    stage, assignment = next(_results(problem, rounds, observer, relaxed))
    if observer:
        observer(steps.SettledUnderRules(stage, assignment.bundles))
    return assignment


def _results(
    problem: Problem, rounds: int | None, observer: steps.Observer | None, relaxed: Relaxation
) -> Iterator[tuple[Stage, Assignment]]:
    fair, search = fairness_name(problem), Search(problem, observer)
    if found := fair_and_efficient(search, rounds):
        yield "search", found
    if found := _having(problem, relaxed(), fair, "fpo"):
        yield "relaxation", found
    if found := _enumerated(problem, fair, "fpo"):
        yield "enumeration", found
    for narrow in narrowed(problem):
        if observer:
            lows, highs = load_limits(narrow)
            observer(steps.LoadsNarrowed(tuple(lows), tuple(highs)))
        if found := fair_and_efficient(Search(narrow, observer), rounds):
            yield "narrowing", _with_narrower(problem, narrow, found.bundles)
    efficient = _efficient(problem, search)
    for name in dict.fromkeys([fair, "ef1"]):
        if found := _having(problem, efficient.bundles, name):
            yield "efficiency", found
        if name != fair and (found := _enumerated(problem, name, "fpo")):
            yield "enumeration", found
        if found := _repaired(problem, efficient.bundles, name) or _enumerated(problem, name):
            yield "repair", _with_narrower(problem, pinned(problem, found.bundles), found.bundles)
    yield "efficiency", efficient


def fair_and_efficient(search: Search, rounds: int | None) -> Assignment | None:
    """The search's first allocation that is EF1, with no envy hidden by conflicts, and fPO."""
    problem = search.state.problem
    for state in islice(search.candidates(rounds), _MOST_CANDIDATES):
        names = fairness_name(problem), "fpo"
        if found := _having(problem, state.allocation(), *names, duals=state.duals()):
            return found
    return None


def _judged(problem: Problem, bundles: Bundles, duals: Duals | None = None) -> Assignment:
    names = ["ef1", fairness_name(problem), "fpo"]
    return Assignment(bundles, verdicts=judge(problem, bundles, names, duals=duals))


def _having(
    problem: Problem, bundles: Bundles | None, *names: str, duals: Duals | None = None
) -> Assignment | None:
    """The allocation with its verdicts, if it keeps the rules and has these properties."""
    if bundles is None:
        return None
    found = _judged(problem, bundles, duals)
    wanted = (v for v in found.verdicts if v.property in ("feasible", *names))
    return found if all(verdict.holds for verdict in wanted) else None


def _enumerated(problem: Problem, *names: str) -> Assignment | None:
    from exactfair.properties.search.allocations import find_bundles

    try:
        return _having(problem, find_bundles(problem, names, _ENUMERATION_STEPS), *names)
    except UndecidedError:
        return None


def _with_narrower(problem: Problem, narrow: Problem, bundles: Bundles) -> Assignment:
    """The verdicts, and where fPO fails, that it holds in the narrower instance if it does."""
    found = _judged(problem, bundles)
    if found.verdicts[-1].holds or (weaker := narrower_verdict(problem, narrow, bundles)) is None:
        return found
    return Assignment(bundles, verdicts=[*found.verdicts, weaker])


def _efficient(problem: Problem, search: Search) -> Assignment:
    """The search's allocation with the least envy, or one of exactly least cost at its weights."""
    bundles, dual_weights = search.best
    if found := _having(problem, bundles, "fpo"):
        return found
    costs = np.array(problem.table([value or 0 for value in problem.values]), dtype=object)
    for row, weight in zip(costs, dual_weights.tolist(), strict=True):
        row *= (mpq(weight) or ONE) / (max(row) or ONE)
    exact = least_cost(problem, costs)
    assert exact is not None, "the rules can be met"
    return _judged(problem, exact)


def _repaired(problem: Problem, bundles: Bundles, name: str) -> Assignment | None:
    from exactfair.methods.repair.region import Region, as_matrix
    from exactfair.methods.repair.walk import Walk

    shape, counts = lookup(name).inequality, as_matrix(problem, bundles)
    assert shape is not None
    proposals = Walk(Region.feasible(problem), [shape], counts, counts).repairs()
    tested = (_having(problem, each, name) for each in islice(proposals, _MOST_CANDIDATES))
    return next(filter(None, tested), None)
