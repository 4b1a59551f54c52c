"""Algorithm 1: both phases, and each copy."""

from collections import Counter
from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from exactfair.explain.chains import Term, chain, counted, greatest, least
from exactfair.explain.document import Block
from exactfair.explain.story.frames import Frame, Snapshot
from exactfair.explain.story.market import CHECKED, Narrator
from exactfair.explain.story.scope import asking, text
from exactfair.explain.story.trees import Tree
from exactfair.explain.words import joined, say
from exactfair.market.equilibrium import paper_epsilon
from exactfair.model import steps
from exactfair.model.rational import ZERO
from exactfair.model.text import plural

_TAKING = {
    "parent": (
        "{0} takes the parent chore {1}",
        "Nobody higher in the tree needed {1}, so {0} takes it. Phase 1 left this edge in place, "
        "so the chore does not lift {0} too far.",
        "observation-3",
    ),
    "child": (
        "{0} takes the child chore {1}",
        "{0} is still below the line, and so takes {1}, which hangs below {0} in the tree.",
        "observation-5",
    ),
    "copy": (
        "{0} gets a copy of {1}",
        "{0} is still below the line with no child chore left, and the parent chore {1} has gone "
        "to somebody else. So it is done once more. Only an agent with a parent needs a copy, and "
        "only one.",
        "observation-4",
    ),
}


class RoundingStory(Narrator):
    """From a forest to whole chores."""

    _taken: set[tuple[int, int]]
    """The edges of G, as agent and lot, that have become holdings."""
    _second_phase: bool
    _lost: int
    """The number of lots whose last edge was cut."""
    _tree: Tree

    def started(self, step: steps.RoundingStarted) -> None:
        """The aim of the rounding."""
        self.state.apply(step)
        self._taken, self._second_phase, self._lost = set(), False, 0
        blocks: list[Block] = [
            text(
                "Algorithm 1 builds whole bundles Y_i along the edges of this forest, with "
                "ε = {}. It aims to bring everybody up to the line {} {}, and nobody past it "
                "by more than one chore.",
                step.epsilon,
                self.line.formula,
                self.line.stated(),
            )
        ]
        if step.epsilon > (bound := paper_epsilon(self.scope.problem)):
            blocks.append(
                text("The paper's ε is {}; for this larger one it promises nothing.", bound)
            )
        frame = Frame(self._snapshot())
        self.walk.add(
            "Phase 1", say("Rounding begins"), [*blocks, *self.scope.cite("theorem-1")], frame
        )

    def leaves(self, run: Sequence[steps.LotAssigned]) -> None:
        """One round of Phase 1, Step 1."""
        scope, told = self.scope, self.walk.wants("round", [step.agent for step in run])
        before = self._snapshot() if told else None
        gained: dict[int, Counter[int]] = {}
        for step in run:
            self._assign(step)
            lot = self.state.lots[step.lot]
            gained.setdefault(step.agent, Counter())[lot.chore] += lot.units
        if not told:
            return
        agents = [i for i in sorted(gained) if scope.follows([i])]
        takes = joined(
            "; ", (say("{} takes {}", scope.agent(i), scope.bundle(gained[i])) for i in agents)
        )
        checked = [i for i in agents if i in scope.agents][:CHECKED]
        blocks: list[Block] = [
            asking("A chore with one edge left goes whole to that agent: {}.", takes),
            *(chain(self._earning(i)).against(self.line) for i in checked),
            *self.scope.cite("observation-1"),
        ]
        title = say("Leaves go to their only neighbour")
        about = [] if scope.small else agents
        self.walk.add("Phase 1", title, blocks, Frame(self._snapshot(), before, about=about))

    def removed(self, step: steps.EdgeRemoved) -> None:
        """Phase 1, Step 2."""
        before = self._snapshot() if self.walk.wants("cut", [step.agent, *step.heirs]) else None
        self.state.apply(step)
        self._lost += not step.heirs
        if not before:
            return
        scope, chore = self.scope, self.state.lots[step.lot].chore
        agent, name = scope.agent(step.agent), scope.chore(chore)
        more = self.state.bundles[step.agent] + Counter([chore])
        less = scope.pay_less_dearest(self.state.prices, more, say("Y_{} + {}", agent, name))
        blocks: list[Block] = [
            asking(
                "With {1}, {0} would be past the line even without the dearest chore. So the edge "
                "is cut, and its payment of {2} passes to {3}.",
                agent,
                name,
                step.payment,
                scope.people(step.heirs) or "nobody: it was the last edge, so the chore is lost",
            ),
            chain(scope.per_weight(less, step.agent)).then(">", self.line),
            *self.scope.cite(*["lemma-2"] * bool(step.heirs), "observation-2"),
        ]
        title = say("Cut the edge {} – {}", agent, name)
        frame = Frame(self._snapshot(), before, about=[step.agent, *step.heirs], use="handout")
        self.walk.add("Phase 1", title, blocks, frame)

    def second_phase(self) -> None:
        """The turn from Phase 1 to Phase 2."""
        cuts = plural(self.walk.counts["cut"], "edge") if self.walk.counts["cut"] else "no edge"
        left = len(self.state.lots) - len(self.state.allocated) - self._lost
        self._second_phase = True
        blocks: list[Block] = [
            text(
                "Phase 1 has cut {}, and leaves {} unallocated. Phase 2 goes down each remaining "
                "tree from a root. From here on, only whole chores count as earnings.",
                cuts,
                plural(left, "shared chore"),
            ),
            *self.walk.untold(),
            *(() if self._lost else self.scope.cite("lemma-2")),
        ]
        frame = Frame(self._snapshot(), listed=True)
        self.walk.add("Phase 2", say("No leaf is left"), blocks, frame)

    def rooted(self, step: steps.TreeRooted) -> None:
        """The start of one tree."""
        self._tree = Tree(self.scope, self.state, step.agent)
        if self.walk.wants("tree", [step.agent]):
            root = self.scope.agent(step.agent)
            blocks: list[Block] = [
                text(
                    "The agents of this tree are visited breadth first from {}. Each takes the "
                    "parent chore if it is still there, then child chores while below the line.",
                    root,
                ),
                chain(self._earning(step.agent)).against(self.line),
                *self.scope.cite("observation-5"),
            ]
            picture = self._tree.figure(step.agent, self._taken)
            frame = Frame(self._snapshot(), about=[step.agent], use="worksheet", picture=picture)
            self.walk.add("Phase 2", say("Root a tree at {}", root), blocks, frame)

    def taken(self, step: steps.LotAssigned) -> None:
        """A parent, a child or a copy."""
        if not self.walk.wants(step.role, [step.agent]):
            return self._assign(step)
        earned = self._earning(step.agent)
        self._assign(step)
        title, why, statement = _TAKING[step.role]
        names = self.scope.agent(step.agent), self.scope.chore(self.state.lots[step.lot].chore)
        if step.role == "parent":
            proof = chain(self._reduced(step.agent)).against(self.line)
        else:
            proof = chain(earned, "before").then("<", self.line)
            proof = proof.against(self._earning(step.agent), "after")
        blocks: list[Block] = [text(why, *names), proof, *self.scope.cite(statement)]
        note = "copy" if step.role == "copy" else ""
        picture = self._tree.figure(step.agent, self._taken, step.lot, note)
        frame = Frame(self._snapshot(), about=[step.agent], picture=picture)
        return self.walk.add("Phase 2", say(title, *names), blocks, frame)

    def finished(self) -> None:
        """What Algorithm 1 has achieved."""
        copies, before = self.walk.counts["copy"], self._snapshot()
        self.state.payments = [{} for _ in self.state.payments]
        title = say("Rounded, with {}", plural(copies, "copy", "copies"))
        frame = Frame(self._snapshot(), before, listed=True)
        self.walk.add("Result", title, self._outcome(copies), frame)

    def _outcome(self, copies: int) -> Iterator[Block]:
        agents = range(self.scope.problem.n)
        most, lowest = greatest(map(self._reduced, agents)), least(map(self._earning, agents))
        if self._lost:
            yield text("With so large an ε, not every chore is handed out.")
        elif most.finite <= self.line.finite <= lowest.finite:
            yield text(
                "Everybody reaches the line, and nobody passes it without their dearest chore. "
                "That is envy-freeness up to one chore, measured in money (pEF1)."
            )
            yield from self.scope.cite("observation-5", "observation-6")
        else:
            yield text("With so large an ε, the line does not separate the earnings.")
        yield from self.walk.untold()
        proof = chain(most, "the most that anybody keeps").against(self.line)
        yield proof.against(lowest, "the least that anybody earns")
        yield chain(counted("copies", copies)).then("≤", counted("n − 1", len(agents) - 1, True))
        yield from self.scope.cite("observation-4")

    def dropped(self, step: steps.CopyDropped) -> None:
        """After the fallback."""
        before = self._snapshot()
        self.state.apply(step)
        if self.scope.follows([step.agent]):
            names = self.scope.agent(step.agent), self.scope.chore(step.chore)
            why = "EF1 holds without this unit, and all that is left is still on MPB edges."
            blocks: list[Block] = [text(why), *self.scope.cite("proposition-1")]
            title = say("{} is spared a copy of {}", *names)
            self.walk.add(
                "Result", title, blocks, Frame(self._snapshot(), before, about=[step.agent])
            )

    def _assign(self, step: steps.LotAssigned) -> None:
        self.state.apply(step)
        self._taken.add((step.agent, step.lot))

    def _earning(self, agent: int) -> Term:
        return self.scope.level(self.state.prices, self.state.bundles, agent, "Y")

    def _reduced(self, agent: int) -> Term:
        return self.scope.reduced(self.state.prices, self.state.bundles, agent, "Y")

    def _snapshot(self) -> Snapshot:
        state = self.state
        shared: list[dict[int, mpq]] = [{} for _ in state.payments]
        for agent, paid in enumerate(state.payments):
            for lot, payment in paid.items():
                if (agent, lot) not in self._taken:
                    chore = state.lots[lot].chore
                    shared[agent][chore] = shared[agent].get(chore, ZERO) + payment
        held = [dict(bundle) for bundle in state.bundles]
        return Snapshot(
            held, shared, state.prices, self.threshold, fractions_pay=not self._second_phase
        )
