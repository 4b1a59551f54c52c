"""Strict reading of JSON, rationals and names."""

import json
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from itertools import accumulate
from operator import itemgetter
from typing import Any

from exactfair.kernel.errors import Malformed, expect, show
from exactfair.kernel.limits import DEFAULT, Limits, Ratio

RATIONAL = re.compile(r"(-?[0-9]+)(?:/(0*[1-9][0-9]*))?")


def integer(digits: str) -> int:
    """The value of a string of digits of any length, with an optional minus sign."""
    try:
        return int(digits)
    except ValueError:  # Past Python's conversion limit: read it in halves.
        half, sign = len(digits) // 2, -1 if digits[0] == "-" else 1
        return integer(digits[:-half]) * int(10**half) + sign * integer(digits[-half:])


def ratio(text: Any, what: str, limits: Limits) -> Ratio:
    """A rational as it is written: it is not reduced to lowest terms."""
    if not isinstance(text, str) or not (match := RATIONAL.fullmatch(text)):
        given = "a bare number" if type(text) is int else show(text)
        raise Malformed(f'{what}: {given} is not a string "p" or "p/q" with q > 0')
    if len(text) > limits.digits:
        limits.enforce("digits", len(text), f"{what}: a number of {len(text):,} characters")
    return integer(match[1]), integer(match[2]) if match[2] else 1


def fields(value: Any, what: str, required: Collection[str], *optional: str) -> dict[str, Any]:
    """An object with all the required keys, and otherwise only optional ones."""
    if not isinstance(value, dict):
        raise Malformed(f"{what} must be an object, not {show(value)}")
    for key in required:
        if key not in value:
            raise Malformed(f"{what} lacks {show(key)}")
    for key in value:
        if key not in required and key not in optional:
            raise Malformed(f"{what} has the unknown key {show(key)}")
    return value


def array(value: Any, what: str, length: int | None = None) -> list[Any]:
    """A list, of this length if one is given."""
    if not isinstance(value, list):
        raise Malformed(f"{what} must be a list, not {show(value)}")
    if length is not None and len(value) != length:
        raise Malformed(f"{what} must have length {length}, not {len(value)}")
    return value


def picker(keys: Sequence[Any]) -> Callable[[Any], Sequence[Any]]:
    """The function ``source -> [source[key] for key in keys]``, but faster."""
    return itemgetter(*keys) if len(keys) > 1 else lambda source: [source[key] for key in keys]


class Names(dict[str, int]):
    """The position of each agent, or of each chore."""

    def __init__(self, names: Any, kind: str) -> None:
        self.kind = kind
        for k, name in enumerate(array(names, f"the {kind}s")):
            if not isinstance(name, str) or not name:
                raise Malformed(f"the name of {kind} {k + 1} must be a non-empty string")
            if self.setdefault(name, k) != k:
                raise Malformed(f"duplicate {kind} {show(name)}")

    def __call__(self, name: Any) -> int:
        if not isinstance(name, str) or name not in self:
            raise Malformed(f"unknown {self.kind} {show(name)}")
        return self[name]


def decode(data: bytes, limits: Limits) -> str:
    """The text of a file."""
    limits.enforce("file_bytes", len(data), "the size of the file")
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeError:
        raise Malformed("not UTF-8 or UTF-16 text") from None


def parse_json(text: str, limits: Limits, real: Callable[[str], Any]) -> Any:
    """JSON with no duplicate key. ``real`` gets each bare number that is not an integer."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(result := dict(pairs)) < len(pairs):
            twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise Malformed(f"duplicate key {show(twice)}")
        return result

    def whole(digits: str) -> int:
        limits.enforce("digits", len(digits), "the length of a JSON integer")
        return integer(digits)

    # Find the depth before parsing: drop escapes, then all but quotes and brackets, then strings.
    marks = (text.replace("\\\\", "").replace('\\"', "") if "\\" in text else text).encode()
    marks = marks.translate(None, bytes(range(256)).translate(None, b'[]{}"')).replace(b'""', b"")
    steps = (1 if mark in b"[{" else -1 for mark in re.sub(rb'"[^"]*"?', b"", marks))
    if limits.depth + 1 in accumulate(steps):
        limits.enforce("depth", limits.depth + 1, "the nesting of JSON")
    try:
        return json.loads(
            text, object_pairs_hook=unique, parse_int=whole, parse_float=real, parse_constant=real
        )
    except json.JSONDecodeError as error:
        raise Malformed(f"not JSON: {error}") from None
    except RecursionError:
        raise Malformed("the JSON nests deeper than Python can read") from None


def load(data: bytes, limits: Limits = DEFAULT) -> Any:
    """Read JSON strictly: no duplicate key, and no bare number but an integer."""
    message = 'the JSON number {} must be written as a string "p" or "p/q"'
    return parse_json(decode(data, limits), limits, lambda text: expect(False, message, text))
