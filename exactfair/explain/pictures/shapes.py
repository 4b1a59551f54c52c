"""The three shapes that every figure is made of. Lengths are pixels, and y grows downwards."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from exactfair.explain.words import Name

WIDTH = 480
_SQUEEZE = 1.15
"""A name is set this much smaller before any of it is cut."""

INK = "#1b2430"
GREY = "#5f6b7a"
RULE = "#c3cad4"
PALE = "#f1f4f8"
MIST = "#e2e5e9"
WHITE = "#ffffff"
BLUE = "#0b62b4"
SKY = "#b5d4f1"
NAVY = "#27496d"
ORANGE = "#b84a00"

Dash: TypeAlias = Literal["solid", "dashed", "dotted"]
DASHES: dict[Dash, tuple[float, ...]] = {"solid": (), "dashed": (6, 4), "dotted": (2, 3)}


@dataclass(frozen=True)
class Stroke:
    """A straight line. ``role`` says what an edge of a graph stands for."""

    x1: float
    y1: float
    x2: float
    y2: float
    colour: str = INK
    width: float = 1
    dash: Dash = "solid"
    role: str = ""


@dataclass(frozen=True)
class Box:
    """A rectangle from its top left corner. ``role`` marks the nodes of a graph."""

    x: float
    y: float
    width: float
    height: float
    fill: str
    border: str | None = None
    radius: float = 0
    dash: Dash = "solid"
    role: str = ""


@dataclass(frozen=True)
class Label:
    """One line of text, centred on ``y``, that must not be wider than ``max_width``."""

    x: float
    y: float
    text: str | Name
    max_width: float
    anchor: Literal["start", "middle", "end"] = "middle"
    size: float = 13
    colour: str = INK
    bold: bool = False

    @cached_property
    def shown(self) -> str:
        """The text, with a name cut to fit."""
        if not isinstance(self.text, Name):
            return self.text
        for length in range(min(len(str(self.text)), 60), 3, -1):
            text = self.text.clipped(length)
            if text_width(text, self.size, self.bold) <= self.max_width * _SQUEEZE:
                return text
        return self.text.clipped(4)

    @property
    def points(self) -> float:
        """The size of the type, less if the text would not fit."""
        width = text_width(self.shown, self.size, self.bold)
        return self.size if width <= self.max_width else self.size * self.max_width / width


Shape: TypeAlias = Stroke | Box | Label


@dataclass(frozen=True)
class Drawing:
    """Shapes, from back to front."""

    width: float
    height: float
    shapes: Sequence[Shape]


def text_width(text: str, size: float, bold: bool = False) -> float:
    """An estimate that is wide enough for the common sans-serif fonts."""
    return sum(map(_advance, text)) * size * (1.12 if bold else 1)


def _advance(char: str) -> float:
    if char in " .,:;'/|()iljtfr":
        return 0.38
    if char in "mwMW@%…":
        return 1.0
    if char.isalnum() and ord(char) < 0x2000:
        return 0.76 if char.isupper() else 0.64
    return 1.25 if unicodedata.east_asian_width(char) in "WF" else 0.86
