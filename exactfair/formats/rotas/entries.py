"""The names in one cell: a name, or a list such as ``dishes × 2, bins and laundry``."""

import re
from collections import Counter

from exactfair.formats.names import Names, fold
from exactfair.formats.writing.rota import guarded
from exactfair.model.errors import InputError
from exactfair.model.text import quote

_SEPARATORS = re.compile(r"(\s*+(?:[,;|/&+\n、，；]|(?<=\s)and(?=\s))\s*+)")
_SPACES = re.compile(r"(\s+)")
_TIMES = re.compile(r"(?s)(.*\S) ?(?:(?:×| [x*]) ?(\d{1,9})|\([x×] ?(\d{1,9})\))").fullmatch
_NOTHING = {"", "-", "–", "—", "none", "(none)", "n/a"}
_MOST_PIECES = 8
"""The most parts into which the separators cut one name."""


class Entries:
    """Reads cells as names of one ``kind``, and remembers what it found."""

    def __init__(self, names: Names) -> None:
        self.names, self.kind = names, names.kind
        self._read: dict[str, list[Counter[str]]] = {}

    def is_name(self, cell: str) -> bool:
        """Whether the whole cell is one name."""
        return bool(self.names.candidates(self._unguarded(cell)))

    def holds(self, cell: str) -> bool:
        """Whether a cell names somebody or something, and holds nothing else."""
        return any(self._readings(cell))

    def mentions(self, cell: str) -> bool:
        """Whether any part of a cell is a name."""
        return self.holds(cell) or any(map(self.is_name, _SEPARATORS.split(cell)[::2]))

    def listed(self, cell: str) -> Counter[int]:
        """How often a cell lists each position. It is refused if unknown or ambiguous."""
        readings = self._readings(cell)
        if len(readings) > 1:
            raise InputError(
                f"{quote(cell)} splits into {self.kind}s in several ways; give each its own cell"
            )
        if not readings:
            pieces = _SEPARATORS.split(cell)[::2]
            unknown = (p for p in pieces if p and not self.holds(p))
            self.one(next(unknown, cell) if self.mentions(cell) else cell)
        found: Counter[int] = Counter()
        for name, times in readings[0].items():
            found[self.names.find(name)] += times
        return found

    def one(self, cell: str) -> int:
        """The position of the one name in a cell."""
        if not cell:
            raise InputError(f"the {self.kind} is blank")
        try:
            return self.names.find(self._unguarded(cell))
        except InputError as error:
            advice = "" if self.is_name(cell) else f" (--{self.kind}-list adds one without a bid)"
            raise InputError(f"{error}{advice}") from None

    def _unguarded(self, text: str) -> str:
        """A name, less the apostrophe with which a rota guards it."""
        if text.startswith("'") and text[1:] in self.names.index and guarded(text[1:]) == text:
            return text[1:]
        return text[1:] if text.startswith("'") and not self.names.candidates(text) else text

    def _readings(self, cell: str) -> list[Counter[str]]:
        if cell not in self._read:
            if (one := self._one(cell)) is not None:
                self._read[cell] = [one]
            elif fold(cell) in _NOTHING:
                self._read[cell] = [Counter()]
            else:
                self._read[cell] = self._split(_SEPARATORS.split(cell.strip()))
                self._read[cell] = self._read[cell] or self._split(_SPACES.split(cell.strip()))
        return self._read[cell]

    def _one(self, text: str) -> Counter[str] | None:
        if self.is_name(text):
            return Counter({self._unguarded(text): 1})
        match = _TIMES(text) if len(text) < 2000 else None
        if match and self.is_name(match[1]):
            return Counter({self._unguarded(match[1]): int(match[2] or match[3])})
        return None

    def _split(self, parts: list[str]) -> list[Counter[str]]:
        """Up to two ways to join the pieces into names. Separators are at the odd positions."""
        if len(parts) == 1:
            return []
        # ways[k] has the readings of parts[:k], each as its last name and a link to the rest.
        ways: dict[int, list[_Way]] = {0: [None]}
        for stop in range(1, len(parts) + 1, 2):
            found = list(ways[stop - 1]) if not parts[stop - 1] else []
            for start in range(stop - 1, max(-1, stop - 2 * _MOST_PIECES), -2):
                if ways[start] and (one := self._one("".join(parts[start:stop]))):
                    found += [(one, way) for way in ways[start]]
            ways[stop + 1] = found[:2]
        return list(map(_collected, ways[len(parts) + 1]))


_Way = tuple[Counter[str], "_Way"] | None


def _collected(way: _Way) -> Counter[str]:
    names: Counter[str] = Counter()
    while way is not None:
        names.update(way[0])
        way = way[1]
    return names
