"""The claims about a market: ``mpb`` and ``ceei``."""

from fractions import Fraction
from typing import Any

from exactfair.kernel.case import Case
from exactfair.kernel.claims.feasibility import held_pair
from exactfair.kernel.claims.prices import mispriced
from exactfair.kernel.errors import FalseClaim, require, show
from exactfair.kernel.reading import fields


def check_rates(case: Case, stated: Any) -> None:
    """Prove ``mpb`` from the stated rates, and keep them for later claims."""
    rates = [case.number(rate, "a rate") for rate in case.per_agent(stated, "rates")]
    for agent, rate in zip(case.agents, rates, strict=True):
        require(rate.numerator >= 0, "the rate of {} is negative: {}", agent, rate)
    if rates != case.rates and (pair := mispriced(case, rates, case.prices)):
        i, c = pair
        raise FalseClaim(
            f"{show(case.agents[i])} and {show(case.chores[c])}: "
            f"disutility {show(case.cost(i, {c: 1}))} {'!=' if c in case.bundles[i] else '<'} "
            f"rate {show(rates[i])} * price {show(Fraction(*case.prices[c]))}"
        )
    case.rates = rates


def check_mpb(case: Case, name: str, holds: bool, witness: Any) -> None:
    """Confirm the rates, or a held chore that is not of minimum pain per buck."""
    fields(witness, "the witness", ["rates"] if holds else ["agent", "chore", "better"])
    if holds:
        return check_rates(case, witness["rates"])
    i, c = held_pair(case, witness)
    cost, price, better = case.cost(i, {c: 1}), Fraction(*case.prices[c]), witness["better"]
    if better is None:
        message = "no violation: {} costs {}, pays {}"
        return require(cost > 0 and price == 0, message, case.chores[c], cost, price)
    b = case.chore(better)
    require(not case.forbidden(i, [b]), "{} is forbidden to {}", better, case.agents[i])
    left, right = cost * Fraction(*case.prices[b]), case.cost(i, {b: 1}) * price
    return require(left > right, "{} is no better: {} <= {}", better, left, right)


def check_ceei(case: Case, name: str, holds: bool, witness: Any) -> None:
    """An equilibrium satisfies ``mpb``, and each agent earns her weight to within ε."""
    by_mpb = not holds and isinstance(witness, dict) and "mpb" in witness
    evidence = ["rates", "earnings"] if holds else ["mpb"] if by_mpb else ["agent", "earning"]
    fields(witness, "the witness", ["epsilon", *evidence])
    epsilon = case.number(witness["epsilon"], "epsilon")
    require(0 <= epsilon <= 1, "epsilon must lie between 0 and 1, not at {}", epsilon)
    stated = {}
    if holds:
        check_rates(case, witness["rates"])
        stated = dict(enumerate(case.per_agent(witness["earnings"], "earnings")))
    elif by_mpb:
        check_mpb(case, name, False, witness["mpb"])
    else:
        stated = {case.agent(witness["agent"]): witness["earning"]}
    message = "{} earns {}, outside [{}, {}]" if holds else "{} earns {}, within [{}, {}]"
    least, most = 1 - epsilon, 1 + epsilon
    for i, text in stated.items():
        case.meter.multiply(epsilon, case.earnings[i], 4)
        earning, low, high = case.earnings[i], least * case.weights[i], most * case.weights[i]
        case.confirm(i, "the earning", text, earning)
        require((low <= earning <= high) == holds, message, case.agents[i], earning, low, high)
