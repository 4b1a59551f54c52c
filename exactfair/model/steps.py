"""The records through which the algorithms report what they do.

Each algorithm takes an optional observer and calls it once per step. Agents and chores are
positions in the instance. A record is a snapshot: no algorithm changes it afterwards.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from gmpy2 import mpq

from exactfair.model.outcome import Outcome
from exactfair.model.problem import Bundles


@dataclass(frozen=True)
class Step:
    """The base of all step records."""


Observer: TypeAlias = Callable[[Step], None]


@dataclass(frozen=True)
class EngineProgress(Step):
    """An engine has made so many pivots or rounds, and goes on."""

    engine: str
    iterations: int


@dataclass(frozen=True)
class EquilibriumReached(Step):
    """The (approximate) equilibrium that the rest starts from.

    ``engine`` is ``walk``, ``combinatorial`` or ``supplied``. A chore that is free to someone
    has price 0 and is held by such an agent.
    """

    outcome: Outcome
    engine: str


@dataclass(frozen=True)
class CycleCancelled(Step):
    """Lemma 1: money moved round a cycle of the payment graph until an edge vanished.

    ``agents[k]`` earns ``amount`` less from ``chores[k]`` and as much more from
    ``chores[k - 1]``. The (agent, chore) edges in ``removed`` fell to zero.
    """

    agents: tuple[int, ...]
    chores: tuple[int, ...]
    amount: mpq
    removed: tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class MadeAcyclic(Step):
    """Lemma 1 is done: the payment graph of ``outcome`` is a forest."""

    outcome: Outcome


@dataclass(frozen=True)
class Lot:
    """A chore node of Algorithm 1: one unit that agents share, or units that one holds alone."""

    chore: int
    units: int


@dataclass(frozen=True)
class RoundingStarted(Step):
    """Algorithm 1 begins Phase 1. ``payments[i][k]`` is what agent i earns from ``lots[k]``.

    When every quantity is 1, lot k is chore k. The edges of the payment graph G are the keys of
    ``payments``; a chore of price 0 has one edge, which pays 0.
    """

    epsilon: mpq
    prices: Sequence[mpq]
    lots: tuple[Lot, ...]
    payments: Sequence[Mapping[int, mpq]]


@dataclass(frozen=True)
class LotAssigned(Step):
    """A lot joins Y_i, which then pays ``earning``.

    ``role`` is ``leaf`` in Phase 1, Step 1. In Phase 2 it is ``parent``, ``child``, or ``copy``
    for a second unit of the agent's parent chore.
    """

    agent: int
    lot: int
    role: Literal["leaf", "parent", "child", "copy"]
    earning: mpq


@dataclass(frozen=True)
class EdgeRemoved(Step):
    """Phase 1, Step 2: with the lot, Y_i less its dearest chore would pay over 1 − ε.

    That sum is ``without_dearest``. The lot's other neighbours, listed in ``heirs``, share the
    agent's ``payment`` equally. There are none only if ε is too large for Lemma 2.
    """

    agent: int
    lot: int
    payment: mpq
    heirs: tuple[int, ...]
    without_dearest: mpq


@dataclass(frozen=True)
class PhaseTwoStarted(Step):
    """No unallocated chore has exactly one neighbour any more."""


@dataclass(frozen=True)
class TreeRooted(Step):
    """Phase 2 turns to the tree of G that holds ``agent``, rooted at her."""

    agent: int


@dataclass(frozen=True)
class RoundingFinished(Step):
    """Algorithm 1 returns Y."""

    bundles: Bundles


@dataclass(frozen=True)
class BalancingStarted(Step):
    """The copy-free search starts from an integral allocation on MPB edges.

    ``origin`` is ``equilibrium`` (a rounded one) or ``cheapest`` (each chore to a cheapest
    agent). A later record of this kind is a fresh start.
    """

    bundles: Bundles
    prices: Sequence[mpq]
    origin: Literal["equilibrium", "cheapest"]


@dataclass(frozen=True)
class ChoreMoved(Step):
    """``units`` of ``chore`` pass from ``path[-1]`` to ``path[-2]``, for whom it is MPB too.

    ``path`` leads along MPB edges from the least earner, ``path[0]``. Without them the giver
    still earns ``giver_keeps`` > ``least_earning``, both per unit of weight.
    """

    chore: int
    units: int
    path: tuple[int, ...]
    giver_keeps: mpq
    least_earning: mpq


@dataclass(frozen=True)
class PricesLowered(Step):
    """Nothing could move, so all that ``agents`` hold falls in price by ``factor`` < 1.

    They are those reached from the least earner, ``agents[0]``. Now ``chore``, held outside
    the group, is MPB for ``agent`` within it.
    """

    agents: tuple[int, ...]
    factor: mpq
    agent: int
    chore: int


@dataclass(frozen=True)
class AgentsSetAside(Step):
    """Everything held outside this group is forbidden to it, so the search goes on without it."""

    agents: tuple[int, ...]


@dataclass(frozen=True)
class BalancingStopped(Step):
    """The search ended: at pEF1, at its budget, or blocked by forbidden pairs."""

    reason: Literal["pef1", "budget", "blocked"]
    bundles: Bundles
    prices: Sequence[mpq]


@dataclass(frozen=True)
class FoundBySearch(Step):
    """Forbidden pairs blocked the prices, and exhaustive search found EF1 and fPO all the same."""

    bundles: Bundles
    prices: Sequence[mpq]


@dataclass(frozen=True)
class EarlierResultKept(Step):
    """Forbidden pairs blocked both starts, and the first had come nearer to EF1."""

    bundles: Bundles
    prices: Sequence[mpq]


@dataclass(frozen=True)
class HiddenEnvyRemoved(Step):
    """Forbidden pairs hid some envy, and the search under rules found ``ef1-finite`` and fPO."""

    bundles: Bundles
    prices: Sequence[mpq]


@dataclass(frozen=True)
class LeastCostReached(Step):
    """Under rules: an allocation that keeps them and minimises Σ β_i·d_i(X_i) for some β > 0.

    ``by`` is ``start``, ``balancing`` (chores went along ties to the envied), ``exchanges``
    (cycles of transfers along ties) or ``reweighting`` (β rose for enviers and fell for the
    envied). EF1 still fails for ``enviers``. Floating point says all this; nothing is proved yet.
    """

    by: Literal["start", "balancing", "exchanges", "reweighting"]
    bundles: Bundles
    enviers: tuple[int, ...]


@dataclass(frozen=True)
class LoadsNarrowed(Step):
    """Under rules: EF1 was not reached, so the search starts again within these load bounds."""

    min_loads: tuple[int, ...]
    max_loads: tuple[int, ...]


@dataclass(frozen=True)
class SettledUnderRules(Step):
    """Under rules: the result, whose verdicts are exact.

    ``by`` is the stage that gave it: ``search``, ``relaxation`` (the method without rules happened
    to keep them), ``enumeration``, ``narrowing``, ``repair`` (EF1 at the expense of fPO) or
    ``efficiency`` (fPO, since EF1 was not reached).
    """

    by: Literal["search", "relaxation", "enumeration", "narrowing", "repair", "efficiency"]
    bundles: Bundles


@dataclass(frozen=True)
class FellBack(Step):
    """The budget ran out, so Lemma 1 and Algorithm 1 take over from this equilibrium."""

    outcome: Outcome


@dataclass(frozen=True)
class CopyDropped(Step):
    """After the fallback to Algorithm 1: EF1 holds without this agent's unit of a copied chore."""

    agent: int
    chore: int


@dataclass(frozen=True)
class ChorePlaced(Step):
    """Algorithm 2: a unit of ``chore`` joins a lightest ``bundle``, which cost ``load`` before."""

    chore: int
    bundle: int
    load: mpq


@dataclass(frozen=True)
class PartitionStarted(Step):
    """Three agents: Algorithm 2's bundles for agent 1, labelled so that X_3 ≤_3 X_1 ≤_3 X_2.

    Here and below, bundles 0, 1 and 2 are X_1, X_2 and X_3, with a chore listed once per unit.
    """

    bundles: tuple[tuple[int, ...], ...]
    potential: int


@dataclass(frozen=True)
class Relabelled(Step):
    """X_1 and X_2 swap names, so that X_1 ≤_3 X_2 again."""


@dataclass(frozen=True)
class MovedToThird(Step):
    """Agent 3 accepts only X_3, so her cheapest chore in X_1 moves there. This gives X'."""

    chore: int


@dataclass(frozen=True)
class Rebalanced(Step):
    """X'_2 is not tEFX-feasible for agent 1, so her cheapest chores move to X'_1. This gives Y."""

    chores: tuple[int, ...]


@dataclass(frozen=True)
class IterationEnded(Step):
    """The three invariants hold again, and |X_1| + |X_2| has fallen to ``potential``."""

    potential: int


@dataclass(frozen=True)
class PartitionHandedOut(Step):
    """Agent 3 accepts bundle ``spare`` as well as X_3, agent 2 chooses, and i gets ``takes[i]``."""

    ending: Literal["tefx", "proportional"]
    spare: int
    takes: tuple[int, int, int]
