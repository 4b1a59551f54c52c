"""Certified allocations."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from exactfair.api.arguments import plan_from, publishing
from exactfair.certify.certificate import Certificate, certify
from exactfair.certify.impossible import require_satisfiable
from exactfair.market.rescaling import shortened
from exactfair.methods.registry import METHODS, Plan, run
from exactfair.model.errors import InfeasibleError, InputError
from exactfair.model.instance import Instance, instance_of, problem_of
from exactfair.model.outcome import Assignment
from exactfair.model.problem import Problem
from exactfair.model.rational import fraction, publish, rational, show
from exactfair.model.steps import Observer, Step
from exactfair.model.text import NOTEBOOK_ROWS, html_table, listing, plural, quote
from exactfair.model.verdict import Verdict
from exactfair.properties import judge
from exactfair.properties.ledger import Ledger


class AllocationResult:
    """Who does what, and the checked proof of what that satisfies."""

    def __init__(
        self, problem: Problem, assignment: Assignment, method: str, fell_back: bool
    ) -> None:
        self._problem, self._assignment = problem, assignment
        bundles, prices = assignment.bundles, assignment.prices
        claims = METHODS[method].claims
        self._verdicts = assignment.verdicts or judge(problem, bundles, claims, prices=prices)
        self.instance: Instance = instance_of(problem)
        self.certificate: Certificate = certify(
            problem, self._verdicts, bundles=bundles, prices=prices
        )
        self.method = method
        self.fell_back = fell_back
        """Whether ``auto`` ran out of budget and used Algorithm 1."""
        self.copies: dict[str, int] = {
            chore: int(units - quantity)
            for chore, units, quantity in zip(
                problem.chores, problem.allocated(bundles), problem.quantities, strict=True
            )
            if units > quantity
        }
        """For each copied chore, the number of units beyond its quantity."""
        self.surplus: int = sum(self.copies.values())
        by_name = {verdict.property: verdict for verdict in self._verdicts}
        self.fair: bool = by_name[METHODS[method].promise].holds is True
        """Whether the method's notion of fairness holds. Only forbidden pairs, rules, or a supplied
        ε or outcome rougher than the paper's, can make it fail."""
        aims = dict.fromkeys([METHODS[method].promise, "ef1-finite", "fpo"])
        self.missing: tuple[str, ...] = tuple(
            name for name in aims if name in by_name and not by_name[name].holds
        )
        """The properties that the method aims for, and this allocation lacks."""

    @cached_property
    def allocation(self) -> dict[str, list[str]]:
        """``{agent: [chore, ...]}``, with a chore listed once per unit."""
        return self._problem.named(self._assignment.bundles)

    @cached_property
    def prices(self) -> dict[str, Fraction] | None:
        """The prices at which each agent holds only MPB chores, if the method has any."""
        prices = self._assignment.prices
        if prices is None:
            return None
        return dict(zip(self._problem.chores, map(fraction, prices), strict=True))

    @cached_property
    def verdicts(self) -> dict[str, Verdict]:
        """The claims of the certificate, by property."""
        return {verdict.property: publish(verdict) for verdict in self._verdicts}

    @cached_property
    def obstacles(self) -> dict[str, list[str]]:
        """If EF1 fails: each agent who is envied, and the enviers' chores that she may not take."""
        if self.fair or self._problem.has_rules or not self._problem.has_forbidden:
            return {}
        from exactfair.methods.auto.blocking import blocking_pairs

        problem = self._problem
        return {
            problem.agents[agent]: [problem.chores[c] for c in chores]
            for agent, chores in blocking_pairs(problem, self._assignment.bundles).items()
        }

    def __repr__(self) -> str:
        return f"<AllocationResult: {_proved(self)}>"

    def _repr_html_(self) -> str:
        (header, rows), most = rota_table(self), NOTEBOOK_ROWS
        caption = _proved(self) + (f" ({listing(self.copies)})" if self.copies else "")
        if len(rows) > most:
            caption += f"; the first {most} of {len(rows):,} agents are shown"
        return html_table(header, rows[:most], caption)


def _proved(result: AllocationResult) -> str:
    from exactfair.properties.describe import TITLES

    claims = (("" if v.holds else "not ") + TITLES[v.property] for v in result._verdicts)
    return f"{', '.join(claims)}; {plural(result.surplus, 'copy', 'copies')}"


def assignment_of(result: AllocationResult) -> Assignment:
    """The allocation in its working form."""
    return result._assignment


def rota_table(result: AllocationResult) -> tuple[list[str], list[list[str]]]:
    """Each agent's chores and burden, beside her proportional share where that has a meaning."""
    problem, bundles = result._problem, result._assignment.bundles
    ledger = Ledger(problem, bundles)
    columns = {"Agent": list(problem.agents)}
    if problem.weighted:
        columns["Weight"] = list(map(show, problem.weights))
    columns["Burden"] = list(map(show, ledger.burdens))
    if problem.has_loads:
        columns["Load"] = [f"{load:,}" for load in ledger.loads]
    if not problem.has_forbidden and not problem.has_rules:
        pairs, total_weight = zip(ledger.totals, problem.weights, strict=True), sum(problem.weights)
        columns["Fair share"] = [show(total * weight / total_weight) for total, weight in pairs]
    columns["Chores"] = [problem.described(bundle) for bundle in bundles]
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def allocate(
    instance: Any,
    method: str = "auto",
    *,
    engine: str = "walk",
    epsilon: object = None,
    start: Any = None,
    no_copies: bool = False,
    budget: int | None = None,
    observer: Callable[[Step], object] | None = None,
) -> AllocationResult:
    """Allocate the chores, and return the result only once its certificate has passed the checker.

    Parameters
    ----------
    instance : Instance, or anything from which one can be built
    method : {"auto", "surplus", "three-agents", "identical"}
        ``auto`` gives EF1 and fPO without copies. ``surplus`` is Algorithm 1 of [1]_.
        ``three-agents`` gives tEFX or proportionality, and ``identical`` gives EFX.
        Only ``auto`` takes an instance with rules. It always keeps them, and lists in the result's
        ``missing`` whichever of EF1, ``ef1-finite`` and fPO it did not reach.
    engine : {"walk", "combinatorial"}
        What finds the market equilibrium, for ``auto`` and ``surplus``.
    epsilon : number or str, optional
        Algorithm 1's ε, for ``surplus``. By default 1/(5nm).
    start : MarketResult, certificate or dict, optional
        An approximate CEEI of your own, for ``auto`` or ``surplus`` to begin from.
    no_copies : bool
        Raise ``UndecidedError`` where ``auto`` would fall back to Algorithm 1.
    budget : int, optional
        The steps that ``auto`` may take before it falls back. Under rules, its rounds.
    observer : callable, optional
        Receives each record of ``exactfair.steps``.

    Returns
    -------
    AllocationResult
        The allocation, its verdicts and its certificate.

    Raises
    ------
    UnsupportedError
        If the method's proof does not cover a feature of the instance.
    InfeasibleError
        If no allocation keeps the rules. It names the chores and agents to blame.

    Examples
    --------
    >>> result = allocate([[1, 2, 4], [3, 1, 1]])
    >>> result.allocation
    {'agent1': ['chore1'], 'agent2': ['chore2', 'chore3']}
    >>> result.verdicts["ef1"].holds, result.verdicts["fpo"].holds
    (True, True)

    Each chore goes to two different agents, and nobody takes more than two:

    >>> from exactfair import Instance
    >>> costs = [[1, 2, 4], [3, 1, 1], [2, 2, 2]]
    >>> result = allocate(Instance(costs, quantities=[2, 2, 2], distinct=True, max_loads=2))
    >>> result.allocation["agent1"], result.missing
    (['chore1', 'chore2'], ())

    References
    ----------
    .. [1] H. Akrami, B. R. Chaudhury, J. Garg, K. Mehlhorn and R. Mehta, *Fair and Efficient
       Allocation of Indivisible Chores with Surplus*, IJCAI 2023, Theorems 1 and 2.
       https://arxiv.org/abs/2305.04788
    """
    problem = problem_of(instance)
    plan = plan_from(
        problem,
        method=method,
        engine=engine,
        epsilon=epsilon,
        start=start,
        no_copies=no_copies,
        budget=budget,
    )
    return certified(problem, plan, publishing(observer))


def certified(problem: Problem, plan: Plan, observer: Observer | None = None) -> AllocationResult:
    """Run a plan and certify its result. The observer sees gmpy2 numbers."""
    try:
        assignment = run(problem, plan, observer)
    except InfeasibleError:
        require_satisfiable(problem)  # The same error, with its certificate.
        raise
    supply = zip(
        problem.chores, problem.allocated(assignment.bundles), problem.quantities, strict=True
    )
    if lost := [quote(chore) for chore, units, quantity in supply if units < quantity]:
        raise InputError(f"ε is too large for Lemma 2: Phase 1 cut every edge of {listing(lost)}")
    return AllocationResult(
        problem, _with_short_prices(problem, assignment), plan.method, assignment.fell_back
    )


def _with_short_prices(problem: Problem, assignment: Assignment) -> Assignment:
    """Rescale the prices, unless that would cost pEF1 between markets that share no chore."""
    bundles, prices = assignment.bundles, assignment.prices
    if prices is None or (short := shortened(problem, bundles, prices)) == list(prices):
        return assignment
    before, after = (judge(problem, bundles, ["pef1"], prices=p)[-1].holds for p in (prices, short))
    if before != after:
        return assignment
    names = [verdict.property for verdict in assignment.verdicts]
    verdicts = judge(problem, bundles, names, prices=short) if names else ()
    return replace(assignment, prices=short, verdicts=verdicts)


def perturb(instance: Any, epsilon: object = None) -> Instance:
    """The appendix's non-degenerate instance, d_i(c_j) + ε·2^j, with all strict preferences kept.

    Parameters
    ----------
    instance : Instance, or anything from which one can be built
        It may have no forbidden pair, no rule and no quantity above 1.
    epsilon : number or str, optional
        ε·2^(m+1) must be below δ, for which 1 over the largest common denominator of a row is
        used. By default it is half of that.

    Returns
    -------
    Instance
        One in which no agent values two sets of chores alike.

    Examples
    --------
    >>> [str(cost) for cost in perturb([[1, 1]]).disutilities[0]]
    ['9/8', '5/4']

    References
    ----------
    .. [1] H. Akrami, B. R. Chaudhury, J. Garg, K. Mehlhorn and R. Mehta, *Fair and Efficient
       Allocation of Indivisible Chores with Surplus*, IJCAI 2023, Lemma 6.
       https://arxiv.org/abs/2305.04788
    """
    from exactfair.methods.three_agents.perturbation import perturbed

    bound = None if epsilon is None else rational(epsilon)
    return instance_of(perturbed(problem_of(instance), bound))
