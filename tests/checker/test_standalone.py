"""The checker as a program: its input, its output and its limits."""

import json
import os
import random
import signal
import subprocess
import sys
from fractions import Fraction

import pytest

import exactfair
from exactfair import checker
from tests.checker.builder import certified, claim, document
from tests.checker.test_examples import FOLDER, VALID

COMMAND = [sys.executable, "-I", "-S", checker.__file__]
GOOD = VALID["ef1-and-fpo.json"]
posix = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux signals and memory caps")


def run(*arguments, given=None, **options):
    data = given if isinstance(given, bytes | None) else json.dumps(given).encode()
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], input=data, capture_output=True, timeout=120, **options
    )
    assert b"Traceback" not in done.stderr
    assert bool(done.stdout) == (done.returncode == 0) == (not done.stderr)
    return done.returncode, (done.stdout + done.stderr).decode()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["valid/surplus.json"], 0, "Proved to hold: mpb, pef1, ef1, fpo\nSurplus: 2\n"),
        (["valid/equilibrium.json"], 0, "ceei (epsilon = 0)"),
        (["invalid/not-ef1.json"], 1, "not-ef1.json: claim ef1: 'Ana' against 'Bo'"),
        (["invalid/unknown-version.json"], 2, "unknown version 99"),
        (["valid/po-by-replay.json", "--limit", "replay=3"], 3, "--limit replay=N"),
        (["valid/surplus.json", "--limit", "file-bytes=9"], 2, "--limit file-bytes=N"),
        (["valid/surplus.json", "--limit", "speed=9"], 2, "one of file-bytes, cells"),
        (["valid/surplus.json", "--limit", "cells=٣"], 2, "give N > 0"),
        (["absent.json"], 2, "absent.json: cannot be read"),
        (["valid"], 2, "valid: cannot be read"),
        ([], 2, "usage"),
    ],
)
def test_exit_statuses(arguments, status, message):
    code, output = run(*arguments, cwd=FOLDER)
    assert code == status
    assert message in output


@pytest.mark.parametrize(
    "arguments",
    [
        ["valid/everything-fails.json"],
        ["invalid/undeclared-copy.json"],
        ["invalid/duplicate-key.json"],
        ["invalid/too-many-units.json"],
        ["valid/po-by-replay.json", "--limit", "replay=3"],
        ["valid/surplus.json", "--instance", "../examples/household.csv"],
    ],
)
def test_the_package_gives_the_same_exit_status(arguments):
    command = [sys.executable, "-m", "exactfair", "verify", *arguments]
    options = {"cwd": FOLDER, "env": os.environ | {"PYTHONPATH": str(FOLDER.parent)}}
    done = subprocess.run(command, capture_output=True, timeout=120, **options)
    assert b"Traceback" not in done.stderr
    assert done.returncode == run(*arguments, cwd=FOLDER)[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_encodings_read_the_same(encoding):
    certificate = certified(document([[1]], ["é"], agents=["Zoë"], chores=["é"]))
    assert checker.load(json.dumps(certificate, ensure_ascii=False).encode(encoding)) == certificate


def test_names_cannot_drive_the_terminal_whatever_the_locale():
    certificate = document([[1]], [""], chores=["é\x1b[2J\u202e\ud800\n"]) | {"surplus": 0}
    status, output = run("-", given=certificate, env={"LC_ALL": "C"})
    assert status == 1
    assert r"'é\x1b[2J\u202e\ud800\n'" in output


@posix
def test_a_closed_pipe_leaves_the_verdict():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        command = [*COMMAND, FOLDER / "valid/surplus.json"]
        done = subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, b"")


@posix
def test_an_interrupt_ends_quietly():
    def listen():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "-"], preexec_fn=listen, **pipes) as process:
        process.stdin.write(b" " * (1 << 20))  # More than a pipe holds, so it is reading by now.
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=60)[1], process.returncode) == (b"", 130)


def test_numbers_past_the_conversion_limit():
    setting, long = sys.get_int_max_str_digits(), "123456789" * 1500
    rates = claim("mpb", True, {"rates": {"A": f"1/{long}"}})
    certificate = document([[1]], ["a"], prices=[long], claims=[rates])
    assert checker.check(certificate).proved == {"mpb": True}
    certificate["market"]["prices"]["a"] += "0"
    with pytest.raises(checker.FalseClaim) as caught:
        checker.check(certificate)
    assert f"rate 1/{long} * price {long}0" in str(caught.value)
    assert checker.load(b"-1" + b"0" * 9001) == -(10**9001)
    assert sys.get_int_max_str_digits() == setting


def test_a_real_equilibrium_with_prices_past_the_conversion_limit():
    rng = random.Random(5)
    rows = [[rng.randrange(10**2499, 10**2500) for _ in range(4)] for _ in range(4)]
    certificate = exactfair.equilibrium(exactfair.Instance(rows)).certificate.to_dict()
    prices = certificate["market"]["prices"]
    assert max(len(part) for price in prices.values() for part in price.split("/")) > 4300
    assert "ceei (epsilon = 0)" in run("-", given=certificate)[1]
    prices["chore1"] += "1"
    assert run("-", given=certificate)[0] == 1


@pytest.mark.parametrize("data", [b"", b"NaN", b"[1.0]", b"-Infinity", b"{}{}", b'"\xff"'])
def test_loading_is_strict(data):
    with pytest.raises(checker.Malformed):
        checker.load(data)


def test_brackets_in_strings_are_not_nesting():
    value = [["[[[[", '"[[[', "\\", "[[[{", "", "]]]]]"], {"{{{": 1}]
    assert checker.load(json.dumps(value).encode(), checker.Limits(depth=2)) == value
    with pytest.raises(checker.TooLarge, match="--limit depth=N"):
        checker.load(json.dumps(["]]]", value]).encode(), checker.Limits(depth=2))
    with pytest.raises(checker.Malformed, match="deeper than Python"):
        checker.load(b"[" * 200_000, checker.UNLIMITED)


@pytest.mark.parametrize(("name", "enough"), [("cells", 6), ("units", 3), ("digits", 3)])
def test_each_limit_is_exact(name, enough):
    assert checker.check(GOOD, checker.Limits(**{name: enough})).proved
    with pytest.raises(checker.TooLarge, match=f"--limit {name}=N"):
        checker.check(GOOD, checker.Limits(**{name: enough - 1}))


def test_a_false_claim_outranks_a_long_replay():
    certificate = certified(VALID["po-by-replay.json"], "po")
    certificate["claims"].append(claim("fpo", False, {"trade": []}))
    with pytest.raises(checker.FalseClaim, match="nobody is better off"):
        checker.check(certificate, checker.Limits(replay=1))


def table(rows, bundles=None, **options):
    agents, chores = [f"a{i}" for i in range(len(rows))], [f"c{c}" for c in range(len(rows[0]))]
    bundles = bundles or [chores] + [[]] * (len(rows) - 1)
    return document(rows, bundles, agents=agents, chores=chores, **options)


def crowd(bundle):
    entries = {f"a{i}": {"chore": None, "left": len(bundle)} for i in range(20_000)}
    claims = [claim("ef", True, {"agents": entries})]
    return table([[1] * len(bundle)] * 20_000, [bundle] * 20_000, claims=claims)


def wide_replay():
    replay = claim("po", True, {"replay": True})
    return table([[1]] * 3000, [["c0"]] * 3000, claims=[replay])


def long_trade():
    move = {"from": "a0", "to": "a1", "chore": "c0", "amount": "1/100000"}
    claims = [claim("fpo", False, {"trade": [move] * 20_000})]
    return table([["1/" + "7" * 90_000, 1], [1, 1]], claims=claims)


HOSTILE = {
    "nesting": (lambda: b"[" * 2_000_000, "--limit depth=N"),
    "integer": (lambda: b"9" * 2_000_000, "--limit digits=N"),
    "number": (lambda: table([["9" * 2_000_000]]), "--limit digits=N"),
    "quantity": (lambda: table([[1]], quantities=[10**99]) | {"surplus": 0}, "--limit units=N"),
    "names": (lambda: table([[1] * 10_000] + [[]] * 10_000), "--limit cells=N"),
    "denominators": (
        lambda: table([[Fraction(1, 10**999 + k) for k in range(1000)]]),
        "--limit digits=N",
    ),
    "one long cell": (lambda: table([["1/" + "7" * 90_000, *range(50_000)]]), "--limit cells=N"),
    "one long weight": (
        lambda: table([[]] * 10_000, weights=["7" * 90_000] + [1] * 9999),
        "--limit cells=N",
    ),
    "no chores": (lambda: crowd([]), "Proved to hold: ef"),
    "one chore for all": (lambda: crowd(["c0"]), "Proved to hold: ef"),
    "wide replay": (wide_replay, "--limit replay=N"),
    "many moves of one long cell": (long_trade, "'a1' is worse off: 1/5 > 0"),
}


def test_ties_between_long_prices_are_metered():
    n, long, power = 30, "7" * 2000, "0" * 1000
    prices = [f"{k}{power}/{long}" for k in range(1, n + 1)]
    rates = claim("mpb", True, {"rates": {f"a{i}": f"{long}/1{power}" for i in range(n)}})
    bundles = [[f"c{i}"] for i in range(n)]
    certificate = table([[*range(1, n + 1)]] * n, bundles, prices=prices, claims=[rates])
    assert checker.check(certificate).proved == {"mpb": True}
    with pytest.raises(checker.TooLarge, match="claim mpb: the work on long numbers"):
        checker.check(certificate, checker.Limits(cells=10 * n * n))


def test_comparing_bundles_with_long_amounts_is_metered():
    tiny = Fraction(1, 10**4000)
    shares = [{"a": tiny, "b": 1}, {"a": 1 - tiny}] + [{}] * 998
    certificate = document([[1, 1]] * 1000, shares=shares, agents=[*map(str, range(1000))])
    certificate["bundle_costs"] = {"holders": ["0", "1"], "rows": []}
    with pytest.raises(checker.TooLarge, match="the work to compare bundles"):
        checker.check(certificate, checker.Limits(cells=10_000))


def cap():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (300 << 20, 300 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


@posix
@pytest.mark.parametrize("name", HOSTILE)
def test_a_hostile_document_is_settled_under_a_memory_cap(name):
    build, message = HOSTILE[name]
    assert message in run("-", given=build(), preexec_fn=cap)[1]


@posix
@pytest.mark.parametrize(
    ("size", "message"), [(1 << 31, "--limit file-bytes=N"), (1 << 29, "out of memory")]
)
def test_a_huge_file_is_refused_under_a_memory_cap(tmp_path, size, message):
    with open(tmp_path / "huge.json", "wb") as file:
        file.truncate(size)
    status, output = run(tmp_path / "huge.json", preexec_fn=cap)
    assert status == 2
    assert message in output
