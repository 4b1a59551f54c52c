"""What an accepted certificate proves, as data and in words."""

from typing import NamedTuple


class Summary(NamedTuple):
    """What an accepted certificate proves, and what it leaves open."""

    proved: dict[str, bool]
    open: dict[str, str]
    surplus: int
    epsilon: str | None


def describe(summary: Summary) -> str:
    """What was proved and, apart from that, what was not."""
    groups: dict[str, list[str]] = {"Proved to hold": [], "Proved to fail": []}
    for name, holds in summary.proved.items():
        label = f"ceei (epsilon = {summary.epsilon})" if name == "ceei" else name
        groups["Proved to hold" if holds else "Proved to fail"].append(label)
    for name, status in summary.open.items():
        groups.setdefault(f"Not proved ({status.replace('-', ' ')})", []).append(name)
    lines = [f"{title}: {', '.join(names)}" for title, names in groups.items() if names]
    return "\n".join(["The certificate is valid.", *lines, f"Surplus: {summary.surplus}"])
