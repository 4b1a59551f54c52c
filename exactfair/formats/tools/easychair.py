"""EasyChair's bids and assignments.

EasyChair publishes no format. These are the ones that programme chairs' scripts read and write:
mpkato/SIGIR2023_paper_assignment without a header, and uendriss/easychair-scripts with one.
"""

from collections import Counter
from dataclasses import replace

from exactfair.formats.cells.grid import Grid
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.names import fold, tidy
from exactfair.formats.options import Options
from exactfair.formats.tables.columns import chosen_columns
from exactfair.formats.tables.layout import has_numbered_pairs
from exactfair.formats.tables.pairs import draft_of_pairs, pair_columns
from exactfair.formats.tools.exports import BIDS, as_bids, column_of, rewritten, with_aliases
from exactfair.formats.writing.rota import upload_csv
from exactfair.model.errors import InputError

_HEADINGS = {"agent": "member #", "chore": "submission #", "cost": "bid"}


def recognises(grid: Grid) -> bool:
    """Whether the header is EasyChair's, or each row is two numbers and a bid."""
    if _is_headed(grid):
        return True
    if not has_numbered_pairs(grid):
        return False
    words = {fold(str(cell)) for cell in grid.part(columns=[2]).used()}
    return words <= {*BIDS, "conflict"} and words != {"conflict"}


def _is_headed(grid: Grid) -> bool:
    return all(column_of(grid, heading) is not None for heading in _HEADINGS.values())


def draft(grid: Grid, options: Options, notes: list[str]) -> Draft:
    """Members go by their names where the file has them, and also answer to their numbers."""
    if grid.width < 3:
        raise InputError("expected EasyChair's bids: rows of reviewer,paper,bid")
    notes.append("read EasyChair's bids")
    options, chosen = as_bids("EasyChair", options, notes), chosen_columns(grid, options)
    headed = not grid.text(0, 0).isdecimal() and fold(grid.text(0, 2)) not in (*BIDS, "conflict")
    body, at = grid.part(slice(int(headed), None)), {"agent": 0, "chore": 1, "cost": 2}
    if _is_headed(grid):
        at = {role: column_of(grid, heading) or 0 for role, heading in _HEADINGS.items()}
    if len(set((at := at | chosen).values())) < 3:
        raise InputError("name all of --agent-column, --chore-column and --cost-column, or none")
    headings = grid.row(0) if headed else [""] * grid.width
    names: dict[str, str] = {}
    if (named := column_of(grid, "member name")) is not None and "agent" not in chosen:
        names = _distinct(dict(zip(body.column(at["agent"]), body.column(named), strict=True)))
        body = rewritten(body, at["agent"], lambda number: names[tidy(str(number))])
        at["name"] = named
    at = pair_columns(headings, body, at, options, notes)
    if not headed and not options.conflicts:
        notes.append("EasyChair keeps conflicts apart; pass --conflicts conflict.csv")
    found = replace(draft_of_pairs(body, at, options, notes), only_bidders=True)
    return with_aliases(found, names.items())


def _distinct(names: dict[str, str]) -> dict[str, str]:
    """Each member's name by her number, which is added where two members share a name."""
    if "" in names:
        raise InputError("a row has no 'member #'")
    times = Counter(map(fold, names.values()))
    return {
        number: name if name and times[fold(name)] == 1 else f"{name} ({number})".strip()
        for number, name in names.items()
    }


def export(reviewers: dict[str, list[str]]) -> bytes:
    """Rows of ``reviewer,paper``, with no header."""
    return upload_csv([member, paper] for paper, members in reviewers.items() for member in members)
