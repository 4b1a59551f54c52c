"""The envy family: each agent compares her bundle with every other, by her own costs."""

from collections.abc import Callable

from exactfair.model.problem import Problem
from exactfair.model.text import plural
from exactfair.model.verdict import Verdict
from exactfair.properties.inequalities import Sides, conclude, remainders
from exactfair.properties.ledger import Ledger
from exactfair.properties.record import Inequality, Property, Subject, Witness, always
from exactfair.properties.wording import sides, violation

AFTER_TRANSFER = Inequality("cheapest", "bundle-with-chore")


def envy_sides(ledger: Ledger, shape: Inequality, *, finite: bool = False) -> list[Sides]:
    """Each agent's comparison with the bundle that she would mind least.

    With ``finite``, forbidden chores count as they do in ``ef1-finite``, whatever the shape.
    """
    weights = ledger.problem.weights
    rivals = ledger.rivals(
        finite=finite or shape.bound == "finite-bundle", transfer=shape.bound == "bundle-with-chore"
    )
    return [
        Sides(i, chore, rest / weights[i], *rivals.get(i, (None, None)))
        for i, (chore, rest) in enumerate(remainders(ledger, shape))
    ]


def _envies(witness: Witness) -> str:
    carries, right = violation(witness)
    return f"{carries} and rates {witness['other']}'s bundle at {right}."


def _envies_after_transfer(witness: Witness) -> str:
    agent, other = witness["agent"], witness["other"]
    left, right = sides(witness["left"], witness["right"])
    return (
        f"After handing {witness['chore']} to {other}, {agent} carries {left} and rates "
        f"{other}'s bundle at {right}."
    )


def _record(
    name: str,
    title: str,
    description: str,
    shape: Inequality,
    *,
    failure: Callable[[Witness], str] = _envies,
    has_alpha: bool = False,
    by_default: Callable[[Problem], bool] = always,
) -> Property:
    def judge(subject: Subject) -> Verdict:
        found, alpha = envy_sides(subject.ledger, shape), has_alpha and subject.closeness
        return conclude(subject.problem, name, found, with_right=False, with_alpha=alpha)

    def caveat(ledger: Ledger) -> str | None:
        if not ledger.problem.has_forbidden:
            return None
        enviers = sum(each.fails for each in envy_sides(ledger, shape, finite=True))
        if not enviers:
            return None
        return (
            f"Conflicts alone make it so: it fails for {plural(enviers, 'agent')} if a chore "
            "forbidden to someone counts as their costliest allowed one."
        )

    return Property(
        name=name,
        title=title,
        description=description,
        judge=judge,
        failure=failure,
        caveat=caveat,
        supports=frozenset({"weights", "quantities", "forbidden", "distinct", "loads"}),
        fractional=shape.drops is None,
        per_weight=True,
        by_default=by_default,
        inequality=shape,
    )


EF = _record("ef", "EF", "Nobody envies anybody.", Inequality(None, "bundle"))
EF1 = _record(
    "ef1",
    "EF1",
    "Nobody envies anybody after dropping their own costliest chore.",
    Inequality("costliest", "bundle"),
    has_alpha=True,
)
EF1_FINITE = _record(
    "ef1-finite",
    "EF1-finite",
    "Counting a forbidden chore as their costliest allowed one, nobody envies anybody after "
    "dropping their own costliest chore.",
    Inequality("costliest", "finite-bundle"),
    failure=lambda witness: (
        f"{_envies(witness)[:-1]}, counting any forbidden chore as their costliest allowed one."
    ),
    has_alpha=True,
    by_default=lambda problem: problem.has_forbidden,
)
EFX = _record(
    "efx",
    "EFX",
    "Nobody envies anybody after dropping any one of their own chores.",
    Inequality("cheapest", "bundle"),
    has_alpha=True,
)
TEFX = _record(
    "tefx",
    "tEFX",
    "Nobody envies anybody after handing that agent any one chore.",
    AFTER_TRANSFER,
    failure=_envies_after_transfer,
)

RECORDS = (EF, EF1, EF1_FINITE, EFX, TEFX)
