"""Every statement that applies to an instance, checked on the steps of the real algorithms."""

from collections.abc import Callable
from typing import Any

from gmpy2 import mpq

from exactfair.lemmas.cases import Setup, setup_from
from exactfair.lemmas.checks.market import MARKET, check_market
from exactfair.lemmas.checks.partition import THREE_AGENTS, check_greedy, check_three_agents
from exactfair.lemmas.checks.perturbation import check_perturbation, why_not_perturbed
from exactfair.lemmas.checks.rounding import ROUNDING, check_rounding, check_theorem_1
from exactfair.lemmas.comparison import Log, published, tightness
from exactfair.lemmas.conjectures import CONJECTURE, Conjecture, conjecture_from
from exactfair.lemmas.reports import CheckReport, Finding
from exactfair.lemmas.statements import STATEMENTS
from exactfair.market.equilibrium import ENGINES, find_equilibrium, paper_epsilon
from exactfair.methods.registry import Plan, run, why_unsupported
from exactfair.methods.surplus.method import rounding_epsilon
from exactfair.methods.three_agents.perturbation import perturbed
from exactfair.model.arguments import require_one_of
from exactfair.model.errors import NoEquilibriumError, UndecidedError
from exactfair.model.problem import Problem
from exactfair.model.rational import fraction
from exactfair.model.steps import EquilibriumReached, Step


def check(
    instance: Any,
    *,
    epsilon: object = None,
    start: Any = None,
    engine: str = "walk",
    conjecture: Callable[[Any], object] | None = None,
    method: str | None = None,
) -> CheckReport:
    """Check each of the paper's statements at every step of one run.

    Parameters
    ----------
    instance : Instance, table of costs, Case or a case's document
        What the methods run on.
    epsilon : number or str, optional
        Algorithm 1's ε: a number, or text in n and m. By default the paper's 1/(5nm).
    start : mapping or certificate, optional
        An approximate CEEI to use in place of the engine's.
    engine : {"walk", "combinatorial"}
        How the equilibrium is found.
    conjecture : callable, optional
        Your own statement, checked in place of the paper's. ``sweep`` describes it.
    method : str, optional
        The method whose ``Run`` the conjecture is given.

    Returns
    -------
    CheckReport
        For each statement, whether it held on this run, its least slack and its comparisons.

    Examples
    --------
    >>> check([[1], [1], [1]])["observation-4"].slack
    Fraction(0, 1)

    References
    ----------
    Akrami, Chaudhury, Garg, Mehlhorn and Mehta, *Fair and Efficient Allocation of Indivisible
    Chores with Surplus*.
    """
    require_one_of("engine", engine, ENGINES)
    own, setup = conjecture_from(conjecture, method), setup_from(instance, epsilon, start)
    log, findings = examine(setup, own, engine), []
    for statement in [CONJECTURE] if own else STATEMENTS:
        comparisons = tuple(map(published, log.comparisons.get(statement, ())))
        reason = None if comparisons else log.reasons.get(statement, "its hypothesis never arose")
        tightest = min(comparisons, key=tightness, default=None)
        findings.append(Finding(statement, tightest, comparisons, reason))
    epsilon = rounding_epsilon(setup.problem, _rounding_plan(setup, engine))
    return CheckReport(tuple(findings), fraction(epsilon), fraction(paper_epsilon(setup.problem)))


def examine(setup: Setup, conjecture: Conjecture | None, engine: str = "walk") -> Log:
    """Run the methods that cover the instance, and log what each statement asserts of them."""
    log, problem = Log(), setup.problem
    if conjecture:
        conjecture.examine(setup, log, engine)
        return log
    try:
        _examine_market(problem, _rounding_plan(setup, engine), log)
    except (NoEquilibriumError, UndecidedError) as error:
        log.skip(MARKET + ROUNDING, str(error).partition(";")[0])
    _examine_partitions(problem, log)
    if reason := why_not_perturbed(problem):
        log.skip(("lemma-6",), reason)
    else:
        check_perturbation(problem, perturbed(problem), log)
    return log


def _rounding_plan(setup: Setup, engine: str) -> Plan:
    return Plan(method="surplus", engine=engine, epsilon=setup.epsilon, start=setup.start)


def _examine_market(problem: Problem, plan: Plan, log: Log) -> None:
    records: list[Step] = []
    if reason := why_unsupported(problem, "surplus"):
        log.skip(ROUNDING, reason)
        check_market(problem, _market_alone(problem, plan, rounding_epsilon(problem, plan)), log)
        return
    assignment = run(problem, plan, records.append)
    if market := check_market(problem, records, log):
        check_rounding(market, records, log)
    else:
        log.skip(MARKET + ROUNDING, "no chore has a price, so there is no market")
        log.at = "the free chores"
        check_theorem_1(problem, assignment.bundles, log)


def _market_alone(problem: Problem, plan: Plan, epsilon: mpq) -> list[Step]:
    """Proposition 1 and Lemma 1 allow any liabilities, although Algorithm 1 does not."""
    from exactfair.market.cycles import make_acyclic

    records: list[Step] = [EquilibriumReached(plan.start, "supplied")] if plan.start else []
    outcome = plan.start or find_equilibrium(problem, plan.engine, epsilon, records.append)
    make_acyclic(outcome, records.append)
    return records


def _examine_partitions(problem: Problem, log: Log) -> None:
    """The three-agent algorithm begins with Algorithm 2 on agent 1's costs, so it has Lemma 3."""
    records: list[Step] = []
    if reason := why_unsupported(problem, "three-agents"):
        log.skip(THREE_AGENTS, reason)
        if reason := why_unsupported(problem, "identical"):
            log.skip(("lemma-3",), reason)
            return
        run(problem, Plan(method="identical"), records.append)
    else:
        run(problem, Plan(method="three-agents"), records.append)
        check_three_agents(problem, records, log)
    check_greedy(problem, records, log)
