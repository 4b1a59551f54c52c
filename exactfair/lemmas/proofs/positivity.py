"""Proofs that a polynomial is non-negative at all whole n, m ≥ 1.

The grid is cut into pieces, each of them the image of the whole numbers a, b ≥ 0 under an affine
map. On each piece the polynomial, written in a and b, has no negative coefficient. Anyone can
check that by multiplying out.
"""

from collections import deque
from dataclasses import dataclass
from typing import Any, TypeAlias

from sympy import QQ, field

Polynomial: TypeAlias = Any
Point = tuple[int, int]

FIELD, *_VARIABLES = field("n, m, ε, a, b", QQ)
N, M, EPSILON, A, B = (variable.numer for variable in _VARIABLES)
MOST_PIECES = 120

_CUTS = (
    ((0 * A, B), (A + 1, B)),  # a = 0, or a ≥ 1
    ((A, 0 * B), (A, B + 1)),
    ((A + B, B), (A, A + B + 1)),  # a ≥ b, or a < b
)


@dataclass(frozen=True)
class Piece:
    """Where n and m are these functions of a and b, the polynomial is ``value``."""

    n: Polynomial
    m: Polynomial
    value: Polynomial

    def cut(self, cut: tuple[tuple[Polynomial, Polynomial], ...]) -> list["Piece"]:
        """Two pieces that cover this one."""
        parts = self.n, self.m, self.value
        return [Piece(*(part.compose([(A, a), (B, b)]) for part in parts)) for a, b in cut]

    def negatives(self) -> int:
        """The number of negative coefficients."""
        return sum(coefficient < 0 for coefficient in self.value.coeffs())


def cover(polynomial: Polynomial, strict: bool = False) -> list[Piece] | Point | None:
    """Pieces that prove it non-negative, or a point where it is not, or ``None`` for neither.

    With ``strict`` the claim is that it is positive, so each piece has a positive constant term.
    """
    waiting = deque([Piece(A + 1, B + 1, polynomial.compose([(N, A + 1), (M, B + 1)]))])
    settled: list[Piece] = []
    while waiting:
        piece = waiting.popleft()
        corner = piece.value.coeff(1)
        if corner < 0 or (strict and not corner):
            return int(piece.n.coeff(1)), int(piece.m.coeff(1))
        if not piece.negatives():
            settled.append(piece)
        elif len(settled) + len(waiting) >= MOST_PIECES:
            return None
        else:
            waiting.extend(_best_cut(piece))
    return settled


def _best_cut(piece: Piece) -> list[Piece]:
    """The cut that leaves fewest negative coefficients; of equals, the one nearest the origin."""
    useful = [piece.value.degree(A) > 0, piece.value.degree(B) > 0]
    useful.append(all(useful))
    options = [piece.cut(cut) for cut, worth in zip(_CUTS, useful, strict=True) if worth]
    return min(
        options,
        key=lambda parts: (
            sum(part.negatives() for part in parts),
            max(parts[1].n.coeff(1), parts[1].m.coeff(1)),
        ),
    )


def written(expression: Any) -> str:
    """A polynomial or a quotient of two, in a form that both people and SymPy can read."""
    return str(expression).replace("**", "^")
