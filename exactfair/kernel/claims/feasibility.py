"""The claim ``feasible``: nobody holds a chore that is forbidden to her."""

from typing import Any

from exactfair.kernel.case import Case
from exactfair.kernel.errors import require
from exactfair.kernel.reading import fields


def held_pair(case: Case, witness: dict[str, Any]) -> tuple[int, int]:
    """The agent and chore that a witness names. She must hold it."""
    i, c = case.agent(witness["agent"]), case.chore(witness["chore"])
    require(c in case.bundles[i], "{} does not hold {}", case.agents[i], case.chores[c])
    return i, c


def check_feasible(case: Case, name: str, holds: bool, witness: Any) -> None:
    """Confirm the pair that makes an outcome infeasible."""
    fields(witness, "the witness", () if holds else ("agent", "chore"))
    if not holds:  # ``check`` itself refuses a forbidden pair in use without this verdict.
        i, c = held_pair(case, witness)
        require(case.forbidden(i, [c]), "{} is not forbidden to {}", case.chores[c], case.agents[i])
