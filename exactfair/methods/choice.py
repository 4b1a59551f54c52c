"""One entry to all four methods, which refuses any feature that a method's proof does not cover."""

from collections import Counter
from dataclasses import dataclass

from gmpy2 import mpq

from exactfair.market.equilibrium import (
    ENGINES,
    find_equilibrium,
    free_bundles,
    paper_epsilon,
    priced_chores,
)
from exactfair.methods.auto.method import allocate_without_copies, step_budget
from exactfair.methods.identical import first_difference, greedy
from exactfair.methods.surplus.rounding import round_with_surplus
from exactfair.model.errors import InputError, NoEquilibriumError, UnsupportedError
from exactfair.model.outcome import Assignment, Outcome
from exactfair.model.problem import Problem
from exactfair.model.rational import ZERO
from exactfair.model.steps import EquilibriumReached, Observer
from exactfair.model.text import listing, plural, quote, suggestion

METHODS = ("auto", "surplus", "three-agents", "identical")


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A method and its options."""

    method: str = "auto"
    engine: str = "walk"
    epsilon: mpq | None = None
    """Algorithm 1's ε. By default the paper's, or the deviation of a rougher ``start``."""
    start: Outcome | None = None
    """An approximate CEEI to use in place of an engine's. The caller has confirmed MPB."""
    budget: int | None = None
    no_copies: bool = False

    def __post_init__(self) -> None:
        require_one_of("method", self.method, METHODS)
        require_one_of("engine", self.engine, ENGINES)
        if self.budget is not None and (type(self.budget) is not int or self.budget < 0):
            raise InputError("the budget must be a whole number of steps, 0 or more")
        for option, given, methods in (
            ("an engine", self.engine != "walk", ("auto", "surplus")),
            ("a starting outcome", self.start is not None, ("auto", "surplus")),
            ("epsilon", self.epsilon is not None, ("surplus",)),
            ("a budget", self.budget is not None, ("auto",)),
            ("no-copies", self.no_copies, ("auto", "three-agents", "identical")),
        ):
            if given and self.method not in methods:
                raise InputError(
                    f"method {self.method} has no use for {option}, which is for {listing(methods)}"
                )


def require_one_of(what: str, given: object, known: tuple[str, ...]) -> None:
    """Refuse a name that is not among the known ones."""
    if not isinstance(given, str) or given not in known:
        name = str(given)
        raise InputError(
            f"unknown {what} {quote(name)} (there are {listing(known)}){suggestion(name, known)}"
        )


def objection(problem: Problem, method: str) -> str | None:
    """What in this instance the method's proof does not cover, if anything."""
    if method == "auto":
        return None
    if method == "three-agents" and problem.n != 3:
        return f"Theorem 2 is about exactly 3 agents, and this instance has {problem.n:,}"
    proof = {"surplus": "Theorem 1", "three-agents": "Theorem 2", "identical": "Lemma 3"}[method]
    if problem.weighted:
        return f"{proof} does not cover unequal weights"
    if method != "surplus" and problem.has_forbidden:
        return f"{proof} does not cover {plural(int(problem.forbidden.sum()), 'forbidden pair')}"
    if method == "identical" and (place := first_difference(problem)):
        return (
            f"Lemma 3 needs the same disutilities for all, up to scale, but "
            f"{quote(problem.agents[place[0]])} and {quote(problem.agents[0])} "
            f"differ on {quote(problem.chores[place[1]])}"
        )
    return None


def rounding_epsilon(problem: Problem, plan: Plan) -> mpq:
    """The ε that Algorithm 1 runs with under this plan."""
    if plan.epsilon is not None:
        return plan.epsilon
    return max(paper_epsilon(problem), plan.start.deviation(problem) if plan.start else ZERO)


def run(problem: Problem, plan: Plan, observer: Observer | None = None) -> tuple[Assignment, bool]:
    """The method's allocation, not yet certified, and whether ``auto`` fell back to Algorithm 1."""
    if reason := objection(problem, plan.method):
        raise UnsupportedError(f"method {plan.method}: {reason}; method auto covers it")
    if plan.method == "identical":
        costs = [problem.cost(0, chore) for chore in range(problem.m)]
        bundles = greedy(costs, problem.quantities, problem.n, observer)
        return Assignment([dict(Counter(bundle)) for bundle in bundles]), False
    if plan.method == "three-agents":
        from exactfair.methods.three_agents.method import three_agents

        return three_agents(problem, observer), False
    if not priced_chores(problem):  # Nobody can earn, and nobody has anything to envy.
        return Assignment(free_bundles(problem), [ZERO] * problem.m), False
    if plan.start and observer:
        observer(EquilibriumReached(plan.start, "supplied"))
    if plan.method == "surplus":
        return _algorithm_one(problem, plan, observer), False
    return allocate_without_copies(
        problem,
        engine=plan.engine,
        start=plan.start,
        budget=step_budget(problem) if plan.budget is None else plan.budget,
        fallback=not plan.no_copies,
        observer=observer,
    )


def _algorithm_one(problem: Problem, plan: Plan, observer: Observer | None) -> Assignment:
    from exactfair.market.cycles import make_acyclic

    epsilon = rounding_epsilon(problem, plan)
    try:
        outcome = plan.start or find_equilibrium(problem, plan.engine, epsilon, observer)
    except NoEquilibriumError as error:
        raise NoEquilibriumError(
            f"{error}; Theorem 1 needs one, and method auto does not"
        ) from None
    return round_with_surplus(problem, make_acyclic(outcome, observer), epsilon, observer)
