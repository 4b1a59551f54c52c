"""The record that describes an allocation method, and the options that a method may take."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from gmpy2 import mpq

from exactfair.model.outcome import Assignment, Outcome
from exactfair.model.problem import Problem
from exactfair.model.steps import Observer
from exactfair.model.verdict import Verdict


@dataclass(frozen=True, kw_only=True)
class Options:
    """Every option of any method. One that differs from its default counts as given."""

    engine: str = "walk"
    start: Outcome | None = None
    """An approximate CEEI to use in place of an engine's. The caller has confirmed MPB."""
    epsilon: mpq | None = None
    """Algorithm 1's ε. By default the paper's, or the deviation of a rougher ``start``."""
    budget: int | None = None
    no_copies: bool = False


OPTION_WORDS = {
    "engine": "an engine",
    "start": "a starting outcome",
    "epsilon": "epsilon",
    "budget": "a budget",
    "no_copies": "no-copies",
}
"""How a message names each field of ``Options``."""

Runner: TypeAlias = Callable[[Problem, Options, Observer | None], Assignment]


@dataclass(frozen=True, kw_only=True)
class Method:
    """All that the help, the refusals, the reports and the explanations know of a method."""

    name: str
    summary: str
    """What it gives, in a few words for ``--help``."""
    outline: str
    """How it works, in the sentences that open an explanation."""
    basis: str
    """What its promise rests on, as the subject of "... does not cover"."""
    supports: frozenset[str]
    """The features of an instance that it covers. Any other is refused."""
    options: frozenset[str]
    """The fields of ``Options`` that it honours. Any other is refused."""
    claims: tuple[str, ...]
    """The properties that its certificate decides."""
    promise: str
    """The claim that makes its result fair."""
    run: Runner
    """The allocation, not yet certified."""
    agents: int | None = None
    """The number of agents that it needs, if it needs a certain one."""
    unmet_condition: Callable[[Problem], str | None] = lambda problem: None
    """Why it does not cover an instance whose features it supports, if it does not."""
    remark: Callable[[Mapping[str, Verdict]], str | None] = lambda verdicts: None
    """A sentence about the verdicts that a report must not leave out."""
    shows_progress: bool = True
    """Whether its step records are cheap enough to be made for a progress bar."""
