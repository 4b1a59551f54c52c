"""The proportional family: each agent compares her bundle with her share of all the chores."""

from exactfair.model.verdict import Verdict
from exactfair.properties.envy import AFTER_TRANSFER, TEFX, envy_sides
from exactfair.properties.inequalities import Sides, conclude, counterexample, entry, remainders
from exactfair.properties.ledger import Ledger
from exactfair.properties.record import Inequality, Property, Subject, Witness, always
from exactfair.properties.wording import violation

NO_FAIR_SHARE = {"forbidden": "a fair share has no accepted meaning with forbidden pairs"}

_SUPPORTED = frozenset({"weights", "quantities"})
_WHOLE_BUNDLE = Inequality(None, "share")


def _share_sides(ledger: Ledger, shape: Inequality) -> list[Sides]:
    weights = ledger.problem.weights
    whole = sum(weights)
    return [
        Sides(i, chore, rest, None, ledger.totals[i] * weights[i] / whole)
        for i, (chore, rest) in enumerate(remainders(ledger, shape))
    ]


def _exceeds(witness: Witness) -> str:
    carries, right = violation(witness)
    return f"{carries}, above a proportional share of {right}."


def _record(name: str, title: str, description: str, shape: Inequality) -> Property:
    plain = shape.drops is None

    def judge(subject: Subject) -> Verdict:
        found = _share_sides(subject.ledger, shape)
        return conclude(subject.problem, name, found, with_alpha=plain and subject.closeness)

    return Property(
        name=name,
        title=title,
        description=description,
        judge=judge,
        failure=_exceeds,
        supports=_SUPPORTED,
        reasons=NO_FAIR_SHARE,
        fractional=plain,
        by_default=always,
        inequality=shape,
    )


PROP = _record("prop", "PROP", "Nobody carries more than a proportional share.", _WHOLE_BUNDLE)
PROP1 = _record(
    "prop1",
    "PROP1",
    "Nobody exceeds a proportional share after dropping their costliest chore.",
    Inequality("costliest", "share"),
)
PROPX = _record(
    "propx",
    "PROPX",
    "Nobody exceeds a proportional share after dropping any one chore.",
    Inequality("cheapest", "share"),
)


def _prop_or_tefx(subject: Subject) -> Verdict:
    """Theorem 2: each agent's bundle is proportional, or tEFX-feasible for her."""
    problem, ledger, agents = subject.problem, subject.ledger, {}
    shares, envies = _share_sides(ledger, _WHOLE_BUNDLE), envy_sides(ledger, AFTER_TRANSFER)
    for share, envy in zip(shares, envies, strict=True):
        if share.fails and envy.fails:
            both = {"prop": counterexample(problem, share), "tefx": counterexample(problem, envy)}
            return Verdict("prop-or-tefx", False, both)
        by, sides = ("tefx", envy) if share.fails else ("prop", share)
        agents[problem.agents[sides.agent]] = {"by": by, **entry(problem, sides, by == "prop")}
    return Verdict("prop-or-tefx", True, {"agents": agents})


PROP_OR_TEFX = Property(
    name="prop-or-tefx",
    title="PROP or tEFX",
    description="Each agent is within a proportional share, or envies nobody after handing over "
    "any one chore.",
    judge=_prop_or_tefx,
    failure=lambda witness: f"{PROP.failure(witness['prop'])} {TEFX.failure(witness['tefx'])}",
    supports=_SUPPORTED,
    reasons=NO_FAIR_SHARE,
    by_default=always,
    implied_by="tefx",
)

RECORDS = (PROP, PROP1, PROPX, PROP_OR_TEFX)
