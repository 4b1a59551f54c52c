"""Why no allocation keeps the rules: some chores lack takers, or some agents lack chores.

One of the two counts fails whenever the rules cannot be met (Hoffman's condition for a flow with
lower bounds). The chores or agents to blame are one side of a minimum cut.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from exactfair.model.problem import Mask, Problem
from exactfair.model.text import listing, plural, quote
from exactfair.model.transport import Transport, has_room, load_limits
from exactfair.model.verdict import Verdict


@dataclass(frozen=True)
class Shortfall:
    """The chores, or the agents, need more units to be assigned than the other side allows."""

    problem: Problem
    lacking: Literal["chores", "agents"]
    chores: tuple[str, ...]
    agents: tuple[str, ...]
    needed: int
    possible: int

    def verdict(self) -> Verdict:
        """The claim ``rules-cannot-be-met``."""
        names = list(self.chores if self.lacking == "chores" else self.agents)
        witness = {self.lacking: names, "needed": self.needed, "possible": self.possible}
        return Verdict("rules-cannot-be-met", True, witness)

    def sentence(self) -> str:
        """The count in words."""
        problem, needed = self.problem, plural(self.needed, "unit")
        chores = _named(self.chores, "chore", problem.m)
        agents = _named(self.agents, "agent", problem.n)
        once = " (nobody may hold a chore twice)" if self._once_matters() else ""
        if self.lacking == "agents":
            only = "" if len(self.chores) == problem.m else "only "
            supply = f"{only}{chores} can supply at most {self.possible:,}{once}"
            supply = supply if self.chores else "no chore is allowed to them"
            return f"the min loads of {agents} call for {needed}, but {supply}"
        have = "has" if len(self.chores) == 1 else "have"
        them = "it" if len(self.chores) == 1 else "them"
        most = problem.max_loads
        capped = most and any(most[problem.agent_index[a]] is not None for a in self.agents)
        who = agents if len(self.agents) == problem.n else f"only {agents} may take {them}, and"
        return (
            f"{chores} {have} {needed} to assign, but {who} can "
            f"hold at most {self.possible:,}{' within the max loads' if capped else ''}{once}"
        )

    def _once_matters(self) -> bool:
        index, quantities = self.problem.chore_index, self.problem.quantities
        return self.problem.distinct and any(quantities[index[c]] > 1 for c in self.chores)


def _named(names: Sequence[str], kind: str, total: int) -> str:
    if len(names) == 1:
        return quote(names[0])
    if len(names) == total:
        return f"the {plural(total, kind)}"
    return f"{plural(len(names), kind)} ({listing(map(quote, names))})"


def shortfall(problem: Problem) -> Shortfall | None:
    """The count that shows that the rules cannot be met, or ``None`` if they can."""
    lows, highs = load_limits(problem)
    if not problem.has_rules or (has_room(problem) and not _stuck(problem, lows, highs)):
        return None
    takers = problem.n - problem.forbidden.sum(axis=0)
    if problem.distinct and (short := takers < problem.quantities).any():
        return _of_chores(problem, short)
    if sum(highs) < problem.units:
        return _of_chores(problem, np.ones(problem.m, dtype=bool))
    if sum(lows) > problem.units:
        return _of_agents(problem, np.greater(lows, 0))
    if stuck := _stuck(problem, [0] * problem.n, highs):
        return _of_chores(problem, _closure(stuck, overloaded=True)[1])
    stuck = _stuck(problem, lows, [problem.units + 1] * problem.n)
    assert stuck, "bounds that can be met one side at a time can be met together"
    return _of_agents(problem, _closure(stuck, overloaded=False)[0])


def _stuck(problem: Problem, lows: Sequence[int], highs: Sequence[int]) -> Transport | None:
    """A maximum flow, if it leaves somebody outside these bounds."""
    transport = Transport(problem, lows, highs)
    return None if transport.solve(np.zeros((problem.n, problem.m + 1))) else transport


def _closure(stuck: Transport, overloaded: bool) -> tuple[Mask, Mask]:
    """The agents and chores that a chain of transfers links to those with too many, or too few."""
    held = np.zeros_like(stuck.open)
    held[stuck.held_pairs()] = True
    onward, back = (held, stuck.open) if overloaded else (stuck.open, held)
    agents = np.sign(stuck.excess) == (1 if overloaded else -1)
    chores, frontier = np.zeros(held.shape[1], dtype=bool), agents.copy()
    while frontier.any():
        fresh = onward[frontier].any(axis=0) & ~chores
        frontier = back[:, fresh].any(axis=1) & ~agents
        chores |= fresh
        agents |= frontier
    return agents, chores[:-1]


def _of_chores(problem: Problem, chores: Mask) -> Shortfall:
    quantities = np.array(problem.quantities)[chores]
    allowed = ~problem.forbidden[:, chores]
    offered = allowed.sum(axis=1) if problem.distinct else allowed @ quantities
    possible = int(np.minimum(offered, load_limits(problem)[1]).sum())
    names = _names(problem.chores, chores), _names(problem.agents, offered > 0)
    return Shortfall(problem, "chores", *names, int(quantities.sum()), possible)


def _of_agents(problem: Problem, agents: Mask) -> Shortfall:
    takers = (~problem.forbidden[agents]).sum(axis=0)
    quantities = np.array(problem.quantities, dtype=int)
    supply = np.minimum(quantities, takers) if problem.distinct else quantities[takers > 0]
    needed = sum(problem.load_bounds[i][0] for i in np.flatnonzero(agents))
    names = _names(problem.chores, takers > 0), _names(problem.agents, agents)
    return Shortfall(problem, "agents", *names, needed, int(supply.sum()))


def _names(names: Sequence[str], chosen: Mask) -> tuple[str, ...]:
    return tuple(names[k] for k in np.flatnonzero(chosen).tolist())
