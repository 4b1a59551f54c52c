"""Prices as small whole numbers. Scaling all money alike changes no step of a run."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from gmpy2 import lcm, mpq

from exactfair.model import steps
from exactfair.model.outcome import Outcome
from exactfair.model.rational import ONE
from exactfair.model.replay import MarketState

_ROUND, _SMALL = 1000, 10_000_000
_MONEY = ("prices", "amount", "payment", "payments", "outcome")


def whole_budget(records: Sequence[steps.Step]) -> mpq:
    """A budget that makes every price and payment whole, or 1 if that would not help.

    Where it costs little, ε·B is whole too. Prices that start as the costs are left alone.
    """
    if any(isinstance(r, steps.BalancingStarted) and r.origin == "cheapest" for r in records):
        return ONE
    budget = 1
    for amount in _amounts(records):
        budget = int(lcm(budget, amount.denominator))
        if budget > _SMALL:
            return ONE
    epsilons = (r.epsilon.denominator for r in records if isinstance(r, steps.RoundingStarted))
    finer = lcm(budget, next(epsilons, 1))
    return mpq(finer if budget > 1 and finer <= _ROUND else budget)


def _amounts(records: Sequence[steps.Step]) -> Iterator[mpq]:
    state = MarketState()
    for record in records:
        state.apply(record)
        match record:
            case steps.EquilibriumReached() | steps.FellBack():
                yield from state.prices
                yield from (state.prices[c] * x for held in state.shares for c, x in held.items())
            case steps.PricesLowered() | steps.FoundBySearch():
                yield from state.prices


def scaled(record: steps.Step, factor: mpq) -> steps.Step:
    """The record, with the sums of money that a story reads multiplied by the factor."""

    if factor == 1:
        return record

    def times(value: Any) -> Any:
        if isinstance(value, Outcome):
            return Outcome(times(value.prices), value.shares)
        if isinstance(value, dict):
            return {key: times(item) for key, item in value.items()}
        return list(map(times, value)) if isinstance(value, list | tuple) else value * factor

    money = {name: times(getattr(record, name)) for name in _MONEY if hasattr(record, name)}
    return replace(record, **money)
