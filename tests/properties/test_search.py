"""The search by cases against enumeration. Every proof goes through the checker on the way."""

import random
from collections import Counter

import numpy as np
import pytest

from benchmarks.proofs import he_tao, improved, round_robin
from exactfair import Instance, Limits, audit, find, verify
from exactfair.certify.certificate import certify
from exactfair.model.errors import UndecidedError
from exactfair.model.instance import problem_of
from exactfair.properties.maximin import packing
from exactfair.properties.maximin.evening import evened
from exactfair.properties.search import tree
from exactfair.properties.search.allocations import find_bundles
from exactfair.properties.search.budget import Budget
from exactfair.properties.search.nearest import nearest
from tests import brute
from tests.properties.cases import KNOWN, checked
from tests.properties.enumeration import SWEEP, Truth, moves, scattered, small_instance, some_names
from tests.properties.ruled import ruled


@pytest.fixture(params=["quick", "guided"])
def rng(request, monkeypatch):
    """Small questions never get past the quick search, unless it is made to stand still."""
    if request.param == "guided":
        advance = tree.Tree.advance

        def guided_only(self, steps):
            return type(self._guide) is not tree.Guide and advance(self, steps)

        monkeypatch.setattr(tree.Tree, "advance", guided_only)
    return random.Random(request.param)


def test_finds_and_counts_agree_with_enumeration(rng):
    outcomes = Counter()
    for _ in range(90 * SWEEP):
        instance = small_instance(rng)
        names = some_names(rng, instance)
        expected = Truth(instance).qualifying(names)
        counted, first = find(instance, names, count=True), find(instance, names)
        assert counted.count == len(expected), (instance.to_dict(), names)
        assert verify(counted.proof, instance).proved["count" if expected else "none-exists"]
        for result in counted, first:
            assert result.found == bool(expected)
            assert not expected or brute.positions(instance, result.allocation) in expected
        assert (first.proof is None) == first.found
        outcomes[first.found] += 1
    assert min(outcomes[True], outcomes[False]) >= 8


def test_po_agrees_with_enumeration(rng):
    by_cases = Counter()
    for _ in range(60 * SWEEP):
        truth = Truth(instance := small_instance(rng))
        efficient = truth.qualifying(["po"])
        for bundles in efficient[:6] + truth.all[::40]:
            verdict = checked(instance, bundles, ["po"])["po"]
            assert verdict.holds is (bundles in efficient)
            by_cases[problem_of(instance).has_rules] += "proof" in verdict.witness
    assert min(by_cases[True], by_cases[False]) >= 3


def test_the_fewest_moves_agree_with_enumeration(rng):
    for _ in range(70 * SWEEP):
        instance = small_instance(rng)
        problem, names = problem_of(instance), some_names(rng, instance)
        start, repairs = scattered(rng, instance), Truth(instance).qualifying(names)
        known = [*map(Counter, rng.choice(repairs))] if repairs and rng.random() < 0.5 else None
        found = nearest(problem, names, [*map(Counter, start)], known, 10**8)
        claim = verify(certify(problem, [found.verdict], bundles=found.bundles)).proved
        if repairs:
            assert found.least and claim == {"fewest-moves": True}
            assert found.moves == min(moves(start, repair) for repair in repairs)
            assert [sorted(Counter(x).elements()) for x in found.bundles] in repairs
        else:
            assert found.bundles is None and claim == {"none-exists": True}


def test_packing_finds_the_best_split(rng, monkeypatch):
    for trial in range(80 * SWEEP):
        monkeypatch.setattr(packing, "_SHORT_TRIAL", 0 if trial % 2 else 10**6)
        monkeypatch.setattr(packing, "_PART_FOR_TRIAL", 10**9)
        n, top = rng.randint(1, 3), rng.choice([9, 30, 10**25])
        sizes = [rng.randint(0, top) for _ in range(rng.randint(0, 7))]
        best = min(max(map(sum, parts)) for parts in brute.partitions(sizes, n))
        problem = packing.Packing(Counter(sizes), n)
        split = problem.optimum(Budget(10**6))
        assert problem.floor <= packing.heaviest(split) == best
        assert len(split) <= n
        assert sum(map(Counter, split), Counter()) == Counter(filter(None, sizes))
        bundles = [list(range(len(sizes)))] + [[]] * (n - 1)
        witness = checked(Instance([sizes] * n), bundles, ["mms"], closeness=True)["mms"].witness
        assert witness["shares"]["agent1"]["value"] == best
        assert ("floors" in witness) == (best > problem.evident_floor)


@pytest.mark.parametrize("case", KNOWN, ids=lambda case: case["name"])
def test_known_impossibilities_have_proofs(case):
    none = [name for name, count in case["expected"].get("counts", {}).items() if not count]
    for names in none + ["mms"] * ("min_max_cost" in case["expected"]):
        proof = find(case["disutilities"], names).proof.to_json()
        assert verify(proof, case["disutilities"]).proved == {"none-exists": True}


def test_rules_that_cannot_be_met_are_blamed_in_one_step():
    rng, blocked = random.Random(0), 0
    for _ in range(150):
        rows = [[rng.choice([1, 2, None]) for _ in range(3)] for _ in range(2)] + [[1, 2, 3]]
        least = [rng.randint(0, 2) for _ in rows]
        instance = Instance(
            rows,
            quantities=[rng.randint(1, 2) for _ in range(3)],
            distinct=rng.random() < 0.5,
            min_loads=least,
            max_loads=[x + rng.randint(0, 2) for x in least],
        )
        result = find(instance, "feasible")
        assert result.found == bool(Truth(instance).all)
        if not result.found:
            blocked += 1
            assert verify(result).proved == {"rules-cannot-be-met": True, "none-exists": True}
            assert len(result.proof.to_dict()["claims"][1]["witness"]["proof"]["steps"]) == 1
            assert result.note.startswith("the rules cannot be met")
    assert blocked > 30


def test_a_search_past_its_budget_is_undecided():
    problem = problem_of([[3, 5, 7, 11, 13, 17, 19, 1]] * 4)
    assert find_bundles(problem, ["ef"], 10**6) is None
    with pytest.raises(UndecidedError, match="budget of 200 steps"):
        find_bundles(problem, ["ef"], 200)


def test_a_repair_past_its_budget_keeps_a_proved_bound():
    rng = random.Random(1)
    problem = problem_of([[rng.randint(1, 99) for _ in range(24)] for _ in range(4)])
    start = [dict.fromkeys(range(24), 1), {}, {}, {}]
    found = nearest(problem, ["efx"], start, find_bundles(problem, ["efx"], 10**7), 30_000)
    assert 0 < found.bound < found.moves and not found.least and "--budget" in found.stopped
    assert (
        "not ruled out" in verify(certify(problem, [found.verdict], bundles=found.bundles)).about[0]
    )
    with pytest.raises(UndecidedError):
        nearest(problem, ["efx"], start, None, 100)


@pytest.mark.parametrize("limit", ["proof_steps", "proof_depth", "proof_work"])
def test_a_proof_too_large_to_write_names_its_size_and_the_option(limit):
    rows = [[1, 1, 3, 3], [1, 1, 4, 4]]
    size = len(find(rows, "efx,fpo").proof.to_dict()["claims"][0]["witness"]["proof"]["steps"])
    result = find(rows, "efx,fpo", limits=Limits(**{limit: 1}))
    assert (result.found, result.proof) == (False, None)
    assert (
        f"has {size} steps" in result.note and f"--limit {limit.replace('_', '-')}=" in result.note
    )


def test_a_document_that_needs_no_cases_stays_at_version_1():
    allocation = {"agent1": ["chore1", "chore3"], "agent2": ["chore2", "chore4"]}
    report = audit([[1, 1, 3, 3], [1, 1, 4, 4]], allocation)
    assert (report["po"].witness, report.certificate.to_dict()["version"]) == ({"replay": True}, 1)


def test_depth_is_not_bounded_by_recursion():
    problem = problem_of([list(range(1, 3001)), list(range(3001, 1, -1))])
    assert sum(map(len, find_bundles(problem, ["ef1"], 10**7))) == 3000


def test_large_quantities_are_counted_not_listed():
    result = find(Instance([[1], [2], [3]], quantities=[10_000]), "ef1", count=True)
    assert result.count == 3 and result.proof is not None


@pytest.mark.parametrize("kind", ["25th digit", "extreme", "zeros"])
def test_numbers_that_floats_cannot_hold_still_get_proofs(rng, kind):
    for _ in range(8 * SWEEP):
        instance, bundles = ruled(rng, kind, agents=3, chores=4, most=2)
        names = some_names(rng, instance)
        truth = Truth(instance)
        result = find(instance, names, count=True)
        assert result.proof is not None
        if "fpo" not in names:
            assert result.count == len(truth.qualifying(names))
        assert checked(instance, bundles, ["po"])["po"].holds is truth.holds("po", bundles)


def test_the_local_search_keeps_every_item():
    rng = random.Random(0)
    for _ in range(40):
        bundles = [[rng.randint(50, 100) for _ in range(4)] for _ in range(rng.randint(2, 8))]
        capacity, items = max(map(sum, bundles)), sorted(x for bundle in bundles for x in bundle)
        start = [items[k : k + 4] for k in range(0, len(items), 4)]
        result = evened(start, capacity, Budget(10**6))
        assert sorted(x for bundle in result for x in bundle) == items
        assert len(result) == len(bundles) and max(map(sum, result)) <= capacity


@pytest.mark.parametrize("seed", range(2))
def test_po_and_the_alpha_of_mms_are_proved_beyond_any_replay(seed):
    costs = np.random.default_rng(seed).integers(1, 101, (10, 40))
    instance, holders = Instance(costs), improved(costs, round_robin(costs))
    allocation = {agent: [] for agent in instance.agents}
    for chore, holder in zip(instance.chores, holders, strict=True):
        allocation[instance.agents[holder]].append(chore)
    report = audit(instance, allocation, properties="po,mms")
    assert "proof" in report["po"].witness and "mms" in report.alphas
    assert report.certificate == audit(instance, allocation, properties="po,mms").certificate


@pytest.mark.parametrize("agents", [5, 6])
def test_he_and_taos_pattern_for_more_agents(agents):
    assert he_tao(4) == KNOWN[0]["disutilities"]
    assert verify(find(he_tao(agents), "efx").proof.to_json()).proved == {"none-exists": True}
