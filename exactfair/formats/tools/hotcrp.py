"""HotCRP's review preferences and assignments.

The formats are those of kohler/hotcrp: ``src/listactions/la_getallrevpref.php``,
``src/assigners/a_preference.php``, ``src/listaction.php`` and ``etc/assignmentparsers.json``.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from exactfair.formats.cells.grid import Grid, Token
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.files.source import warning
from exactfair.formats.names import fold
from exactfair.formats.options import Options
from exactfair.formats.tables.columns import chosen_columns
from exactfair.formats.tables.pairs import draft_of_pairs, pair_columns
from exactfair.formats.tools.exports import as_scores, column_of, rewritten, with_aliases
from exactfair.formats.writing.rota import upload_csv
from exactfair.model.errors import InputError
from exactfair.model.text import listing, plural, quote

_GIVEN, _FAMILY = ("given name", "first", "first name"), ("family name", "last", "last name")
_UNUSED = ("title", "authors", "abstract", "topics", "expertise", "topic score", *_GIVEN, *_FAMILY)
_PREFERENCE = re.compile(r"([-+−]?\d+(?:[.,]\d*)?)? ?[xyz]?").fullmatch
_REVIEW = re.compile(
    r"(clear|no|unassign)?(pri(?:mary)?|sec(?:ondary)?|(?:optional)?(?:pc)?|ext(?:ernal)?|meta)"
    r"(?:review)?"
).fullmatch


def recognises(grid: Grid) -> bool:
    """Whether the header is that of a file of preferences."""
    needed = ("paper",), ("preference",), ("email", "title")
    return all(column_of(grid, *headings) is not None for headings in needed)


def draft(grid: Grid, options: Options, notes: list[str]) -> Draft:
    """E-mail addresses are the agents. Higher is better, and an absent pair is neutral."""
    options = as_scores("HotCRP", options)
    headings, chosen = grid.row(0), chosen_columns(grid, options)
    for role, heading in ("agent", "email"), ("chore", "paper"), ("cost", "preference"):
        if (column := chosen.get(role, column_of(grid, heading))) is None:
            raise InputError(
                f"there is no column {quote(heading)}; download the whole committee's "
                "preferences from HotCRP, or pass --from table if this is no file of HotCRP's"
            )
        chosen[role] = column
    if (remarks := column_of(grid, "notes")) is not None and column_of(grid, "conflict") is None:
        headings[remarks] = "conflict"
        grid = rewritten(grid, remarks, lambda cell: "x" if "conflict" in fold(str(cell)) else "")
    body = _without_comments(grid.part(slice(1, None)))
    notes.append("read HotCRP's preferences; -100 or less is a conflict")
    unused = [c for c, h in enumerate(headings) if fold(h).replace("_", " ") in _UNUSED]
    kept = [c for c in range(grid.width) if c not in unused or c in chosen.values()]
    scores = column_of(grid, "topic score")
    if scores is not None and scores not in kept and body.codes[:, scores].any():
        advice = "to use them in place of the preferences, pass --cost-column topic_score"
        notes.append(warning(f"topic scores and expertise do not count; {advice}"))
    cells = rewritten(body, chosen["cost"], _score).part(columns=kept)
    at = {role: kept.index(column) for role, column in chosen.items()}
    at = pair_columns([headings[c] for c in kept], cells, at, options, notes)
    found = replace(draft_of_pairs(cells, at, options, notes), only_bidders=True)
    parts = [column_of(grid, *_GIVEN), column_of(grid, *_FAMILY)]
    names = zip(*(body.column(column) for column in parts if column is not None), strict=True)
    return with_aliases(
        found, zip(map(" ".join, names), body.column(chosen["agent"]), strict=False)
    )


def _without_comments(grid: Grid) -> Grid:
    comments = [code for code, cell in enumerate(grid.tokens) if str(cell).startswith("#")]
    return grid.part(~np.isin(grid.codes[:, 0], comments))


def _score(cell: Token) -> Token:
    """A preference without its expertise. A lone X is expertise too, and no conflict."""
    word = fold(str(cell))
    if word == "c":
        return "conflict"
    if not word or not (match := _PREFERENCE(word)):
        return cell
    number = (match[1] or "0").replace("−", "-")
    return "conflict" if re.match(r"-0*[1-9]\d\d", number) else number


def assignments(grid: Grid, notes: list[str]) -> list[tuple[str, str, str]] | None:
    """The place, reviewer and paper of each review that stands after all rows, in order."""
    tops = (grid.part(slice(top, None)) for top in range(min(grid.height, 10)))
    needed = ("paper", "pid"), ("action",), ("email", "user")
    table = next((t for t in tops if all(column_of(t, *h) is not None for h in needed)), None)
    if table is None:
        return None
    columns = [column_of(table, *headings) or 0 for headings in needed]
    body = _without_comments(table.part(slice(1, None), columns))
    reviews: dict[str, dict[str, tuple[str, str, str]]] = {}
    others: dict[str, None] = {}
    for row in range(body.height):
        papers, action, email = body.row(row)
        if not action or not (match := _REVIEW(re.sub("[-_ ]", "", fold(action)))):
            others[action] = None
            continue
        kind = match[2][:3].replace("opt", "pc")
        for paper in list(reviews) if fold(papers) == "all" and match[1] else _papers(papers):
            held = reviews.setdefault(paper, {})
            if not match[1]:
                held[fold(email)] = body.row_name(row), email, kind
                continue
            everyone = fold(email) in ("", "#pc", "pc", "all", "any")
            for key in [key for key in held if everyone or key == fold(email)]:
                if kind in ("", held[key][2]):
                    del held[key]
    rows = [(*review, paper) for paper, held in reviews.items() for review in held.values()]
    counted = [row for row in rows if row[2] != "met"] or rows
    notes.append("read HotCRP's assignments")
    if len(counted) < len(rows):
        notes.append(warning(f"{plural(len(rows) - len(counted), 'metareview')} did not count"))
    if others:
        notes.append(warning(f"passed over the actions {listing(map(quote, others))}"))
    return [(place, email, paper) for place, email, _, paper in counted]


def _papers(cell: str) -> list[str]:
    """One row may assign several papers, as in ``1 2 3``."""
    return cell.split() if re.fullmatch(r"\d+(?: \d+)+", cell) else [cell]


def export(reviewers: dict[str, list[str]]) -> bytes:
    """As in HotCRP's own download, each paper's reviews are cleared and then assigned."""

    def rows() -> Iterator[list[str]]:
        yield ["paper", "action", "email"]
        for paper, emails in reviewers.items():
            yield [paper, "clearreview", "#pc"]
            yield from ([paper, "primaryreview", email] for email in emails)

    return upload_csv(rows())
