"""Closing cases by a trade among the chores that are placed, when ``po`` or ``fpo`` is required.

Without rules, every part of an efficient allocation is efficient. Under rules a trade may be barred
by what is placed later, so only swaps close a case early, and each allocation is judged in full.
"""

import math
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, product
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactfair.model.problem import Problem
from exactfair.model.rational import ONE, ZERO
from exactfair.properties.ledger import Ledger
from exactfair.properties.pareto.dominance import dominating
from exactfair.properties.pareto.fpo import FPO
from exactfair.properties.pareto.trades import Move
from exactfair.properties.record import Subject
from exactfair.properties.search.box import Box
from exactfair.properties.search.budget import Budget
from exactfair.properties.search.forms import Term, written
from exactfair.properties.search.question import Counts, Question
from exactfair.properties.search.tree import Referee, solve

Trade = Sequence[tuple[int, Move]]
"""Moves of kinds, each with its units."""


def _whole(numbers: Sequence[mpq]) -> list[int]:
    """Coprime whole numbers in the same proportions."""
    common = math.lcm(*(int(x.denominator) for x in numbers))
    scaled = [int(x * common) for x in numbers]
    return [x // math.gcd(*scaled) for x in scaled]


def _trade_step(trade: Trade) -> str:
    return "trade " + ", ".join(" ".join(map(str, (units, *move))) for units, move in trade)


def _found_step(multipliers: Mapping[Term, mpq]) -> str:
    return written("found", list(zip(_whole([*multipliers.values()]), multipliers, strict=True)))


def _difference(before: Counts, after: Counts) -> Trade:
    """The moves from one allocation to another of the same units."""
    trade = []
    for k in range(len(before[0])):
        changes = [new[k] - old[k] for old, new in zip(before, after, strict=True)]
        for giver, taker in product(range(len(before)), repeat=2) if any(changes) else ():
            if (units := min(-changes[giver], changes[taker])) > 0:
                trade.append((units, Move(giver, taker, k)))
                changes[giver] += units
                changes[taker] -= units
    return trade


def _new_units(box: Box, known: Sequence[Sequence[int]]) -> Iterable[tuple[int, int]]:
    """The agent and kind of each lower bound that has risen."""
    for k, (bounds, low) in enumerate(zip(box, known, strict=True)):
        if bounds.low is not low and bounds.low != low:
            yield from ((i, k) for i, x in enumerate(bounds.low) if x != low[i])


class _Placed(NamedTuple):
    """What is surely held in a case, by kind and by agent."""

    lows: Sequence[Sequence[int]]
    bundles: list[dict[int, int]]
    weights: list[mpq] | None
    """Its dual weights, or ``None`` if it is not fPO."""


class Efficiency(Referee):
    """For an instance without rules."""

    def __init__(self, question: Question, fractional: bool, budget: Budget) -> None:
        self.question, self.fractional, self.budget = question, fractional, budget

    def close(self, box: Box, note: Any) -> tuple[str | None, Any]:
        """Keep up the dual weights. Once there are none, PO needs a search."""
        n = self.question.n
        known: _Placed = note or _Placed([[0] * n] * len(box), [{}] * n, [ONE] * n)
        if not (new := list(_new_units(box, known.lows))):
            return None, known
        bundles, weights = known.bundles[:], known.weights
        for i, k in new:
            bundles[i] = {**bundles[i], k: box[k].low[i]}
            if weights is not None:
                weights = weights[:]
                if cycle := self._lower(weights, bundles, i, k):
                    trade, weights = self._along(cycle), None
                    if self.fractional or all(x <= box[m.chore].low[m.giver] for x, m in trade):
                        return _trade_step(trade), None
        if weights is None and (better := dominating(self.question.rows, bundles, self.budget)):
            after = [[bundle.get(k, 0) for k in range(len(box))] for bundle in better]
            return _trade_step(_difference(box.lows(), after)), None
        return None, _Placed([bounds.low for bounds in box], bundles, weights)

    def _lower(
        self, weights: list[mpq], bundles: Sequence[Mapping[int, int]], agent: int, kind: int
    ) -> list[Move]:
        """Lower the weights to suit a newly held kind, or return the moves that forbid it.

        Her weight falls as the kind demands, and others follow. If that comes back to her, a cycle
        of agents gains by trading.
        """
        rows = self.question.rows
        self.budget.spend(2 * len(rows))
        offers = enumerate(zip(weights, rows, strict=True))
        best, rival = min((w * row[kind], j) for j, (w, row) in offers if row[kind] is not None)
        if weights[agent] * rows[agent][kind] == best:
            return []
        if not best:
            return [Move(agent, rival, kind)]
        weights[agent] = best / rows[agent][kind]
        lowered, causes = deque([agent]), {}
        while lowered:
            j = lowered.popleft()
            self.budget.spend(len(rows) + 3 * sum(map(len, bundles)))
            for i, bundle in enumerate(bundles):
                for k in bundle:
                    if rows[j][k] is None or weights[i] * rows[i][k] <= weights[j] * rows[j][k]:
                        continue
                    causes[i] = Move(i, j, k)
                    if i == agent:
                        cycle = [causes[agent]]
                        while cycle[-1].taker != agent:
                            cycle.append(causes[cycle[-1].taker])
                        return cycle
                    weights[i] = weights[j] * rows[j][k] / rows[i][k]
                    if i not in lowered:
                        lowered.append(i)
        return []

    def _along(self, cycle: list[Move]) -> Trade:
        """One unit each if that hurts nobody; else amounts that leave all but one as they were."""
        costs = self.question.costs
        rates = [
            mpq(costs[giver][cycle[t - 1].chore], costs[giver][kind])
            for t, (giver, _, kind) in enumerate(cycle)
        ]
        amounts = [ONE]
        for rate in rates[1:]:
            amounts.append(amounts[-1] * rate if max(rates) > 1 else ONE)
        return list(zip(_whole(amounts), cycle, strict=True))

    def found(self, box: Box, note: Any) -> list[str]:
        """Dual weights, or else a proof that nothing dominates the allocation."""
        if note.weights is not None:
            return [_found_step({("cap", (i,)): x for i, x in enumerate(note.weights)})]
        return ["found", *(solve(self.question.dominating(box.lows()), self.budget).steps or ())]


class EfficiencyUnderRules(Referee):
    """The note of a single allocation is the steps that confirm it."""

    def __init__(
        self, problem: Problem, question: Question, fractional: bool, budget: Budget
    ) -> None:
        self.problem, self.question = problem, question
        self.fractional, self.budget = fractional, budget
        self._kind = {problem.chores[c]: k for k, kind in enumerate(question.kinds) for c in kind}

    def close(self, box: Box, note: Any) -> tuple[str | None, Any]:
        """A swap, or for a single allocation any trade that keeps the rules."""
        lows = [bounds.low for bounds in box]
        if lows != note and (swap := self._swap(box)):
            return _trade_step(swap), None
        if any(bounds.spare for bounds in box):
            return None, lows
        problem, question, counts = self.problem, self.question, box.lows()
        self.budget.spend(2000 + 10 * problem.n * problem.m)
        ledger = Ledger(problem, question.bundles(counts))
        verdict = Subject(ledger, False, None, ZERO, self.budget.steps, False).verdict(FPO)
        if verdict.holds:
            return None, [_found_step(self._multipliers(verdict.witness))]
        if self.fractional:
            agent, trade = problem.agent_index, verdict.witness["trade"]
            moves = [Move(agent[x["from"]], agent[x["to"]], self._kind[x["chore"]]) for x in trade]
            amounts = _whole([mpq(x["amount"]) for x in trade])
            return _trade_step(list(zip(amounts, moves, strict=True))), None
        answer = solve(question.dominating(counts), self.budget)
        if answer.first is not None:
            return _trade_step(_difference(counts, answer.first)), None
        return None, ["found", *(answer.steps or ())]

    def _swap(self, box: Box) -> Trade:
        """Two agents exchange a unit each, which leaves their loads as they are."""
        question, rows = self.question, self.question.rows
        held = [(i, k) for k, bounds in enumerate(box) for i, x in enumerate(bounds.low) if x]
        self.budget.spend(len(box) + len(held) ** 2 // 4)

        def may_take(i: int, k: int) -> bool:
            return question.ceilings[k] >= question.supply[k] or not box[k].high[i]

        for (i, a), (j, b) in combinations(held, 2):
            if i != j and rows[i][b] is not None and rows[j][a] is not None:
                gains = rows[i][a] - rows[i][b], rows[j][b] - rows[j][a]
                if min(gains) >= 0 and any(gains) and may_take(i, b) and may_take(j, a):
                    return [(1, Move(i, j, a)), (1, Move(j, i, b))]
        return []

    def _multipliers(self, witness: Mapping[str, Any]) -> Mapping[Term, mpq]:
        """The witness of fPO, for whole costs."""
        problem, question = self.problem, self.question
        multipliers: dict[Term, mpq] = {}
        for i, (agent, row) in enumerate(zip(problem.agents, question.costs, strict=True)):
            k = row.index(max(row))
            unit = problem.allowed_cost(i, question.kinds[k][0]) / row[k] if row[k] else ONE
            multipliers["cap", (i,)] = witness["weights"][agent] * unit
            if load := witness.get("load_multipliers", {}).get(agent):
                multipliers["max" if load > 0 else "min", (i,)] = abs(mpq(load))
        return multipliers

    def found(self, box: Box, note: Any) -> list[str]:
        """The steps that ``close`` has worked out."""
        return list(note)
