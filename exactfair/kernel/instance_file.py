"""The comparison of a certificate with an instance file. No claim rests on it."""

import re
from fractions import Fraction
from itertools import chain
from typing import Any

from exactfair.kernel.case import Cost
from exactfair.kernel.errors import FalseClaim, Malformed, expect, require, show
from exactfair.kernel.instance_table import plain_table
from exactfair.kernel.limits import DEFAULT, Limits
from exactfair.kernel.reading import Names, array, fields, integer, parse_json, picker, ratio

DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:e([-+]?[0-9]+))?")
MARGINS = {"weights": "1", "min_loads": "0", "max_loads": None}
"""What each agent has beside her costs, and its value where none is stated."""
TITLES = ("weight", "least load", "greatest load")


def cell_value(cell: Any, what: str, limits: Limits) -> Cost:
    """The exact value of ``3``, ``0.1``, ``1e3``, ``1/3`` or the mark of a forbidden pair."""
    if type(cell) is int:
        return Fraction(cell)
    text = cell.strip().lower() if isinstance(cell, str) else cell
    if text in (None, "x", "inf", "infinity", "conflict"):
        return None
    if not isinstance(text, str) or not (match := DECIMAL.fullmatch(text)):
        return Fraction(*ratio(text, what, limits))
    limits.enforce("digits", len(text), f"{what}: its length")
    sign, whole, part, power = match.groups("")
    digits, exponent = integer(sign + whole + part), integer(power or "0")
    limits.enforce("digits", abs(exponent), f"{what}: its exponent")
    return digits * Fraction(10) ** (exponent - len(part) if digits else 0)


def named_table(instance: Any) -> tuple[Names, Names, list[list[Any]]]:
    """Agents, chores and rows, from either JSON form.

    Each row ends with the agent's ``MARGINS``, and the quantities are the last row.
    """
    if isinstance(instance, dict) and all(isinstance(row, dict) for row in instance.values()):
        names: dict[str, Any] = next(iter(instance.values()), {})
        rows = [[*map(fields(row, "a row", names).get, names)] for row in instance.values()]
        instance = {"agents": [*instance], "chores": [*names], "disutilities": rows}
    optional = "agents", "chores", "quantities", "distinct", *MARGINS
    fields(instance, "the instance", ["disutilities"], *optional)
    rows = array(instance["disutilities"], "disutilities")
    n, m = len(rows), len(array(rows[0], "a row")) if rows else 0

    def texts(key: str, default: list[Any]) -> list[Any]:
        values = instance.get(key, default)
        if key.endswith("_loads") and not isinstance(values, list | dict):
            values = [values] * n
        values = array(values, key, len(default))
        values = ["0" if v is None and key == "min_loads" else v for v in values]
        return [str(v) if type(v) is int and v.bit_length() < 9999 else v for v in values]

    agents = Names(texts("agents", [f"agent{i + 1}" for i in range(n)]), "agent")
    chores = Names(texts("chores", [f"chore{c + 1}" for c in range(m)]), "chore")
    margins = zip(*(texts(key, [default] * n) for key, default in MARGINS.items()), strict=True)
    table = [[*array(row, "a row", m), *more] for row, more in zip(rows, margins, strict=True)]
    return agents, chores, [*table, [*texts("quantities", ["1"] * m), "1", "0", None]]


def has_distinct(instance: dict[str, Any]) -> bool:
    """Whether an instance has the rule. In the form by name, ``distinct`` would be an agent."""
    distinct = instance.get("distinct", False)
    by_name = all(isinstance(row, dict) for row in instance.values())
    expect(by_name or isinstance(distinct, bool), "distinct must be true or false")
    return distinct is True


def place(agent: str | None, chores: list[str], column: int) -> str:
    """What a cell of ``named_table`` holds, in words. The row of quantities has no agent."""
    if column >= len(chores):
        return f"the {TITLES[column - len(chores)]} of {show(agent)}"
    chore = show(chores[column])
    if agent is None:
        return f"the quantity of {chore}"
    return f"the disutility of {chore} for {show(agent)}"


def same_instance(document: Any, instance: Any, limits: Limits = DEFAULT) -> None:
    """Confirm that a checked certificate is about ``instance``: same names, values and rules."""
    agents, chores, ours = named_table(document["instance"])
    their_agents, their_chores, theirs = named_table(instance)
    distinct, their_distinct = has_distinct(document["instance"]), has_distinct(instance)
    for here, there in (agents, their_agents), (chores, their_chores):
        for name in chain(here, there):
            where = "certificate" if name in here else "instance"
            message = f"another instance: only the {where} has the {here.kind} {{}}"
            require(name in here and name in there, message, name)
    pick, columns = picker([*map(their_chores, chores), -3, -2, -1]), list(chores)
    for agent, row in zip([*agents, None], ours, strict=True):
        other = list(pick(theirs[-1 if agent is None else their_agents[agent]]))
        for column, (a, b) in enumerate(zip(row, other, strict=True)) if row != other else ():
            if a == b:
                continue
            what = place(agent, columns, column)
            if (stated := cell_value(a, what, limits)) != (actual := cell_value(b, what, limits)):
                endless = "forbidden" if column < len(columns) else "unbounded"
                x, y = (endless if value is None else show(value) for value in (stated, actual))
                raise FalseClaim(f"another instance: {what} is {y}, but {x} in the certificate")
    where = "certificate" if distinct else "instance"
    require(distinct == their_distinct, f"another instance: only the {where} has 'distinct' agents")


def parse_instance(text: str, limits: Limits) -> Any:
    """An instance object from JSON, or from a plain table.

    Every cell is read first. A file that was misread must be refused, and not found different.
    """
    instance = parse_json(text, limits, str) if text.lstrip().startswith("{") else plain_table(text)
    agents, chores, table = named_table(instance)
    columns, costs = list(chores), set[str | int | None]()
    for agent, row in zip([*agents, None], table, strict=True):
        for column, cell in enumerate(row):
            is_cost = agent is not None and column < len(columns)
            if is_cost and type(cell) in (str, int) and cell in costs:
                continue
            value = cell_value(cell, what := place(agent, columns, column), limits)
            if value is not None and value < 0:
                raise Malformed(f"{what} is negative, as a utility or a score may be")
            if is_cost and len(costs) < 100_000:
                costs.add(cell)
            elif not is_cost and value == 0 and column != len(row) - 2:
                raise Malformed(f"{what} is 0, which exactfair refuses or leaves out")
    return instance
