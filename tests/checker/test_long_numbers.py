"""A long number that many short entries reuse is metered, and a writer names the limits needed."""

import random
import re
import time
from contextlib import suppress
from fractions import Fraction

import pytest
from click.testing import CliRunner

import exactfair
from exactfair import checker
from exactfair.cli import group
from tests.checker.builder import claim

RNG = random.Random(0)


def long(digits=20_000):
    return "1" + "".join(RNG.choices("0123456789", k=digits - 2)) + "7"


def raw(rows, claims, bundles=None, shares=None, weights=None, prices=None):
    agents, chores = [f"a{i}" for i in range(len(rows))], [f"c{c}" for c in range(len(rows[0]))]
    instance = {"agents": agents, "chores": chores, "disutilities": rows}
    instance |= {"weights": weights} if weights else {}
    found = {"format": "exactfair-certificate", "version": 2, "instance": instance}
    if shares:
        found["market"] = {"shares": dict(zip(agents, shares, strict=True))}
    else:
        named = [[chores[c] for c in bundle] for bundle in bundles]
        surplus = sum(map(len, bundles)) - len(chores)
        found |= {"allocation": dict(zip(agents, named, strict=True)), "surplus": surplus}
    if prices:
        found["market"] = {"prices": dict(zip(chores, prices, strict=True))}
    return found | {"claims": claims}


def long_dual_on_a_long_row(m=900):
    rows = [[f"1/{long()}", *map(str, range(1, m))], ["1"] * m]
    duals = claim("fpo", True, {}) | {"witness": {"weights": {"a0": long(90_000), "a1": "1"}}}
    return raw(rows, [duals], [range(m), []])


def long_dual_on_chores_that_others_hold(n=30):
    rows = [["1"] * 30] * n
    weights = {f"a{i}": f"{long(4000)}/{long(4000)}" for i in range(n)}
    return raw(rows, [claim("fpo", True, {}) | {"witness": {"weights": weights}}], [range(30)] * n)


def long_prices_that_many_hold(n=40):
    numbers = [long(4000) for _ in range(5)]
    prices = ["0", *(f"{number}/{number}" for number in numbers)]
    rows = [[f"1/{long(4000)}", *"11111"] for _ in range(n)] + [[*"011111"]]
    rates = claim("mpb", True, {"rates": {f"a{i}": 1 for i in range(n + 1)}})
    return raw(rows, [rates], [range(1, 6)] * n + [[0]], prices=prices)


def one_long_weight_against_many_bundles(n=200):
    bundles = [[0, 1 + i % 20, 21 + i // 20] for i in range(n)]
    entries = {f"a{i}": {"chore": "c0", "left": "2"} for i in range(n)} | {
        "a0": {"chore": "c0", "left": "0"}
    }
    rows = [["0"] * 32] + [["1"] * 31 + ["0"]] * (n - 1)
    weights = [f"1/{long(4000)}"] + ["1"] * (n - 1)
    bundles[0] = [*bundles[0], 31]
    return raw(rows, [claim("ef1", True, {"agents": entries})], bundles, weights=weights)


def long_shares_in_a_trade(m=300):
    q = int(long(4000))
    chores = [f"c{c}" for c in range(m)]
    shares = [dict.fromkeys(chores, "1") | {"c0": f"1/{q}"}, {"c0": f"{q - 1}/{q}"}]
    moves = [{"from": "a0", "to": "a1", "chore": c, "amount": "1"} for c in chores[1:]]
    return raw([["1"] * m, ["0"] * m], [claim("fpo", False, {"trade": moves})], shares=shares)


def work(document, claims):
    """The cells that the checker counts, found from the limits that it asks about."""
    seen = [0]

    class Watch(checker.Limits):
        def enforce(self, name, size, what):
            seen.append(size if "long numbers" in what else 0)

    with suppress(checker.FalseClaim):
        checker.check(document | {"claims": claims}, Watch())
    return max(seen)


@pytest.mark.parametrize(
    ("build", "repeats"),
    [
        (long_dual_on_chores_that_others_hold, 29 * 30 * 2 * 104**2 // 32),
        (long_prices_that_many_hold, 30 * 5 * 2 * 104**2 // 32),
        (one_long_weight_against_many_bundles, 199 * 200 * 2 * (104 // 32)),
        (long_shares_in_a_trade, 299 * 104**2 // 32),
    ],
)
def test_each_repeated_product_is_counted(build, repeats):
    """The figure is the number of repeats, times the cells of one product of 4,000 digits."""
    document = build()
    assert (
        work(document, document["claims"]) - work(document, [claim("feasible", True, {})])
        >= repeats
    )


def test_a_long_dual_weight_on_a_long_row_is_refused_before_the_work():
    document, start = long_dual_on_a_long_row(), time.process_time()
    with pytest.raises(checker.TooLarge, match="claim fpo: the work on long numbers"):
        checker.check(document)
    assert time.process_time() - start < 3


def many_denominators(n, m):
    rng = random.Random(m)
    return [
        [Fraction(rng.randint(1, 10**6), rng.randint(1, 10**6)) for _ in range(m)] for _ in range(n)
    ]


@pytest.mark.parametrize("method", ["auto", "surplus"])
@pytest.mark.parametrize("markets", [1, 2])
def test_a_certificate_is_in_proportion_to_a_table_of_many_denominators(method, markets):
    rows = [
        [cost if c // 200 == i // 3 else None for c, cost in enumerate(row)]
        for i, row in enumerate(many_denominators(3 * markets, 200 * markets))
    ]
    result = exactfair.allocate(rows, method)
    assert all(verdict.holds for verdict in result.verdicts.values())
    assert len(result.certificate.to_json()) < 8 * len(str([list(map(str, row)) for row in rows]))
    earned = sum(result.prices[chore] for chore in result.allocation["agent1"])
    assert abs(earned - 1) < Fraction(1, 2)


def test_short_prices_keep_the_scale_of_the_equilibrium():
    rows = [[1, 2, 4, 3], [3, 1, 1, 5]]
    assert exactfair.allocate(rows, "surplus").prices == exactfair.equilibrium(rows).prices


def test_the_writer_names_exactly_the_limits_that_verify_needs(tmp_path, caplog):
    table, saved = tmp_path / "long.csv", str(tmp_path / "certificate.json")
    table.write_text(f"agent,a,b\nAnn,{long(52_000)},{long(52_000)}\n")
    assert CliRunner().invoke(group, ["market", str(table), "-o", saved]).exit_code == 0
    ((name, size),) = re.findall(r"--limit (\S+)=(\d+)", caplog.text)
    for limit, status in (int(size) - 1, 2), (size, 0):
        verified = CliRunner().invoke(group, ["verify", saved, "--limit", f"{name}={limit}"])
        assert verified.exit_code == status


@pytest.mark.parametrize("name", ["cells", "units", "file_bytes"])
def test_each_kind_of_limit_is_named(name, monkeypatch, caplog):
    result = exactfair.allocate([[1, 2, 4], [3, 1, 1]])
    text = result.certificate.to_json()
    assert not caplog.text
    monkeypatch.setattr(checker, "DEFAULT", checker.Limits(**{name: 2}))
    assert exactfair.allocate([[1, 2, 4], [3, 1, 1]]).certificate.to_json() == text
    size = {"cells": 6, "units": 3, "file_bytes": len(text)}[name]
    assert f"Limits({name}={size})" in caplog.text
