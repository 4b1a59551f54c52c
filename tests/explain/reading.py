"""Reads the text of an explanation as a student would, and does its arithmetic again."""

import math
import operator
import re
from collections import Counter
from fractions import Fraction
from itertools import pairwise

RELATIONS = {"=": operator.eq, "≤": operator.le, "<": operator.lt, ">": operator.gt}
RELATIONS["≥"] = operator.ge
_SIGNS = {"+": operator.add, "−": operator.sub, "×": operator.mul, "÷": operator.truediv}
_LINK = re.compile(r" {2,}(?:([=≤≥<>]) |  )(\S.*?) ([=≈] .*?)(?:   \[.*\])?")
_COST = re.compile(r"(?:d\[(\w+)\]|p)\((?:X\[(\w+)\](?: ([−+]) (\w+))?|([a-z]\w*))\)")


def chains(text):
    """Each chain, as a list of (relation, formula, value, whether the value is exact)."""
    for piece in text.split("\n\n"):
        lines = piece.strip("\n").split("\n")
        if len(lines) > 1 and re.match(r" +[=≤≥<>] ", lines[1]):
            links = [_LINK.fullmatch(line).groups() for line in lines]
            yield [(relation, formula, *_value(stated)) for relation, formula, stated in links]


def _value(stated):
    """The value of ``= 1/3 + 1/2 = 5/6 ≈ 0.8333``, whose parts must agree."""
    exact, _, near = stated.partition("≈ ")
    values = {_worked(part) for part in exact.split("= ")[1:]}
    if not values:
        return Fraction(near), False
    (value,) = values
    if near:
        assert abs(Fraction(near) - value) <= value / 1000
    return value, True


def _worked(text):
    words = text.replace("(", "").replace(")", "").split()
    if words == ["∞"]:
        return math.inf
    value = Fraction(words[0])
    for sign, number in zip(words[1::2], words[2::2], strict=True):
        value = _SIGNS[sign](value, Fraction(number))
    return value


def recheck(text):
    """Assert every relation that the text shows, and return how many there are."""
    count = 0
    for chain in chains(text):
        for (_, _, left, sure), (relation, _, right, exact) in pairwise(chain):
            close = not (sure and exact) and abs(left - right) <= abs(left) / 1000
            assert close or RELATIONS[relation](left, right), chain
            count += 1
    return count


def budget(explanation):
    """The factor by which the lesson's money exceeds the certificate's."""
    stated = re.search(r"is B = (\d+) here", " ".join(explanation.to_text().split()))
    return int(stated[1]) if stated else 1


def recheck_terms(explanation):
    """Work out the proofs' costs and earnings from the certificate, and return how many."""
    document, count = explanation.certificate.to_dict(), 0
    instance, market = document["instance"], document.get("market", {})
    rows = dict(zip(instance["agents"], instance["disutilities"], strict=True))
    weights = dict(zip(instance["agents"], instance.get("weights", ()), strict=False))
    bundles = document.get("allocation") or market.get("shares", {})
    money = budget(explanation)
    prices = {chore: Fraction(price) * money for chore, price in market.get("prices", {}).items()}
    for chain in chains(explanation.section("proofs").to_text()):
        for _, formula, value, exact in chain:
            formula, _, divisor = formula.partition(" / w[")
            found = _COST.fullmatch(formula)
            if not (found and exact):
                continue
            judge, holder, sign, moved, single = found.groups()
            costs = prices
            if judge:
                costs = dict(zip(instance["chores"], rows[judge], strict=True))
            amounts = {c: Fraction(a) for c, a in Counter(bundles.get(holder, [single])).items()}
            if moved:
                assert sign == "+" or moved in amounts
                amounts[moved] = amounts.get(moved, 0) + (1 if sign == "+" else -1)
            if any(costs[chore] is None for chore in amounts):
                assert value == math.inf
            else:
                total = sum(Fraction(costs[chore]) * amount for chore, amount in amounts.items())
                assert value == total / Fraction(weights.get(divisor[:-1], 1)), formula
            count += 1
    return count
