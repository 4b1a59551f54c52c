"""The scores and assignments of OpenReview's matcher.

The formats are those of openreview/openreview-matcher: ``matcher/__main__.py`` and ``encoder.py``.
"""

import json
from dataclasses import replace
from typing import Any

from exactfair.formats.cells.grid import Grid
from exactfair.formats.cells.numerals import is_number
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.options import Options
from exactfair.formats.tables.columns import chosen_columns
from exactfair.formats.tables.pairs import draft_of_pairs, pair_columns
from exactfair.formats.tools.exports import as_scores
from exactfair.model.errors import InputError
from exactfair.model.text import quote


def resembles(grid: Grid) -> bool:
    """Whether there is no header, and profile ids or addresses stand in the second column."""
    if grid.width != 3 or not is_number(grid.token(0, 2)):
        return False
    return _is_user(grid.text(0, 1)) and not _is_user(grid.text(0, 0))


def _is_user(cell: str) -> bool:
    return cell.startswith("~") or "@" in cell


def draft(grid: Grid, options: Options, notes: list[str]) -> Draft:
    """Rows of ``paper,user,score``. Higher is better, and an absent pair scores 0."""
    options = as_scores("OpenReview", options)
    if grid.width < 3:
        raise InputError("expected OpenReview's scores: rows of paper,user,score")
    at = {"chore": 0, "agent": 1, "cost": 2} | chosen_columns(grid, options)
    if len(set(at.values())) < 3:
        raise InputError("name all of --agent-column, --chore-column and --cost-column, or none")
    first = grid.token(0, at["cost"])
    headed = bool(first) and not is_number(first) and not _is_user(grid.text(0, at["agent"]))
    body = grid.part(slice(int(headed), None))
    if body.height and _is_user(body.text(0, at["chore"])):
        raise InputError(
            f"{body.place(0, at['chore'])} holds a user, where OpenReview has the paper; "
            "name the --agent-column and the --chore-column"
        )
    at = pair_columns(grid.row(0) if headed else [""] * grid.width, body, at, options, notes)
    notes.append("read OpenReview's scores")
    return replace(draft_of_pairs(body, at, options, notes), only_bidders=True)


def assignments(document: Any) -> list[tuple[str, str, str]] | None:
    """The place, user and paper of each entry of ``{paper: [{"user": ...}]}``."""
    if not (isinstance(document, dict) and all(isinstance(v, list) for v in document.values())):
        return None
    entries = [(paper, entry) for paper, entries in document.items() for entry in entries]
    if not any(isinstance(entry, dict) and "user" in entry for _, entry in entries):
        return None
    for paper, entry in entries:
        if not (isinstance(entry, dict) and isinstance(entry.get("user"), str)):
            raise InputError(f"paper {quote(paper)}: each entry needs a 'user'")
    return [(f"paper {quote(paper)}", entry["user"], paper) for paper, entry in entries]


def export(reviewers: dict[str, list[str]]) -> bytes:
    """The matcher's output, less its ``aggregate_score``."""
    document = {paper: [{"user": user} for user in users] for paper, users in reviewers.items()}
    return json.dumps(document, indent=1).encode() + b"\n"
