"""Equitability: each agent's burden against every other's, each by her own costs.

Unlike envy, this compares one agent's costs with another's, so they must share a unit.
"""

from exactfair.model.verdict import Verdict
from exactfair.properties.inequalities import Sides, conclude, least_other, remainders
from exactfair.properties.record import Inequality, Property, Subject, Witness
from exactfair.properties.wording import violation


def _carries_more(witness: Witness) -> str:
    carries, right = violation(witness)
    return f"{carries}, and {witness['other']} carries {right} by their own costs."


def _record(name: str, title: str, which: str, shape: Inequality) -> Property:
    def judge(subject: Subject) -> Verdict:
        ledger, weights = subject.ledger, subject.problem.weights
        lightest = least_other([d / w for d, w in zip(ledger.burdens, weights, strict=True)])
        found = [
            Sides(i, chore, rest / weights[i], *lightest[i])
            for i, (chore, rest) in enumerate(remainders(ledger, shape))
        ]
        return conclude(subject.problem, name, found)

    return Property(
        name=name,
        title=title,
        description=f"Without {which}, nobody carries more than anybody else, each by their own "
        "costs.",
        judge=judge,
        failure=_carries_more,
        supports=frozenset({"weights", "quantities", "forbidden", "distinct", "loads"}),
        per_weight=True,
        inequality=shape,
    )


RECORDS = (
    _record("eq1", "EQ1", "their costliest chore", Inequality("costliest", "burden")),
    _record("eqx", "EQX", "any one of their chores", Inequality("cheapest", "burden")),
)
