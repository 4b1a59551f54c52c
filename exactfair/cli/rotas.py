"""The files in which ``allocate`` and ``repair`` save who does what."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import wraps
from typing import Any

import click

from exactfair.cli.inputs import Reading
from exactfair.cli.output import WORKBOOKS, note, save
from exactfair.formats.files.source import label
from exactfair.formats.tools.registry import WRITERS
from exactfair.model.errors import InputError
from exactfair.model.instance import instance_of
from exactfair.model.problem import Bundles, Problem


@dataclass(frozen=True)
class RotaFiles:
    """Where to save the rota in each form. ``tool`` is the system that ``export`` is for."""

    csv: str | None
    xlsx: str | None
    export: str | None
    tool: str | None

    def __post_init__(self) -> None:
        if (self.export is None) != (self.tool is None):
            raise InputError(f"--export FILE and --to {'|'.join(WRITERS)} go together")
        for option, path in ("--csv", self.csv), ("--export", self.export):
            if path and path.lower().endswith(WORKBOOKS):
                raise InputError(
                    f"{option} writes text, so {label(path)} would not open; see --xlsx"
                )
        if self.xlsx and self.xlsx.lower().endswith((".xls", ".ods", ".csv", ".json")):
            raise InputError(f"--xlsx writes a workbook, so name {label(self.xlsx)} .xlsx")

    @property
    def paths(self) -> list[str | None]:
        """All the files."""
        return [self.csv, self.xlsx, self.export]

    @property
    def piped(self) -> bool:
        """Whether one of them is standard output, which then has no room for a report."""
        return "-" in self.paths

    def save(
        self, problem: Problem, bundles: Bundles, reading: Reading, proved: Iterable[str]
    ) -> None:
        """Write each file. The lines ``proved`` go into the workbook's verdict."""
        if self.csv:
            from exactfair.formats.writing.rota import rota_csv

            save(self.csv, rota_csv(problem, bundles))
        if self.xlsx:
            from exactfair.formats.writing.workbook import rota_workbook

            lines = [*_plain_verdict(problem, bundles), "", *proved, "", "Read:", *reading.notes]
            save(self.xlsx, rota_workbook(problem, bundles, lines))
        if self.export and self.tool:
            from exactfair.formats.writing.uploads import upload

            doubts: list[str] = []
            save(self.export, upload(problem, bundles, self.tool, doubts))
            for doubt in doubts:
                note(f"Warning: {doubt}")


def _plain_verdict(problem: Problem, bundles: Bundles) -> list[str]:
    """What ``audit`` says of the rota, so that the workbook can be passed on without it."""
    from exactfair.api.auditing import audit
    from exactfair.formats.allocations import Given
    from exactfair.properties.registry import fairness_name

    given = Given([dict(bundle) for bundle in bundles])
    report = audit(instance_of(problem), given, properties=[fairness_name(problem), "fpo"])
    if report["fpo"].holds is False and report.summary.exchange_helps is None:
        report = audit(instance_of(problem), given, properties=[*report, "po"])
    return [
        *report.summary.text.split("\n"),
        "Burdens are in each person's own terms, so two people's burdens cannot be compared.",
        "This holds for the rota as saved. After a change, run exactfair audit on this file.",
    ]


def rota_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options that reach a command as ``rotas``. Put it above ``certificate_options``."""

    @wraps(command)
    def run(
        *, csv: str | None, xlsx: str | None, export: str | None, tool: str | None, **rest: Any
    ) -> None:
        if xlsx is None and (rest["output"] or "").lower().endswith(".xlsx"):
            xlsx, rest["output"] = rest["output"], None
            note("Note: this saves the rota as a workbook. For the certificate, pass -o FILE.json.")
        rotas = RotaFiles(csv, xlsx, export, tool)
        if rotas.paths.count("-") + (rest["as_json"] or rest["output"] == "-") > 1:
            raise InputError("standard output can take the certificate or the rota, but not both")
        command(rotas=rotas, **rest)

    decorated: Callable[..., None] = run
    for option in (
        click.option("--to", "tool", type=click.Choice(list(WRITERS)), help="Whose import it is."),
        click.option("--export", metavar="FILE", help="Save the rota for a conference system."),
        click.option("--xlsx", metavar="FILE", help="Save the rota and its verdict as a workbook."),
        click.option("--csv", metavar="FILE", help="Save the rota as rows of agent,chore."),
    ):
        decorated = option(decorated)
    return decorated
