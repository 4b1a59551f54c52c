"""An explanation before it has a format."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from exactfair.explain.chains import Chain
from exactfair.explain.pictures.shapes import Drawing
from exactfair.explain.words import Line

Use: TypeAlias = Literal["screen", "handout", "worksheet"]
"""The barest view that keeps a block. One that a worksheet keeps gives no answer away."""


@dataclass(frozen=True)
class Paragraph:
    """Running text, or with ``indent`` an item at that depth of a list."""

    line: Line
    indent: int = 0
    asks: bool = False
    """Whether it tells what happened, and not why. A worksheet asks for its numbers."""
    use: Use = "worksheet"


@dataclass(frozen=True)
class Heading:
    """The title of one claim within a section."""

    text: str


@dataclass(frozen=True)
class Table:
    """A caption, a header and rows."""

    caption: Line
    header: Sequence[Line]
    rows: Sequence[Sequence[Line]]
    given: int | None = None
    """A worksheet asks for the numbers after so many columns. By default it gives them all."""


@dataclass(frozen=True)
class Citation:
    """A statement of the paper. On paper, its ``text`` is not printed ``again``."""

    title: str
    text: Line
    again: bool
    key: str = ""


@dataclass(frozen=True)
class Figure:
    """A drawing. Formats without pictures show ``table``, if the text has no other copy of it."""

    kind: Literal["graph", "earnings", "envy", "bundles"]
    caption: Line
    drawing: Drawing
    table: Table | None = None
    use: Use = "screen"


@dataclass(frozen=True)
class Argument:
    """A statement with its proof, which a page keeps folded. It proves the statements ``keys``."""

    keys: Sequence[str]
    title: str
    statement: Line
    blocks: Sequence["Block"]
    proves: bool = True
    """False for one that only sets the scene."""


Block: TypeAlias = Paragraph | Heading | Table | Chain | Citation | Figure | Argument


@dataclass(frozen=True)
class Step:
    """One step of the walk through a method, with the state after it in ``figures``.

    A slide is a step too. One that tells no step of the method has the number 0.
    """

    number: int
    stage: str
    title: Line
    blocks: Sequence[Block]
    figures: Sequence[Figure] = ()
    repeat: bool = False
    """Whether an earlier step was of the same kind, so that a handout can omit the reasons."""

    @property
    def heading(self) -> Line:
        """The title, after the number and the stage."""
        lead = f"Step {self.number} ({self.stage})" if self.number else self.stage
        return (f"{lead}. ", *self.title) if lead else self.title


@dataclass(frozen=True)
class Section:
    """A heading with blocks, and then any steps."""

    key: str
    title: str
    blocks: Sequence[Block]
    steps: Sequence[Step] = ()
    sampled: bool = False
    """Whether a handout or a slide may show one chain in place of a run of like ones."""


@dataclass(frozen=True)
class Document:
    """The whole explanation, or an extract, which has no title."""

    title: str
    sections: Sequence[Section]
    subtitle: str = ""
    view: Literal["lesson", "slides", "worksheet", "key"] = "lesson"

    @property
    def arguments(self) -> list[Argument]:
        """The folded proofs."""
        blocks = (block for section in self.sections for block in section.blocks)
        return [block for block in blocks if isinstance(block, Argument)]
