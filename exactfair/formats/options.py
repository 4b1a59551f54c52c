"""The options that settle how a file is read."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from exactfair.formats.files.source import FilePath, checked_path, located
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
COLUMN_OPTIONS = ("agent_column", "chore_column", "cost_column", "skip_column", "read_as")
FILE_OPTIONS = ("agent_list", "chore_list", "conflicts")
MEANING_OPTIONS = (
    *("distinct", "per_chore", "min_load", "max_load", "even_loads", "weights_from_loads"),
    *("source", "higher_is_better", "cost_range", *COLUMN_OPTIONS, *FILE_OPTIONS),
)
"""The options that a command refuses when it reads no instance, lest they seem to be in force."""
SOURCES = ("hotcrp", "openreview", "easychair", "start", "forms", "table")
ROLES = ("weight", "min-load", "max-load", "quantity", "people", "conflict", "agent", "chore")
_FORBIDDING = FORBIDDEN_WORDS | {"forbid", "forbidden"}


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
    source: str | None = None
    agent_column: str | int | None = None
    chore_column: str | int | None = None
    cost_column: str | int | None = None
    skip_column: Any = None
    read_as: Any = None
    higher_is_better: bool = False
    lower_is_better: bool = False
    cost_range: Any = None
    conflicts: Any = None
    agent_list: FilePath | None = None
    chore_list: FilePath | None = None
    distinct: bool = False
    per_chore: int | None = None
    min_load: int | None = None
    max_load: int | None = None
    even_loads: bool = False
    weights_from_loads: bool = False
    limits: Limits = DEFAULT_LIMITS

    def __post_init__(self) -> None:
        checked_limits(self.limits)
        for name, choices in (
            ("layout", LAYOUTS),
            ("totals", TOTALS),
            ("decimal", (*DECIMALS,)),
            ("source", SOURCES),
        ):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, str) and value in choices):
                raise InputError(f"{name} must be one of {listing(map(quote, choices))}")
        for name in (field.name for field in fields(self) if field.type is bool):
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
        directions = ("higher_is_better", "lower_is_better", "utilities")
        if len(given := [flag(name) for name in directions if getattr(self, name)]) > 1:
            raise InputError(f"{listing(given)} read the numbers in different ways; give one")
        # Each of these refuses a bad value.
        _ = self.separator, self.scale, self.missing_cost, self.score_costs
        _ = self.chosen, self.skipped, self.roles, self.side_files

    def for_other_files(self) -> "Options":
        """The options that hold for all of a command's files, and not for the instance alone."""
        return Options(encoding=self.encoding, decimal=self.decimal, limits=self.limits)

    @cached_property
    def chosen(self) -> dict[str, str | int]:
        """The column of the agent, the chore and the cost, for each that is named."""
        given = {role: getattr(self, f"{role}_column") for role in ("agent", "chore", "cost")}
        return {role: _column(c, f"{role}_column") for role, c in given.items() if c is not None}

    @property
    def chooses_pairs(self) -> bool:
        """Whether those columns make the table a row per agent and chore."""
        return len(self.chosen) > 1 or "cost" in self.chosen

    @cached_property
    def skipped(self) -> list[str | int]:
        """The columns to leave out."""
        return [_column(column, "skip_column") for column in _several(self.skip_column)]

    @cached_property
    def roles(self) -> dict[str | int, str]:
        """What ``read_as`` says that each row or column holds."""
        given = self.read_as
        if not isinstance(given, Mapping):
            given = dict(str(setting).rpartition("=")[::2] for setting in _several(given))
        roles = {}
        for heading, role in given.items():
            word = re.sub("[ _]", "-", fold(str(role)))
            if word not in ROLES or heading == "":
                raise InputError(f"--read-as takes HEADING=ROLE; the roles are {listing(ROLES)}")
            roles[_column(heading, "read_as")] = word.replace("-", " ")
        return roles

    def role_of(self, heading: str) -> str | None:
        """What ``read_as`` says of the row or column with this heading, if anything."""
        return next((v for k, v in self.roles.items() if fold(str(k)) == fold(heading)), None)

    @cached_property
    def side_files(self) -> list[tuple[str, str]]:
        """Each option that names a file, with its path, in the order in which they apply."""
        paths = [(name, path) for name in FILE_OPTIONS for path in _several(getattr(self, name))]
        return [(name, checked_path(path)) for name, path in paths]

    @cached_property
    def score_costs(self) -> tuple[mpq, mpq]:
        """What the best score costs, and the worst."""
        given = (1, 3) if self.cost_range is None else self.cost_range
        ends = given.split(",") if isinstance(given, str) else _several(given)
        with located("--cost-range"):
            costs = [rational(end, self.limits) for end in ends]
            if len(costs) != 2 or not 0 <= costs[0] < costs[1]:
                raise InputError("expected LOW,HIGH with 0 ≤ LOW < HIGH, as in 1,3")
        return costs[0], costs[1]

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
                if "=" not in given:
                    return [self._cost(part) for part in given.split(",")]
                return self._words(_settings(given))
            if isinstance(given, Mapping):
                return self._words(given.items())
            if isinstance(given, list | tuple | range) or getattr(given, "ndim", 0) == 1:
                return [self._cost(cost) for cost in given]
            raise InputError("expected costs such as 1,2,5 or yes=1,maybe=2")

    @cached_property
    def missing_cost(self) -> mpq | None:
        """What ``missing`` puts in a blank cell: a cost, a score, or ``None`` to forbid."""
        with located("--missing"):
            return self._value(self.missing)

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

    def _value(self, given: Any) -> mpq | None:
        if given is None or (isinstance(given, float) and given == float("inf")):
            return None
        if isinstance(given, str) and fold(given) in _FORBIDDING:
            return None
        return rational(given, self.limits)

    def _cost(self, given: Any) -> mpq | None:
        cost = self._value(given)
        if cost is not None and cost < 0:
            raise InputError(f"the cost {show(cost)} is negative")
        return cost

    def refuse_unless_scores(self) -> None:
        """Refuse what only scores allow. It is known late, since some tools imply scores."""
        if not self.higher_is_better:
            with located("--missing"):
                self._cost(self.missing)
            if self.cost_range is not None:
                raise InputError("--cost-range is for scores; pass --higher-is-better too")

    def refuse(self, kind: str, *names: str) -> None:
        """Refuse options that have no meaning for this ``kind`` of file: none is ignored."""
        for name in names:
            value = getattr(self, name)
            if value is not None and value is not False:
                raise InputError(f"{flag(name)} does not apply to {kind}")


def flag(name: str) -> str:
    """A keyword as the command line spells it."""
    return "--from" if name == "source" else "--" + name.replace("_", "-")


def _several(given: Any) -> list[Any]:
    """An argument that may be absent, one value, or a list of them."""
    return [] if given is None else list(given) if isinstance(given, list | tuple) else [given]


def _column(given: Any, option: str) -> str | int:
    if isinstance(given, str) or (is_integer(given) and int(given) > 0):
        return given if isinstance(given, str) else int(given)
    raise InputError(f"{flag(option)} needs a heading, or a position counted from 1")


def _settings(text: str) -> Iterator[tuple[str, str]]:
    """Each word with its cost. A comma ends a setting only after a cost, so words may hold one."""
    pieces: list[str] = []
    for piece in text.split(","):
        pieces.append(piece)
        _, equals, cost = piece.rpartition("=")
        if equals and (fold(cost) in _FORBIDDING or re.fullmatch(r"[-+\d./eE ]+", cost)):
            word = ",".join(pieces).rpartition("=")[0].strip()
            yield re.sub(r'^"(.*)"$', r"\1", word), cost
            pieces = []
    if pieces:
        word, _, cost = ",".join(pieces).rpartition("=")
        yield word, cost


def _check_encoding(encoding: object) -> None:
    try:
        "a".encode(encoding)  # type: ignore[arg-type]
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{quote(str(encoding))} is not an encoding; try utf-8, cp1252 or mac-roman"
        ) from None
