"""What an accepted certificate proves, and what that is about, as data and in words."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from exactfair.kernel.case import Case
from exactfair.kernel.claims.registry import CLAIMS
from exactfair.kernel.errors import show, some


class Verdicts(NamedTuple):
    """The part of a ``Summary`` that unpacks as a tuple."""

    proved: dict[str, bool]
    open: dict[str, str]
    surplus: int
    epsilon: str | None


class Summary(Verdicts):
    """What an accepted certificate proves, what it leaves open, and what its claims are about."""

    outcome: str = "allocation"
    """``allocation``, ``shares``, or ``none`` if the claims are about the instance alone."""
    split: tuple[str, ...] = ()
    """The chores of which someone holds a fraction of a unit."""
    rules: Mapping[str, Any] = {}
    """Those of ``distinct``, ``min_loads`` and ``max_loads`` that apply. Bounds go by agent."""
    about: tuple[str, ...] = ()
    """Sentences without which the verdicts could mislead."""
    least_version: int = 1
    """The earliest version of the format that can hold the document."""

    def __repr__(self) -> str:
        plain = super().__repr__()
        return f"{plain[:-1]}, about={self.about!r})" if self.about else plain


def summarise(case: Case, claims: dict[str, tuple[bool | None, Any]]) -> Summary:
    """The summary of claims that have all been checked."""
    proved = {name: holds for name, (holds, _) in claims.items() if holds is not None}
    unproved = {name: claims[name][1]["status"] for name in claims if name not in proved}
    epsilon = show(case.number(claims["ceei"][1]["epsilon"], "")) if "ceei" in proved else None
    summary = Summary(proved, unproved, case.surplus, epsilon)
    summary.outcome = "shares" if case.fractional else "allocation" if case.has_outcome else "none"
    summary.least_version = case.least_version
    holdings = zip(case.bundles, case.parts, strict=True) if case.fractional else ()
    split = {c for bundle, parts in holdings for c, amount in bundle.items() if amount % parts}
    summary.split = tuple(case.chores[c] for c in sorted(split))
    summary.rules = {
        key: value if key == "distinct" else dict(zip(case.agents, value, strict=True))
        for key, value in case.rules.stated.items()
    }
    summary.about = tuple(subject(case, summary))
    for name in proved:
        if sentence := CLAIMS[name].sentence:
            summary.about += (sentence(case, claims[name][1]),)
    return summary


def subject(case: Case, summary: Summary) -> Iterator[str]:
    """What is unusual about the instance or the outcome, in sentences."""
    if summary.split:
        yield (
            f"Chores are split between agents ({some(summary.split)}): the claims are about these "
            "fractions, not about an allocation of whole chores."
        )
    if not case.has_outcome:
        yield "It holds no allocation: the claims are about the instance."
    if case.rules:
        yield f"Rules: {case.rules.phrase(case.agents)}."
        if efficiency := " and ".join(name for name in ("fpo", "po") if name in summary.proved):
            yield f"For {efficiency}, only allocations that keep these rules are compared."
    if case.infeasibility:
        yield f"The outcome is not feasible: {case.infeasibility}."
    lenient = [name for name in ("ef", "ef1", "efx", "tefx") if summary.proved.get(name)]
    lenient = [name for name in lenient if name != "ef1" or not summary.proved.get("ef1-finite")]
    if lenient and case.has_forbidden:
        yield (
            f"There are forbidden pairs: for {', '.join(lenient)}, a bundle that holds a chore "
            "forbidden to an agent counts as one that she cannot envy."
        )


def describe(summary: Summary) -> str:
    """What was proved and, apart from that, what was not."""
    groups: dict[str, list[str]] = {"Proved to hold": [], "Proved to fail": []}
    for name, holds in summary.proved.items():
        label = f"ceei (epsilon = {summary.epsilon})" if name == "ceei" else name
        groups["Proved to hold" if holds else "Proved to fail"].append(label)
    for name, status in summary.open.items():
        groups.setdefault(f"Not proved ({status.replace('-', ' ')})", []).append(name)
    lines = [f"{title}: {', '.join(names)}" for title, names in groups.items() if names]
    surplus = [] if summary.outcome == "none" else [f"Surplus: {summary.surplus}"]
    return "\n".join(["The certificate is valid.", *lines, *surplus, *summary.about])
