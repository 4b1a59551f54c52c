"""Keeping what a search found apart from what the checker confirms within its limits."""

from collections.abc import Sequence
from typing import NamedTuple

from exactfair import checker
from exactfair.certify.certificate import Certificate, certify
from exactfair.kernel.claims.registry import CLAIMS
from exactfair.model.errors import LimitError, UndecidedError
from exactfair.model.limits import DEFAULT_LIMITS, Limits, how_to_raise, proof_too_long
from exactfair.model.problem import Bundles, Problem
from exactfair.model.verdict import Verdict, open_verdict
from exactfair.properties import DEFAULT_BUDGET, judge

_UNFINISHED = (
    "the search for a proof of the maximin shares used up its budget; "
    "raise it with --budget N, or budget=N in Python"
)


class Confirmed(NamedTuple):
    """Verdicts that the checker accepts, and why the α of MMS had to be dropped, if it had."""

    verdicts: list[Verdict]
    alpha_note: str | None = None


def confirmed(
    problem: Problem,
    bundles: Bundles,
    verdicts: Sequence[Verdict],
    *,
    budget: int = DEFAULT_BUDGET,
    limits: Limits = DEFAULT_LIMITS,
) -> Confirmed:
    """As much of the verdicts as is proved within the limits.

    Where replays can stand in for all proofs by cases, they do, so that a document which needs
    nothing newer stays at version 1. Maximin shares without a proof are dropped, and a yes
    without one becomes ``unconfirmed``.
    """
    if not any(map(_is_searched, verdicts)):
        return Confirmed(list(verdicts))
    if not problem.has_rules and all(CLAIMS[x.property].since == 1 for x in verdicts):
        replays = list(map(_as_replay, verdicts))
        if within_limits(problem, [*filter(_is_searched, replays)], bundles, limits)[0]:
            return Confirmed(replays)
    kept, alpha_note = [], None
    for verdict in verdicts:
        reason = _fault(problem, bundles, verdict, limits)
        if reason and "shares" in verdict.witness:
            verdict = judge(problem, bundles, [verdict.property], budget=budget)[-1]
            alpha_note, reason = reason, _fault(problem, bundles, verdict, limits)
        kept.append(open_verdict(verdict.property, "unconfirmed", reason) if reason else verdict)
    return Confirmed(kept, alpha_note)


def within_limits(
    problem: Problem, verdicts: Sequence[Verdict], bundles: Bundles | None, limits: Limits
) -> tuple[Certificate | None, str | None]:
    """The certificate, if its proofs by cases keep the limits. Otherwise, why there is none."""
    size = max(map(_proof_size, verdicts))
    if size > limits.proof_steps:
        return None, proof_too_long(size, limits)
    bounds = checker.UNLIMITED._replace(
        replay=min(limits.replay, DEFAULT_LIMITS.replay),
        proof_depth=limits.proof_depth,
        proof_work=limits.proof_work,
    )
    try:
        return certify(problem, verdicts, bundles=bundles, limits=bounds), None
    except UndecidedError:
        return None, _UNFINISHED
    except LimitError as error:
        name = "proof_depth" if "proof-depth" in str(error) else "proof_work"
        return None, (
            f"the proof has {size:,} steps, and its {name[6:]} is past the limit of "
            f"{getattr(limits, name):,}; {how_to_raise(name)}"
        )


def _proof_size(verdict: Verdict) -> int:
    witness = verdict.witness
    proofs = [witness.get("proof"), *witness.get("floors", {}).values()]
    return sum(len(proof["steps"]) for proof in proofs if proof)


def _is_searched(verdict: Verdict) -> bool:
    keys = {"po": {"proof", "replay"}, "mms": {"shares", "agents"}}.get(verdict.property, set())
    return not keys.isdisjoint(verdict.witness)


def _fault(problem: Problem, bundles: Bundles, verdict: Verdict, limits: Limits) -> str | None:
    return within_limits(problem, [verdict], bundles, limits)[1] if _is_searched(verdict) else None


def _as_replay(verdict: Verdict) -> Verdict:
    if verdict.property == "po" and "proof" in verdict.witness:
        return Verdict("po", True, {"replay": True})
    witness = {key: item for key, item in verdict.witness.items() if key != "floors"}
    return Verdict(verdict.property, verdict.holds, witness)
