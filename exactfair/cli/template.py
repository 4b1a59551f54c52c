"""``exactfair template``."""

import os

import click

from exactfair.cli.output import note, save
from exactfair.formats.files.source import label
from exactfair.formats.names import tidy
from exactfair.formats.writing.template import template
from exactfair.model.errors import InputError
from exactfair.model.instance import checked_names

_MOST_NAMES = 10_000


@click.command("template")
@click.argument("file")
@click.option("--agents", default="3", metavar="NAMES|N", help="Ana,Bo,Cleo, or how many.")
@click.option("--chores", default="5", metavar="NAMES|N", help="dishes,bins, or how many.")
def command(file: str, agents: str, chores: str) -> None:
    """Write an empty workbook of costs to fill in.

    It has columns for weights and loads, a row for head counts, and a sheet that explains them.
    """
    if not file.lower().endswith(".xlsx"):
        raise InputError(f"the template is a workbook, so name {label(file)} .xlsx")
    if os.path.lexists(file):
        raise InputError(f"{label(file)} exists, and may have been filled in; name another file")
    save(file, template(_names("agent", "Person", agents), _names("chore", "Duty", chores)))
    note(
        f"Wrote {label(file)}. Fill in the sheet 'Costs', and give the file to exactfair allocate."
    )


def _names(kind: str, stem: str, given: str) -> tuple[str, ...]:
    names = list(map(tidy, given.split(",")))
    if given.isdecimal():
        if len(given) > 9 or not 1 <= int(given) <= _MOST_NAMES:
            raise InputError(f"--{kind}s takes names, or a number from 1 to {_MOST_NAMES:,}")
        names = [f"{stem} {k}" for k in range(1, int(given) + 1)]
    return checked_names(kind, names, len(names))
