"""A run replayed in plain fractions, in which the formulas of a lesson can be worked out."""

import re
from collections import Counter
from copy import deepcopy
from fractions import Fraction
from itertools import pairwise

import exactfair
from exactfair import steps

_CALL = re.compile(r"(?:d\[(\w+)\]|d_(\w)|p)\(([^()]*)\)")


def fraction(value):
    return Fraction(str(value))


class Moment:
    """The money on each edge, and the bundles, after one record."""

    def __init__(self, n):
        self.record = None
        self.money = [Counter() for _ in range(n)]
        self.bundles = [Counter() for _ in range(n)]


class Run:
    """Every moment of one method on a case with unit quantities, in money that is ``budget``."""

    def __init__(self, case, budget):
        self.instance, self.budget, records = case.instance, budget, []
        exactfair.allocate(case.instance, case.method, start=case.start, observer=records.append)
        self.costs = case.instance.disutilities
        self.n, self.m = len(self.costs), len(self.costs[0])
        self.moments = [Moment(self.n)]
        for record in records:
            self.moments.append(deepcopy(self.moments[-1]))
            self.moments[-1].record = record
            self._apply(record, self.moments[-1])

    def _apply(self, record, now):
        match record:
            case steps.EquilibriumReached():
                self.prices = [fraction(p) * self.budget for p in record.outcome.prices]
                for money, share in zip(now.money, record.outcome.shares, strict=True):
                    money.update({c: self.prices[c] * fraction(x) for c, x in share.items()})
            case steps.CycleCancelled():
                for k, i in enumerate(record.agents):
                    now.money[i][record.chores[k]] -= fraction(record.amount) * self.budget
                    now.money[i][record.chores[k - 1]] += fraction(record.amount) * self.budget
                now.money = [+money for money in now.money]
            case steps.EdgeRemoved():
                freed = now.money[record.agent].pop(record.lot)
                heirs = [money for money in now.money if record.lot in money]
                for money in heirs:
                    money[record.lot] += freed / len(heirs)
            case steps.LotAssigned():
                now.bundles[record.agent][record.lot] += 1
            case steps.ChorePlaced():
                now.bundles[record.bundle][record.chore] += 1
            case steps.PartitionStarted():
                now.bundles = list(map(Counter, record.bundles))
            case steps.Relabelled():
                now.bundles[:2] = now.bundles[1], now.bundles[0]
            case steps.MovedToThird():
                now.bundles[0] -= Counter([record.chore])
                now.bundles[2] += Counter([record.chore])
            case steps.Rebalanced():
                now.bundles[1] -= Counter(record.chores)
                now.bundles[0] += Counter(record.chores)

    def first(self, kind, then=object):
        """The position of the first such record that is followed by one of the second kind."""
        records = [moment.record for moment in self.moments] + [None]
        pairs = enumerate(pairwise(records))
        return next((k for k, (a, b) in pairs if isinstance(a, kind) and isinstance(b, then)), None)

    def value(self, formula, sets, words=(), letters=()):
        """A formula's value. ``sets`` has the bundles by symbol, and ``words`` any other terms."""
        words, letters = dict(words), dict(letters)
        if formula in words:
            return words[formula]

        def call(found):
            name, letter, inside = found.groups()
            costs = self.prices if not (name or letter) else self._row(name, letter, letters)
            chores = self._chores(inside, sets, letters)
            return f"F('{sum(costs[c] * amount for c, amount in chores.items())}')"

        code = _CALL.sub(call, formula).replace("−", "-").replace("·", "*").replace("1/m", "F(1)/m")
        code = re.sub(r"(?<=[)n])(?=[(ε])|(?<=2)(?=n)", "*", code)
        names = {"n": self.n, "m": self.m, "B": self.budget, "ε": Fraction(1, 5 * self.n * self.m)}
        return eval(code, {"F": Fraction, **names, **words})

    def _row(self, name, letter, letters):
        if letter and letter.isdigit():
            return self.costs[int(letter) - 1]
        return self.costs[self.instance.agents.index(name or letters[letter])]

    def _chores(self, text, sets, letters):
        first, *changes = text.split(" ")
        chores = Counter(dict.fromkeys(range(self.m), 1) if first == "M" else sets[first])
        for sign, name in zip(changes[::2], changes[1::2], strict=True):
            if name == "c*" and name not in letters:
                chore = max(+chores, key=self.prices.__getitem__, default=None)
            else:
                chore = self.instance.chores.index(letters.get(name, name))
            chores[chore] += 1 if sign == "+" else -1
        return +chores
