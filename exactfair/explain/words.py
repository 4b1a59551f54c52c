"""Sentences as parts, so that each format can set names, numbers and symbols in its own way."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Literal, TypeAlias

from gmpy2 import mpq

from exactfair.model.rational import decimal, logarithm, parse
from exactfair.model.text import printable


@dataclass(frozen=True)
class Name:
    """Users' text: the name of the agent or chore at ``position``."""

    text: str
    kind: Literal["agent", "chore"]
    position: int
    peers: Sequence[str] = field(default=(), compare=False, repr=False)
    """All the names of its kind."""

    def __str__(self) -> str:
        return printable(self.text)

    def clipped(self, longest: int) -> str:
        """At most ``longest`` characters that fit none of its peers, or else its number."""
        text = str(self)
        if len(text) <= longest:
            return text
        tail = (longest - 1) // 2
        head, end = text[: longest - 1 - tail], text[len(text) - tail :]
        others = [printable(peer) for peer in self.peers if peer != self.text]
        alike = [peer for peer in others if peer.startswith(head) and peer.endswith(end)]
        if not alike:
            return f"{head}…{end}"
        fork = max(_shared_start(text, peer) for peer in alike)
        word = text.rfind(" ", 0, fork) + 1
        for start in (word, max(fork - longest // 3, 0)):
            lead = text[: (longest - 2) // 3] if longest > 15 else ""
            middle = text[start : start + longest - 2 - len(lead)].rstrip()
            if start > len(lead) and not any(middle in peer for peer in others):
                return f"{lead}…{middle}" + "…" * (start + len(middle) < len(text))
        number = f"#{self.position + 1}"
        return f"{text[: max(longest - len(number) - 1, 0)]}…{number}"


def _shared_start(first: str, second: str) -> int:
    pairs = enumerate(zip(first, second, strict=False))
    return next((k for k, (a, b) in pairs if a != b), min(len(first), len(second)))


@dataclass(frozen=True)
class Number:
    """An exact number, or infinity (``None``). Past ``longest`` characters it is shown with ≈."""

    value: mpq | None
    longest: int = 24

    def __str__(self) -> str:
        if self.value is None:
            return "∞"
        exact = str(self.value)
        if len(exact) <= self.longest:
            return exact
        near = decimal(self.value, 3 if self.longest < 12 else 5)
        same = abs(logarithm(abs(self.value))) < 1e3 and parse(near) == self.value
        return near if same else f"≈{near}"

    @property
    def rounded(self) -> bool:
        """Whether the text differs from the value."""
        return str(self).startswith("≈")


@dataclass(frozen=True)
class Symbol:
    """A mathematical letter, such as the d and the X of d_i(X_j)."""

    letter: str
    index: Name | str = ""

    def __str__(self) -> str:
        if isinstance(self.index, Name):
            return f"{self.letter}[{self.index}]"
        return f"{self.letter}_{self.index}" if self.index else self.letter


@dataclass(frozen=True)
class Blank:
    """A numbered gap in a worksheet. In the answer key it has its ``answer``."""

    number: int
    answer: str = ""

    def __str__(self) -> str:
        return f"[{self.number}] {self.answer or '______'}"


Part: TypeAlias = str | Name | Number | Symbol | Blank
Line: TypeAlias = tuple[Part, ...]
Value: TypeAlias = Part | Line | mpq | int | None
"""What can stand in a sentence. ``None`` is infinity."""

_FIELD = re.compile(
    r"\b(?P<letter>MPB|MMS|[A-Za-zβλ]['′]?)_(?:\{(?P<named>\d?)\}|(?P<index>[a-z0-9]))"
    r"|\b(?P<function>p)(?=\()|\{(?P<field>\d?)\}"
)
_SIGN = re.compile(r" ([−+]) (?=[^ ])")


def say(template: str, *values: Value) -> Line:
    """Fill ``{}`` or ``{0}`` in our own wording. ``X_1`` and ``d_{}`` are subscripts."""
    parts: list[Part] = []
    turn, done = count(), 0
    for match in _FIELD.finditer(template):
        parts.append(template[done : match.start()])
        done = match.end()
        if match["function"] or match["index"]:
            parts.append(Symbol(match["function"] or match["letter"], match["index"] or ""))
            continue
        value = values[int(match["named"] or match["field"] or next(turn))]
        if match["letter"]:
            parts.append(Symbol(match["letter"], value if isinstance(value, Name) else str(value)))
        elif isinstance(value, tuple):
            parts.extend(value)
        elif isinstance(value, str | Name | Number | Symbol | Blank):
            parts.append(value)
        else:
            parts.append(Number(None if value is None else mpq(value)))
    return tuple(part for part in (*parts, template[done:]) if part != "")


def joined(separator: str, lines: Iterable[Line]) -> Line:
    """The lines that are not empty, with a separator between them."""
    return tuple(part for line in lines if line for part in (separator, *line))[1:]


def listed(lines: Iterable[Line], most: int = 8) -> Line:
    """``a, b and c``, cut short after ``most`` items."""
    items = list(lines)
    if len(items) > most + 1:
        items[most:] = [(f"{len(items) - most:,} more",)]
    return joined(" and ", [joined(", ", items[:-1]), *items[-1:]])


def glued(text: str, space: str = "\xa0") -> str:
    """Our own text, with a space that does not break around each sign within a formula."""
    return _SIGN.sub(rf"{space}\1{space}", text)


def plain(line: Line) -> str:
    """The line as text that is safe in a terminal."""
    return "".join(map(str, line))
