"""What the package knows about one property: its wording, its scope and its judge."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactfair.model.problem import FEATURES, Problem
from exactfair.model.verdict import Verdict
from exactfair.properties.ledger import Ledger
from exactfair.properties.pareto.trades import Duals

Witness: TypeAlias = Mapping[str, Any]


@dataclass
class Subject:
    """One allocation under judgement, with the verdicts reached so far."""

    ledger: Ledger
    fractional: bool
    prices: Sequence[mpq] | None
    epsilon: mpq
    """The tolerance of ``ceei``."""
    budget: int
    """The steps that each exhaustive search may take."""
    closeness: bool
    """Whether to work out the least α, for the properties that have one."""
    duals: Duals | None = None
    """A ready witness of fPO. It is tested before it is used."""
    _verdicts: dict[str, Verdict] = field(default_factory=dict)

    @property
    def problem(self) -> Problem:
        """The instance."""
        return self.ledger.problem

    def verdict(self, record: "Property") -> Verdict:
        """The verdict on a property that applies. One judge may ask for another's."""
        if record.name not in self._verdicts:
            self._verdicts[record.name] = record.judge(self)
        return self._verdicts[record.name]


class Inequality(NamedTuple):
    """The shape of a property that asks left ≤ right of every agent."""

    drops: Literal["costliest", "cheapest"] | None
    """Which of her own chores the agent removes first."""
    bound: Literal["bundle", "bundle-with-chore", "finite-bundle", "share", "earning", "burden"]
    """The right side: another's bundle as she rates it, as it is, with the removed chore, or with
    forbidden chores at a finite cost; her proportional share; another's earning or own burden."""


@dataclass(frozen=True, kw_only=True)
class Property:
    """One property. Reports, help, refusals, ``find`` and the explanations all read this record."""

    name: str
    """As in options and certificates."""
    title: str
    """As in reports."""
    description: str
    """One plain sentence that says what it means for the property to hold."""
    judge: Callable[[Subject], Verdict]
    failure: Callable[[Witness], str]
    """Words the witness against."""
    success: Callable[[Witness], str] | None = None
    """Words the witness in favour, where that says more than the description."""
    under_rules: str | None = None
    """The description for an instance with rules, where they change what it means."""
    caveat: Callable[[Ledger], str | None] = lambda ledger: None
    """What must be added where the property holds, and the description alone would mislead."""
    supports: frozenset[str] = frozenset()
    """The ``Problem.features`` under which it has a meaning. Under any other it has none."""
    reasons: Mapping[str, str] = field(default_factory=dict)
    """Why a feature is not supported, where there is more to say than that it is not."""
    fractional: bool = False
    """Whether it is defined for fractional allocations too."""
    needs_prices: bool = False
    needs_rules_kept: bool = False
    """Whether it compares allocations that keep the rules, and so says nothing of any other."""
    per_weight: bool = False
    """Whether the numbers in its witness are divided by the agents' weights."""
    by_default: Callable[[Problem], bool] = lambda problem: False
    """Whether an audit of this instance decides it without being asked."""
    inequality: Inequality | None = None
    """With it, ``find`` can search for the property."""
    implied_by: str | None = None
    """A stronger property that is easier to aim for. ``repair`` steers by it on large instances."""

    def why_inapplicable(
        self, problem: Problem, *, fractional: bool = False, priced: bool = False
    ) -> str | None:
        """Why it has no meaning for such an allocation of this instance, if it has none."""
        if fractional and not self.fractional:
            return "it is defined for whole chores, and the allocation is fractional"
        if self.needs_prices and not priced:
            return "it needs prices"
        for feature in (*self.reasons, *FEATURES):
            if feature in problem.features and feature not in self.supports:
                general = f"it has no accepted meaning with {FEATURES[feature]}"
                return self.reasons.get(feature, general)
        return None


def always(problem: Problem) -> bool:
    """For ``by_default``: every audit decides the property."""
    return True
