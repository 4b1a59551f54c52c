from fractions import Fraction
from itertools import product

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import exactfair
from exactfair import Instance, NoEquilibriumError, equilibrium
from exactfair.cli import group
from tests.markets import is_ceei
from tests.strategies import instances


def confirmed(instance, **options):
    market = equilibrium(instance, **options)
    assert is_ceei(market.instance, market.prices, market.shares, market.epsilon)
    return market


def market_command(tmp_path, text, *options):
    (tmp_path / "costs.csv").write_text(text)
    return CliRunner().invoke(group, ["market", str(tmp_path / "costs.csv"), *options])


@pytest.mark.parametrize("engine", ["walk", "combinatorial"])
@pytest.mark.parametrize(
    ("rows", "prices"),
    [
        ([[0, 1], [1, 0]], [1, 1]),
        ([[0], [1]], [2]),
        ([[None, 0], [1, 5]], [1, 1]),
        ([[None, 0], [1, 0], [1, 9]], [1, 2]),
        ([[0, 3], [5, 1]], [0, 2]),
    ],
)
def test_free_chores_are_paid_for_only_where_somebody_must_earn_by_them(engine, rows, prices):
    assert list(confirmed(rows, engine=engine).prices.values()) == prices


@given(
    instances(agents=(1, 6), chores=(1, 6), forbidden=True, weights=True, quantities=True),
    st.data(),
)
def test_there_is_an_equilibrium_whenever_every_chore_is_free_to_someone(instance, data):
    rows = [list(row) for row in instance.disutilities]
    for chore in range(len(instance.chores)):
        rows[data.draw(st.integers(0, len(rows) - 1))][chore] = 0
    for row in rows:
        row[0] = 7 if set(row) == {None} else row[0]
    freed = Instance(rows, weights=instance.weights, quantities=instance.quantities)
    assert confirmed(freed).epsilon == 0


def has_equilibrium_on_a_grid(instance):
    """Two agents and two chores: try every division into sixths at every price in sixths."""
    sixths = [Fraction(k, 6) for k in range(13)]
    (a, b), (c, d) = instance.agents, instance.chores
    for p, x, y in product(sixths, sixths[:7], sixths[:7]):
        if p * x + (2 - p) * y == 1:
            shares = {a: {c: x, d: y}, b: {c: 1 - x, d: 1 - y}}
            shares = {i: {k: v for k, v in share.items() if v} for i, share in shares.items()}
            rows = zip(instance.agents, instance.disutilities, strict=True)
            allowed = all(row[k == d] is not None for i, row in rows for k in shares[i])
            if allowed and is_ceei(instance, {c: p, d: 2 - p}, shares, 0):
                return True
    return False


def test_no_small_market_with_an_equilibrium_is_turned_down():
    refused = 0
    for a, b, c, d in product([0, 1, 2, None], repeat=4):
        if (a, c) != (None, None) and (b, d) != (None, None):
            instance = Instance([[a, b], [c, d]])
            try:
                confirmed(instance)
            except NoEquilibriumError:
                refused += 1
                assert not has_equilibrium_on_a_grid(instance), (a, b, c, d)
    assert refused
    assert has_equilibrium_on_a_grid(Instance([[0, 1], [1, 0]]))


def test_an_inefficient_equilibrium_is_pointed_out(tmp_path):
    result = market_command(tmp_path, "agent,dishes\nAna,0\nBo,1\n")
    assert "not efficient: 'Bo' earns by 'dishes', which is free to 'Ana'" in result.stderr
    result = market_command(tmp_path, "agent,dishes,bins\nAna,0,1\nBo,1,0\n")
    assert "exact CEEI" in result.stdout
    assert "not efficient" not in result.stderr


def test_forbidden_pairs_that_leave_only_an_approximate_equilibrium(tmp_path):
    # Ana alone may do a, so p_a ≤ 1, and Bo can earn only by b, so p_b ≥ 1. Ana then prefers b.
    text = "agent,a,b,c\nAna,102,101,102\nBo,x,100,x\nCy,x,x,100\n"
    result = market_command(tmp_path, text)
    assert "ε = 1/45" in result.stdout
    assert "Forbidden pairs can leave no exact one" in result.stderr
    assert market_command(tmp_path, text, "--epsilon", "0").exit_code == 1


def test_balancing_refuses_a_start_that_pays_for_a_free_chore():
    start = {"prices": [1, 1], "shares": {"agent1": {"chore1": 1}, "agent2": {"chore2": 1}}}
    with pytest.raises(exactfair.InputError, match="pays for 'chore1', which is free to 'agent1'"):
        exactfair.allocate([[0, 1], [1, 1]], start=start)


def test_the_market_refuses_rules():
    ruled = Instance([[1, 2], [2, 1]], max_loads=1)
    with pytest.raises(exactfair.UnsupportedError, match="cannot keep load bounds"):
        equilibrium(ruled)
    with pytest.raises(exactfair.UnsupportedError, match="cannot keep load bounds"):
        exactfair.cancel_cycles(ruled, equilibrium([[1, 2], [2, 1]]))
