"""``allocate`` under rules, against the definitions and against enumeration."""

import os
import random
from pathlib import Path

import pytest

from exactfair import (
    InfeasibleError,
    Instance,
    UnsupportedError,
    allocate,
    read_instance,
    steps,
    verify,
)
from exactfair.model.instance import problem_of
from tests import brute
from tests.properties import ruled as twins
from tests.ruled import allocations, random_instance


def as_lists(bundles):
    return [[c for c, units in bundle.items() for _ in range(units)] for bundle in bundles]


def positions(result):
    chores = result.instance.chores
    return [[chores.index(c) for c in bundle] for bundle in result.allocation.values()]


def test_small_instances_get_all_that_they_allow():
    seen = set()
    for seed in range(250):
        instance = random_instance(seed)
        possible = list(map(as_lists, allocations(problem_of(instance))))
        if not possible:
            with pytest.raises(InfeasibleError) as caught:
                allocate(instance, budget=5)
            assert caught.value.needed > caught.value.possible
            verify(caught.value.certificate)
            seen.add("infeasible")
            continue
        result = allocate(instance, budget=5)
        bundles = positions(result)
        assert twins.keeps_rules(instance, bundles) and not result.surplus, seed
        assert ("fpo" not in result.missing) == twins.fpo_by_lp(instance, bundles), seed
        fair = [each for each in possible if twins.ef1_finite(instance, each)]
        assert twins.ef1_finite(instance, bundles) == bool(fair), seed
        assert result.fair == any(brute.ef1(instance, each) for each in possible), seed
        if result.missing:
            assert not any(twins.fpo_by_lp(instance, each) for each in fair), seed
        assert result.fair or "fpo" not in result.missing
        seen.add(result.missing)
    assert {"infeasible", (), ("ef1",)} <= seen


@pytest.mark.parametrize("kind", ["25th digit", "extreme", "zeros"])
def test_costs_that_floats_cannot_follow(kind):
    for seed in range(25):
        instance, _ = twins.ruled(random.Random(seed), kind)
        result = allocate(instance, budget=5)
        assert twins.keeps_rules(instance, positions(result))
        assert result.fair or result.verdicts["fpo"].holds


def test_without_rounds_it_prefers_ef1_and_proves_what_is_left():
    rng = random.Random(1)
    common = [rng.randint(50, 55) for _ in range(30)]
    rows = [[cost + 20 * i + rng.randint(0, 9) for cost in common] for i in range(10)]
    instance, records = Instance(rows, quantities=[2] * 30, distinct=True), []
    result = allocate(instance, budget=0, observer=records.append)
    assert result.fair and result.missing == ("fpo",)
    assert any(isinstance(record, steps.LoadsNarrowed) for record in records)
    witness = result.verdicts["fpo-narrower-loads"].witness
    bounds = {key: witness[key] for key in ("min_loads", "max_loads")}
    narrow = Instance(rows, quantities=[2] * 30, distinct=True, **bounds)
    assert twins.fpo_by_lp(narrow, positions(result))
    assert not twins.fpo_by_lp(instance, positions(result))
    assert allocate(instance).missing == ()


def test_the_records_end_with_the_result():
    records = []
    instance = Instance([[1, 1, 1, 1], [2, 3, 4, 5], [5, 4, 3, 2]], max_loads=3)
    result = allocate(instance, observer=records.append)
    assert records[0].by == "start" and records[0].enviers
    assert isinstance(records[-1], steps.SettledUnderRules)
    assert as_lists(records[-1].bundles) == positions(result)


def test_conflicts_hide_no_envy_even_without_rules():
    replaced = 0
    for seed in range(150):
        rng, records = random.Random(seed), []
        rows = [[rng.choice([1, 2, 9, 30, None]) for _ in range(6)] for _ in range(2)]
        instance = Instance([*rows, [rng.choice([1, 5, 90]) for _ in range(6)]])
        result = allocate(instance, observer=records.append)
        if not twins.ef1_finite(instance, positions(result)):
            every = map(as_lists, allocations(problem_of(instance)))
            fair = (each for each in every if twins.ef1_finite(instance, each))
            assert "ef1-finite" in result.missing
            assert not any(twins.fpo_by_lp(instance, each) for each in fair)
        replaced += isinstance(records[-1], steps.HiddenEnvyRemoved)
    assert replaced


@pytest.mark.parametrize(
    "options",
    [
        {"method": "surplus"},
        {"method": "three-agents"},
        {"method": "identical"},
        {"engine": "combinatorial"},
        {"start": {"prices": {"chore1": 3}, "shares": {"agent1": {"chore1": 1}}}},
    ],
)
def test_what_cannot_keep_a_rule_refuses_it(options):
    with pytest.raises(UnsupportedError, match=r"load bounds|rules"):
        allocate(Instance([[1], [1], [1]], max_loads=1), **options)


@pytest.mark.skipif("EXACTFAIR_PREFLIB" not in os.environ, reason="needs PrefLib's files")
@pytest.mark.parametrize("rules", [{}, {"even_loads": True}])
def test_conferences(rules):
    for path in sorted(Path(os.environ["EXACTFAIR_PREFLIB"]).glob("*.cat")):
        result = allocate(read_instance(path, per_chore=3, **rules))
        assert result.verdicts["ef1-finite"].holds and result.verdicts["fpo"].holds
        assert all(len(set(papers)) == len(papers) for papers in result.allocation.values())
