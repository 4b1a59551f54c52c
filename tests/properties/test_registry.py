"""A property that is unknown, or only partly registered, is never taken for another."""

from dataclasses import replace

import pytest

import exactfair
from exactfair.model.instance import problem_of
from exactfair.model.problem import FEATURES
from exactfair.model.verdict import Verdict, status
from exactfair.properties import judge
from exactfair.properties.describe import headline
from exactfair.properties.record import Property
from exactfair.properties.registry import PROPERTIES
from exactfair.properties.search.allocations import find_bundles

PROBLEM = problem_of([[1, 2], [2, 1]])
BUNDLES = [{0: 1}, {1: 1}]


@pytest.fixture
def bare(monkeypatch):
    """A record that says no more than it must."""
    record = Property(
        name="busy",
        title="Busy",
        description="Everybody has a chore.",
        judge=lambda subject: Verdict("busy", all(subject.ledger.held), {}),
        failure=lambda witness: "Somebody is idle.",
    )
    monkeypatch.setitem(PROPERTIES, "busy", record)


def test_an_unknown_name_is_an_error():
    with pytest.raises(exactfair.InputError, match="unknown property 'eq7'"):
        judge(PROBLEM, BUNDLES, ["eq7"])
    with pytest.raises(exactfair.InputError, match="unknown property 'eq7'"):
        find_bundles(PROBLEM, ["eq7"], 1000)


def test_a_record_is_enough_to_judge_and_word(bare):
    assert headline(judge(PROBLEM, BUNDLES, ["busy"])[0]) == "Everybody has a chore."
    assert headline(judge(PROBLEM, [{0: 1, 1: 1}, {}], ["busy"])[0]) == "Somebody is idle."


@pytest.mark.parametrize("change", [{"weights": (1, 2)}, {"quantities": (1, 2)}])
def test_a_record_supports_no_feature_that_it_does_not_name(bare, change):
    problem = replace(PROBLEM, **change)
    verdict = judge(problem, [{0: 1}, {1: problem.quantities[1]}], ["busy"])[-1]
    assert status(verdict) == "not-applicable"
    with pytest.raises(exactfair.UnsupportedError, match="not applicable"):
        find_bundles(problem, ["busy"], 1000)


def test_a_record_without_an_inequality_is_not_searched_for(bare):
    with pytest.raises(exactfair.UnsupportedError, match="not searched for"):
        exactfair.find([[1, 2], [2, 1]], "busy")


def test_the_records_name_only_real_features():
    for record in PROPERTIES.values():
        assert record.supports | set(record.reasons) <= set(FEATURES)
        assert not record.supports & set(record.reasons)
