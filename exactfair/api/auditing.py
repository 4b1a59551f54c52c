"""``audit``: what an allocation satisfies, with checked evidence for either answer."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NoReturn

from gmpy2 import mpq

from exactfair.certify.certificate import Certificate, certify
from exactfair.certify.searched import confirmed
from exactfair.formats.allocations import Given, holdings_from, prices_from
from exactfair.model.arguments import checked_budget
from exactfair.model.errors import AmbiguousTruthError, InputError, MissingVerdictError
from exactfair.model.instance import problem_of, summary
from exactfair.model.limits import DEFAULT_LIMITS, Limits, checked_limits
from exactfair.model.problem import Problem
from exactfair.model.rational import ZERO, fraction, publish, rational, show
from exactfair.model.text import html_table, quote
from exactfair.model.verdict import Verdict, status
from exactfair.properties import DEFAULT_BUDGET, judge
from exactfair.properties.describe import TITLES, headline
from exactfair.properties.envy import EF1_FINITE
from exactfair.properties.feasibility import breaches
from exactfair.properties.ledger import Ledger
from exactfair.properties.plain import PlainVerdict, plain_verdict
from exactfair.properties.registry import PROPERTIES, default_names, property_names

# The matrix goes into a certificate only while it is no larger than the table, or is small.
_FEW_HOLDERS = 100


class AuditReport(Mapping[str, Verdict]):
    """The verdict on each property, by name, and how close the allocation comes."""

    def __init__(
        self,
        problem: Problem,
        given: Given,
        found: Sequence[Verdict],
        verdicts: Sequence[Verdict],
        certificate: Certificate,
        alpha_note: str | None = None,
    ) -> None:
        self._problem, self._given, self._certificate = problem, given, certificate
        self._found, self._alpha_note = found, alpha_note
        self._verdicts = {verdict.property: verdict for verdict in verdicts}

    def __getitem__(self, name: str) -> Verdict:
        if name not in self._verdicts:
            priced = name in PROPERTIES and PROPERTIES[name].needs_prices
            why = "it needs prices" if priced else f"it has {', '.join(self._verdicts)}"
            raise MissingVerdictError(f"the report has no verdict on {quote(str(name))}: {why}")
        verdict: Verdict = publish(self._verdicts[name])
        return verdict

    def __iter__(self) -> Iterator[str]:
        return iter(self._verdicts)

    def __len__(self) -> int:
        return len(self._verdicts)

    def __bool__(self) -> NoReturn:
        raise AmbiguousTruthError(
            'a report is not a boolean; test one verdict, as in `report["ef1"].holds is True`'
        )

    @property
    def certificate(self) -> Certificate:
        """All the verdicts with their witnesses, accepted by the checker."""
        return self._certificate

    @cached_property
    def summary(self) -> PlainVerdict:
        """The plain verdict: are the rules kept, is it fair, and would an exchange help?"""
        return plain_verdict(self._ledger, self._verdicts, self._given.fractional)

    @cached_property
    def _ledger(self) -> Ledger:
        return Ledger(self._problem, self._given.holdings)

    @cached_property
    def surplus(self) -> int:
        """The number of units allocated beyond the quantities."""
        return int(sum(self._problem.allocated(self._given.holdings))) - self._problem.units

    @property
    def alphas(self) -> dict[str, Fraction | float]:
        """The least α for which α-EF1, α-EFX, α-PROP and α-MMS hold, or ``math.inf`` for none.

        Only those that the certificate proves are here.
        """
        return _alphas(self._verdicts.values())

    @property
    def unconfirmed_alphas(self) -> dict[str, Fraction | float]:
        """The α of MMS when a search found it, and its proof is unfinished or too large."""
        proved = self.alphas
        return {name: a for name, a in _alphas(self._found).items() if name not in proved}

    @cached_property
    def bundle_costs(self) -> dict[str, dict[str, Fraction | None]]:
        """``[a][b]`` is what b's bundle would cost a, or ``None`` if a is barred from it."""
        ledger, agents = self._ledger, self._problem.agents
        holders, empty = [agents[j] for j in ledger.holders], dict.fromkeys(agents, Fraction(0))
        return {
            agent: {**empty, **dict(zip(holders, publish(row), strict=True))}
            for agent, row in zip(agents, ledger.bundle_costs(), strict=True)
        }

    def __repr__(self) -> str:
        parts = (f"{name} {status(verdict)}" for name, verdict in self._verdicts.items())
        return f"<AuditReport: {', '.join(parts)}; surplus {self.surplus}>"

    def _repr_html_(self) -> str:
        alphas = {name: alpha_text(alpha) for name, alpha in self.alphas.items()}
        for name, alpha in self.unconfirmed_alphas.items():
            alphas[name] = f"{alpha_text(alpha)}, unconfirmed"
        rows = [
            [TITLES[name], status(each), alphas.get(name, ""), reason(self, name)]
            for name, each in self._verdicts.items()
        ]
        caption = f"{summary(self._problem)}; surplus {self.surplus}"
        first, *rest = self.summary.text.split("\n")
        plain = html_table([first], [[line] for line in rest], "Plain verdict")
        return plain + html_table(["Property", "Verdict", "Least α", "Why"], rows, caption)


def reason(report: AuditReport, name: str) -> str:
    """Why a property of the report holds or fails, with what conflicts hide."""
    return headline(report._verdicts[name], report._problem, holdings=report._ledger)


def alpha_note(report: AuditReport) -> str | None:
    """Why the α of MMS is unconfirmed, if it is."""
    return report._alpha_note


def audit(
    instance: Any,
    allocation: Any,
    *,
    prices: Any = None,
    epsilon: Any = None,
    properties: str | Iterable[str] | None = None,
    budget: int = DEFAULT_BUDGET,
    limits: Limits = DEFAULT_LIMITS,
) -> AuditReport:
    """Decide what an allocation satisfies, and prove each answer.

    Parameters
    ----------
    instance : Instance, table or mapping
        The costs, in any form that ``Instance`` takes.
    allocation : mapping, result or certificate
        ``{agent: [chore, ...]}``, ``{agent: {chore: amount}}``, what ``allocate`` or
        ``equilibrium`` returned, or a certificate.
    prices : mapping or sequence, optional
        With prices, given here or with the allocation, ``mpb``, ``pef1`` and ``ceei`` are decided
        too.
    epsilon : number, optional
        The tolerance of ``ceei``, from 0 to 1. The default is the allocation's own, or 0.
    properties : str or iterable of str, optional
        The only properties to decide, such as ``"ef1,fpo"``.
    budget : int
        The steps that each of the searches for ``po`` and ``mms`` may take. Past it, the verdict
        is undecided.
    limits : Limits
        ``proof_steps``, ``proof_depth`` and ``proof_work`` bound their proofs. Past one, a yes is
        unconfirmed.

    Returns
    -------
    AuditReport
        A ``Verdict`` for each property, by name, the checked certificate of them all, and the
        plain verdict as ``summary``.

    Raises
    ------
    InputError
        If a name is unknown, or the allocation leaves a chore out.

    References
    ----------
    The definitions are those of Akrami, Chaudhury, Garg, Mehlhorn and Mehta (IJCAI 2023),
    https://arxiv.org/abs/2305.04788.

    Examples
    --------
    >>> costs = {"Ana": {"bins": 5, "dishes": 2}, "Bo": {"bins": 2, "dishes": 5}}
    >>> report = audit(costs, {"Ana": ["bins"], "Bo": ["dishes"]})
    >>> report["ef1"].holds, report["po"].holds, report["po"].witness
    (True, False, {'allocation': {'Ana': ['dishes'], 'Bo': ['bins']}})
    >>> report.summary.fair, report.summary.exchange_helps
    (True, True)
    """
    problem = problem_of(instance)
    given = holdings_from(problem, allocation)
    priced = given.prices if prices is None else prices_from(problem, prices)
    if epsilon is not None and priced is None:
        raise InputError("epsilon is the tolerance of ceei, which needs prices")
    ledger, names = Ledger(problem, given.holdings), default_names(problem, priced is not None)
    if problem.has_forbidden and not problem.has_rules and any(breaches(ledger)):
        # With a forbidden pair in use it would prove nothing, and yet call for version 2.
        names.remove(EF1_FINITE.name)
    found = judge(
        problem,
        given.holdings,
        names if properties is None else property_names(properties),
        fractional=given.fractional,
        prices=priced,
        epsilon=_tolerance(given.epsilon if epsilon is None else epsilon),
        budget=checked_budget(budget),
        closeness=True,
    )
    bundles = ledger.bundles
    verdicts, why = confirmed(problem, bundles, found, budget=budget, limits=checked_limits(limits))
    certificate = certify(
        problem,
        verdicts,
        bundles=None if given.fractional else bundles,
        shares=given.holdings if given.fractional else None,
        prices=priced,
        bundle_costs=_bundle_costs(ledger) if properties is None else None,
    )
    return AuditReport(problem, given, found, verdicts, certificate, why)


def alpha_text(alpha: Fraction | float) -> str:
    """An α for people. One that is merely near 1 never reads as 1."""
    if isinstance(alpha, float):
        return "infinite"
    text = show(alpha)
    if text == "≈1":
        return f"1 {'+' if alpha > 1 else '−'} {show(abs(alpha - 1))}"
    return text


def _tolerance(epsilon: Any) -> mpq:
    try:
        value = ZERO if epsilon is None else rational(epsilon)
    except InputError as error:
        raise type(error)(f"epsilon: {error}") from None
    if not 0 <= value <= 1:
        raise InputError(f"epsilon must be from 0 to 1, not {show(value)}")
    return value


def _bundle_costs(ledger: Ledger) -> dict[str, Any] | None:
    problem = ledger.problem
    if len(ledger.holders) > max(problem.m, _FEW_HOLDERS):
        return None
    return {"holders": [problem.agents[j] for j in ledger.holders], "rows": ledger.bundle_costs()}


def _alphas(verdicts: Iterable[Verdict]) -> dict[str, Fraction | float]:
    alphas = {v.property: v.witness["alpha"] for v in verdicts if "alpha" in v.witness}
    return {name: math.inf if isinstance(a, str) else fraction(a) for name, a in alphas.items()}
