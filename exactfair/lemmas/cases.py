"""One input to the checks, and the file in which a counterexample is kept."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from exactfair.api.arguments import epsilon_from, outcome_from
from exactfair.formats.files.decoding import as_utf8
from exactfair.formats.files.jsontext import looks_like_json, parse_json
from exactfair.formats.files.source import Source, located
from exactfair.formats.options import Options
from exactfair.lemmas.proofs.formula import Formula, NotComputedError, formula_from
from exactfair.model.arguments import refuse_rules
from exactfair.model.errors import InputError
from exactfair.model.instance import Instance, instance_of, problem_of, summary
from exactfair.model.limits import DEFAULT_LIMITS, Limits
from exactfair.model.outcome import Outcome
from exactfair.model.problem import Problem
from exactfair.model.rational import ZERO, fraction
from exactfair.model.text import listing, quote

FORMAT = "exactfair-case"
_FIELDS = {"format", "version", "refutes", "instance", "method", "epsilon", "start"}
_INSTANCE_FIELDS = {"agents", "chores", "disutilities", "weights", "quantities"}
_INSTANCE_FIELDS |= {"distinct", "min_loads", "max_loads"}  # So that a refusal names the rule.


@dataclass(frozen=True)
class Setup:
    """The working form of a case. ``start`` is known to be a (1−ε)-CEEI."""

    problem: Problem
    epsilon: mpq | None = None
    start: Outcome | None = None


class Case:
    """An instance, with the ε and the starting outcome of its run where they are not the default.

    Sweeps and strategies make cases, and ``check`` takes one in place of an instance.
    """

    def __init__(self, setup: Setup, method: str | None = None) -> None:
        self._setup = setup
        self.method = method
        """The method that ``explain`` runs on it. The checks take no notice of it."""
        self.instance: Instance = instance_of(setup.problem)
        self.epsilon: Fraction | None = None if setup.epsilon is None else fraction(setup.epsilon)

    @property
    def start(self) -> dict[str, Any] | None:
        """``{"prices": ..., "shares": ...}``, as ``allocate`` takes it."""
        return _outcome_document(self._setup, fraction)

    def to_dict(self) -> dict[str, Any]:
        """The JSON document, which ``check`` and ``lemmas check`` replay."""
        document = {"format": FORMAT, "version": 1, "instance": self.instance.to_dict()}
        if self.method is not None:
            document["method"] = self.method
        if self._setup.epsilon is not None:
            document["epsilon"] = str(self._setup.epsilon)
        if self._setup.start is not None:
            document["start"] = _outcome_document(self._setup, str)
        return document

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self.instance)

    def __repr__(self) -> str:
        start = "" if self._setup.start is None else ", from a given outcome"
        return f"<Case: {summary(self._setup.problem)}{start}>"


def _outcome_document(setup: Setup, number: Any) -> dict[str, Any] | None:
    problem, start = setup.problem, setup.start
    if start is None:
        return None
    return {
        "prices": dict(zip(problem.chores, map(number, start.prices), strict=True)),
        "shares": {
            agent: {problem.chores[c]: number(share[c]) for c in sorted(share)}
            for agent, share in zip(problem.agents, start.shares, strict=True)
        },
    }


def case_text(case: Case, refutes: str | None = None) -> str:
    """The file of an example or a counterexample, with one field to a line."""
    fields = case.to_dict() | ({} if refutes is None else {"refutes": refutes})
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in fields.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def case_lines(case: Case) -> Iterator[str]:
    """A small case, for people."""
    document = case.to_dict()
    fields = document["instance"]
    rows = (", ".join(cell or "x" for cell in row) for row in fields["disutilities"])
    yield "disutilities [" + ", ".join(f"[{row}]" for row in rows) + "]"
    for name in ("weights", "quantities"):
        if set(map(str, fields[name])) != {"1"}:
            yield f"{name} {', '.join(map(str, fields[name]))}"
    if "epsilon" in document:
        yield f"ε = {document['epsilon']}"
    if "start" in document:
        yield f"from a given outcome at prices {', '.join(document['start']['prices'].values())}"


def is_case(document: Any) -> bool:
    """Whether a document calls itself a case."""
    kind = document.get("format") if isinstance(document, Mapping) else None
    return isinstance(kind, str) and kind == FORMAT


def case_in(source: Source, options: Options) -> dict[str, Any] | None:
    """The document in a file, if that calls itself a case."""
    if FORMAT.encode() not in source.data or source.is_workbook:
        return None
    with located(source.name):
        text = as_utf8(Source(source.name, source.data), options.encoding)
        document: Any = looks_like_json(source, text) and parse_json(text, options.limits)
        if not is_case(document):
            return None
        if options != Options(limits=options.limits):
            raise InputError("a saved case takes no reading option but --limit")
    return dict(document)


def case_parts(document: Any, limits: Limits = DEFAULT_LIMITS) -> tuple[Instance, Any, Any]:
    """The instance of a case's document, and its ε and start, which are not yet checked."""
    if document.get("version") != 1:
        raise InputError("the case is not of version 1, the only one known")
    fields = document.get("instance")
    if not isinstance(fields, Mapping) or "disutilities" not in fields:
        raise InputError("the case needs an 'instance' with 'disutilities'")
    if unknown := (document.keys() - _FIELDS) | (fields.keys() - _INSTANCE_FIELDS):
        raise InputError(f"unknown field {listing(sorted(quote(str(key)) for key in unknown))}")
    return Instance(**fields, limits=limits), document.get("epsilon"), document.get("start")


def epsilon_at(formula: Formula, n: int, units: int) -> mpq:
    """The value of ε for an instance, refused unless it lies in [0, 1)."""
    try:
        return epsilon_from(formula.at(n, units)) or ZERO
    except (ZeroDivisionError, NotComputedError) as error:
        cause = "it divides by zero" if isinstance(error, ZeroDivisionError) else error
        raise InputError(
            f"epsilon {quote(formula.text)} has no value at n = {n}, m = {units}: {cause}"
        ) from None


def setup_from(given: Any, epsilon: object = None, start: Any = None) -> Setup:
    """A checked setup from an instance, a case or its document, whose parts may be replaced."""
    own_epsilon = own_start = None
    if isinstance(given, Case):
        given, own_epsilon, own_start = given.instance, given.epsilon, given.start
    elif is_case(given):
        given, own_epsilon, own_start = case_parts(given)
    problem = problem_of(given)
    refuse_rules(problem, "the checks of lemmas")
    epsilon = own_epsilon if epsilon is None else epsilon
    start = own_start if start is None else start
    bound = None
    if epsilon is not None:
        bound = epsilon_at(formula_from(epsilon), problem.n, max(problem.units, 1))
    return Setup(problem, bound, None if start is None else outcome_from(problem, start, bound))
