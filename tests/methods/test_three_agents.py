import random
import sys
from fractions import Fraction
from itertools import chain, combinations

import pytest
from hypothesis import given, settings

from exactfair import InputError, Instance, UnsupportedError, allocate, perturb, steps
from exactfair.methods.registry import Plan, run
from exactfair.model.instance import problem_of
from tests import brute
from tests.strategies import instances


def recorded(rows):
    seen = []
    return allocate(rows, "three-agents", observer=seen.append), seen


def plain_twin(instance, start):
    """The paper's loop on plain lists, one chore at a time: the moves that it makes."""
    d1, _, d3 = instance.disutilities
    x, moves = list(map(list, start)), []

    def cost(d, bundle):
        return sum(d[c] for c in bundle)

    def feasible(d, k):
        return all(cost(d, x[k]) - d[c] <= cost(d, other) + d[c] for c in x[k] for other in x)

    while True:
        x[:2] = sorted(x[:2], key=lambda bundle: cost(d3, bundle))
        if feasible(d3, 0) or feasible(d3, 1):
            return [*moves, "tefx"]
        moves.append(min(x[0], key=lambda c: (d3[c], d1[c], c)))
        x[0].remove(moves[-1])
        x[2].append(moves[-1])
        moved = []
        while not feasible(d1, 1):
            moved.append(min(x[1], key=lambda c: (d1[c], c)))
            x[1].remove(moved[-1])
            x[0].append(moved[-1])
        if moved:
            moves.append(tuple(moved))
            if not feasible(d3, 2):
                return [*moves, "proportional"]


def theorem_2(instance):
    result, seen = recorded(instance)
    bundles = brute.positions(instance, result.allocation)
    assert sorted(chain(*bundles)) == brute.units(instance)
    assert (brute.tefx if seen[-1].ending == "tefx" else brute.prop)(instance, bundles)
    assert {p: v.holds for p, v in result.verdicts.items()} == {
        p: brute.PROPERTIES[p](instance, bundles) for p in ("prop-or-tefx", "tefx", "prop")
    }
    fields = {
        steps.MovedToThird: "chore",
        steps.Rebalanced: "chores",
        steps.PartitionHandedOut: "ending",
    }
    start = next(step for step in seen if isinstance(step, steps.PartitionStarted))
    moves = [getattr(step, fields[type(step)]) for step in seen if type(step) in fields]
    assert moves == plain_twin(instance, start.bundles)
    return result, seen


@settings(max_examples=300)
@given(instances(agents=(3, 3), chores=(0, 12), quantities=True))
def test_theorem_2(instance):
    theorem_2(instance)


def test_theorem_2_where_agents_1_and_3_disagree():
    rng, kinds = random.Random(2), set()
    for _ in range(600):
        m = rng.randint(4, 40)
        rows = [[rng.choice([0, 0, 1, 1, 2, 9, 16, 40]) for _ in range(m)] for _ in range(3)]
        kinds.update(getattr(step, "ending", type(step)) for step in theorem_2(Instance(rows))[1])
    assert kinds >= {steps.Relabelled, steps.Rebalanced, "tefx", "proportional"}


MOVE, REBALANCE, AGAIN = "MovedToThird", "Rebalanced", "IterationEnded"


@pytest.mark.parametrize(
    ("rows", "moves", "ending"),
    [
        ([[1, 1, 2], [9, 1, 2], [2, 5, 2]], [], "tefx"),
        ([[2, 2, 9, 2, 1], [5, 9, 1, 1, 9], [9, 9, 5, 1, 1]], [MOVE, AGAIN], "tefx"),
        (
            [[1, 5, 5, 9, 2], [9, 5, 9, 5, 1], [5, 2, 1, 2, 5]],
            [MOVE, REBALANCE, AGAIN, "Relabelled"],
            "tefx",
        ),
        ([[9, 9, 1, 9, 1], [2, 1, 2, 1, 1], [2, 1, 9, 5, 9]], [MOVE, REBALANCE], "proportional"),
    ],
)
def test_each_move_and_ending(rows, moves, ending):
    result, seen = theorem_2(Instance(rows))
    assert [type(step).__name__ for step in seen[len(rows[0]) + 1 : -1]] == moves
    assert seen[-1].ending == ending
    assert result.verdicts["tefx"].holds is (ending == "tefx")  # The last is proportional only.


def ping_pong(k):
    """Each rebalance passes k chores that are free to agent 1 back to where they came from."""
    row_3 = [1 if c % 3 == 2 else 1000 for c in range(3 * k)]
    return [[1] * 3 * k + [0] * k, [1] * 4 * k, row_3 + [1000] * k]


def test_work_stays_near_linear_when_rebalances_are_not():
    def calls(k):
        problem, count = problem_of(ping_pong(k)), 0

        def profile(*_):
            nonlocal count
            count += 1

        sys.setprofile(profile)
        try:
            run(problem, Plan(method="three-agents"))
        finally:
            sys.setprofile(None)
        return count

    def moved(k):
        return sum(len(getattr(step, "chores", ())) for step in recorded(ping_pong(k))[1])

    assert moved(400) > 12 * moved(100)
    assert calls(400) < 6 * calls(100)


def test_a_hundred_thousand_chores():
    assert allocate(ping_pong(25_000), "three-agents").fair


@pytest.mark.parametrize(
    ("instance", "method", "message"),
    [
        (Instance([[1]] * 2), "three-agents", "exactly 3 agents, and this instance has 2"),
        (Instance([[1]] * 3, weights=[1, 1, 2]), "three-agents", "unequal weights"),
        (Instance([[1], [1], [None]]), "three-agents", "1 forbidden pair"),
        (Instance([[1, 2], [1, 3]]), "identical", "'agent2' and 'agent1' differ on 'chore2'"),
        (Instance([[1, 2], [0, 0]]), "identical", "differ on 'chore1'"),
        (Instance([[0, 0], [0, 1]]), "identical", "differ on 'chore2'"),
        (Instance([[1]] * 2, weights=[1, 2]), "identical", "unequal weights"),
    ],
)
def test_a_feature_outside_the_proof_is_never_ignored(instance, method, message):
    with pytest.raises(UnsupportedError, match=f"{message}.*method auto"):
        allocate(instance, method)


@pytest.mark.parametrize("n", [1, 2, 5])
@given(one=instances(agents=(1, 1), chores=(0, 9), quantities=True))
def test_identical_agents_get_efx_even_on_different_scales(n, one):
    rows = [[d * (i + 1) for d in one.disutilities[0]] for i in range(n)]
    instance = Instance(rows, quantities=one.quantities)
    result = allocate(instance, "identical")
    assert brute.efx(instance, brute.positions(instance, result.allocation))
    assert (result.verdicts["efx"].holds, result.surplus, result.prices) == (True, 0, None)


@given(instances(agents=(1, 2), chores=(0, 5)))
def test_the_perturbation_breaks_every_tie_and_reverses_nothing(instance):
    m, after = len(instance.chores), perturb(instance)
    subsets = [list(s) for size in range(m + 1) for s in combinations(range(m), size)]
    for i in range(len(instance.agents)):
        pairs = sorted((brute.cost(after, i, s), brute.cost(instance, i, s)) for s in subsets)
        assert len({new for new, _ in pairs}) == len(subsets)
        assert [old for _, old in pairs] == sorted(old for _, old in pairs)


def test_the_perturbation_is_the_papers_and_refuses_too_large_an_epsilon():
    assert perturb([[1, 1]], "1/10").disutilities == ((Fraction(6, 5), Fraction(7, 5)),)
    with pytest.raises(InputError, match="1/8"):
        perturb([[1, 1]], "1/8")
    with pytest.raises(UnsupportedError):
        perturb(Instance([[1]], quantities=[2]))
