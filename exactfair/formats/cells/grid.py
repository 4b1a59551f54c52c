"""The cells of a text table or a sheet, before anything is known of their meaning."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactfair.formats.files.source import refuse_oversized
from exactfair.formats.names import tidy
from exactfair.model.cells import encode
from exactfair.model.limits import Limits
from exactfair.model.problem import Indices, Mask

Token: TypeAlias = str | float
"""What a cell holds: its text, or a number that a workbook stores as a double."""

BLANK = 0
BATCH = 1 << 13


@dataclass(frozen=True)
class Grid:
    """``tokens[codes[r, c]]`` is a cell, and every blank one has the code ``BLANK``.

    ``rows`` and ``columns`` are the positions in the file, from 1. ``delimiter`` is ``None``
    for a sheet.
    """

    tokens: list[Token]
    codes: NDArray[np.int32]
    rows: Indices
    columns: Indices
    delimiter: str | None
    transposed: bool = False

    @property
    def height(self) -> int:
        """The number of rows."""
        return len(self.rows)

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.columns)

    def token(self, row: int, column: int) -> Token:
        """One cell as it is stored."""
        return self.tokens[self.codes.item(row, column)]

    def text(self, row: int, column: int) -> str:
        """One cell as a name."""
        return tidy(str(self.token(row, column)))

    def row(self, row: int) -> list[str]:
        """One row as names."""
        return [tidy(str(self.tokens[code])) for code in self.codes[row].tolist()]

    def column(self, column: int) -> list[str]:
        """One column as names."""
        return self.flipped().row(column)

    def used(self) -> list[Token]:
        """The distinct cells."""
        return [self.tokens[code] for code in np.unique(self.codes).tolist()]

    def part(self, rows: Any = slice(None), columns: Any = slice(None)) -> "Grid":
        """Some rows and columns, each chosen by a slice, a mask or a list of positions."""
        codes = self.codes[rows][:, columns]
        return replace(self, codes=codes, rows=self.rows[rows], columns=self.columns[columns])

    def compact(self) -> "Grid":
        """Without the rows and columns that are wholly blank."""
        rows, columns = self.codes.any(axis=1), self.codes.any(axis=0)
        return self if rows.all() and columns.all() else self.part(rows, columns)

    def flipped(self) -> "Grid":
        """With rows as columns. Places are still named as they are in the file."""
        return Grid(
            self.tokens, self.codes.T, self.columns, self.rows, self.delimiter, not self.transposed
        )

    def row_name(self, row: int) -> str:
        """Where a row is in the file."""
        number = int(self.rows[row])
        if self.transposed:
            return f"column {number if self.delimiter else letters(number)}"
        return f"{'line' if self.delimiter else 'row'} {number}"

    def column_name(self, column: int) -> str:
        """Where a column is in the file."""
        return self.flipped().row_name(column)

    def place(self, row: int, column: int) -> str:
        """Where a cell is in the file: ``line 2, column 3`` or ``cell C2``."""
        if self.transposed:
            return self.flipped().place(column, row)
        if self.delimiter is None:
            return f"cell {letters(int(self.columns[column]))}{self.rows[row]}"
        return f"{self.row_name(row)}, {self.column_name(column)}"


def letters(column: int) -> str:
    """A spreadsheet's name for a column, counted from 1."""
    name = ""
    while column:
        column, letter = divmod(column - 1, 26)
        name = chr(ord("A") + letter) + name
    return name


class _Coder:
    """Numbers the distinct cells of a stream.

    A dictionary is slow once it outgrows the processor's cache. From then on, whole
    numbers wait as their complements (negative, unlike codes) and are numbered together at the end.
    """

    def __init__(self) -> None:
        self.seen: dict[Token, int] = defaultdict(count(BLANK + 1).__next__, {"": BLANK})
        self.waiting: list[Token] = []
        self.coded = bytearray()

    def add(self, cells: Sequence[Token]) -> None:
        self.waiting += cells
        if len(self.waiting) > BATCH:
            self._flush()

    def _flush(self) -> None:
        cells, self.waiting = self.waiting, []
        if len(self.seen) <= BATCH:
            self.coded += self._codes(cells).tobytes()
            return
        whole, values = _whole_numbers(cells)
        codes = ~values
        codes[~whole] = self._codes(cells[k] for k in np.flatnonzero(~whole).tolist())
        self.coded += codes.tobytes()

    def _codes(self, cells: Iterable[Token]) -> NDArray[np.int32]:
        return np.fromiter(map(self.seen.__getitem__, cells), dtype=np.int32)

    def finish(self) -> tuple[NDArray[np.int32], list[Token]]:
        """Each cell's code, and the cell that each code stands for."""
        self._flush()
        codes = np.frombuffer(self.coded, dtype=np.int32)
        if (whole := codes < 0).any():
            values, positions = encode(~codes[whole][:, None], 1)
            codes[whole] = self._codes(map(str, values))[positions.ravel()]
        return codes, list(self.seen)


def _whole_numbers(cells: list[Token]) -> tuple[Mask, NDArray[np.int32]]:
    """Which cells are just what ``str`` makes of a number below 10^9, and those numbers."""
    characters = np.array(cells, dtype="U10").view(np.int32).reshape(-1, 10).T.copy()
    first, second, tenth = characters[0], characters[1], characters[9]
    whole = (first != 0) & (tenth == 0) & ((first != ord("0")) | (second == 0))
    values = np.zeros(len(cells), dtype=np.int32)
    for character in characters[:9]:
        digit = (character >= ord("0")) & (character <= ord("9"))
        whole &= digit | (character == 0)
        values = np.where(digit, 10 * values + character - ord("0"), values)
    return whole, values


def grid_of(
    rows: Iterable[tuple[int, Sequence[Token]]], delimiter: str | None, limits: Limits
) -> Grid:
    """Numbered rows, turned into codes one at a time so that each distinct cell is kept once."""
    coder = _Coder()
    numbers, lengths, width = [], [], 0
    for number, row in rows:
        if any(row):
            coder.add(row)
            numbers.append(number)
            lengths.append(len(row))
            width = max(width, len(row))
            # A row per agent and chore is one cell of the instance.
            refuse_oversized(len(numbers) * (width if width > 3 else 1), limits)
    codes, tokens = coder.finish()
    if len(codes) < len(numbers) * width:
        padded = np.full((len(numbers), width), BLANK, dtype=np.int32)
        padded[np.arange(width) < np.array(lengths)[:, None]] = codes
        codes = padded
    spaces = np.array([isinstance(token, str) and not tidy(token) for token in tokens])
    if spaces[BLANK + 1 :].any():
        codes[spaces[codes]] = BLANK
    columns = np.arange(1, width + 1)
    table = codes.reshape(len(numbers), width)
    return Grid(tokens, table, np.array(numbers, dtype=np.intp), columns, delimiter).compact()
