"""``exactfair audit``: what an allocation satisfies, and why."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import click

from exactfair.api.auditing import AuditReport, alpha_note, alpha_text, audit, reason
from exactfair.certify.certificate import json_lines
from exactfair.cli.inputs import RATIONAL, Reading, reading_options
from exactfair.cli.output import check_outputs, emit, note, progress, save
from exactfair.cli.running import certificate_options, note_repeats
from exactfair.formats.allocations import Given
from exactfair.model.errors import InputError
from exactfair.model.instance import problem_of, summary
from exactfair.model.problem import Problem
from exactfair.model.rational import show
from exactfair.model.text import text_table
from exactfair.model.verdict import status
from exactfair.properties import DEFAULT_BUDGET
from exactfair.properties.describe import TITLES, headline
from exactfair.properties.ledger import Ledger
from exactfair.properties.registry import lookup, names_for_help, property_names

_MATRIX_AGENTS = 12

_HELP = f"""Decide what an allocation satisfies, with evidence for either answer.

A plain verdict comes first, and then a table.

ALLOCATION is JSON, a certificate, or rows of agent,chore. The properties are
{names_for_help(needs_prices=False)}; with prices also {names_for_help(needs_prices=True)}.
"""


@click.command("audit", help=_HELP)
@click.argument("instance")
@click.argument("allocation")
@click.option(
    "--require",
    metavar="LIST",
    multiple=True,
    help="Properties that must hold, such as ef1,fpo: exit 1 if one does not, 3 if undecided.",
)
@click.option(
    "--properties", metavar="LIST", multiple=True, help="Decide only these and the required ones."
)
@click.option("--prices", metavar="FILE", help="Prices, at which to decide mpb, pef1 and ceei.")
@click.option("--epsilon", type=RATIONAL, metavar="Q", help="The tolerance of ceei, from 0 to 1.")
@click.option(
    "--budget",
    type=click.IntRange(min=0),
    default=DEFAULT_BUDGET,
    show_default=True,
    metavar="N",
    help="Steps for each of the searches for po and mms.",
)
@click.option(
    "--summary",
    "plain",
    is_flag=True,
    help="Print only the plain verdict. With --json, print it in place of the certificate.",
)
@certificate_options
@reading_options
def command(
    instance: str,
    allocation: str,
    require: tuple[str, ...],
    properties: tuple[str, ...],
    prices: str | None,
    epsilon: Fraction | None,
    budget: int,
    plain: bool,
    as_json: bool,
    output: str | None,
    reading: Reading,
) -> None:
    """Audit, print the report, and exit by the required properties."""
    required = property_names(require) if require else []
    chosen = property_names(properties) + required if properties else None
    check_outputs([output], [instance, allocation, prices])
    table = reading.instance(instance)
    problem = problem_of(table)
    given = reading.holdings(allocation, problem)
    if prices is not None:
        given = replace(given, prices=reading.prices(prices, problem))
    for name in required:
        if lookup(name).needs_prices and given.prices is None:
            raise InputError(f"{name} needs prices; give them with --prices FILE")
    if not given.fractional:
        note_repeats(problem, Ledger(problem, given.holdings).bundles)
    with progress("Auditing"):
        report = audit(
            table, given, epsilon=epsilon, properties=chosen, budget=budget, limits=reading.limits
        )
    if output:
        save(output, json_lines(report.certificate))
    if as_json and plain:
        emit(json.dumps(report.summary.to_dict(), indent=1))
    elif as_json:
        note(report.summary.text)
        emit(json_lines(report.certificate))
    else:
        table_and_more = () if plain else _sections(problem, report, matrix=chosen is None)
        emit("\n\n".join([_opening(report, given), *table_and_more, *reading.terms]))
    raise click.exceptions.Exit(_gate(report, required))


def _opening(report: AuditReport, given: Given) -> str:
    plain = report.summary
    if given.fractional or (plain.rules_kept and plain.fair is not False):
        return plain.text
    return (
        f"{plain.text}\nFor the moves that would mend it, run exactfair repair on the same files."
    )


def _sections(problem: Problem, report: AuditReport, matrix: bool) -> Iterator[str]:
    yield f"{summary(problem)}; surplus {report.surplus}"
    rows = [
        [TITLES[name], status(verdict), reason(report, name)] for name, verdict in report.items()
    ]
    yield text_table(["Property", "Verdict", "Why"], rows)
    alphas = [[f"α-{TITLES[name]}", alpha_text(alpha)] for name, alpha in report.alphas.items()]
    if alphas:
        yield text_table(["How close", "Least α"], alphas)
    for name, alpha in report.unconfirmed_alphas.items():
        yield (
            f"Unconfirmed: a search puts the least α for α-{TITLES[name]} at {alpha_text(alpha)}, "
            f"but {alpha_note(report)}."
        )
    if "mms" in report and report["mms"].proved and not _has_alpha(report, "mms"):
        yield "The least α for α-MMS is undecided within the budget; raise it with --budget N."
    if matrix and problem.n <= _MATRIX_AGENTS:
        costs = [
            [agent, *("x" if cost is None else show(cost) for cost in row.values())]
            for agent, row in report.bundle_costs.items()
        ]
        title = "What each agent (row) thinks of each bundle (column):"
        yield f"{title}\n{text_table(['', *problem.agents], costs)}"
    yield "The checker has verified every verdict that reads 'holds' or 'fails'."


def _has_alpha(report: AuditReport, name: str) -> bool:
    return name in report.alphas or name in report.unconfirmed_alphas


def _gate(report: AuditReport, required: Sequence[str]) -> int:
    """The exit status, with its cause on standard error. Feasibility is always required."""
    states = {name: status(report[name]) for name in ("feasible", *required) if name in report}
    if states.get("feasible") == "fails":
        note(f"Infeasible: {headline(report['feasible'])}")
        return 1
    for name, state in states.items():
        if state != "holds":
            note(f"Required {name}: {state}.")
    if {"fails", "not-applicable"} & set(states.values()):
        return 1
    return 3 if "undecided" in states.values() else 0
