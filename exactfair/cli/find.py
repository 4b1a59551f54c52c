"""``exactfair find``: an allocation with the required properties, or that there is none."""

import json
from collections.abc import Iterator

import click
from gmpy2 import mpz

from exactfair.api.finding import FindResult, bundle_table, conclusion, find_observed
from exactfair.certify.certificate import json_lines
from exactfair.cli.inputs import Reading, reading_options
from exactfair.cli.output import check_outputs, emit, note, progress, save
from exactfair.formats.allocations import holdings_from
from exactfair.model.instance import problem_of
from exactfair.model.problem import Problem
from exactfair.model.text import printable, text_table
from exactfair.model.verdict import status
from exactfair.properties.describe import TITLES, headline
from exactfair.properties.ledger import Ledger
from exactfair.properties.registry import names_for_help, property_names
from exactfair.properties.search.budget import DEFAULT_FIND_BUDGET

_HELP = f"""Find an allocation with given properties, or prove that none exists.

The properties are {names_for_help(needs_prices=False)}.
The exit status is 1 if no allocation qualifies, and 3 if the budget runs out first.
"""


@click.command("find", help=_HELP)
@click.argument("instance")
@click.option(
    "--require", metavar="LIST", multiple=True, required=True, help="Properties, such as efx,po."
)
@click.option("--count", is_flag=True, help="Count all the allocations that qualify.")
@click.option(
    "--budget",
    type=click.IntRange(min=0),
    default=DEFAULT_FIND_BUDGET,
    show_default=True,
    metavar="N",
    help="Steps of search, past which the answer is undecided.",
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON document and nothing else.")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="Save the found allocation's certificate, or the proof that none exists.",
)
@click.option("--proof", metavar="FILE", help="Save the proof of the count, or that none exists.")
@reading_options
def command(
    instance: str,
    require: tuple[str, ...],
    count: bool,
    budget: int,
    as_json: bool,
    output: str | None,
    proof: str | None,
    reading: Reading,
) -> None:
    """Search, then print and save what was found."""
    required = property_names(require)
    check_outputs([output, proof], [instance])
    table = reading.instance(instance)
    with progress("Searching") as update:

        def observer(spent: int) -> None:
            update(spent, f"Searching: {spent:,} of at most {budget:,} steps")

        result = find_observed(table, required, count, budget, reading.limits, observer)
    saved = [(output, result.certificate or result.proof), (proof, result.proof)]
    for path, certificate in saved:
        if path is not None and certificate is not None:
            save(path, json_lines(certificate))
        elif path is not None:
            why = result.note or "an allocation exists, and there is no count to prove"
            note(f"No proof is saved: {why}.")
    if not any(path == "-" and certificate for path, certificate in saved):
        sections = _sections(result, problem_of(table))
        emit(_document(result) if as_json else "\n\n".join([*sections, *reading.terms]))
    raise click.exceptions.Exit(0 if result.found else 1)


def _document(result: FindResult) -> Iterator[str]:
    """Written piece by piece, since ``json`` refuses a count of more than 4,300 digits."""
    yield f'{{"require": {json.dumps(result.require)}, "found": {json.dumps(result.found)},\n'
    if result.count is not None:
        yield f'"count": {mpz(result.count)},\n'
    yield f'"note": {json.dumps(result.note)},\n"allocation": {json.dumps(result.allocation)}'
    for key, certificate in ("certificate", result.certificate), ("proof", result.proof):
        yield f',\n"{key}": '
        yield from ["null"] if certificate is None else json_lines(certificate)
    yield "}"


def _standing(result: FindResult) -> str:
    """Whether the count, or that none exists, is proved."""
    what, option = ("the count", "--proof") if result.found else ("that", "-o")
    if result.proof is None:
        return printable(f"The search was exhaustive, but {what} is not proved: {result.note}.")
    cause = f"{result.note[0].upper()}{result.note[1:]}. " if result.note else ""
    return printable(f"{cause}The checker has verified a proof of {what}; {option} FILE saves it.")


def _sections(result: FindResult, problem: Problem) -> Iterator[str]:
    if result.allocation is None:
        yield f"{conclusion(result)}. {_standing(result)}"
        return
    yield f"{conclusion(result)}.{' One of them:' if (result.count or 0) > 1 else ''}"
    yield text_table(*bundle_table(result.allocation))
    ledger = Ledger(problem, holdings_from(problem, result.certificate).holdings)
    rows = [
        [TITLES[name], status(each), headline(each, problem, holdings=ledger)]
        for name, each in result.verdicts.items()
    ]
    yield text_table(["Property", "Verdict", "Why"], rows)
    if result.count is not None:
        yield _standing(result)
