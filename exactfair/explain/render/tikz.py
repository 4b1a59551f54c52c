"""A drawing in TikZ."""

from exactfair.explain.pictures.shapes import DASHES, Box, Drawing, Label, Shape, Stroke
from exactfair.explain.render.tex import Setter, escaped
from exactfair.explain.words import Name

POINT = 0.5
"""Points to a pixel, so that a figure fills a column."""
_TYPE = 0.6
"""The same for type, which is narrower here than on a screen."""
_ANCHORS = {"start": "base west", "middle": "base", "end": "base east"}


def picture(setter: Setter, drawing: Drawing) -> str:
    """The ``tikzpicture``, no wider than the line."""
    return "\n".join(
        [
            r"\fit{\linewidth}{\sffamily%",
            rf"\begin{{tikzpicture}}[x={POINT}pt,y=-{POINT}pt,inner sep=0pt]",
            rf"\useasboundingbox (0,0) rectangle ({drawing.width},{drawing.height});",
            *(_shape(setter, shape) for shape in drawing.shapes),
            r"\end{tikzpicture}}",
        ]
    )


def _shape(setter: Setter, s: Shape) -> str:
    if isinstance(s, Label):
        text = setter.name(s.text, s.shown) if isinstance(s.text, Name) else escaped(s.shown)
        font = rf"\fontsize{{{s.size * _TYPE:.1f}}}{{9}}\selectfont" + r"\bfseries" * s.bold
        return (
            rf"\node[anchor={_ANCHORS[s.anchor]},text={_colour(s.colour)}] "
            rf"at ({s.x:.1f},{s.y + s.size * 0.4:.1f}) "
            rf"{{\fit{{{s.max_width * POINT:.1f}pt}}{{{font} {text}}}}};"
        )
    if isinstance(s, Stroke):
        style = f"draw={_colour(s.colour)},line width={s.width * POINT:.2f}pt{_dashes(s)}"
        return rf"\path[{style}] ({s.x1:.1f},{s.y1:.1f}) -- ({s.x2:.1f},{s.y2:.1f});"
    style = f"fill={_colour(s.fill)},rounded corners={s.radius * POINT}pt{_dashes(s)}"
    style += f",draw={_colour(s.border)}" if s.border else ""
    return rf"\path[{style}] ({s.x:.1f},{s.y:.1f}) rectangle +({s.width:.1f},{s.height:.1f});"


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _dashes(shape: Stroke | Box) -> str:
    pattern = [length * POINT for length in DASHES[shape.dash]]
    return f",dash pattern=on {pattern[0]}pt off {pattern[1]}pt" if pattern else ""
