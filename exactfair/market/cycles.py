"""Lemma 1: the same prices and earnings, on a payment graph without cycles."""

from collections import Counter

import networkx as nx
from gmpy2 import mpq

from exactfair.model.outcome import Outcome
from exactfair.model.steps import CycleCancelled, MadeAcyclic, Observer


def make_acyclic(outcome: Outcome, observer: Observer | None = None) -> Outcome:
    """Shift money round each cycle until its thinnest edge vanishes (the paper's makeAcyclic).

    The shared edges enter a forest one at a time, so each closes at most one cycle.
    """
    n, prices = len(outcome.shares), outcome.prices
    shares = [dict(share) for share in outcome.shares]
    _gather_unpaid(shares, outcome)
    holders = Counter(chore for share in shares for chore in share)
    forest: nx.Graph[int] = nx.Graph()
    # Sets are never split when an edge goes, so two nodes in one set still need a path search.
    trees: nx.utils.UnionFind[int] = nx.utils.UnionFind()
    for agent, chore in [(i, c) for i in range(n) for c in sorted(shares[i]) if holders[c] > 1]:
        cycle = None
        if trees[agent] == trees[n + chore] and nx.has_path(forest, n + chore, agent):
            cycle = [agent, *nx.shortest_path(forest, n + chore, agent)[:-1]]
        trees.union(agent, n + chore)
        forest.add_edge(agent, n + chore)
        if cycle:
            step = _cancel(shares, outcome, cycle[::2], [node - n for node in cycle[1::2]])
            forest.remove_edges_from((i, n + c) for i, c in step.removed)
            if observer:
                observer(step)
    acyclic = Outcome(prices, shares)
    if observer:
        observer(MadeAcyclic(acyclic))
    return acyclic


def _gather_unpaid(shares: list[dict[int, mpq]], outcome: Outcome) -> None:
    """A chore of price 0 carries no money, so it can simply go whole to one of its holders."""
    keepers: dict[int, int] = {}
    for agent, share in enumerate(shares):
        for chore in [c for c in share if not outcome.prices[c]]:
            keeper = keepers.setdefault(chore, agent)
            if keeper != agent:
                shares[keeper][chore] += share.pop(chore)


def _cancel(
    shares: list[dict[int, mpq]], outcome: Outcome, agents: list[int], chores: list[int]
) -> CycleCancelled:
    """Cancel the cycle a_0, c_0, a_1, c_1, ..., in the direction that empties its thinnest edge."""
    prices = outcome.prices

    def thinnest(agents: list[int], chores: list[int]) -> mpq:
        return min(shares[i][c] * prices[c] for i, c in zip(agents, chores, strict=True))

    backwards = [agents[0], *agents[:0:-1]], chores[::-1]
    if thinnest(*backwards) < thinnest(agents, chores):
        agents, chores = backwards
    amount, removed = thinnest(agents, chores), []
    for k, (agent, chore) in enumerate(zip(agents, chores, strict=True)):
        shares[agent][chores[k - 1]] += amount / prices[chores[k - 1]]
        shares[agent][chore] -= amount / prices[chore]
        if not shares[agent][chore]:
            del shares[agent][chore]
            removed.append((agent, chore))
    return CycleCancelled(tuple(agents), tuple(chores), amount, tuple(removed))
