"""What was released keeps working: its programs, its options and the files that it saved.

Each folder here was written by the release that it is named after, and is never edited.
"""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import exactfair
from exactfair.cli import group
from exactfair.explain import explain
from tests.release.surface import surface

ROOT = Path(__file__).parents[2]
RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def recorded(file, section):
    cases = [
        pytest.param(release / section, key, value, id=f"{release.name}-{key}")
        for release in RELEASES
        for key, value in json.loads((release / file).read_text("utf-8"))[section].items()
    ]
    assert cases
    return pytest.mark.parametrize(("folder", "key", "then"), cases)


@pytest.fixture(scope="module")
def today():
    return surface()


def assert_calls_still_work(then, now):
    by_name = {p["name"]: p for p in now}
    for position, old in enumerate(then):
        if old["kind"] in POSITIONAL:
            assert (now[position]["name"], now[position]["kind"]) == (old["name"], old["kind"])
        new = by_name.pop(old["name"])
        # A record such as Limits may gain fields, which lengthen the text of its default.
        assert old["default"] is None or new["default"].startswith(old["default"].rstrip(")"))
    assert [p for p in by_name.values() if p["default"] is None and "VAR" not in p["kind"]] == []


@recorded("surface.json", "names")
def test_public_names_and_parameters(folder, key, then, today):
    now = today["names"][key]
    assert set(then["bases"]) <= set(now["bases"])
    assert_calls_still_work(then["parameters"], now["parameters"])
    for member, parameters in then["members"].items():
        assert_calls_still_work(parameters, now["members"][member])


@recorded("surface.json", "commands")
def test_commands_and_options(folder, key, then, today):
    now = dict(today["commands"][key])
    for spelling, old in then.items():
        new = now.pop(spelling)
        assert new["flag"] == old["flag"] and new["required"] <= old["required"], spelling
        assert set(old["choices"]) <= set(new["choices"]), spelling
    assert [spelling for spelling, new in now.items() if new["required"]] == []


@recorded("expected.json", "instances")
def test_instance_files(folder, key, then):
    assert exactfair.read_instance(folder / key, **then["options"]).to_dict() == then["instance"]


@recorded("expected.json", "certificates")
def test_certificates(folder, key, then):
    summary = exactfair.verify(folder / key)
    assert {field: getattr(summary, field) for field in then} == then
    assert explain(folder / key).certificate.to_dict() == json.loads((folder / key).read_bytes())
    alone = [sys.executable, "-I", "-S", ROOT / "exactfair" / "checker.py", folder / key]
    assert subprocess.run(alone, capture_output=True).returncode == 0


@recorded("expected.json", "cases")
def test_case_files(folder, key, then):
    result = CliRunner().invoke(group, ["lemmas", "check", str(folder / key), "--json"])
    assert {field: json.loads(result.stdout)[field] for field in then} == then


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_client_program(release, tmp_path):
    line = [sys.executable, release / "client.py"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
