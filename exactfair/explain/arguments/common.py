"""What the arguments share."""

from collections.abc import Iterable

from exactfair.explain.document import Argument, Block, Paragraph
from exactfair.explain.story.scope import Scope, text
from exactfair.explain.words import Name, Value, listed, say
from exactfair.lemmas.statements import STATEMENTS


def proof(scope: Scope, key: str, blocks: Iterable[Block]) -> Argument:
    """One of the paper's statements, with its proof."""
    return Argument([key], STATEMENTS[key].title, scope.statement(key), list(blocks))


def prose(scope: Scope, template: str, *values: Value) -> Paragraph:
    """A paragraph that is written for a budget of 1, in the lesson's own money."""
    return text(scope.in_budgets(template), *values)


def here(when: str, letters: dict[str, Name]) -> Paragraph:
    """Who and what the letters stand for in the numbers that follow."""
    meanings = listed(say("{} = {}", letter, name) for letter, name in letters.items())
    return text("{}, with {}:", when, meanings)


def not_met(feature: str) -> Paragraph:
    """Where to find numbers for a case that this run does not reach."""
    command = f"exactfair example --show {feature}"
    return text("That does not happen in this run. For one in which it does: {}", command)
