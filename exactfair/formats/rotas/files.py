"""The allocation in a file of any kind, as the document that ``holdings_from`` takes."""

from typing import Any

from gmpy2 import mpq

from exactfair.formats.cells.delimited import text_grid
from exactfair.formats.cells.grid import Grid
from exactfair.formats.files.decoding import as_utf8
from exactfair.formats.files.jsontext import looks_like_json, parse_json
from exactfair.formats.files.source import Source, located
from exactfair.formats.names import Names, fold
from exactfair.formats.options import Options
from exactfair.formats.rotas.entries import Entries
from exactfair.formats.rotas.shapes import rota_amounts
from exactfair.formats.rotas.ticks import Amounts
from exactfair.formats.tools import cmt, hotcrp, openreview
from exactfair.model.errors import InputError
from exactfair.model.problem import Problem
from exactfair.model.rational import ZERO
from exactfair.model.text import quote

_USUAL_SHEETS = ("allocation", "rota")
_OUR_SHEETS = ("by person", "by duty")


def allocation_document(source: Source, problem: Problem, options: Options) -> Any:
    """``{agent: {chore: amount}}`` in the instance's spelling, or the JSON that the file holds."""
    agents = Entries(Names("agent", problem.agent_index, problem.aliases))
    chores = Entries(Names("chore", problem.chore_index))
    if source.is_workbook:
        return _named(problem, _in_workbook(source, agents, chores, options))
    text = as_utf8(source, options.encoding, prefer_utf8=True)
    if cmt.is_xml(text):
        source.notes.append("read CMT's assignments")
        return _named(problem, _counted(cmt.assignments(text), agents, chores))
    if not looks_like_json(source, text):
        grid = text_grid(text, options)
        return _named(problem, _in_grid(grid, agents, chores, options, source.notes))
    document = parse_json(text, options.limits)
    if (pairs := openreview.assignments(document)) is not None:
        source.notes.append("read OpenReview's assignments")
        return _named(problem, _counted(pairs, agents, chores))
    return document


def _in_workbook(source: Source, agents: Entries, chores: Entries, options: Options) -> Amounts:
    """Our own workbook has the rota twice, and whoever edits it may change only one sheet."""
    from exactfair.formats.cells.workbooks import Workbook

    book = Workbook(source, options)
    ours = [name for name in book.filled if fold(name) in _OUR_SHEETS]
    if not ours or any(fold(name) in _USUAL_SHEETS for name in book.filled):
        return _in_grid(book.grid(_USUAL_SHEETS), agents, chores, options, source.notes)
    rotas = []
    for name in ours:
        with located(f"sheet {quote(name)}"):
            rotas.append(_in_grid(book.grid((fold(name),)), agents, chores, options, []))
    if differences := rotas[0].items() ^ rotas[-1].items():
        (agent, chore), _ = min(differences)
        raise InputError(
            f"the sheets {quote(ours[0])} and {quote(ours[-1])} disagree about "
            f"{quote([*agents.names.index][agent])} and {quote([*chores.names.index][chore])}; "
            "make them agree, or delete the one that is out of date"
        )
    return rotas[0]


def _in_grid(
    grid: Grid, agents: Entries, chores: Entries, options: Options, notes: list[str]
) -> Amounts:
    if (rows := hotcrp.assignments(grid, notes)) is not None:
        return _counted(rows, agents, chores)
    return rota_amounts(grid, agents, chores, options, notes)


def _counted(rows: list[tuple[str, str, str]], agents: Entries, chores: Entries) -> Amounts:
    """One unit for each row of a place in the file, an agent and a chore."""
    amounts: Amounts = {}
    for place, agent, chore in rows:
        with located(place):
            pair = agents.one(agent), chores.one(chore)
        amounts[pair] = amounts.get(pair, ZERO) + 1
    return amounts


def _named(problem: Problem, amounts: Amounts) -> dict[str, dict[str, mpq]]:
    bundles: dict[str, dict[str, mpq]] = {agent: {} for agent in problem.agents}
    for (agent, chore), amount in amounts.items():
        bundles[problem.agents[agent]][problem.chores[chore]] = amount
    return bundles
