"""What ``check`` and ``sweep`` return, as objects, as JSON and as tables."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeVar

from exactfair.lemmas.cases import Case
from exactfair.lemmas.comparison import Comparison, comparison_document, shown
from exactfair.lemmas.statements import ERRATA
from exactfair.model.rational import rational
from exactfair.model.text import html_table, text_table

Table = tuple[list[str], list[list[str]]]


@dataclass(frozen=True)
class Result:
    """How a statement fared. ``tightest`` is its worst failure, or else its least slack."""

    id: str
    tightest: Comparison | None

    @property
    def holds(self) -> bool | None:
        """``None`` when the statement was not exercised."""
        return None if self.tightest is None else self.tightest.holds

    @property
    def slack(self) -> Fraction | None:
        """The least slack."""
        return None if self.tightest is None else self.tightest.slack

    @property
    def erratum(self) -> bool:
        """Whether the statement is on record as false."""
        return self.id in ERRATA

    @property
    def status(self) -> str:
        """``holds``, ``refuted`` or ``not exercised``."""
        return {True: "holds", False: "refuted", None: "not exercised"}[self.holds]

    def to_dict(self) -> dict[str, Any]:
        """The entry in a report's JSON."""
        tightest = None if self.tightest is None else comparison_document(self.tightest)
        return {
            "id": self.id,
            "holds": self.holds,
            "status": self.status,
            "erratum": self.erratum,
            "slack": tightest and tightest["slack"],
            "tightest": tightest,
        }


def _cells(result: Result, *counts: int) -> list[str]:
    status = result.status + (" (erratum)" if result.erratum and result.holds is False else "")
    slack = "" if result.slack is None else shown(result.slack)
    return [result.id, status, *(f"{count:,}" for count in counts), slack]


AnyResult = TypeVar("AnyResult", bound=Result)


@dataclass(frozen=True, repr=False)
class Report(ABC, Generic[AnyResult]):
    """The results, by id or in the paper's order. ``print`` shows them as a table."""

    statements: tuple[AnyResult, ...]

    @property
    def refuted(self) -> list[str]:
        """The ids that were refuted, apart from the errata on record."""
        return [each.id for each in self if each.holds is False and not each.erratum]

    @abstractmethod
    def _table(self) -> Table: ...

    def __iter__(self) -> Iterator[AnyResult]:
        return iter(self.statements)

    def __getitem__(self, statement: str) -> AnyResult:
        return {each.id: each for each in self}[statement]

    def __repr__(self) -> str:
        states = [each.status for each in self]
        counts = (f"{state} {states.count(state)}" for state in sorted(set(states)))
        return f"<{type(self).__name__}: {', '.join(counts)}>"

    def __str__(self) -> str:
        return text_table(*self._table())

    def _repr_html_(self) -> str:
        return html_table(*self._table())


@dataclass(frozen=True)
class Finding(Result):
    """A statement on one instance: every comparison made, or the ``reason`` why there was none."""

    comparisons: tuple[Comparison, ...]
    reason: str | None


@dataclass(frozen=True, repr=False)
class CheckReport(Report[Finding]):
    """The findings on one instance, with the ε of its run and the paper's 1/(5nm)."""

    epsilon: Fraction
    paper_epsilon: Fraction

    def to_dict(self, every_comparison: bool = False) -> dict[str, Any]:
        """The document that ``lemmas check --json`` prints."""
        entries = []
        for each in self:
            entry = each.to_dict() | {"checks": len(each.comparisons), "reason": each.reason}
            if every_comparison:
                entry["comparisons"] = list(map(comparison_document, each.comparisons))
            entries.append(entry)
        return {
            "epsilon": str(rational(self.epsilon)),
            "paper_epsilon": str(rational(self.paper_epsilon)),
            "refuted": self.refuted,
            "statements": entries,
        }

    def _table(self) -> Table:
        header = ["Statement", "Result", "Checks", "Least slack", "Where, or why not"]
        return header, [
            [*_cells(each, len(each.comparisons)), each.reason or str(each.tightest)]
            for each in self
        ]


@dataclass(frozen=True)
class Summary(Result):
    """A statement over a sweep. ``exercised`` and ``refutations`` count instances.

    ``case`` is the smallest that attains the least slack, and ``index`` its place in the sweep.
    The ``counterexample`` fails the comparison ``violation``, and was saved as ``file``. The
    local search ``searched`` further instances. Of these, only a counterexample is counted, and a
    ``case`` among them has no index.
    """

    exercised: int = 0
    refutations: int = 0
    checks: int = 0
    index: int | None = None
    case: Case | None = None
    counterexample: Case | None = None
    violation: Comparison | None = None
    file: str | None = None
    searched: int = 0

    def to_dict(self) -> dict[str, Any]:
        """The entry in a report's JSON."""
        return super().to_dict() | {
            "exercised": self.exercised,
            "refutations": self.refutations,
            "checks": self.checks,
            "index": self.index,
            "case": self.case and self.case.to_dict(),
            "counterexample": self.counterexample and self.counterexample.to_dict(),
            "violation": None if self.violation is None else comparison_document(self.violation),
            "file": self.file,
            "searched": self.searched,
        }


@dataclass(frozen=True, repr=False)
class SweepReport(Report[Summary]):
    """What a sweep observed. It ``skipped`` the instances at whose size ε is not in [0, 1)."""

    instances: int
    skipped: int
    settings: dict[str, Any]

    def to_dict(self) -> dict[str, Any]:
        """The document that ``lemmas sweep --json`` prints."""
        return {
            "settings": self.settings,
            "instances": self.instances,
            "skipped": self.skipped,
            "refuted": self.refuted,
            "statements": [each.to_dict() for each in self],
        }

    def _table(self) -> Table:
        header = ["Statement", "Result", "Exercised", "Refuted", "Least slack", "Attained by"]
        return header, [
            [*_cells(each, each.exercised, each.refutations), _attained(each)] for each in self
        ]


def _attained(summary: Summary) -> str:
    if summary.case is None:
        return ""
    instance = summary.case.instance
    origin = "the search" if summary.index is None else f"no. {summary.index}"
    return f"{origin} ({len(instance.agents)} × {len(instance.chores)})"
