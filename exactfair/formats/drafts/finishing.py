"""From a reader's draft to an instance: the cells are read, and the rules are put in force."""

from dataclasses import replace
from typing import Any

import numpy as np

from exactfair.formats.drafts.costs import costs_of
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.files.source import WARNING, located, read_source, warning
from exactfair.formats.options import Options, flag
from exactfair.model.errors import InputError
from exactfair.model.instance import validated
from exactfair.model.limits import enforce
from exactfair.model.problem import Problem
from exactfair.model.rational import rational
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
    options.refuse_unless_scores()
    size = f"a table of {len(draft.agents):,} × {len(draft.chores):,} cells"
    enforce(options.limits, "cells", len(draft.agents) * len(draft.chores), size)
    draft = _completed(draft) if draft.is_final else _without_absent(_completed(draft))
    problem = validated(
        draft.agents,
        draft.chores,
        *costs_of(draft),
        draft.rules.get("weight"),
        _stated(draft, "quantity", "--per-chore", options.per_chore),
        options.limits,
        distinct=draft.distinct or options.distinct or options.per_chore is not None,
        min_loads=_stated(draft, "min load", "--min-load", options.min_load),
        max_loads=_stated(draft, "max load", "--max-load", options.max_load),
    )
    problem = replace(problem, aliases=draft.aliases)
    _warn_of_free_rows(problem, notes)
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


def _completed(draft: Draft) -> Draft:
    """With the lists of agents and chores, and then the conflicts, that the options name."""
    options, notes = draft.numerals.options, draft.numerals.notes
    for option, path in options.side_files:
        from exactfair.formats.drafts.conflicts import with_conflicts
        from exactfair.formats.drafts.lists import with_list

        with located(flag(option)):
            source = read_source(path, options.limits)
        with located(f"{flag(option)} {source.name}"):
            if option == "conflicts":
                draft = with_conflicts(draft, source, options.for_other_files())
            else:
                kind = option.removesuffix("_list")
                draft = with_list(draft, kind, source, options.for_other_files())
        for note in source.notes:
            text = f"{source.name}: {note.removeprefix(WARNING)}"
            notes.append(warning(text) if note.startswith(WARNING) else text)
    if draft.only_bidders and not (options.agent_list and options.chore_list):
        notes.append("this export omits whatever has no bid; see --agent-list and --chore-list")
    return draft


def _warn_of_free_rows(problem: Problem, notes: list[str]) -> None:
    """A row of zeros is more often an unanswered form than a wish to do everything."""
    if problem.m < 2 or problem.n < 2 or all(problem.values):
        return
    costs_nothing = np.array([not value for value in problem.values])[problem.codes].all(axis=1)
    rows = np.flatnonzero(costs_nothing).tolist()
    if names := [quote(problem.agents[i]) for i in rows if problem.free[i].any()]:
        notes.append(
            warning(
                f"every chore is free (costs 0) for {listing(names, most=5)}, who may be given "
                "nearly all of them; if 0 means no answer, fill in costs or set a --max-load"
            )
        )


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
