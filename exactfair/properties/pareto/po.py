"""Pareto optimality among integral allocations: from fPO if it holds, else by search."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from exactfair.model.errors import UndecidedError
from exactfair.model.problem import Bundles
from exactfair.model.verdict import Verdict, open_verdict
from exactfair.properties.ledger import Ledger
from exactfair.properties.pareto.dominance import dominating
from exactfair.properties.pareto.fpo import FPO, still_fpo
from exactfair.properties.pareto.trades import Move
from exactfair.properties.record import Property, Pruning, Subject, Witness, always
from exactfair.properties.search.backtracking import whole_row
from exactfair.properties.search.budget import Budget
from exactfair.properties.wording import spelled_out

if TYPE_CHECKING:
    from exactfair.properties.search.partial import Partial, Placement


def _judge(subject: Subject) -> Verdict:
    """Dual weights, a dominating allocation, or a call for replay."""
    ledger, fractional, budget = subject.ledger, subject.verdict(FPO), Budget(subject.budget)
    if fractional.holds:
        return Verdict("po", True, fractional.witness)
    if ledger.problem.has_rules:
        return open_verdict("po", "undecided", "fPO fails, and the search does not keep rules")
    agents, chores = ledger.problem.agent_index, ledger.problem.chore_index
    trade = fractional.witness["trade"]
    moves = [Move(agents[x["from"]], agents[x["to"]], chores[x["chore"]]) for x in trade]
    common = math.lcm(*(x["amount"].denominator for x in trade))
    try:
        better = (
            _whole_trade(ledger, moves, [int(x["amount"] * common) for x in trade])
            or _swap(ledger, budget)
            or _among_traders(ledger, sorted(move.giver for move in moves), budget)
            or _among(ledger, range(ledger.problem.n), budget)
        )
    except UndecidedError as error:
        return open_verdict("po", "undecided", str(error))
    if better is None:
        return Verdict("po", True, {"replay": True})
    return Verdict("po", False, {"allocation": ledger.problem.named(better)})


def _after(ledger: Ledger, trade: Iterable[tuple[Move, int]]) -> Bundles:
    bundles = [Counter(bundle) for bundle in ledger.bundles]
    for (giver, taker, chore), count in trade:
        bundles[giver][chore] -= count
        bundles[taker][chore] += count
    return [+bundle for bundle in bundles]


def _whole_trade(ledger: Ledger, moves: Sequence[Move], amounts: Sequence[int]) -> Bundles | None:
    """The fractional trade in its smallest whole numbers, if the givers have that many units."""
    divisor = math.gcd(*amounts)
    trade = [(move, amount // divisor) for move, amount in zip(moves, amounts, strict=True)]
    if all(count <= ledger.holdings[move.giver][move.chore] for move, count in trade):
        return _after(ledger, trade)
    return None


def _swap(ledger: Ledger, budget: Budget) -> Bundles | None:
    """An exchange of one unit for another that hurts neither agent and helps one."""
    owners, chores, forbidden = ledger.owners, ledger.chores, ledger.problem.forbidden
    own = ledger.numerators(owners, chores)
    for entry, (i, c) in enumerate(zip(owners.tolist(), chores.tolist(), strict=True)):
        hers, theirs = ledger.numerators(i, chores), ledger.numerators(owners, c)
        good = (hers < own[entry]) & (theirs <= own) & ~forbidden[i, chores] & ~forbidden[owners, c]
        if good.any():
            k, b = owners.item(good.argmax()), chores.item(good.argmax())
            return _after(ledger, [(Move(i, k, c), 1), (Move(k, i, b), 1)])
        budget.spend(1 + len(chores) // (2 if own.dtype == object else 16))
    return None


def _among_traders(ledger: Ledger, traders: Sequence[int], budget: Budget) -> Bundles | None:
    """Those who gain by a fractional trade often gain by a whole one, so they get a short try."""
    if len(traders) == ledger.problem.n:
        return None
    trial, better = Budget(min(budget.steps // 4, 250_000)), None
    with suppress(UndecidedError):
        better = _among(ledger, traders, trial)
    if better is None:
        budget.spend(min(trial.spent, trial.steps))
    return better


def _among(ledger: Ledger, agents: Sequence[int], budget: Budget) -> Bundles | None:
    """A dominating allocation in which only ``agents`` change their bundles."""
    chores = sorted({c for i in agents for c in ledger.held[i]})
    budget.spend(len(agents) * len(chores))
    column = {c: k for k, c in enumerate(chores)}
    rows = [whole_row(ledger.problem, i, chores, budget) for i in agents]
    bundles = [{column[c]: int(ledger.holdings[i][c]) for c in ledger.held[i]} for i in agents]
    found = dominating(rows, bundles, budget)
    if found is None:
        return None
    better = list(ledger.bundles)
    for i, bundle in zip(agents, found, strict=True):
        better[i] = {chores[k]: count for k, count in bundle.items()}
    return better


def _viable(partial: "Partial", placed: "Placement") -> bool:
    # Where fPO is required too, its test has passed already.
    if FPO.name in partial.required or still_fpo(partial, placed):
        return True
    return not dominating(partial.rows, partial.bundles, partial.budget)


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
    pruning=Pruning(_viable, effort=3),
)

RECORDS = (PO,)
