"""The default method: EF1 and fPO without copies, with Algorithm 1 behind it as the guarantee."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Literal

from gmpy2 import mpq

from exactfair.market.equilibrium import find_equilibrium, paper_epsilon
from exactfair.market.mpb import cheapest
from exactfair.methods.auto.balancing import balance
from exactfair.methods.auto.starts import cheapest_start, rounded_start
from exactfair.methods.record import OPTION_WORDS, Method, Options
from exactfair.methods.surplus.method import algorithm_one, without_market
from exactfair.model import steps
from exactfair.model.errors import NoEquilibriumError, UndecidedError, UnsupportedError
from exactfair.model.outcome import Assignment, Outcome
from exactfair.model.problem import Bundles, Problem
from exactfair.properties import judge

Origin = Literal["equilibrium", "cheapest"]

_SEARCH_BUDGET = 100_000
"""Steps of exhaustive search, when forbidden pairs block the prices."""

_FEW_ROUNDS = 10
"""Rounds of the search under rules, when there are none and conflicts hide some envy."""


def step_budget(problem: Problem) -> int:
    """Balancing steps allowed from each start: polynomial, and far above any run observed."""
    size = problem.n + problem.m
    return 1000 + 10 * size * (problem.n.bit_length() + problem.units.bit_length())


def _run(problem: Problem, options: Options, observer: steps.Observer | None) -> Assignment:
    if problem.has_rules:
        return _under_rules(problem, options, observer)
    assignment = allocate_without_copies(problem, options, observer)
    if not problem.has_forbidden:
        return assignment
    assignment = _with_verdicts(problem, assignment)
    hidden = any(v.property == "ef1-finite" and not v.holds for v in assignment.verdicts)
    if hidden and not assignment.fell_back:
        return _without_hidden_envy(problem, options, observer) or assignment
    return assignment


def _under_rules(problem: Problem, options: Options, observer: steps.Observer | None) -> Assignment:
    from exactfair.methods.rules.method import allocate_under_rules

    for option in ("engine", "start"):
        if getattr(options, option) != getattr(Options(), option):
            raise UnsupportedError(
                f"method auto: under rules it has no use for {OPTION_WORDS[option]}"
            )

    def relaxed() -> Bundles | None:
        if problem.distinct and problem.units > problem.m:
            return None
        free = replace(problem, distinct=False, min_loads=None, max_loads=None)
        try:
            return allocate_without_copies(free, Options(no_copies=True), None).bundles
        except UndecidedError:
            return None

    return allocate_under_rules(problem, options.budget, observer, relaxed)


def _with_verdicts(problem: Problem, assignment: Assignment) -> Assignment:
    names = ["mpb", "pef1", "ef1", "ef1-finite", "fpo"]
    verdicts = judge(problem, assignment.bundles, names, prices=assignment.prices)
    return replace(assignment, verdicts=verdicts)


def _without_hidden_envy(
    problem: Problem, options: Options, observer: steps.Observer | None
) -> Assignment | None:
    """Equal earnings give EF1 but not ``ef1-finite``, so the search under rules has a try."""
    from exactfair.methods.rules.method import fair_and_efficient
    from exactfair.methods.rules.search import Search

    rounds = _FEW_ROUNDS if options.budget is None else min(options.budget, _FEW_ROUNDS)
    found = fair_and_efficient(Search(problem, None), rounds) or _search(problem, "ef1-finite")
    if found is None:
        return None
    priced = _priced(problem, found.bundles)
    if observer:
        observer(steps.HiddenEnvyRemoved(priced.bundles, priced.prices or ()))
    return _with_verdicts(problem, priced)


def allocate_without_copies(
    problem: Problem, options: Options, observer: steps.Observer | None
) -> Assignment:
    """An fPO allocation.

    It is EF1 unless forbidden pairs are in the way; then it is the nearest to EF1 that was found.
    """
    if assignment := without_market(problem):
        return assignment
    engine, start = options.engine, options.start
    if start and observer:
        observer(steps.EquilibriumReached(start, "supplied"))
    budget = step_budget(problem) if options.budget is None else options.budget
    equilibrium = _once(problem, engine, start, observer)
    found, exhausted = [], False
    for origin in _origins(problem, prefer_equilibrium=start is not None or engine != "walk"):
        if origin == "cheapest":
            begin = cheapest_start(problem)
        elif outcome := equilibrium():
            begin = rounded_start(problem, outcome)
        else:
            continue
        assignment, reason = balance(problem, begin, origin, budget, observer)
        if reason == "pef1" or _is_ef1(problem, assignment.bundles):
            return assignment
        found.append(assignment)
        exhausted |= reason == "budget"
    if exhausted:
        stopped = f"the copy-free search did not finish in {budget:,} steps"
        if options.no_copies:
            raise UndecidedError(f"{stopped}; raise --budget, or allow copies")
        if outcome := equilibrium():
            return _fall_back(problem, outcome, observer)
        raise UndecidedError(f"{stopped}, and Algorithm 1 has no equilibrium; raise --budget")
    best = _search(problem, "ef1") or min(
        found, key=lambda a: _distance_from_ef1(problem, a.bundles)
    )
    if observer and best is not found[-1]:
        searched = all(best is not other for other in found)
        kind = steps.FoundBySearch if searched else steps.EarlierResultKept
        observer(kind(best.bundles, best.prices or ()))
    return best


def _once(
    problem: Problem, engine: str, start: Outcome | None, observer: steps.Observer | None
) -> Callable[[], Outcome | None]:
    """The equilibrium, if there is one to be found, computed when it is first needed."""

    @cache
    def equilibrium() -> Outcome | None:
        try:
            return start or find_equilibrium(problem, engine, paper_epsilon(problem), observer)
        except NoEquilibriumError:
            return None

    return equilibrium


def _origins(problem: Problem, prefer_equilibrium: bool) -> tuple[Origin, Origin]:
    """An equilibrium repays its cost only with several chores per agent and few ties."""
    if not prefer_equilibrium and problem.units >= 4 * problem.n:
        ties = (problem.logs == problem.logs.min(axis=0)).sum()
        prefer_equilibrium = ties < 3 * problem.m or problem.units > problem.m
    return ("equilibrium", "cheapest") if prefer_equilibrium else ("cheapest", "equilibrium")


def _is_ef1(problem: Problem, bundles: Bundles) -> bool:
    return judge(problem, bundles, ["ef1"])[-1].holds is True


def _distance_from_ef1(problem: Problem, bundles: Bundles) -> tuple[bool, mpq | int]:
    alpha = judge(problem, bundles, ["ef1"], closeness=True)[-1].witness["alpha"]
    return (True, 0) if isinstance(alpha, str) else (False, alpha)


def _search(problem: Problem, fairness: str) -> Assignment | None:
    """A fair and fPO allocation by a short exhaustive search."""
    from exactfair.properties.search.allocations import find_bundles

    try:
        bundles = find_bundles(problem, [fairness, "fpo"], _SEARCH_BUDGET)
    except UndecidedError:
        return None
    return None if bundles is None else _priced(problem, bundles)


def _priced(problem: Problem, bundles: Bundles) -> Assignment:
    """An fPO allocation, priced by its dual weights."""
    dual_weights = judge(problem, bundles, ["fpo"])[-1].witness["weights"]
    return Assignment(
        bundles, cheapest(problem, [dual_weights[agent] for agent in problem.agents])[0]
    )


def _fall_back(problem: Problem, outcome: Outcome, observer: steps.Observer | None) -> Assignment:
    """Algorithm 1, less every copy that EF1 does not need. Dropping a unit keeps fPO."""
    epsilon = paper_epsilon(problem)
    if outcome.deviation(problem) > epsilon:  # A supplied outcome may be too rough for Theorem 1.
        outcome = find_equilibrium(problem, "walk", epsilon, observer)
    if observer:
        observer(steps.FellBack(outcome))
    rounded = algorithm_one(problem, epsilon, observer, start=outcome)
    bundles = [dict(bundle) for bundle in rounded.bundles]
    while spare := _spare_copy(problem, bundles):
        agent, chore = spare
        bundles[agent] = _without(bundles, agent, chore)[agent]
        if observer:
            observer(steps.CopyDropped(agent, chore))
    return Assignment(bundles, rounded.prices, fell_back=True)


def _spare_copy(problem: Problem, bundles: list[dict[int, int]]) -> tuple[int, int] | None:
    allocated = problem.allocated(bundles)
    for agent, bundle in enumerate(bundles):
        for chore in bundle:
            copied = allocated[chore] > problem.quantities[chore]
            if copied and _is_ef1(problem, _without(bundles, agent, chore)):
                return agent, chore
    return None


def _without(bundles: list[dict[int, int]], agent: int, chore: int) -> list[dict[int, int]]:
    less = {c: left for c, units in bundles[agent].items() if (left := units - (c == chore))}
    return [*bundles[:agent], less, *bundles[agent + 1 :]]


AUTO = Method(
    name="auto",
    summary="EF1 and fPO without copies",
    outline="Give the chores prices at which everybody does only what is least painful for the "
    "money. That makes the allocation efficient. Then move chores and prices until the earnings "
    "are equal up to one chore. That makes it fair.",
    basis="price balancing",
    supports=frozenset({"weights", "quantities", "forbidden", "distinct", "loads"}),
    options=frozenset({"engine", "start", "budget", "no_copies"}),
    claims=("mpb", "pef1", "ef1", "fpo"),
    promise="ef1",
    run=_run,
)
