from fractions import Fraction

import pytest
from hypothesis import given, settings

from exactfair import (
    InputError,
    Instance,
    NoEquilibriumError,
    UnsupportedError,
    allocate,
    read_instance,
    steps,
    verify,
)
from tests import brute
from tests.markets import holds_only_mpb, rough_outcomes
from tests.strategies import instances


def theorem_1(result):
    instance = result.instance
    bundles = brute.positions(instance, result.allocation)
    listed = [c for bundle in bundles for c in bundle]
    assert all(listed.count(c) >= q for c, q in enumerate(instance.quantities))
    assert result.surplus == len(listed) - sum(instance.quantities) < len(instance.agents)
    assert brute.ef1(instance, bundles)
    assert brute.fpo(instance, bundles)
    assert holds_only_mpb(instance, result.prices, result.allocation)
    assert verify(result.certificate).proved == dict.fromkeys(["mpb", "pef1", "ef1", "fpo"], True)


@pytest.mark.parametrize("engine", ["walk", "combinatorial"])
@settings(max_examples=200)
@given(instance=instances(quantities=True))
def test_theorem_1_on_both_engines(engine, instance):
    theorem_1(allocate(instance, "surplus", engine=engine))


@pytest.mark.parametrize("quantities", [False, True])
def test_theorem_1_from_cyclic_approximate_outcomes(quantities):
    kinds = set()

    @settings(max_examples=200)
    @given(rough_outcomes(quantities))
    def holds(case):
        seen = []
        theorem_1(allocate(case[0], "surplus", start=case[1], observer=seen.append))
        kinds.update(getattr(step, "role", type(step)) for step in seen)

    holds()
    assert kinds >= {steps.CycleCancelled, steps.EdgeRemoved, "leaf", "parent", "child", "copy"}


@pytest.mark.parametrize("engine", ["walk", "combinatorial"])
@pytest.mark.parametrize("n", [1, 2, 7])
def test_the_remark_that_n_minus_1_copies_are_tight(n, engine):
    result = allocate([[1]] * n, "surplus", engine=engine)
    assert result.surplus == n - 1
    assert list(result.allocation.values()) == [["chore1"]] * n


def test_an_edge_is_cut_and_its_earning_goes_to_the_others_alone():
    shares = {
        "agent1": {"chore1": 1, "chore3": "1/100"},
        "agent2": {"chore2": 1, "chore3": "49/100"},
        "agent3": {"chore3": "1/2"},
    }
    seen = []
    start = {"prices": ["99/100", "1/50", 2], "shares": shares}
    allocate([[99, 2, 200]] * 3, "surplus", start=start, observer=seen.append)
    cuts = [step for step in seen if isinstance(step, steps.EdgeRemoved)]
    assert cuts == [steps.EdgeRemoved(0, 2, Fraction(1, 50), (1, 2), Fraction(99, 100))]


def test_a_large_quantity_stays_a_few_lots():
    seen = []
    instance = Instance([[1, 7], [2, 3], [5, 4]], quantities=[10_000, 3])
    result = allocate(instance, "surplus", observer=seen.append)
    assert result.fair
    assert len(seen) < 20


def test_too_large_an_epsilon_loses_a_chore_and_says_so():
    shares = {"agent1": {"chore1": 1, "chore3": "1/2"}, "agent2": {"chore2": 1, "chore3": "1/2"}}
    start = {"prices": ["2/3"] * 3, "shares": shares}
    with pytest.raises(InputError, match=r"too large for Lemma 2.*chore3"):
        allocate([[1, 1, 1]] * 2, "surplus", start=start, epsilon="1/2")


def test_features_outside_the_proof_name_a_method_that_has_them():
    with pytest.raises(UnsupportedError, match="unequal weights; method auto"):
        allocate(Instance([[1], [1]], weights=[1, 2]), "surplus")
    with pytest.raises(NoEquilibriumError, match="method auto does not"):
        allocate([[None], [1]], "surplus")


def test_equal_weights_other_than_one_are_no_feature():
    theorem_1(allocate(Instance([[1, 2, 3], [3, 1, 1]], weights=[4, 4]), "surplus"))


@pytest.mark.parametrize("method", ["surplus", "auto"])
@pytest.mark.parametrize("name", [f"{s}-0000000{k}.cat" for s in ("00037", "00039") for k in "123"])
def test_conference_files(preflib, name, method):
    instance = read_instance(preflib / name)
    result = allocate(instance, method)
    claims = verify(result.certificate.to_dict(), instance).proved
    finite = ["ef1-finite"] * (method == "auto")
    assert claims == dict.fromkeys(["feasible", "mpb", "pef1", "ef1", "fpo", *finite], True)
    assert brute.feasible(instance, brute.positions(instance, result.allocation))
    assert result.surplus < (1 if method == "auto" else len(instance.agents))
