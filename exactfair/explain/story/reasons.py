"""The steps of a proof by cases in words. The numbers are the checker's own whole costs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from operator import mul

from gmpy2 import mpq

from exactfair.explain.chains import Term, chain, total
from exactfair.explain.document import Block
from exactfair.explain.story.scope import Scope, text
from exactfair.explain.words import Line, Name, joined, listed, say
from exactfair.kernel.cases import steps
from exactfair.kernel.cases.box import Box
from exactfair.kernel.cases.forms import COMPARISONS, LinearForm, linear_form
from exactfair.kernel.cases.leaves import heaviest_within
from exactfair.kernel.cases.question import Naturals, Question
from exactfair.model.text import plural
from exactfair.properties.describe import TITLES

_ALL = 1000


def whole(number: int) -> Line:
    """A whole number of any length."""
    return say("{}", mpq(number))


class Reasons:
    """The wording for one question. If it is about a ``partition``, bundles stand for agents."""

    def __init__(
        self, scope: Scope, question: Question, tally: steps.Tally, partition: bool = False
    ) -> None:
        self.scope, self.question, self.tally, self.partition = scope, question, tally, partition

    def agent(self, i: int) -> Name | str:
        """Her name, or the bundle's."""
        return f"bundle {i + 1}" if self.partition else self.scope.agent(i)

    def people(self, agents: Sequence[int]) -> Line:
        """``Ana, Bo and Cleo``."""
        return listed(((self.agent(i),) for i in agents), _ALL)

    def kind(self, k: int) -> Line:
        """A chore by itself, or the kind that is named after its first chore."""
        first, *others = self.question.kinds[k]
        return say("kind {}" if others else "{}", self.scope.chore(first))

    def units(self, count: int, k: int) -> Line:
        """``dishes`` if there is one such unit, else ``2 of dishes``."""
        if count == self.question.supply[k] == 1:
            return self.kind(k)
        return say("{} of {}", mpq(count), self.kind(k))

    def allocation(self, counts: Sequence[Naturals]) -> Line:
        """``Ana: dishes and 2 of bins; Bo: nothing``."""
        bundles = (
            listed((self.units(x, k) for k, x in enumerate(held) if x), _ALL) or ("nothing",)
            for held in counts
        )
        return joined("; ", (say("{}: {}", self.agent(i), x) for i, x in enumerate(bundles)))

    def halves(self, numbers: Naturals) -> tuple[Line, Line]:
        """The conditions of a split's two cases."""
        k, count, i, *others = numbers
        single, who = self.question.supply[k] == 1, self.people([i, *others])
        more = say(
            "{} takes {}{}", self.agent(i), "at least " * (not single), self.units(count + 1, k)
        )
        if others:
            more += say(" (if {} does, swap the two: so far they are alike)", self._any(others))
        verb = "take" if others else "takes"
        if count:
            each = " each" * bool(others)
            return more, say("{} {} at most {}{}", who, verb, self.units(count, k), each)
        nothing = ("do not take" if others else "does not take") if single else f"{verb} none of"
        return more, say("{} {} {}", who, nothing, self.kind(k))

    def _any(self, agents: Sequence[int]) -> Line:
        return joined(" or ", ((self.agent(i),) for i in agents))

    def leaf(self, label: Line, rule: str, clauses: list[list[str]], box: Box) -> Iterator[Block]:
        """Why no allocation of the case qualifies."""
        if rule == "sum":
            yield from self._sum(label, self.tally.terms(clauses), box)
            return
        numbers = list(map(self.tally.naturals, clauses))
        if rule == "weigh":
            yield from self._weighing(label, numbers[0], box)
        elif rule == "trade":
            yield text("{}{}", label, self._trade(numbers))
        else:
            yield text("{}Then {} cannot be handed out in full.", label, self.kind(numbers[0][0]))

    def _trade(self, moves: Sequence[Naturals]) -> Line:
        costs, words = self.question.costs, []
        changes: Counter[int] = Counter()
        for amount, giver, taker, k in (move for move in moves if move[0]):
            changes[giver] -= amount * costs[giver][k]
            changes[taker] += amount * costs[taker][k]
            words.append(
                say(
                    "{} gives {} to {}", self.agent(giver), self.units(amount, k), self.agent(taker)
                )
            )
        gains = [
            say("{} saves {}", self.agent(i), mpq(-x)) for i, x in sorted(changes.items()) if x
        ]
        ending = "A small part of this trade is possible, so it is not fPO"
        return say(
            "If {}, then {} and nobody loses. {}.",
            listed(words, _ALL),
            listed(gains, _ALL),
            ending if "fpo" in self.question.required else "So it is not PO",
        )

    def _weighing(self, label: Line, weights: Naturals, box: Box) -> Iterator[Block]:
        question, carried = self.question, []
        for i, (costs, cap) in enumerate(zip(question.costs, question.caps or (), strict=True)):
            lows = box.lows(i)
            if (left := cap - sum(map(mul, costs, lows))) < 0:
                yield text("{}{} is past the cap of {} already.", label, self.agent(i), mpq(cap))
                return
            counts = [high - low for low, high in zip(lows, box.highs(i), strict=True)]
            most = heaviest_within(costs, weights, counts, left, self.tally)
            carried.append(mpq(sum(map(mul, weights, lows)) + most))
        named = (say("{} for {}", mpq(w), self.kind(k)) for k, w in enumerate(weights) if w)
        yield text(
            "{}Give each unit points: {}. There are more points than the bundles can hold within "
            "their caps:",
            label,
            listed(named, _ALL),
        )
        points = (mpq(w * units) for w, units in zip(weights, question.supply, strict=True) if w)
        yield chain(total(say("all points"), points)).then(">", total(say("most held"), carried))

    def _sum(self, label: Line, terms: Sequence[steps.Term], box: Box) -> Iterator[Block]:
        terms = [term for term in terms if term.times]
        forms = [linear_form(self.question, box, name, numbers) for _, name, numbers in terms]
        best = _cheapest(self.question, box, [x.times for x in terms], forms)
        sides = [_sides(form, best) for form in forms]
        needs = [self._inequality(term, form) for term, form in zip(terms, forms, strict=True)]
        if len(terms) == 1:
            lead = say("{}, but", needs[0])
            left, right = Term(say("left"), sides[0][0]), Term(say("right"), sides[0][1])
        else:
            times = [mpq(term.times) for term in terms]
            counted = [
                say("{} [× {}]", need, x) if max(times) > 1 else need
                for need, x in zip(needs, times, strict=True)
            ]
            lead = say("Add these up. {}. But", joined(". ", counted))
            left, right = (
                total(say(name), map(mul, times, column))
                for name, column in zip(("left", "right"), zip(*sides, strict=True), strict=True)
            )
        settled = not any(bounds.spare for bounds in box)
        where = "the only completion" if settled else "even the most favourable completion"
        yield text("{}{} {} ({}) breaks that:", label, lead, where, self.allocation(best))
        yield chain(left).then(">", right)

    def _inequality(self, term: steps.Term, form: LinearForm) -> Line:
        """The inequality in the terms of ``_sides``."""
        (_, name, numbers), bound = term, mpq(abs(form.bound))
        if name == "gain":
            return say("Somebody must gain, so the burdens may add up to at most {}", bound)
        if name == "moves":
            pairs = sorted(set(zip(numbers[::2], numbers[1::2], strict=True)))
            held = listed(
                (say("{}'s units of {}", self.agent(i), self.kind(k)) for i, k in pairs), _ALL
            )
            return say(
                "Within {}, the units of chores that are new to their holders{} may number "
                "at most {}",
                plural(self.question.moves, "move"),
                say(", with {},", held) if pairs else (),
                mpq(form.bound),
            )
        agent = self.agent(numbers[0])
        if name == "min":
            return say("The least load of {} needs {} ≤ the units held", agent, bound)
        if name == "max":
            return say(
                "The greatest load lets {} hold at most {}", agent, plural(form.bound, "unit")
            )
        if name == "cap":
            return say("The burden of {} may be at most {}", agent, mpq(form.bound))
        return self._comparison(name, numbers, form)

    def _comparison(self, name: str, numbers: Naturals, form: LinearForm) -> Line:
        (removes, against), i = COMPARISONS[name], numbers[0]
        agent, title = self.agent(i), TITLES.get(name, name.upper())
        if name not in self.question.required:
            title = "EF implies PROP, which" if name == "prop" else "PROP fails here, so tEFX"
        own, why = say("d_{0}(X_{0})", agent), say("")
        if removes is max:
            why = say(" (on the left, a chore counts for at most {})", mpq(numbers[-1]))
        elif removes is min:
            why = say(" (dropping {})", self.units(1, numbers[-1]))
        if against == "share":
            return say("{} needs {} ≤ {}{}", title, own, mpq(form.bound), why)
        other = self.agent(numbers[1])
        theirs = say("d_{}(X_{})", other if against == "burden" else agent, other)
        if not all(self.question.allowed[i]) and against != "burden":
            barred = self.question.allowed[i].index(False)
            high = mpq(self.question.view(i, against == "finite bundle")[barred])
            why += say(" (a chore forbidden to {} counts as {})", agent, high)
        factors = [abs(factor) for _, factor, _ in form.parts]
        own, theirs = (
            say("{} · {}", mpq(x), side) if x > 1 else side
            for x, side in zip(factors, (own, theirs), strict=True)
        )
        slack = say(" + {}", mpq(form.bound)) if form.bound else ()
        return say("{} needs {} ≤ {}{}{}", title, own, theirs, slack, why)


def _sides(form: LinearForm, counts: Sequence[Naturals]) -> tuple[mpq, mpq]:
    """Its two sides at an allocation, with the negative parts moved to the right."""
    values = [(factor, factor * sum(map(mul, row, counts[i]))) for i, factor, row in form.parts]
    left = sum(value for factor, value in values if factor > 0)
    right = -sum(value for factor, value in values if factor < 0)
    if all(factor < 0 for factor, _ in values):
        return mpq(-form.bound), mpq(right)
    return mpq(left), mpq(right + form.bound)


def _cheapest(
    question: Question, box: Box, times: Naturals, forms: Sequence[LinearForm]
) -> list[list[int]]:
    """An allocation of the case that comes nearest to keeping the sum."""
    counts = [list(box.lows(i)) for i in range(len(question.costs))]
    for k, (low, high, spare) in enumerate(box):
        prices = [0] * len(counts)
        for x, form in zip(times, forms, strict=True):
            for i, factor, row in form.parts:
                prices[i] += x * factor * row[k]
        for i in sorted(range(len(counts)), key=prices.__getitem__):
            counts[i][k] += (taken := min(spare, high[i] - low[i]))
            spare -= taken
    return counts
