"""Every check fails when it should, and agrees with the definitions."""

import random
from collections import Counter
from fractions import Fraction
from functools import partial

import pytest
from gmpy2 import mpq
from hypothesis import given, settings

from exactfair import InputError, Instance, lemmas, steps
from exactfair.lemmas.checks.market import Market, check_market
from exactfair.lemmas.checks.partition import check_greedy, check_three_agents, tefx
from exactfair.lemmas.checks.perturbation import check_perturbation
from exactfair.lemmas.checks.rounding import check_rounding, check_theorem_1
from exactfair.lemmas.comparison import Log
from exactfair.model.instance import problem_of
from exactfair.model.outcome import Outcome
from exactfair.model.steps import Lot
from tests import brute

ONE, HALF = mpq(1), mpq(1, 2)


def refuted(check, *arguments):
    log = Log()
    check(*arguments, log)
    return {key for key, comparisons in log.comparisons.items() if not all(comparisons)}


def partition(start, *later, row=(1,) * 6):
    records = [steps.PartitionStarted(start, 0), *later]
    return refuted(check_three_agents, problem_of([row] * 3), records)


def market(rows, shares, *later):
    records = [steps.EquilibriumReached(Outcome([ONE, ONE], shares), "supplied"), *later]
    return refuted(check_market, problem_of(rows), records)


def rounding(row, prices, record):
    start = steps.RoundingStarted(mpq(1, 10), prices, (Lot(0, 1),), [{0: ONE}, {0: ONE}])
    return refuted(check_rounding, Market(problem_of([row] * 2), prices), [start, record])


def finished(*bundles):
    return rounding([1], [mpq(2)], steps.RoundingFinished(bundles))


def rough(rows):
    return {each.id for each in lemmas.check(rows, epsilon="1/3") if each.holds is False}


def perturbation(old, new):
    return refuted(check_perturbation, problem_of([old]), problem_of([new]))


EVEN, HEAVY_FIRST = ((0, 1), (2, 3), (4, 5)), ((0, 1, 2, 3), (4,), (5,))
HALVES, SAME = [{0: HALF, 1: HALF}] * 2, [[1, 1], [1, 1]]
stranded = partial(rough, [[6, 2, 2, 2, 3], [7, 7, 5, 8, 7]])
overpaid = partial(rough, [[3, 3, 3, 2, 2, 2]])
needless_cut = partial(rounding, [1], [mpq(2)], steps.EdgeRemoved(0, 0, ONE, (1,), ONE))
overshoot = partial(partition, ((0, 1), (2, 3, 4), (5,)), steps.Rebalanced((2, 3)))


def ends_at(prices, shares):
    return partial(market, SAME, HALVES, steps.MadeAcyclic(Outcome(prices, shares)))


FAULTS = [
    ("theorem-1", stranded),
    ("theorem-1", partial(finished, {0: 2}, {})),
    ("theorem-2", partial(partition, HEAVY_FIRST, steps.PartitionHandedOut("tefx", 0, (0, 1, 2)))),
    (
        "theorem-2",
        partial(partition, ((0,), (1,), (2,)), steps.PartitionHandedOut("tefx", 0, (0, 1, 2))),
    ),
    ("proposition-1", partial(market, [[1, 2], [2, 1]], [{1: ONE}, {0: ONE}])),
    (
        "proposition-2",
        partial(rounding, [5, 5, 1], [ONE] * 3, steps.RoundingFinished([{0: 1, 1: 1}, {2: 1}])),
    ),
    ("lemma-1", ends_at([ONE, ONE], HALVES)),
    ("lemma-1", ends_at([ONE, ONE], [{0: ONE, 1: ONE}, {}])),
    ("lemma-1", ends_at([HALF, HALF], [{0: ONE}, {1: ONE}])),
    ("lemma-1", partial(market, SAME, HALVES, steps.CycleCancelled((0, 1), (0, 1), HALF / 2, ()))),
    ("lemma-2", stranded),
    (
        "lemma-3",
        lambda: refuted(
            check_greedy, problem_of(SAME), [steps.ChorePlaced(c, 0, c) for c in (0, 1)]
        ),
    ),
    ("lemma-4", partial(partition, EVEN, steps.MovedToThird(0), steps.MovedToThird(1))),
    ("lemma-5", overshoot),
    ("lemma-6", partial(perturbation, [1, 2, 3], [1, 2, 3])),
    ("lemma-6", partial(perturbation, [2, 1], [4, 5])),
    ("observation-1", needless_cut),
    ("observation-2", needless_cut),
    ("observation-3", stranded),
    ("observation-4", partial(finished, {0: 2}, {0: 1})),
    ("observation-5", partial(finished, {0: 1}, {})),
    ("observation-6", overpaid),
    ("observation-6-strict", overpaid),
    (
        "observation-7",
        partial(
            partition, ((0, 1, 2), (3, 4, 5), ()), steps.MovedToThird(2), row=(1, 1, 9, 9, 9, 9)
        ),
    ),
    ("observation-8", partial(partition, EVEN, steps.Rebalanced(()))),
    ("observation-9", partial(partition, ((), (0, 1), (2, 3, 4, 5)), steps.Rebalanced(()))),
    ("observation-10", overshoot),
    ("invariant-1", partial(partition, HEAVY_FIRST)),
    ("invariant-2", partial(partition, HEAVY_FIRST)),
    ("invariant-3", partial(partition, ((0,), (1,), (2, 3, 4, 5)))),
    ("potential", partial(partition, EVEN, steps.IterationEnded(3))),
    ("tightness", partial(finished, {0: 1}, {})),
]


@pytest.mark.parametrize(("statement", "fault"), FAULTS, ids=[key for key, _ in FAULTS])
def test_a_fault_is_caught(statement, fault):
    assert statement in fault()


def test_every_statement_has_a_fault():
    assert {key for key, _ in FAULTS} == set(lemmas.STATEMENTS)


def test_the_same_settings_pass_without_the_fault():
    assert not partition(EVEN, steps.PartitionHandedOut("tefx", 0, (0, 1, 2)))
    assert not finished({0: 1}, {0: 1})
    assert not ends_at([ONE, ONE], [{0: ONE}, {1: ONE}])()
    assert not perturbation([1, 1], ["1.1", "1.2"])
    assert not lemmas.check([[6, 2, 2, 2, 3], [7, 7, 5, 8, 7]]).refuted


def test_ef1_and_tefx_agree_with_brute_force():
    source, seen = random.Random(5), Counter()
    for _ in range(200):
        instance = Instance([[source.randrange(5) for _ in range(5)] for _ in range(3)])
        owners = [source.randrange(3) for _ in range(5)]
        lists = [[c for c in range(5) if owners[c] == i] for i in range(3)]
        problem, bundles = problem_of(instance), list(map(Counter, lists))
        expected = brute.ef1(instance, lists), brute.tefx(instance, lists)
        fair = check_theorem_1(problem, bundles, Log())[1]
        assert (all(fair), all(tefx(problem, bundles))) == expected
        seen[expected] += 1
    assert len(seen) == 4


def test_both_sides_and_the_slack_are_exact():
    finding = lemmas.check([[1], [1], [1]])["observation-2"]
    sides = [(c.left, c.relation, c.right) for c in finding.comparisons]
    assert sides == [(1, "<=", Fraction(4, 3))] * 3
    assert (type(finding.slack), finding.slack) == (Fraction, Fraction(1, 3))


@pytest.mark.parametrize(
    ("instance", "statement", "reason"),
    [
        ([[1, 2], [2, 1]], "theorem-2", "exactly 3 agents"),
        ([[1, 2]], "lemma-2", "no chore is shared"),
        ([[1], [1], [1]], "observation-9", "never arose"),
        ([[0, 1], [1, 0]], "observation-1", "no market"),
        (Instance(SAME, weights=[1, 2]), "theorem-1", "unequal weights"),
        ([[1, 1], [None, None]], "proposition-1", "no equilibrium"),
        ([[1] * 13], "lemma-6", "up to 12 chores"),
        ([[], [], []], "lemma-6", "never arose"),
    ],
)
def test_what_never_arose_is_not_exercised(instance, statement, reason):
    finding = lemmas.check(instance)[statement]
    assert (finding.holds, finding.status, finding.slack) == (None, "not exercised", None)
    assert reason in finding.reason


@settings(max_examples=60)
@given(lemmas.market_strategy(4, 5, features=True))
def test_generated_markets_are_accepted_and_replay(case):
    report = lemmas.check(case.to_dict())  # This confirms the start with the audit.
    assert report.epsilon == report.paper_epsilon
    assert report["lemma-1"].holds and not report.refuted


@settings(max_examples=40)
@given(lemmas.instance_strategy(3, 5, features=True))
def test_the_other_engine_keeps_the_bounds(instance):
    assert not lemmas.check(instance, engine="combinatorial").refuted


def test_a_start_that_is_no_equilibrium_is_refused():
    start = {"prices": [1, 1], "shares": {"agent1": {"chore2": 1}, "agent2": {"chore1": 1}}}
    with pytest.raises(InputError, match=r"no \(1−ε\)-CEEI"):
        lemmas.check([[1, 2], [2, 1]], start=start)
