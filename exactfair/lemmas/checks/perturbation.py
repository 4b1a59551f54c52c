"""Lemma 6, on every pair of sets of chores."""

from collections.abc import Sequence
from operator import lt, sub

from gmpy2 import lcm, mpq

from exactfair.lemmas.checks.partition import tefx
from exactfair.lemmas.comparison import Log
from exactfair.methods.registry import Plan, run, why_unsupported
from exactfair.model.problem import Problem

MOST_CHORES = 12


def why_not_perturbed(problem: Problem) -> str | None:
    """Why Lemma 6 is not checked on this instance, if it is not."""
    if problem.has_forbidden:
        return "no perturbation parts two sets that each hold a forbidden pair"
    if problem.units > problem.m:
        return "no perturbation parts two units of one chore"
    if problem.m > MOST_CHORES:
        return f"it is checked on all sets of chores, and so only up to {MOST_CHORES} chores"
    return None


def check_perturbation(problem: Problem, perturbed: Problem, log: Log) -> None:
    """Sorted by the new costs, the sets must rise strictly, and never fall in the old costs."""
    log.at = "the perturbed instance"
    for name, old, new in zip(problem.agents, problem.rows, perturbed.rows, strict=True):
        (after, unit), (before, _) = _sums(new), _sums(old)
        if problem.m:
            order = sorted(range(len(after)), key=after.__getitem__)
            after, before = [after[k] for k in order], [before[k] for k in order]
            gaps = list(map(sub, after[1:], after))
            k = gaps.index(min(gaps))
            what = f"the two sets that are closest for {name}"
            log.claim("lemma-6", after[k] * unit, "<", after[k + 1] * unit, what)
            reversals = sum(map(lt, before[1:], before))
            log.claim("lemma-6", reversals, "==", 0, f"preferences of {name} that are reversed")
    if not why_unsupported(perturbed, "three-agents"):
        bundles = run(perturbed, Plan(method="three-agents")).bundles
        if all(tefx(perturbed, bundles)):
            log.at = "a tEFX allocation of the perturbed instance"
            log.claim_all("lemma-6", tefx(problem, bundles))


def _sums(row: Sequence[mpq]) -> tuple[list[int], mpq]:
    """The cost of every set, in whole multiples of a unit, and that unit."""
    unit, sums = mpq(1, lcm(1, *(cost.denominator for cost in row))), [0]
    for cost in [int(cost / unit) for cost in row]:
        sums += [total + cost for total in sums]
    return sums, unit
