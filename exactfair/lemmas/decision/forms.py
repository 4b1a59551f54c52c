"""Linear forms in the unknowns, and the half-spaces that comparing them gives.

Each is made once and remembers its sums and comparisons, since thousands of runs repeat them.
"""

import math
from collections.abc import Iterable, Sequence
from operator import add, sub
from typing import Any

from gmpy2 import mpq

from exactfair.lemmas.decision.farkas import Inequality, dot
from exactfair.model.rational import ONE, ZERO


class HalfSpace:
    """One inequality. ``closure`` is its non-strict twin, and ``blocks`` those that it mentions."""

    __slots__ = ("block", "blocks", "closure", "complement", "inequality")
    complement: "HalfSpace"
    closure: "HalfSpace"

    def __init__(self, inequality: Inequality, blocks: frozenset[int]) -> None:
        self.inequality, self.blocks, self.block = inequality, blocks, min(blocks)

    def contains(self, point: Sequence[int]) -> bool:
        """Whether the inequality holds at the point."""
        return dot(self.inequality[0], point) >= self.inequality[1]


class Form:
    """A coefficient for each unknown, and then the constant. Equal forms are one object."""

    __slots__ = ("axis", "coefficients", "differences", "excesses", "multiples", "space", "sums")

    def __init__(self, space: "Space", coefficients: tuple[mpq, ...]) -> None:
        self.space, self.coefficients = space, coefficients
        self.axis = next((k for k, a in enumerate(coefficients) if a), len(coefficients))
        """The first unknown that appears in it."""
        self.sums: dict[Form, Form] = {}
        self.differences: dict[Form, Form] = {}
        self.multiples: dict[Any, Form] = {}
        self.excesses: dict[Form, HalfSpace] = {}

    def __add__(self, other: "Form") -> "Form":
        if other not in self.sums:
            self.sums[other] = self.space.form(map(add, self.coefficients, other.coefficients))
        return self.sums[other]

    def __sub__(self, other: "Form") -> "Form":
        if other not in self.differences:
            coefficients = map(sub, self.coefficients, other.coefficients)
            self.differences[other] = self.space.form(coefficients)
        return self.differences[other]

    def __mul__(self, factor: mpq | int) -> "Form":
        if factor not in self.multiples:
            self.multiples[factor] = self.space.form(a * factor for a in self.coefficients)
        return self.multiples[factor]

    def above(self, other: "Form") -> HalfSpace:
        """Where this form is greater than the other."""
        if other not in self.excesses:
            gap = list(map(sub, self.coefficients, other.coefficients))
            self.excesses[other] = self.space.half_space((whole_vector(gap), True))
        return self.excesses[other]

    def at_least(self, other: "Form") -> HalfSpace:
        """Where this form is no less than the other."""
        return other.above(self).complement

    def constant(self) -> mpq | None:
        """Its value, if no unknown appears in it."""
        return None if any(self.coefficients[:-1]) else self.coefficients[-1]

    def at(self, point: Sequence[int]) -> mpq:
        """The value at a point."""
        return sum((a * x for a, x in zip(self.coefficients, point, strict=True)), ZERO) / point[-1]


def whole_vector(values: Sequence[mpq]) -> tuple[int, ...]:
    """The shortest vector of whole numbers in the same direction."""
    scale = math.lcm(*(int(value.denominator) for value in values))
    whole = [int(value * scale) for value in values]
    divisor = math.gcd(*whole) or 1
    return tuple(value // divisor for value in whole)


class Space:
    """Non-negative unknowns in blocks of equal width, such as one block for each agent's costs."""

    def __init__(self, blocks: int, width: int) -> None:
        self.blocks, self.width, self.size = blocks, width, blocks * width
        self._forms: dict[tuple[mpq, ...], Form] = {}
        self._half_spaces: dict[Inequality, HalfSpace] = {}
        axes = range(self.size + 1)
        *self.unknowns, self.one = (self.form(ONE if j == k else ZERO for j in axes) for k in axes)
        self.zero = self.one * 0

    def __len__(self) -> int:
        return len(self._forms) + len(self._half_spaces)

    def form(self, coefficients: Iterable[mpq]) -> Form:
        """The one form with these coefficients."""
        key = tuple(coefficients)
        return self._forms.get(key) or self._forms.setdefault(key, Form(self, key))

    def half_space(self, inequality: Inequality) -> HalfSpace:
        """The one object for this inequality. The four sides of a hyperplane are made together."""
        if inequality not in self._half_spaces:
            vector = inequality[0]
            opposite = tuple(-a for a in vector)
            blocks = frozenset([k // self.width for k, a in enumerate(vector[:-1]) if a] or [0])
            keys = [(v, strict) for v in (vector, opposite) for strict in (False, True)]
            sides = {key: HalfSpace(key, blocks) for key in keys}
            for (v, strict), side in sides.items():
                side.closure = sides[v, False]
                side.complement = sides[opposite if v == vector else vector, not strict]
            self._half_spaces.update(sides)
        return self._half_spaces[inequality]
