"""Warnings about a reading that is possible, but may not be the one that was meant."""

import re
import shlex
from collections.abc import Iterable

import numpy as np

from exactfair.formats.cells.grid import Grid
from exactfair.formats.cells.numerals import is_number
from exactfair.formats.files.source import warning
from exactfair.formats.names import fold
from exactfair.formats.options import Options
from exactfair.formats.tables.headings import likely_role, role, suggested, suggests_scores
from exactfair.formats.tables.margins import marks_conflict
from exactfair.model.text import listing, printable, quote

_SCORES = "the numbers were read as costs, so a higher one is worse"
_RULE_IN_REMARK = re.compile(
    r"(?i)\b(?:conflict|coi\b|can ?not|can[’']t|unavailable|at most|max\b|(?:part|half).time|leave)"
)


def read_as(heading: str, rule: str) -> str:
    """The option that gives a row or column a meaning, ready to be pasted."""
    return "--read-as " + printable(shlex.quote(f"{heading[:200]}={rule.replace(' ', '-')}"))


def doubt_direction(why: str, options: Options, notes: list[str]) -> None:
    """Warn, once, that the numbers may be scores, unless an option has settled that."""
    settled = options.higher_is_better or options.lower_is_better or options.utilities
    if not (settled or any(_SCORES in note for note in notes)):
        advice = "pass --higher-is-better if they are scores, or --lower-is-better to confirm"
        notes.append(warning(f"{why}, but {_SCORES}; {advice}"))


def withdraw_direction_doubt(notes: list[str]) -> None:
    """Take that warning back, for a file that turns out to hold words and no numbers."""
    notes[:] = [note for note in notes if _SCORES not in note]


def doubt_scores(texts: Iterable[str], options: Options, notes: list[str]) -> None:
    """Warn if one of these headings or titles speaks of scores."""
    if text := next(filter(suggests_scores, texts), None):
        doubt_direction(f"{quote(text, 80)} suggests scores", options, notes)


def note_left_out(body: Grid, column: int, heading: str, notes: list[str]) -> None:
    """Say that a column was not read: with a warning, if it could have changed the answer."""
    cells = [str(body.tokens[code]) for code in np.unique(body.codes[:, column]).tolist() if code]
    left_out = f"skipped {body.column_name(column)} ({quote(heading)})"
    rule, is_remark = suggested(heading), likely_role(heading) == "remark"
    names = role(heading) is None and re.search(r"(?i)(?:\b|_)id\b|#|title|name|mail", heading)
    remark = next(filter(_RULE_IN_REMARK.search, cells), None)
    if remark and (is_remark or fold(remark) in ("conflict", "coi")):
        advice = "remarks are not read, so state any rule in a column of its own or in --conflicts"
        notes.append(warning(f"{left_out}, which says {quote(remark)}; {advice}"))
        return
    if rule is None and cells and not is_remark and not names:
        if all(marks_conflict(cell) is not None for cell in cells):
            rule = "conflict"
        elif all(map(is_number, cells)):
            rule = "max load"
    if rule is None or not cells:
        notes.append(left_out)
    else:
        notes.append(
            warning(
                f"{left_out}, which may state a rule; pass {read_as(heading, rule)} or another "
                "role to honour it, or --skip-column to confirm"
            )
        )


def note_lookalikes(kind: str, names: Iterable[str], notes: list[str]) -> None:
    """Say which names differ only in letter case or spacing, since one person may be meant."""
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(fold(name), []).append(name)
    alike = [listing(map(quote, group), most=3) for group in groups.values() if len(group) > 1]
    if alike:
        shown = "; ".join(alike[:3])
        notes.append(
            warning(
                f"took {shown} as different {kind}s, though they differ only in case or spacing"
            )
        )
