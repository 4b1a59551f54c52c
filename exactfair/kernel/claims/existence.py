"""Claims about all allocations: that none qualifies, how many do, and that none is nearer."""

from dataclasses import replace
from typing import Any

from exactfair.kernel.case import Case
from exactfair.kernel.cases.forms import COMPARISONS
from exactfair.kernel.cases.question import Question, allocation_question, require_single_units
from exactfair.kernel.cases.steps import Tally
from exactfair.kernel.cases.tree import check_proof, read_proof
from exactfair.kernel.claims.maximin import check_floors
from exactfair.kernel.claims.pareto import read_partition
from exactfair.kernel.errors import expect, require, show
from exactfair.kernel.reading import array, fields

BY_SHARES = ("prop", "prop1", "propx", "prop-or-tefx", "mms")
REQUIRABLE = (*COMPARISONS, *BY_SHARES, "feasible", "po", "fpo")


def read_required(case: Case, stated: Any) -> frozenset[str]:
    """Distinct properties, each with a meaning for this instance."""
    names = array(stated, "require")
    for name in names:
        expect(isinstance(name, str) and name in REQUIRABLE, "{} cannot be required", name)
        barred = name in BY_SHARES and (case.has_forbidden or bool(case.rules))
        unequal = name == "mms" and len(set(case.weights)) > 1
        require(not barred and not unequal, "{} is not applicable to this instance", name)
    expect(names and len(set(names)) == len(names), "require must name properties, each once")
    return frozenset(names)


def read_question(case: Case, witness: Any, tally: Tally, exact: bool = False) -> Question:
    """The question of a witness. For ``mms`` each agent's partition bounds her share from above.

    That is enough to rule allocations out. To count them, the bounds must be ``exact``.
    """
    required = read_required(case, witness["require"])
    question = allocation_question(case, read_proof(witness["proof"])[0], required)
    expect(("shares" in witness) == ("mms" in required), "shares go with mms, and mms with shares")
    if "mms" not in required:
        expect("floors" not in witness, "floors go with mms")
        return question
    bounds = [
        max(case.cost(i, bundle) for bundle in read_partition(case, partition))
        for i, partition in enumerate(case.per_agent(witness["shares"], "shares"))
    ]
    if exact:
        check_floors(case, bounds, witness, tally)
    return replace(question, caps=question.capped(bounds))


def check_none_exists(case: Case, name: str, holds: bool, witness: Any) -> None:
    """No allocation keeps the rules and has the required properties."""
    fields(witness, "the witness", ("require", "proof"), "shares")
    tally = Tally(case.limits)
    check_proof(read_question(case, witness, tally), witness["proof"]["steps"], tally)


def check_count(case: Case, name: str, holds: bool, witness: Any) -> None:
    """Exactly so many allocations do."""
    fields(witness, "the witness", ("require", "count", "proof"), "shares", "floors")
    stated, tally = case.number(witness["count"], "count"), Tally(case.limits)
    question = read_question(case, witness, tally, exact=True)
    require_single_units(case, question.kinds)
    count = check_proof(question, witness["proof"]["steps"], tally, counting=True)
    require(stated == count, "the count is {}, not {}", count, stated)


def check_fewest_moves(case: Case, name: str, holds: bool, witness: Any) -> None:
    """This allocation is ``moves`` from another, and none that qualifies is within ``bound``."""
    fields(witness, "the witness", ("require", "from", "moves", "bound", "proof"), "shares")
    before, _ = case.read_bundles(case.per_agent(witness["from"], "from"))
    moves = sum(
        max(0, count - old.get(c, 0))
        for old, new in zip(before, case.bundles, strict=True)
        for c, count in new.items()
    )
    stated, bound = case.number(witness["moves"], "moves"), case.number(witness["bound"], "bound")
    require(stated == moves, "the number of moves is {}, not {}", moves, stated)
    expect(bound.denominator == 1 and bound >= 0, "the bound must be a natural number")
    require(bound <= moves, "the bound {} is more than the {} moves", bound, moves)
    tally = Tally(case.limits)
    check_proof(nearer_question(case, witness, tally), witness["proof"]["steps"], tally)


def nearer_question(case: Case, witness: Any, tally: Tally) -> Question:
    """The allocations that qualify, and are fewer than ``bound`` moves from ``from``."""
    before, _ = case.read_bundles(case.per_agent(witness["from"], "from"))
    question = read_question(case, witness, tally)
    require(len(question.kinds) == case.m, "each chore must be a kind by itself")
    start = [tuple(bundle.get(c, 0) for (c,) in question.kinds) for bundle in before]
    return replace(question, start=list(start), moves=int(case.number(witness["bound"], "")) - 1)


def qualifying(case: Case, witness: Any) -> str:
    """``keeps the rules and is efx and po``: what a witness asks of an allocation."""
    asked = ["keeps the rules"] * bool(case.rules) + ["avoids forbidden pairs"] * case.has_forbidden
    if names := [name for name in witness["require"] if name != "feasible" or not asked]:
        asked.append(f"is {' and '.join(names)}")
    return " and ".join(asked)


def none_sentence(case: Case, witness: Any) -> str:
    """What a proved ``none-exists`` says."""
    return f"No allocation exists that {qualifying(case, witness)}, among those without copies."


def count_sentence(case: Case, witness: Any) -> str:
    """What a proved ``count`` says."""
    count = show(case.number(witness["count"], "count"))
    return f"Allocations without copies, each of which {qualifying(case, witness)}: {count}."


def moves_sentence(case: Case, witness: Any) -> str:
    """What a proved ``fewest-moves`` says. Other claims say what this allocation satisfies."""
    moves, bound = (show(case.number(witness[key], key)) for key in ("moves", "bound"))
    gap = "" if moves == bound else " So a shorter repair is not ruled out."
    return (
        f"Moves from the allocation in the witness of fewest-moves to this one: {moves}. "
        f"To any allocation that {qualifying(case, witness)}: at least {bound}.{gap}"
    )
