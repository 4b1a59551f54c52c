"""``exactfair lemmas``: list, check, sweep, decide and prove."""

import json
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any

import click

from exactfair import lemmas
from exactfair.cli.cases import CaseReading
from exactfair.cli.inputs import Reading, reading_options
from exactfair.cli.lemmas_text import check_lines, list_lines, proof_lines, sweep_lines
from exactfair.cli.output import emit, note, progress
from exactfair.cli.running import engine_option
from exactfair.lemmas.baselines import BASELINES
from exactfair.lemmas.conjectures import CONJECTURE
from exactfair.lemmas.families import FAMILIES
from exactfair.lemmas.scripts import script_from
from exactfair.lemmas.statements import ERRATA, STATEMENTS
from exactfair.methods.registry import METHODS
from exactfair.model.instance import problem_of
from exactfair.model.text import plural, printable

_json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
_epsilon_option = click.option(
    "--epsilon", metavar="EXPR", help="A number, or an expression in n and m.  [default: 1/(5nm)]"
)
_family_option = click.option(
    "--family",
    metavar="LIST",
    default="any",
    show_default=True,
    help=f"Only costs in these families: {', '.join(FAMILIES)}.",
)
_STATUS = {"proved": 0, "fails": 1, "refuted": 1, "undecided": 3}


def _conjecture_options(command: Callable[..., None]) -> Callable[..., None]:
    function = click.option(
        "--conjecture",
        metavar="FILE.py[:NAME]",
        help="Run your own Python function in place of the paper's statements.",
    )
    method = click.option(
        "--method",
        type=click.Choice(list(METHODS)),
        help="The method whose run the conjecture is given.  [default: surplus]",
    )
    return function(method(command))


def _worker_options(command: Callable[..., None]) -> Callable[..., None]:
    workers = click.option("--workers", type=int, help="Local processes.  [default: one per core]")
    cluster = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
    return workers(cluster(command))


def _script(reference: str | None) -> Any:
    return None if reference is None else script_from(reference, CONJECTURE)


def _show(as_json: bool, document: Callable[[], Any], lines: Any) -> None:
    emit(json.dumps(document(), indent=1) if as_json else "\n".join(lines))


@click.group()
def command() -> None:
    """Check, sweep and prove the paper's statements, or your own."""


@command.command("list")
@_json_option
def list_command(as_json: bool) -> None:
    """Show each statement with its id."""
    entries = [{"id": k, **s._asdict(), "erratum": k in ERRATA} for k, s in STATEMENTS.items()]
    _show(as_json, lambda: {"statements": entries}, list_lines())


@command.command("check")
@click.argument("instance")
@_epsilon_option
@click.option("--start", metavar="FILE", help="Start from this approximate CEEI.")
@engine_option
@_conjecture_options
@click.option("--steps", is_flag=True, help="Show every comparison, not only the tightest.")
@_json_option
@reading_options
def check_command(
    instance: str,
    epsilon: str | None,
    start: str | None,
    engine: str,
    conjecture: str | None,
    method: str | None,
    steps: bool,
    as_json: bool,
    reading: Reading,
) -> None:
    """Check the statements on one instance, or replay a saved counterexample."""
    files = CaseReading(reading.options)
    read = files.instance(instance)
    if files.refutes == CONJECTURE and conjecture is None:
        note("This case refutes a conjecture; name it with --conjecture to replay that.")
    elif isinstance(files.refutes, str) and " " in files.refutes and conjecture is None:
        note(f"This case refutes that {printable(files.refutes)}, which is not checked here.")
    with redirect_stdout(sys.stderr):  # A conjecture may print.
        report = lemmas.check(
            read,
            epsilon=files.epsilon if epsilon is None else epsilon,
            start=files.start if start is None else files.holdings(start, problem_of(read)),
            engine=engine,
            conjecture=_script(conjecture),
            method=method,
        )
    _show(as_json, lambda: report.to_dict(steps), check_lines(report, steps))
    sys.exit(1 if report.refuted else 0)


@command.command("prove")
@_epsilon_option
@_json_option
def prove_command(epsilon: str | None, as_json: bool) -> None:
    """Prove the inequalities behind Algorithm 1 for all n and m."""
    report = lemmas.prove() if epsilon is None else lemmas.prove(epsilon)
    _show(as_json, report.to_dict, proof_lines(report))
    sys.exit(_STATUS[report.status])


@command.command("sweep")
@click.option("--count", type=int, help="How many seeded instances.  [default: 1000]")
@click.option("--seed", type=int, default=0, show_default=True, help="Which instances.")
@click.option("--agents", type=int, help="The most agents.  [default: 5; exhaustive: 3]")
@click.option("--chores", type=int, help="The most chores.  [default: 8; exhaustive: 3]")
@click.option("--exact-size", is_flag=True, help="Exactly so many agents and chores.")
@_family_option
@click.option(
    "--search",
    type=int,
    metavar="N",
    help="Instances for a local search on the slack.  [default: 8 × count for a conjecture]",
)
@click.option("--exhaustive", type=int, metavar="K", help="Every instance with costs 0 to K.")
@click.option(
    "--features/--no-features",
    default=None,
    help="Mix in quantities, forbidden pairs and weights.  [default: unless a conjecture]",
)
@_epsilon_option
@engine_option
@_conjecture_options
@_worker_options
@click.option(
    "-o",
    "--directory",
    metavar="DIR",
    default="exactfair-sweep",
    show_default=True,
    help="The folder for counterexamples, and for the progress from which a sweep resumes.",
)
@_json_option
def sweep_command(conjecture: str | None, as_json: bool, **options: Any) -> None:
    """Check many small instances, and shrink whatever refutes a statement."""
    started = False

    def advance(done: int, total: int) -> None:
        nonlocal started
        if done and not started:
            note(f"Resuming after {done:,} of {total:,}, from {printable(options['directory'])}.")
        elif not started and options["exhaustive"] is not None:
            note(f"Sweeping {plural(total, 'instance')}.")
        started = True
        stage = f"Checked {done:,} of {total:,}" if done < total else "Searching and shrinking"
        update(100 * done / total, stage)

    with progress("Sweeping", 100) as update, redirect_stdout(sys.stderr):
        report = lemmas.sweep(conjecture=_script(conjecture), progress=advance, **options)
    _show(as_json, report.to_dict, sweep_lines(report))
    sys.exit(1 if report.refuted else 0)


@command.command("decide")
@click.argument("claim")
@click.option("--agents", type=int, required=True, help="The number of agents.")
@click.option("--chores", type=int, required=True, help="The number of chores.")
@click.option(
    "--algorithm", metavar="FILE.py[:NAME]", help=f"Your own function, or {' or '.join(BASELINES)}."
)
@_family_option
@click.option("--worst", is_flag=True, help="Find the exact worst ratio, or the least slack.")
@_epsilon_option
@click.option("--budget", type=int, help="The most runs, or calls of Z3.  [default: no limit]")
@click.option("--seconds", type=float, help="Stop after about this long.  [default: no limit]")
@_worker_options
@click.option(
    "-o",
    "--directory",
    metavar="DIR",
    default="exactfair-decide",
    show_default=True,
    help="The folder for a counterexample or query, and for the progress from which it resumes.",
)
@_json_option
def decide_command(
    claim: str, algorithm: str | None, worst: bool, as_json: bool, **options: Any
) -> None:
    """Prove a claim for all real costs of one size, or refute it.

    CLAIM is a list of properties, such as ef1 or efx,11/9-mms. The --algorithm always gives them
    or, without one, some allocation always has them. It may also be an id from `lemmas list`, or
    your own inequality as FILE.py[:NAME].
    """
    started = False

    def advance(runs: int, part: float) -> None:
        nonlocal started
        if runs and not started:
            note(f"Resuming after {plural(runs, 'run')}, from {printable(options['directory'])}.")
        started = True
        update(100 * part, plural(runs, "run"))

    def function(reference: str | None, default: str) -> Any:
        in_file = reference and (":" in reference or reference.endswith(".py"))
        return script_from(reference, default) if reference and in_file else reference

    with progress("Deciding", 100) as update, redirect_stdout(sys.stderr):
        result = (lemmas.worst_case if worst else lemmas.decide)(
            function(claim, "claim"),
            algorithm=function(algorithm, "algorithm"),
            progress=advance,
            **options,
        )
    _show(as_json, result.to_dict, [str(result)])
    sys.exit(_STATUS[result.status])
