"""A case: bounds on how many units of each kind each agent takes."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from exactfair.properties.search.question import Question


class Bounds(NamedTuple):
    """Agent i takes from ``low[i]`` to ``high[i]`` units of one kind."""

    low: Sequence[int]
    high: Sequence[int]
    spare: int
    """The units beyond the lower bounds, or -1 if the bounds cannot be met."""

    def cheapest(self, prices: Sequence[int], order: Iterable[int]) -> int:
        """The least total price, given the agents in the order of their prices."""
        low, high, spare = self
        total = sum(map(int.__mul__, prices, low))
        for i in order:
            if not spare:
                break
            taken = min(spare, high[i] - low[i])
            total, spare = total + taken * prices[i], spare - taken
        return total


class Split(NamedTuple):
    """Either ``agent`` takes more than ``units`` of ``kind``, or she does not."""

    kind: int
    units: int
    agent: int
    more_first: bool


def narrowed(low: Sequence[int], high: Sequence[int], supply: int) -> Bounds:
    """The same allocations, with each bound attained by one of them."""
    spare, excess = supply - sum(low), sum(high) - supply
    if spare < 0 or excess < 0:
        return Bounds(low, high, -1)
    if not spare or not excess:
        only = high if spare else low
        return Bounds(only, only, 0)
    least = [x - excess if x - excess > y else y for x, y in zip(high, low, strict=True)]
    most = [y + spare if y + spare < x else x for x, y in zip(high, low, strict=True)]
    return Bounds(least, most, supply - sum(least))


class Box(list[Bounds]):
    """The bounds of each kind. A new box has every allocation that avoids forbidden pairs."""

    def __init__(self, question: Question) -> None:
        self.question, nothing = question, [0] * question.n
        for k, (supply, most) in enumerate(zip(question.supply, question.ceilings, strict=True)):
            high = [0 if row[k] is None else most for row in question.rows]
            self.append(narrowed(nothing, high, supply))

    def lows(self) -> list[list[int]]:
        """What each agent surely holds."""
        return [[bounds.low[i] for bounds in self] for i in range(self.question.n)]

    def alike(self, agent: int) -> list[int]:
        """The agent, and then her twins who have her bounds."""
        alike = [agent]
        for j in self.question.twins[agent]:
            if j != agent and all(a[agent] == a[j] and b[agent] == b[j] for a, b, _ in self):
                alike.append(j)
        return alike

    def halves(self, split: Split) -> tuple[str, Bounds, Bounds]:
        """The step, and the kind's bounds in its two cases.

        If a twin took more than ``units``, a swap would lead to the first case. So in the second
        none does.
        """
        k, units, agent, _ = split
        alike, (low, high, _), supply = self.alike(agent), self[k], self.question.supply[k]
        raised, lowered = list(low), list(high)
        raised[agent] = units + 1
        for i in alike:
            lowered[i] = units
        step = f"split {k} {units} {' '.join(map(str, alike))}"
        return step, narrowed(raised, high, supply), narrowed(low, lowered, supply)
