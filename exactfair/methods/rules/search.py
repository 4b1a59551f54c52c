"""The search for dual weights, and an allocation of least cost at them, that is EF1."""

from collections.abc import Iterator
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from exactfair.methods.rules.balancing import Balancer
from exactfair.methods.rules.exchanges import Exchanger
from exactfair.methods.rules.starts import starts
from exactfair.methods.rules.state import State, Survey
from exactfair.model.problem import Bundles, Floats, Problem
from exactfair.model.steps import LeastCostReached, Observer
from exactfair.model.transport import load_limits

Phase: TypeAlias = Literal["start", "balancing", "exchanges", "reweighting"]

ROUNDS = 150
"""The rounds of one search, unless the user sets a budget."""

_MOST_WORK = 400
"""Without a budget, a search also ends after so many times the work of one run of exchanges."""

_STALL = 3
"""After so many rounds without progress, the weights jump to where the allocation must change."""

_RESTART = 25
"""After so many rounds without progress, the search starts afresh."""


class Search:
    """Rounds of balancing, exchanges and reweighting."""

    def __init__(self, problem: Problem, observer: Observer | None) -> None:
        self.state, self.observer = State(problem, *load_limits(problem)), observer
        self.best: tuple[Bundles, Floats] = [], self.state.dual_weights
        """The allocation with the least envy so far, and its dual weights."""
        self._least_envy = np.inf
        self._effort = 20_000_000 + 20 * problem.n * problem.m
        """The work of one run of exchanges."""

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
        """Start after start, until the rounds are over or, without a budget, the work is done."""
        state, left = self.state, ROUNDS if rounds is None else rounds
        most_work = _MOST_WORK * self._effort if rounds is None else np.inf
        for _ in starts(state):
            yield "start", (first := state.survey())
            for phase, survey in self._descent(first) if left else ():
                yield phase, survey
                left -= phase == "reweighting"
                if not left or state.work > most_work:
                    return
            left -= 1
            if left < 0 or state.work > most_work:
                return

    def _descent(self, survey: Survey) -> Iterator[tuple[Phase, Survey]]:
        """Rounds from one start, until no envy is left or they stop making progress."""
        state, (n, m) = self.state, self.state.problem.codes.shape
        balancer = Balancer(state)
        # Exchanges keep a table of all pairs of agents, which must not dwarf the instance.
        exchanger = Exchanger(state) if n <= max(4 * m, 1024) and survey.envy else None
        steps, signs, least, stalled = np.full(n, 0.2), np.zeros(n), np.inf, 0
        while survey.envy and stalled < _RESTART:
            work = state.work + min(5 * self._effort, 20_000 * n * m)
            if balancer.run(np.flatnonzero(survey.envied), work):
                yield "balancing", (survey := state.survey())
            if exchanger and survey.envy:
                exchanger.run(state.work + self._effort)
                yield "exchanges", (survey := state.survey())
            if not survey.envy:
                return
            stalled = 0 if survey.envy < 0.95 * least else stalled + 1
            least = least if stalled else survey.envy
            direction = survey.envious - survey.envied
            if stalled and stalled % _STALL == 0:
                steps[direction * signs < 0] /= 2  # A step shrinks each time that it reverses.
                signs = np.where(direction, np.sign(direction), signs)
                jump = np.sign(direction) * steps * self._noise.uniform(0.5, 1, n)
                state.reweigh(state.dual_weights * np.exp(jump))
            else:
                from exactfair.methods.rules.tilting import tilt

                tilt(state, direction / (np.abs(direction).max() or 1))
            yield "reweighting", (survey := state.survey())

    @cached_property
    def _noise(self) -> "np.random.Generator":
        return np.random.default_rng(0)
