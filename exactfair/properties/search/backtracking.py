"""What the exhaustive searches share: depth without recursion, and whole numbers."""

import math
from collections.abc import Generator, Iterator, Sequence
from types import GeneratorType
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpq

from exactfair.model.problem import Problem
from exactfair.properties.search.budget import Budget

Node: TypeAlias = Generator[Any, None, None]
"""A generator that yields the nodes below it, each explored in full before it resumes, or finds."""

Row: TypeAlias = list[Any]
"""One agent's costs as whole numbers, in a unit of her own; ``None`` for a forbidden chore."""


def explore(root: Node) -> Iterator[Any]:
    """The finds below ``root``, depth first. The stack is a list, so any depth will do."""
    stack = [root]
    while stack:
        item = next(stack[-1], None)
        if item is None:
            stack.pop()
        elif type(item) is GeneratorType:
            stack.append(item)
        else:
            yield item


def whole_numbers(values: Sequence[mpq | None], budget: Budget) -> Row:
    """Coprime whole numbers in the same proportions. Only very long ones use up steps."""
    common = 1
    for denominator in sorted({value.denominator for value in values if value is not None}):
        words = common.bit_length() // 4096
        common = math.lcm(common, denominator)
        budget.spend((common.bit_length() // 4096 - words) * 16 * len(values))
    numbers = [None if value is None else int((value * common).numerator) for value in values]
    divisor = math.gcd(*filter(None, numbers))
    return [number and number // divisor for number in numbers] if divisor > 1 else numbers


def whole_row(problem: Problem, agent: int, chores: Sequence[int], budget: Budget) -> Row:
    """The agent's costs of ``chores`` as whole numbers."""
    codes, positions = np.unique(problem.codes[agent].take(chores), return_inverse=True)
    numbers = whole_numbers([problem.values[code] for code in codes.tolist()], budget)
    return [numbers[k] for k in positions.tolist()]
