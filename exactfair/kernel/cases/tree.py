"""Following a proof by cases: the splits cover everything, and each leaf closes its case."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from exactfair.kernel.cases.box import Box, KindBounds
from exactfair.kernel.cases.counting import (
    Census,
    check_dual_terms,
    check_found,
    dominance_question,
)
from exactfair.kernel.cases.forms import in_range
from exactfair.kernel.cases.leaves import check_sum, check_trade, check_weighing
from exactfair.kernel.cases.question import Naturals, Question
from exactfair.kernel.cases.steps import Tally, read_step
from exactfair.kernel.errors import CheckError, FalseClaim, expect, require
from exactfair.kernel.reading import fields


class Visit(NamedTuple):
    """A step and its case. The box changes as the walk goes on."""

    rule: str
    clauses: list[list[str]]
    box: Box


def read_proof(proof: Any) -> tuple[Any, Any]:
    """The kinds and the steps."""
    fields(proof, "the proof", ("kinds", "steps"))
    return proof["kinds"], proof["steps"]


def one_clause(clauses: list[list[str]], tally: Tally) -> Naturals:
    """The numbers of a step that has no commas."""
    expect(len(clauses) < 2, "this step takes no commas")
    return tally.naturals(clauses[0] if clauses else [])


def check_split(question: Question, box: Box, numbers: Naturals, tally: Tally) -> None:
    """Both cases are narrower, and the agents can swap places without changing anything."""
    n = len(question.costs)
    k, count, i, *others = in_range(numbers, len(box), None, *[n] * max(len(numbers) - 2, 1))
    divides = box[k].low[i] <= count < box[k].high[i]
    require(divides, "a split at {} does not divide the case", count)
    tally.spend(len(others) * len(box))
    for j in others:
        require(question.classes[i] == question.classes[j], "agents {} and {} differ", i, j)
        same = all(low[i] == low[j] and high[i] == high[j] for low, high, _ in box)
        require(same, "agents {} and {} have different bounds in this case", i, j)


def follow_splits(question: Question, steps: Iterator[str], tally: Tally) -> Iterator[Visit]:
    """Take steps until every case is closed. Splits and empty cases are confirmed here."""
    box = Box(question)
    empty = any(bounds.spare < 0 for bounds in box)
    trail: list[tuple[int, KindBounds]] = []  # What each open split replaced.
    waiting: list[tuple[int, int, KindBounds]] = []  # The second cases, with their depths.
    for step in steps:
        rule, clauses = read_step(step)
        if rule == "empty":
            (k,) = in_range(one_clause(clauses, tally), len(box))
            require(box[k].spare < 0, "kind {} can be shared out", k)
        else:
            require(not empty, "the case is empty, and the step does not say so")
        if rule == "split":
            check_split(question, box, numbers := one_clause(clauses, tally), tally)
        yield Visit(rule, clauses, box)
        if rule == "split":
            k, count, *agents = numbers
            waiting.append((len(trail), k, box.at_most(k, count, agents)))
            bounds = box.more_than(k, count, agents[0])
        elif waiting:
            depth, k, bounds = waiting.pop()
            while len(trail) > depth:
                kind, box[kind] = trail.pop()
        else:
            return
        trail.append((k, box[k]))
        box[k], empty = bounds, bounds.spare < 0
    expect(False, "the steps end with a case still open")


def check_cases(
    question: Question, steps: Iterator[str], tally: Tally, census: Census | None
) -> None:
    """Up to symmetry, no allocation qualifies but those that are added to the census."""
    for rule, clauses, box in follow_splits(question, steps, tally):
        if rule == "sum":
            check_sum(question, box, tally.terms(clauses), tally)
        elif rule == "trade":
            check_trade(question, box, list(map(tally.naturals, clauses)), tally)
        elif rule == "weigh":
            check_weighing(question, box, one_clause(clauses, tally), tally)
        elif rule == "found":
            if census is None:
                raise FalseClaim("an allocation is found, where none may qualify")
            require(not any(bounds.spare for bounds in box), "the case is not one allocation")
            bundles = list(map(box.lows, range(len(question.costs))))
            check_found(question, bundles, tally)
            if clauses or "fpo" in question.required:
                check_dual_terms(dominance_question(question, bundles), tally.terms(clauses), tally)
            elif "po" in question.required:
                check_cases(dominance_question(question, bundles), steps, tally, None)
            census.add(bundles)


def check_proof(question: Question, steps: Any, tally: Tally, counting: bool = False) -> int:
    """How many allocations qualify. Unless it is ``counting``, the proof shows that none does."""
    nested = counting and question.required & {"po", "fpo"} == {"po"}
    listed = tally.admit(question, steps, nested)
    census, position = Census(question, tally), 0

    def numbered() -> Iterator[str]:
        nonlocal position
        for step in listed:
            position += 1
            yield step

    try:
        check_cases(question, numbered(), tally, census if counting else None)
    except CheckError as error:
        raise type(error)(f"step {position}: {error}") from None
    return census.count
