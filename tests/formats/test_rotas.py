"""Rotas as people keep them. A random allocation is written in each shape, and must come back."""

import random

import openpyxl
import pytest

from exactfair import InputError, Instance, read_allocation, read_instance
from tests.formats.files import EXPORTS, csv_text, warnings, xlsx

NAMES = {
    "words": (["Ana", "Bo Li", "Roe, Cy", "Di"], ["bins", "wash & dry", "a/b", "Mon 9:00", "post"]),
    "numbered chores": (["a@x.org", "b@x.org", "c@x.org"], list("12345")),
    "both numbered": (list("123"), list("12345")),
    "default": (["agent1", "agent2", "agent3"], [f"chore{k}" for k in range(1, 6)]),
}


def slots(title, slot, held):
    width = max(map(len, held.values()))
    return [[title, *(f"{slot}{k + 1}" for k in range(width))], *([k, *v] for k, v in held.items())]


def ticks(title, held, across, mark="x", blank=""):
    return [
        [title, *across],
        *([k, *(mark if a in v else blank for a in across)] for k, v in held.items()),
    ]


def lists(titles, held, separator):
    return [titles, *([key, separator.join(values)] for key, values in held.items())]


SHAPES = {
    "by person": lambda p, d: slots("Name", "Duty ", p),
    "by person, unheaded slots": lambda p, d: [["Person", "Duties"], *slots("", "", p)[1:]],
    "by person, numbered slots": lambda p, d: slots("Reviewer", "#", p),
    "by duty": lambda p, d: slots("Paper", "R", d),
    "by duty, with titles": lambda p, d: [
        [row[0], "Title" if k == 0 else "Heaps", *row[1:]]
        for k, row in enumerate(slots("Submission", "Reviewer ", d))
    ],
    "list of duties": lambda p, d: lists(["Name", "Duties"], p, ", "),
    "list with a count": lambda p, d: [
        ["Who", "Tasks", "Count"],
        *([k, "; ".join(v), len(v)] for k, v in p.items()),
    ],
    "list of names": lambda p, d: lists(["Duty", "People"], d, " and "),
    "lines in a cell": lambda p, d: [["Rota for May"], [], *lists(["Duty", "Who"], d, "\n")],
    "ticks": lambda p, d: ticks("Name", p, list(d)),
    "ones and zeros": lambda p, d: ticks("Reviewer", p, list(d), 1, 0),
    "ticks by duty": lambda p, d: [["Rota"], *ticks("Duty", d, list(p), "✓"), ["Total", 9]],
    "check boxes": lambda p, d: ticks("Name", p, list(d), "TRUE", "FALSE"),
}


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape(saved, shape, names):
    rng, (agents, chores) = random.Random(shape + names), NAMES[names]
    for save in (*[csv_text] * 5, xlsx):
        by_duty = {chore: rng.sample(agents, rng.randint(1, 2)) for chore in chores}
        by_person = {agent: [c for c in chores if agent in by_duty[c]] for agent in agents}
        quantities = list(map(len, by_duty.values()))
        instance = Instance(
            [[1] * 5] * len(agents), agents=agents, chores=chores, quantities=quantities
        )
        rows = SHAPES[shape](by_person, by_duty)
        assert read_allocation(saved(save(rows)), instance) == by_person, rows


def test_the_department_in_three_shapes(saved):
    staff = read_instance(EXPORTS / "department.xlsx")
    rows = list(openpyxl.load_workbook(EXPORTS / "department-rota-by-person.xlsx").active.values)
    expected = {row[0]: sorted(filter(None, row[1:]), key=staff.chores.index) for row in rows[1:]}
    listed = saved(csv_text(lists(["Name", "Duties"], expected, ", ")))
    for path in (*EXPORTS.glob("department-rota-*.xlsx"), listed):
        assert read_allocation(path, staff) == expected


SMALL = Instance([[1] * 3] * 2, agents=["Ana", "Bo"], chores=list("abc"), quantities=[2, 1, 1])


@pytest.mark.parametrize(
    "text",
    [
        "Ana,a,a,b\nBo,c\n",
        "a,Ana,Ana\nb,Ana\nc,Bo\n",
        "Ana,a × 2 + b\nBo,c\nCy,\n",
        "Ana,Bo\na,c\na,\nb,\n",
        "Week,a,b,c\n1,Ana,Ana,Bo\n2,Ana,,\n",
        "Duty,Mon,Tue\na,Ana,Ana\nb,,Ana\nc,Bo,-\n",
        "Name,a,b,c,Total\nAna,2,1,,3\nBo,,,1,1\nOn leave,,,,\n",
        "No.,Name,Room,Duty 1,Duty 2,Duty 3,Total\n1,Ana,7,a,a,b,3\n2,Bo,8,c,,,1\n",
        "Date,Duty,Name\n1 May,a,Ana\n2 May,a,Ana\n3 May,b,Ana\n3 May,c,Bo\n",
    ],
)
def test_other_ways_to_write_one_rota(saved, caplog, text):
    assert read_allocation(saved(text), SMALL) == {"Ana": ["a", "a", "b"], "Bo": ["c"]}
    assert not warnings(caplog)


@pytest.mark.parametrize(("heading", "held"), [("Backup", ["c"]), ("Helper", ["a", "c"])])
def test_a_further_column_of_names_is_never_passed_over_in_silence(saved, caplog, heading, held):
    text = f"Duty,Person,{heading}\na,Ana,Bo\na,Ana,\nb,Ana,\nc,Bo,\n"
    assert read_allocation(saved(text), SMALL)["Bo"] == held
    assert heading in warnings(caplog)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Duty,R1,R2\na,Ana,Cy\nb,Bo,\nc,Bo,\n", "line 2: unknown agent 'Cy'"),
        ('Ana,"a, a, d"\nBo,"b, c"\n', "line 1: unknown chore 'd'"),
        ("Name,a,b,c\nAna,x,?,\nBo,x,x,x\n", r"line 2, column 3: '\?' is neither a tick"),
        ("Name,a,b,c,d\nAna,x,,,x\nBo,x,x,x,\n", "column 5: unknown chore 'd'"),
        ("Name,a,b,c\nAna,x,,\nCy,x,x,x\n", "line 3: unknown agent 'Cy'"),
        ('who,what,count\nAna,"a, b",3\n', "the amount 3 is not the count of its list"),
    ],
)
def test_refusals(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_allocation(saved(text), SMALL)


def test_a_list_that_splits_in_two_ways_is_refused(saved):
    instance = Instance([[1] * 4], agents=["Ana"], chores=["a", "b", "a, b", "c"])
    with pytest.raises(InputError, match="in several ways"):
        read_allocation(saved('Ana,"a, b, c"\n'), instance)
