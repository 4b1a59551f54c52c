"""The methods by name. Whatever a method's record does not list is refused here."""

from dataclasses import dataclass, fields

from exactfair.market.equilibrium import ENGINES
from exactfair.methods.auto.method import AUTO
from exactfair.methods.identical import IDENTICAL
from exactfair.methods.record import OPTION_WORDS, Options
from exactfair.methods.surplus.method import SURPLUS
from exactfair.methods.three_agents.method import THREE_AGENTS
from exactfair.model.arguments import checked_budget, require_one_of
from exactfair.model.errors import InputError, UnsupportedError
from exactfair.model.outcome import Assignment
from exactfair.model.problem import FEATURES, Problem
from exactfair.model.steps import Observer
from exactfair.model.text import listing, plural

METHODS = {method.name: method for method in (AUTO, SURPLUS, THREE_AGENTS, IDENTICAL)}


@dataclass(frozen=True, kw_only=True)
class Plan(Options):
    """A method's name, with options that the method honours."""

    method: str = "auto"

    def __post_init__(self) -> None:
        require_one_of("method", self.method, METHODS)
        require_one_of("engine", self.engine, ENGINES)
        if self.budget is not None:
            object.__setattr__(self, "budget", checked_budget(self.budget))
        object.__setattr__(self, "no_copies", bool(self.no_copies))
        for option in fields(Options):
            takers = [name for name, method in METHODS.items() if option.name in method.options]
            if getattr(self, option.name) != option.default and self.method not in takers:
                raise InputError(
                    f"method {self.method} has no use for {OPTION_WORDS[option.name]}, "
                    f"which is for {listing(takers)}"
                )


def why_unsupported(problem: Problem, name: str) -> str | None:
    """What in this instance the method's proof does not cover, if anything."""
    require_one_of("method", name, METHODS)
    method = METHODS[name]
    if method.agents not in (None, problem.n):
        return (
            f"{method.basis} is about exactly {method.agents} agents, "
            f"and this instance has {problem.n:,}"
        )
    for feature, words in FEATURES.items():
        if feature in problem.features - method.supports:
            if feature == "forbidden":
                words = plural(int(problem.forbidden.sum()), "forbidden pair")
            return f"{method.basis} does not cover {words}"
    return method.unmet_condition(problem)


def run(problem: Problem, plan: Plan, observer: Observer | None = None) -> Assignment:
    """The method's allocation, not yet certified."""
    if reason := why_unsupported(problem, plan.method):
        advice = "" if why_unsupported(problem, AUTO.name) else f"; method {AUTO.name} covers it"
        raise UnsupportedError(f"method {plan.method}: {reason}{advice}")
    return METHODS[plan.method].run(problem, plan, observer)
