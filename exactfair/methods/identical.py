"""Algorithm 2: EFX for agents with the same disutilities, in O(m log m)."""

import heapq
from collections import Counter
from collections.abc import Sequence

from gmpy2 import mpq

from exactfair.methods.record import Method, Options
from exactfair.model.outcome import Assignment
from exactfair.model.problem import Problem
from exactfair.model.rational import ZERO
from exactfair.model.steps import ChorePlaced, Observer
from exactfair.model.text import quote


def greedy(
    costs: Sequence[mpq], quantities: Sequence[int], n: int, observer: Observer | None = None
) -> list[list[int]]:
    """Give each unit, costliest first, to the lightest of n bundles."""
    bundles: list[list[int]] = [[] for _ in range(n)]
    loads = [(ZERO, 0, k) for k in range(n)]  # Between equal loads, the fewer chores.
    for chore in sorted(range(len(costs)), key=costs.__getitem__, reverse=True):
        for _ in range(quantities[chore]):
            load, size, k = loads[0]
            heapq.heapreplace(loads, (load + costs[chore], size + 1, k))
            bundles[k].append(chore)
            if observer:
                observer(ChorePlaced(chore, k, load))
    return bundles


def _first_difference(problem: Problem) -> str | None:
    """Where an agent's row is no positive multiple of the first agent's, if anywhere."""
    first = [problem.allowed_cost(0, c) for c in range(problem.m)]
    pivot = next((c for c, cost in enumerate(first) if cost), None)
    for agent in range(1, problem.n):
        if (problem.codes[agent] == problem.codes[0]).all():
            continue
        scale = 1 if pivot is None else problem.allowed_cost(agent, pivot) / first[pivot] or 1
        for chore, cost in enumerate(first):
            if problem.allowed_cost(agent, chore) != scale * cost:
                return (
                    f"Lemma 3 needs the same disutilities for all, up to scale, but "
                    f"{quote(problem.agents[agent])} and {quote(problem.agents[0])} "
                    f"differ on {quote(problem.chores[chore])}"
                )
    return None


def _run(problem: Problem, options: Options, observer: Observer | None) -> Assignment:
    costs = [problem.allowed_cost(0, chore) for chore in range(problem.m)]
    bundles = greedy(costs, problem.quantities, problem.n, observer)
    return Assignment([dict(Counter(bundle)) for bundle in bundles])


IDENTICAL = Method(
    name="identical",
    summary="EFX for equal disutilities",
    outline="Give each chore, costliest first, to whoever has the lightest bundle.",
    basis="Lemma 3",
    supports=frozenset({"quantities"}),
    options=frozenset({"no_copies"}),
    claims=("efx", "ef1", "fpo"),
    promise="efx",
    run=_run,
    unmet_condition=_first_difference,
)
