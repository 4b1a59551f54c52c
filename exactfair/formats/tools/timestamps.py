"""Which of a person's responses to a form is the latest."""

import re
from itertools import pairwise

from exactfair.model.errors import InputError
from exactfair.model.text import quote

_STAMP = re.compile(
    r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})(?:[ T,]+(\d\d?):(\d\d)(?::(\d\d))?(?:\.\d+)?\s*([ap])?)?",
    re.IGNORECASE,
).match
Moment = tuple[int, ...]


def latest(rows: list[int], stamps: list[str]) -> int:
    """The row with the latest stamp. Forms append, so the last row stands where stamps cannot tell.

    1/2/2026 has two readings. The other rows settle it: by a day past 12, or by being in order.
    """
    if len(rows) == 1:
        return rows[0]
    readings = [moments for first in (True, False) if (moments := _moments(stamps, first))]
    readings = [m for m in readings if all(a <= b for a, b in pairwise(m))] or readings
    found = {max(reversed(rows), key=moments.__getitem__) for moments in readings}
    if len(found) > 1:
        first, second = (quote(stamps[row]) for row in sorted(found))
        raise InputError(
            f"someone answered at {first} and at {second}, and either may be the later; "
            "delete the row that does not count"
        )
    return found.pop() if found else rows[-1]


def _moments(stamps: list[str], month_first: bool) -> list[Moment]:
    """All the stamps under one reading, or nothing if one of them does not fit it."""
    moments = []
    for stamp in stamps:
        if not (match := _STAMP(stamp)):
            return []
        a, b, c, hour, minute, second = (int(part or 0) for part in match.groups()[:6])
        date = (a, b, c) if len(match[1]) == 4 else (c, a, b) if month_first else (c, b, a)
        if date[1] > 12:
            return []
        if match[7]:
            hour = hour % 12 + 12 * (match[7].lower() == "p")
        moments.append((*date, hour, minute, second))
    return list[Moment](moments)
