"""The linear inequalities that a proof may cite, and sums of them, in whole numbers."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from exactfair.properties.record import Inequality
from exactfair.properties.search.question import Question

Term: TypeAlias = tuple[str, tuple[int, ...]]
"""An inequality as a proof cites it: a name, and its numbers."""

Sum: TypeAlias = Sequence[tuple[int, Term]]
"""Inequalities with their multipliers."""


class Form(NamedTuple):
    """The sum over the parts (i, row) of row · (agent i's counts) is at most ``bound``."""

    parts: list[tuple[int, Sequence[int]]]
    bound: int


def form_of(question: Question, term: Term) -> Form:
    """The inequality that a term names."""
    (name, numbers), costs = term, question.costs
    if shape := question.shapes.get(name) or question.above_share.get(name):
        return _comparison(question, shape, numbers)
    if name == "moves":
        return _moves(question, set(zip(numbers[::2], numbers[1::2], strict=True)))
    if name in ("min", "max"):
        sign, (least, most) = -1 if name == "min" else 1, question.loads[numbers[0]]
        return Form([(numbers[0], [sign] * len(question.kinds))], -least if sign < 0 else most or 0)
    assert question.caps is not None
    if name == "gain":
        return Form(list(enumerate(costs)), sum(question.caps) - 1)
    return Form([(numbers[0], costs[numbers[0]])], question.caps[numbers[0]])


def _comparison(question: Question, shape: Inequality, numbers: Sequence[int]) -> Form:
    i, dropped = numbers[0], 0
    own = question.costs[i]
    if shape.drops == "costliest":
        dropped = numbers[-1]
        own = [cost if cost < dropped else dropped for cost in own]
    elif shape.drops:
        dropped = own[numbers[-1]]
    if shape.bound == "share":
        return Form([(i, own)], question.shares[i] + dropped)
    j = numbers[1]
    other = question.costs[j] if shape.bound == "burden" else question.views[shape.bound][i]
    mine, theirs = question.weights[i], question.weights[j]
    parts: list[tuple[int, Sequence[int]]] = [
        (i, [cost * theirs for cost in own]),
        (j, [-cost * mine for cost in other]),
    ]
    return Form(parts, dropped * (theirs + mine * (shape.bound == "bundle-with-chore")))


def _moves(question: Question, pairs: set[tuple[int, int]]) -> Form:
    start = question.start
    assert start is not None
    rows = [[0 if units else 1 for units in held] for held in start]
    for i, k in pairs:
        rows[i][k] = 1
    return Form(list(enumerate(rows)), question.moves + sum(start[i][k] for i, k in pairs))


def added(question: Question, forms: Iterable[tuple[int, Form]]) -> tuple[list[list[int]], int]:
    """The row of each agent, and the bound, of a sum of inequalities with multipliers."""
    rows, bound = [[0] * len(question.kinds)] * question.n, 0
    for times, form in forms:
        bound += times * form.bound
        for i, row in form.parts:
            rows[i] = [old + times * new for old, new in zip(rows[i], row, strict=True)]
    return rows, bound


def written(rule: str, terms: Sum) -> str:
    """A step such as ``sum 2 efx 0 1 0, 1 max 3``."""
    clauses = (" ".join(map(str, (times, name, *numbers))) for times, (name, numbers) in terms)
    return f"{rule} {', '.join(clauses)}"
