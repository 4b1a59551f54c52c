"""Quick reasons to close a case, from running totals that each split brings up to date.

When the case is a single allocation, the tests are the definitions of what is required.
"""

import math
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from exactfair.properties.record import Inequality
from exactfair.properties.search.box import Bounds, Box
from exactfair.properties.search.forms import Sum, Term, added, form_of, written
from exactfair.properties.search.question import Question


class Totals(NamedTuple):
    """Sums over the kinds of a case. The lists are by agent, and are never changed."""

    burdens: list[int]
    """What she surely holds costs her this."""
    reach: list[int]
    """And all that she may hold, this."""
    fewest: list[int]
    most: list[int]
    cheapest: list[int]
    """The cheapest kind that she surely holds, or -1."""
    costliest: list[int]
    """The greatest cost that she surely holds."""
    seen: dict[str, list[list[int]]]
    """For each view, ``[j][i]`` is how agent i rates what j surely holds."""
    spare: dict[str, list[int]]
    """For each view, how she rates the units that nobody surely holds."""
    excess: list[int]
    """By how much the cheapest completion breaks each standing sum."""


class _Standing:
    """A sum of inequalities that holds in every case, laid out by kind."""

    def __init__(self, question: Question, terms: Sum) -> None:
        self.step = written("sum", terms)
        rows, self.bound = added(question, ((x, form_of(question, term)) for x, term in terms))
        self._prices = list(zip(*rows, strict=True))
        self._orders = [sorted(range(question.n), key=x.__getitem__) for x in self._prices]

    def cheapest(self, kind: int, bounds: Bounds) -> int:
        return bounds.cheapest(self._prices[kind], self._orders[kind])


def _standing_sums(question: Question) -> list[Sum]:
    """The caps together, each about as a part of itself; the gain; the moves."""
    sums: list[Sum] = []
    gain: Term = ("gain", ())
    for name, caps in ("cap", question.caps), ("prop", question.shares):
        if caps is not None and (name == "cap" or name in question.shapes):
            top = min(64 * max(caps), math.lcm(*filter(None, caps)))
            terms: Sum = [(max(1, top // max(1, x)), (name, (i,))) for i, x in enumerate(caps)]
            sums.append([*terms, (1, gain)] if question.gain else terms)
    if question.gain:
        sums.insert(0, [(1, gain)])
    if question.start is not None:
        sums.append([(1, ("moves", ()))])
    return sums


class Screen:
    """The tests of one question."""

    def __init__(self, question: Question) -> None:
        self.question, n = question, question.n
        self._columns = list(zip(*question.costs, strict=True))
        self._views = {key: list(zip(*rows, strict=True)) for key, rows in question.views.items()}
        self._standing = [_Standing(question, terms) for terms in _standing_sums(question)]
        self._bounded = [(i, *x) for i, x in enumerate(question.loads) if x != (0, None)]
        self._needs_reach = any(shape.bound == "burden" for _, shape, _ in question.comparisons)
        pairwise = sum(shape.bound != "share" for _, shape, _ in question.comparisons)
        self.steps = 8 + n + pairwise * n * n // 2
        """What a case counts for in the budget."""

    def totals(self, box: Box) -> Totals:
        """The totals of a box, from nothing."""
        n = self.question.n
        zeros = [0] * n
        seen, spare = dict.fromkeys(self._views, [zeros] * n), dict.fromkeys(self._views, zeros)
        excess = [-standing.bound for standing in self._standing]
        totals = Totals(zeros, zeros, zeros, zeros, [-1] * n, zeros, seen, spare, excess)
        for kind, bounds in enumerate(box):
            totals = self.updated(totals, kind, Bounds(zeros, zeros, 0), bounds)
        return totals

    def updated(self, totals: Totals, kind: int, old: Bounds, new: Bounds) -> Totals:
        """The totals once the bounds of one kind have narrowed."""
        burdens, reach, fewest, most, cheapest, costliest, seen, spare, excess = totals
        column, costs = self._columns[kind], self.question.costs
        if new.low != old.low:
            burdens, fewest, cheapest, costliest = burdens[:], fewest[:], cheapest[:], costliest[:]
            seen = {key: rows[:] for key, rows in seen.items()}
            for j, (was, now) in enumerate(zip(old.low, new.low, strict=True)):
                if more := now - was:
                    cost = column[j]
                    burdens[j] += more * cost
                    fewest[j] += more
                    costliest[j] = max(costliest[j], cost)
                    if cheapest[j] < 0 or cost < costs[j][cheapest[j]]:
                        cheapest[j] = kind
                    for key, rows in seen.items():
                        rows[j] = _plus(rows[j], more, self._views[key][kind])
        if change := new.spare - old.spare:
            spare = {key: _plus(x, change, self._views[key][kind]) for key, x in spare.items()}
        if self._bounded or self._needs_reach:
            changes = list(map(int.__sub__, new.high, old.high))
            most, reach = _plus(most, 1, changes), _plus(reach, 1, [*map(mul, changes, column)])
        if excess:
            excess = [
                x + standing.cheapest(kind, new) - standing.cheapest(kind, old)
                for x, standing in zip(excess, self._standing, strict=True)
            ]
        return Totals(burdens, reach, fewest, most, cheapest, costliest, seen, spare, excess)

    def reason(self, box: Box, totals: Totals, kind: int | None) -> str | None:
        """A step that closes the case, if there is a quick one. ``kind`` was split last."""
        question = self.question
        for i, least, most in self._bounded:
            if most is not None and totals.fewest[i] > most:
                return f"sum 1 max {i}"
            if totals.most[i] < least:
                return f"sum 1 min {i}"
        for i, cap in enumerate(question.caps or ()):
            if totals.burdens[i] > cap:
                return f"sum 1 cap {i}"
        for name, shape, above_share in question.comparisons:
            for i, burden in enumerate(totals.burdens):
                binds = burden > question.shares[i] if above_share else burden
                if binds and (step := self._breach(box, totals, kind, name, shape, i)):
                    return step
        for excess, standing in zip(totals.excess, self._standing, strict=True):
            if excess > 0:
                return standing.step
        if question.start is not None:
            return self._too_many_moves(box, question.start)
        return None

    def _breach(
        self, box: Box, totals: Totals, kind: int | None, name: str, shape: Inequality, i: int
    ) -> str | None:
        """Agent i is past her share, or the spare units cannot end her envy."""
        question, (drops, bound) = self.question, shape
        number = totals.costliest[i] if drops == "costliest" else totals.cheapest[i]
        dropped = question.costs[i][number] if drops == "cheapest" else number if drops else 0
        if not (left := totals.burdens[i] - dropped):
            return None
        last, weights = f" {number}" if drops else "", question.weights
        if bound == "share":
            return f"sum 1 {name} {i}{last}" if left > question.shares[i] else None
        weight = weights[i]
        if bound == "burden":
            for j, reach in enumerate(totals.reach):
                if left * weights[j] > reach * weight:
                    return f"sum 1 {name} {i} {j}{last}"
            return None
        moved = dropped if bound == "bundle-with-chore" else 0
        spare, envied, needed = totals.spare[bound][i] * weight, [], 0
        for j, seen in enumerate(totals.seen[bound]):
            if (need := left * weights[j] - (seen[i] + moved) * weight) > 0:
                barred = 0
                if kind is not None and box[kind].spare:
                    low, high, units = box[kind]
                    barred = (units - high[j] + low[j]) * self._views[bound][kind][i] * weight
                if need > spare - barred:
                    return f"sum 1 {name} {i} {j}{last}"
                envied.append(j)
                needed += need
        if needed > spare:
            return "sum " + ", ".join(f"1 {name} {i} {j}{last}" for j in envied)
        return None

    def _too_many_moves(self, box: Box, start: Sequence[Sequence[int]]) -> str | None:
        """The standing sum counts only the units of a kind that is new to their holder."""
        if any(bounds.spare for bounds in box):
            return None
        gains = [(i, k, x - start[i][k]) for k, b in enumerate(box) for i, x in enumerate(b.low)]
        if sum(gain for _, _, gain in gains if gain > 0) <= self.question.moves:
            return None
        return "sum 1 moves" + "".join(f" {i} {k}" for i, k, x in gains if x > 0 and start[i][k])


def _plus(row: list[int], times: int, other: Sequence[int]) -> list[int]:
    return [x + times * y for x, y in zip(row, other, strict=True)]
