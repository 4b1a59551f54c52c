"""The payment graph, with holders on the left and chores on the right, or as a rooted tree."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from exactfair.explain.pictures import shapes
from exactfair.explain.pictures.shapes import WIDTH, Box, Drawing, Label, Shape, Stroke, text_width
from exactfair.explain.words import Name

Pair: TypeAlias = tuple[int, int]
Kind: TypeAlias = Literal["mpb", "share", "held"]
Change: TypeAlias = Literal["", "up", "down", "gone"]

_NODE, _TALL, _PITCH, _TAG, _LEVEL = 124, 36, 42, 17, 62
_LEFT, _RIGHT = 2 + _NODE, WIDTH - 2 - _NODE
_WIDTHS = {"mpb": 1.2, "share": 1.4, "held": 3.6}
_MARKS = {"": "", "up": "▲", "down": "▼", "gone": "×"}
_KEY = {"held": "holds", "share": "earns this much", "mpb": "MPB, unused"}


@dataclass(frozen=True)
class Edge:
    """What joins a holder to a chore, and how the last step changed it."""

    kind: Kind
    text: str = ""
    change: Change = ""


@dataclass(frozen=True)
class Node:
    """A name, with a note below it."""

    name: Name | str
    note: str = ""


class Layout:
    """The places of the nodes, chosen from every edge that any frame will show."""

    def __init__(self, holders: Sequence[int], chores: Sequence[int], pairs: set[Pair]) -> None:
        def centre(chore: int) -> float:
            rows = [k for k, holder in enumerate(holders) if (holder, chore) in pairs]
            return sum(rows) / len(rows) if rows else len(holders)

        self.height = max(len(holders), len(chores), 3) * _PITCH
        self.holders = self._spread(holders)
        self.chores = self._spread(sorted(chores, key=centre))

    def _spread(self, nodes: Sequence[int]) -> dict[int, float]:
        return {node: (k + 0.5) * self.height / len(nodes) for k, node in enumerate(nodes)}

    def draw(
        self, holders: Mapping[int, Node], chores: Mapping[int, Node], edges: Mapping[Pair, Edge]
    ) -> Drawing:
        """One frame."""
        order = sorted(edges, key=lambda pair: (bool(edges[pair].change), pair))
        lines = [
            (_stroke(_LEFT, self.holders[i], _RIGHT, self.chores[c], edges[i, c]), edges[i, c])
            for i, c in order
        ]
        drawn: list[Shape] = [stroke for stroke, _ in lines]
        drawn += _tags(lines)
        for holder, y in self.holders.items():
            drawn += _node(2, y, _NODE, holders[holder], holder=True)
        for chore, y in self.chores.items():
            drawn += _node(_RIGHT, y, _NODE, chores[chore], holder=False)
        drawn += _key(self.height + 14, list(edges.values()))
        changed = any(edge.change for edge in edges.values())
        return Drawing(WIDTH, self.height + (44 if changed else 26), drawn)


@dataclass(frozen=True)
class Branch:
    """A node of a rooted tree, the edge up to its parent, and the branches below it."""

    node: Node
    holder: bool
    edge: Edge | None
    below: Sequence["Branch"]

    @property
    def leaves(self) -> int:
        """The number of columns that it takes."""
        return sum(branch.leaves for branch in self.below) or 1

    @property
    def levels(self) -> int:
        """The number of rows that it takes."""
        return 1 + max((branch.levels for branch in self.below), default=0)


def rooted_tree(root: Branch) -> Drawing:
    """The root at the top, and each node centred over its children."""
    column = min(WIDTH / root.leaves, 200)
    width = min(column - 8, 170)
    strokes: list[Shape] = []
    nodes: list[Shape] = []

    def place(branch: Branch, left: float, y: float, above: float) -> None:
        x = left + column * branch.leaves / 2
        if edge := branch.edge:
            top, bottom = y - _LEVEL + _TALL / 2, y - _TALL / 2
            strokes.append(stroke := _stroke(above, top, x, bottom, edge))
            if text := f"{_MARKS[edge.change]} {edge.text}".strip():
                side = 10 if x >= above else -10
                anchor: Literal["start", "end"] = "start" if side > 0 else "end"
                nodes.append(Label(x + side, bottom - 9, text, 46, anchor, 11.5, stroke.colour))
        nodes.extend(_node(x - width / 2, y, width, branch.node, branch.holder))
        for child in branch.below:
            place(child, left, y + _LEVEL, x)
            left += column * child.leaves

    place(root, (WIDTH - column * root.leaves) / 2, 2 + _TALL / 2, 0)
    bottom = 4 + _TALL + _LEVEL * (root.levels - 1)
    key = "Thick edge: the agent holds the chore.  ▲ taken in this step"
    caption = Label(4, bottom + 14, key, WIDTH - 8, "start", 11.5, shapes.GREY)
    return Drawing(WIDTH, bottom + 26, [*strokes, *nodes, caption])


def _stroke(x1: float, y1: float, x2: float, y2: float, edge: Edge) -> Stroke:
    quiet = shapes.NAVY if edge.kind == "held" else shapes.GREY
    colour = {"": quiet, "up": shapes.BLUE}.get(edge.change, shapes.ORANGE)
    dash: shapes.Dash = "dotted" if edge.kind == "mpb" else "solid"
    width = _WIDTHS[edge.kind] + 0.9 * bool(edge.change)
    if edge.change == "gone" and edge.kind != "mpb":
        dash, width = "dashed", 2
    return Stroke(x1, y1, x2, y2, colour, width, dash, f"edge {edge.kind} {edge.change}".strip())


def _node(x: float, y: float, width: float, node: Node, holder: bool) -> Iterator[Shape]:
    fill, radius = (shapes.PALE, 14) if holder else (shapes.WHITE, 3)
    yield Box(x, y - _TALL / 2, width, _TALL, fill, shapes.INK, radius, role="node")
    middle, max_width = x + width / 2, width - 10
    yield Label(middle, y - 8 * bool(node.note), node.name, max_width, bold=holder)
    if node.note:
        yield Label(middle, y + 9, node.note, max_width, size=11.5, colour=shapes.GREY)


def _tags(lines: list[tuple[Stroke, Edge]]) -> Iterator[Shape]:
    """Each edge's text, on its line, where it hides no other text and the fewest other lines."""
    strokes = [stroke for stroke, _ in lines]
    placed: list[Box] = []
    for stroke, edge in reversed(lines):  # Changed edges are labelled first.
        text = f"{_MARKS[edge.change]} {edge.text}".strip()
        if not text:
            continue
        width = text_width(text, 11.5) + 8
        spots = [_spot(stroke, width, (0.6 + k / 31) % 1) for k in range(31)]
        free: list[Box] = [spot for spot in spots if not any(_overlap(spot, box) for box in placed)]
        if free:
            box = min(free, key=lambda spot: round(sum(_ambiguity(spot, s) for s in strokes)))
            placed.append(box)
            yield box
            colour = stroke.colour if edge.change else shapes.INK
            yield Label(box.x + width / 2, box.y + _TAG / 2, text, width, size=11.5, colour=colour)


def _height_at(stroke: Stroke, x: float) -> float:
    return stroke.y1 + (stroke.y2 - stroke.y1) * (x - stroke.x1) / (stroke.x2 - stroke.x1)


def _spot(stroke: Stroke, width: float, along: float) -> Box:
    x = _LEFT + 12 + along * (_RIGHT - _LEFT - 24 - width)
    y = _height_at(stroke, x + width / 2) - _TAG / 2
    changed = stroke.colour in (shapes.BLUE, shapes.ORANGE)
    return Box(x, y, width, _TAG, shapes.WHITE, stroke.colour if changed else shapes.RULE, 4)


def _overlap(a: Box, b: Box) -> bool:
    return a.x < b.x + b.width + 2 and b.x < a.x + a.width + 2 and abs(a.y - b.y) < _TAG + 2


def _ambiguity(box: Box, stroke: Stroke) -> float:
    """How readily the text would be taken for this line's. A dotted line seldom has any."""
    away = abs(_height_at(stroke, box.x + box.width / 2) - box.y - _TAG / 2)
    return max(0, 1.3 * _TAG - away) ** 2 * (0.1 if stroke.dash == "dotted" else 1)


def _key(y: float, edges: list[Edge]) -> Iterator[Shape]:
    x = 4.0
    kinds: tuple[Kind, ...] = ("held", "share", "mpb")
    for kind in kinds:
        if any(edge.kind == kind for edge in edges):
            sample, max_width = _stroke(x, y, x + 26, y, Edge(kind)), text_width(_KEY[kind], 11.5)
            yield Stroke(x, y, x + 26, y, sample.colour, sample.width, sample.dash)
            yield Label(x + 32, y, _KEY[kind], max_width, "start", 11.5, shapes.GREY)
            x += max_width + 46
    if any(edge.change for edge in edges):
        text = "In this step:  ▲ new or larger,  ▼ smaller,  × gone"
        yield Label(4, y + 19, text, WIDTH - 8, "start", 11.5, shapes.GREY)
