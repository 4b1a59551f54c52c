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
from exactfair.cli.output import note
from exactfair.formats.allocations import Given, holdings_in, prices_in
from exactfair.formats.files.source import FilePath, Source, read_source
from exactfair.formats.instances import instance_in
from exactfair.formats.options import LAYOUTS, RULE_OPTIONS, TOTALS, Options
from exactfair.model.errors import InputError
from exactfair.model.instance import Instance, problem_of, summary
from exactfair.model.limits import Limits
from exactfair.model.problem import Problem
from exactfair.model.rational import fraction, parse, rational
from exactfair.model.text import plural, printable, quote

_LIMITS = [field.name.replace("_", "-") for field in dataclasses.fields(Limits)]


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
        self._stdin_used = False
        self.terms: list[str] = []
        """The costs given to a .cat file's categories, without which a result means little."""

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
        given = holdings_in(source, problem, self._for_other_files())
        holders = plural(sum(map(bool, given.holdings)), "agent")
        kind = "fractional shares" if given.fractional else "an allocation"
        _report(source, f"{kind} for {holders}{'' if given.prices is None else ', with prices'}")
        return given

    def prices(self, path: FilePath, problem: Problem) -> tuple[mpq, ...]:
        """The prices in a file."""
        source = self._source(path)
        prices = prices_in(source, problem, self._for_other_files())
        _report(source, plural(len(prices), "price"))
        return prices

    def instance_or_certificate(self, path: FilePath) -> Instance | Certificate:
        """Whichever the file holds. A certificate has passed the checker."""
        source = self._source(path)
        if not holds_certificate(source, self.options):
            return self._instance(source)
        self.options.refuse("a certificate, which states its own rules", *RULE_OPTIONS)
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
        _report(source, summary(problem), names)
        self.terms = [printable(f"Bid {n}.") for n in source.notes if n.startswith("costs: ")]
        return instance

    def _certificate(self, source: Source) -> tuple[dict[str, Any], checker.Summary]:
        document, proved = checked_file(source, self.options)
        agents, chores = (len(document["instance"][key]) for key in ("agents", "chores"))
        _report(source, f"a certificate for {plural(agents, 'agent')}, {plural(chores, 'chore')}")
        return document, proved

    def _for_other_files(self) -> Options:
        """The options about sheets and layout describe the instance alone."""
        given = self.options
        return Options(encoding=given.encoding, decimal=given.decimal, limits=given.limits)


def _some(names: tuple[str, ...]) -> str:
    return ", ".join([quote(name, 24) for name in names[:3]] + ["…"] * (len(names) > 3))


def _report(source: Source, found: str, *details: str) -> None:
    lines = [f"Read {source.name}: {found}.", *details, *source.notes]
    note("\n  ".join(map(printable, lines)))


def _limits(settings: Iterable[str]) -> Limits:
    chosen = {}
    for setting in settings:
        name, _, number = setting.partition("=")
        if name.replace("_", "-") not in _LIMITS:
            raise InputError(f"--limit: {quote(name)} is not one of {', '.join(_LIMITS)}")
        try:
            value = parse(number.replace("_", ""))
        except InputError:
            value = mpq(0)
        if value < 1 or value.denominator != 1:
            raise InputError(f"--limit {name} needs a positive whole number, as in {name}=1000")
        chosen[name.replace("-", "_")] = min(int(value), 1 << 62)
    return Limits(**chosen)


_OPTIONS = [
    click.option("--distinct", is_flag=True, help="Nobody holds two units of one chore."),
    click.option(
        "--per-chore",
        type=click.IntRange(min=1),
        metavar="K",
        help="Each chore goes to K different agents. A quantity in the file overrides K.",
    ),
    click.option(
        "--min-load", type=click.IntRange(min=0), metavar="N", help="The fewest units for an agent."
    ),
    click.option(
        "--max-load",
        type=click.IntRange(min=0),
        metavar="N",
        help="The most units for an agent. Her own bounds in the file override these two.",
    ),
    click.option(
        "--even-loads",
        is_flag=True,
        help="Each load is less than 1 away from the agent's weighted part of the units.",
    ),
    click.option("--weights-from-loads", is_flag=True, help="An agent's weight is her max load."),
    click.option("--sheet", metavar="NAME|N", help="The sheet of a workbook."),
    click.option("--transpose", is_flag=True, help="Rows are chores, and columns are agents."),
    click.option(
        "--layout",
        type=click.Choice(LAYOUTS),
        help="The shape of a table, where it is unclear; long is a row per agent and chore.",
    ),
    click.option(
        "--totals",
        type=click.Choice(TOTALS),
        help="What to do with a row or column that looks like totals.",
    ),
    click.option(
        "--costs",
        metavar="COSTS",
        help="The costs of words (yes=1,maybe=2), or of a .cat file's categories (1,2,5).",
    ),
    click.option("--missing", metavar="COST|forbid", help="What a blank or absent cell means."),
    click.option("--utilities", is_flag=True, help="Chores are written as negative utilities."),
    click.option("--encoding", metavar="NAME", help="The encoding of text, such as cp1252."),
    click.option("--delimiter", metavar="CHAR", help="What separates cells, such as ';' or tab."),
    click.option("--decimal", metavar="point|comma", help="The decimal mark, to settle 1,234."),
    click.option(
        "--limit",
        metavar="NAME=N",
        multiple=True,
        help=f"Change a limit: {', '.join(_LIMITS)}.",
    ),
]


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Give a command the reading options, which reach it as one argument, ``reading``."""

    @functools.wraps(command)
    def with_reading(*arguments: Any, limit: tuple[str, ...], **values: Any) -> Any:
        names = [field.name for field in dataclasses.fields(Options) if field.name != "limits"]
        options = Options(limits=_limits(limit), **{name: values.pop(name) for name in names})
        return command(*arguments, reading=Reading(options), **values)

    decorated: Callable[..., Any] = with_reading
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated
