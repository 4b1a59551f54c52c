"""A checked certificate in working form."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from exactfair.certify.certificate import Certificate, document_of
from exactfair.explain.chains import Term, extended, total
from exactfair.explain.pictures.charts import View
from exactfair.explain.story.scope import Scope
from exactfair.explain.words import Line, Part, say
from exactfair.formats.allocations import holdings_from
from exactfair.model.rational import ONE, ZERO
from exactfair.model.verdict import Verdict
from exactfair.properties.describe import headline
from exactfair.properties.ledger import Ledger

_NUMBERS = ("left", "right", "amount", "epsilon", "earning", "load")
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
        self.held = given.holdings
        self.prices = given.prices and [price * scope.budget for price in given.prices]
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
    def _costs(self) -> list[list[mpq | None]]:
        return self.ledger.bundle_costs()

    @cached_property
    def _columns(self) -> dict[int, int]:
        return {holder: k for k, holder in enumerate(self.ledger.holders)}

    def rating(self, agent: int, other: int) -> mpq | None:
        """d_i(X_j)/w_j, or ``None`` if it is infinite."""
        cost = self._costs[agent][self._columns[other]] if other in self._columns else ZERO
        return (
            cost if cost is None or not self.scope.weighted else cost / self.problem.weights[other]
        )

    def view(self, agent: int, other: int) -> View:
        """How she sees the other's bundle. She must hold nothing forbidden."""
        own = self.ledger.burdens[agent] / self.problem.weights[agent]
        chore = self.ledger.costliest[agent]
        if self.fractional or chore is None:
            return View(self.rating(agent, other), own, ZERO)
        relief = self.problem.allowed_cost(agent, chore) / self.problem.weights[agent]
        return View(self.rating(agent, other), own, own - relief)

    def finite_cost(self, agent: int, other: int) -> Term:
        """f_i(X_j): a chore that is forbidden to her counts as her costliest allowed one."""
        row, bundle = self.problem.rows[agent], self.held[other]
        worst = max((cost for cost in row if cost is not None), default=ZERO)
        costs = ((worst if row[c] is None else row[c]) * bundle[c] for c in sorted(bundle))
        return total(say("f_{}({})", self.scope.agent(agent), self.scope.own(other)), costs)

    def hidden_envy(self, agent: int) -> tuple[int, View] | None:
        """Whom she would envy most by f_i, and how, if that is more envy than she has by d_i."""
        weights = self.problem.weights
        ratings = {j: self.finite_cost(agent, j).finite / weights[j] for j in self.others(agent)}
        other = min(ratings, key=ratings.__getitem__)
        seen = self.view(agent, self.rivals[agent])
        view = replace(seen, theirs=ratings[other])
        return (other, view) if view.mark != seen.mark else None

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
            return 1 - view.theirs / view.own if view.own and view.theirs is not None else -ONE

        return [max(self.rivals, key=envy)]

    def headline(self, verdict: Verdict) -> Line:
        """The wording of a proved verdict, with names marked as names."""
        witness = verdict.witness
        if verdict.holds:
            witness = {k: witness[k] for k in ("epsilon",) if k in witness}
        marked = Verdict(verdict.property, verdict.holds, self._marked("", witness))
        if verdict.holds:  # No names occur, and the wording depends on rules and conflicts.
            return (headline(marked, self.problem, holdings=self.ledger),)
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
