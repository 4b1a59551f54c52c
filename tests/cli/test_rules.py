"""``allocate`` under rules and ``repair``, from the command line."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from exactfair import verify
from exactfair.cli import group

EXAMPLES = Path(__file__).parents[2] / "examples"
REVIEWS, LAST_YEAR = EXAMPLES / "reviews.csv", EXAMPLES / "reviews-last-year.csv"


def run(*arguments):
    return CliRunner().invoke(group, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize("command", [["allocate", REVIEWS], ["repair", REVIEWS, LAST_YEAR]])
def test_rules_that_cannot_be_met_are_blamed_with_a_proof(command, tmp_path):
    done = run(*command, "--per-chore", 2, "--max-load", 2, "-o", tmp_path / "proof.json")
    assert done.exit_code == 1 and not done.stdout
    assert "12 units to assign" in done.stderr and "at most 8" in done.stderr
    assert "rules-cannot-be-met" in verify(tmp_path / "proof.json").proved


def test_a_chore_held_twice_brings_a_note():
    assert "--distinct" in run("allocate", EXAMPLES / "office.csv").stderr
    assert "--distinct" not in run("allocate", REVIEWS, "--per-chore", 2).stderr


def test_a_miss_is_said_plainly(tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("agent,a,b,c,d,max load\nAna,2,2,2,2,1\nBo,3,3,3,3,3\n")
    done = run("allocate", table)
    assert done.exit_code == 1 and "EF1 was not reached" in done.stdout
    assert "--weights-from-loads" in done.stderr
    assert run("allocate", table, "--weights-from-loads").exit_code == 0
    (tmp_path / "rota.csv").write_text("agent,chore\nAna,a\nAna,b\nBo,c\nBo,d\n")
    done = run("repair", table, tmp_path / "rota.csv", "-o", tmp_path / "proof.json")
    assert done.exit_code == 1 and "no allocation that keeps the rules is EF1" in done.stderr
    assert "none-exists" in verify(tmp_path / "proof.json").proved


def test_narrower_loads_are_stated(tmp_path):
    (table := tmp_path / "table.csv").write_text(
        "agent,a,b,c,d,e,f,g,weight\n"
        "Ana,51001,15000,54000,99000,42001,17000,51000,1\n"
        "Bo,51002,15000,54000,99001,42001,17001,x,1\n"
        "Cy,51000,15001,x,99000,42000,17001,51002,2\n"
        "Di,51001,15001,54002,99001,x,17001,51000,2\n"
    )
    done = run("allocate", table, "--per-chore", 3, "--budget", 3)
    assert done.exit_code == 0 and "not fPO" in done.stdout
    assert "It is fPO only among the allocations in which" in done.stdout


def test_a_repair_as_json():
    done = run("repair", REVIEWS, LAST_YEAR, "--per-chore", 2, "--max-load", 4, "--json")
    fix = json.loads(done.stdout)
    assert done.exit_code == 0 and fix["least"] and fix["bound"] == len(fix["moves"]) == 2
    assert all(move["chore"] in fix["allocation"][move["to"]] for move in fix["moves"])
    assert {move["from"] for move in fix["moves"]} == {"Ann"}
    assert {"feasible", "ef1-finite", "fewest-moves"} == set(verify(fix["certificate"]).proved)
