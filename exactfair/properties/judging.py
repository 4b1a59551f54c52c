"""The verdicts on an allocation, each from its property's record."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactfair.model.problem import Holdings, Problem
from exactfair.model.rational import ZERO
from exactfair.model.verdict import Verdict, open_verdict
from exactfair.properties.feasibility import FEASIBLE
from exactfair.properties.ledger import Ledger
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
) -> list[Verdict]:
    """The verdicts on ``names`` in that order, after ``feasible`` if any pair is forbidden.

    ``closeness`` adds the least α to ``ef1``, ``efx``, ``prop`` and ``mms``. The searches for
    ``po`` and ``mms`` may each take ``budget`` steps. An unknown name is an ``InputError``.
    """
    first = [FEASIBLE.name] if FEASIBLE.by_default(problem) else []
    records = [lookup(name) for name in dict.fromkeys([*first, *names])]
    subject = Subject(Ledger(problem, holdings), fractional, prices, epsilon, budget, closeness)
    return [_verdict(subject, record) for record in records]


def _verdict(subject: Subject, record: Property) -> Verdict:
    if record is not FEASIBLE and not subject.verdict(FEASIBLE).holds:
        return open_verdict(record.name, "not-applicable", "a forbidden pair is in use")
    reason = record.why_inapplicable(
        subject.problem, fractional=subject.fractional, priced=subject.prices is not None
    )
    if reason:
        return open_verdict(record.name, "not-applicable", reason)
    return subject.verdict(record)
