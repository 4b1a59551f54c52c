"""Hypothesis shrinks a violation that it did not find itself."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings
from hypothesis import strategies as st
from hypothesis.database import InMemoryExampleDatabase


class _StillFailsError(Exception):
    """Tells Hypothesis that the genes are interesting."""


def shrunk(genes: Sequence[int], fails: Callable[[list[int]], bool]) -> list[int]:
    """Genes that are nowhere higher than these, and still fail.

    Each draw is capped at the original gene, so a fuzzer's input of all ones is the violation.
    Hypothesis stores that input, then replays and shrinks it. It would take an exact replay for
    one already shrunk, hence the spare draw while storing. Nothing is generated at random.
    """
    draws = st.tuples(*(st.integers(0, (1 << gene.bit_length()) - 1) for gene in genes if gene))
    best, storing = list(genes), True

    @settings(
        database=InMemoryExampleDatabase(),
        derandomize=False,
        deadline=None,
        phases=[Phase.reuse, Phase.shrink],
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
        print_blob=False,
    )
    @seed(0)
    @given(st.data())
    def attempt(data: st.DataObject) -> None:
        nonlocal best
        drawn = iter(data.draw(draws))
        lowered = [gene and min(gene, next(drawn)) for gene in genes]
        if storing:
            data.draw(st.booleans())
        if fails(lowered):
            best = min(best, lowered)
            raise _StillFailsError

    try:
        attempt.hypothesis.fuzz_one_input(b"\xff" * (8 * len(genes) + 8))  # type: ignore[attr-defined]
    except _StillFailsError:
        storing = False
        with suppress(_StillFailsError):
            attempt()
    return best
