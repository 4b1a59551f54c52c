"""An equilibrium in which free chores have price 0, and an engine clears the rest.

The allocation methods need this kind. ``free_chores.py`` finds the other kind.
"""

from collections.abc import Iterator

import numpy as np
from gmpy2 import mpq

from exactfair.market.walk import walk
from exactfair.model.errors import NoEquilibriumError, UndecidedError
from exactfair.model.outcome import Outcome
from exactfair.model.problem import Mask, Problem
from exactfair.model.rational import ZERO
from exactfair.model.steps import EquilibriumReached, Observer
from exactfair.model.text import listing, quote

ENGINES = ("walk", "combinatorial")
NONE_FOUND = (
    "found no equilibrium that avoids the forbidden pairs; with such pairs there may be none, but "
    "that is not proved here"
)


def paper_epsilon(problem: Problem) -> mpq:
    """ε = 1/(5nm). With unequal weights, Σw/min w stands for n in the paper's bounds."""
    return min(problem.weights) / (5 * sum(problem.weights) * max(problem.units, 1))


def priced_chores(problem: Problem) -> list[int]:
    """The chores that are free to nobody. Pain per buck has a meaning for these alone."""
    chores: list[int] = np.flatnonzero(~problem.free.any(axis=0)).tolist()
    return chores


def free_bundles(problem: Problem) -> list[dict[int, int]]:
    """Every other chore, spread over those who find it free. Its price is 0."""
    bundles: list[dict[int, int]] = [{} for _ in problem.agents]
    held = [0] * problem.n
    for chore in np.flatnonzero(problem.free.any(axis=0)).tolist():
        takers = sorted(np.flatnonzero(problem.free[:, chore]).tolist(), key=held.__getitem__)
        each, extra = divmod(problem.quantities[chore], len(takers))
        for position, agent in enumerate(takers):
            if units := each + (position < extra):
                bundles[agent][chore] = units
                held[agent] += units
    return bundles


def find_equilibrium(
    problem: Problem, engine: str, epsilon: mpq, observer: Observer | None = None
) -> Outcome:
    """A (1−ε)-CEEI. The walk's is exact, unless it had to hand over to the other engine."""
    reached = clear(problem, engine, epsilon, observer)
    if observer:
        observer(reached)
    return reached.outcome


def clear(
    problem: Problem, engine: str, epsilon: mpq, observer: Observer | None
) -> EquilibriumReached:
    """The same equilibrium with the engine that found it. The observer sees only the progress."""
    _require_earners(problem)
    prices = [ZERO] * problem.m
    shares = [{c: mpq(units) for c, units in bundle.items()} for bundle in free_bundles(problem)]
    used = engine
    for agents, chores in markets(problem):
        market = problem.restricted(agents, chores)
        outcome = walk(market, observer) if engine == "walk" else None
        if outcome is None:
            used, outcome = "combinatorial", _scheme(market, engine, epsilon, observer)
        for chore, price in zip(chores, outcome.prices, strict=True):
            prices[chore] = price
        for agent, share in zip(agents, outcome.shares, strict=True):
            shares[agent].update({chores[c]: amount for c, amount in share.items()})
    return EquilibriumReached(Outcome(prices, shares), used)


def may_take_priced(problem: Problem) -> Mask:
    """The agents who may take a chore that is free to nobody."""
    return np.asarray((~problem.forbidden & ~problem.free.any(axis=0)).any(axis=1))


def require_work_for_all(problem: Problem) -> None:
    """Refuse the instances that are proved to have no equilibrium of either kind."""
    if not problem.m:
        raise NoEquilibriumError("no equilibrium exists: there are no chores, so nobody can earn")
    if idle := [quote(problem.agents[i]) for i in np.flatnonzero(problem.forbidden.all(axis=1))]:
        raise NoEquilibriumError(f"no equilibrium exists: {listing(idle)} may take no chore")


def _require_earners(problem: Problem) -> None:
    require_work_for_all(problem)
    if idle := [quote(problem.agents[i]) for i in np.flatnonzero(~may_take_priced(problem))]:
        raise NoEquilibriumError(
            f"no equilibrium leaves the free chores unpaid: each chore that {listing(idle)} may "
            "take is free to someone"
        )


_RETRY_CELLS = 2500
"""The size up to which the slower engine has a try at a market that forbidden pairs block."""


def _scheme(market: Problem, engine: str, epsilon: mpq, observer: Observer | None) -> Outcome:
    from exactfair.market.combinatorial import combinatorial

    hopeless = engine == "walk" and market.has_forbidden and market.n * market.m > _RETRY_CELLS
    outcome = None if hopeless else combinatorial(market, epsilon, observer)
    if outcome is not None:
        return outcome
    if market.has_forbidden:
        raise NoEquilibriumError(NONE_FOUND)
    raise UndecidedError("no exact equilibrium within the budget; allow an --epsilon above 0")


def markets(problem: Problem) -> Iterator[tuple[list[int], list[int]]]:
    """The agents and priced chores, in the groups that forbidden pairs cut off from each other."""
    priced = np.array(priced_chores(problem), dtype=int)
    allowed = ~problem.forbidden[:, priced]
    left = np.ones(problem.n, dtype=bool)
    while left.any():
        group = fresh = np.arange(problem.n) == left.argmax()
        chores = np.zeros(len(priced), dtype=bool)
        while fresh.any():
            reached = allowed[fresh].any(axis=0) & ~chores
            fresh = allowed[:, reached].any(axis=1) & ~group
            group, chores = group | fresh, chores | reached
        left &= ~group
        yield np.flatnonzero(group).tolist(), priced[chores].tolist()
