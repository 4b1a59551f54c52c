"""Whether an allocation is allowed at all."""

from collections.abc import Iterator

import numpy as np
from gmpy2 import mpq

from exactfair.model.problem import Problem
from exactfair.model.rational import show
from exactfair.model.verdict import Verdict
from exactfair.properties.ledger import Ledger
from exactfair.properties.record import Property, Subject, Witness


def breaches(ledger: Ledger) -> Iterator[Witness]:
    """Every forbidden pair in use, then every breach of a rule, each as a witness."""
    problem = ledger.problem
    agents, chores = problem.agents, problem.chores
    if problem.has_forbidden:
        for k in np.flatnonzero(problem.forbidden[ledger.owners, ledger.chores]):
            yield {"agent": agents[ledger.owners[k]], "chore": chores[ledger.chores[k]]}
    if problem.distinct:
        for agent, bundle, held in zip(agents, ledger.holdings, ledger.held, strict=True):
            repeated = (chores[c] for c in held if bundle[c] > 1)
            yield from ({"rule": "distinct", "agent": agent, "chore": c} for c in repeated)
    if problem.has_loads:
        for agent, load, (least, most) in zip(
            agents, ledger.loads, problem.load_bounds, strict=True
        ):
            if load < least or (most is not None and load > most):
                rule = "min-load" if load < least else "max-load"
                yield {"rule": rule, "agent": agent, "load": mpq(load)}


def _judge(subject: Subject) -> Verdict:
    breach = next(breaches(subject.ledger), None)
    return Verdict("feasible", breach is None, breach or {})


def breach_in_words(witness: Witness, problem: Problem | None = None) -> str:
    """A breach as a sentence. The ``problem`` supplies the bound that a load breaks."""
    agent, rule = witness["agent"], witness.get("rule")
    if rule is None:
        return f"{agent} holds {witness['chore']}, and that pair is forbidden."
    if rule == "distinct":
        return (
            f"{agent} holds more than one unit of {witness['chore']}, which needs different agents."
        )
    load, over = witness["load"], rule == "max-load"
    limit = "above the most" if over else "below the least"
    if problem is None:
        return f"{agent} has a load of {show(load)}, {limit} that is allowed."
    bound = problem.load_bounds[problem.agent_index[agent]][over]
    return (
        f"{agent} has a load of {show(load)}, which is {show(abs(load - bound))} {limit} allowed."
    )


FEASIBLE = Property(
    name="feasible",
    title="Feasible",
    description="Nobody holds a chore that is forbidden to them.",
    under_rules="Every rule is kept, and nobody holds a chore that is forbidden to them.",
    judge=_judge,
    failure=breach_in_words,
    supports=frozenset({"weights", "quantities", "forbidden", "distinct", "loads"}),
    fractional=True,
    by_default=lambda problem: problem.has_forbidden or problem.has_rules,
)

RECORDS = (FEASIBLE,)
