"""The state of a run after each step, rebuilt from its records for the checks and explanations.

These classes do the bookkeeping that a record describes. They decide nothing.
"""

from collections import Counter

from gmpy2 import mpq

from exactfair.model import steps
from exactfair.model.rational import ZERO


class MarketState:
    """Prices and holdings through the market, Lemma 1, Algorithm 1 and the balancing search."""

    def __init__(self) -> None:
        self.prices: list[mpq] = []
        self.shares: list[dict[int, mpq]] = []
        """x: the fractional outcome, until rounding or balancing starts."""
        self.lots: tuple[steps.Lot, ...] = ()
        self.payments: list[dict[int, mpq]] = []
        """Algorithm 1's graph G: what each agent earns from each lot."""
        self.allocated: set[int] = set()
        """The lots that are in somebody's Y_i."""
        self.bundles: list[Counter[int]] = []
        """The integral allocation so far, in units of chores."""

    def apply(self, step: steps.Step) -> None:
        """Advance by one record; one that changes nothing here is passed over."""
        match step:
            case steps.EquilibriumReached() | steps.FellBack() | steps.MadeAcyclic():
                self.prices = list(step.outcome.prices)
                self.shares = [dict(share) for share in step.outcome.shares]
                self.bundles = [Counter() for _ in self.shares]
            case steps.CycleCancelled():
                for k, agent in enumerate(step.agents):
                    self._earn(agent, step.chores[k], -step.amount)
                    self._earn(agent, step.chores[k - 1], step.amount)
            case steps.RoundingStarted():
                self.prices, self.lots, self.allocated = list(step.prices), step.lots, set()
                self.payments = [dict(paid) for paid in step.payments]
                self.bundles = [Counter() for _ in self.payments]
            case steps.LotAssigned():
                self.allocated.add(step.lot)
                self.bundles[step.agent][self.lots[step.lot].chore] += self.lots[step.lot].units
            case steps.EdgeRemoved():
                del self.payments[step.agent][step.lot]
                for heir in step.heirs:
                    self.payments[heir][step.lot] += step.payment / len(step.heirs)
            case (
                steps.BalancingStarted()
                | steps.FoundBySearch()
                | steps.EarlierResultKept()
                | steps.HiddenEnvyRemoved()
            ):
                self.prices = list(step.prices)
                self.bundles = [Counter(bundle) for bundle in step.bundles]
            case steps.LeastCostReached() | steps.SettledUnderRules():
                self.bundles = [Counter(bundle) for bundle in step.bundles]
            case steps.ChoreMoved():
                self.bundles[step.path[-1]] -= Counter({step.chore: step.units})
                self.bundles[step.path[-2]][step.chore] += step.units
            case steps.PricesLowered():
                for chore in {c for agent in step.agents for c in self.bundles[agent]}:
                    self.prices[chore] *= step.factor
            case steps.CopyDropped():
                self.bundles[step.agent] -= Counter([step.chore])

    def _earn(self, agent: int, chore: int, money: mpq) -> None:
        amount = self.shares[agent].pop(chore, ZERO) + money / self.prices[chore]
        if amount:
            self.shares[agent][chore] = amount


class PartitionState:
    """The bundles through Algorithm 2 and the three-agent algorithm, in units of chores."""

    def __init__(self, n: int) -> None:
        self.bundles: list[Counter[int]] = [Counter() for _ in range(n)]

    def apply(self, step: steps.Step) -> None:
        """Advance by one record. After ``PartitionHandedOut``, bundle i is agent i's."""
        match step:
            case steps.ChorePlaced():
                self.bundles[step.bundle][step.chore] += 1
            case steps.PartitionStarted():
                self.bundles = [Counter(bundle) for bundle in step.bundles]
            case steps.Relabelled():
                self.bundles[:2] = self.bundles[1::-1]
            case steps.MovedToThird():
                self._move(step.chore, 0, 2)
            case steps.Rebalanced():
                for chore in step.chores:
                    self._move(chore, 1, 0)
            case steps.PartitionHandedOut():
                self.bundles = [self.bundles[k] for k in step.takes]

    def _move(self, chore: int, source: int, target: int) -> None:
        self.bundles[target][chore] += 1
        self.bundles[source][chore] -= 1
        if not self.bundles[source][chore]:
            del self.bundles[source][chore]
