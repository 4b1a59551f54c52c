"""``allocate`` and ``market`` as a user runs them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import exactfair
from exactfair.cli import group

EXAMPLES = Path(__file__).parents[2] / "examples"
HOUSEHOLD, OFFICE = EXAMPLES / "household.csv", EXAMPLES / "office.csv"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*words):
    return CliRunner().invoke(group, list(map(str, words)), catch_exceptions=False)


def saved(rows):
    Path("in.json").write_text(json.dumps(rows))
    return "in.json"


@pytest.mark.parametrize(
    "options, claims",
    [
        ("allocate", {"mpb", "pef1", "ef1", "fpo"}),
        ("allocate --method surplus", {"mpb", "pef1", "ef1", "fpo"}),
        ("allocate --method surplus --engine combinatorial", {"mpb", "pef1", "ef1", "fpo"}),
        ("allocate --method three-agents", {"prop-or-tefx"}),
        ("market", {"ceei"}),
        ("market --engine combinatorial --epsilon 1/10", {"ceei"}),
    ],
)
def test_the_printed_and_saved_certificates_are_one_and_verify(options, claims):
    result = run(*options.split(), HOUSEHOLD, "--json", "-o", "c.json")
    assert result.exit_code == 0
    assert result.stdout == Path("c.json").read_text()
    assert run(*options.split(), HOUSEHOLD, "-o", "-", "--json").stdout == result.stdout
    assert run(*options.split(), HOUSEHOLD, "-o", "-").stdout == result.stdout
    proved = exactfair.verify("c.json", HOUSEHOLD).proved
    assert claims <= {name for name, holds in proved.items() if holds}


def test_a_rota_on_standard_output_stands_alone():
    lines = run("allocate", HOUSEHOLD, "--csv", "-").stdout.splitlines()
    assert len(lines) == 7 and all(line.count(",") == 1 for line in lines)
    both = run("allocate", HOUSEHOLD, "--csv", "-", "--json")
    assert (both.exit_code, both.stdout) == (2, "")


def test_copies_are_named_even_with_json():
    table = saved({agent: {"bins": 1} for agent in "ABC"})
    copied = "Copied, 2 extra units in all: bins (2 extra)."
    assert copied in run("allocate", table, "--method", "surplus").stdout
    assert copied in run("allocate", table, "--method", "surplus", "--json").stderr
    assert "No chore is copied." in run("allocate", table).stdout


def test_the_fallback_is_announced_or_refused():
    table = saved(np.random.default_rng(1).integers(1, 100, (20, 30)).tolist())
    fallen = run("allocate", table, "--budget", "0")
    assert fallen.exit_code == 0 and "ran out of budget" in fallen.stdout
    refused = run("allocate", table, "--budget", "0", "--no-copies", "-o", "c.json")
    assert (refused.exit_code, refused.stdout) == (3, "")
    assert not Path("c.json").exists()


def test_forbidden_pairs_in_the_way_are_named_with_true_verdicts():
    table = saved({"Ana": {"bins": 1, "floor": 1}, "Bo": {"bins": None, "floor": None}})
    result = run("allocate", table, "-o", "c.json")
    assert result.exit_code == 1
    assert "Bo may not take bins and floor." in result.stdout
    proved = exactfair.verify("c.json").proved
    assert (proved["ef1"], proved["fpo"]) == (False, True)


@pytest.mark.parametrize(
    "words, status, message",
    [
        (["allocate", OFFICE, "--method", "surplus"], 2, "unequal weights; method auto covers it"),
        (["allocate", HOUSEHOLD, "--method", "identical"], 2, "'Bo' and 'Ana' differ"),
        (["allocate", [[1], [2]], "--method", "three-agents"], 2, "exactly 3 agents"),
        (["allocate", [[1, None], [2, None]]], 2, "chore2"),
        (["allocate", HOUSEHOLD, "--epsilon", "1/9"], 2, "no use for epsilon"),
        (["market", [[1], [None]]], 1, "no equilibrium exists"),
        (["market", HOUSEHOLD, "--epsilon", "2"], 2, "below 1"),
    ],
)
def test_refusals(words, status, message):
    result = run(*(saved(word) if isinstance(word, list) else word for word in words))
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr


@pytest.mark.parametrize("command", [["allocate"], ["market", "--engine", "combinatorial"]])
def test_the_same_bytes_in_any_environment(command):
    table = saved(np.random.default_rng(2).integers(1, 4, (9, 40)).tolist())
    outputs = {
        subprocess.check_output(
            [sys.executable, "-m", "exactfair", *command, table],
            env={**os.environ, "PYTHONHASHSEED": seed, "LC_ALL": locale, "TZ": zone},
        )
        for seed, locale, zone in (("1", "C", "UTC"), ("2", "C.UTF-8", "Asia/Tokyo"))
    }
    assert len(outputs) == 1


@pytest.mark.parametrize("command", ["allocate", "market", "explain", "find --require ef1"])
def test_a_result_states_the_costs_of_the_bids(command):
    result = run(*command.split(), EXAMPLES / "bids.cat", "--costs", "1,2,5")
    assert "'Yes' = 1, 'Maybe' = 2, 'No' = 5" in result.stdout


def test_an_output_name_that_would_mislead():
    assert "use allocate --csv" in run("allocate", HOUSEHOLD, "-o", "rota.csv").stderr
    assert run("allocate", HOUSEHOLD, "--csv", "rota.xlsx").exit_code == 2
    assert not Path("rota.xlsx").exists()


def test_an_audit_names_both_sides_of_an_earning():
    run("allocate", HOUSEHOLD, "-o", "c.json")
    assert "(the weight is 1)" in run("audit", HOUSEHOLD, "c.json").stdout
