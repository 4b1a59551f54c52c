"""Reading an instance from a file of any accepted kind."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from exactfair.formats.cells.delimited import text_grid
from exactfair.formats.cells.grid import Grid
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.drafts.finishing import finished
from exactfair.formats.files.decoding import as_utf8
from exactfair.formats.files.jsontext import looks_like_json, parse_json
from exactfair.formats.files.source import WARNING, FilePath, Source, located, read_source, warning
from exactfair.formats.options import Options
from exactfair.formats.tables.columns import with_headings, without_skipped
from exactfair.formats.tables.doubts import doubt_scores
from exactfair.formats.tables.headings import suggested
from exactfair.formats.tables.layout import layout_of, trimmed, without_titles
from exactfair.formats.tables.matrix import table_draft
from exactfair.formats.tables.pairs import pairs_draft
from exactfair.formats.tools.registry import doubt_unnamed_tool, tool_for
from exactfair.model.errors import InputError
from exactfair.model.instance import Instance, instance_of
from exactfair.model.limits import DEFAULT_LIMITS, Limits
from exactfair.model.text import printable, quote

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
    source: str | None = None,
    agent_column: str | int | None = None,
    chore_column: str | int | None = None,
    cost_column: str | int | None = None,
    skip_column: str | int | Sequence[str | int] | None = None,
    read_as: Mapping[Any, str] | None = None,
    higher_is_better: bool = False,
    lower_is_better: bool = False,
    cost_range: str | Sequence[Any] | None = None,
    conflicts: FilePath | Sequence[FilePath] | None = None,
    agent_list: FilePath | None = None,
    chore_list: FilePath | None = None,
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
    source : {"hotcrp", "openreview", "easychair", "start", "forms", "table"}, optional
        The tool that wrote the file, where its header does not show that. ``table`` is none.
    agent_column, chore_column, cost_column : str or int, optional
        A column by its heading, or by its position from 1.
    skip_column : str, int or sequence, optional
        The columns to leave out.
    read_as : mapping, optional
        What a row or column holds, as in ``{"Contract": "weight"}``.
    higher_is_better : bool
        The cells are scores. The best costs 1 and the worst 3, linearly between.
    lower_is_better : bool
        The cells are costs, whatever their heading suggests.
    cost_range : pair of numbers, optional
        What the best and the worst score cost.
    conflicts : path or sequence of paths, optional
        Files of pairs to forbid.
    agent_list, chore_list : path, optional
        Files that list the agents and the chores, those without a bid included.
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
    file = read_source(path, limits)
    instance = instance_in(file, options)
    file.log_notes()
    return instance


def instance_in(source: Source, options: Options) -> Instance:
    """The instance in a file, whose content decides its format."""
    with located(source.name):
        try:
            return instance_of(finished(_draft(source, options)))
        except InputError as error:
            # The advice in an error could complete a misreading, so the doubts go with it.
            doubts = [note for note in source.notes if note.startswith(WARNING)]
            raise type(error)("; ".join([str(error), *map(printable, doubts[:2])])) from None


def _draft(source: Source, options: Options) -> Draft:
    if source.is_workbook:
        from exactfair.formats.cells.workbooks import Workbook

        options.refuse("a workbook", "delimiter")
        book = Workbook(source, options)
        grid = book.grid()
        _doubt_other_sheets(book.filled, book.chosen(), options, source.notes)
        return _from_grid(grid, [book.chosen()], options, source.notes)
    text = as_utf8(source, options.encoding)
    if looks_like_json(source, text):
        from exactfair.formats.documents import document_draft

        return document_draft(parse_json(text, options.limits), options, source.notes)
    if source.suffix == ".cat" or _PREFLIB_HEADER.match(text):
        from exactfair.formats.tools.preflib import preflib_draft

        return preflib_draft(text, options, source.notes)
    options.refuse("a text table", "sheet")
    return _from_grid(text_grid(text, options), [], options, source.notes)


def _doubt_other_sheets(sheets: list[str], chosen: str, options: Options, notes: list[str]) -> None:
    for name in sheets:
        if name != chosen and suggested(name) and not options.side_files:
            advice = "a sheet of rules is read by --conflicts, --agent-list or --chore-list"
            notes.append(warning(f"did not read the sheet {quote(name)}; {advice}"))


def _from_grid(whole: Grid, titles: list[str], options: Options, notes: list[str]) -> Draft:
    grid = without_titles(whole, options, notes)
    for row in np.flatnonzero(~np.isin(whole.rows, grid.rows)).tolist():
        titles.append(" ".join(filter(None, whole.row(row))))
    options = with_headings(grid, options)
    grid = without_skipped(grid, options, notes)
    tool = tool_for(grid, options)
    if isinstance(options.scale, list) and not (tool and tool.has_bids):
        raise InputError("--costs for a table needs words, as in --costs yes=1,maybe=2")
    draft = tool.draft(grid, options, notes) if tool else _plain(grid, options, notes)
    doubt_scores(titles, draft.numerals.options, notes)
    return draft


def _plain(grid: Grid, options: Options, notes: list[str]) -> Draft:
    grid = trimmed(grid, options, notes)
    layout = options.layout or layout_of(grid, options)
    doubt_unnamed_tool(grid, layout, options, notes)
    if layout == "long":
        return pairs_draft(grid, options, notes)
    if options.chosen and layout not in ("table", "no-header"):
        raise InputError(f"--layout {layout} has no column of names to choose")
    if options.chosen:
        if options.chooses_pairs:
            raise InputError(f"these columns make a row per agent and chore, not --layout {layout}")
        if "agent" in options.chosen:
            options.refuse("a table with a column of agents", "transpose")
        options = replace(options, transpose="chore" in options.chosen)
    return table_draft(grid, layout, options, notes)
