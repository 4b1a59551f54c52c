"""The plain verdict that opens an audit: the rules, fairness, overload and exchanges."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from exactfair.model.rational import fraction, rational, show
from exactfair.model.text import plural, printable
from exactfair.model.verdict import Verdict
from exactfair.properties.describe import headline
from exactfair.properties.envy import EF, envy_sides
from exactfair.properties.feasibility import breach_in_words, breaches
from exactfair.properties.inequalities import Sides
from exactfair.properties.ledger import Ledger
from exactfair.properties.pareto.fpo import named_trade, trade_in_words
from exactfair.properties.pareto.trades import as_moves
from exactfair.properties.record import Property, Witness
from exactfair.properties.registry import fairness_name, lookup
from exactfair.properties.wording import sides

_MOST_LINES = 5
_ANSWERS = {True: "yes", False: "no", None: "not known"}


@dataclass(frozen=True)
class Overload:
    """``agent`` carries ``burden``, which is ``excess`` more than is fair beside ``other``.

    Both are in the agent's own costs. The excess is what remains after the chore that EF1 forgives.
    """

    agent: str
    other: str
    burden: Fraction
    excess: Fraction


@dataclass(frozen=True)
class PlainVerdict:
    """An audit in four answers. ``None`` is an answer that the audit does not have."""

    rules_kept: bool
    breaches: tuple[str, ...]
    """Each broken rule and each forbidden pair in use, in words."""
    fair: bool | None
    fairness: str
    """The property that ``fair`` goes by."""
    overloaded: tuple[Overload, ...]
    """Everybody for whom that property fails, the worst case first."""
    exchange_helps: bool | None
    """Whether an exchange that keeps the rules would help somebody and hurt nobody."""
    text: str

    def __str__(self) -> str:
        return self.text

    def to_dict(self) -> dict[str, Any]:
        """The same fields for JSON, with exact numbers as text."""
        overloaded = [
            {**vars(each), **{k: str(rational(vars(each)[k])) for k in ("burden", "excess")}}
            for each in self.overloaded
        ]
        return {**vars(self), "breaches": list(self.breaches), "overloaded": overloaded}


def plain_verdict(
    ledger: Ledger, verdicts: Mapping[str, Verdict], fractional: bool
) -> PlainVerdict:
    """The answers that follow from these verdicts."""
    problem = ledger.problem
    broken = [breach_in_words(breach, problem) for breach in breaches(ledger)]
    record = EF if fractional else lookup(fairness_name(problem))
    fair, why_fair, envious = _fairness(ledger, record, verdicts)
    helps, why_helps = _exchange(ledger, verdicts, fractional)
    unruled = not problem.has_rules and not problem.has_forbidden
    lines = [
        f"Rules kept: {_ANSWERS[not broken]}." + " The instance sets none." * unruled,
        *_indented(broken[:_MOST_LINES], len(broken), "more breach", "more breaches"),
        f"Fair: {_ANSWERS[fair]}. {why_fair}",
        *_indented(
            [_overload_in_words(ledger, each) for each in envious[:_MOST_LINES]],
            len(envious),
            "more agent",
        ),
        f"An exchange would help: {_ANSWERS[helps]}. {why_helps}",
    ]
    overloaded = tuple(_overload(ledger, each) for each in envious)
    text = "\n".join(map(printable, lines))
    return PlainVerdict(not broken, tuple(broken), fair, record.name, overloaded, helps, text)


def _indented(shown: list[str], total: int, *noun: str) -> Iterator[str]:
    yield from (f"  {line}" for line in shown)
    if total > len(shown):
        yield f"  And {plural(total - len(shown), *noun)}."


def _unknown(name: str, verdicts: Mapping[str, Verdict]) -> str:
    """Why there is no answer on a property."""
    feasible = verdicts.get("feasible")
    if name in verdicts or (feasible is not None and not feasible.holds):
        return "That is judged once the rules are kept."
    return f"That needs {name}, which is not among the chosen properties."


def _fairness(
    ledger: Ledger, record: Property, verdicts: Mapping[str, Verdict]
) -> tuple[bool | None, str, list[Sides]]:
    verdict = verdicts.get(record.name)
    if verdict is None or verdict.holds is None:
        return None, _unknown(record.name, verdicts), []
    if verdict.holds:
        return True, headline(verdict, ledger.problem, holdings=ledger), []
    assert record.inequality is not None
    envious = [each for each in envy_sides(ledger, record.inequality) if each.fails]
    envious.sort(key=lambda each: (each.ratio, -each.left))
    count = plural(len(envious), "agent is", "agents are")
    return False, f"{count} overloaded, so {record.title} fails.", envious


def _allowance(ledger: Ledger, envy: Sides) -> tuple[int, mpq, mpq]:
    """The envied agent, and the two sides in the envier's own costs."""
    assert envy.other is not None and envy.right is not None
    weight = ledger.problem.weights[envy.agent]
    return envy.other, envy.left * weight, envy.right * weight


def _overload(ledger: Ledger, envy: Sides) -> Overload:
    (j, left, right), names = _allowance(ledger, envy), ledger.problem.agents
    burden = ledger.burdens[envy.agent]
    return Overload(names[envy.agent], names[j], fraction(burden), fraction(left - right))


def _overload_in_words(ledger: Ledger, envy: Sides) -> str:
    (j, left, right), i, problem = _allowance(ledger, envy), envy.agent, ledger.problem
    agent, (rest, allowed) = problem.agents[i], sides(left, right)
    text = f"{agent} is overloaded by {show(left - right)}: {agent} carries "
    if envy.chore is None:
        text += rest
    else:
        text += f"{show(ledger.burdens[i])}, or {rest} without {problem.chores[envy.chore]},"
    text += f" and rates {problem.agents[j]}'s bundle at "
    if problem.weights[i] == problem.weights[j]:
        text += allowed
    else:
        rating = right / problem.weights[i] * problem.weights[j]
        text += f"{show(rating)}, which is {allowed} at {agent}'s weight"
    if envy.chore is not None and problem.forbidden[i, ledger.held[j]].any():
        text += f" (a conflict counts as {agent}'s costliest allowed chore)"
    return f"{text}."


def _exchange(
    ledger: Ledger, verdicts: Mapping[str, Verdict], fractional: bool
) -> tuple[bool | None, str]:
    fpo, po = verdicts.get("fpo"), verdicts.get("po")
    if fpo is not None and fpo.holds:
        rules = ", or breaks a rule" * ledger.problem.has_rules
        return False, f"Any that helps somebody hurts somebody else{rules}."
    split = fpo is not None and fpo.holds is False
    if fpo is not None and split and (fractional or _is_whole(fpo.witness)):
        return True, _helps(fpo.witness)
    if po is not None and po.holds is False:
        return True, _helps(_towards(ledger, po.witness["allocation"]))
    if po is not None and po.holds:
        doubt = "" if po.proved else " A search says so, and the checker has not confirmed it."
        only = "Only one that splits chores would." if split else "None of whole chores would."
        return False, only + doubt
    if split:
        state = "is undecided" if po is not None else "needs po among the chosen properties"
        return None, f"One that splits chores would; whether one of whole chores would {state}."
    if po is not None and po.witness["status"] == "undecided":
        return None, headline(po)
    return None, _unknown("fpo", verdicts)


def _is_whole(witness: Witness) -> bool:
    return all(move["amount"].denominator == 1 for move in witness["trade"])


def _helps(witness: Witness) -> str:
    return f"Somebody gains and nobody loses if {trade_in_words(witness)}."


def _towards(ledger: Ledger, allocation: Mapping[str, list[str]]) -> Witness:
    """The trade that leads to another allocation."""
    problem, change = ledger.problem, dict[tuple[int, int], mpq]()
    for i, (agent, old) in enumerate(zip(problem.agents, ledger.holdings, strict=True)):
        new = Counter(problem.chore_index[name] for name in allocation[agent])
        change.update({(i, c): mpq(new[c] - old.get(c, 0)) for c in new.keys() | old.keys()})
    return named_trade(problem, as_moves(change))
