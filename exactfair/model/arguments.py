"""Checks of the arguments that several public functions share."""

from collections.abc import Collection

from exactfair.model.errors import InputError, UnsupportedError
from exactfair.model.problem import FEATURES, RULES, Problem
from exactfair.model.rational import is_integer
from exactfair.model.text import listing, quote, suggestion


def checked_budget(budget: object) -> int:
    """A number of steps, from any whole number that is not negative."""
    if not is_integer(budget) or int(budget) < 0:
        raise InputError("the budget must be a whole number of steps, 0 or more")
    return int(budget)


def require_one_of(what: str, given: object, known: Collection[str]) -> None:
    """Refuse a name that is not among the known ones."""
    if not isinstance(given, str) or given not in known:
        name = str(given)
        raise InputError(
            f"unknown {what} {quote(name)} (there are {listing(known)}){suggestion(name, known)}"
        )


def refuse_rules(problem: Problem, what: str) -> None:
    """Refuse an instance with a rule, on behalf of something that cannot keep rules."""
    if rules := [FEATURES[name] for name in sorted(problem.features & RULES)]:
        raise UnsupportedError(f"{what} cannot keep {listing(rules)}; allocate can")
