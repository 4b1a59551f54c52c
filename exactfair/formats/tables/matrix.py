"""Instances from a table with a row per agent."""

from gmpy2 import mpq

from exactfair.formats.cells.grid import Grid
from exactfair.formats.cells.numerals import Numerals
from exactfair.formats.draft import Draft
from exactfair.formats.options import Options
from exactfair.formats.tables.headings import AGENT_RULES, CHORE_RULES, may_be_name, role, rule_of
from exactfair.formats.tables.margins import margin_cell, meaning
from exactfair.formats.tables.totals import is_total, totals_among
from exactfair.model.errors import InputError
from exactfair.model.instance import checked_names, default_names
from exactfair.model.text import plural, quote

_UNNAMED = {
    "matrix": "read a bare matrix, with no names",
    "no-header": "read a table with no header",
    "no-names": "read a table with no column of names",
}


def table_draft(grid: Grid, layout: str, options: Options, notes: list[str]) -> Draft:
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

    beside, columns = _split_off(chores, AGENT_RULES, body.flipped())
    below, rows = _split_off(agents, CHORE_RULES, body)
    if top or left:
        rows, columns = (
            _without_totals(agents, body, rows, chores, columns, numerals),
            _without_totals(chores, body.flipped(), columns, agents, rows, numerals),
        )
    who = _names("agent", agents, rows, body)
    what = _names("chore", chores, columns, body.flipped())
    whole = len(rows) == body.height and len(columns) == body.width
    cells = body if whole else body.part(rows, columns)
    draft = Draft(who, what, cells.tokens, cells.codes, numerals, cells.place)
    for rule, column in beside.items():
        values = _margin(rule, body.flipped(), column, rows, numerals)
        draft = draft.stating(rule, dict(zip(who, values, strict=True)))
    for rule, row in below.items():
        values = _margin(rule, body, row, columns, numerals)
        draft = draft.stating(rule, dict(zip(what, values, strict=True)))
    return draft


def _counts_up(cells: list[str]) -> bool:
    """Whether these may be the numbers that pandas gives to columns without names."""
    return len(cells) > 1 and cells == list(map(str, range(len(cells))))


def _split_off(
    names: list[str], wanted: tuple[str, ...], body: Grid
) -> tuple[dict[str, int], list[int]]:
    """The row of each of the ``wanted`` rules that has one, and all the other rows."""
    found: dict[str, int] = {}
    for row, name in enumerate(names):
        rule = rule_of(name)
        if rule is None or (rule not in wanted and may_be_name(name)):
            continue
        if rule not in wanted:
            raise InputError(
                f"{body.row_name(row)} is named {quote(name)}, but weights and loads go with "
                "agents, and quantities with chores; is the table transposed (--transpose)?"
            )
        if rule in found or (found and rule in CHORE_RULES):
            raise InputError(f"{body.row_name(row)} is a second {quote(name)}")
        found[rule] = row
    return found, sorted(set(range(len(names))) - set(found.values()))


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
    rule: str, body: Grid, row: int, columns: list[int], numerals: Numerals
) -> list[mpq | None]:
    """The weights, bounds or quantities in one row."""
    values = [margin_cell(rule, body, row, column, numerals) for column in columns]
    options = numerals.options
    given = {"min load": options.min_load, "max load": options.max_load, "weight": 1}
    default = given.get(rule, options.per_chore or 1)
    blanks = f", and {'no bound' if default is None else default} for "
    blanks = blanks + plural(values.count(None), "blank cell") if None in values else ""
    numerals.notes.append(f"took {body.row_name(row)} as {meaning(rule)}{blanks}")
    return values
