"""A workbook whose text stays text, however much it looks like a formula, a date or a link."""

import datetime
import io
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import xlsxwriter

from exactfair.model.errors import InputError
from exactfair.model.text import quote

Cell = str | int | float | None
MOST_COLUMNS = 16_384
_MOST_ROWS, _MOST_CHARACTERS = 1_048_576, 32_767
_WIDEST, _PROSE_WIDTH, _LINE_HEIGHT = 45, 90, 15


@dataclass(frozen=True)
class Page:
    """One sheet. The first row is its header, and a sheet of one column is prose."""

    name: str
    rows: Sequence[Sequence[Cell]]


def workbook(pages: list[Page]) -> bytes:
    """The bytes of an ``.xlsx`` file, which are the same whenever the pages are."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        for page in pages:
            _write(book, page)
    return data.getvalue()


def _write(book: xlsxwriter.Workbook, page: Page) -> None:
    width = max(map(len, page.rows))
    if len(page.rows) > _MOST_ROWS or width > MOST_COLUMNS:
        raise InputError(f"the sheet {quote(page.name)} is too large for a workbook; use --csv")
    sheet, is_prose = book.add_worksheet(page.name), width == 1
    # The format @ keeps a name as text when somebody edits its cell.
    look = {"num_format": "@", "valign": "top", "text_wrap": is_prose}
    text, name = book.add_format(look), book.add_format(look | {"bold": not is_prose})
    heading = book.add_format(look | {"bold": True, "bg_color": "#DDE6F0", "bottom": 1})
    number = book.add_format({"align": "left", "valign": "top"})
    widths = [8] * width
    for r, row in enumerate(page.rows):
        for c, cell in enumerate(row):
            style = heading if r == 0 else name if c == 0 else text
            if not isinstance(cell, str):
                if cell is not None:
                    sheet.write_number(r, c, cell, number)
                continue
            if len(cell) > _MOST_CHARACTERS:
                raise InputError(f"{quote(cell)} is too long for a workbook's cell; use --csv")
            if is_prose:  # Not every program makes a row as tall as its wrapped text.
                sheet.set_row(r, 2 + _LINE_HEIGHT * len(textwrap.wrap(cell, _PROSE_WIDTH) or "."))
            widths[c] = max(widths[c], len(cell) + sum(char >= "⺀" for char in cell))
            if cell.startswith("<r>") and cell.endswith("</r>"):  # XlsxWriter takes it for XML.
                sheet.write_rich_string(r, c, cell[:1], cell[1:2], cell[2:], style)
            else:
                sheet.write_string(r, c, cell, style)
    for c, characters in enumerate(widths):
        sheet.set_column(c, c, _PROSE_WIDTH if is_prose else min(characters + 3, _WIDEST))
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    if not is_prose:
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
