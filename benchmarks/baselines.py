"""The floating-point baselines: Frank–Wolfe and one LP on HiGHS, and Spliddit's solver."""

import importlib.util
from collections.abc import Callable
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from benchmarks.families import Matrix

PEER_FILE = Path("lib/task_division/ef1_po_chore_division.py")


def _solver(cost: Matrix, lower: Matrix, upper: Matrix, rows: tuple[Matrix, Matrix, Matrix]) -> Any:
    """HiGHS, set to minimise cost·x over x ≥ 0 with sparse ``rows`` (starts, columns, values)."""
    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.addVars(len(cost), np.zeros(len(cost)), np.full(len(cost), np.inf))
    solver.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
    starts, columns, values = rows
    solver.addRows(
        len(lower),
        lower,
        upper,
        len(values),
        starts.astype(np.int32),
        columns.astype(np.int32),
        values.astype(float),
    )
    return solver


def _solve(solver: Any) -> Matrix:
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS stopped with {solver.getModelStatus()}")
    return np.array(solver.getSolution().col_value)


def frank_wolfe(costs: Matrix) -> Matrix:
    """CEEI prices by greedy Frank–Wolfe (arXiv 2402.10439): one LP, re-solved from its basis."""
    n, m = costs.shape
    agents, chores = np.divmod(np.arange(n * m), m)
    columns = np.concatenate([np.stack([agents, n + chores], 1).ravel(), n + np.arange(m)])
    values = np.concatenate([np.stack([-costs.ravel(), np.ones(n * m)], 1).ravel(), np.ones(m)])
    lower, upper = np.append(np.full(n * m, -np.inf), n), np.append(np.zeros(n * m), n)
    solver = _solver(np.zeros(n + m), lower, upper, (2 * np.arange(n * m + 1), columns, values))
    wages = (n / m / costs).max(axis=1)
    while True:
        solver.changeColsCost(n, np.arange(n, dtype=np.int32), 1 / wages)
        solution = _solve(solver)
        if np.allclose(solution[:n], wages, rtol=1e-9, atol=0):
            return solution[n:]
        wages = solution[:n]


def fpo_by_lp(costs: Matrix, owners: Matrix) -> bool:
    """Whether no fractional allocation lowers the total while hurting nobody."""
    n, m = costs.shape
    burdens = np.bincount(owners, costs[owners, np.arange(m)], n)
    cells = np.arange(n * m)
    starts = np.concatenate([m * np.arange(n), n * m + n * np.arange(m)])
    columns = np.concatenate([cells, cells.reshape(n, m).T.ravel()])
    values = np.concatenate([costs.ravel(), np.ones(n * m)])
    lower, upper = np.append(np.full(n, -np.inf), np.ones(m)), np.append(burdens, np.ones(m))
    shares = _solve(_solver(costs.ravel().astype(float), lower, upper, (starts, columns, values)))
    return bool(shares @ costs.ravel() >= burdens.sum() * (1 - 1e-9))


def peer_solver(path: Path) -> Callable[[Matrix], Any]:
    """Spliddit's task solver, loaded from a copy of its repository or from its one file."""
    file = path / PEER_FILE if path.is_dir() else path
    spec = importlib.util.spec_from_file_location("peer", file)
    if spec is None or spec.loader is None or not file.is_file():
        raise SystemExit(f"--peer: {file} is not a Python file")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    vars(module)["print"] = lambda *_, **__: None  # It logs every step after its thousandth.
    return lambda costs: module.find_ef1_po_chores(-costs.astype(float))


def min_cost_flow(
    costs: Matrix, allowed: Matrix, per_chore: int, lows: Matrix, highs: Matrix
) -> int:
    """The least total cost with different agents for each chore, by OR-Tools. It is not fair."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    (n, m), flow = costs.shape, SimpleMinCostFlow()
    agents, chores = np.nonzero(allowed)
    add = flow.add_arcs_with_capacity_and_unit_cost
    arcs = add(n + chores, agents, np.ones(len(agents), dtype=int), costs[agents, chores])
    add(np.arange(n), np.full(n, n + m), highs - lows, np.zeros(n, dtype=int))
    supplies = np.concatenate([-lows, np.full(m, per_chore), [lows.sum() - m * per_chore]])
    flow.set_nodes_supplies(np.arange(n + m + 1), supplies)
    assert flow.solve() == flow.OPTIMAL
    return int(flow.flows(arcs) @ costs[agents, chores])
