"""Certified market outcomes."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from exactfair.api.arguments import epsilon_from, outcome_from, publishing
from exactfair.certify.certificate import Certificate, certify
from exactfair.market.equilibrium import ENGINES, paper_epsilon
from exactfair.market.free_chores import any_equilibrium, wasted_pair
from exactfair.model.arguments import refuse_rules, require_one_of
from exactfair.model.errors import FalseCertificateError
from exactfair.model.instance import Instance, instance_of, problem_of
from exactfair.model.outcome import Outcome, earning
from exactfair.model.problem import Problem
from exactfair.model.rational import fraction, show
from exactfair.model.steps import Step
from exactfair.model.text import NOTEBOOK_ROWS, html_table, quote
from exactfair.properties import judge


class MarketResult:
    """Prices, and a division of the chores as if they were divisible, that form a (1−ε)-CEEI."""

    def __init__(self, problem: Problem, outcome: Outcome, epsilon: mpq, engine: str) -> None:
        self._problem, self._outcome = problem, outcome
        shares, prices = outcome.shares, outcome.prices
        verdicts = judge(problem, shares, ["ceei"], fractional=True, prices=prices, epsilon=epsilon)
        if verdicts[-1].holds is not True:
            raise FalseCertificateError(f"the {engine} outcome is no CEEI: a fault in exactfair")
        self.instance: Instance = instance_of(problem)
        self.certificate: Certificate = certify(problem, verdicts, shares=shares, prices=prices)
        self.epsilon: Fraction = fraction(epsilon)
        """Each earning is within a factor 1 ± ε of the agent's weight. It is 0 if exact."""
        self.engine = engine
        """``walk``, ``combinatorial`` or ``supplied``."""

    @cached_property
    def prices(self) -> dict[str, Fraction]:
        """The price of one unit of each chore."""
        return dict(zip(self._problem.chores, map(fraction, self._outcome.prices), strict=True))

    @cached_property
    def shares(self) -> dict[str, dict[str, Fraction]]:
        """``{agent: {chore: amount}}``, for the amounts that are not 0."""
        return {
            agent: {self._problem.chores[c]: fraction(share[c]) for c in sorted(share)}
            for agent, share in zip(self._problem.agents, self._outcome.shares, strict=True)
        }

    def __repr__(self) -> str:
        return f"<MarketResult: {market_title(self)}>"

    def _repr_html_(self) -> str:
        tables = {market_title(self): price_table(self), "shares": share_table(self)}
        most = NOTEBOOK_ROWS
        return "".join(
            html_table(header, rows[:most], title + f"; the first {most} rows" * (len(rows) > most))
            for title, (header, rows) in tables.items()
        )


def market_title(result: MarketResult) -> str:
    """What kind of equilibrium this is."""
    return f"(1−ε)-CEEI with ε = {show(result.epsilon)}" if result.epsilon else "exact CEEI"


def inefficiency(result: MarketResult) -> str | None:
    """A warning if the equilibrium is not fPO, which only a free chore with a price can cause."""
    problem = result._problem
    if (pair := wasted_pair(problem, result._outcome)) is None:
        return None
    agent, chore = quote(problem.agents[pair[0]]), quote(problem.chores[pair[1]])
    other = quote(problem.agents[int(problem.free[:, pair[1]].argmax())])
    return f"This equilibrium is not efficient: {agent} earns by {chore}, which is free to {other}."


def price_table(result: MarketResult) -> tuple[list[str], list[list[str]]]:
    """Each chore's price, as a header and rows."""
    pairs = zip(result._problem.chores, result._outcome.prices, strict=True)
    return ["Chore", "Price"], [[chore, show(price)] for chore, price in pairs]


def share_table(result: MarketResult) -> tuple[list[str], list[list[str]]]:
    """What each agent earns and does, as a header and rows."""
    problem, outcome = result._problem, result._outcome
    return ["Agent", "Earns", "Does"], [
        [
            agent,
            show(earning(outcome.prices, share)),
            problem.described(share),
        ]
        for agent, share in zip(problem.agents, outcome.shares, strict=True)
    ]


def equilibrium(
    instance: Any,
    *,
    engine: str = "walk",
    epsilon: object = None,
    observer: Callable[[Step], object] | None = None,
) -> MarketResult:
    """A competitive equilibrium in which each agent earns her weight, with its certificate.

    Chores are divisible here. In a (1−ε)-CEEI every chore is done in full, each agent does only
    chores of minimum pain per buck, and each earns within a factor 1 ± ε of her weight.

    A chore that is free to someone has price 0, unless an agent may take only such chores. Then
    some are paid for, and the equilibrium need not be efficient.

    Parameters
    ----------
    instance : Instance, or anything that ``Instance`` takes
        The disutilities, with any weights, quantities and forbidden pairs.
    engine : {"walk", "combinatorial"}
        The ``walk`` climbs the objective of [1]_ to an exact equilibrium. If it cannot finish, as
        where forbidden pairs leave no exact one, the ``combinatorial`` scheme of [2]_ takes over,
        and the result's ``engine`` and ``epsilon`` say so.
    epsilon : number or str, optional
        Where the ``combinatorial`` scheme may stop. The default is the paper's 1/(5nm).
    observer : callable, optional
        Called with each record of ``exactfair.steps`` as the search goes.

    Returns
    -------
    MarketResult
        The ``prices``, the ``shares``, the ``epsilon`` proved (0 if exact) and the ``certificate``.

    Raises
    ------
    NoEquilibriumError
        If none is found. The message says whether it is proved that none exists.
    UnsupportedError
        If the instance has load bounds or the rule of distinct agents.

    References
    ----------
    .. [1] Chaudhury, Kroer, Mehta and Nan, arXiv 2402.10439.
    .. [2] Chaudhury, Garg, McGlaughlin and Mehta, arXiv 2205.11363.

    Examples
    --------
    >>> market = equilibrium([[1, 10], ["9/10", "11/10"]])
    >>> market.prices
    {'chore1': Fraction(2, 11), 'chore2': Fraction(20, 11)}
    >>> market.shares["agent2"], market.epsilon
    ({'chore2': Fraction(11, 20)}, Fraction(0, 1))
    """
    require_one_of("engine", engine, ENGINES)
    problem, relay = problem_of(instance), publishing(observer)
    refuse_rules(problem, "the market")
    bound = epsilon_from(epsilon)
    bound = paper_epsilon(problem) if bound is None else bound
    reached = any_equilibrium(problem, engine, bound, relay)
    if relay:
        relay(reached)
    exact = reached.engine == "walk" or not reached.outcome.deviation(problem)
    return MarketResult(problem, reached.outcome, mpq(0) if exact else bound, reached.engine)


def cancel_cycles(
    instance: Any, outcome: Any, *, observer: Callable[[Step], object] | None = None
) -> MarketResult:
    """Lemma 1: the same prices and earnings as in an approximate CEEI, on a forest.

    The payment graph joins each agent to the chores that she does a part of. Money is shifted round
    each of its cycles until an edge vanishes, which changes no price and no earning.

    Parameters
    ----------
    instance : Instance, or anything that ``Instance`` takes
        The instance that the outcome belongs to.
    outcome : MarketResult, certificate or mapping
        A (1−ε)-CEEI. A mapping has the form ``{"prices": ..., "shares": ...}``.
    observer : callable, optional
        Called with a ``steps.CycleCancelled`` for each cycle, and then a ``steps.MadeAcyclic``.

    Returns
    -------
    MarketResult
        The acyclic outcome, with the least ``epsilon`` that holds for it and its ``certificate``.

    Raises
    ------
    InputError
        If the outcome is no approximate CEEI of the instance.

    References
    ----------
    .. [1] Akrami, Chaudhury, Garg, Mehlhorn and Mehta (IJCAI 2023), Lemma 1.
       https://arxiv.org/abs/2305.04788

    Examples
    --------
    >>> halves = {"chore1": "1/2", "chore2": "1/2"}
    >>> square = {"prices": [1, 1], "shares": {"agent1": halves, "agent2": halves}}
    >>> cancel_cycles([[1, 1], [1, 1]], square).shares
    {'agent1': {'chore2': Fraction(1, 1)}, 'agent2': {'chore1': Fraction(1, 1)}}
    """
    from exactfair.market.cycles import make_acyclic

    problem = problem_of(instance)
    refuse_rules(problem, "the market")
    start = outcome_from(problem, outcome)
    acyclic = make_acyclic(start, publishing(observer))
    return MarketResult(problem, acyclic, start.deviation(problem), "supplied")
