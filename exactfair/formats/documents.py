"""Instances from JSON."""

from typing import Any

from exactfair.formats.cells.numerals import Numerals
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.files.jsontext import is_certificate
from exactfair.formats.files.source import warning
from exactfair.formats.options import COLUMN_OPTIONS, Options
from exactfair.formats.tables.doubts import note_lookalikes
from exactfair.formats.tables.headings import may_be_name, rule_of
from exactfair.formats.tools.fairpyx import fairpyx_fields, is_fairpyx, with_fairpyx_conflicts
from exactfair.model.cells import encode
from exactfair.model.containers import one_each
from exactfair.model.errors import InputError
from exactfair.model.instance import named_table
from exactfair.model.limits import enforce
from exactfair.model.text import quote, suggestion

_RULES = {
    "weights": "weight",
    "quantities": "quantity",
    "min_loads": "min load",
    "max_loads": "max load",
}
_FIELDS = ("agents", "chores", "disutilities", "distinct", *_RULES)
_REMARKS = ("$schema", "name", "title", "description", "comment")


def document_draft(document: Any, options: Options, notes: list[str]) -> Draft:
    """The instance in ``{"disutilities": ...}``, ``{agent: {chore: cost}}``, or a list of rows."""
    options.refuse("JSON", "sheet", "layout", "totals", "delimiter", "source", *COLUMN_OPTIONS)
    if options.decimal_mark == ",":
        options.refuse("JSON, which has a decimal point", "decimal")
    if isinstance(options.scale, list):
        raise InputError("--costs for JSON needs words, as in --costs yes=1,maybe=2")
    if is_final := is_certificate(document):
        notes.append("took the instance from this certificate")
        document = document.get("instance")
    if is_fairpyx(document):
        draft = document_draft(fairpyx_fields(document, options, notes), options, notes)
        return with_fairpyx_conflicts(draft, document)
    fields = _fields(document)
    who, what = fields.get("agents"), fields.get("chores")
    table = _filled(fields["disutilities"], options)
    if options.transpose:
        rows, chores, agents = named_table(table, what, who, options.limits, ("chore", "agent"))
    else:
        rows, agents, chores = named_table(table, who, what, options.limits)
    cells, codes = encode(rows, len(agents if options.transpose else chores))
    if fields["disutilities"] is document:
        for name in filter(rule_of, (*agents, *chores)):
            if name not in agents or not may_be_name(name):
                fields_are = "'weights', 'quantities', 'min_loads' and 'max_loads' are fields"
                advice = f"in JSON, {fields_are} beside 'disutilities'"
                notes.append(warning(f"took {quote(name)} as a name; {advice}"))
    note_lookalikes("agent", agents, notes)
    note_lookalikes("chore", chores, notes)
    distinct = fields.get("distinct", False)
    if not isinstance(distinct, bool):
        raise InputError("'distinct' must be true or false")
    numerals = Numerals(None, None, options, notes)
    codes = codes.T if options.transpose else codes
    draft = Draft(agents, chores, cells, codes, numerals, distinct=distinct, is_final=is_final)
    for key, rule in _RULES.items():
        if fields.get(key) is not None:
            kind, names = ("chore", chores) if rule == "quantity" else ("agent", agents)
            draft = draft.stating(rule, _by_name(rule, kind, names, fields[key]))
    return draft


def _by_name(rule: str, kind: str, names: tuple[str, ...], given: Any) -> dict[str, Any]:
    """A rule's values from a list or an object. A bound may be null, or one number for all."""
    is_bound = rule.endswith("load")
    if is_bound and not isinstance(given, list | dict):
        return dict.fromkeys(names, given)
    values = dict(zip(names, one_each(rule, kind, names, given, None), strict=True))
    for name in given if isinstance(given, dict) else names:
        if values[name] is None and not is_bound:
            raise InputError(f"{rule} of {kind} {quote(name)}: null is not a number")
    return values


def _fields(document: Any) -> dict[str, Any]:
    records = isinstance(document, list) and any(isinstance(row, dict) for row in document)
    if records or not isinstance(document, dict | list):
        raise InputError('expected {"disutilities": [[...], ...]} or {agent: {chore: disutility}}')
    if isinstance(document, list):
        return {"disutilities": document}
    if list(document) == ["instance"] and _has_table(document["instance"]):
        document = document["instance"]
    if not _has_table(document):
        if isinstance(document.get("agents"), list) and isinstance(document.get("chores"), list):
            raise InputError("the instance has no 'disutilities', a row for each agent")
        return {"disutilities": document}
    for key in document:
        if key not in _FIELDS + _REMARKS:
            raise InputError(f"unknown field {quote(key)}{suggestion(key, _FIELDS)}")
    fields: dict[str, Any] = document
    return fields


def _has_table(document: Any) -> bool:
    """Whether ``disutilities`` is a field here, and not the name of an agent."""
    table = document.get("disutilities") if isinstance(document, dict) else None
    if isinstance(table, dict):
        return any(isinstance(row, dict | list) for row in table.values())
    return isinstance(table, list)


def _filled(table: Any, options: Options) -> Any:
    """A dict of dicts with a blank wherever a chore is absent, for ``--missing`` to settle."""
    if not (isinstance(table, dict) and all(isinstance(row, dict) for row in table.values())):
        return table
    blanks = {key: "" for row in table.values() for key in row}
    size = f"a table of {len(table):,} × {len(blanks):,} cells"
    enforce(options.limits, "cells", len(table) * len(blanks), size)
    return {name: row if len(row) == len(blanks) else blanks | row for name, row in table.items()}
