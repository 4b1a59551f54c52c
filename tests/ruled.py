"""Small seeded instances with rules, and every allocation that keeps them, from the definition."""

import itertools
import random

from exactfair import Instance


def random_instance(seed, agents=4, chores=4, forbidden=0.15):
    rng = random.Random(seed)
    n, m = rng.randint(1, agents), rng.randint(1, chores)
    top, chance = rng.choice([2, 3, 9, 100]), rng.choice([0, forbidden, 2 * forbidden])
    least = rng.choice([0, 1, 1])
    rows = [[rng.randint(least, top) for _ in range(m)] for _ in range(n)]
    for c in range(m):
        for i in rng.sample(range(n), n - 1):
            rows[i][c] = None if rng.random() < chance else rows[i][c]
    quantities = [rng.choice([1, 1, 2, 2, 3]) for _ in range(m)]
    even = sum(quantities) // n
    lows = [rng.choice([0, max(0, even - 1), even, even + 1]) for _ in range(n)]
    lows = rng.choice([[0] * n, lows, [even] * n])
    highs = [rng.choice([None, low, max(low, even + 1), low + 2]) for low in lows]
    highs = rng.choice([None, highs, max(*lows, even + 1)])
    weights = rng.choice([None, None, [rng.randint(1, 3) for _ in range(n)]])
    distinct = rng.random() < 0.6 or (highs is None and not any(lows))
    rules = {"distinct": distinct, "min_loads": lows, "max_loads": highs}
    return Instance(rows, weights=weights, quantities=quantities, **rules)


def keeps_rules(problem, bundles):
    return problem.allocated(bundles) == list(problem.quantities) and all(
        low <= sum(bundle.values()) <= (problem.units if high is None else high)
        and all(problem.cost(i, c) is not None for c in bundle)
        and all(0 < units <= (1 if problem.distinct else units) for units in bundle.values())
        for i, (bundle, (low, high)) in enumerate(zip(bundles, problem.load_bounds, strict=True))
    )


def allocations(problem):
    choose = itertools.combinations if problem.distinct else itertools.combinations_with_replacement
    options = [
        choose([i for i in range(problem.n) if problem.cost(i, c) is not None], quantity)
        for c, quantity in enumerate(problem.quantities)
    ]
    for choice in itertools.product(*options):
        bundles = [{} for _ in problem.agents]
        for c, takers in enumerate(choice):
            for i in takers:
                bundles[i][c] = bundles[i].get(c, 0) + 1
        if keeps_rules(problem, bundles):
            yield bundles
