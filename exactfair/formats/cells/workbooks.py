"""The cells of one sheet of an ``.xlsx`` or ``.ods`` workbook."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from exactfair.formats.cells.grid import Grid, Token, grid_of
from exactfair.formats.cells.inspection import Sheet, inspect_sheets
from exactfair.formats.files.source import Source
from exactfair.formats.names import Names, fold
from exactfair.formats.options import Options
from exactfair.model.errors import InputError
from exactfair.model.text import listing, printable, quote


def sheet_grid(source: Source, options: Options, usual_names: tuple[str, ...] = ()) -> Grid:
    """The sheet that ``options`` names, the only one in use, or one with a usual name."""
    if not source.data.startswith(b"PK"):
        raise InputError(
            "this is an old .xls workbook, or has a password; save it as .xlsx, .ods or CSV"
        )
    with _damage_refused():
        sheets = inspect_sheets(source.data, options.limits)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        name = _chosen(book, sheets, options.sheet, usual_names)
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    if len(book.sheet_names) > 1:
        source.notes.append(f"read the sheet {quote(name)}")
    cells = [list(map(_token, row)) for row in rows]
    for (row, column), fault in sheets[name].faults.items():
        cells += [[] for _ in range(row - len(cells))]
        cells[row - 1] += [""] * (column - len(cells[row - 1]))
        cells[row - 1][column - 1] = fault
    grid = grid_of(enumerate(cells, 1), None, options.limits)
    if not grid.height:
        raise InputError(f"the sheet {quote(name)} is empty")
    return grid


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
    wanted: str | int | None,
    usual: tuple[str, ...],
) -> str:
    names = book.sheet_names
    filled = [name for name in names if name in sheets and sheets[name].height]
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
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return str(cell).replace("\0", "\ufffd")  # Text tables hold no NUL, and grids rely on that.
