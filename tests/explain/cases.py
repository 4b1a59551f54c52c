"""What the tests of explanations share."""

from pathlib import Path

from exactfair import Instance, read_instance
from exactfair.explain import explain

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
CERTIFICATES = sorted((ROOT / "certificates" / "valid").glob("*.json"))

AGENTS = [
    '<img src="x" id="injected"></svg></script><b>',
    r"\input{missing} $x^2$ 100% #1 & ~_ ^^M",
    "[a](b) *c* `d` | {0} {{ 7*7 }} X_1 ⟦a9⟧",
]
CHORES = [
    "\x1b[31mred\x07\u202e\nline",
    "李明",
    "Nguyễn Łukasz Øß Ελένη",
    "[1cm] --- !` \"'",
    "W" * 300,
    "Иван 😀",
]


def household():
    return read_instance(EXAMPLES / "household.csv")


def awkward(method="surplus"):
    """The household, under names that mean something to one format or another."""
    return explain(Instance(household().disutilities, agents=AGENTS, chores=CHORES), method)
