"""Where the commands' results, notes and progress go."""

import os
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Protocol

import click

from exactfair.formats.files.atomic import check_writable, is_stream, write_atomically
from exactfair.formats.files.source import FilePath, label
from exactfair.formats.options import FILE_OPTIONS
from exactfair.model.errors import InputError
from exactfair.model.text import printable

if TYPE_CHECKING:
    from rich.progress import Progress

QUIET_SECONDS = 0.5
WORKBOOKS = (".xlsx", ".xls", ".ods")


def check_outputs(outputs: Iterable[FilePath | None], inputs: Iterable[FilePath | None]) -> None:
    """Refuse, before any work, outputs that would destroy a file or could not be written."""
    read = {_identity(path) for path in (*inputs, *_side_files()) if path is not None}
    written = set()
    for path in outputs:
        if path is None or os.fspath(path) == "-":
            continue
        check_writable(path)
        if is_stream(path):
            continue
        identity = _identity(path)
        if identity in read:
            raise InputError(
                f"{label(path)} is an input, and is not overwritten; name another file"
            )
        if identity in written:
            raise InputError(f"{label(path)} is named for two outputs; give each its own file")
        written.add(identity)


def _side_files() -> Iterator[FilePath | None]:
    """The inputs that the running command's reading options name."""
    context = click.get_current_context(silent=True)
    for name in FILE_OPTIONS if context else ():
        given = context.params.get(name) if context else None
        yield from given if isinstance(given, tuple) else [given]


def _identity(path: FilePath) -> object:
    """What all names of one file have in common."""
    try:
        status = os.fstat(0) if os.fspath(path) == "-" else os.stat(path)
    except OSError:
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino


def save(path: FilePath, pieces: Iterable[str] | bytes) -> None:
    """Write a whole file or leave it as it was. The path ``-`` is standard output."""
    if os.fspath(path).lower().endswith(WORKBOOKS) and not isinstance(pieces, bytes):
        raise InputError(f"this is text, so {label(path)} would not open; name it otherwise")
    if os.fspath(path) != "-":
        write_atomically(path, pieces)
    elif isinstance(pieces, bytes):
        sys.stdout.flush()
        sys.stdout.buffer.write(pieces)
    else:
        emit(pieces)


def emit(text: str | Iterable[str]) -> None:
    """Print a result, ending with a newline whether or not it has one."""
    last = "\n"
    for piece in [text] if isinstance(text, str) else text:
        sys.stdout.write(piece)
        last = piece or last
    if not last.endswith("\n"):
        sys.stdout.write("\n")
    sys.stdout.flush()


def note(text: str) -> None:
    """Tell the user something that is no part of the result."""
    print(text, file=sys.stderr, flush=True)


class Update(Protocol):
    """Reports how far a job has come."""

    def __call__(self, completed: float, description: str | None = None) -> None: ...


class _Bar:
    """A progress bar that remembers its state until it is time to draw it."""

    def __init__(self, description: str, total: float | None) -> None:
        self.description, self.total, self.completed = description, total, 0.0
        self.display: Progress | None = None

    def update(self, completed: float, description: str | None = None) -> None:
        self.completed, self.description = completed, description or self.description
        if self.display is not None:
            task = self.display.task_ids[0]
            self.display.update(task, completed=completed, description=printable(self.description))

    def draw(self) -> None:
        from rich import progress as bars
        from rich.console import Console

        display = bars.Progress(
            bars.TextColumn("{task.description}", markup=False),
            bars.BarColumn(),
            bars.TaskProgressColumn(),
            bars.TimeElapsedColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=sys.stdout.isatty(),
        )
        display.add_task(
            printable(self.description), total=self.total, completed=int(self.completed)
        )
        display.start()
        self.display = display


@contextmanager
def progress(description: str, total: float | None = None) -> Iterator[Update]:
    """Show progress on standard error, if that is a terminal and the job is not over at once."""
    bar = _Bar(description, total)
    if not sys.stderr.isatty():
        yield bar.update
        return
    timer = threading.Timer(QUIET_SECONDS, bar.draw)
    timer.start()
    try:
        yield bar.update
    finally:
        timer.cancel()
        timer.join()
        if bar.display is not None:
            bar.display.stop()
