"""A sweep's folder, which holds its progress while it is unfinished, and its counterexamples."""

import hashlib
import json
import os
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from exactfair.formats.files.atomic import check_writable, write_atomically
from exactfair.formats.files.source import FilePath, checked_path, label
from exactfair.lemmas.cases import Case, case_text
from exactfair.lemmas.sweeps.jobs import Job, Tally
from exactfair.model.errors import InputError


class Folder:
    """Several jobs can share a folder, since none replaces another's files."""

    def __init__(self, path: FilePath, job: Job) -> None:
        self.path = Path(checked_path(path))
        self.progress = self.path / f"progress-{job.fingerprint()}.json"
        self.created = not os.path.exists(path)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {label(path)}: {error.strerror}") from None
        check_writable(self.progress)

    def resumed(self) -> Tally:
        """What an interrupted run of this job had done."""
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            try:
                document = json.loads(self.progress.read_bytes())
            except FileNotFoundError:
                return Tally()
            if document["sha256"] == _digest(document["tally"]):
                return Tally.from_dict(document["tally"])
        raise InputError(f"{label(self.progress)} is damaged; delete it to start the sweep afresh")

    def keep(self, tally: Tally) -> None:
        """Save the progress."""
        if tally.done:
            state = tally.to_dict()
            self._write(self.progress, json.dumps({"sha256": _digest(state), "tally": state}))

    def save(self, statement: str, case: Case) -> str:
        """Save a counterexample under the first name that does not hold something else."""
        text = case_text(case, statement)
        paths = (self.path / f"{statement}{f'-{k}' * (k > 1)}.json" for k in count(1))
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
        self.path.mkdir(exist_ok=True)  # Another sweep may have tidied it away.
        write_atomically(path, text)


def _digest(state: Any) -> str:
    return hashlib.sha256(json.dumps(state).encode()).hexdigest()
