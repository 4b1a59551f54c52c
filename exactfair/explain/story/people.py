"""The allocation as each agent sees it: the envy heat map, and a plain paragraph for each."""

from collections import Counter
from collections.abc import Iterator

from exactfair.explain.document import Block, Figure, Paragraph, Section
from exactfair.explain.pictures.charts import heat_map
from exactfair.explain.story.case import Case
from exactfair.explain.story.scope import FEW_AGENTS, MOST_ROWS, table, text
from exactfair.explain.words import Line, Name, joined, say

_NEAREST = 5
_HIDDEN = {
    "▲": " by no more than one chore",
    "▲▲": " by more than any one chore. In that sense (EF1-finite) the share is not fair",
}
_STANDINGS = {
    "": "Envy nobody",
    "▲": "Envy somebody, but not after dropping one chore",
    "▲▲": "Envy somebody beyond one chore",
}


def envy_figure(case: Case) -> list[Figure]:
    """The heat map: of everybody, or else of the featured agents and their nearest rivals."""
    scope, agents = case.scope, list(range(case.problem.n))
    if case.forbidden_held or len(agents) < 2:
        return []
    caption = say("Envy: what each bundle would cost each agent")
    if scope.weighted:
        caption += (", per unit of its holder's weight",)
    if case.problem.has_forbidden:
        caption += (" (∞: it has a forbidden chore, which hides any envy)",)
    if len(agents) > FEW_AGENTS:
        featured = case.featured[:FEW_AGENTS]
        agents = [*featured, *(j for j in case.others(featured[0]) if j not in featured)]
        agents = agents[: max(len(featured), _NEAREST)]
        caption += say(" ({} and the nearest rivals)", scope.people(featured))
    names = [scope.agent(i) for i in agents]
    views = [[case.view(i, j) for j in agents] for i in agents]
    rows = (
        [(name,), *(joined(" ", [say("{}", view.theirs), say(view.mark)]) for view in row)]
        for name, row in zip(names, views, strict=True)
    )
    header: list[str | Name] = ["For", *names]
    key = "; ▲ marks envy" + ("" if case.fractional else " up to one chore, ▲▲ beyond")
    drawing = heat_map(names, views, case.fractional)
    return [Figure("envy", caption, drawing, table((*caption, key), header, rows), "handout")]


def people_section(case: Case) -> Section:
    """Why each share is fair, or is not."""
    scope, n = case.scope, case.problem.n
    blocks: list[Block] = []
    if n > FEW_AGENTS and not case.forbidden_held:
        marks = Counter(case.view(i, j).mark for i, j in case.rivals.items())
        labels = {"": _STANDINGS[""], "▲": "Envy somebody"} if case.fractional else _STANDINGS
        rows = ((label, marks[mark]) for mark, label in labels.items())
        caption = say("All {} agents", n)
        if case.problem.has_forbidden:
            caption += ("; a bundle with a chore forbidden to somebody counts as unenvied by them",)
        blocks.append(table(caption, ["Standing", "Agents"], rows))
    agents = scope.focus or (range(n) if n <= MOST_ROWS else case.featured)
    blocks += [Paragraph(joined(" ", _sentences(case, agent))) for agent in agents]
    if len(agents) < n and not scope.focus:
        blocks.append(text("Ask for anybody else with --agent NAME."))
    return Section("agents", "Agent by agent", blocks)


def _sentences(case: Case, agent: int) -> Iterator[Line]:
    scope, name = case.scope, case.scope.agent(agent)
    if agent in case.forbidden_held:
        chore = scope.chore(case.forbidden_held[agent])
        yield say("{0} has {1}, which is forbidden to {0}. That cannot stand.", name, chore)
        return
    if not case.held[agent]:
        yield say("{} has no chores, and so has nothing to envy.", name)
        return
    burden = case.ledger.burdens[agent]
    yield say(
        "{0} has {1}, a burden of {2} in {0}'s own terms.",
        name,
        scope.bundle(case.held[agent]),
        burden,
    )
    if not case.problem.has_forbidden and not case.problem.has_rules:
        share = scope.fair_share(agent, case.ledger.totals[agent]).finite
        side = "within" if burden <= share else "above"
        yield say("That is {} a proportional share, which is {}.", side, share)
    if agent in case.rivals:
        yield from _envy(case, agent, case.rivals[agent])
        yield from _hidden_envy(case, agent)


def _hidden_envy(case: Case, agent: int) -> Iterator[Line]:
    """What is left unsaid when a forbidden chore makes a light bundle count as infinitely bad."""
    if not case.problem.has_forbidden or (found := case.hidden_envy(agent)) is None:
        return
    other, view = found
    yield say(
        "But conflicts hide envy: if a chore forbidden to {0} counts as {0}'s costliest allowed "
        "one, {0} rates {1}'s bundle at {2}, and envies it{3}.",
        case.scope.agent(agent),
        case.scope.agent(other),
        view.theirs,
        "" if case.fractional else _HIDDEN[view.mark],
    )


def _envy(case: Case, agent: int, rival: int) -> Iterator[Line]:
    scope, view = case.scope, case.view(agent, rival)
    name, other = scope.agent(agent), scope.agent(rival)
    if view.theirs is None:
        yield say("Every other bundle has a chore forbidden to {0}, so {0} envies nobody.", name)
        return
    if scope.weighted:
        yield say("Per unit of weight it is {}, and what follows is in those terms.", view.own)
    yield say("The easiest other bundle is {}'s, which {} rates at {}.", other, name, view.theirs)
    chore = case.ledger.costliest[agent]
    if not view.mark:
        yield say("So {} envies nobody.", name)
    elif case.fractional or chore is None:
        yield say("So {} envies {}.", name, other)
    else:
        without = name, other, scope.chore(chore), view.reduced
        if view.mark == "▲":
            yield say(
                "So {0} envies {1}, but by no more than one chore: without {2} the burden would "
                "be {3}. In that sense (EF1) the share is fair.",
                *without,
            )
        else:
            yield say(
                "So {0} envies {1} by more than any one chore: even without {2} the burden would "
                "be {3}. In that sense (EF1) the share is not fair.",
                *without,
            )
            if case.proves("prop-or-tefx") or case.proves("tefx"):
                yield say(
                    "It does meet the other test that is proved here, proportionality or tEFX."
                )
