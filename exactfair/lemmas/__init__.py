"""The paper's statements as exact checks, sweeps and proofs, and the same for your own.

``check`` tests every statement on one instance, and gives the slack of each bound:

>>> from exactfair import lemmas
>>> report = lemmas.check([[4, 2, 1], [2, 5, 2]])
>>> report["observation-5"].status, report["observation-5"].slack
('holds', Fraction(37, 210))
>>> report["theorem-2"].status
'not exercised'

``sweep`` does so for many instances, or for a conjecture of your own, and shrinks what refutes it:

>>> def no_copies(run):
...     return lemmas.Comparison(run.surplus, "<=", 0, "copies")
>>> found = lemmas.sweep(50, conjecture=no_copies)["conjecture"]
>>> found.status, found.counterexample.instance
('refuted', <Instance: 2 agents, 1 chore>)

``decide`` settles a claim for all real costs at one size, and ``worst_case`` finds the best bound:

>>> lemmas.decide("ef1", agents=2, chores=4, algorithm=lemmas.round_robin).status
'proved'
>>> lemmas.worst_case("mms", agents=2, chores=4, algorithm=lemmas.round_robin).ratio
Fraction(3, 2)

``prove`` settles the inequalities behind Algorithm 1 for all n and m:

>>> lemmas.prove("1/(5nm)").status, lemmas.prove("1/(5n)").status
('proved', 'fails')

The names load on first use, so that reading ``STATEMENTS`` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "STATEMENTS",
    "Case",
    "CheckReport",
    "Comparison",
    "Decision",
    "ProofReport",
    "Run",
    "SweepReport",
    "WorstCase",
    "check",
    "decide",
    "instance_strategy",
    "longest_first",
    "market_strategy",
    "prove",
    "round_robin",
    "sweep",
    "worst_case",
]

if TYPE_CHECKING:
    from exactfair.lemmas.baselines import longest_first, round_robin
    from exactfair.lemmas.cases import Case
    from exactfair.lemmas.checks.checking import check
    from exactfair.lemmas.comparison import Comparison
    from exactfair.lemmas.conjectures import Run
    from exactfair.lemmas.decision.deciding import decide, worst_case
    from exactfair.lemmas.decision.results import Decision, WorstCase
    from exactfair.lemmas.proofs.proving import ProofReport, prove
    from exactfair.lemmas.reports import CheckReport, SweepReport
    from exactfair.lemmas.statements import STATEMENTS
    from exactfair.lemmas.sweeps.strategies import instance_strategy, market_strategy
    from exactfair.lemmas.sweeps.sweeping import sweep
else:
    _HOMES = {
        "baselines": "longest_first round_robin",
        "cases": "Case",
        "checks.checking": "check",
        "comparison": "Comparison",
        "conjectures": "Run",
        "decision.deciding": "decide worst_case",
        "decision.results": "Decision WorstCase",
        "proofs.proving": "ProofReport prove",
        "reports": "CheckReport SweepReport",
        "statements": "STATEMENTS",
        "sweeps.strategies": "instance_strategy market_strategy",
        "sweeps.sweeping": "sweep",
    }

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
