"""The containers in which users hold a table: lists, dicts, NumPy arrays and DataFrames."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from exactfair.model.cells import (
    MAX_LOAD_WORDS,
    MIN_LOAD_WORDS,
    QUANTITY_WORDS,
    WEIGHT_WORDS,
    disutility,
)
from exactfair.model.errors import InputError
from exactfair.model.limits import DEFAULT_LIMITS
from exactfair.model.text import listing, plural, quote, suggestion

_AGENT_COLUMNS = {"weights": WEIGHT_WORDS, "min_loads": MIN_LOAD_WORDS, "max_loads": MAX_LOAD_WORDS}


def default_names(kind: str, count: int) -> list[str]:
    """``agent1``, ``agent2``, ... for a table that has no names."""
    return [f"{kind}{k}" for k in range(1, count + 1)]


def one_each(what: str, kind: str, names: tuple[str, ...], given: Any, default: Any) -> list[Any]:
    """One cell for each name, from a sequence or from a mapping that may leave names out."""
    if hasattr(given, "items"):
        by_name = {str(name): value for name, value in given.items()}
        for name in sorted(by_name.keys() - set(names)):
            raise InputError(f"{what} of unknown {kind} {quote(name)}{suggestion(name, names)}")
        given = [by_name.get(name, default) for name in names]
    cells = sequence(given, f"the {what} of each {kind}")
    if len(cells) != len(names):
        raise InputError(f"{plural(len(names), kind)} need one {what} each, not {len(cells)}")
    return cells


def sequence(value: Any, what: str) -> list[Any]:
    if isinstance(value, list):
        return value
    unordered = isinstance(value, str | bytes | Mapping | set | frozenset)
    if unordered or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        raise InputError(f"{what} must be given as a list, not as {type(value).__name__}")
    return list(value)


def is_document(data: Any) -> bool:
    """Whether this is what ``to_dict`` gives, and not a table with an agent so named."""
    rows = data.get("disutilities") if isinstance(data, Mapping) else None
    return isinstance(rows, list) and bool(rows) and isinstance(rows[0], list)


def frame_parts(frame: Any, given: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """A DataFrame that was read from one of our tables means what the table does.

    ``given`` has the weights, quantities and load bounds by keyword. The result is the frame of
    costs alone, and ``given`` completed from the frame's other rows and columns.
    """
    if frame.shape[1] and list(frame.index) == list(range(len(frame))) and len(frame):
        first = list(frame.iloc[:, 0])
        if all(isinstance(cell, str) and not _is_cost(cell) for cell in first):
            frame = frame.iloc[:, 1:].set_axis(first, axis=0)
    given, headings = dict(given), [str(column).strip().lower() for column in frame.columns]
    is_quantity = np.array([str(i).strip().lower() in QUANTITY_WORDS for i in frame.index], bool)
    is_cost = np.ones(len(headings), dtype=bool)
    for keyword, words in _AGENT_COLUMNS.items():
        found = np.array([heading in words for heading in headings], bool)
        if found.sum() + (given[keyword] is not None) > 1:
            what = keyword.replace("_", " ")
            raise InputError(f"the {what} are given twice, at least once as a column")
        if found.any():
            column = frame.iloc[~is_quantity, found].iloc[:, 0]
            cells = zip(column.to_numpy(), column.isna() & (keyword != "weights"), strict=True)
            given[keyword] = [None if no_bound else cell for cell, no_bound in cells]
            is_cost &= ~found
    if is_quantity.sum() + (given["quantities"] is not None) > 1:
        raise InputError("the quantities are given twice, at least once as a row")
    if is_quantity.any():
        given["quantities"] = list(frame.iloc[is_quantity, is_cost].iloc[0].to_numpy())
    if is_quantity.any() or not is_cost.all():
        frame = frame.iloc[~is_quantity, is_cost]
    return frame, given


def _is_cost(text: str) -> bool:
    try:
        disutility(text.strip().removeprefix("-"), False, DEFAULT_LIMITS)
    except InputError:
        return False
    return True


def table_parts(
    data: Any, agents: Any, chores: Any
) -> tuple[Any, list[Any] | None, list[Any] | None]:
    """The rows of any accepted container, with the names of rows and columns where known."""
    agents = None if agents is None else sequence(agents, "the agents")
    chores = None if chores is None else sequence(chores, "the chores")
    if hasattr(data, "columns") and hasattr(data, "iloc"):
        if agents is not None or chores is not None:
            raise InputError("a DataFrame names its own agents (index) and chores (columns)")
        if len(set(data.dtypes)) == 1:
            return data.to_numpy(), list(data.index), list(data.columns)
        # Column by column: one common type would round large integers and widen float32.
        columns = [list(column.to_numpy()) for _, column in data.items()]
        rows = [[column[i] for column in columns] for i in range(len(data))]
        return rows, list(data.index), list(data.columns)
    if isinstance(data, np.ndarray):
        if data.ndim != 2:
            raise InputError(f"the array has {plural(data.ndim, 'dimension')}; a table has 2")
        if np.ma.is_masked(data):
            raise InputError("the array has masked cells; fill them, with inf to forbid a pair")
        return np.asarray(data), agents, chores
    if isinstance(data, Mapping):
        if agents is not None:
            raise InputError("a dict names its own agents")
        agents, data = list(data), list(data.values())
    rows = sequence(data, "the disutilities")
    labelled = [_by_label(row, i) for i, row in enumerate(rows, 1)]
    if all(row is None for row in labelled):
        return [sequence(row, f"row {i}") for i, row in enumerate(rows, 1)], agents, chores
    if None in labelled:
        raise InputError(f"row {labelled.index(None) + 1} does not name its chores, and others do")
    if chores is not None:
        raise InputError("a dict of dicts, or of Series, names its own chores")
    named = [row for row in labelled if row is not None]
    chores = list(dict.fromkeys(chore for row in named for chore in row))
    for agent, row in zip(agents or default_names("agent", len(named)), named, strict=False):
        _require_cells(agent, row.keys(), chores)
    return [[row.get(chore) for chore in chores] for row in named], agents, chores


def _by_label(row: Any, position: int) -> Mapping[Any, Any] | None:
    """A row that names its chores: a mapping, or a Series with more than the default index."""
    if isinstance(row, Mapping):
        return row
    if not hasattr(row, "iloc") or row.ndim != 1 or list(row.index) == list(range(len(row))):
        return None
    if not row.index.is_unique:
        raise InputError(f"row {position} names a chore twice")
    return dict(zip(row.index, row.to_numpy(), strict=True))


def _require_cells(agent: Any, present: Set[Any], chores: list[Any]) -> None:
    if len(present) != len(chores):
        absent = listing(quote(str(chore)) for chore in chores if chore not in present)
        raise InputError(
            f"agent {quote(str(agent))} has no disutility for {absent}; "
            "give a number, or None to forbid the pair"
        )
