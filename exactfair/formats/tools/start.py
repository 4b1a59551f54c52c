"""The bids of START (Softconf): a row for each paper, and a column for each reviewer.

START publishes no format. The codes are those that ``softconf_extract.py`` reads in
acl-org/reviewer-paper-matching.
"""

import re
from dataclasses import replace

import numpy as np

from exactfair.formats.cells.grid import Grid
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.options import Options
from exactfair.formats.tables.headings import role
from exactfair.formats.tables.layout import trimmed
from exactfair.formats.tables.matrix import table_draft
from exactfair.formats.tools.exports import BIDS, as_bids
from exactfair.model.errors import InputError
from exactfair.model.text import quote

_CODES = dict(zip("1234", (*BIDS, "conflict"), strict=True)) | {"": ""}


def _bid(cell: object) -> str | None:
    return _CODES.get(re.sub(r"[.,]0+$", "", str(cell).strip()))


def resembles(grid: Grid) -> bool:
    """Whether numbered rows and named columns hold nothing but START's codes."""
    if min(grid.height, grid.width) < 3 or not grid.text(1, 0).isdecimal():
        return False
    if any(map(str.isdecimal, grid.row(0))) or not all(map(str.isdecimal, grid.column(0)[1:])):
        return False
    bids = set(map(_bid, grid.part(slice(1, None), slice(1, None)).used()))
    return None not in bids and "conflict" in bids and role(grid.text(0, 0)) != "agent"


def draft(grid: Grid, options: Options, notes: list[str]) -> Draft:
    """1 is yes, 2 maybe, 3 no, and 4 a conflict."""
    options.refuse("START's bids", "agent_column", "cost_column")
    notes.append("read START's bids: 1 is yes, 2 maybe, 3 no, and 4 a conflict")
    if isinstance(options.scale, dict) and options.scale:
        options = replace(options, costs={_bid(w) or w: c for w, c in options.scale.items()})
    options = replace(as_bids("START", options, notes), transpose=True)
    found = table_draft(trimmed(grid, options, notes), "table", options, notes)
    bids = list(map(_bid, found.tokens))
    for i, c in np.argwhere(np.array([bid is None for bid in bids])[found.codes])[:1].tolist():
        cell = quote(str(found.tokens[found.codes[i, c]]))
        raise InputError(f"{found.place(i, c)}: {cell} is none of START's bids, 1 to 4")
    return replace(found, tokens=bids)
