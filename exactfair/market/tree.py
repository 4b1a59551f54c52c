"""A spanning tree of MPB edges, and the pivot that walks from one such tree to the next.

Equilibria are the stationary points of W·log Σp − Σ w_i·log β_i (Chaudhury, Kroer, Mehta and Nan,
arXiv 2402.10439), and no pivot lowers that objective. The code is the same in two arithmetics:
arrays of floats make it a fast guide, and arrays of rationals make it exact.
"""

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, Literal

import numpy as np

from exactfair.model.problem import Array, Indices, Mask

_CACHED_CELLS = 1 << 16


def _blocks(rows: Indices, width: int) -> list[Indices]:
    """The rows in at least one block, each small enough for the processor's cache."""
    height = 1 + _CACHED_CELLS // width
    return [rows[top : top + height] for top in range(0, len(rows) or 1, height)]


def _totals(groups: Indices, values: Array, count: int) -> Array:
    if values.dtype != object:
        return np.bincount(groups, values, count)
    totals = np.zeros(count, dtype=object)
    np.add.at(totals, groups, values)
    return totals


@dataclass
class Tree:
    """A tree on n agents and m chores, rooted at an agent.

    Chore c hangs from agent ``owner[c]``, and agent i from chore ``above[i]``, which is m for
    the root. So edge i < n is agent i's edge upwards, and edge n + c is chore c's.
    """

    owner: Indices
    above: Indices

    def ancestors(self) -> list[Indices]:
        """Each agent's 1st, 2nd, 4th, ... ancestor among agents; n stands for none."""
        n = len(self.above)
        jump = np.full(n + 1, n)
        jump[:n] = np.append(self.owner, n)[self.above]
        jumps = []
        while jump.min() < n:
            jumps.append(jump)
            jump = jump[jump]
        return jumps

    def flows(self, prices: Array, weights: Array, ancestors: list[Indices]) -> Array:
        """The money on each edge if each chore pays its price and each agent earns her weight.

        Prices and weights must have the same sum. The root's entry is 0.
        """
        n, m = len(self.above), len(self.owner)
        need = -_totals(self.owner, prices, n + 1)
        need[:n] += weights
        for jump in ancestors:
            need += _totals(jump, need, n + 1)
        need = need[:n]
        need[self.above == m] = 0
        return np.concatenate([need, prices - _totals(self.above, need, m + 1)[:m]])

    def below(self, edge: int, ancestors: list[Indices]) -> Mask:
        """The agents whom cutting this edge separates from the root."""
        n = len(self.above)
        marked = np.zeros(n + 1, dtype=bool)
        if edge < n:
            marked[edge] = True
        else:
            marked[:n] = self.above == edge - n
        for jump in ancestors:
            marked |= marked[jump]
        return marked[:n]

    def rehang(self, cut: int, node: int, support: int) -> None:
        """Hang the part below edge ``cut`` from ``support`` by its ``node`` (numbered as edges)."""
        n = len(self.above)
        while True:
            if node < n:
                parent, self.above[node] = n + self.above.item(node), support - n
            else:
                parent, self.owner[node - n] = self.owner.item(node - n), support
            if node == cut:
                return
            node, support = parent, node


def grow(by_chore: Array, dual_weights: Array, nearest: bool = True) -> tuple[Tree, Array]:
    """A spanning tree of MPB edges, and the dual weights that it needs.

    ``by_chore[c, i]`` is 1/d_i(c). Agents join one by one, each with the chores that she is
    cheapest for, while all who are outside are scaled until an MPB edge crosses. With ``nearest``
    they are scaled up or down, whichever is less, so that a good start stays good. Without it they
    are scaled up only where forbidden pairs leave no other way.
    """
    m, n = by_chore.shape
    owner, above = np.empty(m, dtype=np.intp), np.full(n, m)
    for block in _blocks(np.arange(m), n):
        owner[block] = (by_chore[block] / dual_weights).argmax(1)
    prices = dual_weights[owner] / by_chore[np.arange(m), owner]
    held = np.split(np.argsort(owner, kind="stable"), np.bincount(owner, minlength=n).cumsum())
    # Entry i, k is the tightness of k's best pair among i's chores.
    offers = np.array([(by_chore[c] * prices[c, None]).max(axis=0, initial=0) for c in held[:n]])
    offers /= dual_weights
    scales, outside = np.zeros_like(dual_weights), np.ones(n, dtype=bool)
    taking, giving = np.zeros_like(dual_weights), np.zeros_like(dual_weights)
    inverse_scales = np.zeros_like(dual_weights)
    agent, scale = owner.item(0), dual_weights[0] / dual_weights[0]
    for _ in range(n - 1):
        outside[agent], scales[agent], inverse_scales[agent] = False, scale, 1 / scale
        taking = np.maximum(taking, offers[agent] * scale) * outside
        giving = np.maximum(giving, offers[:, agent] / scale) * outside
        taker, giver = int(taking.argmax()), int(giving.argmax())
        if taking[taker] > 0 and not (nearest and giving[giver] * scale > taking[taker] / scale):
            agent, scale = taker, taking[taker]
            giver = int((offers[:, taker] * scales).argmax())
        else:
            agent, scale = giver, 1 / giving[giver]
            taker = int((offers[giver] * inverse_scales).argmax())
        chores = held[giver]
        above[agent] = chore = chores[(by_chore[chores, taker] * prices[chores]).argmax()]
        if agent == giver:
            owner[chore] = taker
    scales[agent] = scale
    return Tree(owner, above), dual_weights * scales


class Walk:
    """Dual weights, prices and their tree, for a market whose allowed pairs connect everything.

    ``by_chore[c, i]`` is 1/d_i(c) for the whole quantity of c, and 0 for a forbidden pair. Always
    p_c/d_i(c) ≤ β_i, with equality on the tree.
    """

    def __init__(self, by_chore: Array, weights: Array, tree: Tree, dual_weights: Array) -> None:
        self.by_chore, self.tree, self.dual_weights = by_chore, tree, dual_weights
        self.weights, self.total_weight = weights, weights.sum()
        self.prices = dual_weights[tree.owner] / by_chore[np.arange(len(by_chore)), tree.owner]
        self.stalled = 0
        """How many pivots in a row have left the prices as they were."""

    @cached_property
    def by_agent(self) -> Array:
        """The transpose of ``by_chore``, laid out for reading a few agents' rows."""
        return np.ascontiguousarray(self.by_chore.T)

    def pivot(self, floor: Any = 0, bland: bool = False) -> Literal["done", "moved", "blocked"]:
        """Replace an edge whose flow is below ``floor``, if forbidden pairs allow it.

        With ``bland``, the lowest-numbered edges leave and enter (Bland's rule). While prices
        stand still these are dual simplex pivots of a transportation problem, so they cannot cycle.
        """
        scale = self.total_weight / self.prices.sum()
        self.prices *= scale
        self.dual_weights *= scale
        ancestors = self.tree.ancestors()
        flows = self.tree.flows(self.prices, self.weights, ancestors)
        negative = np.flatnonzero(flows < floor)
        if not len(negative):
            return "done"
        order = self._numbers(negative) if bland else flows[negative]
        for edge in negative[order.argsort(kind="stable")]:
            if self._replace(int(edge), self.tree.below(edge, ancestors), bland):
                return "moved"
        return "blocked"

    def _numbers(self, edges: Indices) -> Indices:
        """A number for each edge that does not depend on the tree: by chore, then by agent."""
        m, n = self.by_chore.shape
        agents = np.concatenate([np.arange(n), self.tree.owner])[edges]
        chores = np.concatenate([self.tree.above, np.arange(m)])[edges]
        numbers: Indices = chores * n + agents
        return numbers

    def _replace(self, edge: int, below: Mask, bland: bool) -> bool:
        """Raise the side of the edge's agent, which earns too much, until a new edge appears."""
        n, tree = len(below), self.tree
        raised = below if edge < n else ~below
        theirs = raised[tree.owner]
        if edge >= n:
            theirs[edge - n] = False
        chores = np.flatnonzero(theirs)
        rates = ~raised / self.dual_weights  # The other side's MPB rates, and 0 on the raised side.
        # A pair's tightness is p_c/(β_i·d_i(c)), which is 1 on an MPB edge and less elsewhere.
        tightness = self.best_ratios(chores, rates) * self.prices[chores]
        if not tightness.max(initial=0) > 0:
            return False
        if bland:
            met = np.array([tightness.argmax()])
        else:
            met = self._long_step(raised, chores, tightness)
        factors, met = 1 / tightness[met], chores[met]
        takers = (self.by_chore[met] * rates).argmax(axis=1)
        handed = self.prices[met] * factors
        self.dual_weights[raised] *= factors[-1]
        self.prices[chores] *= factors[-1]
        self.prices[met] = handed
        self.stalled = self.stalled + 1 if factors[-1] == 1 else 0
        tree.owner[met[:-1]] = takers[:-1]
        ends = n + met.item(-1), takers.item(-1)
        tree.rehang(edge, *(ends if edge < n else ends[::-1]))
        return True

    def best_ratios(self, chores: Indices, rates: Array) -> Array:
        """Each chore's greatest ``rates[i]``/d_i(c), found by reading the smaller side."""
        m, n = self.by_chore.shape
        others = np.flatnonzero(rates)
        if len(others) * m < len(chores) * n:
            bests = [(self.by_agent[i] * rates[i, None]).max(axis=0) for i in _blocks(others, m)]
            return np.asarray(reduce(np.maximum, bests)[chores])
        return np.concatenate([(self.by_chore[c] * rates).max(axis=1) for c in _blocks(chores, n)])

    def _long_step(self, raised: Mask, chores: Indices, tightness: Array) -> Indices:
        """The long step: the chores met in turn, all but the last of which change sides.

        A leaf is handed over while the raised side still earns too much without it.
        """
        shared = np.zeros(len(self.prices) + 1, dtype=bool)
        shared[self.tree.above] = True
        shared = shared[chores]
        met = np.flatnonzero((tightness >= tightness[shared].max(initial=0)) & (tightness > 0))
        if len(met) == 1:
            return met
        met = met[(-tightness[met]).argsort(kind="stable")]
        prices, near = self.prices[chores[met]], tightness[met]
        theirs, weight = self.prices[chores].sum(), self.weights[raised].sum()
        income = (theirs - prices.cumsum()) / near
        elsewhere = self.total_weight - theirs + (prices / near).cumsum()
        stop = shared[met] | ~(income * (self.total_weight - weight) > elsewhere * weight)
        stop[-1] = True
        return met[: stop.argmax() + 1]
