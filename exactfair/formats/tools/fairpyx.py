"""JSON whose keys are the arguments of fairpyx's ``Instance``."""

from typing import Any

from exactfair.formats.drafts.draft import Draft
from exactfair.formats.files.source import located
from exactfair.formats.options import Options
from exactfair.model.errors import InputError
from exactfair.model.text import quote

_FIELDS = {
    "valuations": "disutilities",
    "agents": "agents",
    "items": "chores",
    "agent_capacities": "max_loads",
    "item_capacities": "quantities",
}
_REFUSED = {
    "agent_entitlements": "a claim to goods is no liability for chores; state 'weights' instead",
    "item_conflicts": "exactfair has no rule that keeps two chores apart",
}


def is_fairpyx(document: Any) -> bool:
    """Whether ``valuations`` is a table here, and not the name of an agent."""
    table = document.get("valuations") if isinstance(document, dict) else None
    rows = table.values() if isinstance(table, dict) else table if isinstance(table, list) else []
    return any(isinstance(row, dict | list) for row in rows)


def fairpyx_fields(document: dict[str, Any], options: Options, notes: list[str]) -> dict[str, Any]:
    """The same instance under our names. In fairpyx nobody gets an item twice."""
    options.refuse("fairpyx's JSON", "transpose")
    given = {key: value for key, value in document.items() if value not in (None, {}, [])}
    for key in given.keys() & _REFUSED:
        raise InputError(f"{quote(key)} cannot be honoured: {_REFUSED[key]}")
    given.pop("agent_conflicts", None)
    fields = {_FIELDS.get(key, key): value for key, value in given.items()}
    if not (options.utilities or options.higher_is_better or options.lower_is_better):
        raise InputError(
            "in fairpyx's valuations a higher number is better; pass --utilities if the chores "
            "have negative values, or --higher-is-better if they have scores"
        )
    if "agent_capacities" in given:
        notes.append("took 'agent_capacities' as max loads")
    if "item_capacities" in given:
        notes.append("took 'item_capacities' as numbers of different agents, all to be filled")
        if type(capacity := fields["quantities"]) is int:
            rows = fields["disutilities"]
            first = next(iter(rows.values() if isinstance(rows, dict) else rows))
            fields["quantities"] = [capacity] * (
                len(first) if isinstance(first, dict | list) else 0
            )
        fields["distinct"] = True
    return fields


def with_fairpyx_conflicts(draft: Draft, document: dict[str, Any]) -> Draft:
    """The draft with the items of ``agent_conflicts`` forbidden to their agents."""
    conflicts, (agents, chores) = document.get("agent_conflicts") or {}, draft.names()
    with located("'agent_conflicts'"):
        if not (isinstance(conflicts, dict) and all(type(v) is list for v in conflicts.values())):
            raise InputError("expected {agent: [item, ...]}")
        pairs = [(agents.find(a), chores.find(c)) for a, items in conflicts.items() for c in items]
    return draft.forbidding(*zip(*pairs, strict=True)) if pairs else draft
