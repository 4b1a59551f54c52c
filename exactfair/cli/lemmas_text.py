"""The reports of ``exactfair lemmas``, for people."""

import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from exactfair.lemmas.cases import case_lines
from exactfair.lemmas.comparison import shown
from exactfair.lemmas.reports import CheckReport, Report, SweepReport
from exactfair.lemmas.statements import ERRATA, STATEMENTS
from exactfair.model.instance import problem_of, summary
from exactfair.model.rational import parse, show
from exactfair.model.text import listing, plural, printable

if TYPE_CHECKING:
    from exactfair.lemmas.proofs.proving import Proof, ProofReport


def list_lines() -> Iterator[str]:
    """Each id with its statement, and then the notation."""
    width = max(map(len, STATEMENTS)) + 2
    for key, statement in STATEMENTS.items():
        text = statement.text + " (False: an erratum.)" * (key in ERRATA)
        yield textwrap.fill(
            text, 100, initial_indent=key.ljust(width), subsequent_indent=" " * width
        )
    yield ""
    yield "p(S) is what a bundle pays, and d_i(S) what it costs agent i. In Algorithm 1, y is the"
    yield "fractional allocation and Y the integral one. For three agents, X is the partition as an"
    yield "iteration starts, X' follows the move to X_3, and Y follows the rebalancing."


def check_lines(report: CheckReport, every_comparison: bool) -> Iterator[str]:
    """The table of findings."""
    yield str(report)
    for each in report if every_comparison else ():
        if each.comparisons:
            yield f"\n{each.id}"
            yield from (f"  {printable(str(c))}; slack {shown(c.slack)}" for c in each.comparisons)
    own, papers = show(report.epsilon), show(report.paper_epsilon)
    yield f"\nε = {own}, " + ("the paper's." if own == papers else f"where the paper has {papers}.")
    yield from _conclusion(report)


def sweep_lines(report: SweepReport) -> Iterator[str]:
    """The table of counts and slacks, and each counterexample."""
    yield str(report)
    for each in report:
        if each.counterexample:
            yield f"\n{each.id} is refuted by {summary(problem_of(each.counterexample.instance))}:"
            yield from (f"  {printable(line)}" for line in case_lines(each.counterexample))
            yield f"  {printable(str(each.violation))}"
            yield f"  Saved as {printable(str(each.file))}, which `lemmas check` replays."
    yield ""
    yield from _coverage(report)
    if report.skipped:
        yield f"Skipped {report.skipped:,} more, at whose size ε does not lie in [0, 1)."
    yield from _conclusion(report)


def _coverage(report: SweepReport) -> Iterator[str]:
    """On how many instances anything was observed."""
    tried, first = plural(report.instances, "instance"), report.statements[0]
    if len(report.statements) > 1:
        yield f"Tried {tried}. A statement is observed only on those that exercised it."
    elif first.holds is not None:
        exercised = first.exercised - (first.index is None and not first.holds)
        rest = f" (the other {report.instances - exercised:,} did not exercise it)"
        rest *= exercised < report.instances
        yield f"Observed on {plural(exercised, 'instance')}{rest}; that proves nothing of others."
    if searched := sum(each.searched for each in report):
        yield f"A local search on the slack tried {searched:,} more."


def _conclusion(report: Report[Any]) -> Iterator[str]:
    if errata := [each.id for each in report if each.erratum and each.holds is False]:
        yield f"Refuted as on record: {listing(errata)}."
    if report.refuted:
        yield f"Refuted: {listing(report.refuted, len(report.refuted))}."
    elif all(each.holds is None for each in report):
        yield "Nothing was exercised."
    else:
        yield f"Nothing {'else ' * bool(errata)}is refuted."


def proof_lines(report: "ProofReport") -> Iterator[str]:
    """Each inequality with its reason, its failing point, or what left it undecided."""
    yield f"ε = {printable(report.epsilon)}. Below, a and b are any whole numbers from 0."
    for proof in report.inequalities:
        yield f"\nA step in the proof of {proof.id}: {proof.inequality}"
        yield from (f"  {line}" for line in _proof_lines(proof))
    yield {
        "proved": f"\nThese {len(report.inequalities)} inequalities are proved for all n, m ≥ 1. "
        "The statements that use them are not:\n`lemmas decide` proves those, one size at a time.",
        "fails": "\nThe paper's argument fails for this ε. Its statements may hold all the same.",
        "undecided": "\nUndecided: there is neither a proof nor a failing point.",
    }[report.status]


def _proof_lines(proof: "Proof") -> Iterator[str]:
    general = proof.largest_reason["margin"]
    scope = (
        f"exactly when ε ≤ {proof.largest_epsilon}" if proof.largest_epsilon else "for all ε ≥ 0"
    )
    yield f"right − left = {general}, so it holds {scope}"
    if witness := proof.witness:
        place = f"fails at n = {witness['n']}, m = {witness['m']}"
        if witness["epsilon"] is None:
            yield f"{place}, where ε divides by zero"
        else:
            epsilon, left, right = (show(parse(witness[k])) for k in ("epsilon", "left", "right"))
            yield f"{place}: ε = {epsilon}, and {left} > {right}"
    elif proof.obstacle:
        yield f"undecided: {proof.obstacle}"
    elif general == "0":
        yield "proved: the two sides are equal"
    else:
        yield f"proved: at this ε that is {proof.margin}"
        for reason in proof.reasons:
            claim = f"{reason['polynomial']} {reason['sign'].replace('>=', '≥')}"
            for piece in reason["pieces"] if set("nm") & set(claim) else ():
                yield f"  {claim}: at n = {piece['n']}, m = {piece['m']} it is {piece['value']}"
