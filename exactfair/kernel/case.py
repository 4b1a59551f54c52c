"""The instance and the outcome of a certificate, which all its claims are about."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from operator import mul
from typing import Any, TypeVar

from exactfair.kernel.errors import FalseClaim, Malformed, expect, require, show
from exactfair.kernel.limits import Limits, Meter, Ratio, words
from exactfair.kernel.reading import Names, array, fields, ratio
from exactfair.kernel.rules import RULE_FIELDS, read_rules
from exactfair.kernel.table import RowReader, read_numbers

Bundle = dict[int, int]  # How much of each chore.
Cost = Fraction | None  # None is infinity.
Built = TypeVar("Built")


class Case:
    """What the claims are about, in integers.

    d_i(c) is ``rows[i][c] / scales[i]``, and agent i holds ``bundles[i][c] / parts[i]`` units of
    c. A forbidden pair has 0 in ``rows``, so every use of a row also asks ``forbidden``.
    """

    bundles: list[Bundle]
    parts: list[int]
    supply: list[int]  # The units of each chore that are allocated, copies included.

    def __init__(self, document: dict[str, Any], limits: Limits) -> None:
        self.limits, self.meter = limits, Meter(limits)
        self.cache: dict[Callable[[Case], Any], Any] = {}
        self.rates: list[Fraction] = []  # Those of ``mpb``, once it is proved.
        self.version, self.least_version = document["version"], 1
        self.read_instance(document["instance"])
        market = fields(document.get("market", {}), "market", (), "prices", "shares")
        self.priced, self.fractional = "prices" in market, "shares" in market
        self.has_outcome = self.fractional or "allocation" in document
        if self.fractional == ("allocation" in document) and (self.has_outcome or self.version < 2):
            raise Malformed("a certificate needs exactly one of allocation and market.shares")
        self.prices: list[Ratio] = []
        if self.priced:
            texts = fields(market["prices"], "market.prices", self.chore)
            self.prices = [ratio(texts[name], "market.prices", limits) for name in self.chores]
            for name, (price, _) in zip(self.chores, self.prices, strict=True):
                expect(price >= 0, "the price of {} is negative", name)
            # A price that is written out pays for four products of its own length.
            self.meter.add(-sum((words(p) + words(q)) ** 2 // 8 for p, q in self.prices))
        self.surplus = document.get("surplus", 0)
        if self.fractional:
            expect("surplus" not in document, "surplus goes with an allocation, not with shares")
            self.read_shares(market["shares"])
        elif self.has_outcome:
            self.read_allocation(document["allocation"])
        else:
            self.needs_version(2, "a certificate with no allocation")
            for key in "surplus", "market", "bundle_costs":
                expect(key not in document, f"{key} has no place without an allocation or shares")
            self.bundles = [{} for _ in self.agents]
            self.parts, self.supply = [1] * self.n, self.quantities
        held = ((i, c) for i, bundle in enumerate(self.bundles) for c in bundle)
        self.forbidden_in_use = next(((i, c) for i, c in held if self.cells[i][c] is None), None)

    def needs_version(self, version: int, what: str) -> None:
        """Refuse a field or claim that is newer than the document says it is."""
        if self.version < version:
            raise Malformed(f"{what} needs version {version}, and this is version {self.version}")
        self.least_version = max(self.least_version, version)

    def read_instance(self, given: Any) -> None:
        """Read the names, quantities, weights, rules and disutilities."""
        optional = ("weights", "quantities", *RULE_FIELDS)
        fields(given, "instance", ("agents", "chores", "disutilities"), *optional)
        for key in RULE_FIELDS:
            if key in given:
                self.needs_version(2, f"the rule {key}")
        self.agents, self.chores = given["agents"], given["chores"]
        self.agent, self.chore = Names(self.agents, "agent"), Names(self.chores, "chore")
        self.n, self.m = n, m = len(self.agents), len(self.chores)
        expect(n, "the instance has no agent")
        self.limits.enforce("cells", n * m, f"a table of {n:,} by {m:,} cells")
        self.quantities = array(given.get("quantities", [1] * m), "quantities", m)
        for name, quantity in zip(self.chores, self.quantities, strict=True):
            if type(quantity) is not int or quantity < 1:
                raise Malformed(f"the quantity of {show(name)} must be a positive JSON integer")
        self.limits.enforce("units", sum(self.quantities), "the sum of the quantities")
        texts = array(given.get("weights", ["1"] * n), "weights", n)
        self.whole_weights, scale = read_numbers(texts, "the weights", self.meter)
        expect(all(self.whole_weights), "the weight 0 is not positive")
        self.meter.charge(max(scale, *self.whole_weights), 0, n)
        self.weights = [Fraction(weight, scale) for weight in self.whole_weights]
        self.total_weight = Fraction(sum(self.whole_weights), scale)
        self.rules = read_rules(given, self.agents)
        self.cells = array(given["disutilities"], "disutilities", n)
        read_row, before = RowReader(self.meter), self.meter.work
        self.rows: list[Sequence[int]] = []
        self.scales: list[int] = []
        for agent, cells in zip(self.agents, self.cells, strict=True):
            what = f"the disutilities of {show(agent)}"
            row, scale = read_row(array(cells, what, m), what)
            self.rows.append(row)
            self.scales.append(scale)
        self.column_work = n + (self.meter.work - before) // (m or 1)

    def read_allocation(self, allocation: Any) -> None:
        """Read whole bundles, which must give out every unit and exactly the stated surplus."""
        if type(self.surplus) is not int or self.surplus < 0:
            raise Malformed("surplus must be a JSON integer, 0 or more")
        self.bundles, self.supply = self.read_bundles(self.per_agent(allocation, "allocation"))
        self.parts = [1] * self.n
        for name, count, quantity in zip(self.chores, self.supply, self.quantities, strict=True):
            if count < quantity:
                raise FalseClaim(f"unallocated chore {show(name)}: {count} of {quantity} given")
        copies = sum(self.supply) - sum(self.quantities)
        hint = " (an undeclared copy)" if copies > self.surplus else ""
        require(copies == self.surplus, "the surplus is {}, not {}" + hint, copies, self.surplus)

    def read_bundles(self, lists: list[Any]) -> tuple[list[Bundle], list[int]]:
        """Lists of chores as bundles, and how many units of each chore they hold in all."""
        units = sum(len(array(names, "a bundle")) for names in lists)
        self.limits.enforce("units", units, "the number of units allocated")
        bundles: list[Bundle] = [{} for _ in lists]
        supply = [0] * self.m
        for bundle, names in zip(bundles, lists, strict=True):
            for c in map(self.chore, names):
                bundle[c] = bundle.get(c, 0) + 1
                supply[c] += 1
        return bundles, supply

    def read_shares(self, shares: Any) -> None:
        """Read fractional bundles, which must add up to the quantities."""
        self.bundles, self.parts, self.supply = [], [], self.quantities
        given: list[list[Ratio]] = [[] for _ in self.chores]
        for name, share in zip(self.agents, self.per_agent(shares, "market.shares"), strict=True):
            expect(isinstance(share, dict), "the shares of {} must be an object", name)
            amounts, parts = read_numbers(
                [*share.values()], f"the shares of {show(name)}", self.meter
            )
            expect(all(amounts), "the shares of {} must be positive amounts", name)
            self.bundles.append(dict(zip(map(self.chore, share), amounts, strict=True)))
            self.parts.append(parts)
            for c, amount in self.bundles[-1].items():
                given[c].append((amount, parts) if amount != parts else (1, 1))
        for name, total, due in zip(
            self.chores, map(self.meter.total, given), self.supply, strict=True
        ):
            require(total == due, "the shares of {} add up to {}, not {}", name, total, due)

    def charge(self, longest: int, copies: int, products: int) -> None:
        """Count work on long numbers against the limit ``cells``."""
        self.meter.charge(longest, copies, products)

    def spend(self, vectors: int, longest: int) -> None:
        """Count a replay's steps for one unit. Long vectors and numbers count for more."""
        self.meter.spend(vectors * self.n * (1 + self.n // 16 + longest.bit_length() // 1024))

    def once(self, build: Callable[["Case"], Built]) -> Built:
        """``build(self)``, computed the first time that any claim asks for it."""
        if build not in self.cache:
            self.cache[build] = build(self)
        built: Built = self.cache[build]
        return built

    def per_agent(self, value: Any, what: str) -> list[Any]:
        """The values of an object that has exactly the agents as keys, in their order."""
        return list(map(fields(value, what, self.agent).__getitem__, self.agents))

    def number(self, text: Any, what: str) -> Fraction:
        """A rational of a witness."""
        return Fraction(*ratio(text, what, self.limits))

    def confirm(self, i: int, what: str, text: Any, actual: Cost, nullable: bool = False) -> None:
        """A number stated for agent i is the recomputed one."""
        what = f"{what} of {show(self.agents[i])}"
        p, q = (1, 0) if nullable and text is None else ratio(text, what, self.limits)
        top, bottom = (1, 0) if actual is None else actual.as_integer_ratio()
        if p * bottom != top * q:
            raise FalseClaim(f"{what} is {show(actual)}, not {text or 'null'}")

    def forbidden(self, i: int, chores: Iterable[int]) -> bool:
        """Whether any of these chores is forbidden to agent i."""
        return None in map(self.cells[i].__getitem__, chores)

    def cost(self, i: int, bundle: Bundle, parts: int = 1) -> Fraction:
        """d_i of a bundle in which nothing is forbidden to her."""
        whole = sum(map(mul, map(self.rows[i].__getitem__, bundle), bundle.values()))
        self.meter.multiply(whole, denominator := self.scales[i] * parts, 2)
        return Fraction(whole, denominator)

    def view(self, i: int, j: int) -> Cost:
        """d_i(X_j)."""
        bundle = self.bundles[j]
        return None if self.forbidden(i, bundle) else self.cost(i, bundle, self.parts[j])

    @cached_property
    def burdens(self) -> list[Fraction]:
        """d_i(X_i) for each agent."""
        return list(map(self.cost, range(self.n), self.bundles, self.parts))

    @cached_property
    def earnings(self) -> list[Fraction]:
        """p(X_i) for each agent."""
        return [
            self.meter.total(
                [(self.prices[c][0] * k, self.prices[c][1] * part) for c, k in held.items()]
            )
            for held, part in zip(self.bundles, self.parts, strict=True)
        ]

    @cached_property
    def has_forbidden(self) -> bool:
        """Whether any pair is forbidden. Every other cell is a text that is not empty."""
        return not all(map(all, self.cells))

    @cached_property
    def breach(self) -> str | None:
        """How the outcome breaks a rule, if it does."""
        for i, agent in enumerate(self.agents if self.rules and self.has_outcome else ()):
            if breach := self.rules.breach(i, self.bundles[i], self.parts[i]):
                return f"{show(agent)} has {breach}"
        return None

    @cached_property
    def infeasibility(self) -> str | None:
        """A forbidden pair that the outcome uses or a rule that it breaks, if there is one."""
        if not self.forbidden_in_use:
            return self.breach
        i, c = self.forbidden_in_use
        return f"{show(self.agents[i])} holds {show(self.chores[c])}, which is forbidden to her"
