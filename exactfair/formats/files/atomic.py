"""Writing a file so that it is either whole or as it was before."""

import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from typing import BinaryIO

from exactfair.formats.files.source import FilePath, checked_path, label
from exactfair.model.errors import InputError

_DESCRIPTORS = {"/dev/stdout": 1, "/dev/stderr": 2}


def is_stream(path: FilePath) -> bool:
    """Whether this is a device or a pipe, which is written to and never replaced."""
    if os.fspath(path) in _DESCRIPTORS:
        return True
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def check_writable(path: FilePath) -> None:
    """Refuse a place where no file can be written."""
    name = checked_path(path)
    if is_stream(name):
        return
    target = os.path.realpath(name)
    folder = os.path.dirname(target)
    if os.path.isdir(target) or name.endswith(("/", os.sep)):
        cause = "it is a folder"
    elif not os.path.isdir(folder):
        cause = "its folder does not exist"
    elif not os.access(folder, os.W_OK | os.X_OK):
        cause = "its folder is read-only"
    elif os.path.exists(target) and not os.access(target, os.W_OK):
        cause = "it is read-only"
    else:
        return
    raise InputError(f"cannot write {label(path)}: {cause}")


def write_atomically(path: FilePath, content: Iterable[str] | bytes) -> None:
    """Write text as UTF-8, or bytes. A link is followed, and a file keeps its permissions."""
    check_writable(path)
    try:
        if is_stream(path):
            descriptor = _DESCRIPTORS.get(os.fspath(path))
            with open(os.dup(descriptor) if descriptor else path, "wb") as stream:
                _write(stream, content)
        else:
            _replace(os.path.realpath(path), content)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {label(path)}: {error.strerror or error}") from None


def _replace(target: str, content: Iterable[str] | bytes) -> None:
    draft = os.path.join(os.path.dirname(target), f".exactfair-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            with suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            _write(stream, content)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)


def _write(stream: BinaryIO, content: Iterable[str] | bytes) -> None:
    if isinstance(content, bytes):
        stream.write(content)
    else:
        stream.writelines(map(str.encode, [content] if isinstance(content, str) else content))
