"""The equilibrium and Lemma 1, and the narrator on which the other market stories build."""

from collections import Counter
from collections.abc import Iterator

from gmpy2 import mpq

from exactfair.explain.chains import Term, chain, total
from exactfair.explain.document import Block
from exactfair.explain.story.frames import Frame, Snapshot
from exactfair.explain.story.scope import table, text
from exactfair.explain.story.walk import Walkthrough
from exactfair.explain.words import joined, listed, say
from exactfair.model import steps
from exactfair.model.rational import ONE
from exactfair.model.replay import MarketState
from exactfair.model.text import plural

_ORIGINS = {
    "walk": "The tree walk found these prices.",
    "combinatorial": "The combinatorial scheme found these prices.",
    "supplied": "These prices and shares were supplied, and have been checked.",
}


class Narrator:
    """Tells the records of one part of a run. All parts share one walk and one state."""

    def __init__(self, walk: Walkthrough, state: MarketState, epsilon: mpq | None) -> None:
        self.walk, self.scope, self.state = walk, walk.scope, state
        self.threshold = ("budget", ONE) if epsilon is None else ("1 − ε", 1 - epsilon)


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
        deviation = step.outcome.deviation(scope.problem)
        budget = "their weight" if scope.weighted else "1"
        earns = say("exactly {}", budget)
        if deviation:
            earns = say("{} to within a factor 1 ± {}", budget, deviation)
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
        for agent in scope.agents:
            earned = scope.level(prices, self.state.shares, agent, "x")
            blocks.append(chain(earned).against(Term(say("the budget"), ONE)))
        blocks += scope.cite("proposition-1")
        self.walk.add("Equilibrium", say(title), blocks, Frame(self._snapshot(), listed=True))

    def cancelled(self, step: steps.CycleCancelled) -> None:
        """One cycle."""
        before = self._snapshot() if self.walk.wants("cycle", step.agents) else None
        self.state.apply(step)
        if before:
            scope, after = self.scope, self._snapshot()
            gone = listed(say("{} – {}", scope.agent(i), scope.chore(c)) for i, c in step.removed)
            title = say("Cancel a cycle: {} goes", gone)
            self.walk.add("Cycles", title, self._cycle(step, before), Frame(after, before))

    def _cycle(self, step: steps.CycleCancelled, before: Snapshot) -> Iterator[Block]:
        scope, pairs = self.scope, list(zip(step.agents, step.chores, strict=True))
        nodes = [(node,) for i, c in pairs for node in (scope.agent(i), scope.chore(c))]
        yield text(
            "The payment graph has the cycle {}. Its thinnest edge carries {}. Each agent on it "
            "earns that much less from one chore and that much more from the other, so every "
            "earning and every price stays as it was, and only MPB edges are used.",
            joined(" – ", [*nodes[:24], ("…",) * (len(nodes) > 24), nodes[0]]),
            step.amount,
        )
        rows = []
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
            say("Money on the cycle"), ["Agent", "Earns less from", "Earns more from"], rows
        )
        for agent in (i for i in step.agents if i in scope.agents):
            old = total(say("p({})", scope.own(agent, "x")), before.shared[agent].values())
            now = scope.pay(self.state.prices, self.state.shares[agent], scope.own(agent, "x"))
            yield chain(old, "before").then("=", now, "after")
        yield from scope.cite("lemma-1")

    def acyclic(self, step: steps.MadeAcyclic) -> None:
        """The end of Lemma 1."""
        self.state.apply(step)
        cycles, problem = self.walk.counts["cycle"], self.scope.problem
        edges = Term(say("edges"), mpq(sum(map(len, self.state.shares))))
        blocks: list[Block] = [
            text("Cancelling {} has left none.", plural(cycles, "cycle"))
            if cycles
            else text("It has no cycle, so there is nothing to cancel."),
            *self.walk.untold(),
            chain(edges).then("≤", Term(say("n + m − 1"), mpq(problem.n + problem.m - 1))),
            *self.scope.cite("lemma-1"),
        ]
        frame = Frame(self._snapshot(), listed=bool(cycles))
        self.walk.add("Cycles", say("The payment graph is a forest"), blocks, frame)

    def _snapshot(self) -> Snapshot:
        prices, shares = list(self.state.prices), self.state.shares
        paid = [{c: prices[c] * share[c] for c in sorted(share)} for share in shares]
        return Snapshot([{} for _ in shares], paid, prices, self.threshold, mpb=True)
