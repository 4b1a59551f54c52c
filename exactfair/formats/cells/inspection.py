"""A look inside a workbook before calamine opens it.

calamine lays each sheet out as a full rectangle, and aborts the process if that does not fit in
memory. It also returns an error cell, or a formula with no saved value, as a blank, and rounds a
long whole number to a double.
"""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from xml.parsers import expat

from exactfair.formats.cells.grid import letters
from exactfair.formats.files.source import located, refuse_oversized
from exactfair.model.errors import InputError
from exactfair.model.limits import Limits, enforce

Attributes = dict[str, str]
Span = tuple[int, int, int, int]
"""The top row, left column, bottom row and right column of a merged cell."""
_REFERENCE = re.compile(r"([A-Z]{1,7})(\d{1,10})", re.ASCII)
_MOST_FAULTS = 1_000_000
_BYTES_PER_STRING = 64


@dataclass
class Sheet:
    """What is known of a sheet before it is unpacked. Rows and columns count from 1."""

    height: int = 0
    width: int = 0
    cells: int = 0
    """How many cells are filled."""
    characters: int = 0
    farthest: tuple[int, int] = (0, 0)
    """The filled cell that stretched the sheet's rectangle the most."""
    stretch: int = 0
    overrides: dict[tuple[int, int], str] = field(default_factory=dict)
    """The text of each cell that calamine would get wrong."""
    merged: list[Span] = field(default_factory=list)


class _Inspection:
    """Handlers for the XML of both ``.xlsx`` and ``.ods``, by the local names of elements."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.sheets: dict[str, Sheet] = {}
        self.parts: dict[str, str] = {}
        self.targets: dict[str, str] = {}
        self.strings: list[int] = []
        self.characters = self.faulty = self.merges = 0
        self.sheet, self.member, self.text = Sheet(), "", ""
        self.row = self.column = self.length = 0
        self.rows = self.columns = 1
        self.cell: Attributes = {}
        self.formula = self.valued = False

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        self.text = ""
        if tag == "c":
            self._start_cell(attributes)
        elif tag in ("v", "is"):
            self.valued = True
        elif tag == "f":
            self.formula = True
        else:
            self._start_other(
                tag, {k.rpartition(":")[2]: v for k, v in attributes.items()}, attributes
            )

    def _start_cell(self, attributes: Attributes) -> None:
        self.cell, self.formula, self.valued, self.length = attributes, False, False, 0
        self.column += 1
        if "r" in attributes:
            self.row, self.column = _address(attributes["r"])

    def _start_other(self, tag: str, attributes: Attributes, qualified: Attributes) -> None:
        if tag == "row":
            self.row, self.column = _count(attributes, "r", self.row + 1), 0
        elif tag == "table-row":
            self.row, self.column = self.row + self.rows, 0
            self.rows = _count(attributes, "number-rows-repeated")
        elif tag in ("table-cell", "covered-table-cell"):
            self.cell, self.length = attributes, len(attributes.get("string-value", ""))
            self.column += self.columns if self.column else 1
            self.columns = _count(attributes, "number-columns-repeated")
            down, across = (_count(attributes, f"number-{n}-spanned") for n in ("rows", "columns"))
            if down * across > 1:
                self._merge(self.row, self.column, self.row + down - 1, self.column + across - 1)
        elif tag == "mergeCell":
            first, _, last = attributes.get("ref", "").partition(":")
            self._merge(*_address(first), *_address(last or first))
        elif tag == "s":
            self.length += _count(attributes, "c")
        elif tag == "si":
            self.length = 0
        elif tag == "sst":
            refuse_oversized(_count(attributes, "uniqueCount"), self.limits)
        elif tag == "worksheet" or (tag == "table" and "table:name" in qualified):
            self.sheet = self.sheets[qualified.get("table:name", self.member)] = Sheet()
            self.row, self.rows, self.columns = 0, 1, 1
        elif tag == "sheet":
            self.parts[attributes.get("name", "")] = attributes.get("id", "")
        elif tag == "Relationship" and self.member.endswith("workbook.xml.rels"):
            target = posixpath.join("/xl", attributes.get("Target", ""))
            self.targets[attributes.get("Id", "")] = posixpath.normpath(target).lstrip("/").lower()

    def _merge(self, top: int, left: int, bottom: int, right: int) -> None:
        self.merges += 1
        if self.merges > _MOST_FAULTS:
            raise InputError(f"over {_MOST_FAULTS:,} cells are merged")
        self.sheet.merged.append((top, left, bottom, right))

    def data(self, text: str) -> None:
        self.text = text
        self.length += len(text)

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self._end_cell()
        elif tag == "si":
            self.strings.append(self.length)
        elif tag in ("table-cell", "covered-table-cell"):
            if self.cell.get("value-type") == "error":
                self._fill(self.text or "#ERROR")
            elif self.cell.keys() & {"value-type", "value", "string-value", "date-value"}:
                self._fill()
            elif "formula" in self.cell:
                self._fill("=" + self.cell["formula"].partition("=")[2])

    def _end_cell(self) -> None:
        kind = self.cell.get("t")
        if kind == "s" and self.valued and self.text:
            self.length = self.strings[int(self.text)]
        if kind == "e":
            self._fill(self.text if self.text.startswith("#") else "#ERROR")
        elif self.formula and not (self.valued and (self.text or kind == "str")):
            self._fill("=…")
        elif self.valued:
            self._fill()
            if kind in (None, "n") and 15 < len(self.text) < 40 and self.text.isdecimal():
                self.sheet.overrides[self.row, self.column] = self.text

    def _fill(self, fault: str = "") -> None:
        """Count a filled cell, and its repetitions."""
        sheet = self.sheet
        bottom, right = self.row + self.rows - 1, self.column + self.columns - 1
        if bottom > sheet.height or right > sheet.width:
            before = sheet.height * sheet.width
            sheet.height, sheet.width = max(sheet.height, bottom), max(sheet.width, right)
            if sheet.height * sheet.width - before > sheet.stretch:
                sheet.stretch, sheet.farthest = sheet.height * sheet.width - before, (bottom, right)
            with located(f"cell {letters(right)}{bottom}"):
                refuse_oversized(sheet.height * sheet.width, self.limits)
        sheet.cells += self.rows * self.columns
        sheet.characters += self.length * self.rows * self.columns
        self.characters += self.length * self.rows * self.columns
        enforce(self.limits, "unpacked_bytes", self.characters, "the text in the workbook's cells")
        if fault:
            self.faulty += self.rows * self.columns
            if self.faulty > _MOST_FAULTS:
                raise InputError(
                    f"over {_MOST_FAULTS:,} cells hold errors, or formulas with no saved value"
                )
            for row in range(self.row, bottom + 1):
                sheet.overrides.update({(row, c): fault for c in range(self.column, right + 1)})


def _address(reference: str) -> tuple[int, int]:
    """The row and the column of a cell such as ``B2``."""
    match = _REFERENCE.fullmatch(reference.upper())
    if match is None:
        raise ValueError("a cell's address is malformed")
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]), column


def _count(attributes: Attributes, name: str, default: int = 1) -> int:
    value = int(attributes.get(name, default))
    if not 0 <= value < 1 << 31:
        raise ValueError(f"{name} is out of range")
    return value


def _refuse_doctype(*_: object) -> None:
    raise ValueError("it declares a document type")


def inspect_sheets(data: bytes, limits: Limits) -> tuple[dict[str, Sheet], list[Sheet]]:
    """Each sheet by name, and what calamine unpacks as it opens the file.

    That is the shared text of an ``.xlsx`` workbook, and every sheet of an ``.ods`` one.
    """
    seen = _Inspection(limits)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        size = sum(member.file_size for member in members)
        enforce(limits, "unpacked_bytes", size, f"a workbook that unpacks to {size:,} bytes")
        if not {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
            raise InputError("this archive is no .xlsx or .ods workbook; save it as one, or as CSV")
        for member in sorted(members, key=lambda m: "sharedstrings" not in m.filename.lower()):
            seen.member = member.filename.lower()
            with archive.open(member) as stream:
                if member.file_size and seen.member.endswith((".xml", ".rels")):
                    _parser(seen).ParseFile(stream)
                while stream.read(1 << 20):  # Fails if the member is longer than it says.
                    pass
        at_once = [] if "xl/workbook.xml" in archive.namelist() else list(seen.sheets.values())
    at_once.append(Sheet(characters=sum(seen.strings) + _BYTES_PER_STRING * len(seen.strings)))
    for name, part in seen.parts.items():
        if (target := seen.targets.get(part)) in seen.sheets:
            seen.sheets[name] = seen.sheets[target]
    return seen.sheets, at_once


def _parser(seen: _Inspection) -> "expat.XMLParserType":
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = seen.start
    parser.EndElementHandler = seen.end
    parser.CharacterDataHandler = seen.data
    parser.StartDoctypeDeclHandler = _refuse_doctype
    return parser
