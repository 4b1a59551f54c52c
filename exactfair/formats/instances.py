"""Reading an instance from a file of any accepted kind."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from exactfair.formats.cells.delimited import text_grid
from exactfair.formats.cells.grid import Grid
from exactfair.formats.draft import Draft
from exactfair.formats.files.decoding import as_utf8
from exactfair.formats.files.jsontext import looks_like_json, parse_json
from exactfair.formats.files.source import FilePath, Source, located, read_source
from exactfair.formats.finishing import finished
from exactfair.formats.options import Options
from exactfair.formats.tables.layout import layout_of, trimmed
from exactfair.formats.tables.matrix import table_draft
from exactfair.model.errors import InputError
from exactfair.model.instance import Instance, instance_of
from exactfair.model.limits import DEFAULT_LIMITS, Limits

_PREFLIB_HEADER = re.compile(rb"(?i)\s*# *(?:FILE NAME|DATA TYPE|NUMBER ALTERNATIVES) *:")


def read_instance(
    path: FilePath,
    *,
    sheet: str | int | None = None,
    transpose: bool = False,
    layout: str | None = None,
    totals: str | None = None,
    costs: str | Sequence[Any] | Mapping[str, Any] | None = None,
    missing: Any = None,
    utilities: bool = False,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    distinct: bool = False,
    per_chore: int | None = None,
    min_load: int | None = None,
    max_load: int | None = None,
    even_loads: bool = False,
    weights_from_loads: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> Instance:
    """Read an instance from a text table, a workbook, JSON or a PrefLib ``.cat`` file.

    The content decides the format. Whatever was guessed or skipped is logged as a warning by the
    logger ``exactfair``. The keywords are the reading options of the command line.

    Parameters
    ----------
    path : str or path-like
        The file. ``-`` is standard input.
    sheet : str or int, optional
        A workbook's sheet, by name or by position from 1.
    transpose : bool
        Rows are chores, and columns are agents.
    layout : {"table", "long", "matrix", "no-header", "no-names"}, optional
        The shape of a table, where the table does not show it.
    totals : {"drop", "keep"}, optional
        What to do with a row or column that looks like totals.
    costs : str, mapping or sequence, optional
        The costs of words, as in ``{"yes": 1, "maybe": 2}``, or of a ``.cat`` file's categories,
        as in ``[1, 2, 5]``.
    missing : number or "forbid", optional
        What a blank or absent cell means.
    utilities : bool
        Chores are written as negative utilities.
    encoding, delimiter, decimal : str, optional
        How text is written: a Python codec, a character, and ``"point"`` or ``"comma"``.
    distinct : bool
        Nobody may hold two units of one chore.
    per_chore : int, optional
        Each chore goes to this many different agents, unless the file states its quantity.
    min_load, max_load : int, optional
        The fewest and the most units for each agent whose bound the file does not state.
    even_loads : bool
        Each load differs from the agent's weighted part of the units by less than 1.
    weights_from_loads : bool
        Each agent's weight is her max load.
    limits : Limits
        The largest input that is read.

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        If the file is malformed or ambiguous. The message names the place, and the option that
        settles an ambiguity.

    References
    ----------
    ``docs/formats.md`` specifies each format.

    Examples
    --------
    >>> read_instance("examples/bids.csv", costs="yes=1,maybe=2", missing=3)
    <Instance: 3 agents, 4 chores, 1 forbidden pair>
    """
    options = Options(**{name: value for name, value in locals().items() if name != "path"})
    source = read_source(path, limits)
    instance = instance_in(source, options)
    source.log_notes()
    return instance


def instance_in(source: Source, options: Options) -> Instance:
    """The instance in a file, whose content decides its format."""
    with located(source.name):
        return instance_of(finished(_draft(source, options)))


def _draft(source: Source, options: Options) -> Draft:
    if source.is_workbook:
        from exactfair.formats.cells.workbooks import sheet_grid

        options.refuse("a workbook", "delimiter")
        return _from_grid(sheet_grid(source, options), options, source.notes)
    text = as_utf8(source, options.encoding)
    if looks_like_json(source, text):
        from exactfair.formats.documents import document_draft

        return document_draft(parse_json(text, options.limits), options, source.notes)
    if source.suffix == ".cat" or _PREFLIB_HEADER.match(text):
        from exactfair.formats.tools.preflib import preflib_draft

        return preflib_draft(text, options, source.notes)
    options.refuse("a text table", "sheet")
    return _from_grid(text_grid(text, options), options, source.notes)


def _from_grid(grid: Grid, options: Options, notes: list[str]) -> Draft:
    if isinstance(options.scale, list):
        raise InputError("--costs for a table needs words, as in --costs yes=1,maybe=2")
    grid = trimmed(grid, options, notes)
    layout = options.layout or layout_of(grid, options)
    if layout == "long":
        from exactfair.formats.tables.pairs import pairs_draft

        return pairs_draft(grid, options, notes)
    return table_draft(grid, layout, options, notes)
