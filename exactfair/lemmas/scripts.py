"""A user's function, named by its file."""

import hashlib
import os
import sys
import types
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

from exactfair.formats.files.source import read_source
from exactfair.model.errors import InputError
from exactfair.model.limits import DEFAULT_LIMITS
from exactfair.model.text import listing, printable, quote


@dataclass(frozen=True)
class Script:
    """A function in a Python file. Workers are sent the text, so they need no copy of it."""

    path: str
    source: bytes
    name: str


Origin: TypeAlias = Script | Callable[[Any], object]


def script_from(reference: str, default: str) -> Script:
    """``FILE.py:NAME``, or ``FILE.py`` for the function with the default name."""
    path, _, name = reference.rpartition(":")
    if not path or not name.isidentifier() or os.path.exists(reference):
        path, name = reference, default
    return Script(path, read_source(path, DEFAULT_LIMITS).data, name)


def function_of(origin: Origin) -> Callable[[Any], object]:
    """The function itself. A file is run once in each process."""
    return _loaded(origin) if isinstance(origin, Script) else origin


def name_of(origin: Origin) -> str:
    """What a report calls the function."""
    if isinstance(origin, Script):
        return origin.name
    name = getattr(getattr(origin, "func", origin), "__name__", "")
    return name if name.isidentifier() else "function"


@cache
def _loaded(script: Script) -> Callable[[Any], object]:
    module = types.ModuleType(f"_script_{hashlib.sha256(script.source).hexdigest()[:16]}")
    module.__file__ = script.path
    sys.modules[module.__name__] = module  # Dataclasses look their module up.
    if (folder := os.path.dirname(os.path.abspath(script.path))) not in sys.path:
        sys.path.append(folder)  # So that it can import the files beside it.
    try:
        exec(compile(script.source, script.path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{printable(script.path)} does not load: {described(error)}") from None
    function: Callable[[Any], object] | None = getattr(module, script.name, None)
    if not callable(function):
        own = [
            k for k, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__
        ]
        hint = f"; it has {listing(map(quote, own))}, so write FILE:NAME" if own else ""
        raise InputError(f"{printable(script.path)} has no function {quote(script.name)}{hint}")
    return function


def described(error: BaseException) -> str:
    """An exception of a user's function, on one line."""
    return printable(f"{type(error).__name__}: {error}")
