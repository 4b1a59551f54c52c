"""The claims about rules, and those of a certificate that has no allocation."""

from collections.abc import Iterator, Mapping
from typing import Any

from gmpy2 import mpq

from exactfair.explain.chains import Term, chain, counted, total
from exactfair.explain.document import Block
from exactfair.explain.story.case import Case
from exactfair.explain.story.scope import Scope, table, text
from exactfair.explain.words import Value, say
from exactfair.model.verdict import Verdict


def feasibility(case: Case, verdict: Verdict) -> Iterator[Block]:
    """The loads beside their bounds."""
    scope, problem, rule = case.scope, case.problem, verdict.witness.get("rule", "")
    if verdict.holds:
        agents = case.featured if problem.has_loads else []
    else:
        agents = [problem.agent_index[verdict.witness["agent"]]] if rule.endswith("load") else []
    for agent in agents:
        (least, most), name = problem.load_bounds[agent], scope.agent(agent)
        load = Term(say("|X_{}|", name), mpq(case.ledger.loads[agent]))
        line = (
            chain(counted("the least load", least, given=True)).against(load)
            if least
            else chain(load)
        )
        if most is not None:
            line = line.against(counted("the greatest load", most, given=True))
        if len(line.links) > 1:
            yield line


def shortfall(scope: Scope, witness: Mapping[str, Any]) -> Iterator[Block]:
    """The count that shows that no allocation keeps the rules."""
    problem, rows = scope.problem, list[list[Value]]()
    most = [1 if problem.distinct else units for units in problem.quantities]
    if "chores" in witness:
        chores = [problem.chore_index[name] for name in witness["chores"]]
        needs, limits = [problem.quantities[c] for c in chores], []
        for i, (_, bound) in enumerate(problem.load_bounds):
            open_ = sum(most[c] for c in chores if problem.cost(i, c) is not None)
            limits.append(open_ if bound is None else min(bound, open_))
            rows.append([scope.agent(i), open_, bound, limits[-1]])
        yield text("Count the units of {}.", scope.bundle(dict.fromkeys(chores, 1)))
        caption, header = (
            "What each agent can take",
            ["Agent", "Open to her", "Greatest load", "At most"],
        )
    else:
        agents = [problem.agent_index[name] for name in witness["agents"]]
        needs, limits = [problem.load_bounds[i][0] for i in agents], []
        for c, units in enumerate(problem.quantities):
            open_ = most[c] * sum(problem.cost(i, c) is not None for i in agents)
            limits.append(min(units, open_))
            rows.append([scope.chore(c), open_, units, limits[-1]])
        yield text("Count the least loads of {}.", scope.people(agents))
        caption, header = (
            "What each chore can give them",
            ["Chore", "Open to them", "Units", "At most"],
        )
    yield table(say(caption), header, rows, given=3)
    needed, possible = (
        total(say("needed"), map(mpq, needs)),
        total(say("possible"), map(mpq, limits)),
    )
    yield chain(needed).then(">", possible, "so the rules cannot be met")
