"""Every acyclic (1−ε)-CEEI of one size: a payment forest, and a payment on each of its edges.

Any such payments are a CEEI of some instance, for example of the one whose costs are the prices.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactfair.lemmas.decision.forms import Form, HalfSpace, Space
from exactfair.lemmas.decision.paths import Trace
from exactfair.lemmas.decision.symbolic import Cost
from exactfair.model.outcome import Outcome
from exactfair.model.rational import ONE

Forest: TypeAlias = tuple[tuple[int, ...], ...]
"""The agents who hold each chore."""


def forests(n: int, m: int) -> list[Forest]:
    """The payment graphs without a cycle in which no agent or chore is isolated."""
    groups = [group for size in range(n) for group in combinations(range(n), size + 1)]

    def grown(forest: Forest, tree_of: Sequence[int]) -> Iterator[Forest]:
        if len(forest) == m:
            if len({agent for group in forest for agent in group}) == n:
                yield forest
            return
        for group in groups:
            trees = {tree_of[agent] for agent in group}
            if len(trees) == len(group):
                yield from grown(
                    (*forest, group), [min(trees) if t in trees else t for t in tree_of]
                )

    return list(grown((), range(n)))


class Payments(NamedTuple):
    """For each chore, what it pays each of its holders, and its price."""

    paid: Sequence[dict[int, Form]]
    prices: Sequence[Form]

    def symbolic(self, n: int, trace: Trace) -> Outcome:
        """The outcome, on numbers that the trace follows."""
        prices: list[Any] = [Cost(price, trace) for price in self.prices]
        shares: list[dict[int, Any]] = [{} for _ in range(n)]
        for c, paid in enumerate(self.paid):
            for agent, payment in paid.items():
                shares[agent][c] = Share(Cost(payment, trace), prices[c]) if len(paid) > 1 else ONE
        return Outcome(prices, shares)

    def at(self, n: int, point: Sequence[int]) -> Outcome:
        """The outcome at a point."""
        prices = [price.at(point) for price in self.prices]
        shares: list[dict[int, mpq]] = [{} for _ in range(n)]
        for c, paid in enumerate(self.paid):
            for agent, payment in paid.items():
                shares[agent][c] = payment.at(point) / prices[c] if len(paid) > 1 else ONE
        return Outcome(prices, shares)


def market_on(
    forest: Forest, n: int, epsilon: mpq, space: Space
) -> tuple[list[HalfSpace], Payments]:
    """The conditions of a CEEI on this forest, and its unknown payments.

    A chore with one holder may have price 0; ``make_acyclic`` leaves no other chore unpaid. The
    unknowns are dealt in order of the holders, so that renaming the chores changes no polyhedron.
    """
    unknowns, zero = iter(space.unknowns), space.zero
    paid: list[dict[int, Form]] = [{} for _ in forest]
    sides = []
    for c in sorted(range(len(forest)), key=forest.__getitem__):
        paid[c] = {agent: next(unknowns) for agent in forest[c]}
        sides += [payment.above(zero) for payment in paid[c].values() if len(paid[c]) > 1]
    for agent in range(n):
        earning = sum((each[agent] for each in paid if agent in each), zero)
        floor, ceiling = space.one * (1 - epsilon), space.one * (1 + epsilon)
        sides += [earning.at_least(floor), ceiling.at_least(earning)]
    return sides, Payments(paid, [sum(each.values(), zero) for each in paid])


class Share:
    """A part of one chore, kept as its payment over the positive price, so that it stays linear."""

    __slots__ = ("payment", "price")

    def __init__(self, payment: Cost, price: Cost) -> None:
        self.payment, self.price = payment, price

    def _paid(self, amount: Any) -> Any:
        if type(amount) is not Share:
            return self.price * amount
        if amount.price is not self.price:
            raise TypeError("shares of different chores are not linear in the payments")
        return amount.payment

    def __mul__(self, price: Any) -> Cost:
        if price is not self.price:
            raise TypeError("a share can only be multiplied by its own price")
        return self.payment

    def __sub__(self, other: Any) -> "Share":
        return Share(self.payment - self._paid(other), self.price)

    def __rsub__(self, other: Any) -> "Share":
        return Share(self._paid(other) - self.payment, self.price)

    def __floordiv__(self, unit: int) -> int:
        units = 0
        while self.payment >= self._paid((units + 1) * unit):
            units += 1
        return units

    def __mod__(self, unit: int) -> "Share":
        return self - self // unit * unit

    def __lt__(self, other: Any) -> Any:
        return self.payment < self._paid(other)

    def __gt__(self, other: Any) -> Any:
        return self.payment > self._paid(other)

    def __eq__(self, other: object) -> Any:
        return self.payment == self._paid(other)

    def __bool__(self) -> bool:
        return bool(self.payment)
