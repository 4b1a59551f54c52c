"""Whether sheets can be unpacked. calamine aborts the process when memory runs out."""

import numpy as np

from exactfair.formats.cells.grid import letters
from exactfair.formats.cells.inspection import Sheet
from exactfair.model.errors import LimitError

# calamine keeps 32 bytes for each place in the rectangle, and Python's rows add 8. A filled cell
# is also listed in a vector that doubles as it grows, and becomes an object.
_BYTES_PER_PLACE, _BYTES_PER_ROW, _BYTES_PER_CELL, _COPIES_OF_TEXT = 56, 100, 100, 3
_SMALL_RECTANGLE, _MOST_PLACES_PER_CELL = 2_000_000, 1_000


def require_room(sheets: list[Sheet]) -> None:
    """Refuse a sheet that a stray cell has stretched, and sheets that memory cannot hold."""
    needed = 0
    for sheet in sheets:
        places = sheet.height * sheet.width
        if places > max(_SMALL_RECTANGLE, _MOST_PLACES_PER_CELL * sheet.cells):
            raise LimitError(f"{_extent(sheet)}; clear that cell, or save the table as CSV")
        needed += _BYTES_PER_PLACE * places + _BYTES_PER_ROW * sheet.height
        needed += _BYTES_PER_CELL * sheet.cells + _COPIES_OF_TEXT * sheet.characters
    try:
        np.empty(needed, dtype=np.uint8)  # Reserved and given back, but never touched.
    except MemoryError:
        largest = max(sheets, key=lambda sheet: sheet.height * sheet.width)
        extent = f" ({_extent(largest)})" if largest.cells else ""
        raise LimitError(
            f"unpacking the workbook needs about {needed >> 20:,} MiB, more than is free{extent}; "
            "save the table as CSV"
        ) from None


def _extent(sheet: Sheet) -> str:
    row, column = sheet.farthest
    return (
        f"cell {letters(column)}{row} stretches a sheet of {sheet.cells:,} filled cells to "
        f"{sheet.height:,} × {sheet.width:,}"
    )
