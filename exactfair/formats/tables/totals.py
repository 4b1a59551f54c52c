"""Rows and columns of totals, which a spreadsheet adds and which are no agents or chores."""

import re

import numpy as np
from gmpy2 import mpq

from exactfair.formats.cells.grid import BLANK, Grid
from exactfair.formats.cells.numerals import Numerals
from exactfair.formats.names import fold
from exactfair.model.errors import InputError
from exactfair.model.rational import ZERO, decimal
from exactfair.model.text import quote

_NAME = re.compile(
    r"(?:(?:grand|sub|row|column)[- _]?)?(?:totals?|sums?|averages?|avg|mean)"
    r"(?:[ _](?:costs?|hours|minutes|points|disutility|(?:per|of|for) .*)| ?\(.*\))?:?"
    r"|(?:summe|gesamt|insgesamt|somme|totale|totaal|suma|soma|razem|итого|всего|合計|合计|σ):?"
)


def is_total(name: str) -> bool:
    """Whether a name is that of a row or column of totals."""
    return _NAME.fullmatch(fold(name)) is not None


def totals_among(names: list[str], body: Grid, across: list[int], numerals: Numerals) -> set[int]:
    """The rows of ``body`` to leave out. They are tested on the columns ``across``.

    A row named as a total goes if it adds up. Under any other name it stays, with a note.
    """
    choice, notes = numerals.options.totals, numerals.notes
    if choice == "keep" or not names:
        return set()
    named = [row for row, name in enumerate(names) if is_total(name)]
    others = sorted(set(range(len(names))) - set(named))
    for row in named:
        if choice is None and not _adds_up(body, row, others, across, numerals):
            raise InputError(
                f"{body.row_name(row)} is named {quote(names[row])} but is not the sum of the "
                "rest; pass --totals drop to leave it out, or --totals keep to read it"
            )
    last = len(names) - 1
    if not named and last > 1 and _adds_up(body, last, others[:-1], across, numerals):
        if choice == "drop" or not names[last]:
            named = [last]
        elif len(across) > 1:
            notes.append(
                f"{body.row_name(last)} ({quote(names[last])}) is the sum of those before it; "
                "if it is a total, pass --totals drop"
            )
    notes.extend(f"left out {body.row_name(row)} ({quote(names[row])}) as totals" for row in named)
    return set(named)


def _adds_up(body: Grid, row: int, others: list[int], across: list[int], cells: Numerals) -> bool:
    """Whether the row is the sum of the others, as far as a spreadsheet's doubles would show."""
    trial = Numerals(cells.tokens, cells.delimiter, cells.options, [])
    known: dict[int, mpq] = {BLANK: ZERO}

    def value(code: int) -> mpq:
        if code not in known:
            known[code] = trial.cost(body.tokens[code]) or ZERO
        return known[code]

    stated = [column for column in across if body.codes[row, column] != BLANK]
    rows = np.array(others, dtype=np.intp)
    try:
        for column in stated:
            total = sum(map(value, body.codes[rows, column].tolist()), ZERO)
            shown = value(body.codes.item(row, column))
            if total != shown and decimal(total, 14) != decimal(shown, 14):
                return False
    except InputError:
        return False
    return any(known.values())
