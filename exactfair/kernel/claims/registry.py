"""Every claim that a certificate can make: its check, and where it has a meaning."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from exactfair.kernel.case import Case
from exactfair.kernel.claims.duals import check_narrower_loads, narrower_sentence
from exactfair.kernel.claims.existence import (
    check_count,
    check_fewest_moves,
    check_none_exists,
    count_sentence,
    moves_sentence,
    none_sentence,
)
from exactfair.kernel.claims.feasibility import check_feasible, check_shortfall, shortfall_sentence
from exactfair.kernel.claims.inequalities import check_inequality, check_prop_or_tefx
from exactfair.kernel.claims.market import check_ceei, check_mpb
from exactfair.kernel.claims.maximin import check_mms
from exactfair.kernel.claims.pareto import check_fpo, check_po

Check = Callable[[Case, str, bool, Any], None]


class Claim(NamedTuple):
    """One property. It is not applicable to whatever its record does not mention."""

    check: Check
    since: int = 1  # The first version of the format that has it.
    fractional: bool = False  # It applies to shares of chores.
    forbidden: bool = False  # It applies to an instance with a forbidden pair.
    weighted: bool = False  # It applies to unequal weights.
    rules: bool = False  # It applies to an instance with rules.
    broken_rules: bool = False  # It applies even to an outcome that breaks them.
    priced: bool = False  # It needs prices.
    searched: bool = False  # It may be left undecided or unconfirmed.
    refutable: bool = True  # It has a witness for false too.
    outcome: bool = True  # It is about an outcome. The others are about the instance alone.
    sentence: Callable[[Case, Any], str] | None = None  # What the summary adds, from the witness.


# Rules do not change a comparison between two agents. They do change what efficiency compares with.
comparison = partial(Claim, forbidden=True, weighted=True, rules=True, broken_rules=True)
under_rules = partial(Claim, forbidden=True, weighted=True, rules=True)
by_cases = partial(under_rules, since=2, refutable=False)
at_prices = partial(Claim, forbidden=True, weighted=True, priced=True)

CLAIMS = {
    "feasible": under_rules(check_feasible, fractional=True, broken_rules=True),
    "ef": comparison(check_inequality, fractional=True),
    "ef1": comparison(check_inequality),
    "efx": comparison(check_inequality),
    "tefx": comparison(check_inequality),
    "ef1-finite": comparison(check_inequality, since=2),
    "eq1": comparison(check_inequality, since=2),
    "eqx": comparison(check_inequality, since=2),
    "prop": Claim(check_inequality, fractional=True, weighted=True),
    "prop1": Claim(check_inequality, weighted=True),
    "propx": Claim(check_inequality, weighted=True),
    "prop-or-tefx": Claim(check_prop_or_tefx, weighted=True),
    "pef1": at_prices(check_inequality),
    "mpb": at_prices(check_mpb, fractional=True),
    "ceei": at_prices(check_ceei, fractional=True),
    "fpo": under_rules(check_fpo, fractional=True),
    "fpo-narrower-loads": under_rules(
        check_narrower_loads, since=2, fractional=True, refutable=False, sentence=narrower_sentence
    ),
    "po": under_rules(check_po, searched=True),
    "mms": Claim(check_mms, searched=True),
    "rules-cannot-be-met": under_rules(
        check_shortfall, since=2, refutable=False, outcome=False, sentence=shortfall_sentence
    ),
    "none-exists": by_cases(check_none_exists, outcome=False, sentence=none_sentence),
    "count": by_cases(check_count, outcome=False, sentence=count_sentence),
    "fewest-moves": by_cases(check_fewest_moves, sentence=moves_sentence),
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
    if case.rules and not claim.rules:
        return "the instance has rules"
    if case.breach and not claim.broken_rules:
        return "the outcome breaks a rule"
    return None
