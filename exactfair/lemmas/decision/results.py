"""What ``decide`` and ``worst_case`` return."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from exactfair.lemmas.cases import Case, case_lines
from exactfair.lemmas.comparison import as_text, shown
from exactfair.model.errors import AmbiguousTruthError
from exactfair.model.instance import Instance
from exactfair.model.text import plural, printable


@dataclass(frozen=True, kw_only=True, repr=False)
class Decision:
    """Whether a claim holds for all costs of one size. ``print`` gives it in words.

    Attributes
    ----------
    status : {"proved", "refuted", "undecided"}
    claim, scope : str
        What was claimed or measured, and over what.
    checked : bool
        Whether the answer was confirmed without trusting a solver: a proof by exact multipliers,
        or a counterexample by running it.
    counterexample : Case or None
        Its ``instance`` refutes the claim.
    reason : str or None
        How the counterexample fails, or why the claim is undecided.
    notes : tuple of str
        What a proof rests on or leaves out, such as a hypothesis that never arises.
    runs, multipliers : int
        The runs or solver calls so far, and the sets of multipliers that were checked.
    query : str or None
        The SMT-LIB text of a claim of existence, which is unsatisfiable if the claim is true.
    file : str or None
        Where the counterexample or the query was saved.
    """

    status: Literal["proved", "refuted", "undecided"]
    claim: str
    scope: str
    checked: bool
    runs: int
    multipliers: int
    counterexample: Case | None = None
    reason: str | None = None
    notes: tuple[str, ...] = ()
    query: str | None = None
    file: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """The document that ``lemmas decide --json`` prints."""
        plain = ("status", "claim", "scope", "checked", "reason", "runs", "multipliers", "file")
        return {name: getattr(self, name) for name in plain} | {
            "notes": list(self.notes),
            "counterexample": self.counterexample and self.counterexample.to_dict(),
        }

    def _lines(self) -> Iterator[str]:
        if self.counterexample:
            yield f"Refuted: that {self.claim}, for {self.scope}."
            yield from (f"  {line}" for line in case_lines(self.counterexample))
            yield f"  {self.reason}"
            yield "The counterexample was confirmed by running it."
        elif self.status == "proved":
            yield f"Proved: {self.claim}, for {self.scope}."
        else:
            yield f"Undecided: whether {self.claim}, for {self.scope}."
            yield f"{self.reason}"

    def __str__(self) -> str:
        lines = list(self._lines())
        if self.status == "proved" and self.checked:
            lines.append(
                f"{plural(self.runs, 'run')} covered every case. Exact multipliers confirmed each "
                "case that was ruled out, so no solver is trusted."
            )
        lines += [*self.notes, *[f"Saved as {self.file}."] * bool(self.file)]
        return "\n".join(map(printable, lines))

    def __repr__(self) -> str:
        return printable(f"<{type(self).__name__}: {next(self._lines())}>")

    def __bool__(self) -> bool:
        raise AmbiguousTruthError('a decision is not a boolean; test `.status == "proved"`')


@dataclass(frozen=True, kw_only=True, repr=False)
class WorstCase(Decision):
    """The best bound that holds for all costs of one size. It has the fields of a ``Decision``.

    Attributes
    ----------
    ratio : Fraction, math.inf or None
        For a property, the exact supremum of α. It is ``None`` unless the status is ``proved``.
    slack : Fraction, -math.inf or None
        For a statement or an inequality, the exact infimum of its slack, likewise.
    attained : bool
        Whether some instance has exactly that value.
    case : Case or None
        One that attains it, or else comes within 1/1000 of it, or passes 1000 if it is infinite.
        While the status is ``undecided``, the worst one so far.
    reached : Fraction, infinity or None
        The α or the slack of that case, found by running it.
    """

    ratio: Fraction | float | None = None
    slack: Fraction | float | None = None
    attained: bool = False
    case: Case | None = None
    reached: Fraction | float | None = None

    @property
    def instance(self) -> Instance | None:
        """The instance of ``case``."""
        return self.case.instance if self.case else None

    def to_dict(self) -> dict[str, Any]:
        """The document that ``lemmas decide --worst --json`` prints."""
        values = {"ratio": self.ratio, "slack": self.slack, "reached": self.reached}
        return (
            super().to_dict()
            | {name: None if value is None else as_text(value) for name, value in values.items()}
            | {"attained": self.attained, "case": self.case and self.case.to_dict()}
        )

    def _lines(self) -> Iterator[str]:
        if self.counterexample:
            yield from super()._lines()
            return
        if self.status == "undecided":
            yield f"Undecided: {self.claim}, over {self.scope}."
            yield f"{self.reason}"
            lead = f"The worst so far is {shown(self.reached or 0)}, on"
        else:
            value = self.slack if self.ratio is None else self.ratio
            exact = "undefined" if value is None else shown(value)
            yield f"Proved: {self.claim} is {exact}, over {self.scope}."
            near = f"No instance attains it. It is approached: {shown(self.reached or 0)} on"
            lead = "It is attained by" if self.attained else near
        if self.case:
            yield lead
            yield from (f"  {line}" for line in case_lines(self.case))
