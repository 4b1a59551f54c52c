"""Numbers, lists and names as Coq reads them."""

import re
from collections.abc import Iterable, Mapping, Sequence

from gmpy2 import mpq

from exactfair.model.text import printable

# Coq nests comments, and reads strings inside them.
_COMMENT_SYNTAX = re.compile(r'"|(?<=\()\*|\*(?=\))')


class NotCovered(Exception):
    """The development has no check for a claim. The message says why."""


def number(value: mpq | int | str) -> str:
    """A rational in lowest terms, so that equal numbers are written alike."""
    value = mpq(value)
    if value.denominator == 1:
        return str(value) if value >= 0 else f"({value})"
    return f"({value.numerator}#{value.denominator})"


def optional(value: mpq | int | str | None) -> str:
    """A rational, or None."""
    return "None" if value is None else f"Some {number(value)}"


def listing(items: Iterable[str]) -> str:
    """A list on one line."""
    return f"[{'; '.join(items)}]"


def positions(items: Iterable[int]) -> str:
    """A list of agents, chores or kinds."""
    return listing(map(str, items)) + "%nat"


def listed(values: Iterable[mpq | int | str]) -> str:
    """A rational for each agent or chore."""
    return f"(listed {listing(map(number, values))})"


def bundle(amounts: Mapping[int, mpq]) -> str:
    """Chores with their amounts."""
    return listing(f"({c}%nat, {number(a)})" for c, a in sorted(amounts.items()) if a)


def comment(text: str) -> str:
    """A comment that no text can end or break."""
    escaped = _COMMENT_SYNTAX.sub(lambda match: f"\\x{ord(match[0]):02x}", printable(text))
    return f"(* {escaped} *)"


def by_agent(agents: Sequence[str], rows: Iterable[str]) -> str:
    """A list with a line for each agent, and her name beside it."""
    lines = (
        f"  {comment(f'{i}: {name}')} {row}"
        for i, (name, row) in enumerate(zip(agents, rows, strict=True))
    )
    return "[\n" + ";\n".join(lines) + "]"
