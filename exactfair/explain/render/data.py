"""The document as JSON, with the exact value of every term in a chain."""

from collections.abc import Iterable, Iterator
from typing import Any

from exactfair.explain.chains import Chain, Term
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
from exactfair.explain.words import plain


def as_data(document: Document) -> dict[str, Any]:
    """The whole document."""
    sections = [
        {
            "key": section.key,
            "title": section.title,
            "blocks": list(_blocks(section.blocks)),
            "steps": [
                {
                    "number": step.number,
                    "stage": step.stage,
                    "title": plain(step.title),
                    "blocks": list(_blocks([*step.blocks, *step.figures])),
                }
                for step in section.steps
            ],
        }
        for section in document.sections
    ]
    return {"title": document.title, "summary": document.subtitle, "sections": sections}


def _value(term: Term) -> dict[str, Any]:
    """A worksheet has the number of a gap in place of the value, and its key has both."""
    gap = {"gap": term.blank.number} if term.blank else {}
    if term.blank and not term.blank.answer:
        return gap
    return {**gap, "value": None if term.value is None else str(term.value)}


def _blocks(blocks: Iterable[Block]) -> Iterator[dict[str, Any]]:
    for block in blocks:
        match block:
            case Paragraph():
                depth = {"indent": block.indent} if block.indent else {}
                yield {"type": "paragraph", "text": plain(block.line), **depth}
            case Argument():
                yield {
                    "type": "argument",
                    "statements": list(block.keys),
                    "title": block.title,
                    "text": plain(block.statement),
                    "blocks": list(_blocks(block.blocks)),
                }
            case Heading():
                yield {"type": "heading", "text": block.text}
            case Table():
                header, *rows = (list(map(plain, row)) for row in (block.header, *block.rows))
                yield {
                    "type": "table",
                    "text": plain(block.caption),
                    "header": header,
                    "rows": rows,
                }
            case Chain():
                links = [
                    {
                        "relation": link.relation or None,
                        "term": plain(link.term.formula),
                        **_value(link.term),
                        "note": plain(link.reason),
                    }
                    for link in block.links
                ]
                yield {"type": "chain", "links": links}
            case Citation():
                yield {"type": "citation", "title": block.title, "text": plain(block.text)}
            case Figure() if block.table:
                yield from _blocks([block.table])
