"""What every reader makes of its file, before the options complete it and its cells are read."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from exactfair.formats.cells.numerals import Numerals
from exactfair.formats.names import Names
from exactfair.formats.tables.headings import AGENT_RULES
from exactfair.model.limits import enforce
from exactfair.model.problem import Array, Mask


@dataclass(frozen=True)
class Draft:
    """``tokens[codes[i, c]]`` is the cell of agent i and chore c."""

    agents: tuple[str, ...]
    chores: tuple[str, ...]
    tokens: list[Any]
    codes: Array
    numerals: Numerals
    place: Callable[[int, int], str] = lambda agent, chore: ""
    """Where a cell is in the file, if it is there."""
    rules: dict[str, dict[str, Any]] = field(default_factory=dict)
    """For ``weight``, ``min load``, ``max load`` and ``quantity``, the stated values by name."""
    distinct: bool = False
    conflicts: Mask | None = None
    """The pairs that are forbidden whatever their cells hold."""
    aliases: dict[str, str] = field(default_factory=dict)
    """The agent whom each address, number or other name stands for."""
    only_bidders: bool = False
    """Whether the file leaves out every agent and chore that has no bid."""
    is_final: bool = False
    """Whether this is a certificate's instance, from which no agent may be left out."""

    def names(self) -> tuple[Names, Names]:
        """The agents and the chores, to be looked up."""
        agents, chores = ({name: k for k, name in enumerate(n)} for n in (self.agents, self.chores))
        return Names("agent", agents, self.aliases), Names("chore", chores)

    def stating(self, rule: str, values: dict[str, Any]) -> "Draft":
        """With these values of a rule too. ``None`` states nothing."""
        key = "quantity" if rule == "people" else rule
        stated = {name: value for name, value in values.items() if value is not None}
        rules = self.rules | {key: self.rules.get(key, {}) | stated}
        several = rule == "people" and any(value != 1 for value in stated.values())
        return replace(self, rules=rules, distinct=self.distinct or several)

    def forbidding(self, agents: Any, chores: Any) -> "Draft":
        """With a conflict between each of these agents and the chore at the same position."""
        mask = np.zeros(self.codes.shape, dtype=bool)
        mask[np.array(agents, dtype=np.intp), np.array(chores, dtype=np.intp)] = True
        return replace(self, conflicts=mask if self.conflicts is None else mask | self.conflicts)

    def including(self, agents: list[str], chores: list[str]) -> "Draft":
        """With these agents and chores too, all of whose cells are blank."""
        n, m = self.codes.shape
        rows, columns = n + len(agents), m + len(chores)
        size = f"a table of {rows:,} × {columns:,} cells"
        enforce(self.numerals.options.limits, "cells", rows * columns, size)
        more = (0, len(agents)), (0, len(chores))
        return replace(
            self,
            agents=(*self.agents, *agents),
            chores=(*self.chores, *chores),
            tokens=[*self.tokens, ""],
            codes=np.pad(self.codes, more, constant_values=len(self.tokens)),
            place=lambda agent, chore: self.place(agent, chore) if agent < n and chore < m else "",
            conflicts=None if self.conflicts is None else np.pad(self.conflicts, more),
        )

    def without(self, agents: set[str]) -> "Draft":
        """Without these agents."""
        kept = [i for i, agent in enumerate(self.agents) if agent not in agents]
        rules = {
            rule: {k: v for k, v in values.items() if rule not in AGENT_RULES or k not in agents}
            for rule, values in self.rules.items()
        }
        return replace(
            self,
            agents=tuple(self.agents[i] for i in kept),
            codes=self.codes[kept],
            place=lambda agent, chore: self.place(kept[agent], chore),
            rules=rules,
            conflicts=None if self.conflicts is None else self.conflicts[kept],
            aliases={alias: name for alias, name in self.aliases.items() if name not in agents},
        )
