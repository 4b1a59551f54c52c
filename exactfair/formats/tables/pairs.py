"""Instances from a table with one row per agent and chore."""

import numpy as np
from gmpy2 import mpq

from exactfair.formats.cells.grid import BLANK, Grid
from exactfair.formats.cells.numerals import Numerals, is_value
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.files.source import warning
from exactfair.formats.names import fold, tidy
from exactfair.formats.options import Options
from exactfair.formats.tables.columns import chosen_columns
from exactfair.formats.tables.doubts import doubt_scores, note_left_out
from exactfair.formats.tables.headings import AGENT_RULES, CHORE_RULES, likely_role, role
from exactfair.formats.tables.margins import margin_cell, marks_conflict, meaning
from exactfair.formats.tables.totals import is_total
from exactfair.model.errors import InputError
from exactfair.model.instance import checked_names
from exactfair.model.limits import enforce
from exactfair.model.problem import Indices, Mask
from exactfair.model.text import listing, plural, quote

_NEEDED = ("agent", "chore", "cost")
_RULES = (*AGENT_RULES, *CHORE_RULES)


def pairs_draft(grid: Grid, options: Options, notes: list[str]) -> Draft:
    """The instance in a table whose columns are found by the options, their headings or order."""
    if grid.width < 3:
        raise InputError("--layout long needs three columns: agent, chore and disutility")
    at = chosen_columns(grid, options)
    headed = _has_header(grid, at, options)
    headings = grid.row(0) if headed else [""] * grid.width
    body = grid.part(slice(int(headed), None))
    at = pair_columns(headings, body, at, options, notes)
    if options.transpose:
        at["agent"], at["chore"] = at["chore"], at["agent"]
    shown = [quote(headings[at[n]], 30) if headed else body.column_name(at[n]) for n in _NEEDED]
    notes.append(
        "read a row per agent and chore: agents in {}, chores in {}, costs in {}".format(*shown)
    )
    doubt_scores([headings[at["cost"]]], options, notes)
    return draft_of_pairs(_without_totals(body, at, options, notes), at, options, notes)


def draft_of_pairs(grid: Grid, at: dict[str, int], options: Options, notes: list[str]) -> Draft:
    """Rows with each role in the column ``at`` it. Names come in the order of their first rows."""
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

    numeric = [column for name, column in at.items() if name in ("cost", *_RULES)]
    numerals = Numerals(grid.part(columns=numeric).used, grid.delimiter, options, notes)
    draft = Draft(agents, chores, grid.tokens, codes, numerals, place)
    for rule in (rule for rule in _RULES if rule in at):
        names, owners = (agents, who) if rule in AGENT_RULES else (chores, what)
        draft = draft.stating(rule, _margin(rule, grid, at, names, owners, numerals))
        notes.append(f"took {grid.column_name(at[rule])} as {meaning(rule)}")
    if "conflict" in at:
        rows = _conflict_rows(grid, at["conflict"], notes)
        draft = draft.forbidding(who[rows], what[rows])
    return draft


def _conflict_rows(grid: Grid, column: int, notes: list[str]) -> Mask:
    """Any text but a plain no is a conflict, since such a column often gives the reason."""
    codes = np.unique(grid.codes[:, column]).tolist()
    marks = {code: marks_conflict(str(grid.tokens[code])) for code in codes}
    rows = np.isin(grid.codes[:, column], [code for code in codes if marks[code] is not False])
    notes.append(f"took {grid.column_name(column)} as conflicts: {plural(int(rows.sum()), 'pair')}")
    if reasons := [quote(str(grid.tokens[code]), 30) for code in codes if marks[code] is None]:
        notes.append(warning(f"took {listing(reasons, most=5)} to mean a conflict"))
    return rows


def _has_header(grid: Grid, at: dict[str, int], options: Options) -> bool:
    """The first row is data if it has a cost, or if a later row repeats its agent or chore."""
    if {"agent", "chore"} <= set(map(role, grid.row(0))):
        return True
    free = (column for column in range(grid.width) if column not in at.values())
    *names, cost = (at[name] if name in at else next(free) for name in _NEEDED)
    repeated = (grid.codes[1:, names] == grid.codes[0, names]).any()
    numbered = all(grid.text(0, column).isdecimal() for column in names)
    return not (is_value(grid.token(0, cost), options) or repeated or numbered)


def pair_columns(
    headings: list[str], body: Grid, chosen: dict[str, int], options: Options, notes: list[str]
) -> dict[str, int]:
    """The column of each role: the ``chosen`` one, that with its heading, or the next in order."""
    at = dict(chosen)
    for column, heading in enumerate(headings):
        name = options.role_of(heading) or role(heading)
        is_rule = name in (*_RULES, "conflict") and body.width > 3
        if column in chosen.values() or name in chosen or not (name in _NEEDED or is_rule):
            continue
        if name in at and body.width > 3:
            choice = f"--{name}-column" if name in _NEEDED else "--skip-column"
            raise InputError(
                f"{quote(headings[at[name]])} and {quote(heading)} both give the {name}; "
                f"settle it with {choice}"
            )
        at.setdefault(str(name), column)
    if at.keys() >= set(CHORE_RULES):
        raise InputError("two columns give the quantity; settle it with --skip-column")
    free = [column for column in range(body.width) if column not in at.values()]
    for name in (name for name in _NEEDED if name not in at):
        if likely := [column for column in free if likely_role(headings[column]) == name]:
            if name == "cost" and len(likely) > 1:
                shown = listing(quote(headings[column]) for column in likely)
                raise InputError(f"{shown} may each give the cost; settle it with --cost-column")
            at[name] = free.pop(free.index(likely[0]))
    for name in (name for name in _NEEDED if name not in at):
        if not free:
            raise InputError(f"no column gives the {name}; name it with --{name}-column")
        at[name] = free.pop(0)
    for column in free:
        if not headings[column] and len(options.chosen) < len(_NEEDED):
            row = int(np.flatnonzero(body.codes[:, column])[0])
            raise InputError(
                f"{body.place(row, column)}: a cell beyond agent, chore and cost; name the "
                "--agent-column, --chore-column and --cost-column, or pass --skip-column"
            )
        note_left_out(body, column, headings[column], notes)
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
