"""Pareto optimality among integral allocations: from fPO if it holds, else by cases."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from exactfair.model.errors import UndecidedError
from exactfair.model.problem import Bundles, Problem
from exactfair.model.verdict import Verdict, open_verdict
from exactfair.properties.feasibility import breaches
from exactfair.properties.ledger import Ledger
from exactfair.properties.pareto.fpo import FPO
from exactfair.properties.pareto.trades import Move
from exactfair.properties.record import Property, Subject, Witness, always
from exactfair.properties.search.budget import SOLVER_DISCOUNT, Budget
from exactfair.properties.search.question import Question, question_of
from exactfair.properties.search.tree import linear_guide, solve
from exactfair.properties.wording import spelled_out

_WITHIN_REACH = 4000
"""Up to so many cells a proof is likely to be found, so its programs count for still less."""


def _judge(subject: Subject) -> Verdict:
    """Dual weights, a dominating allocation, or a proof by cases that there is none."""
    ledger, fractional, budget = subject.ledger, subject.verdict(FPO), Budget(subject.budget)
    if fractional.holds:
        return Verdict("po", True, fractional.witness)
    problem, trade = ledger.problem, fractional.witness["trade"]
    agents, chores = problem.agent_index, problem.chore_index
    moves = [Move(agents[x["from"]], agents[x["to"]], chores[x["chore"]]) for x in trade]
    common = math.lcm(*(x["amount"].denominator for x in trade))
    traders = sorted({i for move in moves for i in (move.giver, move.taker)})
    try:
        better = (
            _whole_trade(ledger, moves, [int(x["amount"] * common) for x in trade])
            or _swap(ledger, budget)
            or _among_traders(ledger, traders, budget)
        )
        if better is None:
            question = _dominance(problem, ledger.bundles, budget)
            discount = SOLVER_DISCOUNT * (6 if problem.n * problem.m <= _WITHIN_REACH else 1)
            answer = solve(question, budget, second=partial(linear_guide, discount=discount))
            if answer.first is None:
                return Verdict("po", True, {"proof": question.proof(problem, answer.steps or ())})
            better = question.bundles(answer.first)
    except UndecidedError as error:
        return open_verdict("po", "undecided", str(error))
    return Verdict("po", False, {"allocation": problem.named(better)})


def _dominance(problem: Problem, bundles: Bundles, budget: Budget) -> Question:
    """The allocations of the same units that keep the rules and dominate this one."""
    question = question_of(problem, budget, stock=list(map(int, problem.allocated(bundles))))
    return question.dominating(question.counts(bundles))


def _after(ledger: Ledger, trade: Iterable[tuple[Move, int]]) -> Bundles:
    bundles = [Counter(bundle) for bundle in ledger.bundles]
    for (giver, taker, chore), count in trade:
        bundles[giver][chore] -= count
        bundles[taker][chore] += count
    return [+bundle for bundle in bundles]


def _whole_trade(ledger: Ledger, moves: Sequence[Move], amounts: Sequence[int]) -> Bundles | None:
    """The fractional trade in its smallest whole numbers, if the units and the rules allow that."""
    divisor = math.gcd(*amounts)
    trade = [(move, amount // divisor) for move, amount in zip(moves, amounts, strict=True)]
    given: Counter[tuple[int, int]] = Counter()
    for move, count in trade:
        given[move.giver, move.chore] += count
    if any(count > ledger.holdings[i].get(c, 0) for (i, c), count in given.items()):
        return None
    after = _after(ledger, trade)
    broken = ledger.problem.has_rules and any(breaches(Ledger(ledger.problem, after)))
    return None if broken else after


def _swap(ledger: Ledger, budget: Budget) -> Bundles | None:
    """An exchange of one unit for another that hurts neither agent and helps one."""
    owners, chores, barred = ledger.owners, ledger.chores, ledger.problem.forbidden
    if ledger.problem.distinct:
        barred = np.array(barred)
        barred[owners, chores] = True
    own = ledger.numerators(owners, chores)
    for entry, (i, c) in enumerate(zip(owners.tolist(), chores.tolist(), strict=True)):
        hers, theirs = ledger.numerators(i, chores), ledger.numerators(owners, c)
        good = (hers < own[entry]) & (theirs <= own) & ~barred[i, chores] & ~barred[owners, c]
        if good.any():
            k, b = owners.item(good.argmax()), chores.item(good.argmax())
            return _after(ledger, [(Move(i, k, c), 1), (Move(k, i, b), 1)])
        budget.spend(1 + len(chores) // (2 if own.dtype == object else 16))
    return None


def _among_traders(ledger: Ledger, traders: Sequence[int], budget: Budget) -> Bundles | None:
    """Those who gain by a fractional trade often gain by a whole one, so they get a short try."""
    if len(traders) == ledger.problem.n:
        return None
    chores = sorted({c for i in traders for c in ledger.held[i]})
    column = {c: k for k, c in enumerate(chores)}
    bundles = [{column[c]: count for c, count in ledger.bundles[i].items()} for i in traders]
    with budget.trial(min(budget.steps // 8, 125_000)):
        question = _dominance(ledger.problem.restricted(traders, chores), bundles, budget)
        if (counts := solve(question, budget, limit=0).first) is not None:
            better = list(ledger.bundles)
            for i, bundle in zip(traders, question.bundles(counts), strict=True):
                better[i] = {chores[k]: count for k, count in bundle.items()}
            return better
    return None


def _dominated(witness: Witness) -> str:
    bundles = witness["allocation"]
    shown = spelled_out(list(bundles.values()), list(bundles))
    return f"Another allocation helps somebody and hurts nobody{shown}."


PO = Property(
    name="po",
    title="PO",
    description="No reassignment of whole chores helps somebody and hurts nobody.",
    under_rules="No reassignment of whole chores keeps the rules, helps somebody and hurts nobody.",
    judge=_judge,
    failure=_dominated,
    supports=frozenset({"weights", "quantities", "forbidden", "distinct", "loads"}),
    needs_rules_kept=True,
    by_default=always,
    implied_by="fpo",
)

RECORDS = (PO,)
