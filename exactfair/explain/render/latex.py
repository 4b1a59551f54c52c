"""A handout that compiles with pdflatex, with its figures in TikZ."""

from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from itertools import groupby

from exactfair.explain.chains import Chain
from exactfair.explain.document import Block, Citation, Document, Figure, Heading, Paragraph, Table
from exactfair.explain.pictures.shapes import DASHES, Box, Label, Shape, Stroke
from exactfair.explain.render.tex import Setter, escaped, spelled
from exactfair.explain.words import Name, plain

_POINT = 0.5
"""Points to a pixel, so that two figures fit side by side."""
_TYPE = 0.6
"""The same for type, which is narrower here than on a screen."""
_COLUMNS = 105
"""Characters to a line of a table."""
_ANCHORS = {"start": "base west", "middle": "base", "end": "base east"}


def as_latex(document: Document) -> str:
    """The whole document."""
    preamble = (files(__package__) / "templates" / "preamble.tex").read_text(encoding="utf-8")
    body = "\n\n".join(_Handout().pieces(document))
    return f"{preamble}\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"


class _Handout(Setter):
    def pieces(self, document: Document) -> Iterator[str]:
        if document.title:
            yield rf"{{\LARGE\bfseries {document.title}\par}}"
            yield escaped(document.subtitle)
        for section in document.sections:
            if section.title:
                yield rf"\room{{90pt}}\section*{{{section.title}}}"
            yield from self._blocks(section.blocks)
            for step in section.steps:
                tall = max((f.drawing.height for f in step.figures), default=0) * _POINT + 80
                title = f"Step {step.number} ({step.stage}). {self.line(step.title)}"
                yield rf"\room{{{tall:.0f}pt}}\subsection*{{{title}}}"
                yield from self._blocks([*step.figures, *step.blocks])
        if self.replaced:
            yield r"\section*{Names that these fonts cannot set}"
            for stand_in, name in self.replaced.items():
                yield f"{escaped(stand_in)} is {spelled(name)}"

    def _blocks(self, blocks: Iterable[Block]) -> Iterator[str]:
        for pictures, run in groupby(blocks, lambda block: isinstance(block, Figure)):
            yield ("\\hfill\n" if pictures else "\n\n").join(map(self._block, run))

    def _block(self, block: Block) -> str:
        match block:
            case Paragraph():
                return self.line(block.line)
            case Heading():
                return rf"\room{{70pt}}\subsection*{{{block.text}}}"
            case Citation():
                stated = rf"\textbf{{{block.title}.}} {self.line(block.text)}"
                return rf"{{\small {f'See {block.title}.' if block.again else stated}\par}}"
            case Chain():
                rows = (
                    f"{escaped(link.relation)} & {self.line(link.term.formula)} "
                    rf"{self.line(link.term.stated())} & \small\itshape {self.line(link.reason)}\\"
                    for link in block.links
                )
                return "\n".join([r"\begin{tabular}{|P{.04}P{.68}P{.27}}", *rows, r"\end{tabular}"])
            case Table():
                return self._table(block)
        return self._figure(block)

    def _table(self, table: Table) -> str:
        lengths = [
            min(60, 4 + max(len(plain(cell)) for cell in column))
            for column in zip(table.header, *table.rows, strict=True)
        ]
        columns = "".join(f"P{{{share:.3f}}}" for share in _shares(lengths))
        header, *rows = (" & ".join(map(self.line, r)) + r"\\" for r in (table.header, *table.rows))
        return "\n".join(
            [
                rf"\room{{{min(len(rows), 8) * 12 + 55}pt}}{{\small {self.line(table.caption)}",
                rf"\begin{{longtable}}{{{columns}}}\toprule",
                rf"{header}\midrule\endhead",
                *rows,
                r"\bottomrule\end{longtable}}",
            ]
        )

    def _figure(self, figure: Figure) -> str:
        drawing = figure.drawing
        return "\n".join(
            [
                rf"\begin{{minipage}}[t]{{{drawing.width * _POINT + 2:.0f}pt}}\raggedright",
                rf"{{\small {self.line(figure.caption)}\par}}\smallskip\sffamily",
                rf"\begin{{tikzpicture}}[x={_POINT}pt,y=-{_POINT}pt,inner sep=0pt]",
                rf"\useasboundingbox (0,0) rectangle ({drawing.width},{drawing.height});",
                *map(self._shape, drawing.shapes),
                r"\end{tikzpicture}\medskip\end{minipage}",
            ]
        )

    def _shape(self, s: Shape) -> str:
        if isinstance(s, Label):
            text = self.name(s.text, s.shown) if isinstance(s.text, Name) else escaped(s.shown)
            font = rf"\fontsize{{{s.size * _TYPE:.1f}}}{{9}}\selectfont" + r"\bfseries" * s.bold
            return (
                rf"\node[anchor={_ANCHORS[s.anchor]},text={_colour(s.colour)}] "
                rf"at ({s.x:.1f},{s.y + s.size * 0.4:.1f}) "
                rf"{{\fit{{{s.max_width * _POINT:.1f}pt}}{{{font} {text}}}}};"
            )
        if isinstance(s, Stroke):
            style = f"draw={_colour(s.colour)},line width={s.width * _POINT:.2f}pt{_dashes(s)}"
            return rf"\path[{style}] ({s.x1:.1f},{s.y1:.1f}) -- ({s.x2:.1f},{s.y2:.1f});"
        style = f"fill={_colour(s.fill)},rounded corners={s.radius * _POINT}pt{_dashes(s)}"
        style += f",draw={_colour(s.border)}" if s.border else ""
        return rf"\path[{style}] ({s.x:.1f},{s.y:.1f}) rectangle +({s.width:.1f},{s.height:.1f});"


def _shares(lengths: Sequence[int]) -> list[float]:
    """Each column's part of the line. If they do not fit, the widest give way."""
    cap = max(lengths)
    while sum(min(length, cap) for length in lengths) > _COLUMNS:
        cap -= 1
    return [0.97 * min(length, cap) / _COLUMNS for length in lengths]


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _dashes(shape: Stroke | Box) -> str:
    pattern = [length * _POINT for length in DASHES[shape.dash]]
    return f",dash pattern=on {pattern[0]}pt off {pattern[1]}pt" if pattern else ""
