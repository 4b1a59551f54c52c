"""CSV and its relatives: finding the delimiter, and splitting the text into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice

from exactfair.formats.cells.grid import Grid, grid_of
from exactfair.formats.cells.numerals import is_number
from exactfair.formats.files.source import refuse_oversized
from exactfair.formats.options import Options
from exactfair.model.errors import InputError
from exactfair.model.text import quote

# Of two delimiters that fit equally well, the one that leaves more cells numeric wins, and then
# the earlier one here. The comma is last because 1,5;2,5 has decimal commas.
_DELIMITERS = "\t;|,"
_DECLARATION = re.compile(rb'\s*"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n]|\Z)', re.IGNORECASE)
_SAMPLE_BYTES = 1 << 20
_END = "\0"


def text_grid(text: bytes, options: Options) -> Grid:
    """The cells of a UTF-8 text table."""
    delimiter = options.separator
    if (declared := _DECLARATION.match(text)) and declared[1].isascii():
        delimiter = delimiter or declared[1].decode()
        text = b"\n" * declared[0].count(b"\n") + text[declared.end() :]
    with _any_field_size():
        delimiter = delimiter or _sniffed(text[:_SAMPLE_BYTES].decode(errors="ignore"))
        lines = max(text.count(b"\n"), text.count(b"\r"))
        # A row per agent and chore has two delimiters to a cell; a wide table has one.
        marks = 0 if delimiter == " " else text.count(delimiter.encode())
        refuse_oversized(max(lines, marks - lines), options.limits)
        try:
            grid = grid_of(_rows(text, delimiter, strict=True), delimiter, options.limits)
        except csv.Error:  # The strict reader also objects to a space after a quotation mark.
            _refuse_broken_quotes(text.decode(), delimiter)
            grid = grid_of(_rows(text, delimiter, strict=False), delimiter, options.limits)
    if not grid.height:
        raise InputError("the table has no cells")
    return grid


@contextmanager
def _any_field_size() -> Iterator[None]:
    """The csv module's own limit is global, and lower than ours can be."""
    before = csv.field_size_limit((1 << 31) - 1)
    try:
        yield
    finally:
        csv.field_size_limit(before)


def _reader(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _rows(text: bytes, delimiter: str, *, strict: bool) -> Iterator[tuple[int, list[str]]]:
    lines = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="")
    # A quotation mark that is never closed swallows the rest of the file, and so this marker.
    reader = csv.reader(
        chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    number = 1
    try:
        for row in reader:
            if row == [_END]:
                return
            yield number, row
            start, number = number, reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise
        raise InputError(f"line {number}: {error}") from None
    raise InputError(f"line {start}: a quotation mark is never closed")


def _refuse_broken_quotes(text: str, delimiter: str) -> None:
    """``"1"2`` is no number, though a lenient reader makes 12 of it."""
    rest = rf"[^{re.escape(delimiter)}\r\n]"
    cells = re.compile(rf' *+"(?:[^"]++|"")*+"({rest}*+)|{rest}++')
    for cell in cells.finditer(text):
        if cell[1] and not cell[1].isspace():
            line = len(re.findall(r"\r\n?|\n", text[: cell.start()])) + 1
            start = max(text.rfind(end, 0, cell.start()) for end in "\r\n") + 1
            column = len(next(_reader([text[start : cell.start()] + "x"], delimiter)))
            raise InputError(
                f"line {line}, column {column}: {quote(cell[0])} goes on after its closing "
                "quotation mark; put the whole cell in quotation marks, and double those inside"
            )


def _sniffed(sample: str) -> str:
    """The delimiter that splits the most lines alike. ``csv.Sniffer`` trips on title rows."""
    lines = list(islice(filter(str.strip, io.StringIO(sample, newline="")), 60))
    votes = {mark: _agreement(lines, mark) for mark in _DELIMITERS if mark in sample}
    tied = [mark for mark in votes if votes[mark] == max(votes.values())] or [","]
    best = max(tied, key=lambda mark: _numbers(lines, mark)) if len(tied) > 1 else tied[0]
    if 2 * votes.get(best, 0) <= len(lines):
        numeric = sum(bool(re.search(r"\S +[-+.]?\d\S*\s*\Z", line)) for line in lines)
        if numeric > votes.get(best, 0) and 2 * numeric >= len(lines):
            return " "
    return best


def _numbers(lines: list[str], delimiter: str) -> int:
    return sum(is_number(cell) for row in _reader(lines, delimiter) for cell in row[:20])


def _agreement(lines: list[str], delimiter: str) -> float:
    """How many rows have the commonest number of cells; other rows that split count for less."""
    widths: Counter[int] = Counter()
    for row in _reader(lines, delimiter):
        # Tabs that follow each comma only line the columns up.
        padding = delimiter == "\t" and all(c.endswith((",", ";")) for c in filter(None, row[:-1]))
        padding = padding and any(row[:-1])
        if len(row) > 1 and not padding:
            widths[len(row)] += 1
    return max(widths.values(), default=0) + widths.total() / 2 if widths else 0
