"""One exact comparison, and the log in which the checks collect them."""

import math
from dataclasses import dataclass, replace
from typing import Any

from exactfair.model.errors import InputError
from exactfair.model.rational import fraction, parse, rational, show

RELATIONS = {"<=": "≤≰", "<": "<≮", ">=": "≥≱", ">": ">≯", "==": "=≠"}
"""Each relation's sign when it holds, and when it does not."""


@dataclass(frozen=True, slots=True)
class Comparison:
    """A claim that ``left relation right``, whose slack the checks and sweeps track.

    Parameters
    ----------
    left, right : int or Fraction
        The two sides. Either may be ``math.inf``, as an audit's α can be.
    relation : {"<=", "<", ">=", ">", "=="}
        What is claimed of them.
    what : str
        Names the two sides.
    at : str
        Names the step of the run.

    Examples
    --------
    >>> Comparison(2, "<=", 5).slack
    3
    """

    left: Any
    relation: str
    right: Any
    what: str = ""
    at: str = ""

    def __post_init__(self) -> None:
        if self.relation not in RELATIONS:
            raise InputError(f"the relation must be one of {', '.join(RELATIONS)}")

    @property
    def slack(self) -> Any:
        """The gap between the sides. It is negative if the bound or the equality is violated."""
        if is_infinite(self.left) or is_infinite(self.right):
            gap = 0 if self.left == self.right else math.inf * (1 if self.left < self.right else -1)
        else:
            gap = self.right - self.left
        if self.relation == "==":
            return -abs(gap)
        return gap if self.relation[0] == "<" else -gap

    @property
    def holds(self) -> bool:
        """Whether the claim is true. A strict one needs a positive slack."""
        return bool(self.slack >= 0 if "=" in self.relation else self.slack > 0)

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        sign = RELATIONS[self.relation][not self.holds]
        sides = f"{shown(self.left)} {sign} {shown(self.right)}"
        return ": ".join(filter(None, [self.at, self.what, sides]))


def is_infinite(value: object) -> bool:
    """Whether this is ``math.inf`` or its negative."""
    return issubclass(type(value), float) and value in (math.inf, -math.inf)


def shown(value: Any) -> str:
    """A side or a slack, for people."""
    return str(value).replace("inf", "∞") if is_infinite(value) else show(value)


def as_text(value: Any) -> str:
    """A side or a slack, for JSON: ``3/2``, ``inf`` or ``-inf``."""
    return str(value if is_infinite(value) else rational(value))


def from_text(text: str) -> Any:
    """The inverse of ``as_text``."""
    return float(text) if text in ("inf", "-inf") else parse(text)


def as_fraction(value: Any) -> Any:
    """A side or a slack, for Python: a ``Fraction`` unless it is infinite."""
    return value if is_infinite(value) else fraction(rational(value))


def tightness(comparison: Comparison) -> tuple[bool, bool, Any]:
    """A sort key: failures first, then by slack, and last the equalities that hold."""
    slack = comparison.slack
    if slack > 0 or (not slack and "=" in comparison.relation):
        return True, comparison.relation == "==", slack
    return False, False, slack


def published(comparison: Comparison) -> Comparison:
    """The comparison with both sides as ``Fraction``."""
    left, right = as_fraction(comparison.left), as_fraction(comparison.right)
    return replace(comparison, left=left, right=right)


def comparison_document(comparison: Comparison) -> dict[str, Any]:
    """The comparison as JSON."""
    return {
        "left": as_text(comparison.left),
        "relation": comparison.relation,
        "right": as_text(comparison.right),
        "slack": as_text(comparison.slack),
        "holds": comparison.holds,
        "what": comparison.what,
        "at": comparison.at,
    }


class Log:
    """The comparisons made for each statement, and why a statement had none."""

    def __init__(self) -> None:
        self.comparisons: dict[str, list[Comparison]] = {}
        self.reasons: dict[str, str] = {}
        self.at = ""

    def reach(self, position: int, step: object) -> None:
        """Label the comparisons that follow with this step record, counted from 1."""
        self.at = f"step {position} ({type(step).__name__})"

    def claim(self, statement: str, left: Any, relation: str, right: Any, what: str) -> None:
        """Record one comparison that the statement asserts."""
        comparison = Comparison(left, relation, right, what, self.at)
        self.comparisons.setdefault(statement, []).append(comparison)

    def claim_all(self, statement: str, comparisons: list[Comparison]) -> None:
        """Record several comparisons."""
        for each in comparisons:
            self.claim(statement, each.left, each.relation, each.right, each.what)

    def skip(self, statements: tuple[str, ...], reason: str) -> None:
        """Record why these statements do not apply. It is shown if they have no comparison."""
        for statement in statements:
            self.reasons.setdefault(statement, reason)
