"""Fractional Pareto optimality: dual weights that prove it, or a trade that refutes it."""

from collections import deque
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from exactfair.model.problem import Problem
from exactfair.model.rational import ONE, show
from exactfair.model.text import listing, plural
from exactfair.model.verdict import Verdict
from exactfair.properties.pareto import paths
from exactfair.properties.pareto.trades import Duals, Trade, Trades, net_change
from exactfair.properties.priced import MPB
from exactfair.properties.record import Property, Pruning, Subject, Witness, always

if TYPE_CHECKING:
    from exactfair.properties.search.partial import Partial, Placement


def _judge(subject: Subject) -> Verdict:
    problem = subject.problem
    if subject.prices is not None and not problem.has_rules:
        # Proposition 1: where MPB holds at positive rates, their inverses are dual weights.
        mpb = subject.verdict(MPB)
        if mpb.holds and all(mpb.witness["rates"].values()):
            weights = {agent: 1 / rate for agent, rate in mpb.witness["rates"].items()}
            return Verdict("fpo", True, {"weights": weights})
    answer = decide(Trades(subject.ledger), subject.duals)
    if isinstance(answer, Duals):
        return Verdict("fpo", True, _named_duals(problem, answer))
    return Verdict("fpo", False, named_trade(problem, answer))


def decide(trades: Trades, ready: Duals | None = None) -> Duals | Trade:
    """The proof of fPO, or a trade that keeps the rules, helps somebody and hurts nobody."""
    if ready is not None and trades.admissible(ready) and not trades.undercutting(ready):
        return ready
    answer = paths.decide(trades)
    if isinstance(answer, Duals) or not trades.problem.has_rules:
        return answer
    step = min(ONE, trades.longest_step(net_change(answer)))
    if step:
        return [(move, amount * step) for move, amount in answer]
    from exactfair.properties.pareto import bounded

    return trades.swap() or bounded.decide(trades)


def named_trade(problem: Problem, trade: Trade) -> Witness:
    """A trade as a witness."""
    agents, chores = problem.agents, problem.chores
    moves = [
        {"from": agents[giver], "to": agents[taker], "chore": chores[chore], "amount": amount}
        for (giver, taker, chore), amount in trade
    ]
    return {"trade": moves}


def _named_duals(problem: Problem, duals: Duals) -> dict[str, Any]:
    witness = {"weights": dict(zip(problem.agents, duals.weights, strict=True))}
    if any(duals.load_multipliers):
        pairs = zip(problem.agents, duals.load_multipliers, strict=True)
        witness["load_multipliers"] = {agent: value for agent, value in pairs if value}
    return witness


def still_fpo(partial: "Partial", placed: "Placement") -> bool:
    """Whether the partial allocation is fPO. Its dual weights are brought up to date."""
    if partial.dual_weights is not None:
        partial.dual_weights = _updated(partial, partial.dual_weights, placed.agent, placed.kind)
    return partial.dual_weights is not None


def _updated(partial: "Partial", weights: list[mpq], agent: int, kind: int) -> list[mpq] | None:
    """The dual weights with one more chore held, or ``None`` if there are none.

    Her weight falls as the chore demands, and others follow. If that comes back to her, a cycle
    of agents gains by trading.
    """
    rows, bundles = partial.rows, partial.bundles
    partial.budget.spend(2 * partial.n)
    cost = rows[agent][kind]
    offers = zip(weights, rows, strict=True)
    best: mpq = min(weight * row[kind] for weight, row in offers if row[kind] is not None)
    if weights[agent] * cost == best:
        return weights
    if not best:
        return None
    weights = list(weights)
    weights[agent] = best / cost
    lowered = deque([agent])
    while lowered:
        k = lowered.popleft()
        partial.budget.spend(partial.n + 3 * sum(map(len, bundles)))
        for i, bundle in enumerate(bundles):
            for c in bundle:
                if rows[k][c] is not None and weights[i] * rows[i][c] > weights[k] * rows[k][c]:
                    if i == agent:
                        return None
                    weights[i] = weights[k] * rows[k][c] / rows[i][c]
                    if i not in lowered:
                        lowered.append(i)
    return weights


def trade_in_words(witness: Witness) -> str:
    """``Ana gives dishes to Bo and Bo gives 1/2 of bins to Ana``."""
    return listing(map(_move_in_words, witness["trade"]), most=6)


def _move_in_words(move: Witness) -> str:
    amount, what = move["amount"], move["chore"]
    if amount.denominator != 1:
        what = f"{show(amount)} of {what}"
    elif amount != 1:
        what = f"{plural(int(amount), 'unit')} of {what}"
    return f"{move['from']} gives {what} to {move['to']}"


FPO = Property(
    name="fpo",
    title="fPO",
    description="No trade, even of parts of chores, helps somebody and hurts nobody.",
    under_rules="No trade that keeps the rules, even of parts of chores, helps somebody and hurts "
    "nobody.",
    judge=_judge,
    failure=lambda witness: f"A trade helps somebody and hurts nobody: {trade_in_words(witness)}.",
    supports=frozenset({"weights", "quantities", "forbidden", "distinct", "loads"}),
    needs_rules_kept=True,
    fractional=True,
    by_default=always,
    pruning=Pruning(still_fpo, effort=2),
)

RECORDS = (FPO,)
