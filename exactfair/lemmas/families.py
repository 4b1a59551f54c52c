"""The families of costs to which a sweep or a decision can be confined."""

from collections.abc import Iterable, Sequence
from typing import Any

from gmpy2 import mpq

from exactfair.model.arguments import require_one_of
from exactfair.model.errors import InputError

FAMILIES = {
    "any": "at least 0",
    "positive": "positive",
    "identical": "the same for all agents",
    "ordered": "ranked alike by all agents",
    "sorted": "listed from costliest to cheapest",
    "first-sorted": "listed from the first agent's costliest to her cheapest",
    "normalised": "scaled to a total of 1 for each agent",
}


def family_from(given: object) -> tuple[str, ...]:
    """The names in ``"identical,positive"`` or in a list, in a fixed order and without ``any``."""
    names = given.split(",") if isinstance(given, str) else given
    if not isinstance(names, Iterable):
        raise InputError('a family is named by text, as in "identical,positive"')
    chosen = [name.strip().lower() if isinstance(name, str) else name for name in names]
    for name in chosen:
        require_one_of("family", name, FAMILIES)
    return tuple(name for name in FAMILIES if name in chosen and name != "any")


def conformed(rows: Sequence[Sequence[int]], family: Sequence[str]) -> list[list[Any]]:
    """A member of the family, made from any whole costs. A member stays as it is."""
    least, chores = int("positive" in family), range(len(rows[0]))
    table: list[list[Any]] = [[max(cost, least) for cost in row] for row in rows]
    if "identical" in family:
        table = [table[0]] * len(table)
    if "sorted" in family or "ordered" in family:
        totals = [0 if "sorted" in family else sum(column) for column in zip(*table, strict=True)]
        order = sorted(chores, key=totals.__getitem__, reverse=True)
        ranked = (sorted(row, reverse=True) for row in table)
        table = [[row[order.index(c)] for c in chores] for row in ranked]
    if "first-sorted" in family:
        order = sorted(chores, key=table[0].__getitem__, reverse=True)
        table = [[row[c] for c in order] for row in table]
    if "normalised" in family:
        table = [row if any(row) else [1] * len(row) for row in table]
        table = [[mpq(cost, sum(row)) for cost in row] for row in table]
    return table
