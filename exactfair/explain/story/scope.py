"""How much of an instance is spelled out, and the phrases and terms that all the stories share."""

import re
from collections.abc import Iterable, Mapping, Sequence

from gmpy2 import mpq

from exactfair.explain.chains import Term, difference, product, quotient, total
from exactfair.explain.document import Citation, Paragraph, Table
from exactfair.explain.words import Line, Name, Number, Symbol, Value, listed, say
from exactfair.lemmas.statements import STATEMENTS
from exactfair.model.outcome import earning
from exactfair.model.problem import Amount, Holdings, Problem
from exactfair.model.rational import ONE

FEW_AGENTS = 8
FEW_CHORES = 14
MOST_ROWS = 30
_COLUMNS = 4
_FULL_TABLE = 10
_MONEY = re.compile(r"\((1 [−+] (?:\(2n − 1\))?ε)\)|(1 [−+] (?:\(2n − 1\))?ε)")

Bundle = Mapping[int, Amount]


def text(template: str, *values: Value) -> Paragraph:
    """A paragraph, as for ``say``."""
    return Paragraph(say(template, *values))


def asking(template: str, *values: Value) -> Paragraph:
    """A paragraph whose numbers a worksheet leaves to be filled in."""
    return Paragraph(say(template, *values), asks=True)


def table(
    caption: Line,
    header: Sequence[str | Name],
    rows: Iterable[Sequence[Value]],
    given: int | None = None,
) -> Table:
    """A table of names, numbers and lines, cut short after ``MOST_ROWS``."""
    body = list(rows)
    if len(body) > MOST_ROWS:
        caption += (f" (the first {MOST_ROWS} of {len(body):,} rows)",)
    titles = [say(title) if isinstance(title, str) else (title,) for title in header]
    cells = [[say("{}", cell) for cell in row] for row in body[:MOST_ROWS]]
    return Table(caption, titles, cells, given)


class Scope:
    """An instance, and the agents about whom the reader has asked."""

    def __init__(self, problem: Problem, focus: Sequence[int] = ()) -> None:
        self.problem, self.focus = problem, list(focus)
        self.small = problem.n <= FEW_AGENTS and problem.m < MOST_ROWS
        """Whether every step is told."""
        self.agents = self.focus or (list(range(problem.n)) if problem.n <= FEW_AGENTS else [])
        """Those whose numbers are written out."""
        self.weighted = any(weight != 1 for weight in problem.weights)
        self.budget = ONE
        """What an agent is to earn, per unit of weight, once the prices are scaled."""
        self.notes: list[str] = []
        """Our remarks on how the input was used."""
        self._cited: set[str] = set()

    def in_budgets(self, template: str) -> str:
        """Our wording, with each bound such as 1 − ε times B. The paper's budget is 1."""
        return template if self.budget == 1 else _MONEY.sub(r"(\1\2)·B", template)

    def money(self, formula: str, value: mpq, given: bool = True) -> Term:
        """A multiple of the budget, such as 1 − ε."""
        return Term(say(self.in_budgets(formula)), value * self.budget, given=given)

    def follows(self, agents: Iterable[int]) -> bool:
        """Whether a step that concerns these agents is told in full."""
        return self.small or any(agent in self.focus for agent in agents)

    def cite(self, *statements: str) -> list[Citation]:
        """The paper's statements with these ids."""
        cited = [
            Citation(STATEMENTS[key].title, self.statement(key), key in self._cited, key)
            for key in statements
        ]
        self._cited.update(statements)
        return cited

    def statement(self, key: str) -> Line:
        """What the paper's statement with this id says."""
        return say(self.in_budgets(STATEMENTS[key].text))

    def agent(self, agent: int) -> Name:
        """Her name."""
        return Name(self.problem.agents[agent], "agent", agent, self.problem.agents)

    def chore(self, chore: int) -> Name:
        """Its name."""
        return Name(self.problem.chores[chore], "chore", chore, self.problem.chores)

    def people(self, agents: Iterable[int]) -> Line:
        """``Ana, Bo and Cleo``."""
        return listed((self.agent(agent),) for agent in agents)

    def amount(self, chore: int, amount: Amount) -> Line:
        """``dishes``, ``dishes × 2`` or ``1/3 of dishes``."""
        if amount == 1:
            return (self.chore(chore),)
        template = "{0} × {1}" if amount.denominator == 1 else "{1} of {0}"
        return say(template, self.chore(chore), amount)

    def bundle(self, bundle: Bundle) -> Line:
        """``dishes × 2 and bins``, or ``nothing``."""
        return listed((self.amount(c, bundle[c]) for c in sorted(bundle)), 12) or ("nothing",)

    def per_weight(self, term: Term, agent: int) -> Term:
        """The term over her weight, in an instance that has weights."""
        if not self.weighted:
            return term
        formula = say("{} / w_{}", term.formula, self.agent(agent))
        return quotient(formula, term.value, self.problem.weights[agent])

    def cost(self, agent: int, bundle: Bundle, called: Line, letter: str = "") -> Term:
        """d_i of a bundle, as a sum. A ``letter`` may stand for her name."""
        costs = ((self.problem.cost(agent, c), bundle[c]) for c in sorted(bundle))
        values = (None if cost is None else cost * amount for cost, amount in costs)
        return total(say("d_{}({})", letter or self.agent(agent), called), values)

    def pay(self, prices: Sequence[mpq], bundle: Bundle, called: Line) -> Term:
        """p of a bundle, as a sum."""
        return total(say("p({})", called), (prices[c] * bundle[c] for c in sorted(bundle)))

    def pay_less(
        self, prices: Sequence[mpq], bundle: Bundle, called: Line, chore: int | None
    ) -> Term:
        """p of a bundle without one unit of a chore, if one is named."""
        if chore is None:
            return self.pay(prices, bundle, called)
        formula = say("p({} − {})", called, self.chore(chore))
        return difference(formula, earning(prices, bundle), prices[chore])

    def pay_less_dearest(self, prices: Sequence[mpq], bundle: Bundle, called: Line) -> Term:
        """p of a bundle without one unit of its dearest chore."""
        dearest = max(sorted(bundle), key=prices.__getitem__, default=None)
        return self.pay_less(prices, bundle, called, dearest)

    def cost_less(self, agent: int, bundle: Bundle, called: Line, chore: int | None) -> Term:
        """d_i of a bundle without one unit of a chore, if one is named."""
        whole = self.cost(agent, bundle, called)
        if chore is None:
            return whole
        formula = say("d_{}({} − {})", self.agent(agent), called, self.chore(chore))
        return difference(formula, whole.finite, self.problem.allowed_cost(agent, chore))

    def cost_with(self, agent: int, bundle: Bundle, called: Line, chore: int | None) -> Term:
        """d_i of a bundle with one more unit of a chore, if one is named."""
        whole = self.cost(agent, bundle, called)
        if chore is None:
            return whole
        formula = say("d_{}({} + {})", self.agent(agent), called, self.chore(chore))
        return total(formula, [whole.value, self.problem.cost(agent, chore)])

    def fair_share(self, agent: int, everything: mpq, letter: str = "") -> Term:
        """Her proportional share, when all the chores would cost her ``everything``."""
        name, weights = letter or self.agent(agent), self.problem.weights
        if not self.weighted:
            return quotient(say("d_{}(M) / n", name), everything, mpq(len(weights)))
        return product(say("d_{0}(M) · w_{0} / W", name), everything, weights[agent] / sum(weights))

    def level(self, prices: Sequence[mpq], held: Holdings, agent: int, letter: str = "X") -> Term:
        """What she earns, per unit of weight."""
        return self.per_weight(self.pay(prices, held[agent], self.own(agent, letter)), agent)

    def reduced(self, prices: Sequence[mpq], held: Holdings, agent: int, letter: str = "X") -> Term:
        """What she earns without her dearest chore, per unit of weight."""
        less = self.pay_less_dearest(prices, held[agent], self.own(agent, letter))
        return self.per_weight(less, agent)

    def own(self, agent: int, letter: str = "X") -> Line:
        """The symbol of her bundle."""
        return (Symbol(letter, self.agent(agent)),)

    def pain_per_buck(self, prices: Sequence[mpq], agent: int, chore: int) -> Term:
        """d_i(c)/p_c, for a chore with a price."""
        formula = say("d_{0}({1}) / p({1})", self.agent(agent), self.chore(chore))
        return quotient(formula, self.problem.cost(agent, chore), prices[chore])

    def ratios(self, prices: Sequence[mpq], agent: int) -> dict[int, mpq]:
        """Her pain per buck for each chore that has a price and is allowed to her."""
        costs = ((c, self.problem.cost(agent, c)) for c, price in enumerate(prices) if price)
        return {c: cost / prices[c] for c, cost in costs if cost is not None}

    def mpb(self, prices: Sequence[mpq], agent: int) -> Term:
        """Her minimum pain per buck."""
        least = min(self.ratios(prices, agent).values(), default=None)
        return Term(say("MPB_{}", self.agent(agent)), least)

    def pain_tables(self, prices: Sequence[mpq], held: Holdings) -> list[Table]:
        """Prices and pain per buck: every ratio for a few agents, and else each one's least."""
        if self.small and (self.problem.n > _COLUMNS or self.problem.m > _FULL_TABLE):
            return [self._price_table(prices), self._mpb_table(prices)]
        agents = list(range(self.problem.n)) if self.small else self.agents[:FEW_AGENTS]
        groups = (agents[k : k + _COLUMNS] for k in range(0, len(agents), _COLUMNS))
        return [each for group in groups if (each := self._pain_table(prices, held, group)).rows]

    def _price_table(self, prices: Sequence[mpq]) -> Table:
        cells: list[list[Value]] = [[self.chore(c), p] for c, p in enumerate(prices)]
        half = (len(cells) + 1) // 2
        cells.append(["", ""])
        rows = (a + b for a, b in zip(cells[:half], cells[half:], strict=False))
        return table(say("The prices"), ["Chore", "Price"] * 2, rows)

    def _mpb_table(self, prices: Sequence[mpq]) -> Table:
        rows: list[list[Value]] = []
        for agent in range(self.problem.n):
            ratios, least = self.ratios(prices, agent), self.mpb(prices, agent).value
            best = {c: 1 for c in ratios if ratios[c] == least}
            rows.append([self.agent(agent), self.bundle(best), Number(least, 11)])
        caption = say("Each agent's minimum pain per buck (MPB), the least d_i(c) / p(c)")
        return table(caption, ["Agent", "Attained by", "MPB"], rows, given=2)

    def _pain_table(self, prices: Sequence[mpq], held: Holdings, agents: list[int]) -> Table:
        ratios = {agent: self.ratios(prices, agent) for agent in agents}
        least = {agent: min(row.values(), default=None) for agent, row in ratios.items()}

        def cell(agent: int, chore: int) -> Line:
            if chore not in ratios[agent]:
                return ("x" if self.problem.cost(agent, chore) is None else "–",)
            ratio = ratios[agent][chore]
            return say("{} ★" if ratio == least[agent] else "{}", Number(ratio, 7))

        caption = say("Pain per buck, d_i(c) / p(c); ★ marks each agent's minimum (MPB)")
        chores = list(range(self.problem.m))
        if not self.small:
            best = {c for i, row in ratios.items() for c in row if row[c] == least[i]}
            own = {c for agent in agents for c in held[agent]}
            chores = sorted(best, key=lambda c: (c not in own, c))[:FEW_CHORES]
            caption += say("; {} of {} MPB chores, those held first", len(chores), len(best))
        rows: list[list[Value]] = [
            [self.chore(c), prices[c], *(cell(i, c) for i in agents)] for c in chores
        ]
        return table(caption, ["Chore", "Price", *map(self.agent, agents)], rows, given=2)
