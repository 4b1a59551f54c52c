"""New dual weights at which the allocation still costs least, and as many others as can tie.

The dual weights that support one allocation form a polyhedron. A linear program goes to the vertex
that most raises the enviers' weights and lowers those of the envied. Ties are most numerous at a
vertex, and they are what balancing and exchanges move along.
"""

import highspy
import numpy as np

from exactfair.methods.rules.state import State
from exactfair.model.problem import Floats, Indices

_REACH = 1.3
"""The most by which a weight is multiplied or divided."""

_MOST_SOLVES = 30


def tilt(state: State, direction: Floats) -> None:
    """Move the dual weights as far as they go in this direction.

    The variables are a factor for each weight, the multipliers and the prices. Most pairs are far
    from a tie, so a pair gets its row only once it is violated.
    """
    n, m = state.problem.n, state.vacancy
    unit = float(np.abs(state.prices).mean()) or 1.0
    highs = _program(n, m, direction)

    def require(agents: Indices, chores: Indices, low: float, high: float) -> None:
        k = len(agents)
        columns = np.column_stack([agents, n + agents, 2 * n + chores]).astype(np.int32)
        values = np.column_stack([state.costs[agents, chores] / unit, np.ones(k), -np.ones(k)])
        bounds, starts = (np.full(k, low), np.full(k, high)), np.arange(0, 3 * k, 3, dtype=np.int32)
        highs.addRows(k, *bounds, 3 * k, starts, columns.ravel(), values.ravel())

    absent, roomy = state.open.copy(), np.flatnonzero(state.open[:, m])
    absent[:, m] = False
    require(*state.held_pairs(), -np.inf, 0)
    require(roomy, np.full(len(roomy), m), 0, np.inf)
    factors, multipliers, prices = np.ones(n), state.multipliers / unit, state.prices / unit
    for solves in range(_MOST_SOLVES):
        slack = state.costs * (factors / unit)[:, None]
        slack += multipliers[:, None]
        slack -= prices
        slack[~absent] = np.inf
        agents, chores = _tightest(slack, -1e-9 if solves else np.inf)
        if solves and not len(agents):
            break
        absent[agents, chores] = False
        require(agents, chores, 0, np.inf)
        highs.run()
        pivots = highs.getInfo().simplex_iteration_count
        state.work += 10 * slack.size + 300_000 + 10 * highs.getNumRow() * pivots
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return
        factors, multipliers, prices = np.split(np.array(highs.getSolution().col_value), [n, 2 * n])
    scale = np.exp(np.log(factors).mean())
    state.multipliers = multipliers * unit / scale
    state.reweigh(state.dual_weights * factors / scale)


def _program(n: int, m: int, direction: Floats) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("solver", "simplex")
    highs.setOptionValue("simplex_iteration_limit", 100 * (n + m))
    free = np.full(n + m, np.inf)
    lower = np.concatenate([np.full(n, 1 / _REACH), -free, [0]])
    highs.addVars(len(lower), lower, np.concatenate([np.full(n, _REACH), free, [0]]))
    highs.changeColsCost(n, np.arange(n, dtype=np.int32), -direction)
    return highs


def _tightest(slack: Floats, threshold: float) -> tuple[Indices, Indices]:
    """The two least cells of each row and of each column, if they are below the threshold."""
    (n, width), found = slack.shape, []
    for _ in range(2):
        in_rows = np.arange(n) * width + slack.argmin(axis=1)
        cells = np.union1d(in_rows, slack.argmin(axis=0) * width + np.arange(width))
        found.append(cells[slack.flat[cells] < threshold])
        slack.flat[cells] = np.inf
    return np.divmod(np.concatenate(found), width)
