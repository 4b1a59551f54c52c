"""What every reader makes of its file, before the options complete it and its cells are read."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from exactfair.formats.cells.numerals import Numerals
from exactfair.formats.tables.headings import AGENT_RULES
from exactfair.model.problem import Array


@dataclass(frozen=True)
class Draft:
    """``tokens[codes[i, c]]`` is the cell of agent i and chore c.

    ``place`` says where that cell is in the file. ``rules`` has, for each of ``weight``,
    ``min load``, ``max load`` and ``quantity``, the values that the file states, by name.
    """

    agents: tuple[str, ...]
    chores: tuple[str, ...]
    tokens: list[Any]
    codes: Array
    numerals: Numerals
    place: Callable[[int, int], str] = lambda agent, chore: ""
    rules: dict[str, dict[str, Any]] = field(default_factory=dict)
    distinct: bool = False

    def stating(self, rule: str, values: dict[str, Any]) -> "Draft":
        """With these values of a rule too. ``None`` states nothing."""
        key = "quantity" if rule == "people" else rule
        stated = {name: value for name, value in values.items() if value is not None}
        rules = self.rules | {key: self.rules.get(key, {}) | stated}
        return replace(self, rules=rules, distinct=self.distinct or rule == "people")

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
            codes=self.codes[np.array(kept, dtype=np.intp)],
            place=lambda agent, chore: self.place(kept[agent], chore),
            rules=rules,
        )
