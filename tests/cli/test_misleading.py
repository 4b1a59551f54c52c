"""Results that are true, but would mislead without what is said beside them."""

import json
import logging
from pathlib import Path

import pytest
from click.testing import CliRunner

import exactfair
from exactfair.cli import group

FAULTS = Path(__file__).parents[1] / "data" / "faults"


def run(*words):
    return CliRunner().invoke(group, list(map(str, words)), catch_exceptions=False)


def test_verify_says_that_chores_are_split():
    path = FAULTS / "split-chore-certificate.json"
    assert "Chores are split between agents ('bins')" in run("verify", path).stdout
    summary = json.loads(run("verify", path, "--json").stdout)
    assert (summary["outcome"], summary["split"]) == ("shares", ["bins"])


def test_the_market_finds_the_equilibrium_that_the_audit_accepts():
    market = exactfair.equilibrium(exactfair.read_instance(FAULTS / "free-chores.csv"))
    assert (market.prices, market.epsilon) == ({"dishes": 1, "bins": 1}, 0)


def test_an_inexact_equilibrium_gives_its_epsilon_and_can_be_refused():
    path = FAULTS / "walk-inexact.csv"
    assert "(1−ε)-CEEI with ε = 1/45" in run("market", path).stdout
    assert run("market", path, "--epsilon", "0").exit_code == 1


def test_po_without_fpo_is_proved():
    files = FAULTS / "po-not-fpo.json", FAULTS / "po-not-fpo-allocation.json"
    document = json.loads(run("audit", *files, "--properties", "po,fpo", "--json").stdout)
    assert exactfair.verify(document).proved == {"po": True, "fpo": False}


def test_prove_does_not_claim_the_lemmas():
    assert "The statements that use them are not" in run("lemmas", "prove").stdout


def test_the_writer_names_the_limit_that_verify_will_need(caplog):
    long = 10**51_000
    market = exactfair.equilibrium([[long + 1, 3 * long + 2, 1], [2 * long + 9, long + 7, 5]])
    with caplog.at_level(logging.WARNING, "exactfair"):
        document = json.loads(market.certificate.to_json())
    digits = int(caplog.text.partition("--limit digits=")[2].split(",")[0].split()[0])
    with pytest.raises(exactfair.InputError, match="--limit digits"):
        exactfair.verify(document)
    assert exactfair.verify(document, limits=exactfair.Limits(digits=digits)).proved["ceei"]
