"""The number that the code under study is given. It acts as a ``Fraction`` does, or refuses."""

import math
import numbers
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn

from gmpy2 import mpq

from exactfair.lemmas.comparison import is_infinite
from exactfair.lemmas.decision.forms import Form, Space
from exactfair.lemmas.decision.paths import Trace


class Cost:
    """A linear form in the unknowns. Comparing two of them asks the trace."""

    __slots__ = ("_form", "_trace")

    def __init__(self, form: Form, trace: Trace) -> None:
        self._form, self._trace = form, trace

    def __add__(self, other: Any) -> Any:
        form = other._form if type(other) is Cost else self._operand(other)
        if form is None:
            return other if is_infinite(other) else NotImplemented
        return Cost(self._form.sums.get(form) or self._form + form, self._trace)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        form = other._form if type(other) is Cost else self._operand(other)
        if form is None:
            return -other if is_infinite(other) else NotImplemented
        return Cost(self._form - form, self._trace)

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __neg__(self) -> "Cost":
        return Cost(self._form * -1, self._trace)

    def __pos__(self) -> "Cost":
        return Cost(self._form, self._trace)

    def __abs__(self) -> "Cost":
        return -self if self < 0 else +self

    def __mul__(self, other: Any) -> Any:
        factor = self._factor(other, "it multiplies two costs")
        return NotImplemented if factor is None else Cost(self._form * factor, self._trace)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        factor = self._factor(other, "it divides by a cost")
        return NotImplemented if factor is None else Cost(self._form * (1 / factor), self._trace)

    def __lt__(self, other: Any) -> Any:
        form = other._form if type(other) is Cost else self._operand(other, compared=True)
        if form is None:
            return other > 0 if is_infinite(other) else NotImplemented
        return self._trace.holds(form.excesses.get(self._form) or form.above(self._form))

    def __gt__(self, other: Any) -> Any:
        form = other._form if type(other) is Cost else self._operand(other, compared=True)
        if form is None:
            return other < 0 if is_infinite(other) else NotImplemented
        return self._trace.holds(self._form.excesses.get(form) or self._form.above(form))

    def __le__(self, other: Any) -> Any:
        greater = self.__gt__(other)
        return greater if greater is NotImplemented else not greater

    def __ge__(self, other: Any) -> Any:
        less = self.__lt__(other)
        return less if less is NotImplemented else not less

    def __eq__(self, other: object) -> Any:
        less = self.__lt__(other)
        return less if less is NotImplemented else not less and not self.__gt__(other)

    def __bool__(self) -> bool:
        return bool(self > 0 or self < 0)

    def __copy__(self) -> "Cost":
        return self

    def __deepcopy__(self, memo: object) -> "Cost":
        return self

    def __repr__(self) -> str:
        if self._trace.running:
            self._trace.escape("it turns a cost into text")
        return "<cost>"

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """``isinstance`` reads this. Only Fraction's operators may, as they then defer to ours."""
        frame = sys._getframe(1)
        while frame.f_back and frame.f_globals.get("__name__") == "abc":
            frame = frame.f_back
        if self._trace.running:
            if frame.f_globals.get("__name__") != "fractions":
                self._trace.escape("it asks for the type of a cost")
            if frame.f_code.co_name not in ("forward", "reverse", "_richcmp", "__eq__"):
                self._trace.escape("it passes a cost to Fraction(); cost / 3 is exact already")
        return Cost

    def _operand(self, other: Any, compared: bool = False) -> Form | None:
        """A constant as a form. ``None`` stands for an infinity, or for what is no number."""
        one = self._form.space.one
        if type(other) is int or type(other) is mpq:
            return one * other
        if isinstance(other, numbers.Rational):
            return one * mpq(int(other.numerator), int(other.denominator))
        if not isinstance(other, numbers.Number) or is_infinite(other):
            return None
        if not isinstance(other, float) or math.isnan(other):
            self._trace.escape(f"it combines a cost with {other!r}; use an int or a Fraction")
        if not compared:  # A Fraction compares exactly with a float, but their sum is a float.
            advice = f"{other:.0f}" if other.is_integer() else f"Fraction('{other}')"
            self._trace.escape(f"it computes with the float {other}, which rounds; write {advice}")
        return one * mpq(*other.as_integer_ratio())

    def _factor(self, other: Any, otherwise: str) -> mpq | None:
        form = other._form if type(other) is Cost else self._operand(other)
        if form is None:
            return (
                self._trace.escape("it scales a cost by infinity") if is_infinite(other) else None
            )
        factor = form.constant()
        return self._trace.escape(otherwise) if factor is None else factor


def form_of(number: Any, space: Space) -> Form:
    """The linear form that a cost, or an exact constant, stands for."""
    if type(number) is Cost:
        return number._form
    return space.one * mpq(int(number.numerator), int(number.denominator))


def _refusal(what: str) -> Callable[..., NoReturn]:
    def refuse(self: Cost, *_: object) -> NoReturn:
        self._trace.escape(what)

    return refuse


_REFUSED = {
    "it converts a cost to a float": "float complex",
    "it uses a cost as a whole number": "int index trunc floor ceil round",
    "it takes a whole quotient or a remainder of a cost": (
        "floordiv rfloordiv mod rmod divmod rdivmod"
    ),
    "it uses the bits of a cost": "and rand or ror xor rxor lshift rlshift rshift rrshift invert",
    "it divides by a cost": "rtruediv",
    "it takes a power of a cost, or with one": "pow rpow",
    "it hashes a cost, as a set, a dict key or a cache does": "hash",
    "it turns a cost into text": "format",
    "it pickles a cost": "reduce reduce_ex",
}
for _what, _names in _REFUSED.items():
    for _name in _names.split():
        setattr(Cost, f"__{_name}__", _refusal(_what))
for _name in {*dir(Fraction), *dir(int), *dir(float)}:
    if not _name.startswith("_") or _name in ("_numerator", "_denominator"):
        setattr(Cost, _name, property(_refusal(f"it reads .{_name} of a cost")))
