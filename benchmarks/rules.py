"""Allocation under rules: ``python -m benchmarks.rules [conferences|sweep|large|growth]``.

``conferences`` needs ``EXACTFAIR_PREFLIB`` and OR-Tools. Each part prints a Markdown table.
"""

import os
import random
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.baselines import min_cost_flow
from benchmarks.families import FAMILIES, matrix
from benchmarks.timing import in_turn, machine, process, row, write_csv
from exactfair import InfeasibleError, Instance, UndecidedError, allocate, read_instance
from exactfair.model.instance import instance_of, problem_of
from exactfair.model.problem import Problem
from exactfair.model.rules import even_loads, with_rules
from exactfair.model.transport import load_limits
from exactfair.properties.registry import fairness_name
from exactfair.properties.search.allocations import find_bundles

LOADS = ("no bounds", "even", "even ± 1", "at most even", "at most even + 1", "at most even + 2")


def bounded(problem: Problem, loads: str) -> Problem:
    """The problem under one of the settings in ``LOADS``."""
    low, high = map(np.array, even_loads(problem))
    bounds = [(None, None), (low, high), (np.maximum(low - 1, 0), high + 1)]
    least, most = (bounds + [(None, high + k) for k in range(3)])[LOADS.index(loads)]
    return with_rules(problem, min_loads=least, max_loads=most)


def _fresh(problem: Problem) -> object:
    """A run that finds no table left over from the run before."""
    return allocate(instance_of(replace(problem)))


def conferences() -> None:
    """Three reviewers a paper, against one min-cost flow. The check is included."""
    row("Reviewers × papers", "Fair and fPO", "Longest", *LOADS, header=True)
    for path in sorted(Path(os.environ["EXACTFAIR_PREFLIB"]).glob("*.cat")):
        bids = problem_of(read_instance(path, per_chore=3))
        costs = np.array([int(value or 0) for value in bids.values])[bids.codes]
        reached, times, ratios = 0, [], []
        for loads in LOADS:
            problem = bounded(bids, loads)
            lows, highs = map(np.array, load_limits(problem))
            flow = partial(min_cost_flow, costs, ~bids.forbidden, 3, lows, highs)
            reached += not allocate(instance_of(problem)).missing
            ours, theirs = in_turn(9, partial(_fresh, problem), flow)
            times.append(ours)
            ratios.append(f"{ours.seconds / theirs.seconds:.1f}×")
        row(f"{bids.n} × {bids.m}", f"{reached} of {len(LOADS)}", max(times), *ratios)


def _instances(sizes: tuple[int, int], count: int, conflicts: bool) -> Iterator[Problem]:
    """Every family under every setting of loads, with 1 to 3 different agents for each chore."""
    (n, m), families = sizes, list(FAMILIES)
    for seed in range(count):
        rng = random.Random(seed)
        rows = matrix(families[seed % len(families)], n, m, seed).tolist()
        for i, c in product(range(1, n), range(m)) if conflicts else ():
            rows[i][c] = None if rng.random() < 0.1 else rows[i][c]
        quantities = [rng.randint(1, min(3, n - 1))] * m
        weights = [rng.choice([1, 2, 2]) for _ in rows] if conflicts else None
        problem = problem_of(Instance(rows, weights=weights, quantities=quantities, distinct=True))
        yield bounded(problem, rng.choice(LOADS))


def _blame(problem: Problem) -> str:
    try:
        exists = find_bundles(problem, [fairness_name(problem), "fpo"], 20_000_000)
    except UndecidedError:
        return "undecided"
    if not exists and not problem.has_forbidden and len(set(problem.load_bounds)) == 1:
        print("No allocation is EF1 and fPO:", instance_of(problem).to_dict(), file=sys.stderr)
    return "method" if exists else "instance"


def sweep() -> None:
    """How often EF1 and fPO are reached. Enumeration says what is to blame for a small miss."""
    kinds = ["both", "EF1, narrower fPO", "EF1 alone", "no EF1", "infeasible"]
    blames = ["instance", "method", "undecided"]
    row(
        "Size",
        "Conflicts and weights",
        "Runs",
        *kinds,
        *(f"Miss: {b}" for b in blames),
        header=True,
    )
    sizes = {(3, 5): 900, (4, 7): 900, (5, 10): 450, (12, 40): 180, (40, 120): 90}
    for (size, count), conflicts in product(sizes.items(), (False, True)):
        tally = Counter[str]()
        for problem in _instances(size, count, conflicts):
            try:
                result = allocate(instance_of(problem))
            except InfeasibleError:
                tally["infeasible"] += 1
                continue
            if not result.missing:
                tally["both"] += 1
                continue
            weaker = kinds[1] if "fpo-narrower-loads" in result.verdicts else kinds[2]
            tally[weaker if result.missing == ("fpo",) else "no EF1"] += 1
            tally[_blame(problem) if problem.n <= 5 else "undecided"] += 1
        cells = (tally[key] for key in kinds + blames)
        row("{} × {}".format(*size), "yes" if conflicts else "no", count, *cells)


def _commands(n: int, m: int, quantity: int) -> list[str]:
    """The time and memory of ``allocate``, and of ``audit`` and ``repair`` on a random rota."""
    with tempfile.TemporaryDirectory() as folder:
        table, rota, rng = Path(folder, "costs.csv"), Path(folder, "rota.csv"), random.Random(0)
        write_csv(table, matrix("five-point", n, m))
        pairs = (f"a{i},c{c}\n" for c in range(m) for i in rng.sample(range(n), k=quantity))
        rota.write_text("agent,chore\n" + "".join(pairs))
        rules = ["--per-chore", quantity, "--even-loads"]
        jobs = [
            ["allocate", table, *rules, "-o", Path(folder, "proof.json")],
            ["audit", table, Path(folder, "proof.json"), *rules, "--properties", "ef1,fpo"],
            ["repair", table, rota, *rules],
        ]
        measured = (process(["-m", "exactfair", *job]) for job in jobs)
        return [f"{seconds}, {memory:,.0f} MiB" for seconds, memory in measured]


def large() -> None:
    """Whole processes on five-point costs, with three agents a chore and even loads."""
    row("Agents × chores", "allocate", "audit", "repair", header=True)
    row("2,000 × 5,000", *_commands(2000, 5000, 3))


def growth() -> None:
    """The same at a usual size, and at ten times its agents, chores and quantities."""
    row("Agents × chores × quantity", "allocate", "audit", "repair", header=True)
    for n, m, quantity in (200, 500, 3), (2000, 500, 3), (200, 5000, 3), (200, 500, 30):
        row(f"{n:,} × {m:,} × {quantity}", *_commands(n, m, quantity))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (conferences, sweep, large, growth)}
    print(machine())
    for name in sys.argv[1:] or parts:
        parts[name]()
