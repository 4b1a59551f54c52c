"""``eq1`` and ``eqx`` against their definitions, in ``audit`` and in ``find``."""

import random

import pytest

from exactfair import audit, find
from exactfair.model.instance import problem_of
from tests import brute
from tests.properties.ruled import COSTS, ruled
from tests.ruled import allocations


@pytest.mark.parametrize("name", ["eq1", "eqx"])
def test_verdicts_and_counts_follow_the_definition(name):
    answers, definition = set(), getattr(brute, name)
    for seed in range(100):
        instance, bundles = ruled(random.Random(seed), list(COSTS)[seed % len(COSTS)], 3, 4)
        chores = [[instance.chores[c] for c in bundle] for bundle in bundles]
        report = audit(instance, dict(zip(instance.agents, chores, strict=True)), properties=name)
        assert report[name].holds == definition(instance, bundles), seed
        answers.add(report[name].holds)
        if seed < 25:
            every = [
                [[c for c, units in bundle.items() for _ in range(units)] for bundle in each]
                for each in allocations(problem_of(instance))
            ]
            count = sum(definition(instance, each) for each in every)
            assert find(instance, name, count=True).count == count, seed
    assert answers == {True, False}


def test_they_are_decided_only_when_asked_for_and_need_version_2():
    costs, rota = [[1, 9], [4, 4]], {"agent1": ["chore1", "chore2"], "agent2": []}
    plain, asked = audit(costs, rota), audit(costs, rota, properties="eq1")
    assert "eq1" not in plain and plain.certificate.to_dict()["version"] == 1
    assert asked["eq1"].witness["left"] == 1 and asked.certificate.to_dict()["version"] == 2
