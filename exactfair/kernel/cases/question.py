"""What a proof by cases is about: an instance in whole numbers, and which allocations qualify."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from operator import mul
from typing import Any

from exactfair.kernel.case import Case
from exactfair.kernel.errors import expect, require
from exactfair.kernel.reading import array

Naturals = Sequence[int]


@dataclass(frozen=True)
class Question:
    """Agents (i, j) and kinds of chore (k) are positions.

    d_i of a unit of kind k is ``costs[i][k] * units[i]``. A forbidden pair has 0 in ``costs``.
    """

    kinds: list[list[int]]  # The chores of each kind.
    supply: Naturals
    ceilings: Naturals  # The most that the rules let one agent take of each kind.
    costs: list[Naturals]
    allowed: list[Sequence[bool]]
    units: list[Fraction]
    weights: Naturals
    min_loads: Naturals
    max_loads: Sequence[int | None]
    required: frozenset[str] = frozenset()
    caps: Naturals | None = None  # Nobody's bundle costs her more.
    gain: bool = False  # Somebody's costs her less.
    start: list[Naturals] | None = None
    moves: int = 0  # At most so many units have changed hands since ``start``.
    views: dict[tuple[int, bool], Naturals] = field(default_factory=dict)

    @cached_property
    def totals(self) -> Naturals:
        """What all the chores that she may take cost each agent."""
        return [sum(map(mul, row, self.supply)) for row in self.costs]

    @cached_property
    def fair_shares(self) -> Naturals:
        """The proportional shares, rounded down, since costs are whole."""
        whole = sum(self.weights)
        return [total * w // whole for total, w in zip(self.totals, self.weights, strict=True)]

    @cached_property
    def complete(self) -> bool:
        """Whether no pair is forbidden."""
        return all(map(all, self.allowed))

    @cached_property
    def classes(self) -> Naturals:
        """Agents with the same number here can swap bundles without changing what qualifies."""
        numbers: dict[Hashable, int] = {}
        facts = [self.costs, self.allowed, self.weights, self.min_loads, self.max_loads]
        known = zip(*facts, *filter(None, [self.caps, self.start]), strict=True)
        return [numbers.setdefault(key, len(numbers)) for key in known]

    def view(self, i: int, finite: bool) -> Naturals:
        """Her costs as she sees them in another's bundle, where a chore may be forbidden to her.

        Unless it is to count as ``finite``, it costs so much that she cannot envy that bundle.
        """
        if (i, finite) not in self.views:
            row = self.costs[i]
            high = max(row, default=0) if finite else (self.totals[i] + 1) * max(self.weights)
            pairs = zip(row, self.allowed[i], strict=True)
            self.views[i, finite] = [cost if allowed else high for cost, allowed in pairs]
        return self.views[i, finite]

    def capped(self, bounds: Sequence[Fraction]) -> Naturals:
        """The greatest whole cost within each agent's bound."""
        return [bound // unit for bound, unit in zip(bounds, self.units, strict=True)]


def read_kinds(case: Case, stated: Any, rows: Sequence[int]) -> list[list[int]]:
    """Groups that make up all the chores, within which these agents tell no two apart."""
    kinds = [list(map(case.chore, array(names, "a kind"))) for names in array(stated, "kinds")]
    listed = sorted(c for kind in kinds for c in kind)
    expect(all(kinds) and listed == list(range(case.m)), "the kinds must list each chore once")
    for first, *others in kinds:
        for c in others:
            alike = all(
                case.rows[i][c] == case.rows[i][first]
                and (case.cells[i][c] is None) == (case.cells[i][first] is None)
                for i in rows
            )
            require(alike, "{} and {} are not alike", case.chores[first], case.chores[c])
    return kinds


def require_single_units(case: Case, kinds: list[list[int]]) -> None:
    """Where it matters who has which chore, only chores of one unit may share a kind."""
    for c in (c for kind in kinds if len(kind) > 1 for c in kind):
        message = "{} has several units, so it must be a kind by itself"
        require(case.supply[c] == 1, message, case.chores[c])


def coprime(numbers: Naturals) -> tuple[Naturals, int]:
    """The numbers over their greatest common divisor, and that divisor."""
    divisor = gcd(*numbers) or 1
    return tuple(number // divisor for number in numbers), divisor


def whole_costs(
    case: Case, chores: Naturals, common: bool
) -> tuple[list[Naturals], list[Fraction]]:
    """Each row in its greatest whole unit or, if ``common``, all in one. And those units."""
    rows, units = [], []
    for row, scale in zip(case.rows, case.scales, strict=True):
        costs, divisor = coprime([row[c] for c in chores])
        rows.append(costs)
        units.append(Fraction(divisor, scale))
    if not common:
        return rows, units
    used = [unit for unit, row in zip(units, rows, strict=True) if any(row)] or [Fraction(1)]
    numerators, scale = case.meter.common([unit.as_integer_ratio() for unit in used])
    case.charge(lcm(scale, max(numerators)), case.n * len(chores), 0)
    one = Fraction(gcd(*numerators), scale)
    factors = [unit // one for unit in units]
    rows = [tuple(cost * x for cost in row) for row, x in zip(rows, factors, strict=True)]
    return rows, [one] * case.n


def allocation_question(case: Case, stated: Any, required: frozenset[str]) -> Question:
    """The allocations of all that is supplied that keep the rules and have these properties."""
    kinds, rules = read_kinds(case, stated, range(case.n)), case.rules
    if rules.distinct:
        require_single_units(case, kinds)
    supply = [sum(case.supply[c] for c in kind) for kind in kinds]
    chores = [kind[0] for kind in kinds]
    costs, units = whole_costs(case, chores, common=bool(required & {"eq1", "eqx"}))
    return Question(
        kinds=kinds,
        supply=supply,
        ceilings=list(map(len, kinds)) if rules.distinct else supply,
        costs=costs,
        allowed=[tuple(cells[c] is not None for c in chores) for cells in case.cells],
        units=units,
        weights=coprime(case.whole_weights)[0],
        min_loads=rules.min_loads,
        max_loads=rules.max_loads,
        required=required,
    )


def partition_question(case: Case, stated: Any, i: int, floor: Fraction) -> Question:
    """The partitions into n bundles that all cost agent i less than ``floor``."""
    kinds, n = read_kinds(case, stated, [i]), case.n
    supply = [sum(case.supply[c] for c in kind) for kind in kinds]
    costs, divisor = coprime([case.rows[i][kind[0]] for kind in kinds])
    unit = Fraction(divisor, case.scales[i])
    return Question(
        kinds=kinds,
        supply=supply,
        ceilings=supply,
        costs=[costs] * n,
        allowed=[(True,) * len(kinds)] * n,
        units=[unit] * n,
        weights=[1] * n,
        min_loads=[0] * n,
        max_loads=[None] * n,
        caps=[-(-floor // unit) - 1] * n,
    )
