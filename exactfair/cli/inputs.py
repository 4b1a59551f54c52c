"""The reading options that the commands share, and the reading that they steer."""

import dataclasses
import functools
import os
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import click
from gmpy2 import mpq

from exactfair import checker
from exactfair.api.verifying import checked_file, holds_certificate
from exactfair.certify.certificate import Certificate
from exactfair.cli.options import LIMIT_NAMES, READING_OPTIONS
from exactfair.cli.output import note
from exactfair.formats.allocations import Given, holdings_in, prices_in
from exactfair.formats.files.source import COSTS, WARNING, FilePath, Source, read_source
from exactfair.formats.instances import instance_in
from exactfair.formats.options import MEANING_OPTIONS, Options
from exactfair.model.errors import InputError
from exactfair.model.instance import Instance, problem_of, summary
from exactfair.model.limits import Limits
from exactfair.model.problem import Problem
from exactfair.model.rational import fraction, parse, rational
from exactfair.model.text import plural, printable, quote


class _Rational(click.ParamType):  # type: ignore[type-arg]
    name = "rational"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            exact: Fraction = fraction(rational(value))
        except InputError as error:
            self.fail(str(error), param, ctx)
        return exact


RATIONAL = _Rational()


class Reading:
    """Reads a command's files, and says on standard error what it found in them."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self._stdin_used = any(path == "-" for _, path in options.side_files)
        self.terms: list[str] = []
        """What bids were taken to cost, and the warnings. Without them a result may mislead."""
        self.notes: list[str] = []
        """All that was said about the instance."""

    @property
    def limits(self) -> Limits:
        """The limits, as raised by ``--limit``."""
        return self.options.limits

    def instance(self, path: FilePath) -> Instance:
        """The instance in a file."""
        return self._instance(self._source(path))

    def holdings(self, path: FilePath, problem: Problem) -> Given:
        """The allocation in a file."""
        source = self._source(path)
        given = holdings_in(source, problem, self.options.for_other_files())
        holders = plural(sum(map(bool, given.holdings)), "agent")
        kind = "fractional shares" if given.fractional else "an allocation"
        _report(source, f"{kind} for {holders}{'' if given.prices is None else ', with prices'}")
        return given

    def prices(self, path: FilePath, problem: Problem) -> tuple[mpq, ...]:
        """The prices in a file."""
        source = self._source(path)
        prices = prices_in(source, problem, self.options.for_other_files())
        _report(source, plural(len(prices), "price"))
        return prices

    def instance_or_certificate(self, path: FilePath) -> Instance | Certificate:
        """Whichever the file holds. A certificate has passed the checker."""
        source = self._source(path)
        if not holds_certificate(source, self.options):
            return self._instance(source)
        self.options.refuse("a certificate, which states its own instance", *MEANING_OPTIONS)
        return Certificate(self._certificate(source)[0])

    def certificate(self, path: FilePath) -> tuple[dict[str, Any], checker.Summary]:
        """The document in a file that has passed the checker, and what it proves."""
        return self._certificate(self._source(path))

    def _source(self, path: FilePath) -> Source:
        if os.fspath(path) == "-":
            if self._stdin_used:
                raise InputError("only one file can come from standard input")
            self._stdin_used = True
        return read_source(path, self.limits)

    def _instance(self, source: Source) -> Instance:
        instance = instance_in(source, self.options)
        problem = problem_of(instance)
        names = f"agents {_some(problem.agents)}; chores {_some(problem.chores) or 'none'}"
        costs = [note for note in source.notes if note.startswith(COSTS)]
        direction = [] if any("better" in note for note in costs) else [_direction(self.options)]
        _report(source, summary(problem), names, *direction)
        warnings = [note for note in source.notes if note.startswith(WARNING)]
        self.terms = [printable(f"Bid {note}.") for note in costs]
        self.terms += [printable(f"{note[0].upper()}{note[1:]}.") for note in warnings]
        found = f"{os.path.basename(source.name)}: {summary(problem)}"
        self.notes = list(map(printable, [found, *direction, *source.notes]))
        return instance

    def _certificate(self, source: Source) -> tuple[dict[str, Any], checker.Summary]:
        document, proved = checked_file(source, self.options)
        agents, chores = (len(document["instance"][key]) for key in ("agents", "chores"))
        _report(source, f"a certificate for {plural(agents, 'agent')}, {plural(chores, 'chore')}")
        return document, proved


def _direction(options: Options) -> str:
    if options.utilities:
        return "the cells are utilities: a lower number is worse"
    return "a higher cost is worse"


def _some(names: tuple[str, ...]) -> str:
    return ", ".join([quote(name, 24) for name in names[:3]] + ["…"] * (len(names) > 3))


def _report(source: Source, found: str, *details: str) -> None:
    lines = [f"Read {source.name}: {found}.", *details, *source.notes]
    note("\n  ".join(map(printable, lines)))


def _limits(settings: Iterable[str]) -> Limits:
    chosen = {}
    for setting in settings:
        name, _, number = setting.partition("=")
        if name.replace("_", "-") not in LIMIT_NAMES:
            raise InputError(f"--limit: {quote(name)} is not one of {', '.join(LIMIT_NAMES)}")
        try:
            value = parse(number.replace("_", ""))
        except InputError:
            value = mpq(0)
        if value < 1 or value.denominator != 1:
            raise InputError(f"--limit {name} needs a positive whole number, as in {name}=1000")
        chosen[name.replace("-", "_")] = min(int(value), 1 << 62)
    return Limits(**chosen)


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Give a command the reading options, which reach it as one argument, ``reading``."""

    @functools.wraps(command)
    def with_reading(*arguments: Any, limit: tuple[str, ...], **values: Any) -> Any:
        names = [f.name for f in dataclasses.fields(Options) if f.name not in ("limits", "source")]
        given = {name: value for name in names if (value := values.pop(name)) != ()}
        if "costs" in given:
            given["costs"] = ",".join(given["costs"])
        options = Options(source=values.pop("written_by"), limits=_limits(limit), **given)
        return command(*arguments, reading=Reading(options), **values)

    decorated: Callable[..., Any] = with_reading
    for option in reversed(READING_OPTIONS):
        decorated = option(decorated)
    return decorated
