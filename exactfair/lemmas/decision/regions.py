"""Non-empty polyhedra, and what is known to be empty.

A region is a product of cells, one for each block of unknowns, until an inequality joins two
blocks. An agent who compares only her own costs then meets the same few cells in run after run.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import TypeAlias

from exactfair.lemmas.decision.farkas import Vector, contradicts
from exactfair.lemmas.decision.forms import HalfSpace, Space
from exactfair.lemmas.decision.solvers import Solver
from exactfair.model.errors import UndecidedError

Core: TypeAlias = frozenset[HalfSpace]
"""Half-spaces that have no point in common, as confirmed multipliers have shown."""


class Cell:
    """A polyhedron in some blocks of unknowns, with one of its points.

    ``facts`` are its sides and their closures. ``answers`` says whether a half-space contains it
    or misses it, or else gives the parts inside and outside.
    """

    __slots__ = ("answers", "blocks", "facts", "point", "sides")

    def __init__(self, blocks: frozenset[int], sides: tuple[HalfSpace, ...], point: Vector) -> None:
        self.blocks, self.sides, self.point = blocks, sides, point
        self.facts = facts_of(sides)
        self.answers: dict[HalfSpace, bool | tuple[Cell, Cell]] = {}


Region: TypeAlias = Sequence[Cell]
"""The cell that holds each block."""


def facts_of(sides: Sequence[HalfSpace]) -> frozenset[HalfSpace]:
    """The sides and their closures, all of which hold wherever the sides do."""
    return frozenset([*sides, *(side.closure for side in sides)])


def sides_of(region: Region) -> list[HalfSpace]:
    """The inequalities that define a region."""
    return [side for cell in dict.fromkeys(region) for side in cell.sides]


def point_of(region: Iterable[Cell]) -> Vector:
    """A point of the product. Each cell's point is 0 outside its own blocks."""
    points = [cell.point for cell in dict.fromkeys(region)]
    if len(points) == 1:
        return points[0]
    denominator = math.lcm(*(point[-1] for point in points))
    scaled = ([x * (denominator // point[-1]) for x in point[:-1]] for point in points)
    return (*map(sum, zip(*scaled, strict=True)), denominator)


def first_within(cores: list[Core], facts: frozenset[HalfSpace]) -> Core | None:
    """A set that lies among the facts. It moves to the front, since the next run is similar."""
    core = next(filter(facts.issuperset, cores), None)
    if core is not None and core is not cores[0]:
        cores.remove(core)
        cores.insert(0, core)
    return core


class Regions:
    """Cuts regions. ``confirmed`` counts the sets of multipliers that have been checked."""

    def __init__(self, space: Space) -> None:
        self.space, self.confirmed = space, 0
        self._solver = Solver()
        self._cells: dict[tuple[frozenset[int], frozenset[HalfSpace]], Cell] = {}
        self._cores: dict[HalfSpace, list[Core]] = defaultdict(list)
        origin = (0,) * space.size + (1,)
        self.everything = [Cell(frozenset([k]), (), origin) for k in range(space.blocks)]

    def __len__(self) -> int:
        return len(self._cells)

    def answer(self, region: Region, side: HalfSpace) -> bool | tuple[Cell, Cell]:
        """Whether the region lies inside the half-space or outside it, or else its two parts."""
        cell = self._joined(region, side.blocks)
        if side not in cell.answers:
            inside, outside = self._cut(cell, [side]), self._cut(cell, [side.complement])
            if isinstance(inside, Cell) and isinstance(outside, Cell):
                cell.answers[side] = inside, outside
            else:
                cell.answers[side] = isinstance(inside, Cell)
        return cell.answers[side]

    def within(self, region: Region, sides: Sequence[HalfSpace]) -> list[Cell] | Core:
        """The part of the region inside all the half-spaces, or the reason why there is none."""
        if not sides:
            return list(region)
        blocks = frozenset.union(*(side.blocks for side in sides))
        part = self._cut(self._joined(region, blocks), sides)
        if not isinstance(part, Cell):
            return part
        return [part if k in part.blocks else cell for k, cell in enumerate(region)]

    def inside(self, sides: Iterable[HalfSpace]) -> list[Cell] | None:
        """The region with these sides, if it has a point. Blocks stay apart where they can."""
        region = list(self.everything)
        for side in sides:
            part = self.within(region, [side])
            if not isinstance(part, list):
                return None
            region = part
        return region

    def _joined(self, region: Region, blocks: Collection[int]) -> Cell:
        cells = list(dict.fromkeys(region[k] for k in sorted(blocks)))
        if len(cells) == 1:
            return cells[0]
        sides, joined = tuple(sides_of(cells)), frozenset.union(*(cell.blocks for cell in cells))
        key = joined, frozenset(sides)
        if key not in self._cells:
            self._cells[key] = Cell(joined, sides, point_of(cells))
        return self._cells[key]

    def _cut(self, cell: Cell, new: Sequence[HalfSpace]) -> Cell | Core:
        sides = (*cell.sides, *new)
        key = cell.blocks, frozenset(sides)
        if key in self._cells:
            return self._cells[key]
        point = cell.point
        if not all(side.contains(point) for side in new):
            added = facts_of(new)
            facts = cell.facts | added
            for side in added:
                if core := first_within(self._cores[side], facts):
                    return core
            solvable, vector = self._solved(sides)
            if not solvable:
                return self._learnt(sides, vector)
            point = self._tidied(vector, cell.blocks, sides)
        return self._cells.setdefault(key, Cell(cell.blocks, sides, point))

    def _solved(self, sides: Sequence[HalfSpace]) -> tuple[bool, Vector]:
        if contradicts([sides[-1].inequality], [1]):  # Such as a sum of costs below 0.
            return False, (0,) * (len(sides) - 1) + (1,)
        return self._solver.solve([side.inequality for side in sides])

    def _tidied(self, point: Vector, blocks: frozenset[int], sides: Sequence[HalfSpace]) -> Vector:
        """The point with 0 in the other blocks, and with no denominator if the cell is a cone."""
        width = self.space.width
        denominator = point[-1] if any(side.inequality[0][-1] for side in sides) else 1
        return (*(x if k // width in blocks else 0 for k, x in enumerate(point[:-1])), denominator)

    def _learnt(self, sides: Sequence[HalfSpace], multipliers: Vector) -> Core:
        """One strict side is enough for the contradiction, and a weaker core recurs more often."""
        used = [side for side, y in zip(sides, multipliers, strict=True) if y]
        weakened = [side.closure for side in used]
        if strict := [k for k, side in enumerate(used) if side is not side.closure]:
            weakened[strict[-1]] = used[strict[-1]]
        if not contradicts([side.inequality for side in weakened], list(filter(None, multipliers))):
            raise UndecidedError("the multipliers for one polyhedron did not pass the exact check")
        core = frozenset(weakened)
        for side in core:
            self._cores[side].insert(0, core)
        self.confirmed += 1
        return core
