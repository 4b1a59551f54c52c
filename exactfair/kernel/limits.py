"""Bounds on the time and memory that a document can ask for. No claim rests on them."""

import sys
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from exactfair.kernel.errors import ReplayTooLong, TooLarge

Ratio = tuple[int, int]  # A numerator and a positive denominator: faster than Fraction in bulk.


class Limits(NamedTuple):
    """The specification says what each limit bounds."""

    file_bytes: int = 1 << 30
    cells: int = 50_000_000
    units: int = 10_000_000
    digits: int = 100_000
    depth: int = 32
    replay: int = 1_000_000
    proof_steps: int = 200_000
    proof_depth: int = 10_000
    proof_work: int = 200_000_000

    def enforce(self, name: str, size: int, what: str) -> None:
        """Refuse ``what`` if its size is past the limit of this name."""
        if size > (most := getattr(self, name)):
            error, option = ReplayTooLong if name == "replay" else TooLarge, name.replace("_", "-")
            raise error(f"{what} is past the limit of {most:,}; raise it with --limit {option}=N")


DEFAULT = Limits()
UNLIMITED = Limits(*[sys.maxsize] * len(DEFAULT))._replace(replay=DEFAULT.replay)


class Meter:
    """The work done on one document, counted where the size of the file does not bound it."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.work = 0  # On long numbers, in cells.
        self.steps = 0  # In the replays of the current claim.

    def charge(self, longest: int, copies: int, products: int) -> None:
        """Count copies and products of a long number, since one can lengthen a whole row."""
        words = longest.bit_length() // 128
        self.work += copies * words + products * (words * words // 32)
        self.limits.enforce("cells", self.work, "the work on long numbers, counted in cells,")

    def spend(self, steps: int) -> None:
        """Count steps of a replay."""
        self.steps += steps
        self.limits.enforce("replay", self.steps, "the number of steps in the replay")

    def common(self, terms: list[Ratio]) -> tuple[list[int], int]:
        """The numerators over the least common denominator, and that denominator."""
        scale = 1
        for denominator in {q for _, q in terms}:
            scale = lcm(scale, denominator)
            length = scale.bit_length() * 3 // 10
            self.limits.enforce("digits", length, "the length of a common denominator")
        self.charge(max(scale, max(terms, default=(0, 1))[0]), len(terms), 1)
        return [p * (scale // q) for p, q in terms], scale

    def total(self, terms: list[Ratio]) -> Fraction:
        """The sum of the terms."""
        numerators, scale = self.common(terms)
        return Fraction(sum(numerators), scale)
