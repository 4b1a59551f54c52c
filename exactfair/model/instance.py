"""The public face of an instance: built from what users have, and read back as ``Fraction``."""

import numbers
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactfair.model.cells import QUANTITY_WORDS, WEIGHT_WORDS, convert, disutility, encode
from exactfair.model.errors import InputError
from exactfair.model.limits import DEFAULT_LIMITS, Limits, checked_limits, enforce
from exactfair.model.problem import Problem
from exactfair.model.rational import ONE, fraction, rational, show
from exactfair.model.text import html_table, listing, plural, quote, suggestion


class Instance:
    """Agents, chores, and what each chore costs each agent.

    Parameters
    ----------
    disutilities : sequence of rows, dict of dicts, NumPy array or DataFrame
        One row for each agent. A cell is a non-negative number or its text, and ``0.1`` means
        1/10. ``None``, infinity and ``"x"`` forbid the pair. A DataFrame may have a ``weight``
        column and a ``quantity`` row, as a CSV file does.
    agents, chores : sequence of str, optional
        The names, where the table has none.
    weights : sequence or mapping, optional
        Each agent's liability: one of weight 2 should carry twice as much. The default is 1.
    quantities : sequence or mapping, optional
        The number of units of each chore. The default is 1.
    utilities : bool
        Whether the cells are negative utilities.
    limits : Limits
        The largest input that is read.

    Raises
    ------
    InputError
        If a cell, name, weight or quantity cannot be used. The message names it.

    Examples
    --------
    >>> Instance({"Ana": {"dishes": 1, "bins": 0.1}}, quantities={"dishes": 7}).disutilities
    ((Fraction(1, 1), Fraction(1, 10)),)

    References
    ----------
    .. [1] H. Akrami, B. R. Chaudhury, J. Garg, K. Mehlhorn and R. Mehta, *Fair and Efficient
       Allocation of Indivisible Chores with Surplus*, IJCAI 2023, Section 2.
       https://arxiv.org/abs/2305.04788
    """

    def __init__(
        self,
        disutilities: Any,
        *,
        agents: Iterable[Any] | None = None,
        chores: Iterable[Any] | None = None,
        weights: Any = None,
        quantities: Any = None,
        utilities: bool = False,
        limits: Limits = DEFAULT_LIMITS,
    ) -> None:
        if not isinstance(utilities, bool):
            raise InputError("utilities must be True or False")
        if hasattr(disutilities, "columns") and hasattr(disutilities, "iloc"):
            disutilities, weights, quantities = _frame_parts(disutilities, weights, quantities)
        if _is_document(disutilities):
            raise InputError("this is a saved instance; unpack it, as in Instance(**document)")
        rows, who, what = named_table(disutilities, agents, chores, checked_limits(limits))
        encoded = encode(rows, len(what))
        values = convert(
            encoded,
            lambda cell: disutility(cell, utilities, limits),
            lambda i, c: f"agent {quote(who[i])}, chore {quote(what[c])}",
        )
        self._problem = validated(who, what, values, encoded[1], weights, quantities, limits)

    @property
    def agents(self) -> tuple[str, ...]:
        """The agents' names, in the order of the rows."""
        return self._problem.agents

    @property
    def chores(self) -> tuple[str, ...]:
        """The chores' names, in the order of the columns."""
        return self._problem.chores

    @cached_property
    def disutilities(self) -> tuple[tuple[Fraction | None, ...], ...]:
        """One row per agent; ``None`` is a forbidden pair."""
        values = [None if value is None else fraction(value) for value in self._problem.values]
        return tuple(map(tuple, self._problem.table(values)))

    @property
    def weights(self) -> tuple[Fraction, ...]:
        """Each agent's liability: an agent of weight 2 should carry twice as much."""
        return tuple(map(fraction, self._problem.weights))

    @property
    def quantities(self) -> tuple[int, ...]:
        """How many units there are of each chore."""
        return self._problem.quantities

    def to_dict(self) -> dict[str, Any]:
        """The instance as JSON, in the form that a certificate holds it."""
        return instance_document(self._problem)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.agents, self.chores))

    def __repr__(self) -> str:
        return f"<Instance: {summary(self._problem)}>"

    def _repr_html_(self) -> str:
        problem, most = self._problem, 20
        chores = range(min(problem.m, most))
        header = ["", *(problem.chores[c] for c in chores)]
        rows = [
            [agent, *("x" if (d := problem.cost(i, c)) is None else show(d) for c in chores)]
            for i, agent in enumerate(problem.agents[:most])
        ]
        if problem.units != problem.m:
            rows.append(["quantity", *(str(problem.quantities[c]) for c in chores)])
        if problem.weighted:
            weights = ["weight", *map(show, problem.weights[:most]), ""]
            for row, weight in zip([header, *rows], weights, strict=False):
                row.append(weight)
        cut = f" (the first {most} of each are shown)" if max(problem.n, problem.m) > most else ""
        return html_table(header, rows, summary(problem) + cut)


def problem_of(instance: Any) -> Problem:
    """The working form of an ``Instance``, or of anything from which one can be built."""
    return (instance if isinstance(instance, Instance) else Instance(instance))._problem


def instance_of(problem: Problem) -> Instance:
    """The public face of a problem."""
    instance = Instance.__new__(Instance)
    instance._problem = problem
    return instance


def instance_document(problem: Problem) -> dict[str, Any]:
    """The ``instance`` object of a certificate."""
    return {
        "agents": list(problem.agents),
        "chores": list(problem.chores),
        "disutilities": problem.table([None if d is None else str(d) for d in problem.values]),
        "weights": [str(weight) for weight in problem.weights],
        "quantities": list(problem.quantities),
    }


def summary(problem: Problem) -> str:
    """``3 agents, 6 chores, 1 forbidden pair``."""
    parts = [plural(problem.n, "agent"), plural(problem.m, "chore")]
    if problem.units != problem.m:
        parts[1] += f" ({plural(problem.units, 'unit')})"
    if problem.has_forbidden:
        parts.append(plural(int(problem.forbidden.sum()), "forbidden pair"))
    if problem.weighted:
        parts.append("unequal weights")
    return ", ".join(parts)


def default_names(kind: str, count: int) -> list[str]:
    """``agent1``, ``agent2``, ... for a table that has no names."""
    return [f"{kind}{k}" for k in range(1, count + 1)]


def named_table(
    data: Any,
    row_names: Any,
    column_names: Any,
    limits: Limits,
    kinds: tuple[str, str] = ("agent", "chore"),
) -> tuple[Any, tuple[str, ...], tuple[str, ...]]:
    """The rows of any accepted container, all of one length, and the names of rows and columns."""
    rows, row_names, column_names = _table(data, row_names, column_names)
    down = checked_names(kinds[0], row_names, len(rows))
    width = len(rows[0]) if len(rows) else 0
    width = width if column_names is None else len(column_names)
    enforce(limits, "cells", len(down) * width, f"a table of {len(down):,} × {width:,} cells")
    across = checked_names(kinds[1], column_names, width)
    for name, row in zip(down, rows, strict=True):
        if len(row) != width:
            raise InputError(
                f"{kinds[0]} {quote(name)} has {plural(len(row), 'disutility', 'disutilities')} "
                f"for {plural(width, kinds[1])}"
            )
    return rows, down, across


def checked_names(kind: str, names: Sequence[Any] | None, count: int) -> tuple[str, ...]:
    """``count`` distinct, non-empty names as text."""
    if names is None:
        return tuple(default_names(kind, count))
    if len(names) != count:
        raise InputError(f"{plural(len(names), f'{kind} name')} given for {plural(count, kind)}")
    for position, name in enumerate(names, 1):
        numbered = isinstance(name, numbers.Integral) and int(name).bit_length() < 1000
        if isinstance(name, bool) or not (name.strip() if isinstance(name, str) else numbered):
            raise InputError(f"{kind} {position} needs a name: text that is not blank")
    texts = tuple(map(str, names))
    if len(set(texts)) != count:
        twice = [quote(name) for name, times in Counter(texts).items() if times > 1]
        raise InputError(f"more than one {kind} is named {listing(twice)}")
    try:
        "".join(texts).encode()
    except UnicodeEncodeError:
        raise InputError(f"the {kind} names hold a lone surrogate, which is not text") from None
    return texts


def validated(
    agents: tuple[str, ...],
    chores: tuple[str, ...],
    values: Sequence[mpq | None],
    codes: Any,
    weights: Any,
    quantities: Any,
    limits: Limits,
) -> Problem:
    """A problem from checked names and converted cells, with the remaining rules enforced."""
    if not agents:
        raise InputError("an instance needs at least one agent")
    liabilities = _positive("weight", "agent", agents, weights, limits)
    supplies = _positive("quantity", "chore", chores, quantities, limits)
    for chore, supply in zip(chores, supplies, strict=True):
        if supply.denominator != 1:
            raise InputError(f"quantity of chore {quote(chore)}: {show(supply)} is not whole")
    enforce(limits, "units", int(sum(supplies)), f"a total quantity of {show(sum(supplies))}")
    problem = Problem(agents, chores, values, codes, liabilities, tuple(map(int, supplies)))
    if problem.has_forbidden:
        orphans = [quote(chores[c]) for c in np.flatnonzero(problem.forbidden.all(axis=0))]
        if orphans:
            raise InputError(f"nobody may take {listing(orphans)}: forbidden to every agent")
    return problem


def _positive(
    what: str, kind: str, names: tuple[str, ...], given: Any, limits: Limits
) -> tuple[mpq, ...]:
    """One positive number for each name, from a sequence or from a mapping that defaults to 1."""
    if given is None:
        return (ONE,) * len(names)
    if hasattr(given, "items"):
        by_name = {str(name): value for name, value in given.items()}
        for name in sorted(by_name.keys() - set(names)):
            raise InputError(f"{what} of unknown {kind} {quote(name)}{suggestion(name, names)}")
        given = [by_name.get(name, 1) for name in names]
    cells = _sequence(given, f"the {what} of each {kind}")
    if len(cells) != len(names):
        raise InputError(f"{plural(len(names), kind)} need one {what} each, not {len(cells)}")
    result = []
    for name, cell in zip(names, cells, strict=True):
        try:
            result.append(rational(cell, limits))
            if result[-1] <= 0:
                raise InputError(f"{show(result[-1])} is not positive")
        except InputError as error:
            raise type(error)(f"{what} of {kind} {quote(name)}: {error}") from None
    return tuple(result)


def _sequence(value: Any, what: str) -> list[Any]:
    if isinstance(value, list):
        return value
    unordered = isinstance(value, str | bytes | Mapping | set | frozenset)
    if unordered or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        raise InputError(f"{what} must be given as a list, not as {type(value).__name__}")
    return list(value)


def _is_document(data: Any) -> bool:
    """Whether this is what ``to_dict`` gives, and not a table with an agent so named."""
    rows = data.get("disutilities") if isinstance(data, Mapping) else None
    return isinstance(rows, list) and bool(rows) and isinstance(rows[0], list)


def _frame_parts(frame: Any, weights: Any, quantities: Any) -> tuple[Any, Any, Any]:
    """A DataFrame that was read from one of our tables means what the table does."""
    if frame.shape[1] and list(frame.index) == list(range(len(frame))) and len(frame):
        first = list(frame.iloc[:, 0])
        if all(isinstance(cell, str) and not _is_cost(cell) for cell in first):
            frame = frame.iloc[:, 1:].set_axis(first, axis=0)
    is_weight = np.array([str(c).strip().lower() in WEIGHT_WORDS for c in frame.columns], bool)
    is_quantity = np.array([str(i).strip().lower() in QUANTITY_WORDS for i in frame.index], bool)
    if is_weight.sum() + (weights is not None) > 1:
        raise InputError("the weights are given twice, at least once as a column")
    if is_quantity.sum() + (quantities is not None) > 1:
        raise InputError("the quantities are given twice, at least once as a row")
    if is_weight.any():
        weights = list(frame.iloc[~is_quantity, is_weight].iloc[:, 0].to_numpy())
    if is_quantity.any():
        quantities = list(frame.iloc[is_quantity, ~is_weight].iloc[0].to_numpy())
    if is_weight.any() or is_quantity.any():
        frame = frame.iloc[~is_quantity, ~is_weight]
    return frame, weights, quantities


def _is_cost(text: str) -> bool:
    try:
        disutility(text.strip().removeprefix("-"), False, DEFAULT_LIMITS)
    except InputError:
        return False
    return True


def _table(data: Any, agents: Any, chores: Any) -> tuple[Any, list[Any] | None, list[Any] | None]:
    """The rows of any accepted container, with the names of rows and columns where known."""
    agents = None if agents is None else _sequence(agents, "the agents")
    chores = None if chores is None else _sequence(chores, "the chores")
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
    rows = _sequence(data, "the disutilities")
    labelled = [_by_label(row, i) for i, row in enumerate(rows, 1)]
    if all(row is None for row in labelled):
        return [_sequence(row, f"row {i}") for i, row in enumerate(rows, 1)], agents, chores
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
