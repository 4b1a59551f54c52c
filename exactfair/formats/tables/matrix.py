"""Instances from a table with a row per agent."""

import re

import numpy as np
from gmpy2 import mpq

from exactfair.formats.cells.grid import Grid
from exactfair.formats.cells.numerals import Numerals, is_value
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.files.source import located, warning
from exactfair.formats.options import Options
from exactfair.formats.rotas.entries import Entries
from exactfair.formats.tables.columns import stated_rule
from exactfair.formats.tables.doubts import doubt_scores, note_lookalikes, read_as
from exactfair.formats.tables.headings import (
    AGENT_RULES,
    CHORE_RULES,
    may_be_name,
    role,
    suggested,
    suggests_scores,
)
from exactfair.formats.tables.margins import margin_cell, marks_conflict, meaning
from exactfair.formats.tables.totals import is_total, totals_among
from exactfair.model.containers import default_names
from exactfair.model.errors import InputError
from exactfair.model.instance import checked_names
from exactfair.model.text import plural, quote

_UNNAMED = {
    "matrix": "read a bare matrix, with no names",
    "no-header": "read a table with no header",
    "no-names": "read a table with no column of names",
}
_MOST_DOUBTS = 5
_NAME_THE_COLUMNS = "name the --agent-column, --chore-column and --cost-column"
_PERSON = re.compile(
    r"(?i)(?!.*\b(?:people|staff|reviewers|load|number|needed)\b).*\b(?:max|min|cap|coi)\b|.*[@~]"
).match


def table_draft(grid: Grid, layout: str, options: Options, notes: list[str]) -> Draft:
    """The instance in a table whose ``layout`` says which of its edges hold names."""
    if layout in _UNNAMED:
        notes.append(_UNNAMED[layout])
    if layout == "matrix" and not options.layout and _counts_up(grid.row(0)):
        notes.append(f"{grid.row_name(0)} counts up; if it is a header, pass --layout no-names")
    top, left = int(layout in ("table", "no-names")), int(layout in ("table", "no-header"))
    corner = grid.text(0, 0) if top and left else ""
    if role(corner) == ("agent" if options.transpose else "chore") and not options.chosen:
        advice = f"{'leave out' if options.transpose else 'pass'} --transpose"
        notes.append(warning(f"the corner says {quote(corner)}; if that names the rows, {advice}"))
    if options.transpose:
        grid, top, left = grid.flipped(), left, top
    body = grid.part(slice(top, None), slice(left, None))
    agents = grid.column(0)[top:] if left else default_names("agent", body.height)
    chores = grid.row(0)[left:] if top else default_names("chore", body.width)
    numerals = Numerals(body.used, grid.delimiter, options, notes)

    beside, columns = _split_off("chore", chores, body.flipped(), numerals)
    below, rows = _split_off("agent", agents, body, numerals)
    if top or left:
        rows, columns = (
            _without_totals(agents, body, rows, chores, columns, numerals),
            _without_totals(chores, body.flipped(), columns, agents, rows, numerals),
        )
    who = _names("agent", agents, rows, body, notes)
    what = _names("chore", chores, columns, body.flipped(), notes)
    alike = what[:3] if len(what) > 1 and all(map(suggests_scores, what[:3])) else ()
    doubt_scores([corner, *alike], options, notes)
    whole = len(rows) == body.height and len(columns) == body.width
    cells = body if whole else body.part(rows, columns)
    draft = Draft(who, what, cells.tokens, cells.codes, numerals, cells.place)
    for rule, column in beside.items():
        draft = _with_margin(draft, "agent", rule, body.part(rows, [column]).flipped())
    for rule, row in below.items():
        draft = _with_margin(draft, "chore", rule, body.part([row], columns))
    return draft


def _counts_up(cells: list[str]) -> bool:
    """Whether these may be the numbers that pandas gives to columns without names."""
    return len(cells) > 1 and cells == list(map(str, range(len(cells))))


def _split_off(
    kind: str, names: list[str], body: Grid, numerals: Numerals
) -> tuple[dict[str, int], list[int]]:
    """The row of each rule that has one, and the other rows, which are of this ``kind``."""
    options, wanted = numerals.options, CHORE_RULES if kind == "agent" else AGENT_RULES
    found: dict[str, int] = {}
    doubts: list[str] = []
    for row, name in enumerate(names):
        rule, told = stated_rule(name, options), options.role_of(name) is not None
        if rule and not told and _is_name(kind, rule, names, row, body, options):
            rule = None
        if rule is None:
            hint = None if told else suggested(name)
            # Max and Min begin many a person's name.
            if hint and not (kind == "agent" and _PERSON(name)):
                doubts.append(_doubt(kind, name, body.row_name(row), hint, wanted))
        elif rule not in (*wanted, "conflict"):
            raise InputError(
                f"{body.row_name(row)} is named {quote(name)}, but weights and loads go with "
                "agents, and quantities with chores; is the table transposed (--transpose)? "
                f"If it is no rule, pass {read_as(name, kind)}"
            )
        elif rule in found or (rule in CHORE_RULES and found.keys() & CHORE_RULES):
            raise InputError(f"{body.row_name(row)} is a second {quote(name)}")
        else:
            found[rule] = row
    numerals.notes.extend(doubts[:_MOST_DOUBTS])
    return found, sorted(set(range(len(names))) - set(found.values()))


def _is_name(
    kind: str, rule: str, names: list[str], row: int, body: Grid, options: Options
) -> bool:
    """Max may be a person or a dog to walk, and a row of costs may be named ``conflict``."""
    if may_be_name(names[row]):
        plain = [k for k, name in enumerate(names) if not (role(name) or is_total(name))]
        return kind == "agent" or (bool(plain) and plain[0] < row < plain[-1])
    if rule != "conflict":
        return False
    cells = body.row(row)
    return all(is_value(cell, options) for cell in cells) and not set(cells) <= {*names, "0"}


def _doubt(kind: str, name: str, place: str, rule: str, wanted: tuple[str, ...]) -> str:
    fitting = rule if rule in (*wanted, "conflict") else wanted[-1]
    return warning(
        f"took {place} ({quote(name)}) as {'an' if kind == 'agent' else 'a'} {kind}; if it states "
        f"a rule, pass {read_as(name, fitting)} or another role, and if not, {read_as(name, kind)}"
    )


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


def _names(
    kind: str, names: list[str], rows: list[int], body: Grid, notes: list[str]
) -> tuple[str, ...]:
    seen: dict[str, int] = {}
    for row in rows:
        if not names[row]:
            raise InputError(_nameless(kind, body, row))
        first = seen.setdefault(names[row], row)
        if first != row:
            how = "pass --layout long" if body.width == 2 else _NAME_THE_COLUMNS
            hint = f"; for a row per agent and chore, {how}" if not body.transposed else ""
            raise InputError(
                f"{body.row_name(first)} and {body.row_name(row)} both name the {kind} "
                f"{quote(names[row])}{hint}"
            )
    note_lookalikes(kind, seen, notes)
    return checked_names(kind, list(seen), len(seen))


def _nameless(kind: str, body: Grid, row: int) -> str:
    column = int(body.codes[row].argmax(axis=0)) if body.width else None
    found = "" if column is None else f", yet {body.place(row, column)} is filled"
    hint = '; a number with a comma needs quotation marks, as in "1,5"'
    split = body.transposed and body.delimiter == ","
    return f"{body.row_name(row)} names no {kind}{found}{hint if split else ''}"


def _with_margin(draft: Draft, kind: str, rule: str, cells: Grid) -> Draft:
    """The draft with the rule in one row of ``cells``, which has a cell for each of this kind."""
    numerals, options = draft.numerals, draft.numerals.options
    if not cells.codes.any():
        return draft
    if rule == "conflict":
        return _with_conflicts(draft, kind, cells)
    values: list[mpq | None] = [
        margin_cell(rule, cells, 0, column, numerals) for column in range(cells.width)
    ]
    given = {"min load": options.min_load, "max load": options.max_load, "weight": 1}
    default = given.get(rule, options.per_chore or 1)
    blanks = f", and {'no bound' if default is None else default} for "
    blanks = blanks + plural(values.count(None), "blank cell") if None in values else ""
    numerals.notes.append(f"took {cells.row_name(0)} as {meaning(rule)}{blanks}")
    names = draft.agents if kind == "agent" else draft.chores
    return draft.stating(rule, dict(zip(names, values, strict=True)))


def _with_conflicts(draft: Draft, kind: str, cells: Grid) -> Draft:
    """Each cell lists the chores that an agent may not take, or the agents barred from a chore."""
    others = Entries(draft.names()[kind == "agent"])
    pairs: list[tuple[int, int]] = []
    for owner, cell in enumerate(cells.row(0)):
        if others.holds(cell) or marks_conflict(cell) is not False:
            with located(f"{cells.place(0, owner)} (conflicts)"):
                pairs += [(owner, other) for other in others.listed(cell)]
    draft.numerals.notes.append(
        f"took {cells.row_name(0)} as the conflicts of each {kind}: {plural(len(pairs), 'pair')}"
    )
    owners, barred = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
    return draft.forbidding(owners, barred) if kind == "agent" else draft.forbidding(barred, owners)
