"""A certificate that has passed the checker, and how verdicts become one."""

import json
import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from typing import Any

from gmpy2 import mpq, mpz

from exactfair import checker
from exactfair.model.errors import (
    FalseCertificateError,
    LimitError,
    MalformedCertificateError,
    UndecidedError,
)
from exactfair.model.instance import instance_document
from exactfair.model.problem import Bundles, Holdings, Problem
from exactfair.model.verdict import Verdict


class Certificate:
    """A self-contained proof of what an allocation or a market outcome satisfies."""

    def __init__(self, document: dict[str, Any], needs: Mapping[str, int] | None = None) -> None:
        self._document = document
        self._needs = needs or {}  # The limits that its check went past, and how far.

    def to_dict(self) -> dict[str, Any]:
        """The JSON document, as a fresh copy."""
        document: dict[str, Any] = json.loads("".join(_layout(self._document, 0)))
        return document

    def to_json(self) -> str:
        """The JSON document as ASCII text: the same bytes for the same input.

        If ``verify`` needs a raised limit for this text, the logger ``exactfair`` names it.
        """
        return "".join(json_lines(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Certificate) and self._document == other._document

    def __repr__(self) -> str:
        claims = (f"{c['property']}={c['holds']}" for c in self._document["claims"])
        return f"<Certificate: {', '.join(claims)}>"


def document_of(certificate: Certificate) -> dict[str, Any]:
    """The certificate's own document, not a copy: for reading only."""
    return certificate._document


def json_lines(certificate: Certificate) -> Iterator[str]:
    """The text in pieces, laid out with one row, bundle or claim to a line."""
    size = 0
    for piece in chain(_layout(certificate._document, 0), ["\n"]):
        size += len(piece)
        yield piece
    needs = dict(certificate._needs)
    if size > checker.DEFAULT.file_bytes:
        needs["file_bytes"] = size
    if needs:
        logging.getLogger("exactfair").warning(_advice(needs))


def _advice(needs: Mapping[str, int]) -> str:
    options = " ".join(f"--limit {name.replace('_', '-')}={size}" for name, size in needs.items())
    arguments = ", ".join(f"{name}={size}" for name, size in needs.items())
    return (
        f"This certificate is past the default limits; to verify it, give {options}, "
        f"or Limits({arguments}) in Python."
    )


def _dumps(value: Any) -> str:
    """``json.dumps``, several times faster on a row of numbers that are written as text."""
    if isinstance(value, list) and value:
        with suppress(TypeError):
            if "".join(value).encode("ascii", "replace").replace(b"/", b"").isdigit():
                return '["' + '", "'.join(value) + '"]'
    return json.dumps(value)


def _layout(value: Any, depth: int) -> Iterator[str]:
    nested = isinstance(value, list) and value and isinstance(value[0], list | dict)
    if not (nested or (isinstance(value, dict) and value)) or depth > (2 if nested else 1):
        yield _dumps(value)
        return
    items = enumerate(value) if nested else value.items()
    yield "[" if nested else "{"
    for position, (key, item) in enumerate(items):
        label = "" if nested else json.dumps(key) + ": "
        yield f"{',' if position else ''}\n{' ' * (depth + 1)}{label}"
        yield from _layout(item, depth + 1)
    yield f"\n{' ' * depth}{']' if nested else '}'}"


def certify(
    problem: Problem,
    verdicts: Sequence[Verdict],
    *,
    bundles: Bundles | None = None,
    shares: Holdings | None = None,
    prices: Sequence[mpq] | None = None,
    bundle_costs: Mapping[str, Any] | None = None,
    limits: checker.Limits = checker.UNLIMITED,
) -> Certificate:
    """Write the verdicts on ``bundles`` or ``shares`` as a certificate, and have it checked.

    With neither, the verdicts are about the instance alone. The document gets the earliest version
    that can hold it. Limits guard against other people's files, so by default there are none.
    """
    document: dict[str, Any] = {
        "format": "exactfair-certificate",
        "version": 2,
        "instance": instance_document(problem),
    }
    market: dict[str, Any] = {}
    if prices is not None:
        market["prices"] = dict(zip(problem.chores, map(str, prices), strict=True))
    if shares is not None:
        market["shares"] = {
            agent: {problem.chores[c]: str(share[c]) for c in sorted(share)}
            for agent, share in zip(problem.agents, shares, strict=True)
        }
    if bundles is not None:
        document["allocation"] = problem.named(bundles)
        document["surplus"] = sum(map(len, document["allocation"].values())) - problem.units
    if market:
        document["market"] = market
    if bundle_costs is not None:
        document["bundle_costs"] = _as_json(bundle_costs)
    document["claims"] = [
        {
            "property": verdict.property,
            "holds": None if "status" in verdict.witness else verdict.holds,
            "witness": _as_json(verdict.witness),
        }
        for verdict in verdicts
    ]
    gauge = _Gauge(*map(min, checker.DEFAULT, limits))
    gauge.allowed, gauge.needs = limits, {}
    with checker_errors():
        document["version"] = checker.check(document, gauge).least_version
    return Certificate(document, gauge.needs)


class _Gauge(checker.Limits):
    """Limits that note how far a check goes past them, and refuse only what is past ``allowed``."""

    allowed: checker.Limits
    needs: dict[str, int]

    def enforce(self, name: str, size: int, what: str) -> None:
        if size > getattr(self, name):
            self.allowed.enforce(name, size, what)
            self.needs[name] = max(size, self.needs.get(name, 0))


def _as_json(value: Any) -> Any:
    if type(value) is mpq:
        return str(value)
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Mapping):
        return {key: _as_json(item) for key, item in value.items()}
    if isinstance(value, mpz | int):
        return str(mpz(value))
    return [_as_json(item) for item in value]


@contextmanager
def checker_errors(place: str = "") -> Iterator[None]:
    """Raise the stand-alone checker's errors as exactfair's own."""
    try:
        yield
    except checker.CheckError as error:
        kinds = {
            checker.FalseClaim: FalseCertificateError,
            checker.TooLarge: LimitError,
            checker.ReplayTooLong: UndecidedError,
        }
        kind = kinds.get(type(error), MalformedCertificateError)
        raise kind(f"{place}: {error}" if place else str(error)) from None
