"""``exactfair explain``."""

import os
from typing import Any

import click

from exactfair.certify.certificate import Certificate
from exactfair.cli.inputs import RATIONAL, Reading, reading_options
from exactfair.cli.output import check_outputs, emit, note, progress, save
from exactfair.formats.files.source import label
from exactfair.market.equilibrium import ENGINES
from exactfair.methods.registry import METHODS
from exactfair.model.errors import InputError
from exactfair.model.instance import problem_of
from exactfair.model.text import printable


@click.command("explain")
@click.argument("source", metavar="INSTANCE|CASE|CERTIFICATE")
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
@click.option("--slides", is_flag=True, help="One step to a slide: HTML, or Beamer for .tex.")
@click.option(
    "--worksheet",
    is_flag=True,
    help="Leave gaps for the numbers. With -o NAME.EXT, the answer key goes to NAME-key.EXT.",
)
@click.option("--answers", is_flag=True, help="The worksheet's answer key alone.")
@click.option("--brief", is_flag=True, help="Leave out the general arguments.")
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
    brief: bool,
    as_json: bool,
    output: str | None,
    reading: Reading,
    **options: Any,
) -> None:
    """Show why an allocation is fair, step by step.

    For an instance, or a case from example, walk through the method, give the arguments behind
    it, and prove its result. For a certificate, verify it, and give the proof or counterexample
    for each claim.
    """
    from exactfair.cli.cases import CaseReading
    from exactfair.explain.explanation import explained, format_of, rendered
    from exactfair.explain.render.latex import OTHER_ENGINE
    from exactfair.explain.subject import Subject, case_subject

    views = [view for view in ("slides", "worksheet", "answers") if options.pop(view)]
    if len(views) > 1:
        raise InputError(f"--{views[0]} and --{views[1]} make different files; choose one")
    paths = [] if output is None or output == "-" else [output]
    forms = list(map(format_of, paths))
    if paths and views == ["worksheet"]:
        stem, suffix = os.path.splitext(paths[0])
        paths.append(f"{stem}-key{suffix}")
    check_outputs(paths, [source, options["start"]])
    files = CaseReading(reading.options)
    given = files.instance_or_certificate(source)
    subject = Subject(given)
    if not isinstance(given, Certificate):
        subject = case_subject(given, files.case or {})
        if options["start"] is not None:
            options["start"] = files.holdings(options["start"], problem_of(given))
    with progress("Explaining"):
        lesson = explained(subject.with_options(**options), agents)
    lesson = lesson.brief() if brief else lesson
    shown = getattr(lesson, views[0])() if views else lesson
    for k, path in enumerate(paths):
        text = rendered(lesson.answers() if k else shown, forms[0])
        save(path, [text])
        advice = " Compile it with lualatex or xelatex: pdflatex cannot set some of its names."
        note(printable(f"Wrote {label(path)}.") + advice * text.startswith(OTHER_ENGINE))
    if as_json or not paths:
        emit(shown.to_json() if as_json else "\n".join([shown.to_text(), *files.terms]))
