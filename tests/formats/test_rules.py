"""The rules of an instance, from a file's rows, columns and keys, and from options."""

import json
from fractions import Fraction

import pytest

from exactfair import InputError, Instance
from tests.formats.files import csv_text, ods, xlsx

PLAIN = "agent,a,b,c\nAna,1,2,3\nBo,3,2,1\n"
RULED = Instance(
    {"Ana": {"a": 1, "b": 2}, "Bo": {"a": 2, "b": 1}},
    weights=[1, Fraction(1, 2)],
    quantities=[2, 1],
    distinct=True,
    min_loads=[1, None],
    max_loads=[None, 2],
)


@pytest.mark.parametrize("write", [csv_text, xlsx, ods])
@pytest.mark.parametrize(
    "words",
    [
        ("weight", "min load", "max load", "people needed"),
        ("FTE", "Min", "Max", "Head count"),
        ("FTE (%)", "min_papers", "Maximum number of reviews", "No. of reviewers"),
    ],
)
def test_rules_in_a_table(read, write, words):
    rows = [["agent", "a", "b", *words[:3]], ["Ana", 1, 2, 1, 1, None], ["Bo", 2, 1, 0.5, None, 2]]
    assert read(write([*rows, [words[3], 2, 1]])) == RULED


def test_rules_in_a_long_table_and_in_json(read):
    head = "agent,chore,cost,weight,min load,max load,people needed\n"
    assert read(head + "Ana,a,1,,1,,2\nAna,b,2,,,,\nBo,a,2,0.5,,2,2\nBo,b,1,,,2,\n") == RULED
    assert read(json.dumps(RULED.to_dict()), "saved.json") == RULED
    short = '{"disutilities": [[1], [2]], "min_loads": {"agent2": 1}, "max_loads": 3}'
    assert read(short, "short.json") == Instance([[1], [2]], min_loads=[0, 1], max_loads=3)


def test_options_fill_in_what_the_file_leaves_open(read, caplog):
    text = "agent,a,b,max load\nAna,1,2,\nBo,2,1,1\nquantity,1,,\n"
    instance = read(text, per_chore=2, min_load=1, max_load=3)
    assert (instance.quantities, instance.distinct) == ((1, 2), True)
    assert (instance.min_loads, instance.max_loads) == ((1, 1), (3, 1))
    assert "overrides --max-load 3 for 1 agent" in caplog.text
    assert "--weights-from-loads" in caplog.text
    assert read(text, max_load=3, weights_from_loads=True).weights == (3, 1)


def test_even_loads_follow_the_weights_within_the_bounds(read):
    even = read(PLAIN, even_loads=True)
    assert (even.min_loads, even.max_loads) == ((1, 1), (2, 2))
    even = read("agent,a,weight,max load\nAna,1,3,\nBo,1,1,1\nquantity,6\n", even_loads=True)
    assert (even.min_loads, even.max_loads) == ((4, 1), (5, 1))
    with pytest.raises(InputError, match="--even-loads gives 'Ana' 1 to 2 units, but"):
        read(PLAIN, even_loads=True, min_load=3)


@pytest.mark.parametrize(
    "text",
    [
        "agent,a,weight\nAna,1,1\nBo,,0\n",
        "agent,a,max load\nBo,,0\nAna,1,\n",
        '{"disutilities": {"Ana": {"a": 1}, "Bo": {}}, "weights": {"Bo": 0.0}}',
    ],
)
def test_an_agent_with_no_duty_is_left_out(read, caplog, text):
    assert read(text) == Instance({"Ana": {"a": 1}})
    assert "left out 'Bo'" in caplog.text


def test_max_and_min_are_also_people(read):
    assert read("agent,a\nMax,1\nMin,2\n").agents == ("Max", "Min")
    assert read("chore,Max,Min\na,1,2\n", transpose=True).agents == ("Max", "Min")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("agent,a,max load\nAna,1,1.5\n", {}, r"line 2, column 3 \(max load\): 3/2 is not a whole"),
        ("agent,a,min load,max load\nAna,1,2,1\n", {}, "the min load 2 is above the max load 1"),
        ("agent,a,min load,weight\nAna,1,1,0\nBo,1,,\n", {}, "weight of 0, but a min load"),
        ("agent,a\nAna,1\nmax load,1\n", {}, "is the table transposed"),
        ("agent,a,weight,FTE\nAna,1,1,1\n", {}, "column 4 is a second"),
        ('{"disutilities": [[1]], "distinct": 1}', {}, "true or false"),
        ('{"disutilities": [[1]], "weights": [null]}', {}, "null is not a number"),
        (PLAIN, {"per_chore": 0}, "--per-chore must be a whole number, 1 or more"),
        (PLAIN, {"max_load": 1.5}, "--max-load must be a whole number"),
    ],
)
def test_a_rule_that_cannot_be_used_is_refused(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)
