"""``exactfair example``."""

import click

from exactfair.cli.output import check_outputs, note, progress, save
from exactfair.formats.files.source import label
from exactfair.model.instance import problem_of, summary
from exactfair.model.text import printable


class _Command(click.Command):
    """Lists the features in its help, and loads them no sooner."""

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from exactfair.explain.examples import FEATURES

        for method, theorem in (("surplus", "Theorem 1"), ("three-agents", "Theorem 2")):
            with formatter.section(f"To show of {theorem}"):
                formatter.write_dl(
                    [(k, f.meaning) for k, f in FEATURES.items() if f.method == method]
                )


@click.command("example", cls=_Command)
@click.option(
    "--show",
    metavar="FEATURES",
    required=True,
    multiple=True,
    help="What must happen in the run, as in cycle,cut,copy.",
)
@click.option("--agents", type=int, help="How many, up to 8.  [default: few]")
@click.option("--chores", type=int, help="How many, up to 24.  [default: few]")
@click.option("--seed", default="0", show_default=True, help="A number, or a student's name.")
@click.option(
    "-o", "--output", metavar="FILE", default="-", help="Save the case, and do not print it."
)
def command(
    show: tuple[str, ...], agents: int | None, chores: int | None, seed: str, output: str
) -> None:
    """Find a small instance that shows parts of a proof.

    The result is a case file in JSON, for explain and lemmas check.
    """
    from exactfair.explain.examples import example, feature_names
    from exactfair.lemmas.cases import case_text

    check_outputs([output], [])
    with progress("Searching"):
        case = example(show, agents=agents, chores=chores, seed=seed)
    save(output, [case_text(case)])
    if output != "-":
        found = f"{summary(problem_of(case.instance))}, with {', '.join(feature_names(show))}"
        note(printable(f"Wrote {label(output)}: {found}. Give it to exactfair explain."))
