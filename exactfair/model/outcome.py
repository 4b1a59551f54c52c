"""What the market and the allocation methods produce."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from exactfair.model.problem import Amount, Bundles, Problem
from exactfair.model.rational import ZERO
from exactfair.model.verdict import Verdict


def earning(prices: Sequence[mpq], bundle: Mapping[int, Amount]) -> mpq:
    """What a bundle pays, p(X_i)."""
    return sum((prices[chore] * amount for chore, amount in bundle.items()), ZERO)


@dataclass(frozen=True)
class Outcome:
    """A market outcome ⟨x, p⟩.

    ``prices[c]`` is the price of one unit, and ``shares[i][c]`` the positive amount of chore c
    that agent i does. The amounts of a chore add up to its quantity.
    """

    prices: Sequence[mpq]
    shares: Sequence[Mapping[int, mpq]]

    def deviation(self, problem: Problem) -> mpq:
        """The least ε for which every earning is within a factor 1 ± ε of the agent's weight."""
        return max(
            abs(earning(self.prices, share) / weight - 1)
            for share, weight in zip(self.shares, problem.weights, strict=True)
        )


@dataclass(frozen=True)
class Assignment:
    """An integral allocation, with the prices that support it if its method has any."""

    bundles: Bundles
    prices: Sequence[mpq] | None = None
    fell_back: bool = False
    """Whether ``auto`` ran out of budget and used Algorithm 1."""
    verdicts: Sequence[Verdict] = ()
    """The claims, where the instance and not only the method decides which are made."""
