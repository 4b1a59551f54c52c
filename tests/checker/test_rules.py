"""Version 2: true claims pass, and forged ones fail, by enumeration or a linear program."""

import math
import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, islice, product

import pytest

from exactfair import checker
from tests import brute
from tests.checker import linear
from tests.checker.builder import (
    IMPOSSIBLE,
    LOADS,
    NAMES,
    NARROWER,
    NEWER,
    Oracle,
    assert_true,
    certified,
    claim,
    document,
    random_document,
    ruled_document,
)
from tests.checker.test_examples import SCHEMA, VALID
from tests.checker.test_tampering import survive, tamper


@cache
def honest():
    documents = (ruled_document(seed) for seed in range(200))
    return [certified(d, *NAMES, *NEWER) for d in documents if Oracle(d).ruled]


def accepted(certificate, *claims):
    try:
        checker.check(certificate | {"claims": list(claims)})
    except checker.FalseClaim:
        return False
    return True


def verdict(certificate, name):
    return next(entry["holds"] for entry in certificate["claims"] if entry["property"] == name)


def test_true_claims_pass():
    seen = Counter(item for d in honest() for item in checker.check(d).proved.items())
    for name in ("feasible", "ef", "ef1", "fpo", "po", *NEWER):
        assert min(seen[name, True], seen[name, False]) > 10, name
    for certificate in honest()[:10]:
        SCHEMA.validate(certificate)


@pytest.mark.parametrize("name", ["feasible", "fpo", "po", *NEWER])
def test_no_witness_proves_the_wrong_verdict(name):
    refused = Counter()
    for certificate in honest():
        if (holds := verdict(certificate, name)) is not None:
            others = [certificate["claims"][0]] * (name != "feasible")
            for witness in islice(Oracle(certificate).witnesses(name, not holds), 30):
                if "replay" not in witness:
                    assert not accepted(certificate, *others, claim(name, not holds, witness))
                    refused[holds] += 1
    assert min(refused[True], refused[False]) > 10


def test_duals_for_other_rules_prove_nothing_false():
    """The nearest forgeries: right but for a bound that is not there, or but for ``distinct``."""
    tried = 0
    for certificate in honest():
        oracle = Oracle(certificate)
        if verdict(certificate, "fpo") is False:
            loads = [sum(share.values()) for share in oracle.x]
            lower, upper = [(load, None) for load in loads], [(0, load) for load in loads]
            for distinct, bounds in product([False, True], [oracle.bounds, lower, upper]):
                if found := linear.duals(oracle.d, oracle.x, distinct, bounds):
                    values = map(oracle.by_agent, found)
                    witness = dict(zip(["weights", "load_multipliers"], values, strict=True))
                    assert not accepted(certificate, claim("fpo", True, witness))
                    tried += 1
    assert tried > 30


def narrowed():
    for certificate in honest():
        oracle = Oracle(certificate)
        loads = [sum(share.values()) for share in oracle.x]
        bounds = [(math.floor(load), math.ceil(load)) for load in loads]
        if oracle.applicable(NARROWER) and oracle.improvement(bounds) is None:
            stated = dict(zip(LOADS, map(oracle.by_agent, zip(*bounds, strict=True)), strict=True))
            yield certificate | {"claims": [claim(NARROWER, True, stated | oracle.duals(bounds))]}


def test_narrower_loads():
    originals = list(narrowed())
    assert all(checker.check(certificate).proved == {NARROWER: True} for certificate in originals)
    statuses = survive(originals[:40], 15, tamper)
    assert min(statuses[0], statuses[1]) > 50


def test_no_forgery_passes():
    statuses = survive(honest(), 25, tamper)
    assert min(statuses[0], statuses[1], statuses[2]) > 300


def test_no_claim_outlives_a_change_of_the_rules_that_makes_it_false():
    def change(certificate, rng):
        instance, key = certificate["instance"], rng.choice(["distinct", *LOADS])
        if key == "distinct":
            instance[key] = not instance[key]
        elif rng.random() < 0.5:
            instance.pop(key, None)
        else:
            instance[key] = [rng.randint(0, 2) for _ in instance["agents"]]

    efficient = ("fpo", "po")
    originals = [
        d | {"claims": [entry for entry in d["claims"] if entry["property"] in efficient]}
        for d in honest()
    ]
    statuses = survive(originals, 4, change)
    assert min(statuses[0], statuses[1]) > 100


def counts(oracle):
    """Every witness of ``rules-cannot-be-met`` whose two numbers are right."""
    room = [
        [0 if cost is None else 1 if oracle.distinct else q for cost, q in pairs]
        for pairs in (zip(row, oracle.quantities, strict=True) for row in oracle.d)
    ]
    least, most = zip(*oracle.bounds, strict=True)
    columns = list(zip(*room, strict=True))
    sides = ("chores", oracle.quantities, room, most), ("agents", least, columns, oracle.quantities)
    for kind, needs, lines, caps in sides:
        for chosen in (s for size in range(4) for s in combinations(range(len(needs)), size)):
            possible = sum(
                min(sum(line[k] for k in chosen), math.inf if cap is None else cap)
                for line, cap in zip(lines, caps, strict=True)
            )
            names = [getattr(oracle, kind)[k] for k in chosen]
            yield {kind: names, "needed": sum(needs[k] for k in chosen), "possible": possible}


def test_a_count_is_accepted_exactly_when_no_allocation_keeps_the_rules():
    rng, seen, proofs = random.Random(0), Counter(), []
    for _ in range(150):
        n, m = rng.randint(1, 3), rng.randint(1, 3)
        least = [rng.choice([0, 0, 1, 2]) for _ in range(n)]
        certificate = document(
            [[rng.choice([1, 1, 1, 1, None]) for _ in range(m)] for _ in range(n)],
            quantities=[rng.choice([1, 1, 2]) for _ in range(m)],
            distinct=rng.random() < 0.5,
            min_loads=least,
            max_loads=[rng.choice([None, low, low + 1]) for low in least],
        ) | {"version": 2}
        oracle = Oracle(certificate)
        units = [c for c, quantity in enumerate(oracle.quantities) for _ in range(quantity)]
        exists = any(
            oracle.keeps(bundles) and brute.feasible(oracle.instance, bundles)
            for bundles in brute.partitions(units, n)
        )
        claims = [claim(IMPOSSIBLE, True, witness) for witness in counts(oracle)]
        found = [certificate | {"claims": [c]} for c in claims if accepted(certificate, c)]
        assert bool(found) != exists
        seen[exists] += 1
        proofs += found[:1]
    assert min(seen.values()) > 25
    statuses = survive(proofs, 8, tamper)
    assert min(statuses[0], statuses[1]) > 50


def test_a_name_cannot_be_counted_twice():
    twice = claim(IMPOSSIBLE, True, {"chores": ["a", "a"], "needed": 2, "possible": 1})
    with pytest.raises(checker.Malformed, match="duplicate chore"):
        checker.check(document([[1]], max_loads=[1], claims=[twice]) | {"version": 2})


def test_the_newer_inequalities_without_rules():
    for seed in range(100):
        certificate = certified(random_document(seed), "feasible", *NEWER)
        assert checker.check(certificate | {"version": 2}).least_version == 2
        with pytest.raises(checker.Malformed, match="needs version 2"):
            checker.check(certificate)


@pytest.mark.parametrize("name", VALID)
def test_an_example_has_the_earliest_version_that_holds_it(name):
    version = VALID[name]["version"]
    assert checker.check(VALID[name] | {"version": 2}).least_version == version
    if version == 2:
        with pytest.raises(checker.Malformed):
            checker.check(VALID[name] | {"version": 1})


def test_a_share_below_one_may_grow_under_distinct():
    half = Fraction(1, 2)
    shares = [{"a": half}, {"a": half}, {"a": 1}]
    certificate = document([[2], [0], [0]], shares=shares, quantities=[2], distinct=True)
    certificate = certified(certificate | {"version": 2}, "fpo")
    assert checker.check(certificate).proved == {"fpo": False}
    assert_true(certificate)
    assert not accepted(certificate, claim("fpo", True, {"weights": dict.fromkeys("ABC", 1)}))
