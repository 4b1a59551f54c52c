"""``verify --coq``: the file that it writes, and what Coq makes of it."""

import json
import re
import subprocess
from pathlib import Path

import pytest
from click.testing import CliRunner

import exactfair
from exactfair.certify.coq.source import THEORIES, coq_file
from exactfair.cli import group
from tests.tools import tool

CERTIFICATES = Path(__file__).parents[2] / "certificates"
FAILED_AUDIT = CERTIFICATES / "valid" / "everything-fails.json"


def verify(*arguments):
    return CliRunner().invoke(group, ["verify", *map(str, arguments)], catch_exceptions=False)


def coqc(path):
    return subprocess.run([tool("coqc"), path], capture_output=True, text=True, check=False)


def assert_proved(path):
    run, theorems = coqc(path), path.read_text(encoding="utf-8").count("\nPrint Assumptions ")
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout.splitlines() == ["Closed under the global context"] * theorems


def test_what_is_not_covered_is_listed_in_the_file_and_on_the_terminal(tmp_path):
    result = verify(FAILED_AUDIT, "--coq", tmp_path / "audit.v")
    text = (tmp_path / "audit.v").read_text(encoding="utf-8")
    assert "~ EF1 problem x" in result.stdout
    assert "Theorem claim_ef1 : ~ EF1 problem x." in text
    for missing in ["mms: the Coq development does not define it", "alpha of ef1"]:
        assert missing in result.stdout.partition("Not covered:")[2]
        assert f"(* Not covered: {missing}" in text
    listed = json.loads(verify(FAILED_AUDIT, "--coq", tmp_path / "audit.v", "--json").stdout)["coq"]
    assert "mms" in listed["not_covered"]
    assert listed["theorems"]["claim_fpo"] == "~ fPO problem x"
    assert_proved(tmp_path / "audit.v")


def test_names_cannot_leave_their_comments(tmp_path):
    agents = ["*) Axiom a : False. (*", 'one " quote', "(*)\n\x1b[31m"]
    chores = ["(", ")", "*", "**)", "Ünï 名"]
    costs = [[1, 1, 3, 3, 5], [1, 1, 3, 3, 5], [2, 1, 4, 4, 6]]
    instance = exactfair.Instance(costs, agents=agents, chores=chores)
    (tmp_path / "none.json").write_text(
        exactfair.find(instance, "ef,eqx,po").proof.to_json(), "utf-8"
    )
    assert verify(tmp_path / "none.json", "--coq", tmp_path / "none.v").exit_code == 0
    text = (tmp_path / "none.v").read_text(encoding="utf-8")
    assert "Ünï 名" in text
    assert "\x1b" not in text
    assert "~ exists y, allocation problem y /\\ EF problem y /\\ EQX problem y /\\ PO" in text
    assert_proved(tmp_path / "none.v")


def test_coq_refuses_a_file_whose_allocation_was_changed(tmp_path):
    instance = exactfair.Instance([[1, 2], [2, 1]])
    text = coq_file(
        exactfair.audit(instance, [[0], [1]], properties="ef").certificate.to_dict()
    ).text
    forged = text.replace("[Some 1; Some 2]", "[Some 3; Some 2]")
    assert forged != text
    (tmp_path / "forged.v").write_text(forged, encoding="utf-8")
    assert 'Unable to unify "true" with "false"' in coqc(tmp_path / "forged.v").stderr


@pytest.mark.parametrize("name", ["my-proof.v", "1.v", "proof.txt", "a b.v", "-"])
def test_a_name_that_coq_would_refuse_is_refused_first(name, tmp_path):
    result = verify(FAILED_AUDIT, "--coq", tmp_path / name)
    assert result.exit_code == 2
    assert "such as proof_1.v" in result.stderr
    assert not list(tmp_path.iterdir())


def test_a_false_certificate_gets_no_file(tmp_path):
    result = verify(CERTIFICATES / "invalid" / "not-ef1.json", "--coq", tmp_path / "false.v")
    assert result.exit_code == 1
    assert not list(tmp_path.iterdir())


def test_nothing_is_assumed():
    assumed = r"\b(Axioms?|Parameters?|Conjecture|Admitted|admit|Unset|bypass_check|Primitive)\b"
    paths = list(THEORIES.glob("*.v"))
    assert paths
    assert [path.name for path in paths if re.search(assumed, path.read_text("utf-8"))] == []


def test_he_and_tao(tmp_path):
    costs = [[20] * 3 + [1] * 5 + [7] * 5] * 2 + [[20] * 3 + [7] * 5 + [1] * 5] * 2
    written = coq_file(exactfair.find(costs, "efx").proof.to_dict())
    assert "~ exists y, allocation problem y /\\ EFX" in written.theorems["claim_none_exists"]
    (tmp_path / "no_efx.v").write_text(written.text, encoding="utf-8")
    assert_proved(tmp_path / "no_efx.v")
