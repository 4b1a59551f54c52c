"""A job's folder, which holds its progress while it is unfinished, and what it has found."""

import hashlib
import json
import os
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

from exactfair.formats.files.atomic import check_writable, write_atomically
from exactfair.formats.files.source import FilePath, checked_path, label
from exactfair.model.errors import InputError

SAVE_SECONDS = 2.0

State = TypeVar("State")


class Folder:
    """Several jobs can share a folder, since none replaces another's files."""

    def __init__(self, path: FilePath, fingerprint: str) -> None:
        self.path = Path(checked_path(path))
        self.progress = self.path / f"progress-{fingerprint}.json"
        self.created, self._kept = not os.path.exists(path), time.monotonic()
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {label(path)}: {error.strerror}") from None
        check_writable(self.progress)

    def resumed(self, read: Callable[[Any], State]) -> State | None:
        """What an interrupted run of this job had done, if there was one."""
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            try:
                document = json.loads(self.progress.read_bytes())
            except FileNotFoundError:
                return None
            if document["sha256"] == _digest(document["tally"]):
                return read(document["tally"])
        raise InputError(f"{label(self.progress)} is damaged; delete it to start afresh")

    def keep(self, state: dict[str, Any]) -> None:
        """Save the progress."""
        self._write(self.progress, json.dumps({"sha256": _digest(state), "tally": state}))
        self._kept = time.monotonic()

    @property
    def due(self) -> bool:
        """Whether it is time to save the progress again."""
        return time.monotonic() - self._kept > SAVE_SECONDS

    def save(self, stem: str, text: str, suffix: str = "json") -> str:
        """Save a finding under the first name that does not hold something else."""
        paths = (self.path / f"{stem}{f'-{k}' * (k > 1)}.{suffix}" for k in count(1))
        path = next(
            p for p in paths if not p.exists() or (p.is_file() and p.read_bytes() == text.encode())
        )
        self._write(path, text)
        return path.as_posix()

    def close(self, finished: bool) -> None:
        """Delete the progress of a finished job, and the folder if we made it and it is empty."""
        if finished:
            self.progress.unlink(missing_ok=True)
        if self.created:
            with suppress(OSError):
                self.path.rmdir()

    def _write(self, path: Path, text: str) -> None:
        self.path.mkdir(exist_ok=True)  # Another job may have tidied it away.
        write_atomically(path, text)


def _digest(state: Any) -> str:
    return hashlib.sha256(json.dumps(state).encode()).hexdigest()
