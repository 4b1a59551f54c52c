"""Lemma 1 and Proposition 1, on the records of an equilibrium and of its cycles."""

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from exactfair.lemmas.comparison import Comparison, Log
from exactfair.model import steps
from exactfair.model.outcome import Outcome, earning
from exactfair.model.problem import Amount, Holdings, Problem
from exactfair.model.rational import ZERO
from exactfair.model.replay import MarketState
from exactfair.properties import judge

MARKET = ("proposition-1", "lemma-1")


class Market:
    """What a price vector means to the agents, worked out from the definitions."""

    def __init__(self, problem: Problem, prices: Sequence[mpq]) -> None:
        self.problem, self.prices = problem, list(prices)
        self.pain_per_buck = [
            min((d / p for d, p in zip(row, prices, strict=True) if p and d is not None), default=0)
            for row in problem.rows
        ]
        """MPB_i, over the chores that have a price and that she may take."""

    def off_mpb(self, holdings: Holdings) -> int:
        """How many of the held pairs are not of minimum pain per buck."""
        rows, least = self.problem.rows, self.pain_per_buck
        return sum(
            rows[i][c] != least[i] * self.prices[c] for i, held in enumerate(holdings) for c in held
        )

    def least_pain(self, holdings: Holdings) -> list[Comparison]:
        """The inequality in the proof of Proposition 1, unless it would divide by an MPB of 0."""
        problem, least = self.problem, self.pain_per_buck
        burdens: list[Any] = [problem.burden(i, held) for i, held in enumerate(holdings)]
        if not all(least) or None in burdens:
            return []
        best = sum(
            supply * min(d / mpb for d, mpb in zip(column, least, strict=True) if d is not None)
            for supply, *column in zip(problem.allocated(holdings), *problem.rows, strict=True)
        )
        pain = sum(burden / mpb for burden, mpb in zip(burdens, least, strict=True))
        return [Comparison(pain, "<=", best, "Σ d_i(x_i)/MPB_i against its least value")]


def efficiency(problem: Problem, holdings: Holdings, fractional: bool) -> Comparison:
    """fPO, by the audit's search for an improving trade, which is not shown the prices."""
    verdict = judge(problem, holdings, ["fpo"], fractional=fractional)[-1]
    if verdict.holds is None:
        barred = sum(problem.rows[i][c] is None for i, held in enumerate(holdings) for c in held)
        return Comparison(barred, "==", 0, "forbidden pairs in use")
    moves = len(verdict.witness.get("trade", ()))
    return Comparison(moves, "==", 0, "moves in an improving trade")


def check_market(problem: Problem, records: Sequence[steps.Step], log: Log) -> Market | None:
    """Check the records up to ``MadeAcyclic``, and return the market that they describe."""
    state, market, origin = MarketState(), None, None
    for position, step in enumerate(records, 1):
        log.reach(position, step)
        if isinstance(step, steps.EquilibriumReached):
            state.apply(step)
            market, origin = Market(problem, step.outcome.prices), step.outcome
            _proposition_1(market, origin.shares, log)
        elif isinstance(step, steps.CycleCancelled):
            _cycle(state, step, log)
        elif isinstance(step, steps.MadeAcyclic) and market and origin:
            _forest(market, origin, step.outcome, log)
            if step.outcome.shares != origin.shares:
                _proposition_1(market, step.outcome.shares, log)
            break
    return market


def _proposition_1(market: Market, shares: Holdings, log: Log) -> None:
    efficient = efficiency(market.problem, shares, fractional=True)
    log.claim_all("proposition-1", [*market.least_pain(shares), efficient])


def _cycle(state: MarketState, step: steps.CycleCancelled, log: Log) -> None:
    before = sum(map(len, state.shares))
    state.apply(step)
    log.claim("lemma-1", sum(map(len, state.shares)), "<", before, "edges, after and before")
    negative = sum(amount < 0 for i in step.agents for amount in state.shares[i].values())
    log.claim("lemma-1", negative, "==", 0, "negative shares")


def _forest(market: Market, origin: Outcome, result: Outcome, log: Log) -> None:
    problem, shares = market.problem, result.shares
    earnings = [[earning(each.prices, share) for share in each.shares] for each in (origin, result)]
    for what, amount in (
        ("independent cycles left", _cycles(problem, shares)),
        ("change in prices", _distance(origin.prices, result.prices)),
        ("change in earnings", _distance(*earnings)),
        ("gap between shares and supply", _distance(problem.allocated(shares), problem.quantities)),
        ("held pairs that are not MPB", market.off_mpb(shares)),
    ):
        log.claim("lemma-1", amount, "==", 0, what)


def _distance(first: Sequence[Amount], second: Sequence[Amount]) -> mpq:
    return sum((abs(mpq(a) - b) for a, b in zip(first, second, strict=True)), ZERO)


def _cycles(problem: Problem, shares: Holdings) -> int:
    """How many edges of the payment graph lie outside a spanning forest."""
    from networkx.utils import UnionFind

    trees: UnionFind[int] = UnionFind()
    extra = 0
    for agent, share in enumerate(shares):
        for chore in share:
            if trees[agent] == trees[problem.n + chore]:
                extra += 1
            else:
                trees.union(agent, problem.n + chore)
    return extra
