"""The moments of a run of Algorithm 1 at which its arguments take their numbers."""

from collections import Counter
from collections.abc import Sequence
from copy import deepcopy

from gmpy2 import mpq

from exactfair.model import steps
from exactfair.model.rational import ZERO
from exactfair.model.replay import MarketState


class Moments:
    """The first cycle and the first cut with their states, and the states between the phases."""

    def __init__(self, records: Sequence[steps.Step]) -> None:
        state = MarketState()
        self.cycle: tuple[steps.CycleCancelled, MarketState] | None = None
        """With the state before it."""
        self.cut: tuple[steps.EdgeRemoved, MarketState] | None = None
        """With the state after it."""
        self.roots: list[int] = []
        self.last: dict[int, steps.LotAssigned] = {}
        """What each agent took last in Phase 2."""
        for record in records:
            if isinstance(record, steps.CycleCancelled) and not self.cycle:
                self.cycle = record, deepcopy(state)
            state.apply(record)
            match record:
                case steps.MadeAcyclic():
                    self.forest = record.outcome
                case steps.RoundingStarted():
                    self.epsilon, self.prices = record.epsilon, record.prices
                case steps.EdgeRemoved() if not self.cut:
                    self.cut = record, deepcopy(state)
                case steps.PhaseTwoStarted():
                    self.middle = deepcopy(state)
                case steps.TreeRooted():
                    self.roots.append(record.agent)
                case steps.LotAssigned() if record.role != "leaf":
                    self.last[record.agent] = record
                case steps.RoundingFinished():
                    self.end = deepcopy(state)


def earned(state: MarketState, agent: int) -> mpq:
    """p(y_i): the money on her edges of G."""
    return sum(state.payments[agent].values(), ZERO)


def neighbours(state: MarketState, agent: int) -> Counter[int]:
    """N_i: the chores that G joins to her."""
    joined: Counter[int] = Counter()
    for lot in state.payments[agent]:
        joined[state.lots[lot].chore] += state.lots[lot].units
    return joined
