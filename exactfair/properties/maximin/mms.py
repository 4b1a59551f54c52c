"""The maximin share: the least, over partitions into n bundles, of an agent's worst bundle."""

from collections import Counter, defaultdict
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from exactfair.model.errors import UndecidedError
from exactfair.model.rational import ZERO
from exactfair.model.verdict import Verdict, open_verdict
from exactfair.properties.ledger import Ledger
from exactfair.properties.maximin.packing import Packing, Split, heaviest
from exactfair.properties.proportional import NO_FAIR_SHARE
from exactfair.properties.record import Property, Pruning, Subject, Witness, always
from exactfair.properties.search.backtracking import Row, whole_row
from exactfair.properties.search.budget import Budget
from exactfair.properties.wording import sides, spelled_out

if TYPE_CHECKING:
    from exactfair.properties.search.partial import Partial


def _judge(subject: Subject) -> Verdict:
    """Each agent's cost, or a partition that one of them prefers in every bundle.

    If closeness is asked for, all the shares and α are added, if the rest of the budget finds them.
    """
    shares = _Shares(subject.ledger, Budget(subject.budget))
    try:
        verdict = shares.verdict()
    except UndecidedError as error:
        return open_verdict("mms", "undecided", str(error))
    try:
        extra = shares.closeness() if subject.closeness else {}
    except UndecidedError:
        return verdict
    return Verdict("mms", verdict.holds, {**verdict.witness, **extra})


class _Shares:
    """The agents' packing problems; those who see the same sizes have one between them."""

    def __init__(self, ledger: Ledger, budget: Budget) -> None:
        self.ledger, self.problem, self.budget = ledger, ledger.problem, budget
        self.supply = list(map(int, self.problem.allocated(ledger.holdings)))
        self.packings: dict[frozenset[tuple[int, int]], Packing] = {}

    def verdict(self) -> Verdict:
        problem, burdens, totals = self.problem, self.ledger.burdens, self.ledger.totals
        suspects = [i for i in range(problem.n) if burdens[i] * problem.n > totals[i]]
        hard = []
        for i in sorted(suspects, key=lambda i: totals[i] / burdens[i]):
            row, packing = self._view(i)
            own = sum(row[c] * int(count) for c, count in self.ledger.holdings[i].items())
            if own <= packing.floor:
                continue
            if heaviest(packing.greedy) < own:
                return self._failure(i, row, packing.greedy)
            self.budget.spend(sum(self.supply))
            hard.append((i, row, packing, own))
        for i, row, packing, own in hard:
            split = packing.within(own - 1, self.budget)
            if split is not None:
                return self._failure(i, row, split)
        agents = {name: {"left": left} for name, left in zip(problem.agents, burdens, strict=True)}
        return Verdict("mms", True, {"agents": agents})

    def closeness(self) -> dict[str, Any]:
        problem, shares, alpha = self.problem, {}, ZERO
        # Every agent's partition lists every unit and every bundle.
        self.budget.spend(4 * problem.n * (sum(self.supply) + problem.n))
        for i, name in enumerate(problem.agents):
            row, packing = self._view(i)
            value, partition = self._partition(i, row, packing.optimum(self.budget))
            shares[name] = {"value": value, "partition": partition}
            if value:
                alpha = max(alpha, self.ledger.burdens[i] / value)
        return {"shares": shares, "alpha": alpha}

    def _view(self, agent: int) -> tuple[Row, Packing]:
        row = whole_row(self.problem, agent, range(self.problem.m), self.budget)
        items: dict[int, int] = defaultdict(int)
        for size, count in zip(row, self.supply, strict=True):
            items[size] += count
        key = frozenset(items.items())
        if key not in self.packings:
            self.packings[key] = Packing(items, self.problem.n)
        return row, self.packings[key]

    def _failure(self, agent: int, row: Row, split: Split) -> Verdict:
        right, partition = self._partition(agent, row, split)
        name, left = self.problem.agents[agent], self.ledger.burdens[agent]
        witness = {"agent": name, "partition": partition, "left": left, "right": right}
        return Verdict("mms", False, witness)

    def _partition(self, agent: int, row: Row, split: Split) -> tuple[mpq, list[list[str]]]:
        """The true cost of the split's costliest bundle, and its n bundles by name."""
        units: dict[int, list[int]] = defaultdict(list)
        for chore in reversed(range(self.problem.m)):
            units[row[chore]] += [chore] * self.supply[chore]
        bundles = [
            [units[size].pop() for size, count in bundle.items() for _ in range(count)]
            for bundle in split
        ]
        bundles += [[] for _ in range(self.problem.n - len(bundles))]
        bundles[-1] += units[0]
        worst = max(bundles, key=lambda bundle: sum(map(row.__getitem__, bundle)))
        names = [[self.problem.chores[c] for c in sorted(bundle)] for bundle in bundles]
        return self.problem.allowed_burden(agent, Counter(worst)), names


def _caps(partial: "Partial") -> list[int]:
    """The maximin shares. None is below the proportional share, so such caps need no packing."""
    if all(cap <= share for cap, share in zip(partial.caps, partial.shares, strict=True)):
        return partial.caps
    shares = {}
    for row in dict.fromkeys(map(tuple, partial.rows)):
        partial.budget.spend(sum(partial.supply))
        items: Counter[int] = Counter()
        for size, count in zip(row, partial.supply, strict=True):
            items[size] += count
        shares[row] = heaviest(Packing(items, partial.n).optimum(partial.budget))
    return [shares[tuple(row)] for row in partial.rows]


def _better_split(witness: Witness) -> str:
    left, right = sides(witness["left"], witness["right"])
    return (
        f"{witness['agent']} carries {left}, but can split the chores so that no bundle "
        f"costs more than {right}{spelled_out(witness['partition'])}."
    )


MMS = Property(
    name="mms",
    title="MMS",
    description="Nobody can split the chores so that every bundle is easier than their own.",
    judge=_judge,
    failure=_better_split,
    supports=frozenset({"quantities"}),
    reasons={
        **NO_FAIR_SHARE,
        "weights": "the maximin share has no accepted meaning with unequal weights",
    },
    by_default=always,
    implied_by="prop",
    pruning=Pruning(caps=_caps, effort=2),
)

RECORDS = (MMS,)
