"""``explain``, and what it returns."""

import json
from collections.abc import Iterable
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from exactfair.api.allocating import certified
from exactfair.api.arguments import plan_from
from exactfair.certify.certificate import Certificate, document_of
from exactfair.explain import views
from exactfair.explain.document import Document, Figure, Section
from exactfair.explain.render.data import as_data
from exactfair.explain.render.latex import as_latex
from exactfair.explain.render.markdown import as_markdown
from exactfair.explain.render.text import as_text
from exactfair.explain.story.case import Case
from exactfair.explain.story.outline import certificate_document, run_document
from exactfair.explain.story.scaling import scaled, whole_budget
from exactfair.explain.story.scope import Scope
from exactfair.explain.subject import Subject, subject_from
from exactfair.explain.words import plain
from exactfair.formats.files.atomic import write_atomically
from exactfair.formats.files.source import FilePath, label
from exactfair.formats.names import Names
from exactfair.model.arguments import require_one_of
from exactfair.model.errors import InputError
from exactfair.model.instance import Instance, problem_of
from exactfair.model.limits import Limits
from exactfair.model.problem import Problem
from exactfair.model.steps import Step
from exactfair.model.text import plural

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
        return {
            step.number: plain(step.title)
            for each in sections
            for step in each.steps
            if step.number
        }

    def step(self, number: int) -> "Explanation":
        """One step alone. The first is 1."""
        for section in self._document.sections:
            for step in section.steps:
                if step.number and step.number == number:
                    return self._extract(Section(section.key, "", [], [step]))
        raise InputError(f"there is no step {number!r} among {plural(len(self.steps), 'step')}")

    def section(self, key: str) -> "Explanation":
        """One of ``check``, ``instance``, ``steps``, ``arguments``, ``allocation``, ``agents``
        and ``proofs``, alone."""
        sections = {section.key: section for section in self._document.sections}
        require_one_of("section", key, tuple(sections))
        return self._extract(sections[key])

    def argument(self, statement: str) -> "Explanation":
        """The proof of one statement, such as ``lemma-2``, with this run's numbers."""
        found = {key: each for each in self._document.arguments for key in each.keys}
        if not found:
            raise InputError("this explanation has no general arguments")
        require_one_of("argument", statement, tuple(found))
        return self._extract(Section("arguments", "", [found[statement]]))

    def _extract(self, section: Section) -> "Explanation":
        return Explanation(Document("", [section], view=self._document.view), self.certificate)

    def brief(self) -> "Explanation":
        """The same without the general arguments."""
        return Explanation(views.brief(self._document), self.certificate)

    def slides(self) -> "Explanation":
        """One step to a slide. Its HTML is a presentation, and its LaTeX is for Beamer."""
        if self._document.view == "slides":
            return self
        return Explanation(views.slides(self._document), self.certificate)

    def worksheet(self) -> "Explanation":
        """With numbered gaps in place of the numbers that a student can work out."""
        return Explanation(views.worksheet(self._lesson(), answers=False), self.certificate)

    def answers(self) -> "Explanation":
        """The answer key: the worksheet, with its gaps filled in."""
        return Explanation(views.worksheet(self._lesson(), answers=True), self.certificate)

    def _lesson(self) -> Document:
        if self._document.view != "lesson":
            raise InputError("a worksheet and its key are made from the explanation itself")
        return self._document

    def figure(self, kind: str | None = None) -> "matplotlib.figure.Figure":
        """The last ``graph``, ``earnings``, ``bundles`` or ``envy`` figure, or the first two."""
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
        """A whole LaTeX document. A lesson is shortened to a handout."""
        lesson = self._document.view == "lesson"
        return as_latex(views.handout(self._document) if lesson else self._document)

    def to_html(self) -> str:
        """One interactive page that works offline."""
        from exactfair.explain.render.html import as_page

        return as_page(self._document)

    def to_json(self) -> str:
        """One JSON document: the sections and, unless it is a worksheet, the certificate."""
        data = as_data(self._document)
        if self._document.view != "worksheet":
            data["certificate"] = document_of(self.certificate)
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
        An instance, a case, a certificate, a result that has one, or the path of a file. A
        certificate is verified first.
    method, engine, epsilon, start, budget
        As for ``allocate``. A case has defaults of its own, and a certificate takes none of them.
    agents
        Those whose numbers are written out. Without it, a large instance gets a summary.

    Returns
    -------
    Explanation
        The steps, arguments and proofs, as text, Markdown, HTML, LaTeX or JSON.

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
    return explained(subject_from(subject).with_options(**given), agents)


def explained(subject: Subject, agents: str | Iterable[str]) -> Explanation:
    """Explain a run, or a certificate that has passed the checker."""
    if isinstance(certificate := subject.given, Certificate):
        fields = dict(document_of(certificate)["instance"])
        problem = problem_of(Instance(fields.pop("disutilities"), **fields, limits=_CHECKED))
        return Explanation(certificate_document(_scope(problem, agents), certificate), certificate)
    problem = problem_of(subject.given)
    scope, plan = _scope(problem, agents), plan_from(problem, **subject.options)
    records: list[Step] = []
    certificate = certified(problem, plan, records.append).certificate
    scope.notes += subject.notes
    scope.budget = whole_budget(records)
    records = [scaled(record, scope.budget) for record in records]
    return Explanation(run_document(Case(scope, certificate), plan.method, records), certificate)


def _scope(problem: Problem, agents: str | Iterable[str]) -> Scope:
    names = agents if isinstance(agents, Iterable) and not isinstance(agents, str) else [agents]
    return Scope(problem, list(dict.fromkeys(map(Names("agent", problem.agent_index).find, names))))
