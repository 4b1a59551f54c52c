"""Plain text for a terminal. It depends on neither the terminal's width nor the locale."""

import textwrap
from collections.abc import Iterable, Iterator

from exactfair.explain.chains import Chain
from exactfair.explain.document import (
    Argument,
    Block,
    Citation,
    Document,
    Figure,
    Heading,
    Paragraph,
    Table,
)
from exactfair.explain.words import glued, plain
from exactfair.model.text import text_table

_WIDTH = 96
_GLUE = "\x01"
"""Stands for a space while lines are broken. No name has a control character by then."""


def as_text(document: Document) -> str:
    """The whole document."""
    return "\n\n".join(_pieces(document)) + "\n"


def _pieces(document: Document) -> Iterator[str]:
    if document.title:
        yield f"{document.title}\n{'=' * len(document.title)}\n{_wrapped(document.subtitle)}"
    for section in document.sections:
        if section.title:
            yield f"{section.title}\n{'-' * len(section.title)}"
        yield from _blocks(section.blocks)
        for step in section.steps:
            yield _wrapped(plain(step.heading))
            for piece in _blocks([*step.blocks, *step.figures]):
                yield textwrap.indent(piece, "  ")


def _blocks(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        match block:
            case Paragraph(indent=0):
                yield _wrapped(plain(block.line))
            case Paragraph():
                yield _wrapped(plain(block.line), "  " * (block.indent - 1) + "- ")
            case Argument():
                yield _wrapped(f"{block.title}. {plain(block.statement)}")
                yield from (textwrap.indent(piece, "  ") for piece in _blocks(block.blocks))
            case Heading():
                yield f"* {block.text}"
            case Table():
                rows = ([plain(cell) for cell in row] for row in block.rows)
                grid = text_table([plain(cell) for cell in block.header], rows)
                yield f"{_wrapped(plain(block.caption))}:\n{textwrap.indent(grid, '  ')}"
            case Chain():
                yield "\n".join(
                    f"  {link.relation or ' '} {plain(link.term.formula)} "
                    f"{plain(link.term.stated())}{f'   [{plain(link.reason)}]' * bool(link.reason)}"
                    for link in block.links
                )
            case Citation():
                stated = f"{block.title}: {plain(block.text)}"
                yield _wrapped(f"See {block.title}." if block.again else stated)
            case Figure() if block.table:
                yield from _blocks([block.table])


def _wrapped(text: str, bullet: str = "") -> str:
    filled = textwrap.fill(
        glued(text, _GLUE),
        _WIDTH,
        initial_indent=bullet,
        subsequent_indent=" " * len(bullet),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return filled.replace(_GLUE, " ")
