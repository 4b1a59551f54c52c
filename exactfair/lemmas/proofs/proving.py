"""The closed-form inequalities behind Algorithm 1, for all n, m ≥ 1 and any ε(n, m).

A proof is a list of polynomial identities. A failure is a point, confirmed in exact arithmetic.
Failing means that the paper's argument does not go through there, not that its statement is false.
"""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from itertools import chain, product
from typing import Any

from exactfair.lemmas.proofs.formula import (
    OPERATORS,
    NotComputedError,
    Tree,
    formula_from,
    tree_of,
    value_of,
)
from exactfair.lemmas.proofs.positivity import EPSILON, FIELD, M, N, Piece, Point, cover, written

PAPER_EPSILON = "1/(5nm)"
MOST_DEGREE = 24
MOST_BITS = 2000

INEQUALITIES = (
    ("observation-2", "(1 + ε)n − (1 − ε)(n − 1)", "1 + (2n − 1)ε"),
    ("lemma-2", "1 + (2n − 1)ε − (1 − ε)", "2nε"),
    ("lemma-2", "1 + (2n − 1)ε + 2nε", "1 + 4nε"),
    ("lemma-2", "(m − 1)(1 + 4nε)/m", "1 − ε"),
    ("observation-6", "(m − 1)(1 + (2n − 1)ε)/m", "1 − ε"),
)
"""The statement that needs it, and the two sides of ≤."""


@dataclass(frozen=True)
class Proof:
    """One inequality, whose ``status`` is ``proved``, ``fails`` or ``undecided``.

    ``margin`` is its right side less its left. ``reasons`` gives the sign of each polynomial that
    the proof needs. ``largest_epsilon`` is ``None`` if every ε ≥ 0 will do; ``largest_reason``
    shows why the inequality holds up to it and no further.
    """

    id: str
    inequality: str
    largest_epsilon: str | None
    largest_reason: dict[str, Any]
    status: str
    margin: str | None = None
    reasons: tuple[dict[str, Any], ...] = ()
    witness: dict[str, Any] | None = None
    obstacle: str | None = None


@dataclass(frozen=True, repr=False)
class ProofReport:
    """The inequalities at one ε(n, m)."""

    epsilon: str
    inequalities: tuple[Proof, ...]

    @property
    def status(self) -> str:
        """``fails`` if any does, ``proved`` if all are, and otherwise ``undecided``."""
        states = {each.status for each in self.inequalities}
        return next(state for state in ("fails", "undecided", "proved") if state in states)

    def to_dict(self) -> dict[str, Any]:
        """The document that ``lemmas prove --json`` prints."""
        entries = [asdict(each) | {"reasons": list(each.reasons)} for each in self.inequalities]
        return {"epsilon": self.epsilon, "status": self.status, "inequalities": entries}

    def __repr__(self) -> str:
        return f"<ProofReport: ε = {self.epsilon}, {self.status}>"


def prove(epsilon: object = PAPER_EPSILON) -> ProofReport:
    """Prove the inequalities of Observation 2, Lemma 2 and Observation 6, or find where one fails.

    These are the arithmetic steps in the paper's proofs, and not the statements themselves.

    Parameters
    ----------
    epsilon : number or str
        A number, or text in n and m. It is parsed, and never run as code.

    Returns
    -------
    ProofReport
        Each inequality with its proof for all n, m ≥ 1, or with a point at which it fails.

    Examples
    --------
    >>> step = prove("1/(5n)").inequalities[3]
    >>> step.id, step.largest_epsilon, step.witness["n"], step.witness["m"]
    ('lemma-2', '1/(4*n*m - 4*n + m)', 1, 2)

    References
    ----------
    Akrami, Chaudhury, Garg, Mehlhorn and Mehta, *Fair and Efficient Allocation of Indivisible
    Chores with Surplus*, Observations 2 and 6 and Lemma 2.
    """
    formula = formula_from(epsilon)
    proofs = []
    for statement, *texts in INEQUALITIES:
        left, right = (tree_of(text, ("n", "m", "ε")) for text in texts)
        margin = _Algebra().function(("-", right, left))
        identity: dict[str, Any] = {"status": "proved", "margin": "0"}  # Whatever ε is.
        outcome = _settle(formula.tree, left, right) if margin else identity
        proofs.append(Proof(statement, " ≤ ".join(texts), *_largest(margin), **outcome))
    return ProofReport(formula.text, tuple(proofs))


class _Algebra:
    """Turns trees into quotients of polynomials, and keeps the divisors that cancelling hides."""

    def __init__(self, epsilon: Tree = None) -> None:
        self.divisors: list[Any] = []
        self.names = {"n": FIELD(N), "m": FIELD(M), "ε": FIELD(EPSILON)}
        if epsilon is not None:
            self.names["ε"] = self.function(epsilon)

    def function(self, tree: Tree) -> Any:
        if isinstance(tree, str):
            return self.names[tree]
        if not isinstance(tree, tuple):
            return _within_limits(FIELD(int(tree.numerator)) / int(tree.denominator))
        sign, left, right = tree[0], self.function(tree[1]), self.function(tree[2])
        if sign == "^":
            if right.denom != 1 or not right.numer.is_ground:
                raise NotComputedError("ε is not a quotient of polynomials")
            power = int(right.numer.coeff(1))
            _within_limits(left, abs(power))
            raised = left ** abs(power) if power else FIELD.one
            sign, left, right = "/" if power < 0 else "*", FIELD.one, raised
        if sign == "/" and right.numer not in self.divisors:
            self.divisors.append(right.numer)
        return _within_limits(OPERATORS[sign](left, right))


def _within_limits(function: Any, power: int = 1) -> Any:
    for exponents, coefficient in (*function.numer.terms(), *function.denom.terms()):
        bits = int(coefficient).bit_length()
        if sum(exponents) * power > MOST_DEGREE or bits * power > MOST_BITS:
            raise NotComputedError("the degree or the coefficients are too large")
    return function


def _largest(margin: Any) -> tuple[str | None, dict[str, Any]]:
    """The margin is (constant − slope·ε)/denominator. A positive slope caps ε at constant/slope."""
    constant, slope = margin.numer.compose(EPSILON, 0), -margin.numer.diff(EPSILON)
    capped = isinstance(cover(slope, strict=True), list)
    needed = [(margin.denom, True), (constant, False), (slope, True) if capped else (-slope, False)]
    reasons = []
    for polynomial, strict in needed:
        pieces = cover(polynomial, strict)
        if not isinstance(pieces, list) or polynomial.degree(EPSILON) > 0:
            raise ArithmeticError(f"no largest ε follows from the margin {margin}")
        reasons.append(_reason(polynomial, strict, pieces))
    largest = written(FIELD(constant) / FIELD(slope)) if capped else None
    return largest, {"margin": written(margin), "reasons": reasons}


def _reason(polynomial: Any, strict: bool, pieces: list[Piece]) -> dict[str, Any]:
    return {
        "polynomial": written(polynomial),
        "sign": "> 0" if strict else ">= 0",
        "pieces": [{key: written(part) for key, part in vars(each).items()} for each in pieces],
    }


def _settle(epsilon: Tree, left: Tree, right: Tree) -> dict[str, Any]:
    """Look for a proof. If there is none, look for a point at which the inequality fails."""

    def failure(point: Point) -> dict[str, Any] | None:
        place: dict[str, Any] = {"n": point[0], "m": point[1]}
        try:
            value = value_of(epsilon, place)
        except ZeroDivisionError:
            return place | {"epsilon": None, "left": None, "right": None}
        except NotComputedError:
            return None
        low, high = (value_of(side, place | {"ε": value}) for side in (left, right))
        sides = {"epsilon": value, "left": low, "right": high}
        return place | {key: str(side) for key, side in sides.items()} if low > high else None

    candidates: list[Point] = []
    try:
        return _proof(epsilon, ("-", right, left), candidates)
    except (NotComputedError, ZeroDivisionError) as error:
        obstacle = str(error) or "ε divides by zero"
    point = next(filter(failure, chain(_small_points(), candidates, _large_points())), None)
    if point is None:
        return {"status": "undecided", "obstacle": f"{obstacle}, and no failing point was found"}
    return {"status": "fails", "witness": failure(_lowered(point, failure))}


def _proof(epsilon: Tree, difference: Tree, candidates: list[Point]) -> dict[str, Any]:
    """No divisor is ever 0, the margin's denominator is positive, and its numerator at least 0."""
    algebra = _Algebra(epsilon)
    margin = algebra.function(difference)
    factors = (factor for d in algebra.divisors for factor, _ in d.factor_list()[1])
    divisors = [d * _sign(d) for d in (margin.denom, *factors) if not d.is_ground]
    needed = [(margin.numer * _sign(margin.denom), False), *((d, True) for d in divisors)]
    reasons = []
    for polynomial, strict in dict.fromkeys(needed):
        pieces = cover(polynomial, strict)
        if not isinstance(pieces, list):
            candidates.extend([pieces] if pieces else [])
            raise NotComputedError(f"the sign of {written(polynomial)} was not settled")
        reasons.append(_reason(polynomial, strict, pieces))
    return {"status": "proved", "margin": written(margin), "reasons": tuple(reasons)}


def _sign(polynomial: Any) -> int:
    """Its sign at n = m = 1."""
    return -1 if sum(polynomial.coeffs()) < 0 else 1


def _small_points() -> Iterator[Point]:
    return ((n, total - n) for total in range(2, 50) for n in range(1, total))


def _large_points() -> Iterator[Point]:
    scales = [1, 2, 3, *(10**k for k in (*range(1, 13), 20, 40, 80, 160))]
    return iter(sorted(product(scales, scales), key=sum))


def _lowered(point: Point, fails: Callable[[Point], object]) -> Point:
    """A failing point that is no larger, found by halving steps in n and then in m."""
    for axis in (0, 1):
        for bit in reversed(range(point[axis].bit_length())):
            lower = point[0] - ((1 - axis) << bit), point[1] - (axis << bit)
            if min(lower) >= 1 and fails(lower):
                point = lower
    return point
