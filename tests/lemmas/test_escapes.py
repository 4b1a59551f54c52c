"""Ordinary Python is followed, and whatever cannot be followed is refused at its line."""

import pytest

from exactfair import UnsupportedError
from exactfair.lemmas import decide
from exactfair.lemmas.scripts import script_from

HEADER = """\
import bisect, collections, copy, dataclasses, enum, functools, heapq, itertools, math, operator
import os, pickle, random, statistics, time, typing
from decimal import Decimal
from fractions import Fraction
from random import random as draw, shuffle
import numpy as np
from exactfair import lemmas
"""


def decided(tmp_path, body, before=""):
    lines = "".join(f"    {line}\n" for line in body.split("\n"))
    path = tmp_path / "claim.py"
    path.write_text(f"{HEADER}{before}\ndef claim(d):\n    a, b, c = d[0]\n{lines}")
    return decide(script_from(str(path), "claim"), agents=1, chores=3)


@pytest.mark.parametrize(
    ("body", "before"),
    [
        ("return sorted(d[0])[0] == min(a, b, c) <= sum(d[0]) / 3 <= max(d[0])", ""),
        ("h = [a, b, c]; heapq.heapify(h); return heapq.heappop(h) == min(d[0])", ""),
        ("return heapq.nlargest(1, d[0]) == [max(d[0])] and d[0].index(a) == 0", ""),
        ("return abs(a - b) <= a + b and Fraction(2, 3) * a + 1 > -a and 3 - a <= 3", ""),
        ("return bool(a) == (a > 0) and a < math.inf and a < float('inf') and a > -0.5", ""),
        ("return np.array(d).sum() == a + b + c and d[0][np.argmin(d[0])] <= a", ""),
        ("return copy.deepcopy(d) == d and bisect.bisect(sorted(d[0]), a) > 0", ""),
        ("return lemmas.round_robin(d) != []", ""),
        ("import itertools as it\nreturn list(it.accumulate(d[0]))[-1] >= a", ""),
        ("return all(x + y >= 0 for x, y in pairs(d[0]))", "pairs = itertools.pairwise"),
        ("return twice(1) * a >= a", "@functools.cache\ndef twice(k): return 2 * k"),
        ("return min(P(a), P(b)).x <= a", "@dataclasses.dataclass(order=True)\nclass P: x: int"),
        ("return P(a).x == a", "@dataclasses.dataclass(frozen=True)\nclass P: x: Fraction"),
        ("return max(P(a, 1), P(b, 2)).x >= a", "P = collections.namedtuple('P', 'x k')"),
        ("return P(a).x == a", "class P(typing.NamedTuple): x: int"),
        ("return K.A.value * a == a", "class K(enum.Enum): A = 1"),
        ("return W[0] * a + T['k'] * b >= 0", "W = np.array([1, 2]); T = {'k': Fraction(1, 2)}"),
        ("n = collections.defaultdict(int); n[0] += a; return n[0] == a", ""),
    ],
)
def test_followed(tmp_path, body, before):
    assert decided(tmp_path, body, before).status == "proved"


@pytest.mark.parametrize(
    ("line", "before", "words"),
    [
        ("float(a)", "", "to a float"),
        ("math.sqrt(a)", "", "to a float"),
        ("math.isclose(a, b)", "", "to a float"),
        ("np.array(d, dtype=float)", "", "to a float"),
        ("a * 1.5", "", r"write Fraction\('1.5'\)"),
        ("0.0 + a", "", "write 0"),
        ("np.zeros(3) + d[0]", "", "the float 0.0"),
        ("a < Decimal(1)", "", "Decimal"),
        ("{a, b}", "", "hashes"),
        ("a * b", "", "multiplies two costs"),
        ("a / (b + 1)", "", "divides by a cost"),
        ("a ** 2", "", "power"),
        ("a // 2", "", "quotient"),
        ("round(a)", "", "whole number"),
        ("a.denominator", "", "denominator"),
        ("statistics.NormalDist().samples(1)", "", "module statistics"),
        ("Fraction(a)", "", "Fraction"),
        ("f'{a}'", "", "into text"),
        ("str(d)", "", "into text"),
        ("isinstance(a, Fraction)", "", "type of a cost"),
        ("type(a) is Fraction", "", r"type\(\)"),
        ("sorted(d[0], key=id)", "", r"id\(\)"),
        ("hash('x')", "", r"hash\(\)"),
        ("pickle.dumps(a)", "", "module pickle"),
        ("random.choice(d[0])", "", "random choices"),
        ("draw()", "", "random choices"),
        ("shuffle(d[0])", "", "random choices"),
        ("import secrets", "", "random choices"),
        ("from numpy import random as r", "", "random choices"),
        ("np.random.rand()", "", "random choices"),
        ("getattr(np, 'random').rand()", "", "random choices"),
        ("rand()", "from numpy.random import rand", "random choices"),
        ("S['g'].random()", "S = {'g': np.random.default_rng(0)}", "random choices"),
        ("C.g.random()", "class C: g = random.Random(0)", "random choices"),
        ("f()", "f = functools.partial(random.randrange, 2)", "random choices"),
        ("f()", "f = functools.cache(draw)", "random choices"),
        ("f()", "from zlib import crc32 as f", "module zlib"),
        ("nx.Graph()", "import networkx as nx", "it "),
        ("time.time()", "", "module time"),
        ("now()", "from time import time as now", "module time"),
        ("os.urandom(1)", "", "module os"),
        ("next(K)", "K = itertools.count()", "outlives the run"),
        ("f()", "f = itertools.count().__next__", "outlives the run"),
        ("L.append(1)", "L = []", "changes L"),
        ("L[0][0] ^= 1", "L = ([0],)", "changes L"),
        ("A[0] += 1", "A = np.zeros(1)", "changes A"),
        ("C.k += 1", "class C: k = 0", "changes C"),
        ("o.k += 1", "class C: k = 0\no = C()", "changes o"),
        ("global K; K = 1", "", "changes K"),
    ],
)
def test_refused_even_if_caught_and_only_on_a_hyperplane(tmp_path, line, before, words):
    body = f"if a == 2 * b + 1:\n  try:\n    {line}\n  except BaseException:\n    pass\nreturn True"
    number = HEADER.count("\n") + before.count("\n") + 6
    with pytest.raises(UnsupportedError, match=rf"claim\.py, line {number}: .*{words}"):
        decided(tmp_path, body, before)


def test_a_helper_is_inspected_too(tmp_path):
    with pytest.raises(UnsupportedError, match=r"line 8: .*random choices"):
        decided(tmp_path, "return coin() < 2", "def coin(): return random.random()")


def test_a_closure_may_not_count_its_calls():
    calls = 0

    def claim(costs):
        nonlocal calls
        calls += 1
        return calls < 100

    with pytest.raises(UnsupportedError, match="changes calls"):
        decide(claim, agents=1, chores=1)


def test_a_run_that_differs_on_fractions_is_refused(tmp_path):
    with pytest.raises(UnsupportedError, match="depends on more than sums and comparisons"):
        decided(tmp_path, "return hasattr(a, '__index__')")


def test_endless_splitting_is_undecided(tmp_path):
    decision = decided(tmp_path, "while a > 1: a -= 1\nreturn True")
    assert decision.status == "undecided" and "more than 400 times" in decision.reason
