"""Conjectures for ``exactfair lemmas sweep --conjecture examples/conjectures.py:NAME``."""

from fractions import Fraction

import exactfair
from exactfair.lemmas import Comparison, longest_first, round_robin


def round_robin_is_po(instance):
    """False."""
    return exactfair.audit(instance, round_robin(instance), properties=["po"])["po"]


def round_robin_is_ef1(instance):
    """True."""
    return exactfair.audit(instance, round_robin(instance), properties=["ef1"])["ef1"]


def mms_ratio(instance, algorithm):
    """The least α for which the algorithm's result is α-MMS."""
    return exactfair.audit(instance, algorithm(instance), properties=["mms"]).alphas["mms"]


def round_robin_within_3_2(instance):
    """False: with three agents it can reach 5/3."""
    return Comparison(mms_ratio(instance, round_robin), "<=", Fraction(3, 2), "α against 3/2")


def longest_first_within_6_5(instance):
    """False: with three agents who have the same costs it can reach 11/9."""
    if len(set(instance.disutilities)) > 1:
        return None
    return Comparison(mms_ratio(instance, longest_first), "<=", Fraction(6, 5), "α against 6/5")


def few_copies(run):
    """False: with at least as many chores as agents, Algorithm 1 makes at most n/2 copies."""
    n, m = len(run.instance.agents), len(run.instance.chores)
    return Comparison(2 * run.surplus, "<=", n, "twice the copies, against n") if m >= n else None
