"""Hands each record of a run to the story that tells it."""

from collections.abc import Sequence
from itertools import groupby

from exactfair.explain.document import Section
from exactfair.explain.story.balancing import BalancingStory
from exactfair.explain.story.market import MarketStory
from exactfair.explain.story.partition import PartitionStory
from exactfair.explain.story.rounding import RoundingStory
from exactfair.explain.story.ruled import ruled_section
from exactfair.explain.story.scope import Scope, text
from exactfair.explain.story.walk import Walkthrough
from exactfair.methods.registry import METHODS
from exactfair.model import steps
from exactfair.model.replay import MarketState

_NO_MARKET = "No chore is painful to everybody. Each goes to an agent who finds it free."


def method_section(scope: Scope, method: str, records: Sequence[steps.Step]) -> Section:
    """The walk through a run."""
    if scope.problem.has_rules:
        return ruled_section(scope, records)
    walk = Walkthrough(scope)
    if "mpb" in METHODS[method].claims:  # The method works with prices.
        _tell_market(walk, records)
    else:
        story = PartitionStory(walk, three=method == "three-agents")
        for record in records:
            story.tell(record)
        if not story.three:
            story.greedy_done()
    told = walk.steps()
    opening = METHODS[method].outline if told else _NO_MARKET
    return Section("steps", "Step by step", [text(opening)], told)


def _is_leaf(record: steps.Step) -> bool:
    return isinstance(record, steps.LotAssigned) and record.role == "leaf"


def _tell_market(walk: Walkthrough, records: Sequence[steps.Step]) -> None:
    epsilon = next((r.epsilon for r in records if isinstance(r, steps.RoundingStarted)), None)
    shared = walk, MarketState(), epsilon
    stories = MarketStory(*shared), RoundingStory(*shared), BalancingStory(*shared)
    for leaves, run in groupby(records, _is_leaf):
        if leaves:
            stories[1].leaves([record for record in run if isinstance(record, steps.LotAssigned)])
        else:
            for record in run:
                _tell(record, *stories)


def _tell(
    record: steps.Step, market: MarketStory, rounding: RoundingStory, balancing: BalancingStory
) -> None:
    match record:
        case steps.EquilibriumReached() | steps.FellBack():
            market.tell(record)
        case steps.CycleCancelled():
            market.cancelled(record)
        case steps.MadeAcyclic():
            market.acyclic(record)
        case steps.RoundingStarted():
            rounding.started(record)
        case steps.EdgeRemoved():
            rounding.removed(record)
        case steps.PhaseTwoStarted():
            rounding.second_phase()
        case steps.TreeRooted():
            rounding.rooted(record)
        case steps.LotAssigned():
            rounding.taken(record)
        case steps.RoundingFinished():
            rounding.finished()
        case steps.CopyDropped():
            rounding.dropped(record)
        case steps.BalancingStarted():
            balancing.started(record)
        case steps.ChoreMoved():
            balancing.moved(record)
        case steps.PricesLowered():
            balancing.lowered(record)
        case steps.AgentsSetAside():
            balancing.set_aside(record)
        case steps.BalancingStopped():
            balancing.stopped(record)
        case steps.FoundBySearch() | steps.EarlierResultKept() | steps.HiddenEnvyRemoved():
            balancing.replaced(record)
