"""An altered certificate is refused, or else still true. Nothing crashes the checker."""

import json
import random
from collections import Counter
from fractions import Fraction

import pytest

import exactfair
from exactfair import checker
from tests.checker.builder import assert_true, certified, random_document
from tests.checker.test_examples import SCHEMA, VALID

LONG, LARGE = "9" * 5000, 10**5000
JUNK = [
    *(None, True, False, 0, 1, -1, 1.0, float("nan"), LARGE, [], {}, [[]], [{}], {"": []}),
    *("", "inf", "-1", "-0", "1/0", "1/-1", "0/7", "1.5", "1e3", " 1", "1\n", "+1", "1_0"),
    *("١", "²", "\ud800", "\x1b[2J", LONG, "prop", "not-applicable"),
]


def slots(value):
    """Every (container, key) in a document."""
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from slots(value[key])


def tamper(certificate, rng):
    """Make one change that a forger might, and which usually keeps the shape."""
    parts = [part for part in certificate.values() if isinstance(part, dict | list)]
    places = list(slots(rng.choice(parts)))
    parent, key = rng.choice(places or [(certificate, "version")])
    value, instance = parent[key], certificate["instance"]
    if isinstance(value, bool | None):
        parent[key] = rng.choice([not value, "1"])
    elif isinstance(value, int):
        parent[key] += rng.choice([-1, 1])
    elif isinstance(value, str) and value[0] in "-0123456789":
        tiny, number = Fraction(1, 10**30), Fraction(value)
        options = [0, -number, number * 2, number / 2, number + 1, number + tiny, number - tiny]
        parent[key] = rng.choice([None, *map(str, options)])
    elif isinstance(value, str):
        kinds = instance["agents"], instance["chores"], list(checker.CHECKS)
        parent[key] = rng.choice(next((names for names in kinds if value in names), ["tefx"]))
    elif isinstance(value, list) and value and parent is not instance:
        siblings = parent.values() if isinstance(parent, dict) else parent
        target = rng.choice([other for other in siblings if isinstance(other, list)])
        if len(target) and isinstance(target[0], str) == isinstance(value[0], str):
            target.append(value.pop(rng.randrange(len(value))))
    elif isinstance(value, list):
        rng.shuffle(value)


def survive(originals, rounds, change):
    """How many altered copies end with each exit status."""
    rng, statuses = random.Random(0), Counter()
    for original in originals:
        text = json.dumps(original)
        for _ in range(rounds):
            certificate = json.loads(text)
            # A proof of mpb shortens later checks, so it sometimes stays in front.
            last = rng.choice(certificate["claims"])
            first = [c for c in certificate["claims"] if c["property"] == "mpb" and c is not last]
            certificate["claims"] = [*first, last] if rng.random() < 0.2 else [last]
            if rng.random() < 0.8:
                certificate.pop("bundle_costs", None)
            for _ in range(rng.choice([1, 1, 2])):
                change(certificate, rng)
            try:
                checker.check(certificate)
            except checker.CheckError as error:
                assert str(error).isprintable()
                statuses[error.exit_status] += 1
            else:
                # The judge reads no lone surrogate, and no number past Python's conversion limit.
                if all(p[key] not in (LONG, LARGE, "\ud800") for p, key in slots(certificate)):
                    assert_true(certificate)
                statuses[0] += 1
    return statuses


def test_no_forgery_passes():
    statuses = survive((certified(random_document(seed)) for seed in range(150)), 60, tamper)
    assert min(statuses[0], statuses[1], statuses[2]) > 500


def test_junk_in_any_place_gives_only_the_checkers_error():
    def spoil(certificate, rng):
        parent, key = rng.choice(list(slots(certificate)))
        if rng.random() < 0.15:
            del parent[key]
        else:
            junk = rng.choice(JUNK)
            parent[key] = json.loads(json.dumps(junk)) if isinstance(junk, list | dict) else junk

    assert survive(VALID.values(), 700, spoil)[2] > 5000


def test_damaged_bytes_give_only_the_checkers_error():
    rng, refused = random.Random(0), 0
    pieces = [b"", b'"', b"\\", b"[", b"}", b"\0", b"\xff", b"\\ud800", b"NaN", b"1e9999", b"7"]
    for _ in range(3000):
        text = json.dumps(rng.choice(list(VALID.values())))
        data = bytearray(text.encode(rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"])))
        start = rng.randrange(len(data))
        data[start : start + rng.choice([0, 1, 1, 5, 10**6])] = rng.choice(pieces)
        try:
            certificate = checker.load(bytes(data))
            checker.check(certificate)
        except checker.CheckError:
            refused += 1
        else:
            assert_true(certificate)
    assert refused > 2500


def allocated(instance, rng):
    return exactfair.allocate(instance, method=rng.choice(["auto", "surplus"]))


def audited(instance, rng):
    bundles = {agent: [] for agent in instance.agents}
    for chore in instance.chores:
        bundles[rng.choice(instance.agents)].append(chore)
    prices = {chore: rng.randint(1, 3) for chore in instance.chores}
    return exactfair.audit(instance, bundles, prices=prices)


def cleared(instance, rng):
    return exactfair.equilibrium(instance)


def found(instance, rng):
    return exactfair.find(instance, ["ef1", rng.choice(["po", "prop1"])])


@pytest.mark.parametrize("job", [allocated, audited, cleared, found])
def test_the_packages_own_certificates(job):
    rng, originals = random.Random(3), []
    for _ in range(20):
        n, m = rng.randint(2, 3), rng.randint(1, 4)
        instance = exactfair.Instance([[rng.randint(1, 6) for _ in range(m)] for _ in range(n)])
        originals.append(job(instance, rng).certificate.to_dict())
        SCHEMA.validate(originals[-1])
        assert_true(originals[-1])
    assert survive(originals, 60, tamper)[1] > 100
