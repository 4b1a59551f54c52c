"""Files that a lenient reader gets wrong without a word."""

import io
import random

import openpyxl
import pytest

from exactfair import InputError, read_instance
from tests.formats.files import EXPORTS, csv_text, ods, patched, xlsx


@pytest.mark.parametrize(
    ("content", "place"),
    [
        ((EXPORTS / "broken-quotes.csv").read_bytes(), "line 2, column 2"),
        ('agent;a;b\r\n"A\r\nB";1;2\r\n"C;D";1; "2" 5\r\n', "line 4, column 3"),
    ],
)
def test_text_after_a_closing_quotation_mark(read, content, place):
    with pytest.raises(InputError, match=f"{place}: .* goes on after its closing quotation mark"):
        read(content)


def test_quotation_marks_that_do_no_harm(read):
    assert read('agent,a\n"A ""B""" ,"1"\t\n5" nails,2\n').agents == ('A "B"', '5" nails')


def test_long_numbers_as_names(read):
    assert read_instance(EXPORTS / "numeric-names.xlsx").agents == (
        "1234567890123456",
        "1234567890123458",
    )
    book = xlsx([["agent", "a"], [77, 1], [1e17, 2]])
    assert read(patched(book, b">77<", b">12345678901234567891<")).agents == (
        "12345678901234567891",
        "1" + "0" * 17,
    )
    assert read(ods([["agent", "a"], [1234567890123456, 1]])).agents == ("1234567890123456",)


def merged(rows, *ranges):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(rows)))
    for cells in ranges:
        book.active.merge_cells(cells)
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_a_merged_cell_counts_wherever_it_reaches(read):
    rows = [
        ["Duties"],
        ["agent", "a", "b", "c"],
        ["Ana", 4, None, "x"],
        ["Bo", 1, 2],
        ["Cy", 1, 1, 1],
    ]
    found = read(merged(rows, "A1:D1", "B3:C3", "D3:D4"), missing=9)
    assert found.disutilities == ((4, 4, None), (1, 2, None), (1, 1, 1))
    rows = [["agent", "chore", "cost"], ["Ana", "a", 1], [None, "b", 2]]
    assert read(merged(rows, "A2:A3")).disutilities == ((1, 2),)
    spanning = {"valuetype": "float", "value": 2, "numberrowsspanned": 2}
    assert read(ods([["agent", "a", "weight"], ["Ana", 1, spanning], ["Bo", 1]])).weights == (2, 2)


def test_polish():
    assert read_instance(EXPORTS / "polish.csv").agents == ("Łukasz", "Małgorzata")


def test_chinese_names_are_right_or_refused(read):
    rng, right = random.Random(0), 0
    for _ in range(60):
        names = [
            family
            + "".join(
                rng.choices("伟芳娜敏静丽强磊军杰娟涛明超兰平刚桂华婷鑫浩琪", k=rng.randint(1, 2))
            )
            for family in rng.sample("王李张刘陈杨黄赵吴周马胡郭何林高罗", rng.randint(2, 4))
        ]
        try:
            found = read(csv_text([["agent", "a"], *([name, 1] for name in names)]).encode("gbk"))
        except InputError as error:
            assert "--encoding" in str(error)
        else:
            assert found.agents == tuple(names)
            right += 1
    assert right > 45
