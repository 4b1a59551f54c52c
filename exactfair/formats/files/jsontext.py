"""JSON, read without rounding a number or dropping a repeated key."""

import json
import re
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from exactfair.formats.files.source import Source, refuse_oversized
from exactfair.model.errors import InputError, LimitError
from exactfair.model.limits import Limits, enforce
from exactfair.model.text import quote

_START = re.compile(rb'\s*(?:\{\s*["\'}]|\[\s*[-\[\]{"\d])')
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))


def looks_like_json(source: Source, text: bytes) -> bool:
    """Whether the content is JSON, or the name says so and the content is no table."""
    if source.suffix == ".json":
        return text.lstrip()[:1] in b'{["/' or not re.search(rb"[,;\t]", text)
    return _START.match(text) is not None


def parse_json(text: bytes, limits: Limits) -> Any:
    """The document. Decimals and very long integers are kept as their text."""
    depth = _depth(text)
    enforce(limits, "depth", depth, f"JSON nested {depth:,} deep")
    refuse_oversized(text.count(b",") - limits.units, limits)
    try:
        try:
            return _loads(text, int)
        except (json.JSONDecodeError, InputError):
            raise
        except ValueError:  # Python converts no integer of more than 4,300 digits.
            return _loads(text, lambda digits: int(digits) if len(digits) < 600 else digits)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})"
        ) from None
    except RecursionError:
        raise LimitError("the JSON is nested deeper than Python can read") from None


def _loads(text: bytes, integer: Callable[[str], Any]) -> Any:
    return json.loads(
        text.decode(),
        parse_float=str,
        parse_int=integer,
        parse_constant=str,
        object_pairs_hook=_object,
    )


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {quote(key)} appears twice in one JSON object")
    return result


def _depth(text: bytes) -> int:
    """The deepest nesting, found without recursion and without building anything."""
    bare = text.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE)
    brackets = re.sub(rb'"[^"]*"?', b"", bare.replace(b'""', b""))
    deepest = level = 0
    for start in range(0, len(brackets), 1 << 20):
        piece = np.frombuffer(brackets[start : start + (1 << 20)], dtype=np.uint8)
        levels = level + np.cumsum(np.where((piece == ord("[")) | (piece == ord("{")), 1, -1))
        deepest, level = max(deepest, int(levels.max())), int(levels[-1])
    return deepest


def is_certificate(document: Any) -> bool:
    """Whether a document calls itself a certificate."""
    kind = document.get("format") if isinstance(document, dict) else None
    return isinstance(kind, str) and kind == "exactfair-certificate"
