"""Which columns of a rota hold agents, which hold chores, and which an amount."""

import re
from dataclasses import dataclass

from exactfair.formats.cells.grid import Grid
from exactfair.formats.cells.numerals import is_number
from exactfair.formats.files.source import warning
from exactfair.formats.names import fold
from exactfair.formats.rotas.entries import Entries
from exactfair.formats.tables.headings import likely_role, role
from exactfair.formats.tables.totals import is_total
from exactfair.model.errors import InputError
from exactfair.model.text import listing, quote

_NOT_ASSIGNED = re.compile(
    r"\b(?:back.?up|reserve|substitute|stand.?by|alternates?|previous\w*|former|last (?:year|time)"
    r"|by|conflicts?|authors?|swap\w*|prefer\w*|bids?|was)\b"
).search
_IDENTIFIES = re.compile(r"(?:\b|_)(?:id|no|number|name|title|e.?mail)\b|#$").search
_SLOT = re.compile(r"\b(?:second|third|fourth|secondary|other)\b").search
_FIGURE = re.compile(
    r"\b(?:hours|load|burden|round|week|day|year|room|number of|no\.? of)\b"
).search


@dataclass(frozen=True)
class Columns:
    """At most one of ``agents`` and ``chores`` has several columns."""

    agents: list[int]
    chores: list[int]
    amount: int | None


def columns_of(
    body: Grid, headings: list[str], agents: Entries, chores: Entries, notes: list[str]
) -> Columns:
    """By the headings where they tell, and otherwise by the names in the cells."""
    cells = [[cell for cell in dict.fromkeys(body.column(c)) if cell] for c in range(body.width)]
    sides = {"agent": agents, "chore": chores}
    known = [{kind: sum(map(sides[kind].mentions, each)) for kind in sides} for each in cells]
    kinds = list(map(_kind, headings, cells, known))
    found = {kind: [c for c, k in enumerate(kinds) if k == kind] for kind in sides}
    open_ = [c for c, kind in enumerate(kinds) if kind == "open"]
    for kind, other in ("agent", "chore"), ("chore", "agent"):
        if any(known[c][kind] for c in found[kind]):
            # A column of titles or numbers beside the names says nothing more.
            found[kind] = [c for c in found[kind] if known[c][kind] or not _labels(headings[c])]
        if not found[kind] and open_:
            ahead = [c for c in open_ if known[c][kind] > known[c][other]]
            level = [c for c in open_ if known[c][kind] == known[c][other] > 0]
            unclaimed = [c for c in open_ if not known[c][other]]
            first = min(ahead + level) if ahead or level else (unclaimed or open_)[0]
            found[kind] = [open_.pop(open_.index(first))]
    if not (found["agent"] and found["chore"]):
        raise InputError("expected a column of agents and a column of chores")
    amounts = [c for c, kind in enumerate(kinds) if kind == "amount"]
    if _is_bare_amount(headings, open_, found, cells, chores):
        amounts, open_ = open_, []
    for column in open_:
        more = _further(column, headings, cells[column], known[column], found)
        if more and headings[column] and likely_role(headings[found[more][0]]) == more:
            shown = f"{body.column_name(column)} ({quote(headings[column])})"
            notes.append(warning(f"counted {shown} as {more}s too; if it is not, head it 'note'"))
        if more:
            found[more].append(column)
    used = {*found["agent"], *found["chore"], *amounts[:1]}
    _note_unread(headings, [c for c in range(body.width) if c not in used], known, cells, notes)
    who, what = (_without_synonyms(body, headings, found[k], sides[k]) for k in sides)
    if len(who) > 1 and len(what) > 1:
        raise InputError(
            f"{body.column_name(max(who[1], what[1]))}: several columns hold agents and several "
            "hold chores; give each agent, or each chore, one row"
        )
    return Columns(sorted(who), sorted(what), next(iter(amounts), None))


def _kind(heading: str, cells: list[str], known: dict[str, int]) -> str | None:
    """``agent``, ``chore``, ``amount``, ``open`` for the cells to settle, or ``None``."""
    word, kind = fold(heading), likely_role(heading)
    if not cells:
        return kind if kind in known else None
    if kind in ("amount", "quantity"):
        return "amount"
    if is_total(heading) or (role(heading) is None and _NOT_ASSIGNED(word)):
        return None
    if _FIGURE(word) and all(map(is_number, cells)) and not word[-1:].isdigit():
        return "open" if word in ("week", "day", "room") else None
    if kind in known and word not in ("name", "id"):
        other = "chore" if kind == "agent" else "agent"
        return "open" if known[other] and not known[kind] and not _labels(heading) else kind
    return "open" if kind in (None, *known) else None


def _labels(heading: str) -> bool:
    """Whether a heading is that of a number, name or address, and not of one slot of several."""
    return _IDENTIFIES(fold(heading)) is not None and not re.search(r"\d", heading)


def _is_bare_amount(
    headings: list[str],
    open_: list[int],
    found: dict[str, list[int]],
    cells: list[list[str]],
    chores: Entries,
) -> bool:
    """With no header a third number is an amount, unless the rota is short of chores without it."""
    if any(headings) or len(open_) != 1 or not all(map(is_number, cells[open_[0]])):
        return False
    given = cells[found["chore"][0]]
    short = len(given) < len(chores.names.index) and found["agent"] == [0]
    return not (short and all(map(chores.is_name, cells[open_[0]])))


def _further(
    column: int,
    headings: list[str],
    cells: list[str],
    known: dict[str, int],
    found: dict[str, list[int]],
) -> str | None:
    """What a further column holds: more of whichever comes second, if its cells allow that."""
    second, first = sorted(found, key=lambda kind: -found[kind][0])
    heading, beside = fold(headings[column]), fold(headings[found[second][0]])
    sibling = re.sub(r"\d+|\b[a-z]\b", "", heading) == re.sub(r"\d+|\b[a-z]\b", "", beside)
    if column > found[second][0] and (sibling or not heading):
        return first if known[first] > known[second] else second
    numbers = all(map(is_number, cells))
    if numbers and (column < found[second][0] or likely_role(headings[found[second][0]])):
        return None
    if _labels(headings[column]) and numbers:
        return None
    return next((kind for kind in (second, first) if known[kind]), None)


def _note_unread(
    headings: list[str],
    unread: list[int],
    known: list[dict[str, int]],
    cells: list[list[str]],
    notes: list[str],
) -> None:
    """A column that holds names could change the verdict, so leaving it out is a warning."""
    plain = []
    for column in (column for column in unread if cells[column]):
        heading = headings[column]
        figures = is_total(heading) or role(heading) or _FIGURE(fold(heading)) or _labels(heading)
        if any(known[column].values()) and not (figures and all(map(is_number, cells[column]))):
            advice = "to count it, head it 'agent 2' or 'chore 2'"
            notes.append(warning(f"ignored the column {quote(heading)}, which has names; {advice}"))
        else:
            plain.append(quote(heading))
    if plain:
        notes.append(f"ignored the column {listing(plain)}")


def _without_synonyms(
    body: Grid, headings: list[str], columns: list[int], names: Entries
) -> list[int]:
    """A number and a name for the same agent count once. Two slots with one name count twice."""
    filled = [column for column in columns if body.codes[:, column].any()] or columns[:1]
    labels = [column for column in filled if _labels(headings[column])]
    if len(filled) < 2 or not labels:
        return filled

    def read(column: int) -> list[list[str]]:
        return [names.names.candidates(cell) for cell in body.column(column)]

    best = max(filled, key=lambda column: sum(map(bool, read(column))))
    ours = read(best)

    def agrees(column: int) -> bool:
        return all(a == b or not b for a, b in zip(ours, read(column), strict=True))

    same = [c for c in filled if c != best and (c in labels or best in labels) and agrees(c)]
    for column in (c for c in labels if c not in (best, *same) and best in labels):
        if not _SLOT(fold(headings[column])):
            raise InputError(
                f"the columns {quote(headings[best])} and {quote(headings[column])} name different "
                f"{names.kind}s; remove one, or number them if both are assigned"
            )
    return [column for column in filled if column not in same]
