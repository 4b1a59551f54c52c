"""A local search for a split with no bundle above a capacity. It proves nothing if it fails."""

import random
from collections.abc import Sequence

from exactfair.properties.search.budget import Budget

LONGEST_SUM = 1 << 18
"""The sums of two bundles' items are the bits of one number, so capacities must be below this."""


def evened(bundles: Sequence[list[int]], capacity: int, budget: Budget) -> list[list[int]]:
    """Split two bundles afresh, again and again, until all fit. Only the budget ends a failure.

    The total overflow never grows. Among equally good splits the choice is seeded, and that moves
    spare room and single items around until they meet.
    """
    rng, bundles = random.Random(0), list(bundles)
    loads = list(map(sum, bundles))
    while over := [k for k, load in enumerate(loads) if load > capacity]:
        # Only ``random`` is sure to give the same numbers in every version of Python.
        a = over[int(rng.random() * len(over))]
        if rng.random() < 0.3:
            a = int(rng.random() * len(loads))
        b = (a + 1 + int(rng.random() * (len(loads) - 1))) % len(loads)
        items, total = (
            sorted(bundles[a] + bundles[b], key=lambda _: rng.random()),
            loads[a] + loads[b],
        )
        budget.spend(4 + len(loads) // 8 + len(items) * (1 + total // 8192))
        sums = [1]
        for item in items:
            sums.append(sums[-1] | sums[-1] << item)
        # Any sum between the capacity and what it leaves gives the least overflow.
        low, high = sorted((max(0, total - capacity), capacity))
        aim = low + int(rng.random() * (high - low + 1))
        below = (sums[-1] & (2 << aim) - 1).bit_length() - 1
        above = total + 1 - (sums[-1] & (2 << max(0, total - aim)) - 1).bit_length()
        load = below if low - below <= max(0, above - high) else above
        loads[a], loads[b], bundles[a], bundles[b] = load, total - load, [], []
        for item, before in zip(reversed(items), sums[-2::-1], strict=True):
            if before >> load & 1:
                bundles[b].append(item)
            else:
                bundles[a].append(item)
                load -= item
    return bundles
