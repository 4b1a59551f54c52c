"""The options of every command that reads an instance. Each is a field of ``Options``."""

import dataclasses

import click

from exactfair.formats.options import LAYOUTS, ROLES, SOURCES, TOTALS
from exactfair.model.limits import Limits

LIMIT_NAMES = [field.name.replace("_", "-") for field in dataclasses.fields(Limits)]

READING_OPTIONS = [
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
    click.option(
        "--from",
        "written_by",
        type=click.Choice(SOURCES),
        help="The tool that wrote the file, where its header does not show that.",
    ),
    click.option("--conflicts", metavar="FILE", multiple=True, help="Pairs to forbid."),
    click.option(
        "--agent-list",
        metavar="FILE",
        multiple=True,
        help="All the agents, with or without a bid, and perhaps their weights and loads.",
    ),
    click.option(
        "--chore-list",
        metavar="FILE",
        multiple=True,
        help="All the chores, with or without a bid, and perhaps their quantities.",
    ),
    click.option("--higher-is-better", is_flag=True, help="The cells are scores, of either sign."),
    click.option("--lower-is-better", is_flag=True, help="They are costs, whatever their heading."),
    click.option(
        "--cost-range",
        metavar="LOW,HIGH",
        help="What the best and the worst score cost.  [default: 1,3]",
    ),
    click.option("--agent-column", metavar="NAME|N", help="The column of the agents."),
    click.option("--chore-column", metavar="NAME|N", help="The column of the chores."),
    click.option("--cost-column", metavar="NAME|N", help="The column of each pair's cost."),
    click.option("--skip-column", metavar="NAME|N", multiple=True, help="A column to leave out."),
    click.option(
        "--read-as",
        metavar="NAME=ROLE",
        multiple=True,
        help=f"What a column or row holds: {', '.join(ROLES)}.",
    ),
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
        multiple=True,
        help="The costs of words (yes=1,maybe=2), or of a .cat file's categories (1,2,5).",
    ),
    click.option(
        "--missing",
        metavar="COST|forbid",
        help="What a blank or absent cell means; with scores, its score.",
    ),
    click.option("--utilities", is_flag=True, help="Chores are written as negative utilities."),
    click.option("--encoding", metavar="NAME", help="The encoding of text, such as cp1252."),
    click.option("--delimiter", metavar="CHAR", help="What separates cells, such as ';' or tab."),
    click.option("--decimal", metavar="point|comma", help="The decimal mark, to settle 1,234."),
    click.option(
        "--limit",
        metavar="NAME=N",
        multiple=True,
        help=f"Change a limit: {', '.join(LIMIT_NAMES)}.",
    ),
]
