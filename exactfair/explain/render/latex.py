"""A handout or worksheet in two columns, or slides for Beamer."""

import math
from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from itertools import groupby

from exactfair.explain.chains import Chain
from exactfair.explain.document import (
    Argument,
    Block,
    Citation,
    Document,
    Figure,
    Heading,
    Paragraph,
    Step,
    Table,
)
from exactfair.explain.render.tex import Setter, escaped
from exactfair.explain.render.tikz import POINT, picture
from exactfair.explain.words import Blank, Line, Name, Number, plain

_COLUMN, _BESIDE, _SLIDE = 58, 56, 104
"""Characters to a line of a table: in a handout, beside a slide's figure, and across a slide."""
_GAP, _LONGEST_WORD = 12, 13
OTHER_ENGINE = "% !TEX program = lualatex\n"
"""The first line of a file with names that pdflatex cannot set."""


def as_latex(document: Document) -> str:
    """The whole document."""
    slides = document.view == "slides"
    writer = _Writer()
    body = "\n\n".join(writer.frames(document) if slides else writer.pages(document))
    kind = "[aspectratio=169,t]{beamer}" if slides else "[10pt,a4paper,twocolumn]{article}"
    parts = ["preamble", "slides" if slides else "handout", *["scripts"] * bool(writer.foreign)]
    folder = files(__package__) / "templates"
    preamble = "".join((folder / f"{part}.tex").read_text(encoding="utf-8") for part in parts)
    return (
        f"{OTHER_ENGINE * bool(writer.replaced)}\\documentclass{kind}\n{preamble}"
        f"{writer.fonts()}\\begin{{document}}\n{writer.needs()}\n{body}\n\n\\end{{document}}\n"
    )


class _Writer(Setter):
    width = _COLUMN

    def pages(self, document: Document) -> Iterator[str]:
        if document.title:
            title = rf"{{\LARGE\bfseries {document.title}\par}}\smallskip"
            name = r"\hfill Name: \rule{6cm}{0.4pt}" * (document.view == "worksheet")
            yield rf"\twocolumn[{{{title} {escaped(document.subtitle)}{name}\par\medskip}}]"
        for section in document.sections:
            if section.title:
                yield rf"\topic{{{escaped(section.title)}}}"
            yield from self._blocks(section.blocks)
            for step in section.steps:
                yield rf"\subtopic{{{self.line(step.heading)}}}"
                yield from self._blocks([*step.blocks[:1], *step.figures, *step.blocks[1:]])
        yield from self.stand_ins(r"\topic{Names that these fonts cannot set}", "")

    def frames(self, document: Document) -> Iterator[str]:
        for k, slide in enumerate(step for each in document.sections for step in each.steps):
            if document.title and not k:
                yield rf"\title{{{document.title}}}\author{{}}"
                yield rf"\date{{\small {escaped(document.subtitle)}}}"
                yield r"\begin{frame}[c,plain]\titlepage\end{frame}"
            else:
                yield self._frame(slide)
        opening = r"\begin{frame}[allowframebreaks]{Names that these fonts cannot set}"
        yield from self.stand_ins(opening, r"\end{frame}")

    def _frame(self, slide: Step) -> str:
        self.width = _BESIDE if slide.figures else _SLIDE
        panes = (("0.44", slide.figures), ("0.54" if slide.figures else "1", slide.blocks))
        body = "\\hfill\n".join(
            "\n\n".join(
                [rf"\begin{{slidepane}}{{{width}}}", *self._blocks(blocks), r"\end{slidepane}"]
            )
            for width, blocks in panes
            if blocks
        )
        title = rf"\fit{{\textwidth}}{{{self.line(slide.heading)}}}"
        return f"\\begin{{frame}}{{{title}}}\n{body}\n\\end{{frame}}"

    def _blocks(self, blocks: Iterable[Block]) -> Iterator[str]:
        for named, run in groupby(blocks, lambda b: isinstance(b, Citation) and b.again):
            if named:
                titles = ", ".join(block.title for block in run if isinstance(block, Citation))
                yield rf"\vskip-2pt{{\smaller See {titles}.\par}}"
            else:
                yield from map(self._block, run)

    def _block(self, block: Block) -> str:
        match block:
            case Paragraph(indent=0):
                return self.line(block.line)
            case Paragraph():
                indent = rf"\leftskip{min(block.indent, 12) * 0.8:.1f}em\parskip1pt"
                return rf"{{{indent}\leavevmode\llap{{\textbullet\,}}{self.line(block.line)}\par}}"
            case Heading():
                return rf"\subtopic{{{escaped(block.text)}}}"
            case Citation():
                return rf"\textbf{{{escaped(block.title)}.}} {self.line(block.text)}"
            case Argument():
                stated = rf"{{\bfseries {escaped(block.title)}.}} "
                stated += rf"{{\itshape {self.line(block.statement)}}}"
                return "\n\n".join(
                    [rf"\room{{45pt}}\smallskip{stated}", *self._blocks(block.blocks)]
                )
            case Chain():
                rows = (
                    rf"\link{{{escaped(k.relation)}}}{{{self.line(k.term.formula)} "
                    + self.line(k.term.stated())
                    + rf"\why{{\smaller {self.line(k.reason)}}}" * bool(k.reason)
                    + "}"
                    for k in block.links
                )
                return "\n".join([r"\begin{chain}", "\\nobreak\n".join(rows), r"\end{chain}"])
            case Table():
                return "\n\n".join(
                    self._table(block, part) for part in _column_groups(block, self.width)
                )
        return self._figure(block)

    def _table(self, table: Table, widths: dict[int, int]) -> str:
        """Each row is a box of its own, so that a table can go on in the next column."""
        columns = "".join(f"P{{{width / self.width:.3f}}}" for width in widths.values())

        def row(cells: Sequence[Line], above: str = "", below: str = "") -> str:
            text = " & ".join(self.line(cells[k]) for k in widths)
            return rf"\hbox{{\begin{{tabular}}{{{columns}}}{above}{text}\\{below}\end{{tabular}}}}"

        rows = [row(table.header, r"\hline ", r"\hline"), *map(row, table.rows[:-1])]
        rows += [row(cells, below=r"\hline") for cells in table.rows[-1:]]
        caption = (
            self.line(table.caption) if min(widths.keys() - {0}, default=1) == 1 else "(continued)"
        )
        body = "\\penalty3000\\nointerlineskip\n".join(rows)
        return (
            f"{{\\smaller {caption}\\par\\nobreak\\vskip2pt\\nointerlineskip\n{body}\\smallskip}}"
        )

    def _figure(self, figure: Figure) -> str:
        width = rf"\ifdim\linewidth>{figure.drawing.width * POINT + 60:.0f}pt 0.6\fi\linewidth"
        caption = rf"{{\smaller {self.line(figure.caption)}\par}}\smallskip"
        return (
            f"\\begin{{minipage}}{{{width}}}\\raggedright{caption}\n"
            f"{picture(self, figure.drawing)}\\end{{minipage}}"
        )


def _column_groups(table: Table, line: int) -> Iterator[dict[int, int]]:
    """The width of each column, in characters. What is too wide goes below, with column 0 again."""
    columns = list(zip(table.header, *table.rows, strict=True))
    most = [2 + max(map(_length, column)) for column in columns]
    least = [min(most[k], 2 + max(map(_unbroken, column))) for k, column in enumerate(columns)]
    groups = [[0]]
    for k in range(1, len(columns)):
        if len(groups[-1]) > 1 and sum(least[j] for j in (*groups[-1], k)) > line:
            groups.append([0])
        groups[-1].append(k)
    for group in groups:
        widths = {k: most[k] for k in group}
        while sum(widths.values()) > line:
            widths[max(widths, key=lambda k: (widths[k] > least[k], widths[k]))] -= 1
        yield widths


def _length(cell: Line) -> int:
    gaps = [part for part in cell if isinstance(part, Blank) and not part.answer]
    wide = sum(1 if ord(c) > 0x2600 else 0.5 * (c in "mwMW" or c > "\u036f") for c in plain(cell))
    return len(plain(cell)) + math.ceil(wide) + 2 * len(gaps)


def _unbroken(cell: Line) -> int:
    """The longest piece that must stay on one line. A number always must."""
    lengths = [0]
    for part in cell:
        if isinstance(part, Name | str):
            lengths += [min(_length((word,)), _LONGEST_WORD) for word in str(part).split()]
        else:
            lengths.append(
                _length((part,))
                if isinstance(part, Number)
                else max(_GAP, len(str(part))) * isinstance(part, Blank)
            )
    return max(lengths)
