"""``find``: an allocation with the required properties, their number, or that there is none."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gmpy2 import mpz

from exactfair.certify.certificate import Certificate, certify
from exactfair.certify.replay import confirmed
from exactfair.model.arguments import checked_budget
from exactfair.model.errors import InputError, UndecidedError
from exactfair.model.instance import problem_of
from exactfair.model.problem import Bundles, Problem
from exactfair.model.rational import publish
from exactfair.model.text import NOTEBOOK_ROWS, html_table, listing
from exactfair.model.verdict import Verdict, status
from exactfair.properties import DEFAULT_BUDGET, judge
from exactfair.properties.describe import TITLES
from exactfair.properties.registry import property_names
from exactfair.properties.search.allocations import Search, prunings
from exactfair.properties.search.budget import DEFAULT_FIND_BUDGET, Budget

_FROM_BALANCING = {"feasible", "ef1", "prop1", "po", "fpo"}
_FEW_UNITS = 10


@dataclass(frozen=True, repr=False)
class FindResult:
    """The outcome of a finished search. It is true exactly when an allocation was found.

    If none exists, ``allocation`` and ``certificate`` are ``None`` and ``verdicts`` is empty.
    ``count`` is ``None`` unless it was asked for.
    """

    require: tuple[str, ...]
    allocation: dict[str, list[str]] | None
    count: int | None
    verdicts: Mapping[str, Verdict]
    certificate: Certificate | None

    @property
    def found(self) -> bool:
        """Whether some allocation has all the required properties."""
        return self.allocation is not None

    def __bool__(self) -> bool:
        return self.found

    def __repr__(self) -> str:
        return f"<FindResult: {conclusion(self)}>"

    def _repr_html_(self) -> str:
        if self.allocation is None:
            return html_table(["Result"], [[conclusion(self)]])
        (header, rows), most = bundle_table(self.allocation), NOTEBOOK_ROWS
        notes = [f"; {TITLES[k]} is {status(v)}" for k, v in self.verdicts.items() if not v.proved]
        notes += [f"; the first {most} agents are shown"] * (len(rows) > most)
        return html_table(header, rows[:most], conclusion(self) + "".join(notes))


def bundle_table(allocation: Mapping[str, list[str]]) -> tuple[list[str], list[list[str]]]:
    """Each agent's chores, with a count for those that she has more than once."""
    rows = []
    for agent, chores in allocation.items():
        names = (name if k == 1 else f"{name} × {k}" for name, k in Counter(chores).items())
        rows.append([agent, ", ".join(names) or "(none)"])
    return ["Agent", "Chores"], rows


def conclusion(result: FindResult) -> str:
    """``8 allocations are EF1 and PO``."""
    wanted = listing((TITLES[name] for name in result.require), most=len(TITLES))
    if not result.found:
        return f"No allocation is {wanted}"
    if result.count is None:
        return f"Found an allocation that is {wanted}"
    subject = "allocation is" if result.count == 1 else "allocations are"
    return f"{mpz(result.count)} {subject} {wanted}"


def find(
    instance: Any,
    require: str | Iterable[str],
    *,
    count: bool = False,
    budget: int = DEFAULT_FIND_BUDGET,
) -> FindResult:
    """Search the allocations without copies for one that has every property in ``require``.

    Parameters
    ----------
    instance : Instance, table or mapping
        The costs, in any form that ``Instance`` takes.
    require : str or iterable of str
        Properties that need no prices, such as ``"efx,po"``.
    count : bool
        Whether to count all the allocations that qualify, telling agents and chores apart by name.
    budget : int
        The steps that the search may take.

    Returns
    -------
    FindResult
        True exactly when an allocation was found. It then has the checked certificate.

    Raises
    ------
    UndecidedError
        If the search needs more than ``budget`` steps.
    UnsupportedError
        If a property is not applicable to the instance.

    References
    ----------
    The definitions are those of Akrami, Chaudhury, Garg, Mehlhorn and Mehta (IJCAI 2023),
    https://arxiv.org/abs/2305.04788.

    Examples
    --------
    >>> find([[1, 1, 3, 3], [1, 1, 4, 4]], "efx,po", count=True)
    <FindResult: 4 allocations are EFX and PO>
    """
    return find_observed(instance, require, count, budget, None)


def find_observed(
    instance: Any,
    require: str | Iterable[str],
    count: bool,
    budget: int,
    observer: Callable[[int], None] | None,
) -> FindResult:
    """``find``, with an observer who hears now and then how many steps are spent."""
    problem, names = problem_of(instance), property_names(require)
    allowance = Budget(checked_budget(budget), observer)
    if not isinstance(count, bool):
        raise InputError("count must be True or False")
    prunings(problem, names)
    if count:
        total, bundles = Search(problem, names, allowance).count()
    else:
        total = None
        bundles = _balanced(problem, names) or Search(problem, names, allowance).first()
    if bundles is None:
        return FindResult(tuple(names), None, total, {}, None)
    found = judge(problem, bundles, names, budget=max(allowance.steps, DEFAULT_BUDGET))
    verdicts = [confirmed(problem, bundles, verdict) for verdict in found]
    certificate = certify(problem, verdicts, bundles=bundles)
    by_name = {verdict.property: publish(verdict) for verdict in verdicts}
    return FindResult(tuple(names), problem.named(bundles), total, by_name, certificate)


def _balanced(problem: Problem, names: Sequence[str]) -> Bundles | None:
    """The default method's allocation, if it qualifies: it reaches sizes that no search does."""
    if problem.units <= _FEW_UNITS or not _FROM_BALANCING.issuperset(names):
        return None
    from exactfair.methods.registry import Plan, run

    try:
        assignment = run(problem, Plan(no_copies=True))
    except UndecidedError:
        return None
    verdicts = judge(problem, assignment.bundles, names, prices=assignment.prices)
    return assignment.bundles if all(verdict.holds for verdict in verdicts) else None
