"""Fractional Pareto optimality, without a linear program.

An allocation is fPO exactly when there are dual weights β > 0 with β_i·d_i(c) ≤ β_k·d_k(c)
whenever i holds c. These are shortest paths, with products for sums: either they exist, or some
cycle of agents has a product below 1 and gains by passing chores on. Bellman–Ford on logarithms
proposes the paths. They are rebuilt in rationals, and improved in rationals until no inequality
fails.
"""

import math
from collections import deque
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
from gmpy2 import mpq

from exactfair.market.mpb import least_ratios
from exactfair.model.problem import Floats, Problem
from exactfair.model.rational import ONE, show
from exactfair.model.text import listing, plural
from exactfair.model.verdict import Verdict
from exactfair.properties.ledger import Ledger
from exactfair.properties.priced import MPB
from exactfair.properties.record import Property, Pruning, Subject, Witness, always

if TYPE_CHECKING:
    from exactfair.properties.search.partial import Partial, Placement

_NOISE = 1e-6
"""The proposal ignores a gain in the logarithms that rounding errors could explain."""


class Move(NamedTuple):
    """``giver`` passes some of ``chore`` to ``taker``."""

    giver: int
    taker: int
    chore: int


Policy: TypeAlias = dict[int, Move]
"""For some agents, the move whose inequality fixes their weight. The others have weight 1."""


def _judge(subject: Subject) -> Verdict:
    if subject.prices is not None:
        # Proposition 1: where MPB holds at positive rates, their inverses are dual weights.
        mpb = subject.verdict(MPB)
        if mpb.holds and all(mpb.witness["rates"].values()):
            weights = {agent: 1 / rate for agent, rate in mpb.witness["rates"].items()}
            return Verdict("fpo", True, {"weights": weights})
    return _decide(subject.ledger)


def _decide(ledger: Ledger) -> Verdict:
    """Dual weights, or a trade that helps somebody and hurts nobody."""
    problem = ledger.problem
    costly = ~problem.free[ledger.owners, ledger.chores]
    wasted = ledger.first_entry(costly & problem.free.any(axis=0).take(ledger.chores))
    if wasted is not None:
        i, c = wasted
        gift = Move(i, int(problem.free[:, c].argmax()), c)
        return _trade(problem, [gift], [min(ONE, mpq(ledger.holdings[i][c]))])
    held = {
        i: chores
        for i, (start, end) in enumerate(ledger.spans)
        if (chores := ledger.chores[start:end][costly[start:end]].tolist())
    }
    policy = _proposal(problem, held)
    cycle = _cycle(policy)
    if cycle and math.prod(_ratio(problem, move) for move in cycle) >= 1:
        policy = {}
    while not (cycle := _cycle(policy)):
        weights = _dual_weights(problem, policy)
        better = _improvements(problem, held, weights)
        if not better:
            named = dict(zip(problem.agents, weights, strict=True))
            return Verdict("fpo", True, {"weights": named})
        policy.update(better)
    return _trade(problem, cycle, _amounts(ledger, cycle))


def _ratio(problem: Problem, move: Move) -> mpq:
    cost = problem.allowed_cost
    return cost(move.taker, move.chore) / cost(move.giver, move.chore)


def _proposal(problem: Problem, held: dict[int, list[int]]) -> Policy:
    """The moves that floating point takes for shortest paths, or for a gainful cycle."""
    if not held:
        return {}
    logs, givers = problem.logs, list(held)
    lengths = np.empty((len(givers), problem.n))
    for row, (i, chores) in enumerate(held.items()):
        columns = logs.T[chores]
        lengths[row] = (columns - columns[:, i, None]).min(axis=0)
        lengths[row, i] = np.inf
    policy = {}
    for i, k in _shortest_paths(lengths, givers).items():
        policy[i] = Move(i, k, held[i][(logs[k].take(held[i]) - logs[i].take(held[i])).argmin()])
    return policy


def _shortest_paths(lengths: Floats, givers: list[int]) -> dict[int, int]:
    """Each giver's next agent. A gainful swap, the easiest witness to read, is preferred."""
    rows, count = np.array(givers), lengths.shape[1]
    swaps = lengths[:, rows] + lengths[:, rows].T
    a, b = divmod(int(swaps.argmin()), len(givers))
    if swaps[a, b] < -_NOISE:
        return {givers[a]: givers[b], givers[b]: givers[a]}
    levels, changed = np.zeros(count), np.arange(count)
    successor = np.full(count + 1, count)
    for sweep in range(1, count + 1):
        offers = lengths[:, changed] + levels[changed]
        best = offers.min(axis=1)
        gains = np.flatnonzero(best < levels[rows] - _NOISE / 1000)
        if not len(gains):
            break
        successor[rows[gains]] = changed[offers[gains].argmin(axis=1)]
        changed = rows[gains]
        levels[changed] = best[gains]
        ends = successor
        for _ in range(count.bit_length() if sweep % 4 == 0 else 0):
            ends = ends[ends]
        if sweep % 4 == 0 and (ends != count).any():
            break
    return {i: k for i, k in enumerate(successor.tolist()) if k != count}


def _cycle(policy: Policy) -> list[Move]:
    """A cycle of the policy's moves, or nothing."""
    reached_from: dict[int, int] = {}
    for start in policy:
        agent = start
        while agent in policy and agent not in reached_from:
            reached_from[agent] = start
            agent = policy[agent].taker
        if reached_from.get(agent) == start:
            cycle = [policy[agent]]
            while cycle[-1].taker != agent:
                cycle.append(policy[cycle[-1].taker])
            return cycle
    return []


def _dual_weights(problem: Problem, policy: Policy) -> list[mpq]:
    """The weights at which each move of an acyclic policy is an equality."""
    weights = {i: ONE for i in range(problem.n) if i not in policy}
    for agent in policy:
        path = []
        while agent not in weights:
            path.append(policy[agent])
            agent = path[-1].taker
        for move in reversed(path):
            weights[move.giver] = weights[move.taker] * _ratio(problem, move)
    return [weights[i] for i in range(problem.n)]


def _improvements(problem: Problem, held: dict[int, list[int]], weights: list[mpq]) -> Policy:
    """For each agent with a failing inequality, the move that lowers her weight the most.

    Weights only ever fall, so no policy comes twice, and a cycle that closes has a product below 1.
    """
    minima = least_ratios(problem.values, problem.codes.T, problem.logs.T, [1 / w for w in weights])
    better = {}
    for i, chores in held.items():
        failing = [c for c in chores if not minima.attained.item(c, i)]
        if failing:
            _, c = min((minima.least[c] / problem.allowed_cost(i, c), c) for c in failing)
            better[i] = Move(i, int(minima.attained[c].argmax()), c)
    return better


def _amounts(ledger: Ledger, cycle: Sequence[Move]) -> list[mpq]:
    """One unit each if that hurts nobody; else what leaves all but the first giver as they were."""
    cost = ledger.problem.allowed_cost
    stock = [ledger.holdings[move.giver][move.chore] for move in cycle]
    rates = [
        cost(move.giver, cycle[k - 1].chore) / cost(move.giver, move.chore)
        for k, move in enumerate(cycle)
    ]
    if max(rates) <= 1 <= min(stock):
        return [ONE] * len(cycle)
    amounts = [ONE]
    for rate in rates[1:]:
        amounts.append(amounts[-1] * rate)
    scale = min(have / amount for have, amount in zip(stock, amounts, strict=True))
    return [amount * scale for amount in amounts]


def _trade(problem: Problem, moves: Sequence[Move], amounts: Sequence[mpq]) -> Verdict:
    agents, chores = problem.agents, problem.chores
    trade = [
        {"from": agents[giver], "to": agents[taker], "chore": chores[chore], "amount": amount}
        for (giver, taker, chore), amount in zip(moves, amounts, strict=True)
    ]
    return Verdict("fpo", False, {"trade": trade})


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
    best = min(weight * row[kind] for weight, row in offers if row[kind] is not None)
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
    judge=_judge,
    failure=lambda witness: f"A trade helps somebody and hurts nobody: {trade_in_words(witness)}.",
    supports=frozenset({"weights", "quantities", "forbidden"}),
    fractional=True,
    by_default=always,
    pruning=Pruning(still_fpo, effort=2),
)

RECORDS = (FPO,)
