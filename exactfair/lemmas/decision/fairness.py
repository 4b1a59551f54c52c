"""The properties of an allocation as linear failures, and the audit that confirms one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from operator import attrgetter
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactfair.lemmas.comparison import from_text, shown
from exactfair.lemmas.decision.costs import Rows
from exactfair.lemmas.decision.failures import Failure, Level, reaching
from exactfair.lemmas.decision.forms import Form
from exactfair.lemmas.statements import STATEMENTS
from exactfair.model.errors import InputError, UndecidedError, UnsupportedError
from exactfair.model.problem import Problem
from exactfair.model.rational import ONE, parse
from exactfair.model.text import listing, quote, suggestion
from exactfair.model.verdict import Verdict
from exactfair.properties import judge
from exactfair.properties.describe import headline
from exactfair.properties.registry import PROPERTIES

Allocation: TypeAlias = Sequence[Sequence[int]]

WITH_ALPHA = ("mms", "ef1", "efx", "prop")
_LINEAR_BOUNDS = ("bundle", "finite-bundle", "bundle-with-chore", "share")
LINEAR = (
    *(k for k, p in PROPERTIES.items() if p.inequality and p.inequality.bound in _LINEAR_BOUNDS),
    *("prop-or-tefx", "mms", "po"),
)


class Demand(NamedTuple):
    """A property, with a factor α on the right side of its inequality."""

    name: str
    alpha: mpq = ONE

    def __str__(self) -> str:
        return ("" if self.alpha == 1 else f"{self.alpha}-") + PROPERTIES[self.name].title


def demand_from(text: str) -> Demand:
    """``efx``, or ``11/9-mms``."""
    factor, _, name = text.partition("-") if text[:1].isdigit() else ("", "", text)
    if name not in PROPERTIES:
        hint = suggestion(name, [*PROPERTIES, *STATEMENTS]) or (
            f"; a claim is a function, an id from `lemmas list`, or among {listing(LINEAR, 20)}"
        )
        raise InputError(f"unknown claim {quote(text)}{hint}")
    if name not in LINEAR:
        raise UnsupportedError(
            f"{name} is no linear condition on the costs alone, so it cannot be decided for all "
            f"of them; {listing(LINEAR, 20)} can, and `lemmas sweep` tests the rest"
        )
    if factor and name not in WITH_ALPHA:
        raise InputError(f"{name} takes no factor; {listing(WITH_ALPHA)} do")
    return Demand(name, parse(factor) if factor else ONE)


def total(row: Sequence[Form], chores: Sequence[int]) -> Form:
    """What these chores cost together."""
    return sum(map(row.__getitem__, chores), row[0].space.zero)


def failures(name: str, rows: Rows, bundles: Allocation, level: Level) -> Iterator[Failure]:
    """Every way in which the allocation can miss the property by a factor beyond the level."""
    if name == "po":
        yield from _dominated(rows, bundles)
        return
    for i, row in enumerate(rows):
        if name == "mms":
            if bundles[i]:
                yield above_share(total(row, bundles[i]), row, len(rows), level)
        elif name == "prop-or-tefx":
            envies = tuple(_envies("tefx", i, row, bundles, level))
            yield from (f._replace(cases=envies) for f in _envies("prop", i, row, bundles, level))
        else:
            yield from _envies(name, i, row, bundles, level)


def _envies(
    name: str, i: int, row: Sequence[Form], bundles: Allocation, level: Level
) -> Iterator[Failure]:
    return (reaching(lefts, (right,), level) for lefts, right in sides(name, i, row, bundles))


def sides(
    name: str, i: int, row: Sequence[Form], bundles: Allocation
) -> Iterator[tuple[tuple[Form, ...], Form]]:
    """Agent i lacks the property if, for one of these pairs, every left exceeds the right."""
    shape, own = PROPERTIES[name].inequality, total(row, bundles[i])
    assert shape is not None
    if not bundles[i]:
        return
    if shape.bound == "share":
        rights = [total(row, range(len(row))) * mpq(1, len(bundles))]
    else:
        rights = [total(row, bundle) for j, bundle in enumerate(bundles) if j != i]
    for right in rights:
        if shape.drops is None:
            yield (own,), right
        elif shape.drops == "costliest":
            yield tuple(own - row[c] for c in bundles[i]), right
        else:
            for c in bundles[i]:
                yield (
                    (own - row[c],),
                    right + row[c] if shape.bound == "bundle-with-chore" else right,
                )


def above_share(burden: Form, row: Sequence[Form], n: int, level: Level) -> Failure:
    """The burden is beyond the level times the maximin share: some split has only lighter parts."""
    chores = tuple(sorted(row, key=attrgetter("axis")))
    average = sum(chores, burden.space.zero) * mpq(1, n)
    splits = _Splits(burden, chores, (), n, level)
    return reaching((burden,), (average, *chores), level)._replace(cases=splits)


@dataclass(frozen=True)
class _Splits:
    """The parts that the next chore can join. A part that is too heavy ends all its completions."""

    burden: Form
    chores: tuple[Form, ...]
    parts: tuple[Form, ...]
    n: int
    level: Level

    def __iter__(self) -> Iterator[Failure]:
        chore, *rest = self.chores
        choices = self.parts + (chore.space.zero,) * (len(self.parts) < self.n)
        for k, part in reversed(list(enumerate(choices))):
            parts = (*self.parts[:k], part + chore, *self.parts[k + 1 :])
            further = _Splits(self.burden, tuple(rest), parts, self.n, self.level) if rest else None
            yield reaching((self.burden,), (parts[k],), self.level)._replace(cases=further)


def allocations(n: int, m: int) -> Iterator[list[list[int]]]:
    """All n^m of them."""
    for owners in product(range(n), repeat=m):
        yield [[c for c, owner in enumerate(owners) if owner == i] for i in range(n)]


def _dominated(rows: Rows, bundles: Allocation) -> Iterator[Failure]:
    now = list(map(total, rows, bundles))
    for other in allocations(len(rows), len(rows[0])):
        pairs = [(a, b) for a, b in zip(now, map(total, rows, other), strict=True) if a is not b]
        if pairs:
            gains = tuple(Failure((a.above(b),)) for a, b in pairs)
            yield Failure((), cases=_nested([a.at_least(b) for a, b in pairs], gains))


def _nested(conditions: Sequence[Any], cases: tuple[Failure, ...]) -> tuple[Failure, ...]:
    """One agent at a time, so that their blocks of unknowns stay apart."""
    for side in conditions:
        cases = (Failure((side,), cases=cases),)
    return cases


def _verdict(name: str, problem: Problem, bundles: Allocation, closeness: bool) -> Verdict:
    verdict = judge(problem, list(map(Counter, bundles)), [name], closeness=closeness)[-1]
    if verdict.holds is None or (closeness and "alpha" not in verdict.witness):
        raise UndecidedError(f"the audit could not confirm {name} on a candidate counterexample")
    return verdict


def audited_alpha(name: str, problem: Problem, bundles: Allocation) -> Any:
    """The least α, as the audit finds it on concrete costs."""
    return from_text(str(_verdict(name, problem, bundles, True).witness["alpha"]))


def audited_failure(demands: Sequence[Demand], problem: Problem, bundles: Allocation) -> str | None:
    """The audit's words for the first demand that is not met. It shares no code with the above."""
    for name, alpha in demands:
        if alpha != 1:
            if (least := audited_alpha(name, problem, bundles)) > alpha:
                return f"α-{PROPERTIES[name].title} needs α = {shown(least)}, above {alpha}."
        elif (verdict := _verdict(name, problem, bundles, False)).holds is False:
            return headline(verdict, problem)
    return None
