"""Checking a certificate. Every verdict here is the stand-alone checker's."""

import os
import re
from typing import Any

from exactfair import checker
from exactfair.certify.certificate import Certificate, checker_errors, document_of
from exactfair.formats import read_instance
from exactfair.formats.files.decoding import as_utf8
from exactfair.formats.files.source import Source, located, read_source
from exactfair.formats.options import Options
from exactfair.model.instance import instance_document, problem_of
from exactfair.model.limits import DEFAULT_LIMITS, Limits, checked_limits

_DECLARATION = re.compile(rb'"format"\s*:\s*"exactfair-certificate"')
_JSON_OBJECT = re.compile(r'\s*\{\s*"')


def verify(
    certificate: Any, instance: Any = None, *, limits: Limits = DEFAULT_LIMITS
) -> checker.Summary:
    """Check a certificate: a ``Certificate``, its dict, text or path, or a result that has one.

    With ``instance`` (an ``Instance``, what builds one, or a path), also confirm that the
    certificate is about it. The result has ``proved`` (each property's verdict), ``open`` (the
    status of each claim that proves nothing), ``surplus`` and ``epsilon``, and unpacks to those
    four. What the claims are about is in ``outcome`` (``allocation``, ``shares`` or ``none``),
    ``split`` (the chores that are divided), ``rules``, and ``about`` (the same in sentences).

    A false certificate raises ``FalseCertificateError``, a malformed one
    ``MalformedCertificateError``, and one past a limit ``LimitError`` or ``UndecidedError``.
    """
    bounds = _checker_limits(checked_limits(limits))
    result, certificate = certificate, getattr(certificate, "certificate", certificate)
    if certificate is None:
        certificate = getattr(result, "proof", None)
    if isinstance(certificate, str) and _JSON_OBJECT.match(certificate):
        source = Source("the certificate", certificate.encode(errors="surrogatepass"))
        document, summary = checked_file(source, Options(limits=limits))
    elif isinstance(certificate, str | os.PathLike):
        document, summary = checked_file(read_source(certificate, limits), Options(limits=limits))
    else:
        document = certificate
        if isinstance(certificate, Certificate):
            document = document_of(certificate)
            # The default limits guard against other people's files; this document is our own.
            bounds = checker.UNLIMITED if limits is DEFAULT_LIMITS else bounds
        with checker_errors():
            summary = checker.check(document, bounds)
    if isinstance(instance, str | os.PathLike):
        instance = read_instance(instance, limits=limits)
    if instance is not None:
        require_instance(document, instance)
    return summary


def checked_file(source: Source, options: Options) -> tuple[dict[str, Any], checker.Summary]:
    """The document in a file, and what it proves. No encoding is guessed for a proof."""
    data, limits = source.data, _checker_limits(options.limits)
    if options.encoding is not None and not data.isascii():
        with located(source.name):
            data = as_utf8(source, options.encoding, prefer_utf8=True)
    with checker_errors(source.name):
        document = checker.load(data, limits)
        return document, checker.check(document, limits)


def require_instance(document: dict[str, Any], instance: Any, place: str = "") -> None:
    """Refuse a checked certificate that is about another instance."""
    theirs = instance_document(problem_of(instance))
    if document["instance"] != theirs:
        # Both sides have passed their own limits by now.
        with checker_errors(place):
            checker.same_instance(document, theirs, checker.UNLIMITED)


def holds_certificate(source: Source, options: Options) -> bool:
    """Whether a file calls itself a certificate."""
    if source.is_workbook:
        return False
    with located(source.name):
        text = as_utf8(Source(source.name, source.data), options.encoding)
    return _DECLARATION.search(text) is not None


def _checker_limits(limits: Limits) -> checker.Limits:
    return checker.Limits(*(getattr(limits, name) for name in checker.Limits._fields))
