"""The default method's search for pEF1 without copies."""

from collections.abc import Iterator

from exactfair.explain.chains import Chain, Term, chain, greatest, least
from exactfair.explain.document import Block
from exactfair.explain.story.frames import Frame, Snapshot
from exactfair.explain.story.market import Narrator
from exactfair.explain.story.scope import asking, table, text
from exactfair.explain.words import Value, joined, say
from exactfair.model import steps
from exactfair.model.text import plural

_STARTS = {
    "equilibrium": "Each split chore goes whole to the poorest of those who shared it.",
    "cheapest": "Each chore goes to an agent who minds it least, and that disutility is its price.",
}
_ENDS = {
    "pef1": (
        "Earnings are balanced up to one chore",
        "Without their dearest chore, nobody earns more than the least earner (pEF1), and no "
        "chore was copied. That this search always ends is observed, not proved; the result is "
        "proved below.",
    ),
    "budget": ("The search has used up its steps", "The earnings are not yet pEF1."),
    "blocked": (
        "Forbidden pairs block the search",
        "The earnings are not pEF1, and no allowed move is left. EF1 may hold all the same, and "
        "is tested directly.",
    ),
}


class BalancingStory(Narrator):
    """Chores flow towards the least earner, and prices fall when none can."""

    def started(self, step: steps.BalancingStarted) -> None:
        """The first integral allocation."""
        self.state.apply(step)
        blocks: list[Block] = [
            text(
                "{} Everybody holds only MPB chores, and every move will keep it so. What remains "
                "is to balance the earnings: without their dearest chore, nobody may earn more "
                "than the least earner.",
                _STARTS[step.origin],
            ),
            *(
                self.scope.pain_tables(step.prices, step.bundles)
                if step.origin == "cheapest"
                else ()
            ),
            self._gap(),
            *self.scope.cite("proposition-1"),
        ]
        frame = Frame(self._snapshot(), listed=True, use="worksheet")
        self.walk.add("Balancing", say("Start from whole chores on MPB edges"), blocks, frame)

    def moved(self, step: steps.ChoreMoved) -> None:
        """One move."""
        if not self.walk.wants("move", step.path[-2:]):
            return self.state.apply(step)
        scope, state = self.scope, self.state
        lowest, taker, giver = step.path[0], step.path[-2], step.path[-1]
        before, poorest = self._snapshot(), self._level(lowest)
        state.apply(step)
        what = scope.amount(step.chore, step.units)
        names = what, scope.agent(giver), scope.agent(taker), scope.agent(lowest)
        path = joined(" → ", ((scope.agent(agent),) for agent in step.path))
        blocks: list[Block] = [
            text(
                "{3} earns least. The path {4} leads from each agent to an owner of one of that "
                "agent's MPB chores. {1} can give up {0} and still earn more than {3} did, and it "
                "is MPB for {2} too.",
                *names,
                path,
            ),
            chain(self._level(giver), "after the move").then(">", poorest, "before it"),
            self._on_mpb(taker, step.chore),
            *scope.cite("proposition-1"),
        ]
        frame = Frame(self._snapshot(), before, about=[giver, taker], use="handout")
        title = say("Move {0} from {1} to {2}", *names)
        return self.walk.add("Balancing", title, blocks, frame)

    def lowered(self, step: steps.PricesLowered) -> None:
        """One fall in prices."""
        if not self.walk.wants("fall", step.agents):
            return self.state.apply(step)
        before, gap = self._snapshot(), self._gap("before: ")
        self.state.apply(step)
        title = say("Lower the pay of {}", self.scope.people(step.agents))
        blocks = self._fall(step, before, gap)
        frame = Frame(self._snapshot(), before, about=[step.agent, *step.agents], use="handout")
        return self.walk.add("Balancing", title, blocks, frame)

    def _fall(self, step: steps.PricesLowered, before: Snapshot, gap: Chain) -> Iterator[Block]:
        scope, prices = self.scope, self.state.prices
        yield asking(
            "{} earns least, and the search from there finds no chore to move. So all whom it "
            "reached are paid less for the same pain, by the factor {}: just enough for {} to "
            "become an MPB edge of {}.",
            scope.agent(step.agents[0]),
            step.factor,
            scope.chore(step.chore),
            scope.agent(step.agent),
        )
        pairs = enumerate(zip(before.prices or (), prices, strict=True))
        rows: list[list[Value]] = [[scope.chore(c), a, b] for c, (a, b) in pairs if a != b]
        if rows:
            yield table(say("The prices that fall"), ["Chore", "Before", "After"], rows, given=2)
        else:
            yield text("They hold nothing that has a price, so no price changes.")
        yield gap
        yield self._on_mpb(step.agent, step.chore)
        yield from scope.cite("proposition-1")

    def set_aside(self, step: steps.AgentsSetAside) -> None:
        """A group that forbidden pairs cut off."""
        if self.walk.wants("aside", step.agents):
            why = (
                "All that others are paid for is forbidden to them, so the search goes on without."
            )
            title = say("Set aside {}", self.scope.people(step.agents))
            self.walk.add("Balancing", title, [text(why)], Frame(self._snapshot()))

    def stopped(self, step: steps.BalancingStopped) -> None:
        """The end of one search."""
        title, why = _ENDS[step.reason]
        moves = plural(self.walk.counts["move"], "move")
        falls = plural(self.walk.counts["fall"], "fall in pay", "falls in pay")
        blocks: list[Block] = [
            text("The search made {} and {}. {}", moves, falls, why),
            *self.walk.untold(),
        ]
        cited = self.scope.cite("proposition-2") if step.reason == "pef1" else []
        frame = Frame(self._snapshot(), listed=True)
        self.walk.add("Result", say(title), [*blocks, self._gap(), *cited], frame)

    def replaced(
        self, step: steps.FoundBySearch | steps.EarlierResultKept | steps.HiddenEnvyRemoved
    ) -> None:
        """Another allocation than the last search's is the answer."""
        self.state.apply(step)
        title, why = (
            "Keep the first result",
            "Neither start reached EF1, and the first came nearer.",
        )
        if isinstance(step, steps.FoundBySearch):
            title = "An exhaustive search succeeds"
            why = "This allocation is EF1 and fPO. Its prices come from the weights that prove fPO."
        if isinstance(step, steps.HiddenEnvyRemoved):
            title = "Remove the envy that conflicts hide"
            why = (
                "Somebody still envied a bundle that holds a chore forbidden to them. A further "
                "search found this allocation, which is EF1-finite and fPO."
            )
        self.walk.add("Result", say(title), [text(why)], Frame(self._snapshot(), listed=True))

    def _level(self, agent: int) -> Term:
        return self.scope.level(self.state.prices, self.state.bundles, agent)

    def _gap(self, when: str = "") -> Chain:
        scope, state, agents = self.scope, self.state, range(self.scope.problem.n)
        kept = (scope.reduced(state.prices, state.bundles, agent) for agent in agents)
        most = chain(greatest(kept), f"{when}the most that anybody keeps")
        return most.against(least(map(self._level, agents)), "the least that anybody earns")

    def _on_mpb(self, agent: int, chore: int) -> Chain:
        ratio = self.scope.pain_per_buck(self.state.prices, agent, chore)
        return chain(ratio).then("=", self.scope.mpb(self.state.prices, agent), "an MPB edge")

    def _snapshot(self) -> Snapshot:
        held = [dict(bundle) for bundle in self.state.bundles]
        return Snapshot(held, [{} for _ in held], list(self.state.prices), mpb=True)
