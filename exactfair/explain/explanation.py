"""``explain``, and what it returns."""

import json
import os
from collections.abc import Iterable
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from exactfair.api.allocating import certified
from exactfair.api.arguments import plan_from
from exactfair.api.verifying import checked_file, holds_certificate, verify
from exactfair.certify.certificate import Certificate, document_of
from exactfair.explain.document import Document, Figure, Section
from exactfair.explain.render.data import as_data
from exactfair.explain.render.latex import as_latex
from exactfair.explain.render.markdown import as_markdown
from exactfair.explain.render.text import as_text
from exactfair.explain.story.case import Case
from exactfair.explain.story.outline import certificate_document, instance_document, run_document
from exactfair.explain.story.scope import Scope
from exactfair.explain.words import plain
from exactfair.formats.files.atomic import write_atomically
from exactfair.formats.files.jsontext import is_certificate
from exactfair.formats.files.source import FilePath, label, read_source
from exactfair.formats.instances import instance_in
from exactfair.formats.names import Names
from exactfair.formats.options import Options
from exactfair.model.arguments import require_one_of
from exactfair.model.errors import InputError
from exactfair.model.instance import Instance, problem_of
from exactfair.model.limits import DEFAULT_LIMITS, Limits
from exactfair.model.problem import Problem
from exactfair.model.steps import Step
from exactfair.model.text import listing, plural

if TYPE_CHECKING:
    import matplotlib.figure

FORMATS = {
    ".html": "html",
    ".htm": "html",
    ".md": "markdown",
    ".markdown": "markdown",
    ".tex": "latex",
    ".txt": "text",
    ".json": "json",
}
_CHECKED = Limits(cells=1 << 62, units=1 << 62, digits=1 << 62)
"""A certificate has passed the checker's limits by the time it is read here."""


class Explanation:
    """An explanation, or an extract of one. Jupyter displays it, and ``print`` gives its text."""

    def __init__(self, document: Document, certificate: Certificate) -> None:
        self._document = document
        self.certificate = certificate
        """The checked certificate on which the proofs rest."""

    @property
    def steps(self) -> dict[int, str]:
        """The title of each step, by its number."""
        sections = self._document.sections
        return {step.number: plain(step.title) for each in sections for step in each.steps}

    def step(self, number: int) -> "Explanation":
        """One step alone. The first is 1."""
        for section in self._document.sections:
            for step in section.steps:
                if step.number == number:
                    return self._extract(Section(section.key, "", [], [step]))
        raise InputError(f"there is no step {number!r} among {plural(len(self.steps), 'step')}")

    def section(self, key: str) -> "Explanation":
        """``instance``, ``steps`` or ``check``, ``allocation``, ``agents`` or ``proofs`` alone."""
        sections = {section.key: section for section in self._document.sections}
        require_one_of("section", key, tuple(sections))
        return self._extract(sections[key])

    def _extract(self, section: Section) -> "Explanation":
        return Explanation(Document("", [section]), self.certificate)

    def figure(self, kind: str | None = None) -> "matplotlib.figure.Figure":
        """The last ``graph``, ``earnings`` or ``envy`` figure; by default, the first two."""
        from exactfair.explain.render.plots import as_plot

        found: dict[str, Figure] = {}
        for section in self._document.sections:
            blocks = [*section.blocks, *(f for step in section.steps for f in step.figures)]
            found.update({block.kind: block for block in blocks if isinstance(block, Figure)})
        if not found:
            raise InputError("this part of the explanation has no figure")
        if kind is None:
            return as_plot(list(found.values())[:2])
        require_one_of("figure", kind, tuple(found))
        return as_plot([found[kind]])

    def to_text(self) -> str:
        """Plain text."""
        return as_text(self._document)

    def to_markdown(self) -> str:
        """Markdown, with tables in place of the figures."""
        return as_markdown(self._document)

    def to_latex(self) -> str:
        """A whole LaTeX document for pdflatex."""
        return as_latex(self._document)

    def to_html(self) -> str:
        """One interactive page that works offline."""
        from exactfair.explain.render.html import as_page

        return as_page(self._document)

    def to_json(self) -> str:
        """One JSON document: the sections, and the certificate."""
        data = {**as_data(self._document), "certificate": document_of(self.certificate)}
        return json.dumps(data) + "\n"

    def save(self, path: FilePath) -> None:
        """Write a ``.html``, ``.md``, ``.tex``, ``.txt`` or ``.json`` file."""
        write_atomically(path, [rendered(self, format_of(path))])

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        keys = ", ".join(section.key for section in self._document.sections)
        return f"<Explanation: {keys}; {plural(len(self.steps), 'step')}>"

    def _repr_html_(self) -> str:
        from exactfair.explain.render.html import as_cell

        return as_cell(self._document)


def format_of(path: FilePath) -> str:
    """The format that a file's name asks for."""
    suffix = PurePath(path).suffix.lower()
    if suffix not in FORMATS:
        raise InputError(f"{label(path)}: the name must end in one of {', '.join(FORMATS)}")
    return FORMATS[suffix]


def rendered(explanation: Explanation, form: str) -> str:
    """The explanation in one of the ``FORMATS``."""
    text: str = getattr(explanation, f"to_{form}")()
    return text


def explain(
    subject: Any,
    method: str | None = None,
    *,
    agents: str | Iterable[str] = (),
    engine: str | None = None,
    epsilon: object = None,
    start: Any = None,
    budget: int | None = None,
) -> Explanation:
    """Walk through a method on an instance, or through the claims of a certificate.

    Parameters
    ----------
    subject
        An instance, a certificate, a result that has one, or the path of a file. A certificate
        is verified first.
    method, engine, epsilon, start, budget
        As for ``allocate``. A certificate takes none of them.
    agents
        Those whose numbers are written out. Without it, a large instance gets a summary.

    Returns
    -------
    Explanation
        The steps and proofs, as text, Markdown, HTML, LaTeX or JSON.

    Examples
    --------
    >>> explain([[1], [1]], "surplus").steps[7]
    'agent2 gets a copy of chore1'

    References
    ----------
    Akrami, Chaudhury, Garg, Mehlhorn and Mehta, *Fair and Efficient Allocation of Indivisible
    Chores with Surplus*.
    """
    given = {
        "method": method,
        "engine": engine,
        "epsilon": epsilon,
        "start": start,
        "budget": budget,
    }
    return explained(_checked(subject), agents, given)


def _checked(subject: Any) -> Instance | Certificate:
    """The instance, or the certificate once the checker has accepted it."""
    if isinstance(subject, str | os.PathLike):
        source, options = read_source(subject, DEFAULT_LIMITS), Options()
        if holds_certificate(source, options):
            return Certificate(checked_file(source, options)[0])
        return instance_in(source, options)
    if hasattr(type(subject), "columns"):  # A DataFrame's attributes are its users' chores.
        return Instance(subject)
    if (certificate := getattr(subject, "certificate", subject)) is None:
        certificate = getattr(subject, "proof", None)
    subject = certificate
    if subject is None:
        raise InputError("there is nothing to explain: neither an instance nor a certificate")
    if isinstance(subject, Certificate) or is_certificate(subject):
        verify(subject)
        return Certificate(subject) if isinstance(subject, dict) else subject
    return subject if isinstance(subject, Instance) else Instance(subject)


def explained(
    subject: Instance | Certificate, agents: str | Iterable[str], options: dict[str, Any]
) -> Explanation:
    """Explain an instance, or a certificate that has passed the checker."""
    options = {name: value for name, value in options.items() if value is not None}
    if isinstance(subject, Certificate):
        if options:
            raise InputError(f"a certificate is explained as it is, without {listing(options)}")
        fields = dict(document_of(subject)["instance"])
        problem = problem_of(Instance(fields.pop("disutilities"), **fields, limits=_CHECKED))
        if not {"allocation", "market"} & document_of(subject).keys():
            return Explanation(instance_document(_scope(problem, agents), subject), subject)
        return Explanation(certificate_document(Case(_scope(problem, agents), subject)), subject)
    problem = problem_of(subject)
    scope, plan = _scope(problem, agents), plan_from(problem, **options)
    records: list[Step] = []
    certificate = certified(problem, plan, records.append).certificate
    return Explanation(run_document(Case(scope, certificate), plan.method, records), certificate)


def _scope(problem: Problem, agents: str | Iterable[str]) -> Scope:
    names = agents if isinstance(agents, Iterable) and not isinstance(agents, str) else [agents]
    return Scope(problem, list(dict.fromkeys(map(Names("agent", problem.agent_index).find, names))))
