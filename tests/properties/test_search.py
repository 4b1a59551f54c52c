from collections import Counter
from itertools import combinations_with_replacement, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactfair.model.errors import UndecidedError
from exactfair.model.instance import Instance, problem_of
from exactfair.properties.maximin.packing import Packing, heaviest
from exactfair.properties.registry import lookup
from exactfair.properties.search.allocations import Search, find_bundles
from exactfair.properties.search.budget import Budget
from tests import brute
from tests.strategies import instances


def every_allocation(instance):
    agents = range(len(instance.agents))
    for owners in product(*(combinations_with_replacement(agents, q) for q in instance.quantities)):
        bundles = [[c for c, some in enumerate(owners) for k in some if k == i] for i in agents]
        if brute.feasible(instance, bundles):
            yield bundles


def agrees_with_enumeration(instance, names):
    problem = problem_of(instance)
    names = [name for name in sorted(names) if not lookup(name).why_inapplicable(problem)]
    names.sort(key=lambda name: name in ("po", "mms"))
    expected = [
        bundles
        for bundles in every_allocation(instance)
        if all(brute.PROPERTIES[name](instance, bundles) for name in names)
    ]
    count, first = Search(problem, names, Budget(10**9)).count()
    assert count == len(expected)
    assert first == find_bundles(problem, names, 10**9)
    if expected:
        assert [sorted(Counter(bundle).elements()) for bundle in first] in expected
    else:
        assert first is None


REQUIRED = st.sets(st.sampled_from(sorted(brute.PROPERTIES)), min_size=1, max_size=2)
QUICK = st.sets(st.sampled_from(sorted(brute.PROPERTIES.keys() - {"po", "mms"})), max_size=2)


@settings(max_examples=150)
@given(instances(agents=(1, 3), chores=(0, 4), weights=True, forbidden=True), REQUIRED)
def test_counts_agree_with_enumeration(instance, names):
    agrees_with_enumeration(instance, names)


@settings(max_examples=100)
@given(
    instances(agents=(2, 3), chores=(1, 3), weights=True, forbidden=True, quantities=True), QUICK
)
def test_units_of_one_chore_are_not_told_apart(instance, names):
    agrees_with_enumeration(instance, names)


@settings(max_examples=60)
@given(
    instances(agents=(2, 2), chores=(3, 3), kinds=["zeros"], forbidden=True),
    st.lists(st.integers(0, 1), min_size=1, max_size=2),
    st.lists(st.integers(0, 2), min_size=1, max_size=4),
    QUICK,
)
def test_symmetry_loses_no_allocation(base, agents, chores, names):
    rows = [[base.disutilities[i][c] for c in chores] for i in [0, 1, *agents]]
    agrees_with_enumeration(Instance(rows), names)


@settings(max_examples=150)
@given(st.lists(st.integers(0, 30), max_size=7), st.integers(1, 3))
def test_packing_finds_the_best_split(sizes, n):
    best = min(max(map(sum, parts)) for parts in brute.partitions(sizes, n))
    packing = Packing(Counter(sizes), n)
    split = packing.optimum(Budget(10**6))
    assert packing.floor <= heaviest(split) == best
    assert len(split) <= n
    assert sum(map(Counter, split), Counter()) == Counter(filter(None, sizes))


def test_a_search_past_its_budget_is_undecided():
    problem = problem_of([[3, 5, 7, 11, 13, 17, 19, 1]] * 4)
    assert find_bundles(problem, ["ef"], 10**6) is None
    with pytest.raises(UndecidedError, match="budget of 200 steps"):
        find_bundles(problem, ["ef"], 200)


def test_depth_is_not_bounded_by_recursion():
    problem = problem_of([list(range(1, 3001)), list(range(3001, 1, -1))])
    assert sum(map(len, find_bundles(problem, ["ef1"], 10**7))) == 3000


def test_large_quantities_are_counted_not_listed():
    problem = problem_of(Instance([[1], [2], [3]], quantities=[10_000]))
    assert Search(problem, ["ef1"], Budget(10**7)).count()[0] == 3
