"""The forbidden pairs that stand between an allocation and EF1."""

from exactfair.model.problem import Bundles, Problem


def blocking_pairs(problem: Problem, bundles: Bundles) -> dict[int, list[int]]:
    """For each agent envied beyond one chore, her enviers' chores that she may not take.

    If there are none, the block lies further along a chain of agents, so every forbidden pair
    is named.
    """
    barred: dict[int, set[int]] = {}
    for i, bundle in enumerate(bundles):
        costliest = max((problem.allowed_cost(i, c) for c in bundle), default=0)
        reduced = (problem.allowed_burden(i, bundle) - costliest) / problem.weights[i]
        for j, other in enumerate(bundles if reduced else ()):
            theirs = problem.burden(i, other)
            if theirs is not None and reduced > theirs / problem.weights[j]:
                barred.setdefault(j, set()).update(c for c in bundle if problem.forbidden[j, c])
    named = {j: sorted(chores) for j, chores in sorted(barred.items()) if chores}
    return named or {
        j: chores
        for j in range(problem.n)
        if (chores := problem.forbidden[j].nonzero()[0].tolist())
    }
