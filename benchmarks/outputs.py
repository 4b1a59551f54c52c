"""What every command prints and writes on a seeded corpus, for comparing two checkouts.

    PYTHONPATH=OLD python benchmarks/outputs.py old-outputs
    PYTHONPATH=NEW python benchmarks/outputs.py new-outputs
    diff -r old-outputs new-outputs

A restructuring must leave no difference. The script uses the released command line only, so it
runs against any release.
"""

import argparse
import os
import random
import shlex
from collections.abc import Iterator
from pathlib import Path

from click.testing import CliRunner

from exactfair.cli import group

COMMANDS = ("allocate", "market", "audit", "find", "verify", "explain", "lemmas")
LEMMA_COMMANDS = ("list", "check", "prove", "sweep")


def write_case(seed: int) -> str:
    """Write an instance and an allocation of it, and return the stem of their names."""
    rng = random.Random(seed)
    n, m = rng.choice((2, 3, 3, 4)), rng.randint(2, 7)
    scale = rng.choice((["1", "2", "3"], ["0", "1", "5", "1/3"], [str(k) for k in range(1, 99)]))
    rows = [[rng.choice(scale) for _ in range(m)] for _ in range(n)]
    feature = ("plain", "plain", "identical", "weights", "quantities", "forbidden")[seed % 6]
    if feature == "identical":
        rows = [rows[0]] * n
    if feature == "forbidden":
        for chore in rng.sample(range(m), 2):
            rows[rng.randrange(n)][chore] = "x"
    quantities = [rng.randint(1, 3) if feature == "quantities" else 1 for _ in range(m)]
    table = [["agent", *(f"c{c}" for c in range(m))], *([f"a{i}", *rows[i]] for i in range(n))]
    if feature == "weights":
        table = [[*row, str(rng.randint(1, 3)) if k else "weight"] for k, row in enumerate(table)]
    if feature == "quantities":
        table.append(["quantity", *map(str, quantities)])
    Path(f"{seed}.csv").write_text("".join(",".join(row) + "\n" for row in table))
    units = [c for c in range(m) for _ in range(quantities[c])]
    Path(f"{seed}-rota.csv").write_text("".join(f"a{rng.randrange(n)},c{c}\n" for c in units))
    return str(seed)


def command_lines(count: int, conferences: list[Path]) -> Iterator[str]:
    """Every command, with its main options, on each case."""
    for words in ("", *COMMANDS, *(f"lemmas {name}" for name in LEMMA_COMMANDS)):
        yield f"{words} --help"
    for words in ("list", "prove", "prove --epsilon 1/(4nm)", "sweep --count 40 --workers 1"):
        yield f"lemmas {words}"
        yield f"lemmas {words} --json"
    for seed in range(count):
        s = write_case(seed)
        for method in ("auto", "surplus", "three-agents", "identical"):
            saved = f"{s}-{method}.json"
            yield f"allocate {s}.csv --method {method} -o {saved} --csv {s}-{method}.csv"
            yield f"verify {saved} --instance {s}.csv"
            yield f"explain {s}.csv --method {method}"
        yield f"allocate {s}.csv --budget 0"
        yield f"market {s}.csv -o {s}-market.json"
        yield f"market {s}.csv --engine combinatorial --json"
        yield f"audit {s}.csv {s}-rota.csv -o {s}-audit.json"
        yield f"audit {s}.csv {s}-market.json"
        yield f"audit {s}.csv {s}-surplus.json --require ef1,pef1 --json"
        yield f"verify {s}-audit.json --json"
        yield f"explain {s}-audit.json"
        for suffix in ("html", "tex", "md", "json") if seed < 6 else ():
            yield f"explain {s}.csv --method surplus -o {s}-lesson.{suffix}"
        for required in ("efx,po", "ef", "ef1,fpo", "mms,propx", "tefx,prop1", "prop-or-tefx"):
            yield f"find {s}.csv --require {required} {'--count' if seed % 2 else '--json'}"
        yield f"lemmas check {s}.csv --steps"
    for path in conferences:
        yield f"allocate {shlex.quote(str(path))} -o {path.stem}.json"
        yield f"verify {path.stem}.json --instance {shlex.quote(str(path))}"


def main() -> None:
    """Run the corpus in a new folder, which then holds each file written and a transcript."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--count", type=int, default=60, help="seeded instances")
    parser.add_argument("--preflib", type=Path, help="a folder of .cat files to allocate too")
    options = parser.parse_args()
    conferences = sorted(options.preflib.resolve().glob("*.cat")) if options.preflib else []
    options.folder.mkdir(parents=True)
    os.chdir(options.folder)
    with Path("transcript.txt").open("w", encoding="utf-8") as transcript:
        for line in command_lines(options.count, conferences):
            result = CliRunner().invoke(group, shlex.split(line), catch_exceptions=False)
            transcript.write(f"$ {line}\n{result.stdout}{result.stderr}[{result.exit_code}]\n")


if __name__ == "__main__":
    main()
