"""An allocation in the shape that a conference system imports."""

from exactfair.formats.tools.registry import WRITERS
from exactfair.model.errors import InputError
from exactfair.model.problem import Bundles, Problem
from exactfair.model.text import listing, quote


def upload(problem: Problem, bundles: Bundles, tool: str, notes: list[str]) -> bytes:
    """Each agent goes by her name, or by an address or number of hers that suits the tool."""
    writer = WRITERS[tool]
    others = {
        name: alias
        for alias, name in (problem.aliases or {}).items()
        if writer.reviewer.fullmatch(alias) and alias not in problem.agent_index
    }
    reviewers: dict[str, list[str]] = {chore: [] for chore in problem.chores}
    unfit = [chore for chore in problem.chores if not writer.paper.fullmatch(chore)]
    for agent, bundle in zip(problem.agents, bundles, strict=True):
        name = agent if writer.reviewer.fullmatch(agent) else others.get(agent, agent)
        unfit += [name] * bool(bundle and not writer.reviewer.fullmatch(name))
        for chore, units in bundle.items():
            if units > 1:
                raise InputError(
                    f"{quote(agent)} holds {quote(problem.chores[chore])} {units:,} times, which "
                    f"{writer.title} cannot record; pass --distinct"
                )
            reviewers[problem.chores[chore]].append(name)
    if unfit:
        names = listing(map(quote, unfit), most=3)
        notes.append(f"{writer.title} expects {writer.expects}, so it may reject {names}.")
    return writer.export(reviewers)
