"""The rows and columns of a table that hold weights, load bounds and quantities."""

from gmpy2 import mpq

from exactfair.formats.cells.grid import BLANK, Grid
from exactfair.formats.cells.numerals import Numerals
from exactfair.formats.files.source import located
from exactfair.formats.names import fold
from exactfair.formats.tables.headings import AGENT_RULES
from exactfair.model.errors import InputError
from exactfair.model.rational import show

_NO_BOUND = {"inf", "infinity", "∞", "none", "no limit", "unlimited", "any", "n/a", "-", "–", "—"}
_CONFLICT = {"yes", "y", "true", "t", "1", "-1", "x", "✓", "✔", "conflict", "conflicted", "coi"}
_NO_CONFLICT = {
    *("", "no", "n", "false", "f", "0", "0.0", "none", "na", "n/a", "nan", "null", "-", "–", "—"),
    *("no conflict", "not conflicted", "unconflicted", "nein", "non", "falsch", "faux"),
}


def meaning(rule: str) -> str:
    """What a row or column of this rule holds, in words."""
    if rule == "people":
        return "the number of different agents for each chore"
    return f"the {rule} of each {'agent' if rule in AGENT_RULES else 'chore'}"


def margin_cell(rule: str, grid: Grid, row: int, column: int, numerals: Numerals) -> mpq | None:
    """One weight, bound or quantity, or ``None`` if the cell states none."""
    if grid.codes.item(row, column) == BLANK:
        return None
    if rule.endswith("load") and fold(grid.text(row, column)) in _NO_BOUND:
        return None
    with located(f"{grid.place(row, column)} ({rule})"):
        value = numerals.number(grid.token(row, column))
        if rule == "weight" and value < 0:
            raise InputError(f"{show(value)} is not a positive number")
        if rule.endswith("load") and (value < 0 or value.denominator != 1):
            raise InputError(f"{show(value)} is not a whole number of units, 0 or more")
        if rule not in AGENT_RULES and (value <= 0 or value.denominator != 1):
            raise InputError(f"{show(value)} is not a positive whole number")
    return value


def marks_conflict(cell: str) -> bool | None:
    """Whether a cell in a column of conflicts says yes or no. ``None`` is any other text."""
    word = fold(cell)
    return True if word in _CONFLICT else False if word in _NO_CONFLICT else None
