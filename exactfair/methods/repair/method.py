"""A repair in two parts: local search finds a short one, and exhaustive search tries to beat it."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from exactfair.methods.auto.method import AUTO
from exactfair.methods.record import Options
from exactfair.methods.repair.bound import lower_bound
from exactfair.methods.repair.region import Region, as_bundles, as_matrix
from exactfair.methods.repair.walk import Walk
from exactfair.model.errors import UndecidedError
from exactfair.model.limits import Limits
from exactfair.model.problem import Array, Bundles, Problem
from exactfair.model.transport import least_cost
from exactfair.model.verdict import Verdict
from exactfair.properties import judge
from exactfair.properties.ledger import Ledger
from exactfair.properties.pareto.fpo import FPO, decide
from exactfair.properties.pareto.trades import Duals, Trades
from exactfair.properties.registry import lookup
from exactfair.properties.search.nearest import moves_between, nearest

_MOST_TESTED = 4
"""The shortest proposals of each walk that are judged exactly."""


@dataclass(frozen=True)
class Repair:
    """The shortest repair that was found. ``bundles`` is ``None`` if there is none at all."""

    bundles: Bundles | None
    bound: int
    """No repair has fewer moves."""
    verdict: Verdict | None = None
    """``fewest-moves``, whose bound may be lower, or ``none-exists``."""
    stopped: str | None = None
    """Why the exhaustive search has no complete proof."""


def shortest_repair(
    problem: Problem, names: Sequence[str], start: Bundles, budget: int, limits: Limits
) -> Repair:
    """Give ``start``, which has no copies, these properties under rules that can be met."""
    proposer = _Proposer(problem, names, start, budget)
    if proposer.qualifies(start):
        return Repair(start, 0)
    shapes = [shape for name in names if (shape := lookup(name).inequality)]
    bound = max(1, lower_bound(problem, shapes, start))
    found = nearest(problem, names, start, proposer.shortest(bound), budget, limits)
    return Repair(found.bundles, max(bound, found.bound), found.verdict, found.stopped)


class _Proposer:
    """Short repairs by floating point. It steers by the inequalities and by fPO."""

    def __init__(self, problem: Problem, names: Sequence[str], start: Bundles, budget: int) -> None:
        self.problem, self.names, self.start, self.budget = problem, names, start, budget
        aims = [lookup(lookup(name).implied_by or name) for name in names]
        self.shapes = list(dict.fromkeys(aim.inequality for aim in aims if aim.inequality))
        self.efficient = FPO in aims
        self.counts, self.region = as_matrix(problem, start), Region.feasible(problem)

    def qualifies(self, bundles: Bundles) -> bool:
        """The exact test."""
        verdicts = judge(self.problem, bundles, self.names, budget=self.budget)
        return all(verdict.holds for verdict in verdicts)

    def shortest(self, bound: int) -> Bundles | None:
        """The shortest proposal that qualifies. It stops at one of ``bound`` moves."""
        best, fewest = None, np.inf
        for region, counts in self._starts():
            if self._moves(counts) >= fewest:
                continue
            proposals = deque[Bundles]([as_bundles(counts)], _MOST_TESTED)
            if self.shapes:
                proposals += Walk(region, self.shapes, self.counts, counts).repairs(bound)
            for bundles in reversed(proposals):
                moves = moves_between(self.start, bundles)
                if moves < fewest and self.qualifies(bundles):
                    best, fewest = bundles, moves
            if fewest <= bound or (best and not self.efficient):
                break
        return best

    def _moves(self, counts: Array) -> int:
        return int(np.maximum(counts - self.counts, 0).sum())

    def _starts(self) -> Iterator[tuple[Region, Array]]:
        """Regions to walk in, each with a member. For fPO, they are those of some dual weights."""
        region, kept = self.region, self._nearest_feasible
        if not self.efficient:
            yield region, kept
        elif face := self._face(kept):
            yield face, kept
        if (fresh := self._afresh()) is None:
            return
        if self.efficient and (face := self._face(fresh)):
            region = face
            yield region, region.nearest(self.counts, fresh)
        yield region, fresh

    @cached_property
    def _nearest_feasible(self) -> Array:
        if self.counts in self.region:
            return self.counts
        member = least_cost(self.problem, (self.counts == 0).astype(float))
        assert member is not None, "the rules can be met"
        counts = as_matrix(self.problem, member)
        # Where nobody can hold a chore twice, a least-cost allocation is a nearest one.
        single = self.problem.distinct or self.problem.units == self.problem.m
        return counts if single else self.region.nearest(self.counts, counts)

    def _face(self, counts: Array) -> Region | None:
        duals = decide(Trades(Ledger(self.problem, as_bundles(counts))))
        return self.region.efficient(counts, duals) if isinstance(duals, Duals) else None

    def _afresh(self) -> Array | None:
        """What ``allocate`` would give."""
        try:
            bundles = AUTO.run(self.problem, Options(no_copies=True), None).bundles
        except UndecidedError:
            return None
        return as_matrix(self.problem, bundles)
