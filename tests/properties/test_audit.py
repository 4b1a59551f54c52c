"""The public ``audit`` and ``find``."""

import doctest
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import exactfair
from exactfair import InputError, Instance, Limits, audit, find
from exactfair.api import auditing, finding
from exactfair.properties.describe import headline
from tests import brute
from tests.properties.cases import KNOWN

COUNTS = [
    pytest.param(case["disutilities"], require, count, id=f"{case['name']}-{require}")
    for case in KNOWN
    for require, count in case["expected"].get("counts", {}).items()
]


def known(field):
    return [pytest.param(case, id=case["name"]) for case in KNOWN if field in case["expected"]]


def named(bundles):
    return {f"agent{i}": [f"chore{c + 1}" for c in b] for i, b in enumerate(bundles, 1)}


def claims(report):
    return {claim["property"]: claim for claim in report.certificate.to_dict()["claims"]}


@pytest.mark.parametrize("module", [auditing, finding])
def test_docstring_examples(module):
    outcome = doctest.testmod(module)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize(("rows", "require", "count"), COUNTS)
def test_known_counts(rows, require, count):
    result = find(rows, require, count=True)
    assert (result.count, result.found, bool(find(rows, require))) == (count, count > 0, count > 0)
    if count:
        assert all(result.verdicts[name].holds is True for name in require.split(","))
        assert result.certificate.to_dict()["allocation"] == result.allocation


@pytest.mark.parametrize("case", known("verdicts"))
def test_known_verdicts(case):
    expected = case["expected"]
    report = audit(case["disutilities"], named(expected["allocation"]))
    assert {name: report[name].holds for name in expected["verdicts"]} == expected["verdicts"]
    assert [share["value"] for share in report["mms"].witness["shares"].values()] == expected["mms"]


@pytest.mark.parametrize("case", known("min_max_cost"))
def test_known_instance_without_mms(case):
    rows, expected = case["disutilities"], case["expected"]
    assert find(rows, "mms", count=True).count == 0
    best = min(
        brute.partitions(range(9), 3),
        key=lambda parts: max(sum(rows[i][c] for c in part) for i, part in enumerate(parts)),
    )
    report = audit(rows, named(best))
    assert [share["value"] for share in report["mms"].witness["shares"].values()] == expected["mms"]
    assert report.alphas["mms"] == Fraction(expected["min_max_cost"], expected["mms"][0])


@pytest.mark.parametrize("case", known("all_ceei_prices"))
def test_known_equilibria(case):
    rows = [[Fraction(d) for d in row] for row in case["disutilities"]]
    for prices in case["expected"]["all_ceei_prices"]:
        # The first agent takes chores in order of her advantage until she has earned 1.
        shares, wanted = {"agent1": {}, "agent2": {}}, Fraction(1)
        for c in sorted(range(len(prices)), key=lambda c: rows[0][c] / rows[1][c]):
            amount = min(1, wanted / Fraction(prices[c]))
            wanted -= amount * Fraction(prices[c])
            shares["agent1"][f"chore{c + 1}"] = amount
            shares["agent2"][f"chore{c + 1}"] = 1 - amount
        report = audit(rows, shares, prices=prices)
        assert all(report[name].holds is True for name in ("ceei", "mpb", "ef", "prop", "fpo"))


def test_cases_that_floating_point_gets_wrong():
    assert audit([[0.1, 0.2, 0.3, 0.3]] * 2, named([[0, 1, 2], [3]]))["ef1"].holds is True
    assert audit([[1e-12] * 3] * 2, named([[0, 1, 2], []]))["ef1"].holds is False
    assert audit([[1, 1]] * 2, named([[0], [1]]))["ef1"].holds is True
    report = audit([[0.5, 0.2], [0.2, 0.5]], named([[0], [1]]))
    assert (report["po"].holds, report["po"].witness) == (False, {"allocation": named([[1], [0]])})
    assert [move["amount"] for move in report["fpo"].witness["trade"]] == [1, 1]


def test_closeness_and_the_matrix():
    report = audit([[1, 2, 4], [3, 1, 1], [1, 1, 1]], named([[0, 2], [1], []]))
    alphas = {"ef1": math.inf, "efx": math.inf, "prop": Fraction(15, 7), "mms": Fraction(5, 4)}
    assert (report.alphas, report.unconfirmed_alphas) == (alphas, {})
    assert report.bundle_costs["agent2"] == {"agent1": 4, "agent2": 1, "agent3": 0}
    assert type(report["ef"].witness["left"].numerator) is int


def test_copies_count_as_allocated():
    report = audit([[1], [1]], named([[0], [0]]))
    assert (report.surplus, report["ef"].holds, report["prop"].holds) == (1, True, True)


def test_no_chores():
    assert all(verdict.holds is True for verdict in audit([[], []], named([[], []])).values())
    assert find([[], []], "efx,po,mms", count=True).count == 1


def test_a_fractional_allocation():
    halves = {"chore1": "1/2", "chore2": "1/2"}
    report = audit([[1, 2], [2, 1]], {"agent1": halves, "agent2": halves})
    decided = {name: verdict.holds for name, verdict in report.items() if verdict.proved}
    assert decided == {"ef": True, "prop": True, "fpo": False}
    assert report["ef1"].witness["status"] == "not-applicable"


def test_a_forbidden_pair_comes_first():
    report = audit([[None, 1], [1, 1]], named([[0], [1]]), properties="ef1")
    assert [(name, v.holds) for name, v in report.items()] == [("feasible", False), ("ef1", None)]
    assert report.bundle_costs["agent1"] == {"agent1": None, "agent2": 1}


def test_nothing_is_truthy_by_accident():
    report = audit([[1], [1]], named([[0], []]))
    for thing in (report, report["ef"]):
        with pytest.raises(TypeError, match="not a boolean"):
            bool(thing)


def test_a_yes_whose_proof_is_too_large_stays_apart():
    # No split is even, since every cost but one is a multiple of 3.
    rows, bundles = [[3, 3, 3, 3, 3, 1, 6, 6]] * 2, named([[0, 1, 2, 6], [3, 4, 5, 7]])
    efficient = [[1, 1, 3, 3], [1, 1, 4, 4]], named([[0, 2], [1, 3]])
    small = Limits(replay=3, proof_work=1)
    report = audit(rows, bundles, limits=small)
    for name, each in ("mms", report), ("po", audit(*efficient, properties="po", limits=small)):
        assert (each[name].holds, each[name].proved) == (True, False)
        assert claims(each)[name]["holds"] is None
        assert "--limit proof-work=" in each[name].witness["reason"]
    assert ("mms" in report.alphas, report.unconfirmed_alphas) == (False, {"mms": 1})
    assert audit(rows, bundles, limits=Limits(replay=3)).alphas["mms"] == 1


def test_a_large_audit_is_not_held_up():
    table = np.random.default_rng(0).integers(1, 1000, (201, 613))
    report = audit(table, named([range(i, 613, 201) for i in range(201)]))
    assert all(verdict.proved for verdict in report.values())
    assert report["po"].holds is False


def test_large_quantities():
    instance = Instance([[3, 5, 7], [4, 4, 9], [2, 7, 6]], quantities=[10_000] * 3)
    allocation = find(instance, "ef").allocation
    units = Counter(chore for bundle in allocation.values() for chore in bundle)
    assert units == dict.fromkeys(instance.chores, 10_000)
    report = audit(instance, allocation, budget=10_000)
    assert (report["ef"].holds, report["mms"].holds, report["po"].proved) == (True, True, True)


def test_find_reaches_large_instances_for_ef1_and_fpo():
    result = find(np.random.default_rng(0).integers(1, 100, (20, 100)), ["EF1", "fPO"])
    assert [verdict.holds for verdict in result.verdicts.values()] == [True, True]


def test_names_stay_text():
    instance = Instance({"<b>\x1b": {"$x$": 1, "y": 1}, "Bo": {"$x$": 1, "y": 1}})
    report = audit(instance, {"<b>\x1b": ["$x$", "y"], "Bo": []})
    assert headline(report["ef"]) == "<b>\\x1b carries 2 and rates Bo's bundle at 0."
    for page in (report._repr_html_(), find(instance, "ef")._repr_html_()):
        assert "&lt;b&gt;" in page and "<b>" not in page


def test_sides_that_nearly_agree_read_differently():
    report = audit([[1 + Fraction(1, 10**30), 1]] * 2, named([[0], [1]]), properties="ef")
    assert f"carries {10**30 + 1}/{10**30} and" in headline(report["ef"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"properties": ["efl"]}, "unknown property 'efl'; did you mean"),
        ({"properties": []}, "no property is named"),
        ({"properties": 3}, "named by text"),
        ({"budget": -1}, "whole number of steps"),
        ({"budget": 1.5}, "whole number of steps"),
        ({"epsilon": 0}, "needs prices"),
        ({"epsilon": 2, "prices": [1, 1]}, "from 0 to 1"),
        ({"epsilon": "x", "prices": [1, 1]}, "epsilon: 'x' is not a number"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        audit([[1, 2], [2, 1]], named([[0], [1]]), **options)


def test_find_refuses_what_has_no_meaning():
    with pytest.raises(InputError, match="needs prices"):
        find([[1], [1]], "ceei")
    with pytest.raises(exactfair.UnsupportedError, match="unequal weights"):
        find(Instance([[1], [1]], weights=[1, 2]), "mms")


def test_a_verdict_prints_whatever_its_numbers_and_a_missing_one_says_why():
    report = exactfair.audit([[10**5000, 1], [1, 1]], [[0], [1]])
    assert "holds=False" in repr(report["ef"])
    with pytest.raises(exactfair.ExactFairError, match="needs prices"):
        report["mpb"]
    assert report.get("mpb") is None


def test_verify_takes_a_result_or_the_text_of_its_certificate():
    result = exactfair.allocate([[1, 2], [2, 1]])
    assert exactfair.verify(result).proved["ef1"] is True
    assert exactfair.verify(result.certificate.to_json()) == exactfair.verify(result)
