"""fPO where no load bound is in the way, without a linear program.

An allocation is fPO exactly when there are dual weights β > 0 with β_i·d_i(c) ≤ β_k·d_k(c)
whenever i holds c and k may take more of it. These are shortest paths, with products for sums:
either they exist, or some cycle of agents has a product below 1 and gains by passing chores on.
Bellman–Ford on logarithms proposes the paths. They are rebuilt in rationals, and improved in
rationals until no inequality fails.
"""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from gmpy2 import mpq

from exactfair.market.mpb import least_ratios
from exactfair.model.problem import Floats, Problem
from exactfair.model.rational import ONE, ZERO
from exactfair.properties.ledger import Ledger
from exactfair.properties.pareto.trades import Duals, Move, Trade, Trades

_NOISE = 1e-6
"""The proposal ignores a gain in the logarithms that rounding errors could explain."""

_FEW_PAIRS = 1 << 20
"""The proposal holds a length for each pair of agents, so it is skipped past this and the table."""

Policy: TypeAlias = dict[int, Move]
"""For some agents, the move whose inequality fixes their weight. The others have weight 1."""


def decide(trades: Trades) -> Duals | Trade:
    """Dual weights, or a trade that helps somebody and hurts nobody, but may break a load bound."""
    ledger, problem = trades.ledger, trades.problem
    costly = ~problem.free[ledger.owners, ledger.chores]
    free = problem.free & trades.may_take if problem.distinct else problem.free
    wasted = ledger.first_entry(costly & free.any(axis=0).take(ledger.chores))
    if wasted is not None:
        i, c = wasted
        return [(Move(i, int(free[:, c].argmax()), c), min(ONE, mpq(ledger.holdings[i][c])))]
    held = {
        i: chores
        for i, (start, end) in enumerate(ledger.spans)
        if (chores := ledger.chores[start:end][costly[start:end]].tolist())
    }
    policy = _proposal(trades, held)
    cycle = _cycle(policy)
    if cycle and math.prod(_ratio(problem, move) for move in cycle) >= 1:
        policy = {}
    while not (cycle := _cycle(policy)):
        weights = _dual_weights(problem, policy)
        better = _improvements(trades, held, weights)
        if not better:
            return Duals(weights, [ZERO] * problem.n)
        policy.update(better)
    return list(zip(cycle, _amounts(ledger, cycle), strict=True))


def _ratio(problem: Problem, move: Move) -> mpq:
    cost = problem.allowed_cost
    return cost(move.taker, move.chore) / cost(move.giver, move.chore)


def _proposal(trades: Trades, held: dict[int, list[int]]) -> Policy:
    """The moves that floating point takes for shortest paths, or for a gainful cycle."""
    problem, givers = trades.problem, list(held)
    if not 0 < len(givers) * problem.n <= max(problem.n * problem.m, _FEW_PAIRS):
        return {}
    logs, own = trades.logs, problem.logs
    lengths = np.empty((len(givers), problem.n))
    for row, (i, chores) in enumerate(held.items()):
        columns = logs.T[chores]
        lengths[row] = (columns - own[i].take(chores)[:, None]).min(axis=0)
        lengths[row, i] = np.inf
    policy = {}
    for i, k in _shortest_paths(lengths, givers).items():
        policy[i] = Move(i, k, held[i][(logs[k].take(held[i]) - own[i].take(held[i])).argmin()])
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


def _improvements(trades: Trades, held: dict[int, list[int]], weights: list[mpq]) -> Policy:
    """For each agent with a failing inequality, the move that lowers her weight the most.

    Weights only ever fall, so no policy comes twice, and a cycle that closes has a product below 1.
    """
    problem = trades.problem
    minima = least_ratios(problem.values, problem.codes.T, trades.logs.T, [1 / w for w in weights])
    better = {}
    for i, chores in held.items():
        ceilings = [
            (least / problem.allowed_cost(i, c), c)
            for c in chores
            if not minima.attained.item(c, i) and (least := minima.least[c]) is not None
        ]
        ceiling, c = min(ceilings, default=(weights[i], -1))
        if ceiling < weights[i]:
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
