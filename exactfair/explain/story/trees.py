"""The trees of Phase 2, and the part of one that a step is about."""

from collections import deque
from collections.abc import Collection
from typing import TypeAlias

from exactfair.explain.document import Figure
from exactfair.explain.pictures.graph import Branch, Edge, Node, rooted_tree
from exactfair.explain.story.scope import Scope
from exactfair.explain.words import Number, say
from exactfair.model.replay import MarketState

_MOST_LEVELS, _MOST_LEAVES = 7, 5

Vertex: TypeAlias = tuple[bool, int]
"""Whether it is an agent, and the position of that agent or lot."""


class Tree:
    """The tree of shared chores that holds ``root``, as Phase 2 finds it."""

    def __init__(self, scope: Scope, state: MarketState, root: int) -> None:
        self.scope, self.state = scope, state
        self.parent: dict[Vertex, Vertex | None] = {(True, root): None}
        self.children: dict[Vertex, list[Vertex]] = {}
        sharers: dict[int, list[int]] = {}
        for agent, paid in enumerate(state.payments):
            for lot in paid.keys() - state.allocated:
                sharers.setdefault(lot, []).append(agent)
        queue = deque(self.parent)
        while queue:
            vertex = is_agent, k = queue.popleft()
            near = sorted(state.payments[k].keys() & sharers) if is_agent else sharers[k]
            below = [(not is_agent, j) for j in near if (not is_agent, j) not in self.parent]
            self.children[vertex] = below
            self.parent.update(dict.fromkeys(below, vertex))
            queue.extend(below)

    def figure(
        self, agent: int, taken: Collection[tuple[int, int]], new: int | None = None, note: str = ""
    ) -> Figure:
        """As much as fits around the agent, who has just taken ``new``. ``taken`` holds edges."""

        def branch(vertex: Vertex, shown: Collection[Vertex]) -> Branch:
            (is_agent, k), parent, edge = vertex, self.parent[vertex], None
            if parent is not None and parent in shown:
                pair = (k, parent[1]) if is_agent else (parent[1], k)
                edge = Edge("held" if pair in taken else "share")
                edge = Edge("held", note, "up") if pair == (agent, new) else edge
            below = [branch(child, shown) for child in self.children[vertex] if child in shown]
            return Branch(self._node(vertex), is_agent, edge, below)

        top, shown = (True, agent), {(True, agent)}
        queue = deque([*([(False, new)] if new is not None else []), *self._around(top)])
        while queue:
            if (vertex := queue.popleft()) in shown:
                continue
            above = vertex if vertex == self.parent[top] else top
            larger = branch(above, shown | {vertex})
            if larger.levels <= _MOST_LEVELS and larger.leaves <= _MOST_LEAVES:
                top, shown = above, shown | {vertex}
                queue.extend(self._around(vertex))
        root = self.scope.agent(next(iter(self.parent))[1])
        caption = say("The shared chores, as a tree rooted at {}", root)
        if len(shown) < len(self.parent):
            caption += say(": the part around {}", self.scope.agent(agent))
        return Figure("graph", caption, rooted_tree(branch(top, shown)))

    def _around(self, vertex: Vertex) -> list[Vertex]:
        parent = self.parent[vertex]
        return [*([parent] if parent else []), *self.children[vertex]]

    def _node(self, vertex: Vertex) -> Node:
        is_agent, k = vertex
        if is_agent:
            return Node(self.scope.agent(k), "" if self.parent[vertex] else "root")
        chore = self.state.lots[k].chore
        return Node(self.scope.chore(chore), f"price {Number(self.state.prices[chore], 9)}")
