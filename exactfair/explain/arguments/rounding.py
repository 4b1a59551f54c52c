"""Theorem 1: Lemmas 1 and 2, Observations 1 to 6, and how they add up."""

from collections import Counter
from collections.abc import Iterator, Mapping

from gmpy2 import mpq

from exactfair.explain.arguments.common import here, not_met, proof, prose
from exactfair.explain.arguments.moments import Moments, earned, neighbours
from exactfair.explain.chains import Term, chain, counted, difference, product, total
from exactfair.explain.document import Argument, Block
from exactfair.explain.story.scope import Scope, text
from exactfair.explain.words import say
from exactfair.model.outcome import earning
from exactfair.model.rational import ZERO
from exactfair.model.replay import MarketState

_GOAL = (
    "There are n agents and m chores, and an agent's pain adds up over her chores. An allocation "
    "is EF1 if each agent, once rid of one of her own chores, envies nobody. It is fPO if no "
    "redivision of the same chores, even in fractions, helps somebody and hurts nobody. A copy is "
    "a chore that is done once more."
)
_MARKET = (
    "The proof starts from an approximate equilibrium for ε = 1/(5nm): a price p(c) for each "
    "chore, and shares x_i, with three properties. Every chore is shared out in full. Everybody "
    "earns between 1 − ε and 1 + ε. And i has shares only of chores at which her pain per buck, "
    "d_i(c) / p(c), takes its least value, MPB_i. That one exists, and can be found in polynomial "
    "time, is earlier work and is not proved here. A chore that is free to somebody simply goes "
    "to that agent at price 0."
)
_BUDGET = " The budget B is only a unit of money: put B = 1 to get the paper's statements."
_GRAPH = (
    "The payment graph G joins i to c if she has a share of it, and the edge carries the money "
    "e(i, c) that she earns from it. Lemma 1 makes G a forest. Algorithm 1 then changes G, and "
    "fills whole bundles Y_i that start empty. Write p(y_i) for the money on the edges of i, which "
    "include those to Y_i. Call 1 − ε the line, and write c* for the dearest chore of whichever "
    "set it is taken from."
)
_PHASES = (
    "Phase 1 repeats two steps for as long as some unallocated chore has exactly one edge. "
    "Step 1: each such chore joins the bundle at the other end. Step 2: cut each edge from an "
    "agent i to an unallocated chore c for which p(Y_i + c − c*) > 1 − ε, and share its money "
    "equally among the other edges of c.",
    "Phase 2 takes the trees that the unallocated chores form with their agents. It roots each at "
    "an agent, and visits the agents breadth first. Each takes her "
    "parent chore if nobody has it. Then, while she is below the line, she takes her child chores "
    "one at a time. If she is still below it, she gets a copy of her parent chore.",
)


class RoundingProof:
    """The arguments, with the numbers of one run in which every weight is 1."""

    def __init__(self, scope: Scope, run: Moments) -> None:
        self.scope, self.run = scope, run
        self.n, self.m, self.agents = scope.problem.n, scope.problem.units, range(scope.problem.n)
        self.line = scope.money("1 − ε", 1 - run.epsilon)
        self.ceiling = scope.money("1 + (2n − 1)ε", 1 + (2 * self.n - 1) * run.epsilon, False)

    def lemmas(self) -> list[Argument]:
        """All that comes before the two propositions, in the order of the proof."""
        scope = self.scope
        money = _BUDGET * (scope.budget != 1)
        setting = [prose(scope, each) for each in (_GOAL, _MARKET + money, _GRAPH, *_PHASES)]
        plan = say(
            "Round a market equilibrium so that everybody earns the same, up to one chore, and "
            "still does only her best-paid work."
        )
        return [
            Argument(["algorithm-1"], "The setting and Algorithm 1", plan, setting, False),
            proof(scope, "lemma-1", self._forest()),
            proof(scope, "observation-1", self._floor()),
            proof(scope, "observation-2", self._ceiling()),
            proof(scope, "lemma-2", self._last_edge()),
            proof(scope, "observation-3", self._complete()),
            proof(scope, "observation-4", self._copies()),
            proof(scope, "observation-5", self._enough()),
            proof(scope, "observation-6", self._not_too_much()),
        ]

    def theorem(self) -> Argument:
        """The conclusion."""
        return proof(self.scope, "theorem-1", self._theorem())

    def _forest(self) -> Iterator[Block]:
        scope = self.scope
        yield text(
            "A cycle alternates between agents and chores, so its length is even. Let t be the "
            "money on its thinnest edge. Take t from that edge and from every second edge after "
            "it, and add t to the others. Each agent and each chore on the cycle has one edge of "
            "either kind, so all earnings and prices stay. No edge is new, so all are still MPB. "
            "None falls below 0, and the thinnest is gone. So no cycle is left after at most nm "
            "rounds."
        )
        if not self.run.cycle:
            yield not_met("cycle")
            return
        step, state = self.run.cycle
        (i, c), t = step.removed[0], step.amount
        k = step.agents.index(i)
        j, other = step.agents[(k + 1) % len(step.agents)], step.chores[k - 1]
        letters = {"i": scope.agent(i), "j": scope.agent(j), "c": scope.chore(c)}
        yield here("On the first cycle", {**letters, "c′": scope.chore(other)})
        for name, agent, chore, sum_ in (("i, c′", i, other, "agent"), ("j, c", j, c, "chore")):
            money = state.prices[chore] * state.shares[agent][chore]
            after = total(say(f"(e(i, c) − t) + (e({name}) + t)"), [ZERO, money + t])
            before = total(say(f"e(i, c) + e({name})"), [t, money])
            yield chain(before).then("=", after, f"the {sum_}'s total stays")

    def _floor(self) -> Iterator[Block]:
        scope, run = self.scope, self.run
        yield prose(
            scope,
            "It holds at the start. An agent loses money only when an edge of her own, to a chore "
            "c, is cut. She keeps her edges to Y_i, and Y_i pays no less than Y_i + c − c*, since "
            "c* is at least as dear as c. The edge was cut because that pays more than 1 − ε.",
        )
        if not run.cut:
            yield not_met("cut")
            return
        step, state = run.cut
        i, c = step.agent, state.lots[step.lot].chore
        yield here("After the first cut", {"i": scope.agent(i), "c": scope.chore(c)})
        line = chain(self._money(state, i)).then("≥", self._pay(state.bundles[i], "Y_i"))
        more = self._less(state.bundles[i] + Counter([c]), "Y_i + c")
        yield line.then("≥", more, "c* is dearest").then(">", self.line, "the rule for a cut")

    def _ceiling(self) -> Iterator[Block]:
        scope, state, n, epsilon = self.scope, self.run.middle, self.n, self.run.epsilon
        yield prose(
            scope,
            "At the start, all agents together earn at most n(1 + ε), and a cut adds no money. By "
            "Observation 1, each of the other n − 1 agents earns at least 1 − ε. Agent i has at "
            "most the rest.",
        )
        money = [earned(state, agent) for agent in self.agents]
        i = money.index(max(money))
        yield here("After Phase 1", {"i": scope.agent(i)})
        everybody = sum(money, ZERO)
        rest = difference(say("Σ p(y_k) − Σ over k ≠ i of p(y_k)"), everybody, everybody - money[i])
        most, least = n * (1 + epsilon) * scope.budget, (n - 1) * self.line.finite
        bound = difference(say(scope.in_budgets("n(1 + ε) − (n − 1)(1 − ε)")), most, least)
        line = chain(self._money(state, i)).then("=", rest).then("≤", bound, "Observation 1")
        yield line.then("=", self.ceiling)

    def _last_edge(self) -> Iterator[Block]:
        scope, run, state = self.scope, self.run, self.run.middle
        yield prose(
            scope,
            "A cut passes its money on, so the edges of a chore carry its whole price for as long "
            "as it has any. Let S be chores whose only edges go to i. She earns all of p(S), so "
            "Observation 2 bounds it. There are at most m of them, so the dearest pays at least "
            "1/m of p(S). Hence p(S − c*) ≤ (1 − 1/m)(1 + (2n − 1)ε), and ε is small enough for "
            "that to be at most 1 − ε: this needs ε ≤ 1/(2n(m − 1) + 1), which 1/(5nm) is. Now if "
            "the last edge of c goes to i, then Y_i + c is such a set, and Step 2 does not cut the "
            "edge.",
        )
        i = max(self.agents, key=lambda agent: self._less(state.bundles[agent], "S").finite)
        chores, part = state.bundles[i], 1 - mpq(1, self.m)
        yield text(
            "After Phase 1, with i = {} and S = Y_i ({}):", scope.agent(i), scope.bundle(chores)
        )
        average = product(say("(1 − 1/m) · p(S)"), part, earning(run.prices, chores))
        formula = say(scope.in_budgets("(1 − 1/m) · (1 + (2n − 1)ε)"))
        line = chain(self._less(chores, "S")).then("≤", average, "c* is dearest")
        line = line.then("≤", product(formula, part, self.ceiling.finite), "Observation 2")
        yield line.expects("≤", self.line, "ε is small")

    def _complete(self) -> Iterator[Block]:
        yield text(
            "Take a chore that Phase 1 leaves unallocated. It has an edge, by Lemma 2, and not "
            "exactly one, or Phase 1 would go on. Only one of its edges leads towards the root, so "
            "it is the parent of some agent. When her turn comes she takes it, unless somebody "
            "has it already."
        )
        state, end = self.run.middle, self.run.end
        edges = Counter(lot for paid in state.payments for lot in paid)
        if left := [edges[lot] for lot in range(len(state.lots)) if lot not in state.allocated]:
            fewest = counted("the fewest edges at a chore left for Phase 2", min(left))
            yield chain(fewest).expects("≥", counted("one up and one down", 2, given=True))
        handed = counted("chores handed out", sum(end.lots[lot].units for lot in end.allocated))
        yield chain(handed).expects("=", counted("m", self.m, given=True))

    def _copies(self) -> Iterator[Block]:
        yield text(
            "Phase 1 gives out no chore twice. In Phase 2, an agent's child chores are still free "
            "when her turn comes, since their other edges go to agents who come later. So she can "
            "need a copy of her parent chore alone, and only once. A root has no parent, and there "
            "is at least one root."
        )
        state, run = self.run.middle, self.run
        sharing = sum(bool(paid.keys() - state.allocated) for paid in state.payments)
        copies = counted("copies", sum(step.role == "copy" for step in run.last.values()))
        line = chain(copies).then("≤", counted("agents with a parent", sharing - len(run.roots)))
        yield line.then("≤", counted("n − 1", self.n - 1, given=True))

    def _enough(self) -> Iterator[Block]:
        scope, run = self.scope, self.run
        yield prose(
            scope,
            "Let N_i be the chores that are joined to i after Phase 1: Y_i, her parent and her "
            "children. Done whole, they pay at least what her shares of them do, so p(N_i) ≥ "
            "p(y_i) ≥ 1 − ε by Observation 1. In Phase 2 she stops only when she has reached the "
            "line or has all of N_i, her parent perhaps as a copy. Either way she reaches it.",
        )
        copied = (agent for agent, step in run.last.items() if step.role == "copy")
        i = next(copied, min(self.agents, key=lambda k: earning(run.prices, run.end.bundles[k])))
        yield here("After Phase 1, and then at the end", {"i": scope.agent(i)})
        line = chain(self._pay(neighbours(run.middle, i), "N_i"))
        line = line.then("≥", self._money(run.middle, i), "whole chores for shares")
        yield line.then("≥", self.line, "Observation 1")
        yield chain(self._pay(run.end.bundles[i], "Y_i")).then("≥", self.line, "at the end")

    def _not_too_much(self) -> Iterator[Block]:
        scope, run = self.scope, self.run
        yield text("Look at the last chore that i takes. There are three cases.")
        cases = {
            ("leaf",): "She takes nothing in Phase 2. Then Y_i is a set S as in the proof of "
            "Lemma 2, and so p(Y_i − c*) ≤ 1 − ε.",
            ("parent",): "It is her parent chore, which was free. That is all she takes in "
            "Phase 2. If she had nothing before, Y_i − c* is empty. Otherwise the edge passed the "
            "test of Step 2 after her bundle had last grown, and that test says p(Y_i − c*) ≤ "
            "1 − ε of her final bundle.",
            ("child", "copy"): "It is a child or a copy, c. She took it while she was below the "
            "line, so p(Y_i − c*) ≤ p(Y_i − c) < 1 − ε.",
        }
        roles = [run.last[i].role if i in run.last else "leaf" for i in self.agents]
        for number, (kinds, words) in enumerate(cases.items(), 1):
            yield prose(scope, f"Case {number}. {words}")
            if (i := next((k for k in self.agents if roles[k] in kinds), None)) is None:
                yield from [not_met(kinds[0])] * (number > 1)
                continue
            bundle, letters = run.end.bundles[i], {"i": scope.agent(i)}
            line = chain(self._less(bundle, "Y_i"))
            if "copy" in kinds:
                c = run.end.lots[run.last[i].lot].chore
                letters["c"] = scope.chore(c)
                before = difference(say("p(Y_i − c)"), earning(run.prices, bundle), run.prices[c])
                line = line.then("≤", before, "c* is dearest").then("<", self.line)
            else:
                line = line.expects("≤", self.line)
            yield here("At the end", letters)
            yield line
        yield text("The paper prints < in this statement. Only ≤ holds, and it is enough.")

    def _theorem(self) -> Iterator[Block]:
        scope, bundles = self.scope, self.run.end.bundles
        yield prose(
            scope,
            "Every chore is handed out (Observation 3), with at most n − 1 copies (Observation 4). "
            "Each agent gets chores only along her edges, and no edge is ever added, so all her "
            "chores are MPB. By Proposition 1, Y is fPO. By Observations 6 and 5, p(Y_i − c*) ≤ "
            "1 − ε ≤ p(Y_j) for all i and j. That is pEF1, and by Proposition 2, Y is EF1.",
        )
        i = max(self.agents, key=lambda agent: self._less(bundles[agent], "Y_i").finite)
        j = min(self.agents, key=lambda agent: earning(self.run.prices, bundles[agent]))
        yield here("At the end, the tightest case", {"i": scope.agent(i), "j": scope.agent(j)})
        line = chain(self._less(bundles[i], "Y_i")).expects("≤", self.line, "Observation 6")
        yield line.then("≤", self._pay(bundles[j], "Y_j"), "Observation 5")
        yield text(
            "The time is polynomial: 1/ε is a polynomial in n and m, each round of Phase 1 hands "
            "out a chore, and Phase 2 visits each edge once."
        )

    def _money(self, state: MarketState, agent: int) -> Term:
        paid = state.payments[agent]
        return total(say("p(y_i)"), (paid[lot] for lot in sorted(paid)))

    def _pay(self, bundle: Mapping[int, int], called: str) -> Term:
        return self.scope.pay(self.run.prices, bundle, say(called))

    def _less(self, bundle: Mapping[int, int], called: str) -> Term:
        prices = self.run.prices
        dearest = max((prices[chore] for chore in bundle), default=ZERO)
        return difference(say(f"p({called} − c*)"), earning(prices, bundle), dearest)
