"""What the heading of a row or column says that it holds."""

import re

from exactfair.formats.names import fold
from exactfair.model.cells import QUANTITY_WORDS, WEIGHT_WORDS

AGENT_RULES = ("weight", "min load", "max load")
"""What a table may state for each agent."""
CHORE_RULES = ("quantity", "people")
"""What it may state for each chore. ``people`` is a quantity that goes to different agents."""

_ROLES = {
    "agent": r"agent|person|people|who|reviewer|bidder|voter|member|worker|employee|staff"
    r"|student|player|participant|assignee",
    "chore": r"chore|task|item|job|paper|submission|duty|duties|shift|what|alternative",
    "cost": r"disutility|disutilities|cost|value|bid|utility|score|rating|pain|preference",
    "amount": r"amount|share|unit|count|time|fraction",
    "remark": r"remark|comment|note|description",
}
_HEADINGS = {
    role: re.compile(rf"(?:{words})s?(?:[ _]?(?:name|id))?(?: ?[/\\(].*)?:?").fullmatch
    for role, words in _ROLES.items()
}
_UNITS = r"(?:load|duty|dutie|paper|review|shift|chore|task|unit|assignment|job|item|submission)s?"
_PEOPLE = r"(?:people|persons|staff|reviewers|reviews|volunteers|helpers|workers|agents|markers)"
_NUMBER_OF = r"(?:(?:number|no|num|#) (?:of )?)"
_RULES = {
    rule: re.compile(pattern).fullmatch
    for rule, pattern in {
        "weight": r"(?:% ?)?fte(?: ?%| fraction)?|full time equivalent",
        "min load": rf"min(?:imum)?(?: ?{_NUMBER_OF}?{_UNITS})?|{_UNITS} min(?:imum)?",
        "max load": rf"max(?:imum)?(?: ?{_NUMBER_OF}?{_UNITS})?|{_UNITS} (?:max(?:imum)?|limit)",
        "people": rf"{_NUMBER_OF}?{_PEOPLE} (?:needed|required)|(?:needed|required) {_PEOPLE}"
        r"|head ?count|(?:number|no|num|#) (?:of )?(?:people|persons|staff|reviewers)",
    }.items()
}
_BARE = re.compile(r"m(?:in|ax)(?:imum)?").fullmatch


def _words(heading: str) -> str:
    """The heading in plain words: ``Max_Load:`` is ``max load``."""
    return " ".join(re.sub(r"[-_.:*?()]", " ", fold(heading[:200])).split())


def rule_of(heading: str) -> str | None:
    """Which of ``AGENT_RULES`` and ``CHORE_RULES`` a heading plainly names, if any."""
    if heading[-1:].isdigit():
        return None
    word = _words(heading)
    if word in WEIGHT_WORDS:
        return "weight"
    if word in QUANTITY_WORDS:
        return "quantity"
    return next((rule for rule, matches in _RULES.items() if matches(word)), None)


def may_be_name(heading: str) -> bool:
    """Whether a heading names a bound with one word. Max and Min are also people."""
    return _BARE(_words(heading)) is not None


def role(heading: str) -> str | None:
    """What a column with this heading holds, if the heading is a usual one."""
    if rule := rule_of(heading):
        return rule
    word = fold(heading)
    if word in ("name", "names", "id"):
        return "agent"
    return next((role for role, matches in _HEADINGS.items() if matches(word)), None)
