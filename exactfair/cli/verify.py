"""``exactfair verify``."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

import click

from exactfair import checker
from exactfair.api.verifying import require_instance
from exactfair.cli.inputs import Reading, reading_options
from exactfair.cli.output import emit
from exactfair.formats.files.source import label
from exactfair.model.errors import FalseCertificateError


@click.command("verify")
@click.argument("certificate")
@click.option("--instance", metavar="FILE", help="Confirm that it is about this instance.")
@click.option("--json", "as_json", is_flag=True, help="Print the verdict as JSON.")
@reading_options
def command(certificate: str, instance: str | None, as_json: bool, reading: Reading) -> None:
    """Check a certificate with the independent checker.

    The exit status is 0 if it is valid, 1 if it is false, 2 if it is malformed, and 3 if a replay
    is too long. The options from --sheet on describe the file of --instance.
    """
    with _refutation_printed(as_json):
        document, summary = reading.certificate(certificate)
        if instance is not None:
            require_instance(document, reading.instance(instance), label(instance))
    if as_json:
        subject = {key: getattr(summary, key) for key in ("outcome", "split", "rules", "about")}
        verdict = {"valid": True, **summary._asdict(), **subject}
        verdict["instance_checked"] = instance is not None
        emit(json.dumps(verdict, indent=1))
    else:
        emit(checker.describe(summary))
        if instance is not None:
            emit("It is about the given instance.")


@contextmanager
def _refutation_printed(as_json: bool) -> Iterator[None]:
    """That a certificate is false is a result, so ``--json`` has a document for it too."""
    try:
        yield
    except FalseCertificateError as error:
        if as_json:
            emit(json.dumps({"valid": False, "reason": str(error)}, indent=1))
        raise
