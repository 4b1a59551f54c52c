"""Numbers as people write them, read exactly."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from exactfair.formats.names import fold, tidy
from exactfair.formats.options import Options
from exactfair.model.cells import FORBIDDEN_WORDS, signed
from exactfair.model.errors import InputError
from exactfair.model.limits import enforce
from exactfair.model.rational import parse, rational
from exactfair.model.text import quote

_MARKS = {".": "point", ",": "comma"}
_GROUPED = r"[1-9]\d{{0,2}}(?P<gap>[ '_{0}])\d{{3}}(?:(?P=gap)\d{{3}})*|[1-9]\d?(?:,\d\d)+,\d{{3}}"
_DECIMAL = {
    mark: re.compile(
        rf"(?=[{mark}]?\d)(?P<whole>\d*|{_GROUPED.format(other)})"
        rf"(?:[{mark}](?P<part>\d*))?(?P<exponent>[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_FRACTION = re.compile(r"(?:(?P<whole>\d+) +)?(?P<top>\d+) */ *(?P<bottom>\d+)", re.ASCII)
# Plain decimals need no look at the rest of the file, except those shaped like 1.234.
_PLAIN = re.compile(r"(?![1-9]\d{0,2}\.\d{3}\Z)\d+(?:\.\d+)?", re.ASCII).fullmatch
_WORD = r"[^\W\d_]{3,9}\.?"
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}(?:[ T][\d:.]+)?|\d\d?(?:-|\. ?|/){_WORD}(?:[-/ ]\d{{2,4}})?"
    r"|(?:\d\d? )?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?[-/ ]\d[\d, ]*"
    r"|\d\d? (?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}|\d\d?月\d\d?日",
    re.IGNORECASE,
)
_CURRENCIES = "$€£¥₹"
_SYMBOLS = str.maketrans("−–⁄’％，．／＋－", "--/'%,./+-")
_NOT_GIVEN = {"na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "?"}


def _ascii(text: str) -> str:
    """Digits of any script, ``½``, and typographic signs and spaces."""
    pieces = []
    for char in text.translate(_SYMBOLS):
        if char.isdecimal():
            pieces.append(str(int(char)))
        elif unicodedata.decomposition(char).startswith("<fraction>"):
            pieces.append(" " + unicodedata.normalize("NFKC", char).replace("⁄", "/"))
        else:
            pieces.append(" " if char.isspace() else char)
    return "".join(pieces)


def _stripped(text: str) -> tuple[str, int, int]:
    """The bare numeral, its sign, and what a per cent sign divides it by."""
    text = tidy(text if text.isascii() else _ascii(text))
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")
    text = text.strip(_CURRENCIES + " ")
    sign = -1 if text.startswith("-") else 1
    text = text[1:].lstrip(_CURRENCIES) if text.startswith(("-", "+")) else text
    return text.removesuffix("%").rstrip(), sign, 100 if text.endswith("%") else 1


def _readings(numeral: str) -> dict[str, str]:
    """For each decimal mark under which this is a number, that number in plain form."""
    return {
        mark: re.sub(r"\D", "", match["whole"]) + f".{match['part'] or ''}{match['exponent'] or ''}"
        for mark, pattern in _DECIMAL.items()
        if (match := pattern.fullmatch(numeral))
        and not (mark == "," and "," in match["whole"])  # Lakhs go with a decimal point.
    }


def is_number(token: Any) -> bool:
    """Whether a cell is a number under either decimal mark."""
    if not isinstance(token, str):
        return True
    numeral = _stripped(token)[0]
    return bool(_FRACTION.fullmatch(numeral) or _readings(numeral))


def is_value(token: Any, options: Options) -> bool:
    """Whether a cell is a number, a word of ``--costs``, or forbids its pair."""
    if is_number(token):
        return True
    word = fold(token)
    return word.removeprefix("-") in FORBIDDEN_WORDS or word in options.scale


class UnknownWordError(InputError):
    """A cell holds a word that has no cost. Only the whole table shows what to advise."""


class Numerals:
    """Reads the numbers of one file, which settle among themselves what ``1,234`` means.

    ``tokens`` gives the cells that may be consulted. It is ``None`` for JSON, where a point is
    always decimal and tells nothing about a comma in a string.
    """

    def __init__(
        self,
        tokens: Callable[[], Iterable[Any]] | None,
        delimiter: str | None,
        options: Options,
        notes: list[str],
    ) -> None:
        self.tokens, self.delimiter, self.options, self.notes = tokens, delimiter, options, notes
        self.longest_plain = -1 if options.decimal_mark == "," else options.limits.digits
        self.words = options.scale if isinstance(options.scale, dict) else {}
        self.currency = ""

    def cost(self, token: Any) -> mpq | None:
        """The disutility in a cell, or ``None`` for a forbidden pair."""
        options = self.options
        if type(token) is str:
            usual = not (self.words or options.utilities)
            if usual and len(token) <= self.longest_plain and _PLAIN(token):
                return mpq(token)
            word = fold(token)
            if word in self.words:
                return self.words[word]
            either_sign = options.utilities or options.higher_is_better
            if (word.removeprefix("-") if either_sign else word) in FORBIDDEN_WORDS:
                return None
            if self.is_missing(token):
                return self._missing(token if word else "")
            if _is_words(token.strip()):
                raise UnknownWordError(f"{quote(token.strip())} is not a number")
        if token is None:
            return None
        value = self.number(token)
        try:
            return value if options.higher_is_better else signed(value, options.utilities)
        except InputError as error:
            raise InputError(f"{error}; if they are scores, pass --higher-is-better") from None

    def is_missing(self, token: Any) -> bool:
        """Whether ``--missing`` gives this cell its cost."""
        if type(token) is not str or token[:1].isdigit():
            return False
        word = fold(token)
        return not word or (word in _NOT_GIVEN and word not in self.words)

    def _missing(self, token: str) -> mpq | None:
        if self.options.missing is None:
            what = "SCORE" if self.options.higher_is_better else "COST"
            raise InputError(
                f"{f'{quote(token)} is not a number' if token else 'no cost is given'}; "
                f"fill it in, or pass --missing {what} or --missing forbid"
            )
        return self.options.missing_cost

    def number(self, token: Any) -> mpq:
        """The exact value of a cell."""
        limits = self.options.limits
        if not isinstance(token, str):
            return rational(token, limits)
        enforce(limits, "digits", len(token), f"a number of {len(token):,} characters")
        numeral, sign, divisor = _stripped(token)
        if match := _FRACTION.fullmatch(numeral):
            value = parse(f"{match['top']}/{match['bottom']}", limits) + mpq(match["whole"] or 0)
        else:
            value = parse(self._plain(token.strip(), numeral).removesuffix("."), limits)
        self._check_currency(token)
        return sign * value / divisor

    def _check_currency(self, token: str) -> None:
        for symbol in _CURRENCIES:
            if symbol in token:
                if self.currency not in ("", symbol):
                    raise InputError(f"{quote(token)} is in another currency than {self.currency}")
                self.currency = symbol

    def _plain(self, token: str, numeral: str) -> str:
        readings, chosen = _readings(numeral), self.options.decimal_mark
        if not readings:
            raise InputError(_not_a_number(token))
        if chosen and chosen not in readings:
            raise InputError(f"{quote(token)} is not a number with --decimal {_MARKS[chosen]}")
        if chosen:
            return readings[chosen]
        if len(set(readings.values())) == 1:
            if "." not in readings:
                self._note("read commas in numbers as decimal commas")
            return next(iter(readings.values()))
        return readings[self._settled(token, readings)]

    def _settled(self, token: str, readings: dict[str, str]) -> str:
        """The decimal mark for ``1,234`` or ``1.234``, if the file leaves no doubt of it."""
        if len(self._evidence) == 1:
            [(mark, example)] = self._evidence.items()
            if mark == "," or "," in token:
                self._note(f"took the {_MARKS[mark]} as the decimal mark, as in {quote(example)}")
            return mark
        # Spreadsheets save with semicolons in the countries where 1.234 means 1234.
        if "." in token and not self._evidence and self.delimiter != ";":
            if self.delimiter == "\t":
                self._note("took the point as the decimal mark; if not, pass --decimal comma")
            return "."
        point, comma = (readings[mark].removesuffix(".") for mark in _MARKS)
        raise InputError(
            f"{quote(token)} could mean {point} or {comma}; "
            "pass --decimal point for the first, or --decimal comma for the second"
        )

    @cached_property
    def _evidence(self) -> dict[str, str]:
        """For each decimal mark, a cell that is a number under it alone."""
        found: dict[str, str] = {}
        for token in self.tokens() if self.tokens else ():
            if isinstance(token, str) and ("," in token or ("." in token and "." not in found)):
                readings = _readings(_stripped(token)[0])
                if len(readings) == 1:
                    found.setdefault(next(iter(readings)), token.strip())
        return found

    def _note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def _is_words(token: str) -> bool:
    """Whether a cell is an answer in words, such as ``Yes, gladly`` or ``1 - never``."""
    if token.replace(" ", "").isalpha():
        return True
    plain = not token.startswith(("#", "=")) and not (len(token) < 40 and _DATE.fullmatch(token))
    return plain and re.search(r"[^\W\d_]{2}", token) is not None


def _not_a_number(token: str) -> str:
    if len(token) < 40 and _DATE.fullmatch(token):
        return (
            f"{quote(token)} is a date; a spreadsheet may have made it from a fraction such as "
            "1/2. Format the cell as text and type it again, or write a decimal"
        )
    if re.fullmatch(r"\d+:\d\d(?::\d\d)?", token):
        return f"{quote(token)} is a time; write it as a number, of minutes for instance"
    if token.startswith("#"):
        return f"{quote(token)} is a spreadsheet's error, not a number"
    if token.startswith("="):
        return f"{quote(token)} is a formula with no saved value; save it from a spreadsheet"
    return f"{quote(token)} is not a number"
