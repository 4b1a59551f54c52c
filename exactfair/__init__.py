"""Fair division of indivisible chores in exact arithmetic, with a checked proof of every answer.

The names below load on first use, so that a command pays only for the modules that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

__all__ = [
    "AllocationResult",
    "AuditReport",
    "Certificate",
    "CertificateError",
    "ExactFairError",
    "FalseCertificateError",
    "FindResult",
    "InfeasibleError",
    "InputError",
    "Instance",
    "LimitError",
    "Limits",
    "MalformedCertificateError",
    "MarketResult",
    "NoEquilibriumError",
    "RepairResult",
    "UndecidedError",
    "UnsupportedError",
    "Verdict",
    "allocate",
    "audit",
    "cancel_cycles",
    "equilibrium",
    "find",
    "perturb",
    "read_allocation",
    "read_instance",
    "repair",
    "verify",
]

if TYPE_CHECKING:
    from exactfair.api.allocating import AllocationResult, allocate, perturb
    from exactfair.api.auditing import AuditReport, audit
    from exactfair.api.finding import FindResult, find
    from exactfair.api.markets import MarketResult, cancel_cycles, equilibrium
    from exactfair.api.repairing import RepairResult, repair
    from exactfair.api.verifying import verify
    from exactfair.certify.certificate import Certificate
    from exactfair.formats import read_allocation, read_instance
    from exactfair.model.errors import (
        CertificateError,
        ExactFairError,
        FalseCertificateError,
        InfeasibleError,
        InputError,
        LimitError,
        MalformedCertificateError,
        NoEquilibriumError,
        UndecidedError,
        UnsupportedError,
    )
    from exactfair.model.instance import Instance
    from exactfair.model.limits import Limits
    from exactfair.model.verdict import Verdict
else:
    _HOMES = {
        "api.allocating": "AllocationResult allocate perturb",
        "api.auditing": "AuditReport audit",
        "api.finding": "FindResult find",
        "api.markets": "MarketResult cancel_cycles equilibrium",
        "api.repairing": "RepairResult repair",
        "api.verifying": "verify",
        "certify.certificate": "Certificate",
        "formats": "read_allocation read_instance",
        "model.instance": "Instance",
        "model.limits": "Limits",
        "model.verdict": "Verdict",
    }

    def __getattr__(name: str) -> object:
        if name in ("explain", "lemmas", "steps"):
            return import_module(f"exactfair.{name}")
        if name not in __all__:
            raise AttributeError(f"module 'exactfair' has no attribute {name!r}")
        home = next((m for m, names in _HOMES.items() if name in names.split()), "model.errors")
        globals()[name] = getattr(import_module(f"exactfair.{home}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "explain", "lemmas", "steps", "__version__"]
