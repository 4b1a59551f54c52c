"""Pareto optimality, among fractional allocations (``fpo``) and among whole ones (``po``)."""

from collections import defaultdict
from fractions import Fraction
from typing import Any

from exactfair.kernel.case import Bundle, Case
from exactfair.kernel.claims.prices import mispriced
from exactfair.kernel.errors import FalseClaim, expect, require, show
from exactfair.kernel.reading import array, fields, ratio


def plain_underbid(case: Case, weights: list[Fraction]) -> bool:
    """Whether β_k·d_k(c) < β_i·d_i(c) for a holder i of c and a k who may take it.

    This is the definition of what ``check_weights`` refuses.
    """
    return any(
        weights[k] * case.cost(k, {c: 1}) < weights[i] * case.cost(i, {c: 1})
        for i, bundle in enumerate(case.bundles)
        for c in bundle
        for k in range(case.n)
        if not case.forbidden(k, [c])
    )


def check_weights(case: Case, stated: Any) -> None:
    """The outcome minimises Σ β_i·d_i(X_i), so nothing dominates it.

    As a shortcut for ``plain_underbid`` it turns the dual weights into prices and rates, which
    are not negative because no cost is.
    """
    weights = [case.number(beta, "a dual weight") for beta in case.per_agent(stated, "weights")]
    for agent, beta in zip(case.agents, weights, strict=True):
        require(beta.numerator > 0, "the dual weight of {} is not positive: {}", agent, beta)
    rates = [Fraction(beta.denominator, beta.numerator) for beta in weights]
    if rates == case.rates:
        return  # Already shown: β_i·d_i(c) = p_c ≤ β_k·d_k(c).
    # Price each chore at β_i·d_i(c) for one holder i. What is left to show is ``mpb``.
    prices, holders = [(0, 1)] * case.m, [0] * case.m
    for i, beta in enumerate(weights):
        top, bottom = beta.numerator, beta.denominator * case.scales[i]
        case.charge(top + bottom, len(case.bundles[i]), 0)
        for c in case.bundles[i]:
            prices[c], holders[c] = (top * case.rows[i][c], bottom), i
    if pair := mispriced(case, rates, prices):
        c, both = pair[1], (pair[0], holders[pair[1]])
        (low, k), (high, i) = sorted((weights[j] * case.cost(j, {c: 1}), j) for j in both)
        raise FalseClaim(
            f"weight * disutility of {show(case.chores[c])} is {show(high)} "
            f"for its holder {show(case.agents[i])} > {show(low)} for {show(case.agents[k])}"
        )


def check_improvement(case: Case, after: list[Fraction]) -> None:
    """These disutilities are no higher for anyone, and lower for someone."""
    for agent, old, new in zip(case.agents, case.burdens, after, strict=True):
        require(new <= old, "{} is worse off: {} > {}", agent, new, old)
    require(after != case.burdens, "nobody is better off")


def check_fpo(case: Case, name: str, holds: bool, witness: Any) -> None:
    """Confirm the dual weights, or a trade that is an improvement."""
    fields(witness, "the witness", ["weights" if holds else "trade"])
    if holds:
        return check_weights(case, witness["weights"])
    flows = defaultdict(list)  # The amounts of c that i gives (sign -1) or takes (sign 1).
    for move in array(witness["trade"], "trade"):
        fields(move, "a move", ("from", "to", "chore", "amount"))
        i, j, c = case.agent(move["from"]), case.agent(move["to"]), case.chore(move["chore"])
        amount = ratio(move["amount"], "an amount", case.limits)
        require(amount[0] > 0, "the amount {} is not positive", move["amount"])
        require(not case.forbidden(j, [c]), "{} is forbidden to {}", move["chore"], move["to"])
        flows[i, c, -1].append(amount)
        flows[j, c, 1].append(amount)
    terms = [[burden.as_integer_ratio()] for burden in case.burdens]
    for (i, c, sign), amounts in flows.items():
        flow, held = case.meter.total(amounts), Fraction(case.bundles[i].get(c, 0), case.parts[i])
        message = "{} gives {} of {} but holds {}"
        require(sign > 0 or flow <= held, message, case.agents[i], flow, case.chores[c], held)
        p, q = flow.as_integer_ratio()
        terms[i].append((sign * p * case.rows[i][c], q * case.scales[i]))
    return check_improvement(case, list(map(case.meter.total, terms)))


def read_partition(case: Case, lists: Any) -> list[Bundle]:
    """n bundles that make up exactly what is allocated."""
    bundles, supply = case.read_bundles(array(lists, "a partition", case.n))
    for chore, count, proper in zip(case.chores, supply, case.supply, strict=True):
        require(count == proper, "the witness has {} of {}, not {}", count, chore, proper)
    return bundles


def replay_po(case: Case) -> None:
    """Hand out the units in every way that leaves nobody worse off. Only a tie may remain.

    A partial allocation is dropped once it costs someone more than her own bundle. This assumes
    that costs are not negative, so that no later chore can bring her back.
    """
    own = tuple(int(burden * case.scales[i]) for i, burden in enumerate(case.burdens))
    vectors = {(0,) * case.n}
    for c in sorted(range(case.m), key=lambda c: -sum(row[c] for row in case.rows)):
        takers = [(i, row[c]) for i, row in enumerate(case.rows) if not case.forbidden(i, [c])]
        for _ in range(case.supply[c]):
            case.spend(len(vectors), max(own))
            vectors = {
                (*vector[:i], vector[i] + cost, *vector[i + 1 :])
                for vector in vectors
                for i, cost in takers
                if vector[i] + cost <= own[i]
            }
    if vectors != {own}:
        better = ", ".join(map(show, map(Fraction, min(vectors), case.scales)))
        raise FalseClaim(f"an allocation with the disutilities ({better}) dominates this one")


def check_po(case: Case, name: str, holds: bool, witness: Any) -> None:
    """Confirm the dual weights, the replay, or an allocation that is an improvement."""
    replay = isinstance(witness, dict) and "replay" in witness
    evidence = "allocation" if not holds else "replay" if replay else "weights"
    fields(witness, "the witness", [evidence])
    if not holds:
        bundles = read_partition(case, case.per_agent(witness["allocation"], "allocation"))
        for i, agent in enumerate(case.agents):
            require(
                not case.forbidden(i, bundles[i]), "the witness gives {} a forbidden chore", agent
            )
        check_improvement(case, list(map(case.cost, range(case.n), bundles)))
    elif replay:
        expect(witness["replay"] is True, "replay must be true")
        replay_po(case)
    else:
        check_weights(case, witness["weights"])
