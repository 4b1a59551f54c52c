"""The appendix's perturbation, after which no agent values two sets of chores alike (Lemma 6)."""

from dataclasses import replace

import numpy as np
from gmpy2 import lcm, mpq

from exactfair.model.arguments import refuse_rules
from exactfair.model.errors import InputError, UnsupportedError
from exactfair.model.problem import Problem
from exactfair.model.rational import show


def usable_delta(problem: Problem) -> mpq:
    """A lower bound on the paper's δ, which is a minimum over all pairs of sets.

    An agent's sums are multiples of 1 over her common denominator, so unequal ones differ by that.
    """
    return mpq(1, max(lcm(1, *{cost.denominator for cost in row}) for row in problem.rows))


def perturbed(problem: Problem, epsilon: mpq | None = None) -> Problem:
    """d'_i(c_j) = d_i(c_j) + ε·2^j for j = 1..m. By default ε·2^(m+1) is half of δ."""
    refuse_rules(problem, "the perturbation")
    if problem.has_forbidden or problem.units > problem.m:
        raise UnsupportedError(
            "the perturbation cannot part forbidden pairs or the units of one chore; "
            "give each unit a column, and each pair a finite disutility"
        )
    bound = usable_delta(problem) / 2 ** (problem.m + 1)
    if epsilon is None:
        epsilon = bound / 2
    elif not 0 < epsilon < bound:
        raise InputError(f"epsilon must lie strictly between 0 and δ/2^(m+1) = {show(bound)}")
    values = [cost + epsilon * 2**j for row in problem.rows for j, cost in enumerate(row, 1)]
    codes = np.arange(len(values), dtype=np.int32).reshape(problem.n, problem.m)
    return replace(problem, values=values, codes=codes)
