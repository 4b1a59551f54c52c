"""What a sweep is to check, and the tally of any batch of it.

Instance k depends on the job and on k alone, and tallies merge by sums and minima, so it makes no
difference how the batches are cut or who works on them.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from exactfair import __version__
from exactfair.lemmas.cases import Setup
from exactfair.lemmas.checks.checking import examine
from exactfair.lemmas.comparison import Comparison, comparison_document, from_text, tightness
from exactfair.lemmas.conjectures import Conjecture
from exactfair.lemmas.proofs.formula import Formula
from exactfair.lemmas.sweeps.generators import Bounds, Shape, build, exhaustive_genes, random_genes

Place = tuple[int, int]
"""An instance's number of cells and its index, so that the least place is a smallest instance."""


@dataclass(frozen=True, kw_only=True)
class Job:
    """All that decides a sweep's result."""

    count: int
    seed: int
    agents: int
    chores: int
    exhaustive: int | None
    features: bool
    formula: Formula | None
    engine: str
    conjecture: Conjecture | None
    bounds: Bounds
    search: int
    version: str = __version__

    def genes(self, index: int) -> tuple[Shape, list[int]]:
        """The shape and genes of one instance."""
        if self.exhaustive is not None:
            return exhaustive_genes(index, self.agents, self.chores, self.exhaustive, self.bounds)
        return random_genes(self.seed, index, self.agents, self.chores, self.features, self.bounds)

    def setup(self, shape: Shape, genes: Sequence[int]) -> Setup | None:
        """The case with these genes, unless the job's ε has no usable value at its size."""
        setup = build(shape, genes, self.formula, self.bounds)
        return self.conjecture.trimmed(setup) if setup and self.conjecture else setup

    def comparisons(self, setup: Setup) -> dict[str, list[Comparison]]:
        """What each statement that is exercised asserts of the case."""
        return examine(setup, self.conjecture, self.engine).comparisons

    def settings(self) -> dict[str, Any]:
        """The job as JSON."""
        plain = ("count", "seed", "agents", "chores", "exhaustive", "features", "engine", "version")
        return {name: getattr(self, name) for name in plain} | {
            "epsilon": self.formula and self.formula.text,
            "family": ",".join(self.bounds.family) or "any",
            "exact_size": self.bounds.exact_size,
            "search": self.search,
            "method": self.conjecture and self.conjecture.method,
        }

    def fingerprint(self) -> str:
        """Tells this job's saved progress from any other's."""
        parts = [self.settings(), self.conjecture and self.conjecture.digest()]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Score:
    """One statement over some instances. ``refuter`` is the least place at which it fails."""

    exercised: int
    refutations: int
    checks: int
    tightest: Comparison
    place: Place
    refuter: Place | None

    def __add__(self, other: "Score") -> "Score":
        best = min(self, other, key=lambda score: (tightness(score.tightest), score.place))
        return Score(
            self.exercised + other.exercised,
            self.refutations + other.refutations,
            self.checks + other.checks,
            best.tightest,
            best.place,
            min(filter(None, [self.refuter, other.refuter]), default=None),
        )


@dataclass
class Tally:
    """The scores of ``done`` instances, the ``skipped`` ones among them."""

    done: int = 0
    skipped: int = 0
    scores: dict[str, Score] = field(default_factory=dict)

    def __add__(self, other: "Tally") -> "Tally":
        both = {key: self.scores[key] + s for key, s in other.scores.items() if key in self.scores}
        scores = self.scores | other.scores | both
        return Tally(self.done + other.done, self.skipped + other.skipped, scores)

    def to_dict(self) -> dict[str, Any]:
        """The tally as JSON."""
        scores = {
            key: vars(score) | {"tightest": comparison_document(score.tightest)}
            for key, score in self.scores.items()
        }
        return vars(self) | {"scores": scores}

    @classmethod
    def from_dict(cls, document: dict[str, Any]) -> "Tally":
        """The inverse of ``to_dict``."""
        tally = cls(document["done"], document["skipped"])
        for key, entry in document["scores"].items():
            c, refuter = entry["tightest"], entry["refuter"]
            tightest = Comparison(
                from_text(c["left"]), c["relation"], from_text(c["right"]), c["what"], c["at"]
            )
            places = {"place": tuple(entry["place"]), "refuter": refuter and tuple(refuter)}
            tally.scores[key] = Score(**entry | places | {"tightest": tightest})
        return tally


def tally_of(job: Job, indices: range) -> Tally:
    """Check a batch of the job. This is all that a worker does."""
    tally = Tally()
    for index in indices:
        setup, scores = job.setup(*job.genes(index)), {}
        if setup:
            place = setup.problem.n * setup.problem.m, index
            scores = {key: _score(found, place) for key, found in job.comparisons(setup).items()}
        tally += Tally(1, int(setup is None), scores)
    return tally


def _score(comparisons: list[Comparison], place: Place) -> Score:
    tightest = min(comparisons, key=tightness)
    failed = not tightest.holds
    return Score(1, int(failed), len(comparisons), tightest, place, place if failed else None)
