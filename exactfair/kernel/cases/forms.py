"""The linear inequalities that a proof may cite: each holds for all that qualify in the case."""

from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from exactfair.kernel.cases.box import Box
from exactfair.kernel.cases.question import Naturals, Question
from exactfair.kernel.errors import FalseClaim, expect, require

# For each property: which of her chores is left out, and what the rest is compared with.
COMPARISONS = {
    "ef": (None, "bundle"),
    "ef1": (max, "bundle"),
    "ef1-finite": (max, "finite bundle"),
    "efx": (min, "bundle"),
    "tefx": (min, "bundle and chore"),
    "eq1": (max, "burden"),
    "eqx": (min, "burden"),
    "prop": (None, "share"),
    "prop1": (max, "share"),
    "propx": (min, "share"),
}


class LinearForm(NamedTuple):
    """Σ factor·Σ_k row[k]·x_ik over the (i, factor, row) of ``parts`` is at most ``bound``."""

    parts: list[tuple[int, int, Sequence[int]]]
    bound: int


def in_range(numbers: Naturals, *sizes: int | None) -> Naturals:
    """One number for each size, and below it unless the size is None."""
    expect(len(numbers) == len(sizes), "{} numbers stand where {} belong", len(numbers), len(sizes))
    for number, size in zip(numbers, sizes, strict=True):
        if size is not None:
            expect(number < size, "there is no agent or kind {}", number)
    return numbers


def is_implied(question: Question, box: Box, name: str, i: int) -> bool:
    """Whether agent i has this property in every allocation of the case that qualifies."""
    required = question.required
    if name in required:
        return True
    if name == "prop":  # Her envy-freeness towards all the others adds up to it.
        return "ef" in required and question.complete
    if name == "tefx" and "prop-or-tefx" in required:
        return sum(map(mul, question.costs[i], box.lows(i))) > question.fair_shares[i]
    return False


def comparison_form(question: Question, box: Box, name: str, numbers: Naturals) -> LinearForm:
    """One inequality of a property's definition, or a consequence of it."""
    (removes, against), n = COMPARISONS[name], len(question.costs)
    agents = [n] if against == "share" else [n, n]
    last = [] if removes is None else [None] if removes is max else [len(box)]
    i, *_ = in_range(numbers, *agents, *last)
    require(is_implied(question, box, name, i), "{} is not required of agent {}", name, i)
    own, removed = question.costs[i], 0
    if removes is max:
        # With costs cut down to r, no chore takes more than r with it when it is left out.
        removed = numbers[-1]
        own = [min(cost, removed) for cost in own]
    elif removes is min:
        k = numbers[-1]
        require(box[k].low[i], "agent {} need not hold kind {}", i, k)
        removed = own[k]
    if against == "share":
        return LinearForm([(i, 1, own)], question.fair_shares[i] + removed)
    j = numbers[1]
    require(i != j, "agent {} is compared with herself", i)
    other = (
        question.costs[j] if against == "burden" else question.view(i, against == "finite bundle")
    )
    w_i, w_j = question.weights[i], question.weights[j]
    moved = removed if against == "bundle and chore" else 0
    return LinearForm([(i, w_j, own), (j, -w_i, other)], removed * w_j + moved * w_i)


def moves_form(question: Question, start: list[Naturals], numbers: Naturals) -> LinearForm:
    """Over any set of pairs, the units gained less those lost are at most the moves."""
    in_range(numbers, *[len(start), len(question.kinds)] * (len(numbers) // 2))
    rows = [[int(count == 0) for count in bundle] for bundle in start]
    pairs = set(zip(numbers[::2], numbers[1::2], strict=True))
    for i, k in pairs:
        rows[i][k] = 1
    bound = question.moves + sum(start[i][k] for i, k in pairs)
    return LinearForm([(i, 1, row) for i, row in enumerate(rows)], bound)


def linear_form(question: Question, box: Box, name: str, numbers: Naturals) -> LinearForm:
    """The inequality of this name, if the question gives it."""
    if name in COMPARISONS:
        return comparison_form(question, box, name, numbers)
    known = name in ("cap", "gain", "min", "max", "moves")
    expect(known, "unknown inequality {}", name)
    caps, costs = question.caps, question.costs
    if name == "moves" and question.start is not None:
        return moves_form(question, question.start, numbers)
    if name == "gain" and question.gain and caps is not None:
        in_range(numbers)
        return LinearForm([(i, 1, row) for i, row in enumerate(costs)], sum(caps) - 1)
    if name in ("cap", "min", "max"):
        (i,), ones = in_range(numbers, len(costs)), [1] * len(box)
        if name == "cap" and caps is not None:
            return LinearForm([(i, 1, costs[i])], caps[i])
        if name == "min":
            return LinearForm([(i, -1, ones)], -question.min_loads[i])
        if name == "max" and (most := question.max_loads[i]) is not None:
            return LinearForm([(i, 1, ones)], most)
    raise FalseClaim(f"the inequality {name} does not apply here")
