"""The checker away from the package: as its own files, and as one file."""

import ast
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from exactfair import checker
from exactfair.certify.one_file import one_file
from tests.checker.test_examples import FOLDER

PACKAGE = Path(checker.__file__).parent
EXAMPLE = FOLDER / "valid" / "surplus.json"


def alone(script, *arguments):
    command = [sys.executable, "-I", "-S", script, *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
    return done.returncode, done.stdout, done.stderr


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    path = tmp_path_factory.mktemp("auditor") / "check.py"
    command = [sys.executable, "-m", "exactfair.certify.one_file"]
    path.write_bytes(subprocess.check_output(command, cwd=PACKAGE.parent))
    return path


def test_the_copy_runs_alone_and_says_the_same_of_every_example(copy, capfd):
    statuses = set()
    for path in sorted(FOLDER.glob("*valid/*.json")):
        status = checker.main([str(path), "--limit", "replay=20000"])
        assert alone(copy, path, "--limit", "replay=20000") == (status, *capfd.readouterr())
        statuses.add(status)
    assert statuses == {0, 1, 2, 3}


def test_the_copy_has_every_module_and_no_name_twice():
    text = one_file()
    for path in PACKAGE.glob("kernel/**/*.py"):
        if path.name != "__init__.py":
            assert f"---- {path.relative_to(PACKAGE.parent).as_posix()} ----" in text
            nodes = ast.walk(ast.parse(path.read_bytes()))
            assert not any(isinstance(node, ast.alias) and node.asname for node in nodes), path
    tree, defined = ast.parse(text), Counter()
    for node in tree.body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            defined[node.name] += 1
        elif isinstance(node, ast.Import | ast.ImportFrom):
            defined.update(alias.name for alias in node.names)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names = (name for target in targets for name in ast.walk(target))
            defined.update(name.id for name in names if isinstance(name, ast.Name))
    assert [name for name, times in defined.items() if times > 1] == []
    imports = [node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    assert not any(module.startswith("exactfair") for module in imports)


def test_the_checker_has_no_float():
    for node in ast.walk(ast.parse(one_file())):
        assert not isinstance(getattr(node, "value", None), float)
        assert getattr(node, "id", None) != "float"


def test_the_entry_point_needs_the_kernel_and_nothing_else(tmp_path):
    script = shutil.copy(checker.__file__, tmp_path)
    status, _, error = alone(script, EXAMPLE)
    assert status == 2
    assert "exactfair.certify.one_file" in error
    shutil.copytree(PACKAGE / "kernel", tmp_path / "kernel")
    (tmp_path / "__init__.py").write_text("raise SystemExit(9)")
    assert alone(script, EXAMPLE)[0] == 0


def test_released_names_stay_importable():
    released = """
        Ratio Bundle Cost CheckError Malformed TooLarge FalseClaim ReplayTooLong Limits Summary
        DEFAULT UNLIMITED RATIONAL DECIMAL show require expect within integer ratio fields array
        picker Names Scaled decode parse_json load Case check_bundle_costs held_pair check_feasible
        SHARE_BASED REMOVES worth left_side right_side most_envied confirm_left check_content
        check_violation least_alpha check_inequality check_prop_or_tefx by_price mispriced
        check_rates check_mpb check_ceei check_weights check_improvement check_fpo read_partition
        replay_po check_po check_floor confirm_worst check_mms CHECKS read_claims check describe
        UNCLEAR cell_value named_table same_instance parse_instance read run main
    """
    assert [name for name in released.split() if not hasattr(checker, name)] == []
