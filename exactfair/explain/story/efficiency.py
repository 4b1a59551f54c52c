"""The proofs and counterexamples for the claims about efficiency and prices."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from gmpy2 import mpq

from exactfair.explain.chains import Term, chain, difference, least, product, total
from exactfair.explain.document import Block
from exactfair.explain.story.by_cases import undominated
from exactfair.explain.story.case import Case
from exactfair.explain.story.scope import FEW_CHORES, MOST_ROWS, Bundle, table, text
from exactfair.explain.words import Value, say
from exactfair.market.mpb import cheapest
from exactfair.model.rules import load_range
from exactfair.model.verdict import Verdict


def pareto(case: Case, verdict: Verdict) -> Iterator[Block]:
    """A claim of PO or fPO."""
    witness, problem = verdict.witness, case.problem
    if "replay" in witness or "proof" in witness:
        yield from undominated(case, verdict)
    elif verdict.holds and verdict.property == "po" and case.proves("fpo"):
        yield text("It follows from fPO: a reassignment of whole chores is one kind of trade.")
    elif verdict.holds:
        beta = [mpq(witness["weights"][agent]) * case.scope.budget for agent in problem.agents]
        ruled = problem.has_rules or "min_loads" in witness
        yield from _ruled_weights(case, beta, witness) if ruled else _weights(case, beta)
    elif "trade" in witness:
        yield from _trade(case, witness["trade"])
    else:
        bundles = [witness["allocation"].get(agent, []) for agent in problem.agents]
        yield from _improved(case, [Counter(problem.chore_index[c] for c in b) for b in bundles])


def _weighed(case: Case, beta: Sequence[mpq], agent: int, chore: int) -> Term:
    formula = say("β_{0} · d_{0}({1})", case.scope.agent(agent), case.scope.chore(chore))
    return product(formula, beta[agent], case.problem.allowed_cost(agent, chore))


def _weights(case: Case, beta: Sequence[mpq]) -> Iterator[Block]:
    scope, problem, weighed = case.scope, case.problem, partial(_weighed, case, beta)
    yield text(
        "Weigh each agent's pain by a positive number β_i. Every chore is with an agent whose "
        "weighted pain for it is least; the next least is shown beside it."
    )
    rows = ((scope.agent(i), beta[i]) for i in case.featured)
    caption = "The weights in the certificate" + ", times B" * (scope.budget != 1)
    yield table(say(caption), ["Agent", "β_i"], rows)
    pairs = [(i, c) for i in case.featured for c in sorted(case.held[i])]
    for agent, chore in pairs if scope.small else pairs[:FEW_CHORES]:
        allowed = (k for k in range(problem.n) if problem.cost(k, chore) is not None)
        if others := [weighed(k, chore) for k in allowed if k != agent]:
            yield chain(weighed(agent, chore)).then("≤", least(others))
    burdens = zip(beta, case.ledger.burdens, strict=True)
    floors = zip(cheapest(problem, beta)[0], problem.allocated(case.held), strict=True)
    yield text("So the total weighted pain is the least that any division of these chores has:")
    yield chain(total(say("Σ β_i · d_i(X_i)"), (b * d for b, d in burdens)), "over agents").then(
        "=", total(say("Σ min β_k · d_k(c)"), (p * units for p, units in floors)), "over chores"
    )
    yield text("A trade that helped somebody and hurt nobody would lower it. So there is none.")
    if case.proves("mpb"):
        yield from scope.cite("proposition-1")


def _ruled_weights(case: Case, beta: Sequence[mpq], witness: Mapping[str, Any]) -> Iterator[Block]:
    """The dual of the transportation problem, within the instance's loads or the witness's."""
    scope, problem = case.scope, case.problem
    multipliers = [mpq(witness.get("load_multipliers", {}).get(name, 0)) for name in problem.agents]
    bounds = list(problem.load_bounds)
    if "min_loads" in witness:
        pairs = ((witness["min_loads"][a], witness["max_loads"][a]) for a in problem.agents)
        bounds = [(int(mpq(low)), None if high is None else int(mpq(high))) for low, high in pairs]
    loaded = any(multipliers)

    def weighed(agent: int, chore: int) -> Term:
        term = _weighed(case, beta, agent, chore)
        if not loaded:
            return term
        formula = term.formula + say(" + λ_{}", scope.agent(agent))
        if multipliers[agent] < 0:
            return difference(formula, term.finite, -multipliers[agent])
        return total(formula, [term.finite, multipliers[agent]])

    yield text(
        "Weigh each agent's pain by a positive number β_i{}. No chore could then pass to somebody "
        "who counts it less{}; the least such count is shown beside the holder's.",
        say(", and add λ_i for each unit that she holds" * loaded),
        ", among those who do not hold it already" * problem.distinct,
    )
    columns: dict[str, list[Value]] = {"Agent": [scope.agent(i) for i in case.featured]}
    columns["β_i"] = [beta[i] for i in case.featured]
    if loaded or "min_loads" in witness:
        columns["λ_i"] = [multipliers[i] for i in case.featured]
        columns["Load"] = [case.ledger.loads[i] for i in case.featured]
        columns["Bounds"] = [load_range(*bounds[i]) for i in case.featured]
    rows = zip(*columns.values(), strict=True)
    yield table(say("The numbers in the certificate"), list(columns), rows)
    held = [(i, c) for i in case.featured for c in sorted(case.held[i])]
    for agent, chore in held[: MOST_ROWS if scope.small else FEW_CHORES]:
        takers = (
            k
            for k in range(problem.n)
            if k != agent
            and problem.cost(k, chore) is not None
            and not (problem.distinct and case.held[k].get(chore, 0) >= 1)
        )
        if others := [weighed(k, chore) for k in takers]:
            yield chain(weighed(agent, chore)).then("≤", least(others))
    if loaded:
        yield text(
            "λ_i is positive only for an agent at her greatest load, and negative only for one at "
            "her least. So no trade within the bounds raises Σ λ_i · |X_i|."
        )
    yield text(
        "So no trade that keeps {} lowers Σ β_i · d_i(X_i). One that helped somebody and hurt "
        "nobody would lower it, so there is none.",
        "these narrower bounds and the other rules" if "min_loads" in witness else "the rules",
    )


def _trade(case: Case, trade: Sequence[Mapping[str, str]]) -> Iterator[Block]:
    scope, problem, rows = case.scope, case.problem, []
    after = [dict(bundle) for bundle in case.held]
    for move in trade:
        giver, taker = problem.agent_index[move["from"]], problem.agent_index[move["to"]]
        chore, amount = problem.chore_index[move["chore"]], mpq(move["amount"])
        after[giver][chore] = after[giver].get(chore, 0) - amount
        after[taker][chore] = after[taker].get(chore, 0) + amount
        rows.append((scope.agent(giver), scope.amount(chore, amount), scope.agent(taker)))
    yield table(say("The trade"), ["From", "What", "To"], rows)
    yield from _improved(case, [{c: a for c, a in bundle.items() if a} for bundle in after])


def _improved(case: Case, after: Sequence[Bundle]) -> Iterator[Block]:
    scope = case.scope
    changed = [i for i, bundle in enumerate(after) if dict(bundle) != case.held[i]]
    changed.sort(key=lambda i: case.problem.burden(i, after[i]) == case.ledger.burdens[i])
    rows = ((scope.agent(i), scope.bundle(after[i])) for i in changed)
    yield table(say("The better allocation Z, where it differs"), ["Agent", "Chores"], rows)
    for agent in changed[:MOST_ROWS]:
        new = scope.cost(agent, after[agent], scope.own(agent, "Z"))
        old = scope.cost(agent, case.held[agent], scope.own(agent))
        yield chain(new).against(old, "better off" if new.value != old.value else "no worse off")


def minimum_pain(case: Case, verdict: Verdict) -> Iterator[Block]:
    """A claim of MPB."""
    if not verdict.holds:
        yield _mpb_violation(case, verdict.witness)
        return
    scope, prices = case.scope, case.prices or ()
    yield from scope.pain_tables(prices, case.held)
    for agent in case.featured:
        if paid := [c for c in sorted(case.held[agent]) if prices[c]]:
            proof = chain(scope.mpb(prices, agent), "the least over all chores")
            for chore in paid[:FEW_CHORES]:
                proof = proof.then("=", scope.pain_per_buck(prices, agent, chore))
            yield proof


def _mpb_violation(case: Case, witness: Mapping[str, Any]) -> Block:
    scope, problem, prices = case.scope, case.problem, case.prices or ()
    agent, chore = problem.agent_index[witness["agent"]], problem.chore_index[witness["chore"]]
    name = scope.agent(agent)
    if witness["better"] is None:
        pain = Term(say("d_{}({})", name, scope.chore(chore)), problem.cost(agent, chore))
        return chain(pain).then(">", Term(say("p({})", scope.chore(chore)), prices[chore]))

    def crossed(done: int, paid: int) -> Term:
        formula = say("d_{}({}) · p({})", name, scope.chore(done), scope.chore(paid))
        return product(formula, problem.allowed_cost(agent, done), prices[paid])

    better = problem.chore_index[witness["better"]]
    return chain(crossed(chore, better)).then(">", crossed(better, chore), "cross-multiplied")


def equal_incomes(case: Case, verdict: Verdict) -> Iterator[Block]:
    """A claim of CEEI."""
    scope, witness, prices = case.scope, verdict.witness, case.prices or ()
    if "mpb" in witness:
        yield _mpb_violation(case, witness["mpb"])
        return
    epsilon = mpq(witness["epsilon"])
    low, high = Term(say("1 − ε"), 1 - epsilon), Term(say("1 + ε"), 1 + epsilon)
    if not verdict.holds:
        earned = scope.level(prices, case.held, case.problem.agent_index[witness["agent"]])
        yield chain(earned).against(low if earned.finite < low.finite else high)
        return
    if not case.proves("mpb"):
        yield from minimum_pain(case, verdict)
    for agent in case.featured:
        yield chain(low).then("≤", scope.level(prices, case.held, agent)).then("≤", high)
