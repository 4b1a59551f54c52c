"""What a certificate is about, with agents and chores numbered, and the same in Coq."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from gmpy2 import mpq

from exactfair.certify.coq import syntax

Outcome = list[defaultdict[int, mpq]]


class Subject:
    """The instance, the outcome and the prices of a certificate."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        instance, market = document["instance"], document.get("market", {})
        self.agents: list[str] = instance["agents"]
        self.chores: list[str] = instance["chores"]
        self.agent = {name: i for i, name in enumerate(self.agents)}
        self.chore = {name: c for c, name in enumerate(self.chores)}
        n, m = len(self.agents), len(self.chores)
        self.costs = [
            [None if cell is None else mpq(cell) for cell in row]
            for row in instance["disutilities"]
        ]
        self.weights = [mpq(weight) for weight in instance.get("weights", [1] * n)]
        self.quantities: list[int] = instance.get("quantities", [1] * m)
        self.distinct: bool = instance.get("distinct", False)
        self.min_loads: list[int] = instance.get("min_loads", [0] * n)
        self.max_loads: list[int | None] = instance.get("max_loads", [None] * n)
        self.surplus: int = document.get("surplus", 0)
        self.prices: Mapping[str, str] | None = market.get("prices")
        self.whole = "allocation" in document
        bundles = document.get("allocation", market.get("shares"))
        self.outcome = None if bundles is None else self.read_outcome(bundles)

    def read_outcome(self, bundles: Mapping[str, list[str] | Mapping[str, str]]) -> Outcome:
        """Each agent's amount of each chore, from her list of units or from her shares."""
        outcome: Outcome = [defaultdict(mpq) for _ in self.agents]
        for name, held in bundles.items():
            for chore in held:
                amount = mpq(1 if isinstance(held, list) else held[chore])
                outcome[self.agent[name]][self.chore[chore]] += amount
        return outcome

    def per_agent(self, values: Mapping[str, str]) -> list[mpq]:
        """The values in the order of the agents, with 0 for one who is left out."""
        return [mpq(values.get(name, 0)) for name in self.agents]

    def bundles(self, outcome: Outcome) -> str:
        """An outcome in Coq."""
        return f"(bundles {syntax.by_agent(self.agents, map(syntax.bundle, outcome))})"

    def instance(self, least: Iterable[int | str], most: Iterable[int | str | None]) -> str:
        """The instance in Coq, with these bounds on loads."""
        return (
            f"{{|\n  agents := {len(self.agents)};\n  chores := {len(self.chores)};\n"
            f"  cost := table costs;\n  weight := {syntax.listed(self.weights)};\n"
            f"  quantity := {syntax.listed(self.quantities)};\n"
            f"  distinct := {str(self.distinct).lower()};\n  min_load := {syntax.listed(least)};\n"
            f"  max_load := optional {syntax.listing(map(syntax.optional, most))} |}}"
        )

    def definitions(self) -> Iterator[str]:
        """Define ``costs`` and ``problem``, and ``x`` and ``p`` where there are any."""
        yield "\n".join(syntax.comment(f"Chore {c}: {name}") for c, name in enumerate(self.chores))
        rows = (syntax.listing(map(syntax.optional, row)) for row in self.costs)
        yield f"Definition costs : list (list (option Q)) := {syntax.by_agent(self.agents, rows)}."
        yield f"Definition problem := {self.instance(self.min_loads, self.max_loads)}."
        if self.outcome is not None:
            yield f"Definition x : outcome := {self.bundles(self.outcome)}."
        if self.prices is not None:
            yield f"Definition p := {syntax.listed(self.prices[name] for name in self.chores)}."
