"""``find``: an allocation with the required properties, their number, or that there is none."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from gmpy2 import mpz

from exactfair.certify.certificate import Certificate, certify
from exactfair.certify.searched import confirmed, within_limits
from exactfair.model.arguments import checked_budget
from exactfair.model.errors import InputError, UndecidedError, UnsupportedError
from exactfair.model.instance import problem_of
from exactfair.model.limits import DEFAULT_LIMITS, Limits, checked_limits, proof_too_long
from exactfair.model.problem import Bundles, Problem
from exactfair.model.rational import publish
from exactfair.model.shortfall import shortfall
from exactfair.model.text import NOTEBOOK_ROWS, html_table, listing
from exactfair.model.verdict import Verdict, status
from exactfair.properties import DEFAULT_BUDGET, judge
from exactfair.properties.describe import TITLES
from exactfair.properties.registry import property_names
from exactfair.properties.search.allocations import Search, searchable
from exactfair.properties.search.budget import DEFAULT_FIND_BUDGET, Budget
from exactfair.properties.search.tree import Answer

_FROM_BALANCING = {"feasible", "ef1", "ef1-finite", "prop1", "po", "fpo"}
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
    proof: Certificate | None = None
    """The checked certificate that none exists or, if they were counted, of their number."""
    note: str | None = None
    """Why a proof that is due is missing, or which rules cannot be met."""
    under_rules: bool = False
    """Whether the instance has rules, so that only the allocations that keep them were searched."""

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
            return html_table(
                ["Result"], [[conclusion(self)]] + [[self.note or ""]] * bool(self.note)
            )
        (header, rows), most = bundle_table(self.allocation), NOTEBOOK_ROWS
        notes = [f"; {TITLES[k]} is {status(v)}" for k, v in self.verdicts.items() if not v.proved]
        notes += [f"; {self.note}"] * bool(self.note)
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
    ruled = result.under_rules
    titles = [TITLES[name] for name in result.require if name != "feasible" or not ruled]
    several = (result.count or 0) > 1
    asked = [f"{'keep' if several else 'keeps'} the rules"] * ruled
    if titles:
        asked.append(f"{'are' if several else 'is'} {listing(titles, most=len(TITLES))}")
    wanted = " and ".join(asked)
    if not result.found:
        return f"No allocation {wanted}"
    if result.count is None:
        return f"Found an allocation that {wanted}"
    return f"{mpz(result.count)} {'allocations' if several else 'allocation'} {wanted}"


def find(
    instance: Any,
    require: str | Iterable[str],
    *,
    count: bool = False,
    budget: int = DEFAULT_FIND_BUDGET,
    limits: Limits = DEFAULT_LIMITS,
) -> FindResult:
    """Search the allocations without copies for one that keeps the rules and has ``require``.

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
    limits : Limits
        ``proof_steps``, ``proof_depth`` and ``proof_work`` bound the proof that is written.

    Returns
    -------
    FindResult
        True exactly when an allocation was found. It then has the checked ``certificate``. That
        none exists, or the count, has the checked ``proof``; if that is too large to write,
        ``note`` says so.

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
    >>> find([[1, 1, 3, 3], [1, 1, 4, 4]], "efx,fpo").proof
    <Certificate: none-exists=True>
    """
    return find_observed(instance, require, count, budget, limits, None)


def find_observed(
    instance: Any,
    require: str | Iterable[str],
    count: bool,
    budget: int,
    limits: Limits,
    observer: Callable[[int], None] | None,
) -> FindResult:
    """``find``, with an observer who hears now and then how many steps are spent."""
    problem, names = problem_of(instance), property_names(require)
    allowance = Budget(checked_budget(budget), observer)
    if not isinstance(count, bool):
        raise InputError("count must be True or False")
    limits = checked_limits(limits)
    searchable(problem, names)
    lack = shortfall(problem) if problem.has_rules else None
    bundles = None if count or lack else _balanced(problem, names)
    total = proof = note = None
    if bundles is None:
        search = Search(problem, names, allowance, counting=count)
        answer = search.blocked(lack) if lack else search.run(limit=limits.proof_steps)
        bundles, total = search.bundles(answer), answer.total if count else None
        if count or bundles is None:
            proof, note = _proof(search, answer, [lack.verdict()] if lack else [], limits)
    if lack:
        note = "; ".join(filter(None, [f"the rules cannot be met: {lack.sentence()}", note]))
    result = FindResult(tuple(names), None, total, {}, None, proof, note, problem.has_rules)
    if bundles is None:
        return result
    steps = max(allowance.steps, DEFAULT_BUDGET)
    found = judge(problem, bundles, names, budget=steps)
    verdicts = confirmed(problem, bundles, found, budget=steps, limits=limits).verdicts
    return replace(
        result,
        allocation=problem.named(bundles),
        verdicts={verdict.property: publish(verdict) for verdict in verdicts},
        certificate=certify(problem, verdicts, bundles=bundles),
    )


def _proof(
    search: Search, answer: Answer, beside: list[Verdict], limits: Limits
) -> tuple[Certificate | None, str | None]:
    """The certificate of a search that went to its end, or why there is none."""
    if answer.steps is None:
        return None, proof_too_long(answer.size, limits)
    return within_limits(search.problem, [*beside, search.verdict(answer)], None, limits)


def _balanced(problem: Problem, names: Sequence[str]) -> Bundles | None:
    """The default method's allocation, if it qualifies: it reaches sizes that no search does."""
    if problem.units <= _FEW_UNITS or not _FROM_BALANCING.issuperset(names):
        return None
    from exactfair.methods.registry import Plan, run

    try:
        assignment = run(problem, Plan(no_copies=True))
    except (UndecidedError, UnsupportedError):
        return None
    verdicts = judge(problem, assignment.bundles, names, prices=assignment.prices)
    return assignment.bundles if all(verdict.holds for verdict in verdicts) else None
