"""Exact numbers: into gmpy2 rationals, out as ``Fraction``, and as text for people."""

import dataclasses
import math
import numbers
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeGuard

import numpy as np
from gmpy2 import mpq, mpz
from numpy.typing import NDArray

from exactfair.model.errors import InputError
from exactfair.model.limits import DEFAULT_LIMITS, Limits, enforce
from exactfair.model.text import quote

ZERO = mpq(0)
ONE = mpq(1)

_NUMBER = re.compile(
    r"(?P<sign>[-+]?)(?:(?:(?P<units>\d+) +)?(?P<top>\d+)/(?P<bottom>\d+)"
    r"|(?=\.?\d)(?P<whole>\d*)(?:\.(?P<part>\d*))?(?:[eE](?P<exponent>[-+]?\d+))?)",
    re.ASCII,
)
_PLAIN_DECIMAL = re.compile(r"\d+(?:\.\d+)?", re.ASCII).fullmatch


def parse(text: str, limits: Limits = DEFAULT_LIMITS) -> mpq:
    """Read ``3``, ``-0.1``, ``1/3``, ``1 1/2`` or ``1e3`` exactly."""
    if len(text) <= limits.digits and _PLAIN_DECIMAL(text):
        return mpq(text)
    text = text.strip()
    enforce(limits, "digits", len(text), f"a number of {len(text):,} characters")
    match = _NUMBER.fullmatch(text)
    if match is None:
        raise InputError(f"{quote(text)} is not a number")
    if match["top"] is not None:
        if not mpz(match["bottom"]):
            raise InputError(f"{quote(text)} divides by zero")
        value = mpq(mpz(match["top"]), mpz(match["bottom"])) + mpz(match["units"] or 0)
    else:
        exponent = int(mpz((match["exponent"] or "0").lstrip("+")))
        enforce(limits, "exponent", abs(exponent), f"the exponent of {quote(text)}")
        part = match["part"] or ""
        value = mpz(match["whole"] + part) * mpq(10) ** (exponent - len(part))
    return -value if match["sign"] == "-" else value


def rational(value: object, limits: Limits = DEFAULT_LIMITS) -> mpq:
    """The exact value of a Python number or a string; the float ``0.1`` means 1/10."""
    if type(value) is int or type(value) is mpq:
        return mpq(value)
    if isinstance(value, str):
        return parse(value, limits)
    if isinstance(value, np.timedelta64):  # NumPy counts it among the integers.
        raise InputError("a timedelta64 is not a number; divide it by the unit that you mean")
    # The ``str`` of a NumPy float follows the print options, which may round it.
    if isinstance(value, float):
        return parse(repr(float(value)), limits)
    if isinstance(value, np.floating):
        return parse(np.format_float_scientific(value, unique=True), limits)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return mpq(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        return parse(str(value), limits)
    shown = value if isinstance(value, bool) or value is None else f"a {type(value).__name__}"
    raise InputError(f"{shown} is not a number")


def is_integer(value: object) -> TypeGuard[numbers.Integral]:
    """Whether this is an integer of Python's or NumPy's, and neither a truth value nor a time."""
    return isinstance(value, numbers.Integral) and not isinstance(value, bool | np.timedelta64)


def fraction(value: mpq) -> Fraction:
    """A ``Fraction`` of plain ints. ``Fraction(mpq)`` keeps gmpy2 parts that later break."""
    return Fraction(int(value.numerator), int(value.denominator))


def publish(value: Any) -> Any:
    """A copy of a record or container with every gmpy2 number as its standard-library twin."""
    if isinstance(value, mpq):
        return fraction(value)
    if isinstance(value, mpz):
        return int(value)
    if isinstance(value, dict):
        return {key: publish(item) for key, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(publish, value))
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        parts = {f.name: publish(getattr(value, f.name)) for f in dataclasses.fields(value)}
        return dataclasses.replace(value, **parts)
    return value


def logarithm(value: mpq) -> float:
    """The natural logarithm of a non-negative rational of any magnitude, to guide a search."""
    try:
        near = float(value)
    except OverflowError:
        near = math.inf
    if 1e-300 < near < 1e300:
        return math.log(near)
    if not value:
        return -math.inf
    return math.log(int(value.numerator)) - math.log(int(value.denominator))


def logarithms(values: Sequence[mpq | None]) -> NDArray[np.float64]:
    """``logarithm`` of each value, with +inf for ``None``."""
    try:
        near = np.array([math.inf if v is None else float(v) for v in values], dtype=float)
    except OverflowError:
        near = np.zeros(len(values))
    usual = (near > 1e-300) & (near < 1e300)
    logs = np.array(list(map(math.log, np.where(usual, near, 1).tolist())), dtype=float)
    for k in np.flatnonzero(~usual).tolist():
        logs[k] = math.inf if (value := values[k]) is None else logarithm(value)
    return logs


def decimal(value: mpq | Fraction | int, digits: int = 5) -> str:
    """The value rounded to significant ``digits``, whatever its magnitude."""
    size = abs(rational(value))
    if not size:
        return "0"
    exponent = size.numerator.num_digits() - size.denominator.num_digits() + 2
    while size < mpq(10) ** exponent:
        exponent -= 1
    shift = exponent - digits + 1
    rounded = Decimal(f"{round(size / mpq(10) ** shift)}e{shift}")
    mantissa, e, power = format(rounded, "f" if -5 < exponent < 10 else "e").partition("e")
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return ("-" if value < 0 else "") + mantissa + e + power


def show(value: mpq | Fraction | int, longest: int = 24) -> str:
    """``3``, ``1/3``, ``113/47 (≈2.4043)``; past ``longest`` characters, only the decimal."""
    exact = rational(value)
    text = str(exact)
    if len(text) <= (longest if exact.denominator == 1 else 3):
        return text
    whole_digits = len(str(int(abs(exact)))) if abs(exact) < 10**9 else 0
    near = decimal(exact, max(5, whole_digits + 2))
    near = near if abs(logarithm(abs(exact))) < 1e3 and parse(near) == exact else f"≈{near}"
    return f"{text} ({near})" if len(text) <= longest else near
