"""Quantities as the chore nodes of Algorithm 1, without a node for every unit."""

from gmpy2 import mpq

from exactfair.model.outcome import Outcome
from exactfair.model.rational import ONE, ZERO
from exactfair.model.steps import Lot


def split_into_lots(outcome: Outcome) -> tuple[tuple[Lot, ...], list[dict[int, mpq]]]:
    """The lots, and what each agent earns from each.

    The whole units in an agent's share form one lot of her own. The fractions left of a chore are
    laid end to end over its other units. That turns the chore's star into paths, so a forest stays
    a forest, and the result is an outcome of the instance with every unit written out.
    """
    holders: list[list[tuple[int, mpq]]] = [[] for _ in outcome.prices]
    for agent, share in enumerate(outcome.shares):
        for chore, amount in share.items():
            holders[chore].append((agent, amount))
    lots: list[Lot] = []
    payments: list[dict[int, mpq]] = [{} for _ in outcome.shares]
    for chore, price in enumerate(outcome.prices):
        for agent, amount in holders[chore]:
            if units := int(amount // 1):
                payments[agent][len(lots)] = units * price
                lots.append(Lot(chore, units))
        unfilled = ZERO
        for agent, amount in holders[chore]:
            left = amount % 1
            while left:
                if not unfilled:
                    lots.append(Lot(chore, 1))
                    unfilled = ONE
                part = min(left, unfilled)
                payments[agent][len(lots) - 1] = part * price
                left, unfilled = left - part, unfilled - part
    return tuple(lots), payments
