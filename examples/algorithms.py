"""Algorithms and inequalities for ``exactfair lemmas decide``."""

import heapq
from fractions import Fraction

from exactfair.lemmas import Comparison, round_robin


def lightest_bundle(costs):
    """Graham's list scheduling: each chore in turn goes to the agent who carries least."""
    heap = [(0, agent) for agent in range(len(costs))]
    bundles = [[] for _ in costs]
    for chore in range(len(costs[0])):
        load, agent = heapq.heappop(heap)
        bundles[agent].append(chore)
        heapq.heappush(heap, (load + costs[agent][chore], agent))
    return bundles


def rounded(costs):
    """Refused, since the analysis cannot follow a float."""
    return round_robin([[float(cost) for cost in row] for row in costs])


def first_picker_is_within_half(costs):
    """True of two agents and an even number of chores, and false of an odd number."""
    own = sum(costs[0][chore] for chore in round_robin(costs)[0])
    return Comparison(own, "<=", Fraction(1, 2) * sum(costs[0]), "her bundle against half")
