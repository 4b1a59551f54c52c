"""``repair``: the fewest moves that mend an allocation, with a certificate for the result."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, NoReturn

from exactfair.certify.certificate import Certificate, certify
from exactfair.certify.impossible import require_satisfiable
from exactfair.certify.searched import confirmed, within_limits
from exactfair.formats.allocations import holdings_from
from exactfair.methods.repair.method import Repair, shortest_repair
from exactfair.model.arguments import checked_budget
from exactfair.model.errors import InfeasibleError, InputError, UndecidedError
from exactfair.model.instance import Instance, instance_of, problem_of
from exactfair.model.limits import DEFAULT_LIMITS, Limits, checked_limits
from exactfair.model.problem import Bundles, Problem
from exactfair.model.rational import publish
from exactfair.model.text import NOTEBOOK_ROWS, html_table, listing, plural, printable, quote
from exactfair.model.verdict import Verdict
from exactfair.properties import DEFAULT_BUDGET, judge
from exactfair.properties.describe import TITLES
from exactfair.properties.ledger import Ledger
from exactfair.properties.registry import fairness_name, property_names
from exactfair.properties.search.allocations import searchable


class Move(NamedTuple):
    """One unit of ``chore`` goes from ``giver`` to ``taker``."""

    chore: str
    giver: str
    taker: str

    def __str__(self) -> str:
        return printable(f"{self.giver} gives {self.chore} to {self.taker}")


class RepairResult:
    """The moves, the allocation that they lead to, and the checked proof of what it satisfies."""

    def __init__(
        self,
        problem: Problem,
        start: Bundles,
        bundles: Bundles,
        verdicts: Sequence[Verdict],
        bound: int,
        stopped: str | None,
    ) -> None:
        self._problem, self._bundles, self._verdicts = problem, bundles, verdicts
        self._stopped = stopped
        self.instance: Instance = instance_of(problem)
        self.certificate: Certificate = certify(problem, verdicts, bundles=bundles)
        self.moves: list[Move] = list(_moves(problem, start, bundles))
        self.bound = bound
        """No repair has fewer moves."""
        self.least: bool = len(self.moves) == bound
        """Whether it is shown that no repair is shorter."""

    @cached_property
    def allocation(self) -> dict[str, list[str]]:
        """``{agent: [chore, ...]}`` after the moves, with a chore listed once per unit."""
        return self._problem.named(self._bundles)

    @cached_property
    def verdicts(self) -> dict[str, Verdict]:
        """The claims of the certificate, by property."""
        return {verdict.property: publish(verdict) for verdict in self._verdicts}

    def __repr__(self) -> str:
        state = "least" if self.least else f"at least {self.bound:,} needed"
        return f"<RepairResult: {plural(len(self.moves), 'move')}, {state}>"

    def _repr_html_(self) -> str:
        caption = length_in_words(self)
        if len(self.moves) > NOTEBOOK_ROWS:
            caption += f" The first {NOTEBOOK_ROWS} moves are shown."
        return html_table(["Chore", "From", "To"], self.moves[:NOTEBOOK_ROWS], caption)


def bundles_of(result: RepairResult) -> Bundles:
    """The repaired allocation in its working form."""
    return result._bundles


def verdicts_of(result: RepairResult) -> Sequence[Verdict]:
    """The claims in their working form."""
    return result._verdicts


def length_in_words(result: RepairResult) -> str:
    """How long the repair is, how short one could be, and what shows that."""
    if not result.moves:
        return "No move is needed."
    text = f"The repair takes {plural(len(result.moves), 'move')}"
    if result.least:
        text += ", and none is shorter."
    else:
        text += f". It is not shown to be least: a repair needs at least {result.bound:,}."
    claims = (v.witness["bound"] for v in result._verdicts if v.property == "fewest-moves")
    if next(claims, 0) < result.bound:
        text += " That bound is exact, but the certificate does not prove it."
    if result._stopped and not result.least:
        text += f" {result._stopped[0].upper()}{result._stopped[1:]}."
    return text


def _moves(problem: Problem, start: Bundles, end: Bundles) -> Iterator[Move]:
    givers, takers = defaultdict[int, list[str]](list), defaultdict[int, list[str]](list)
    for agent, old, new in zip(problem.agents, map(Counter, start), map(Counter, end), strict=True):
        for side, units in (givers, old - new), (takers, new - old):
            for chore, count in units.items():
                side[chore] += [agent] * count
    for chore in sorted(givers):
        for giver, taker in zip(givers[chore], takers[chore], strict=True):
            yield Move(problem.chores[chore], giver, taker)


def repair(
    instance: Any,
    allocation: Any,
    require: str | Iterable[str] | None = None,
    *,
    budget: int = DEFAULT_BUDGET,
    limits: Limits = DEFAULT_LIMITS,
) -> RepairResult:
    """Make an allocation keep the rules and have given properties, by as few moves as are found.

    A move gives one unit to another agent.

    Parameters
    ----------
    instance : Instance, table or mapping
        The costs and rules, in any form that ``Instance`` takes.
    allocation : mapping, result or certificate
        Whole chores, without copies. It may break the rules, and use forbidden pairs.
    require : str or iterable of str, optional
        Such as ``"ef1,fpo"``, or ``"feasible"`` for the rules alone. The default is ``ef1``, or
        ``ef1-finite`` where there are forbidden pairs.
    budget : int
        The steps of the exhaustive search for a shorter repair.
    limits : Limits
        ``proof_steps``, ``proof_depth`` and ``proof_work`` bound the proof that none is shorter.

    Returns
    -------
    RepairResult
        ``moves``, the new ``allocation`` and its ``certificate``. No repair has fewer than
        ``bound`` moves, and ``least`` is true if this one has no more.

    Raises
    ------
    InfeasibleError
        If no allocation keeps the rules and has the properties. It carries the certificate.
    UndecidedError
        If no repair was found, and the budget did not suffice to show that there is none.

    References
    ----------
    The properties are those of Akrami, Chaudhury, Garg, Mehlhorn and Mehta (IJCAI 2023),
    https://arxiv.org/abs/2305.04788.

    Examples
    --------
    >>> costs = {"Ana": {"bins": 1, "cook": 2, "dust": 4}, "Bo": {"bins": 3, "cook": 3, "dust": 1}}
    >>> fix = repair(costs, {"Ana": ["bins", "cook", "dust"], "Bo": []}, "ef1,fpo")
    >>> [str(move) for move in fix.moves], fix.least
    (['Ana gives dust to Bo'], True)
    """
    problem, budget, limits = problem_of(instance), checked_budget(budget), checked_limits(limits)
    names = property_names(fairness_name(problem) if require is None else require)
    searchable(problem, names)
    start = _start(problem, allocation)
    require_satisfiable(problem)
    found = shortest_repair(problem, names, start, budget, limits)
    if (bundles := found.bundles) is None:
        _refuse(problem, names, found, limits)
    judged = judge(problem, bundles, names, budget=budget)
    verdicts = confirmed(problem, bundles, judged, budget=budget, limits=limits).verdicts
    if found.verdict is not None and within_limits(problem, [found.verdict], bundles, limits)[0]:
        verdicts.append(found.verdict)
    return RepairResult(problem, start, bundles, verdicts, found.bound, found.stopped)


def _start(problem: Problem, allocation: Any) -> Bundles:
    given = holdings_from(problem, allocation)
    if given.fractional:
        raise InputError("a repair moves whole units, and this allocation splits chores")
    supply = zip(problem.chores, problem.allocated(given.holdings), problem.quantities, strict=True)
    if copied := [quote(chore) for chore, units, quantity in supply if units > quantity]:
        raise InputError(
            f"the allocation has more units of {listing(copied)} than the instance, and a move "
            "removes none; drop the extra ones, or raise the quantity"
        )
    return Ledger(problem, given.holdings).bundles


def _refuse(problem: Problem, names: Sequence[str], found: Repair, limits: Limits) -> NoReturn:
    asked = listing(TITLES[name] for name in names)
    text = f"no allocation {'that keeps the rules ' * problem.has_rules}is {asked}"
    certificate, why = None, found.stopped
    if found.verdict is not None:
        certificate, why = within_limits(problem, [found.verdict], None, limits)
    if certificate is None:
        raise UndecidedError(f"a search found that {text}, but {why}")
    error = InfeasibleError(f"there is no repair: {text}")
    error.certificate = certificate
    raise error
