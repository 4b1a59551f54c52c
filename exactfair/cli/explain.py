"""``exactfair explain``."""

from typing import Any

import click

from exactfair.certify.certificate import Certificate
from exactfair.cli.inputs import RATIONAL, Reading, reading_options
from exactfair.cli.output import check_outputs, emit, note, progress, save
from exactfair.formats.files.source import label
from exactfair.market.equilibrium import ENGINES
from exactfair.methods.registry import METHODS
from exactfair.model.instance import problem_of
from exactfair.model.text import printable


@click.command("explain")
@click.argument("source", metavar="INSTANCE|CERTIFICATE")
@click.option(
    "--method", type=click.Choice(list(METHODS)), help="As for allocate.  [default: auto]"
)
@click.option("--engine", type=click.Choice(ENGINES), help="As for allocate.  [default: walk]")
@click.option("--epsilon", type=RATIONAL, help="Algorithm 1's ε.  [default: 1/(5nm)]")
@click.option("--start", metavar="FILE", help="Start from this market outcome.")
@click.option("--budget", type=click.IntRange(min=0), help="Balancing steps before the fallback.")
@click.option(
    "--agent", "agents", metavar="NAME", multiple=True, help="Give this agent's detail. Repeatable."
)
@click.option("--json", "as_json", is_flag=True, help="Print the explanation as JSON.")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="Save it as a page (.html), Markdown (.md), a handout (.tex), .txt or .json.",
)
@reading_options
def command(
    source: str,
    agents: tuple[str, ...],
    as_json: bool,
    output: str | None,
    reading: Reading,
    **options: Any,
) -> None:
    """Show why an allocation is fair, step by step.

    For an instance, walk through the method and prove its result. For a certificate, verify it,
    and give the proof or counterexample for each claim.
    """
    from exactfair.explain.explanation import explained, format_of, rendered

    output = None if output == "-" else output
    form = None if output is None else format_of(output)
    check_outputs([output], [source, options["start"]])
    subject = reading.instance_or_certificate(source)
    if options["start"] is not None and not isinstance(subject, Certificate):
        options["start"] = reading.holdings(options["start"], problem_of(subject))
    with progress("Explaining"):
        explanation = explained(subject, agents, options)
    if output and form:
        save(output, [rendered(explanation, form)])
        note(printable(f"Wrote {label(output)}."))
    if as_json or not output:
        emit(
            explanation.to_json() if as_json else "\n".join([explanation.to_text(), *reading.terms])
        )
