import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import exactfair
from exactfair import checker
from exactfair.cli import group

ROOT = Path(__file__).parents[2]
HOUSEHOLD = ROOT / "examples" / "household.csv"
INVALID = ROOT / "certificates" / "invalid"


def run(*arguments, stdin=None):
    line = ["verify", *map(str, arguments)]
    return CliRunner().invoke(group, line, input=stdin, catch_exceptions=False)


@pytest.fixture(scope="module")
def certificate():
    return exactfair.allocate(exactfair.read_instance(HOUSEHOLD)).certificate


@pytest.mark.parametrize("suffix", [".csv", ".json", ".xlsx"])
def test_a_certificate_is_about_its_instance_in_any_format(certificate, suffix):
    text = json.dumps(certificate.to_dict())
    result = run("-", "--instance", HOUSEHOLD.with_suffix(suffix), "--json", stdin=text)
    verdict = json.loads(result.stdout)
    assert result.exit_code == 0 and verdict["valid"] and verdict["instance_checked"]
    assert verdict["proved"]["ef1"] is verdict["proved"]["fpo"] is True


def test_another_instance_is_refused(certificate, tmp_path):
    other = tmp_path / "other.csv"
    other.write_text(HOUSEHOLD.read_text().replace("Ana,4", "Ana,4.0000000000000000001"))
    result = run("-", "--instance", other, "--json", stdin=json.dumps(certificate.to_dict()))
    assert result.exit_code == 1 and json.loads(result.stdout)["valid"] is False
    assert "'Ana'" in result.stderr and "'dishes'" in result.stderr
    with pytest.raises(exactfair.FalseCertificateError):
        exactfair.verify(certificate, other)


@pytest.mark.parametrize(
    ("name", "status", "error"),
    [
        ("not-ef1.json", 1, exactfair.FalseCertificateError),
        ("duplicate-key.json", 2, exactfair.MalformedCertificateError),
        ("too-many-units.json", 2, exactfair.LimitError),
        ("replay-too-long.json", 3, exactfair.UndecidedError),
        ("absent.json", 2, exactfair.InputError),
    ],
)
def test_each_kind_of_failure(name, status, error):
    result = run(INVALID / name, "--limit", "replay=1000")
    assert (result.exit_code, result.stdout) == (status, "") and name in result.stderr
    with pytest.raises(error):
        exactfair.verify(INVALID / name, limits=exactfair.Limits(replay=1000))


def test_the_verdict_is_the_checkers(certificate):
    document = certificate.to_dict()
    summary = checker.check(document)
    assert exactfair.verify(certificate) == exactfair.verify(document) == summary
    assert run("-", stdin=json.dumps(document)).stdout.strip() == checker.describe(summary).strip()


def test_no_code_page_is_guessed_for_a_certificate():
    document = exactfair.allocate({"Zoë": {"a": 1}}).certificate.to_dict()
    data = json.dumps(document, ensure_ascii=False).encode("cp1252")
    assert run("-", stdin=data).exit_code == 2
    assert run("-", "--encoding", "cp1252", stdin=data).exit_code == 0


@pytest.mark.parametrize("given", [None, 3, [], {}, b"{}", '{"format": 1}', "a\0b"])
def test_what_is_no_certificate(given):
    with pytest.raises(exactfair.InputError):
        exactfair.verify(given)


@pytest.mark.parametrize(
    ("name", "outcome", "words"),
    [
        ("split-chore", "shares", "Chores are split between agents"),
        ("distinct-agents", "allocation", "Rules: "),
        ("none-exists", "none", "No allocation exists that is efx and fpo"),
    ],
)
def test_it_says_what_the_claims_are_about(name, outcome, words):
    path = ROOT / "certificates" / "valid" / f"{name}.json"
    verdict = json.loads(run(path, "--json").stdout)
    assert words in run(path).stdout and words in " ".join(verdict["about"])
    assert verdict["outcome"] == outcome
    assert bool(verdict["split"]) == (name == "split-chore")
    assert bool(verdict["rules"]) == (name == "distinct-agents")
