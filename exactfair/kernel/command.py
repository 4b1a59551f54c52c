"""The command line of the stand-alone checker. No claim rests on it."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress

from exactfair.kernel.document import check
from exactfair.kernel.errors import CheckError, FalseClaim, Malformed, expect, within
from exactfair.kernel.instance_file import parse_instance, same_instance
from exactfair.kernel.limits import DEFAULT, Limits
from exactfair.kernel.reading import decode, load
from exactfair.kernel.summary import describe

ONLY_PLAIN = "The certificate is valid, but this checker compares only JSON and plain tables"
FULL_READER = "use `exactfair verify` with --instance and the options that made the certificate"


def read(path: str, limits: Limits) -> bytes:
    """The bytes of a file, or of standard input for ``-``, stopping at the limit."""
    data = bytearray()
    try:
        with open(0 if path == "-" else path, "rb", closefd=path != "-") as file:
            limits.enforce("file_bytes", os.fstat(file.fileno()).st_size, "the size of the file")
            while len(data) <= limits.file_bytes and (chunk := file.read(1 << 20)):
                data += chunk
    except OSError as error:
        raise Malformed(f"cannot be read: {error.strerror}") from None
    return bytes(data)


def run(arguments: Sequence[str] | None) -> str:
    """The report on the files that the arguments name."""
    import argparse

    names = [name.replace("_", "-") for name in Limits._fields]
    parser = argparse.ArgumentParser(description="Check an exactfair certificate.")
    parser.add_argument("certificate", help="a JSON file, or - for standard input")
    parser.add_argument("--instance", help="a JSON or CSV file that it must be about")
    parser.add_argument("--limit", action="append", metavar="NAME=N", help=", ".join(names))
    options, limits = parser.parse_args(arguments), DEFAULT
    for setting in options.limit or []:
        name, _, value = setting.replace("_", "-").partition("=")
        valid = name in names and re.fullmatch("[1-9][0-9]{0,29}", value)
        expect(valid, "--limit {}: give N > 0 for one of " + ", ".join(names), setting)
        limits = limits._replace(**{name.replace("-", "_"): int(value)})
    with within(repr(options.certificate)[1:-1]):
        document = load(read(options.certificate, limits), limits)
        report = describe(check(document, limits))
    if options.instance is None:
        return report
    with within(repr(options.instance)[1:-1]):
        data = read(options.instance, limits)
        try:
            expect(not data.startswith((b"PK", b"\xd0\xcf")), "this is a workbook")
            same_instance(document, parse_instance(decode(data, limits), limits), limits)
        except Malformed as error:
            raise Malformed(f"{error}. {ONLY_PLAIN}; {FULL_READER}") from None
        except FalseClaim as error:
            raise FalseClaim(f"{error}. If options changed the instance, {FULL_READER}") from None
    return f"{report}\nIt is about the given instance."


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    try:
        text, status = run(arguments), 0
    except CheckError as error:
        text, status = f"error: {error}", error.exit_status
    except KeyboardInterrupt:
        return 130
    # The status is the verdict, so it stands even if nobody reads the text.
    with suppress(OSError, KeyboardInterrupt), open(2 if status else 1, "wb", closefd=False) as out:
        out.write(f"{text}\n".encode(errors="backslashreplace"))
    return status
