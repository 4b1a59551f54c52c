"""The allocations that a proof lists as qualifying, and how many they stand for."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from math import comb
from operator import mul

from exactfair.kernel.cases.box import Box
from exactfair.kernel.cases.forms import COMPARISONS
from exactfair.kernel.cases.leaves import least_excess
from exactfair.kernel.cases.question import Naturals, Question
from exactfair.kernel.cases.steps import Tally, Term
from exactfair.kernel.errors import require


def is_content(question: Question, bundles: list[Naturals], name: str, i: int) -> bool:
    """Whether agent i has the property, from its definition."""
    if name == "prop-or-tefx":
        return any(is_content(question, bundles, part, i) for part in ("prop", "tefx"))
    (removes, against), costs = COMPARISONS[name], question.costs
    held = [cost for cost, count in zip(costs[i], bundles[i], strict=True) if count]
    removed = removes(held) if removes and held else 0
    left = sum(map(mul, costs[i], bundles[i])) - removed
    if against == "share":
        return left <= question.fair_shares[i]
    view, weights = question.view(i, against == "finite bundle"), question.weights
    moved = removed if against == "bundle and chore" else 0
    return all(
        left * weights[j]
        <= (sum(map(mul, costs[j] if against == "burden" else view, bundle)) + moved) * weights[i]
        for j, bundle in enumerate(bundles)
        if j != i
    )


def check_found(question: Question, bundles: list[Naturals], tally: Tally) -> None:
    """The allocation keeps the load bounds and has all that is required, efficiency aside."""
    names = sorted(question.required - {"feasible", "mms", "po", "fpo"})
    tally.spend(len(names) * len(bundles) ** 2 * (len(question.kinds) + 1))
    for i, bundle in enumerate(bundles):
        load, most = sum(bundle), question.max_loads[i]
        kept = load >= question.min_loads[i] and (most is None or load <= most)
        require(kept, "agent {} has a load of {}", i, load)
        if question.caps is not None:
            burden = sum(map(mul, question.costs[i], bundle))
            require(burden <= question.caps[i], "agent {} has more than her share", i)
        for name in names:
            require(is_content(question, bundles, name, i), "{} fails for agent {}", name, i)


def dominance_question(question: Question, bundles: list[Naturals]) -> Question:
    """The allocations that keep the rules and dominate this one."""
    burdens = [sum(map(mul, *pair)) for pair in zip(question.costs, bundles, strict=True)]
    return replace(question, required=frozenset(), caps=burdens, gain=True)


def check_dual_terms(question: Question, terms: list[Term], tally: Tally) -> None:
    """Not even shares of chores dominate the allocation that this question is about.

    They would keep each inequality, and somebody's cap strictly, so the sum strictly too.
    """
    weighted = {tuple(numbers) for times, name, numbers in terms if times and name == "cap"}
    plain = all(name in ("cap", "min", "max") for _, name, _ in terms)
    tally.spend(len(question.costs) * len(question.kinds))
    excess = least_excess(question, Box(question), terms, tally)
    everyone = len(weighted) == len(question.costs)
    require(plain and everyone, "dual weights need every cap, and otherwise only load bounds")
    require(excess >= 0, "some allocation is cheaper at these dual weights")


def arrangements(sizes: Iterable[int], tally: Tally) -> int:
    """The ways to put distinct things into groups of these sizes."""
    ways, things = 1, 0
    for size in sizes:
        things += size
        tally.spend(1 + (min(size, things - size) * things.bit_length() // 64) ** 2 // 8)
        ways *= comb(things, size)
    return ways


class Census:
    """The orbits of the allocations found, under swaps of agents who are alike."""

    def __init__(self, question: Question, tally: Tally) -> None:
        self.question, self.tally = question, tally
        self.seen: set[tuple[tuple[int, Naturals], ...]] = set()
        self.count = 0

    def add(self, bundles: list[Naturals]) -> None:
        """Count the allocations that differ from this one by a symmetry, unless that is done."""
        question, tally = self.question, self.tally
        orbit = tuple(sorted(zip(question.classes, map(tuple, bundles), strict=True)))
        if orbit in self.seen:
            return
        self.seen.add(orbit)
        groups = defaultdict(list)
        for (number, _), holders in Counter(orbit).items():
            groups[number].append(holders)
        ways = 1
        for sizes in groups.values():
            ways *= arrangements(sizes, tally)
        for k, chores in enumerate(question.kinds):
            if len(chores) > 1:
                ways *= arrangements((bundle[k] for bundle in bundles), tally)
        self.count += ways
