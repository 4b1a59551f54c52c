"""Where the search for dual weights begins."""

from collections.abc import Iterator

import numpy as np

from exactfair.methods.rules.narrowing import even_bounds
from exactfair.methods.rules.state import PRECISION, State
from exactfair.model.errors import InfeasibleError
from exactfair.model.problem import Floats
from exactfair.model.shortfall import shortfall
from exactfair.model.transport import Transport, has_room, load_limits


def starts(state: State) -> Iterator[State]:
    """The state at one start after another, without end, unless the rules cannot be met."""
    problem = state.problem
    if _least_product(state):
        yield state
    elif found := shortfall(problem):
        raise InfeasibleError(found.sentence())
    means = state.disutilities.mean(axis=1)
    means[means == 0] = 1
    state.reweigh(_common_scale(means, state.log_units))
    yield state
    noise = np.random.default_rng(0)
    while True:
        state.reweigh(np.exp(noise.normal(0, 0.05, problem.n)) / means)
        yield state


def _common_scale(means: Floats, log_units: Floats) -> Floats:
    """Weights that bring the mean costs together, but change a scale only by a power of 4.

    Bids on one scale then keep their ties.
    """
    logs = np.log(means) + log_units
    logs -= np.sort(logs)[len(logs) // 2]
    return np.asarray(np.exp(logs - np.log(4) * np.round(logs / np.log(4) * 0.9)) / means)


def _least_product(state: State) -> bool:
    """Go to even loads with the least product of costs, if the rules allow even loads.

    Its multipliers add to the logarithms of the costs, so they multiply the costs: they are the
    logarithms of dual weights. The allocation is thus fPO even without bounds, and it is EF1 if
    nobody holds more than one unit. With free chores it is only near to fPO, and is mended.
    """
    narrow = even_bounds(state.problem, 0)
    if not has_room(narrow):
        return False
    transport = Transport(narrow, *load_limits(narrow))
    transport.precision = PRECISION / 100
    costs = state.disutilities
    # A free chore counts as far cheaper than any other, which keeps the weights within range.
    floors = costs.min(axis=1, where=costs > 1e-12, initial=1, keepdims=True) / 16
    logs = np.log(np.maximum(costs, floors))
    logs += state.log_units[:, None] - state.log_units.max()
    logs[:, -1] = 0
    solved = transport.solve(logs)
    state.work += transport.work
    if solved:
        weights = transport.multipliers + state.log_units
        state.adopt(transport.allocation(), np.exp(np.clip(weights - weights.mean(), -30, 30)))
    return solved
