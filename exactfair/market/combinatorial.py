"""The ``combinatorial`` engine: the (1−ε)-CEEI scheme that the paper cites, all in rationals.

The scheme is that of Chaudhury, Garg, McGlaughlin and Mehta (arXiv 2205.11363). Every chore stays
fully allocated along MPB edges, while the prices of the least earners' chores fall until new
edges let those agents earn more. An agent's *level* is her earning per unit of weight.
"""

from collections.abc import Iterator
from itertools import count

import networkx as nx
from gmpy2 import mpq
from networkx.algorithms.flow import edmonds_karp

from exactfair.model.outcome import Outcome, earning
from exactfair.model.problem import Problem
from exactfair.model.rational import ZERO
from exactfair.model.steps import EngineProgress, Observer

_SOURCE, _SINK = -1, -2


def round_budget(problem: Problem) -> int:
    """Rounds allowed where the scheme's own bound is silent: at ε = 0, or with forbidden pairs."""
    return 1000 + 10 * problem.n * problem.m


def combinatorial(
    problem: Problem, epsilon: mpq, observer: Observer | None = None
) -> Outcome | None:
    """A (1−ε)-CEEI of a connected market without free chores.

    ``None`` only if forbidden pairs block the prices, or if ε = 0 is not reached in time.
    """
    market = _Market(problem)
    bounded = epsilon > 0 and not problem.has_forbidden
    poorest = market.balance()
    for rounds in count(1) if bounded else range(1, round_budget(problem)):
        outcome = market.outcome()
        if outcome.deviation(problem) <= epsilon:
            return outcome
        newcomers = market.lower_prices(poorest)
        if not newcomers:
            if not market.raise_prices(poorest):
                break
            poorest = market.balance()
        elif not market.hand_over(newcomers, poorest):
            poorest = market.balance()
        if observer:
            observer(EngineProgress("combinatorial", rounds))
    return None


class _Market:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.costs = [
            {c: cost for c, cost in enumerate(row) if cost is not None} for row in problem.rows
        ]
        self.prices: list[mpq] = [
            min(row[c] for row in self.costs if c in row) for c in range(problem.m)
        ]
        self.shares: list[dict[int, mpq]] = []

    def outcome(self) -> Outcome:
        scale = sum(self.problem.weights, ZERO) / sum(map(self.pay, range(self.problem.m)))
        return Outcome([price * scale for price in self.prices], self.shares)

    def pay(self, chore: int) -> mpq:
        return self.prices[chore] * self.problem.quantities[chore]

    def level(self, agent: int) -> mpq:
        return earning(self.prices, self.shares[agent]) / self.problem.weights[agent]

    def pain_per_buck(self, agent: int) -> dict[int, mpq]:
        return {c: cost / self.prices[c] for c, cost in self.costs[agent].items()}

    def gap(self, poorest: list[int]) -> tuple[mpq, mpq]:
        """The greatest level among the poorest, and the least among the rest."""
        rest = set(range(self.problem.n)).difference(poorest)
        return max(map(self.level, poorest)), min(map(self.level, rest))

    def balance(self) -> list[int]:
        """Allocate along MPB edges to maximise the product of earnings; return the poorest."""
        n = self.problem.n
        graph: nx.Graph[int] = nx.Graph()
        for agent in range(n):
            pains = self.pain_per_buck(agent)
            least = min(pains.values())
            graph.add_edges_from((agent, n + c) for c, pain in pains.items() if pain == least)
        self.shares = [{} for _ in range(n)]
        parts = list(nx.connected_components(graph))
        while parts:
            parts.extend(self._spread(graph, parts.pop()))
        levels = [self.level(agent) for agent in range(n)]
        lowest = min(levels)
        return [agent for agent in range(n) if levels[agent] == lowest]

    def _spread(self, graph: "nx.Graph[int]", nodes: set[int]) -> Iterator[set[int]]:
        """Give everyone here the same level, or else yield the two sides of a minimum cut."""
        n, weights = self.problem.n, self.problem.weights
        agents, chores = sorted(v for v in nodes if v < n), sorted(v - n for v in nodes if v >= n)
        if len(agents) == 1:
            self.shares[agents[0]] = {c: mpq(self.problem.quantities[c]) for c in chores}
            return
        total = sum(map(self.pay, chores), ZERO)
        mean = total / sum(weights[i] for i in agents)
        network: nx.DiGraph[int] = nx.DiGraph()
        for c in chores:
            network.add_edge(_SOURCE, n + c, capacity=self.pay(c))
            network.add_edges_from((n + c, i) for i in graph[n + c] if i in nodes)
        network.add_edges_from((i, _SINK, {"capacity": mean * weights[i]}) for i in agents)
        residual = edmonds_karp(network, _SOURCE, _SINK)
        if residual.graph["flow_value"] == total:
            for c in chores:
                for i in network[n + c]:
                    if flow := residual[n + c][i]["flow"]:
                        self.shares[i][c] = flow / self.prices[c]
            return
        arcs = residual.edges(data=True)
        unsaturated = [(u, v) for u, v, arc in arcs if arc["flow"] < arc["capacity"]]
        richer = nx.descendants(nx.DiGraph(unsaturated), _SOURCE)
        yield richer
        yield nodes - richer

    def _tightness(self, agents: list[int], chores: set[int]) -> dict[tuple[int, int], mpq]:
        """MPB_i·p_c/d_i(c) for these agents and chores: 1 on an MPB edge, and less elsewhere."""
        ratios = {}
        for agent in agents:
            pains = self.pain_per_buck(agent)
            least = min(pains.values())
            ratios.update({(agent, c): least / pain for c, pain in pains.items() if c in chores})
        return ratios

    def lower_prices(self, poorest: list[int]) -> dict[int, int]:
        """Lower the prices of Γ by γ. Return J, the new MPB chores, each with a taker in S."""
        theirs = {c for agent in poorest for c in self.shares[agent]}
        ratios = self._tightness(poorest, set(range(self.problem.m)) - theirs)
        if not ratios:
            return {}
        factor = max(ratios.values())
        for chore in theirs:
            self.prices[chore] *= factor
        return {chore: agent for (agent, chore), ratio in ratios.items() if ratio == factor}

    def hand_over(self, newcomers: dict[int, int], poorest: list[int]) -> bool:
        """Give J to the poorest, unless it pays more than half their gap to the rest."""
        top, bottom = self.gap(poorest)
        if 2 * sum(map(self.pay, newcomers)) / min(self.problem.weights) > bottom - top:
            return False
        for chore, taker in newcomers.items():
            for share in self.shares:
                share.pop(chore, ZERO)
            self.shares[taker][chore] = mpq(self.problem.quantities[chore])
        return True

    def raise_prices(self, poorest: list[int]) -> bool:
        """Not in the scheme: raise the poorest's prices, if no other chore is allowed to them."""
        theirs = {c for agent in poorest for c in self.shares[agent]}
        rest = [agent for agent in range(self.problem.n) if agent not in poorest]
        closing = self.gap(poorest)[1] / min(map(self.level, poorest))
        factor = min([closing, *(1 / ratio for ratio in self._tightness(rest, theirs).values())])
        for chore in theirs:
            self.prices[chore] *= factor
        return bool(factor > 1)
