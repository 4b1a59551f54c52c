"""Lists of all the agents or all the chores, with those that have no bid, and with their rules."""

import re
from dataclasses import replace

from exactfair.formats.cells.grid import Grid
from exactfair.formats.cells.numerals import Numerals, is_number
from exactfair.formats.cells.tables import side_grid
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.files.source import Source, warning
from exactfair.formats.names import Names, fold
from exactfair.formats.options import Options
from exactfair.formats.tables.headings import (
    AGENT_RULES,
    CHORE_RULES,
    likely_role,
    may_be_name,
    rule_of,
    suggested,
)
from exactfair.formats.tables.layout import without_titles
from exactfair.formats.tables.margins import margin_cell, meaning
from exactfair.model.errors import InputError
from exactfair.model.text import listing, plural, quote

_USUAL_SHEETS = {"agent": ("agents", "reviewers", "people"), "chore": ("chores", "papers")}
_KEY = re.compile(r"#|id|no\.?|number|title|(?:first|given) ?_?name").fullmatch


def with_list(draft: Draft, kind: str, source: Source, options: Options) -> Draft:
    """The draft with every agent or chore of a list, and the rules that the list states."""
    known, notes = draft.names()[kind == "chore"], source.notes
    grid = side_grid(source, options, _USUAL_SHEETS[kind])
    if grid.delimiter == " ":  # The names have spaces.
        grid = side_grid(source, replace(options, delimiter="tab"), ())
    if grid.height == 1 and sum(bool(known.candidates(cell)) for cell in grid.row(0)) > 2:
        grid = grid.flipped()
    headings, body = _split(without_titles(grid, options, notes), known)
    if not body.height:
        raise InputError(f"the list has no {kind}")
    key = _key_column(headings, body, known)
    names, added = _resolved(body, key, known)
    draft = draft.including(added, []) if kind == "agent" else draft.including([], added)
    shown = f" ({listing(map(quote, added), most=5)})" if added else ""
    notes.append(f"added {plural(len(added), kind)} with no bid{shown}")
    if unlisted := [quote(name) for name in known.index.keys() - set(names)]:
        notes.append(f"kept {listing(sorted(unlisted), most=3)}, though not in this list")
    numerals = Numerals(body.used, body.delimiter, options, notes)
    for column, rule in _rule_columns(headings, body, key, kind, notes).items():
        stated = dict(draft.rules.get("quantity" if rule == "people" else rule, {}))
        for row, name in enumerate(names):
            value = margin_cell(rule, body, row, column, numerals)
            if value is not None and str(stated.setdefault(name, value)) != str(value):
                raise InputError(f"{body.place(row, column)}: a second {rule} for {quote(name)}")
        draft = draft.stating(rule, stated)
        notes.append(f"took {body.column_name(column)} as {meaning(rule)}")
    return draft


def _split(grid: Grid, known: Names) -> tuple[list[str], Grid]:
    """The headings, which are blank if the list has none, and the rows below them."""
    top = grid.row(0)
    usual = any(
        _KEY(fold(cell)) or (likely_role(cell) and not may_be_name(cell))
        for cell in top
        if not cell[-1:].isdigit()
    )
    if usual and not any(map(known.candidates, top)):
        return top, grid.part(slice(1, None))
    return [""] * grid.width, grid


def _key_column(headings: list[str], body: Grid, known: Names) -> int:
    """The column with the most known names. Where none has any, the one that looks most alike."""
    addresses, numbers = any("@" in name for name in known.index), "".join(known.index).isdigit()

    def fit(column: int) -> tuple[bool, int, bool, bool]:
        cells = body.column(column)
        is_rule = rule_of(headings[column]) or (
            not headings[column] and column and cells[0].isdigit()
        )
        found = sum(len(cell) > 0 and cell in known.index for cell in set(cells))
        found += sum(bool(known.candidates(cell)) for cell in set(cells))
        alike = ("@" in cells[0], cells[0].isdigit()) == (addresses, numbers)
        return not is_rule, found, alike, likely_role(headings[column]) == known.kind

    return max(range(body.width), key=fit)


def _resolved(body: Grid, column: int, known: Names) -> tuple[list[str], list[str]]:
    """Each row's name as the instance spells it, and the names that are new."""
    spelled, names, added = list(known.index), [], dict[str, str]()
    for row, cell in enumerate(body.column(column)):
        if not cell:
            raise InputError(f"{body.place(row, column)}: the {known.kind} has no name")
        is_known = known.candidates(cell)
        names.append(spelled[known.find(cell)] if is_known else added.setdefault(fold(cell), cell))
    return names, list(added.values())


def _rule_columns(
    headings: list[str], body: Grid, key: int, kind: str, notes: list[str]
) -> dict[int, str]:
    """The rule in each column that has one. OpenReview's caps are ``user,max`` with no header."""
    wanted, rules = AGENT_RULES if kind == "agent" else CHORE_RULES, {}
    for column in (column for column in range(body.width) if column != key):
        heading, place = headings[column], body.column_name(column)
        bare_numbers = not heading and column > key and is_number(body.token(0, column))
        if bare_numbers and kind == "agent" and body.width == 2:
            rules[column] = "max load"
        elif (rule := rule_of(heading)) in wanted:
            rules[column] = str(rule)
        elif rule or bare_numbers or suggested(heading):
            heads = listing(map(quote, wanted)).replace(" and ", " or ")
            notes.append(warning(f"left out {place} ({quote(heading)}); a rule is headed {heads}"))
    return rules
