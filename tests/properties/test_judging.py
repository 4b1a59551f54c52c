"""Each verdict against its brute-force twin, and each witness against the checker."""

import math
import random
from collections import Counter
from fractions import Fraction

import highspy
import numpy as np
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from exactfair.model.instance import Instance, problem_of
from exactfair.properties import judge
from exactfair.properties.describe import headline
from tests import brute
from tests.properties.cases import allocated, checked

PRICED = ["mpb", "pef1", "ceei"]
SHARE_BASED = ["prop", "prop1", "propx", "prop-or-tefx", "mms"]
POLYNOMIAL = [name for name in brute.PROPERTIES if name not in ("po", "mms")]
FEATURES = {"weights": True, "quantities": True, "forbidden": True}


def agree(instance, bundles, names):
    barred = any(None in row for row in instance.disutilities)
    verdicts = checked(instance, bundles, names, closeness=True)
    assert list(verdicts) == ["feasible"] * barred + names
    for name in names:
        unequal = name == "mms" and len(set(instance.weights)) > 1
        meaningless = unequal or (barred and name in SHARE_BASED)
        expected = None if meaningless else brute.PROPERTIES[name](instance, bundles)
        assert verdicts[name].holds is expected, name
        assert headline(verdicts[name]).endswith(".")
    return verdicts


@settings(max_examples=300)
@given(allocated(**FEATURES))
def test_polynomial_verdicts(case):
    agree(*case, POLYNOMIAL)


@settings(max_examples=200)
@given(allocated(agents=(1, 3), chores=(0, 5), most_units=5, **FEATURES))
def test_searched_verdicts(case):
    agree(*case, ["po", "mms"])


def least_alpha(pairs):
    pairs = [(left, right) for left, right in pairs if left and right != math.inf]
    if any(not right for _, right in pairs):
        return "inf"
    return max((left / right for left, right in pairs), default=0)


@settings(max_examples=80)
@given(allocated(agents=(1, 3), chores=(0, 4)))
def test_alphas_are_the_least(case):
    instance, bundles = case
    n, everything = len(bundles), [c for bundle in bundles for c in bundle]
    sides = {name: [] for name in ("ef1", "efx", "prop", "mms")}
    for i, bundle in enumerate(bundles):
        own = brute.cost(instance, i, bundle)
        rests = [own - instance.disutilities[i][c] for c in bundle] or [0]
        others = [brute.cost(instance, i, bundles[j]) for j in range(n) if j != i]
        sides["ef1"] += [(min(rests), other) for other in others]
        sides["efx"] += [(max(rests), other) for other in others]
        sides["prop"].append((own, brute.cost(instance, i, everything) / n))
        sides["mms"].append((own, brute.maximin_share(instance, bundles, i)))
    for name, verdict in checked(instance, bundles, list(sides), closeness=True).items():
        assert verdict.witness["alpha"] == least_alpha(sides[name])


@settings(max_examples=250)
@given(allocated(**FEATURES), st.data())
def test_price_verdicts(case, data):
    instance, bundles = case
    d, w = instance.disutilities, instance.weights
    agents, chores = range(len(bundles)), range(len(instance.chores))
    # The holder's own cost as the price makes MPB hold often.
    p = [next(d[i][c] for i in agents if c in bundles[i]) for c in chores]
    if data.draw(st.booleans()):
        p = [data.draw(st.sampled_from([0, 1, price])) for price in p]
    epsilon = data.draw(st.sampled_from([0, Fraction(1, 2), 1]))
    paid = [sum(p[c] for c in bundle) for bundle in bundles]
    mpb = all(
        (p[c] or not d[i][c]) and (d[i][b] is None or d[i][c] * p[b] <= d[i][b] * p[c])
        for i in agents
        for c in bundles[i]
        for b in chores
    )
    pef1 = all(
        (paid[i] - max((p[c] for c in bundles[i]), default=0)) / w[i] <= paid[j] / w[j]
        for i in agents
        for j in agents
    )
    ceei = mpb and all(abs(paid[i] / w[i] - 1) <= epsilon for i in agents)
    options = {"prices": list(map(mpq, p)), "epsilon": mpq(epsilon)}
    verdicts = checked(instance, bundles, [*PRICED, "fpo"], **options)
    assert [verdicts[name].holds for name in PRICED] == [mpb, pef1, ceei]
    assert verdicts["fpo"].holds is brute.fpo(instance, bundles)
    assert all(headline(verdict).endswith(".") for verdict in verdicts.values())


def improvable(table, shares):
    """HiGHS's opinion: whether some fractional allocation lowers the total and hurts nobody."""
    n, m = table.shape
    model = highspy.Highs()
    model.silent()
    model.addVars(n * m, np.zeros(n * m), np.ones(n * m))
    model.changeColsCost(n * m, np.arange(n * m), table.ravel())
    now = (table * shares).sum(axis=1)
    for c in range(m):
        model.addRow(1, 1, n, np.arange(n) * m + c, np.ones(n))
    for i in range(n):
        model.addRow(0, now[i], m, i * m + np.arange(m), table[i])
    model.run()
    return model.getObjectiveValue() < now.sum() - 1e-6


def nearly_efficient(seed, n, m, top, moves):
    rng = np.random.default_rng(seed)
    table = rng.integers(1, top, (n, m))
    order = (table * rng.uniform(1, 3, (n, 1))).argsort(axis=0)
    owners = order[0].copy()
    moved = rng.choice(m, moves, replace=False)
    owners[moved] = order[1, moved]
    return table, [np.flatnonzero(owners == i).tolist() for i in range(n)]


def test_fpo_agrees_with_a_linear_program():
    answers = Counter()
    for seed in range(120):
        table, bundles = nearly_efficient(seed, 8, 20, 30, seed % 3)
        shares = np.array([[c in bundle for c in range(20)] for bundle in bundles])
        holds = checked(Instance(table), bundles, ["fpo"])["fpo"].holds
        assert holds is not improvable(table, shares)
        answers[holds] += 1
    assert min(answers[True], answers[False]) > 20


def integer_improvable(table, bundles):
    """All vectors of costs within the present ones, chore by chore."""
    now = tuple(int(table[i, bundle].sum()) for i, bundle in enumerate(bundles))
    vectors = {(0,) * len(now)}
    for column in table.T.tolist():
        vectors = {
            (*v[:i], v[i] + d, *v[i + 1 :])
            for v in vectors
            for i, d in enumerate(column)
            if v[i] + d <= now[i]
        }
    return vectors != {now}


def test_po_with_tuned_multipliers():
    searched = 0
    for seed in range(150):
        table, bundles = nearly_efficient(seed, 3, 11, 12, 1)
        verdict = checked(Instance(table), bundles, ["po"])["po"]
        assert verdict.holds is not integer_improvable(table, bundles)
        searched += "proof" in verdict.witness
    assert searched > 10


@pytest.mark.parametrize("nudge", [-1, 0, 1])
def test_a_long_ring_that_turns_on_the_25th_digit(nudge):
    n = 60
    rows = [[None] * n for _ in range(n)]
    for i in range(n):
        rows[i][i], rows[(i + 1) % n][i] = i + 1, (i + 1) % n + 1
    rows[1][0] += Fraction(nudge, 10**24)
    verdict = checked(Instance(rows), [[i] for i in range(n)], ["fpo"])["fpo"]
    assert verdict.holds is (nudge >= 0)
    assert len(verdict.witness["weights" if verdict.holds else "trade"]) == n


@pytest.mark.parametrize("top", [2**60, 2**61, 2**62, 2**63, 2**64])
@pytest.mark.parametrize("weights", [None, [1, 2**40, 3]])
def test_sums_near_the_limit_of_machine_integers(top, weights):
    rng = random.Random(top)
    for divisor in (1, 3, 7):
        rows = [[top // divisor - rng.randrange(3) for _ in range(6)] for _ in range(3)]
        agree(Instance(rows, weights=weights), [[0, 1, 2], [3, 4], [5]], POLYNOMIAL)


def test_the_searches_stop_at_their_budget():
    problem = problem_of([[3, 3, 2, 2, 2], [3, 3, 2, 2, 2]])
    bundles = [Counter([0, 2]), Counter([1, 3, 4])]
    assert judge(problem, bundles, ["mms"])[0].holds is False
    stopped = judge(problem, bundles, ["mms"], budget=1)[0]
    assert (stopped.holds, stopped.proved, stopped.witness["status"]) == (None, False, "undecided")
    problem, bundles = problem_of([[1, 1, 3, 3], [1, 1, 4, 4]]), [{0: 1, 2: 1}, {1: 1, 3: 1}]
    assert judge(problem, bundles, ["po"])[0].witness.keys() == {"proof"}
    assert judge(problem, bundles, ["po"], budget=1)[0].witness["status"] == "undecided"
