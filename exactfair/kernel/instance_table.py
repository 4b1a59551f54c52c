"""A plain comma-separated table as an instance. No claim rests on it.

The main program reads many more shapes. Whatever it might read in another way is refused here,
so that a file is never compared as an instance that it does not hold.
"""

import csv
import io
import re
from typing import Any
from unicodedata import normalize

from exactfair.kernel.errors import Malformed, expect

COLUMNS = {"weight": "weights", "min load": "min_loads", "max load": "max_loads"}
ROWS = ("quantity", "people needed")

UNCLEAR = re.compile(
    r"(grand|sub|row|column)?[- _]?(total[se]?|totaal|sum(s|a|me)?|averages?|avg|mean|gesamt"
    r"|insgesamt|som(me|a)|razem|итого|всего|合計|合计|σ)(?![^\W_])"
)
RULE_WORD = re.compile("min|max|needed|required|limit|head|fte|full|weight|q|conflict|coi|forb|^n")
RULE_WORDS = re.compile(
    "(min|max|imum|number|no|num|of|needed|required|limit|headcount|fte|fraction|weights?|qty"
    "|fulltimeequivalent|quantity|quantities|is|has|pc|conflict(s|ed)?|interest|type|with|cois?"
    "|forbidden|people|staff|(load|duty|dutie|paper|review|shift|chore|task|unit|assignment|job"
    "|item|submission|person|reviewer|volunteer|helper|worker|agent|marker)s?){1,8}"
)
RECORD = re.compile(
    r"(.*[ _])?id|timestamp|date|e-?mail( address)?|(start|completion) time|member #"
    r"|(remark|comment|note|description)s?([ _]?name|id)?\W*([/\\(].*)?"
)
FORM = re.compile("timestamp|zeitstempel|horodateur|marca temp|carimbo de|tijdstempel|cronologiche")
CHORE_HEADING = re.compile(
    "chore|task|item|job|paper|submission|dut[yi]|shift|what|alternative|manuscript|forum|pid"
)
COST_HEADING = re.compile(r"utilit|cost|value|bid|score|rating|pain(?!t)|pref|affinity|similarity")


def plain_table(text: str) -> dict[str, Any]:
    """The instance object of a header row of chores and a row for each agent."""
    try:
        lines = csv.reader(io.StringIO(text, newline=""), strict=True, skipinitialspace=True)
        table = [[normalize("NFC", cell.strip()) for cell in line] for line in lines if line]
    except csv.Error as error:
        raise Malformed(f"not CSV: {error}") from None
    even = len(table) > 1 and len(set(map(len, table))) == 1 and len(table[0]) > 1
    if not even or any(all(mark in "".join(row) for row in table[:60]) for mark in ";\t|"):
        raise Malformed("not a header and rows of equal length, separated by commas")
    corner = table[0][0].lower()
    is_word = corner[:1].isalpha() and corner not in ("x", "inf", "infinity", "conflict")
    expect(is_word or not corner, "the first row may be no header")
    instance: dict[str, Any] = {}
    last = next((row for row in table[1:] if row[0].lower() in ROWS), None)
    header, *rows = (row for row in table if row is not last)
    for heading, key in COLUMNS.items():
        if k := next((k for k, name in enumerate(header) if k and name.lower() == heading), 0):
            blank = "1" if key == "weights" else None
            instance[key] = [row[k] or blank for row in rows]
            for row in table:
                del row[k]
    if last:
        instance["quantities"] = [cell or "1" for cell in last[1:]]
        if last[0].lower() == "people needed":
            expect(all(re.fullmatch("[1-9][0-9]*|", cell) for cell in last[1:]), "no head counts")
            instance["distinct"] = any(cell != "1" for cell in instance["quantities"])
    agents, chores = [row[0] for row in rows], header[1:]
    require_plain_names(agents, chores, corner)
    return instance | {"agents": agents, "chores": chores, "disutilities": [r[1:] for r in rows]}


def require_plain_names(agents: list[str], chores: list[str], corner: str) -> None:
    """Refuse names that may head totals, rules or records, or the columns of a row per pair."""
    for position, name in enumerate((*agents, *chores)):
        word, is_agent = simplified(name), position < len(agents)
        letters = re.sub(r"[\W_]", "", word.replace("#", "no"))
        is_rule = RULE_WORDS.fullmatch(letters) and RULE_WORD.search(letters)
        is_first_name = is_agent and word in ("max", "min")
        is_record = not is_agent and RECORD.fullmatch(word)
        unclear = (is_rule and not is_first_name) or UNCLEAR.match(word) or is_record
        invisible = re.search("[\xa0\u200b\u2060\ufeff]", name)
        expect(name and not (unclear or invisible), "{} may be no agent or chore", name)
    headings = " ".join(map(simplified, [corner, *chores])) if len(chores) < 12 else ""
    paired = CHORE_HEADING.search(headings) and COST_HEADING.search(headings)
    expect(not FORM.search(simplified(corner)), "these may be a form's responses")
    expect(not paired, "this may have a row for each agent and chore")


def simplified(name: str) -> str:
    """A name without regard to letter case, spacing and Unicode form."""
    text = re.sub("[\u200e\u200f\xad]", "", normalize("NFKC", name).casefold())
    return " ".join(re.sub("[‐‑–]", "-", text).split())
