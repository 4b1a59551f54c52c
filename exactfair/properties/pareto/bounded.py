"""fPO under load bounds, which is a linear program.

The program looks for the best trade of one unit in all. It has a variable for each pair that may
give or take, and a row for each chore (as much is taken as given), for each agent's burden (it does
not rise) and for her load (it does not pass a bound that it has reached). Its optimum is a gainful
trade, or is 0 and has duals that prove fPO.

Few of the takers matter, so they are brought in as the duals call for them. HiGHS proposes a basis,
whose solution is rebuilt and tested in rationals. If floating point was too coarse for the costs,
Z3 solves the same program exactly.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np
from gmpy2 import mpq

from exactfair.model.problem import Floats
from exactfair.model.rational import ONE, ZERO, logarithm
from exactfair.properties.pareto.elimination import solve
from exactfair.properties.pareto.trades import Duals, Pair, Trade, Trades

_TOLERANCE = 1e-9
_LARGEST_LOG = 20.0
"""The guide treats a chore that is e^20 times an agent's costliest as no worse than that."""


class _Column(NamedTuple):
    """A variable: what the agent takes of the chore (sign 1), or gives of it (sign -1)."""

    agent: int
    chore: int
    sign: int


def decide(trades: Trades) -> Duals | Trade:
    """The proof of fPO, or a trade that keeps the rules, helps somebody and hurts nobody."""
    program = _Program(trades)
    guide = _Guide(program)
    while True:
        answer = guide.answer() or _by_z3(program)
        if not isinstance(answer, Duals):
            return trades.trade(answer)
        undercutting = trades.undercutting(answer)
        if not undercutting:
            return answer
        if not program.admit(undercutting):
            guide.misled = True


class _Program:
    """The rows are the chores, the burdens, the loads, and last the size of the trade."""

    def __init__(self, trades: Trades) -> None:
        self.trades, self.problem = trades, trades.problem
        ledger, n, m = trades.ledger, trades.problem.n, trades.problem.m
        self.burden_row, self.load_row, self.size_row = m, m + n, m + 2 * n
        self.units = [self._unit(i, c) for i, c in enumerate(ledger.costliest)]
        """Each agent's costs are measured in a unit of her own."""
        self.columns = [_Column(i, c, -1) for i, held in enumerate(ledger.held) for c in held]
        self._takers: set[Pair] = set()

    def _unit(self, agent: int, costliest: int | None) -> mpq:
        cost = None if costliest is None else self.problem.cost(agent, costliest)
        logs = self.problem.logs[agent]
        if not cost and np.isfinite(logs).any():
            cost = self.problem.cost(agent, np.where(logs == -np.inf, np.inf, logs).argmin().item())
        return cost or ONE

    def admit(self, takers: Iterable[Pair]) -> bool:
        """Give these takers a variable, and say whether any lacked one."""
        new = sorted(set(takers) - self._takers)
        self._takers.update(new)
        self.columns += [_Column(i, c, 1) for i, c in new]
        return bool(new)

    def cost(self, column: _Column) -> mpq:
        """The variable's coefficient in its agent's burden, and so in the objective."""
        agent, chore, sign = column
        return sign * self.problem.allowed_cost(agent, chore) / self.units[agent]

    def entries(self, column: _Column) -> dict[int, mpq]:
        """The variable's coefficient in each row."""
        agent, chore, sign = column
        entries = {chore: mpq(sign), self.burden_row + agent: self.cost(column)}
        if any(self.trades.at_bounds[agent]):
            entries[self.load_row + agent] = mpq(sign)
        return entries if sign > 0 else {**entries, self.size_row: ONE}

    def change(self, amounts: Mapping[int, mpq]) -> dict[Pair, mpq]:
        """The change in the holdings at these values of the variables."""
        change = defaultdict[Pair, mpq](mpq)
        for k, amount in amounts.items():
            agent, chore, sign = self.columns[k]
            change[agent, chore] += sign * amount
        return {pair: amount for pair, amount in change.items() if amount}


class _Guide:
    """The program in floating point."""

    def __init__(self, program: _Program) -> None:
        self.program, problem = program, program.problem
        self.misled = False
        """Whether its duals have failed the exact test on takers that it already had."""
        self._units = np.array([logarithm(unit) for unit in program.units])
        self._highs = highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("solver", "simplex")
        highs.setOptionValue("dual_feasibility_tolerance", _TOLERANCE / 10)
        highs.setOptionValue("simplex_iteration_limit", 200 * (program.size_row + 10))
        at_least, at_most = np.array(program.trades.at_bounds).T
        lower = [np.zeros(problem.m), np.full(problem.n, -np.inf), np.where(at_least, 0, -np.inf)]
        upper = [np.zeros(problem.m + problem.n), np.where(at_most, 0, np.inf)]
        bounds = np.concatenate([*lower, [-np.inf]]), np.concatenate([*upper, [1.0]])
        nothing = np.zeros(0, dtype=np.int32)
        highs.addRows(program.size_row + 1, *bounds, 0, nothing, nothing, np.zeros(0))
        # At first the prices are so high that each chore gets a taker.
        self._admit_cheapest(np.ones(problem.n), np.zeros(problem.n), np.full(problem.m, 1e12))

    def answer(self) -> Duals | dict[Pair, mpq] | None:
        """Admissible duals or a gainful change, if the basis that HiGHS finds has either."""
        program, highs = self.program, self._highs
        while not self.misled:
            self._add_columns()
            highs.run()
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                break
            if highs.getObjectiveValue() < -_TOLERANCE:
                change = self._exact_change()
                return change if program.trades.gains(change) else None
            prices, burdens, loads, _ = np.split(
                np.array(highs.getSolution().row_dual),
                [program.burden_row, program.load_row, program.size_row],
            )
            if not self._admit_cheapest(1 - burdens, -loads, prices):
                duals = self._exact_duals()
                return duals if program.trades.admissible(duals) else None
        return None

    def _admit_cheapest(self, weights: Floats, load_multipliers: Floats, prices: Floats) -> bool:
        """Admit each chore's best taker and each agent's best chore, if they undercut the price."""
        trades = self.program.trades
        reduced = np.minimum(trades.logs - self._units[:, None], _LARGEST_LOG)
        np.exp(reduced, out=reduced)
        reduced *= weights[:, None]
        reduced += load_multipliers[:, None]
        reduced -= prices
        reduced[~trades.may_take] = np.inf
        agents = np.concatenate([reduced.argmin(axis=0), np.arange(len(weights))])
        chores = np.concatenate([np.arange(len(prices)), reduced.argmin(axis=1)])
        good = reduced[agents, chores] < -_TOLERANCE
        return self.program.admit(zip(agents[good].tolist(), chores[good].tolist(), strict=True))

    def _add_columns(self) -> None:
        program, cap = self.program, mpq(np.exp(_LARGEST_LOG))
        new = program.columns[self._highs.getNumCol() :]
        entries = list(map(program.entries, new))
        costs = np.array([float(min(program.cost(column), cap)) for column in new])
        starts = np.cumsum([0, *map(len, entries)], dtype=np.int32)[:-1]
        rows = np.array([row for column in entries for row in column], dtype=np.int32)
        values = np.array([float(min(a, cap)) for column in entries for a in column.values()])
        bounds = np.zeros(len(new)), np.full(len(new), np.inf)
        self._highs.addCols(len(new), costs, *bounds, len(rows), starts, rows, values)

    def _basis(self) -> tuple[dict[int, dict[int, mpq]], set[int]]:
        """The basic variables with their entries in the tight rows, and those rows."""
        basis, basic = self._highs.getBasis(), highspy.HighsBasisStatus.kBasic
        tight = {row for row, status in enumerate(basis.row_status) if status != basic}
        columns = {
            k: {
                r: a for r, a in self.program.entries(self.program.columns[k]).items() if r in tight
            }
            for k, status in enumerate(basis.col_status)
            if status == basic
        }
        return columns, tight

    def _exact_change(self) -> dict[Pair, mpq]:
        (columns, tight), program = self._basis(), self.program
        rows: dict[int, dict[int, mpq]] = {row: {} for row in sorted(tight)}
        for k, entries in columns.items():
            for row, entry in entries.items():
                rows[row][k] = entry
        amounts = solve((terms, mpq(row == program.size_row)) for row, terms in rows.items())
        return program.change(amounts or {})

    def _exact_duals(self) -> Duals:
        (columns, _), program = self._basis(), self.program
        duals = (
            solve((terms, program.cost(program.columns[k])) for k, terms in columns.items()) or {}
        )
        units = enumerate(program.units)
        weights = [(1 - duals.get(program.burden_row + i, ZERO)) / unit for i, unit in units]
        return Duals(weights, [-duals.get(program.load_row + i, ZERO) for i in range(len(weights))])


def _by_z3(program: _Program) -> Duals | dict[Pair, mpq]:
    """Duals for the takers admitted so far, or a gainful change. By Farkas's lemma one exists."""
    import z3

    def number(value: mpq) -> Any:
        return z3.RealVal(str(value))

    def values(solver: Any, unknowns: Iterable[Any]) -> list[mpq]:
        model = solver.model()
        return [mpq(model.eval(x, model_completion=True).as_string()) for x in unknowns]

    problem, at_bounds = program.problem, program.trades.at_bounds
    solver = z3.SolverFor("QF_LRA")
    weights, loads = z3.RealVector("weight", problem.n), z3.RealVector("load", problem.n)
    prices = z3.RealVector("price", problem.m)
    for weight, load, (at_least, at_most) in zip(weights, loads, at_bounds, strict=True):
        solver.add(weight >= 1, *[load >= 0] * (not at_least), *[load <= 0] * (not at_most))
    for column in program.columns:
        i, c, sign = column
        solver.add(number(program.cost(column)) * weights[i] + sign * (loads[i] - prices[c]) >= 0)
    if solver.check() == z3.sat:
        scaled = zip(values(solver, weights), program.units, strict=True)
        return Duals([weight / unit for weight, unit in scaled], values(solver, loads))

    solver, amounts = z3.SolverFor("QF_LRA"), z3.RealVector("amount", len(program.columns))
    terms = defaultdict(list)
    for amount, column in zip(amounts, program.columns, strict=True):
        solver.add(amount >= 0)
        for row, entry in program.entries(column).items():
            terms[row].append(number(entry) * amount)
    rows = [z3.Sum([number(ZERO), *terms[row]]) for row in range(program.size_row)]
    burdens, loads = rows[program.burden_row : program.load_row], rows[program.load_row :]
    solver.add(*(row == 0 for row in rows[: problem.m]), z3.Sum(burdens) == -1)
    for burden, load, (at_least, at_most) in zip(burdens, loads, at_bounds, strict=True):
        solver.add(burden <= 0, *[load >= 0] * at_least, *[load <= 0] * at_most)
    if solver.check() != z3.sat:
        raise KeyboardInterrupt  # Z3 catches Ctrl-C itself, and then gives no answer.
    return program.change(dict(enumerate(values(solver, amounts))))
