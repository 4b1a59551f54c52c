"""Slides, worksheets and their keys say what the lesson says."""

import json
import re

import pytest

from exactfair import InputError
from exactfair.explain import example, explain

SHOWN = ["cycle,cut,copy", "stay,rebalance,proportional"]
GAP = r"\[(\d+)\] "


@pytest.fixture(scope="module", params=SHOWN)
def lesson(request):
    return explain(example(request.param))


def blocks(explanation):
    """Each block, with the title of the step or argument that holds it."""
    for section in json.loads(explanation.to_json())["sections"]:
        folded = [block for block in section["blocks"] if block["type"] == "argument"]
        for part in (section, *section["steps"], *folded):
            yield from ((part["title"], b) for b in part["blocks"] if b["type"] != "argument")


def links(explanation):
    chains = ((title, b["links"]) for title, b in blocks(explanation) if b["type"] == "chain")
    return [(title, link) for title, chain in chains for link in chain]


def prose(explanation):
    """Each paragraph and each row of a table."""
    for title, block in blocks(explanation):
        if block["type"] == "paragraph":
            yield title, block["text"]
        for row in block.get("rows", ()):
            yield title, " | ".join(row)


def test_a_key_has_the_numbers_of_the_lesson(lesson):
    true = {(title, link["term"], link["value"]) for title, link in links(lesson)}
    answers = [(title, k["term"], k["value"]) for title, k in links(lesson.answers()) if "gap" in k]
    assert len(answers) > 30
    assert set(answers) <= true
    filled = [(t, re.sub(GAP, "", x)) for t, x in prose(lesson.answers()) if re.search(GAP, x)]
    assert filled
    assert set(filled) <= set(prose(lesson))


def test_a_worksheet_has_the_gaps_of_its_key_and_no_answers(lesson):
    sheet, key = lesson.worksheet(), lesson.answers()
    numbers = [re.findall(GAP, " ".join(view.to_text().split())) for view in (sheet, key)]
    assert numbers[0] == numbers[1]
    assert sorted(map(int, numbers[0])) == list(range(1, len(numbers[0]) + 1))
    assert sheet.to_text().count("______") == len(numbers[0])
    assert all(("gap" in link) != ("value" in link) for _, link in links(sheet))
    assert "certificate" not in json.loads(sheet.to_json())


def test_slides_have_every_step_once(lesson):
    assert lesson.slides().steps == lesson.steps
    true = {(link["term"], link["value"]) for _, link in links(lesson)}
    assert {(link["term"], link["value"]) for _, link in links(lesson.slides())} <= true
    assert lesson.slides().to_latex().count(r"\begin{frame}") > len(lesson.steps)


def test_a_worksheet_is_not_made_from_slides(lesson):
    with pytest.raises(InputError, match="made from the explanation itself"):
        lesson.slides().worksheet()


def test_one_argument_or_none():
    lesson = explain(example("cut"))
    assert "Phase 1 leaves every unallocated chore" in lesson.argument("lemma-2").to_text()
    assert "The arguments" in lesson.to_text()
    assert "The arguments" not in lesson.brief().to_text()
    with pytest.raises(InputError, match="lemma-2"):
        lesson.argument("lemma-22")
