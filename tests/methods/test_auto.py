from fractions import Fraction
from itertools import chain

import pytest
from hypothesis import given, settings

from benchmarks.families import FAMILIES, matrix
from exactfair import InputError, Instance, UndecidedError, allocate, steps
from exactfair.market import mpb
from exactfair.methods.registry import Plan, run
from exactfair.model.instance import problem_of
from exactfair.model.outcome import earning
from exactfair.model.replay import MarketState
from tests import brute
from tests.markets import holds_only_mpb, rough_outcomes
from tests.strategies import instances


def ef1_and_fpo(result):
    bundles = brute.positions(result.instance, result.allocation)
    return brute.ef1(result.instance, bundles) and brute.fpo(result.instance, bundles)


@settings(max_examples=400)
@given(instances(chores=(0, 9), weights=True, quantities=True))
def test_ef1_and_fpo_without_copies(instance):
    result = allocate(instance, no_copies=True)
    assert ef1_and_fpo(result)
    assert sorted(chain(*brute.positions(instance, result.allocation))) == brute.units(instance)
    assert holds_only_mpb(instance, result.prices, result.allocation)
    assert all(verdict.holds for verdict in result.verdicts.values())


@given(rough_outcomes(quantities=True))
def test_from_a_supplied_outcome(case):
    result = allocate(case[0], start=case[1])
    assert ef1_and_fpo(result)
    assert result.surplus == 0


@settings(max_examples=300)
@given(instances(chores=(1, 5), kinds=("plain", "ties", "zeros"), weights=True, forbidden=True))
def test_forbidden_pairs_cost_ef1_only_where_it_is_impossible(instance):
    result = allocate(instance)
    bundles = brute.positions(instance, result.allocation)
    assert brute.feasible(instance, bundles)
    assert brute.fpo(instance, bundles)
    assert result.surplus == 0
    assert result.fair == result.verdicts["ef1"].holds == brute.ef1(instance, bundles)
    assert bool(result.obstacles) != result.fair
    assert result.fair or not any(
        brute.feasible(instance, other)
        and brute.ef1(instance, other)
        and brute.fpo(instance, other)
        for other in brute.partitions(brute.units(instance), len(bundles))
    )


def test_the_agents_and_chores_in_the_way_are_named():
    result = allocate({"Ana": {"a": None, "b": None}, "Bo": {"a": 1, "b": 1}})
    assert (result.fair, result.obstacles) == (False, {"Ana": ["a", "b"]})
    assert result.verdicts["fpo"].holds is True


def test_ef1_can_hold_where_pef1_does_not():
    result = allocate([[1, None, None, None], [None, 5, 5, 5]])
    assert (result.verdicts["ef1"].holds, result.verdicts["pef1"].holds) == (True, False)


def records(instance, **plan):
    seen = []
    return run(problem_of(instance), Plan(**plan), seen.append), seen


@given(instances(agents=(2, 5), chores=(1, 9), weights=True, quantities=True, forbidden=True))
def test_each_step_is_one_that_the_method_allows(instance):
    problem, state = problem_of(instance), MarketState()
    result, seen = records(instance)
    for step in seen:
        state.apply(step)
        if isinstance(step, steps.ChoreMoved | steps.PricesLowered):
            prices = dict(zip(problem.chores, state.prices, strict=True))
            assert holds_only_mpb(instance, prices, problem.named(state.bundles))
        if isinstance(step, steps.ChoreMoved):
            giver = step.path[-1]
            keeps = earning(state.prices, state.bundles[giver]) / problem.weights[giver]
            assert keeps == step.giver_keeps > step.least_earning
        if isinstance(step, steps.PricesLowered):
            assert 0 < step.factor < 1
    assert not seen or (state.bundles, state.prices) == (result.bundles, result.prices)


@given(instances(agents=(2, 5), chores=(1, 9), weights=True, forbidden=True))
def test_the_shortlist_changes_no_step(instance):
    expected = records(instance)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(mpb, "SHORTLIST_WIDTH", 1e6)  # Every allowed pair is compared exactly.
        assert records(instance) == expected


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("shape", [(15, 90), (30, 40), (30, 10)])
def test_larger_instances(family, shape):
    result = allocate(matrix(family, *shape), no_copies=True)
    assert brute.ef1(result.instance, brute.positions(result.instance, result.allocation))


def test_the_fallback_keeps_the_guarantee_and_only_needed_copies():
    outcomes = set()
    for seed in range(150):
        weights = [1, 2, 3, 1, 1] if seed % 2 else None
        instance, seen = Instance(matrix("log-normal", 5, 8, seed), weights=weights), []
        result = allocate(instance, budget=0, observer=seen.append)
        assert ef1_and_fpo(result)
        assert result.surplus < 5
        bundles = brute.positions(instance, result.allocation)
        for i, bundle in enumerate(bundles):
            for c in {instance.chores.index(name) for name in result.copies} & set(bundle):
                less = [[d for d in b if (j, d) != (i, c)] for j, b in enumerate(bundles)]
                assert not brute.ef1(instance, less)
        if result.fell_back:
            outcomes.add("kept" if result.surplus else "none")
            outcomes.update("dropped" for step in seen if isinstance(step, steps.CopyDropped))
            with pytest.raises(UndecidedError, match="did not finish in 0 steps"):
                allocate(instance, budget=0, no_copies=True)
    assert outcomes >= {"kept", "dropped"}


@pytest.mark.parametrize("method", ["auto", "surplus"])
@pytest.mark.parametrize(
    "rows",
    [
        [[Fraction(100 * d, 7) for d in (2, 3, 2)]] * 2,
        [[100 * d / 7 for d in (2, 3, 2)]] * 2,
        [[0.4, 0.2, 0.4], [0.1, 0.1, 0.2]],
        [[0], [2]],
        [[7, 0, 0], [5, 0, 0]],
        [[3, 1]],
        [[], []],
    ],
)
def test_instances_that_trip_floating_point_solvers(rows, method):
    assert ef1_and_fpo(allocate(rows, method))


@pytest.mark.parametrize("method", ["auto", "surplus", "three-agents"])
@given(instance=instances(agents=(3, 3)))
def test_scaling_a_row_changes_no_verdict(method, instance):
    first, *rest = instance.disutilities
    scaled = Instance([[d * Fraction(10**30, 7) for d in first], *rest])
    before, after = (allocate(i, method).verdicts for i in (instance, scaled))
    assert {p: v.holds for p, v in before.items()} == {p: v.holds for p, v in after.items()}


def test_half_time_staff_carry_half_the_load():
    result = allocate(Instance([[1], [1]], weights=[1, 0.5], quantities=[30]))
    assert list(map(len, result.allocation.values())) == [20, 10]


def test_large_quantities_take_few_steps():
    rows = [[1, 3000, 2], [2, 5000, 1], [3, 4000, 3], [1, 9000, 5]]
    result, seen = records(Instance(rows, quantities=[10_000, 2, 10_000]))
    assert sum(sum(bundle.values()) for bundle in result.bundles) == 20_002
    assert seen[-1].reason == "pef1"
    assert len(seen) < 200


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "surplsu"}, "did you mean 'surplus'"),
        ({"method": None}, "unknown method"),
        ({"budget": -1}, "whole number"),
        ({"epsilon": "1/9"}, "auto has no use for epsilon"),
        ({"method": "surplus", "no_copies": True}, "no use for no-copies"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        allocate([[1, 2], [2, 1]], **options)
