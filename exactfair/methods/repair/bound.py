"""A number of moves that every repair needs, by counting. It is exact, and fast at any size.

Each move is one agent's loss and another's gain. The rules force some losses and gains. An envy of
i for j ends only if i loses units or j gains some. Envies with different enviers and different
envied agents share no loss and no gain, so what they need adds up.
"""

from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq

from exactfair.methods.repair.gauge import Gauge
from exactfair.methods.repair.region import as_matrix
from exactfair.model.problem import Bundles, Problem
from exactfair.model.rational import ZERO
from exactfair.properties.inequalities import remainders
from exactfair.properties.ledger import Ledger
from exactfair.properties.record import Inequality


def lower_bound(problem: Problem, shapes: Sequence[Inequality], start: Bundles) -> int:
    """No fewer moves make ``start`` keep the rules and these inequalities."""
    allowed = [
        {c: 1 if problem.distinct else k for c, k in held.items() if not problem.forbidden[i, c]}
        for i, held in enumerate(start)
    ]
    losses, gains = [], []
    for held, kept, (least, most) in zip(start, allowed, problem.load_bounds, strict=True):
        load = sum(kept.values())
        losses.append(sum(held.values()) - (load if most is None else min(load, most)))
        gains.append(max(0, least - load))
    bounds = [sum(losses), sum(gains)]
    for shape in shapes:
        bounds.append(_with_inequality(problem, shape, start, allowed, list(losses), list(gains)))
    return max(bounds)


def _with_inequality(
    problem: Problem,
    shape: Inequality,
    start: Bundles,
    allowed: Bundles,
    losses: list[int],
    gains: list[int],
) -> int:
    """Floating point pairs the agents, and each pair's need is then worked out exactly.

    The violations are those of ``allowed``, the start less the units that can never stay. Those
    units are losses already, and what an envy needs comes on top of them.
    """
    ledger, weights = Ledger(problem, allowed), problem.weights
    counts = np.column_stack([as_matrix(problem, allowed), np.zeros(problem.n)])
    gauge, rests = Gauge(problem, shape, counts), remainders(ledger, shape)
    unpaired, both = np.ones(problem.n), 0
    enviers = np.flatnonzero(gauge.envies)
    for i in enviers[np.argsort(-gauge.left[enviers], kind="stable")].tolist():
        violations = gauge.violations(i) * unpaired
        (dropped, rest), costliest, j = rests[i], ledger.costliest[i], int(violations.argmax())
        if not violations[j] or costliest is None:
            continue
        right, per_gain = _right_side(ledger, shape, i, j, dropped)
        if right is None or rest / weights[i] <= right:
            continue
        per_loss = problem.allowed_cost(i, costliest) / weights[i]
        if shape.bound == "bundle-with-chore":  # The chore that she hands over may get costlier.
            per_loss += problem.allowed_cost(i, costliest) / weights[j]
        gap, gone = rest / weights[i] - right, sum(start[i].values()) - int(ledger.loads[i])
        if shape.bound == "share":
            losses[i] = max(losses[i], gone + _units(gap, per_loss))
            continue
        need = 1 if per_gain is None else _units(gap, max(per_loss, per_gain))
        both += max(0, gone + need - losses[i] - gains[j])
        unpaired[j] = 0
    return max(sum(losses), -(-(sum(losses) + sum(gains) + both) // 2))


def _units(gap: mpq, per_unit: mpq) -> int:
    return -int(-gap // per_unit)


def _right_side(
    ledger: Ledger, shape: Inequality, i: int, j: int, dropped: int | None
) -> tuple[mpq | None, mpq | None]:
    """The right side of i against j, and the most that a gain of j adds. ``None`` is infinite."""
    problem, weight = ledger.problem, ledger.problem.weights[j]
    if shape.bound == "share":
        total = problem.allowed_burden(i, dict(enumerate(problem.quantities)))
        return total / sum(problem.weights), ZERO
    judge = j if shape.bound == "burden" else i
    row = [problem.values[code] for code in np.unique(problem.codes[judge]).tolist()]
    top = max((cost for cost in row if cost is not None), default=ZERO)
    finite = shape.bound in ("finite-bundle", "burden")
    costs = [(problem.cost(judge, c), units) for c, units in ledger.holdings[j].items()]
    if not finite and any(cost is None for cost, _ in costs):
        return None, None
    rating = sum(((top if cost is None else cost) * units for cost, units in costs), ZERO)
    if shape.bound == "bundle-with-chore" and dropped is not None:
        rating += problem.allowed_cost(i, dropped)
    return rating / weight, top / weight if finite or None not in row else None
