"""The steps of a walk through a method, as the narrators collect them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from exactfair.explain.document import Block, Paragraph, Step
from exactfair.explain.story.frames import Frame, figures
from exactfair.explain.story.scope import Scope, text
from exactfair.explain.words import Line

MOST_STEPS = 40
"""Steps told in full between two summaries."""


class Walkthrough:
    """Takes the steps that are told, and counts those that are not."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.counts: Counter[str] = Counter()
        """The events of each kind since the last summary."""
        self._told = 0
        self._steps: list[Step] = []
        self._kinds: set[str] = set()
        self._repeat = False
        self._frames: list[Frame] = []

    def wants(self, kind: str, agents: Iterable[int]) -> bool:
        """Count an event that concerns these agents, and say whether to tell it."""
        self.counts[kind] += 1
        wanted = self._told < MOST_STEPS and self.scope.follows(agents)
        self._told += wanted
        if wanted:
            self._repeat = kind in self._kinds
            self._kinds.add(kind)
        return wanted

    def untold(self) -> list[Paragraph]:
        """Say how many events were left out, and reset the counts."""
        events, told = self.counts.total(), self._told
        self.counts, self._told = Counter(), 0
        if told == events:
            return []
        if told == MOST_STEPS:
            return [text("Only the first {} of these {} steps are shown.", told, events)]
        if self.scope.focus:
            who = self.scope.people(self.scope.focus)
            return [text("Steps that concern {} are shown: {} of {}.", who, told, events)]
        return []  # The opening has said that this is a summary.

    def add(self, stage: str, title: Line, blocks: Iterable[Block], frame: Frame) -> None:
        """Tell one step."""
        repeat, self._repeat = self._repeat, False
        self._steps.append(Step(len(self._steps) + 1, stage, title, list(blocks), repeat=repeat))
        self._frames.append(frame)

    def steps(self) -> list[Step]:
        """The steps, numbered and illustrated."""
        drawn = figures(self.scope, self._frames)
        return [replace(step, figures=each) for step, each in zip(self._steps, drawn, strict=True)]
