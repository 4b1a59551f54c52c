"""Reading an instance from a file of any accepted kind."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from exactfair.formats.cells.delimited import text_grid
from exactfair.formats.cells.grid import Grid
from exactfair.formats.files.decoding import as_utf8
from exactfair.formats.files.jsontext import looks_like_json, parse_json
from exactfair.formats.files.source import FilePath, Source, located, read_source
from exactfair.formats.options import Options
from exactfair.formats.tables.layout import layout_of, trimmed
from exactfair.formats.tables.matrix import table_problem
from exactfair.model.errors import InputError
from exactfair.model.instance import Instance, instance_of
from exactfair.model.limits import DEFAULT_LIMITS, Limits
from exactfair.model.problem import Problem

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
    options = Options(
        sheet=sheet,
        transpose=transpose,
        layout=layout,
        totals=totals,
        costs=costs,
        missing=missing,
        utilities=utilities,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        limits=limits,
    )
    source = read_source(path, limits)
    instance = instance_in(source, options)
    source.log_notes()
    return instance


def instance_in(source: Source, options: Options) -> Instance:
    """The instance in a file, whose content decides its format."""
    with located(source.name):
        return instance_of(_problem(source, options))


def _problem(source: Source, options: Options) -> Problem:
    if source.is_workbook:
        from exactfair.formats.cells.workbooks import sheet_grid

        options.refuse("a workbook", "delimiter")
        return _from_grid(sheet_grid(source, options), options, source.notes)
    text = as_utf8(source, options.encoding)
    if looks_like_json(source, text):
        from exactfair.formats.documents import document_problem

        return document_problem(parse_json(text, options.limits), options, source.notes)
    if source.suffix == ".cat" or _PREFLIB_HEADER.match(text):
        from exactfair.formats.tools.preflib import preflib_problem

        return preflib_problem(text, options, source.notes)
    options.refuse("a text table", "sheet")
    return _from_grid(text_grid(text, options), options, source.notes)


def _from_grid(grid: Grid, options: Options, notes: list[str]) -> Problem:
    if isinstance(options.scale, list):
        raise InputError("--costs for a table needs words, as in --costs yes=1,maybe=2")
    grid = trimmed(grid, options, notes)
    layout = options.layout or layout_of(grid, options)
    if layout == "long":
        from exactfair.formats.tables.pairs import pairs_problem

        return pairs_problem(grid, options, notes)
    return table_problem(grid, layout, options, notes)
