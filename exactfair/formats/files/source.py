"""The bytes of a file or of standard input, and what was guessed in reading them."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import BinaryIO, TypeAlias

from exactfair.model.errors import InputError
from exactfair.model.limits import Limits, enforce
from exactfair.model.text import printable

FilePath: TypeAlias = str | os.PathLike[str]
WARNING = "warning: "
COSTS = "costs: "
"""How a note starts that says what bids or scores were taken to cost."""


@dataclass(frozen=True)
class Source:
    """A file that is being read. Readers add to ``notes`` each guess that they make."""

    name: str
    data: bytes
    notes: list[str] = field(default_factory=list)

    @property
    def suffix(self) -> str:
        """The extension, in lower case."""
        return os.path.splitext(self.name)[1].lower()

    @property
    def is_workbook(self) -> bool:
        """Whether this is a zip archive or an old Office file, whatever its name."""
        return self.data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0"))

    def log_notes(self) -> None:
        """Pass the notes on to a Python caller."""
        if self.notes:
            import logging

            for note in self.notes:
                logging.getLogger("exactfair").warning("%s: %s", self.name, note)


def warning(text: str) -> str:
    """A note about something that may make the instance other than the user meant."""
    return WARNING + text


def checked_path(path: object) -> str:
    """The ``path`` argument of a public function, as text."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    name = os.fsdecode(path)
    try:
        if name and b"\0" not in os.fsencode(name):
            return name
    except UnicodeEncodeError:
        pass
    raise InputError(f"'{printable(name)}' is not the name of a file")


def label(path: FilePath) -> str:
    """A file as messages name it."""
    name = checked_path(path)
    return "standard input" if name == "-" else printable(name)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put ``place`` before the message of any error about the input."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


def read_source(path: FilePath, limits: Limits) -> Source:
    """All of a file; ``-`` is standard input."""
    name = label(path)
    with located(name):
        try:
            if os.fspath(path) == "-":
                if not hasattr(sys.stdin, "buffer"):
                    raise InputError("it is closed")
                return Source(name, _bounded(sys.stdin.buffer, limits))
            with open(path, "rb") as stream:
                size = os.fstat(stream.fileno()).st_size
                enforce(limits, "file_bytes", size, f"a file of {size:,} bytes")
                return Source(name, _bounded(stream, limits))
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror or error}") from None


def _bounded(stream: BinaryIO, limits: Limits) -> bytes:
    """A pipe or a device does not tell its size beforehand."""
    pieces, size = [], 0
    while piece := stream.read(1 << 22):
        pieces.append(piece)
        size += len(piece)
        enforce(limits, "file_bytes", size, "the number of bytes")
    return b"".join(pieces)


def refuse_oversized(estimate: int, limits: Limits) -> None:
    """Refuse a file far past the limit on cells, before memory is spent on counting exactly.

    The ``estimate`` includes names and padding, hence the allowance.
    """
    if estimate > limits.cells + limits.cells // 8 + 100_000:
        enforce(limits, "cells", estimate, f"a table of about {estimate:,} cells")
