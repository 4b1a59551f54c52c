"""A case of a proof: bounds on how many units of each kind each agent takes."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from exactfair.kernel.cases.question import Naturals, Question


class KindBounds(NamedTuple):
    """Agent i takes from ``low[i]`` to ``high[i]`` units of one kind."""

    low: Naturals
    high: Naturals
    spare: int  # The units beyond the lower bounds. Negative if the bounds cannot be met.


def tightened(low: Naturals, high: Naturals, supply: int) -> KindBounds:
    """Nobody takes more than the others leave, or less than they must leave."""
    spare, excess = supply - sum(low), sum(high) - supply
    if spare < 0 or excess < 0 or any(map(int.__gt__, low, high)):
        return KindBounds(low, high, -1)
    floors = [max(a, b - excess) for a, b in zip(low, high, strict=True)]
    tops = [min(b, a + spare) for a, b in zip(low, high, strict=True)]
    return KindBounds(floors, tops, supply - sum(floors))


class Box(list[KindBounds]):
    """The bounds of each kind. A new box has every allocation that avoids forbidden pairs."""

    def __init__(self, question: Question) -> None:
        self.supply = question.supply
        columns = zip(*question.allowed, strict=True)
        for column, supply, ceiling in zip(columns, self.supply, question.ceilings, strict=True):
            high = [ceiling if allowed else 0 for allowed in column]
            self.append(tightened([0] * len(high), high, supply))

    def more_than(self, k: int, count: int, i: int) -> KindBounds:
        """The bounds of kind k if agent i takes more than ``count``."""
        low = list(self[k].low)
        low[i] = count + 1
        return tightened(low, self[k].high, self.supply[k])

    def at_most(self, k: int, count: int, agents: Iterable[int]) -> KindBounds:
        """The bounds of kind k if none of the agents takes more than ``count``."""
        high = list(self[k].high)
        for i in agents:
            high[i] = count
        return tightened(self[k].low, high, self.supply[k])

    def lows(self, i: int) -> Naturals:
        """What agent i surely holds."""
        return [bounds.low[i] for bounds in self]

    def highs(self, i: int) -> Naturals:
        """The most that agent i may hold."""
        return [bounds.high[i] for bounds in self]

    def cheapest_completion(self, rows: Sequence[Naturals]) -> int:
        """The least Σ rows[i][k]·x_ik over the box. Each kind is shared out by itself."""
        total = 0
        for column, (low, high, spare) in zip(zip(*rows, strict=True), self, strict=True):
            total += sum(map(int.__mul__, column, low))
            if not spare:
                continue
            offers = [(x, b - a) for x, a, b in zip(column, low, high, strict=True) if b > a]
            for price, most in sorted(offers):
                total += price * min(most, spare)
                if (spare := spare - most) <= 0:
                    break
        return total
