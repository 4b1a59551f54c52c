import json
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import exactfair
from benchmarks.families import FAMILIES, matrix
from exactfair import Instance, NoEquilibriumError, equilibrium
from exactfair.market import walk
from exactfair.market.mpb import cheapest
from exactfair.model.instance import problem_of
from tests.markets import is_acyclic, is_ceei
from tests.strategies import CELLS, instances

ENGINES = ["walk", "combinatorial"]
POSITIVE = tuple(kind for kind in CELLS if kind != "zeros")
KNOWN = json.loads((Path(__file__).parents[1] / "data" / "known.json").read_text())


def confirmed(instance, **options):
    market = equilibrium(instance, **options)
    assert is_ceei(market.instance, market.prices, market.shares, market.epsilon)
    return market


@settings(max_examples=300)
@given(instances(agents=(1, 6), chores=(1, 8), kinds=POSITIVE, weights=True, quantities=True))
def test_the_walk_ends_in_an_exact_acyclic_equilibrium(instance):
    market = confirmed(instance)
    assert (market.epsilon, market.engine) == (0, "walk")
    assert is_acyclic(market.shares)


@given(instances(chores=(1, 6), kinds=POSITIVE, weights=True, quantities=True))
def test_the_scheme_is_within_the_papers_epsilon(instance):
    market = confirmed(instance, engine="combinatorial")
    assert market.epsilon <= Fraction(1, 5 * len(instance.agents) * sum(instance.quantities))


@given(instances(chores=(1, 6), kinds=("plain", "ties")))
def test_the_scheme_can_be_run_to_an_exact_equilibrium(instance):
    assert confirmed(instance, engine="combinatorial", epsilon=0).epsilon == 0


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "case", [c for c in KNOWN if "all_ceei_prices" in c["expected"]], ids=lambda c: c["name"]
)
def test_prices_are_among_the_known_equilibria(case, engine):
    known = [list(map(Fraction, prices)) for prices in case["expected"]["all_ceei_prices"]]
    assert list(confirmed(case["disutilities"], engine=engine, epsilon=0).prices.values()) in known


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("shape", [(12, 40), (25, 10)])
def test_larger_instances_with_the_smoothed_start(family, shape):
    assert confirmed(matrix(family, *shape)).epsilon == 0


@pytest.mark.parametrize("kind", ["digits", "magnitudes"])
def test_exact_pivots_finish_what_a_double_cannot_see(kind):
    rng = random.Random(5)
    cell = {
        "digits": lambda: 1 + Fraction(rng.randint(0, 99), 10**26),
        "magnitudes": lambda: Fraction(10) ** rng.randint(-350, 350),
    }[kind]
    market = confirmed([[cell() for _ in range(30)] for _ in range(12)])
    assert (market.epsilon, market.engine) == (0, "walk")


@pytest.mark.parametrize("bland", [False, True])
@given(instance=instances(agents=(2, 5), chores=(1, 7), kinds=("ties", "plain")))
def test_exact_pivots_keep_mpb_and_never_lower_the_objective(bland, instance):
    problem = problem_of(instance)
    state = walk.exact_walk(problem, [mpq(1)] * problem.n, None)
    objective, trees = 0, set()
    while state.pivot(bland=bland) == "moved":
        assert list(state.prices) == cheapest(problem, list(state.dual_weights))[0]
        before, objective = objective, state.prices.sum() ** problem.n / state.dual_weights.prod()
        assert objective >= before
        tree = (state.tree.owner.tobytes(), state.tree.above.tobytes())
        assert not (bland and tree in trees)
        trees.add(tree)
    flows = state.tree.flows(state.prices, state.weights, state.tree.ancestors())
    assert flows.min() >= 0


@given(instances(agents=(1, 5), chores=(1, 6), forbidden=True), st.data())
def test_cheapest_agrees_with_a_plain_minimum(instance, data):
    cell = st.one_of(CELLS["ties"], CELLS["25th digit"], CELLS["extreme"])
    dual_weights = [Fraction(data.draw(cell)) for _ in instance.agents]
    asked = [
        [None if d is None else weight * d for d in row]
        for weight, row in zip(dual_weights, instance.disutilities, strict=True)
    ]
    least = [min(a for a in column if a is not None) for column in zip(*asked, strict=True)]
    prices, edges = cheapest(problem_of(instance), list(map(mpq, dual_weights)))
    assert prices == least
    assert edges.tolist() == [[a == p for a, p in zip(row, least, strict=True)] for row in asked]


def test_the_scheme_takes_over_when_the_walk_runs_out(monkeypatch):
    monkeypatch.setattr(walk, "pivot_budget", lambda problem: 1)
    assert confirmed(matrix("uniform", 6, 12)).engine == "combinatorial"


@pytest.mark.parametrize("engine", ENGINES)
@given(instance=instances(chores=(1, 5), kinds=("zeros", "ties", "plain"), forbidden=True))
def test_with_free_and_forbidden_pairs_any_answer_is_an_equilibrium(engine, instance):
    try:
        confirmed(instance, engine=engine)
    except NoEquilibriumError:
        assert any(not d for row in instance.disutilities for d in row)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("rows", "prices"),
    [
        ([[1, None], [None, 50]], [1, 1]),
        ([["1/100", None], [10, 1]], None),
        ([[0, 3], [5, 1]], [0, 2]),
    ],
)
def test_markets_that_need_care(engine, rows, prices):
    market = confirmed(rows, engine=engine)
    assert prices is None or list(market.prices.values()) == prices


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[None, 1], [1, 0]], "found no equilibrium.*not proved"),
        ([[], []], "exists: there are no chores"),
        ([[None, None], [1, 2]], "exists: 'agent1' may take no chore"),
        ([[1, None], [1, 10]], "found no equilibrium.*not proved"),
    ],
)
def test_a_missing_equilibrium_is_explained(engine, rows, message):
    with pytest.raises(NoEquilibriumError, match=message):
        equilibrium(rows, engine=engine)


def test_half_time_staff_earn_half():
    market = confirmed(Instance([[1, 1, 1]] * 2, weights=[1, "1/2"]))
    assert [sum(share.values()) for share in market.shares.values()] == [2, 1]


def test_prices_past_the_conversion_limit_of_int():
    market = confirmed([[1, 10**5000 + 1], [2, 10**5000 + 7]])
    assert max(map(len, market.certificate.to_dict()["market"]["prices"].values())) > 4300
    assert exactfair.verify(market.certificate.to_dict()).proved == {"ceei": True}


def test_numbers_leave_as_plain_fractions():
    market = equilibrium(np.array([[0.1, 0.2], [0.3, 0.1]]))
    for value in [*market.prices.values(), *market.shares["agent1"].values(), market.epsilon]:
        assert (type(value), type(value.numerator)) == (Fraction, int)


@pytest.mark.parametrize(
    "options", [{"engine": "wlak"}, {"epsilon": 1}, {"epsilon": "x"}, {"observer": 3}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(exactfair.InputError):
        equilibrium([[1]], **options)
