"""Confirming that a certificate is about a given instance."""

import json
import random
from fractions import Fraction

import pytest

import exactfair
from exactfair import checker
from exactfair.formats.files.source import Source
from exactfair.formats.instances import instance_in
from exactfair.formats.options import Options
from tests.checker.builder import document
from tests.formats.files import EXPORTS

ROWS = [[Fraction(1, 10), 2000], [0, None]]
PLAIN = document(ROWS, ["ab", ""])
RICH = document(ROWS, ["aab", ""], weights=[1, Fraction(3, 2)], quantities=[2, 1])
NAMELESS = document(
    [[1, 2]], [["chore1", "chore2"]], agents=["agent1"], chores=["chore1", "chore2"]
)


@pytest.fixture
def compare(tmp_path, capfd):
    def compare(certificate, text, encoding="utf-8"):
        paths = tmp_path / "certificate.json", tmp_path / "instance"
        paths[0].write_text(json.dumps(certificate))
        paths[1].write_bytes(text.encode(encoding))
        status = checker.main([str(paths[0]), "--instance", str(paths[1])])
        return status, "".join(capfd.readouterr())

    return compare


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("certificate", "text"),
    [
        (PLAIN, ",a,b\nA,0.1,2e3\nB,0,x\n"),
        (PLAIN, 'who,b,a\r\nB,Conflict,0e9999\r\n\r\n"A", 2000. ,2/20\r\n'),
        (PLAIN, '{"A": {"a": 0.1, "b": 2E+3}, "B": {"b": null, "a": "0"}}'),
        (PLAIN, '{"A": {"a": 1e-1, "b": 2000}, "B": {"a": -0.0, "b": Infinity}}'),
        (RICH, json.dumps(RICH["instance"])),
        (RICH, ",a,b,weight\nA,.1,2000,1\nB,0,inf,1.5\nquantity,2,1,\n"),
        (NAMELESS, '{"disutilities": [[1, "2"]]}'),
    ],
)
def test_the_same_instance_in_other_words(compare, certificate, text, encoding):
    status, output = compare(certificate, text, encoding)
    assert status == 0
    assert output.endswith("It is about the given instance.\n")


@pytest.mark.parametrize(
    ("certificate", "text", "status", "message"),
    [
        (PLAIN, ",a,b\nA,0.1,2000\nB,0,0\n", 1, "of 'b' for 'B' is 0, but forbidden in the"),
        (PLAIN, ",a,b\nA,0.10000000000000000001,2000\nB,0,x\n", 1, "but 1/10 in the certificate"),
        (PLAIN, ",b,a\nA,0.1,2000\nB,0,x\n", 1, "the disutility of 'a' for 'A' is 2000"),
        (PLAIN, ",a,b\nA,0.1,2000\n", 1, "only the certificate has the agent 'B'"),
        (PLAIN, ",a,b,c\nA,0.1,2000,1\nB,0,x,1\n", 1, "only the instance has the chore 'c'"),
        (PLAIN, ",a,b\nA,0.1,2000\nB,0,x\nquantity,1,3", 1, "quantity of 'b' is 3, but 1"),
        (RICH, ",a,b\nA,0.1,2000\nB,0,x\n", 1, "the weight of 'B' is 1, but 3/2"),
        (PLAIN, ",a,b\nA,1e999999999,2000\nB,0,x\n", 2, "--limit digits=N"),
        (PLAIN, ",a,b\nA,,2000\nB,0,x\n", 2, "the disutility of 'a' for 'A': ''"),
        (PLAIN, ",a,b\nA,0.1,2000\nB,0,x\nTotal,0.1,2000\n", 2, "use `exactfair verify`"),
        (RICH, ",a,b,weights\nA,.1,2000,1\nB,0,x,1.5\nqty,2,1,\n", 2, "use `exactfair verify`"),
        (NAMELESS, "1,2\n2,1\n", 2, "may be no header"),
        (PLAIN, ";a;b\nA;0.1;2000\nB;0;x\n", 2, "use `exactfair verify`"),
        (PLAIN, "# FILE NAME: bids.cat\n1: {1,2},{3}\n", 2, "use `exactfair verify`"),
        (NAMELESS, '{"disutilities": [[true, 2]]}', 2, "true is not"),
        (
            NAMELESS,
            '{"disutilities": [[1, 2]], "quantities": [true, 1]}',
            2,
            "of 'chore1': true is not",
        ),
        (NAMELESS, '{"disutilities": [[NaN, 2]]}', 2, "'nan' is not"),
    ],
)
def test_another_instance_or_an_unreadable_one(compare, certificate, text, status, message):
    code, output = compare(certificate, text)
    assert code == status
    assert message in output


def test_damaged_instances_give_only_the_checkers_error():
    rng, refused = random.Random(0), 0
    texts = [
        ",a,b,weight\nA,.1,2000,1\nB,0,inf,1.5\nquantity,2,1,\n",
        '{"A": {"a": 0.1, "b": 2000}, "B": {"a": 0, "b": null}}',
        json.dumps(RICH["instance"]),
    ]
    pieces = ["", '"', ",", "\n", "\r", "\0", "[]", "{}", "null", "-", "e", "/0", ".", "7"]
    for _ in range(5000):
        text = rng.choice(texts)
        start = rng.randrange(len(text))
        text = text[:start] + rng.choice(pieces) + text[start + rng.choice([0, 1, 3, 6, 999]) :]
        try:
            checker.same_instance(RICH, checker.parse_instance(text, checker.DEFAULT))
        except checker.CheckError:
            refused += 1
    assert refused > 4500


RULED = exactfair.Instance(
    {"A": {"a": 1, "b": 2}, "B": {"a": 2, "b": 1}},
    quantities=[2, 1],
    distinct=True,
    min_loads=[1, 0],
    max_loads=[None, 2],
)
TABLE = ",b,a,max load,min load\nB,1,2,2,\nA,2,1,,1\npeople needed,,2,,\n"


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        (TABLE, 0, "It is about the given instance"),
        (json.dumps(RULED.to_dict() | {"min_loads": [1, None]}), 0, "It is about"),
        (TABLE.replace("people needed", "quantity"), 1, "only the certificate has 'distinct'"),
        (TABLE.replace("2,2,", "2,,"), 1, "greatest load of 'B' is unbounded, but 2 in the"),
        (TABLE.replace(",,1", ",,"), 1, "the least load of 'A' is 0, but 1"),
        (json.dumps(RULED.to_dict() | {"max_loads": 2}), 1, "greatest load of 'A' is 2"),
        (TABLE.replace("max load", "Max duties"), 2, "'Max duties' may be no agent or chore"),
        (TABLE + "C,1,1,0,\n", 2, "the greatest load of 'C' is 0"),
    ],
)
def test_the_rules_are_compared(compare, text, status, message):
    code, output = compare(exactfair.allocate(RULED).certificate.to_dict(), text)
    assert code == status and message in output


@pytest.mark.parametrize("path", sorted(EXPORTS.iterdir()), ids=lambda path: path.name)
def test_an_export_is_confirmed_or_handed_on(tmp_path, capfd, path):
    try:
        instance = exactfair.read_instance(path)
    except exactfair.InputError:
        instance = [[1]]
    (proof := tmp_path / "proof.json").write_text(json.dumps(about(instance)))
    status = checker.main([str(proof), "--instance", str(path)])
    assert status == 0 or (status == 2 and "use `exactfair verify`" in capfd.readouterr().err)
    assert status == 2 or instance != [[1]]


def about(instance):
    return exactfair.audit(
        instance, exactfair.allocate(instance), properties="ef1"
    ).certificate.to_dict()


def test_whatever_the_checker_reads_the_main_program_reads_alike():
    words = """a b c A B C 1 2 Max min maxLoad max_papers FTE weight Weights quantity qty ID No. #
        notes Total Summe conflict COI x paper bid cost agent name Timestamp email forbidden ｆｔｅ
        a;b Headcount score member\\s# min\\sload max\\sload people\\sneeded staff\\srequired
        Student\\sID Sum\\sof\\sall no\\sof\\speople task\\sid Paper\\slimit a\u200b \\s"""
    names = [word.replace("\\s", " ") for word in words.split()]
    cells = [*"1212333", "x", "0", "", "1.234", "1/2", "A", "yes", "-1"]
    rng, alike = random.Random(0), 0
    for _ in range(6000):
        width, height = rng.randint(1, 3), rng.randint(1, 3)
        header = [rng.choice([name, rng.choice(names)]) for name in ["agent", *"abc"[:width]]]
        rows = [
            [
                rng.choice([name, name, rng.choice(names)]),
                *rng.choices(cells[: rng.choice([8, 8, 15])], k=width),
            ]
            for name in "ABC"[:height]
        ]
        text = "".join(",".join(row) + "\n" for row in [header, *rows])
        try:
            theirs = checker.parse_instance(text, checker.DEFAULT)
            ours = instance_in(Source("table.csv", text.encode()), Options())
        except (checker.CheckError, exactfair.InputError):
            continue
        try:
            checker.same_instance({"instance": ours.to_dict()}, theirs)
        except checker.CheckError as error:
            pytest.fail(f"{error}\n{text}")
        alike += 1
    assert alike > 500
