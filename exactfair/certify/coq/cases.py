"""A proof by cases, as the ``proof`` of ``Cases.v``.

A certificate measures each agent's costs in her own whole unit, and the weights in theirs. Coq
works with the numbers of the instance, so each multiplier is divided by those units.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from math import gcd, lcm
from typing import Any

from gmpy2 import mpq

from exactfair.certify.coq import syntax
from exactfair.certify.coq.subject import Subject
from exactfair.certify.coq.syntax import NotCovered, number

MOST_UNFOLDED_STEPS = 200_000
STEPS_IN_A_DEFINITION = 100  # Coq's parser cannot take a term of any depth.

# For each comparison: what is removed, and the rival. None is the proportional share.
COMPARISONS = {
    "ef": ("NoChore", "Bundle"),
    "ef1": ("SomeChore", "Bundle"),
    "ef1-finite": ("SomeChore", "FiniteBundle"),
    "efx": ("AnyChore", "Bundle"),
    "tefx": ("AnyChore", "BundleAndChore"),
    "eq1": ("SomeChore", "Burden"),
    "eqx": ("AnyChore", "Burden"),
    "prop": ("NoChore", None),
    "prop1": ("SomeChore", None),
    "propx": ("AnyChore", None),
}
REQUIREMENTS = {
    **{
        name: f"Pairs {removal} {rival}" if rival else f"Shares {removal}"
        for name, (removal, rival) in COMPARISONS.items()
    },
    "prop-or-tefx": "ShareOrTransfer",
    "po": "Optimal",
    "fpo": "FractionallyOptimal",
}

Renaming = Sequence[int]  # For each agent of a step, the agent who stands in for her.


def greatest_unit(values: Iterable[mpq]) -> mpq:
    """The greatest number of which all are whole multiples, or 1 if all are 0."""
    values = list(values)
    numerator = gcd(*(int(value.numerator) for value in values)) or 1
    return mpq(numerator, lcm(*(int(value.denominator) for value in values)))


class Translation:
    """One proof, about allocations with the ``required`` properties."""

    def __init__(self, subject: Subject, proof: Mapping[str, Any], required: Collection[str]):
        self.subject, self.required = subject, required
        self.steps: list[str] = proof["steps"]
        self.kinds = [[subject.chore[name] for name in kind] for kind in proof["kinds"]]
        rows = [[cost or mpq(0) for cost in row] for row in subject.costs]
        self.units = [greatest_unit(row) for row in rows]
        if "eq1" in required or "eqx" in required:
            self.units = [greatest_unit(cost for row in rows for cost in row)] * len(rows)
        self.totals = [sum(map(mpq.__mul__, row, subject.quantities), mpq(0)) for row in rows]
        self.weight_unit = greatest_unit(subject.weights)

    def definitions(self, name: str) -> Iterator[str]:
        """Define ``NAME_kinds`` and ``NAME_proof``."""
        kind_of = {c: k for k, kind in enumerate(self.kinds) for c in kind}
        kinds = syntax.positions(kind_of[c] for c in range(len(kind_of)))
        firsts = syntax.positions(kind[0] for kind in self.kinds)
        yield (
            f"Definition {name}_kinds := {{| kinds := {len(self.kinds)};\n"
            f"  kind := fun c => nth c {kinds} O;\n  first := fun k => nth k {firsts} O |}}."
        )
        built: list[tuple[str, int]] = []
        for position, step in reversed(list(enumerate(self.preorder()))):
            term, size = step, 1
            if step.startswith("Split"):
                (more, a), (fewer, b) = built.pop(), built.pop()
                term, size = f"{step}\n  ({more})\n  ({fewer})", 1 + a + b
            if size > STEPS_IN_A_DEFINITION:
                yield f"Definition {name}_step_{position} := {term}."
                term, size = f"{name}_step_{position}", 1
            built.append((term, size))
        yield f"Definition {name}_proof := {built.pop()[0]}."

    def preorder(self) -> Iterator[str]:
        """The steps in Coq, each split before its two cases.

        Coq lets agents swap only if their costs are equal. If the proof swaps agents whose costs
        are merely proportional, every symmetry is unfolded into a case for each agent.
        """
        costs = self.subject.costs
        splits = {
            position: [int(word) for word in step.split()[1:]]
            for position, step in enumerate(self.steps)
            if step.startswith("split ")
        }
        pairs = {(split[2], j) for split in splits.values() for j in split[3:]}
        unfold = any(costs[i] != costs[j] for i, j in pairs)
        ends = list(range(1, len(self.steps) + 1))  # Where the subtree of each step ends.
        for position in reversed(splits):
            ends[position] = ends[ends[position + 1]]
        waiting: list[tuple[int, Renaming, int]] = [(0, range(len(costs)), 0)]
        written = 0
        while waiting:
            position, renaming, done = waiting.pop()
            if unfold and (written := written + 1) > MOST_UNFOLDED_STEPS:
                raise NotCovered("its proof swaps agents whose costs are only proportional")
            if position not in splits:
                yield self.leaf(self.steps[position], renaming)
                continue
            k, count, *agents = splits[position]
            i, j = agents[0], agents[done]
            twins = syntax.positions([] if unfold else agents[1:])
            yield f"Split {k} {count} {renaming[j]} {twins}"
            if unfold and done + 1 < len(agents):
                waiting.append((position, renaming, done + 1))
            else:
                waiting.append((ends[position + 1], renaming, 0))
            swapped = list(renaming)
            swapped[i], swapped[j] = renaming[j], renaming[i]
            waiting.append((position + 1, swapped, 0))

    def leaf(self, step: str, renaming: Renaming) -> str:
        """A step that closes its case."""
        rule, _, rest = step.partition(" ")
        clauses = [clause.split() for clause in rest.split(", ")]
        if rule == "empty":
            return f"Empty {int(rest)}"
        if rule == "trade":
            return self.trade([list(map(int, clause)) for clause in clauses], renaming)
        if rule != "sum":
            raise NotCovered(f"its proof uses the rule {rule}")
        terms = []
        for times, name, *numbers in clauses:
            inequality, unit = self.inequality(name, list(map(int, numbers)), renaming)
            terms.append((mpq(times) / unit, inequality))
        unit = greatest_unit(times for times, _ in terms)
        *others, last = (f"(Times {number(times / unit)} ({term}))" for times, term in terms)
        return "Sum " + "".join(f"(Plus {term} " for term in others) + last + ")" * len(others)

    def inequality(self, name: str, numbers: list[int], renaming: Renaming) -> tuple[str, mpq]:
        """An inequality, and how many times the certificate's own it is."""
        if name == "gain":
            return f"Gain {syntax.listing(number(1 / unit) for unit in self.units)}", mpq(1)
        i = renaming[numbers[0]]
        unit = self.units[i]
        if name == "cap":
            return f"Cap {i}", unit
        if name not in COMPARISONS:
            return f"{'Least' if name == 'min' else 'Most'} {i}", mpq(1)
        removal, rival = COMPARISONS[name]
        relief = {
            "NoChore": "Whole",
            "SomeChore": f"(Cut {number(numbers[-1] * unit)})",
            "AnyChore": f"(Cheapest {numbers[-1]})",
        }[removal]
        if rival is None:
            return f"Floor (Times {number(1 / unit)} (Share {relief} {i}))", mpq(1)
        big = (self.totals[i] + unit) * max(self.subject.weights) / self.weight_unit
        j = renaming[numbers[1]]
        return f"Compare {relief} {rival} {i} {j} {number(big)}", unit * self.weight_unit

    def trade(self, moves: list[list[int]], renaming: Renaming) -> str:
        """What each agent gains of each kind. Against fPO, at most one unit changes anywhere."""
        changes: list[defaultdict[int, mpq]] = [defaultdict(mpq) for _ in self.units]
        for amount, giver, taker, k in moves:
            changes[renaming[giver]][k] -= amount
            changes[renaming[taker]][k] += amount
        scale = mpq(1)
        if "fpo" in self.required:
            sizes = (abs(a) for row in changes for a in [*row.values(), sum(row.values(), mpq(0))])
            scale = max(scale, *sizes)
        rows = (syntax.bundle({k: a / scale for k, a in row.items()}) for row in changes)
        return f"Trade {syntax.listing(rows)}"
