"""``exactfair market``."""

from fractions import Fraction

import click

from exactfair.api.markets import equilibrium, inefficiency, market_title, price_table, share_table
from exactfair.certify.certificate import json_lines
from exactfair.cli.inputs import RATIONAL, Reading, reading_options
from exactfair.cli.output import check_outputs, emit, note, save
from exactfair.cli.running import certificate_options, engine_option, watching
from exactfair.model.instance import problem_of
from exactfair.model.text import text_table


@click.command()
@click.argument("instance")
@engine_option
@click.option(
    "--epsilon",
    type=RATIONAL,
    help="How far earnings may be off, if the combinatorial engine is chosen or takes over from "
    "the walk. 0 insists on an exact equilibrium.  [default: 1/(5nm)]",
)
@certificate_options
@reading_options
def command(
    instance: str,
    engine: str,
    epsilon: Fraction | None,
    as_json: bool,
    output: str | None,
    reading: Reading,
) -> None:
    """Find equilibrium prices (a CEEI), and prove it."""
    check_outputs([output], [instance])
    given = reading.instance(instance)
    with watching("Clearing the market") as observer:
        result = equilibrium(given, engine=engine, epsilon=epsilon, observer=observer)
    if result.engine != engine:
        note("The walk found no exact equilibrium, so the combinatorial engine took over.")
        if result.epsilon and problem_of(given).has_forbidden:
            note("Forbidden pairs can leave no exact one. --epsilon 0 accepts nothing less.")
    if warning := inefficiency(result):
        note(warning)
    if output:
        save(output, json_lines(result.certificate))
    if as_json:
        emit(json_lines(result.certificate))
        return
    earns = "within a factor 1 ± ε of" if result.epsilon else "exactly"
    emit(
        f"{text_table(*price_table(result))}\n\n{text_table(*share_table(result))}\n\n"
        f"Proved, and confirmed by the checker: {market_title(result)}.\n"
        "  Every chore is done in full, each agent does only chores of minimum pain per buck,\n"
        f"  and each earns {earns} her weight.\n" + "\n".join(reading.terms)
    )
