"""A file of pairs to forbid."""

import re

from exactfair.formats.cells.grid import Grid
from exactfair.formats.cells.numerals import is_number
from exactfair.formats.cells.tables import side_grid
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.files.source import Source, located, warning
from exactfair.formats.names import fold
from exactfair.formats.options import Options
from exactfair.formats.rotas.entries import Entries
from exactfair.formats.rotas.shapes import rota_amounts
from exactfair.formats.rotas.ticks import ticked
from exactfair.formats.tables.headings import likely_role, rule_of
from exactfair.formats.tables.layout import without_titles
from exactfair.formats.tables.margins import marks_conflict
from exactfair.model.errors import InputError
from exactfair.model.text import listing, plural, quote

Pairs = list[tuple[int, int]]
_STATUS = re.compile(r"constraints?|action|status").fullmatch
_BIDS = {"yes", "maybe", "no"}


def with_conflicts(draft: Draft, source: Source, options: Options) -> Draft:
    """The draft with the pairs of a file forbidden: a pair to a row, or any shape of a rota."""
    agents, chores = map(Entries, draft.names())
    grid, notes = side_grid(source, options, ("conflicts", "conflict", "coi")), source.notes
    grid = without_titles(grid, options, notes)
    if grid.width < 2:
        raise InputError("found one column; expected rows of agent,chore")
    if (amounts := ticked(grid, agents, chores, options, notes, are_conflicts=True)) is not None:
        pairs = list(amounts)
    elif (listed := _listed(grid, agents, chores, draft.only_bidders, notes)) is not None:
        pairs = listed
    else:
        pairs = list(rota_amounts(grid, agents, chores, options, notes))
    notes.append(f"forbade {plural(len(set(pairs)), 'pair')}")
    return draft.forbidding([agent for agent, _ in pairs], [chore for _, chore in pairs])


def _listed(
    grid: Grid, agents: Entries, chores: Entries, lenient: bool, notes: list[str]
) -> Pairs | None:
    """The pairs of a file with one column of agents and one of chores, or else ``None``.

    An export lists conflicts of people and papers that have no bid, hence ``lenient``.
    """
    top = grid.row(0)
    headed = not any(agents.holds(cell) or chores.holds(cell) for cell in top) and (
        any(likely_role(cell) or cell == "#" for cell in top if not cell[-1:].isdigit())
    )
    headings = top if headed else [""] * grid.width
    body = grid.part(slice(int(headed), None))
    if not body.height:
        return []
    who, what = _columns(headings, body, agents, chores, notes)
    others = [column for column in range(grid.width) if column not in (who, what)]
    for column in others:
        cells = [cell for cell in body.column(column) if cell]
        is_status = column == 2 == grid.width - 1 and set(cells) <= {"-1", "0", "1"}
        synonym = headed and not headings[column][-1:].isdigit() and headings[column]
        if not (is_status or synonym) and any(agents.holds(c) or chores.holds(c) for c in cells):
            return None
        if synonym and likely_role(synonym) is None and not _STATUS(fold(synonym)):
            named = any(agents.holds(c) or chores.holds(c) for c in cells if not is_number(c))
            if named and not re.search("name|title", fold(synonym)):
                return None
    status = _status_column(headings, others)
    pairs: Pairs = []
    unknown: dict[str, None] = {}
    for row in range(body.height):
        with located(body.row_name(row)):
            if status is not None and not _forbids(body.text(row, status), headings[status]):
                continue
            sides = [(agents, body.text(row, who)), (chores, body.text(row, what))]
            absent = [cell for side, cell in sides if cell and not side.holds(cell)]
            if lenient and absent:
                unknown |= dict.fromkeys(absent)
            else:
                rows, columns = (side.listed(cell) for side, cell in sides)
                pairs += [(agent, chore) for agent in rows for chore in columns]
    if unknown and not pairs:
        raise InputError(f"no pair is in the instance, which lacks {listing(map(quote, unknown))}")
    if unknown:
        notes.append(
            warning(
                f"passed over the conflicts of {listing(map(quote, unknown), most=5)}, which the "
                "instance lacks; --agent-list and --chore-list add those that have no bid"
            )
        )
    return pairs


def _columns(
    headings: list[str], body: Grid, agents: Entries, chores: Entries, notes: list[str]
) -> tuple[int, int]:
    """The columns of the agent and the chore: by heading, and then by how many names they hold."""
    width = min(body.width, 12) if any(headings) else 2
    cells = [set(body.column(column)) for column in range(width)]
    roles = list(map(likely_role, headings))

    def fit(pair: tuple[int, int]) -> tuple[bool, int, int]:
        sides = list(zip((agents, chores), pair, strict=True))
        found = [sum(map(side.holds, cells[column])) for side, column in sides]
        return all(found), sum(roles[column] == side.kind for side, column in sides), sum(found)

    pairs = [(who, what) for who in range(width) for what in range(width) if who != what]
    best = max(pairs, key=fit)
    if not any(headings) and all(map(str.isdecimal, cells[0] | cells[1])):
        # Counting tells little where both are numbered, so the usual order stands if it can.
        best = (0, 1) if fit((0, 1))[0] else best
        notes.append(f"took {body.column_name(best[0])} as the agents; a header settles this")
    return best


def _status_column(headings: list[str], others: list[int]) -> int | None:
    """The column that says whether a row is a conflict, if there is one."""
    flags = [column for column in others if rule_of(headings[column]) == "conflict"]
    for column in others:
        heading = headings[column]
        if not heading or _STATUS(fold(heading)) or likely_role(heading) == "cost":
            flags.append(column)
    return next(iter(flags), None)


def _forbids(cell: str, heading: str) -> bool:
    """OpenReview's constraints are -1 for a conflict, 0 for nothing, and 1 for a forced pair."""
    word = fold(cell).replace("−", "-")
    if rule_of(heading) == "conflict":
        return marks_conflict(cell) is not False
    if is_number(word):
        number = re.sub(r"[.,]0*$", "", word.removeprefix("+"))
        if number in ("-1", "0"):
            return number == "-1"
        fault = "forces a pair, which is not supported" if number == "1" else "is not -1 or 0"
        raise InputError(
            f"the constraint {quote(cell)} {fault}; remove such rows, "
            "or head the column 'conflict' if it marks conflicts"
        )
    if fold(heading) == "action" or likely_role(heading) == "cost":
        return word in ("conflict", "coi", "x")
    if word in _BIDS:
        raise InputError(f"{quote(cell)} may be a bid; if not, head its column 'conflict'")
    return not word or marks_conflict(cell) is not False
