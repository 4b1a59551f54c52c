"""The responses to a Google form or a Microsoft form: a row for each time that it was sent.

Neither publishes a format. Google's starts with ``Timestamp``, and Microsoft's with
``ID,Start time,Completion time,Email,Name``.
"""

import re
from collections import Counter
from dataclasses import replace

from exactfair.formats.cells.grid import Grid
from exactfair.formats.cells.numerals import is_value
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.files.source import warning
from exactfair.formats.names import fold
from exactfair.formats.options import Options
from exactfair.formats.tables.columns import GRID_QUESTION, chosen_columns, stated_rule
from exactfair.formats.tables.doubts import doubt_scores, note_left_out, read_as
from exactfair.formats.tables.headings import likely_role, role, suggested
from exactfair.formats.tables.layout import heads_pairs, trimmed
from exactfair.formats.tables.matrix import table_draft
from exactfair.formats.tools.exports import column_of, with_aliases
from exactfair.formats.tools.timestamps import latest
from exactfair.model.errors import InputError
from exactfair.model.text import listing, quote

_TIMES = (
    *("completion time", "timestamp", "zeitstempel", "horodateur", "marca temporal"),
    *("carimbo de data/hora", "tijdstempel", "informazioni cronologiche"),
)
_RECORDS = re.compile(
    r"id|start time|last modified time|total points|quiz feedback|(?:points|feedback) - .*"
    r"|language|" + "|".join(_TIMES)
).fullmatch
_ADDRESS = re.compile(r"username|(?:.* )?e-?mail(?:[ -]ad+ress?e?)?\W*\d?").fullmatch
_NAME = re.compile(
    r"(?:.*\b(?:your|full) )?name(?: ?\(.*\))?\W*\d?|who are you\W*|nom|nombre"
).fullmatch
_NAME_PART = re.compile(r"(?:your )?(?:first|given|last|family|sur) ?name\W*").fullmatch


def recognises(grid: Grid) -> bool:
    """Whether the header starts as a form's does, or has a form's columns in another order."""
    words = list(map(fold, headings := grid.row(0)))
    moved = not set(words).isdisjoint(_TIMES) and any(map(GRID_QUESTION, headings))
    timed = words[0] in _TIMES or moved or {"start time", "completion time"} <= set(words)
    return timed and grid.width > 2 and not heads_pairs(grid, 0)


def draft(grid: Grid, options: Options, notes: list[str]) -> Draft:
    """The rows of a grid question are the chores, or else all the questions are."""
    options.refuse("a form's responses", "chore_column", "cost_column")
    headings, body = grid.row(0), grid.part(slice(1, None))
    words = list(map(fold, headings))
    about = [c for c, w in enumerate(words) if _ADDRESS(w) or _NAME(w) or _NAME_PART(w)]
    about += [c for c, heading in enumerate(headings) if _is_person(body, c, heading, options)]
    chosen = list(chosen_columns(grid, options).values())
    addresses = _first_filled(body, [c for c in about if _ADDRESS(words[c])])
    parts = chosen or _name_columns(body, words, about)
    names = [" ".join(filter(None, cells)) for cells in zip(*map(body.column, parts), strict=True)]
    if not (names or addresses):
        raise InputError("no column names the agents; choose one with --agent-column")
    notes.append("read a form's responses")
    senders = _senders(grid, names or addresses, addresses or [""] * body.height, notes)
    asked = [c for c, w in enumerate(words) if c not in (*about, *chosen) and not _RECORDS(w)]
    chores = _chores(headings, body, asked, options, notes)
    sides = parts or [c for c in about if _ADDRESS(words[c])][:1]
    unread = [c for c in range(grid.width) if c not in (*asked, *sides)]
    if records := [f"{grid.column_name(c)} ({quote(headings[c])})" for c in unread]:
        notes.append(f"skipped {listing(records, most=5)}")
    table = grid.part([0, *(row + 1 for row in senders)], [sides[0], *chores])
    codes, tokens = table.codes.copy(), [*grid.tokens, "agent", *senders.values(), *chores.values()]
    codes[:, 0] = range(len(grid.tokens), len(grid.tokens) + table.height)
    codes[0, 1:] = range(len(tokens) - len(chores), len(tokens))
    options = replace(options, agent_column=None)
    table = trimmed(replace(table, tokens=tokens, codes=codes), options, notes)
    found = table_draft(table, "table", options, notes)
    return with_aliases(found, [(addresses[r], name) for r, name in senders.items() if addresses])


def _is_person(body: Grid, column: int, heading: str, options: Options) -> bool:
    cells = body.column(column) if role(heading) == "agent" and fold(heading) != "id" else []
    return bool(cells) and not any(is_value(cell, options) for cell in cells)


def _first_filled(body: Grid, columns: list[int]) -> list[str]:
    """The first of these columns that tells anybody apart. An open form records ``anonymous``."""
    for cells in map(body.column, columns):
        if any(known := [cell if fold(cell) != "anonymous" else "" for cell in cells]):
            return known
    return []


def _name_columns(body: Grid, words: list[str], about: list[int]) -> list[int]:
    whole = [c for c in about if not (_ADDRESS(words[c]) or _NAME_PART(words[c]))]
    whole = [column for column in whole if _first_filled(body, [column])]
    return whole[:1] or [column for column in about if _NAME_PART(words[column])]


def _senders(
    grid: Grid, names: list[str], addresses: list[str], notes: list[str]
) -> dict[int, str]:
    """The row that counts for each person, and her name. Her address tells who she is."""
    body, time = grid.part(slice(1, None)), column_of(grid, *_TIMES)
    owners = {fold(name): fold(a) for name, a in zip(names, addresses, strict=True) if a}
    rows_of: dict[str, list[int]] = {}
    for row, (name, address) in enumerate(zip(names, addresses, strict=True)):
        if not (name or address):
            raise InputError(f"{body.row_name(row)} names no agent")
        rows_of.setdefault(fold(address) or owners.get(fold(name), fold(name)), []).append(row)
    stamps = [""] * body.height if time is None else body.column(time)
    senders = {}
    for rows in rows_of.values():
        row = latest(rows, stamps)
        senders[row] = names[row] or addresses[row]
        if len(rows) > 1:
            others = listing(body.row_name(other) for other in rows if other != row)
            counts = f"{body.row_name(row)} counts, and not {others}"
            remark = f"{quote(senders[row])} answered again; the later answer in {counts}"
            alike = len({fold(names[other]) for other in rows}) == 1
            notes.append(remark if alike else warning(f"{remark}, with the same address"))
    times = Counter(map(fold, senders.values()))
    for row in [row for row, name in senders.items() if times[fold(name)] > 1]:
        senders[row] = f"{senders[row]} ({addresses[row]})"
        notes.append(warning(f"took {quote(senders[row])} apart from another of that name"))
    return senders


def _chores(
    headings: list[str], body: Grid, asked: list[int], options: Options, notes: list[str]
) -> dict[int, str]:
    """The heading that each kept column has in the table of costs."""
    grids = {column: match for column in asked if (match := GRID_QUESTION(headings[column]))}
    questions = list(dict.fromkeys(match[1] for match in grids.values()))
    if len(questions) > 1:
        shown = listing((quote(question, 40) for question in questions), most=4)
        advice = "--skip-column with a question leaves out all its rows"
        notes.append(warning(f"took the rows of {shown} as different chores; {advice}"))
    doubt_scores(questions, options, notes)
    if len(questions) == 1 and questions[0]:
        notes.append(f"the question is {quote(questions[0], 100)}")
    kept = {}
    for column in asked:
        heading = headings[column]
        if column in grids:
            short = len(questions) == 1 and not options.role_of(heading)
            kept[column] = grids[column][2].strip() if short else heading
        elif (
            options.role_of(heading)
            or stated_rule(heading, options)
            or not (grids or _is_aside(heading, body.column(column), options))
        ):
            kept[column] = heading
        elif likely_role(heading) == "remark" or not body.codes[:, column].any():
            note_left_out(body, column, heading, notes)
        else:
            notes.append(
                warning(
                    f"left out {body.column_name(column)} ({quote(heading)}); to honour it, pass "
                    f"{read_as(heading, suggested(heading) or 'chore')} or another role"
                )
            )
    return kept


def _is_aside(heading: str, cells: list[str], options: Options) -> bool:
    """Whether a question outside any grid asks for something other than a chore's cost."""
    if not any(is_value(cell, options) for cell in cells):
        return likely_role(heading) == "remark" or bool(suggested(heading))
    return bool(suggested(heading)) and heading.endswith("?")
