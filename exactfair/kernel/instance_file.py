"""The comparison of a certificate with an instance file. No claim rests on it."""

import re
from fractions import Fraction
from itertools import chain
from typing import Any

from exactfair.kernel.case import Cost
from exactfair.kernel.errors import FalseClaim, Malformed, expect, require, show
from exactfair.kernel.limits import DEFAULT, Limits
from exactfair.kernel.reading import Names, array, fields, integer, parse_json, picker, ratio

DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:e([-+]?[0-9]+))?")
UNCLEAR = re.compile(r"(?i)((grand |sub)?totals?|sum|average|mean|weights|quantities|qty):?")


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
    """Agents, chores and rows of either JSON form. Weights end the rows; quantities follow."""
    if isinstance(instance, dict) and all(isinstance(row, dict) for row in instance.values()):
        names: dict[str, Any] = next(iter(instance.values()), {})
        rows = [[*map(fields(row, "a row", names).get, names)] for row in instance.values()]
        instance = {"agents": [*instance], "chores": [*names], "disutilities": rows}
    fields(instance, "the instance", ["disutilities"], "agents", "chores", "weights", "quantities")
    rows = array(instance["disutilities"], "disutilities")
    n, m = len(rows), len(array(rows[0], "a row")) if rows else 0

    def texts(key: str, default: list[str]) -> list[Any]:
        values = array(instance.get(key, default), key, len(default))
        return [show(value) if type(value) is int else value for value in values]

    agents = Names(texts("agents", [f"agent{i + 1}" for i in range(n)]), "agent")
    chores = Names(texts("chores", [f"chore{c + 1}" for c in range(m)]), "chore")
    weights = texts("weights", ["1"] * n)
    table = [[*array(row, "a row", m), weight] for row, weight in zip(rows, weights, strict=True)]
    return agents, chores, [*table, [*texts("quantities", ["1"] * m), None]]


def same_instance(document: Any, instance: Any, limits: Limits = DEFAULT) -> None:
    """Confirm that a checked certificate is about ``instance``: same names, same values."""
    agents, chores, ours = named_table(document["instance"])
    their_agents, their_chores, theirs = named_table(instance)
    for here, there in (agents, their_agents), (chores, their_chores):
        for name in chain(here, there):
            where = "certificate" if name in here else "instance"
            message = f"another instance: only the {where} has the {here.kind} {{}}"
            require(name in here and name in there, message, name)
    pick = picker([*map(their_chores, chores), -1])
    for agent, row in zip([*agents, None], ours, strict=True):
        other = list(pick(theirs[-1 if agent is None else their_agents[agent]]))
        for chore, a, b in zip([*chores, None], row, other, strict=True) if row != other else ():
            if a == b:
                continue
            what = "quantity" if agent is None else "weight" if chore is None else "disutility"
            place = f"the {what} of {' for '.join(map(show, filter(None, [chore, agent])))}"
            if (stated := cell_value(a, place, limits)) != (actual := cell_value(b, place, limits)):
                x, y = ("forbidden" if value is None else show(value) for value in (stated, actual))
                raise FalseClaim(f"another instance: {place} is {y}, but {x} in the certificate")


def parse_instance(text: str, limits: Limits) -> Any:
    """An instance object from JSON, or from a clean comma-separated table."""
    import csv
    import io
    from unicodedata import normalize

    if text.lstrip().startswith("{"):
        return parse_json(text, limits, str)
    try:
        lines = csv.reader(io.StringIO(text, newline=""), strict=True)
        table = [[normalize("NFC", cell.strip()) for cell in line] for line in lines if line]
    except csv.Error as error:
        raise Malformed(f"not CSV: {error}") from None
    if len(table) < 2 or len(set(map(len, table))) > 1 or re.search("[;\t]", table[0][0]):
        raise Malformed("not a header and rows of equal length, separated by commas")
    (header, *rows), instance = table, {}
    for name in (*header[1:], *(row[0] for row in rows)):
        expect(not UNCLEAR.fullmatch(name), "{} may be no agent or chore", name)
    expect(not re.match(r"[-.0-9]|(x|inf)$", header[0]), "the first row may be no header")
    last = next((row for row in rows if row[0].lower() == "quantity"), None)
    rows = [row for row in rows if row is not last]
    if k := next((k for k, name in enumerate(header) if k and name.lower() == "weight"), 0):
        instance["weights"] = [row[k] for row in rows]
        for row in table:
            del row[k]
    instance |= {"quantities": last[1:]} if last else {}
    instance |= {"agents": [row[0] for row in rows], "chores": header[1:]}
    return instance | {"disutilities": [row[1:] for row in rows]}
