"""Imports point down the layers, and the heavy ones wait until they are needed."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = "kernel model market properties methods certify formats api lemmas explain cli".split()  # noqa: SIM905


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path}: a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_imports_point_down(layer):
    allowed = {*LAYERS[1 : LAYERS.index(layer) + 1], "__version__"}
    if LAYERS.index(layer) >= LAYERS.index("certify"):  # The solvers never see the checker.
        allowed |= {"checker", "kernel"}
    paths = sorted((ROOT / "exactfair" / layer).rglob("*.py"))
    assert paths
    for path in paths:
        ours = [name for name in imported(path) if name.partition(".")[0] == "exactfair"]
        assert [name for name in ours if f"{name}.".split(".")[1] not in allowed] == [], path


def test_the_checker_imports_only_itself_and_the_standard_library():
    paths = [ROOT / "exactfair" / "checker.py", *(ROOT / "exactfair" / "kernel").rglob("*.py")]
    assert len(paths) > 10
    for path in paths:
        foreign = {name for name in imported(path) if not name.startswith("exactfair.kernel.")}
        assert {name.partition(".")[0] for name in foreign} <= sys.stdlib_module_names, path


def test_every_package_is_a_layer():
    found = {path.parent.name for path in (ROOT / "exactfair").glob("*/__init__.py")}
    assert found == set(LAYERS)


@pytest.mark.parametrize("words", [["--help"], ["allocate", "examples/household.csv"]])
def test_the_main_job_loads_no_heavy_library(words):
    command = [sys.executable, "-X", "importtime", "-m", "exactfair", *words]
    log = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "gmpy2" in loaded
    assert not loaded & {"sympy", "matplotlib", "hypothesis", "networkx", "jinja2", "rich", "dask"}
