"""What every bundle costs every agent, and the table ``bundle_costs`` that states it."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, chain
from operator import mul, sub
from typing import Any

from exactfair.kernel.case import Case
from exactfair.kernel.errors import require, show
from exactfair.kernel.reading import array, fields, picker, ratio


def views(case: Case, agents: list[int]) -> Callable[[Sequence[int]], Iterator[int]]:
    """A function from row i to d_i(X_j)·scales[i]·parts[j] for each of these agents j.

    This is a shortcut for ``Case.view``: it takes differences of one running sum over all the
    bundles. A forbidden chore counts as 0, so the caller must ask ``Case.forbidden`` too.
    """
    bundles = [case.bundles[j] for j in agents]
    counts = [count for bundle in bundles for count in bundle.values()]
    columns = sum(1 + count.bit_length() // 2048 for count in counts)
    case.limits.enforce("cells", columns * case.column_work, "the work to compare bundles")
    pick, plain = picker([*chain.from_iterable(bundles)]), set(counts) == {1}
    ends = picker([0, *accumulate(map(len, bundles))])

    def costs(row: Sequence[int]) -> Iterator[int]:
        terms = pick(row)
        sums = ends([0, *accumulate(terms if plain else map(mul, terms, counts))])
        return map(sub, sums[1:], sums)

    return costs


def check_bundle_costs(case: Case, table: Any) -> None:
    """Every entry of the table is d_i(X_j)."""
    fields(table, "the table", ("holders", "rows"))
    holders = [j for j, bundle in enumerate(case.bundles) if bundle]
    named = list(map(case.agent, array(table["holders"], "holders")))
    require(named == holders, "holders must be the agents whose bundles are not empty, in order")
    costs = views(case, holders)
    for i, texts in enumerate(array(table["rows"], "rows", case.n)):
        what, complete = f"the row of {show(case.agents[i])}", all(case.cells[i])
        array(texts, what, len(holders))
        for j, text, cost in zip(holders, texts, costs(case.rows[i]), strict=True):
            p, q = (1, 0) if text is None else ratio(text, what, case.limits)
            finite = complete or not case.forbidden(i, case.bundles[j])
            if not (p * case.scales[i] * case.parts[j] == cost * q if finite else text is None):
                case.confirm(j, f"{what}: the bundle", text, case.view(i, j), nullable=True)
