"""Chains of exact relations. A chain is evaluated as it is built, so a false one is never shown."""

import math
import operator
from collections.abc import Iterable
from dataclasses import dataclass

from gmpy2 import mpq

from exactfair.explain.words import Blank, Line, Number, joined, plain, say
from exactfair.model.errors import FalseCertificateError
from exactfair.model.rational import ZERO, decimal

_RELATIONS = {
    "=": operator.eq,
    "≤": operator.le,
    "<": operator.lt,
    "≥": operator.ge,
    ">": operator.gt,
}
_LONGEST_VALUE = 32
_LONGEST_WORKING = 44


@dataclass(frozen=True)
class Term:
    """A formula, its value (``None`` is infinite), and the arithmetic between the two."""

    formula: Line
    value: mpq | None
    working: Line = ()
    given: bool = False
    """Whether a worksheet states the value, and does not ask for it."""
    blank: Blank | None = None
    """What a worksheet shows in place of the value."""

    @property
    def finite(self) -> mpq:
        """The value of a term that is known to be finite."""
        assert self.value is not None
        return self.value

    @property
    def number(self) -> Number:
        """The value as it is shown."""
        return Number(self.value, _LONGEST_VALUE)

    def stated(self) -> Line:
        """``= 1/3 + 1/2 = 5/6 ≈ 0.8333``: all that follows the formula."""
        if self.blank:
            return ("= ", self.blank)
        number = self.number
        if number.rounded:
            return ("≈ ", str(number).removeprefix("≈"))
        line = say("= {}", joined(" = ", [self.working, (number,)]))
        if "/" in str(number):
            near = decimal(self.finite, max(4, len(str(int(self.finite))) + 1))
            line += (f" {'=' if _equals(near, self.finite) else '≈'} {near}",)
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


def total(formula: Line, values: Iterable[mpq | None]) -> Term:
    """A sum, which is infinite if one of the values is."""
    operands = list(values)
    finite = [value for value in operands if value is not None]
    if len(finite) < len(operands):
        return Term(formula, None)
    return _worked(formula, sum(finite, ZERO), "+", finite)


def difference(formula: Line, whole: mpq, part: mpq) -> Term:
    """``whole − part``."""
    return _worked(formula, whole - part, "−", [whole, part])


def product(formula: Line, first: mpq, second: mpq) -> Term:
    """``first × second``."""
    return _worked(formula, first * second, "×", [first, second])


def quotient(formula: Line, top: mpq | None, bottom: mpq) -> Term:
    """``top ÷ bottom``, which is infinite if the top is."""
    if top is None:
        return Term(formula, None)
    return _worked(formula, mpq(top) / bottom, "÷", [top, bottom])


def extended(value: mpq | None) -> mpq | float:
    """The value as an extended real, so that infinity can be compared."""
    return math.inf if value is None else value


def least(terms: Iterable[Term]) -> Term:
    """The first term of least value."""
    return min(terms, key=lambda term: extended(term.value))


def greatest(terms: Iterable[Term]) -> Term:
    """The first term of greatest value."""
    return max(terms, key=lambda term: extended(term.value))


def counted(what: str, count: int, given: bool = False) -> Term:
    """A whole number."""
    return Term(say(what), mpq(count), given=given)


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
            gap = say("they differ by {}", abs(last.finite - term.finite))
            why = joined("; ", [why, gap])
        return Chain((*self.links, Link(relation, term, why)))

    def expects(self, relation: str, term: Term, reason: Line | str = ()) -> "Chain":
        """One link more, which holds if ε is small enough. If it fails, it says so."""
        if _RELATIONS[relation](extended(self.links[-1].term.value), extended(term.value)):
            return self.then(relation, term, reason)
        return self.against(term, f"the argument needs {relation}, and fails for this ε")

    def against(self, term: Term, reason: Line | str = ()) -> "Chain":
        """One link more, with whichever of <, = and > is true."""
        left, right = extended(self.links[-1].term.value), extended(term.value)
        return self.then("<" if left < right else ">" if left > right else "=", term, reason)


def chain(first: Term, reason: str = "") -> Chain:
    """The start of a chain."""
    return Chain((Link("", first, say(reason)),))
