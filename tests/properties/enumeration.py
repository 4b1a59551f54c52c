"""Small seeded questions about all allocations, and their answers by enumeration."""

import os
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, product

from exactfair import Instance
from exactfair.model.instance import problem_of
from exactfair.properties.registry import lookup
from tests import brute
from tests.properties import ruled

SWEEP = int(os.environ.get("EXACTFAIR_SWEEP", "1"))
"""How many times as many seeded instances to try."""

NAMES = sorted([*brute.PROPERTIES, "ef1-finite", "feasible"])


def every_allocation(instance):
    """Those without copies that keep the rules. The units of one chore are not told apart."""
    agents = range(len(instance.agents))
    for owners in product(*(combinations_with_replacement(agents, q) for q in instance.quantities)):
        bundles = [[c for c, some in enumerate(owners) for k in some if k == i] for i in agents]
        if ruled.keeps_rules(instance, bundles):
            yield bundles


class Truth:
    """What holds of each allocation of one instance."""

    def __init__(self, instance):
        self.instance, self.all = instance, list(every_allocation(instance))
        self.share = cache(lambda i: brute.maximin_share(instance, self.all[0], i))
        self.profiles = cache(lambda: set(map(self.burdens, self.all)))

    def burdens(self, bundles):
        return tuple(brute.cost(self.instance, i, bundle) for i, bundle in enumerate(bundles))

    def holds(self, name, bundles):
        instance, now = self.instance, self.burdens(bundles)
        if name == "po":
            return not any(
                other != now and all(a <= b for a, b in zip(other, now, strict=True))
                for other in self.profiles()
            )
        if name == "mms":
            return all(burden <= self.share(i) for i, burden in enumerate(now))
        if name == "fpo" and problem_of(instance).has_rules:
            return self.holds("po", bundles) and ruled.fpo_by_lp(instance, bundles)
        if name == "ef1-finite":
            return ruled.ef1_finite(instance, bundles)
        return name == "feasible" or brute.PROPERTIES[name](instance, bundles)

    def qualifying(self, names):
        names = sorted(names, key=lambda name: name in ("po", "fpo"))
        return [x for x in self.all if all(self.holds(name, x) for name in names)]


def small_instance(rng, most=250):
    """Any mix of features, often with agents or chores that are alike."""
    while True:
        n, m, top = rng.randint(2, 4), rng.randint(2, 6), rng.choice([2, 4, 9, 30])
        least, barred = rng.choice([0, 1, 1]), rng.choice([0, 0, 0, 0.15])
        rows = [
            [None if rng.random() < barred else rng.randint(least, top) for _ in range(m)]
            for _ in range(n)
        ]
        if rng.random() < 0.4:
            rows[1] = rows[0]
        if rng.random() < 0.3:
            rows = [[row[1], *row[1:]] for row in rows]
        features = {"quantities": [rng.choice([1, 1, 1, 1, 2, 3]) for _ in range(m)]}
        units = sum(features["quantities"])
        if rng.random() < 0.2:
            features["weights"] = [rng.randint(1, 3) for _ in range(n)]
        if rng.random() < 0.2:
            features["distinct"] = True
        if rng.random() < 0.25:
            features["max_loads"] = [-(-units // n) + rng.choice([0, 0, 0, 1]) for _ in range(n)]
        if rng.random() < 0.15:
            features["min_loads"] = [max(0, units // n - rng.choice([0, 1])) for _ in range(n)]
        takers = all(any(row[c] is not None for row in rows) for c in range(m))
        if takers and n**units <= 3 * most:
            return Instance(rows, **features)


def some_names(rng, instance):
    """One to three properties that apply."""
    problem = problem_of(instance)
    names = [name for name in NAMES if not lookup(name).why_inapplicable(problem)]
    return rng.sample(names, rng.randint(1, 3))


def moves(start, end):
    return sum((Counter(new) - Counter(old)).total() for old, new in zip(start, end, strict=True))


def scattered(rng, instance):
    """An allocation at random, which may break any rule."""
    bundles = [[] for _ in instance.agents]
    for chore in brute.units(instance):
        rng.choice(bundles).append(chore)
    return bundles


def is_true(document, claim):
    """Whether a claim about all allocations, or all partitions, is true of its document."""
    fields, name, witness = dict(document["instance"]), claim["property"], claim["witness"]
    truth = Truth(instance := Instance(fields.pop("disutilities"), **fields))
    if name in ("none-exists", "count"):
        return len(truth.qualifying(witness["require"])) == int(witness.get("count", 0))
    bundles = brute.positions(instance, document["allocation"])
    if name == "fewest-moves":
        start = brute.positions(instance, witness["from"])
        distances = [moves(start, end) for end in truth.qualifying(witness["require"])]
        bound = int(witness["bound"])
        return int(witness["moves"]) == moves(start, bundles) and all(x >= bound for x in distances)
    if "shares" in witness:
        stated = [Fraction(witness["shares"][agent]["value"]) for agent in instance.agents]
        if stated != list(map(truth.share, range(len(stated)))):
            return False
    return truth.holds(name, bundles) == claim["holds"]
