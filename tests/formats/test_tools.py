"""The files of conference systems and forms. Their shapes are real; their contents are invented."""

import csv
import io
import json
import re
from fractions import Fraction

import pytest

import exactfair
from exactfair import InputError, Instance, read_allocation, read_instance
from tests.formats.files import EXPORTS, csv_text, forbidden, ods, warnings, xlsx

ILSE, TOMO, WREN = (f"{name}@example.org" for name in ("ilse", "tomo", "wren"))
PEOPLE, DAYS = ("Ilse", "Tomo", "Wren"), ("Mon", "Tue", "Wed")
MEMBERS = ("Ilse Varga", "Tomo Reyl", "Wren Odum")


def table(rows, agents, chores):
    return Instance(rows, agents=agents, chores=list(chores))


def scaled(rows, worst, best):
    """The definition of ``--higher-is-better``."""
    return [
        [s if s is None else 3 - Fraction(2 * (s - worst), best - worst) for s in r] for r in rows
    ]


READINGS = {
    "hotcrp-allprefs.csv": (
        {},
        table(
            scaled([[20, None, 0], [-20, 15, 0], [None, 0, 10]], -20, 20), [ILSE, TOMO, WREN], "123"
        ),
    ),
    "hotcrp-prefs-suffix.csv": (
        {},
        table(scaled([[5, None], [-3, 20]], -3, 20), [ILSE, TOMO], "12"),
    ),
    "openreview-scores.csv": (
        {"source": "openreview"},
        table(
            scaled([[93, 8, 71, 10], [5, 88, 12, 79]], 5, 93),
            ["~Ilse_Varga1", "~Tomo_Reyl1"],
            ["aB3xK", "q7LmZ", "Tt01p", "zz9Qa"],
        ),
    ),
    "tpms-scores.csv": (
        {"higher_is_better": True},
        table(scaled([[93, 8, 70], [5, 88, 10]], 5, 93), [ILSE, TOMO], "123"),
    ),
    "easychair-bid.csv": (
        {},
        table([[1, 2, 3, 3], [3, 1, 2, 3], [2, 3, 1, 1]], [101, 102, 103], "1234"),
    ),
    "easychair-bidding.csv": (
        {},
        table([[1, 2, 3, 3], [3, 1, 2, 3], [None, 3, 1, 1]], MEMBERS, "1234"),
    ),
    "start-bids.csv": (
        {"source": "start"},
        table(
            map(list, ["x31xxxxx", "3xx13233", "33x1x233"]), MEMBERS, [1, 5, 8, 9, 12, 13, 14, 15]
        ),
    ),
    "conflict-column.csv": ({}, table([[None, 3], [3, 1]], PEOPLE[:2], "12")),
    "gforms-grid.csv": ({}, table([[5, 1, 2], [1, 5, 3], [2, 3, 5]], PEOPLE, DAYS)),
    "gforms-resubmitted.csv": ({}, table([[4, 1, 1], [1, 5, 3], [2, 3, 5]], PEOPLE, DAYS)),
    "gforms-extra-question.csv": ({}, table([[1, 3, 2], [3, 1, 2], [2, 3, 1]], PEOPLE, DAYS)),
    "msforms-old.csv": ({}, table([[1, 3, 2], [3, 1, 2], [2, 3, 1]], PEOPLE, DAYS)),
    "forms-answer-with-comma.csv": (
        {"costs": "Yes, gladly=1,If need be=3"},
        table([[1, 3], [3, 1]], PEOPLE[:2], DAYS[:2]),
    ),
}


def typed(rows):
    """As a spreadsheet stores them, with numbers as numbers."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text.strip() or None

    return [list(map(cell, row)) for row in rows]


RESAVES = {
    "as it is": csv_text,
    "excel": lambda rows: csv_text(rows, end="\r\n").encode("utf-8-sig"),
    "semicolons": lambda rows: csv_text([[c.replace("0.", "0,") for c in r] for r in rows], ";"),
    "unicode text": lambda rows: csv_text(rows, "\t", "\r\n").encode("utf-16"),
    "padded": lambda rows: csv_text([[*row, "", ""] for row in [*rows, []]], quoting=csv.QUOTE_ALL),
    "title": lambda rows: csv_text([["Spring 2026"], [], *rows]),
    "xlsx": lambda rows: xlsx(typed(rows)),
    "ods": lambda rows: ods(typed(rows)),
}


def rows_of(name):
    return list(csv.reader(io.StringIO((EXPORTS / name).read_text(encoding="utf-8"))))


@pytest.mark.parametrize("resave", RESAVES)
@pytest.mark.parametrize("name", READINGS)
def test_an_export_however_it_was_saved(read, name, resave):
    options, expected = READINGS[name]
    assert read(RESAVES[resave](rows_of(name)), **options) == expected


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("tpms-scores.csv", "warning: 'TPMS Score' suggests scores.*--higher-is-better"),
        ("openreview-scores.csv", "warning: .*--from openreview"),
        ("start-bids.csv", "warning: .*--from start"),
        ("easychair-bidding.csv", "yes = 1, maybe = 2, no = 3, no bid = 3"),
        ("hotcrp-allprefs.csv", "20 costs 1, and -20 costs 3"),
        ("gforms-grid.csv", r"warning: .*\(5 = love it\).*a higher one is worse.*--higher-is-b"),
        ("gforms-resubmitted.csv", "'Ilse' answered again; the later answer in line 5 counts"),
        ("gforms-extra-question.csv", "warning: left out column 3 .*--read-as"),
        ("name-case-table.csv", "'Ilse Varga' and 'ilse varga' .* differ only in case"),
        ("all-zero-row.csv", r"warning: every chore is free \(costs 0\) for 'Ilse'"),
    ],
)
def test_what_is_said(caplog, name, said):
    read_instance(EXPORTS / name)
    assert re.search(said, caplog.text)


def test_scores_send_each_paper_to_its_best_match():
    assert read_instance(EXPORTS / "tpms-scores.csv").disutilities[0][0] == Fraction(93, 100)
    rota = exactfair.allocate(READINGS["tpms-scores.csv"][1]).allocation
    assert "1" in rota[ILSE] and "2" in rota[TOMO]
    rota = exactfair.allocate(READINGS["openreview-scores.csv"][1]).allocation
    assert rota["~Ilse_Varga1"] == ["aB3xK", "Tt01p"]


def test_organisers_tables():
    loads = read_instance(EXPORTS / "loads-min-max-columns.csv")
    assert (len(loads.chores), loads.min_loads, loads.max_loads) == (6, (2, 2, 2), (2, 2, 2))
    assert read_instance(EXPORTS / "merged-weight.xlsx").weights == (2, 2, 1)
    staff = read_instance(EXPORTS / "department.xlsx")
    assert staff.weights[7:] == tuple(map(Fraction, ["1", "0.5", "0.5", "0.6", "0.8"]))
    assert staff.max_loads == (5,) * 12 and staff.distinct
    assert sorted(staff.quantities) == [1] * 32 + [2] * 8


def test_fairpyx(read):
    instance = read_instance(EXPORTS / "fairpyx.json", utilities=True)
    costs = {"Ilse": {"a": 1, "b": 3}, "Tomo": {"a": 2, "b": 1}}
    assert instance == Instance(costs, quantities=[2, 1], distinct=True, max_loads=2)
    document = json.loads((EXPORTS / "fairpyx.json").read_text())
    more = {"item_capacities": 1, "agent_conflicts": {"Tomo": ["a"]}}
    assert forbidden(read(json.dumps(document | more), utilities=True)) == {("Tomo", "a")}
    with pytest.raises(InputError, match="pass --utilities"):
        read_instance(EXPORTS / "fairpyx.json")
    for key in ("item_conflicts", "agent_entitlements", "item_weights"):
        with pytest.raises(InputError, match=key):
            read(json.dumps(document | {key: {"a": ["b"]}}), utilities=True)


def test_hotcrp_in_its_other_shapes(read):
    own = "paper,title,email,preference,notes\n1,T,a@x,X,\n# Abstract\n2,U,a@x,9,conflict\n"
    own += "1,T,b@x,-999,\n2,U,b@x,-4y,\n"
    assert read(own).disutilities == ((2 + Fraction(5, 13), None), (None, 3))
    old = (
        "paper,title,first,last,email,preference,conflict\n1,T,A,B,a@x,3,\n2,U,C,D,c@x,,conflict\n"
    )
    assert read(old, cost_range="0,10").disutilities == ((0, 10), (10, None))
    assert read("paper,email,preference\n1,a@x,7\n2,a@x,8\n", source="table").disutilities == (
        (7, 8),
    )
    with pytest.raises(InputError, match="no column 'email'"):
        read("paper,title,preference\n1,T,5\n2,U,3\n")
    with pytest.raises(InputError, match="--lower-is-better does not apply"):
        read(old, lower_is_better=True)


def test_easychair_with_other_costs_and_namesakes(read):
    bids = "1,7,yes\n1,8,maybe\n2,8,no\n"
    assert read(bids, costs="1,4").disutilities == ((1, 4), (5, 5))
    assert read(bids, costs="yes=1,maybe=2", missing=9).disutilities == ((1, 2), (9, 9))
    assert read(bids, missing="forbid").disutilities == ((1, 2), (None, 3))
    head = "member #,member name,submission #,bid\n"
    assert read(head + "1,Li Na,7,yes\n2,Li Na,7,no\n").agents == ("Li Na (1)", "Li Na (2)")
    other_words = read("1,7,eager\n2,7,willing\n", costs="eager=1,willing=2")
    assert other_words == table([[1], [2]], [1, 2], "7")


def test_start_has_four_codes(read):
    assert read(",a,b\n1,1,\n2,4,2\n", source="start", costs="1,2,5").disutilities == (
        (1, None),
        (5, 2),
    )
    with pytest.raises(InputError, match="line 2, column 3: '5' is none of START's bids"):
        read(",a,b\n1,1,5\n", source="start")


@pytest.mark.parametrize(
    ("text", "agents", "first"),
    [
        ("Timestamp,Email Address,Q [a],Q [b]\nt,i@x,1,2\nt,t@x,2,1\n", ("i@x", "t@x"), (1, 2)),
        ("Timestamp,First name,Last name,a,b\nt,I,V,1,2\nt,T,R,2,1\n", ("I V", "T R"), (1, 2)),
        ("Timestamp,What is your name?,a,b,Any comments?\nt,I,1,2,no\nt,i,3,4,\n", ("i",), (3, 4)),
        ("Timestamp,Name,a,b\n1/13/2026 1:00 PM,I,1,2\n1/13/2026 9:00 AM,I,3,4\n", ("I",), (1, 2)),
        ("Timestamp,Name,a,b\n12/01/2026,I,1,2\n01/02/2026,I,3,4\n", ("I",), (3, 4)),
        ("Timestamp,Username,Name,a,b\nt,1@x,I,1,2\nt,2@x,I,3,4\n", ("I (1@x)", "I (2@x)"), (1, 2)),
        (
            "Id,Start time,Completion time,Email,Name,Last modified time,Name2,a,b,"
            "How many can you take?\n1,t,t,anonymous,,,I,1,2,1\n2,t,t,anonymous,,,T,2,1,1\n",
            ("I", "T"),
            (1, 2),
        ),
    ],
)
def test_forms(read, text, agents, first):
    instance = read(text)
    assert (instance.agents, instance.chores, instance.disutilities[0]) == (
        agents,
        ("a", "b"),
        first,
    )


@pytest.mark.parametrize(
    "text",
    [
        "Name,Q [a],Q [b],Username,Timestamp\nI,1,2,i@x.org,2026/01/02 10:00:00\n",
        "Name,a,b,Completion time,ID,Start time\nI,1,2,1/2/26 10:01:00,1,1/2/26 10:00:00\n",
    ],
)
def test_a_form_whose_columns_were_moved(read, text):
    instance = read(text)
    assert (instance.agents, instance.chores) == (("I",), ("a", "b"))
    assert instance.disutilities == ((1, 2),)


def test_a_forms_other_questions_can_be_honoured(read, caplog):
    path = EXPORTS / "gforms-extra-question.csv"
    assert read_instance(path, read_as={3: "max-load"}).max_loads == (2, 1, 1)
    assert not warnings(caplog)
    two = "Timestamp,Name,Week 1 [Mon],Week 2 [Mon]\nt,I,1,2\n"
    assert read(two).chores == ("Week 1 [Mon]", "Week 2 [Mon]")
    assert read(two, skip_column="Week 1").chores == ("Mon",)


@pytest.mark.parametrize(
    ("name", "instance", "expected"),
    [
        ("hotcrp-pcassignments.csv", "costs-by-email.csv", [["1"], ["2"]]),
        ("cmt-assignments.xml", "costs-by-email.csv", [["1"], ["2"]]),
        ("easychair-assignment-headed.csv", "easychair-bidding.csv", [["1"], ["2"], ["3", "4"]]),
        (
            "openreview-assignments.json",
            "openreview-scores.csv",
            [["aB3xK", "Tt01p"], ["q7LmZ", "zz9Qa"]],
        ),
        ("assignment-wide.csv", "costs3.csv", [["p1", "p3"], ["p2"], ["p1", "p2", "p3"]]),
    ],
)
def test_assignments(saved, name, instance, expected):
    instance = READINGS[instance][1] if "scores" in instance else read_instance(EXPORTS / instance)
    resaves = [save(rows_of(name)) for save in RESAVES.values()] if name.endswith("csv") else []
    for content in [(EXPORTS / name).read_bytes(), *resaves]:
        assert list(read_allocation(saved(content, name), instance).values()) == expected
    if "wide" in name:
        assert exactfair.audit(instance, expected)["ef1"].holds is False


def test_hotcrps_actions_apply_in_order(saved, caplog):
    rows = [
        *([1, "primary", TOMO], ["all", "clearreview", "all"], ["1 2", "secondary", ILSE]),
        *([2, "noreview", ILSE], [2, "pcreview", TOMO], [2, "review", TOMO]),
        *([1, "metareview", "chair@example.org"], [1, "lead", TOMO]),
    ]
    path = saved(csv_text([["paper", "action", "email"], *rows]))
    assert read_allocation(path, read_instance(EXPORTS / "costs-by-email.csv")) == {
        ILSE: ["1"],
        TOMO: ["2"],
    }
    assert "1 metareview did not count" in warnings(caplog) and "'lead'" in warnings(caplog)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><assignments/>', "no document type"),
        ("<assignments><submission/></assignments>", "line 1: the submission has no submissionId"),
        ("<assignments><user email='a'/></assignments>", "no element 'user' here"),
        ("<assignments>", "not valid XML"),
        ('{"1": [{"user": "a"}, {}]}', "each entry needs a 'user'"),
    ],
)
def test_malformed_assignments(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_allocation(saved(text), [[1]])
