"""Observations 1 to 6, Lemma 2, Proposition 2 and Theorem 1, on the records of Algorithm 1.

Earnings are divided by the agents' common weight, so that the bounds read as in the paper.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from gmpy2 import mpq

from exactfair.lemmas.checks.market import Market, efficiency
from exactfair.lemmas.comparison import Comparison, Log
from exactfair.model import steps
from exactfair.model.outcome import earning
from exactfair.model.problem import Bundles, Problem
from exactfair.model.rational import ZERO
from exactfair.model.replay import MarketState

ROUNDING = (
    "theorem-1",
    "proposition-2",
    "lemma-2",
    *(f"observation-{number}" for number in range(1, 7)),
    "observation-6-strict",
    "tightness",
)


def check_rounding(market: Market, records: Sequence[steps.Step], log: Log) -> None:
    """Check each record of both phases, and then the result against the agents' costs."""
    check_earnings(market.problem, records, log)
    for position, step in enumerate(records, 1):
        if isinstance(step, steps.RoundingFinished):
            log.reach(position, step)
            _outcome(market, step.bundles, log)


def check_earnings(problem: Problem, records: Sequence[steps.Step], log: Log) -> None:
    """The statements about prices and payments. Only Phase 1's removals change earnings in y."""
    state, epsilon = MarketState(), ZERO
    for position, step in enumerate(records, 1):
        state.apply(step)
        log.reach(position, step)
        match step:
            case steps.RoundingStarted():
                epsilon = step.epsilon
                _phase_one_earnings(problem, state, range(problem.n), epsilon, log)
            case steps.EdgeRemoved():
                _phase_one_earnings(problem, state, (step.agent, *step.heirs), epsilon, log)
                _edges_left(problem, state, [step.lot], log)
            case steps.PhaseTwoStarted():
                waiting = [lot for lot in range(len(state.lots)) if lot not in state.allocated]
                _edges_left(problem, state, waiting, log)
            case steps.RoundingFinished():
                _supply(problem, step.bundles, log)
                _final_earnings(problem, state.prices, step.bundles, epsilon, log)
    log.skip(("lemma-2",), "no chore is shared, so Step 1 allocates them all")
    log.skip(("tightness",), "it is about one chore that costs everybody the same")


def _phase_one_earnings(
    problem: Problem, state: MarketState, agents: Iterable[int], epsilon: mpq, log: Log
) -> None:
    floor, ceiling = 1 - epsilon, 1 + (2 * problem.n - 1) * epsilon
    for agent in agents:
        earned = sum(state.payments[agent].values(), ZERO) / problem.weights[agent]
        what = f"p(y_i) of {problem.agents[agent]}"
        log.claim("observation-1", earned, ">=", floor, what)
        log.claim("observation-2", earned, "<=", ceiling, what)


def _edges_left(problem: Problem, state: MarketState, lots: list[int], log: Log) -> None:
    edges = Counter(lot for paid in state.payments for lot in paid)
    for lot in lots:
        name = problem.chores[state.lots[lot].chore]
        log.claim("lemma-2", edges[lot], ">=", 1, f"edges of {name}")


def _copies(problem: Problem, bundles: Bundles) -> int:
    supply = zip(problem.allocated(bundles), problem.quantities, strict=True)
    return sum(max(int(units) - quantity, 0) for units, quantity in supply)


def _supply(problem: Problem, bundles: Bundles, log: Log) -> None:
    supply = zip(problem.chores, problem.allocated(bundles), problem.quantities, strict=True)
    for chore, units, quantity in supply:
        log.claim("observation-3", units, ">=", quantity, f"units of {chore} handed out")
    copies = _copies(problem, bundles)
    log.claim("observation-4", copies, "<=", problem.n - 1, "copies")
    if problem.units == 1 and len({row[0] for row in problem.rows}) == 1:
        log.claim("tightness", copies, "==", problem.n - 1, "copies")


def _less_dearest(prices: Sequence[mpq], bundle: Mapping[int, int]) -> mpq:
    return earning(prices, bundle) - max((prices[chore] for chore in bundle), default=ZERO)


def _final_earnings(
    problem: Problem, prices: Sequence[mpq], bundles: Bundles, epsilon: mpq, log: Log
) -> None:
    threshold = 1 - epsilon
    for name, weight, bundle in zip(problem.agents, problem.weights, bundles, strict=True):
        earned = earning(prices, bundle) / weight
        log.claim("observation-5", earned, ">=", threshold, f"p(Y_i) of {name}")
        if bundle:
            rest, what = (
                _less_dearest(prices, bundle) / weight,
                f"p(Y_i) of {name} less her dearest",
            )
            log.claim("observation-6", rest, "<=", threshold, what)
            log.claim("observation-6-strict", rest, "<", threshold, what)


def _outcome(market: Market, bundles: Bundles, log: Log) -> None:
    """Theorem 1, and the two propositions by which it is proved."""
    efficient, fair = check_theorem_1(market.problem, bundles, log)
    log.claim("theorem-1", market.off_mpb(bundles), "==", 0, "held pairs that are not MPB")
    log.claim_all("proposition-1", [*market.least_pain(bundles), efficient])
    least = min(earning(market.prices, bundle) for bundle in bundles)
    if all(_less_dearest(market.prices, bundle) <= least for bundle in bundles):
        log.claim_all("proposition-2", fair)
    else:
        log.skip(("proposition-2",), "the allocation is not pEF1")


def check_theorem_1(
    problem: Problem, bundles: Bundles, log: Log
) -> tuple[Comparison, list[Comparison]]:
    """Check the allocation, and return the comparisons that stand for fPO and for EF1."""
    copies = _copies(problem, bundles)
    missing = problem.units + copies - sum(problem.allocated(bundles))
    efficient, fair = efficiency(problem, bundles, fractional=False), _ef1(problem, bundles)
    log.claim_all("theorem-1", [*fair, efficient])
    log.claim("theorem-1", missing, "==", 0, "units left unallocated")
    log.claim("theorem-1", copies, "<=", problem.n - 1, "copies")
    return efficient, fair


def _ef1(problem: Problem, bundles: Bundles) -> list[Comparison]:
    """Each agent without her costliest chore, against the other bundle that she minds least."""
    comparisons = []
    for i, row in enumerate(problem.rows):
        costs = {
            j: sum((row[chore] * units for chore, units in bundle.items()), ZERO)
            for j, bundle in enumerate(bundles)
            if not (problem.has_forbidden and any(row[chore] is None for chore in bundle))
        }
        own = costs.pop(i, None)
        if own is not None and bundles[i] and costs:
            j = min(costs, key=costs.__getitem__)
            rest = own - max(row[chore] for chore in bundles[i])
            what = f"EF1 of {problem.agents[i]} towards {problem.agents[j]}"
            comparisons.append(Comparison(rest, "<=", costs[j], what))
    return comparisons
