"""Certificates written from the specification by brute force, and a judge of what they claim."""

import math
import random
from collections import Counter
from fractions import Fraction
from itertools import permutations, product
from types import SimpleNamespace

from tests import brute
from tests.checker import linear
from tests.properties import enumeration

SHARES = ("prop", "prop1", "propx")
INEQUALITIES = ("ef", "ef1", "efx", "tefx", *SHARES, "pef1")
NAMES = ("feasible", *INEQUALITIES, "prop-or-tefx", "mpb", "ceei", "fpo", "po", "mms")
EQUITABLE = ("eq1", "eqx")
NEWER = ("ef1-finite", *EQUITABLE)
LOADS = ("min_loads", "max_loads")
NARROWER, IMPOSSIBLE = "fpo-narrower-loads", "rules-cannot-be-met"


def text(value):
    """A structure with its numbers as the strings of a certificate."""
    if isinstance(value, dict):
        return {key: text(item) for key, item in value.items()}
    if isinstance(value, list):
        return [text(item) for item in value]
    if value is None or isinstance(value, str | bool):
        return value
    return None if value == math.inf else str(value)


def document(rows, allocation=None, *, shares=None, prices=None, claims=(), **instance):
    """A certificate with the agents A, B, ... and the chores a, b, ... unless they are named."""
    agents = instance.pop("agents", None) or list("ABCDEFGH"[: len(rows)])
    chores = instance.pop("chores", None) or list("abcdefghijklmnopqrstuvwxyz"[: len(rows[0])])
    if "weights" in instance:
        instance["weights"] = text(instance["weights"])
    result = {
        "format": "exactfair-certificate",
        "version": 1,
        "instance": {"agents": agents, "chores": chores, "disutilities": text(rows), **instance},
    }
    if allocation is not None:
        result["allocation"] = dict(zip(agents, map(list, allocation), strict=True))
        result["surplus"] = sum(map(len, allocation)) - sum(
            instance.get("quantities", [1] * len(chores))
        )
    if prices is not None:
        result["market"] = {"prices": dict(zip(chores, text(prices), strict=True))}
    if shares is not None:
        result.setdefault("market", {})["shares"] = dict(zip(agents, text(shares), strict=True))
    result["claims"] = list(claims) or [claim("feasible", True, {})]
    return result


def claim(name, holds, witness):
    return {"property": name, "holds": holds, "witness": text(witness)}


def random_document(seed):
    """A small instance and outcome, with ties, zeros and each feature now and then."""
    rng = random.Random(seed)
    n, m = rng.choice([1, 2, 2, 2, 3, 3]), rng.choice([0, 1, 2, 3, 3, 4, 4])
    values = rng.choice([[1, 2], [0, 1, 2], range(1, 9), [Fraction(k, 6) for k in range(9)]])
    rows = [[rng.choice(values) for _ in range(m)] for _ in range(n)]
    options = {}
    if rng.random() < 0.3:
        options["weights"] = [rng.choice([1, 2, Fraction(1, 2)]) for _ in range(n)]
    quantities = [1 + (m < 4 and rng.random() < 0.25) for _ in range(m)]
    betas = [Fraction(rng.randint(1, 3), rng.randint(1, 2)) for _ in range(n)]
    prices = [min(betas[i] * rows[i][c] for i in range(n)) for c in range(m)]
    takers = [[i for i in range(n) if betas[i] * rows[i][c] == prices[c]] for c in range(m)]
    if rng.random() < 0.5:
        takers = [list(range(n))] * m
    if m and rng.random() < 0.25:
        rows[rng.randrange(n)][rng.randrange(m)] = None
    scale = sum(p * q for p, q in zip(prices, quantities, strict=True)) / Fraction(n) or 1
    options["prices"] = [p / scale for p in prices] if rng.random() < 0.8 else None
    units = [c for c in range(m) for _ in range(quantities[c])]
    if rng.random() < 0.2:
        shares = [{} for _ in range(n)]
        for c, part in product(units, [Fraction(1, 3), Fraction(2, 3)]):
            share = shares[rng.choice(takers[c])]
            share["abcd"[c]] = share.get("abcd"[c], 0) + part
        return document(rows, shares=shares, quantities=quantities, **options)
    bundles = [[] for _ in range(n)]
    for c in units + ([rng.randrange(m)] if 0 < m < 4 and rng.random() < 0.25 else []):
        bundles[rng.choice(takers[c])].append("abcd"[c])
    return document(rows, bundles, quantities=quantities, **options)


def ruled_document(seed):
    """A document of version 2 with rules, which its outcome usually keeps, and often only just."""
    rng = random.Random(seed)
    n, m, distinct = rng.choice([2, 3, 3]), rng.choice([1, 2, 3, 3]), rng.random() < 0.6
    values = rng.choice([[1, 2], [0, 1, 2], range(1, 9), [Fraction(k, 6) for k in range(9)]])
    rows = [[rng.choice(values) for _ in range(m)] for _ in range(n)]
    quantities = [rng.choice([1, 1, 2]) for _ in range(m)]
    parts = [Fraction(1, 3), Fraction(2, 3)] if rng.random() < 0.2 else [1]
    x, pick = [{} for _ in rows], rng.sample if distinct and rng.random() < 0.9 else rng.choices
    for c, part in product(range(m), parts):
        for i in pick(range(n), k=quantities[c]):
            x[i]["abc"[c]] = x[i].get("abc"[c], 0) + part
    for i, c in product(range(n), range(m)):
        if rng.random() < (0.01 if "abc"[c] in x[i] else 0.2):
            rows[i][c] = None
    loads, slack = [sum(share.values()) for share in x], [-1, *[0] * 12, *[1] * 6, 9]
    least = [max(0, math.floor(load) - rng.choice(slack)) for load in loads]
    most = [math.ceil(load) + rng.choice(slack) for load in loads]
    most = [None if high > 8 else max(low, high) for low, high in zip(least, most, strict=True)]
    options = {"quantities": quantities, "distinct": distinct}
    options |= rng.choice([{"min_loads": least}, {}]) | rng.choice([*[{"max_loads": most}] * 2, {}])
    if rng.random() < 0.3:
        options["weights"] = [rng.choice([1, 2, Fraction(1, 2)]) for _ in range(n)]
    if len(parts) > 1:
        return document(rows, shares=x, **options) | {"version": 2}
    bundles = [[c for c in share for _ in range(share[c])] for share in x]
    return document(rows, bundles, **options) | {"version": 2}


class Oracle:
    """The truth about a well-formed document's outcome, and a witness for each verdict."""

    def __init__(self, certificate):
        given, market = certificate["instance"], certificate.get("market", {})
        self.agents, self.chores = given["agents"], given["chores"]
        self.everyone = range(len(self.agents))
        self.d = [[v and Fraction(v) for v in row] for row in given["disutilities"]]
        self.w = [Fraction(w) for w in given.get("weights", [1] * len(self.agents))]
        self.quantities = given.get("quantities", [1] * len(self.chores))
        self.instance = SimpleNamespace(disutilities=self.d, weights=self.w)
        self.distinct, n = given.get("distinct", False), len(self.agents)
        limits = given.get("min_loads", [0] * n), given.get("max_loads", [None] * n)
        self.bounds = list(zip(*limits, strict=True))
        self.ruled = self.distinct or set(self.bounds) != {(0, None)}
        self.p = None
        if "prices" in market:
            self.p = [Fraction(market["prices"][c]) for c in self.chores]
        self.fractional = "shares" in market
        if self.fractional:
            shares = [market["shares"][a].items() for a in self.agents]
            self.x = [{self.chores.index(c): Fraction(v) for c, v in share} for share in shares]
            self.bundles = [list(share) for share in self.x]
        else:
            named = [certificate.get("allocation", {}).get(a, []) for a in self.agents]
            self.bundles = [[self.chores.index(c) for c in bundle] for bundle in named]
            self.x = [{c: bundle.count(c) for c in bundle} for bundle in self.bundles]
        self.units = [c for bundle in self.bundles for c in bundle]

    def view(self, i, j):
        if any(self.d[i][c] is None for c in self.x[j]):
            return math.inf
        return sum((self.d[i][c] * amount for c, amount in self.x[j].items()), Fraction(0))

    def finite(self, i, j):
        costliest = max((cost for cost in self.d[i] if cost is not None), default=0)
        return sum(costliest if self.d[i][c] is None else self.d[i][c] for c in self.bundles[j])

    def keeps(self, x, bounds=None):
        """Whether these amounts, or lists of units, keep the rules."""
        x = [Counter(share) for share in x]
        return not (self.distinct and any(k > 1 for share in x for k in share.values())) and all(
            least <= sum(share.values()) <= (math.inf if most is None else most)
            for share, (least, most) in zip(x, bounds or self.bounds, strict=True)
        )

    def improvement(self, bounds=None):
        """Shares that keep the rules and dominate the outcome, by a linear program."""
        supply = [sum(share.get(c, 0) for share in self.x) for c in range(len(self.chores))]
        burdens = [self.view(i, i) for i in self.everyone]
        return linear.allocation(self.d, supply, self.distinct, bounds or self.bounds, burdens)

    def earning(self, i):
        return sum((self.p[c] * amount for c, amount in self.x[i].items()), Fraction(0))

    def applicable(self, name):
        barred = any(None in row for row in self.d)
        return name == "feasible" or not (
            not brute.feasible(self.instance, self.bundles)
            or (self.fractional and name not in ("ef", "prop", "fpo", NARROWER, "mpb", "ceei"))
            or (self.ruled and name in (*SHARES, "prop-or-tefx", "mms", "mpb", "pef1", "ceei"))
            or (name in ("fpo", "po", NARROWER) and not self.keeps(self.x))
            or (self.p is None and name in ("mpb", "pef1", "ceei"))
            or (barred and name in (*SHARES, "prop-or-tefx", "mms"))
            or (name == "mms" and len(set(self.w)) > 1)
        )

    def truth(self, name, epsilon=None):
        """The verdict by the definition."""
        if name == "feasible":
            return brute.feasible(self.instance, self.bundles) and self.keeps(self.x)
        if name == "fpo" and self.ruled:
            return self.improvement() is None
        if name == "po" and self.ruled:
            return not any(self.po(False, honest=True))
        if name == IMPOSSIBLE:
            return linear.allocation(self.d, self.quantities, self.distinct, self.bounds) is None
        if name in NEWER:
            some = all if name == "eqx" else any
            return all(
                some(
                    (self.view(i, i) - self.d[i][c]) / self.w[i]
                    <= (self.view(j, j) if name in EQUITABLE else self.finite(i, j)) / self.w[j]
                    for c in self.x[i]
                )
                for i, j in permutations(self.everyone, 2)
                if self.x[i]
            )
        if name == "ceei":
            near = all(abs(self.earning(i) / self.w[i] - 1) <= epsilon for i in self.everyone)
            return near and self.truth("mpb")
        if name == "mpb":
            return all(self.best_buy(i, c) for i in self.everyone for c in self.x[i])
        if name == "pef1":
            priced = SimpleNamespace(disutilities=[self.p] * len(self.w), weights=self.w)
            return brute.ef1(priced, self.bundles)
        if self.fractional and name in ("ef", "prop"):
            return all(s["left"] <= s["right"] for i in self.everyone for s in self.sides(name, i))
        return brute.PROPERTIES[name](self.instance, self.bundles)

    def rate(self, i):
        pairs = zip(self.d[i], self.p, strict=True)
        return min((d / p for d, p in pairs if p and d is not None), default=0)

    def best_buy(self, i, c):
        return self.d[i][c] / self.p[c] == self.rate(i) if self.p[c] else not self.d[i][c]

    def claim(self, name, epsilon=Fraction(1, 2)):
        """The true claim, with its witness."""
        if not self.applicable(name):
            return claim(name, None, {"status": "not-applicable", "reason": "no meaning here"})
        holds = self.truth(name, epsilon)
        if name == "po" and holds and self.ruled and not self.truth("fpo"):
            return claim(name, None, {"status": "unconfirmed", "reason": "it takes cases"})
        return claim(name, holds, next(self.witnesses(name, holds, epsilon, honest=True)))

    def witnesses(self, name, holds, epsilon=Fraction(1, 2), honest=False):
        """Candidates with all their numbers right; only if ``honest`` need they prove anything."""
        if name in (*INEQUALITIES, *NEWER):
            return self.inequality(name, holds, honest)
        if name == "ceei":
            return self.ceei(holds, honest, epsilon)
        return getattr(self, name.replace("-", "_"))(holds, honest)

    def by_agent(self, values):
        return dict(zip(self.agents, values, strict=True))

    def named(self, bundles):
        return [[self.chores[c] for c in bundle] for bundle in bundles]

    def feasible(self, holds, honest):
        if holds:
            yield {}
        for i, c in product(self.everyone, range(len(self.chores))):
            if not holds and (not honest or (c in self.x[i] and self.d[i][c] is None)):
                yield {"agent": self.agents[i], "chore": self.chores[c]}
        for agent, share, (least, most) in zip(self.agents, self.x, self.bounds, strict=True):
            load = sum(share.values())
            broken = [
                (load < least, {"rule": "min-load", "load": load}),
                (most is not None and load > most, {"rule": "max-load", "load": load}),
                *(
                    (self.distinct and k > 1, {"rule": "distinct", "chore": self.chores[c]})
                    for c, k in share.items()
                ),
            ]
            if self.ruled and not holds:
                yield from ({"agent": agent, **how} for so, how in broken if so or not honest)

    def own_side(self, name, i):
        worth = self.p if name == "pef1" else self.d[i]
        pick = max if "1" in name else min
        c = None if name in ("ef", "prop") else pick(self.x[i], key=worth.__getitem__, default=None)
        removed = 0 if c is None else worth[c]
        left = (self.earning(i) if name == "pef1" else self.view(i, i)) - removed
        left = left if name in SHARES else left / self.w[i]
        return {"chore": None if c is None else self.chores[c], "left": left}, removed

    def sides(self, name, i):
        entry, removed = self.own_side(name, i)
        entry["agent"] = self.agents[i]
        if name in SHARES:
            share = sum(self.view(i, j) for j in self.everyone) * self.w[i] / sum(self.w)
            return [{**entry, "other": None, "right": share}]
        theirs = {
            "pef1": self.earning,
            "ef1-finite": lambda j: self.finite(i, j),
            **dict.fromkeys(EQUITABLE, lambda j: self.view(j, j)),
        }.get(name, lambda j: self.view(i, j))
        moved = removed if name == "tefx" else 0
        return [
            {**entry, "other": self.agents[j], "right": (theirs(j) + moved) / self.w[j]}
            for j in self.everyone
            if j != i
        ]

    def entry(self, name, i):
        entry = self.own_side(name, i)[0]
        if name in (*SHARES, "pef1", *EQUITABLE):
            entry["right"] = min((side["right"] for side in self.sides(name, i)), default=None)
        return entry

    def violations(self, name, i, honest=True):
        return [s for s in self.sides(name, i) if not honest or s["left"] > s["right"]]

    def inequality(self, name, holds, honest):
        extra = {}
        if name in ("ef1", "ef1-finite", "efx", "prop"):
            sides = [(s["left"], s["right"]) for i in self.everyone for s in self.sides(name, i)]
            needs = [a / b if b else math.inf for a, b in sides if a and b != math.inf]
            extra["alpha"] = "inf" if math.inf in needs else max(needs, default=0)
        if holds:
            yield {"agents": self.by_agent(self.entry(name, i) for i in self.everyone), **extra}
        else:
            yield from (s | extra for i in self.everyone for s in self.violations(name, i, honest))

    def prop_or_tefx(self, holds, honest):
        if holds:
            for ways in product(["prop", "tefx"], repeat=len(self.agents)):
                if not honest or not any(self.violations(by, i) for i, by in enumerate(ways)):
                    entries = ({"by": by, **self.entry(by, i)} for i, by in enumerate(ways))
                    yield {"agents": self.by_agent(entries)}
            return
        for i, k in product(self.everyone, repeat=2):
            pairs = product(self.violations("prop", i, honest), self.violations("tefx", k, honest))
            yield from ({"prop": a, "tefx": b} for a, b in pairs if i == k or not honest)

    def mpb(self, holds, honest):
        if holds:
            yield {"rates": self.by_agent(map(self.rate, self.everyone))}
            own = [self.view(i, i) / (self.earning(i) or 1) for i in self.everyone]
            yield {"rates": self.by_agent(own)}
            return
        chores = range(len(self.chores))
        for i, c, b in product(self.everyone, chores, [None, *chores]):
            d, p = self.d[i], self.p
            if not honest or (
                c in self.x[i]
                and (d[c] and not p[c] if b is None else d[b] is not None)
                and (b is None or d[c] * p[b] > d[b] * p[c])
            ):
                better = None if b is None else self.chores[b]
                yield {"agent": self.agents[i], "chore": self.chores[c], "better": better}

    def ceei(self, holds, honest, epsilon):
        earnings = self.by_agent(map(self.earning, self.everyone))
        for witness in self.mpb(holds, honest):
            evidence = {**witness, "earnings": earnings} if holds else {"mpb": witness}
            yield {"epsilon": epsilon, **evidence}
        for (agent, earning), weight in zip(earnings.items(), self.w, strict=True):
            if not holds and (not honest or abs(earning / weight - 1) > epsilon):
                yield {"epsilon": epsilon, "agent": agent, "earning": earning}

    def duals(self, bounds):
        weights, multipliers = linear.duals(self.d, self.x, self.distinct, bounds)
        return {"weights": self.by_agent(weights), "load_multipliers": self.by_agent(multipliers)}

    def moves_to(self, y):
        """The trade that turns the outcome into the shares y."""
        for c, chore in enumerate(self.chores):
            gains = self.by_agent(y[i][c] - self.x[i].get(c, 0) for i in self.everyone)
            for giver, taker in permutations(self.agents, 2):
                if (amount := min(-gains[giver], gains[taker])) > 0:
                    gains[giver], gains[taker] = gains[giver] + amount, gains[taker] - amount
                    yield {"from": giver, "to": taker, "chore": chore, "amount": amount}

    def fpo(self, holds, honest):
        if self.ruled and honest:
            yield (
                self.duals(self.bounds)
                if holds
                else {"trade": [*self.moves_to(self.improvement())]}
            )
        if holds:
            betas = [Fraction(1)] * len(self.agents)
            for _, i, k in product(self.everyone, repeat=3):
                for c in self.x[i]:
                    if self.d[i][c] and self.d[k][c]:
                        betas[i] = min(betas[i], betas[k] * self.d[k][c] / self.d[i][c])
            yield {"weights": self.by_agent(betas)}
            return
        for i, k in permutations(self.everyone, 2):
            for c in self.x[i]:
                if not honest or (self.d[i][c] and self.d[k][c] == 0):
                    yield self.trade([(i, k, c)], [1])
        for ring in (r for size in (2, 3) for r in permutations(self.everyone, size)):
            for chores in product(*([c for c in self.x[i] if self.d[i][c]] for i in ring)):
                moves = list(zip(ring, ring[1:] + ring[:1], chores, strict=True))
                if all(self.d[k][c] for _, k, c in moves):
                    amounts = [Fraction(1)]  # Each giver but the first is left exactly as well off.
                    for (_, k, c), onward in zip(moves, chores[1:], strict=False):
                        amounts.append(amounts[-1] * self.d[k][c] / self.d[k][onward])
                    if (
                        not honest
                        or math.prod(self.d[k][c] / self.d[i][c] for i, k, c in moves) < 1
                    ):
                        yield self.trade(moves, amounts)

    def trade(self, moves, amounts):
        pairs = list(zip(moves, amounts, strict=True))
        size = min(Fraction(self.x[i][c]) / amount for (i, _, c), amount in pairs)
        names = self.agents
        return {
            "trade": [
                {"from": names[i], "to": names[k], "chore": self.chores[c], "amount": amount * size}
                for (i, k, c), amount in pairs
            ]
        }

    def po(self, holds, honest):
        if holds:
            if not honest or self.truth("fpo"):
                yield from self.fpo(True, honest)
            yield {"replay": True}
            return
        now = [self.view(i, i) for i in self.everyone]
        for other in brute.partitions(self.units, len(now)):
            then = [brute.cost(self.instance, i, bundle) for i, bundle in enumerate(other)]
            better = then != now and all(then[i] <= now[i] for i in self.everyone)
            if not honest or (better and self.keeps(other)):
                yield {"allocation": self.by_agent(self.named(other))}

    def mms(self, holds, honest):
        partitions = list(brute.partitions(self.units, len(self.agents)))
        best = [
            min(
                (max(brute.cost(self.instance, i, b) for b in parts), parts) for parts in partitions
            )
            for i in self.everyone
        ]
        shares = [{"value": value, "partition": self.named(parts)} for value, parts in best]
        alpha = max(self.view(i, i) / (best[i][0] or 1) for i in self.everyone)
        for extra in {"shares": self.by_agent(shares), "alpha": alpha}, {}:
            if holds:
                lefts = ({"left": self.view(i, i)} for i in self.everyone)
                yield {"agents": self.by_agent(lefts), **extra}
            for i, (value, parts) in enumerate(best):
                if not holds and (not honest or self.view(i, i) > value):
                    sides = {"left": self.view(i, i), "right": value}
                    yield {"agent": self.agents[i], "partition": self.named(parts)} | sides | extra

    def bundle_costs(self):
        holders = [j for j in self.everyone if self.x[j]]
        rows = [[self.view(i, j) for j in holders] for i in self.everyone]
        return {"holders": [self.agents[j] for j in holders], "rows": text(rows)}


def certified(certificate, *names):
    """The document with the true claim of each property; of all, and its table, if none given."""
    oracle = Oracle(certificate)
    table = {} if names else {"bundle_costs": oracle.bundle_costs()}
    return certificate | table | {"claims": [oracle.claim(name) for name in names or NAMES]}


def assert_true(certificate):
    """Everything that an accepted document states is so, by the definitions."""
    oracle = Oracle(certificate)
    supply = [sum(share.get(c, 0) for share in oracle.x) for c in range(len(oracle.chores))]
    if "allocation" in certificate or oracle.fractional:
        assert all(s >= q for s, q in zip(supply, oracle.quantities, strict=True))
        assert sum(supply) - sum(oracle.quantities) == certificate.get("surplus", 0)
        assert oracle.truth("feasible") or any(
            (entry["property"], entry["holds"]) == ("feasible", False)
            for entry in certificate["claims"]
        )
    for entry in certificate["claims"]:
        name, holds, witness = entry["property"], entry["holds"], entry["witness"]
        if name in ("none-exists", "count", "fewest-moves"):
            assert holds is None or enumeration.is_true(certificate, entry)
            continue
        assert oracle.applicable(name) == (witness.get("status") != "not-applicable")
        if holds and name == NARROWER:
            bounds = [
                [witness[key][a] and int(Fraction(witness[key][a])) for key in LOADS]
                for a in oracle.agents
            ]
            assert oracle.keeps(oracle.x, bounds) and oracle.improvement(bounds) is None
        elif holds is not None:
            assert holds == oracle.truth(name, Fraction(witness.get("epsilon", 0))), name
        if "alpha" in witness:
            alpha, right = witness["alpha"], oracle.claim(name)["witness"]["alpha"]
            assert alpha == right or Fraction(alpha) == Fraction(right), name
    if "bundle_costs" in certificate:
        stated = certificate["bundle_costs"]
        rows = [[cell and str(Fraction(cell)) for cell in row] for row in stated["rows"]]
        assert stated | {"rows": rows} == oracle.bundle_costs()
