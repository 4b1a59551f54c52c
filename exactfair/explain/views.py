"""The handout, the slides and the worksheet. Each is made from the one document of a lesson."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby, pairwise

from exactfair.explain.chains import Chain, Link
from exactfair.explain.document import (
    Argument,
    Block,
    Citation,
    Document,
    Figure,
    Heading,
    Paragraph,
    Section,
    Step,
    Table,
)
from exactfair.explain.words import Blank, Line, Number, plain

_LINES, _NARROW, _WIDE = 21, 58, 104
"""The lines on a slide, and the characters on a line beside a figure and without one."""
_SQUEEZED = 29
"""So many lines are set smaller, to keep a step on one slide."""
_SAMPLED = "One case of each inequality is written out. The checker has tested them all."
_FILL_IN = "Fill in each numbered gap. Give exact values, except where the data carry ≈."


def brief(document: Document) -> Document:
    """Without the general arguments."""
    return replace(document, sections=[s for s in document.sections if s.key != "arguments"])


def handout(document: Document) -> Document:
    """For paper: the figures that matter, and each reason and statement once."""
    proved = {key for argument in document.arguments for key in argument.keys}

    def shortened(step: Step) -> Step:
        blocks: list[Block] = [
            _referred(block, proved)
            for block in step.blocks
            if not (step.repeat and _is_reason(block))
        ]
        kept = [
            f
            for f in step.figures
            if f.use != "screen" and not (step.repeat and f.use == "handout")
        ]
        blocks += [f.table for f in step.figures if f.table and f not in kept]
        return replace(step, blocks=blocks, figures=kept)

    sections = [replace(s, steps=list(map(shortened, s.steps))) for s in _sampled(document)]
    return replace(document, sections=sections)


def _referred(block: Block, proved: set[str]) -> Block:
    """A statement that is proved further down is only named."""
    cited = isinstance(block, Citation) and block.key in proved and replace(block, again=True)
    return cited or block


def _is_reason(block: Block) -> bool:
    return isinstance(block, Citation) or (isinstance(block, Paragraph) and not block.asks)


def _sampled(document: Document) -> Iterator[Section]:
    """The sections, with one chain for each run of them where a sample will do."""
    shown = [block for s in document.sections for step in s.steps for block in step.blocks]
    for section in document.sections:
        if not section.sampled:
            yield section
            continue
        blocks: list[Block] = [Paragraph((_SAMPLED,))]
        for before, block in pairwise([None, *section.blocks]):
            repeated = isinstance(block, Citation | Table) and block in shown
            if (
                block
                and not repeated
                and not (isinstance(block, Chain) and isinstance(before, Chain))
            ):
                blocks.append(block)
        yield replace(section, blocks=blocks)


def worksheet(document: Document, answers: bool) -> Document:
    """The handout with gaps for its numbers, or with ``answers`` in the same gaps."""
    gaps = _Gaps(answers)
    left_out = {"agents", "proofs"} if document.arguments else {"agents"}
    sections = [
        replace(
            section,
            blocks=gaps.blocks(section.blocks),
            steps=[
                replace(step, blocks=gaps.blocks(step.blocks), figures=_givens(step.figures))
                for step in section.steps
            ],
        )
        for section in handout(document).sections
        if section.key not in left_out
    ]
    if answers:
        return Document("Answer key", sections, "The worksheet, with its gaps filled in.", "key")
    return Document("Worksheet", sections, _FILL_IN, "worksheet")


def _givens(figures: Iterable[Figure]) -> list[Figure]:
    return [figure for figure in figures if figure.use == "worksheet"]


class _Gaps:
    """Numbers the gaps in the order in which they are read."""

    def __init__(self, answers: bool) -> None:
        self.answers, self.numbers = answers, count(1)

    def blocks(self, blocks: Iterable[Block]) -> list[Block]:
        kept = (b for b in blocks if not isinstance(b, Figure | Paragraph) or b.use == "worksheet")
        return [self._block(block) for block in kept]

    def _block(self, block: Block) -> Block:
        match block:
            case Paragraph(asks=True):
                return replace(block, line=self._line(block.line))
            case Table(given=int(given)):
                rows = [[*row[:given], *map(self._line, row[given:])] for row in block.rows]
                return replace(block, rows=rows)
            case Chain():
                return Chain(tuple(map(self._link, block.links)))
            case Argument():
                return replace(block, blocks=self.blocks(block.blocks))
        return block

    def _line(self, line: Line) -> Line:
        return tuple(self._gap(str(part)) if isinstance(part, Number) else part for part in line)

    def _link(self, link: Link) -> Link:
        if link.term.given:
            return link
        gap = self._gap(plain(link.term.stated()).removeprefix("= "))
        return replace(link, term=replace(link.term, blank=gap))

    def _gap(self, answer: str) -> Blank:
        return Blank(next(self.numbers), answer if self.answers else "")


def slides(document: Document) -> Document:
    """One step, argument or claim to a slide. What does not fit goes on to the next."""
    deck = [Step(0, "", (document.title,), [Paragraph((document.subtitle,))])] * bool(
        document.title
    )
    for section in _sampled(document):
        for topic in [*_topics(section), *section.steps]:
            deck += _pages(topic)
    return replace(document, sections=[Section("slides", "", [], deck)], view="slides")


def _topics(section: Section) -> Iterator[Step]:
    """A section's blocks, cut at each heading and argument."""
    stage, title = "", section.title
    for titled, run in groupby(section.blocks, lambda b: isinstance(b, Heading | Argument)):
        blocks = list(run)
        for block in blocks:
            if isinstance(block, Heading):
                stage, title = section.title, block.text
            elif isinstance(block, Argument):
                stated = Citation("Claim" if block.proves else "Idea", block.statement, again=False)
                yield Step(0, section.title, (block.title,), [stated, *block.blocks])
        if not titled:
            figures = [block for block in blocks if isinstance(block, Figure)]
            words = [block for block in blocks if not isinstance(block, Figure)]
            yield Step(0, stage, (title,), words, figures[-1:])
            if figures[:-1]:
                yield Step(0, stage, (title,), [], figures[:-1])


def _pages(step: Step) -> Iterator[Step]:
    figures = [f for k, f in enumerate(step.figures) if not k or f.kind == "earnings"]
    pages: list[list[Block]] = [[]]
    stated = [replace(b, again=False) if isinstance(b, Citation) else b for b in step.blocks]
    if _lines(stated, _NARROW if figures else _WIDE) <= _SQUEEZED:
        yield replace(step, blocks=stated, figures=figures)
        return
    used = 0.0
    for _, group in groupby(_kept_together(stated), lambda pair: pair[0]):
        blocks = [block for _, block in group]
        width = _NARROW if figures and len(pages) == 1 else _WIDE
        if pages[-1] and used + _lines(blocks, width) > _LINES:
            pages.append([])
            used, width = 0, _WIDE
        pages[-1] += blocks
        used += _lines(blocks, width)
    yield replace(step, blocks=pages[0], figures=figures)
    stage = f"Step {step.number}" if step.number else step.stage or plain(step.title)
    yield from (Step(0, f"{stage}, continued", step.title, page) for page in pages[1:])


def _kept_together(blocks: Iterable[Block]) -> Iterator[tuple[int, Block]]:
    """Numbers each group that must share a slide, and cuts long tables into parts."""
    group, leads = 0, False
    for block in blocks:
        group += not (leads or isinstance(block, Citation))
        leads = isinstance(block, Paragraph) and plain(block.line).endswith(":")
        if isinstance(block, Table) and (parts := math.ceil(len(block.rows) / (_LINES - 5))) > 1:
            size = math.ceil(len(block.rows) / parts)
            for top in range(0, len(block.rows), size):
                group += 1
                yield group, replace(block, rows=block.rows[top : top + size])
        else:
            yield group, block


def _lines(blocks: Sequence[Block], width: int) -> float:
    """An estimate of the height. A slide that is still too full is set smaller."""
    rows: list[Line] = []
    for block in blocks:
        match block:
            case Paragraph():
                rows.append(block.line)
            case Citation():
                rows.append((block.title, *block.text))
            case Chain():
                rows += [(*k.term.formula, *k.term.stated(), *k.reason) for k in block.links]
            case Table():
                cells = (block.header, *block.rows)
                rows += [block.caption, *(tuple(f"{plain(c)}   " for c in row) for row in cells)]
    return sum(math.ceil(len(plain(row)) / width) for row in rows) + len(blocks) / 2
