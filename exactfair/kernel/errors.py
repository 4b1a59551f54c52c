"""The four ways in which the checker refuses a document, and the wording of its messages."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import Any


class CheckError(Exception):
    """A refusal, with the exit status of the command line."""

    exit_status = 2


class Malformed(CheckError):
    """Not a certificate that the checker can vouch for."""


class TooLarge(CheckError):
    """Past a size limit."""


class FalseClaim(CheckError):
    """Well formed, but it states something that is not so."""

    exit_status = 1


class ReplayTooLong(CheckError):
    """Neither confirmed nor refuted within the limit on steps."""

    exit_status = 3


def show(value: Any) -> str:
    """A name or an exact number for a message. ``repr`` escapes control characters."""
    if isinstance(value, str):
        return repr(value if len(value) <= 60 else value[:57] + "...")
    if type(value) in (int, Fraction):  # Decimal prints integers of any length.
        return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")
    return json.dumps(value) if value is None or type(value) is bool else type(value).__name__


def require(truth: object, otherwise: str, *values: Any) -> None:
    """The certificate is false unless ``truth``."""
    if not truth:
        raise FalseClaim(otherwise.format(*map(show, values)))


def expect(truth: object, otherwise: str, *values: Any) -> None:
    """The certificate is malformed unless ``truth``."""
    if not truth:
        raise Malformed(otherwise.format(*map(show, values)))


@contextmanager
def within(place: str) -> Iterator[None]:
    """Name ``place`` in any refusal."""
    try:
        yield
    except CheckError as error:
        raise type(error)(f"{place}: {error}") from None
    except MemoryError:
        raise TooLarge(f"{place}: out of memory") from None


def some(names: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
    return ", ".join(map(show, names[:3])) + more
