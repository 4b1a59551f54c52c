"""Instances from a table with one row per agent and chore."""

import numpy as np
from gmpy2 import mpq

from exactfair.formats.cells.grid import BLANK, Grid
from exactfair.formats.cells.numerals import Numerals, is_value
from exactfair.formats.draft import Draft
from exactfair.formats.names import fold, tidy
from exactfair.formats.options import Options
from exactfair.formats.tables.headings import AGENT_RULES, CHORE_RULES, role
from exactfair.formats.tables.margins import margin_cell, meaning
from exactfair.formats.tables.totals import is_total
from exactfair.model.errors import InputError
from exactfair.model.instance import checked_names
from exactfair.model.limits import enforce
from exactfair.model.problem import Indices
from exactfair.model.text import listing, quote

_NEEDED = ("agent", "chore", "cost")
_RULES = (*AGENT_RULES, *CHORE_RULES)


def pairs_draft(grid: Grid, options: Options, notes: list[str]) -> Draft:
    """Agents and chores come in the order in which they first appear."""
    if grid.width < 3:
        raise InputError("--layout long needs three columns: agent, chore and disutility")
    notes.append("read a row per agent and chore")
    headed = _has_header(grid, options)
    at = _columns(grid, headed, notes)
    if options.transpose:
        at["agent"], at["chore"] = at["chore"], at["agent"]
    grid = _without_totals(grid.part(slice(int(headed), None)), at, options, notes)
    people, who = _names("agent", grid, at["agent"])
    tasks, what = _names("chore", grid, at["chore"])
    agents, who = _merge_spellings("agent", people, who, what, notes)
    chores, what = _merge_spellings("chore", tasks, what, who, notes)
    size = f"a table of {len(agents):,} × {len(chores):,} cells"
    enforce(options.limits, "cells", len(agents) * len(chores), size)

    row_of = np.full((len(agents), len(chores)), -1, dtype=np.int32)
    row_of[who, what] = np.arange(grid.height)
    for row in np.flatnonzero(row_of[who, what] != np.arange(grid.height))[:1].tolist():
        raise InputError(
            f"{grid.row_name(row)} and {grid.row_name(row_of[who[row], what[row]])} are both "
            f"about agent {quote(agents[who[row]])} and chore {quote(chores[what[row]])}"
        )
    codes = np.append(grid.codes[:, at["cost"]], np.int32(BLANK))[row_of]

    def place(agent: int, chore: int) -> str:
        row = row_of[agent, chore]
        return "" if row < 0 else grid.place(row, at["cost"])

    numeric = [column for name, column in at.items() if name not in ("agent", "chore")]
    numerals = Numerals(grid.part(columns=numeric).used, grid.delimiter, options, notes)
    draft = Draft(agents, chores, grid.tokens, codes, numerals, place)
    for rule in (rule for rule in _RULES if rule in at):
        names, owners = (agents, who) if rule in AGENT_RULES else (chores, what)
        draft = draft.stating(rule, _margin(rule, grid, at, names, owners, numerals))
        notes.append(f"took {grid.column_name(at[rule])} as {meaning(rule)}")
    return draft


def _has_header(grid: Grid, options: Options) -> bool:
    """The first row is data if it has a cost, or if a later row repeats its agent or chore."""
    if {"agent", "chore"} <= set(map(role, grid.row(0))):
        return True
    repeated = (grid.codes[1:, :2] == grid.codes[0, :2]).any()
    return not (is_value(grid.token(0, 2), options) or repeated)


def _columns(grid: Grid, headed: bool, notes: list[str]) -> dict[str, int]:
    """The column of each role: by its heading, or else the first three in order."""
    headings = grid.row(0) if headed else [""] * grid.width
    at: dict[str, int] = {}
    for column, heading in enumerate(headings):
        name = role(heading)
        if name in (*_NEEDED, *_RULES) and grid.width > 3 and name in at:
            raise InputError(
                f"{quote(headings[at[name]])} and {quote(heading)} both give the {name}"
            )
        if name in _NEEDED or (name in _RULES and grid.width > 3):
            at.setdefault(name, column)
    free = [column for column in range(grid.width) if column not in at.values()]
    for name in _NEEDED:
        if name not in at and not free:
            raise InputError(f"no column gives the {name}")
        at[name] = at[name] if name in at else free.pop(0)
    for column in free:
        if not headings[column]:
            row = int(np.flatnonzero(grid.codes[:, column])[0])
            raise InputError(f"{grid.place(row, column)}: a cell beyond agent, chore and cost")
    if free:
        notes.append(f"ignored the column {listing(quote(headings[c]) for c in free)}")
    return at


def _without_totals(grid: Grid, at: dict[str, int], options: Options, notes: list[str]) -> Grid:
    if options.totals == "keep":
        return grid
    names = grid.codes[:, [at["agent"], at["chore"]]]
    codes = [code for code in np.unique(names).tolist() if is_total(str(grid.tokens[code]))]
    totals = np.isin(names, codes).any(axis=1)
    unclear = np.flatnonzero(totals & names.all(axis=1))
    if len(unclear) and options.totals is None:
        raise InputError(
            f"{grid.row_name(unclear[0])} looks like a total; "
            "pass --totals drop to leave such rows out, or --totals keep to read them"
        )
    if totals.any():
        rows = map(grid.row_name, np.flatnonzero(totals).tolist())
        notes.append(f"left out {listing(rows, most=3)} as totals")
    return grid.part(~totals)


def _names(kind: str, grid: Grid, column: int) -> tuple[list[str], Indices]:
    """The distinct names in a column, and each row's position among them."""
    codes, first = np.unique(grid.codes[:, column], return_index=True)
    if len(codes) and codes[0] == BLANK:
        raise InputError(f"{grid.place(first[0], column)}: the {kind} has no name")
    index: dict[str, int] = {}
    position = np.zeros(len(grid.tokens), dtype=np.intp)
    for code in codes[np.argsort(first)].tolist():
        position[code] = index.setdefault(tidy(str(grid.tokens[code])), len(index))
    return list(index), position[grid.codes[:, column]]


def _merge_spellings(
    kind: str, names: list[str], owners: Indices, partners: Indices, notes: list[str]
) -> tuple[tuple[str, ...], Indices]:
    """``Ana`` and ``ANA`` are one, under the commoner spelling, unless they share a partner."""
    spellings: dict[str, list[int]] = {}
    for position, name in enumerate(names):
        spellings.setdefault(fold(name), []).append(position)
    if len(spellings) == len(names):
        return checked_names(kind, names, len(names)), owners
    rows = np.split(np.argsort(owners), np.cumsum(np.bincount(owners))[:-1])
    meant, guesses = list(names), []
    for group in (group for group in spellings.values() if len(group) > 1):
        met = partners[np.concatenate([rows[k] for k in group])]
        same = len(np.unique(met)) == len(met)
        shown = listing((quote(names[k]) for k in group), most=3)
        guesses.append(f"{shown} for {f'one {kind}' if same else f'different {kind}s'}")
        if same:
            commonest = names[max(group, key=lambda k: len(rows[k]))]
            for position in group:
                meant[position] = commonest
    notes.append(f"took {listing(guesses, most=3)}")
    index = {name: position for position, name in enumerate(dict.fromkeys(meant))}
    positions = np.array([index[name] for name in meant], dtype=np.intp)
    return checked_names(kind, list(index), len(index)), positions[owners]


def _margin(
    what: str,
    grid: Grid,
    at: dict[str, int],
    names: tuple[str, ...],
    owners: Indices,
    numerals: Numerals,
) -> dict[str, mpq]:
    """A rule's values, which may be repeated on the rows of their owner, or left blank."""
    found: dict[str, mpq] = {}
    pairs = owners * len(grid.tokens) + grid.codes[:, at[what]]
    for row in np.sort(np.unique(pairs, return_index=True)[1]).tolist():
        name, value = names[owners[row]], margin_cell(what, grid, row, at[what], numerals)
        if value is not None and found.setdefault(name, value) != value:
            raise InputError(f"{grid.place(row, at[what])}: a second {what} for {quote(name)}")
    return found
