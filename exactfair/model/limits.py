"""Bounds on the size of input, far above real use, so that a runaway file is refused quickly."""

from dataclasses import dataclass, fields

from exactfair.model.errors import InputError, LimitError


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The largest input that is read. Pass a larger value to raise a limit."""

    file_bytes: int = 1 << 30
    """Bytes in a file, or on standard input."""
    cells: int = 50_000_000
    """Agents times chores."""
    units: int = 10_000_000
    """The sum of the quantities."""
    digits: int = 100_000
    """Characters in one number."""
    exponent: int = 10_000
    """The magnitude of the exponent in a number such as ``1e350``."""
    depth: int = 32
    """Nesting of JSON arrays and objects."""
    unpacked_bytes: int = 1 << 30
    """Bytes in a workbook once it is unzipped."""
    row_count: int = 100_000
    """Agents that share one row of a ``.cat`` file."""
    replay: int = 1_000_000
    """Steps that the checker spends on replaying the search behind one claim."""
    proof_steps: int = 200_000
    """Steps in the proofs by cases of one claim, for a search to write or the checker to read."""
    proof_depth: int = 10_000
    """Cases within cases in such a proof."""
    proof_work: int = 200_000_000
    """Products that the checker works out for the proofs by cases of one claim."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if type(value) is not int or value < 1:
                raise InputError(f"the limit {field.name} must be a positive whole number")


DEFAULT_LIMITS = Limits()


def checked_limits(limits: object) -> Limits:
    """The ``limits`` argument of a public function."""
    if not isinstance(limits, Limits):
        raise InputError(f"limits must be given as Limits(...), not as {type(limits).__name__}")
    return limits


def enforce(limits: Limits, name: str, size: int, what: str) -> None:
    """Refuse ``what`` when its ``size`` is past the limit ``name``, and say how to raise it."""
    limit = getattr(limits, name)
    if size > limit:
        raise LimitError(f"{what} is past the limit of {limit:,}; {how_to_raise(name)}")


def how_to_raise(name: str, value: int | str = "N") -> str:
    """The option and the argument that raise a limit."""
    option = name.replace("_", "-")
    return f"raise it with --limit {option}={value}, or Limits({name}={value}) in Python"


def proof_too_long(size: int, limits: Limits) -> str:
    """Why a proof by cases of so many steps is not written."""
    return (
        f"the proof has {size:,} steps, past the limit of {limits.proof_steps:,}; "
        f"{how_to_raise('proof_steps', size)}"
    )
