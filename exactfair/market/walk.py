"""The ``walk`` engine: an exact equilibrium, from a tree that floating point only proposes."""

from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq

from exactfair.market.guide import propose_tree
from exactfair.market.mpb import cheapest
from exactfair.market.tree import Tree, Walk, grow
from exactfair.model.outcome import Outcome
from exactfair.model.problem import Amount, Array, Problem
from exactfair.model.rational import ONE, ZERO
from exactfair.model.steps import EngineProgress, Observer


def pivot_budget(problem: Problem) -> int:
    """Pivots allowed in each arithmetic. The walk has no polynomial bound of its own."""
    return 1000 + 50 * (problem.n + problem.m)


def walk(problem: Problem, observer: Observer | None = None) -> Outcome | None:
    """An exact, acyclic equilibrium of a connected market without free chores.

    ``None`` if the budget runs out, or if forbidden pairs block every pivot.
    """
    budget = pivot_budget(problem)
    tree = propose_tree(problem, budget, observer)
    dual_weights = _tree_duals(problem, tree)
    prices, edges = cheapest(problem, dual_weights)
    hanging = np.flatnonzero(tree.above < problem.m)
    sound = (
        edges[tree.owner, np.arange(problem.m)].all() and edges[hanging, tree.above[hanging]].all()
    )
    if sound and (outcome := _outcome(problem, tree, prices)):
        return outcome
    exact = exact_walk(problem, dual_weights, tree if sound else None)
    for pivots in range(1, budget + 1):
        state = exact.pivot(bland=exact.stalled > problem.n)
        if state == "done":
            return _outcome(problem, exact.tree, list(exact.prices / _exact(problem.quantities)))
        if state == "blocked":
            break
        if observer and pivots % 10 == 0:
            observer(EngineProgress("exact walk", pivots))
    return None


def exact_walk(problem: Problem, dual_weights: list[mpq], tree: Tree | None) -> Walk:
    """A walk in rationals, standing at these dual weights."""
    inverse_costs = _exact([ZERO if value is None else 1 / value for value in problem.values])
    inverse_costs = inverse_costs[problem.codes]
    if problem.units > problem.m:
        inverse_costs /= _exact(problem.quantities)
    by_chore, start = np.ascontiguousarray(inverse_costs.T), _exact(dual_weights)
    grown = (tree, start) if tree else grow(by_chore, start)
    return Walk(by_chore, _exact(problem.weights), *grown)


def _exact(values: Sequence[Amount]) -> Array:
    return np.fromiter(values, dtype=object, count=len(values))


def _tree_duals(problem: Problem, tree: Tree) -> list[mpq]:
    """The dual weights under which the two ends of each shared chore ask the same price for it."""
    above, owner = tree.above.tolist(), tree.owner.tolist()
    known = {above.index(problem.m): ONE}
    for start in range(problem.n):
        path, agent = [], start
        while agent not in known:
            path.append(agent)
            agent = owner[above[agent]]
        for child in reversed(path):
            chore = above[child]
            ratio = problem.allowed_cost(agent, chore) / problem.allowed_cost(child, chore)
            known[child], agent = known[agent] * ratio, child
    return [known[agent] for agent in range(problem.n)]


def _outcome(problem: Problem, tree: Tree, prices: list[mpq]) -> Outcome | None:
    """The tree's one flow as an equilibrium, unless some edge would carry a negative amount."""
    n, m = problem.n, problem.m
    pay = _exact(prices) * _exact(problem.quantities)
    scale = pay.sum() / sum(problem.weights)
    flows = tree.flows(pay, _exact(problem.weights) * scale, tree.ancestors()).tolist()
    if any(flow < 0 for flow in flows):
        return None
    shares: list[dict[int, mpq]] = [{} for _ in range(n)]
    agents, chores = [*range(n), *tree.owner.tolist()], [*tree.above.tolist(), *range(m)]
    for agent, chore, flow in zip(agents, chores, flows, strict=True):
        if flow:
            shares[agent][chore] = flow / prices[chore]
    return Outcome([price / scale for price in prices], shares)
