"""What the readers of conference systems share."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
from gmpy2 import mpq

from exactfair.formats.cells.grid import Grid, Token
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.files.source import COSTS
from exactfair.formats.names import fold
from exactfair.formats.options import Options
from exactfair.model.errors import InputError
from exactfair.model.rational import show

BIDS = ("yes", "maybe", "no")


def column_of(grid: Grid, *headings: str) -> int | None:
    """The first column with one of these headings, if there is one."""
    words = [fold(heading).replace("_", " ") for heading in grid.row(0)]
    return next((words.index(heading) for heading in headings if heading in words), None)


def rewritten(grid: Grid, column: int, rewrite: Callable[[Token], Token]) -> Grid:
    """The grid with each distinct cell of one column rewritten."""
    used, positions = np.unique(grid.codes[:, column], return_inverse=True)
    codes = grid.codes.copy()
    codes[:, column] = len(grid.tokens) + positions
    cells = [rewrite(grid.tokens[code]) for code in used.tolist()]
    return replace(grid, tokens=[*grid.tokens, *cells], codes=codes)


def as_scores(tool: str, options: Options) -> Options:
    """The options for a tool in which higher is better, and an absent pair scores 0."""
    options.refuse(f"{tool}, where higher is better", "lower_is_better", "utilities")
    missing = 0 if options.missing is None else options.missing
    return replace(options, higher_is_better=True, missing=missing)


def as_bids(tool: str, options: Options, notes: list[str]) -> Options:
    """The options with a cost for each of ``BIDS``. By default, no bid counts as no."""
    options.refuse(f"the bids of {tool}", "higher_is_better", "utilities")
    options.refuse_unless_scores()
    scale = options.scale or [mpq(1), mpq(2)]
    if isinstance(scale, list) and len(scale) not in (2, 3):
        raise InputError("--costs needs the costs of yes, maybe and no, as in --costs 1,2,5")
    costs = dict(scale) if isinstance(scale, dict) else dict(zip(BIDS, scale, strict=False))
    worst = max((cost for cost in costs.values() if cost is not None), default=mpq(0))
    costs.setdefault("no", max(worst + 1, options.missing_cost or worst))
    missing = costs["no"] if options.missing is None else options.missing_cost
    mapping = [*costs.items(), ("no bid", missing), ("conflict", costs.get("conflict"))]
    shown = (
        f"{word} = {'forbidden' if c is None else show(c)}" for word, c in dict(mapping).items()
    )
    notes.append(COSTS + ", ".join(shown))
    return replace(options, costs=costs, missing="forbid" if missing is None else missing)


def with_aliases(draft: Draft, pairs: Iterable[tuple[str, str]]) -> Draft:
    """With each alias that stands for just one agent."""
    agents, meant = draft.names()[0], dict[str, tuple[str, set[str]]]()
    for alias, name in dict.fromkeys(pairs):
        if alias:
            meant.setdefault(fold(alias), (alias, set()))[1].update(agents.candidates(name))
    aliases = {alias: min(names) for alias, names in meant.values() if len(names) == 1}
    return replace(draft, aliases=aliases)
