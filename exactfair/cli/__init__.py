"""The ``exactfair`` command: finds the subcommand, and turns every failure into one message."""

import gc
import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any, NoReturn

import click

from exactfair import __version__
from exactfair.model.errors import ExactFairError
from exactfair.model.text import printable

COMMANDS = (
    "allocate",
    "market",
    "audit",
    "repair",
    "find",
    "verify",
    "explain",
    "template",
    "example",
    "lemmas",
)

# What a shell reports for a process that SIGINT or SIGPIPE ended.
INTERRUPTED = 130
PIPE_CLOSED = 141


class _Commands(click.Group):
    """Imports only the command that is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"exactfair.cli.{cmd_name}").command
        return command

    # Click would end an interrupt or a closed pipe with status 1, which here means "false".
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _clean_ending():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _clean_ending():
            return super().invoke(ctx)


@contextmanager
def _clean_ending() -> Iterator[None]:
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except ExactFairError as error:
        _stop(error.exit_status, str(error))
    except KeyboardInterrupt:
        _stop(INTERRUPTED, "interrupted")
    except MemoryError:
        _stop(2, "out of memory: the input is too large for this machine")
    except OSError as error:
        _drop_unwritten_output()
        if isinstance(error, BrokenPipeError):
            raise click.exceptions.Exit(PIPE_CLOSED) from None
        place = f"{error.filename}: " if error.filename else ""
        _stop(2, f"{place}{error.strerror or error}")


def _stop(status: int, message: str) -> NoReturn:
    with suppress(OSError):
        print("exactfair:", "\n".join(map(printable, message.split("\n"))), file=sys.stderr)
    raise click.exceptions.Exit(status)


def _drop_unwritten_output() -> None:
    """Python flushes both streams as it exits, and would report the same failure again."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@click.group(
    "exactfair",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit status: 0 success, 1 a check failed, 2 bad input or usage, 3 undecided.",
)
@click.version_option(__version__, prog_name="exactfair", message="%(prog)s %(version)s")
@click.pass_obj
def group(owns_process: bool | None) -> None:
    """Divide indivisible chores fairly, in exact arithmetic, with a checked proof."""
    if owns_process:  # What is imported by now stays to the end, so the collector can pass it by.
        gc.freeze()


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command line, and exit with its status."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    if arguments is None:
        gc.set_threshold(100_000)  # The imports make many objects, and no garbage.
    group.main(arguments, prog_name="exactfair", obj=arguments is None)
