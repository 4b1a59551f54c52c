"""The manual is true: its commands and examples run, and its links lead somewhere.

In a ``console`` block, the lines under a command are its standard output, with ``...`` for
anything. Its status must be 0 unless ``$ echo $?`` follows. A ``pycon`` block is a doctest.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import exactfair
from exactfair.cli import COMMANDS, group

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted([*ROOT.glob("docs/*.md"), *ROOT.glob("certificates/**/*.md")])]
DOCTESTED = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(ROOT.glob("exactfair/**/*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


def name(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, language)], ids=name)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    for folder in ("examples", "certificates"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pages_with("console")
def test_commands(page):
    Path("exactfair").mkdir()
    shutil.copy(ROOT / "exactfair" / "checker.py", "exactfair")
    shutil.copytree(ROOT / "exactfair" / "kernel", "exactfair/kernel")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    text = "".join(blocks(page, "console"))
    shown = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)(?:\$ echo \$\?\n(\d+)\n)?", text, re.M)
    assert shown
    for line, expected, status in shown:
        environment = {**os.environ, "PATH": path}
        done = subprocess.run(line, shell=True, capture_output=True, env=environment)
        assert done.returncode == int(status or 0), (line, done.stderr.decode())
        pattern = ".*".join(map(re.escape, re.split(r"\.\.\.\n?", expected)))
        assert re.fullmatch(pattern, done.stdout.decode(), re.S), (line, done.stdout.decode())


@pages_with("pycon")
def test_python(page):
    text = "\n".join(blocks(page, "pycon"))
    test = doctest.DocTestParser().get_doctest(text, {}, name(page), None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert result.attempted and not result.failed


@pytest.mark.parametrize("module", DOCTESTED)
def test_docstrings(module):
    result = doctest.testmod(import_module(module), optionflags=doctest.ELLIPSIS)
    assert result.attempted and not result.failed


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_and_paths(page):
    text = re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
    for file in re.findall(r"`([\w/]+/\w+\.py)`", text):
        assert (ROOT / file).exists() or (ROOT / "exactfair" / file).exists(), file


def test_everything_public_is_in_the_manual():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    names = [*exactfair.__all__, *exactfair.steps.__all__]
    names += [*exactfair.lemmas.__all__, *exactfair.explain.__all__]
    commands = [group.get_command(None, command) for command in COMMANDS]
    commands += commands[-1].commands.values()
    options = [p.opts for c in commands for p in c.params if p.opts[0].startswith("-")]
    missing = [
        spellings
        for spellings in [*([name] for name in names), *options]
        if not any(re.search(rf"{word}\b", manual) for word in spellings)
    ]
    assert not missing
