"""The arguments that lie behind a run, in the order of the proof."""

from collections.abc import Sequence

from exactfair.explain.arguments.epsilon import why_epsilon
from exactfair.explain.arguments.moments import Moments
from exactfair.explain.arguments.partition import PartitionProof, greedy_proof
from exactfair.explain.arguments.prices import propositions
from exactfair.explain.arguments.rounding import RoundingProof
from exactfair.explain.document import Argument, Section
from exactfair.explain.story.case import Case
from exactfair.explain.story.scope import text
from exactfair.model import steps

_OPENING = (
    "The steps show one run. These arguments hold for every instance. Each is given in symbols, "
    "and then with this run's numbers."
)


def arguments_section(case: Case, records: Sequence[steps.Step]) -> list[Section]:
    """The section, unless the run rests on none of the paper's statements."""
    found = _arguments(case, records)
    return [Section("arguments", "The arguments", [text(_OPENING), *found])] if found else []


def _arguments(case: Case, records: Sequence[steps.Step]) -> list[Argument]:
    scope, kinds = case.scope, set(map(type, records))
    if case.problem.has_rules:
        return []
    if steps.PartitionStarted in kinds:
        return PartitionProof(scope, records).arguments()
    if steps.ChorePlaced in kinds:
        return [greedy_proof(scope, records)]
    if steps.RoundingFinished not in kinds or scope.weighted:
        return propositions(case, "X") if case.prices and any(case.prices) else []
    run = Moments(records)
    proof = RoundingProof(scope, run)
    letter = "X" if steps.CopyDropped in kinds else "Y"
    return [*proof.lemmas(), *propositions(case, letter), proof.theorem(), why_epsilon(scope, run)]
