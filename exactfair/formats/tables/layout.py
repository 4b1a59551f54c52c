"""Finding the table among titles and footnotes, and telling which shape it has."""

import re
from collections import Counter
from itertools import takewhile

import numpy as np

from exactfair.formats.cells.grid import Grid
from exactfair.formats.cells.numerals import is_number, is_value
from exactfair.formats.names import fold, tidy
from exactfair.formats.options import Options
from exactfair.formats.tables.columns import chosen_columns
from exactfair.formats.tables.doubts import note_left_out
from exactfair.formats.tables.headings import AGENT_RULES, likely_role, role
from exactfair.model.cells import FORBIDDEN_WORDS
from exactfair.model.errors import InputError
from exactfair.model.text import listing, quote

_MOST_TITLES = 50
_SERIAL = re.compile(r"(?:.*[ _])?(?:id|no\.?|nr\.?|num\.?|number|#)|s/n|index|row").fullmatch
_RECORD_KEEPING = re.compile(r"(?:.*[ _])?id|timestamp|date|e-?mail(?: address)?").fullmatch


def without_titles(grid: Grid, options: Options, notes: list[str]) -> Grid:
    """Without title rows above the table and footnotes below it."""
    start = _first_row(grid, options)
    stop = _last_row(grid, start, options) + 1
    if (start, stop) == (0, grid.height):
        return grid
    note_skipped(grid, [*range(start), *range(stop, grid.height)], notes)
    return grid.part(slice(start, stop)).compact()


def trimmed(grid: Grid, options: Options, notes: list[str]) -> Grid:
    """Without the columns that keep records or hold remarks, and with the names first."""
    if at := chosen_columns(grid, options):
        if options.chooses_pairs or heads_pairs(grid, 0):
            return grid
        [names] = at.values()
        grid = grid.part(columns=[names, *np.delete(np.arange(grid.width), names)])
        return _without_remarks(_without_bookkeeping(grid, options, notes), options, notes)
    for without in (_without_row_numbers, _without_bookkeeping, _without_remarks):
        grid = without(grid, options, notes)
    return _names_first(grid, options, notes)


def _without_row_numbers(grid: Grid, options: Options, notes: list[str]) -> Grid:
    """pandas and R number the rows in a first column that has no heading."""
    if grid.width < 3 or grid.height < 2 or grid.text(0, 0) not in ("", "#"):
        return grid
    if role(grid.text(0, 1)) not in ("agent", "chore") or is_value(grid.token(1, 1), options):
        return grid
    if not all(name.isdecimal() for name in grid.column(0)[1:]):
        return grid
    notes.append(f"skipped {grid.column_name(0)} as row numbers")
    return grid.part(columns=slice(1, None))


def _without_bookkeeping(grid: Grid, options: Options, notes: list[str]) -> Grid:
    """Beside a column of distinct names, serial numbers, timestamps and addresses are no chores."""
    if options.layout or grid.height < 2 or heads_pairs(grid, 0):
        return grid
    side, headings = grid.flipped(), list(map(fold, grid.row(0)))
    people = (c for c, word in enumerate(headings) if role(word) == "agent" and not _SERIAL(word))
    names = next((c for c in people if _is_all_text(side, c, options)), None)
    names = 0 if options.chosen else names
    if names is None or len(set(grid.codes[1:, names].tolist())) < grid.height - 1:
        return grid

    def is_bookkeeping(column: int) -> bool:
        word = headings[column]
        if options.role_of(word):
            return False
        if _RECORD_KEEPING(word) and _is_all_text(side, column, options):
            return True
        if not (_SERIAL(word) and (column < names or _RECORD_KEEPING(word))):
            return False
        cells = [cell for cell in grid.column(column)[1:] if cell]
        return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)

    skipped = [column for column in range(grid.width) if column != names and is_bookkeeping(column)]
    notes.extend(f"skipped {grid.column_name(c)} ({quote(grid.text(0, c))})" for c in skipped)
    return _without_columns(grid, skipped)


def _text_columns(grid: Grid, wanted: str, options: Options) -> list[int]:
    """The columns after the first that have such a heading, and no cost under it."""
    side = grid.flipped()
    return [
        column
        for column, heading in enumerate(grid.row(0))
        if column and role(heading) == wanted and _is_all_text(side, column, options)
    ]


def _without_remarks(grid: Grid, options: Options, notes: list[str]) -> Grid:
    remarks = _text_columns(grid, "remark", options) if grid.height > 1 else []
    if heads_pairs(grid, 0):
        return grid
    remarks = [column for column in remarks if not options.role_of(grid.text(0, column))]
    for column in remarks:
        note_left_out(grid.part(slice(1, None)), column, grid.text(0, column), notes)
    return _without_columns(grid, remarks)


def _without_columns(grid: Grid, columns: list[int]) -> Grid:
    if not columns:
        return grid
    return grid.part(columns=np.delete(np.arange(grid.width), columns)).compact()


def _names_first(grid: Grid, options: Options, notes: list[str]) -> Grid:
    """A column of agents may stand anywhere, if its heading says what it is."""
    if options.layout or grid.height < 2 or role(grid.text(0, 0)) not in (None, *AGENT_RULES):
        return grid
    named = _text_columns(grid, "agent", options) if is_value(grid.token(1, 0), options) else []
    if len(named) != 1:
        return grid
    notes.append(f"took the names from {grid.column_name(named[0])}")
    counts_up = grid.column(0)[1:] == [str(row) for row in range(1, grid.height)]
    if counts_up and grid.height > 3 and role(grid.text(0, 0)) is None:
        notes.append(f"{grid.column_name(0)} counts up; if it numbers the rows, head it '#'")
    return grid.part(columns=[*named, *np.delete(np.arange(grid.width), named)])


def note_skipped(grid: Grid, rows: list[int], notes: list[str]) -> None:
    """Say which rows were passed over, by their first words."""
    shown = (f"{grid.row_name(r)} ({quote(next(filter(None, grid.row(r))), 30)})" for r in rows)
    notes.append(f"skipped {listing(shown, most=4)} as no part of the table")


def _filled(grid: Grid, row: int) -> list[int]:
    columns: list[int] = np.flatnonzero(grid.codes[row]).tolist()
    return columns


def _is_all_text(grid: Grid, row: int, options: Options) -> bool:
    return not any(is_value(grid.token(row, column), options) for column in _filled(grid, row))


def _first_row(grid: Grid, options: Options) -> int:
    """A title is a lone piece of text, or stops short of a header that follows it."""
    head = range(min(grid.height, _MOST_TITLES))
    named = {fold(c) for c in options.chosen.values() if isinstance(c, str) and not c.isdecimal()}
    for row in head if named else ():
        if named <= set(map(fold, grid.row(row))):
            return row
    for row in takewhile(lambda row: _is_all_text(grid, row, options), head):
        if heads_pairs(grid, row):
            return row
    filled = [_filled(grid, row) for row in head]
    most = max(map(len, filled))
    start = 0
    while (
        start + 1 < len(head) and most > 1 and _is_title(grid, start, filled[start], most, options)
    ):
        start += 1
    usual = Counter(columns[-1] for columns in reversed(filled)).most_common(1)[0][0]
    for row in head[start + 1 : -1]:
        if filled[row - 1][-1] >= usual and not grid.text(row - 1, 0).startswith("#"):
            break
        corner = role(grid.text(row, filled[row][0]))
        if filled[row][-1] >= usual and (corner == "agent" or _is_all_text(grid, row, options)):
            return row
    return start


def _is_title(grid: Grid, row: int, filled: list[int], most: int, options: Options) -> bool:
    if len(filled) > 1 or not _is_all_text(grid, row, options):
        return False
    # With one chore and a blank corner, the header is itself a lone piece of text.
    return most > 2 or filled[0] < _filled(grid, row + 1)[-1]


def _last_row(grid: Grid, start: int, options: Options) -> int:
    """A footnote is lone text that starts with ``#`` or, unless it may be an agent, is set off."""
    last = row = grid.height - 1
    while row > start + 1 and grid.width > 1 and _filled(grid, row) == [0]:
        gap, before = np.diff(grid.rows[row - 2 : row + 1])[::-1]
        set_off = gap > (before if row > start + 2 else 1) and options.missing is None
        if not _is_all_text(grid, row, options):
            break
        if set_off or (row == last and grid.text(row, 0).startswith("#")):
            last = row - 1
        row -= 1
    return last


def layout_of(grid: Grid, options: Options) -> str:
    """One of ``LAYOUTS``, or an error where two would fit."""
    if options.chooses_pairs or _is_long(grid, options):
        return "long"
    if options.chosen:
        return "table"
    corner = grid.text(0, 0)
    top, side = _values(grid, options), _values(grid.flipped(), options)
    if role(corner) in ("agent", "chore"):
        return "table"
    if not corner:
        if options.missing is not None and all(top) and all(side):
            raise InputError(
                "the first row and column may be names or costs; "
                "pass --layout table if they are names, or --layout matrix"
            )
        return "table"
    if is_value(grid.token(0, 0), options) and (all(top) or all(side)):
        return "matrix"
    if side and all(side):
        raise InputError(
            f"{grid.column_name(0)} ({quote(corner)}) holds numbers; pass --layout table if they "
            "are names, or --layout no-names if they are costs"
        )
    if grid.width == 1:
        raise InputError(
            "found one column and no costs; expected a header row of chores and a row per agent "
            "(if this is such a table, name its --delimiter)"
        )
    if top and 2 * sum(top) > len(top):
        raise InputError(
            f"{grid.row_name(0)} ({quote(corner)}) holds numbers; pass --layout table if they "
            "are names, or --layout no-header if they are costs"
        )
    return "table"


def _values(grid: Grid, options: Options) -> list[bool]:
    """Which of the filled cells that start the first row, after the corner, are costs."""
    return [is_value(grid.token(0, column), options) for column in _filled(grid, 0)[:200] if column]


def heads_pairs(grid: Grid, row: int) -> bool:
    """Whether a row has the headings of a row per agent and chore."""
    if grid.width > 12:
        return False
    needed = {"agent", "chore", "cost"}
    if needed <= set(map(role, grid.row(row))):
        return True
    # Looser words, as in Reviewer Email, count only where the agents recur.
    roles = list(map(likely_role, grid.row(row)))
    return (
        needed <= set(roles) and len(np.unique(grid.codes[:, roles.index("agent")])) < grid.height
    )


def has_numbered_pairs(grid: Grid) -> bool:
    """Whether the first two of three columns may number an agent and a chore, as ``7,12`` does."""
    if grid.width != 3:
        return False
    ids = grid.part(columns=slice(2))
    return all(tidy(str(token)).isdecimal() for token in ids.used())


def _is_long(grid: Grid, options: Options) -> bool:
    """Whether there is a row per agent and chore: two of three signs say so, or the headings do.

    Text in the second column is not enough, for a table's first chore may be all ``n/a``.
    """
    if heads_pairs(grid, 0):
        return True
    if grid.width != 3 or grid.height < 2 or not grid.text(0, 0):
        return False
    if has_numbered_pairs(grid) and not any(map(is_number, grid.part(columns=[2]).used())):
        third = {fold(cell) for cell in grid.column(2)}
        return not third <= {"", *FORBIDDEN_WORDS}
    headed = {role(grid.text(0, 0)), role(grid.text(0, 1))} == {"agent", "chore"}
    repeats = len(np.unique(grid.codes[:, 0])) < grid.height
    second = [grid.tokens[code] for code in np.unique(grid.codes[1:, 1])[:200].tolist() if code]
    named = bool(second) and not any(is_value(token, options) for token in second)
    return headed + repeats + named >= 2
