"""Whether an allocation is allowed at all."""

from exactfair.model.verdict import Verdict
from exactfair.properties.record import Property, Pruning, Subject, Witness


def _judge(subject: Subject) -> Verdict:
    ledger, problem = subject.ledger, subject.problem
    pair = None
    if problem.has_forbidden:
        pair = ledger.first_entry(problem.forbidden[ledger.owners, ledger.chores])
    if pair is None:
        return Verdict("feasible", True, {})
    witness = {"agent": problem.agents[pair[0]], "chore": problem.chores[pair[1]]}
    return Verdict("feasible", False, witness)


def _failure(witness: Witness) -> str:
    return f"{witness['agent']} holds {witness['chore']}, and that pair is forbidden."


FEASIBLE = Property(
    name="feasible",
    title="Feasible",
    description="Nobody holds a chore that is forbidden to them.",
    judge=_judge,
    failure=_failure,
    supports=frozenset({"weights", "quantities", "forbidden"}),
    fractional=True,
    by_default=lambda problem: problem.has_forbidden,
    # The search makes no infeasible allocation in the first place.
    pruning=Pruning(),
)

RECORDS = (FEASIBLE,)
