"""``repair``, its local search and its lower bound, against enumeration."""

import itertools
import random
from collections import Counter

import numpy as np
import pytest

from exactfair import InfeasibleError, InputError, Instance, UnsupportedError, audit, repair, verify
from exactfair.methods.repair.bound import lower_bound
from exactfair.methods.repair.gauge import Exchanges, Gauge
from exactfair.methods.repair.region import Region, as_matrix
from exactfair.model.instance import problem_of
from exactfair.properties import judge
from exactfair.properties.registry import lookup
from tests.ruled import allocations, random_instance

REQUIRED = ["ef1", "ef1-finite", "feasible", "ef1,fpo", "efx", "tefx", "ef", "ef1,po", "eq1", "eqx"]


def any_start(problem, rng):
    """Units dealt with no regard for rules or conflicts, and mostly to a few agents."""
    bundles, odds = [Counter() for _ in problem.agents], [rng.random() ** 3 for _ in problem.agents]
    for chore, quantity in enumerate(problem.quantities):
        for bundle in rng.choices(bundles, odds, k=quantity):
            bundle[chore] += 1
    return bundles


def fewest_moves(problem, names, start):
    def distance(bundles):
        return sum((Counter(new) - old).total() for old, new in zip(start, bundles, strict=True))

    for bundles in sorted(allocations(problem), key=distance):
        if all(verdict.holds for verdict in judge(problem, bundles, names)):
            return distance(bundles)
    return None


def test_least_repairs_agree_with_enumeration():
    lengths = set()
    for seed in range(160):
        instance, require = random_instance(seed), REQUIRED[seed % len(REQUIRED)]
        problem = problem_of(instance)
        start = any_start(problem, random.Random(seed))
        fewest, named = fewest_moves(problem, require.split(","), start), problem.named(start)
        lengths.add(fewest)
        if fewest is None:
            with pytest.raises(InfeasibleError) as caught:
                repair(instance, named, require)
            verify(caught.value.certificate)
            continue
        fix = repair(instance, named, require)
        assert (len(fix.moves), fix.least) == (fewest, True), seed
        assert not fewest or fix.verdicts["fewest-moves"].witness["bound"] == fewest
        assert all(fix.verdicts[name].holds for name in require.split(","))
        for chore, giver, taker in fix.moves:
            named[giver].remove(chore)
            named[taker].append(chore)
        assert {agent: sorted(held) for agent, held in named.items()} == fix.allocation
    assert {None, 0, 1, 2, 3, 4} <= lengths


def test_the_bound_by_counting_is_never_too_high():
    names, tight = ["ef1", "ef1-finite", "efx", "tefx", "eq1", "eqx", "prop1", "propx"], Counter()
    for seed in range(480):
        instance, name = random_instance(seed, agents=3, chores=4), names[seed % len(names)]
        if "prop" in name:
            rows = [[cost or 0 for cost in row] for row in instance.disutilities]
            instance = Instance(rows, weights=instance.weights, quantities=instance.quantities)
        problem = problem_of(instance)
        start = any_start(problem, random.Random(seed))
        if (fewest := fewest_moves(problem, [name], start)) is not None:
            bound = lower_bound(problem, [lookup(name).inequality], start)
            assert bound <= fewest, seed
            tight[name] += bound == fewest > lower_bound(problem, [], start)
    assert {"ef1", "efx", "eq1", "prop1"} <= set(+tight)


@pytest.mark.parametrize("require", ["ef1", "ef1,fpo"])
def test_a_large_repair_says_how_far_from_least_it_may_be(require):
    rng = random.Random(0)
    rows = [[rng.randint(1, 5) for _ in range(60)] for _ in range(20)]
    instance = Instance(rows, quantities=[2] * 60, distinct=True, max_loads=16)
    start = problem_of(instance).named(any_start(problem_of(instance), rng))
    fix = repair(instance, start, require, budget=0)
    assert 20 < fix.bound < len(fix.moves) < (2 * fix.bound if require == "ef1" else 120)
    assert not fix.least and "fewest-moves" not in fix.verdicts
    assert all(v.holds for v in audit(instance, fix.allocation, properties=require).values())


def test_conflicts_hide_no_envy_from_the_default():
    instance = Instance([[5, 5, 5, None], [1, 1, 1, 1]])
    start = {"agent1": ["chore1", "chore2", "chore3"], "agent2": ["chore4"]}
    assert not repair(instance, start, "ef1").moves
    assert [move.taker for move in repair(instance, start).moves] == ["agent2"]


@pytest.mark.parametrize(
    ("start", "require", "error", "words"),
    [
        ({"agent1": ["chore1"], "agent2": ["chore1"]}, None, InputError, "more units of 'chore1'"),
        ({"agent1": {"chore1": 0.5}, "agent2": {"chore1": 0.5}}, None, InputError, "splits"),
        ({"agent1": ["chore1"]}, "pef1", InputError, "needs prices"),
        ({"agent1": ["chore1"]}, "mms", UnsupportedError, "not applicable"),
    ],
)
def test_refusals(start, require, error, words):
    with pytest.raises(error, match=words):
        repair(Instance([[1], [1]], max_loads=1), start, require)


@pytest.mark.parametrize("name", ["ef", "ef1", "ef1-finite", "efx", "tefx", "eq1", "prop1"])
def test_the_gauge_agrees_with_the_judge_and_foresees_each_exchange(name):
    shape, outcomes = lookup(name).inequality, set()
    for seed in range(40):
        rng, instance = random.Random(seed), random_instance(seed, 3, 4, 0.15 * (name != "prop1"))
        rows, features = instance.disutilities, {"quantities": instance.quantities}
        problem = problem_of(Instance(rows, weights=instance.weights, **features))
        bundles = rng.choice(list(allocations(problem)))
        counts = np.column_stack([as_matrix(problem, bundles), np.zeros(problem.n)])
        gauge = Gauge(problem, shape, counts)
        outcomes.add(holds := judge(problem, bundles, [name])[-1].holds)
        assert holds == (not gauge.envies.any()), seed
        held = [[*bundle, problem.m] for bundle in bundles]
        allowed = np.column_stack([~problem.forbidden, [True] * problem.n])
        for a, b in itertools.combinations(range(problem.n), 2):
            for c, d in itertools.product(held[a], held[b]):
                if c != d and allowed[b, c] and allowed[a, d]:
                    after = Gauge(problem, shape, counts.copy())
                    after.change(a, c, d, 1)
                    after.change(b, d, c, 1)
                    sizes = [sum(map(x.violations, range(problem.n))).sum() for x in (gauge, after)]
                    exchange = Exchanges(*np.array([[a], [b], [c], [d], [1]]))
                    [harm] = gauge.harms(exchange, np.ones(problem.n))
                    assert harm == pytest.approx(sizes[1] - sizes[0], abs=1e-6), seed
    assert outcomes == {True, False}


def test_the_nearest_member_of_a_region_agrees_with_enumeration():
    for seed in range(80):
        problem = problem_of(random_instance(seed))
        start = any_start(problem, random.Random(seed))
        if member := next(allocations(problem), None):
            before = as_matrix(problem, start)
            after = Region.feasible(problem).nearest(before, as_matrix(problem, member))
            assert np.maximum(after - before, 0).sum() == fewest_moves(problem, ["feasible"], start)
