"""What an accepted certificate proves, and what that is about, as data and in words."""

from collections.abc import Mapping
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
    about = []
    if split:
        about.append(
            f"Chores are split between agents ({some(summary.split)}): the claims are about these "
            "fractions, not about an allocation of whole chores."
        )
    if case.rules:
        about.append(f"Rules: {case.rules.phrase()}.")
    lenient = [name for name in ("ef", "ef1", "efx", "tefx") if proved.get(name)]
    lenient = [name for name in lenient if name != "ef1" or not proved.get("ef1-finite")]
    if lenient and case.has_forbidden:
        about.append(
            f"There are forbidden pairs: for {', '.join(lenient)}, nobody envies a bundle that "
            "holds a chore forbidden to her."
        )
    for name in proved:
        if sentence := CLAIMS[name].sentence:
            about.append(sentence(case, claims[name][1]))
    summary.about = tuple(about)
    return summary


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
