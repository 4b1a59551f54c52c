"""Brute-force twins: every property straight from its definition, sharing no code with the package.

An allocation here is a list of bundles, each a list of chore positions with one entry per unit.
"""

import math
from fractions import Fraction
from itertools import permutations, product


def positions(instance, allocation):
    """``{agent: [chore, ...]}`` as lists of positions."""
    return [[instance.chores.index(c) for c in allocation[a]] for a in instance.agents]


def units(instance):
    return [c for c, quantity in enumerate(instance.quantities) for _ in range(quantity)]


def cost(instance, agent, bundle):
    cells = [instance.disutilities[agent][c] for c in bundle]
    return math.inf if None in cells else sum(cells, Fraction(0))


def partitions(items, n):
    """Every way to give each item to one of n agents."""
    for owners in product(range(n), repeat=len(items)):
        yield [[c for c, owner in zip(items, owners, strict=True) if owner == i] for i in range(n)]


def feasible(instance, bundles):
    return all(cost(instance, i, bundle) != math.inf for i, bundle in enumerate(bundles))


def _removals(bundle):
    return [(c, bundle[:k] + bundle[k + 1 :]) for k, c in enumerate(bundle)]


def _content(instance, i, own, j, other):
    theirs = cost(instance, i, other)
    w = instance.weights
    return theirs == math.inf or cost(instance, i, own) / w[i] <= theirs / w[j]


def _pairs(bundles):
    return [(i, a, j, b) for (i, a), (j, b) in permutations(enumerate(bundles), 2)]


def ef(instance, bundles):
    return all(_content(instance, *pair) for pair in _pairs(bundles))


def ef1(instance, bundles):
    return all(
        _content(instance, i, a, j, b)
        or any(_content(instance, i, rest, j, b) for _, rest in _removals(a))
        for i, a, j, b in _pairs(bundles)
    )


def efx(instance, bundles):
    return all(
        _content(instance, i, rest, j, b)
        for i, a, j, b in _pairs(bundles)
        for _, rest in _removals(a)
    )


def tefx_for(instance, bundles, i):
    return all(
        _content(instance, i, rest, j, [*b, c])
        for j, b in enumerate(bundles)
        if j != i
        for c, rest in _removals(bundles[i])
    )


def tefx(instance, bundles):
    return all(tefx_for(instance, bundles, i) for i in range(len(bundles)))


def _equitable(instance, bundles, quantifier):
    w = instance.weights
    return all(
        quantifier(
            cost(instance, i, own[:k] + own[k + 1 :]) / w[i] <= cost(instance, j, other) / w[j]
            for k in range(len(own))
        )
        for i, own in enumerate(bundles)
        for j, other in enumerate(bundles)
        if own and i != j
    )


def eq1(instance, bundles):
    return _equitable(instance, bundles, any)


def eqx(instance, bundles):
    return _equitable(instance, bundles, all)


def _within_share(instance, bundles, i, own):
    everything = [c for bundle in bundles for c in bundle]
    w = instance.weights
    return cost(instance, i, own) <= cost(instance, i, everything) * w[i] / sum(w)


def prop(instance, bundles):
    return all(_within_share(instance, bundles, i, a) for i, a in enumerate(bundles))


def prop1(instance, bundles):
    return all(
        not a or any(_within_share(instance, bundles, i, rest) for _, rest in _removals(a))
        for i, a in enumerate(bundles)
    )


def propx(instance, bundles):
    return all(
        _within_share(instance, bundles, i, rest)
        for i, a in enumerate(bundles)
        for _, rest in _removals(a)
    )


def prop_or_tefx(instance, bundles):
    return all(
        _within_share(instance, bundles, i, a) or tefx_for(instance, bundles, i)
        for i, a in enumerate(bundles)
    )


def maximin_share(instance, bundles, i):
    everything = [c for bundle in bundles for c in bundle]
    return min(
        max(cost(instance, i, part) for part in partition)
        for partition in partitions(everything, len(bundles))
    )


def mms(instance, bundles):
    return all(
        cost(instance, i, a) <= maximin_share(instance, bundles, i) for i, a in enumerate(bundles)
    )


def po(instance, bundles):
    now = [cost(instance, i, a) for i, a in enumerate(bundles)]
    for other in partitions([c for bundle in bundles for c in bundle], len(bundles)):
        then = [cost(instance, i, a) for i, a in enumerate(other)]
        if then != now and all(b <= a for a, b in zip(now, then, strict=True)):
            return False
    return True


def fpo(instance, bundles):
    """No costly chore is free to someone else, and no ring of agents gains by passing chores on."""
    d, n = instance.disutilities, len(bundles)
    costly = [{c for c in bundle if d[i][c]} for i, bundle in enumerate(bundles)]
    if any(d[k][c] == 0 for held in costly for c in held for k in range(n)):
        return False
    for size in range(2, n + 1):
        for ring in permutations(range(n), size):
            for chores in product(*(costly[i] for i in ring)):
                moves = list(zip(ring, ring[1:] + ring[:1], chores, strict=True))
                if all(d[k][c] is not None for _, k, c in moves) and (
                    math.prod(d[k][c] / d[i][c] for i, k, c in moves) < 1
                ):
                    return False
    return True


PROPERTIES = {
    "ef": ef,
    "ef1": ef1,
    "efx": efx,
    "tefx": tefx,
    "prop": prop,
    "prop1": prop1,
    "propx": propx,
    "prop-or-tefx": prop_or_tefx,
    "mms": mms,
    "po": po,
    "fpo": fpo,
}
