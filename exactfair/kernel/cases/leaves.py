"""The three reasons why no allocation of a case qualifies: a sum, a trade, and a weighing."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from operator import mul

from exactfair.kernel.cases.box import Box
from exactfair.kernel.cases.forms import in_range, linear_form
from exactfair.kernel.cases.question import Naturals, Question
from exactfair.kernel.cases.steps import Tally, Term
from exactfair.kernel.errors import FalseClaim, require


def least_excess(question: Question, box: Box, terms: list[Term], tally: Tally) -> int:
    """Add up the inequalities. By how much, at least, does the case exceed the sum's bound?"""
    zeros: Sequence[int] = [0] * len(box)
    rows, bound = [zeros] * len(question.costs), 0
    for times, name, numbers in terms:
        form = linear_form(question, box, name, numbers)
        tally.spend(len(form.parts) * (len(box) + 8), times + abs(form.bound))
        bound += times * form.bound
        for i, factor, row in form.parts:
            scale = times * factor
            rows[i] = [old + scale * x for old, x in zip(rows[i], row, strict=True)]
    if (longest := max((term.times for term in terms), default=0)).bit_length() > 512:
        tally.spend(len(rows) * len(box), longest)
    return box.cheapest_completion(rows) - bound


def check_sum(question: Question, box: Box, terms: list[Term], tally: Tally) -> None:
    """Even the cheapest completion breaks a sum of inequalities, so it breaks one of them."""
    excess = least_excess(question, box, terms, tally)
    require(excess > 0, "some completion meets the sum, with {} to spare", -excess)


def check_trade(question: Question, box: Box, moves: list[Naturals], tally: Tally) -> None:
    """Every allocation of the case allows this trade, which helps somebody and hurts nobody.

    Against ``fpo`` any small part of the trade will do, so one unit of leeway is enough.
    """
    required, n = question.required, len(question.costs)
    require(required & {"po", "fpo"}, "a trade proves nothing unless po or fpo is required")
    changes: Counter[tuple[int, int]] = Counter()
    for move in moves:
        amount, giver, taker, k = in_range(move, None, n, n, len(box))
        tally.spend(8, amount)
        changes[giver, k] -= amount
        changes[taker, k] += amount

    def leeway(change: int) -> int:
        return min(abs(change), 1) if "fpo" in required else abs(change)

    burdens, loads = [0] * n, [0] * n
    for (i, k), change in changes.items():
        if change < 0:
            require(box[k].low[i] >= leeway(change), "agent {} may lack kind {} to give", i, k)
        elif change > 0:
            ceiling = question.ceilings[k]
            fits = ceiling >= question.supply[k] or box[k].high[i] + leeway(change) <= ceiling
            require(fits and question.allowed[i][k], "agent {} may be unable to take kind {}", i, k)
        burdens[i] += change * question.costs[i][k]
        loads[i] += change
    for i, change in enumerate(loads):
        if change < 0:
            kept = sum(box.lows(i)) - leeway(change) >= question.min_loads[i]
            require(kept, "agent {} may fall below her least load", i)
        elif change > 0 and (most := question.max_loads[i]) is not None:
            kept = sum(box.highs(i)) + leeway(change) <= most
            require(kept, "agent {} may rise above her greatest load", i)
    require(max(burdens) <= 0, "the trade hurts agent {}", burdens.index(max(burdens)))
    require(min(burdens) < 0, "the trade helps nobody")


def heaviest_within(
    costs: Naturals, weights: Naturals, counts: Naturals, cap: int, tally: Tally
) -> int:
    """The greatest weight of a bundle within the counts that costs at most ``cap`` ≥ 0.

    The table has the greatest weight at each cost, without those that a cheaper entry matches.
    Units come in lots of 1, 2, 4, ... and the rest, which add up to any count.
    """
    table = [(0, 0)]  # A cost and a negated weight, so that sorting puts the best first.
    for cost, weight, count in zip(costs, weights, counts, strict=True):
        lot = 1
        while count and weight:
            lot = min(lot, count)
            tally.spend(16 * len(table), weight)
            price, gain = cost * lot, weight * lot
            entries = table + [(a + price, b - gain) for a, b in table if a + price <= cap]
            table, best = [], 1
            for entry in sorted(entries):
                if entry[1] < best:
                    table.append(entry)
                    best = entry[1]
            count, lot = count - lot, 2 * lot
    return -table[-1][1]


def check_weighing(question: Question, box: Box, weights: Naturals, tally: Tally) -> None:
    """The chores weigh more than all the agents can carry within their caps."""
    if question.caps is None:
        raise FalseClaim("a weighing proves nothing unless costs are capped")
    in_range(weights, *[None] * len(box))

    @cache
    def heaviest(costs: Naturals, counts: Naturals, cap: int) -> int:
        return heaviest_within(costs, weights, counts, cap, tally)

    carried = 0
    for i, (costs, cap) in enumerate(zip(question.costs, question.caps, strict=True)):
        tally.spend(len(box), max(weights, default=0))
        lows = box.lows(i)
        if (left := cap - sum(map(mul, costs, lows))) < 0:
            return  # What she surely holds is past her cap already.
        counts = tuple(high - low for low, high in zip(lows, box.highs(i), strict=True))
        carried += sum(map(mul, weights, lows)) + heaviest(costs, counts, left)
    total = sum(map(mul, weights, question.supply))
    require(carried < total, "the agents can carry a weight of {}, and there is {}", carried, total)
