"""Input past a limit is refused quickly, in little memory, with the way to raise the limit."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

import exactfair
from exactfair import LimitError, Limits, checker
from tests.formats.files import EXAMPLES, EXPORTS, ods, patched, xlsx

ROWS = [["agent", "a"], ["Ana", 1]]
CAT = "# NUMBER ALTERNATIVES: {}\n{}: {{1}}\n"
MEMORY = 600 << 20


@pytest.mark.parametrize(
    ("limit", "size", "content"),
    [
        ("file_bytes", 8, "1,2\n3,4\n"),
        ("cells", 4, "1,2\n3,4\n"),
        ("cells", 4, "[[1,2],[3,4]]"),
        ("cells", 4, "A,a,1\nA,b,1\nB,a,1\nB,b,1\n"),
        ("cells", 4, CAT.format(1, 4)),
        ("units", 7, "agent,a\nAna,1\nquantity,7\n"),
        ("digits", 5, "12345,1\n"),
        ("digits", 5, "[[0.123]]"),
        ("exponent", 9, "1e-9,1\n"),
        ("depth", 3, '{"disutilities": [[1]], "title": "[[[["}'),
        ("row_count", 4, CAT.format(1, 4)),
    ],
)
def test_each_limit_is_exact_and_can_be_raised(read, limit, size, content):
    assert read(content, limits=Limits(**{limit: size})) == read(content)
    with pytest.raises(LimitError, match=f"--limit {limit.replace('_', '-')}=N"):
        read(content, limits=Limits(**{limit: size - 1}))


def test_unpacked_size(read):
    with pytest.raises(LimitError, match="--limit unpacked-bytes=N"):
        read(xlsx(ROWS), limits=Limits(unpacked_bytes=5000))


def test_the_checker_has_the_same_defaults():
    assert checker.Limits() == tuple(getattr(Limits(), name) for name in checker.Limits._fields)


def capped(*arguments):
    """A Python process that the system stops at 600 MB or 20 seconds of work."""
    resource = pytest.importorskip("resource")

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        preexec_fn=cap,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        cwd=EXAMPLES.parent,
    )


REFUSE_EACH = """
import sys, exactfair
for path in sys.argv[1:]:
    try:
        print(exactfair.read_instance(path, missing=1))
    except exactfair.InputError as error:
        print(error)
"""
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs an enforced memory cap")


@linux_only
def test_oversized_instances_under_a_memory_cap(saved):
    def repeated(**cell):
        book = ods([[{"numbercolumnsrepeated": 5000, **cell}]])
        return patched(
            book, b"<table:table-row>", b'<table:table-row table:number-rows-repeated="N">'
        )

    number = {"valuetype": "float", "value": 1}
    cases = [
        ("exponent", "agent,a\nAna,1e999999999\n"),
        ("exponent", "[[1e-999999999]]"),
        ("digits", "agent,a\nAna," + "9" * 5_000_000),
        ("digits", "[[" + "9" * 5_000_000 + "]]"),
        ("units", "agent,a\nAna,1\nquantity,1e15\n"),
        ("depth", "[" * 5_000_000),
        ("row-count", CAT.format(1, 10**12)),
        ("cells", CAT.format(10**12, 1)),
        ("cells", CAT.format(10**5, 10**5)),
        ("cells", (b"1," * 9_999 + b"1\n") * 6_000),
        ("cells", "1," * 20_000 + "1\n" * 20_000),
        ("cells", "agent,chore,cost\n" + "".join(f"a{k},c{k},1\n" for k in range(20_000))),
        ("cells", json.dumps({f"a{k}": {f"c{k}": 1} for k in range(20_000)})),
        ("cells", patched(xlsx(ROWS), b'r="B2"', b'r="XFD1048576"')),
        ("cells", patched(repeated(**number), b'"N"', b'"1000000"')),
        ("no saved value", patched(repeated(formula="of:=1"), b'"N"', b'"5000"')),
        ("file-bytes", b""),
        ("unpacked-bytes", xlsx(ROWS)),
    ]
    paths = [saved(content, f"big{k}") for k, (_, content) in enumerate(cases)]
    os.truncate(paths[-2], 2 << 30)
    with zipfile.ZipFile(paths[-1], "a") as archive:
        archive.writestr("xl/padding.xml", "")
        archive.getinfo("xl/padding.xml").file_size = 2 << 30
    done = capped("-c", REFUSE_EACH, *paths)
    for path in paths:
        path.unlink()
    assert done.stderr == ""
    for (cause, _), message in zip(cases, done.stdout.splitlines(), strict=True):
        assert (cause if " " in cause else f"--limit {cause}=N") in message


@linux_only
@pytest.mark.parametrize("limit", ["file-bytes", "depth", "digits", "units"])
def test_oversized_certificates_under_a_memory_cap(saved, limit):
    document = exactfair.allocate([[1]]).certificate.to_dict()
    document["instance"]["quantities"] = [10**15 if limit == "units" else 1]
    document["instance"]["disutilities"] = [["9" * (5_000_000 if limit == "digits" else 1)]]
    path = saved("[" * 5_000_000 if limit == "depth" else json.dumps(document), "big.json")
    if limit == "file-bytes":
        os.truncate(path, 2 << 30)
    for command in (["-m", "exactfair", "verify"], ["-I", "-S", checker.__file__]):
        done = capped(*command, path)
        assert done.returncode == 2 and f"--limit {limit}=N" in done.stderr
    path.unlink()


@linux_only
def test_endless_input_ends():
    done = capped("-m", "exactfair", "allocate", "/dev/zero", "--limit", "file-bytes=1e7")
    assert done.returncode == 2 and "--limit file-bytes=N" in done.stderr


@linux_only
def test_a_stray_cell_is_named_before_the_workbook_is_unpacked(saved):
    gap = b'<table:table-row table:number-rows-repeated="900000">'
    gap += b"<table:table-cell/></table:table-row>"
    far = ods([["agent", "a"], ["Ana", 1], [{"numbercolumnsrepeated": 39}, "note"]])
    row = b'<table:table-row><table:table-cell table:number-columns-repeated="39"'
    crowded = [[1] * 200] * 250
    cases = {
        "cell AZ1048576 stretches": (EXPORTS / "stray-cell.xlsx").read_bytes(),
        "cell XFD2000 stretches": patched(xlsx(ROWS), b'r="B2"', b'r="XFD2000"'),
        "cell AN900003 stretches": patched(far, row, gap + row),
        "more than is free (cell GR200000": patched(xlsx(crowded), b'r="GR250"', b'r="GR200000"'),
    }
    done = capped("-c", REFUSE_EACH, *(saved(v, f"far{k}") for k, v in enumerate(cases.values())))
    for cause, message in zip(cases, done.stdout.splitlines(), strict=True):
        assert cause in message
