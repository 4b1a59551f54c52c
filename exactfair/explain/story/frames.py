"""Snapshots of a run, and the figures that show each with what has just changed."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from gmpy2 import mpq

from exactfair.explain.document import Figure, Table, Use
from exactfair.explain.pictures.charts import Bar, earnings_bars, earnings_profile
from exactfair.explain.pictures.graph import Edge, Kind, Layout, Node, Pair
from exactfair.explain.story.scope import FEW_AGENTS, FEW_CHORES, Scope, table
from exactfair.explain.words import Line, Number, listed, say
from exactfair.model.outcome import earning
from exactfair.model.problem import Holdings
from exactfair.model.rational import ONE, ZERO

_RANK: dict[Kind, int] = {"mpb": 0, "share": 1, "held": 2}
_MOST_BARS = 16
_WHOLE = 5, 8
"""The most agents and chores whose whole graph stays readable with money on its edges."""


@dataclass(frozen=True)
class Snapshot:
    """The whole units that each holder has, and the money she earns from fractions."""

    held: Holdings
    shared: Holdings
    prices: Sequence[mpq] | None = None
    threshold: tuple[str, mpq] | None = None
    """What earnings are measured against; by default, the least of them."""
    mpb: bool = False
    """Whether unused MPB edges are drawn."""
    fractions_pay: bool = True
    """False in Phase 2, where the edges of G no longer count as earnings."""
    holders: Mapping[int, Node] = field(default_factory=dict)
    """The nodes on the left, if they are not simply the agents."""


@dataclass(frozen=True)
class Frame:
    """The state after a step, and before it if changes are to be marked."""

    after: Snapshot
    before: Snapshot | None = None
    listed: bool = False
    """Whether formats without pictures give the graph as a table."""
    about: Sequence[int] = ()
    """The agents around whom the graph is drawn, if it is too large to be drawn whole."""
    use: Use = "screen"
    """Where the step's first figure is kept."""
    picture: Figure | None = None
    """A first figure of the step's own. A tree takes the place of the graph."""


def drawn_whole(scope: Scope) -> bool:
    """Whether the figures of a run show the whole payment graph."""
    return scope.problem.n <= _WHOLE[0] and scope.problem.m <= _WHOLE[1]


def figures(scope: Scope, frames: Sequence[Frame]) -> list[list[Figure]]:
    """A graph and a chart of earnings for each frame. A whole graph keeps one layout in all."""
    n, m = scope.problem.n, scope.problem.m
    unlabelled = not any(any(frame.after.shared) for frame in frames)
    whole = drawn_whole(scope) or (unlabelled and n <= FEW_AGENTS and m <= FEW_CHORES)
    everything = list(range(n)), list(range(m))
    nodes = [everything if whole else _neighbourhood(scope, frame) for frame in frames]
    edges = [_marked(scope, frame, *shown) for frame, shown in zip(frames, nodes, strict=True)]
    bars = [_bars(scope, frame.after) for frame in frames]
    thresholds = [frame.after.threshold[1] for frame in frames if frame.after.threshold]
    top = max([*thresholds, *(bar.total for each in bars for bar in each)], default=ONE) or ONE
    fixed = whole and Layout(*everything, {pair for shown in edges for pair in shown})
    drawn: list[list[Figure]] = []
    for k, frame in enumerate(frames):
        own = [frame.picture] if frame.picture else []
        if nodes[k][1] and not (own and own[0].kind == "graph"):
            own.append(_graph(scope, fixed or Layout(*nodes[k], set(edges[k])), frame, edges[k]))
        if bars[k]:
            own.append(_chart(scope, frame.after, bars[k], nodes[k][0], top))
        drawn.append([replace(figure, use=frame.use) for figure in own[:1]] + own[1:])
    return drawn


def _neighbourhood(scope: Scope, frame: Frame) -> tuple[list[int], list[int]]:
    """The agents that a step is about, with their chores and whoever shares those.

    A step that is about everybody shows the chores that have several edges.
    """
    state, everybody = frame.after, range(scope.problem.n)
    states = [state, frame.before or state]
    about = [*frame.about] if scope.small else [*scope.focus, *frame.about]
    if state.holders or not (about or scope.small):
        return [], []
    about = _first(FEW_AGENTS, about)
    edges = Counter(c for i in everybody for c in {*_chores(states[0], i), *_chores(states[1], i)})
    chores = [c for i in about or everybody for s in states for c in _chores(s, i)]
    shared = [c for c in chores if edges[c] > 1]
    changed = [c for i in about for c in _changed(frame, i)]
    chores = _first(_WHOLE[1], [*changed, *shared, *chores] if about else shared or chores)
    others = (i for i in everybody if any(c in _chores(s, i) for s in states for c in chores))
    return sorted(_first(FEW_AGENTS, [*about, *others])), chores


def _first(count: int, items: Iterable[int]) -> list[int]:
    return list(dict.fromkeys(items))[:count]


def _chores(state: Snapshot, agent: int) -> list[int]:
    return sorted({*state.held[agent], *state.shared[agent]})


def _changed(frame: Frame, agent: int) -> list[int]:
    states = frame.after, frame.before or frame.after
    now, then = ({(c, c in s.held[agent]) for c in _chores(s, agent)} for s in states)
    return sorted(chore for chore, _ in now ^ then)


def _links(
    scope: Scope, state: Snapshot, holders: list[int], chores: list[int]
) -> Iterator[tuple[Pair, tuple[Kind, mpq]]]:
    for agent in holders if chores else ():
        ratios = scope.ratios(state.prices, agent) if state.mpb and state.prices else {}
        least = min(ratios.values(), default=None)
        for chore in chores:
            if chore in state.held[agent]:
                yield (agent, chore), ("held", mpq(state.held[agent][chore]))
            elif chore in state.shared[agent]:
                yield (agent, chore), ("share", mpq(state.shared[agent][chore]))
            elif chore in ratios and ratios[chore] == least:
                yield (agent, chore), ("mpb", ZERO)


def _marked(scope: Scope, frame: Frame, holders: list[int], chores: list[int]) -> dict[Pair, Edge]:
    """The edges of a frame, with those that came, went, grew or shrank marked."""
    now = dict(_links(scope, frame.after, holders, chores))
    then = dict(_links(scope, frame.before, holders, chores)) if frame.before else now
    allocated = scope.problem.allocated(frame.after.held)
    edges = {pair: Edge(then[pair][0], "", "gone") for pair in then if pair not in now}
    for pair, (kind, amount) in now.items():
        label = {"mpb": "", "share": str(Number(amount, 9))}.get(kind, "")
        if kind == "held" and amount != 1:
            label = f"{Number(amount, 9)} units"
        old_kind, old_amount = then.get(pair, (None, ZERO))
        if (old_kind, old_amount) == (kind, amount):
            edges[pair] = Edge(kind, label)
        elif old_kind and kind == "mpb":
            edges[pair] = Edge(old_kind, "", "gone")
        elif old_kind and (_RANK[kind], amount) < (_RANK[old_kind], old_amount):
            edges[pair] = Edge(kind, label, "down")
        else:
            copied = kind == "held" and allocated[pair[1]] > scope.problem.quantities[pair[1]]
            edges[pair] = Edge(kind, "copy" if copied else "MPB" if kind == "mpb" else label, "up")
    return edges


def _graph(scope: Scope, layout: Layout, frame: Frame, edges: dict[Pair, Edge]) -> Figure:
    state = frame.after
    holders = state.holders or {i: Node(scope.agent(i)) for i in layout.holders}
    chores = {
        c: Node(scope.chore(c), f"price {Number(state.prices[c], 9)}" if state.prices else "")
        for c in layout.chores
    }
    caption = say("The payment graph" if state.prices else "Who holds what")
    agents = list(range(scope.problem.n) if scope.small else layout.holders)
    listing = holdings_table(scope, state, caption, agents) if frame.listed else None
    sizes = (len(holders), scope.problem.n, "agents"), (len(chores), scope.problem.m, "chores")
    if parts := [say("{} of {} {}", *size) for size in sizes if size[0] < size[1]]:
        caption += say(", in part: {}", listed(parts))
    return Figure("graph", caption, layout.draw(holders, chores, edges), listing)


def holdings_table(scope: Scope, state: Snapshot, caption: Line, agents: list[int]) -> Table:
    """The graph as a table."""
    columns = {"Agent": [say("{}", scope.agent(i)) for i in agents]}
    if any(state.held):
        columns["Holds"] = [scope.bundle(state.held[i]) for i in agents]
    if any(state.shared):
        columns["Earns from"] = [
            listed(
                say("{} ({})", scope.chore(c), Number(mpq(pay), 13))
                for c, pay in sorted(paid.items())
            )
            or ("–",)
            for paid in (state.shared[i] for i in agents)
        ]
    return table(caption, list(columns), zip(*columns.values(), strict=True))


def _bars(scope: Scope, state: Snapshot) -> list[Bar]:
    if not state.prices:
        return []
    bars = []
    for agent in range(scope.problem.n):
        weight = scope.problem.weights[agent] if scope.weighted else ONE
        held = state.held[agent]
        dearest = max((state.prices[c] for c in held), default=ZERO)
        shared = sum(map(mpq, state.shared[agent].values()), ZERO) if state.fractions_pay else ZERO
        rest = earning(state.prices, held) - dearest
        bars.append(Bar(scope.agent(agent), (rest / weight, dearest / weight, shared / weight)))
    return bars


def _chart(scope: Scope, state: Snapshot, bars: list[Bar], holders: list[int], top: mpq) -> Figure:
    meaning, threshold = state.threshold or ("least earning", min(bar.total for bar in bars))
    caption = say("Earnings per unit of weight" if scope.weighted else "Earnings")
    if len(bars) > _MOST_BARS and not holders:
        return Figure("earnings", caption, earnings_profile(bars, threshold, meaning, top))
    shown = bars if len(bars) <= _MOST_BARS else [bars[agent] for agent in holders]
    return Figure("earnings", caption, earnings_bars(shown, threshold, meaning, top))
