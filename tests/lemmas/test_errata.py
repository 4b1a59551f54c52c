"""The witness of each erratum in docs/lemmas.md."""

import json
from fractions import Fraction
from itertools import combinations, pairwise
from pathlib import Path

import exactfair
from exactfair import lemmas, steps
from exactfair.methods.three_agents.method import _Partition

EXAMPLES = Path(__file__).parents[2] / "examples"


def recorded(rows, kind):
    records = []
    exactfair.allocate(rows, method="surplus", observer=records.append)
    return [step for step in records if isinstance(step, kind)]


def test_observation_6_is_not_strict():
    report = lemmas.check(json.loads((EXAMPLES / "observation-6.json").read_text()))
    weak, strict = report["observation-6"], report["observation-6-strict"]
    assert (weak.holds, weak.slack, strict.holds, report.refuted) == (True, 0, False, [])
    assert strict.tightest.left == strict.tightest.right == Fraction(44, 45)
    assert "agent2" in strict.tightest.what


def test_step_2_shares_among_the_others():
    [cut] = recorded([[99, 101], [100, 101]], steps.EdgeRemoved)
    neighbours = {cut.agent, *cut.heirs}
    part = cut.payment / (len(neighbours) - 1)
    assert part * len(cut.heirs) == cut.payment == Fraction(1, 100)
    assert part * len(neighbours) == Fraction(2, 100)


def test_a_root_has_no_parent():
    records = recorded([[1], [1]], steps.TreeRooted | steps.LotAssigned)
    assert records[0] == steps.TreeRooted(0)
    assert [(step.agent, step.role) for step in records[1:]] == [(0, "child"), (1, "copy")]


def test_with_free_chores_an_equilibrium_need_not_be_fpo():
    market = exactfair.equilibrium([[0], [1]])
    assert market.shares["agent2"] == {"chore1": Fraction(1, 2)}
    report = exactfair.audit([[0], [1]], market.certificate, properties=["ceei", "fpo"])
    assert (report["ceei"].holds, report["fpo"].holds) == (True, False)
    assert lemmas.check([[0], [1]])["theorem-1"].holds


def test_skipping_the_relabelling_is_caught(monkeypatch):
    rows = [[4, 0, 4, 4, 9, 2], [9, 1, 0, 16, 1, 4], [4, 3, 1, 0, 0, 0]]
    assert lemmas.check(rows).refuted == []
    monkeypatch.setattr(_Partition, "relabel", lambda self: None)
    assert lemmas.check(rows).refuted == ["theorem-2", "lemma-4", "invariant-3"]


def test_the_perturbation_does_not_carry_proportionality_back():
    rows, epsilon = [[12, 8, 15], [12, 8, 15], [12, 15, 8]], Fraction(1, 6)
    sums = sorted(sum(subset) for k in range(4) for subset in combinations(rows[0], k))
    assert epsilon * 2**4 < min(high - low for low, high in pairwise(sums)) == 3
    nudged = [[cost + epsilon * 2**j for j, cost in enumerate(row, 1)] for row in rows]
    diagonal = {f"agent{k}": [f"chore{k}"] for k in (1, 2, 3)}
    assert exactfair.audit(nudged, diagonal)["prop"].holds is True
    assert exactfair.audit(rows, diagonal)["prop"].holds is False


def test_an_fpo_allocation_need_not_dominate():
    rows = [[1, 1], [1, 1]]
    result = exactfair.allocate(rows, method="surplus")
    ours = exactfair.audit(rows, result.allocation)
    other = exactfair.audit(rows, {"agent1": ["chore1", "chore2"], "agent2": []})
    assert ours["fpo"].holds and ours.surplus == other.surplus
    assert other.bundle_costs["agent2"]["agent2"] < ours.bundle_costs["agent2"]["agent2"]
