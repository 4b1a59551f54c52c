"""The verdicts on an allocation, each from its property's record."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactfair.model.problem import Holdings, Problem
from exactfair.model.rational import ZERO
from exactfair.model.verdict import Verdict, open_verdict
from exactfair.properties.feasibility import FEASIBLE
from exactfair.properties.ledger import Ledger
from exactfair.properties.pareto.trades import Duals
from exactfair.properties.record import Property, Subject
from exactfair.properties.registry import lookup
from exactfair.properties.search.budget import DEFAULT_BUDGET


def judge(
    problem: Problem,
    holdings: Holdings,
    names: Sequence[str],
    *,
    fractional: bool = False,
    prices: Sequence[mpq] | None = None,
    epsilon: mpq = ZERO,
    budget: int = DEFAULT_BUDGET,
    closeness: bool = False,
    duals: Duals | None = None,
) -> list[Verdict]:
    """The verdicts on ``names`` in that order, after ``feasible`` if anything can be infeasible.

    ``closeness`` adds the least α to ``ef1``, ``efx``, ``prop`` and ``mms``. The searches for
    ``po`` and ``mms`` may each take ``budget`` steps. An unknown name is an ``InputError``.
    A method that has ``duals`` spares ``fpo`` the search for them.
    """
    first = [FEASIBLE.name] if FEASIBLE.by_default(problem) else []
    records = [lookup(name) for name in dict.fromkeys([*first, *names])]
    subject = Subject(
        Ledger(problem, holdings), fractional, prices, epsilon, budget, closeness, duals
    )
    return [_verdict(subject, record) for record in records]


def _verdict(subject: Subject, record: Property) -> Verdict:
    feasible = subject.verdict(FEASIBLE)
    if record is not FEASIBLE and not feasible.holds and "rule" not in feasible.witness:
        return open_verdict(record.name, "not-applicable", "a forbidden pair is in use")
    reason = record.why_inapplicable(
        subject.problem, fractional=subject.fractional, priced=subject.prices is not None
    )
    if reason is None and record.needs_rules_kept and not feasible.holds:
        reason = "it compares allocations that keep the rules, and this one breaks them"
    if reason:
        return open_verdict(record.name, "not-applicable", reason)
    return subject.verdict(record)
