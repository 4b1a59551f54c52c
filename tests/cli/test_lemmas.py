import json
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

from exactfair import lemmas
from exactfair.cli import group

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    for name in ("household.csv", "observation-6.json", "conjectures.py", "algorithms.py"):
        shutil.copy(EXAMPLES / name, tmp_path)
    monkeypatch.chdir(tmp_path)


def run(*words):
    return CliRunner().invoke(group, ["lemmas", *words], catch_exceptions=False)


def holds(result):
    return {entry["id"]: entry["holds"] for entry in json.loads(result.stdout)["statements"]}


def test_list():
    entries = json.loads(run("list", "--json").stdout)["statements"]
    assert [entry["id"] for entry in entries] == list(lemmas.STATEMENTS)
    assert all(f"\n{entry['id']} " in "\n" + run("list").stdout for entry in entries)


def test_check():
    result = run("check", "household.csv", "--json")
    assert (result.exit_code, list(holds(result))) == (0, list(lemmas.STATEMENTS))
    assert (holds(result)["theorem-2"], holds(result)["tightness"]) == (True, None)
    assert "p(y_i) of Cleo" in run("check", "household.csv", "--steps").stdout


def test_an_erratum_does_not_fail_a_run():
    case = json.loads(Path("observation-6.json").read_text())
    for part in ("instance", "start"):
        Path(f"{part}.json").write_text(json.dumps(case[part]))
    result = run("check", "instance.json", "--start", "start.json", "--json")
    assert (result.exit_code, holds(result)["observation-6-strict"]) == (0, False)
    assert result.stdout == run("check", "observation-6.json", "--json").stdout


def test_too_large_an_epsilon_does():
    Path("rows.json").write_text("[[6, 2, 2, 2, 3], [7, 7, 5, 8, 7]]")
    result = run("check", "rows.json", "--epsilon", "1/(n+1)")
    assert result.exit_code == 1
    assert "Refuted: theorem-1, lemma-2 and observation-3." in result.stdout


def test_names_stay_text():
    Path("odd.json").write_text(json.dumps({"A\x1b[2J": {"c": 1}, "B": {"c": 1}}))
    output = run("check", "odd.json", "--steps").stdout
    assert "A\\x1b[2J" in output and "\x1b" not in output


@pytest.mark.parametrize(
    ("epsilon", "status", "words"),
    [("1/(5nm)", 0, "proved"), ("1/(4nm)", 1, "fails"), ("2^-(n+m+3)", 3, "undecided")],
)
def test_prove(epsilon, status, words):
    result = run("prove", "--epsilon", epsilon)
    assert result.exit_code == status and f"  {words}" in result.stdout
    assert json.loads(run("prove", "--epsilon", epsilon, "--json").stdout)["status"] == words


def test_a_saved_violation_replays():
    conjecture = ["--conjecture", "conjectures.py:few_copies"]
    result = run("sweep", "--count", "60", *conjecture, "--json")
    [entry] = json.loads(result.stdout)["statements"]
    assert (result.exit_code, entry["file"]) == (1, "exactfair-sweep/conjecture.json")
    replay = run("check", entry["file"], *conjecture, "--json")
    assert replay.exit_code == 1
    assert json.loads(replay.stdout)["statements"][0]["tightest"] == entry["violation"]
    assert "--conjecture" in run("check", entry["file"]).stderr


def test_a_clean_sweep_leaves_nothing_and_prints_only_json():
    Path("own.py").write_text("def conjecture(instance):\n    print('seen')\n    return True\n")
    result = run("sweep", "--count", "5", "--conjecture", "own.py", "--json")
    assert (result.exit_code, holds(result)) == (0, {"conjecture": True})
    assert "seen" in result.stderr and not Path("exactfair-sweep").exists()


@pytest.mark.parametrize(("sign", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_sweep_resumes(sign, status):
    Path("own.py").write_text(
        "import os, time\n"
        "def conjecture(instance):\n"
        "    time.sleep(0 if os.path.exists('hurry') else 0.01)\n"
        "    return True\n"
    )
    words = ["sweep", "--count", "1500", "--workers", "2", "--conjecture", "own.py"]
    command, deadline = [sys.executable, "-m", "exactfair", "lemmas", *words], time.monotonic() + 60
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while not list(Path().glob("*/progress-*")) and time.monotonic() < deadline:
            time.sleep(0.05)
        process.send_signal(sign)
        errors = process.communicate(timeout=60)[1]  # The pipe closes once the workers have gone.
    assert process.returncode == status and "Traceback" not in errors
    Path("hurry").touch()
    resumed = run(*words)
    assert "Resuming after" in resumed.stderr
    assert resumed.stdout == run(*words).stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("check household.csv --epsilon 1", "below 1"),
        ("check household.csv --epsilon 1/(n-3)", "divides by zero"),
        ("check household.csv --start observation-6.json", "observation-6.json"),
        ("check observation-6.json --transpose", "no reading option"),
        ("prove --epsilon 1/5nm", "add brackets"),
        ("sweep --conjecture absent.py", "cannot be read"),
        ("sweep --conjecture conjectures.py", "write FILE:NAME"),
        ("sweep --conjecture household.csv", "does not load"),
        ("decide ef1 --agents 2 --chores 2 --algorithm algorithms.py", "write FILE:NAME"),
        ("decide ef1 --agents 2 --chores 2 --algorithm roundrobin", "did you mean 'round-robin'"),
        ("decide ef1 --agents 2 --chores 2 --algorithm algorithms.py:rounded", "line 22"),
        ("decide mms --agents 2 --chores 2 --worst", "that of an algorithm"),
        ("decide tefx --agents 2 --chores 2 --worst --algorithm round-robin", "one property"),
        ("sweep -o household.csv", "cannot make the folder"),
    ],
)
def test_bad_input(words, message):
    result = run(*words.split())
    assert (result.exit_code, result.stdout) == (2, "") and message in result.stderr


def test_decide_stops_at_its_budget_and_resumes():
    words = ["decide", "mms", "--worst", "--algorithm=round-robin", "--json"]
    words += ["--agents=2", "--chores=4"]
    stopped = run(*words, "--budget", "10")
    assert stopped.exit_code == 3 and json.loads(stopped.stdout)["ratio"] is None
    resumed = run(*words)
    assert resumed.exit_code == 0 and "Resuming after 10 runs" in resumed.stderr
    assert json.loads(resumed.stdout)["ratio"] == "3/2"
    assert not list(Path("exactfair-decide").iterdir())


def test_a_sweep_says_how_many_it_tries_and_how_many_exercised_it():
    Path("c.py").write_text("def conjecture(x): return len(x.chores) == 1 or None")
    result = run("sweep", "--exhaustive", "1", "--agents", "1", "--conjecture", "c.py")
    assert "Sweeping 14 instances." in result.stderr
    assert "Observed on 2 instances (the other 12 did not" in result.stdout
