"""Splitting items of whole sizes into n bundles so that the costliest is as cheap as can be."""

import heapq
from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from itertools import accumulate
from typing import TypeAlias

from exactfair.properties.maximin.evening import LONGEST_SUM, evened
from exactfair.properties.search.backtracking import Node, explore
from exactfair.properties.search.budget import Budget
from exactfair.properties.search.question import Question
from exactfair.properties.search.tree import Guide, solve

# Filling one bundle at a time gets these steps, or this part of the budget if that is more.
# The local search then gets twice as many, and the search by cases all the rest.
_SHORT_TRIAL, _PART_FOR_TRIAL = 5_000, 128

Split: TypeAlias = list[dict[int, int]]
"""For each bundle that is not empty, how many items it has of each size."""


def heaviest(split: Split) -> int:
    """The cost of the costliest bundle."""
    return max((sum(size * k for size, k in bundle.items()) for bundle in split), default=0)


class Packing:
    """``items`` says how many there are of each size. Items of size 0 are left out."""

    def __init__(self, items: Mapping[int, int], bundles: int) -> None:
        self.sizes = sorted(filter(None, items), reverse=True)
        self.counts = [items[size] for size in self.sizes]
        self.bundles, self._free = bundles, items.get(0, 0)
        self._items = list(zip(self.sizes, self.counts, strict=True))
        self._total = sum(size * count for size, count in self._items)
        self._optimum: Split | None = None
        self._proofs: dict[int, list[str]] = {}

    @cached_property
    def floor(self) -> int:
        """A cost that some bundle of every split reaches."""
        return max(self.evident_floor, -(-self._total // self.bundles))

    @cached_property
    def evident_floor(self) -> int:
        """The greatest floor that the checker confirms without a proof.

        It is the mean, rounded down, or the k + 1 smallest of the k·n + 1 largest items, as some
        bundle has that many of them.
        """
        ranks = list(accumulate(self.counts, initial=0))
        sums = list(accumulate((size * count for size, count in self._items), initial=0))

        def largest(count: int) -> int:
            k = min(bisect_right(ranks, count), len(self.sizes)) - 1
            return sums[k] + (count - ranks[k]) * self.sizes[k]

        tops = enumerate(range(1, ranks[-1] + 1, self.bundles), 1)
        crowded = max((largest(top) - largest(top - k) for k, top in tops), default=0)
        return max(crowded, self._total // self.bundles)

    @cached_property
    def greedy(self) -> Split:
        """Each item in turn, largest first, joins the cheapest bundle."""
        split: Split = [{} for _ in range(min(self.bundles, sum(self.counts)))]
        loads = [(0, k) for k in range(len(split))]
        for size, count in self._items:
            for _ in range(count):
                load, k = loads[0]
                heapq.heapreplace(loads, (load + size, k))
                split[k][size] = split[k].get(size, 0) + 1
        return split

    def optimum(self, budget: Budget) -> Split:
        """A split whose costliest bundle is the maximin share."""
        if self._optimum is None:
            best, low, halve = self.greedy, self.floor, True
            # Halving finds good splits quickly; asking for any better one ends the search.
            while low < (high := heaviest(best)):
                capacity = (low + high - 1) // 2 if halve else high - 1
                split = self.within(capacity, budget)
                best, low = (best, capacity + 1) if split is None else (split, low)
                halve = not halve
            self._optimum = best
        return self._optimum

    def within(self, capacity: int, budget: Budget) -> Split | None:
        """A split with no bundle above ``capacity``, or ``None`` if there is none."""
        if capacity < self.floor:
            return None
        if heaviest(self.greedy) <= capacity:
            return self.greedy
        slack = capacity * self.bundles - self._total
        steps = max(_SHORT_TRIAL, budget.steps // _PART_FOR_TRIAL)
        search = _Completion(self.sizes, list(self.counts), capacity, budget)
        with budget.trial(steps):
            return next(explore(search.open_bundle(0, slack)), None)
        if capacity < LONGEST_SUM:
            with budget.trial(2 * steps):
                budget.spend(sum(self.counts))
                start = [list(Counter(bundle).elements()) for bundle in self.greedy]
                return [Counter(bundle) for bundle in evened(start, capacity, budget) if bundle]
        return self._by_cases(capacity, budget)

    def proof(self, floor: int, budget: Budget) -> list[str]:
        """The steps which show that every split has a bundle of ``floor`` or more, as it must."""
        if floor - 1 not in self._proofs:
            self._by_cases(floor - 1, budget)
        return self._proofs[floor - 1]

    def _by_cases(self, capacity: int, budget: Budget) -> Split | None:
        """As ``within``. If there is no split, the proof is kept. Each size is a kind."""
        n, free = self.bundles, [self._free] * bool(self._free)
        rows, stock = [self.sizes + [0] * len(free)] * n, self.counts + free
        kinds = [[k] for k in range(len(stock))]
        question = Question(kinds, stock, rows, [1] * n, [(0, None)] * n, caps=[capacity] * n)
        answer = solve(question, budget, second=_weighing_guide)
        if answer.first is None:
            self._proofs[capacity] = answer.steps or []
            return None
        pairs = (zip(self.sizes, held, strict=False) for held in answer.first)
        split = [{size: count for size, count in bundle if count} for bundle in pairs]
        return list(filter(None, split))


def _weighing_guide(question: Question, budget: Budget) -> Guide:
    from exactfair.properties.search.weighing import WeighingGuide

    return WeighingGuide(question, budget)


class _Completion:
    """Fill one bundle at a time: the largest item left, then others until none fits.

    ``slack`` is the room that may still go unused, which also bounds the number of bundles.
    """

    def __init__(self, sizes: list[int], counts: list[int], capacity: int, budget: Budget) -> None:
        self.sizes, self.counts, self.capacity, self.budget = sizes, counts, capacity, budget
        self.chosen: list[tuple[int, int, int]] = []
        self.seen: set[tuple[int, ...]] = set()

    def open_bundle(self, number: int, slack: int) -> Node:
        self.budget.spend(len(self.sizes) + 4)
        state = (slack, *self.counts)
        if state in self.seen:
            return
        self.seen.add(state)
        kinds = [k for k, count in enumerate(self.counts) if count]
        if not kinds:
            split: list[Counter[int]] = [Counter() for _ in range(number)]
            for bundle, size, count in self.chosen:
                split[bundle][size] += count
            yield split
            return
        stock = list(accumulate((self.sizes[k] * self.counts[k] for k in kinds[::-1]), initial=0))
        yield self._fill(number, slack, kinds, stock[::-1], 0, self.capacity, slack)

    def _fill(
        self,
        number: int,
        slack: int,
        kinds: list[int],
        stock: list[int],
        start: int,
        room: int,
        waste: int,
    ) -> Node:
        """Add items of ``kinds[start:]``, leaving at most ``waste`` of the ``room`` unused."""
        sizes, counts = self.sizes, self.counts
        for place in range(start, len(kinds) if start else 1):
            self.budget.spend(1)
            if room - stock[place] > waste:
                return
            kind = kinds[place]
            size, have = sizes[kind], counts[kind]
            for count in range(min(have, room // size), 0, -1):
                self.budget.spend(3)
                rest = room - count * size
                allowed = waste if count == have else min(waste, size - 1)
                if rest - stock[place + 1] > allowed:
                    break
                counts[kind] = have - count
                self.chosen.append((number, size, count))
                yield self._fill(number, slack, kinds, stock, place + 1, rest, allowed)
                self.chosen.pop()
                counts[kind] = have
            waste = min(waste, size - 1)
        if start and room <= waste:
            yield self.open_bundle(number + 1, slack - room)
