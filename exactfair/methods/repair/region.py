"""A set of allocations given by bounds, and the one in it that is the fewest moves away."""

from dataclasses import dataclass

import highspy
import numpy as np

from exactfair.model.problem import Array, Bundles, Indices, Problem
from exactfair.model.rational import ONE, logarithm
from exactfair.properties.pareto.trades import Duals

_TIE = 1e-11


def as_matrix(problem: Problem, bundles: Bundles) -> Array:
    """How many units of each chore each agent holds."""
    counts = np.zeros((problem.n, problem.m), dtype=_count_type(problem))
    for row, bundle in zip(counts, bundles, strict=True):
        row[list(bundle)] = list(bundle.values())
    return counts


def as_bundles(counts: Array) -> list[dict[int, int]]:
    """The inverse of ``as_matrix``."""
    return [{c: row.item(c) for c in np.flatnonzero(row).tolist()} for row in counts]


def _count_type(problem: Problem) -> type[np.signedinteger]:
    return np.int32 if problem.units < 1 << 30 else np.int64


@dataclass(frozen=True)
class Region:
    """The allocations in which each holding, and each load, is between two bounds."""

    problem: Problem
    low: Array
    high: Array
    min_loads: Array
    max_loads: Array

    @classmethod
    def feasible(cls, problem: Problem) -> "Region":
        """All that keep the rules and avoid forbidden pairs."""
        most = np.array(1 if problem.distinct else problem.quantities, dtype=_count_type(problem))
        high, units = ~problem.forbidden * most, problem.units
        least = np.array([low for low, _ in problem.load_bounds])
        greatest = np.array([units if x is None else min(x, units) for _, x in problem.load_bounds])
        return cls(problem, np.zeros_like(high), high, least, greatest)

    def efficient(self, counts: Array, duals: Duals) -> "Region":
        """The part that these duals, which prove ``counts`` fPO, appear to prove fPO as well."""
        problem, (weights, multipliers) = self.problem, duals
        logs = problem.logs + np.array([logarithm(weight) for weight in weights])[:, None]
        sizes = np.array([logarithm(abs(multiplier) or ONE) for multiplier in multipliers])
        signs = np.array([(x > 0) - (x < 0) for x in multipliers])
        # Each chore gets a unit of its own, so that no value near its price overflows.
        unit = np.max(logs, axis=0, where=counts > 0, initial=-1e300)
        unit = np.maximum(unit, sizes.max(where=signs != 0, initial=-1e300))
        values = np.exp(np.minimum(logs - unit, 3))
        values += signs[:, None] * np.exp(np.minimum(sizes[:, None] - unit, 0))
        values -= np.max(values, axis=0, where=counts > 0, initial=-np.inf)
        tied, loads = np.abs(values) <= _TIE, counts.sum(axis=1)
        return Region(
            problem,
            np.where(tied, self.low, counts),
            np.where(tied, self.high, counts),
            np.where(signs, loads, self.min_loads),
            np.where(signs, loads, self.max_loads),
        )

    def __contains__(self, counts: Array) -> bool:
        loads = counts.sum(axis=1)
        return bool(
            (counts.sum(axis=0) == self.problem.quantities).all()
            and ((self.low <= counts) & (counts <= self.high)).all()
            and ((self.min_loads <= loads) & (loads <= self.max_loads)).all()
        )

    def nearest(self, start: Array, member: Array) -> Array:
        """The allocation here in which the fewest units are new to their holders.

        This is a transportation problem. Its variables are at first those of ``start`` and of a
        known ``member``, and others come in as the duals call for them.
        """
        if start in self:
            return start
        flow, rng = _Flow(self), np.random.default_rng(0)
        kept = np.clip(start, self.low, self.high)
        flow.add(np.flatnonzero(kept > self.low), kept - self.low, 0)
        spare = self.high - kept
        waiting, batch = spare > 0, 2 * (int(np.count_nonzero(member)) + len(start))
        new = np.flatnonzero(waiting & (member > kept))
        while True:
            flow.add(new, spare, 1)
            waiting.flat[new] = False
            if not flow.solve():
                return member
            new = np.flatnonzero(waiting & flow.worth_more_than(1))
            if not len(new):
                counts = flow.counts()
                return counts if counts in self else member
            new = rng.choice(new, min(batch, len(new)), replace=False)


class _Flow:
    """The linear program. It has a row for each chore, and then one for each agent."""

    def __init__(self, region: Region) -> None:
        self.region, self.m = region, region.problem.m
        self.cells: Indices = np.zeros(0, dtype=np.intp)
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("solver", "simplex")
        supply, fixed = region.problem.quantities - region.low.sum(axis=0), region.low.sum(axis=1)
        lower = np.concatenate([supply, region.min_loads - fixed], dtype=float)
        upper = np.concatenate([supply, region.max_loads - fixed], dtype=float)
        nothing = np.zeros(0, dtype=np.int32)
        self.highs.addRows(len(lower), lower, upper, 0, nothing, nothing, np.zeros(0))

    def add(self, cells: Indices, capacities: Array, cost: float) -> None:
        count, (agents, chores) = len(cells), np.divmod(cells, self.m)
        rows = np.column_stack([chores, self.m + agents]).ravel().astype(np.int32)
        bounds = np.zeros(count), capacities.flat[cells].astype(float)
        starts, ones = np.arange(0, 2 * count, 2, dtype=np.int32), np.ones(2 * count)
        self.highs.addCols(
            count, np.full(count, float(cost)), *bounds, 2 * count, starts, rows, ones
        )
        self.cells = np.concatenate([self.cells, cells])

    def solve(self) -> bool:
        self.highs.run()
        return bool(self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def worth_more_than(self, cost: float) -> Array:
        duals = np.array(self.highs.getSolution().row_dual)
        return np.asarray(duals[: self.m] > cost + 1e-6 - duals[self.m :, None])

    def counts(self) -> Array:
        counts, units = self.region.low.copy(), np.rint(self.highs.getSolution().col_value)
        np.add.at(counts, np.divmod(self.cells, self.m), units.astype(counts.dtype))
        return counts
