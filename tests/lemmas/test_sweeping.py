"""Sweeps: what they cover, how they shrink, and that splitting and resuming change nothing."""

import json
import math
import os
from fractions import Fraction
from itertools import product
from pathlib import Path
from runpy import run_path

import pytest

from exactfair import ExactFairError, InputError, Instance, audit, lemmas
from exactfair.lemmas import workers
from exactfair.lemmas.sweeps import sweeping
from exactfair.lemmas.sweeps.generators import build, random_genes
from exactfair.lemmas.sweeps.shrinking import shrunk
from exactfair.model.outcome import earning
from tests import brute

EXAMPLES = run_path(str(Path(__file__).parents[2] / "examples" / "conjectures.py"))


def test_a_sweep_exercises_everything_and_refutes_only_the_erratum(tmp_path):
    report = lemmas.sweep(300, seed=3, directory=tmp_path)
    assert all(each.exercised for each in report)
    assert [each.id for each in report if not each.holds] == ["observation-6-strict"]
    assert report.refuted == []
    for each in report:
        assert lemmas.check(each.case)[each.id].slack == each.slack
    [saved] = tmp_path.iterdir()
    replayed = lemmas.check(json.loads(saved.read_text()))["observation-6-strict"]
    assert replayed.tightest == report["observation-6-strict"].violation


def test_generated_markets_have_cycles_and_extreme_earnings():
    levels, cyclic = set(), 0
    for index in range(100):
        setup = build(*random_genes(0, index, 4, 6, False))
        if start := setup.start:
            n, m = setup.problem.n, setup.problem.m
            levels |= {(earning(start.prices, share) - 1) * 5 * n * m for share in start.shares}
            cyclic += sum(map(len, start.shares)) >= n + m
    assert (min(levels), max(levels)) == (-1, 1) and cyclic >= 5


def test_an_exhaustive_sweep_meets_each_instance_once():
    met = []
    report = lemmas.sweep(exhaustive=2, agents=2, chores=2, conjecture=met.append, workers=1)
    expected = [
        Instance(rows)
        for n, m in product((1, 2), repeat=2)
        for rows in product(product(range(3), repeat=m), repeat=n)
    ]
    assert met == expected and report.instances == 102
    assert report["conjecture"].status == "not exercised"


def test_round_robin_is_not_pareto_optimal():
    found = lemmas.sweep(30, conjecture=EXAMPLES["round_robin_is_po"])["conjecture"]
    instance = found.counterexample.instance
    assert len(instance.agents) <= 2 and len(instance.chores) <= 4
    assert not brute.po(instance, lemmas.round_robin(instance))


def test_it_is_the_shrinking_that_makes_a_counterexample_small():
    found = lemmas.sweep(1, seed=15, conjecture=EXAMPLES["round_robin_is_po"])["conjecture"]
    before, after = found.case.instance, found.counterexample.instance
    assert len(before.agents) > 2 and len(before.chores) > 4
    assert len(after.agents) <= 2 and len(after.chores) <= 4


def test_a_market_case_sheds_a_start_that_it_does_not_need():
    found = lemmas.sweep(1, seed=0, conjecture=lambda run: not run.steps)["conjecture"]
    assert found.case.start is not None and found.counterexample.start is None


def test_shrinking_starts_from_the_violation():
    assert shrunk([9, 0, 77, 5, 1], lambda genes: genes[2] == 77 and genes[3] > 1) == [
        0,
        0,
        77,
        2,
        0,
    ]
    assert shrunk([0, 0], lambda genes: True) == [0, 0]


def test_too_large_an_epsilon_is_refuted_and_replays():
    report = lemmas.sweep(90, agents=2, chores=4, epsilon="1/m")
    assert "observation-6" in report.refuted
    assert report.skipped and report.instances + report.skipped == 90
    for key in report.refuted:
        assert lemmas.check(report[key].counterexample.to_dict())[key].holds is False


def test_the_split_changes_nothing(monkeypatch):
    whole = lemmas.sweep(90, seed=7, workers=1).to_dict()
    monkeypatch.setattr(sweeping, "BATCH", 7)
    assert lemmas.sweep(90, seed=7, workers=3).to_dict() == whole
    monkeypatch.setattr(workers, "_start_method", lambda job: "spawn")
    assert lemmas.sweep(90, seed=7, workers=2).to_dict() == whole
    assert lemmas.sweep(90, seed=8).to_dict()["statements"] != whole["statements"]


def interrupt(done, total):
    if done >= 200:
        raise KeyboardInterrupt


def test_a_sweep_resumes(tmp_path):
    options = {"conjecture": lambda run: lemmas.Comparison(run.surplus, "<", 3), "method": "auto"}
    options["search"] = 20
    with pytest.raises(KeyboardInterrupt):
        lemmas.sweep(300, directory=tmp_path, progress=interrupt, **options)
    marks = []
    for seed in (1, 0):  # Another job leaves this one's progress alone.
        report = lemmas.sweep(
            300, seed=seed, directory=tmp_path, progress=lambda k, _: marks.append(k), **options
        )
    assert marks == [0, 100, 200, 300, 200, 300]
    assert report == lemmas.sweep(300, **options)
    assert not list(tmp_path.iterdir())


def test_damaged_progress_is_refused(tmp_path):
    options = {"conjecture": lambda _: True, "directory": tmp_path}
    with pytest.raises(KeyboardInterrupt):
        lemmas.sweep(300, progress=interrupt, **options)
    [saved] = tmp_path.iterdir()
    saved.write_text(saved.read_text().replace('"done": 200', '"done": 100'))
    with pytest.raises(InputError, match="damaged"):
        lemmas.sweep(300, **options)


def test_a_counterexample_never_replaces_another(tmp_path):
    def file(most):
        report = lemmas.sweep(9, conjecture=lambda i: len(i.chores) < most, directory=tmp_path)
        return Path(report["conjecture"].file).name

    assert [file(2), file(3), file(2)] == [f"conjecture{k}.json" for k in ("", "-2", "")]


def test_an_assertion_refutes():
    def small(instance):
        assert max(map(max, instance.disutilities)) < 3

    found = lemmas.sweep(exhaustive=4, agents=1, chores=2, conjecture=small)["conjecture"]
    assert (found.refutations, found.counterexample.instance) == (18, Instance([[3]]))


def test_a_dead_worker_is_an_error():
    with pytest.raises(ExactFairError, match="worker process died"):
        lemmas.sweep(200, workers=2, conjecture=lambda _: os._exit(1))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"count": 0}, "count must be"),
        ({"agents": 2.5}, "agents must be"),
        ({"exhaustive": 2, "count": 5}, "takes no count"),
        ({"exhaustive": 9, "chores": 9}, "more than"),
        ({"epsilon": 2, "count": 5}, "at no size"),
        ({"method": "auto"}, "only for a conjecture"),
        ({"conjecture": 3}, "is a function"),
        ({"conjecture": lambda a, b: True}, "one argument"),
        ({"conjecture": lambda _: 1 / 0}, r"stopped on \[\[.*ZeroDivisionError"),
        ({"conjecture": lambda _: "yes"}, "must return a bool"),
        ({"conjecture": lambda _: lemmas.Comparison(0.1, "<", 1)}, "must be exact"),
        ({"conjecture": lambda _: lemmas.Comparison(0, "!=", 1)}, "relation must be"),
        ({"family": "identical", "features": True}, "takes no features"),
        ({"family": "ordered", "exhaustive": 1}, "take the family sorted"),
        ({"search": -1}, "search must be"),
        ({"scheduler": "", "count": 5}, "an address"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        lemmas.sweep(**options)


@pytest.mark.parametrize("name", ["round_robin_within_3_2", "longest_first_within_6_5"])
def test_the_default_sweep_refutes_false_textbook_bounds(name):
    found = lemmas.sweep(conjecture=EXAMPLES[name])["conjecture"]
    instance = found.counterexample.instance
    bundles = getattr(lemmas, name.partition("_within")[0])(instance)
    assert any(
        brute.cost(instance, i, own)
        > found.violation.right * brute.maximin_share(instance, bundles, i)
        for i, own in enumerate(bundles)
    )


def test_the_search_finds_what_sampling_misses_whatever_the_workers():
    def off_target(instance):
        gap = sum(abs(a - b) for a, b in zip(instance.disutilities[0], (11, 0, 7), strict=True))
        return lemmas.Comparison(gap + 1, ">", 1)

    options = {"agents": 1, "chores": 3, "exact_size": True, "conjecture": off_target}
    assert lemmas.sweep(20, search=0, **options)["conjecture"].holds
    reports = [lemmas.sweep(20, search=3000, workers=k, **options) for k in (1, 2)]
    found = reports[0]["conjecture"]
    assert found.counterexample.instance == Instance([[11, 0, 7]]) and 0 < found.searched <= 3000
    assert reports[0].to_dict() == reports[1].to_dict()


def test_the_search_serves_the_papers_statements():
    plain, searched = (lemmas.sweep(30, agents=2, chores=2, search=k) for k in (0, 20))
    assert searched.refuted == [] and searched["observation-2"].searched
    assert all(b.slack <= a.slack for a, b in zip(plain, searched, strict=True) if a.exercised)


MEMBERS = {
    "positive": lambda rows: min(map(min, rows)) > 0,
    "identical": lambda rows: len(set(rows)) == 1,
    "sorted": lambda rows: all(list(row) == sorted(row, reverse=True) for row in rows),
    "first-sorted": lambda rows: list(rows[0]) == sorted(rows[0], reverse=True),
    "normalised": lambda rows: {sum(row) for row in rows} == {1},
    "ordered": lambda rows: all(
        (a[j] - a[k]) * (b[j] - b[k]) >= 0
        for a, b in product(rows, repeat=2)
        for j, k in product(range(len(a)), repeat=2)
    ),
}


@pytest.mark.parametrize("family", MEMBERS)
def test_sampling_searching_and_shrinking_keep_the_family_and_the_size(family):
    met = []

    def seldom_false(instance):
        met.append(instance.disutilities)
        return lemmas.Comparison(len(set(met[-1][0])), "<", 4)

    options = {"agents": 3, "chores": 4, "exact_size": True, "family": family, "workers": 1}
    assert lemmas.sweep(3, search=200, conjecture=seldom_false, **options).refuted
    assert all(MEMBERS[family](rows) and (len(rows), len(rows[0])) == (3, 4) for rows in met)


@pytest.mark.parametrize("family", ["positive", "identical", "sorted", "identical,sorted,positive"])
def test_an_exhaustive_sweep_meets_each_member_once(family):
    met = []
    options = {"agents": 2, "chores": 3, "exact_size": True, "family": family, "workers": 1}
    lemmas.sweep(exhaustive=2, conjecture=lambda x: met.append(x.disutilities), **options)
    tables = product(product(range(3), repeat=3), repeat=2)
    assert met == [rows for rows in tables if all(MEMBERS[f](rows) for f in family.split(","))]


def test_an_infinite_alpha_is_a_counterexample(tmp_path):
    def bounded(instance):
        report = audit(instance, lemmas.round_robin(instance), properties=["efx"])
        return lemmas.Comparison(report.alphas["efx"], "<=", 1000)

    report = lemmas.sweep(exhaustive=1, agents=2, chores=3, conjecture=bounded, directory=tmp_path)
    assert report["conjecture"].violation.left == math.inf and "-∞" in str(report)
    assert json.loads(json.dumps(report.to_dict()))["statements"][0]["slack"] == "-inf"
    assert lemmas.Comparison(Fraction(10**400), "<", math.inf).holds
