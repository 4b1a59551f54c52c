"""From a reader's draft to an instance: the cells are read, and the rules are put in force."""

from typing import Any

import numpy as np
from gmpy2 import mpq

from exactfair.formats.draft import Draft
from exactfair.formats.files.source import warning
from exactfair.formats.options import Options
from exactfair.model.cells import convert
from exactfair.model.errors import InputError
from exactfair.model.instance import validated
from exactfair.model.limits import enforce
from exactfair.model.problem import Array, Problem
from exactfair.model.rational import rational, show
from exactfair.model.rules import (
    even_loads,
    load_range,
    uneven_bounds_note,
    weights_from_bounds,
    with_rules,
)
from exactfair.model.text import listing, plural, quote


def finished(draft: Draft) -> Problem:
    """The instance that a draft and its options describe."""
    options, notes = draft.numerals.options, draft.numerals.notes
    size = f"a table of {len(draft.agents):,} × {len(draft.chores):,} cells"
    enforce(options.limits, "cells", len(draft.agents) * len(draft.chores), size)
    draft = _without_absent(draft)
    problem = validated(
        draft.agents,
        draft.chores,
        *_costs(draft),
        draft.rules.get("weight"),
        _stated(draft, "quantity", "--per-chore", options.per_chore),
        options.limits,
        distinct=draft.distinct or options.distinct or options.per_chore is not None,
        min_loads=_stated(draft, "min load", "--min-load", options.min_load),
        max_loads=_stated(draft, "max load", "--max-load", options.max_load),
    )
    if options.weights_from_loads:
        if problem.weighted:
            raise InputError("the file has weights, which --weights-from-loads would replace")
        problem = weights_from_bounds(problem)
        notes.append("took each agent's max load as her weight")
    if remark := uneven_bounds_note(problem):
        notes.append(remark)
    return _evened(problem, options) if options.even_loads else problem


def _without_absent(draft: Draft) -> Draft:
    """An agent of weight 0 or max load 0 takes no part, so her cells need not be filled."""
    for rule in ("weight", "max load"):
        absent = [agent for agent, value in draft.rules.get(rule, {}).items() if _is_zero(value)]
        for agent in absent:
            if not _is_zero(draft.rules.get("min load", {}).get(agent, 0)):
                raise InputError(f"agent {quote(agent)} has a {rule} of 0, but a min load above 0")
        if len(absent) == len(draft.agents) > 0:
            raise InputError(f"every agent has a {rule} of 0")
        if absent:
            names = listing(map(quote, absent), most=20)
            draft.numerals.notes.append(f"left out {names}, whose {rule} is 0")
            draft = draft.without(set(absent))
    return draft


def _is_zero(value: Any) -> bool:
    try:
        return rational(value) == 0
    except InputError:
        return False  # The model refuses it, with the agent's name.


def _costs(draft: Draft) -> tuple[list[mpq | None], Array]:
    """The disutilities and their codes. Each token in use is read once."""
    numerals, options = draft.numerals, draft.numerals.options
    used = np.zeros(len(draft.tokens), dtype=bool)
    used[draft.codes] = True
    cells = [draft.tokens[code] for code in np.flatnonzero(used).tolist()]
    codes = np.ascontiguousarray((np.cumsum(used, dtype=np.int32) - 1)[draft.codes])

    def place(agent: int, chore: int) -> str:
        pair = f"agent {quote(draft.agents[agent])}, chore {quote(draft.chores[chore])}"
        return f"{where} ({pair})" if (where := draft.place(agent, chore)) else pair

    values = convert((cells, codes), numerals.cost, place)
    if options.missing is not None:
        blank = np.array([numerals.is_missing(cell) for cell in cells], dtype=bool)
        if count := int(blank[codes].sum()):
            meaning = "forbidden" if options.missing_cost is None else show(options.missing_cost)
            numerals.notes.append(f"took {plural(count, 'missing cell')} as {meaning}")
            silent = np.flatnonzero(blank[codes].all(axis=1)).tolist()
            if silent:
                names = listing((quote(draft.agents[agent]) for agent in silent), most=3)
                numerals.notes.append(f"every cell of {names} is missing")
    return values, codes


def _stated(draft: Draft, rule: str, flag: str, default: int | None) -> dict[str, Any] | None:
    """The file's values of a rule, with the option's for every name that has none."""
    stated = draft.rules.get(rule)
    if default is None:
        return stated
    kind, names = ("chore", draft.chores) if rule == "quantity" else ("agent", draft.agents)
    if others := sum(str(value) != str(default) for value in (stated or {}).values()):
        remark = f"the file's {rule} overrides {flag} {default} for {plural(others, kind)}"
        unused = len(stated or {}) == len(names)
        draft.numerals.notes.append(warning(remark) if unused else remark)
    return dict.fromkeys(names, default) | (stated or {})


def _evened(problem: Problem, options: Options) -> Problem:
    """Even loads, within whatever bounds there are already."""
    least, most = [], []
    for agent, bounds, *even in zip(
        problem.agents, problem.load_bounds, *even_loads(problem), strict=True
    ):
        least.append(max(even[0], bounds[0]))
        most.append(even[1] if bounds[1] is None else min(even[1], bounds[1]))
        if least[-1] > most[-1]:
            raise InputError(
                f"--even-loads gives {quote(agent)} {load_range(*even)}, "
                f"but her own bounds allow {load_range(*bounds)}"
            )
    return with_rules(problem, limits=options.limits, min_loads=least, max_loads=most)
