"""How long claims about all costs take: ``python -m benchmarks.deciding [--only TABLE]``.

Every figure is CPU time in one process. A job that reaches ``--seconds`` is cut off.
"""

import argparse
import time
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from benchmarks.timing import machine, row
from exactfair import lemmas

OBSERVATIONS = ["theorem-1", "lemma-2", *(f"observation-{k}" for k in range(1, 7))]
THREE_AGENTS = [
    *("lemma-4", "lemma-5", *(f"observation-{k}" for k in range(7, 11))),
    *("invariant-1", "invariant-2", "invariant-3", "potential"),
]
PAPER = [
    ("Theorem 1, Lemma 2, Observations 1 to 6", OBSERVATIONS, [(2, 5), (3, 4), (4, 3)]),
    ("Theorem 2", ["theorem-2"], [(3, 4)]),
    ("Lemma 3", ["lemma-3"], [(2, 6), (3, 6), (4, 6)]),
    ("The remark on tightness", ["tightness"], [(12, 1)]),
]  # fmt: skip


def splits(chores: int, parts: int) -> Iterator[list[list[int]]]:
    """Each partition of the chores into at most so many parts."""
    if not chores:
        yield []
        return
    for split in splits(chores - 1, parts):
        for k in range(min(len(split) + 1, parts)):
            yield [*split[:k], [*(split[k] if k < len(split) else []), chores - 1], *split[k + 1 :]]


SPLITS = tuple(tuple(map(tuple, split)) for split in splits(7, 3))


def by_branching(costs: Sequence[Sequence[Any]]) -> bool:
    """The bound of 11/9 as plain Python, so that each of its comparisons can split the costs."""
    cost = costs[0]
    load = max(sum(cost[c] for c in bundle) for bundle in lemmas.longest_first(costs))
    share = min(max(sum(cost[c] for c in part) for part in split) for split in SPLITS)
    return bool(load <= Fraction(11, 9) * share)


def by_branching_lazily(costs: Sequence[Sequence[Any]]) -> bool:
    """The same, with no comparison between two splits, and none after the answer is known."""
    cost = costs[0]
    load = max(sum(cost[c] for c in bundle) for bundle in lemmas.longest_first(costs))
    least = load * Fraction(9, 11)
    return all(any(sum(cost[c] for c in part) >= least for part in split) for split in SPLITS)


def timed(
    job: Callable[..., lemmas.Decision], seconds: float, **question: Any
) -> tuple[Any, float]:
    """The answer and its CPU time."""

    def watch(runs: int, part: float) -> None:
        if time.process_time() - start > seconds:
            raise TimeoutError

    start = time.process_time()
    try:
        return job(workers=1, progress=watch, **question), time.process_time() - start
    except TimeoutError:
        return None, time.process_time() - start


def cells(answer: Any, seconds: float) -> list[str]:
    """The result, the runs and the time."""
    if answer is None:
        return ["cut off", "", f">{seconds:.0f} s"]
    value = getattr(answer, "ratio", None)
    vacuous = "".join(f". {note}" for note in answer.notes if note.startswith("Vacuous"))
    return [
        f"{value or answer.status}{vacuous}",
        f"{answer.runs:,}",
        f"{seconds:.{seconds < 10:d}f} s",
    ]


def branching(seconds: float) -> None:
    """Longest first within 11/9 at 3 × 7, against branching on the property's comparisons too."""
    ask = partial(timed, lemmas.decide, seconds, agents=3, chores=7, family="identical,sorted")
    lemmas.decide("mms", agents=2, chores=2, algorithm="round-robin")  # Loads the modules.
    row("Method", "Result", "Runs", "Time", "Times as long", header=True)
    answer, ours = ask(claim="11/9-mms", algorithm=lemmas.longest_first)
    row("`decide`", *cells(answer, ours), 1)
    for name, claim in (("Branching lazily", by_branching_lazily), ("Branching", by_branching)):
        answer, theirs = ask(claim=claim)
        row(name, *cells(answer, theirs), f"{'>' * (answer is None)}{theirs / ours:.1f}")


def algorithms(seconds: float) -> None:
    """The baselines, and the existence of EFX."""
    row("Claim", "Family", "Size", "Result", "Runs", "Time", header=True)
    for algorithm, family, n, m in [
        ("longest-first", "identical", 2, 5),
        ("longest-first", "identical", 3, 7),
        ("round-robin", "identical", 3, 7),
        ("longest-first", "identical,sorted", 4, 9),
    ]:
        question = {"agents": n, "chores": m, "algorithm": algorithm, "family": family}
        answer = timed(lemmas.worst_case, seconds, claim="mms", **question)
        row(f"Worst α-MMS of {algorithm}", family, f"{n} × {m}", *cells(*answer))
    for n, m in [(3, 5), (3, 6), (4, 6), (3, 7)]:
        answer = timed(
            lemmas.decide, seconds, claim="ef1", agents=n, chores=m, algorithm="round-robin"
        )
        row("round-robin gives EF1", "any", f"{n} × {m}", *cells(*answer))
    for n, m in [(3, 5), (3, 6), (4, 5), (3, 7)]:
        answer = timed(lemmas.decide, seconds, claim="efx", agents=n, chores=m)
        row("EFX exists", "any", f"{n} × {m}", *cells(*answer))


def paper(seconds: float) -> None:
    """The paper's statements."""
    row("Statements", "Size", "Result", "Runs", "Time", header=True)
    for title, statements, sizes in PAPER:
        for n, m in sizes:
            answer = timed(lemmas.decide, seconds, claim=statements, agents=n, chores=m)
            row(title, f"{n} × {m}", *cells(*answer))
    question = {"agents": 3, "chores": 5, "family": "first-sorted"}
    answer = timed(lemmas.decide, seconds, claim=["theorem-2", *THREE_AGENTS], **question)
    row("Theorem 2 and its lemmas, `first-sorted`", "3 × 5", *cells(*answer))


def main() -> None:
    """Print the tables that are asked for, or all of them."""
    tables = {table.__name__: table for table in (branching, algorithms, paper)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(tables))
    parser.add_argument("--seconds", type=float, default=600)
    arguments = parser.parse_args()
    print(machine())
    for name, table in tables.items():
        if arguments.only in (None, name):
            table(arguments.seconds)


if __name__ == "__main__":
    main()
