"""Every claim that a certificate can make: its check, and where it has a meaning."""

from collections.abc import Callable
from typing import Any, NamedTuple

from exactfair.kernel.case import Case
from exactfair.kernel.claims.feasibility import check_feasible
from exactfair.kernel.claims.inequalities import check_inequality, check_prop_or_tefx
from exactfair.kernel.claims.market import check_ceei, check_mpb
from exactfair.kernel.claims.maximin import check_mms
from exactfair.kernel.claims.pareto import check_fpo, check_po

Check = Callable[[Case, str, bool, Any], None]


class Claim(NamedTuple):
    """One property. It is not applicable to whatever its record does not mention."""

    check: Check
    fractional: bool = False  # It applies to shares of chores.
    forbidden: bool = False  # It applies to an instance with a forbidden pair.
    weighted: bool = False  # It applies to unequal weights.
    priced: bool = False  # It needs prices.
    searched: bool = False  # It may be left undecided or unconfirmed.


CLAIMS = {
    "feasible": Claim(check_feasible, fractional=True, forbidden=True, weighted=True),
    "ef": Claim(check_inequality, fractional=True, forbidden=True, weighted=True),
    "ef1": Claim(check_inequality, forbidden=True, weighted=True),
    "efx": Claim(check_inequality, forbidden=True, weighted=True),
    "tefx": Claim(check_inequality, forbidden=True, weighted=True),
    "prop": Claim(check_inequality, fractional=True, weighted=True),
    "prop1": Claim(check_inequality, weighted=True),
    "propx": Claim(check_inequality, weighted=True),
    "prop-or-tefx": Claim(check_prop_or_tefx, weighted=True),
    "pef1": Claim(check_inequality, forbidden=True, weighted=True, priced=True),
    "mpb": Claim(check_mpb, fractional=True, forbidden=True, weighted=True, priced=True),
    "ceei": Claim(check_ceei, fractional=True, forbidden=True, weighted=True, priced=True),
    "fpo": Claim(check_fpo, fractional=True, forbidden=True, weighted=True),
    "po": Claim(check_po, forbidden=True, weighted=True, searched=True),
    "mms": Claim(check_mms, searched=True),
}
CHECKS = {name: claim.check for name, claim in CLAIMS.items()}


def inapplicable(case: Case, name: str) -> str | None:
    """Why the property has no meaning here, if it has none."""
    claim = CLAIMS[name]
    if case.forbidden_in_use and name != "feasible":
        return "a forbidden pair is in use"
    if case.fractional and not claim.fractional:
        return "the outcome is fractional"
    if claim.priced and not case.priced:
        return "there are no prices"
    if not claim.forbidden and case.has_forbidden:
        return "the instance has a forbidden pair"
    if not claim.weighted and len(set(case.weights)) > 1:
        return "the weights are unequal"
    return None
