"""Small cases, each built from a shape and a fixed number of small integers, its *genes*.

A seeded sweep draws the genes, an exhaustive one counts through them, and Hypothesis lowers them.
Lower always means simpler. The first n + m genes say which agents and chores are present.
"""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal, NamedTuple

from gmpy2 import gcd, lcm, mpq

from exactfair.lemmas.cases import Setup, epsilon_at
from exactfair.lemmas.families import conformed
from exactfair.lemmas.proofs.formula import Formula
from exactfair.model.errors import InputError
from exactfair.model.instance import Instance, problem_of
from exactfair.model.outcome import Outcome
from exactfair.model.problem import Problem
from exactfair.model.rational import ZERO

SCALES: tuple[Sequence[int], ...] = (
    range(5),
    range(1, 4),
    range(1, 10),
    range(1, 101),
    (0, 1, 2, 4, 9, 16),
    (1, 2, 4, 8, 16, 32, 64),
    (1, 1, 2, 2, 3, 20, 30),
)
FEATURES = ("quantities", "forbidden", "weights")

_LEVELS = (mpq(0), mpq(1), mpq(-1), mpq(1), mpq(-1), mpq(1, 2))
"""An agent earns 1 + ε·level."""
_SLIVERS = (None, mpq(1), mpq(2), mpq(1, 2), mpq(15, 8), None)
"""So many times ε of it is from chores that she barely touches. ``None`` leaves exactly 1 − ε."""
_PARTS = 4

MOST_AGENTS, MOST_CHORES = 30, 100

Kind = Literal["plain", "identical", "star market", "sparse market", "dense market"]
MARKETS: tuple[Kind, ...] = ("star market", "sparse market", "dense market")
_ROLES = {"star market": 3, "sparse market": 11, "dense market": 4}


def whole_number(name: str, value: object, least: int, most: int) -> int:
    """A numeric argument of a sweep or a strategy."""
    if not isinstance(value, int) or isinstance(value, bool) or not least <= value <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}")
    return value


def checked_size(n: object, m: object) -> tuple[int, int]:
    """The most agents and chores that a generated case may have."""
    return whole_number("agents", n, 1, MOST_AGENTS), whole_number("chores", m, 1, MOST_CHORES)


class Bounds(NamedTuple):
    """What every case of a sweep keeps to, even while it shrinks."""

    family: tuple[str, ...] = ()
    exact_size: bool = False


UNBOUNDED = Bounds()


@dataclass(frozen=True)
class Shape:
    """What is fixed about a case while it shrinks. A market makes its own costs."""

    kind: Kind
    n: int
    m: int
    scale: Sequence[int] = range(5)
    feature: str | None = None

    def upper_bounds(self) -> list[int]:
        """The largest value of each gene."""
        n, m = self.n, self.m
        extras = {"quantities": [2] * m, "weights": [2] * n, "forbidden": [3] * (n * m)}
        upper_bounds = [1] * (n + m) + extras.get(self.feature or "", [])
        if self.kind not in MARKETS:
            return upper_bounds + [len(self.scale) - 1] * (m if self.kind == "identical" else n * m)
        agent, chore = [len(_LEVELS) - 1, len(_SLIVERS) - 1], [n - 1, _PARTS - 1, 15]
        return upper_bounds + agent * n + chore * m + [_ROLES[self.kind]] * (n * m)


def random_genes(
    seed: int, index: int, n: int, m: int, features: bool, bounds: Bounds = UNBOUNDED
) -> tuple[Shape, list[int]]:
    """Case ``index`` of a seed, with at most n agents and m chores. It depends on nothing else."""
    source = random.Random(f"{seed:x}/{index}")

    def below(count: int) -> int:
        return int(source.random() * count)  # The one method that Python keeps reproducible.

    family = below(20)
    kind: Kind = MARKETS[family // 3] if family < 9 else "identical" if family == 9 else "plain"
    agents, chores = max(below(n), below(n)) + 1, below(m) + 1
    if family >= 12 and n >= 3:  # The later statements need three agents and long runs.
        agents, chores = 3, max(chores, below(m) + 1, below(m) + 1)
    if bounds.exact_size:
        agents, chores = n, m
    if bounds.family:  # A market makes its own costs.
        kind = "identical" if kind == "identical" or "identical" in bounds.family else "plain"
    feature = FEATURES[below(3)] if not below(5) and features else None
    shape = Shape(kind, agents, chores, SCALES[below(len(SCALES))], feature)
    present = agents + chores
    return shape, [1] * present + [below(top + 1) for top in shape.upper_bounds()[present:]]


def exhaustive_sizes(n: int, m: int, top: int, bounds: Bounds) -> Iterator[tuple[Shape, int]]:
    """Each size up to n × m with costs up to ``top``, and how many instances it has."""
    family = bounds.family
    scale = range(int("positive" in family), top + 1)
    for agents in range(n if bounds.exact_size else 1, n + 1):
        for chores in range(m if bounds.exact_size else 1, m + 1):
            shape = Shape("identical" if "identical" in family else "plain", agents, chores, scale)
            rows = _row_count(len(scale), chores, "sorted" in family)
            yield shape, rows if "identical" in family else rows**agents


def _row_count(values: int, length: int, falling: bool) -> int:
    return math.comb(values + length - 1, length) if falling else int(values**length)


def exhaustive_genes(
    index: int, n: int, m: int, top: int, bounds: Bounds
) -> tuple[Shape, list[int]]:
    """Instance ``index`` among all those of ``exhaustive_sizes``."""
    falling = "sorted" in bounds.family
    for shape, count in exhaustive_sizes(n, m, top, bounds):
        if index < count:
            values, genes = len(shape.scale), [1] * (shape.n + shape.m)
            rows = _row_count(values, shape.m, falling)
            for i in reversed(range(1 if shape.kind == "identical" else shape.n)):
                genes += _row(index // rows**i % rows, values, shape.m, falling)
            return shape, genes
        index -= count
    raise IndexError(index)


def _row(index: int, values: int, length: int, falling: bool) -> Iterator[int]:
    """Row ``index`` in lexicographic order, among all rows or among those that never rise."""
    for rest in reversed(range(length)):
        gene = 0
        while index >= (count := _row_count(gene + 1 if falling else values, rest, falling)):
            index, gene = index - count, gene + 1
        yield gene


def plain_genes(problem: Problem, feature: str | None) -> tuple[Shape, list[int]]:
    """The instance with each cost as a gene of its own, so that it can shrink freely."""
    cells = [cell for row in problem.rows for cell in row]
    extras = {
        "quantities": [quantity - 1 for quantity in problem.quantities],
        "weights": [int(weight) - 1 for weight in problem.weights],
        "forbidden": [3 * (cell is None) for cell in cells],
    }
    costs = [int(cell or 0) for cell in cells]
    shape = Shape("plain", problem.n, problem.m, range(max(costs) + 1), feature)
    return shape, [1] * (problem.n + problem.m) + extras.get(feature or "", []) + costs


class _Frame:
    """The agents and chores that are present, with their features, and the genes still unread."""

    def __init__(self, shape: Shape, genes: Sequence[int], exact_size: bool) -> None:
        self.shape, self.genes = shape, iter(genes)
        # Agent k and chore k have neighbouring genes, which Hypothesis tries lowering together.
        slots = sorted([*product(range(shape.n), "a"), *product(range(shape.m), "c")])
        present = [slot for slot in slots if next(self.genes) or exact_size]
        self.agents = [k for k, kind in present if kind == "a"] or [0]
        self.chores = [k for k, kind in present if kind == "c"] or [0]
        self.n, self.m = len(self.agents), len(self.chores)
        self.quantities, self.weights = [1] * self.m, [1] * self.n
        self.barred = [[False] * self.m] * self.n
        if shape.feature == "quantities":
            self.quantities = [1 + extra for (extra,) in self.per_chore(1)]
        elif shape.feature == "weights":
            self.weights = [1 + extra for (extra,) in self.per_agent(1)]
        elif shape.feature == "forbidden":
            self.barred = [[gene == 3 for gene in row] for row in self.per_agent_and_chore()]

    def _table(self, height: int, width: int) -> list[list[int]]:
        return [[next(self.genes) for _ in range(width)] for _ in range(height)]

    def per_agent(self, width: int) -> list[list[int]]:
        table = self._table(self.shape.n, width)
        return [table[i] for i in self.agents]

    def per_chore(self, width: int) -> list[list[int]]:
        table = self._table(self.shape.m, width)
        return [table[c] for c in self.chores]

    def per_agent_and_chore(self) -> list[list[int]]:
        return [[row[c] for c in self.chores] for row in self.per_agent(self.shape.m)]

    def setup(self, rows: list[list[int]], epsilon: mpq | None, start: Outcome | None) -> Setup:
        """The case, in which whoever holds a chore, or else one agent in turn, is not barred."""

        def allowed(i: int, c: int) -> bool:
            return not self.barred[i][c] or (c in start.shares[i] if start else i == c % self.n)

        cells = [
            [d if allowed(i, c) else None for c, d in enumerate(r)] for i, r in enumerate(rows)
        ]
        instance = Instance(cells, weights=self.weights, quantities=self.quantities)
        return Setup(problem_of(instance), epsilon, start)


def build(
    shape: Shape, genes: Sequence[int], formula: Formula | None = None, bounds: Bounds = UNBOUNDED
) -> Setup | None:
    """The case, or ``None`` if the formula gives no ε in [0, 1) for its size."""
    frame = _Frame(shape, genes, bounds.exact_size)
    try:
        epsilon = None if formula is None else epsilon_at(formula, frame.n, sum(frame.quantities))
    except InputError:
        return None
    if shape.kind in MARKETS:
        return _market(frame, epsilon)
    if shape.kind == "identical":
        cells = [[gene for (gene,) in frame.per_chore(1)]] * frame.n
    else:
        cells = frame.per_agent_and_chore()
    rows = [[shape.scale[gene] for gene in row] for row in cells]
    return frame.setup(conformed(rows, bounds.family), epsilon, None)


def _market(frame: _Frame, chosen: mpq | None) -> Setup:
    """Decide who earns what from which chore, and then make up costs for which that is a CEEI.

    Each chore has an owner, who does the bulk of it or finds it free. Another agent's gene for it
    is 3 for a sliver, 4 for a full part, and otherwise says how far it is from her MPB.
    """
    units = sum(frame.quantities)
    epsilon = mpq(min(frame.weights), 5 * sum(frame.weights) * units) if chosen is None else chosen
    agents, chores, roles = frame.per_agent(2), frame.per_chore(3), frame.per_agent_and_chore()
    owners = [frame.agents.index(k) if k in frame.agents else 0 for k, _, _ in chores]
    if frame.shape.kind == "star market":  # Each has her own chores, and slivers of the last one's.
        owners = [c % frame.n for c in range(frame.m)]
        roles = [
            [3 if r and c == frame.n - 1 else r % 3 for c, r in enumerate(row)] for row in roles
        ]
    priced = [c for c, (_, _, free) in enumerate(chores) if free < 15] or [0]
    payments = []
    for i, (level, sliver) in enumerate(agents):
        parts = {c: 1 + chores[c][1] for c in priced if owners[c] == i or roles[i][c] == 4}
        parts = parts or {priced[i % len(priced)]: 1}
        thin = [c for c in priced if roles[i][c] == 3 and c not in parts and epsilon]
        total = (1 + epsilon * _LEVELS[level]) * frame.weights[i]
        width = _SLIVERS[sliver] or 1 + _LEVELS[level] or 1
        aside = min(epsilon * width, total / 2) if thin else ZERO
        paid = {c: (total - aside) * part / sum(parts.values()) for c, part in parts.items()}
        payments.append(paid | {c: aside / len(thin) for c in thin})
    prices = [
        sum((paid.get(c, ZERO) for paid in payments), ZERO) / quantity
        for c, quantity in enumerate(frame.quantities)
    ]
    shares = [{c: paid[c] / prices[c] for c in sorted(paid)} for paid in payments]
    for c in sorted(set(range(frame.m)) - set(priced)):
        shares[owners[c]][c] = mpq(frame.quantities[c])
    rows = [_costs(prices, share, row) for share, row in zip(shares, roles, strict=True)]
    return frame.setup(rows, chosen, Outcome(prices, [dict(sorted(s.items())) for s in shares]))


def _costs(prices: list[mpq], share: dict[int, mpq], roles: list[int]) -> list[int]:
    """Whole numbers in proportion to the prices on what the agent holds, and no lower elsewhere."""
    costs = [
        price if c in share else (price or max(prices)) * (1 + role % 3)
        for c, (price, role) in enumerate(zip(prices, roles, strict=True))
    ]
    scale = mpq(lcm(1, *(d.denominator for d in costs)), gcd(0, *(d.numerator for d in costs)))
    return [int(cost * scale) for cost in costs]
