"""A depth-first search by cases that writes its proof as it goes.

``Guide`` chooses the splits quickly, with no solver. The guides in ``branching`` and ``weighing``
solve a linear program in each case. Neither way is always the better, so ``solve`` lets two
searches take turns.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from gmpy2 import comb, mpz

from exactfair.properties.search.box import Bounds, Box, Split
from exactfair.properties.search.budget import SOLVER_DISCOUNT, Budget
from exactfair.properties.search.question import Counts, Question
from exactfair.properties.search.screening import Screen, Totals

NO_LIMIT = 1 << 62

_HEAD_START = 10_000
"""The steps that the quick search has to itself, beyond a few descents."""


@dataclass
class Answer:
    """How a search ended. Unless it was counting, it stopped at ``first``."""

    first: Counts | None = None
    total: int = 0
    size: int = 0
    """The number of steps in the proof."""
    steps: list[str] | None = field(default_factory=list)
    """The proof, or ``None`` if it grew past the limit."""


class Referee:
    """Tests for what is not linear. A note passes from a case to the cases within it."""

    def close(self, box: Box, note: Any) -> tuple[str | None, Any]:
        """A step that closes the case, if there is one, and the case's note."""
        return None, None

    def found(self, box: Box, note: Any) -> list[str]:
        """The steps which confirm that the case's only allocation qualifies."""
        return ["found"]


class Guide:
    """Takes the kinds in order, and offers an even part to the agent whom that strains least."""

    def __init__(self, question: Question) -> None:
        self.question = question
        alike = any(shape.bound == "burden" for shape in question.shapes.values())
        sizes = [1] * question.n if alike else question.totals
        sizes = [max(1, x) * w for x, w in zip(sizes, question.weights, strict=True)]
        self._scales = [(max(sizes) << 20) // size for size in sizes]

    def close(self, box: Box, totals: Totals, note: Any) -> tuple[str | None, Any]:
        """As for a referee."""
        return None, None

    def split(self, box: Box, totals: Totals, kind: int, note: Any) -> Split:
        """How to divide a case, whose first open kind is ``kind``."""
        (low, high, spare), question = box[kind], self.question
        start, scales, loads = question.start, self._scales, question.loads
        takers = [
            (
                start is not None and start[i][kind] <= low[i],
                totals.fewest[i] >= loads[i][0],
                (totals.burdens[i] + question.costs[i][kind]) * scales[i],
                i,
            )
            for i in range(question.n)
            if low[i] < high[i]
        ]
        agent = min(takers)[-1]
        even = -(-spare // len(takers))
        return Split(kind, min(low[agent] + even, high[agent]) - 1, agent, True)


class Tree:
    """One search. ``limit`` is the most steps of the proof that are kept."""

    def __init__(
        self, guide: Guide, referee: Referee, budget: Budget, counting: bool, limit: int
    ) -> None:
        self.question, self.answer = guide.question, Answer()
        self._guide, self._referee, self._budget = guide, referee, budget
        self._counting, self._limit = counting, limit
        self._orbits: set[tuple[tuple[int, ...], ...]] = set()
        self._cases = self._search()

    def advance(self, steps: int) -> bool:
        """Search for about so many steps of the budget. Return whether the search is over."""
        budget = self._budget
        stop = budget.spent + steps
        return not any(budget.spent >= stop for _ in self._cases)

    def _search(self) -> Iterator[None]:
        """Pauses before each case. The stack holds cases to visit, and what to do after a split."""
        box, screen, guide = Box(self.question), Screen(self.question), self._guide
        for kind, bounds in enumerate(box):
            if bounds.spare < 0:
                return self._write(f"empty {kind}")
        self._budget.spend(len(box) * self.question.n)
        stack: list[tuple[Any, ...]] = [
            ("case", None, None, None, screen.totals(box), 0, None, None)
        ]
        marks: list[int] = []
        while stack:
            task = stack.pop()
            if task[0] != "case":
                self._after(task, box, marks)
                continue
            yield
            _, kind, old, new, totals, opening, note, hint = task
            self._budget.spend(screen.steps)
            if kind is not None:
                if new.spare < 0:
                    self._write(f"empty {kind}")
                    continue
                box[kind], totals = new, screen.updated(totals, kind, old, new)
            while opening < len(box) and not box[opening].spare:
                opening += 1
            if not (step := screen.reason(box, totals, kind)):
                step, note = self._referee.close(box, note)
            if not step and opening < len(box):
                step, hint = guide.close(box, totals, hint)
            if step:
                self._write(step)
            elif opening < len(box):
                split = guide.split(box, totals, opening, hint)
                step, more, fewer = box.halves(split)
                self._write(step)
                kind, old, rest = split.kind, box[split.kind], (totals, opening, note, hint)
                stack.append(("restore", kind, old))
                if split.more_first:
                    stack += [("case", kind, old, fewer, *rest), ("case", kind, old, more, *rest)]
                else:
                    stack += [("swap", self.answer.size), ("case", kind, old, more, *rest)]
                    stack += [("mark",), ("case", kind, old, fewer, *rest)]
            elif self._record(box, note):
                return None
        return None

    def _after(self, task: tuple[Any, ...], box: list[Bounds], marks: list[int]) -> None:
        """Undo a split, or put its subtrees in the order of a proof: "more" comes first."""
        if task[0] == "restore":
            box[task[1]] = task[2]
        elif task[0] == "mark":
            marks.append(self.answer.size)
        else:
            start, middle, steps = task[1], marks.pop(), self.answer.steps
            if steps is not None:
                steps[start:] = steps[middle:] + steps[start:middle]

    def _write(self, step: str) -> None:
        answer = self.answer
        answer.size += 1
        if answer.size > self._limit:
            answer.steps = None
        elif answer.steps is not None:
            answer.steps.append(step)

    def _record(self, box: Box, note: Any) -> bool:
        """Note an allocation that qualifies. Return whether the search is over."""
        counts, answer, twins = box.lows(), self.answer, self.question.twins
        answer.first = answer.first or counts
        if not self._counting:
            return True
        for step in self._referee.found(box, note):
            self._write(step)
        self._budget.spend(len(box) + len(counts))
        ways = mpz(1)
        if any(len(group) > 1 for group in twins):
            orbit = tuple(sorted((group[0], *x) for group, x in zip(twins, counts, strict=True)))
            if orbit in self._orbits:
                return False
            self._orbits.add(orbit)
            groups = defaultdict(list)
            for bundle, holders in Counter(orbit).items():
                groups[bundle[0]].append(holders)
            for sizes in groups.values():
                ways *= _multinomial(sizes)
        for bounds, chores in zip(box, self.question.kinds, strict=True):
            if len(chores) > 1:
                ways *= _multinomial(bounds.low)
        self._budget.spend(ways.bit_length() // 32)
        answer.total += int(ways)
        return False


def _multinomial(sizes: Iterable[int]) -> mpz:
    """The ways to put distinct things into groups of these sizes."""
    ways, things = mpz(1), 0
    for size in sizes:
        things += size
        ways *= comb(things, size)
    return ways


def linear_guide(question: Question, budget: Budget, discount: int = SOLVER_DISCOUNT) -> Guide:
    """The guide of ``branching``. HiGHS is loaded only now."""
    from exactfair.properties.search.branching import LinearGuide

    return LinearGuide(question, budget, discount)


def solve(
    question: Question,
    budget: Budget,
    referee: Referee | None = None,
    *,
    counting: bool = False,
    limit: int = NO_LIMIT,
    second: Callable[[Question, Budget], Guide] = linear_guide,
) -> Answer:
    """The answer of whichever search ends first. Past the budget: ``UndecidedError``."""
    referee, n = referee or Referee(), question.n
    quick = Tree(Guide(question), referee, budget, counting, limit)
    # A bound on a goal closes most cases, and so does a guide that is made for the question.
    has_goal = question.gain or question.start is not None or second is not linear_guide
    descents = 0 if has_goal else 2 * len(question.kinds) * n * n
    if quick.advance(min(_HEAD_START, budget.steps // 4) + descents):
        return quick.answer
    guided = Tree(second(question, budget), referee, budget, counting, limit)
    # No linear program shortens a long list of finds.
    turn = _HEAD_START
    while True:
        if guided.advance(turn):
            return guided.answer
        if quick.advance(turn // 16 if has_goal else turn * 8 if quick.answer.total else turn):
            return quick.answer
        turn += turn // 8
