"""Allocations and prices as users give them, matched against an instance."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from exactfair.certify.certificate import Certificate, document_of
from exactfair.formats.cells.delimited import text_grid
from exactfair.formats.files.decoding import as_utf8
from exactfair.formats.files.jsontext import is_certificate, looks_like_json, parse_json
from exactfair.formats.files.source import FilePath, Source, located, read_source
from exactfair.formats.names import Names
from exactfair.formats.options import Options
from exactfair.model.errors import InputError
from exactfair.model.instance import problem_of
from exactfair.model.limits import DEFAULT_LIMITS, Limits, enforce
from exactfair.model.problem import Problem
from exactfair.model.rational import fraction, rational, show
from exactfair.model.text import listing, plural, quote

_OWN_DOCUMENT = Limits(digits=1 << 62, units=1 << 62)


@dataclass(frozen=True)
class Given:
    """An allocation in which every chore is handed out, with what came with it.

    ``holdings[i][c]`` is positive, and an ``int`` unless the allocation is ``fractional``.
    ``epsilon`` is that of a certificate's ``ceei`` claim.
    """

    holdings: list[dict[int, Any]]
    fractional: bool = False
    prices: tuple[mpq, ...] | None = None
    epsilon: mpq | None = None


def holdings_from(problem: Problem, given: Any, limits: Limits = DEFAULT_LIMITS) -> Given:
    """Match any accepted form of allocation against the instance.

    Copies are allowed when all amounts are whole. A forbidden pair is left for the audit to report.
    """
    if isinstance(given, Given):
        return given
    given, limits = _unwrapped(given, limits)
    if is_certificate(given):
        return _from_certificate(problem, given, limits)
    prices = None
    if _is_wrapper(given, problem):
        if unknown := given.keys() - {"allocation", "shares", "prices"}:
            raise InputError(f"unknown field {listing(sorted(quote(str(k)) for k in unknown))}")
        if "allocation" in given and "shares" in given:
            raise InputError("give either 'allocation' or 'shares', not both")
        if given.get("prices") is not None:
            prices = prices_from(problem, given["prices"], limits)
        given = given.get("allocation", given.get("shares"))
    return replace(_complete(problem, _bundles(problem, given, limits), limits), prices=prices)


def _unwrapped(given: Any, limits: Limits) -> tuple[Any, Limits]:
    """The document of a certificate, or of a result that has one."""
    certificate = getattr(given, "certificate", given)
    if isinstance(certificate, Certificate):
        return document_of(certificate), _OWN_DOCUMENT
    return given, limits


def _is_wrapper(given: Any, problem: Problem) -> bool:
    """Whether this is ``{"allocation": ...}`` rather than the bundle of an agent so named."""
    return (
        isinstance(given, Mapping)
        and ("allocation" in given or "shares" in given)
        and not all(key in problem.agent_index for key in given)
    )


def _from_certificate(problem: Problem, document: dict[str, Any], limits: Limits) -> Given:
    _require_same_names(problem, document)
    market = _part(document, "market", dict)
    bundles = document.get("allocation", market.get("shares"))
    if bundles is None:
        raise InputError("the certificate has neither an allocation nor shares")
    given = _complete(problem, _bundles(problem, bundles, limits), limits)
    if "prices" in market:
        given = replace(given, prices=prices_from(problem, market["prices"], limits))
    for claim in _part(document, "claims", list):
        if isinstance(claim, dict) and claim.get("property") == "ceei":
            epsilon = _part(claim, "witness", dict).get("epsilon")
            if epsilon is not None:
                given = replace(given, epsilon=_amount(epsilon, "the certificate's ε", limits))
    return given


def _part(document: dict[str, Any], key: str, kind: type) -> Any:
    part = document.get(key, kind())
    if not isinstance(part, kind):
        raise InputError(f"the certificate's {quote(key)} is malformed")
    return part


def _require_same_names(problem: Problem, document: dict[str, Any]) -> None:
    instance = _part(document, "instance", dict)
    for kind, index in (("agent", problem.agent_index), ("chore", problem.chore_index)):
        theirs = _part(instance, f"{kind}s", list)
        with located("the certificate is about another instance"):
            if theirs != list(index):
                found = set(map(Names(kind, index).find, theirs))
                if absent := [quote(name) for name, k in index.items() if k not in found]:
                    raise InputError(f"it has no {kind} {listing(absent)}")


def _bundles(problem: Problem, given: Any, limits: Limits) -> list[dict[int, mpq]]:
    agents = Names("agent", problem.agent_index, problem.aliases)
    chores = Names("chore", problem.chore_index)
    holdings: list[dict[int, mpq]] = [{} for _ in problem.agents]
    seen = set()
    for name, bundle in _by_agent(problem, given):
        agent = agents.find(name)
        if agent in seen:
            raise InputError(f"agent {quote(problem.agents[agent])} has two bundles")
        seen.add(agent)
        with located(f"bundle of {quote(problem.agents[agent])}"):
            holdings[agent] = _bundle(problem, chores, bundle, limits)
    return holdings


def _by_agent(problem: Problem, given: Any) -> Iterable[tuple[Any, Any]]:
    """Each agent with her bundle. A DataFrame, or an array of n × m, is a table of amounts."""
    if hasattr(given, "columns") and hasattr(given, "iterrows"):
        return list(given.iterrows())
    if hasattr(given, "items"):
        return list(given.items())
    if getattr(given, "shape", None) == (problem.n, problem.m):
        given = [dict(zip(problem.chores, row, strict=True)) for row in given.tolist()]
    if not _is_collection(given) or isinstance(given, set | frozenset):
        raise InputError(
            "an allocation is {agent: [chore, ...]}, a list of bundles or a certificate, "
            f"not {type(given).__name__}"
        )
    bundles = list(given)
    if len(bundles) != problem.n:
        raise InputError(f"{plural(len(bundles), 'bundle')} given for {plural(problem.n, 'agent')}")
    return zip(problem.agents, bundles, strict=True)


def _is_collection(value: Any) -> bool:
    flat = isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not flat


def _bundle(problem: Problem, chores: Names, bundle: Any, limits: Limits) -> dict[int, mpq]:
    if hasattr(bundle, "items"):
        amounts = _by_chore(problem, chores, bundle.items(), "amount", limits)
        return {chore: amounts[chore] for chore in sorted(amounts) if amounts[chore]}
    if not _is_collection(bundle):
        raise InputError(f"expected a list of chores, not {type(bundle).__name__}")
    # A set is sorted so that the same fault is named whatever the hash seed.
    names = sorted(bundle, key=str) if isinstance(bundle, set | frozenset) else list(bundle)
    counts: dict[int, Any] = dict(Counter(sorted(chores.find_all(names))))
    return counts


def _by_chore(
    problem: Problem, chores: Names, pairs: Iterable[tuple[Any, Any]], what: str, limits: Limits
) -> dict[int, mpq]:
    numbers: dict[int, mpq] = {}
    for name, number in pairs:
        chore = problem.chore_index.get(name) if type(name) is str else None
        chore = chores.find(name) if chore is None else chore
        place = f"{what} of {quote(problem.chores[chore])}"
        if chore in numbers:
            raise InputError(f"the {place} is given twice")
        numbers[chore] = _amount(number, place, limits)
    return numbers


def _amount(given: Any, place: str, limits: Limits) -> mpq:
    try:
        value = rational(given, limits)
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None
    if value < 0:
        raise InputError(f"{place}: {show(value)} is negative")
    return value


def _complete(problem: Problem, holdings: list[dict[int, mpq]], limits: Limits) -> Given:
    """Refuse holdings that do not hand out every chore."""
    fractional = any(a.denominator != 1 for bundle in holdings for a in bundle.values())
    totals = list(zip(problem.chores, problem.allocated(holdings), problem.quantities, strict=True))
    if absent := [quote(chore) for chore, total, _ in totals if not total]:
        raise InputError(f"the allocation leaves out {listing(absent)}")
    for chore, total, quantity in totals:
        if fractional and total != quantity:
            raise InputError(
                f"the shares of {quote(chore)} add up to {show(total)}, not {quantity}; "
                "write them exactly, such as 1/3"
            )
        if total < quantity:
            raise InputError(
                f"the allocation leaves out {quantity - total} of the {quantity} units "
                f"of {quote(chore)}"
            )
    if fractional:
        return Given(holdings, fractional=True)
    units = int(sum(total for _, total, _ in totals))
    if units > problem.units:
        enforce(limits, "units", units, f"an allocation of {show(units)} units")
    return Given([{chore: int(amount) for chore, amount in b.items()} for b in holdings])


def prices_from(problem: Problem, given: Any, limits: Limits = DEFAULT_LIMITS) -> tuple[mpq, ...]:
    """A price for each chore, from a mapping, a sequence or a certificate."""
    given, limits = _unwrapped(given, limits)
    if is_certificate(given):
        _require_same_names(problem, given)
        given = _part(given, "market", dict).get("prices")
        if given is None:
            raise InputError("the certificate has no prices")
    elif isinstance(given, Mapping) and _is_collection(given.get("prices")):
        given = given["prices"]
    if hasattr(given, "items"):
        pairs = list(given.items())
    elif _is_collection(given) and not isinstance(given, set | frozenset):
        cells = list(given)
        if len(cells) != problem.m:
            raise InputError(
                f"{plural(len(cells), 'price')} given for {plural(problem.m, 'chore')}"
            )
        pairs = list(zip(problem.chores, cells, strict=True))
    else:
        raise InputError(f"prices are {{chore: price}} or a list, not {type(given).__name__}")
    prices = _by_chore(problem, Names("chore", problem.chore_index), pairs, "price", limits)
    if absent := [quote(name) for c, name in enumerate(problem.chores) if c not in prices]:
        raise InputError(f"no price is given for {listing(absent)}")
    return tuple(prices[chore] for chore in range(problem.m))


def holdings_in(source: Source, problem: Problem, options: Options) -> Given:
    """The allocation in a file: JSON, a certificate, a rota, or a conference system's."""
    from exactfair.formats.rotas.files import allocation_document

    with located(source.name):
        document = allocation_document(source, problem, options)
        return holdings_from(problem, document, options.limits)


def prices_in(source: Source, problem: Problem, options: Options) -> tuple[mpq, ...]:
    """The prices in a file: JSON, a certificate, or rows of ``chore,price``."""
    from exactfair.formats.cells.tables import side_grid
    from exactfair.formats.rotas.prices import price_rows

    with located(source.name):
        text = b"" if source.is_workbook else as_utf8(source, options.encoding, prefer_utf8=True)
        if text and looks_like_json(source, text):
            return prices_from(problem, parse_json(text, options.limits), options.limits)
        grid = text_grid(text, options) if text else side_grid(source, options, ("prices",))
        prices = price_rows(grid, problem, options, source.notes)
        return prices_from(problem, prices, options.limits)


def read_allocation(
    path: FilePath,
    instance: Any,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> dict[str, list[str]] | dict[str, dict[str, Fraction]]:
    """Read an allocation of ``instance`` from JSON, a certificate, a rota or a tool's export.

    Parameters
    ----------
    path : str or path-like
        The file. ``-`` is standard input.
    instance : Instance
        The instance whose agents and chores the file names.
    sheet, encoding, delimiter, decimal, limits
        As for ``read_instance``.

    Returns
    -------
    dict
        ``{agent: [chore, ...]}`` in the instance's spelling and order, or
        ``{agent: {chore: amount}}`` if some amount is not whole.

    Raises
    ------
    InputError
        If the file names an unknown agent or chore, or does not hand out every unit.

    References
    ----------
    ``docs/formats.md`` specifies each format.

    Examples
    --------
    >>> from exactfair import read_instance
    >>> household = read_instance("examples/household.csv")
    >>> rota = read_allocation("examples/household-allocation.json", household)
    >>> sum(map(len, rota.values())) == len(household.chores)
    True
    """
    problem = problem_of(instance)
    options = Options(
        sheet=sheet, encoding=encoding, delimiter=delimiter, decimal=decimal, limits=limits
    )
    source = read_source(path, limits)
    given = holdings_in(source, problem, options)
    source.log_notes()
    if not given.fractional:
        return problem.named(given.holdings)
    return {
        agent: {problem.chores[chore]: fraction(amount) for chore, amount in share.items()}
        for agent, share in zip(problem.agents, given.holdings, strict=True)
    }
