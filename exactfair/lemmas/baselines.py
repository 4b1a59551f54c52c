"""Two textbook algorithms, in the form that ``decide`` and ``worst_case`` take."""

from collections.abc import Sequence
from typing import Any

from exactfair.model.errors import UnsupportedError
from exactfair.model.instance import Instance, problem_of
from exactfair.model.problem import FEATURES
from exactfair.model.text import listing


def round_robin(costs: Instance | Sequence[Sequence[Any]]) -> list[list[int]]:
    """The agents take turns, and each picks the remaining chore that she minds least.

    Parameters
    ----------
    costs : rows of numbers, or an Instance with costs alone
        One row for each agent. Between equal costs she picks the first.

    Returns
    -------
    list of lists
        For each agent, the positions of her chores, from 0.

    Examples
    --------
    >>> round_robin([[3, 1, 2], [3, 1, 2]])
    [[1, 0], [2]]

    References
    ----------
    H. Aziz, G. Rauchecker, G. Schryen and T. Walsh, *Algorithms for Max-Min Share Fair Allocation
    of Indivisible Chores*, AAAI 2017: it is within 2 − 1/n of the maximin share.
    """
    rows = _rows(costs, "round robin")
    left = list(range(len(rows[0])))
    bundles: list[list[int]] = [[] for _ in rows]
    for turn in range(len(left)):
        agent = turn % len(rows)
        chore = min(left, key=rows[agent].__getitem__)
        left.remove(chore)
        bundles[agent].append(chore)
    return bundles


def longest_first(costs: Instance | Sequence[Sequence[Any]]) -> list[list[int]]:
    """Each chore, costliest first, goes to the agent whose bundle costs her least so far.

    Parameters
    ----------
    costs : rows of numbers, or an Instance with costs alone
        One row for each agent. Where the rows differ, the chores go in order of their total
        cost. Every tie goes to the first.

    Returns
    -------
    list of lists
        For each agent, the positions of her chores, from 0.

    Examples
    --------
    >>> longest_first([[3, 3, 2, 2, 2], [3, 3, 2, 2, 2]])
    [[0, 2, 4], [1, 3]]

    References
    ----------
    R. L. Graham, *Bounds on Multiprocessing Timing Anomalies*, SIAM Journal on Applied Mathematics
    17(2), 1969: for identical costs it is within 4/3 − 1/(3n) of the best split.
    """
    rows = _rows(costs, "longest first")
    totals = [sum(column[1:], column[0]) for column in zip(*rows, strict=True)]
    loads: list[Any] = [0] * len(rows)
    bundles: list[list[int]] = [[] for _ in rows]
    for chore in sorted(range(len(totals)), key=totals.__getitem__, reverse=True):
        agent = min(range(len(rows)), key=loads.__getitem__)
        loads[agent] += rows[agent][chore]
        bundles[agent].append(chore)
    return bundles


def _rows(costs: Instance | Sequence[Sequence[Any]], name: str) -> Sequence[Sequence[Any]]:
    if not isinstance(costs, Instance):
        return costs
    if features := sorted(problem_of(costs).features):
        raise UnsupportedError(
            f"{name} does not cover {listing(map(FEATURES.__getitem__, features))}"
        )
    return costs.disutilities


BASELINES = {"round-robin": round_robin, "longest-first": longest_first}
