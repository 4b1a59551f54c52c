"""Every property by name, in the order of a report."""

from collections.abc import Iterable

from exactfair.model.errors import InputError
from exactfair.model.problem import Problem
from exactfair.model.text import quote, suggestion
from exactfair.properties import envy, equitability, feasibility, priced, proportional
from exactfair.properties.maximin import mms
from exactfair.properties.pareto import fpo, po
from exactfair.properties.record import Property

PROPERTIES: dict[str, Property] = {
    record.name: record
    for family in (feasibility, envy, equitability, proportional, mms, po, fpo, priced)
    for record in family.RECORDS
}


def lookup(name: str) -> Property:
    """The record of a property, or an error that offers the nearest name."""
    if name not in PROPERTIES:
        hint = suggestion(name, PROPERTIES) or f"; the properties are {', '.join(PROPERTIES)}"
        raise InputError(f"unknown property {quote(name)}{hint}")
    return PROPERTIES[name]


def default_names(problem: Problem, priced: bool) -> list[str]:
    """What an audit decides unless it is told otherwise."""
    return [
        name
        for name, record in PROPERTIES.items()
        if record.by_default(problem) and (priced or not record.needs_prices)
    ]


def fairness_name(problem: Problem) -> str:
    """What "fair" means unless the user says otherwise: EF1, with no envy hidden by conflicts."""
    return (envy.EF1_FINITE if problem.has_forbidden else envy.EF1).name


def names_for_help(*, needs_prices: bool) -> str:
    """``mpb, pef1 and ceei``: those that do, or do not, need prices. Feasibility goes unsaid."""
    *most, last = (
        name
        for name, record in PROPERTIES.items()
        if record.needs_prices == needs_prices and record is not feasibility.FEASIBLE
    )
    return f"{', '.join(most)} and {last}"


def property_names(given: str | Iterable[str]) -> list[str]:
    """Distinct known properties, from a list or from text such as ``"ef1,fPO"``."""
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(item, str) for item in items):
        raise InputError('properties are named by text, as in "ef1,fpo" or ["ef1", "fpo"]')
    if isinstance(given, set | frozenset):
        items.sort()
    names = [name for part in ",".join(items).split(",") if (name := part.strip().lower())]
    if not names:
        raise InputError(f"no property is named; the properties are {', '.join(PROPERTIES)}")
    return [lookup(name).name for name in dict.fromkeys(names)]
