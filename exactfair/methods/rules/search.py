"""The search for dual weights, and an allocation of least cost at them, that is EF1."""

from collections.abc import Iterator
from typing import Literal, TypeAlias

import numpy as np

from exactfair.methods.rules.balancing import Balancer
from exactfair.methods.rules.exchanges import Exchanger
from exactfair.methods.rules.state import State, Survey
from exactfair.model.problem import Bundles, Floats, Problem
from exactfair.model.steps import LeastCostReached, Observer
from exactfair.model.transport import load_limits

Phase: TypeAlias = Literal["start", "balancing", "exchanges", "reweighting"]

ROUNDS = 150
"""The rounds of one search, unless the user sets a budget."""

_STALL = 3
"""After so many rounds without progress, the weights jump to where the allocation must change."""

_RESTART = 25
"""After so many rounds without progress, the search starts afresh."""


class Search:
    """Rounds of balancing, exchanges and reweighting. The rules can be met."""

    def __init__(self, problem: Problem, observer: Observer | None) -> None:
        self.state, self.observer = State(problem, *load_limits(problem)), observer
        self.best: tuple[Bundles, Floats] = [], self.state.dual_weights
        """The allocation with the least envy so far, and its dual weights."""
        self._least_envy = np.inf

    def candidates(self, rounds: int | None) -> Iterator[State]:
        """The state, each time that its allocation seems EF1."""
        for phase, survey in self._phases(rounds):
            state = self.state
            if self.observer:
                enviers = tuple(np.flatnonzero(survey.envious).tolist())
                self.observer(LeastCostReached(phase, state.allocation(), enviers))
            if survey.envy < self._least_envy:
                self._least_envy = survey.envy
                self.best = state.allocation(), state.dual_weights.copy()
            if not survey.envy:
                yield state

    def _phases(self, rounds: int | None) -> Iterator[tuple[Phase, Survey]]:
        state, (n, m) = self.state, self.state.problem.codes.shape
        effort = 20_000_000 + 20 * n * m
        # Without a budget, the work is limited as well as the rounds.
        limit = np.inf if rounds is not None else 400 * effort
        noise, stalled, least = np.random.default_rng(0), _RESTART, np.inf
        for count in range((ROUNDS if rounds is None else rounds) + 1):
            if stalled == _RESTART:
                state.reweigh(_starting_weights(state, noise if count else None))
                balancer, stalled, least = Balancer(state), 0, np.inf
                # Exchanges keep a table of all pairs of agents, so it must not dwarf the instance.
                exchanger = Exchanger(state) if n <= max(4 * m, 1024) else None
                steps, signs = np.full(n, 0.2), np.zeros(n)
                yield "start", (survey := state.survey())
                continue
            if state.work > limit or not survey.envy:
                stalled = _RESTART  # The caller has turned down an allocation that seemed EF1.
                if state.work > limit:
                    return
                continue
            if balancer.run(
                np.flatnonzero(survey.envied), state.work + min(5 * effort, 2e4 * n * m)
            ):
                yield "balancing", (survey := state.survey())
            if exchanger and survey.envy:
                exchanger.run(state.work + effort)
                yield "exchanges", (survey := state.survey())
            if not survey.envy:
                continue
            stalled, least = (
                (0, survey.envy) if survey.envy < 0.95 * least else (stalled + 1, least)
            )
            direction = survey.envious - survey.envied
            if stalled and stalled % _STALL == 0:
                # A step shrinks each time that its direction reverses.
                steps[direction * signs < 0] /= 2
                signs = np.where(direction, np.sign(direction), signs)
                jump = np.sign(direction) * steps * noise.uniform(0.5, 1, n)
                state.reweigh(state.dual_weights * np.exp(jump))
            else:
                from exactfair.methods.rules.tilting import tilt

                tilt(state, direction / (np.abs(direction).max() or 1))
            yield "reweighting", (survey := state.survey())


def _starting_weights(state: State, noise: np.random.Generator | None) -> Floats:
    """Weights that put all agents' costs on one scale.

    The first start changes a scale only by a power of 4. Bids on a common scale then keep their
    ties, which makes the search far shorter.
    """
    means = state.disutilities.mean(axis=1)
    means[means == 0] = 1
    if noise is not None:
        return np.exp(noise.normal(0, 0.05, len(means))) / means
    logs = np.log(means) + state.log_units
    logs -= np.sort(logs)[len(logs) // 2]
    return np.asarray(np.exp(logs - np.log(4) * np.round(logs / np.log(4) * 0.9)) / means)
