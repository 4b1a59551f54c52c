import random

import numpy as np
import pytest
from gmpy2 import mpq

from exactfair import Instance, verify
from exactfair.certify.impossible import require_satisfiable
from exactfair.model.errors import InfeasibleError
from exactfair.model.instance import problem_of
from exactfair.model.transport import Transport, least_cost, load_limits
from tests import ruled


def total(costs, bundles):
    return sum(costs[i, c] * units for i, b in enumerate(bundles) for c, units in b.items())


def test_least_cost_and_infeasibility_agree_with_enumeration():
    blamed = {"chores": 0, "agents": 0}
    for seed in range(400):
        problem, rng = problem_of(ruled.random_instance(seed)), random.Random(seed)
        every = list(ruled.allocations(problem))
        if not every:
            assert least_cost(problem, np.zeros((problem.n, problem.m))) is None
            with pytest.raises(InfeasibleError) as caught:
                require_satisfiable(problem)
            verify(caught.value.certificate)
            blamed[next(iter(caught.value.certificate.to_dict()["claims"][0]["witness"]))] += 1
            continue
        require_satisfiable(problem)
        transport = Transport(problem, *load_limits(problem))
        for _ in range(3):
            costs = np.array([[rng.randint(-2, 6) for _ in problem.chores] for _ in problem.agents])
            costs = np.column_stack([costs, [0] * problem.n])
            costs = costs.astype(object) * mpq(1, 3) if seed % 2 else costs.astype(float)
            assert transport.solve(costs)
            for found in transport.allocation(), least_cost(problem, costs[:, :-1]):
                assert ruled.keeps_rules(problem, found)
                assert total(costs, found) == min(total(costs, other) for other in every)
    assert min(blamed.values()) > 15


X = None


@pytest.mark.parametrize(
    ("rows", "rules", "words"),
    [
        (
            [[1, 1], [X, 1]],
            {"quantities": [2, 2], "distinct": True},
            "'chore1' has 2 units to assign, but only 'agent1' may take it, and can hold at most 1",
        ),
        ([[1] * 5] * 2, {"max_loads": 2}, "the 5 chores have 5 units .* at most 4 within the max"),
        (
            [[1, 1, 1], [X, X, 1], [X, X, 1]],
            {"max_loads": 1},
            r"2 chores \('chore1' and 'chore2'\) have 2 units to assign, but only 'agent1' may",
        ),
        (
            [[1, 1, 1], [X, X, 1], [X, X, 1]],
            {"min_loads": 1},
            r"\('agent2' and 'agent3'\) call for 2 units, but only 'chore3' can supply at most 1",
        ),
        ([[1], [1]], {"min_loads": 2**53}, "call for 18,014,398,509,481,984 units"),
    ],
)
def test_the_refusal_names_those_to_blame(rows, rules, words):
    with pytest.raises(InfeasibleError, match=words):
        require_satisfiable(problem_of(Instance(rows, **rules)))
