"""Verdicts in plain words, from the properties' records."""

from exactfair.model.problem import Holdings, Problem
from exactfair.model.rational import show
from exactfair.model.text import printable
from exactfair.model.verdict import Verdict
from exactfair.properties.claims import CLAIMS
from exactfair.properties.ledger import Ledger
from exactfair.properties.registry import PROPERTIES, lookup

TITLES = {name: record.title for name, record in (PROPERTIES | CLAIMS).items()}

_OPEN = {
    "not-applicable": "Not applicable",
    "undecided": "Undecided",
    "unconfirmed": "Holds, but is not proved",
}


def headline(
    verdict: Verdict,
    problem: Problem | None = None,
    *,
    weighted: bool = False,
    holdings: Holdings | Ledger | None = None,
) -> str:
    """One or two sentences on why the property holds or fails.

    With ``weighted``, or a ``problem`` that is, they say that the sides of an envy are per unit of
    weight. The ``problem`` also gives the weight that an earning misses. With the ``holdings`` too,
    a property that holds only thanks to forbidden pairs is said to.
    """
    witness = verdict.witness
    if not verdict.proved:
        return printable(f"{_OPEN[witness['status']]}: {witness['reason']}.")
    if verdict.property in CLAIMS:
        return printable(CLAIMS[verdict.property].words(witness))
    record = lookup(verdict.property)
    word = record.success if verdict.holds else record.failure
    text = record.description if word is None else word(witness)
    if verdict.holds and problem is not None and problem.has_rules:
        text = record.under_rules or text
    if problem and "earning" in witness:
        weight = show(problem.weights[problem.agent_index[witness["agent"]]])
        text = f"{text.removesuffix('.')} (the weight is {weight})."
    weighted |= problem is not None and problem.weighted
    if weighted and record.per_weight:
        text = text.removesuffix(".") + ", per unit of weight."
    if verdict.holds and problem is not None and holdings is not None:
        ledger = holdings if isinstance(holdings, Ledger) else Ledger(problem, holdings)
        text = " ".join(filter(None, [text, record.caveat(ledger)]))
    return printable(text)
