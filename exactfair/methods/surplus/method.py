"""Algorithm 1 from its first line to its last. ``rounding.py`` has the two phases."""

from gmpy2 import mpq

from exactfair.market.equilibrium import (
    find_equilibrium,
    free_bundles,
    paper_epsilon,
    priced_chores,
)
from exactfair.methods.record import Method, Options
from exactfair.methods.surplus.rounding import round_with_surplus
from exactfair.model.errors import NoEquilibriumError
from exactfair.model.outcome import Assignment, Outcome
from exactfair.model.problem import Problem
from exactfair.model.rational import ZERO
from exactfair.model.steps import EquilibriumReached, Observer


def algorithm_one(
    problem: Problem,
    epsilon: mpq,
    observer: Observer | None,
    *,
    engine: str = "walk",
    start: Outcome | None = None,
) -> Assignment:
    """Take a (1−ε)-CEEI, make its payment graph a forest by Lemma 1, and round it."""
    from exactfair.market.cycles import make_acyclic

    outcome = start or find_equilibrium(problem, engine, epsilon, observer)
    forest = make_acyclic(outcome, observer)
    return round_with_surplus(problem, forest, epsilon, observer)


def rounding_epsilon(problem: Problem, options: Options) -> mpq:
    """The ε that Algorithm 1 runs with under these options."""
    if options.epsilon is not None:
        return options.epsilon
    return max(paper_epsilon(problem), options.start.deviation(problem) if options.start else ZERO)


def without_market(problem: Problem) -> Assignment | None:
    """The allocation when every chore is free to someone, so that nobody has anything to envy."""
    return None if priced_chores(problem) else Assignment(free_bundles(problem), [ZERO] * problem.m)


def _run(problem: Problem, options: Options, observer: Observer | None) -> Assignment:
    if assignment := without_market(problem):
        return assignment
    if options.start and observer:
        observer(EquilibriumReached(options.start, "supplied"))
    epsilon = rounding_epsilon(problem, options)
    try:
        return algorithm_one(problem, epsilon, observer, engine=options.engine, start=options.start)
    except NoEquilibriumError as error:
        raise NoEquilibriumError(
            f"{error}; Theorem 1 needs one, and method auto does not"
        ) from None


SURPLUS = Method(
    name="surplus",
    summary="the paper's Algorithm 1",
    outline="Find a market equilibrium for divisible chores, remove the cycles from its payment "
    "graph, and round it in two phases. A few chores may have to be done twice.",
    basis="Theorem 1",
    supports=frozenset({"quantities", "forbidden"}),
    options=frozenset({"engine", "start", "epsilon"}),
    claims=("mpb", "pef1", "ef1", "fpo"),
    promise="ef1",
    run=_run,
)
