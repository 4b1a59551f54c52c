"""How long Coq takes to check a certificate: ``python -m benchmarks.coq [--preflib FOLDER]``."""

import argparse
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import exactfair
from benchmarks.proofs import he_tao
from benchmarks.timing import machine, median, row
from exactfair.certify.coq.source import coq_file

HOUSEHOLD = Path(__file__).parents[1] / "examples" / "household.csv"


def certificates(preflib: Path | None) -> Iterator[tuple[str, Any]]:
    """Each certificate, with a description."""
    household = exactfair.read_instance(HOUSEHOLD)
    yield "The household's allocation", exactfair.allocate(household).certificate
    yield "Its equilibrium", exactfair.equilibrium(household).certificate
    lopsided = [[0, 1, 2, 3], [4], [5]]
    yield "An audit that it fails", exactfair.audit(household, lopsided).certificate
    if preflib is not None:
        path = preflib / "00039-00000003.cat"
        bids = exactfair.read_instance(path, per_chore=3, distinct=True, even_loads=True)
        yield "146 reviewers, 176 papers, three each", exactfair.allocate(bids).certificate
    for n in 4, 5, 6:
        costs = he_tao(n)
        yield f"No EFX allocation, {n} × {len(costs[0])}", exactfair.find(costs, "efx").proof


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--preflib", type=Path, help="a folder with PrefLib's data set 00039")
    print(machine())
    row("Certificate", "Theorems", "File", "coqc", header=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "certificate.v")
        for name, certificate in certificates(parser.parse_args().preflib):
            text, theorems, _ = coq_file(certificate.to_dict())
            path.write_text(text, encoding="utf-8")
            coqc = partial(subprocess.run, ["coqc", path], check=True, capture_output=True)
            row(name, len(theorems), f"{path.stat().st_size / 1000:.0f} kB", median(coqc, 1))


if __name__ == "__main__":
    main()
