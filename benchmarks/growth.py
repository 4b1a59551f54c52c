"""How time, memory, certificates and rationals grow with the instance."""

import argparse
import tempfile
from contextlib import chdir
from functools import partial
from pathlib import Path

import exactfair
from benchmarks.families import matrix
from benchmarks.timing import machine, median, process, row, write_csv

SIZES = [
    ("uniform", 100, 1000),
    ("uniform", 100, 10_000),
    ("uniform", 1000, 1000),
    ("uniform", 1000, 10_000),
    ("17-digit", 100, 1000),
    ("17-digit", 100, 10_000),
    ("17-digit", 1000, 1000),
]


def sizes() -> None:
    """``allocate`` and ``verify`` as whole processes, from and to files."""
    row("Instance", "CSV", "allocate", "Peak memory", "Certificate", "verify", header=True)
    with tempfile.TemporaryDirectory() as folder:
        table, saved = Path(folder, "table.csv"), Path(folder, "certificate.json")
        for family, n, m in SIZES:
            write_csv(table, matrix(family, n, m))
            took, peak = process(["-m", "exactfair", "allocate", table, "-o", saved], 3)
            checked, _ = process(["-m", "exactfair", "verify", saved], 3)
            given, proof = (f"{path.stat().st_size / 1e6:.1f} MB" for path in (table, saved))
            row(f"{family} {n} × {m}", given, took, f"{peak:,.0f} MiB", proof, checked)


def _write_preferences(path: Path, n: int, m: int) -> None:
    """HotCRP's export, with a five-point preference for every pair."""
    with path.open("w") as file:
        print("paper,email,preference", file=file)
        for i, scores in enumerate(matrix("five-point", n, m).tolist()):
            file.writelines(f"{c},r{i}@example.org,{s}\n" for c, s in enumerate(scores, 1))


def commands() -> None:
    """A conference from export to lesson, and with ten times the agents, chores and reviews."""
    columns = []
    shapes = (100, 300, 3), (1000, 300, 3), (100, 3000, 3), (100, 300, 30)
    for n, m, quantity in shapes:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            _write_preferences(Path("prefs.csv"), n, m)
            given = f"prefs.csv --per-chore {quantity} --even-loads"
            jobs = {
                "allocate --xlsx --export": f"allocate {given} -o proof.json --xlsx rota.xlsx "
                "--export upload.csv --to hotcrp",
                "audit of the workbook": f"audit {given} rota.xlsx",
                "repair of the upload": f"repair {given} upload.csv",
                "verify --coq": "verify proof.json --coq Proof.v",
                "explain --slides": "explain proof.json --slides -o slides.html",
                "explain --worksheet": f"explain {given} --worksheet -o sheet.tex",
            }
            measured = (process(["-m", "exactfair", *job.split()]) for job in jobs.values())
            columns.append([f"{seconds}, {memory:,.0f} MiB" for seconds, memory in measured])
    titles = (f"{n:,} × {m:,} × {quantity}" for n, m, quantity in shapes)
    row("Agents × chores × quantity", *titles, header=True)
    for cells in zip(jobs, *columns, strict=True):
        row(*cells)


def engines(limit: float) -> None:
    """Time, and the bits in the longest price (numerator and denominator), under each engine."""
    row("Instance", "walk", "Bits", "combinatorial", "Bits", header=True)
    for family in ("uniform", "17-digit"):
        for n, m in ((5, 20), (10, 50), (20, 100), (40, 200), (100, 1000)):
            cells: list[object] = []
            for engine in ("walk", "combinatorial"):
                found: list[exactfair.MarketResult] = []
                solve = partial(exactfair.equilibrium, matrix(family, n, m), engine=engine)
                cells.append(median(lambda f=found, s=solve: f.append(s()), 3, limit))  # type: ignore[misc]
                prices = found[0].prices.values() if found else ()
                bits = (p.numerator.bit_length() + p.denominator.bit_length() for p in prices)
                cells.append(max(bits, default="-"))
            row(f"{family} {n} × {m}", *cells)


def three_agents() -> None:
    """Theorem 2 from a matrix in memory to a checked certificate."""
    row("three-agents", "Time", header=True)
    for m in (10_000, 100_000):
        solve = partial(exactfair.allocate, matrix("with zeros", 3, m), "three-agents")
        row(f"with zeros 3 × {m}", median(solve, 3))


def main() -> None:
    """Print the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=60, help="seconds allowed to an engine")
    options = parser.parse_args()
    print(machine())
    sizes()
    commands()
    engines(options.limit)
    three_agents()


if __name__ == "__main__":
    main()
