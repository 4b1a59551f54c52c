"""The form of an instance that the algorithms work on: indices and gmpy2 rationals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from exactfair.model.rational import ZERO, logarithms, show

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Array: TypeAlias = NDArray[Any]

Bundles: TypeAlias = Sequence[Mapping[int, int]]
"""An integral allocation: for each agent, the positive number of units of each chore she holds."""

Amount: TypeAlias = mpq | int
"""How much of a chore somebody holds."""

Holdings: TypeAlias = Sequence[Mapping[int, Amount]]
"""An allocation whose positive amounts may be fractions. ``Bundles`` are a special case."""

FEATURES = {
    "weights": "unequal weights",
    "quantities": "quantities above 1",
    "forbidden": "forbidden pairs",
    "distinct": "the rule of distinct agents",
    "loads": "load bounds",
}
"""What an instance may have beyond the paper's model, and how a message names each."""

RULES = frozenset({"distinct", "loads"})
"""The features that narrow which allocations are allowed, forbidden pairs aside."""


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """A validated instance.

    A table of millions of cells usually has few distinct numbers, so each is stored, parsed and
    printed once: ``values[codes[i, c]]`` is the disutility d_i(c), or ``None`` for a forbidden
    pair. Every entry of ``values`` is used, and two entries may be equal.
    """

    agents: tuple[str, ...]
    chores: tuple[str, ...]
    values: Sequence[mpq | None]
    codes: NDArray[np.int32]
    weights: tuple[mpq, ...]
    quantities: tuple[int, ...]
    distinct: bool = False
    """Whether nobody may hold two units of one chore."""
    min_loads: tuple[int, ...] | None = None
    """The fewest units for each agent, or ``None`` if nobody has a lower bound."""
    max_loads: tuple[int | None, ...] | None = None
    """The most units for each agent, or ``None`` if nobody has an upper bound."""
    aliases: Mapping[str, str] | None = None
    """The agent behind each address or number in the file that was read. No claim rests on it."""

    @property
    def n(self) -> int:
        """The number of agents."""
        return len(self.agents)

    @property
    def m(self) -> int:
        """The number of chores, each counted once whatever its quantity."""
        return len(self.chores)

    @cached_property
    def units(self) -> int:
        """The number of chores with quantities counted: the paper's m."""
        return sum(self.quantities)

    @cached_property
    def weighted(self) -> bool:
        """Whether the weights are unequal."""
        return any(weight != self.weights[0] for weight in self.weights)

    @cached_property
    def rows(self) -> list[list[Any]]:
        """``rows[i][c]`` is d_i(c), or ``None``. Never modify it."""
        return self.table(self.values)

    def table(self, entries: Sequence[Any]) -> list[list[Any]]:
        """The matrix with ``entries[k]`` wherever ``values[k]`` stands."""
        palette = np.fromiter(entries, dtype=object, count=len(entries))
        return [palette.take(row).tolist() for row in self.codes]

    def cost(self, agent: int, chore: int) -> mpq | None:
        """One disutility, or ``None`` for a forbidden pair, without building ``rows``."""
        code: int = self.codes.item(agent, chore)
        return self.values[code]

    def allowed_cost(self, agent: int, chore: int) -> mpq:
        """The disutility of a pair that the caller knows to be allowed."""
        cost: mpq | None = self.values[self.codes.item(agent, chore)]
        assert cost is not None, "a forbidden pair has no cost"
        return cost

    @cached_property
    def logs(self) -> Floats:
        """log d_i(c) as a guide for searches: +inf if forbidden, -inf if free."""
        return self.value_logs.take(self.codes)

    @cached_property
    def value_logs(self) -> Floats:
        """The same for each entry of ``values``."""
        return logarithms(self.values)

    def _where(self, marked: list[bool]) -> Mask:
        if not any(marked):
            return np.zeros(self.codes.shape, dtype=bool)
        return np.array(marked, dtype=bool).take(self.codes)

    @cached_property
    def forbidden(self) -> Mask:
        """Which pairs are forbidden."""
        return self._where([value is None for value in self.values])

    @cached_property
    def free(self) -> Mask:
        """Which pairs have disutility 0."""
        return self._where([value == 0 for value in self.values])

    @cached_property
    def has_forbidden(self) -> bool:
        """Whether any pair is forbidden."""
        return any(value is None for value in self.values)

    @property
    def has_loads(self) -> bool:
        """Whether any agent has a least or a greatest load."""
        return self.min_loads is not None or self.max_loads is not None

    @property
    def has_rules(self) -> bool:
        """Whether agents must be distinct, or loads are bounded."""
        return self.distinct or self.has_loads

    @cached_property
    def features(self) -> frozenset[str]:
        """The keys of ``FEATURES`` that this instance has."""
        present = {
            "weights": self.weighted,
            "quantities": self.units != self.m,
            "forbidden": self.has_forbidden,
            "distinct": self.distinct,
            "loads": self.has_loads,
        }
        return frozenset(name for name in FEATURES if present[name])

    @cached_property
    def load_bounds(self) -> tuple[tuple[int, int | None], ...]:
        """Each agent's fewest and most units, with 0 and ``None`` where she has no bound."""
        least, most = self.min_loads or (0,) * self.n, self.max_loads or (None,) * self.n
        return tuple(zip(least, most, strict=True))

    @cached_property
    def agent_index(self) -> dict[str, int]:
        """Each agent's position, by name."""
        return {name: i for i, name in enumerate(self.agents)}

    @cached_property
    def chore_index(self) -> dict[str, int]:
        """Each chore's position, by name."""
        return {name: c for c, name in enumerate(self.chores)}

    def burden(self, agent: int, bundle: Mapping[int, Amount]) -> mpq | None:
        """d_i(bundle), or ``None`` (infinite) if it holds a chore forbidden to the agent."""
        total = ZERO
        for chore, amount in bundle.items():
            cost = self.cost(agent, chore)
            if cost is None:
                return None
            total += cost * amount
        return total

    def allowed_burden(self, agent: int, bundle: Mapping[int, Amount]) -> mpq:
        """d_i(bundle), for a bundle that the caller knows to be allowed to the agent."""
        return sum((self.allowed_cost(agent, c) * amount for c, amount in bundle.items()), ZERO)

    def allocated(self, holdings: Holdings) -> list[Amount]:
        """How much of each chore is handed out, copies included."""
        totals: list[Amount] = [0] * self.m
        for bundle in holdings:
            for chore, amount in bundle.items():
                totals[chore] += amount
        return totals

    def named(self, bundles: Bundles) -> dict[str, list[str]]:
        """``{agent: [chore, ...]}``, with a chore listed once per unit."""
        return {
            agent: self.listed(bundle) for agent, bundle in zip(self.agents, bundles, strict=True)
        }

    def listed(self, bundle: Mapping[int, int]) -> list[str]:
        """The names in one bundle, in the instance's order, once per unit."""
        return [self.chores[c] for c in sorted(bundle) for _ in range(bundle[c])]

    def described(self, bundle: Mapping[int, Amount]) -> str:
        """``dishes × 3, bins``: one bundle for people. The names are not yet made printable."""
        amounts = {c: "" if bundle[c] == 1 else f" × {show(bundle[c])}" for c in sorted(bundle)}
        return ", ".join(self.chores[c] + amount for c, amount in amounts.items()) or "(none)"

    def restricted(self, agents: Sequence[int], chores: Sequence[int]) -> "Problem":
        """The instance of these agents and chores alone, each given in increasing order."""
        if len(agents) == self.n and len(chores) == self.m:
            return self
        codes = self.codes[np.ix_(np.array(agents, dtype=int), np.array(chores, dtype=int))]
        used = np.zeros(len(self.values), dtype=bool)
        used[codes] = True
        return Problem(
            tuple(self.agents[i] for i in agents),
            tuple(self.chores[c] for c in chores),
            [self.values[k] for k in np.flatnonzero(used).tolist()],
            (np.cumsum(used, dtype=np.int32) - 1)[codes],
            tuple(self.weights[i] for i in agents),
            tuple(self.quantities[c] for c in chores),
            self.distinct,
            self.min_loads and tuple(self.min_loads[i] for i in agents),
            self.max_loads and tuple(self.max_loads[i] for i in agents),
        )
