import json

import pytest
from click.testing import CliRunner

from exactfair import checker
from exactfair.cli import group


@pytest.fixture
def run(tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("agent,a,b,c,d\nAna,1,1,3,3\nBo,1,1,4,4\n")

    def invoke(*arguments):
        words = ["find", str(table), *map(str, arguments)]
        return CliRunner().invoke(group, words, catch_exceptions=False)

    return invoke


def test_a_find_comes_with_its_certificate(run, tmp_path):
    result = run("--require", "efx,po", "--json", "-o", tmp_path / "found.json")
    document = json.loads(result.stdout)
    assert (result.exit_code, document["found"], "count" in document) == (0, True, False)
    assert document["certificate"] == json.loads((tmp_path / "found.json").read_text())
    assert document["certificate"]["allocation"] == document["allocation"]
    checker.check(document["certificate"])


@pytest.mark.parametrize(("require", "count", "status"), [("tefx", 10, 0), ("efx,fpo", 0, 1)])
def test_count(run, require, count, status):
    result = run("--require", require, "--count", "--json")
    assert (result.exit_code, json.loads(result.stdout)["count"]) == (status, count)


def test_none_exists(run, tmp_path):
    result = run("--require", "efx,fpo", "-o", tmp_path / "found.json")
    assert result.exit_code == 1
    assert result.stdout.startswith("No allocation is EFX and fPO.")
    proof = json.loads((tmp_path / "found.json").read_text())
    assert checker.check(proof).proved == {"none-exists": True}
    assert json.loads(run("--require", "efx,fpo", "--json").stdout)["proof"] == proof
    assert json.loads(run("--require", "efx,fpo", "-o", "-").stdout) == proof


def test_the_proof_of_a_count_under_rules(run, tmp_path):
    result = run("--require", "ef1", "--max-load", 2, "--count", "--proof", tmp_path / "count.json")
    assert result.stdout.startswith("4 allocations keep the rules and are EF1.")
    summary = checker.check(json.loads((tmp_path / "count.json").read_text()))
    assert summary.about[-1].endswith("keeps the rules and is ef1: 4.")


def test_a_proof_past_the_limit_is_not_saved(run, tmp_path):
    result = run("--require", "efx,fpo", "--limit", "proof-steps=2", "-o", tmp_path / "found.json")
    assert result.exit_code == 1 and not (tmp_path / "found.json").exists()
    assert "not proved: the proof has 7 steps" in result.stdout
    assert "--limit proof-steps=7" in result.stderr


def test_undecided_is_not_none(run):
    result = run("--require", "efx,fpo", "--budget", 10)
    assert (result.exit_code, result.stdout) == (3, "")
    assert "--budget" in result.stderr


@pytest.mark.parametrize("arguments", [[], ["--require", "ceei"], ["--require", "fair"]])
def test_bad_usage(run, arguments):
    assert run(*arguments).exit_code == 2


def test_a_count_longer_than_python_converts(tmp_path):
    (tmp_path / "free.json").write_text(json.dumps({"disutilities": [[0] * 15_000, [0] * 15_000]}))
    words = ["find", str(tmp_path / "free.json"), "--require", "ef", "--count", "--json"]
    result = CliRunner().invoke(group, words, catch_exceptions=False)
    count = json.loads(result.stdout, parse_int=str)["count"]
    assert (len(count), int(count[-9:])) == (4516, pow(2, 15_000, 10**9))


def test_envy_that_conflicts_hide_is_mentioned(run, tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("Name,A,B,C,D,max load\nAnn,x,5,5,5,3\nBen,1,5,5,5,1\n")
    shown = run("--require", "ef1").stdout
    assert "Conflicts alone make it so" in shown
    assert "Every rule is kept" in shown
