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


def words(number: int | Fraction) -> int:
    """The length of a number, in whole words of 128 bits."""
    return (number.numerator.bit_length() + number.denominator.bit_length() - 1) // 128


class Meter:
    """The work done on one document, counted where the size of the file does not bound it.

    A few operations on each number that the file writes out need no count. An operation that is
    repeated for each agent, chore or pair does, since it can use the same long numbers every time.
    """

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.work = 0  # On long numbers, in cells.
        self.steps = 0  # In the replays of the current claim.

    def charge(self, longest: int, copies: int, products: int) -> None:
        """Count copies and products of a long number, since one can lengthen a whole row."""
        length = words(longest)
        self.add(copies * length + products * (length * length // 32))

    def multiply(self, left: int | Fraction, right: int | Fraction, times: int = 1) -> None:
        """Count products, quotients or reductions of two numbers as long as these."""
        self.add(times * ((words(left) + 1) * (words(right) + 1) // 32))

    def add(self, cells: int) -> None:
        """Count work against the limit ``cells``."""
        if cells:
            self.work += cells
            self.limits.enforce("cells", self.work, "the work on long numbers, counted in cells,")

    def spend(self, steps: int) -> None:
        """Count steps of a replay."""
        self.steps += steps
        self.limits.enforce("replay", self.steps, "the number of steps in the replay")

    def common(self, terms: list[Ratio]) -> tuple[list[int], int]:
        """The numerators over the least common denominator, and that denominator."""
        scale = 1
        for denominator in {q for _, q in terms}:
            self.multiply(scale, denominator)
            scale = lcm(scale, denominator)
            length = scale.bit_length() * 3 // 10
            self.limits.enforce("digits", length, "the length of a common denominator")
        self.charge(max(scale, max(terms, default=(0, 1))[0]), len(terms), 1)
        for p, q in terms if words(scale) else ():
            self.multiply(scale >> q.bit_length(), max(abs(p), q))  # As long as scale // q.
        return [p * (scale // q) for p, q in terms], scale

    def total(self, terms: list[Ratio]) -> Fraction:
        """The sum of the terms."""
        numerators, scale = self.common(terms)
        return Fraction(sum(numerators), scale)
