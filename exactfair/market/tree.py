"""A spanning tree of MPB edges, and the pivot that walks from one such tree to the next.

Equilibria are the stationary points of W·log Σp − Σ w_i·log β_i (Chaudhury, Kroer, Mehta and Nan,
arXiv 2402.10439), and no pivot lowers that objective. The code is the same in two arithmetics:
arrays of floats make it a fast guide, and arrays of rationals make it exact.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from exactfair.model.problem import Array, Indices, Mask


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


class Walk:
    """Dual weights, prices and their tree, for a market whose allowed pairs connect everything.

    ``inverse_costs[i, c]`` is 1/d_i(c) for the whole quantity of c, and 0 for a forbidden pair.
    Always p_c/d_i(c) ≤ β_i, with equality on the tree. Without a ``tree``, one is grown.
    """

    def __init__(
        self, inverse_costs: Array, weights: Array, dual_weights: Array, tree: Tree | None = None
    ) -> None:
        self.inverse_costs, self.by_chore = inverse_costs, np.ascontiguousarray(inverse_costs.T)
        self.weights, self.total_weight, self.dual_weights = weights, weights.sum(), dual_weights
        owner = (self.by_chore / dual_weights).argmax(axis=1) if tree is None else tree.owner
        self.prices = dual_weights[owner] / inverse_costs[owner, np.arange(len(owner))]
        self.tree = tree or self._grow(owner)
        self.stalled = 0
        """How many pivots in a row have left the prices as they were."""

    def _grow(self, owner: Indices) -> Tree:
        """Join the agents one by one, scaling all who are outside until an MPB edge appears."""
        n, m = self.inverse_costs.shape
        above = np.full(n, m)
        outside = np.ones(n, dtype=bool)
        ratios, through = np.zeros_like(self.dual_weights), np.zeros(n, dtype=np.intp)
        held = np.split(np.argsort(owner, kind="stable"), np.bincount(owner, minlength=n).cumsum())
        agent, scale = owner.item(0), 1
        for _ in range(n):
            outside[agent] = False
            chores = held[agent]
            self.dual_weights[agent] *= scale
            self.prices[chores] *= scale
            if len(chores):
                offers = self.by_chore[chores] * self.prices[chores, None] / self.dual_weights
                best = offers.max(axis=0)
                better = best > ratios
                ratios[better], through[better] = (
                    best[better],
                    chores[offers.argmax(axis=0)[better]],
                )
            if not outside.any():
                break
            agent = int(np.where(outside, ratios, -1).argmax())
            scale, chore = ratios[agent], through.item(agent)
            if not scale > 0:  # No outsider may take a chore of the tree: go the other way.
                offers = self.inverse_costs * self.prices / self.dual_weights[:, None]
                reach = ~outside[:, None] & outside[owner] & (self.inverse_costs > 0)
                taker, chore = divmod(int(np.where(reach, offers, -1).argmax()), m)
                agent, scale = owner.item(chore), 1 / offers[taker, chore]
                owner[chore] = taker
            above[agent] = chore
        return Tree(owner, above)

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
        n, m = self.inverse_costs.shape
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
        met = (
            tightness.argmax(keepdims=True) if bland else self._long_step(raised, chores, tightness)
        )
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
        n, m = self.inverse_costs.shape
        others = np.flatnonzero(rates)
        if len(others) * m < len(chores) * n:
            return np.asarray(
                (self.inverse_costs[others] * rates[others, None]).max(axis=0)[chores]
            )
        return np.asarray((self.by_chore[chores] * rates).max(axis=1))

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
