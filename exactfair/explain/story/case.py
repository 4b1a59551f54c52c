"""A checked certificate in working form."""

import re
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from exactfair.certify.certificate import Certificate, document_of
from exactfair.explain.chains import extended
from exactfair.explain.pictures.charts import View
from exactfair.explain.story.scope import Scope
from exactfair.explain.words import Line, Part
from exactfair.formats.allocations import holdings_from
from exactfair.model.rational import ZERO
from exactfair.model.verdict import Verdict
from exactfair.properties.describe import headline
from exactfair.properties.ledger import Ledger

_NUMBERS = ("left", "right", "amount", "epsilon", "earning")
_AGENTS = ("agent", "other", "from", "to")
_CHORES = ("chore", "better", "partition", "allocation")
_PROOFS = ("shares", "floors")
_STAND_IN = re.compile(r"⟦([ac]\d+)⟧")


class Case:
    """An allocation with its prices and claims. The witnesses are still as JSON has them."""

    def __init__(self, scope: Scope, certificate: Certificate) -> None:
        self.scope, self.problem, self.certificate = scope, scope.problem, certificate
        given = holdings_from(self.problem, certificate)
        document = document_of(certificate)
        self.held, self.prices = given.holdings, given.prices
        self.fractional = "allocation" not in document
        self.verdicts = {
            claim["property"]: Verdict(claim["property"], claim["holds"], claim["witness"])
            for claim in document["claims"]
        }
        self.ledger = Ledger(self.problem, self.held)

    def proves(self, *names: str) -> bool:
        """Whether all these properties are proved to hold."""
        return all(name in self.verdicts and self.verdicts[name].holds for name in names)

    @cached_property
    def forbidden_held(self) -> dict[int, int]:
        """A forbidden chore that each agent holds, for those who hold one."""
        cost = self.problem.cost
        return {i: c for i, bundle in enumerate(self.held) for c in bundle if cost(i, c) is None}

    @cached_property
    def _costs(self) -> list[list[mpq]]:
        return self.ledger.bundle_costs()

    @cached_property
    def _columns(self) -> dict[int, int]:
        return {holder: k for k, holder in enumerate(self.ledger.holders)}

    def rating(self, agent: int, other: int) -> mpq:
        """d_i(X_j)/w_j, or ``None`` if it is infinite."""
        cost = self._costs[agent][self._columns[other]] if other in self._columns else ZERO
        return (
            cost if cost is None or not self.scope.weighted else cost / self.problem.weights[other]
        )

    def view(self, agent: int, other: int) -> View:
        """How she sees the other's bundle. She must hold nothing forbidden."""
        own = self.rating(agent, agent)
        chore = self.ledger.costliest[agent]
        if self.fractional or chore is None:
            return View(self.rating(agent, other), own, ZERO)
        relief = self.problem.cost(agent, chore) / self.problem.weights[agent]
        return View(self.rating(agent, other), own, own - relief)

    def others(self, agent: int) -> list[int]:
        """Everybody else, from the one whose bundle she would mind least."""
        rest = (other for other in range(self.problem.n) if other != agent)
        return sorted(rest, key=lambda other: extended(self.rating(agent, other)))

    @cached_property
    def rivals(self) -> dict[int, int]:
        """For each agent, the other whose bundle she would mind least."""
        return {i: others[0] for i in range(self.problem.n) if (others := self.others(i))}

    @cached_property
    def featured(self) -> list[int]:
        """Those whose proofs are written out. In a summary, that is whoever envies most."""
        if self.scope.agents or self.forbidden_held:
            return self.scope.agents or [min(self.forbidden_held)]

        def envy(agent: int) -> mpq:
            view = self.view(agent, self.rivals[agent])
            return 1 - view.theirs / view.own if view.own and view.theirs is not None else -1

        return [max(self.rivals, key=envy)]

    def headline(self, verdict: Verdict) -> Line:
        """The wording of a proved verdict, with names marked as names."""
        witness = verdict.witness
        if verdict.holds:
            witness = {key: witness[key] for key in ("epsilon",) if key in witness}
        marked = Verdict(verdict.property, verdict.holds, self._marked("", witness))
        parts: list[Part] = []
        for k, piece in enumerate(_STAND_IN.split(headline(marked, weighted=self.scope.weighted))):
            name = self.scope.agent if piece.startswith("a") else self.scope.chore
            parts.append(name(int(piece[1:])) if k % 2 else piece)
        return tuple(parts)

    def _marked(self, key: str, value: Any) -> Any:
        """A witness with exact numbers, and a stand-in for each name."""
        if isinstance(value, list):
            return [self._marked(key, item) for item in value]
        if key == "allocation" and isinstance(value, Mapping):
            return {self._marked("agent", a): self._marked(key, b) for a, b in value.items()}
        if isinstance(value, Mapping):
            return {k: self._marked(k, item) for k, item in value.items() if k not in _PROOFS}
        if value is not None and key in _AGENTS:
            return f"⟦a{self.problem.agent_index[value]}⟧"
        if value is not None and key in _CHORES:
            return f"⟦c{self.problem.chore_index[value]}⟧"
        return mpq(value) if key in _NUMBERS else value
