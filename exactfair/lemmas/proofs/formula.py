"""A user's ε(n, m), such as ``1/(5nm)``, read by a small grammar and never run as code."""

import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NoReturn, TypeAlias

from gmpy2 import mpq

from exactfair.model.errors import InputError
from exactfair.model.rational import parse, rational
from exactfair.model.text import quote

Tree: TypeAlias = Any
"""A rational, a variable's name, or ``(operator, left, right)``."""

LONGEST = 200
MOST_BITS = 100_000
OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\*\*|\S", re.ASCII)
_SPELLINGS = {"**": "^", "·": "*", "×": "*", "−": "-"}
_ATOM = re.compile(r"\.?[0-9]|\(")


class NotComputedError(ArithmeticError):
    """A power is too large to work out, or has no rational value that we can name."""


@dataclass(frozen=True)
class Formula:
    """An expression in n and m."""

    text: str
    tree: Tree

    def at(self, n: int, m: int) -> mpq:
        """The exact value. Raises ``ZeroDivisionError`` or ``NotComputedError`` if it has none."""
        return value_of(self.tree, {"n": n, "m": m})


def value_of(tree: Tree, point: Mapping[str, Any]) -> mpq:
    """The exact value of a formula's tree."""
    if not isinstance(tree, tuple):
        return mpq(point[tree]) if isinstance(tree, str) else tree
    sign, left, right = tree[0], value_of(tree[1], point), value_of(tree[2], point)
    if sign != "^":
        return mpq(OPERATORS[sign](left, right))
    if right.denominator != 1:
        raise NotComputedError("an exponent is not a whole number")
    if abs(right) * max(left.numerator.bit_length(), left.denominator.bit_length()) > MOST_BITS:
        raise NotComputedError("a power is too large")
    return left ** int(right) if right >= 0 else 1 / left ** int(-right)


def formula_from(given: object) -> Formula:
    """The ``epsilon`` argument of a public function: a number, or an expression as text."""
    try:
        value = rational(given)
        return Formula(str(value), value)
    except InputError as error:
        if not isinstance(given, str):
            raise type(error)(f"epsilon: {error}") from None
    return Formula(" ".join(given.split()), tree_of(given))


def tree_of(text: str, names: tuple[str, ...] = ("n", "m")) -> Tree:
    """Parse an expression in these one-letter variables."""
    return _Parser(text, names).whole()


class _Parser:
    """Sums of products of powers. Writing two factors side by side multiplies them."""

    def __init__(self, text: str, names: tuple[str, ...]) -> None:
        self.text, self.names = text, names
        if len(text) > LONGEST:
            self.fail(f"it is longer than {LONGEST} characters")
        self.tokens = ["", *(_SPELLINGS.get(t, t) for t in reversed(_TOKEN.findall(text)))]

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"epsilon {quote(self.text)}: {cause}")

    def unexpected(self, token: str) -> NoReturn:
        found = f"unexpected {quote(token)}" if token else "it ends too early"
        self.fail(f"{found}; use n, m, numbers, + - * / ^ and brackets, as in 1/(5nm)")

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def whole(self) -> Tree:
        if self.tokens.count("(") > 32:
            self.fail("it has more than 32 brackets")
        tree = self.sum()
        if self.tokens[-1]:
            self.unexpected(self.tokens[-1])
        return tree

    def sum(self) -> Tree:
        tree = self.product()
        while sign := self.take("+", "-"):
            tree = (sign, tree, self.product())
        return tree

    def product(self) -> Tree:
        tree, sign = self.power(), None
        while self.tokens[-1] in ("*", "/", "(", *self.names):
            previous, sign = sign, self.take("*", "/")
            if previous == "/" and not sign:
                self.fail("a product after / can be read in two ways; add brackets, as in 1/(5nm)")
            tree = (sign or "*", tree, self.power())
        return tree

    def power(self) -> Tree:
        if sign := self.take("+", "-"):
            return (sign, mpq(0), self.power())
        base = self.atom()
        return ("^", base, self.power()) if self.take("^") else base

    def atom(self) -> Tree:
        if name := self.take(*self.names):
            return name
        if not _ATOM.match(self.tokens[-1]):
            self.unexpected(self.tokens[-1])
        token = self.tokens.pop()
        if token != "(":
            return parse(token)
        tree = self.sum()
        if not self.take(")"):
            self.unexpected(self.tokens[-1])
        return tree
