"""Instances from a table with a row per agent."""

from collections.abc import Callable
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactfair.formats.cells.grid import BLANK, Grid
from exactfair.formats.cells.numerals import Numerals
from exactfair.formats.files.source import located
from exactfair.formats.names import fold
from exactfair.formats.options import Options
from exactfair.formats.tables.layout import role
from exactfair.formats.tables.totals import is_total, totals_among
from exactfair.model.cells import QUANTITY_WORDS, WEIGHT_WORDS, convert
from exactfair.model.errors import InputError
from exactfair.model.instance import checked_names, default_names, validated
from exactfair.model.limits import enforce
from exactfair.model.problem import Array, Problem
from exactfair.model.rational import ONE, show
from exactfair.model.text import listing, plural, quote

_UNNAMED = {
    "matrix": "read a bare matrix, with no names",
    "no-header": "read a table with no header",
    "no-names": "read a table with no column of names",
}


def table_problem(grid: Grid, layout: str, options: Options, notes: list[str]) -> Problem:
    """The instance in a table whose ``layout`` says which of its edges hold names."""
    if layout in _UNNAMED:
        notes.append(_UNNAMED[layout])
    if layout == "matrix" and not options.layout and _counts_up(grid.row(0)):
        notes.append(f"{grid.row_name(0)} counts up; if it is a header, pass --layout no-names")
    top, left = int(layout in ("table", "no-names")), int(layout in ("table", "no-header"))
    corner = grid.text(0, 0) if top and left else ""
    if role(corner) == ("agent" if options.transpose else "chore"):
        advice = "leave out" if options.transpose else "pass"
        notes.append(
            f"the corner says {quote(corner)}; if that names the rows, {advice} --transpose"
        )
    if options.transpose:
        grid, top, left = grid.flipped(), left, top
    body = grid.part(slice(top, None), slice(left, None))
    agents = grid.column(0)[top:] if left else default_names("agent", body.height)
    chores = grid.row(0)[left:] if top else default_names("chore", body.width)
    numerals = Numerals(body.used, grid.delimiter, options, notes)

    weight, columns = _split_off(chores, WEIGHT_WORDS, QUANTITY_WORDS, body.flipped())
    quantity, rows = _split_off(agents, QUANTITY_WORDS, WEIGHT_WORDS, body)
    if top or left:
        rows, columns = (
            _without_totals(agents, body, rows, chores, columns, numerals),
            _without_totals(chores, body.flipped(), columns, agents, rows, numerals),
        )
    who = _names("agent", agents, rows, body)
    what = _names("chore", chores, columns, body.flipped())
    weights = _margin("weight", body.flipped(), weight, rows, numerals)
    quantities = _margin("quantity", body, quantity, columns, numerals)
    if len(rows) < body.height or len(columns) < body.width:
        body = body.part(rows, columns)

    def place(agent: int, chore: int) -> str:
        return f"{body.place(agent, chore)} (agent {quote(who[agent])}, chore {quote(what[chore])})"

    return assembled(who, what, body.tokens, body.codes, place, numerals, weights, quantities)


def _counts_up(cells: list[str]) -> bool:
    """Whether these may be the numbers that pandas gives to columns without names."""
    return len(cells) > 1 and cells == list(map(str, range(len(cells))))


def _split_off(
    names: list[str], words: frozenset[str], misplaced: frozenset[str], body: Grid
) -> tuple[int | None, list[int]]:
    """The row that one of the ``words`` names, if any, and all the other rows."""
    folded = list(map(fold, names))
    for row, word in enumerate(folded):
        if word in misplaced:
            raise InputError(
                f"{body.row_name(row)} is named {quote(names[row])}, but weights go with agents "
                "and quantities with chores; is the table transposed (--transpose)?"
            )
    found = [row for row, word in enumerate(folded) if word in words]
    if len(found) > 1:
        raise InputError(f"{body.row_name(found[1])} is a second {quote(names[found[1]])}")
    return next(iter(found), None), [row for row in range(len(names)) if row not in found]


def _without_totals(
    names: list[str],
    body: Grid,
    rows: list[int],
    crossing: list[str],
    columns: list[int],
    numerals: Numerals,
) -> list[int]:
    across = [column for column in columns if crossing[column] and not is_total(crossing[column])]
    part = body if len(rows) == body.height else body.part(rows)
    dropped = totals_among([names[row] for row in rows], part, across, numerals)
    return [row for position, row in enumerate(rows) if position not in dropped]


def _names(kind: str, names: list[str], rows: list[int], body: Grid) -> tuple[str, ...]:
    seen: dict[str, int] = {}
    for row in rows:
        if not names[row]:
            raise InputError(_nameless(kind, body, row))
        first = seen.setdefault(names[row], row)
        if first != row:
            hint = "; for a row per agent and chore, pass --layout long" if body.width == 2 else ""
            raise InputError(
                f"{body.row_name(first)} and {body.row_name(row)} both name the {kind} "
                f"{quote(names[row])}{hint}"
            )
    return checked_names(kind, list(seen), len(seen))


def _nameless(kind: str, body: Grid, row: int) -> str:
    column = int(body.codes[row].argmax(axis=0)) if body.width else None
    found = "" if column is None else f", yet {body.place(row, column)} is filled"
    hint = '; a number with a comma needs quotation marks, as in "1,5"'
    split = body.transposed and body.delimiter == ","
    return f"{body.row_name(row)} names no {kind}{found}{hint if split else ''}"


def _margin(
    what: str, body: Grid, row: int | None, columns: list[int], numerals: Numerals
) -> list[mpq] | None:
    """The weights or quantities in one row. A blank is 1."""
    if row is None:
        return None
    blanks = sum(body.codes.item(row, column) == BLANK for column in columns)
    owner = "agent" if what == "weight" else "chore"
    defaults = f", and 1 for {plural(blanks, 'blank cell')}" if blanks else ""
    numerals.notes.append(f"took {body.row_name(row)} as the {what} of each {owner}{defaults}")
    return [margin_cell(what, body, row, column, numerals) or ONE for column in columns]


def margin_cell(what: str, grid: Grid, row: int, column: int, numerals: Numerals) -> mpq | None:
    """One weight or quantity, or ``None`` if the cell is blank."""
    if grid.codes.item(row, column) == BLANK:
        return None
    with located(f"{grid.place(row, column)} ({what})"):
        value = numerals.number(grid.token(row, column))
        if value <= 0 or (what == "quantity" and value.denominator != 1):
            kind = "whole number" if what == "quantity" else "number"
            raise InputError(f"{show(value)} is not a positive {kind}")
    return value


def assembled(
    agents: tuple[str, ...],
    chores: tuple[str, ...],
    tokens: list[Any],
    codes: Array,
    place: Callable[[int, int], str],
    numerals: Numerals,
    weights: Any,
    quantities: Any,
) -> Problem:
    """The problem whose cells are ``tokens[codes]``; each token in use is read once."""
    options = numerals.options
    size = f"a table of {len(agents):,} × {len(chores):,} cells"
    enforce(options.limits, "cells", len(agents) * len(chores), size)
    used = np.zeros(len(tokens), dtype=bool)
    used[codes] = True
    cells = [tokens[code] for code in np.flatnonzero(used).tolist()]
    codes = np.ascontiguousarray((np.cumsum(used, dtype=np.int32) - 1)[codes])
    values = convert((cells, codes), numerals.cost, place)
    if options.missing is not None:
        blank = np.array([numerals.is_missing(cell) for cell in cells], dtype=bool)
        if count := int(blank[codes].sum()):
            meaning = "forbidden" if options.missing_cost is None else show(options.missing_cost)
            numerals.notes.append(f"took {plural(count, 'missing cell')} as {meaning}")
            silent = np.flatnonzero(blank[codes].all(axis=1)).tolist()
            if silent:
                names = listing((quote(agents[agent]) for agent in silent), most=3)
                numerals.notes.append(f"every cell of {names} is missing")
    return validated(agents, chores, values, codes, weights, quantities, options.limits)
