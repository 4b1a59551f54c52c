"""Reading the steps of a proof, and bounding the work on them. No claim rests on the bounds."""

import re
from typing import Any, NamedTuple

from exactfair.kernel.cases.question import Naturals, Question
from exactfair.kernel.errors import Malformed, expect, show
from exactfair.kernel.limits import Limits
from exactfair.kernel.reading import array, integer

STEP_TEXT = re.compile(r"(split|empty|sum|trade|weigh|found)(?: ([a-z0-9, -]+))?")


class Term(NamedTuple):
    """An inequality, by its name and numbers, taken so many times."""

    times: int
    name: str
    numbers: Naturals


class Tally:
    """The size of the proofs of one claim, and the arithmetic that they ask for."""

    def __init__(self, limits: Limits) -> None:
        self.limits, self.steps, self.work = limits, 0, 0
        self.bits = 0  # Of the longest number in the current question.

    def admit(self, question: Question, steps: Any, nested: bool) -> list[str]:
        """The steps, once they are known to form one tree within the limits.

        If proofs are ``nested``, a bare ``found`` has one subtree.
        """
        self.steps += len(array(steps, "steps"))
        self.limits.enforce("proof_steps", self.steps, f"a proof of {self.steps:,} steps")
        waiting, deepest = [0], 0  # The depths of the cases that are still open.
        for step in steps:
            expect(isinstance(step, str), "a step must be a string, not {}", step)
            expect(waiting, "there are steps after the last case is closed")
            depth = waiting.pop()
            waiting += [depth + 1] * (2 if step[:6] == "split " else nested and step == "found")
            deepest = max(deepest, depth)
        expect(not waiting, "the steps end with {} cases still open", len(waiting))
        self.limits.enforce("proof_depth", deepest, f"a proof {deepest:,} cases deep")
        self.bits = (max(question.totals) * max(question.weights) ** 2).bit_length()
        self.spend((len(steps) // 2 + 1) * len(question.costs) * (len(question.kinds) + 1))
        return list(steps)

    def spend(self, cells: int, longest: int = 0) -> None:
        """Count products of the question's numbers with numbers up to ``longest``."""
        self.work += cells * (1 + (self.bits + longest.bit_length()) // 512) ** 2
        if self.work > self.limits.proof_work:
            self.limits.enforce("proof_work", self.work, "the arithmetic of the proof")

    def naturals(self, words: list[str]) -> Naturals:
        """Words of digits, as numbers."""
        for word in words:
            if not word.isdigit():
                raise Malformed(f"{show(word)} is not a natural number")
            if len(word) > self.limits.digits:
                self.limits.enforce("digits", len(word), f"a number of {len(word):,} characters")
        return list(map(integer, words))

    def terms(self, clauses: list[list[str]]) -> list[Term]:
        """Clauses such as ``3 efx 0 1 2``."""
        expect(all(len(words) > 1 for words in clauses), "a term needs a multiplier and a name")
        return [
            Term(self.naturals(words[:1])[0], words[1], self.naturals(words[2:]))
            for words in clauses
        ]


def read_step(step: str) -> tuple[str, list[list[str]]]:
    """The rule, and the words of each clause after it."""
    if not (match := STEP_TEXT.fullmatch(step)):
        raise Malformed(f"unknown step {show(step)}")
    return match[1], [clause.split(" ") for clause in match[2].split(", ")] if match[2] else []
