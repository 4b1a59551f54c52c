import numpy as np
import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import exactfair
from benchmarks.families import matrix
from exactfair.market import smoothing, tree, walk
from exactfair.market.mpb import cheapest
from exactfair.model.instance import problem_of
from tests.markets import is_acyclic, is_ceei
from tests.strategies import instances


@given(instances(agents=(1, 6), chores=(1, 7), kinds=("ties", "plain"), forbidden=True), st.data())
def test_a_grown_tree_spans_the_market_with_mpb_edges(instance, data):
    # A first chore that is allowed to everybody connects the market.
    problem = problem_of([[3, *row] for row in instance.disutilities])
    start = [mpq(data.draw(st.integers(1, 9))) for _ in problem.agents]
    state = walk.exact_walk(problem, start, None)
    prices, is_mpb = cheapest(problem, list(state.dual_weights))
    edges = {(int(i), c) for c, i in enumerate(state.tree.owner)}
    edges |= {(i, int(c)) for i, c in enumerate(state.tree.above) if c < problem.m}
    assert list(state.prices) == prices
    assert all(is_mpb[edge] for edge in edges)
    assert len(edges) == problem.n + problem.m - 1
    assert is_acyclic({i: [c for j, c in edges if j == i] for i in range(problem.n)})


@pytest.mark.parametrize("listed", [False, True])
def test_both_forms_of_the_shares_multiply_as_the_matrix_does(listed, monkeypatch):
    monkeypatch.setattr(smoothing, "_SPARSE_BELOW", float(listed))
    rng = np.random.default_rng(0)
    slack, left, right = rng.uniform(0, 1, (9, 14)), rng.uniform(1, 2, 9), rng.uniform(1, 2, 14)
    shares, plain = smoothing._Shares(slack, 64), np.exp(-64 * slack)
    assert shares.sparse == listed
    assert np.allclose(shares.by_chore(left), left @ plain, rtol=1e-4, atol=1e-15)
    assert np.allclose(shares.by_agent(right), plain @ right, rtol=1e-4, atol=1e-15)


@pytest.mark.parametrize("family", ["five-point", "coarse", "uniform"])
def test_the_smoothed_start_leaves_fewer_pivots_than_agents(family, monkeypatch):
    pivots, pivot = [], tree.Walk.pivot
    monkeypatch.setattr(tree.Walk, "pivot", lambda *a, **k: pivots.append(1) or pivot(*a, **k))
    market = exactfair.equilibrium(matrix(family, 60, 240, seed=7))
    assert is_ceei(market.instance, market.prices, market.shares, 0)
    assert len(pivots) < 60
