"""The inequalities that a fractional allocation breaks, in floats. They are only suggestions."""

from collections.abc import Iterator, Sequence

import numpy as np

from exactfair.model.problem import Floats
from exactfair.properties.record import Inequality
from exactfair.properties.search.forms import Term
from exactfair.properties.search.question import Question
from exactfair.properties.search.screening import Totals

_NOISE = 1e-6


def scaled(rows: Sequence[Sequence[int]], units: Sequence[int]) -> Floats:
    """Each row in its unit. Nothing overflows, however long the numbers are."""
    pairs = zip(rows, units, strict=True)
    return np.array([[min(x, unit << 60) / unit for x in row] for row, unit in pairs])


def first_terms(question: Question) -> Iterator[Term]:
    """The inequalities that the program starts with: one of each sort for each agent."""
    for i, (least, most) in enumerate(question.loads):
        present = {
            "cap": question.caps is not None,
            "prop": "prop" in question.shapes,
            "min": least > 0,
            "max": most is not None,
        }
        yield from ((name, (i,)) for name, is_present in present.items() if is_present)


class Separation:
    """Finds, for each property and agent, the inequality that is broken by the most."""

    def __init__(self, question: Question) -> None:
        self.question = question
        units = [max(1, *row) for row in question.costs]
        if any(shape.bound == "burden" for shape in question.shapes.values()):
            units = [max(units)] * question.n
        self.costs = scaled(question.costs, units)
        self._views = {bound: scaled(rows, units) for bound, rows in question.views.items()}
        self._shares = scaled([[share] for share in question.shares], units)[:, 0]
        self._weights = scaled([question.weights], [max(question.weights)])[0].clip(1e-100)
        self._order = np.argsort(-self.costs, axis=1, kind="stable")
        self._start = None if question.start is None else np.array(question.start)

    def broken(self, counts: Floats, totals: Totals) -> Iterator[Term]:
        """Inequalities that hold in the case, and that these counts break."""
        question = self.question
        for name, shape, above_share in question.comparisons:
            if name != "prop":
                for i, numbers in self._comparisons(counts, totals, shape):
                    if not above_share or totals.burdens[i] > question.shares[i]:
                        yield name, (i, *numbers)
        if self._start is not None:
            gains = counts - self._start
            pairs = np.argwhere((gains > _NOISE) & (self._start > 0))
            if len(pairs) and gains.clip(0).sum() > question.moves + _NOISE:
                yield "moves", tuple(pairs.ravel().tolist())

    def _comparisons(
        self, counts: Floats, totals: Totals, shape: Inequality
    ) -> Iterator[tuple[int, list[int]]]:
        costs, weights, agents = self.costs, self._weights, np.arange(self.question.n)
        kinds, dropped, own = np.array(totals.cheapest), np.zeros(len(agents)), costs
        if shape.drops == "costliest":
            # The tightest threshold is the cost at which she first holds a whole unit.
            whole = counts[agents[:, None], self._order].cumsum(axis=1) > 1 - _NOISE
            kinds = np.where(whole[:, -1], self._order[agents, whole.argmax(axis=1)], -1)
        if shape.drops:
            dropped = costs[agents, kinds]
            own = np.minimum(costs, dropped[:, None]) if shape.drops == "costliest" else costs
        left = (own * counts).sum(axis=1) - dropped
        if shape.bound == "share":
            others, gaps = agents, left - self._shares
        else:
            if shape.bound == "burden":
                right = np.tile((costs * counts).sum(axis=1), (len(agents), 1))
            else:
                right = self._views[shape.bound] @ counts.T
                right += dropped[:, None] * (shape.bound == "bundle-with-chore")
            table = left[:, None] - right / weights * weights[:, None]
            table[agents, agents] = -np.inf
            others, gaps = table.argmax(axis=1), table.max(axis=1)
        for i in np.flatnonzero((gaps > _NOISE) & ((kinds >= 0) | (not shape.drops))).tolist():
            numbers, kind = [] if shape.bound == "share" else [others.item(i)], kinds.item(i)
            if shape.drops:
                numbers.append(self.question.costs[i][kind] if shape.drops == "costliest" else kind)
            yield i, numbers
