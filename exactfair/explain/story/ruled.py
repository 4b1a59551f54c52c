"""The search under rules, which is not the paper's and has no prices."""

from collections.abc import Sequence

from exactfair.explain.document import Block, Section
from exactfair.explain.story.frames import Frame, Snapshot
from exactfair.explain.story.scope import Scope, table, text
from exactfair.explain.story.walk import Walkthrough
from exactfair.explain.words import Value, say
from exactfair.model import steps
from exactfair.model.problem import Bundles
from exactfair.model.rules import load_range
from exactfair.model.text import plural

_MOST_TOLD = 8
_OUTLINE = (
    "The paper's algorithms do not cover rules, and this run did not follow them. Give each agent "
    "a positive weight β_i. An allocation that keeps the rules and has the least total of "
    "β_i · d_i(X_i) is efficient. The search changes the weights, and chooses among tied "
    "allocations, until one is fair too. It runs in floating point and is not sure to succeed, so "
    "no step proves anything. The proofs further down are exact."
)
_MOVES = {
    "start": ("Start from an allocation of least weighted cost", "It keeps every rule."),
    "balancing": (
        "Pass chores along ties to the envied",
        "A chore can change hands between two agents whose weighted costs tie. Where none do, "
        "the weights of the envied fall until a tie appears.",
    ),
    "exchanges": (
        "Exchange chores round a cycle of ties",
        "Everybody on the cycle gives one unit and takes one, so the loads stay as they were.",
    ),
    "reweighting": (
        "Change the weights",
        "β rises for those who envy and falls for the envied, and the allocation is again one of "
        "least weighted cost.",
    ),
}
_SOURCES = {
    "search": "The search reached this allocation.",
    "relaxation": "The search failed. The method without rules gave this, which keeps them.",
    "enumeration": "The search failed. An exhaustive search found this allocation.",
    "narrowing": "The search failed within the given loads, and found this within narrower ones.",
    "repair": "No allocation was found that is both fair and efficient. This one was sought for "
    "fairness alone.",
    "efficiency": "The search did not reach all that it aims for. This is the efficient "
    "allocation with the least envy that it met.",
}


def ruled_section(scope: Scope, records: Sequence[steps.Step]) -> Section:
    """The first few changes that the search made, each narrowing, and the result."""
    walk = Walkthrough(scope)
    last: Bundles | None = None
    shown: Bundles | None = None
    changes = told = 0
    for record in records:
        match record:
            case steps.LeastCostReached() if record.bundles != last:
                changes += 1
                if told < _MOST_TOLD and (
                    last is None or scope.follows(_changed(last, record.bundles))
                ):
                    told, shown = told + 1, record.bundles
                    _reached(walk, record, None if record.by == "start" else last)
                last = record.bundles
            case steps.LoadsNarrowed():
                bounds = zip(record.min_loads, record.max_loads, strict=True)
                rows = ((scope.agent(i), load_range(*pair)) for i, pair in enumerate(bounds))
                blocks: list[Block] = [
                    text("Fairness was not reached, so the search starts again."),
                    table(say("The narrower bounds"), ["Agent", "Load"], rows),
                ]
                walk.add("Search", say("Narrow the loads"), blocks, _frame(last or []))
            case steps.SettledUnderRules():
                blocks = [text(_SOURCES[record.by] + " Exact arithmetic now judges it.")]
                if told < changes:
                    untold = plural(changes - told, "allocation")
                    blocks.append(text("The search met {} more than are shown.", untold))
                frame = _frame(record.bundles, shown if scope.small else None, listed=True)
                walk.add("Result", say("The result"), blocks, frame)
    return Section("steps", "Step by step", [text(_OUTLINE)], walk.steps())


def _reached(walk: Walkthrough, record: steps.LeastCostReached, before: Bundles | None) -> None:
    scope, (title, why) = walk.scope, _MOVES[record.by]
    blocks: list[Block] = [text(why)]
    if before:
        rows: list[list[Value]] = []
        for i in _changed(before, record.bundles):
            old, new = before[i], record.bundles[i]
            lost, won = (
                {c: a[c] - b.get(c, 0) for c in a if a[c] > b.get(c, 0)}
                for a, b in ((old, new), (new, old))
            )
            if scope.follows([i]):
                rows.append([scope.agent(i), scope.bundle(lost), scope.bundle(won)])
        blocks.append(table(say("What changes"), ["Agent", "Gives up", "Takes"], rows))
    enviers = scope.people(record.enviers) or "nobody"
    blocks.append(text("By the search's estimate, {} can envy beyond one chore here.", enviers))
    walk.add("Search", say(title), blocks, _frame(record.bundles, before, listed=not before))


def _changed(before: Bundles, after: Bundles) -> list[int]:
    return [i for i, bundle in enumerate(after) if dict(bundle) != dict(before[i])]


def _frame(after: Bundles, before: Bundles | None = None, listed: bool = False) -> Frame:
    none: list[dict[int, int]] = [{} for _ in after]
    earlier = Snapshot(before, none) if before else None
    about = _changed(before, after) if before else []
    return Frame(Snapshot(after, none), earlier, listed, about)
