"""Propositions 1 and 2: what prices prove about an allocation on MPB edges."""

from collections.abc import Iterator

from gmpy2 import mpq

from exactfair.explain.arguments.common import here, proof
from exactfair.explain.chains import chain, extended, product, total
from exactfair.explain.document import Argument, Block
from exactfair.explain.story.case import Case
from exactfair.explain.story.scope import text
from exactfair.explain.words import say
from exactfair.model.outcome import earning


def propositions(case: Case, letter: str) -> list[Argument]:
    """Both, for the final allocation, whose bundles are called by this letter."""
    scope, prices = case.scope, case.prices or ()
    rates = [scope.mpb(prices, agent).value for agent in range(case.problem.n)]
    known = [rate for rate in rates if rate]
    if not case.proves("mpb") or len(known) < len(rates):
        return []  # Somebody may do nothing that is paid, so the sums below are not defined.
    return [
        proof(scope, "proposition-1", _efficient(case, letter, known)),
        proof(scope, "proposition-2", _fair(case, letter, known)),
    ]


def _efficient(case: Case, letter: str, rates: list[mpq]) -> Iterator[Block]:
    problem, prices, agents = case.problem, case.prices or (), range(case.problem.n)
    yield text(
        "An equilibrium here is any allocation in which everybody has only MPB chores, whatever "
        "she earns. MPB_i is the least of d_i(c) / p(c) over the chores. So d_i(S) ≥ MPB_i · p(S) "
        f"for any chores or shares S, with equality for her own bundle {letter}_i. Let z be any "
        "other division of the same chores, copies included, in fractions if you like. It pays "
        f"the same in all. Hence Σ d_i({letter}_i) / MPB_i ≤ Σ d_i(z_i) / MPB_i. If z hurt nobody "
        f"and helped somebody, its sum would be the smaller. So no such z exists: {letter} is fPO."
    )
    shares: list[dict[int, mpq]] = [{} for _ in agents]
    for chore, units in enumerate(problem.allocated(case.held)):
        able = [i for i in agents if problem.cost(i, chore) is not None]
        for agent in able:
            shares[agent][chore] = mpq(units) / len(able)
    own, even = (
        total(
            say(f"Σ d_i({name}_i) / MPB_i"),
            (problem.allowed_burden(i, x[i]) / rates[i] for i in agents),
        )
        for name, x in ((letter, case.held), ("z", shares))
    )
    paid, same = (
        total(say(f"Σ p({name}_i)"), (earning(prices, x[i]) for i in agents))
        for name, x in ((letter, case.held), ("z", shares))
    )
    yield text("If z splits each chore evenly among those who may do it:")
    line = chain(own).then("=", paid, "own chores are MPB").then("=", same, "the same chores")
    yield line.then("≤", even, "no chore beats MPB")


def _fair(case: Case, letter: str, rates: list[mpq]) -> Iterator[Block]:
    scope, prices = case.scope, case.prices or ()
    yield text(
        f"pEF1 says that p({letter}_i − c*) ≤ p({letter}_j) for all i and j, where c* is the "
        "dearest chore that i has. Multiply by MPB_i. The left side becomes her pain without c*, "
        f"since her own chores are MPB. The right side is at most d_i({letter}_j), since no chore "
        "beats MPB. That is EF1."
    )
    if scope.weighted:
        yield text("With weights, divide each left side by w_i and each right side by w_j.")
        return
    pairs = [(i, j) for i, j in case.rivals.items() if case.ledger.burdens[i]]
    if not pairs or not case.proves("pef1"):
        return
    i, j = min(
        pairs, key=lambda p: extended((r := case.rating(*p)) and r / case.ledger.burdens[p[0]])
    )
    dearest = max(sorted(case.held[i]), key=prices.__getitem__)
    rest = {c: units - (c == dearest) for c, units in case.held[i].items()}
    rest = {c: units for c, units in rest.items() if units}
    yield here("At the end", {"i": scope.agent(i), "j": scope.agent(j), "c*": scope.chore(dearest)})
    mine, theirs = f"{letter}_i − c*", f"{letter}_j"
    left, right = (
        product(say(f"MPB_i · p({name})"), rates[i], earning(prices, bundle))
        for name, bundle in ((mine, rest), (theirs, case.held[j]))
    )
    line = chain(scope.cost(i, rest, say(mine), "i")).then("=", left, "own chores are MPB")
    line = line.then("≤", right, "pEF1")
    yield line.then("≤", scope.cost(i, case.held[j], say(theirs), "i"), "no chore beats MPB")
