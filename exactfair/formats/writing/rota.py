"""An allocation as a CSV file for spreadsheets."""

import csv
import io
import re
from collections.abc import Iterable

from exactfair.model.problem import Bundles, Problem

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_FORMULA = re.compile(r"[-=+@'\s＝＋－＠\u200b\u2060\ufeff]")  # Or a start that could hide one.
_CHANGED_BY_SPREADSHEETS = re.compile(
    rf"{_FORMULA.pattern}"
    r"|(?![1-9]\d{0,10}\Z|0\Z)[$€£(.]?\d[-+\d\s.,:/%)e]*(?:[ap]m)?\Z"  # A number, date or time.
    rf"|(?:\d+[- /]?{_MONTH}|{_MONTH}[- /]?\d)[-\d ,/]*\Z|(?:true|false)\Z",
    re.IGNORECASE,
)


def guarded(name: str) -> str:
    """The name, after an apostrophe if a spreadsheet would otherwise run it or rewrite it."""
    return f"'{name}" if _CHANGED_BY_SPREADSHEETS.match(name) else name


def rota_csv(problem: Problem, bundles: Bundles) -> bytes:
    """Rows of ``agent,chore``, one per unit. Excel needs the byte-order mark to assume UTF-8."""
    text = io.StringIO()
    plain, quoted = csv.writer(text), csv.writer(text, quoting=csv.QUOTE_ALL)
    plain.writerow(["agent", "chore"])
    for agent, bundle in zip(map(guarded, problem.agents), bundles, strict=True):
        for chore in sorted(bundle):
            row = [agent, guarded(problem.chores[chore])]
            # Where the list separator is another, an unquoted name would be split at it.
            writer = quoted if re.search(r"[;\t|]", "".join(row)) else plain
            writer.writerows([row] * bundle[chore])
    return text.getvalue().encode("utf-8-sig")


def upload_csv(rows: Iterable[list[str]]) -> bytes:
    """Rows for another program. Only a name that a spreadsheet would run is guarded."""
    text = io.StringIO()
    plain, quoted = csv.writer(text), csv.writer(text, quoting=csv.QUOTE_ALL)
    for row in rows:
        writer = quoted if re.search(r"[;\t|]", "".join(row)) else plain
        writer.writerow([f"'{cell}" if _FORMULA.match(cell) else cell for cell in row])
    return text.getvalue().encode()
