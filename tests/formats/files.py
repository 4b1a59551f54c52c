"""Files for the readers' tests, written by other libraries than the readers use."""

import csv
import io
import zipfile
from pathlib import Path

import openpyxl
from odf import opendocument, table, text

EXAMPLES = Path(__file__).parents[2] / "examples"
EXPORTS = Path(__file__).parents[1] / "data" / "exports"


def csv_text(rows, delimiter=",", end="\n", **dialect):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator=end, **dialect).writerows(rows)
    return out.getvalue()


def xlsx(rows=None, hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in (sheets or {"Costs": rows}).items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in content:
            sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def ods(rows):
    """A cell is text, a number, ``None``, or a dict of attributes."""
    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Costs")
    for row in rows:
        line = table.TableRow()
        for value in row:
            if isinstance(value, str):
                cell = table.TableCell(valuetype="string")
                cell.addElement(text.P(text=value))
            elif value is None or isinstance(value, dict):
                cell = table.TableCell(**(value or {}))
            else:
                cell = table.TableCell(valuetype="float", value=repr(value))
            line.addElement(cell)
        sheet.addElement(line)
    document.spreadsheet.addElement(sheet)
    out = io.BytesIO()
    document.write(out)
    return out.getvalue()


def members(book):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def patched(book, old, new):
    """The workbook with a piece of its XML replaced."""
    parts = members(book)
    assert any(old in content for content in parts.values())
    return zipped({name: content.replace(old, new) for name, content in parts.items()})


def warnings(caplog):
    """The notes that are warnings, as one text."""
    return "\n".join(line for line in caplog.messages if ": warning: " in line)


def forbidden(instance):
    """The forbidden pairs, by name."""
    rows = zip(instance.agents, instance.disutilities, strict=True)
    return {
        (a, c) for a, row in rows for c, d in zip(instance.chores, row, strict=True) if d is None
    }
