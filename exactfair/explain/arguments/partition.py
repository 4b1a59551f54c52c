"""Lemma 3, and Theorem 2 with its invariants and potential."""

from collections import Counter
from collections.abc import Iterator, Sequence

from exactfair.explain.arguments.common import here, not_met, proof
from exactfair.explain.chains import Term, chain, counted, least
from exactfair.explain.document import Argument, Block
from exactfair.explain.story.bundles import THREE, Partition
from exactfair.explain.story.scope import Scope, text
from exactfair.explain.words import say
from exactfair.model import steps
from exactfair.model.replay import PartitionState

_SETTING = (
    "A bundle S of a partition is tEFX-feasible for agent i if d_i(S − c) ≤ d_i(T + c) for each "
    "chore c in S and each other bundle T. Her cheapest chore in S is the hardest case, and her "
    "lightest bundle is always feasible. An allocation is tEFX if everybody's own bundle is "
    "feasible for her, and proportional if it costs her at most a third of all the chores, M.",
    "The algorithm keeps a partition X_1, X_2, X_3 with three invariants. Invariant 1: X_1 and "
    "X_2 are both feasible for agent 1. Invariant 2: without any one chore, each of X_1 and X_2 "
    "costs agent 1 at most d_1(X_3). Invariant 3: X_3 is feasible for agent 3.",
    "Each iteration names the bundles so that d_3(X_1) ≤ d_3(X_2). If X_1 or X_2 is feasible for "
    "agent 3, it stops. Otherwise her cheapest chore in X_1 moves to X_3, which gives X′. If X′_2 "
    "is not feasible for agent 1, that agent's cheapest chores move from X′_2 to X′_1 for as long "
    "as X′_1 stays strictly the lighter for her, which gives Y. If Y_3 is not feasible for "
    "agent 3, it stops too.",
)


def greedy_proof(scope: Scope, records: Sequence[steps.Step]) -> Argument:
    """Lemma 3, at the last placement."""
    blocks: list[Block] = [
        text(
            "All costs here are agent 1's. Let c join a lightest bundle S. No chore of S + c is "
            "cheaper than c, since chores come costliest first. So S + c, less any one chore, "
            "costs at most what S did, and that is no more than any other bundle T. Bundles only "
            "grow, so this stays true until S grows again. That is EFX."
        )
    ]
    placed = [record for record in records if isinstance(record, steps.ChorePlaced)]
    if placed and scope.problem.n > 1:
        state = PartitionState(scope.problem.n)
        for record in placed[:-1]:
            state.apply(record)
        k, chore = placed[-1].bundle, placed[-1].chore
        grown = state.bundles[k] + Counter([chore])
        first = next(iter(grown))
        less = scope.cost(0, grown - Counter([first]), say("S + c − c′"), "1")
        others = (scope.cost(0, x, say("T"), "1") for j, x in enumerate(state.bundles) if j != k)
        line = chain(less).then(
            "≤", scope.cost(0, state.bundles[k], say("S"), "1"), "c is cheapest"
        )
        letters = {"c": scope.chore(chore), "c′": scope.chore(first)}
        blocks += [
            here("At the last placement", letters),
            line.then("≤", least(others), "S is lightest"),
        ]
    return proof(scope, "lemma-3", blocks)


class PartitionProof:
    """The arguments for three agents. Each takes the first iteration that meets its case."""

    def __init__(self, scope: Scope, records: Sequence[steps.Step]) -> None:
        self.scope, self.records = scope, records
        self.moments: dict[str, list[Partition]] = {}
        """X, X′ and, after a rebalancing, Y: for a ``move``, each sequel and the ending."""
        self.potentials: list[int] = []
        state, stages = PartitionState(3), list[Partition]()
        for record in records:
            if isinstance(record, steps.MovedToThird):
                stages = [Partition(scope, state.bundles, "X")]
            elif isinstance(record, steps.PartitionHandedOut):
                self.ending, self.end = record, Partition(scope, state.bundles, "X")
                self.moments[record.ending] = stages
            state.apply(record)
            match record:
                case steps.PartitionStarted():
                    self.start = Partition(scope, state.bundles, "X")
                    self.potentials.append(record.potential)
                case steps.MovedToThird():
                    stages = [*stages, Partition(scope, state.bundles, "X′")]
                    self.moments.setdefault("move", stages)
                case steps.Rebalanced():
                    stages = [*stages, Partition(scope, state.bundles, "Y")]
                    self.moments.setdefault("rebalance", stages)
                case steps.IterationEnded():
                    self.potentials.append(record.potential)
                    if len(stages) == 2:
                        self.moments.setdefault("stay", stages)

    def arguments(self) -> list[Argument]:
        """All of them, in the order of the proof."""
        scope = self.scope
        plan = say("Find bundles of which agents 1 and 3 each accept two, and let agent 2 choose.")
        who = text("Agents 1, 2 and 3 are {}.", scope.people(THREE))
        invariants = ["invariant-1", "invariant-2", "invariant-3"]
        start = say("Algorithm 2's bundles for agent 1 meet all three invariants.")
        return [
            Argument(
                ["three-agents"],
                "The setting and the algorithm",
                plan,
                [who, *map(text, _SETTING)],
                False,
            ),
            greedy_proof(scope, self.records),
            Argument(invariants, "The invariants at the start", start, list(self._start())),
            proof(scope, "observation-7", self._move()),
            proof(scope, "lemma-4", self._stay()),
            proof(scope, "lemma-5", self._rebalance()),
            proof(scope, "observation-8", self._third_is_light()),
            proof(scope, "observation-9", self._second_is_light()),
            proof(scope, "observation-10", self._first_two_are_light()),
            proof(scope, "potential", self._potential()),
            proof(scope, "theorem-2", self._theorem()),
        ]

    def _start(self) -> Iterator[Block]:
        x = self.start
        yield text(
            "By Lemma 3, each bundle less any one chore costs agent 1 no more than any other "
            "bundle. That gives Invariants 1 and 2, however the bundles are named. Name agent 3's "
            "lightest bundle X_3, and Invariant 3 holds too."
        )
        k = max((0, 1), key=lambda k: x.less_cheapest(0, k).finite)
        if (chore := x.cheapest(0, k)) is not None:
            yield here("At the start", {"c": self.scope.chore(chore)})
            others = least(_cost(x, 1, j + 1) for j in THREE if j != k)
            yield chain(_cost(x, 1, k + 1, "− c", chore)).then("≤", others, "Lemma 3")
        yield (
            chain(_cost(x, 3, 3)).then("≤", _cost(x, 3, 1)).then("≤", _cost(x, 3, 2), "the naming")
        )

    def _move(self) -> Iterator[Block]:
        yield text(
            "Let c be that chore. X_1 is not feasible for agent 3, so d_3(X_1 − c) > d_3(T + c) "
            "for another bundle T. T is not X_2, which costs her at least what X_1 does. So T is "
            "X_3. It follows that X′_3 is strictly her lightest bundle."
        )
        if "move" not in self.moments:
            yield not_met("move")
            return
        x, moved = self.moments["move"]
        (chore,) = moved.bundles[2] - x.bundles[2]
        yield here("At the first move", {"c": self.scope.chore(chore)})
        line = chain(_cost(x, 3, 3, "+ c", chore))
        line = line.then("<", _cost(x, 3, 1, "− c", chore), "X_1 is not feasible")
        yield line.then("≤", _cost(x, 3, 1)).then("≤", _cost(x, 3, 2), "the naming")

    def _stay(self) -> Iterator[Block]:
        yield text(
            "The move shrinks X_1, leaves X_2 alone and enlarges X_3. So X′_1 is still feasible "
            "for agent 1, and X′_2 is by assumption: Invariant 1. In Invariant 2 the left sides "
            "can only fall, and the right side can only rise. By Observation 7, X′_3 is agent 3's "
            "lightest bundle: Invariant 3."
        )
        if "stay" not in self.moments:
            yield not_met("stay")
            return
        x, moved = self.moments["stay"]
        chore, second = moved.cheapest(0, 0), moved.cheapest(0, 1)
        assert chore is not None and second is not None  # Both outweigh X′_3 for agent 3.
        letters = {"c": self.scope.chore(chore), "c′": self.scope.chore(second)}
        yield here("At the first move with no rebalancing", letters)
        line = chain(_cost(moved, 1, 1, "− c", chore)).then(
            "≤", _cost(x, 1, 1, "− c", chore), "it shrank"
        )
        rival = least(_cost(x, 1, k, "+ c", chore) for k in (2, 3))
        line = line.then("≤", rival, "Invariant 1 before")
        yield line.then("≤", least(_cost(moved, 1, k, "+ c", chore) for k in (2, 3)), "none shrank")
        line = chain(_cost(moved, 1, 2, "− c′", second)).then(
            "≤", _cost(x, 1, 3), "Invariant 2 before"
        )
        yield line.then("≤", _cost(moved, 1, 3), "it grew")

    def _rebalance(self) -> Iterator[Block]:
        yield text(
            "Let c be agent 1's cheapest chore in X_2. By Invariant 2, d_1(X_2 − c) ≤ d_1(X_3). So "
            "X′_2 fails against X′_1, not X′_3, and at least c moves. Hence d_1(Y_1) < d_1(Y_2) ≤ "
            "d_1(X_2 − c) ≤ d_1(Y_3). That gives Invariant 2, and all of Invariant 1 but Y_2 "
            "against Y_1. For that, the moves stopped because her cheapest chore left in Y_2, c′, "
            "would have tipped the balance: d_1(Y_2 − c′) ≤ d_1(Y_1 + c′)."
        )
        if "rebalance" not in self.moments:
            yield not_met("rebalance")
            return
        x, _, y = self.moments["rebalance"]
        chore, left = x.cheapest(0, 1), y.cheapest(0, 1)
        assert chore is not None and left is not None  # Y_2 outweighs Y_1.
        letters = {"c": self.scope.chore(chore), "c′": self.scope.chore(left)}
        yield here("At the first rebalancing", letters)
        line = chain(_cost(y, 1, 1)).then("<", _cost(y, 1, 2), "the rule for moving")
        line = line.then("≤", _cost(x, 1, 2, "− c", chore), "c has moved")
        yield line.then("≤", _cost(x, 1, 3), "Invariant 2 before").then(
            "≤", _cost(y, 1, 3), "it grew"
        )
        yield chain(_cost(y, 1, 2, "− c′", left)).then(
            "≤", _cost(y, 1, 1, "+ c′", left), "c′ stayed"
        )

    def _third_is_light(self) -> Iterator[Block]:
        yield text(
            "Y_3 is X′_3, which by Observation 7 is strictly the lightest of three bundles for "
            "agent 3. So it costs her less than their mean."
        )
        if stages := self.moments.get("proportional") or self.moments.get("rebalance"):
            _, moved, y = stages
            yield chain(_cost(y, 3, 3)).then(
                "<", least(_cost(moved, 3, k) for k in (1, 2)), "Observation 7"
            )
            yield chain(_cost(y, 3, 3)).then("<", y.third(2, "3"))

    def _second_is_light(self) -> Iterator[Block]:
        yield text(
            "Y_3 is not feasible for agent 3, so some bundle is lighter for her. It is not Y_1, "
            "which contains X′_1 and so outweighs Y_3 by Observation 7. So it is Y_2, and "
            "Observation 8 does the rest."
        )
        if "proportional" not in self.moments:
            yield not_met("proportional")
            return
        y = self.moments["proportional"][2]
        line = chain(_cost(y, 3, 2)).then("<", _cost(y, 3, 3), "Y_3 is not lightest")
        yield line.then("<", y.third(2, "3"), "Observation 8")

    def _first_two_are_light(self) -> Iterator[Block]:
        yield text(
            "Let c be agent 1's cheapest chore in X_2. The bundles X_1 + c, X_2 − c and X_3 make "
            "up M. By Invariants 1 and 2, X_2 − c is the lightest of them for her, and so within a "
            "third. The proof of Lemma 5 shows that Y_1 and Y_2 cost her no more."
        )
        if stages := self.moments.get("proportional") or self.moments.get("rebalance"):
            x, _, y = stages
            chore = x.cheapest(0, 1)
            assert chore is not None
            yield here("At a rebalancing", {"c": self.scope.chore(chore)})
            line = chain(_cost(y, 1, 1)).then("<", _cost(y, 1, 2))
            line = line.then("≤", _cost(x, 1, 2, "− c", chore), "Lemma 5")
            yield line.then("≤", y.third(0, "1"), "the lightest of three")

    def _potential(self) -> Iterator[Block]:
        yield text(
            "Each iteration moves one chore from X_1 to X_3. Renaming and rebalancing only shift "
            "chores between X_1 and X_2. So the potential falls by 1 each time, from at most m."
        )
        line = chain(counted("m", self.scope.problem.units, given=True))
        for k, potential in enumerate(self.potentials[:5]):
            when = f"after iteration {k}" if k else "at the start"
            line = line.then(">" if k else "≥", counted(f"|X_1| + |X_2| {when}", potential))
        yield line

    def _theorem(self) -> Iterator[Block]:
        yield text(
            "An iteration that does not stop restores the invariants: by Lemma 4 without a "
            "rebalancing, and by Lemma 5 and the last test with one. The potential falls, so the "
            "algorithm stops. At the first kind of stop, agent 1 finds X_1 and X_2 feasible, and "
            "agent 3 finds X_3 and one of those two feasible. At the second, Y_1 and Y_2 are "
            "within a third for agent 1, and Y_2 and Y_3 for agent 3, by Observations 8 to 10."
        )
        yield text(
            "Either way, agent 2 takes her lightest bundle, which is both feasible and within a "
            "third. If that is the third bundle, agent 3 takes her other one, and agent 1 what is "
            "left. If not, agent 3 takes the third, and agent 1 what is left. So the allocation is "
            "tEFX after the first kind of stop, and proportional after the second. This run ends "
            "with the {}.",
            "first" if self.ending.ending == "tefx" else "second",
        )
        choice = _cost(self.end, 2, self.ending.takes[1] + 1)
        yield chain(choice, "agent 2's choice").then("≤", self.end.third(1, "2"))


def _cost(x: Partition, agent: int, bundle: int, change: str = "", chore: int = 0) -> Term:
    """d_agent(X_bundle), perhaps with a change such as ``− c``. Both are counted from 1."""
    chores = Counter(x.bundles[bundle - 1])
    if change:
        chores[chore] += 1 if change.startswith("+") else -1
    called = say("{} {}", x.called(bundle - 1), change) if change else x.called(bundle - 1)
    return x.scope.cost(agent - 1, +chores, called, str(agent))
