"""Prices from rows of ``chore,price``."""

from gmpy2 import mpq

from exactfair.formats.cells.grid import Grid
from exactfair.formats.cells.numerals import Numerals, is_number
from exactfair.formats.files.source import located
from exactfair.formats.names import Names
from exactfair.formats.options import Options
from exactfair.formats.rotas.entries import Entries
from exactfair.formats.rotas.shapes import headed_rows
from exactfair.model.errors import InputError
from exactfair.model.problem import Problem
from exactfair.model.text import quote


def price_rows(grid: Grid, problem: Problem, options: Options, notes: list[str]) -> dict[str, mpq]:
    """``{chore: price}`` in the instance's spelling, from two columns or two rows."""
    chores = Entries(Names("chore", problem.chore_index))
    across = grid.height == 2 and not is_number(grid.token(0, grid.width - 1))
    if across and sum(map(chores.is_name, grid.row(0))) > 1:
        grid = grid.flipped()
    _, grid = headed_rows(grid, [chores], notes)
    if grid.height and grid.width != 2:
        raise InputError("expected rows of two cells: a chore and its price")
    numerals = Numerals(grid.part(columns=slice(1, 2)).used, grid.delimiter, options, notes)
    prices: dict[str, mpq] = {}
    for row in range(grid.height):
        with located(grid.row_name(row)):
            chore = problem.chores[chores.one(str(grid.token(row, 0)))]
            if chore in prices:
                raise InputError(f"the price of {quote(chore)} is given twice")
            prices[chore] = numerals.number(grid.token(row, 1))
    return prices
