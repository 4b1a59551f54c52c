"""The check of a whole certificate. Start reading at ``check``."""

from typing import Any

from exactfair.kernel.case import Case
from exactfair.kernel.claims.bundle_costs import check_bundle_costs
from exactfair.kernel.claims.registry import CLAIMS, inapplicable
from exactfair.kernel.errors import (
    FalseClaim,
    Malformed,
    ReplayTooLong,
    expect,
    require,
    show,
    within,
)
from exactfair.kernel.limits import DEFAULT, Limits
from exactfair.kernel.reading import array, fields
from exactfair.kernel.summary import Summary, summarise


def read_claims(claims: Any) -> dict[str, tuple[bool | None, Any]]:
    """The verdict and the witness of each claim, by the name of its property."""
    found: dict[str, tuple[bool | None, Any]] = {}
    for claim in array(claims, "claims"):
        fields(claim, "a claim", ("property", "holds", "witness"))
        name, holds, witness = claim["property"], claim["holds"], claim["witness"]
        expect(isinstance(name, str) and name in CLAIMS, "unknown property {}", name)
        expect(name not in found, f"duplicate claim {name}")
        expect(isinstance(holds, bool | None), f"claim {name}: holds must be true, false or null")
        if holds is None:
            status = fields(witness, f"claim {name}: the witness", ("status", "reason"))["status"]
            searched = CLAIMS[name].searched and status in ("undecided", "unconfirmed")
            allowed = searched or status == "not-applicable"
            expect(allowed, f"claim {name} cannot have the status {{}}", status)
            expect(isinstance(witness["reason"], str), f"claim {name}: the reason must be a string")
        expect(holds is not False or CLAIMS[name].refutable, f"claim {name} cannot be false")
        found[name] = holds, witness
    expect(found, "the certificate makes no claim")
    return found


def check(document: Any, limits: Limits = DEFAULT) -> Summary:
    """Recompute every claim of a certificate, or raise a ``CheckError``."""
    if not isinstance(document, dict) or document.get("format") != "exactfair-certificate":
        raise Malformed("not a certificate: its format must be 'exactfair-certificate'")
    if type(version := document.get("version")) is not int or version not in (1, 2):
        raise Malformed(f"unknown version {show(version)}; this checker reads versions 1 and 2")
    optional = ("allocation", "surplus", "market", "bundle_costs")
    fields(document, "the certificate", ("format", "version", "instance", "claims"), *optional)
    claims, case = read_claims(document["claims"]), Case(document, limits)
    for name in claims:
        case.needs_version(CLAIMS[name].since, f"claim {name}")
        needs = "needs an allocation" if CLAIMS[name].outcome else "goes with no allocation"
        expect(CLAIMS[name].outcome == case.has_outcome, f"claim {name} {needs}")
    if case.infeasibility and ("feasible" not in claims or claims["feasible"][0] is not False):
        raise FalseClaim(case.infeasibility)
    if "bundle_costs" in document:
        with within("bundle_costs"):
            check_bundle_costs(case, document["bundle_costs"])
    unfinished = None
    for name, (holds, witness) in claims.items():
        reason, case.meter.steps = inapplicable(case, name), 0
        why = f"it is not applicable, since {reason}" if reason else "it is applicable here"
        waived = holds is None and witness["status"] == "not-applicable"
        require(waived == bool(reason), f"claim {name}: {why}")
        if holds is None:
            continue
        try:
            with within(f"claim {name}"):
                CLAIMS[name].check(case, name, holds, witness)
        except ReplayTooLong as error:
            unfinished = error  # A false claim further on says more.
    if unfinished:
        raise unfinished
    return summarise(case, claims)
