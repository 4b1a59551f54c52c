"""How many copies ``auto`` and ``surplus`` make on seeded instances, each one certified."""

import argparse
from collections import Counter, defaultdict
from multiprocessing import Pool

import numpy as np

import exactfair
from benchmarks.families import FAMILIES
from benchmarks.timing import row
from exactfair.cli.output import progress
from exactfair.methods.auto.method import step_budget
from exactfair.model import steps
from exactfair.model.instance import problem_of

KINDS = (
    "uniform",
    "correlated",
    "five-point",
    "heavy-tailed",
    "near-identical",
    "with zeros",
    "weighted",
)


def instance(seed: int) -> exactfair.Instance:
    """2 to 50 agents and from half to six times as many chores, both log-uniform."""
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    n = int(2 * 25.5 ** rng.random())
    m = max(1, round(n / 2 * 12 ** rng.random()))
    if kind != "weighted":
        return exactfair.Instance(FAMILIES[kind](rng, n, m))
    costs = FAMILIES[KINDS[rng.integers(len(KINDS) - 1)]](rng, n, m)
    return exactfair.Instance(costs, weights=rng.integers(1, 6, n))


def measure(seed: int) -> tuple[Counter[str], float]:
    """One instance's counts, and the part of one start's budget that ``auto`` used."""
    given = instance(seed)
    seen: list[steps.Step] = []
    auto = exactfair.allocate(given, observer=seen.append)
    counts = Counter(instances=1, agents=len(given.agents), auto=auto.surplus)
    counts["fallbacks"] = auto.fell_back
    counts["restarts"] = sum(isinstance(step, steps.BalancingStarted) for step in seen) > 1
    results = [auto]
    if KINDS[seed % len(KINDS)] != "weighted":
        results.append(exactfair.allocate(given, "surplus"))
        counts["surplus"] = results[-1].surplus
    if not all(verdict.holds for result in results for verdict in result.verdicts.values()):
        raise RuntimeError(f"seed {seed}: a claim fails")
    used = sum(isinstance(step, steps.ChoreMoved | steps.PricesLowered) for step in seen)
    return counts, used / step_budget(problem_of(given))


def shrunk(given: exactfair.Instance) -> exactfair.Instance:
    """An instance that still needs the fallback, and would not without any one agent or chore."""
    rows, weights = [list(r) for r in given.disutilities], list(given.weights)
    fewer = [
        *((rows[:i] + rows[i + 1 :], weights[:i] + weights[i + 1 :]) for i in range(len(rows))),
        *(([r[:c] + r[c + 1 :] for r in rows], weights) for c in range(len(given.chores))),
    ]
    for rows, weights in fewer:
        if rows and exactfair.allocate(less := exactfair.Instance(rows, weights=weights)).fell_back:
            return shrunk(less)
    return given


def main() -> None:
    """Print a row for each family, and any instance that needed the fallback."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=100_000)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    most = 0.0
    with Pool(options.workers) as pool, progress("Allocating", options.instances) as update:
        for seed, (counts, used) in enumerate(pool.imap(measure, range(options.instances), 50)):
            totals[KINDS[seed % len(KINDS)]].update(counts)
            most = max(most, used)
            update(seed + 1)
            if counts["fallbacks"]:
                print(f"Seed {seed} needs the fallback: {shrunk(instance(seed)).to_dict()}")
    columns = ("instances", "agents", "auto", "restarts", "fallbacks")
    titles = ("Instances", "Agents", "Copies, auto", "Second starts", "Fallbacks")
    row("Family", *titles, "Copies, surplus", header=True)
    for kind, counts in [*totals.items(), ("all", sum(totals.values(), Counter()))]:
        surplus = "refused" if kind == "weighted" else f"{counts['surplus']:,}"
        row(kind, *(f"{counts[column]:,}" for column in columns), surplus)
    print(f"\nThe longest search used {most:.1%} of one start's budget.")


if __name__ == "__main__":
    main()
