"""Algorithm 2, and the three-agent algorithm with its invariants and potential."""

from collections import Counter
from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from exactfair.explain.chains import Chain, Term, chain, total
from exactfair.explain.document import Block, Table
from exactfair.explain.pictures.graph import Node
from exactfair.explain.story.frames import Frame, Snapshot
from exactfair.explain.story.scope import table, text
from exactfair.explain.story.walk import Walkthrough
from exactfair.explain.words import Line, Number, Symbol, say
from exactfair.model import steps
from exactfair.model.replay import PartitionState
from exactfair.model.text import plural

_LABELS = ("X₁", "X₂", "X₃")
_ALL = range(3)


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
            case _ if not self.walk.wants(type(step).__name__, _ALL):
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
                title = say("The invariants hold, and the potential is down to {}", step.potential)
                self._add("Moves", title, blocks)

    def _placed(self, step: steps.ChorePlaced) -> None:
        if not self.walk.wants("placed", _ALL if self.three else [step.bundle]):
            return self.state.apply(step)
        scope, before, k = self.scope, self._snapshot(), step.bundle
        proof = chain(self._cost(0, k), "before")
        others = [self._cost(0, j) for j in range(scope.problem.n) if j != k]
        if others:
            proof = proof.then("≤", min(others, key=lambda t: t.value), "the lightest other bundle")
        self.state.apply(step)
        names = scope.chore(step.chore), self._called(k), scope.agent(0)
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
        blocks: list[Block] = [text(why, self.scope.agent(0)), *self.walk.untold(), self._bundles()]
        title = say("All {} placed", plural(self.scope.problem.units, "chore"))
        self._add("Greedy", title, [*blocks, *self.scope.cite("lemma-3")])

    def _started(self, step: steps.PartitionStarted) -> None:
        before = self._snapshot()
        self.state.apply(step)
        why = (
            "Agents 1, 2 and 3 are {0}, {1} and {2}. The bundles are renumbered so that X_3 is the "
            "lightest for {2}. A bundle is tEFX-feasible for an agent if, after passing any one of "
            "its chores to another bundle, it is no heavier than that one. Each iteration keeps "
            "three invariants, and lowers the potential."
        )
        blocks: list[Block] = [
            text(why, *map(self.scope.agent, _ALL)),
            *self._invariants(),
            *self.scope.cite("invariant-1", "invariant-2", "invariant-3"),
        ]
        self._add("Invariants", say("{} ranks the bundles", self.scope.agent(2)), blocks, before)

    def _relabelled(self, step: steps.Relabelled) -> None:
        before = self._snapshot()
        self.state.apply(step)
        why = "Every iteration assumes that X_1 is the lighter of the two for {}."
        blocks: list[Block] = [
            text(why, self.scope.agent(2)),
            chain(self._cost(2, 0)).then("<", self._cost(2, 1)),
        ]
        blocks += self.scope.cite("observation-7")
        self._add("Moves", say("X_1 and X_2 swap names"), blocks, before)

    def _moved(self, step: steps.MovedToThird) -> None:
        before, proof = self._snapshot(), self._transfer(2, 0, ">")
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
            self._bundles(),
            *self.scope.cite("observation-7"),
        ]
        self._add("Moves", say("Move {0} from X_1 to X_3", *names), blocks, before)

    def _rebalanced(self, step: steps.Rebalanced) -> None:
        before, proof = self._snapshot(), self._transfer(0, 1, ">")
        self.state.apply(step)
        self._lemma = "lemma-5"
        why = (
            "X_2 is no longer tEFX-feasible for {0}. So the chores in it that {0} minds least move "
            "to X_1, for as long as X_1 stays the lighter. The paper calls the result Y."
        )
        after = chain(self._cost(0, 0), "after").then("<", self._cost(0, 1))
        blocks: list[Block] = [text(why, self.scope.agent(0)), proof, after, self._bundles()]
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
            proofs: list[Block] = [self._transfer(2, step.spare, "≤"), *scope.cite("invariant-3")]
        else:
            title = say("Two bundles each are within a third")
            why = (
                "After {0} to X_3 and the rebalancing, X_3 is not tEFX-feasible for {2}. But then "
                "X_2 and X_3 are within a third for {2}, and X_1 and X_2 are for {1}."
            )
            proofs = [
                self._transfer(2, 2, ">"),
                *(self._within_third(*pair) for pair in ((2, 1), (2, 2), (0, 0), (0, 1))),
                *scope.cite("observation-8", "observation-9", "observation-10"),
            ]
        said = text(why, moves, first, third, self._called(step.spare))
        self._add("Ending", title, [said, *self.walk.untold(), *proofs])
        second, choice = scope.agent(1), step.takes[1]
        rest = min((self._cost(1, k) for k in _ALL if k != choice), key=lambda term: term.value)
        blocks: list[Block] = [
            text(
                "{} takes a lightest bundle, {}. That leaves an acceptable one for each of the "
                "others: {} takes {}, and {} takes {}. The allocation is {}.",
                *(
                    part
                    for i in (1, 0, 2)
                    for part in (scope.agent(i), self._called(step.takes[i]))
                ),
                "tEFX" if step.ending == "tefx" else "proportional",
            ),
            chain(self._cost(1, choice)).then("≤", rest, "the next lightest"),
            self._bundles(),
            *scope.cite("theorem-2"),
        ]
        frame = Frame(self._snapshot(step.takes))
        self.walk.add("Ending", say("{} chooses first", second), blocks, frame)

    def _invariants(self) -> Iterator[Block]:
        yield self._bundles()
        for k in (0, 1):
            yield self._transfer(0, k, "≤", "Invariant 1")
        less = max((self._less_cheapest(0, k) for k in (0, 1)), key=lambda term: term.value)
        yield chain(less, "the larger of the two").then("≤", self._cost(0, 2), "Invariant 2")
        yield self._transfer(2, 2, "≤", "Invariant 3")
        sizes = (mpq(bundle.total()) for bundle in self.state.bundles[:2])
        units = Term(say("m"), mpq(self.scope.problem.units))
        yield chain(total(say("|X_1| + |X_2|"), sizes), "the potential").then("≤", units)

    def _cheapest(self, agent: int, k: int) -> int | None:
        bundle, cost = sorted(self.state.bundles[k]), self.scope.problem.cost
        return min(bundle, key=lambda chore: cost(agent, chore), default=None)

    def _less_cheapest(self, agent: int, k: int) -> Term:
        bundle = self.state.bundles[k]
        return self.scope.cost_less(agent, bundle, self._called(k), self._cheapest(agent, k))

    def _transfer(self, agent: int, k: int, relation: str, reason: str = "") -> Chain:
        """tEFX-feasibility of a bundle, which its cheapest chore and lightest rival settle."""
        chore, bundles = self._cheapest(agent, k), self.state.bundles
        rivals = (
            self.scope.cost_with(agent, bundles[j], self._called(j), chore) for j in _ALL if j != k
        )
        verdict = "tEFX-feasible" if relation == "≤" else "not tEFX-feasible"
        lightest = min(rivals, key=lambda term: term.value)
        return chain(self._less_cheapest(agent, k)).then(relation, lightest, reason or verdict)

    def _within_third(self, agent: int, k: int) -> Chain:
        everything = sum(self._cost(agent, j).value for j in _ALL)
        return chain(self._cost(agent, k)).then("≤", self.scope.fair_share(agent, everything))

    def _called(self, k: int) -> Line:
        return (Symbol("X", str(k + 1)),) if self.three else self.scope.own(k)

    def _cost(self, agent: int, k: int) -> Term:
        return self.scope.cost(agent, self.state.bundles[k], self._called(k))

    def _bundles(self) -> Table:
        scope, judges = self.scope, _ALL if self.three else [0]
        rows = (
            [self._called(k), scope.bundle(bundle), *(self._cost(i, k).value for i in judges)]
            for k, bundle in enumerate(self.state.bundles)
        )
        return table(say("What each bundle costs"), ["", "Chores", *map(scope.agent, judges)], rows)

    def _add(
        self, stage: str, title: Line, blocks: Sequence[Block], before: Snapshot | None = None
    ) -> None:
        self.walk.add(stage, title, blocks, Frame(self._snapshot(), before))

    def _snapshot(self, takes: Sequence[int] = ()) -> Snapshot:
        held, nodes = [dict(bundle) for bundle in self.state.bundles], {}
        for k in range(len(held)):
            first = Number(self._cost(0, k).value, 6)
            if takes:
                nodes[k] = Node(self.scope.agent(takes.index(k)), f"takes {_LABELS[k]}")
            elif self.three:
                nodes[k] = Node(_LABELS[k], f"d₁ {first}, d₃ {Number(self._cost(2, k).value, 6)}")
            else:
                nodes[k] = Node(self.scope.agent(k), f"load {first}")
        return Snapshot(held, [{} for _ in held], holders=nodes)
