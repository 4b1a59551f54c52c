"""Which properties apply to an allocation, and the verdict on each."""

from collections.abc import Sequence
from functools import cached_property

from gmpy2 import mpq

from exactfair.model.problem import Holdings, Problem
from exactfair.model.rational import ZERO
from exactfair.model.verdict import Verdict, open_verdict
from exactfair.properties.inequalities import ENVY, PROPORTIONAL, inequality, prop_or_tefx
from exactfair.properties.ledger import Ledger
from exactfair.properties.maximin.mms import mms
from exactfair.properties.pareto.fpo import fpo
from exactfair.properties.pareto.po import po
from exactfair.properties.pricing import Pricing
from exactfair.properties.search.budget import DEFAULT_BUDGET, Budget

SHARE_BASED = (*PROPORTIONAL, "prop-or-tefx", "mms")
UNPRICED = (*ENVY, *SHARE_BASED, "po", "fpo")
PRICED = ("mpb", "pef1", "ceei")
PROPERTIES = ("feasible", *UNPRICED, *PRICED)
_DIVISIBLE = ("ef", "prop", "fpo", "mpb", "ceei")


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
    ``po`` and ``mms`` may each take ``budget`` steps.
    """
    case = _Case(Ledger(problem, holdings), fractional, prices, epsilon, budget, closeness)
    first = ["feasible"] if problem.has_forbidden else []
    return [case.verdict(name) for name in dict.fromkeys([*first, *names])]


def obstacle(
    problem: Problem, name: str, *, fractional: bool = False, priced: bool = False
) -> str | None:
    """Why the property has no meaning for such an allocation of this instance, if it has none."""
    if fractional and name not in _DIVISIBLE:
        return "it is defined for whole chores, and the allocation is fractional"
    if name in PRICED and not priced:
        return "it needs prices"
    if name in SHARE_BASED and problem.has_forbidden:
        return "a fair share has no accepted meaning with forbidden pairs"
    if name == "mms" and problem.weighted:
        return "the maximin share has no accepted meaning with unequal weights"
    return None


class _Case:
    """One allocation under judgement, with the verdicts on which others build."""

    def __init__(
        self,
        ledger: Ledger,
        fractional: bool,
        prices: Sequence[mpq] | None,
        epsilon: mpq,
        budget: int,
        closeness: bool,
    ) -> None:
        self.ledger = ledger
        self.fractional = fractional
        self.pricing = None if prices is None else Pricing(ledger, prices)
        self.epsilon = epsilon
        self.budget = budget
        self.closeness = closeness

    @cached_property
    def feasible(self) -> Verdict:
        ledger, problem = self.ledger, self.ledger.problem
        pair = None
        if problem.has_forbidden:
            pair = ledger.first_entry(problem.forbidden[ledger.owners, ledger.chores])
        if pair is None:
            return Verdict("feasible", True, {})
        witness = {"agent": problem.agents[pair[0]], "chore": problem.chores[pair[1]]}
        return Verdict("feasible", False, witness)

    @cached_property
    def fpo(self) -> Verdict:
        weights = self.pricing.dual_weights() if self.pricing else None
        return Verdict("fpo", True, {"weights": weights}) if weights else fpo(self.ledger)

    def verdict(self, name: str) -> Verdict:
        if name == "feasible":
            return self.feasible
        if not self.feasible.holds:
            return open_verdict(name, "not-applicable", "a forbidden pair is in use")
        ledger, pricing = self.ledger, self.pricing
        reason = obstacle(ledger.problem, name, fractional=self.fractional, priced=bool(pricing))
        if reason:
            return open_verdict(name, "not-applicable", reason)
        match name:
            case "fpo":
                return self.fpo
            case "po":
                return po(ledger, self.fpo, Budget(self.budget))
            case "mms":
                return mms(ledger, Budget(self.budget), self.closeness)
            case "prop-or-tefx":
                return prop_or_tefx(ledger)
            case "mpb" if pricing:
                return pricing.mpb
            case "pef1" if pricing:
                return pricing.pef1()
            case "ceei" if pricing:
                return pricing.ceei(self.epsilon)
        return inequality(ledger, name, self.closeness)
