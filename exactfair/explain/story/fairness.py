"""The proofs and counterexamples for the claims about envy and shares."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from gmpy2 import mpq

from exactfair.explain.chains import Chain, Term, chain, extended, greatest, product
from exactfair.explain.document import Block
from exactfair.explain.story.case import Case
from exactfair.explain.story.scope import table, text
from exactfair.explain.words import Symbol, say
from exactfair.model.verdict import Verdict
from exactfair.properties.registry import lookup

_ALL_PAIRS = 4
"""Up to so many agents, every pair is written out; beyond, only each agent's tightest."""

_SETTLED = {
    "ef1": "Dropping a costliest chore helps most, so that one settles it.",
    "efx": "Dropping a cheapest chore helps least, so that one settles it.",
    "ef1-finite": "f_i is d_i, except that a chore forbidden to i counts as her costliest allowed "
    "one. Dropping a costliest chore helps most, so that one settles it.",
    "tefx": "Handing over a cheapest chore helps least, so that one settles it.",
}


def inequalities(case: Case, verdict: Verdict) -> Iterator[Block]:
    """A claim of the kind "left ≤ right for every agent"."""
    name, witness, scope = verdict.property, verdict.witness, case.scope
    if not verdict.holds:
        if name == "ef1-finite":
            yield text(_SETTLED[name])
        for part in ("prop", "tefx") if name == "prop-or-tefx" else (name,):
            yield _counterexample(case, part, witness if part == name else witness[part])
        return
    priced = name == "ef1" and case.proves("mpb", "pef1")
    if priced:
        yield text(
            "An agent's own chores cost exactly MPB times their pay, and any others cost at least "
            "that. So an inequality between earnings becomes one between burdens."
        )
        yield from scope.cite("proposition-2")
    elif name in _SETTLED:
        yield text(_SETTLED[name])
    if case.problem.n > _ALL_PAIRS and not name.startswith("prop"):
        yield text("For each agent shown, this is the tightest of the comparisons.")
    for agent in case.featured:
        entry = witness["agents"][case.problem.agents[agent]]
        yield from _proofs(case, entry.get("by", name), agent, _chore(case, entry), priced)


def _proofs(case: Case, name: str, agent: int, chore: int | None, priced: bool) -> Iterator[Chain]:
    left = _left(case, name, agent, chore)
    if name.startswith("prop"):
        yield chain(left).then("≤", _share(case, agent), "a proportional share")
        return
    rights = {j: _right(case, name, agent, j, chore) for j in range(case.problem.n) if j != agent}
    if case.problem.n > _ALL_PAIRS:
        tightest = min(rights, key=lambda other: extended(rights[other].value))
        rights = {tightest: rights[tightest]}
    for other, right in rights.items():
        through = _through_prices(case, agent, other, chore) if priced else None
        if through:
            own, theirs = through
            proof = chain(left).then("=", own, "own chores are MPB").then("≤", theirs, "pEF1")
            yield proof.then("≤", right, "no chore beats MPB")
        else:
            yield chain(left).then("≤", right)


def _through_prices(case: Case, agent: int, other: int, chore: int | None) -> list[Term]:
    """The middle terms of Proposition 2, unless the agent may take no chore that has a price."""
    scope, prices = case.scope, case.prices or ()
    rate = scope.mpb(prices, agent)
    if not rate.value:
        return []
    pays = _left(case, "pef1", agent, chore), _right(case, "pef1", agent, other, None)
    return [product(say("{} · {}", rate.formula, p.formula), rate.value, p.finite) for p in pays]


def _counterexample(case: Case, name: str, witness: Mapping[str, Any]) -> Chain:
    agent, chore = case.problem.agent_index[witness["agent"]], _chore(case, witness)
    if witness["other"] is None:
        right = _share(case, agent)
    else:
        right = _right(case, name, agent, case.problem.agent_index[witness["other"]], chore)
    return chain(_left(case, name, agent, chore)).then(">", right)


def _chore(case: Case, entry: Mapping[str, Any]) -> int | None:
    return None if entry["chore"] is None else case.problem.chore_index[entry["chore"]]


def _left(case: Case, name: str, agent: int, chore: int | None) -> Term:
    scope, bundle, called = case.scope, case.held[agent], case.scope.own(agent)
    if name == "pef1":
        return scope.per_weight(scope.pay_less(case.prices or (), bundle, called, chore), agent)
    cost = scope.cost_less(agent, bundle, called, chore)
    return cost if name.startswith("prop") else scope.per_weight(cost, agent)


def _right(case: Case, name: str, agent: int, other: int, chore: int | None) -> Term:
    scope = case.scope
    shape = lookup(name).inequality
    assert shape is not None
    if shape.bound == "earning":
        return scope.level(case.prices or (), case.held, other)
    if shape.bound == "finite-bundle":
        return scope.per_weight(case.finite_cost(agent, other), other)
    judge = other if shape.bound == "burden" else agent
    handed = chore if shape.bound == "bundle-with-chore" else None
    return scope.per_weight(
        scope.cost_with(judge, case.held[other], scope.own(other), handed), other
    )


def _share(case: Case, agent: int) -> Term:
    return case.scope.fair_share(agent, case.ledger.totals[agent])


def maximin(case: Case, verdict: Verdict) -> Iterator[Block]:
    """A claim about the maximin share."""
    scope, witness = case.scope, verdict.witness
    if not verdict.holds:
        agent = case.problem.agent_index[witness["agent"]]
        parts = [
            Counter(map(case.problem.chore_index.__getitem__, p)) for p in witness["partition"]
        ]
        names = [(Symbol("P", str(k + 1)),) for k in range(len(parts))]
        costs = [scope.cost(agent, part, name) for part, name in zip(parts, names, strict=True)]
        rows = zip(names, map(scope.bundle, parts), (cost.value for cost in costs), strict=True)
        yield table(say("{}'s split", scope.agent(agent)), ["", "Chores", "Cost"], rows)
        worst = greatest(costs)
        yield chain(_left(case, "prop", agent, None)).then(">", worst, "its costliest bundle")
        return
    yield text(
        "The maximin share MMS_i is the costliest bundle of the agent's best split. The checker "
        "has confirmed, by a bound, a replay or cases, that no split does better."
    )
    for agent in case.featured:
        proof, share = chain(_left(case, "prop", agent, None)), _share(case, agent)
        if "shares" in witness:
            value = mpq(witness["shares"][case.problem.agents[agent]]["value"])
            yield proof.then("≤", Term(say("MMS_{}", scope.agent(agent)), value))
        elif case.ledger.burdens[agent] <= share.finite:
            yield proof.then("≤", share, "some bundle of any split costs this much")


def approximation_factor(alpha: str) -> Block:
    """How near a failed claim comes to holding."""
    if alpha == "inf":
        return text("No factor on the right-hand sides would make it hold.")
    return text("It would hold with every right-hand side multiplied by {}.", mpq(alpha))
