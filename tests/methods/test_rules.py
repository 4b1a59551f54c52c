"""``allocate`` under rules, against the definitions and against enumeration."""

import random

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


def test_where_both_are_impossible_it_prefers_ef1_and_proves_what_is_left():
    rows = [
        [51001, 15000, 54000, 99000, 42001, 17000, 51000],
        [51002, 15000, 54000, 99001, 42001, 17001, None],
        [51000, 15001, None, 99000, 42000, 17001, 51002],
        [51001, 15001, 54002, 99001, None, 17001, 51000],
    ]
    rules, records = {"weights": [1, 1, 2, 2], "quantities": [3] * 7, "distinct": True}, []
    instance = Instance(rows, **rules)
    result = allocate(instance, budget=3, observer=records.append)
    assert result.fair and result.missing == ("fpo",)
    assert any(isinstance(record, steps.LoadsNarrowed) for record in records)
    witness = result.verdicts["fpo-narrower-loads"].witness
    narrow = Instance(rows, **rules, **{key: witness[key] for key in ("min_loads", "max_loads")})
    assert twins.fpo_by_lp(narrow, positions(result))
    every = map(as_lists, allocations(problem_of(instance)))
    fair = [each for each in every if twins.ef1_finite(instance, each)]
    assert positions(result) in fair and not any(twins.fpo_by_lp(instance, each) for each in fair)


def test_the_least_product_settles_fewer_units_than_agents_at_once():
    rng, records = random.Random(0), []
    rows = [[rng.randint(1, 1000) for _ in range(20)] for _ in range(70)]
    result = allocate(Instance(rows, quantities=[3] * 20, distinct=True), observer=records.append)
    assert not result.missing and [record.by for record in records] == ["start", "search"]


@pytest.mark.parametrize("rules", [{}, {"min_loads": 6, "max_loads": 6}, {"max_loads": 7}])
def test_correlated_costs_are_settled_by_the_search(rules):
    rng, records = random.Random(0), []
    common = [rng.randint(50, 1000) for _ in range(60)]
    rows = [[cost * rng.randint(90, 110) for cost in common] for _ in range(20)]
    instance = Instance(rows, quantities=[2] * 60, distinct=True, **rules)
    result = allocate(instance, observer=records.append)
    assert records[0].enviers and records[-1].by == "search"
    assert brute.ef1(instance, positions(result)) and not result.missing


def test_the_records_end_with_the_result():
    records = []
    instance = Instance([[1, 1, 1, 1], [2, 3, 4, 5], [5, 4, 3, 2]], max_loads=3)
    result = allocate(instance, observer=records.append)
    assert records[0].by == "start"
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


@pytest.mark.parametrize("rules", [{}, {"even_loads": True}])
def test_conferences(preflib, rules):
    for path in sorted(preflib.glob("*.cat")):
        result = allocate(read_instance(path, per_chore=3, **rules))
        assert result.verdicts["ef1-finite"].holds and result.verdicts["fpo"].holds
        assert all(len(set(papers)) == len(papers) for papers in result.allocation.values())
