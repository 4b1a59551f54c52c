"""exactfair beside its floating-point baselines, measured side by side in one run."""

import argparse
import compileall
import csv
import json
import os
import statistics
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import exactfair
from benchmarks.baselines import fpo_by_lp, frank_wolfe, peer_solver
from benchmarks.families import Matrix, matrix
from benchmarks.timing import Timing, in_turn, machine, median, process, row, write_csv

HOUSEHOLD = Path(__file__).parents[1] / "examples" / "household.csv"
FAMILIES = ("uniform", "log-normal", "correlated", "coarse", "five-point")
AAMAS = {"AAMAS 2015": 1, "AAMAS 2016": 2, "AAMAS 2021": 3}
STAND_IN = 1000
"""What the baselines are told that a forbidden pair costs."""

Cases = dict[str, Matrix]


def load_cases(preflib: Path | None) -> Cases:
    """The seeded matrices, and the bids if they are at hand, with inf for a forbidden pair."""
    shapes = ((100, 1000), (300, 300))
    cases = {f"{f} {n} × {m}": matrix(f, n, m) for n, m in shapes for f in FAMILIES}
    cases["five-point 150 × 600"] = matrix("five-point", 150, 600)
    for name, number in AAMAS.items() if preflib else ():
        rows = exactfair.read_instance(f"{preflib}/00037-0000000{number}.cat").disutilities
        cases[name] = np.array([[np.inf if d is None else float(d) for d in r] for r in rows])
    return cases


def finite(costs: Matrix) -> Matrix:
    """The matrix as the baselines take it."""
    return np.where(np.isinf(costs), STAND_IN, costs)


def compare(name: str, ours: Timing, theirs: Timing) -> float:
    """Print a row, and return how many times faster exactfair is."""
    ratio = theirs.seconds / ours.seconds
    row(name, ours, theirs, f"{'>' if theirs.cut_off else ''}{ratio:.1f}×")
    return ratio


def summarise(ratios: list[float]) -> None:
    """Print the geometric mean and the worst case."""
    mean = statistics.geometric_mean(ratios)
    print(f"\nGeometric mean {mean:.1f}×, least {min(ratios):.1f}×.")


def ceei(cases: Cases, options: argparse.Namespace) -> None:
    """The walk against greedy Frank–Wolfe."""
    row("Exact CEEI", "exactfair", "Frank–Wolfe", "Faster by", header=True)
    ratios = []
    for name, costs in cases.items():
        if exactfair.equilibrium(costs).epsilon:
            raise SystemExit(f"{name}: the equilibrium is not exact")
        ours = median(partial(exactfair.equilibrium, costs), 5)
        theirs = median(partial(frank_wolfe, finite(costs)), options.runs, options.limit)
        ratios.append(compare(name, ours, theirs))
    summarise(ratios)


def allocate(cases: Cases, options: argparse.Namespace) -> None:
    """The default method, against Spliddit's solver if there is a copy."""
    peer = options.peer and peer_solver(options.peer)
    row("allocate", "exactfair", *(["Spliddit", "Faster by"] if peer else []), header=True)
    ratios = []
    for name, costs in cases.items():
        ours = median(partial(exactfair.allocate, costs, no_copies=True), 5)
        if not peer:
            row(name, ours)
            continue
        theirs = median(partial(peer, finite(costs)), options.runs, options.limit)
        slow = theirs.seconds >= 0.5
        ratio = compare(name if slow else f"{name} (not counted)", ours, theirs)
        ratios += [ratio] * slow
    if ratios:
        summarise(ratios)


def fpo(cases: Cases, options: argparse.Namespace) -> None:
    """The cycle method against one LP, on an allocation that is fPO and on one that is not."""
    row("fpo audit, 100 × 1000", "exactfair", "One LP", "Faster by", header=True)
    ratios = []
    for family in FAMILIES:
        costs = cases[f"{family} 100 × 1000"]
        result = exactfair.allocate(costs)
        owner = {c: i for i, bundle in enumerate(result.allocation.values()) for c in bundle}
        fair = np.array([owner[chore] for chore in result.instance.chores])
        for answer, owners in (("yes", fair), ("no", np.arange(1000) % 100)):
            bundles = [np.flatnonzero(owners == i).tolist() for i in range(100)]
            audit = partial(exactfair.audit, costs, bundles, properties=["fpo"])
            if not audit()["fpo"].holds == fpo_by_lp(costs, owners) == (answer == "yes"):
                raise SystemExit(f"{family}: the verdicts disagree")
            times = in_turn(9, audit, partial(fpo_by_lp, costs, owners))
            ratios.append(compare(f"{family}, {answer}", *times))
    summarise(ratios)


def _verify(name: str, path: Path, runs: int) -> None:
    def load() -> None:
        with path.open() as file:
            json.load(file)

    ours, theirs = in_turn(runs, partial(exactfair.verify, path), load)
    row(name, ours, theirs, f"{ours.seconds / theirs.seconds:.1f}×")


def verify(cases: Cases, options: argparse.Namespace) -> None:
    """Reading and checking a saved certificate, against only reading it."""
    row("verify", "exactfair", "json.load", "Times as long", header=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "certificate.json")
        for name, costs in cases.items():
            path.write_text(exactfair.allocate(costs).certificate.to_json())
            _verify(name, path, 9)


def large(cases: Cases, options: argparse.Namespace) -> None:
    """The whole command on 1,000 × 10,000 CSV files, against only reading them."""

    def read(path: Path) -> list[list[int]]:
        with path.open(newline="") as file:
            lines = csv.reader(file)
            next(lines)
            return [list(map(int, line[1:])) for line in lines]

    row("1000 × 10000", "exactfair", "Baseline", "Times as long", header=True)
    with tempfile.TemporaryDirectory() as folder:
        table, saved = Path(folder, "large.csv"), Path(folder, "certificate.json")
        for family in FAMILIES:
            write_csv(table, matrix(family, 1000, 10_000))
            ours, peak = process(["-m", "exactfair", "allocate", table, "-o", saved], options.runs)
            theirs = median(partial(read, table), options.runs)
            ratio = f"{ours.seconds / theirs.seconds:.1f}×"
            row(f"{family}: allocate", f"{ours}, {peak:,.0f} MiB", theirs, ratio)
            _verify(f"{family}: verify", saved, options.runs)


def digits(cases: Cases, options: argparse.Namespace) -> None:
    """The whole command on 17-digit decimals, against integers, at 1,000 × 1,000."""
    row("allocate, 1000 × 1000", "17-digit", "uniform", "Times as long", header=True)
    with tempfile.TemporaryDirectory() as folder:
        table, saved, times = Path(folder, "table.csv"), Path(folder, "certificate.json"), []
        for family in ("17-digit", "uniform"):
            write_csv(table, matrix(family, 1000, 1000))
            command = ["-m", "exactfair", "allocate", table, "-o", saved]
            times.append(process(command, options.runs)[0])
    row("Whole process", *times, f"{times[0].seconds / times[1].seconds:.1f}×")


def startup(cases: Cases, options: argparse.Namespace) -> None:
    """The household example, whole process, with bytecode compiled as an installation leaves it."""
    compileall.compile_dir(Path(exactfair.__file__).parent, quiet=1)
    commands = (["-m", "exactfair", "allocate", HOUSEHOLD], ["-c", "import numpy"])
    runs = [[process(command)[0].seconds for command in commands] for _ in range(21)]
    ours, theirs = (Timing(statistics.median(times)) for times in zip(*runs, strict=True))
    row("Whole process", "exactfair", "import numpy", "Times as long", header=True)
    row("household", ours, theirs, f"{ours.seconds / theirs.seconds:.2f}×")


JOBS: dict[str, Callable[[Cases, argparse.Namespace], None]] = {
    job.__name__: job for job in (ceei, allocate, fpo, verify, large, digits, startup)
}


def main() -> None:
    """Run the chosen jobs."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=JOBS, help="run this job alone")
    parser.add_argument("--peer", type=Path, help="a copy of nisarg89/spliddit")
    parser.add_argument(
        "--preflib",
        type=Path,
        default=os.environ.get("EXACTFAIR_PREFLIB"),
        help="a folder with PrefLib's data set 00037 (default: $EXACTFAIR_PREFLIB)",
    )
    parser.add_argument("--runs", type=int, default=3, help="runs of each slow job")
    parser.add_argument("--limit", type=float, default=30, help="seconds allowed to a baseline")
    options = parser.parse_args()
    print(f"{machine()}. '>' marks a baseline that was cut off.")
    if not options.preflib:
        print("The AAMAS bids are left out: give --preflib.")
    cases = load_cases(options.preflib)
    for name in options.only or JOBS:
        JOBS[name](cases, options)


if __name__ == "__main__":
    main()
