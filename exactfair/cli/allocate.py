"""``exactfair allocate``."""

from collections.abc import Iterator
from fractions import Fraction

import click

from exactfair.api.allocating import AllocationResult, assignment_of, certified, rota_table
from exactfair.api.arguments import plan_from
from exactfair.certify.certificate import json_lines
from exactfair.cli.inputs import RATIONAL, Reading, reading_options
from exactfair.cli.output import check_outputs, emit, note, save
from exactfair.cli.rotas import RotaFiles, rota_options
from exactfair.cli.running import (
    certificate_options,
    engine_option,
    note_repeats,
    saving_refusal,
    watching,
)
from exactfair.methods.registry import METHODS
from exactfair.model.instance import problem_of
from exactfair.model.rules import load_range, rule_phrases
from exactfair.model.text import listing, plural, printable, text_table
from exactfair.properties.describe import TITLES, headline
from exactfair.properties.ledger import Ledger


@click.command()
@click.argument("instance")
@click.option(
    "--method",
    type=click.Choice(list(METHODS)),
    default="auto",
    show_default=True,
    help=" ".join(f"{name}: {method.summary}." for name, method in METHODS.items()),
)
@engine_option
@click.option("--epsilon", type=RATIONAL, help="Algorithm 1's ε.  [default: 1/(5nm)]")
@click.option("--start", metavar="FILE", help="Start from this approximate CEEI.")
@click.option("--no-copies", is_flag=True, help="Exit with 3 rather than fall back to copies.")
@click.option("--budget", type=click.IntRange(min=0), help="Steps, or rounds under rules, to try.")
@rota_options
@certificate_options
@reading_options
@click.pass_context
def command(
    ctx: click.Context,
    instance: str,
    method: str,
    engine: str,
    epsilon: Fraction | None,
    start: str | None,
    no_copies: bool,
    budget: int | None,
    rotas: RotaFiles,
    as_json: bool,
    output: str | None,
    reading: Reading,
) -> None:
    """Divide the chores fairly, and prove it."""
    check_outputs([output, *rotas.paths], [instance, start])
    problem = problem_of(reading.instance(instance))
    plan = plan_from(
        problem,
        method=method,
        engine=engine,
        epsilon=epsilon,
        start=None if start is None else reading.holdings(start, problem),
        no_copies=no_copies,
        budget=budget,
    )
    with watching("Allocating") as observer, saving_refusal(output, as_json):
        result = certified(problem, plan, observer if METHODS[method].shows_progress else None)
    note_repeats(problem, assignment_of(result).bundles)
    if output:
        save(output, json_lines(result.certificate))
    rotas.save(problem, assignment_of(result).bundles, reading, _findings(result))
    if as_json:
        emit(json_lines(result.certificate))
    if as_json or rotas.piped:
        for line in _remarks(result):
            note(line)
    else:
        emit("".join(f"{line}\n" for line in _report(result, reading.terms)))
    ctx.exit(0 if result.fair else 1)


def _report(result: AllocationResult, terms: list[str]) -> Iterator[str]:
    problem, (header, rows) = problem_of(result.instance), rota_table(result)
    yield text_table(header, rows)
    yield ""
    if "Fair share" in header:
        yield "Burden and fair (proportional) share are in each agent's own terms."
    elif problem.has_rules:
        yield "Burdens are in each agent's own terms."
        yield f"Rules: {listing(rule_phrases(problem))}."
    else:
        yield "Burdens are in each agent's own terms. Forbidden pairs leave no fair share."
    yield from terms
    yield from _findings(result)


def _findings(result: AllocationResult) -> Iterator[str]:
    problem = problem_of(result.instance)
    yield from _remarks(result)
    if not result.surplus:
        yield "No chore is copied."
    yield ""
    yield "Proved, and confirmed by the checker:"
    ledger = Ledger(problem, assignment_of(result).bundles)
    for verdict in result.verdicts.values():
        title = ("" if verdict.holds else "not ") + TITLES[verdict.property]
        yield f"  {title}: {headline(verdict, problem, holdings=ledger)}"


def _remarks(result: AllocationResult) -> Iterator[str]:
    """What a user must not miss, whatever the format."""
    if result.fell_back:
        yield (
            "The copy-free search ran out of budget, so this is Algorithm 1's allocation, "
            "less any copies that EF1 does not need."
        )
    if result.surplus:
        copies = (
            printable(chore) + (f" ({count} extra)" if count > 1 else "")
            for chore, count in result.copies.items()
        )
        extra = plural(result.surplus, "extra unit")
        yield f"Copied, {extra} in all: {listing(copies, len(result.copies))}."
    if remark := METHODS[result.method].remark(result.verdicts):
        yield remark
    if result.obstacles:
        yield "EF1 was not reached; this is the best fPO allocation found. In the way:"
        for agent, chores in result.obstacles.items():
            yield f"  {printable(agent)} may not take {listing(map(printable, chores))}."
    elif not result.fair and problem_of(result.instance).has_rules:
        yield (
            "EF1 was not reached; this is the fPO allocation with the least envy that was found. "
            "The rules may allow no better, which exactfair find --require ef1 can decide."
        )
    elif not result.fair:
        yield "EF1 was not reached. Theorem 1 promises it only for ε up to 1/(5nm)."
    elif "ef1-finite" in result.missing:
        yield "EF1-finite was not reached: EF1 holds only because conflicts hide some envy."
    if "fpo" in result.missing:
        yield "fPO was not reached together with EF1, and EF1 was preferred. " + _instead(result)


def _instead(result: AllocationResult) -> str:
    """What is proved in place of fPO."""
    if "fpo-narrower-loads" not in result.verdicts:
        return "No efficiency is proved."
    problem, witness = problem_of(result.instance), result.verdicts["fpo-narrower-loads"].witness
    bounds = ((a, (witness["min_loads"][a], witness["max_loads"][a])) for a in problem.agents)
    narrower = (
        f"{printable(agent)} takes {load_range(*narrow)}"
        for (agent, narrow), wide in zip(bounds, problem.load_bounds, strict=True)
        if narrow != wide
    )
    return f"It is fPO only among the allocations in which {listing(narrower)}."
