"""Seeded instances with rules, and twins of what an audit decides about them."""

from fractions import Fraction
from itertools import permutations

import highspy

from exactfair import Instance
from tests import brute

COSTS = {
    "plain": lambda rng: rng.randint(1, 30),
    "ties": lambda rng: rng.randint(1, 3),
    "zeros": lambda rng: rng.randint(0, 4),
    "25th digit": lambda rng: rng.randint(1, 2) + Fraction(rng.randint(0, 3), 10**24),
    "extreme": lambda rng: rng.randint(1, 9) * Fraction(10) ** rng.randint(-350, 350),
}


def ruled(rng, kind, agents=4, chores=5, most=3):
    """An instance with some mix of features, and bundles that keep its rules and are often fPO."""
    n, m, distinct = rng.randint(2, agents), rng.randint(1, chores), rng.random() < 0.5
    rows = [[COSTS[kind](rng) for _ in range(m)] for _ in range(n)]
    quantities = [rng.randint(1, min(n, most)) for _ in range(m)]
    tilts = [(rng.randint(1, 2), rng.randint(0, 2) * rows[0][0]) for _ in range(n)]
    bundles = [[] for _ in range(n)]
    for c, quantity in enumerate(quantities):
        order = sorted(range(n), key=lambda i: tilts[i][0] * rows[i][c] + tilts[i][1])
        if rng.random() < 0.2:
            rng.shuffle(order)
        for i in order[:quantity] if distinct else order[:1] * quantity:
            bundles[i].append(c)
    if rng.random() < 0.4:
        for i, c in ((i, c) for i in range(n) for c in range(m)):
            if c not in bundles[i] and rng.random() < 0.25:
                rows[i][c] = None
    rules = {}
    if rng.random() < 0.7:
        rules["max_loads"] = [len(bundle) + rng.choice([0, 0, 0, 1, 3]) for bundle in bundles]
    if rng.random() < 0.7:
        rules["min_loads"] = [
            max(len(bundle) - rng.choice([0, 0, 0, 1, 3]), 0) for bundle in bundles
        ]
    weights = [rng.randint(1, 3) for _ in range(n)] if rng.random() < 0.3 else None
    return Instance(
        rows, weights=weights, quantities=quantities, distinct=distinct, **rules
    ), bundles


def scrambled(rng, bundles, moves):
    """The bundles after some moves at random, which may break any rule."""
    bundles = [list(bundle) for bundle in bundles]
    for _ in range(moves):
        giver = rng.choice([bundle for bundle in bundles if bundle])
        rng.choice(bundles).append(giver.pop(rng.randrange(len(giver))))
    return bundles


def load_bounds(instance):
    n = len(instance.agents)
    highs = [float("inf") if most is None else most for most in instance.max_loads or [None] * n]
    return list(zip(instance.min_loads or [0] * n, highs, strict=True))


def keeps_rules(instance, bundles):
    return brute.feasible(instance, bundles) and all(
        low <= len(bundle) <= high and (not instance.distinct or len(set(bundle)) == len(bundle))
        for bundle, (low, high) in zip(bundles, load_bounds(instance), strict=True)
    )


def ef1_finite(instance, bundles):
    d, w = instance.disutilities, instance.weights
    for (i, own), (j, other) in permutations(enumerate(bundles), 2):
        if own:
            costliest = max(cost for cost in d[i] if cost is not None)
            left = sum(d[i][c] for c in own) - max(d[i][c] for c in own)
            right = sum(costliest if d[i][c] is None else d[i][c] for c in other)
            if left * w[j] > right * w[i]:
                return False
    return True


def fpo_by_lp(instance, *allocations):
    """Whether the mean of these allocations is fPO, for costs that floats can tell apart."""
    d, solver = instance.disutilities, highspy.Highs()
    solver.setOptionValue("output_flag", False)
    pairs = [(i, c) for i, row in enumerate(d) for c, cost in enumerate(row) if cost is not None]
    for i, c in pairs:
        solver.addCol(float(d[i][c]), 0, 1 if instance.distinct else float("inf"), 0, [], [])
    for chore, quantity in enumerate(instance.quantities):
        columns = [k for k, (_, c) in enumerate(pairs) if c == chore]
        solver.addRow(quantity, quantity, len(columns), columns, [1.0] * len(columns))
    total = 0
    for agent, (low, high) in enumerate(load_bounds(instance)):
        columns = [k for k, (i, _) in enumerate(pairs) if i == agent]
        burdens = [brute.cost(instance, agent, bundles[agent]) for bundles in allocations]
        total += (burden := float(sum(burdens) / len(burdens)))
        costs = [float(d[agent][pairs[k][1]]) for k in columns]
        solver.addRow(low, high, len(columns), columns, [1.0] * len(columns))
        solver.addRow(-float("inf"), burden, len(columns), columns, costs)
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue() > total - 1e-6
