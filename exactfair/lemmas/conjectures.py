"""A user's own statement: a function of an instance, or of a run."""

import hashlib
import inspect
import marshal
import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactfair.lemmas.cases import Setup
from exactfair.lemmas.comparison import Comparison, Log, is_infinite
from exactfair.lemmas.scripts import Script, described, function_of
from exactfair.methods.registry import METHODS, Plan, why_unsupported
from exactfair.methods.registry import run as run_method
from exactfair.methods.surplus.method import rounding_epsilon
from exactfair.model.arguments import require_one_of
from exactfair.model.errors import InputError, NoEquilibriumError, UndecidedError
from exactfair.model.instance import Instance, instance_document, instance_of
from exactfair.model.problem import Problem
from exactfair.model.rational import fraction, publish
from exactfair.model.steps import Step
from exactfair.model.verdict import Verdict

CONJECTURE = "conjecture"
TRUTH_VALUE, ASSERTION = "the truth value", "an assertion failed"


class Run:
    """What a method did on an instance. It is not certified, and a chore may be missing."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._records: list[Step] = []
        assignment = run_method(problem, plan, self._records.append)
        supply = zip(problem.allocated(assignment.bundles), problem.quantities, strict=True)
        self.instance: Instance = instance_of(problem)
        self.method: str = plan.method
        self.allocation: dict[str, list[str]] = problem.named(assignment.bundles)
        self.surplus: int = sum(int(max(units - quantity, 0)) for units, quantity in supply)
        self.prices: dict[str, Fraction] | None = None
        if assignment.prices is not None:
            self.prices = dict(zip(problem.chores, map(fraction, assignment.prices), strict=True))
        self.epsilon: Fraction | None = None
        if "epsilon" in METHODS[plan.method].options:
            self.epsilon = fraction(rounding_epsilon(problem, plan))

    @cached_property
    def steps(self) -> list[Step]:
        """The records of ``exactfair.steps``, in order."""
        return list(map(publish, self._records))


@dataclass(frozen=True)
class Conjecture:
    """A user's function. It is given a ``Run`` of ``method``, or with no method the instance."""

    origin: Script | Callable[[Any], object]
    method: str | None

    def digest(self) -> str:
        """Changes with the function's code, defaults or closure. What it calls is not seen."""
        origin = self.origin
        if isinstance(origin, Script):
            code = origin.source + origin.name.encode()
        else:
            name = getattr(origin, "__qualname__", None) or repr(origin)
            cells = [cell.cell_contents for cell in getattr(origin, "__closure__", None) or ()]
            bound = [*cells, *(getattr(origin, "__defaults__", None) or ())]
            constants = [value for value in bound if isinstance(value, numbers.Number | str)]
            body = getattr(origin, "__code__", None)
            code = ascii([name, constants]).encode() + marshal.dumps(body, 2)
        return hashlib.sha256(code + str(self.method).encode()).hexdigest()

    def examine(self, setup: Setup, log: Log, engine: str = "walk") -> None:
        """Run the function on one case, and log its answer."""
        problem = setup.problem
        if self.method and (reason := why_unsupported(problem, self.method)):
            return log.skip((CONJECTURE,), reason)
        try:
            subject = (
                Run(problem, self._plan(setup, engine)) if self.method else instance_of(problem)
            )
        except (NoEquilibriumError, UndecidedError) as error:
            return log.skip((CONJECTURE,), str(error))
        log.skip((CONJECTURE,), "the function returned None")
        return log.claim_all(CONJECTURE, _evaluated(function_of(self.origin), subject, problem))

    def _plan(self, setup: Setup, engine: str) -> Plan:
        seen = self.trimmed(setup)
        engine = engine if self.takes("engine") else Plan.engine
        return Plan(method=str(self.method), engine=engine, epsilon=seen.epsilon, start=seen.start)

    def takes(self, option: str) -> bool:
        """Whether the function is given the run of a method with this option."""
        return self.method is not None and option in METHODS[self.method].options

    def trimmed(self, setup: Setup) -> Setup:
        """The case without the parts that this function never sees."""
        epsilon = setup.epsilon if self.takes("epsilon") else None
        return Setup(setup.problem, epsilon, setup.start if self.takes("start") else None)


def conjecture_from(given: object, method: str | None) -> Conjecture | None:
    """The ``conjecture`` and ``method`` arguments of a public function."""
    if given is None:
        if method is not None:
            raise InputError("a method is chosen only for a conjecture about a run")
        return None
    if not isinstance(given, Script) and not callable(given):
        raise InputError(f"a conjecture is a function, not {type(given).__name__}")
    function = function_of(given)
    try:
        signature = inspect.signature(function)
        parameter = next(iter(signature.bind(None).arguments))
    except (TypeError, ValueError):
        raise InputError("a conjecture takes one argument, named instance or run") from None
    if method is None:
        return Conjecture(given, "surplus" if parameter == "run" else None)
    require_one_of("method", method, METHODS)
    if parameter != "run":
        raise InputError("a method is chosen only for a conjecture whose argument is named run")
    return Conjecture(given, method)


def _evaluated(
    function: Callable[[Any], object], subject: object, problem: Problem
) -> list[Comparison]:
    """A failed assertion refutes the conjecture. Any other exception is a fault in it."""
    try:
        return comparisons_in(function(subject))
    except AssertionError as error:
        return [failed_assertion(error)]
    except (Exception, SystemExit) as error:
        rows = instance_document(problem)["disutilities"] if problem.n * problem.m <= 100 else "…"
        raise InputError(f"the conjecture stopped on {rows} with {described(error)}") from error


def failed_assertion(error: AssertionError) -> Comparison:
    """The false comparison that stands for it."""
    return Comparison(0, "==", 1, f"{ASSERTION} ({error})" if str(error) else ASSERTION)


def exact_side(side: object) -> Any:
    """A side of a user's comparison: a rational, or an infinity such as the audit's α."""
    if isinstance(side, numbers.Rational):
        return mpq(int(side.numerator), int(side.denominator))
    if is_infinite(side):
        return side
    raise TypeError("the sides of a Comparison must be exact: ints or Fractions")


def comparisons_in(answer: object, read: Callable[[Any], Any] = exact_side) -> list[Comparison]:
    """What a user's function has returned, as comparisons whose sides have been ``read``."""
    if isinstance(answer, Verdict):
        what = f"the truth value of {answer.property}"
        return [] if answer.holds is None else [Comparison(int(answer.holds), "==", 1, what)]
    if answer is None:
        return []
    if isinstance(answer, bool | np.bool_):
        return [Comparison(int(answer), "==", 1, TRUTH_VALUE)]
    if isinstance(answer, Comparison):
        left, right = read(answer.left), read(answer.right)
        return [replace(answer, left=left, right=right, what=str(answer.what))]
    if isinstance(answer, Iterable) and not isinstance(answer, str | bytes | Mapping):
        return [comparison for part in answer for comparison in comparisons_in(part, read)]
    raise TypeError(f"it must return a bool, None or a Comparison, not {type(answer).__name__}")
