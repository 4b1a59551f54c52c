"""Columns that the options choose, by heading or by position."""

import re
from dataclasses import replace

import numpy as np

from exactfair.formats.cells.grid import Grid
from exactfair.formats.names import fold
from exactfair.formats.options import Options, flag
from exactfair.formats.tables.headings import rule_of
from exactfair.model.errors import InputError
from exactfair.model.text import listing, quote

GRID_QUESTION = re.compile(r"(?s)(.*?) ?\[(.+)\]").fullmatch
"""Google Forms heads each row of a grid question ``Question [row]``."""


def _matching(grid: Grid, wanted: str | int) -> list[int]:
    """The columns with this heading, or else the one at this position in the file, from 1."""
    if isinstance(wanted, str):
        headings, word = grid.row(0), fold(wanted)
        found = [c for c, heading in enumerate(headings) if heading == wanted]
        found = found or [c for c, heading in enumerate(headings) if fold(heading) == word]
        for part in (2, 1):
            parts = map(GRID_QUESTION, headings)
            found = found or [c for c, m in enumerate(parts) if m and fold(m[part]) == word]
        if found or not (word.isdecimal() and len(word) < 10):
            return found
    return [c for c, position in enumerate(grid.columns.tolist()) if position == int(wanted)]


def _columns(grid: Grid, wanted: str | int, option: str) -> list[int]:
    if found := _matching(grid, wanted):
        return found
    known = listing(map(quote, grid.row(0)), most=12)
    raise InputError(f"{flag(option)}: there is no column {quote(str(wanted))} among {known}")


def chosen_columns(grid: Grid, options: Options) -> dict[str, int]:
    """The column of the agent, the chore and the cost, for each that an option names."""
    at: dict[str, int] = {}
    for role, wanted in options.chosen.items():
        first, *others = _columns(grid, wanted, f"{role}_column")
        if others:
            raise InputError(
                f"--{role}-column: several columns are headed {quote(str(wanted))}; "
                "give its position"
            )
        if first in at.values():
            raise InputError(f"--{role}-column names the same column as another option")
        at[role] = first
    return at


def without_skipped(grid: Grid, options: Options, notes: list[str]) -> Grid:
    """Without the columns of ``--skip-column``."""
    skipped = sorted({c for each in options.skipped for c in _columns(grid, each, "skip_column")})
    if not skipped:
        return grid
    shown = (f"{grid.column_name(c)} ({quote(grid.text(0, c), 30)})" for c in skipped)
    notes.append(f"skipped {listing(shown, most=4)}, as asked")
    grid = grid.part(columns=np.delete(np.arange(grid.width), skipped)).compact()
    if not grid.height:
        raise InputError("--skip-column leaves no column")
    return grid


def with_headings(grid: Grid, options: Options) -> Options:
    """The options with each row or column of ``--read-as`` named by its whole heading."""
    roles = {}
    for wanted, role in options.roles.items():
        is_row = isinstance(wanted, str) and not wanted.isdecimal()
        if is_row and any(
            fold(str(wanted)) in map(fold, grid.column(c)) for c in (0, 1)[: grid.width]
        ):
            roles[str(wanted)] = role
            continue
        for column in _columns(grid, wanted, "read_as"):
            if not grid.text(0, column):
                raise InputError(f"--read-as: {grid.column_name(column)} needs a heading")
            roles[grid.text(0, column)] = role
    return replace(options, read_as=roles) if roles else options


def stated_rule(heading: str, options: Options) -> str | None:
    """The rule under a heading, by ``--read-as`` or else by its words."""
    told = options.role_of(heading)
    return rule_of(heading) if told is None else None if told in ("agent", "chore") else told
