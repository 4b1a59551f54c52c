"""The rules of an instance: distinct agents for a chore, and bounds on each agent's load."""

from collections import defaultdict
from fractions import Fraction
from typing import Any

from exactfair.kernel.errors import expect, show, some
from exactfair.kernel.reading import array

RULE_FIELDS = ("distinct", "min_loads", "max_loads")


class Rules:
    """A load is a number of units. An absent lower bound is 0, and an absent upper one is None."""

    def __init__(self, distinct: bool, min_loads: list[int], max_loads: list[int | None]) -> None:
        self.distinct, self.min_loads, self.max_loads = distinct, min_loads, max_loads
        self.stated: dict[str, Any] = {"distinct": True} if distinct else {}
        if any(min_loads):
            self.stated["min_loads"] = min_loads
        if any(most is not None for most in max_loads):
            self.stated["max_loads"] = max_loads

    def __bool__(self) -> bool:
        """Whether there is any rule."""
        return bool(self.stated)

    def breach(self, i: int, bundle: dict[int, int], parts: int = 1) -> str | None:
        """How agent i breaks a rule by holding ``bundle[c] / parts`` of each c, if she does."""
        load, least, most = sum(bundle.values()), self.min_loads[i], self.max_loads[i]
        if self.distinct and (units := max(bundle.values(), default=0)) > parts:
            return f"{show(Fraction(units, parts))} units of one chore, against the rule 'distinct'"
        if load < least * parts:
            return f"a load of {show(Fraction(load, parts))}, below her least load {show(least)}"
        if most is not None and load > most * parts:
            return f"a load of {show(Fraction(load, parts))}, above her greatest load {show(most)}"
        return None

    def phrase(self, agents: list[str]) -> str:
        """The rules in words."""
        phrases = ["nobody holds two units of one chore"] if self.distinct else []
        if self.stated.keys() - {"distinct"}:
            phrases.append(self.loads_phrase(agents))
        return "; ".join(phrases)

    def loads_phrase(self, agents: list[str]) -> str:
        """The bounds in words: in full if few differ, and otherwise the commonest."""
        groups = defaultdict(list)
        for agent, least, most in zip(agents, self.min_loads, self.max_loads, strict=True):
            groups[least, most].append(agent)
        if len(groups) == 1:
            return f"each agent's load is {span(*next(iter(groups)))}"
        common = sorted(groups, key=lambda bounds: -len(groups[bounds]))[:4]
        parts = [f"{span(*bounds)} ({some(groups.pop(bounds))})" for bounds in common]
        if rest := sum(map(len, groups.values())):
            parts.append(f"as the certificate lists ({rest:,} more)")
        return f"the load is {', '.join(parts[:-1])} or {parts[-1]}"


def span(least: int, most: int | None) -> str:
    """One agent's bounds in words."""
    if most is None:
        return f"at least {show(least)}" if least else "unbounded"
    if least == most:
        return f"exactly {show(most)}"
    return f"from {show(least)} to {show(most)}" if least else f"at most {show(most)}"


def read_rules(instance: dict[str, Any], agents: list[str]) -> Rules:
    """The rules in the ``instance`` object of a certificate."""
    n, distinct = len(agents), instance.get("distinct", False)
    expect(isinstance(distinct, bool), "distinct must be true or false")
    min_loads = array(instance.get("min_loads", [0] * n), "min_loads", n)
    max_loads = array(instance.get("max_loads", [None] * n), "max_loads", n)
    for agent, least, most in zip(agents, min_loads, max_loads, strict=True):
        whole = type(least) is int and least >= 0
        expect(whole, "the least load of {} must be a JSON integer, 0 or more", agent)
        whole = most is None or (type(most) is int and most >= least)
        expect(whole, "the greatest load of {} must be null or a JSON integer ≥ {}", agent, least)
    return Rules(distinct, min_loads, max_loads)
