"""Users' arguments to the market and the methods, checked and put into their working form."""

from collections.abc import Callable
from typing import Any

from gmpy2 import mpq

from exactfair.formats.allocations import holdings_from
from exactfair.methods.registry import Plan
from exactfair.model.arguments import refuse_rules
from exactfair.model.errors import InputError
from exactfair.model.outcome import Outcome
from exactfair.model.problem import Problem
from exactfair.model.rational import publish, rational, show
from exactfair.model.steps import Observer, Step
from exactfair.properties import judge


def epsilon_from(given: object) -> mpq | None:
    """An ε in [0, 1), or ``None`` for the default."""
    if given is None:
        return None
    try:
        epsilon = rational(given)
    except InputError as error:
        raise type(error)(f"epsilon: {error}") from None
    if not 0 <= epsilon < 1:
        raise InputError(f"epsilon must be at least 0 and below 1, not {show(epsilon)}")
    return epsilon


def outcome_from(problem: Problem, given: Any, epsilon: mpq | None = None) -> Outcome:
    """A supplied outcome, confirmed to be a (1−ε)-CEEI: for this ε, or else for some ε below 1."""
    refuse_rules(problem, "a market outcome")
    supplied = holdings_from(problem, given)
    if supplied.prices is None:
        raise InputError("a market outcome needs prices as well as shares")
    if problem.allocated(supplied.holdings) != list(problem.quantities):
        raise InputError("a market outcome must hand out each chore exactly, without copies")
    shares = [{c: mpq(amount) for c, amount in share.items()} for share in supplied.holdings]
    outcome = Outcome(supplied.prices, shares)
    deviation = outcome.deviation(problem)
    if deviation >= 1:
        raise InputError(
            f"the outcome is no approximate CEEI: an earning is off by {show(deviation)} times the "
            "agent's weight; prices should add up to about the sum of the weights"
        )
    bound = deviation if epsilon is None else epsilon
    for verdict in judge(
        problem, shares, ["ceei"], fractional=True, prices=outcome.prices, epsilon=bound
    ):
        if verdict.holds is False:
            from exactfair.properties.describe import headline

            raise InputError(
                f"the outcome is no (1−ε)-CEEI at ε = {show(bound)}. " + headline(verdict, problem)
            )
    return outcome


def plan_from(problem: Problem, *, epsilon: object = None, start: Any = None, **rest: Any) -> Plan:
    """A plan from the arguments of ``allocate``."""
    bound = epsilon_from(epsilon)
    outcome = None if start is None else outcome_from(problem, start, bound)
    return Plan(epsilon=bound, start=outcome, **rest)


def publishing(observer: Callable[[Step], object] | None) -> Observer | None:
    """An observer that hands each record to the user's, with its numbers as ``Fraction``."""
    if observer is None:
        return None
    if not callable(observer):
        raise InputError("the observer must be a function of one step, such as steps.append")

    def relay(step: Step) -> None:
        observer(publish(step))

    return relay
