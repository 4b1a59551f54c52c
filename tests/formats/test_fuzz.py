"""Damaged files give a result or our own error. EXACTFAIR_FUZZ multiplies the number of tries."""

import copy
import json
import os
import random
import re
from contextlib import suppress

import pytest

import exactfair
from exactfair import ExactFairError
from exactfair.api.verifying import checked_file, holds_certificate
from exactfair.formats.allocations import holdings_in, prices_in
from exactfair.formats.files.source import Source
from exactfair.formats.instances import instance_in
from exactfair.formats.options import LAYOUTS, Options
from exactfair.model.instance import problem_of
from exactfair.model.text import printable
from tests.formats.files import EXAMPLES, members, ods, xlsx, zipped

TRIES = 150 * int(os.environ.get("EXACTFAIR_FUZZ", "1"))
OFFICE = exactfair.read_instance(EXAMPLES / "office.csv")
PROBLEM = problem_of(OFFICE)
CERTIFICATE = exactfair.allocate(OFFICE).certificate.to_dict()
ROWS = [["agent", "a", "b"], ["Ana", 0.5, "x"], ["Bo", 2, 1]]
TEXTS = {
    **{
        name: (EXAMPLES / name).read_text("utf-8")
        for name in ("office.csv", "bids.csv", "bids.cat")
    },
    "matrix": "1,2\n3,4\n",
    "totals": "Title\n\n;a;Total\nAna;1,5;1,5\nTotal;1,5;1,5\n",
    "long": "agent,chore,cost,weight\nAna,a,1,2\nana,b,2,\n",
    "rota": "agent,chore,count\nDara,post,5\nFen,minutes,2\nFen,on call,\nÉmile,kitchen,3\n",
    "prices": "chore,price\npost,1\nminutes,2\non call,1/2\nkitchen,3\n",
    "instance.json": json.dumps(OFFICE.to_dict()),
    "certificate.json": json.dumps(CERTIFICATE),
}
PIECES = [
    *",,,;\t\n\n\n\r\"'{}[]:#=%/.- 019x²½٣\0\x1a\x85\u2028\ufeff",
    *["", "", "", "1e999999999", "9" * 5000, "1/0", "1,234", "sep=", "Total", "weight", "quantity"],
    *["agent", "chore", "cost", "notes", "n/a", "null", "\\ud800", "```", "-1", "4294967296"],
]
VALUES = [None, True, -1, 0, 10**30, 0.5, "", "x", "1/0", "\ud800", [], [[]], {}, {"": {}}, [{}]]
OPTIONS = [
    *[{}] * 4,
    *({"layout": layout} for layout in LAYOUTS),
    *[{"transpose": True}, {"missing": 1}, {"missing": "forbid"}, {"utilities": True}],
    *[{"costs": "yes=1,maybe=2", "missing": 3}, {"costs": "1,2,3"}, {"totals": "drop"}],
    *[{"decimal": "comma"}, {"delimiter": "space"}, {"encoding": "utf-16"}, {"encoding": "idna"}],
]


def damaged_text(text, rng):
    parts = re.findall(r"\w+|\W", text)
    for _ in range(rng.choice([1, 1, 2, 4, 10])):
        start = rng.randrange(len(parts) + 1)
        stop = start + rng.choice([0, 1, 1, 1, 3, 30])
        parts[start:stop] = [rng.choice(PIECES if rng.random() < 0.7 else parts or PIECES)]
    return "".join(parts)


def damaged_bytes(data, rng):
    start = rng.randrange(len(data) + 1)
    return data[:start] + rng.randbytes(rng.randrange(4)) + data[start + rng.choice([0, 1, 999]) :]


def damaged_document(node, rng):
    if not (node and isinstance(node, dict | list)) or rng.random() < 0.2:
        return rng.choice(VALUES)
    node = copy.copy(node)
    key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
    if rng.random() < 0.15:
        del node[key]
    else:
        node[key] = damaged_document(node[key], rng)
    return node


def read_every_way(name, data, rng):
    """How many of the readers accept the file."""
    options, accepted = Options(**rng.choice(OPTIONS) | rng.choice(OPTIONS)), 0
    for reader in (
        lambda source: instance_in(source, options).to_dict(),
        lambda source: holdings_in(source, PROBLEM, options),
        lambda source: prices_in(source, PROBLEM, options),
        lambda source: checked_file(source, options),
    ):
        try:
            reader(Source(name, data))
            accepted += 1
        except ExactFairError as error:
            assert str(error).startswith(name) and printable(str(error)) == str(error)
        except BaseException as error:
            error.add_note(f"{options}\n{data[:2000]!r}")
            raise
    with suppress(ExactFairError):
        holds_certificate(Source(name, data), options)
    return accepted


@pytest.mark.parametrize("name", TEXTS)
def test_text(name):
    rng, accepted = random.Random(name), 0
    for _ in range(TRIES):
        data = damaged_text(TEXTS[name], rng).encode(rng.choice(["utf-8"] * 9 + ["utf-16"]))
        data = damaged_bytes(data, rng) if rng.random() < 0.1 else data
        accepted += read_every_way(name, data, rng)
    assert accepted


@pytest.mark.parametrize(
    "document",
    [
        OFFICE.to_dict(),
        {"Ana": {"a": 1, "b": 2}, "Bo": {"a": 1, "b": None}},
        CERTIFICATE,
        exactfair.equilibrium([[1, 2], [2, 1]]).certificate.to_dict(),
        {"allocation": CERTIFICATE["allocation"], "prices": CERTIFICATE["market"]["prices"]},
    ],
)
def test_json(document):
    rng = random.Random(0)
    files = (json.dumps(damaged_document(document, rng)).encode() for _ in range(TRIES))
    assert sum(read_every_way("file.json", data, rng) for data in files)


@pytest.mark.parametrize("save", [xlsx, ods])
def test_workbooks(save):
    rng, parts, accepted = random.Random(0), members(save(ROWS)), 0
    parts = {name: content for name, content in parts.items() if "theme" not in name}
    read = [name for name in parts if re.search(r"sheet|workbook|Strings|content", name)]
    for _ in range(TRIES // 3):
        name = rng.choice(read)
        text = parts[name].decode()
        spot = rng.choice(list(re.finditer(r'(?<==")[^"]*|(?<=>)[^<]+', text)))
        text = text[: spot.start()] + rng.choice(PIECES) + text[spot.end() :]
        book = zipped(parts | {name: text})
        accepted += read_every_way("book", rng.choice([book] * 4 + [damaged_bytes(book, rng)]), rng)
    assert accepted
