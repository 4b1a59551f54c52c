import numpy as np
import pytest

import exactfair
from exactfair.market import guide
from exactfair.market.screening import ScreenedWalk
from exactfair.market.tree import Walk
from exactfair.steps import EngineProgress


class Compared(ScreenedWalk):
    """Holds each screened ratio test against the dense one."""

    screened = 0

    def best_ratios(self, chores, rates):
        short, dense = super().best_ratios(chores, rates), Walk.best_ratios(self, chores, rates)
        kept, tightness = short > 0, dense * self.prices[chores]
        assert (short[kept] == dense[kept]).all()
        assert kept.any() == dense.any()
        assert tightness[~kept].max(initial=0) <= tightness[kept].min(initial=2) * (1 + 1e-12)
        self.screened += (short != dense).any()
        return short


@pytest.mark.parametrize("seed", range(12))
def test_screening_keeps_exactly_the_nearest_chores(seed):
    rng = np.random.default_rng(seed)
    n, m = 40 + seed, 150
    inverse_costs = rng.lognormal(0, 1, (n, m)) * (rng.random((n, m)) > seed % 3 / 4)
    walk = Compared(inverse_costs, rng.uniform(1, 2, n), np.ones(n))
    with np.errstate(all="ignore"):
        states = [walk.pivot(floor=-1e-8) for _ in range(600)]
    assert states[-1] == "done"
    assert walk.screened > 20


def test_a_screened_guide_needs_no_exact_pivots():
    costs = np.random.default_rng(0).integers(1, 1000, (guide._SCREEN_FROM, 500))
    seen = []
    assert exactfair.equilibrium(costs, observer=seen.append).epsilon == 0
    assert {step.engine for step in seen if isinstance(step, EngineProgress)} == {"walk"}
