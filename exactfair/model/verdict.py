"""The answer to "does this property hold?", with its evidence."""

import builtins
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NoReturn

from exactfair.model.errors import AmbiguousTruthError


@dataclass(frozen=True)
class Verdict:
    """Whether a property holds, and why.

    ``holds`` is ``None`` when the question is undecided or not applicable. ``witness`` has the
    fields that the certificate's specification lists, with names as text and exact numbers.
    """

    property: str
    holds: bool | None
    witness: Mapping[str, Any]

    @builtins.property
    def proved(self) -> bool:
        """Whether the witness proves the answer, be it yes or no.

        A search's yes whose proof is too large or unfinished holds, and is not proved.
        """
        return "status" not in self.witness

    def __repr__(self) -> str:
        try:
            witness = repr(self.witness)
        except ValueError:  # Python refuses to print an integer of more than 4,300 digits.
            witness = "<numbers too long to print>"
        return f"Verdict(property={self.property!r}, holds={self.holds}, witness={witness})"

    def __bool__(self) -> NoReturn:
        raise AmbiguousTruthError(
            f"a verdict is not a boolean, since {self.property} may be undecided; "
            "test `verdict.holds is True`"
        )


def status(verdict: Verdict) -> str:
    """``holds``, ``fails``, ``unconfirmed``, ``undecided`` or ``not-applicable``."""
    return str(verdict.witness.get("status", "holds" if verdict.holds else "fails"))


def open_verdict(name: str, state: str, reason: str) -> Verdict:
    """A verdict that proves nothing: ``unconfirmed``, ``undecided`` or ``not-applicable``."""
    holds = True if state == "unconfirmed" else None
    return Verdict(name, holds, {"status": state, "reason": reason})
