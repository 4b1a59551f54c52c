"""The cells of a file that comes with an instance, be it text or a workbook."""

from exactfair.formats.cells.delimited import text_grid
from exactfair.formats.cells.grid import Grid
from exactfair.formats.files.decoding import as_utf8
from exactfair.formats.files.jsontext import looks_like_json
from exactfair.formats.files.source import Source
from exactfair.formats.options import Options
from exactfair.model.errors import InputError


def side_grid(source: Source, options: Options, usual_sheets: tuple[str, ...]) -> Grid:
    """The table in a file. Of several sheets, it is the one with a usual name."""
    if source.is_workbook:
        from exactfair.formats.cells.workbooks import Workbook

        return Workbook(source, options).grid(usual_sheets)
    text = as_utf8(source, options.encoding, prefer_utf8=True)
    if looks_like_json(source, text):
        raise InputError("this is JSON; expected a text table or a workbook")
    return text_grid(text, options)
