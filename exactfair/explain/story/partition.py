"""Algorithm 2, and the three-agent algorithm with its invariants and potential."""

from collections import Counter
from collections.abc import Iterator, Sequence

from exactfair.explain.chains import Chain, chain, counted, greatest, least
from exactfair.explain.document import Block
from exactfair.explain.pictures.graph import Node
from exactfair.explain.story.bundles import LABELS, THREE, Partition
from exactfair.explain.story.frames import Frame, Snapshot
from exactfair.explain.story.scope import text
from exactfair.explain.story.walk import Walkthrough
from exactfair.explain.words import Line, Number, say
from exactfair.model import steps
from exactfair.model.replay import PartitionState
from exactfair.model.text import plural


class PartitionStory:
    """Bundles that have no owners until the end, or else are the agents' own from the start."""

    def __init__(self, walk: Walkthrough, three: bool) -> None:
        self.walk, self.scope, self.three = walk, walk.scope, three
        self.state = PartitionState(walk.scope.problem.n)
        self._lemma = "lemma-4"
        """The lemma that restores the invariants in this iteration."""

    def tell(self, step: steps.Step) -> None:
        """One record."""
        match step:
            case steps.ChorePlaced():
                self._placed(step)
            case steps.PartitionStarted():
                self.greedy_done()
                self._started(step)
            case steps.PartitionHandedOut():
                self._handed_out(step)
            case _ if not self.walk.wants(type(step).__name__, THREE):
                self.state.apply(step)
            case steps.Relabelled():
                self._relabelled(step)
            case steps.MovedToThird():
                self._moved(step)
            case steps.Rebalanced():
                self._rebalanced(step)
            case steps.IterationEnded():
                blocks: list[Block] = [
                    *self._invariants(),
                    *self.scope.cite(self._lemma, "potential"),
                ]
                title = say("The invariants hold, and the potential is down")
                self._add("Moves", title, blocks)

    def _placed(self, step: steps.ChorePlaced) -> None:
        if not self.walk.wants("placed", THREE if self.three else [step.bundle]):
            return self.state.apply(step)
        scope, before, k = self.scope, self._now, step.bundle
        proof = chain(before.cost(0, k), "before")
        others = [before.cost(0, j) for j in range(scope.problem.n) if j != k]
        if others:
            proof = proof.then("≤", least(others), "the lightest other bundle")
        self.state.apply(step)
        names = scope.chore(step.chore), self._now.called(k), scope.agent(0)
        why = "By {2}'s disutilities, {0} is a costliest chore left, at {3}, and {1} is lightest."
        blocks: list[Block] = [text(why, *names, scope.problem.cost(0, step.chore)), proof]
        title = say("Put {0} into {1}", *names)
        return self._add("Greedy", title, [*blocks, *scope.cite("lemma-3")], before)

    def greedy_done(self) -> None:
        """The end of Algorithm 2."""
        why = (
            "The last chore to join a bundle is its cheapest, and joined when that bundle was "
            "lightest. So by {}'s disutilities, no bundle less any one chore outweighs another."
        )
        blocks: list[Block] = [
            text(why, self.scope.agent(0)),
            *self.walk.untold(),
            self._now.table(),
        ]
        title = say("All {} placed", plural(self.scope.problem.units, "chore"))
        self._add("Greedy", title, [*blocks, *self.scope.cite("lemma-3")])

    def _started(self, step: steps.PartitionStarted) -> None:
        self.state.apply(step)
        why = (
            "Agents 1, 2 and 3 are {0}, {1} and {2}. The bundles are renumbered so that X_3 is the "
            "lightest for {2}. A bundle is tEFX-feasible for an agent if, after passing any one of "
            "its chores to another bundle, it is no heavier than that one. Each iteration keeps "
            "three invariants, and lowers the potential."
        )
        blocks: list[Block] = [
            text(why, *map(self.scope.agent, THREE)),
            *self._invariants(),
            *self.scope.cite("invariant-1", "invariant-2", "invariant-3"),
        ]
        self._add("Invariants", say("{} ranks the bundles", self.scope.agent(2)), blocks)

    def _relabelled(self, step: steps.Relabelled) -> None:
        self.state.apply(step)
        why = "Every iteration assumes that X_1 is the lighter of the two for {}."
        blocks: list[Block] = [
            text(why, self.scope.agent(2)),
            chain(self._now.cost(2, 0)).then("<", self._now.cost(2, 1)),
        ]
        blocks += self.scope.cite("observation-7")
        self._add("Moves", say("X_1 and X_2 swap names"), blocks)

    def _moved(self, step: steps.MovedToThird) -> None:
        before, proof = self._now, self._now.transfer(2, 0, ">")
        self.state.apply(step)
        self._lemma = "lemma-4"
        names = self.scope.chore(step.chore), self.scope.agent(2)
        why = (
            "Only X_3 is tEFX-feasible for {1}. So the chore in X_1 that {1} minds least, {0}, "
            "moves there, and X_3 is still the lighter of the two for {1}. The paper calls the "
            "result X′."
        )
        blocks: list[Block] = [
            text(why, *names),
            proof,
            self._now.table(),
            *self.scope.cite("observation-7"),
        ]
        self._add("Moves", say("Move {0} from X_1 to X_3", *names), blocks, before)

    def _rebalanced(self, step: steps.Rebalanced) -> None:
        before, proof = self._now, self._now.transfer(0, 1, ">")
        self.state.apply(step)
        self._lemma = "lemma-5"
        why = (
            "X_2 is no longer tEFX-feasible for {0}. So the chores in it that {0} minds least move "
            "to X_1, for as long as X_1 stays the lighter. The paper calls the result Y."
        )
        after = chain(self._now.cost(0, 0), "after").then("<", self._now.cost(0, 1))
        blocks: list[Block] = [text(why, self.scope.agent(0)), proof, after, self._now.table()]
        title = say("Rebalance: move {} from X_2 to X_1", self.scope.bundle(Counter(step.chores)))
        self._add("Moves", title, [*blocks, *self.scope.cite("lemma-5")], before)

    def _handed_out(self, step: steps.PartitionHandedOut) -> None:
        scope, first, third = self.scope, self.scope.agent(0), self.scope.agent(2)
        moves = plural(self.walk.counts[steps.MovedToThird.__name__], "move")
        if step.ending == "tefx":
            title = say("{} accepts two bundles", third)
            why = (
                "After {0} to X_3, {3} is tEFX-feasible for {2}, as X_3 is. By Invariant 1, X_1 "
                "and X_2 both are for {1}."
            )
            proofs: list[Block] = [
                self._now.transfer(2, step.spare, "≤"),
                *scope.cite("invariant-3"),
            ]
        else:
            title = say("Two bundles each are within a third")
            why = (
                "After {0} to X_3 and the rebalancing, X_3 is not tEFX-feasible for {2}. But then "
                "X_2 and X_3 are within a third for {2}, and X_1 and X_2 are for {1}."
            )
            proofs = [
                self._now.transfer(2, 2, ">"),
                *(self._within_third(*pair) for pair in ((2, 1), (2, 2), (0, 0), (0, 1))),
                *scope.cite("observation-8", "observation-9", "observation-10"),
            ]
        said = text(why, moves, first, third, self._now.called(step.spare))
        self._add("Ending", title, [said, *self.walk.untold(), *proofs])
        second, choice = scope.agent(1), step.takes[1]
        rest = least(self._now.cost(1, k) for k in THREE if k != choice)
        blocks: list[Block] = [
            text(
                "{} takes a lightest bundle, {}. That leaves an acceptable one for each of the "
                "others: {} takes {}, and {} takes {}. The allocation is {}.",
                *(
                    part
                    for i in (1, 0, 2)
                    for part in (scope.agent(i), self._now.called(step.takes[i]))
                ),
                "tEFX" if step.ending == "tefx" else "proportional",
            ),
            chain(self._now.cost(1, choice)).then("≤", rest, "the next lightest"),
            self._now.table(),
            *scope.cite("theorem-2"),
        ]
        self._add("Ending", say("{} chooses first", second), blocks, takes=step.takes)

    def _invariants(self) -> Iterator[Block]:
        x = self._now
        yield x.table()
        for k in (0, 1):
            yield x.transfer(0, k, "≤", "Invariant 1")
        less = greatest(x.less_cheapest(0, k) for k in (0, 1))
        yield chain(less, "the larger of the two").then("≤", x.cost(0, 2), "Invariant 2")
        yield x.transfer(2, 2, "≤", "Invariant 3")
        units = counted("m", self.scope.problem.units, given=True)
        yield chain(x.potential(), "the potential").then("≤", units)

    def _within_third(self, agent: int, k: int) -> Chain:
        return chain(self._now.cost(agent, k)).then("≤", self._now.third(agent))

    @property
    def _now(self) -> Partition:
        return Partition(self.scope, self.state.bundles, "X" if self.three else None)

    def _add(
        self,
        stage: str,
        title: Line,
        blocks: Sequence[Block],
        before: Partition | None = None,
        takes: Sequence[int] = (),
    ) -> None:
        """Tell a step, and mark the chores that have changed bundles since ``before``."""
        now = self._now
        picture = now.figure(before, takes) if self.three else None
        frame = Frame(
            self._snapshot(now, takes),
            self._snapshot(before) if before else None,
            use="handout" if stage == "Invariants" or takes else "screen",
            picture=picture,
        )
        self.walk.add(stage, title, blocks, frame)

    def _snapshot(self, x: Partition, takes: Sequence[int] = ()) -> Snapshot:
        nodes = {}
        for k in range(len(x.bundles)):
            first = Number(x.cost(0, k).value, 6)
            if takes:
                nodes[k] = Node(self.scope.agent(takes.index(k)), f"takes {LABELS[k]}")
            elif self.three:
                nodes[k] = Node(LABELS[k], f"d₁ {first}, d₃ {Number(x.cost(2, k).value, 6)}")
            else:
                nodes[k] = Node(self.scope.agent(k), f"load {first}")
        return Snapshot(x.bundles, [{} for _ in x.bundles], holders=nodes)
