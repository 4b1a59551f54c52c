"""``exactfair repair``: the fewest moves that mend an allocation."""

import json
from collections import Counter
from collections.abc import Iterator
from itertools import chain

import click

from exactfair.api.repairing import RepairResult, bundles_of, length_in_words, repair, verdicts_of
from exactfair.certify.certificate import document_of, json_lines
from exactfair.cli.inputs import Reading, reading_options
from exactfair.cli.output import check_outputs, emit, note, progress, save
from exactfair.cli.rotas import RotaFiles, rota_options
from exactfair.cli.running import certificate_options, note_repeats, saving_refusal
from exactfair.model.instance import problem_of
from exactfair.model.text import printable, text_table
from exactfair.properties import DEFAULT_BUDGET
from exactfair.properties.describe import TITLES, headline
from exactfair.properties.ledger import Ledger


@click.command("repair")
@click.argument("instance")
@click.argument("allocation")
@click.option(
    "--require",
    metavar="LIST",
    multiple=True,
    help="Properties that the result must have, such as ef1,fpo; feasible asks for the rules "
    "alone.  [default: ef1, or ef1-finite with forbidden pairs]",
)
@click.option(
    "--budget",
    type=click.IntRange(min=0),
    default=DEFAULT_BUDGET,
    show_default=True,
    metavar="N",
    help="Steps of the exhaustive search for a shorter repair.",
)
@rota_options
@certificate_options
@reading_options
def command(
    instance: str,
    allocation: str,
    require: tuple[str, ...],
    budget: int,
    rotas: RotaFiles,
    as_json: bool,
    output: str | None,
    reading: Reading,
) -> None:
    """Mend an allocation by the fewest moves, and prove the result.

    A move gives one unit to another agent. The result keeps the rules and has the required
    properties. --json prints the moves and the new allocation beside the certificate.
    """
    check_outputs([output, *rotas.paths], [instance, allocation])
    table = reading.instance(instance)
    problem = problem_of(table)
    given = reading.holdings(allocation, problem)
    with progress("Repairing"), saving_refusal(output, False):
        result = repair(table, given, require or None, budget=budget, limits=reading.limits)
    note_repeats(problem, bundles_of(result))
    if output:
        save(output, json_lines(result.certificate))
    rotas.save(problem, bundles_of(result), reading, chain(_moves(result), [""], _proved(result)))
    if as_json:
        emit(json.dumps(_document(result)))
    if as_json or rotas.piped:
        note(length_in_words(result))
    else:
        emit("".join(f"{line}\n" for line in _report(result, reading.terms)))


def _document(result: RepairResult) -> dict[str, object]:
    return {
        "moves": [{"chore": c, "from": giver, "to": taker} for c, giver, taker in result.moves],
        "least": result.least,
        "bound": result.bound,
        "allocation": result.allocation,
        "certificate": document_of(result.certificate),
    }


def _moves(result: RepairResult) -> Iterator[str]:
    yield length_in_words(result)
    for move, count in Counter(result.moves).items():
        units = f"{count:,} units of " * (count > 1)
        yield printable(f"  {move.giver} gives {units}{move.chore} to {move.taker}.")


def _report(result: RepairResult, terms: list[str]) -> Iterator[str]:
    problem, bundles = problem_of(result.instance), bundles_of(result)
    yield from _moves(result)
    yield ""
    rows = zip(problem.agents, map(problem.described, bundles), strict=True)
    yield text_table(["Agent", "Chores"], rows)
    yield from terms
    yield ""
    yield from _proved(result)


def _proved(result: RepairResult) -> Iterator[str]:
    problem, bundles = problem_of(result.instance), bundles_of(result)
    yield "Proved, and confirmed by the checker:"
    ledger = Ledger(problem, bundles)
    for verdict in sorted(verdicts_of(result), key=lambda verdict: not verdict.proved):
        words = f"{TITLES[verdict.property]}: {headline(verdict, problem, holdings=ledger)}"
        yield f"  {words}" if verdict.proved else words
