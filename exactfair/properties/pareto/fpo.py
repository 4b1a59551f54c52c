"""Fractional Pareto optimality: dual weights that prove it, or a trade that refutes it."""

from typing import Any

from exactfair.model.problem import Problem
from exactfair.model.rational import ONE, show
from exactfair.model.text import listing, plural
from exactfair.model.verdict import Verdict
from exactfair.properties.pareto import paths
from exactfair.properties.pareto.trades import Duals, Trade, Trades, net_change
from exactfair.properties.priced import MPB
from exactfair.properties.record import Property, Subject, Witness, always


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
)

RECORDS = (FPO,)
