"""The options that settle how a file is read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from exactfair.formats.files.source import located
from exactfair.formats.names import fold
from exactfair.model.cells import FORBIDDEN_WORDS
from exactfair.model.errors import InputError
from exactfair.model.limits import DEFAULT_LIMITS, Limits, checked_limits
from exactfair.model.rational import is_integer, rational, show
from exactfair.model.text import listing, quote

LAYOUTS = ("table", "long", "matrix", "no-header", "no-names")
TOTALS = ("drop", "keep")
DECIMALS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}
RULE_OPTIONS = ("distinct", "per_chore", "min_load", "max_load", "even_loads", "weights_from_loads")


@dataclass(frozen=True, kw_only=True)
class Options:
    """The arguments of ``read_instance``, checked."""

    sheet: str | int | None = None
    transpose: bool = False
    layout: str | None = None
    totals: str | None = None
    costs: Any = None
    missing: Any = None
    utilities: bool = False
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    distinct: bool = False
    per_chore: int | None = None
    min_load: int | None = None
    max_load: int | None = None
    even_loads: bool = False
    weights_from_loads: bool = False
    limits: Limits = DEFAULT_LIMITS

    def __post_init__(self) -> None:
        checked_limits(self.limits)
        for name, choices in (("layout", LAYOUTS), ("totals", TOTALS), ("decimal", (*DECIMALS,))):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, str) and value in choices):
                raise InputError(f"{name} must be one of {listing(map(quote, choices))}")
        for name in ("transpose", "utilities", "distinct", "even_loads", "weights_from_loads"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} must be True or False")
        for name, least in (("per_chore", 1), ("min_load", 0), ("max_load", 0)):
            value = getattr(self, name)
            if value is not None and not (is_integer(value) and int(value) >= least):
                raise InputError(f"{flag(name)} must be a whole number, {least} or more")
        if self.sheet is not None and type(self.sheet) not in (str, int):
            raise InputError("sheet must be a name, or a position counted from 1")
        if self.encoding is not None:
            _check_encoding(self.encoding)
        _ = self.separator, self.scale, self.missing_cost  # Each refuses a bad value.

    @cached_property
    def separator(self) -> str | None:
        """The character that ``delimiter`` names."""
        if self.delimiter is None:
            return None
        if isinstance(self.delimiter, str):
            character = DELIMITERS.get(self.delimiter, self.delimiter)
            if len(character) == 1 and character.isascii() and character not in '"\r\n\0':
                return character
        raise InputError("the delimiter must be one character, or comma, semicolon, tab or space")

    @property
    def decimal_mark(self) -> str | None:
        """The character that ``decimal`` names."""
        return DECIMALS.get(self.decimal or "")

    @cached_property
    def scale(self) -> dict[str, mpq | None] | list[mpq | None]:
        """What ``costs`` says: the cost of each word, or of each category in turn."""
        with located("--costs"):
            given = self.costs
            if given is None:
                return {}
            if isinstance(given, str):
                parts = given.split(",")
                if "=" not in given:
                    return [self._cost(part) for part in parts]
                return self._words(part.rpartition("=")[::2] for part in parts)
            if isinstance(given, Mapping):
                return self._words(given.items())
            if isinstance(given, list | tuple | range) or getattr(given, "ndim", 0) == 1:
                return [self._cost(cost) for cost in given]
            raise InputError("expected costs such as 1,2,5 or yes=1,maybe=2")

    @cached_property
    def missing_cost(self) -> mpq | None:
        """The cost of a blank cell, where ``missing`` is given; ``None`` forbids the pair."""
        with located("--missing"):
            return self._cost(self.missing)

    def _words(self, pairs: Iterable[tuple[Any, Any]]) -> dict[str, mpq | None]:
        words: dict[str, mpq | None] = {}
        for word, cost in pairs:
            key = fold(str(word))
            if not key:
                raise InputError("every cost needs its word, as in yes=1,maybe=2")
            if key in words:
                raise InputError(f"{quote(key)} is given twice")
            words[key] = self._cost(cost)
        return words

    def _cost(self, given: Any) -> mpq | None:
        if given is None or (isinstance(given, float) and given == float("inf")):
            return None
        if isinstance(given, str) and fold(given) in FORBIDDEN_WORDS | {"forbid", "forbidden"}:
            return None
        cost = rational(given, self.limits)
        if cost < 0:
            raise InputError(f"the cost {show(cost)} is negative")
        return cost

    def refuse(self, kind: str, *names: str) -> None:
        """Refuse options that have no meaning for this ``kind`` of file: none is ignored."""
        for name in names:
            value = getattr(self, name)
            if value is not None and value is not False:
                raise InputError(f"{flag(name)} does not apply to {kind}")


def flag(name: str) -> str:
    """A keyword as the command line spells it."""
    return "--" + name.replace("_", "-")


def _check_encoding(encoding: object) -> None:
    try:
        "a".encode(encoding)  # type: ignore[arg-type]
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{quote(str(encoding))} is not an encoding; try utf-8, cp1252 or mac-roman"
        ) from None
