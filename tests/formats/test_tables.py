"""Numbers, layouts, totals and workbooks."""

import datetime
import random
from fractions import Fraction as F

import pytest

from exactfair import InputError, Instance
from exactfair.formats.cells.grid import BATCH, grid_of
from exactfair.model.limits import DEFAULT_LIMITS
from tests.formats.files import csv_text, ods, patched, xlsx, zipped

SMALL = Instance({"Ana": {"a": 1, "b": 2, "c": 4}, "Bo": {"a": 3, "b": 1, "c": 1}})
ROWS = [["agent", "a", "b", "c"], ["Ana", 1, 2, 4], ["Bo", 3, 1, 1]]


def one_row(*cells, delimiter=","):
    return csv_text([["agent", *(f"c{k}" for k in range(len(cells)))], ["Ana", *cells]], delimiter)


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    ("text", "value"),
    {
        "3": 3, "007": 7, "010": 10, "+3": 3, "0.1": F(1, 10), ".5": F(1, 2), "5.": 5,
        "1/3": F(1, 3), "1 1/2": F(3, 2), "010 1/2": F(21, 2), "1½": F(3, 2), "1e3": 1000,
        "1E-350": F(1, 10**350), "25%": F(1, 4), "12,5 %": F(1, 8), "0,1": F(1, 10),
        "0,125": F(1, 8), "1,234.5": F(2469, 2), "1.234,5": F(2469, 2), "1,234,567": 1234567,
        "1.234.567": 1234567, "1 234": 1234, "1'234": 1234, "1,23,456": 123456, "€4.50": F(9, 2),
        "٣": 3, "-0": 0, "0." + "0" * 24 + "1": F(1, 10**25),
    }.items(),
)  # fmt: skip
def test_numbers_are_exact(read, delimiter, text, value):
    assert read(one_row(text, 1, delimiter=delimiter)).disutilities == ((value, 1),)


@pytest.mark.parametrize(
    ("text", "delimiter", "point", "comma"),
    [("1,234", ",", 1234, "1.234"), ("1,234", ";", 1234, "1.234"), ("1.234", ";", "1.234", 1234)],
)
def test_an_ambiguous_number_is_asked_about(read, text, delimiter, point, comma):
    table = one_row(text, 2, delimiter=delimiter)
    with pytest.raises(InputError, match=r"line 2, column 2.*could mean.*--decimal point"):
        read(table)
    assert read(table, decimal="point").disutilities[0][0] == F(point)
    assert read(table, decimal="comma").disutilities[0][0] == F(comma)


def test_other_cells_settle_the_decimal_mark_only_if_they_agree(read):
    assert read(one_row("1,234", "0,5")).disutilities[0][0] == F("1.234")
    assert read(one_row("1,234", "0.5")).disutilities[0][0] == 1234
    with pytest.raises(InputError, match="could mean"):
        read(one_row("1,234", "0.5", "0,5"))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        *((date, "is a date.*fraction") for date in ["2-Jan", "Jan-02", "1/2/2024", "01. Feb"]),
        ("1:30", "is a time"),
        ("1/0", "divides by zero"),
        ("1,23,4", "not a number"),
        ("1 2", "not a number"),
        ("0x10", "not a number"),
    ],
)
def test_what_is_no_number(read, cell, cause):
    with pytest.raises(InputError, match=cause):
        read(one_row(cell, 1), missing=3)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("chore,Ana,Bo\na,1,3\nb,2,1\nc,4,1\n", {"transpose": True}),
        ('{"a":{"Ana":1,"Bo":3},"b":{"Ana":2,"Bo":1},"c":{"Ana":4,"Bo":1}}', {"transpose": True}),
        (",a,b,c\nAna,1,2,4\nBo,3,1,1\n", {}),
        ("agent,a,b,c\nAna,-1,-2,-4\nBo,-3,-1,-1\n", {"utilities": True}),
        ('{"Ana":{"a":-1,"b":-2,"c":-4},"Bo":{"a":-3,"b":-1,"c":-1}}', {"utilities": True}),
        ("agent,a,b,c\nAna,Yes,maybe,4\nBo,,YES,yes\n", {"costs": "yes=1,maybe=2", "missing": 3}),
        ("Ana,a,1\nAna,b,2\nAna,c,4\nBo,a,3\n", {"missing": 1}),
        ("agent,a,b,c,Total\nAna,1,2,4,7\nBo,3,1,1,5\nSum,4,3,5,12\n", {}),
        ("agent,a,b,c\nAna,1,2,4\nBo,3,1,1\n,4,3,5\n", {}),
        ("agent,a,b,c\nAna,1,2,4\nBo,3,1,1\nAverage,2,1.5,2.5\n", {"totals": "drop"}),
    ],
)
def test_layouts(read, text, options):
    assert read(text, **options) == SMALL


@pytest.mark.parametrize("text", ["1,2,4\n3,1,1\n", "1 2  4\n3 1 1\n", "[[1,2,4],[3,1,1]]"])
def test_a_bare_matrix(read, text):
    assert read(text) == Instance(SMALL.disutilities)


@pytest.mark.parametrize(
    ("text", "layout"), [("a,b,c\n1,2,4\n3,1,1\n", "no-names"), ("A,1,2,4\nB,3,1,1\n", "no-header")]
)
def test_half_named_tables_are_asked_about(read, text, layout):
    with pytest.raises(InputError, match=f"--layout {layout}"):
        read(text)
    assert read(text, layout=layout).disutilities == SMALL.disutilities


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("0,1,2\n1,2,4\n", "--layout no-names"),
        ("chore,Ana,Bo\na,1,3\n", "pass --transpose"),
        ('{"Ana": {"a": 1, "weight": 2}}', "took 'weight' as a name"),
        ("agent,a,b\nAna,1,2\nBo,3,1\nAll,4,3\n", "--totals drop"),
    ],
)
def test_doubtful_readings_are_announced(read, caplog, text, warning):
    read(text)
    assert warning in caplog.text


def test_a_first_chore_without_costs_does_not_make_a_table_long(read):
    found = read("agent,a,b\nAna,n/a,1\nBo,n/a,2\n", missing=3)
    assert found == Instance({"Ana": {"a": 3, "b": 1}, "Bo": {"a": 3, "b": 2}})
    with pytest.raises(InputError, match="is a date"):
        read("agent,a,b\nAna,2-Jan,1\nBo,3-Jan,2\n", missing=3)


def test_a_total_that_does_not_add_up_is_asked_about(read):
    text = "agent,a,b\nAna,1,2\nTotal,5,5\n"
    with pytest.raises(InputError, match="--totals drop"):
        read(text)
    assert read(text, totals="keep").agents == ("Ana", "Total")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("agent,a,b,Weight\nAna,1,x,1/2\nBo,3,1,\nquantity,7,,\n", {}),
        ("chore,Ana,Bo,quantity\na,1,3,7\nb,,1,\nweight,0.5,1,\n",
         {"transpose": True, "missing": "forbid"}),
        ("agent,chore,cost,weight,quantity\nAna,a,1,0.5,7\nAna,b,inf,,\nBo,a,3,,7\nBo,b,1,,\n", {}),
        ('{"agents": ["Ana", "Bo"], "chores": ["a", "b"], "disutilities": [[1, null], ["3", 1]],'
         ' "weights": [0.5, 1], "quantities": {"a": 7}}', {}),
    ],
)  # fmt: skip
def test_weights_quantities_and_forbidden_pairs(read, text, options):
    costs = {"Ana": {"a": 1, "b": None}, "Bo": {"a": 3, "b": 1}}
    assert read(text, **options) == Instance(costs, weights=[0.5, 1], quantities=[7, 1])


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("agent,a,weight\nAna,1,-1\n", {}, r"column 3 \(weight\): -1 is not a positive number"),
        ("agent,a\nAna,1\nquantity,1.5\n", {}, "not a positive whole number"),
        ("agent,a\nAna,1\nweight,2\n", {}, "is the table transposed"),
        ("agent,a\nAna,1\n", {"utilities": True}, "a good, not a chore"),
        ("agent,a\nAna,1\n", {"sheet": 1}, "--sheet does not apply"),
        ("agent,a\nAna,1\n", {"costs": "1,2"}, "needs words"),
        ("agent,a\nAna,1\n", {"missing": -1}, "--missing: the cost -1 is negative"),
        ("agent,a\nAna,1\n", {"encoding": "rot13"}, "not an encoding"),
        ("agent,a\nAna,no\n", {"costs": "yes=1"}, "--costs has only 'yes'"),
    ],
)
def test_what_does_not_fit_is_refused(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


def test_many_distinct_cells_keep_their_text_and_one_code_each():
    rng = random.Random(1)
    odd = ["", "x", "0", "00", "07", "1.5", "-3", " 4", "٣", "999999999", "1000000000", "1" * 11]
    for largest in (10**5, 10**9):
        rows = [
            [rng.choice([*odd, 0.5]) if rng.random() < 0.1 else str(rng.randrange(largest))
             for _ in range(BATCH // 8)]
            for _ in range(40)
        ]  # fmt: skip
        grid = grid_of(enumerate(rows, 1), ",", DEFAULT_LIMITS)
        assert [[grid.tokens[code] for code in row] for row in grid.codes.tolist()] == rows
        assert len(set(grid.tokens)) == len(grid.tokens) > 2 * BATCH


@pytest.mark.parametrize("save", [xlsx, ods])
def test_a_stored_number_is_its_shortest_decimal(read, save):
    found = read(save([["agent", 101, "b", "c"], [7, 0.1, 1.234, 1e20]]), decimal="comma")
    assert found == Instance({"7": {"101": F(1, 10), "b": F(617, 500), "c": 10**20}})


@pytest.mark.parametrize(
    ("book", "cause"),
    [
        (xlsx([["agent", "a"], ["Ana", datetime.date(2024, 1, 2)]]), "cell B2.*a date.*fraction"),
        (ods([["agent", "a"], ["Ana", {"valuetype": "date", "datevalue": "2024-01-02"}]]), "date"),
        (xlsx([["agent", "a"], ["Ana", True]]), "'TRUE' is not a number"),
        # calamine gives each of these three as a blank, which --missing would fill.
        (xlsx([[], [None, "agent", "a"], [None, "Ana", "#REF!"]]), "cell C3.*spreadsheet's error"),
        (xlsx([["agent", "a"], ["Ana", "=1+1"]]), "cell B2.*no saved value"),
        (ods([["agent", "a"], ["Ana", {"formula": "of:=1+1"}]]), "cell B2.*no saved value"),
        (xlsx(ROWS)[:2000], "damaged"),
        (xlsx([]), "the workbook is empty"),
        (zipped({"notes.txt": "hello"}), "no .xlsx or .ods workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "old .xls"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_workbook_refusals(read, book, cause):
    with pytest.raises(InputError, match=cause):
        read(book, missing=1)


def test_a_formula_gives_its_saved_value(read):
    book = xlsx([["agent", "a"], ["Ana", 2]])
    assert read(patched(book, b"<v>2</v>", b"<f>1+1</f><v>2</v>")).disutilities == ((2,),)


def test_repeated_cells_of_an_ods_file(read):
    twice = {"valuetype": "float", "value": 1, "numbercolumnsrepeated": 2}
    assert read(ods([*ROWS[:2], ["Bo", 3, twice, {"numbercolumnsrepeated": 16000}]])) == SMALL


def test_the_sheet_is_chosen_only_where_one_can_be_meant(read):
    other = [["agent", "z"], ["Cy", 1]]
    assert read(xlsx(Notes=[["Read me"]], Empty=[], Costs=ROWS, Old=other, hidden=["Old"])) == SMALL
    book = xlsx(April=other, May=ROWS)
    assert read(book, sheet="may") == read(book, sheet=2) == read(book, sheet="2") == SMALL
    with pytest.raises(InputError, match="'April' and 'May'; choose one with --sheet"):
        read(book)
    with pytest.raises(InputError, match="no sheet 'June'"):
        read(book, sheet="June")


@pytest.mark.parametrize(
    ("heading", "cells", "position"),
    [
        ("No.", [1, 2], 0),
        ("Nr", [1, 2], 0),
        ("ID", [17, 4], 0),
        ("Staff ID", [17, 4], 1),
        ("ID", ["s-17", "s-4"], 0),
        ("Timestamp", ["2024-05-01 09:30:00", "2024-05-01 10:02:11"], 0),
        ("Email address", ["ana@example.org", "bo@example.org"], 1),
    ],
)
def test_bookkeeping_beside_the_names_is_no_chore(read, caplog, heading, cells, position):
    pairs = zip(ROWS, [heading, *cells], strict=True)
    rows = [[*row[:position], cell, *row[position:]] for row, cell in pairs]
    assert read(csv_text(rows, ",")) == SMALL
    assert f"skipped column {position + 1} ('{heading}')" in caplog.text


def test_chores_with_clerical_names_are_kept(read, caplog):
    assert read("name,email,index\nAna,1,2\nBo,2,1\n").chores == ("email", "index")
    assert read("rank,name,a\n1,Ana,1\n2,Bo,2\n3,Cy,2\n").chores == ("rank", "a")
    assert "column 1 counts up" in caplog.text
