"""Earnings, stacked bundles and the envy heat map. Floats only place things."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from exactfair.explain.pictures import shapes
from exactfair.explain.pictures.shapes import WIDTH, Box, Drawing, Label, Shape, Stroke, text_width
from exactfair.explain.words import Name, Number
from exactfair.model.rational import ONE, ZERO

_START, _SPAN, _ROW = 104, 290, 26
_MOST_COLUMNS = 220
_STYLES: tuple[tuple[str, str, shapes.Dash, str], ...] = (
    (shapes.NAVY, shapes.NAVY, "solid", "other chores held"),
    (shapes.SKY, shapes.NAVY, "solid", "dearest chore held"),
    (shapes.MIST, shapes.GREY, "dotted", "fractional"),
)


@dataclass(frozen=True)
class Bar:
    """An agent's earning: from her other whole chores, her dearest one, and fractions."""

    name: Name
    parts: tuple[mpq, mpq, mpq]

    @property
    def total(self) -> mpq:
        """All that she earns."""
        return sum(self.parts, ZERO)


def earnings_bars(bars: Sequence[Bar], threshold: mpq, meaning: str, top: mpq) -> Drawing:
    """A bar for each agent, on a scale that ends at ``top``."""
    drawn: list[Shape] = []
    for row, bar in enumerate(bars):
        x, y = float(_START), 24 + row * _ROW
        drawn.append(Label(_START - 8, y + 9, bar.name, _START - 10, "end"))
        for part, (fill, border, dash, _) in zip(bar.parts, _STYLES, strict=True):
            if part:
                drawn.append(Box(x, y, _SPAN * float(part / top), 18, fill, border, dash=dash))
                x += _SPAN * float(part / top)
        drawn.append(Label(WIDTH - 2, y + 9, str(Number(bar.total, 9)), 78, "end", 12))
    x, bottom = _START + _SPAN * float(threshold / top), 24 + len(bars) * _ROW
    text = _threshold_text(meaning, threshold)
    max_width = text_width(text, 12, bold=True)
    drawn += [
        Stroke(_START, 20, _START, bottom - 4, shapes.GREY),
        Stroke(x, 18, x, bottom - 2, shapes.ORANGE, 2, "dashed", "line"),
        Label(
            min(x, WIDTH - max_width / 2),
            9,
            text,
            max_width,
            size=12,
            colour=shapes.ORANGE,
            bold=True,
        ),
        *_bar_key(bottom + 12, bars),
    ]
    return Drawing(WIDTH, bottom + 24, drawn)


def earnings_profile(bars: Sequence[Bar], threshold: mpq, meaning: str, top: mpq) -> Drawing:
    """Many agents as unnamed columns in order of earning; of very many, an even sample."""
    ranked = sorted(bars, key=lambda bar: (bar.total, bar.parts))
    count = min(len(ranked), _MOST_COLUMNS)
    ranked = [ranked[k * (len(bars) - 1) // (count - 1)] for k in range(count)]
    base, span, width = 190, 164, (WIDTH - 8) / count
    drawn: list[Shape] = []
    for column, bar in enumerate(ranked):
        y = float(base)
        for part, (fill, *_) in zip(bar.parts, _STYLES, strict=True):
            if part:
                y -= span * float(part / top)
                drawn.append(
                    Box(4 + column * width, y, width + 0.6, span * float(part / top), fill)
                )
    y, half = base - span * float(threshold / top), WIDTH / 2 - 8
    sample = f"{count} of " if count < len(bars) else ""
    least, most = (Number(ranked[k].total, 9) for k in (0, -1))
    drawn += [
        Stroke(4, base, WIDTH - 4, base, shapes.GREY),
        Stroke(4, y, WIDTH - 4, y, shapes.ORANGE, 2, "dashed", "line"),
        Stroke(4, 10, 30, 10, shapes.ORANGE, 2, "dashed"),
        Label(36, 10, _threshold_text(meaning, threshold), half, "start", 12, shapes.ORANGE, True),
        Label(WIDTH - 4, 10, f"{sample}{len(bars):,} agents, by earning", half - 36, "end", 12),
        Label(4, base + 12, f"least: {least}", half, "start", 12),
        Label(WIDTH - 4, base + 12, f"most: {most}", half, "end", 12),
        *_bar_key(base + 34, bars),
    ]
    return Drawing(WIDTH, base + 46, drawn)


def _threshold_text(meaning: str, threshold: mpq) -> str:
    number = Number(threshold, 17)
    return f"{meaning} {'≈' if number.rounded else '='} {str(number).removeprefix('≈')}"


def _bar_key(y: float, bars: Sequence[Bar]) -> Iterator[Shape]:
    x = 4.0
    for k, (fill, border, dash, text) in enumerate(_STYLES):
        if any(bar.parts[k] for bar in bars):
            max_width = text_width(text, 11.5)
            yield Box(x, y - 6, 16, 12, fill, border, dash=dash)
            yield Label(x + 22, y, text, max_width, "start", 11.5, shapes.GREY)
            x += max_width + 34


@dataclass(frozen=True)
class Stack:
    """A bundle as one agent sees it: each chore's cost, and whether it has just arrived."""

    label: str
    chores: Sequence[tuple[Name, mpq, bool]]
    note: str = ""

    @property
    def total(self) -> mpq:
        """What the bundle costs her."""
        return sum((cost for _, cost, _ in self.chores), ZERO)


def stacked_bars(panels: Sequence[tuple[Name, mpq, Sequence[Stack]]], top: mpq) -> Drawing:
    """A panel for each agent, given with her cost of all chores. ``top`` of that fills a row."""
    drawn: list[Shape] = []
    start, span, y = 30, 340, 0.0
    for name, everything, stacks in panels:
        unit = span / top / (everything or ONE)
        third = start + span * float(1 / top / 3)
        share = _threshold_text("a third", everything / 3)
        drawn.append(Label(2, y + 10, name, third - 60, "start", bold=True))
        drawn.append(Label(third + 6, y + 10, share, 140, "start", 11.5, shapes.ORANGE))
        drawn.append(Stroke(third, y + 4, third, y + 94, shapes.ORANGE, 2, "dashed", "line"))
        for row, stack in enumerate(stacks):
            x, middle = float(start), y + 33 + 24 * row
            drawn.append(Label(start - 6, middle, stack.label, 24, "end"))
            for chore, cost, new in stack.chores:
                width, fill = float(cost * unit), shapes.NAVY if new else shapes.SKY
                drawn.append(Box(x, middle - 10, width, 20, fill, shapes.NAVY, role="chore"))
                drawn += _segment_label(x, middle, width, chore, cost, new)
                x += width
            text = f"{Number(stack.total, 7)} {stack.note}".strip()
            drawn.append(Label(start + span + 8, middle, text, 100, "start", 12))
        y += 102
    key = "Dark: moved in this step.  ★ tEFX-feasible for that agent"
    drawn.append(Label(4, y + 8, key, WIDTH - 8, "start", 11.5, shapes.GREY))
    return Drawing(WIDTH, y + 20, drawn)


def _segment_label(
    x: float, y: float, width: float, chore: Name, cost: mpq, new: bool
) -> Iterator[Label]:
    """The chore's cost, after its name if there is space for both."""
    colour, number = shapes.WHITE if new else shapes.INK, str(Number(cost, 5))
    needed = text_width(number, 11)
    if width >= needed + 10 + min(text_width(str(chore), 11), 48):
        yield Label(x + 3, y, chore, width - needed - 10, "start", 11, colour)
        yield Label(x + width - 3, y, number, needed, "end", 11, colour)
    elif width >= needed + 1:
        yield Label(x + width / 2, y, number, needed, size=11, colour=colour)


@dataclass(frozen=True)
class View:
    """What a bundle would cost an agent, what her own does, and the latter less a chore."""

    theirs: mpq | None
    own: mpq
    reduced: mpq

    @property
    def mark(self) -> str:
        """Nothing, ▲ for envy that one chore removes, or ▲▲ for more."""
        if self.theirs is None or self.theirs >= self.own:
            return ""
        return "▲" if self.theirs >= self.reduced else "▲▲"

    @property
    def fill(self) -> str:
        """Blue, deeper as the bundle is worse than her own; orange, deeper as it is better."""
        if self.theirs is None:
            return shapes.PALE
        if self.theirs == self.own:
            return shapes.WHITE
        gap = float(abs(self.theirs - self.own) / max(self.theirs, self.own))
        depth = 0.15 + 0.85 * gap
        deepest = (240, 140, 60) if self.mark else (120, 175, 228)
        return "#" + "".join(f"{round(255 + depth * (c - 255)):02x}" for c in deepest)


def heat_map(names: Sequence[Name], views: Sequence[Sequence[View]], fractional: bool) -> Drawing:
    """Row i shows how agent i rates each bundle."""
    wide, tall = min(96, max(60, (WIDTH - _START - 2) // len(names))), 32
    right = _START + len(names) * wide
    drawn: list[Shape] = [
        Label(_START, 9, "would bear for the bundle of", 200, "start", 11.5, shapes.GREY),
        Label(_START - 8, 30, "this agent", _START - 10, "end", 11.5, shapes.GREY),
    ]
    for i, name in enumerate(names):
        y = 42 + i * tall
        drawn.append(Label(_START + (i + 0.5) * wide, 30, name, wide - 4, size=12))
        drawn.append(Label(_START - 8, y + tall / 2, name, _START - 10, "end", 12))
        for j, view in enumerate(views[i]):
            x, text = _START + j * wide, f"{view.mark} {Number(view.theirs, 6)}".strip()
            border = shapes.INK if i == j else shapes.RULE
            drawn.append(Box(x + 1.5, y + 1.5, wide - 3, tall - 3, view.fill, border, role="cell"))
            drawn.append(Label(x + wide / 2, y + tall / 2, text, wide - 6, size=12, bold=i == j))
    bottom = 42 + len(names) * tall
    envy = "▲ envy." if fractional else "▲ envy, up to one chore.  ▲▲ envy beyond one chore."
    key = f"Bold: own bundle.  {envy}"
    drawn.append(Label(4, bottom + 14, key, WIDTH - 8, "start", 11.5, shapes.GREY))
    return Drawing(max(right + 2, WIDTH), bottom + 26, drawn)
