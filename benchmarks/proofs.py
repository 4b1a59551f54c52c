"""Proofs by cases: how often they are found at the default budget, and what they take to check.

python -m benchmarks.proofs [po] [mms] [none] [checking] [--seeds N]
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from statistics import median
from typing import Any

import highspy
import numpy as np

import exactfair
from benchmarks.families import Matrix, matrix
from exactfair import checker

ROOT = Path(__file__).parents[1]
_NO_REPLAYS = exactfair.Limits(replay=1)
"""Short searches are otherwise left for the checker to replay, with no proof by cases."""

Row = Sequence[object]


def round_robin(costs: Matrix) -> list[int]:
    """The holder of each chore, when the agents take their cheapest in turn."""
    holders, left = [0] * costs.shape[1], costs.astype(float)
    for turn in range(len(holders)):
        chore = int(left[turn % len(costs)].argmin())
        holders[chore], left[:, chore] = turn % len(costs), np.inf
    return holders


def improved(costs: Matrix, holders: list[int]) -> list[int]:
    """The least total cost at which nobody is worse off, by an integer program. That is PO."""
    solver: Any = highspy.Highs
    highs, (n, m) = solver(), costs.shape
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    x = highs.addBinaries(n, m)
    for c in range(m):
        highs.addConstr(x[:, c].sum() == 1)
    for i in range(n):
        highs.addConstr((costs[i] * x[i]).sum() <= int(costs[i][np.array(holders) == i].sum()))
    highs.minimize((costs * x).sum())
    best: list[int] = highs.vals(x).argmax(axis=0).tolist()
    return best


def _audited(costs: Matrix, holders: list[int], name: str) -> tuple[exactfair.AuditReport, float]:
    instance = exactfair.Instance(costs)
    allocation = {
        agent: [chore for chore, k in zip(instance.chores, holders, strict=True) if k == i]
        for i, agent in enumerate(instance.agents)
    }
    start = time.process_time()
    report = exactfair.audit(instance, allocation, properties=name, limits=_NO_REPLAYS)
    return report, time.process_time() - start


def _steps(certificate: exactfair.Certificate) -> int:
    witnesses = [claim["witness"] for claim in certificate.to_dict()["claims"]]
    proofs = [x for w in witnesses for x in (w.get("proof"), *w.get("floors", {}).values()) if x]
    return sum(len(proof["steps"]) for proof in proofs)


def _summary(runs: Sequence[tuple[exactfair.AuditReport, float]]) -> Row:
    seconds = [taken for _, taken in runs]
    steps = [_steps(report.certificate) for report, _ in runs]
    return (
        f"{median(steps):,.0f}",
        f"{max(steps):,}",
        f"{median(seconds):.2f}",
        f"{max(seconds):.1f}",
    )


def po(seeds: int) -> Iterator[Row]:
    """Round robin, improved by an integer program."""
    yield "Costs", "Size", "Not fPO", "Proved PO", "Median steps", "Most", "Median s", "Most s"
    for family in "uniform", "five-point", "correlated":
        for n, m in (5, 20), (10, 40), (20, 100):
            tables = [matrix(family, n, m, seed) for seed in range(seeds)]
            runs = [_audited(x, improved(x, round_robin(x)), "fpo,po") for x in tables]
            hard = sum(report["fpo"].holds is False for report, _ in runs)
            proved = sum(report["po"].proved and report["po"].holds is True for report, _ in runs)
            yield family, f"{n} × {m}", hard, f"{proved} of {seeds}", *_summary(runs)


def mms(seeds: int) -> Iterator[Row]:
    """Round robin, on uniform whole costs."""
    yield "Costs", "Size", "α proved", "Median steps", "Most", "Median s", "Most s"
    for low, high in (1, 10), (1, 100), (50, 100), (1, 1000):
        for n, m in (5, 20), (10, 40):
            generators = (np.random.default_rng([seed, n, m]) for seed in range(seeds))
            tables = [rng.integers(low, high + 1, (n, m)) for rng in generators]
            runs = [_audited(x, round_robin(x), "mms") for x in tables]
            proved = sum("mms" in report.alphas for report, _ in runs)
            yield f"{low} to {high:,}", f"{n} × {m}", f"{proved} of {seeds}", *_summary(runs)


def he_tao(n: int) -> list[list[int]]:
    """He and Tao's instance for n = 4, and its pattern for more agents.

    n − 1 chores are costly to all. Each half of the agents finds its own group of chores light.
    """
    half = -(-n // 2)
    group, middle = 2 * half + 1, 2 * half + 3
    top = group * (middle + 1) // 2
    rows = [[1] * group + [middle] * group, [middle] * group + [1] * group]
    return [[top] * (n - 1) + rows[i >= n // 2] for i in range(n)]


def _impossibilities() -> Iterator[tuple[str, Any, str]]:
    for case in json.loads((ROOT / "tests/data/known.json").read_text()):
        expected = case["expected"]
        none = [names for names, count in expected.get("counts", {}).items() if not count]
        for names in none + ["mms"] * ("min_max_cost" in expected):
            yield case["name"], case["disutilities"], names
    for n in 5, 6, 7, 8:
        yield "He and Tao's pattern", he_tao(n), "efx"
    for n in 5, 6:
        yield "the same", he_tao(n), "ef"


def _stand_alone(certificate: exactfair.Certificate) -> float:
    """The seconds that the stand-alone checker takes to accept it, with Python's start."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "proof.json")).write_text(certificate.to_json())
        start = time.perf_counter()
        command = [sys.executable, "-I", "-S", str(ROOT / "exactfair/checker.py"), str(path)]
        subprocess.run(command, check=True, capture_output=True)
        return time.perf_counter() - start


def none(seeds: int) -> Iterator[Row]:
    """That no allocation exists."""
    yield "Instance", "Size", "Property", "Steps", "Search s", "Check s"
    for name, rows, names in _impossibilities():
        start, size = time.process_time(), f"{len(rows)} × {len(rows[0])}"
        try:
            result = exactfair.find(rows, names)
        except exactfair.UndecidedError:
            yield name, size, names, "undecided", f"{time.process_time() - start:.2f}", ""
            continue
        taken = f"{time.process_time() - start:.2f}"
        if result.proof is None:
            yield name, size, names, "one exists" if result else "too large", taken, ""
        else:
            steps = f"{_steps(result.proof):,}"
            yield name, size, names, steps, taken, f"{_stand_alone(result.proof):.2f}"


def _check_seconds(document: Any, limits: checker.Limits) -> float:
    start = time.process_time()
    try:
        checker.check(document, limits)
    except checker.TooLarge:
        assert limits != checker.UNLIMITED
    return time.process_time() - start


def checking(seeds: int) -> Iterator[Row]:
    """The count of EFX allocations of three agents, as the chores grow in number."""
    yield (
        "Chores",
        "Steps",
        "Check s",
        "µs a step",
        "Refused past the limit of steps, s",
        "of depth",
    )
    limits = exactfair.Limits(proof_steps=10**7, proof_work=10**10)
    for m in 8, 10, 12, 14:
        proof = exactfair.find(matrix("uniform", 3, m), "efx", count=True, limits=limits).proof
        assert proof is not None
        document, steps = proof.to_dict(), _steps(proof)
        taken = _check_seconds(document, checker.UNLIMITED)
        tight = (
            checker.UNLIMITED._replace(proof_steps=99),
            checker.UNLIMITED._replace(proof_depth=3),
        )
        refusals = [f"{_check_seconds(document, each):.3f}" for each in tight]
        yield m, f"{steps:,}", f"{taken:.2f}", f"{taken / steps * 1e6:.0f}", *refusals


TABLES: dict[str, Callable[[int], Iterator[Row]]] = {
    table.__name__: table for table in (po, mms, none, checking)
}


def main() -> None:
    """Print the chosen tables as Markdown."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(TABLES))
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"unknown table {min(unknown)}")
    for name in options.tables or TABLES:
        for position, row in enumerate(TABLES[name](options.seeds)):
            print("| " + " | ".join(map(str, row)) + " |", flush=True)
            if not position:
                print("| --- " * len(row) + "|")
        print()


if __name__ == "__main__":
    main()
