"""Chains of exact relations. A chain is evaluated as it is built, so a false one is never shown."""

import math
import operator
from collections.abc import Iterable
from dataclasses import dataclass

from gmpy2 import mpq

from exactfair.explain.words import Line, Number, joined, plain, say
from exactfair.model.errors import FalseCertificateError
from exactfair.model.rational import ZERO, decimal

_RELATIONS = {
    "=": operator.eq,
    "≤": operator.le,
    "<": operator.lt,
    "≥": operator.ge,
    ">": operator.gt,
}
_LONGEST_VALUE = 48
_LONGEST_WORKING = 44


@dataclass(frozen=True)
class Term:
    """A formula, its value (``None`` is infinite), and the arithmetic between the two."""

    formula: Line
    value: mpq
    working: Line = ()

    @property
    def number(self) -> Number:
        """The value as it is shown."""
        return Number(self.value, _LONGEST_VALUE)

    def stated(self) -> Line:
        """``= 1/3 + 1/2 = 5/6 ≈ 0.8333``: all that follows the formula."""
        number = self.number
        if number.rounded:
            return ("≈ ", str(number).removeprefix("≈"))
        line = say("= {}", joined(" = ", [self.working, (number,)]))
        if "/" in str(number):
            near = decimal(self.value, 4)
            line += (f" {'=' if _equals(near, self.value) else '≈'} {near}",)
        return line


def _equals(text: str, value: mpq) -> bool:
    return "e" not in text and bool(mpq(text) == value)


def _worked(formula: Line, value: mpq, sign: str, operands: list[mpq]) -> Term:
    numbers = [Number(operand) for operand in operands]
    nested = sign == "÷"
    working = joined(
        f" {sign} ", (say("({})" if nested and "/" in str(n) else "{}", n) for n in numbers)
    )
    brief = len(plain(working)) <= _LONGEST_WORKING and not any(n.rounded for n in numbers)
    return Term(formula, value, working if brief and len(operands) > 1 else ())


def total(formula: Line, values: Iterable[mpq]) -> Term:
    """A sum, which is infinite if one of the values is."""
    operands = list(values)
    if any(value is None for value in operands):
        return Term(formula, None)
    return _worked(formula, sum(operands, ZERO), "+", operands)


def difference(formula: Line, whole: mpq, part: mpq) -> Term:
    """``whole − part``."""
    return _worked(formula, whole - part, "−", [whole, part])


def product(formula: Line, first: mpq, second: mpq) -> Term:
    """``first × second``."""
    return _worked(formula, first * second, "×", [first, second])


def quotient(formula: Line, top: mpq, bottom: mpq) -> Term:
    """``top ÷ bottom``, which is infinite if the top is."""
    if top is None:
        return Term(formula, None)
    return _worked(formula, mpq(top) / bottom, "÷", [top, bottom])


def extended(value: mpq) -> mpq | float:
    """The value as an extended real, so that infinity can be compared."""
    return math.inf if value is None else value


@dataclass(frozen=True)
class Link:
    """The term before stands in this relation to ``term``. A chain's first link has none."""

    relation: str
    term: Term
    reason: Line = ()


@dataclass(frozen=True)
class Chain:
    """A true chain of equalities and inequalities."""

    links: tuple[Link, ...]

    def then(self, relation: str, term: Term, reason: Line | str = ()) -> "Chain":
        """One link more, which the argument says must hold."""
        last = self.links[-1].term
        if not _RELATIONS[relation](extended(last.value), extended(term.value)):
            claim = f"{plain(last.formula)} {relation} {plain(term.formula)}"
            raise FalseCertificateError(f"{claim} is false: a fault in exactfair")
        why = say(reason) if isinstance(reason, str) else reason
        if last.value != term.value and str(last.number) == str(term.number):
            gap = say("they differ by {}", abs(last.value - term.value))
            why = joined("; ", [why, gap])
        return Chain((*self.links, Link(relation, term, why)))

    def against(self, term: Term, reason: Line | str = ()) -> "Chain":
        """One link more, with whichever of <, = and > is true."""
        left, right = extended(self.links[-1].term.value), extended(term.value)
        return self.then("<" if left < right else ">" if left > right else "=", term, reason)


def chain(first: Term, reason: str = "") -> Chain:
    """The start of a chain."""
    return Chain((Link("", first, say(reason)),))
