"""The guide that solves a linear program in each case, and splits where its optimum suggests."""

from typing import Any, NamedTuple

import numpy as np

from exactfair.model.problem import Floats, Indices
from exactfair.properties.search.box import Box, Split
from exactfair.properties.search.budget import Budget
from exactfair.properties.search.forms import Term
from exactfair.properties.search.question import Question
from exactfair.properties.search.relaxation import Relaxation, Solution
from exactfair.properties.search.screening import Totals
from exactfair.properties.search.separation import Separation, first_terms
from exactfair.properties.search.tree import Guide

_NOISE = 1e-6
_PROBES = 20
"""So many of the most promising splits are solved in advance, at most."""
_RELIABLE = 2
"""A split that has been tried so often each way is estimated, and no longer solved in advance."""


class _Note(NamedTuple):
    """The optimum of a case, and the count that is split there if it is fractional."""

    solution: Solution
    cell: tuple[int, int] | None


class LinearGuide(Guide):
    """With a goal, it splits the count that raises the optimum most (reliability branching)."""

    def __init__(self, question: Question, budget: Budget, discount: int) -> None:
        super().__init__(question)
        self._program, self._separation = (
            Relaxation(question, budget, discount),
            Separation(question),
        )
        self._program.add(first_terms(question))
        self._conditional: list[Term] = []
        self._off: set[Term] = set()
        self._varying = {
            name
            for name, shape, above in question.comparisons
            if above or shape.drops == "cheapest"
        }
        shape = (2, question.n, len(question.kinds))
        self._rises, self._trials = np.zeros(shape), np.zeros(shape)
        costs = self._separation.costs
        self._sizes = costs / max(costs.mean(), _NOISE) + 0.01

    def optimum(self, box: Box, totals: Totals) -> tuple[str | None, Solution | None]:
        """A step that closes the case, if the program gives one, and the last optimum."""
        program = self._program
        program.enter(box)
        self._follow(box, totals)
        while (solution := program.solve()) is not None:
            if solution.excess > 1e-9 and (step := program.proof(self._off)):
                return step, solution
            broken = self._separation.broken(solution.counts, totals)
            if not (new := [term for term in broken if term not in program.places]):
                break
            program.add(new)
            self._conditional += [term for term in new if term[0] in self._varying]
        return None, solution

    def _follow(self, box: Box, totals: Totals) -> None:
        """Switch off the inequalities that held only in other cases, and back on again."""
        question = self.question
        for term in self._conditional:
            name, (i, *_, kind) = term
            holds = box[kind].low[i] > 0 and (
                name in question.shapes or totals.burdens[i] > question.shares[i]
            )
            if holds == (term in self._off):
                self._off ^= {term}
                self._program.switch(term, holds)

    def close(self, box: Box, totals: Totals, note: Any) -> tuple[str | None, Any]:
        """Solve the case's program, unless the optimum of the case above lies in it."""
        program = self._program
        if note is not None and note.cell is None and not self._varying:
            program.enter(box)
            counts = note.solution.counts
            if ((program.low - _NOISE <= counts) & (counts <= program.high + _NOISE)).all():
                return None, _Note(note.solution, self._cell(box, totals, note.solution))
        step, solution = self.optimum(box, totals)
        if solution is None:
            return None, None
        if note is not None and note.cell is not None and program.goal:
            i, k = note.cell
            more = box[k].low[i] > note.solution.counts.item(i, k)
            self._learn(note.cell, note.solution, more, solution.excess)
        return step, None if step else _Note(solution, self._cell(box, totals, solution))

    def _learn(self, cell: tuple[int, int], before: Solution, more: bool, excess: float) -> float:
        """Note how far a split has raised the optimum, up to where it closes the case."""
        value = before.counts.item(cell)
        rise = max(min(excess, -before.excess) - before.excess, 0)
        self._rises[int(more), *cell] += rise / (-value % 1 if more else value % 1)
        self._trials[int(more), *cell] += 1
        return rise

    def _cell(self, box: Box, totals: Totals, solution: Solution) -> tuple[int, int] | None:
        """The fractional count to split, if any."""
        program, counts = self._program, solution.counts
        parts, inside = counts % 1, (program.low < counts) & (counts < program.high)
        agents, kinds = np.nonzero((parts > _NOISE) & (parts < 1 - _NOISE) & inside)
        if not len(agents):
            return None
        if (caps := self.question.caps) is not None:
            for i, k in zip(agents.tolist(), kinds.tolist(), strict=True):
                added = (int(counts.item(i, k)) + 1 - box[k].low[i]) * self.question.costs[i][k]
                if totals.burdens[i] + added > caps[i]:
                    return i, k  # One of its two cases closes at once.
        parts = parts[agents, kinds]
        if program.goal:
            scores = self._promise(solution, agents, kinds, parts)
        else:
            opening = next(k for k, bounds in enumerate(box) if bounds.spare)
            if self._varying and kinds.min() > opening:
                return None  # These inequalities start to bind only once chores are placed.
            scores = parts - kinds
        best = scores.argmax()
        return agents.item(best), kinds.item(best)

    def _promise(
        self, solution: Solution, agents: Indices, kinds: Indices, parts: Floats
    ) -> Floats:
        """The product of the rises in the two cases of each split.

        They are estimated from earlier splits. The best of those that were seldom tried are solved.
        """
        tried, rises = self._trials[:, agents, kinds], self._rises[:, agents, kinds]
        usual = (self._rises.sum(axis=(1, 2)) + _NOISE) / (self._trials.sum(axis=(1, 2)) + 1)
        rates = (rises + 0.5 * usual[:, None] * self._sizes[agents, kinds]) / (tried + 0.5)
        scores: Floats = rates[0] * parts * rates[1] * (1 - parts)
        for place in np.argsort(-scores, kind="stable")[:_PROBES].tolist():
            if tried[:, place].min() < _RELIABLE:
                cell = agents.item(place), kinds.item(place)
                units, scores[place] = int(solution.counts.item(cell)), 1
                for more in False, True:
                    excess = self._program.probe(*cell, units, more)
                    rise = 0 if excess is None else self._learn(cell, solution, more, excess)
                    scores[place] *= max(rise, _NOISE)
        return scores

    def split(self, box: Box, totals: Totals, kind: int, note: Any) -> Split:
        """Split a fractional count, or else head for the optimum in the first open kind."""
        if note is None:
            return super().split(box, totals, kind, note)
        counts = note.solution.counts
        if note.cell is not None:
            i, k = note.cell
            return Split(k, int(counts.item(i, k)), i, counts.item(i, k) % 1 > 0.3)
        low, high, _ = box[kind]
        takers = (i for i in range(self.question.n) if low[i] < high[i])
        i = max(takers, key=lambda i: counts.item(i, kind) - low[i])
        return Split(kind, max(low[i], min(high[i], round(counts.item(i, kind))) - 1), i, True)
