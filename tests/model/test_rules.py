import math
import random
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest

from exactfair import InputError, Instance
from exactfair.model import rules
from exactfair.model.instance import problem_of

COSTS = {"Ana": {"a": 1, "b": 2}, "Bo": {"a": 2, "b": 1}}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (2, (2, 2)),
        (np.int64(2), (2, 2)),
        ("2", (2, 2)),
        ([2.0, None], (2, None)),
        (np.array([0, math.inf]), (0, None)),
        ({"Bo": 3}, (None, 3)),
        (pd.Series({"Bo": 3, "Ana": 1}), (1, 3)),
        ([None, None], None),
        (None, None),
    ],
)
def test_a_bound_is_one_number_a_list_or_a_mapping(given, expected):
    assert Instance(COSTS, max_loads=given).max_loads == expected


def test_a_bound_of_nothing_is_no_rule():
    plain = Instance(COSTS, min_loads=0, max_loads={})
    assert plain == Instance(COSTS)
    assert list(plain.to_dict()) == ["agents", "chores", "disutilities", "weights", "quantities"]
    assert not problem_of(plain).features


def test_rules_survive_a_round_trip_and_a_restriction():
    instance = Instance(COSTS, distinct=True, min_loads={"Bo": 1}, max_loads={"Ana": 2})
    assert Instance(**instance.to_dict()) == instance != Instance(COSTS)
    assert instance.min_loads == (0, 1)
    assert "different agents for each chore, load bounds that vary" in repr(instance)
    assert "max load" in instance._repr_html_()
    part = problem_of(instance).restricted([1], [0])
    assert (part.distinct, part.load_bounds) == (True, ((1, None),))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"distinct": "no"}, "distinct must be True or False"),
        ({"max_loads": [1, -1]}, "max load of agent 'Bo': -1 is not a whole number"),
        ({"min_loads": 1.5}, "min load: 3/2 is not a whole number"),
        ({"min_loads": math.inf}, "min load: 'inf' is not a number"),
        ({"max_loads": math.nan}, "max load: 'nan' is not a number"),
        ({"max_loads": True}, "True is not a number"),
        ({"max_loads": 10**30}, "too large"),
        ({"max_loads": [1]}, "2 agents need one max load each, not 1"),
        ({"max_loads": {1, 2}}, "must be given as a list"),
        ({"max_loads": {"Anna": 1}}, "unknown agent 'Anna'; did you mean 'Ana'"),
        ({"min_loads": 2, "max_loads": [2, 1]}, "'Bo': the min load 2 is above the max load 1"),
    ],
)
def test_bad_rules_are_refused_by_name(keywords, message):
    with pytest.raises(InputError, match=message):
        Instance(COSTS, **keywords)


def test_a_frame_may_hold_the_bounds():
    frame = pd.DataFrame({"a": [1, 2], "Max load": [1, None], "min load": [None, 1]})
    instance = Instance(frame)
    assert (instance.chores, instance.min_loads, instance.max_loads) == (("a",), (0, 1), (1, None))
    with pytest.raises(InputError, match="max loads are given twice"):
        Instance(frame, max_loads=3)


def test_even_loads_are_all_those_less_than_one_from_the_weighted_part():
    rng = random.Random(0)
    for _ in range(100):
        weights = [F(rng.randint(1, 4), rng.randint(1, 3)) for _ in range(rng.randint(1, 4))]
        units = rng.randint(1, 12)
        instance = Instance([[1]] * len(weights), weights=weights, quantities=[units])
        for weight, low, high in zip(weights, *rules.even_loads(problem_of(instance)), strict=True):
            near = [k for k in range(units + 2) if abs(k - units * weight / sum(weights)) < 1]
            assert (low, high) == (near[0], near[-1])


def test_uneven_bounds_are_noted_until_the_weights_follow_them():
    problem = problem_of(Instance(COSTS, max_loads=[1, 2]))
    assert "--weights-from-loads" in rules.uneven_bounds_note(problem)
    weighted = rules.weights_from_bounds(problem)
    assert (weighted.weights, rules.uneven_bounds_note(weighted)) == ((1, 2), None)
    assert rules.uneven_bounds_note(problem_of(Instance(COSTS, max_loads=2))) is None
    with pytest.raises(InputError, match="which 'Bo' lacks"):
        rules.weights_from_bounds(problem_of(Instance(COSTS, max_loads=[1, None])))


@pytest.mark.parametrize("kind", [np.float32, np.float64, np.longdouble])
def test_print_options_do_not_round_a_number(kind):
    row = np.array([1, 1 + 2.0**-23 if kind is np.float32 else 1 + 2.0**-50], dtype=kind)
    expected = Instance([list(row)] * 2, weights=row)
    with np.printoptions(legacy="1.13"):
        assert Instance([list(row)] * 2, weights=row) == expected
        assert Instance(np.array([row] * 2), weights=row) == expected
    assert len(set(expected.disutilities[0])) == len(set(expected.weights)) == 2


@pytest.mark.parametrize("unit", ["s", "ns"])
def test_a_length_of_time_is_no_number(unit):
    times = np.array([[1, 2]], dtype=f"timedelta64[{unit}]")
    for table, keywords in (
        (times, {}),
        (pd.DataFrame(times), {}),
        ([[1, 2]], {"quantities": times[0]}),
        ([[1, 2]], {"chores": times[0]}),
    ):
        with pytest.raises(InputError):
            Instance(table, **keywords)
