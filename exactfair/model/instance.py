"""The public face of an instance: built from what users have, and read back as ``Fraction``."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactfair.model.cells import convert, disutility, encode
from exactfair.model.containers import (
    default_names,
    frame_parts,
    is_document,
    one_each,
    table_parts,
)
from exactfair.model.errors import InputError
from exactfair.model.limits import DEFAULT_LIMITS, Limits, checked_limits, enforce
from exactfair.model.problem import Problem
from exactfair.model.rational import ONE, fraction, is_integer, rational, show
from exactfair.model.rules import rule_phrases, with_rules
from exactfair.model.text import html_table, listing, plural, quote


class Instance:
    """Agents, chores, and what each chore costs each agent.

    Parameters
    ----------
    disutilities : sequence of rows, dict of dicts, NumPy array or DataFrame
        One row for each agent. A cell is a non-negative number or its text, and ``0.1`` means
        1/10. ``None``, infinity and ``"x"`` forbid the pair. A DataFrame may have ``weight``,
        ``min load`` and ``max load`` columns and a ``quantity`` row, as a CSV file does.
    agents, chores : sequence of str, optional
        The names, where the table has none.
    weights : sequence or mapping, optional
        Each agent's liability: one of weight 2 should carry twice as much. The default is 1.
    quantities : sequence or mapping, optional
        The number of units of each chore. The default is 1.
    distinct : bool
        Whether the units of a chore must go to different agents.
    min_loads, max_loads : int, sequence or mapping, optional
        The fewest and the most units that each agent may hold. ``None`` is no bound.
    utilities : bool
        Whether the cells are negative utilities.
    limits : Limits
        The largest input that is read.

    Raises
    ------
    InputError
        If a cell, name, weight, quantity or bound cannot be used. The message names it.

    Examples
    --------
    >>> Instance({"Ana": {"dishes": 1, "bins": 0.1}}, quantities={"dishes": 7}).disutilities
    ((Fraction(1, 1), Fraction(1, 10)),)
    >>> Instance([[1, 2], [2, 1], [3, 3]], quantities=[2, 2], distinct=True, max_loads=2)
    <Instance: 3 agents, 2 chores (4 units), different agents for each chore, at most 2 units each>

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
        distinct: bool = False,
        min_loads: Any = None,
        max_loads: Any = None,
        utilities: bool = False,
        limits: Limits = DEFAULT_LIMITS,
    ) -> None:
        if not isinstance(utilities, bool):
            raise InputError("utilities must be True or False")
        given = {
            "weights": weights,
            "quantities": quantities,
            "distinct": distinct,
            "min_loads": min_loads,
            "max_loads": max_loads,
        }
        if hasattr(disutilities, "columns") and hasattr(disutilities, "iloc"):
            disutilities, given = frame_parts(disutilities, given)
        if is_document(disutilities):
            raise InputError("this is a saved instance; unpack it, as in Instance(**document)")
        rows, who, what = named_table(disutilities, agents, chores, checked_limits(limits))
        encoded = encode(rows, len(what))
        values = convert(
            encoded,
            lambda cell: disutility(cell, utilities, limits),
            lambda i, c: f"agent {quote(who[i])}, chore {quote(what[c])}",
        )
        self._problem = validated(who, what, values, encoded[1], limits=limits, **given)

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

    @property
    def distinct(self) -> bool:
        """Whether the units of a chore must go to different agents."""
        return self._problem.distinct

    @property
    def min_loads(self) -> tuple[int, ...] | None:
        """The fewest units for each agent, or ``None`` if nobody has a lower bound."""
        return self._problem.min_loads

    @property
    def max_loads(self) -> tuple[int | None, ...] | None:
        """The most units for each agent who has a bound, or ``None`` if nobody has one."""
        return self._problem.max_loads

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
        extras: list[tuple[str, Sequence[mpq | int | None] | None]] = [
            ("weight", problem.weights if problem.weighted else None),
            ("min load", problem.min_loads),
            ("max load", problem.max_loads),
        ]
        for title, values in extras:
            if values:
                cells = [title, *("" if v is None else show(v) for v in values[:most]), ""]
                for row, cell in zip([header, *rows], cells, strict=False):
                    row.append(cell)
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
    """The ``instance`` object of a certificate. It mentions only the rules that there are."""
    document: dict[str, Any] = {
        "agents": list(problem.agents),
        "chores": list(problem.chores),
        "disutilities": problem.table([None if d is None else str(d) for d in problem.values]),
        "weights": [str(weight) for weight in problem.weights],
        "quantities": list(problem.quantities),
    }
    if problem.distinct:
        document["distinct"] = True
    if problem.min_loads:
        document["min_loads"] = list(problem.min_loads)
    if problem.max_loads:
        document["max_loads"] = list(problem.max_loads)
    return document


def summary(problem: Problem) -> str:
    """``3 agents, 6 chores, 1 forbidden pair``."""
    parts = [plural(problem.n, "agent"), plural(problem.m, "chore")]
    if problem.units != problem.m:
        parts[1] += f" ({plural(problem.units, 'unit')})"
    if problem.has_forbidden:
        parts.append(plural(int(problem.forbidden.sum()), "forbidden pair"))
    if problem.weighted:
        parts.append("unequal weights")
    return ", ".join([*parts, *rule_phrases(problem)])


def named_table(
    data: Any,
    row_names: Any,
    column_names: Any,
    limits: Limits,
    kinds: tuple[str, str] = ("agent", "chore"),
) -> tuple[Any, tuple[str, ...], tuple[str, ...]]:
    """The rows of any accepted container, all of one length, and the names of rows and columns."""
    rows, row_names, column_names = table_parts(data, row_names, column_names)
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
        numbered = is_integer(name) and int(name).bit_length() < 1000
        if not (name.strip() if isinstance(name, str) else numbered):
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
    **rules: Any,
) -> Problem:
    """A problem from checked names and converted cells, with everything else checked here.

    ``rules`` are ``distinct``, ``min_loads`` and ``max_loads``, as ``Instance`` takes them.
    """
    if not agents:
        raise InputError("an instance needs at least one agent")
    liabilities = _positive("weight", "agent", agents, weights, limits)
    supplies = _positive("quantity", "chore", chores, quantities, limits)
    for chore, supply in zip(chores, supplies, strict=True):
        if supply.denominator != 1:
            raise InputError(f"quantity of chore {quote(chore)}: {show(supply)} is not whole")
    enforce(limits, "units", int(sum(supplies)), f"a total quantity of {show(sum(supplies))}")
    problem = Problem(agents, chores, values, codes, liabilities, tuple(map(int, supplies)))
    problem = with_rules(problem, limits=limits, **rules)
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
    cells = one_each(what, kind, names, given, 1)
    result = []
    for name, cell in zip(names, cells, strict=True):
        try:
            result.append(rational(cell, limits))
            if result[-1] <= 0:
                raise InputError(f"{show(result[-1])} is not positive")
        except InputError as error:
            raise type(error)(f"{what} of {kind} {quote(name)}: {error}") from None
    return tuple(result)
