"""Markdown with tables, as GitHub and Jupyter read it."""

import re
from collections.abc import Iterable, Iterator, Sequence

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
from exactfair.explain.words import Line, Name, Part, Symbol

_IN_NAMES = re.compile(r"[!-/:-@\[-`{-~]|^\s|\s$")
_IN_OURS = re.compile(r"[<>|*_\[\]]")


def as_markdown(document: Document) -> str:
    """The whole document."""
    pieces = [f"# {document.title}", document.subtitle] if document.title else []
    for section in document.sections:
        pieces += [f"## {section.title}"] * bool(section.title)
        pieces += _blocks(section.blocks)
        for step in section.steps:
            pieces.append(f"### {_line(step.heading)}")
            pieces += _blocks([*step.blocks, *step.figures])
    return "\n\n".join(pieces) + "\n"


def _blocks(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        match block:
            case Paragraph():
                yield ("  " * (block.indent - 1) + "- ") * bool(block.indent) + _line(block.line)
            case Argument():
                yield f"**{block.title}.** {_line(block.statement)}"
                yield f"<details><summary>{'Proof' if block.proves else 'In full'}</summary>"
                yield from _blocks(block.blocks)
                yield "</details>"
            case Heading():
                yield f"### {block.text}"
            case Table():
                yield f"{_line(block.caption)}:"
                yield _table(block.header, block.rows)
            case Chain():
                rows = [
                    [(k.relation,), k.term.formula, k.term.stated(), k.reason] for k in block.links
                ]
                yield _table([(), ("Term",), ("Value",), ("Note",)], rows)
            case Citation():
                stated = f"**{block.title}.** {_line(block.text)}"
                yield f"> See {block.title}." if block.again else f"> {stated}"
            case Figure() if block.table:
                yield from _blocks([block.table])


def _table(header: Sequence[Line], rows: Iterable[Sequence[Line]]) -> str:
    lines = [header, [("---",)] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(_line, cells))} |" for cells in lines)


def _line(line: Line) -> str:
    return "".join(map(_part, line))


def _part(part: Part) -> str:
    if isinstance(part, Symbol):
        return _part(part.letter) + (f"<sub>{_part(part.index)}</sub>" if part.index else "")
    if isinstance(part, Name):
        # A character reference is text in every dialect; a backslash is not, before $ or (.
        return _IN_NAMES.sub(lambda found: f"&#{ord(found[0])};", str(part))
    return _IN_OURS.sub(r"\\\g<0>", str(part))
