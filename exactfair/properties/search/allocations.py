"""Exhaustive search for allocations, without copies, that have the required properties.

Chores that cost everyone the same are one kind, of which only the number in each bundle is
chosen. Identical agents get their bundles in one order only. Each allocation that is visited
stands for all that differ from it by these symmetries.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence

from gmpy2 import comb, mpz

from exactfair.model.errors import InputError, UnsupportedError
from exactfair.model.problem import Bundles, Problem
from exactfair.properties.record import Pruning
from exactfair.properties.registry import lookup
from exactfair.properties.search.backtracking import Node, explore, whole_numbers, whole_row
from exactfair.properties.search.budget import Budget
from exactfair.properties.search.partial import Partial


def find_bundles(problem: Problem, required: Collection[str], budget: int) -> Bundles | None:
    """An allocation with the properties, or ``None``. Past the budget: ``UndecidedError``."""
    return Search(problem, required, Budget(budget)).first()


def prunings(problem: Problem, required: Iterable[str]) -> dict[str, Pruning]:
    """How to search for each property. One that cannot be searched for here is refused."""
    found = {}
    for name in required:
        record = lookup(name)
        if record.needs_prices:
            raise InputError(f"{name} needs prices, and find searches allocations alone")
        if reason := record.why_inapplicable(problem):
            raise UnsupportedError(f"{name} is not applicable to this instance: {reason}")
        if record.pruning is None:
            raise UnsupportedError(f"{name} can be audited, but not searched for")
        found[name] = record.pruning
    return found


class Search:
    """One search for the ``required`` properties."""

    def __init__(self, problem: Problem, required: Collection[str], budget: Budget) -> None:
        tests = prunings(problem, required)
        budget.spend(problem.n * (4 * problem.m + problem.n))
        self._problem, self._budget = problem, budget
        if any(pruning.common_unit for pruning in tests.values()):
            rows = problem.table(whole_numbers(problem.values, budget))
        else:
            rows = [whole_row(problem, i, range(problem.m), budget) for i in range(problem.n)]
        self._kinds = _kinds(rows, problem.quantities)
        self._supply = [sum(problem.quantities[c] for c in kind) for kind in self._kinds]
        rows = [[row[kind[0]] for kind in self._kinds] for row in rows]
        weights = whole_numbers(problem.weights, budget)
        self._partial = Partial(rows, self._supply, weights, tests, budget)
        self._twins = _numbered(zip(weights, map(tuple, rows), strict=True))
        self._reach = problem.units

    def first(self) -> Bundles | None:
        """The first allocation that qualifies, if any."""
        # With many units of a kind, nearly even splits of all kinds come before wild ones of some.
        most = max(self._supply, default=0)
        for reach in (*(4**k for k in range(most.bit_length() // 2 - 2)), most):
            self._reach = reach
            for _ in explore(self._start(0, self._twins)):
                return self._bundles()
        return None

    def count(self) -> tuple[int, Bundles | None]:
        """How many allocations qualify, agents and chores told apart by name, and the first."""
        total, first = 0, None
        orders = _multinomial(Counter(self._twins).values())
        for twins in explore(self._start(0, self._twins)):
            ways = _multinomial(Counter(twins).values()) // orders
            for kind, chores in enumerate(self._kinds):
                if len(chores) > 1:
                    counts = (bundle.get(kind, 0) for bundle in self._partial.bundles)
                    ways *= _multinomial(counts)
            self._budget.spend(len(self._kinds) + len(twins) + ways.bit_length() // 32)
            total, first = total + int(ways), first or self._bundles()
        return total, first

    def _bundles(self) -> Bundles:
        bundles: list[dict[int, int]] = [{} for _ in self._twins]
        waiting = list(map(iter, self._kinds))
        for bundle, counts in zip(bundles, self._partial.bundles, strict=True):
            for kind, count in counts.items():
                if len(self._kinds[kind]) == 1:
                    bundle[self._kinds[kind][0]] = count
                else:
                    bundle.update((next(waiting[kind]), 1) for _ in range(count))
        return bundles

    def _start(self, kind: int, twins: list[int]) -> Node:
        """Agents with equal ``twins`` are identical, and so far hold the same."""
        if kind == len(self._kinds):
            yield twins
            return
        partial = self._partial
        self._budget.spend(2 * partial.n)

        def strain(i: int) -> tuple[int, int]:
            after = partial.views[i][i] + partial.columns[kind][i]
            return after * partial.scales[i] // partial.weights[i], twins[i]

        takers = [i for i, row in enumerate(partial.rows) if row[kind] is not None]
        yield self._share_out(kind, twins, sorted(takers, key=strain), 0, self._supply[kind])

    def _share_out(
        self, kind: int, twins: list[int], takers: list[int], first: int, units: int
    ) -> Node:
        """Give ``units`` to the ``takers`` from ``first`` on; twins stand side by side."""
        partial, bundles, reach = self._partial, self._partial.bundles, self._reach
        for place in range(first, len(takers)):
            agent, most = takers[place], units
            if place and twins[agent] == twins[takers[place - 1]]:
                most = min(units, bundles[takers[place - 1]].get(kind, 0))
            waiting = len(takers) - place
            even = -(-units // waiting)
            fewest = even if twins[agent] == twins[takers[-1]] else 1
            for count in _outward(even, max(fewest, even - reach), min(most, even + reach)):
                before, rest = partial.give(agent, kind, count), units - count
                if partial.viable(agent, kind, rest, takers[: place + 1]):
                    if rest:
                        yield self._share_out(kind, twins, takers, place + 1, rest)
                    else:
                        counts = (bundle.get(kind, 0) for bundle in bundles)
                        yield self._start(kind + 1, _numbered(zip(twins, counts, strict=True)))
                partial.take_back(agent, kind, before)


def _kinds(rows: Sequence[Sequence[int | None]], quantities: Sequence[int]) -> list[list[int]]:
    """Groups of identical single chores, and each other chore by itself.

    Those with few possible takers come first, then the costly ones: both prune early.
    """
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for chore, column in enumerate(zip(*rows, strict=True)):
        groups[column if quantities[chore] == 1 else chore].append(chore)
    totals = [sum(filter(None, row)) or 1 for row in rows]

    def urgency(kind: list[int]) -> tuple[int, int]:
        costs = [(row[kind[0]], total) for row, total in zip(rows, totals, strict=True)]
        parts = [(cost << 40) // total for cost, total in costs if cost is not None]
        return len(parts), -sum(parts)

    return sorted(groups.values(), key=urgency)


def _numbered(keys: Iterable[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def _multinomial(sizes: Iterable[int]) -> mpz:
    """The ways to put distinct things into groups of these sizes."""
    ways, things = mpz(1), 0
    for size in sizes:
        things += size
        ways *= comb(things, size)
    return ways


def _outward(centre: int, low: int, high: int) -> Iterator[int]:
    """The numbers from ``low`` to ``high``, nearest to ``centre`` ≥ ``low`` first."""
    centre = min(centre, high)
    for distance in range(max(high - centre, centre - low) + 1 if low <= high else 0):
        if distance and centre - distance >= low:
            yield centre - distance
        if centre + distance <= high:
            yield centre + distance
