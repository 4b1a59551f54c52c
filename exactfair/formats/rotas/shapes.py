"""From a rota of any shape to the amount of each chore that each agent holds."""

import re

import numpy as np

from exactfair.formats.cells.grid import BLANK, Grid
from exactfair.formats.cells.numerals import Numerals, is_number
from exactfair.formats.files.source import located
from exactfair.formats.options import Options
from exactfair.formats.rotas.columns import Columns, columns_of
from exactfair.formats.rotas.entries import Entries
from exactfair.formats.rotas.ticks import Amounts, ticked
from exactfair.formats.tables.headings import likely_role, role
from exactfair.formats.tables.layout import note_skipped
from exactfair.formats.tables.totals import is_total
from exactfair.model.errors import InputError
from exactfair.model.rational import ONE, ZERO, show
from exactfair.model.text import listing, quote

_OUR_HEADER = re.compile(r"agent,chore|Person(?:,Duty \d+)+|Duty(?:,Person \d+)+").fullmatch


def rota_amounts(
    grid: Grid, agents: Entries, chores: Entries, options: Options, notes: list[str]
) -> Amounts:
    """Repeated pairs add up."""
    ours = _OUR_HEADER(",".join(grid.row(0)))  # Even if an agent and a chore are so named.
    if not ours and (amounts := ticked(grid, agents, chores, options, notes)) is not None:
        return amounts
    if ours:
        headings, body = grid.row(0), grid.part(slice(1, None))
    else:
        headings, body = headed_rows(_by_rows(grid, agents, chores, notes), [agents, chores], notes)
    if body.height and body.width < 2 and chores.names.index:
        raise InputError("found one column; expected rows of agent,chore or {agent: [chore, ...]}")
    if not body.height or body.width < 2:
        return {}
    headings = headings or [""] * body.width
    columns = columns_of(body, headings, agents, chores, notes)
    for kind, several in ("agent", columns.agents), ("chore", columns.chores):
        if len(several) > 1:
            shown = (
                quote(headings[c], 20) if headings[c] else body.column_name(c) for c in several
            )
            notes.append(f"took the {kind}s from {listing(shown, most=5)}")
    return _summed(body, columns, agents, chores, options, notes)


def _by_rows(grid: Grid, agents: Entries, chores: Entries, notes: list[str]) -> Grid:
    """A column for each agent or chore, with its name on top, is turned into a row."""
    for top in range(min(grid.height - 1, 10)):
        header, below = grid.row(top), grid.row(top + 1)
        for across, down in (agents, chores), (chores, agents):
            start = int(not across.is_name(header[0]))
            named = len(header) > start + 1 and all(map(across.is_name, header[start:]))
            if not named or any(map(down.is_name, header)) or any(map(across.holds, below[start:])):
                continue
            if any(map(down.holds, below[start:])) and not (
                start and _has_names(grid, across, down)
            ):
                notes.append(f"read a column for each {across.kind}")
                if top:
                    note_skipped(grid, list(range(top)), notes)
                return grid.part(slice(top, None), slice(start, None)).flipped()
        if any(agents.holds(cell) or chores.holds(cell) for cell in header):
            break
    return grid


def _has_names(grid: Grid, *kinds: Entries) -> bool:
    cells = (cell for cell in grid.column(0) if not is_number(cell))
    return any(names.is_name(cell) for cell in cells for names in kinds)


def headed_rows(grid: Grid, kinds: list[Entries], notes: list[str]) -> tuple[list[str], Grid]:
    """The headings, if any, and the rows between the titles and a closing total."""

    def is_data(row: int) -> bool:
        cells = grid.row(row)[:8]
        corner = role(cells[0]) in ("agent", "chore") and not any(k.holds(cells[0]) for k in kinds)
        if corner and all(not cell or cell.isdecimal() for cell in cells[1:]):
            return False
        return any(names.holds(cell) for names in kinds for cell in cells)

    def is_header(row: int) -> bool:
        return {names.kind for names in kinds} <= set(map(role, grid.row(row)))

    start, stop = 0, grid.height
    while start < stop and not is_data(start):
        start += 1
        if is_header(start - 1):
            break
    if start == stop and stop > 1 and not is_header(stop - 1):
        start = 1  # Nothing is known: let the first row of data say what is not.
    last = grid.text(stop - 1, 0)
    if stop > start and is_total(last) and not any(names.is_name(last) for names in kinds):
        stop -= 1
    headed = start > 0 and np.count_nonzero(grid.codes[start - 1]) > 1
    usual = headed and any(map(likely_role, grid.row(start - 1)))
    if skipped := [*range(start - usual), *range(stop, grid.height)]:
        note_skipped(grid, skipped, notes)
    grid = grid.part(slice(start - headed, stop)).compact()
    return grid.row(0) if headed else [], grid.part(slice(int(headed), None))


def _summed(
    body: Grid, at: Columns, agents: Entries, chores: Entries, options: Options, notes: list[str]
) -> Amounts:
    numeric = body.part(columns=[] if at.amount is None else [at.amount])
    numerals = Numerals(numeric.used, body.delimiter, options, notes)
    amounts: Amounts = {}
    idle = []
    _, first, times = np.unique(body.codes, axis=0, return_index=True, return_counts=True)
    for row, repeats in sorted(zip(first.tolist(), times.tolist(), strict=True)):
        who, what = ([str(body.token(row, c)) for c in cs] for cs in (at.agents, at.chores))
        with located(body.row_name(row)):
            counted = at.amount is not None and body.codes[row, at.amount] != BLANK
            units = numerals.number(body.token(row, at.amount or 0)) if counted else ONE
            if units < 0:
                raise InputError(f"the amount {show(units)} is negative")
            # The name that heads an empty row may be anybody's, such as someone's on leave.
            head, rest = ((agents, who), what) if at.agents < at.chores else ((chores, what), who)
            if not any(rest) and not (counted and units):
                idle += [row] * (
                    any(head[1]) and not all(map(head[0].holds, filter(None, head[1])))
                )
                continue
            people = [pair for cell in who for pair in agents.listed(cell).items()]
            duties = [pair for cell in what for pair in chores.listed(cell).items()]
            if not any(head[1]) or not any(rest):
                raise InputError(f"the {'chore' if any(who) else 'agent'} is blank")
            pairs = [((i, c), a * b) for i, a in people for c, b in duties]
            if counted and (listed := sum(count for _, count in pairs)) > 1:
                if units != listed:
                    raise InputError(f"the amount {show(units)} is not the count of its list")
                units = ONE
            for pair, count in pairs if units else ():
                amounts[pair] = amounts.get(pair, ZERO) + units * count * repeats
    if idle:
        note_skipped(body, idle, notes)
    return amounts
