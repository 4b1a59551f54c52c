"""Dual weights, which prove that no fractional allocation dominates the outcome.

Agent i has a weight β_i > 0 and a load multiplier λ_i, and values a unit of c at β_i·d_i(c) + λ_i.
If no holder of a chore values it above someone who may take more of it, the outcome has the least
total value. Since λ_i > 0 only at her greatest load and λ_i < 0 only at her least, it also has the
greatest Σ λ_i·|X_i| that the rules allow. So it minimises Σ β_i·d_i(X_i), which any improvement
would lower.
"""

from fractions import Fraction
from typing import Any

from exactfair.kernel.case import Case
from exactfair.kernel.claims.prices import PriceList, difference
from exactfair.kernel.errors import FalseClaim, expect, require, show
from exactfair.kernel.reading import fields
from exactfair.kernel.rules import Rules


def saturated(case: Case, i: int) -> set[int]:
    """The chores of which the rule ``distinct`` lets agent i take no more."""
    held = case.bundles[i].items() if case.rules.distinct else ()
    return {c for c, amount in held if amount >= case.parts[i]}


def plain_underbid(case: Case, weights: list[Fraction], multipliers: list[Fraction]) -> bool:
    """Whether a holder values a chore above someone who may take more. This is the definition."""

    def value(i: int, c: int) -> Fraction:
        return weights[i] * case.cost(i, {c: 1}) + multipliers[i]

    return any(
        value(k, c) < value(i, c)
        for i, bundle in enumerate(case.bundles)
        for c in bundle
        for k in range(case.n)
        if not case.forbidden(k, [c]) and c not in saturated(case, k)
    )


def check_values(case: Case, weights: list[Fraction], multipliers: list[Fraction]) -> None:
    """A shortcut for ``plain_underbid``, which prices each chore at its dearest holder."""
    rates = [1 / beta for beta in weights]
    if rates == case.rates and not any(multipliers):
        return  # ``mpb`` has shown that β_i·d_i(c) = p_c ≤ β_k·d_k(c).
    prices, holders = [(0, 1)] * case.m, [-1] * case.m
    for i, (beta, offset) in enumerate(zip(weights, multipliers, strict=True)):
        top, bottom = beta.numerator, beta.denominator * case.scales[i]
        a, b = offset.as_integer_ratio()
        top, added, bottom = top * b, a * bottom, bottom * b
        case.charge(top + abs(added) + bottom, len(case.bundles[i]), 0)
        costliest = max(map(case.rows[i].__getitem__, case.bundles[i]), default=0)
        case.meter.multiply(top + abs(added), costliest + bottom, 4 * len(case.bundles[i]))
        for c in case.bundles[i]:
            value = top * case.rows[i][c] + added, bottom
            if holders[c] < 0 or difference(case, value, prices[c]) > 0:
                prices[c], holders[c] = value, i
    price_list = PriceList(case, prices)
    for k, (rate, offset) in enumerate(zip(rates, multipliers, strict=True)):
        skip = saturated(case, k).union(c for c in case.bundles[k] if holders[c] == k)
        if (found := price_list.bargain(k, rate, offset, skip)) is not None:
            low, high = weights[k] * case.cost(k, {found: 1}) + offset, Fraction(*prices[found])
            what = "weight * disutility" + (" + load multiplier" if any(multipliers) else "")
            raise FalseClaim(
                f"{what} of {show(case.chores[found])} is {show(high)} for its holder "
                f"{show(case.agents[holders[found]])} > {show(low)} for {show(case.agents[k])}"
            )


def check_weights(case: Case, stated: Any, multipliers: list[Fraction] | None = None) -> None:
    """Confirm the dual weights of a witness. Without multipliers, every λ_i is 0."""
    weights = [case.number(beta, "a dual weight") for beta in case.per_agent(stated, "weights")]
    for agent, beta in zip(case.agents, weights, strict=True):
        require(beta.numerator > 0, "the dual weight of {} is not positive: {}", agent, beta)
    check_values(case, weights, multipliers or [Fraction(0)] * case.n)


def check_duals(case: Case, witness: Any, rules: Rules, *more: str) -> None:
    """Confirm the dual weights, and any load multipliers against the bounds in ``rules``."""
    fields(witness, "the witness", ["weights", *more], "load_multipliers")
    multipliers = [Fraction(0)] * case.n
    if "load_multipliers" in witness:
        case.needs_version(2, "a load multiplier")
        stated = witness["load_multipliers"]
        expect(isinstance(stated, dict), "load_multipliers must be an object")
        for agent, text in stated.items():
            i = case.agent(agent)
            multipliers[i] = multiplier = case.number(text, "a load multiplier")
            bound = rules.max_loads[i] if multiplier > 0 else rules.min_loads[i]
            tight = bound is not None and sum(case.bundles[i].values()) == bound * case.parts[i]
            side = "greatest" if multiplier > 0 else "least"
            message = f"the load multiplier of {{}} is {{}}, but she is not at her {side} load"
            require(tight or not multiplier, message, agent, multiplier)
    check_weights(case, witness["weights"], multipliers)


def check_narrower_loads(case: Case, name: str, holds: bool, witness: Any) -> None:
    """The outcome is fPO among the allocations whose loads keep the bounds of the witness."""
    narrower = narrower_rules(case, witness)
    for i, agent in enumerate(case.agents):
        low, high, most = narrower.min_loads[i], narrower.max_loads[i], case.rules.max_loads[i]
        capped = most is None or (high is not None and high <= most)
        inside = capped and low >= case.rules.min_loads[i]
        require(inside, "the bounds of {} are wider than those of the instance", agent)
        if breach := narrower.breach(i, case.bundles[i], case.parts[i]):
            raise FalseClaim(f"{show(agent)} has {breach}")
    check_duals(case, witness, narrower, "min_loads", "max_loads")


def narrower_rules(case: Case, witness: Any) -> Rules:
    """The rules of the instance, with the bounds of the witness in place of its own."""
    fields(witness, "the witness", ("min_loads", "max_loads", "weights"), "load_multipliers")

    def whole(text: Any) -> int:
        bound = case.number(text, "a bound on a load")
        expect(bound.denominator == 1, "the bound {} on a load is not whole", bound)
        return bound.numerator

    lows, highs = (case.per_agent(witness[key], key) for key in ("min_loads", "max_loads"))
    max_loads = [None if text is None else whole(text) for text in highs]
    return Rules(case.rules.distinct, list(map(whole, lows)), max_loads)


def narrower_sentence(case: Case, witness: Any) -> str:
    """What a proved ``fpo-narrower-loads`` says."""
    return (
        "fpo-narrower-loads is not fpo: it compares only with the allocations in which "
        f"{narrower_rules(case, witness).loads_phrase(case.agents)}."
    )
