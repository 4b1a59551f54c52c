"""A local search for the least slack, where sampling has not refuted a bound.

There is one climber for each size and kind of instance. After each round the better half go on,
with twice as many steps each. A climb depends on its seed alone, so workers change no result.
"""

import random
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactfair.lemmas.comparison import Comparison, is_infinite, tightness
from exactfair.lemmas.sweeps.generators import MARKETS, Kind, Shape
from exactfair.lemmas.sweeps.jobs import Job
from exactfair.lemmas.workers import Pool

MOST_CLIMBERS = 64
ROUNDS = 5
PATIENCE = 40
COSTS = range(101)
_NOT_EXERCISED = (True, 2)


class Climber(NamedTuple):
    """The best genes so far of one shape, and the tightest comparison on them."""

    shape: Shape
    genes: list[int]
    tightest: Comparison | None = None
    height: tuple[bool, Any] = _NOT_EXERCISED


class Climb(NamedTuple):
    """What a worker is asked to do."""

    statement: str
    climber: Climber
    seed: str
    steps: int


def search(job: Job, statement: str, pool: Pool) -> tuple[Climber, int]:
    """The best climber, and how many instances were tried. It ends with the round that refutes."""
    climbers = [Climber(shape, []) for shape in _shapes(job)]
    tried = 0
    for number in range(ROUNDS):
        allowance = (job.search - tried) // (ROUNDS - number)
        climbers = climbers[: max(allowance, 1)]
        climbs = (
            Climb(statement, climber, f"{job.seed:x}/{number}/{k}", allowance // len(climbers))
            for k, climber in enumerate(climbers)
        )
        results = list(pool.in_order(climbs))
        tried += sum(steps for _, steps in results)
        climbers = sorted((climber for climber, _ in results), key=lambda each: each.height)
        if not climbers[0].height[0]:
            break
        climbers = climbers[: max(len(climbers) // 2, min(len(climbers), 4))]
    return climbers[0], tried


def _shapes(job: Job) -> list[Shape]:
    """Sampling covers the small sizes well. The largest come first, and so win a tie."""
    kinds: list[Kind] = (
        ["identical"] if "identical" in job.bounds.family else ["identical", "plain"]
    )
    if not job.bounds.family and (job.conjecture is None or job.conjecture.takes("start")):
        kinds += MARKETS
    agents = [job.agents] if job.bounds.exact_size else range(min(job.agents, 2), job.agents + 1)
    chores = [job.chores] if job.bounds.exact_size else range(job.chores, job.chores // 2, -1)
    shapes = [Shape(kind, n, m, COSTS) for m, n, kind in product(chores, agents, kinds)]
    if len(shapes) > MOST_CLIMBERS:
        source = random.Random(f"{job.seed:x}")
        kept = sorted(range(len(shapes)), key=lambda _: source.random())[:MOST_CLIMBERS]
        return [shapes[k] for k in sorted(kept)]
    return shapes * (MOST_CLIMBERS // 2 // len(shapes) or 1)


def climbed(job: Job, climb: Climb) -> tuple[Climber, int]:
    """Take each step that is no worse, so that a plateau can be crossed. If stuck, start afresh."""
    best = here = climb.climber
    source, steps, stuck = random.Random(climb.seed), 0, 0
    while steps < climb.steps and best.height[0]:
        if stuck >= PATIENCE:
            here, stuck = Climber(best.shape, []), 0
        genes = next(g for g in _neighbours(here, source) if g != here.genes)
        setup, steps = job.setup(here.shape, genes), steps + 1
        comparisons = job.comparisons(setup).get(climb.statement) if setup else None
        height = min(map(_height, comparisons)) if comparisons else _NOT_EXERCISED
        stuck = 0 if height < here.height else stuck + 1
        if height <= here.height:
            tightest = min(comparisons or (), key=tightness, default=None)
            here = Climber(here.shape, genes, tightest, height)
            best = min(here, best, key=lambda each: each.height)
    return best, steps


def _height(comparison: Comparison) -> tuple[bool, Any]:
    """Failures first, then by slack in proportion to the sides, so that scaling gains nothing."""
    left, right = comparison.left, comparison.right
    if not comparison.holds:
        return False, 0
    # Many bounds read 0 ≤ 0 on trivial instances, which lead nowhere.
    if comparison.relation == "==" or left == right == 0 or is_infinite(left) or is_infinite(right):
        return True, 1
    return True, mpq(comparison.slack) / (abs(left) + abs(right))


def _neighbours(climber: Climber, source: random.Random) -> Iterator[list[int]]:
    def below(count: int) -> int:
        return int(source.random() * count)

    shape = climber.shape
    present = shape.n + shape.m
    tops, old = shape.upper_bounds()[present:], climber.genes[present:]
    while True:
        move = below(10) if climber.tightest is not None else 0
        new, j, k, sign = list(old), below(len(tops)), below(len(tops)), 2 * below(2) - 1
        if move < 3:  # Start afresh. Worst cases often have a few small costs, close together.
            low = below(5)
            width = 2 + below(2 + low)
            market = shape.kind in MARKETS
            new = [below(top + 1) if market else low + below(width) for top in tops]
        elif move < 6:
            new[j] += sign * (1 if below(4) else 2 + below(4))
        elif move == 6:
            new[j] += sign
            new[k] += sign * (2 * below(2) - 1)
        elif move == 7:
            new[j] = old[k] if below(2) else old[j] + old[k]
        elif move == 8:
            new = [gene + sign * (gene == old[j]) for gene in old]
        else:
            new = [gene + sign * (gene >= old[j]) for gene in old]
        yield [1] * present + [min(max(gene, 0), top) for gene, top in zip(new, tops, strict=True)]
