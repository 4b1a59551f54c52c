"""Allocations and prices from rows of ``agent,chore[,amount]`` and ``chore,price``."""

from collections import Counter

import numpy as np
from gmpy2 import mpq

from exactfair.formats.cells.delimited import text_grid
from exactfair.formats.cells.grid import BLANK, Grid
from exactfair.formats.cells.numerals import Numerals, is_number
from exactfair.formats.files.source import Source, located
from exactfair.formats.names import Names
from exactfair.formats.options import Options
from exactfair.formats.tables.headings import role
from exactfair.formats.tables.layout import note_skipped
from exactfair.formats.tables.totals import is_total
from exactfair.formats.writing.rota import guarded
from exactfair.model.errors import InputError
from exactfair.model.problem import Problem
from exactfair.model.rational import show
from exactfair.model.text import listing, quote


def allocation_rows(
    source: Source, text: bytes, problem: Problem, options: Options
) -> dict[str, dict[str, mpq]]:
    """``{agent: {chore: amount}}`` in the instance's spelling. Repeated rows add up."""
    grid = _grid(source, text, options, ("allocation", "rota"))
    agents, chores = Names("agent", problem.agent_index), Names("chore", problem.chore_index)
    headings, grid = _body(grid, [agents, chores], source.notes)
    bundles: dict[str, Counter[str]] = {agent: Counter() for agent in problem.agents}
    if grid.height and grid.width < 2 and problem.m:
        raise InputError("found one column; expected rows of agent,chore or {agent: [chore, ...]}")
    if not grid.height or grid.width < 2:
        return {}
    who, what, amount = _columns(grid, headings, agents, chores, source.notes)
    numeric = grid.part(columns=[] if amount is None else [amount])
    numerals = Numerals(numeric.used, grid.delimiter, options, source.notes)
    _, first, times = np.unique(grid.codes, axis=0, return_index=True, return_counts=True)
    for row, repeats in sorted(zip(first.tolist(), times.tolist(), strict=True)):
        with located(grid.row_name(row)):
            agent = problem.agents[_find(agents, grid, row, who)]
            counted = amount is not None and grid.codes[row, amount] != BLANK
            if amount and counted and _is_second_chore(chores, grid, row, amount):
                raise InputError("expected rows of agent,chore[,amount], with one chore to a row")
            units = numerals.number(grid.token(row, amount)) if amount and counted else 1
            if units < 0:
                raise InputError(f"the amount {show(units)} is negative")
            if grid.codes[row, what] != BLANK or (counted and units):
                bundles[agent][problem.chores[_find(chores, grid, row, what)]] += units * repeats
    return {agent: dict(bundle) for agent, bundle in bundles.items()}


def price_rows(source: Source, text: bytes, problem: Problem, options: Options) -> dict[str, mpq]:
    """``{chore: price}`` in the instance's spelling, from two columns or two rows."""
    grid = _grid(source, text, options, ("prices",))
    chores = Names("chore", problem.chore_index)
    across = grid.height == 2 and not is_number(grid.token(0, grid.width - 1))
    if across and sum(_known(chores, grid, 0, column) for column in range(grid.width)) > 1:
        grid = grid.flipped()
    _, grid = _body(grid, [chores], source.notes)
    if grid.height and grid.width != 2:
        raise InputError("expected rows of two cells: a chore and its price")
    numerals = Numerals(grid.part(columns=slice(1, 2)).used, grid.delimiter, options, source.notes)
    prices: dict[str, mpq] = {}
    for row in range(grid.height):
        with located(grid.row_name(row)):
            chore = problem.chores[_find(chores, grid, row, 0)]
            if chore in prices:
                raise InputError(f"the price of {quote(chore)} is given twice")
            prices[chore] = numerals.number(grid.token(row, 1))
    return prices


def _grid(source: Source, text: bytes, options: Options, usual_names: tuple[str, ...]) -> Grid:
    if not source.is_workbook:
        return text_grid(text, options)
    from exactfair.formats.cells.workbooks import sheet_grid

    return sheet_grid(source, options, usual_names)


def _name(names: Names, grid: Grid, row: int, column: int) -> str:
    """A cell as a name, less the apostrophe with which a rota guards it."""
    text = str(grid.token(row, column))
    if text.startswith("'") and text[1:] in names.index and guarded(text[1:]) == text:
        return text[1:]
    return text[1:] if text.startswith("'") and not names.candidates(text) else text


def _known(names: Names, grid: Grid, row: int, column: int) -> bool:
    return bool(names.candidates(_name(names, grid, row, column)))


def _is_second_chore(chores: Names, grid: Grid, row: int, column: int) -> bool:
    return not is_number(grid.token(row, column)) and _known(chores, grid, row, column)


def _find(names: Names, grid: Grid, row: int, column: int) -> int:
    if grid.codes[row, column] == BLANK:
        raise InputError(f"the {names.kind} is blank")
    return names.find(_name(names, grid, row, column))


def _body(grid: Grid, kinds: list[Names], notes: list[str]) -> tuple[list[str], Grid]:
    """The headings, if any, and the rows between the titles and a closing total."""

    def is_data(row: int) -> bool:
        columns = range(min(grid.width, 8))
        return any(_known(names, grid, row, column) for names in kinds for column in columns)

    def is_header(row: int) -> bool:
        return {names.kind for names in kinds} <= set(map(role, grid.row(row)))

    start, stop = 0, grid.height
    ours = grid.row(0) == ["agent", "chore"]  # Even if an agent and a chore are so named.
    while start < stop and not (is_data(start) and not (start == 0 and ours)):
        start += 1
        if is_header(start - 1):
            break
    if start == stop and stop > 1 and not is_header(stop - 1):
        start = 1  # Nothing is known: let the first row of data say what is not.
    if stop > start and is_total(grid.text(stop - 1, 0)) and not is_data(stop - 1):
        stop -= 1
    headed = start > 0 and np.count_nonzero(grid.codes[start - 1]) > 1
    usual = headed and is_header(start - 1)
    if skipped := [*range(start - usual), *range(stop, grid.height)]:
        note_skipped(grid, skipped, notes)
    grid = grid.part(slice(start - headed, stop)).compact()
    return grid.row(0) if headed else [], grid.part(slice(int(headed), None))


def _columns(
    grid: Grid, headings: list[str], agents: Names, chores: Names, notes: list[str]
) -> tuple[int, int, int | None]:
    """The columns of the agent, the chore and the amount, by their headings or their order."""
    roles = ["amount" if role(h) == "quantity" else role(h) for h in headings]
    if "agent" in roles and "chore" in roles:
        who, what = roles.index("agent"), roles.index("chore")
    elif not _known(agents, grid, 0, 0) and _known(chores, grid, 0, 0):
        who, what = 1, 0
    else:
        who, what = 0, 1
    rest = [column for column in range(grid.width) if column not in (who, what)]
    amount = next((c for c in rest if not headings or roles[c] == "amount"), None)
    rest = [column for column in rest if column != amount]
    for column in rest:
        unnamed = not headings or (not headings[column] and column > max(who, what))
        if unnamed or roles[column] in ("agent", "chore"):
            raise InputError(f"{grid.column_name(column)}: expected rows of agent,chore[,amount]")
    if rest:
        notes.append(f"ignored the column {listing(quote(headings[c]) for c in rest)}")
    return who, what, amount
