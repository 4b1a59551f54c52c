"""Verdicts under rules, against the definitions and against a linear program."""

import random
from collections import Counter
from fractions import Fraction

import pytest
from gmpy2 import mpq

import exactfair
from exactfair.model.instance import problem_of
from exactfair.model.verdict import status
from exactfair.properties import judge
from exactfair.properties.describe import headline
from exactfair.properties.ledger import Ledger
from exactfair.properties.pareto import bounded
from exactfair.properties.pareto.elimination import solve
from exactfair.properties.pareto.trades import Duals, Trades
from tests import brute
from tests.properties.cases import checked
from tests.properties.ruled import COSTS, ef1_finite, fpo_by_lp, keeps_rules, ruled, scrambled


def test_feasibility_and_envy_agree_with_the_definitions():
    rng, seen = random.Random(0), set()
    definitions = {name: brute.PROPERTIES[name] for name in ("ef", "ef1", "efx", "tefx")}
    definitions["ef1-finite"] = ef1_finite
    for _ in range(400):
        instance, bundles = ruled(rng, rng.choice(list(COSTS)))
        bundles = scrambled(rng, bundles, rng.randrange(3))
        verdicts = checked(instance, bundles, ["feasible", *definitions, "fpo"])
        kept = keeps_rules(instance, bundles)
        assert verdicts["feasible"].holds == kept == verdicts["fpo"].proved
        for name, definition in definitions.items():
            expected = definition(instance, bundles) if brute.feasible(instance, bundles) else None
            assert verdicts[name].holds is expected
        assert all(headline(verdict).endswith(".") for verdict in verdicts.values())
        seen.add((kept, verdicts["ef1-finite"].holds))
    assert len(seen) == 5


@pytest.mark.parametrize("kind", ["plain", "ties", "zeros"])
def test_fpo_agrees_with_a_linear_program(kind):
    rng, seen = random.Random(kind), set()
    for _ in range(150):
        instance, bundles = ruled(rng, kind, agents=6, chores=9)
        verdict = checked(instance, bundles, ["fpo"])["fpo"]
        assert verdict.holds == fpo_by_lp(instance, bundles)
        seen.add(tuple(verdict.witness))
    assert seen == {("trade",), ("weights",), ("weights", "load_multipliers")}


@pytest.mark.parametrize("kind", ["25th digit", "extreme"])
def test_fpo_is_decided_where_floating_point_cannot_tell(kind):
    rng = random.Random(kind)
    answers = {checked(*ruled(rng, kind), ["fpo"])["fpo"].holds for _ in range(80)}
    assert answers == {True, False}


def test_the_exact_fallback_agrees_with_the_guided_program(monkeypatch):
    rng = random.Random(0)
    cases = [ruled(rng, "plain") for _ in range(60)]
    monkeypatch.setattr(bounded._Guide, "answer", lambda self: None)
    monkeypatch.setattr(Trades, "swap", lambda self: None)
    for instance, bundles in cases:
        assert checked(instance, bundles, ["fpo"])["fpo"].holds == fpo_by_lp(instance, bundles)


def test_shares_of_chores_under_rules():
    rng, answers = random.Random(1), set()
    for _ in range(120):
        instance, first = ruled(rng, "ties")
        second = scrambled(rng, first, 1)
        if keeps_rules(instance, second):
            halves = [
                {instance.chores[c]: Fraction(k, 2) for c, k in Counter(a + b).items()}
                for a, b in zip(first, second, strict=True)
            ]
            holds = exactfair.audit(instance, halves, properties="fpo")["fpo"].holds
            assert holds == fpo_by_lp(instance, first, second)
            answers.add(holds)
    assert answers == {True, False}


def test_ready_duals_are_used_only_if_they_are_right():
    problem = problem_of(exactfair.Instance([[1, 2], [2, 1]], max_loads=1))
    ready = Duals([mpq(2), mpq(3)], [mpq(0), mpq(0)])
    good = judge(problem, [{0: 1}, {1: 1}], ["fpo"], duals=ready)[-1]
    assert list(good.witness["weights"].values()) == [2, 3]
    assert judge(problem, [{1: 1}, {0: 1}], ["fpo"], duals=ready)[-1].holds is False


def test_what_has_no_meaning_under_rules_is_not_applicable():
    instance = exactfair.Instance([[1, 2], [2, 1]], max_loads=1)
    report = exactfair.audit(instance, [[0], [1]], prices=[1, 1])
    waived = {name for name in report if status(report[name]) == "not-applicable"}
    assert waived == {"prop", "prop1", "propx", "prop-or-tefx", "mms", "mpb", "pef1", "ceei"}
    assert report.certificate.to_dict()["version"] == 2


def test_envy_is_judged_a_few_agents_at_a_time(monkeypatch):
    rng = random.Random(2)
    cases = [ruled(rng, "plain", agents=6) for _ in range(30)]

    def rivals():
        ledgers = [Ledger(problem_of(i), list(map(Counter, b))) for i, b in cases]
        return [each.rivals(finite=True, transfer=True) for each in ledgers]

    at_once = rivals()
    monkeypatch.setattr("exactfair.properties.ledger._BLOCK_CELLS", 1)
    assert rivals() == at_once


def test_elimination_solves_what_has_a_solution():
    rng = random.Random(3)
    for _ in range(200):
        point = [mpq(rng.randint(-3, 3), rng.randint(1, 3)) for _ in range(5)]
        rows = [{k: mpq(rng.randint(-2, 2)) for k in rng.sample(range(5), 3)} for _ in range(5)]
        equations = [(row, sum(a * point[k] for k, a in row.items())) for row in rows]
        found = solve(equations)
        assert all(sum(a * found.get(k, 0) for k, a in r.items()) == b for r, b in equations)
        assert solve([*equations, (rows[0], equations[0][1] + 1)]) is None
