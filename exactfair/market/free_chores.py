"""Equilibria in which a free chore has a price, for agents who could otherwise earn nothing.

An agent who finds a paid chore free has a minimum pain per buck of 0, and does only free chores.
Such an equilibrium need not be efficient: another agent may do part of that chore at a cost.
"""

import numpy as np
from gmpy2 import mpq

from exactfair.market.equilibrium import (
    NONE_FOUND,
    clear,
    free_bundles,
    may_take_priced,
    priced_chores,
    require_work_for_all,
)
from exactfair.market.mpb import least_ratios
from exactfair.model.errors import NoEquilibriumError
from exactfair.model.outcome import Outcome
from exactfair.model.problem import Mask, Problem
from exactfair.model.rational import ZERO
from exactfair.model.steps import EquilibriumReached, Observer

Payments = dict[int, dict[int, mpq]]
"""For each of some agents, what she earns from each of her chores."""


def any_equilibrium(
    problem: Problem, engine: str, epsilon: mpq, observer: Observer | None
) -> EquilibriumReached:
    """A (1−ε)-CEEI that pays for free chores only if somebody may take no other chore.

    Those agents earn from chores that are free to someone, and the rest clear the priced chores.
    Anyone of the rest who then prefers a chore of the first kind changes sides.
    """
    require_work_for_all(problem)
    in_market = may_take_priced(problem)
    if in_market.all():
        return clear(problem, engine, epsilon, observer)
    priced = priced_chores(problem)
    while not problem.forbidden[in_market][:, priced].all(axis=0).any():
        payments, used = _earn_from_free(problem, in_market), engine
        if priced:
            agents = np.flatnonzero(in_market).tolist()
            rest = clear(problem.restricted(agents, priced), engine, epsilon, observer)
            prices, used = rest.outcome.prices, rest.engine
            for agent, share in zip(agents, rest.outcome.shares, strict=True):
                payments[agent] = {priced[c]: prices[c] * amount for c, amount in share.items()}
        outcome = _outcome(problem, payments)
        discontent = _off_mpb(problem, outcome)
        if not discontent.any():
            return EquilibriumReached(outcome, used)
        if not (discontent & in_market).any():
            break
        in_market &= ~discontent
    raise NoEquilibriumError(NONE_FOUND)


def wasted_pair(problem: Problem, outcome: Outcome) -> tuple[int, int] | None:
    """An agent, and a chore that she does at a cost although it is free to someone."""
    free = np.asarray(problem.free.any(axis=0))
    pairs = ((i, c) for i, share in enumerate(outcome.shares) for c in share)
    return next(((i, c) for i, c in pairs if free[c] and not problem.free[i, c]), None)


def _earn_from_free(problem: Problem, in_market: Mask) -> Payments:
    """MPB payments for the agents outside the market, from chores that are free to someone.

    An agent with free chores earns equally from each, leaving those alone that the market's agents
    may take if she can. The others earn all from one chore, and move to one of less pain per buck
    while there is any. That ends, because each round raises Σ p·log(p/quantity) − Σ w_i·log d_i.
    """
    usable = ~problem.forbidden & problem.free.any(axis=0)
    contested = ~problem.forbidden[in_market].all(axis=0)
    payments: Payments = {}
    movers = []
    for agent in np.flatnonzero(~in_market).tolist():
        options = (problem.free[agent] & ~contested, problem.free[agent])
        if (free := next((mask for mask in options if mask.any()), None)) is None:
            movers.append(agent)
            chores = [int(np.where(usable[agent], problem.logs[agent], np.inf).argmin())]
        else:
            chores = np.flatnonzero(free).tolist()
        payments[agent] = dict.fromkeys(chores, problem.weights[agent] / len(chores))
    codes, logs, moved = problem.codes[movers], problem.logs[movers], True
    while moved:
        best = least_ratios(problem.values, codes, logs, _prices(problem, payments)).attained
        moved = False
        for agent, is_best in zip(movers, best, strict=True):
            if not is_best[next(iter(payments[agent]))]:
                payments[agent], moved = {int(is_best.argmax()): problem.weights[agent]}, True
    return payments


def _prices(problem: Problem, payments: Payments) -> list[mpq]:
    prices = [ZERO] * problem.m
    for earned in payments.values():
        for chore, money in earned.items():
            prices[chore] += money / problem.quantities[chore]
    return prices


def _outcome(problem: Problem, payments: Payments) -> Outcome:
    """Paid chores are shared as they are paid, and the rest go to those who find them free."""
    prices = _prices(problem, payments)
    shares = [
        {c: mpq(units) for c, units in bundle.items() if not prices[c]}
        | {c: money / prices[c] for c, money in payments[agent].items()}
        for agent, bundle in enumerate(free_bundles(problem))
    ]
    return Outcome(prices, shares)


def _off_mpb(problem: Problem, outcome: Outcome) -> Mask:
    """The agents who hold a paid chore that is not of minimum pain per buck."""
    best = least_ratios(problem.values, problem.codes, problem.logs, outcome.prices).attained
    held = ([c for c in share if outcome.prices[c]] for share in outcome.shares)
    return np.array([not row[chores].all() for row, chores in zip(best, held, strict=True)])
