"""A proof by cases, as a list that a person can follow."""

import random
import re
from pathlib import Path

import pytest

import exactfair
from exactfair.explain import explain
from tests.checker.test_forged_cases import proofs_in, some_documents
from tests.explain.reading import recheck

VALID = Path(__file__).parents[2] / "certificates" / "valid"


def prose(explanation):
    return " ".join(explanation.section("proofs").to_text().split())


def test_the_cases_are_numbered_and_worded():
    words = prose(explain(VALID / "none-exists.json"))
    assert re.findall(r"Case ([\d.]+)\. ", words) == ["1", "1.1", "1.1.1", "1.1.2", "1.2", "2"]
    assert "Case 2. Otherwise (Ana takes none of kind floor). EFX needs d[Bo](X[Bo])" in words
    assert "then Ana saves 1 and nobody loses" in words
    assert "left = 8 > right = 6" in words


def test_a_symmetry_is_stated():
    assert "if Bo or Cleo does, swap the two" in prose(explain(VALID / "none-by-symmetry.json"))


def test_a_replay_is_shown_by_cases():
    assert "Case 1. Ana takes" in prose(explain(VALID / "po-by-replay.json"))


def test_a_long_proof_is_cut_short():
    rows = [[20] * 3 + [1] * 5 + [7] * 5] * 2 + [[20] * 3 + [7] * 5 + [1] * 5] * 2
    assert prose(explain(exactfair.find(rows, "efx"))).endswith("has confirmed them all.")


@pytest.mark.parametrize("claim", ["none-exists", "count", "fewest-moves", "po", "mms"])
def test_every_sum_is_shown_with_true_arithmetic(claim):
    for document in some_documents(random.Random(claim), claim, 8):
        explanation = explain(document).section("proofs")
        words, shown = explanation.to_text(), recheck(explanation.to_text())
        steps = [step for proof in proofs_in(document) for step in proof["steps"]]
        if "left out here" not in words:
            assert shown >= sum(step.startswith(("sum", "weigh")) for step in steps)
        if claim == "count" and "left out here" not in words:
            added = re.findall(r"it\s+adds\s+(\d+)", words)
            assert sum(map(int, added)) == int(document["claims"][0]["witness"]["count"])
        assert explanation.to_html() and explanation.to_latex() and explanation.to_markdown()
