"""The equilibrium and Lemma 1, and the narrator on which the other market stories build."""

from collections import Counter
from collections.abc import Iterator

from gmpy2 import mpq

from exactfair.explain.chains import chain, counted
from exactfair.explain.document import Block
from exactfair.explain.story.frames import Frame, Snapshot, drawn_whole, holdings_table
from exactfair.explain.story.scope import asking, table, text
from exactfair.explain.story.walk import Walkthrough
from exactfair.explain.words import Value, joined, listed, plain, say
from exactfair.model import steps
from exactfair.model.rational import ONE, ZERO
from exactfair.model.replay import MarketState
from exactfair.model.text import plural

CHECKED = 3
"""The number of agents whose earnings are added up in full."""
_ORIGINS = {
    "walk": "The tree walk found these prices.",
    "combinatorial": "The combinatorial scheme found these prices.",
    "supplied": "These prices and shares were supplied, and have been checked.",
}


class Narrator:
    """Tells the records of one part of a run. All parts share one walk and one state."""

    def __init__(self, walk: Walkthrough, state: MarketState, epsilon: mpq | None) -> None:
        self.walk, self.scope, self.state = walk, walk.scope, state
        self.line = self.scope.money("1 − ε", 1 - (epsilon or ZERO))
        """The least that Algorithm 1 lets anybody earn."""
        self.threshold = (
            ("budget" if epsilon is None else plain(self.line.formula)),
            self.line.finite,
        )


class MarketStory(Narrator):
    """The fractional outcome, until its payment graph is a forest."""

    def tell(self, step: steps.EquilibriumReached | steps.FellBack) -> None:
        """An outcome from which the rest starts."""
        self.state.apply(step)
        scope, prices = self.scope, self.state.prices
        if isinstance(step, steps.FellBack):
            title = "The budget of steps is spent, so Algorithm 1 takes over"
            origin = "It starts from this equilibrium."
        else:
            title, origin = "Prices clear the market", _ORIGINS[step.engine]
        earned = [scope.level(prices, self.state.shares, i, "x") for i in range(scope.problem.n)]
        deviation = max(abs(term.finite / scope.budget - 1) for term in earned)
        budget = say("{}" if scope.budget == 1 else "B = {}", scope.budget)
        if scope.weighted:
            budget = say("their weight" if scope.budget == 1 else "{} times their weight", budget)
        earns = say("exactly {}", budget)
        if deviation:
            earns = say("{}, give or take {}", budget, deviation * scope.budget)
            earns += say(" for each unit of weight" * scope.weighted)
        holders = Counter(chore for share in self.state.shares for chore in share)
        blocks: list[Block] = [
            text(
                "{} Treat the chores as divisible, and pay for each at its price p(c). Every chore "
                "is done, everybody earns {}, and everybody does only chores of minimum pain per "
                "buck (MPB). Split between agents: {}.",
                origin,
                earns,
                plural(sum(count > 1 for count in holders.values()), "chore"),
            )
        ]
        if not all(prices):
            blocks.append(text("A chore that is free to somebody goes to that agent at price 0."))
        blocks += scope.pain_tables(prices, self.state.shares)
        frame = Frame(self._snapshot(), listed=True, use="worksheet")
        if scope.small and not drawn_whole(scope):
            everybody = list(range(scope.problem.n))
            blocks.append(holdings_table(scope, frame.after, say("Who earns what"), everybody))
            frame = Frame(frame.after, use="worksheet")
        for agent in scope.agents if scope.focus else scope.agents[:CHECKED]:
            blocks.append(chain(earned[agent]).against(scope.money("the budget", ONE)))
        blocks += scope.cite("proposition-1")
        self.walk.add("Equilibrium", say(title), blocks, frame)

    def cancelled(self, step: steps.CycleCancelled) -> None:
        """One cycle."""
        before = self._snapshot() if self.walk.wants("cycle", step.agents) else None
        self.state.apply(step)
        if before:
            scope, after = self.scope, self._snapshot()
            gone = listed(say("{} – {}", scope.agent(i), scope.chore(c)) for i, c in step.removed)
            title = say("Cancel a cycle: {} {}", gone, "go" if step.removed[1:] else "goes")
            frame = Frame(after, before, about=step.agents, use="handout")
            self.walk.add("Cycles", title, self._cycle(step, before), frame)

    def _cycle(self, step: steps.CycleCancelled, before: Snapshot) -> Iterator[Block]:
        scope, pairs = self.scope, list(zip(step.agents, step.chores, strict=True))
        nodes = [(node,) for i, c in pairs for node in (scope.agent(i), scope.chore(c))]
        yield asking(
            "The payment graph has the cycle {}. Its thinnest edge carries {}. Each agent on it "
            "earns that much less from one chore and that much more from the other, so every "
            "earning and every price stays as it was, and only MPB edges are used.",
            joined(" – ", [*nodes[:24], ("…",) * (len(nodes) > 24), nodes[0]]),
            step.amount,
        )
        rows: list[list[Value]] = []
        for k, (agent, less) in enumerate(pairs):
            more, paid = step.chores[k - 1], before.shared[agent]
            fall, rise = paid[less] - step.amount, paid[more] + step.amount
            rows.append(
                [
                    scope.agent(agent),
                    say("{}: {} → {}", scope.chore(less), paid[less], fall),
                    say("{}: {} → {}", scope.chore(more), paid[more], rise),
                ]
            )
        yield table(
            say("Money on the cycle"),
            ["Agent", "Earns less from", "Earns more from"],
            rows,
            given=1,
        )
        yield from scope.cite("lemma-1")

    def acyclic(self, step: steps.MadeAcyclic) -> None:
        """The end of Lemma 1."""
        self.state.apply(step)
        cycles, problem = self.walk.counts["cycle"], self.scope.problem
        edges = counted("edges", sum(map(len, self.state.shares)))
        blocks: list[Block] = [
            text("Cancelling {} has left none.", plural(cycles, "cycle"))
            if cycles
            else text("It has no cycle, so there is nothing to cancel."),
            *self.walk.untold(),
            chain(edges).then("≤", counted("n + m − 1", problem.n + problem.m - 1, True)),
            *self.scope.cite("lemma-1"),
        ]
        frame = Frame(self._snapshot(), listed=bool(cycles))
        self.walk.add("Cycles", say("The payment graph is a forest"), blocks, frame)

    def _snapshot(self) -> Snapshot:
        prices, shares = list(self.state.prices), self.state.shares
        paid = [{c: prices[c] * share[c] for c in sorted(share)} for share in shares]
        return Snapshot([{} for _ in shares], paid, prices, self.threshold, mpb=True)
