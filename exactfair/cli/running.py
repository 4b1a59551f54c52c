"""What the commands that run an algorithm share: options, and progress on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from itertools import count
from typing import Any

import click

from exactfair.cli.output import WORKBOOKS, emit, note, progress, save
from exactfair.formats.files.source import label
from exactfair.market.equilibrium import ENGINES
from exactfair.model import steps
from exactfair.model.errors import InfeasibleError, InputError
from exactfair.model.problem import Bundles, Problem
from exactfair.model.rules import repeated_chore_note

engine_option = click.option(
    "--engine",
    type=click.Choice(ENGINES),
    default="walk",
    show_default=True,
    help="walk: fast and exact; if it finds no equilibrium, the other takes over. "
    "combinatorial: the approximate, polynomial scheme that the paper cites.",
)


def certificate_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add ``--json`` and ``-o``. The output ``-`` means ``--json``."""

    @wraps(command)
    def run(*, as_json: bool, output: str | None, **rest: Any) -> None:
        if output and output.lower().endswith(WORKBOOKS):
            raise InputError(
                f"-o saves the certificate, which is JSON, so {label(output)} would not open; "
                "for a workbook, use --xlsx with allocate or repair"
            )
        if output and output.lower().endswith(".csv"):
            note("Note: -o saves the certificate, which is JSON. For a rota, use allocate --csv.")
        piped = output == "-"
        command(as_json=as_json or piped, output=None if piped else output, **rest)

    saved = click.option("-o", "--output", metavar="FILE", help="Save the certificate.")
    printed = click.option("--json", "as_json", is_flag=True, help="Print the certificate.")
    return printed(saved(run))


def note_repeats(problem: Problem, bundles: Bundles) -> None:
    """Name ``--distinct`` if somebody holds a chore twice, which its author may not have meant."""
    if remark := repeated_chore_note(problem, bundles):
        note(f"Note: {remark}")


@contextmanager
def saving_refusal(output: str | None, as_json: bool) -> Iterator[None]:
    """If the rules cannot be met, the proof of that goes where the certificate would have."""
    try:
        yield
    except InfeasibleError as error:
        from exactfair.certify.certificate import json_lines

        if output:
            save(output, json_lines(error.certificate))
        if as_json:
            emit(json_lines(error.certificate))
        raise


@contextmanager
def watching(description: str) -> Iterator[steps.Observer | None]:
    """An observer that shows progress, or none when standard error is not a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    with progress(description) as update:
        moves = count(1)

        def observer(step: steps.Step) -> None:
            if isinstance(step, steps.EngineProgress):
                update(step.iterations, f"Finding prices ({step.engine})")
            elif isinstance(step, steps.ChoreMoved | steps.PricesLowered | steps.LeastCostReached):
                update(next(moves), "Balancing")
            elif isinstance(step, steps.BalancingStopped | steps.RoundingFinished):
                update(0, "Checking the certificate")

        yield observer
