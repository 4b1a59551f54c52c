"""The claims that are inequalities between bundles, and the least α of each."""

from fractions import Fraction
from typing import Any

from exactfair.kernel.case import Case, Cost
from exactfair.kernel.claims.least_side import envy_bound, most_envied
from exactfair.kernel.claims.sides import INEQUALITIES, SHARE_BASED, left_side, right_side, worth
from exactfair.kernel.errors import FalseClaim, expect, require, show
from exactfair.kernel.reading import fields


def confirm_left(case: Case, name: str, i: int, entry: Any) -> tuple[int | None, Fraction]:
    """Confirm the entry's ``chore`` and ``left``, and return them."""
    c, left = left_side(case, name, i)
    b = None if entry["chore"] is None else case.chore(entry["chore"])
    if b != c and (
        c is None or b not in case.bundles[i] or worth(case, name, i, b) != worth(case, name, i, c)
    ):
        proper = "null" if c is None else f"{show(case.chores[c])} or its equal"
        agent, stated = show(case.agents[i]), show(entry["chore"])
        raise FalseClaim(f"the chore of {agent} is {proper}, not {stated}")
    case.confirm(i, "the left side", entry["left"], left)
    return c, left


def check_content(case: Case, name: str, i: int, entry: Any, *more: str) -> None:
    """Agent i satisfies the inequality against everyone."""
    stated = ["right"] if INEQUALITIES[name].right in ("share", "earning", "burden") else []
    fields(entry, f"the entry of {show(case.agents[i])}", ("chore", "left", *stated, *more))
    c, left = confirm_left(case, name, i, entry)
    if not stated and left <= envy_bound(case, name, i):
        return
    right = right_side(case, name, i, c, j := most_envied(case, name, i, c))
    if right is not None and left > right:
        agent, other = show(case.agents[i]), "her share" if j is None else show(case.agents[j])
        raise FalseClaim(f"{agent} against {other}: left {show(left)} > right {show(right)}")
    if stated:
        case.confirm(i, "the right side", entry["right"], right, nullable=name not in SHARE_BASED)


def check_violation(case: Case, name: str, witness: Any, *optional: str) -> int:
    """The witness names a violated inequality. Return its agent."""
    fields(witness, "the witness", ("agent", "other", "chore", "left", "right"), *optional)
    expect(name not in SHARE_BASED or witness["other"] is None, "other must be null")
    i = case.agent(witness["agent"])
    j = None if name in SHARE_BASED else case.agent(witness["other"])
    c, left = confirm_left(case, name, i, witness)
    if (right := right_side(case, name, i, c, j)) is None:
        raise FalseClaim(f"no violation for {show(case.agents[i])}: the right side is infinite")
    require(left > right, "no violation for {}: left {} <= right {}", case.agents[i], left, right)
    case.confirm(i, "the right side", witness["right"], right)
    return i


def least_alpha(case: Case, name: str) -> Cost:
    """The least α with left ≤ α·right throughout, or None if there is none."""
    alpha = Fraction(0)
    for i in range(case.n):
        c, left = left_side(case, name, i)
        case.meter.multiply(alpha, bound := envy_bound(case, name, i), 4)
        if left <= alpha * bound:
            continue
        right = right_side(case, name, i, c, most_envied(case, name, i, c))
        if right == 0:
            return None
        if right is not None:
            case.meter.multiply(alpha, needed := left / right, 2)
            alpha = max(alpha, needed)
    return alpha


def check_inequality(case: Case, name: str, holds: bool, witness: Any) -> None:
    """Confirm an entry for every agent, or one violation, and then any α."""
    optional = ["alpha"] if INEQUALITIES[name].alpha else []
    if holds:
        fields(witness, "the witness", ["agents"], *optional)
        for i, entry in enumerate(case.per_agent(witness["agents"], "agents")):
            check_content(case, name, i, entry)
    else:
        check_violation(case, name, witness, *optional)
    if "alpha" in witness:
        stated = None if witness["alpha"] == "inf" else case.number(witness["alpha"], "alpha")
        if stated != (alpha := least_alpha(case, name)):
            actual = "inf" if alpha is None else show(alpha)
            raise FalseClaim(f"alpha is {actual}, not {witness['alpha']}")


def check_prop_or_tefx(case: Case, name: str, holds: bool, witness: Any) -> None:
    """Every agent satisfies one of the two, or one agent violates both."""
    fields(witness, "the witness", ["agents"] if holds else ["prop", "tefx"])
    if holds:
        for i, entry in enumerate(case.per_agent(witness["agents"], "agents")):
            known = isinstance(entry, dict) and entry.get("by") in ("prop", "tefx")
            expect(known, "the entry of {} needs 'by': 'prop' or 'tefx'", case.agents[i])
            check_content(case, entry["by"], i, entry, "by")
    else:
        i, j = (check_violation(case, part, witness[part]) for part in ("prop", "tefx"))
        require(i == j, "the two violations are for different agents")
