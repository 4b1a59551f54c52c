"""Each shortcut of the checker against the plain definition that stands beside it."""

import random
from collections import Counter
from fractions import Fraction

from exactfair import checker
from exactfair.kernel.case import Case
from exactfair.kernel.claims import bundle_costs, duals, least_side, maximin, prices, sides
from exactfair.kernel.limits import Meter
from exactfair.kernel.table import RowReader, plain_row
from tests.checker.builder import Oracle, document, random_document


def cases(count=300):
    for seed in range(count):
        certificate = random_document(seed)
        case = Case(certificate, checker.DEFAULT)
        if not case.forbidden_in_use:
            yield case, Oracle(certificate)


def crowds(count=100):
    """Many agents of different weights who hold equal bundles."""
    rng = random.Random(0)
    for _ in range(count):
        bundles = ["ab", *rng.choices(["", "a", "ab", "abb"], k=6)]
        rows = [[rng.randint(0, 3), rng.randint(0, 3) if "b" in b else None] for b in bundles]
        weights = [rng.randint(1, 4) for _ in bundles]
        yield Case(document(rows, bundles, weights=weights, prices=[1, 2]), checker.DEFAULT)


def refused(check, *arguments):
    try:
        check(*arguments)
    except checker.FalseClaim:
        return True
    return False


def test_rows():
    rng, meter = random.Random(0), Meter(checker.DEFAULT)
    pool = [None, "0", "-0", "3", "007", "1/2", "2/4", "5/06", "1/3", "9" * 70, "1/" + "7" * 50]
    read = RowReader(meter)
    for _ in range(500):
        texts = rng.choices(pool, k=rng.randint(0, 4))
        (fast, scale), (plain, least) = read(texts, ""), plain_row(texts, "", meter)
        assert [Fraction(v, scale) for v in fast] == [Fraction(v, least) for v in plain]


def test_views():
    for case, _ in cases():
        costs = bundle_costs.views(case, list(range(case.n)))
        for i in range(case.n):
            for j, cost in enumerate(costs(case.rows[i])):
                assert case.view(i, j) in (None, Fraction(cost, case.scales[i] * case.parts[j]))


def test_the_most_envied_agent():
    for case in [*(case for case, _ in cases()), *crowds()]:
        names = ["ef"] if case.fractional else ["ef", "ef1", "tefx", *["pef1"] * case.priced]
        for name in names:
            for i in range(case.n):
                c = sides.left_side(case, name, i)[0]
                fast, plain = (
                    sides.right_side(case, name, i, c, find(case, name, i, c))
                    for find in (least_side.most_envied, least_side.plain_most_envied)
                )
                assert fast == plain


def test_mispriced_pairs_and_the_bound_on_envy():
    seen = Counter()
    for case, oracle in cases():
        if case.priced:
            rates = [Fraction(oracle.rate(i)) for i in range(case.n)]
            for trial in [*rates[:-1], rates[-1] * 2], rates:
                clean = all(
                    prices.plain_bargain(case, case.prices, i, rate, Fraction(0), ()) is None
                    and case.burdens[i] == rate * case.earnings[i]
                    for i, rate in enumerate(trial)
                )
                assert clean == (prices.mispriced(case, trial, case.prices) is None)
                seen[clean] += 1
            case.rates = rates if clean else []
        for i in range(case.n):
            rights = (oracle.view(i, j) / oracle.w[j] for j in range(case.n))
            assert least_side.envy_bound(case, "ef", i) <= min(rights)
    assert min(seen[True], seen[False]) > 50


def test_dual_weights():
    rng, seen = random.Random(0), Counter()
    for case, _ in cases(600):
        weights = [Fraction(rng.randint(1, 3), rng.randint(1, 2)) for _ in case.agents]
        stated = dict(zip(case.agents, map(str, weights), strict=True))
        underbid = duals.plain_underbid(case, weights, [0] * case.n)
        assert underbid == refused(duals.check_weights, case, stated)
        seen[underbid] += 1
    assert min(seen[True], seen[False]) > 50


def test_evident_floors():
    rng, seen = random.Random(0), Counter()
    for _ in range(100):
        n, row = rng.randint(1, 3), [rng.randint(0, 9) for _ in range(5)]
        case = Case(document([row] * n, ["aabcde", *[""] * (n - 1)]), checker.DEFAULT)
        for floor in range(1, 25):
            evident = maximin.evident_floor(case, 0, floor)
            seen[evident, not refused(maximin.replay_floor, case, 0, floor)] += 1
    assert set(seen) == {(True, True), (False, True), (False, False)}
