"""The cells of one sheet of an ``.xlsx`` or ``.ods`` workbook."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal

import numpy as np
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from exactfair.formats.cells.grid import BLANK, Grid, Token, grid_of
from exactfair.formats.cells.inspection import Sheet, Span, inspect_sheets
from exactfair.formats.cells.room import require_room
from exactfair.formats.files.source import Source
from exactfair.formats.names import Names, fold
from exactfair.formats.options import Options
from exactfair.model.errors import InputError
from exactfair.model.text import listing, plural, printable, quote


class Workbook:
    """A workbook that has been inspected. No sheet is unpacked until it is known to fit."""

    def __init__(self, source: Source, options: Options) -> None:
        if not source.data.startswith(b"PK"):
            raise InputError(
                "this is an old .xls workbook, or has a password; save it as .xlsx, .ods or CSV"
            )
        self._options, self._notes = options, source.notes
        with _damage_refused():
            self._sheets, at_once = inspect_sheets(source.data, options.limits)
            require_room(at_once)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        names = self._book.sheet_names
        self.filled = [name for name in names if name in self._sheets and self._sheets[name].height]
        """The names of the sheets that hold anything."""

    def chosen(self, usual_names: tuple[str, ...] = ()) -> str:
        """The sheet that the options name, the only one in use, or one with a usual name."""
        return _chosen(self._book, self._sheets, self.filled, self._options.sheet, usual_names)

    def grid(self, usual_names: tuple[str, ...] = ()) -> Grid:
        """The cells of the chosen sheet."""
        name = self.chosen(usual_names)
        sheet = self._sheets[name]
        with _damage_refused():
            require_room([sheet])
            rows = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        if len(self._book.sheet_names) > 1:
            self._notes.append(f"read the sheet {quote(name)}")
        for (row, column), text in sheet.overrides.items():
            rows += [[] for _ in range(row - len(rows))]
            rows[row - 1] += [""] * (column - len(rows[row - 1]))
            rows[row - 1][column - 1] = text
        cells = (list(map(_token, row)) for row in rows)
        grid = grid_of(enumerate(cells, 1), None, self._options.limits)
        if not grid.height:
            raise InputError(f"the sheet {quote(name)} is empty")
        return _unmerged(grid, sheet.merged, self._notes)


def _unmerged(grid: Grid, merged: list[Span], notes: list[str]) -> Grid:
    """A merged cell is stored once, and means the same in each place that it covers.

    A title or a heading that spreads over columns is not repeated, for it is none of their cells.
    """
    if not merged:
        return grid
    codes, filled, covered = grid.codes.copy(), 0, 0
    first_row, first_column = ((grid.codes != BLANK).argmax(axis=axis) for axis in (0, 1))
    for top, left, bottom, right in merged:
        r, r_stop = np.searchsorted(grid.rows, [top, bottom + 1]).tolist()
        c, c_stop = np.searchsorted(grid.columns, [left, right + 1]).tolist()
        if r >= r_stop or c >= c_stop or (grid.rows[r], grid.columns[c]) != (top, left):
            continue
        if first_column[r] == c or (first_row[c:c_stop] >= r).any():
            c_stop = c + 1
        area = codes[r:r_stop, c:c_stop]
        if (covered := covered + area.size) > codes.size:
            raise InputError("the workbook is damaged (merged cells overlap)")
        if area[0, 0] != BLANK:
            filled += int((area != area[0, 0]).sum())
            area[:] = area[0, 0]
    if filled:
        notes.append(f"repeated merged cells in the {plural(filled, 'cell')} that they cover")
    return replace(grid, codes=codes)


@contextmanager
def _damage_refused() -> Iterator[None]:
    """zipfile, zlib, expat and calamine have many errors; a Rust panic is no ``Exception``."""
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise InputError(f"the workbook is damaged ({printable(str(error)[:100])})") from None


def _chosen(
    book: CalamineWorkbook,
    sheets: dict[str, Sheet],
    filled: list[str],
    wanted: str | int | None,
    usual: tuple[str, ...],
) -> str:
    names = book.sheet_names
    if wanted is not None:
        found = Names("sheet", dict.fromkeys(names, 0)).candidates(str(wanted))
        by_position = {str(k): [name] for k, name in enumerate(names, 1)}.get(str(wanted), [])
        found = found if found and isinstance(wanted, str) else by_position
        if len(found) != 1:
            known = listing(map(quote, names))
            raise InputError(f"there is no sheet {quote(str(wanted))}; the sheets are {known}")
        if found[0] not in filled:
            raise InputError(f"the sheet {quote(found[0])} is empty")
        return found[0]
    visible = {s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible}
    shown = [name for name in filled if name in visible]
    tables = [name for name in shown if sheets[name].width > 1]  # Not a page of notes.
    found = [name for name in shown if fold(name) in usual] or tables or shown or filled
    if not found:
        raise InputError("the workbook is empty")
    if len(found) > 1:
        advice = f"name the one to read {quote(usual[0])}" if usual else "choose one with --sheet"
        raise InputError(f"the workbook has the sheets {listing(map(quote, found))}; {advice}")
    return found[0]


def _token(cell: object) -> Token:
    """A cell as text, but for a fraction, whose point must never pass for a thousands mark."""
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e15:
            return str(int(cell))
        return str(int(Decimal(repr(cell)))) if 1e15 <= abs(cell) < 1e25 else cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return str(cell).replace("\0", "\ufffd")  # Text tables hold no NUL, and grids rely on that.
