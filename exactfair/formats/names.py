"""Finding the agent or chore that a name, as someone typed it, must mean."""

import numbers
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from exactfair.model.errors import InputError
from exactfair.model.text import listing, plural, quote, suggestion

_TYPOGRAPHY = str.maketrans("‘’“”‐‑–", "''\"\"---", "\u200b\u200e\u200f\u2060\ufeff\xad")


def tidy(text: str) -> str:
    """The text without stray spaces, with its accents composed."""
    if text.isascii():
        return text.strip()
    text = text.replace("\xa0", " ").strip().strip("\u200b\u2060\ufeff").strip()
    return unicodedata.normalize("NFC", text)


def _spelling(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)
    return " ".join(text.split())


def fold(text: str) -> str:
    """What is left of a name when Unicode form, spacing and letter case are disregarded."""
    return _spelling(_spelling(text).casefold())


class Names:
    """The agents or the chores of an instance."""

    def __init__(
        self, kind: str, index: Mapping[str, int], aliases: Mapping[str, str] | None = None
    ) -> None:
        self.kind, self.index = kind, index
        self._aliases = {fold(alias): name for alias, name in (aliases or {}).items()}

    def candidates(self, name: str) -> list[str]:
        """The names that ``name`` may mean. The closest kind of match wins."""
        if name in self.index:
            return [name]
        alike = self._by_fold.get(fold(name), [])
        if not alike and fold(name) in self._aliases:
            return [self._aliases[fold(name)]]
        return [other for other in alike if _spelling(other) == _spelling(name)] or alike

    def find(self, name: object) -> int:
        """The position of a name. An integer that is no name is a position itself, from 0."""
        if isinstance(name, numbers.Integral) and not isinstance(name, bool):
            return self._numbered(int(name))
        if not isinstance(name, str):
            raise InputError(f"each {self.kind} must be a name, not {type(name).__name__}")
        found = self.candidates(name)
        if len(found) == 1:
            return self.index[found[0]]
        if found:
            raise InputError(f"{self.kind} {quote(name)} matches {listing(map(quote, found))}")
        raise InputError(f"unknown {self.kind} {quote(name)}{suggestion(name, self.index)}")

    def find_all(self, names: list[Any]) -> list[int]:
        """``find`` for each, with a short cut for exact names and for plain positions."""
        with suppress(KeyError, TypeError):
            return list(map(self.index.__getitem__, names))
        positions = set(map(type, names)) == {int} and not self._has_numerals
        if positions and min(names) >= 0 and max(names) < len(self.index):
            return names
        return list(map(self.find, names))

    @cached_property
    def _has_numerals(self) -> bool:
        return any(map(str.isdigit, self.index))

    def _numbered(self, number: int) -> int:
        if number.bit_length() > 256:
            raise InputError(f"unknown {self.kind}: a number of over 70 digits")
        if str(number) in self.index or self._numbers_are_names:
            return self.find(str(number))
        if not 0 <= number < len(self.index):
            raise InputError(
                f"unknown {self.kind} {number}: there are "
                f"{plural(len(self.index), self.kind)}, and positions count from 0"
            )
        return number

    @cached_property
    def _numbers_are_names(self) -> bool:
        """With chores named 1, 2, 3, reading 0 as a position would mix two numberings."""
        return any(self.index.get(str(k), k) != k for k in range(len(self.index)))

    @cached_property
    def _by_fold(self) -> dict[str, list[str]]:
        groups: dict[str, list[str]] = {}
        for name in self.index:
            groups.setdefault(fold(name), []).append(name)
        return groups
