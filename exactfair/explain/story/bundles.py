"""The terms and pictures of a partition, which the steps and the arguments share."""

from collections import Counter
from collections.abc import Sequence

from gmpy2 import mpq

from exactfair.explain.chains import Chain, Term, chain, least, total
from exactfair.explain.document import Figure, Table
from exactfair.explain.pictures.charts import Stack, stacked_bars
from exactfair.explain.story.scope import MOST_ROWS, Scope, table
from exactfair.explain.words import Line, Symbol, Value, say
from exactfair.model.rational import ONE, ZERO

LABELS = ("X₁", "X₂", "X₃")
THREE = range(3)


class Partition:
    """Bundles at one moment. They are called by a ``letter`` and a number, or by their owners."""

    def __init__(self, scope: Scope, bundles: Sequence[Counter[int]], letter: str | None) -> None:
        self.scope, self.letter = scope, letter
        self.bundles = [Counter(bundle) for bundle in bundles]

    def called(self, k: int) -> Line:
        """The symbol of a bundle."""
        return (Symbol(self.letter, str(k + 1)),) if self.letter else self.scope.own(k)

    def cost(self, agent: int, k: int) -> Term:
        """d_i(X_k)."""
        return self.scope.cost(agent, self.bundles[k], self.called(k))

    def cheapest(self, agent: int, k: int) -> int | None:
        """The chore of the bundle that she minds least."""
        cost = self.scope.problem.allowed_cost
        return min(sorted(self.bundles[k]), key=lambda chore: cost(agent, chore), default=None)

    def less_cheapest(self, agent: int, k: int) -> Term:
        """d_i(X_k) without that chore."""
        return self.scope.cost_less(agent, self.bundles[k], self.called(k), self.cheapest(agent, k))

    def plus(self, agent: int, k: int, chore: int | None) -> Term:
        """d_i(X_k) with one chore more."""
        return self.scope.cost_with(agent, self.bundles[k], self.called(k), chore)

    def lightest_rival(self, agent: int, k: int) -> Term:
        """The least that another bundle costs her, once it has her cheapest chore of X_k."""
        return least(self.plus(agent, j, self.cheapest(agent, k)) for j in THREE if j != k)

    def feasible(self, agent: int, k: int) -> bool:
        """Whether the bundle is tEFX-feasible for her."""
        return self.less_cheapest(agent, k).finite <= self.lightest_rival(agent, k).finite

    def transfer(self, agent: int, k: int, relation: str, reason: str = "") -> Chain:
        """tEFX-feasibility of a bundle, which its cheapest chore and lightest rival settle."""
        verdict = "tEFX-feasible" if relation == "≤" else "not tEFX-feasible"
        rival = self.lightest_rival(agent, k)
        return chain(self.less_cheapest(agent, k)).then(relation, rival, reason or verdict)

    def third(self, agent: int, letter: str = "") -> Term:
        """Her proportional share."""
        return self.scope.fair_share(agent, self._everything(agent), letter)

    def potential(self) -> Term:
        """The number of chores in the first two bundles."""
        formula = say("|{}| + |{}|", self.called(0), self.called(1))
        return total(formula, (mpq(bundle.total()) for bundle in self.bundles[:2]))

    def table(self) -> Table:
        """Each bundle's chores, and its cost to each agent who judges it."""
        scope, judges = self.scope, THREE if self.letter else [0]
        rows: list[list[Value]] = [
            [self.called(k), scope.bundle(bundle), *(self.cost(i, k).value for i in judges)]
            for k, bundle in enumerate(self.bundles)
        ]
        caption = say("What each bundle costs")
        return table(caption, ["", "Chores", *map(scope.agent, judges)], rows, given=2)

    def figure(self, before: "Partition | None", takes: Sequence[int] = ()) -> Figure | None:
        """The three bundles as stacked bars, as each agent sees them."""
        scope = self.scope
        if scope.problem.m >= MOST_ROWS:
            return None
        complete = sum(bundle.total() for bundle in self.bundles) == scope.problem.units
        panels = []
        for agent in THREE if complete else [0]:
            stacks = []
            for k, bundle in enumerate(self.bundles):
                new = bundle - before.bundles[k] if before else Counter()
                chores = [
                    (scope.chore(c), scope.problem.allowed_cost(agent, c) * units, part is new)
                    for part in (bundle - new, new)
                    for c, units in sorted(part.items())
                ]
                note = "★" * (complete and self.feasible(agent, k))
                note += " takes" * bool(takes and takes[agent] == k)
                stacks.append(Stack(LABELS[k], chores, note.strip()))
            panels.append((scope.agent(agent), self._everything(agent), stacks))
        parts = (stack.total / (whole or ONE) for _, whole, stacks in panels for stack in stacks)
        drawing = stacked_bars(panels, max(mpq(3, 5), *parts))
        return Figure("bundles", say("The bundles, as each agent sees them"), drawing)

    def _everything(self, agent: int) -> mpq:
        problem = self.scope.problem
        units = enumerate(problem.quantities)
        return sum((problem.allowed_cost(agent, c) * count for c, count in units), ZERO)
