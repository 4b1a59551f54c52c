"""What the heading of a row or column says that it holds, or only suggests."""

import re
from functools import lru_cache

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
_AFTER_NOUN = r"s?(?: ?(?:#|\d+)| (?:id|name|no|number|title|address|assigned|[a-z])s?)*\Z"
_LIKELY = {
    role: re.compile(rf"\b(?:{words})").search
    for role, words in {
        "remark": rf"(?:{_ROLES['remark']}|feedback|anything else)s?\b",
        "cost": rf"(?:{_ROLES['cost']}|affinity|similarity|pref){_AFTER_NOUN}",
        "agent": rf"(?:{_ROLES['agent']}|referee|user|e ?mail|pc|volunteer|assigned to)"
        + _AFTER_NOUN,
        "chore": rf"(?:{_ROLES['chore']}|manuscript|forum|pid){_AFTER_NOUN}",
    }.items()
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
        "conflict": r"(?:is |has |pc )?(?:conflict(?:s|ed)?(?: of interest| ?type| with)?|cois?)"
        r"|forbidden",
    }.items()
}
_BARE = re.compile(r"m(?:in|ax)(?:imum)?").fullmatch
_SUGGESTIONS = {
    "conflict": r"conflict\w*|coi|can ?not|can[’']?t|unable|unavailable|not available|exclu[ds]\w+"
    r"|can (?:you|i) not|opt(?:ed|s)? out|avoid|absent|absences?|clash(?:es)?"
    r"|veto\w*|blocked|banned|recus\w+|(?:in)?eligib\w+|allowed",
    "people": rf"needed|required|demand|head ?count|staffing|how many {_PEOPLE}|{_PEOPLE} per"
    rf"|{_NUMBER_OF}(?:slots|places|seats|copies|times|units|shifts|sessions)|team size|vacancies"
    r"|^(?:slots|places|seats|copies|count|times|frequency|units|need|needs|positions|spots)$"
    rf"|^{_PEOPLE}$",
    "weight": r"weight(?:s|ing)?|fte|wte|(?:part|full) time|contract\w*|percent\w*|entitlement"
    r"|liability|pensum|employment|seniority|(?:hours|days) ?(?:per|a|/) ?week|weekly hours"
    r"|working (?:hours|days|time)|fraction|proportion|pro rata|appointment|buy ?out"
    r"|(?:duty|time|fair|work) (?:share|factor)|^(?:share|%|hours|factor)$|%$(?<!\d%)",
    "min load": r"min|minimum|at least|fewest|lower bound",
    "max load": r"max|maximum|at most|up to|how many|limit|capacity|quota|cap|(?:work)?load"
    r"|upper bound|availability",
}
_SUGGESTS = {
    rule: re.compile(rf"(?<![^\W\d])(?:{words})(?![^\W\d])").search
    for rule, words in _SUGGESTIONS.items()
}
_SCORES = re.compile(
    r"\b(?:scores?|rat(?:e|ings?)|prefer\w*|prefs?|affinit\w+|similarit\w+|tpms|match|fit|bids?"
    r"|utilit\w+|valu(?:es?|ations?)|like|liking|love|enjoy\w*|happ(?:y|iness)|keen\w*|want"
    r"|interest\w*|expertise|relevance|suitab\w+|willing\w*|satisf\w+|stars|best|favou?rite)\b"
).search
_COSTS = re.compile(
    r"\b(?:costs?|disutilit\w+|pain|dislike|burden|effort|lower is better)\b"
).search


@lru_cache(maxsize=1 << 15)
def _words(heading: str) -> str:
    """The heading in plain words: ``Max_Load:`` and ``maxLoad`` are ``max load``."""
    spaced = re.sub(r"[-_.:*?()]|(?<=[a-z]{2})(?=[A-Z])", " ", heading[:400])
    return fold(spaced)


def rule_of(heading: str) -> str | None:
    """Which of ``AGENT_RULES``, ``CHORE_RULES`` and ``conflict`` a heading plainly names."""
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


@lru_cache(maxsize=1 << 15)
def role(heading: str) -> str | None:
    """What a column with this heading holds, if the heading is a usual one."""
    if rule := rule_of(heading):
        return rule
    word = fold(heading)
    if word in ("name", "names", "id"):
        return "agent"
    return next((role for role, matches in _HEADINGS.items() if matches(word)), None)


def likely_role(heading: str) -> str | None:
    """The role, or else that of the heading's last noun, as in ``Reviewer Email``."""
    if "@" in heading:
        return None
    words = _words(heading)
    return role(heading) or next((role for role, finds in _LIKELY.items() if finds(words)), None)


def suggested(heading: str) -> str | None:
    """The rule that a heading hints at, though it may be an agent's or a chore's name."""
    return _suggested(heading.rstrip("0123456789"))


@lru_cache(maxsize=256)
def _suggested(heading: str) -> str | None:
    words = _words(heading)
    return next((rule for rule, finds in _SUGGESTS.items() if finds(words)), None)


def suggests_scores(text: str) -> bool:
    """Whether a heading, title or question hints that a higher number is better."""
    words = _words(text)
    return _SCORES(words) is not None and not _COSTS(words)
