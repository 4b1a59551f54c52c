"""The notebooks run, and say today what their committed outputs say."""

import copy
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
each = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def outputs(notebook):
    """What each cell shows. A picture's bytes depend on the fonts, so it is only counted."""
    for cell in notebook.cells:
        printed, shown = "", []
        for output in cell.get("outputs", ()):
            data = output.get("data", {})
            if output.get("name") == "stdout":
                printed += output["text"]
            elif data:
                data.pop("application/vnd.jupyter.widget-view+json", None)  # New in each run.
                shown.append("picture" if "image/png" in data else dict(data))
        yield printed, shown


def test_there_are_seven():
    assert len(NOTEBOOKS) == 7


@each
def test_each_is_a_small_lesson(path):
    text, notebook = path.read_text(encoding="utf-8"), nbformat.read(path, 4)
    nbformat.validate(notebook)
    assert "**Question.**" in notebook.cells[0].source
    assert "## Exercise" in notebook.cells[-1].source
    assert any("picture" in shown for _, shown in outputs(notebook))
    assert path.stat().st_size < 200_000
    assert '"stderr"' not in text
    assert not re.search(r"[\s\"'](/\w+/|[A-Z]:\\\\)", re.sub(r'"image/png": ".*"', "", text))


@each
def test_each_runs_and_gives_its_committed_outputs(path):
    committed = nbformat.read(path, 4)
    resources = {"metadata": {"path": str(FOLDER)}}
    fresh = NotebookClient(copy.deepcopy(committed), timeout=300, resources=resources).execute()
    assert list(outputs(fresh)) == list(outputs(committed))
