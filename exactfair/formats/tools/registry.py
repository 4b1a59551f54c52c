"""The tools whose files are read, and those whose uploads are written."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from exactfair.formats.cells.grid import Grid
from exactfair.formats.cells.numerals import is_number
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.files.source import warning
from exactfair.formats.options import Options
from exactfair.formats.tables.doubts import doubt_direction
from exactfair.formats.tables.layout import has_numbered_pairs
from exactfair.formats.tools import cmt, easychair, forms, hotcrp, openreview, start


@dataclass(frozen=True)
class Reader:
    """How one tool's bids, scores or responses are read."""

    draft: Callable[[Grid, Options, list[str]], Draft]
    recognises: Callable[[Grid], bool] = lambda grid: False
    has_bids: bool = False
    """Whether its bids are yes, maybe and no, so that ``--costs`` needs no words."""


@dataclass(frozen=True)
class Writer:
    """How one tool imports assignments, and what it takes for a reviewer and for a paper."""

    title: str
    export: Callable[[dict[str, list[str]]], bytes]
    reviewer: re.Pattern[str]
    paper: re.Pattern[str]
    expects: str


READERS = {
    "hotcrp": Reader(hotcrp.draft, hotcrp.recognises),
    "openreview": Reader(openreview.draft),
    "easychair": Reader(easychair.draft, easychair.recognises, has_bids=True),
    "start": Reader(start.draft, has_bids=True),
    "forms": Reader(forms.draft, forms.recognises),
}
_ADDRESS, _NUMBER, _USER = map(re.compile, (r"\S+@\S+", r"[0-9]+", r"~\S+|\S+@\S+"))
_ADDRESSES = "e-mail addresses and paper numbers"
WRITERS = {
    "hotcrp": Writer("HotCRP", hotcrp.export, _ADDRESS, _NUMBER, _ADDRESSES),
    "openreview": Writer(
        "OpenReview", openreview.export, _USER, re.compile(r"\S+"), "profile ids and paper ids"
    ),
    "easychair": Writer(
        "EasyChair", easychair.export, _NUMBER, _NUMBER, "member and paper numbers"
    ),
    "cmt": Writer("CMT", cmt.export, _ADDRESS, _NUMBER, _ADDRESSES),
}


def tool_for(grid: Grid, options: Options) -> Reader | None:
    """The reader that ``--from`` names, or that knows the header. A stated shape means a table."""
    if options.source in READERS:
        options.refuse(f"--from {options.source}", "layout", "transpose")
        return READERS[options.source]
    if options.source or options.layout or options.transpose:
        return None
    found = next((reader for reader in READERS.values() if reader.recognises(grid)), None)
    return None if found is READERS["forms"] and options.chooses_pairs else found


def doubt_unnamed_tool(grid: Grid, layout: str, options: Options, notes: list[str]) -> None:
    """Warn where a plain table looks like a file that no header gives away."""
    if options.source or options.chosen:
        return
    if layout == "long" and openreview.resembles(grid):
        fix = "pass --from openreview, or --from table to confirm"
        if options.transpose:
            doubt_direction(
                "this looks like OpenReview's scores (--from openreview)", options, notes
            )
        else:
            notes.append(
                warning(f"took column 1 as the agents; if these are paper,user,score, {fix}")
            )
    elif layout == "long" and grid.text(0, 0).startswith("~") and is_number(grid.token(0, 2)):
        doubt_direction("the agents have OpenReview's ids, whose files hold scores", options, notes)
    elif layout == "table" and not options.costs and start.resembles(grid):
        fix = "pass --from start, or --from table to confirm"
        notes.append(warning(f"these may be START's bids, with 4 for a conflict; {fix}"))
    elif layout == "matrix" and not options.layout and _may_be_pairs(grid):
        fix = "pass --layout long, or --layout matrix to confirm"
        notes.append(warning(f"columns 1 and 2 may number an agent and a chore; if so, {fix}"))


def _may_be_pairs(grid: Grid) -> bool:
    """No pair of numbers occurs twice, and yet the numbers in one of the two columns do."""
    if grid.height < 3 or not has_numbered_pairs(grid):
        return False
    distinct = [len(np.unique(grid.codes[:, columns], axis=0)) for columns in ([0], [1], [0, 1])]
    return min(distinct[:2]) < distinct[2] == grid.height
