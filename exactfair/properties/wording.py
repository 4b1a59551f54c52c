"""Phrases that the records of several properties share."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactfair.model.rational import rational, show
from exactfair.properties.record import Witness


def sides(larger: mpq, smaller: mpq) -> tuple[str, str]:
    """Two unequal numbers as text that differs too, however close they are."""
    left, right = show(larger), show(smaller)
    if left.lstrip("≈") != right.lstrip("≈"):
        return left, right
    whole = str(rational(larger)), str(rational(smaller))
    if max(map(len, whole)) <= 80:
        return whole
    return left, f"{right} (less by {show(larger - smaller)})"


def violation(witness: Witness) -> tuple[str, str]:
    """A failed inequality's left side as a clause about the agent, and its right side."""
    agent, chore = witness["agent"], witness["chore"]
    left, right = sides(witness["left"], witness["right"])
    if chore is None:
        return f"{agent} carries {left}", right
    return f"Without {chore}, {agent} still carries {left}", right


def spelled_out(bundles: Sequence[Sequence[str]], agents: Sequence[str] = ()) -> str:
    """The bundles after a colon, if they fit in a sentence."""
    if len(bundles) > 6 or sum(map(len, bundles)) > 12:
        return ""
    texts = ["{" + ", ".join(bundle) + "}" for bundle in bundles]
    if agents:
        texts = [f"{agent} {text}" for agent, text in zip(agents, texts, strict=True)]
    return ": " + ", ".join(texts)
