"""An allocation as a workbook: by person, by duty, the totals, and the verdict."""

from collections.abc import Iterator, Mapping, Sequence

from gmpy2 import mpq

from exactfair.formats.writing.sheets import MOST_COLUMNS, Cell, Page, workbook
from exactfair.model.problem import Bundles, Problem
from exactfair.model.rational import ZERO, parse, show
from exactfair.model.text import printable

_MOST_REPEATS = 3
"""More units of one chore than this share a cell, as in ``dishes × 7``."""


def rota_workbook(problem: Problem, bundles: Bundles, verdict: Sequence[str]) -> bytes:
    """``verdict`` has the lines of the last sheet."""
    holders: list[dict[int, int]] = [{} for _ in problem.chores]
    for agent, bundle in enumerate(bundles):
        for chore, units in bundle.items():
            holders[chore][agent] = units
    by_person = _listing("Person", problem.agents, "Duty", problem.chores, bundles)
    by_duty = _listing("Duty", problem.chores, "Person", problem.agents, holders)
    lines = [[printable(line)[:2000]] for line in ("Verdict", *verdict)]
    return workbook(
        [
            Page("By person", by_person),
            Page("By duty", by_duty),
            Page("Totals", _totals(problem, bundles)),
            Page("Verdict", lines),
        ]
    )


def _listing(
    title: str, owners: Sequence[str], slot: str, names: Sequence[str], held: Bundles
) -> list[list[str]]:
    """A row for each owner, which goes on in further rows if the sheet is too narrow."""
    rows, most, taken = [], MOST_COLUMNS - 1, set(names)
    for owner, bundle in zip(owners, held, strict=True):
        cells = list(_cells(names, taken, bundle))
        rows += [[owner, *cells[k : k + most]] for k in range(0, len(cells) or 1, most)]
    width = max([2, *map(len, rows)])
    return [[title, *(f"{slot} {k}" for k in range(1, width))], *rows]


def _cells(names: Sequence[str], taken: set[str], bundle: Mapping[int, int]) -> Iterator[str]:
    for position, units in sorted(bundle.items()):
        counted = f"{names[position]} × {units}"
        short = units > _MOST_REPEATS and counted not in taken
        yield from [counted] if short else [names[position]] * units


def _totals(problem: Problem, bundles: Bundles) -> list[list[Cell]]:
    columns: dict[str, Sequence[Cell]] = {"Person": problem.agents}
    columns["Duties"] = loads = [sum(bundle.values()) for bundle in bundles]
    if problem.min_loads:
        columns["Min load"] = problem.min_loads
    if problem.max_loads:
        columns["Max load"] = problem.max_loads
    burdens = [problem.burden(agent, bundle) or ZERO for agent, bundle in enumerate(bundles)]
    figures = {"Weight": list(problem.weights)} if problem.weighted else {}
    figures["Burden"] = burdens
    if problem.weighted:
        figures["Burden per weight"] = [
            b / w for b, w in zip(burdens, problem.weights, strict=True)
        ]
    for title, values in figures.items():
        columns[title] = list(map(_rounded, values))
        if not all(map(_is_shown_exactly, values)):
            columns[f"{title}, exact"] = [str(v) if len(str(v)) < 200 else show(v) for v in values]
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    return [list(columns), *rows, ["Total", sum(loads)]]


def _rounded(value: mpq) -> float | str:
    """A number to sort and chart by. No verdict rests on it."""
    return round(float(value), 4) if value < 10**11 else show(value)


def _is_shown_exactly(value: mpq) -> bool:
    return value < 10**11 and parse(repr(_rounded(value))) == value
