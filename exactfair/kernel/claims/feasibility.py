"""Whether an outcome keeps the rules and avoids forbidden pairs, and whether any can."""

from fractions import Fraction
from typing import Any

from exactfair.kernel.case import Case
from exactfair.kernel.errors import expect, require, show, some
from exactfair.kernel.reading import Names, array, fields


def held_pair(case: Case, witness: dict[str, Any]) -> tuple[int, int]:
    """The agent and chore that a witness names. She must hold it."""
    i, c = case.agent(witness["agent"]), case.chore(witness["chore"])
    require(c in case.bundles[i], "{} does not hold {}", case.agents[i], case.chores[c])
    return i, c


def check_feasible(case: Case, name: str, holds: bool, witness: Any) -> None:
    """Confirm what makes an outcome infeasible.

    A true claim needs no more: ``check`` refuses an infeasible outcome that is not declared so.
    """
    if holds:
        fields(witness, "the witness", ())
    elif isinstance(witness, dict) and "rule" in witness:
        case.needs_version(2, "a broken rule")
        check_broken_rule(case, witness["rule"], witness)
    else:
        i, c = held_pair(case, fields(witness, "the witness", ("agent", "chore")))
        require(case.forbidden(i, [c]), "{} is not forbidden to {}", case.chores[c], case.agents[i])


def check_broken_rule(case: Case, rule: Any, witness: dict[str, Any]) -> None:
    """The instance has this rule, and the named agent breaks it."""
    expect(rule in ("distinct", "min-load", "max-load"), "unknown rule {}", rule)
    fields(witness, "the witness", ("rule", "agent", "chore" if rule == "distinct" else "load"))
    if rule == "distinct":
        i, c = held_pair(case, witness)
        require(case.rules.distinct, "the instance does not have the rule 'distinct'")
        twice = case.bundles[i][c] > case.parts[i]
        require(twice, "{} holds no more than 1 of {}", case.agents[i], case.chores[c])
        return
    i = case.agent(witness["agent"])
    load = Fraction(sum(case.bundles[i].values()), case.parts[i])
    case.confirm(i, "the load", witness["load"], load)
    least, most = case.rules.min_loads[i], case.rules.max_loads[i]
    broken = load < least if rule == "min-load" else most is not None and load > most
    require(broken, "the load {} of {} does not break the rule {}", load, case.agents[i], rule)


def check_shortfall(case: Case, name: str, holds: bool, witness: Any) -> None:
    """The rules cannot be met: some chores need more takers, or some agents more units, than exist.

    No agent takes more of a chore than ``capacity`` allows, so the counts bound every allocation.
    """
    kind = "agents" if isinstance(witness, dict) and "agents" in witness else "chores"
    fields(witness, "the witness", (kind, "needed", "possible"))
    capacity = [1] * case.m if case.rules.distinct else case.quantities
    possible = 0
    if kind == "chores":
        chores = read_subset(witness[kind], case.chore)
        needed = sum(case.quantities[c] for c in chores)
        for cells, most in zip(case.cells, case.rules.max_loads, strict=True):
            allowed = sum(capacity[c] for c in chores if cells[c] is not None)
            possible += allowed if most is None else min(most, allowed)
    else:
        agents = read_subset(witness[kind], case.agent)
        needed = sum(case.rules.min_loads[i] for i in agents)
        for c, quantity in enumerate(case.quantities):
            takers = sum(case.cells[i][c] is not None for i in agents)
            possible += min(quantity, takers * capacity[c])
    for key, count in ("needed", needed), ("possible", possible):
        stated = case.number(witness[key], key)
        require(stated == count, f"the number {key} is {{}}, not {{}}", count, stated)
    require(needed > possible, "no shortfall: {} needed <= {} possible", needed, possible)


def read_subset(names: Any, known: Names) -> list[int]:
    """The positions of some agents, or of some chores, each named once."""
    return list(map(known, Names(array(names, f"the {known.kind}s"), known.kind)))


def shortfall_sentence(case: Case, witness: dict[str, Any]) -> str:
    """What a proved ``rules-cannot-be-met`` says."""
    kind = "agents" if "agents" in witness else "chores"
    needed, possible = (show(case.number(witness[key], key)) for key in ("needed", "possible"))
    verb = "can be taken" if kind == "chores" else "can be given"
    return (
        f"No allocation keeps the rules. Units needed for {some(witness[kind])}: {needed}, "
        f"of which at most {possible} {verb}."
    )
