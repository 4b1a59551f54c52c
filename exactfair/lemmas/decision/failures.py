"""The ways in which a claim can fail after a run, and the search that rules them out.

A failure is handed over whole, so the property's own comparisons never multiply the runs.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactfair.lemmas.comparison import Comparison, is_infinite
from exactfair.lemmas.decision.forms import Form, HalfSpace, Space
from exactfair.lemmas.decision.regions import Core, Region, Regions, facts_of, first_within
from exactfair.lemmas.decision.symbolic import form_of


class Level(NamedTuple):
    """Asks for more than ``value``, or for at least as much. It may be infinite."""

    value: Any
    strict: bool = True


class Failure(NamedTuple):
    """All the ``sides`` hold, and so does one of the ``cases`` if there are any to choose from.

    Its size, which ``worst_case`` maximises, is the least of the ``lefts`` over the greatest of
    the ``rights``, those of the chosen cases included. With no rights it is an excess, not a ratio.
    """

    sides: tuple[HalfSpace, ...]
    lefts: tuple[Form, ...] = ()
    rights: tuple[Form, ...] = ()
    cases: Iterable["Failure"] | None = None


ALWAYS = Failure(())


def reaching(lefts: tuple[Form, ...], rights: tuple[Form, ...], level: Level) -> Failure:
    """The failure in which the size reaches the level. A ratio with 0 on the left counts as 0."""
    space, (value, strict) = lefts[0].space, level
    zero = space.zero
    if type(value) is float:
        if value < 0:
            sides = []
        elif strict or not rights:
            sides = [zero.above(zero)]
        else:
            sides = [zero.at_least(right) for right in rights]
    else:
        bounds = [right * value for right in rights or [space.one]]
        reaches = Form.above if strict else Form.at_least
        sides = [reaches(left, bound) for left in lefts for bound in bounds]
    if rights and not strict:
        sides += [left.above(zero) for left in lefts]
    return Failure(tuple(sides), lefts, rights)


def violations(
    comparisons: Sequence[Comparison], space: Space, level: Level | None
) -> Iterator[Failure]:
    """Where a comparison is false, or else where its slack is as low as minus the level.

    As in a sweep, an equality that holds has a slack only if there is no inequality.
    """
    bounded = any(each.relation != "==" for each in comparisons)
    for each in comparisons:
        if is_infinite(each.left) or is_infinite(each.right):
            finite = (x if is_infinite(x) else 0 for x in (each.left, each.right))
            if not Comparison(next(finite), each.relation, next(finite)):
                yield ALWAYS
            continue
        left, right = form_of(each.left, space), form_of(each.right, space)
        excesses = {"<": [left - right], ">": [right - left], "=": [left - right, right - left]}
        for excess in excesses[each.relation[0]]:
            failure = reaching((excess,), (), level or Level(mpq(0), "=" in each.relation))
            if level and bounded and each.relation == "==":
                failure = failure._replace(sides=(*failure.sides, excess.above(space.zero)))
            yield failure


LOWEST = Level(-math.inf)


class Found(NamedTuple):
    """A failure with its cases chosen, and the part of the region in which it happens."""

    failure: Failure
    region: Region


class Search:
    """Finds a failure in a region. For each one ruled out, it keeps the sides that did so."""

    def __init__(self, regions: Regions) -> None:
        self._regions = regions
        self._ruled_out: dict[Failure, list[Core]] = defaultdict(list)

    def first(self, region: Region, failures: Iterable[Failure]) -> Found | None:
        """The first failure that happens somewhere in the region."""
        facts = frozenset.union(*(cell.facts for cell in region))
        for failure in failures:
            reasons = self._ruled_out[failure]
            if first_within(reasons, facts) is None:
                result = self._search(region, failure)
                if isinstance(result, Found):
                    return result
                reasons.insert(0, result)
        return None

    def _search(self, region: Region, failure: Failure) -> Found | Core:
        """The failure, or else sides of the region that leave no room for it."""
        part = self._regions.within(region, failure.sides)
        if not isinstance(part, list):
            return part - facts_of(failure.sides)
        if failure.cases is None:
            return Found(failure, part)
        reason: Core = frozenset()
        for case in failure.cases:
            result = self._search(part, case)
            if isinstance(result, Found):
                chosen = result.failure
                lefts, rights = failure.lefts + chosen.lefts, failure.rights + chosen.rights
                whole = Failure(failure.sides + chosen.sides, _distinct(lefts), _distinct(rights))
                return Found(whole, result.region)
            reason |= result
        return reason - facts_of(failure.sides)


def _distinct(forms: tuple[Form, ...]) -> tuple[Form, ...]:
    return tuple(dict.fromkeys(forms))
