"""A grid with agents along one edge, chores along the other, and ticks or amounts inside."""

import numpy as np
from gmpy2 import mpq

from exactfair.formats.cells.grid import Grid
from exactfair.formats.cells.numerals import Numerals, is_number
from exactfair.formats.files.source import located
from exactfair.formats.names import fold
from exactfair.formats.options import Options
from exactfair.formats.rotas.entries import Entries
from exactfair.formats.tables.headings import likely_role, role
from exactfair.formats.tables.layout import note_skipped
from exactfair.formats.tables.totals import is_total
from exactfair.model.errors import InputError
from exactfair.model.rational import ONE, ZERO, show
from exactfair.model.text import quote

Amounts = dict[tuple[int, int], mpq]
"""The positive amount of each pair of an agent and a chore."""

_TICKS = {"x", "×", "✓", "✔", "✅", "☑", "☒", "✗", "✘", "√", "•", "●", "*", "+", "y", "yes", "true"}
_UNTICKED = {"", "-", "–", "—", ".", "☐", "n", "no", "false", "n/a", "none"}
_MOST_TITLES = 10


def ticked(
    grid: Grid,
    agents: Entries,
    chores: Entries,
    options: Options,
    notes: list[str],
    *,
    are_conflicts: bool = False,
) -> Amounts | None:
    """The amounts in a grid of ticks, or ``None`` if the table has another shape."""
    ticks = _TICKS | ({"conflict", "coi", "c", "-1"} if are_conflicts else set())
    for top in range(min(grid.height - 1, _MOST_TITLES)):
        ways = [(agents, chores), (chores, agents)]
        if "chore" in map(role, grid.row(top)[:1]):
            ways.reverse()
        for down, across in ways:
            side = _side(grid.part(slice(top, None)), down, across, ticks, are_conflicts)
            if side is not None:
                if top:
                    note_skipped(grid, list(range(top)), notes)
                notes.append(f"read a grid of ticks, with a row for each {down.kind}")
                body = grid.part(slice(top, None))
                found = _amounts(body, side, down, across, ticks, options, notes)
                return found if down is agents else {(i, c): a for (c, i), a in found.items()}
        if any(agents.holds(cell) or chores.holds(cell) for cell in grid.row(top)):
            break
    return None


def _word(token: object) -> str:
    return fold(str(token)).replace("\ufe0f", "")


def _side(
    grid: Grid, down: Entries, across: Entries, ticks: set[str], may_be_partial: bool
) -> int | None:
    """The column of names, if the first row heads a grid of ticks."""
    header = grid.row(0)
    named = [column for column, cell in enumerate(header) if column and across.is_name(cell)]
    if not named or any(down.is_name(cell) for cell in header[: named[0]]):
        return None
    cells = grid.part(slice(1, None), named).used()
    marks = [cell for cell in cells if _word(cell) in ticks | _UNTICKED and not is_number(cell)]
    numbers = [cell for cell in cells if is_number(cell)]
    if len(marks) + len(numbers) < len(cells) and any(map(down.holds, map(str, cells))):
        return None
    if not set(map(_word, marks)) & ticks and not numbers:
        return None
    # Under the headings 1, 2 and 3 there may as well be each agent's first three papers.
    partial = len(named) < len(across.names.index) and not may_be_partial
    listed = [cell for cell in map(str, numbers) if cell != "1" and across.is_name(cell)]
    if (partial or may_be_partial) and listed:
        return None
    if any(across.is_name(str(cell)) for cell in cells if cell not in (*marks, *numbers)):
        return None
    known = [sum(map(down.is_name, set(grid.column(column)[1:]))) for column in range(named[0])]
    return known.index(max(known)) if any(known) else None


def _amounts(
    grid: Grid,
    side: int,
    down: Entries,
    across: Entries,
    ticks: set[str],
    options: Options,
    notes: list[str],
) -> Amounts:
    columns = _named(grid.flipped(), side, across, notes)
    rows = _named(grid.part(columns=[side, *columns]), 0, down, notes)
    body = grid.part(list(rows), list(columns))
    numerals = Numerals(body.used, grid.delimiter, options, notes)
    values: dict[int, mpq] = {}
    amounts: Amounts = {}
    owners, others = list(rows.values()), list(columns.values())
    for row, column in np.argwhere(body.codes).tolist():
        code = body.codes.item(row, column)
        if code not in values:
            with located(body.place(row, column)):
                values[code] = _amount(body.tokens[code], ticks, numerals)
        if values[code]:
            pair = owners[row], others[column]
            amounts[pair] = amounts.get(pair, ZERO) + values[code]
    return amounts


def _named(grid: Grid, start: int, names: Entries, notes: list[str]) -> dict[int, int]:
    """The position that each row after ``start`` names. Totals and empty rows are passed over."""
    found, skipped = {}, []
    for row in range(start + 1, grid.height):
        cell = grid.text(row, 0)
        aside = is_total(cell) or role(cell) not in (None, "agent", "chore")
        if names.is_name(cell) or not (
            aside or likely_role(cell) == "remark" or _is_bare(grid, row)
        ):
            with located(grid.row_name(row)):
                found[row] = names.one(cell)
        elif grid.codes[row].any():
            skipped.append(row)
    if skipped:
        note_skipped(grid, skipped, notes)
    return found


def _is_bare(grid: Grid, row: int) -> bool:
    """Whether nothing in a row is ticked, as for someone on leave."""
    return all(_word(cell) in _UNTICKED | {"0"} for cell in grid.row(row)[1:])


def _amount(token: object, ticks: set[str], numerals: Numerals) -> mpq:
    word = _word(token)
    if word in ticks or word in _UNTICKED:
        return ONE if word in ticks else ZERO
    if not is_number(token):
        raise InputError(f"{quote(str(token))} is neither a tick, such as x, nor an amount")
    if (amount := numerals.number(token)) < 0:
        raise InputError(f"the amount {show(amount)} is negative")
    return amount
