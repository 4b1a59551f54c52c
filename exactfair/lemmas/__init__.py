"""The paper's statements as exact checks, symbolic proofs and sweeps.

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
    "ProofReport",
    "Run",
    "SweepReport",
    "check",
    "instance_strategy",
    "market_strategy",
    "prove",
    "sweep",
]

if TYPE_CHECKING:
    from exactfair.lemmas.cases import Case
    from exactfair.lemmas.checks.checking import check
    from exactfair.lemmas.comparison import Comparison
    from exactfair.lemmas.conjectures import Run
    from exactfair.lemmas.proofs.proving import ProofReport, prove
    from exactfair.lemmas.reports import CheckReport, SweepReport
    from exactfair.lemmas.statements import STATEMENTS
    from exactfair.lemmas.sweeps.strategies import instance_strategy, market_strategy
    from exactfair.lemmas.sweeps.sweeping import sweep
else:
    _HOMES = {
        "cases": "Case",
        "checks.checking": "check",
        "comparison": "Comparison",
        "conjectures": "Run",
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
