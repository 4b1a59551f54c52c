"""``exactfair verify``."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import Any

import click

from exactfair import checker
from exactfair.api.verifying import require_instance
from exactfair.cli.inputs import Reading, reading_options
from exactfair.cli.output import check_outputs, emit, save
from exactfair.formats.files.source import label
from exactfair.formats.options import MEANING_OPTIONS
from exactfair.model.errors import FalseCertificateError, InputError


@click.command("verify")
@click.argument("certificate")
@click.option("--instance", metavar="FILE", help="Confirm that it is about this instance.")
@click.option("--coq", metavar="FILE.v", help="Also write its claims as theorems for Coq.")
@click.option("--json", "as_json", is_flag=True, help="Print the verdict as JSON.")
@reading_options
def command(
    certificate: str, instance: str | None, coq: str | None, as_json: bool, reading: Reading
) -> None:
    """Check a certificate with the independent checker.

    The exit status is 0 if it is valid, 1 if it is false, 2 if it is malformed, and 3 if a replay
    is too long. It says what the claims are about: split chores, rules, or that no allocation
    exists. The options from --distinct on describe the file of --instance.
    """
    if coq is not None:
        _require_module_name(coq)
        check_outputs([coq], [certificate, instance])
    if instance is None:
        reading.options.refuse("a certificate alone; name the --instance too", *MEANING_OPTIONS)
    with _refutation_printed(as_json):
        document, summary = reading.certificate(certificate)
        if instance is not None:
            require_instance(document, reading.instance(instance), label(instance))
    written, lines = ({}, []) if coq is None else _write_coq(document, coq)
    if as_json:
        subject = {key: getattr(summary, key) for key in ("outcome", "split", "rules", "about")}
        verdict = {"valid": True, **summary._asdict(), **subject}
        verdict["instance_checked"] = instance is not None
        emit(json.dumps(verdict | written, indent=1))
    else:
        emit(checker.describe(summary))
        if instance is not None:
            emit("It is about the given instance.")
        for line in lines:
            emit(line)


def _require_module_name(path: str) -> None:
    """Coq names a module after its file, and refuses a file that gives no identifier."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*\.v", PurePath(path).name):
        raise InputError(
            f"--coq {label(path)}: the name must be a letter, then letters, digits or "
            "underscores, then .v, such as proof_1.v"
        )


def _write_coq(document: dict[str, Any], path: str) -> tuple[dict[str, Any], list[str]]:
    """Write the file. Say what it covers, for ``--json`` and in lines of text."""
    from exactfair.certify.coq.source import STATED_NUMBERS, coq_file

    text, theorems, not_covered = coq_file(document)
    save(path, [text])
    lines = [f"Wrote {label(path)}. Coq has not checked it yet: run coqc on it to prove"]
    lines += [f"  {statement}" for statement in theorems.values()]
    lines += ["Not covered:", *(f"  {name}: {why}" for name, why in not_covered.items())]
    written = {"file": path, "theorems": theorems, "not_covered": not_covered}
    return {"coq": written}, [*lines, f"  {STATED_NUMBERS}"]


@contextmanager
def _refutation_printed(as_json: bool) -> Iterator[None]:
    """That a certificate is false is a result, so ``--json`` has a document for it too."""
    try:
        yield
    except FalseCertificateError as error:
        if as_json:
            emit(json.dumps({"valid": False, "reason": str(error)}, indent=1))
        raise
