"""Small instances, with friendly numbers, whose run shows the chosen parts of a proof."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, pairwise
from random import Random
from typing import NamedTuple

from gmpy2 import mpq

from exactfair.lemmas.cases import Case, Setup
from exactfair.methods.registry import Plan, run
from exactfair.model import steps
from exactfair.model.arguments import require_one_of
from exactfair.model.errors import InputError, UndecidedError
from exactfair.model.instance import Instance, problem_of
from exactfair.model.outcome import Outcome
from exactfair.model.problem import Problem
from exactfair.model.text import listing, plural

Records = Sequence[steps.Step]

AGENTS = ("Ana", "Bo", "Cleo", "Dev", "Eli", "Fay", "Gus", "Hana")
CHORES = """bins dishes laundry cooking floors shopping garden windows ironing dusting oven fridge
car dog post bills beds bath stairs hedge attic cellar porch shed""".split()  # noqa: SIM905
_SIZES = {
    "surplus": ((3, 5), (3, 6), (4, 6), (4, 8), (6, 10)),
    "three-agents": ((3, 6), (3, 7), (3, 9), (3, 12)),
}
_TRIES, _PATIENCE, _DEAREST = 6000, 1500, 12


class Feature(NamedTuple):
    """Something that can happen in a run of a method."""

    method: str
    meaning: str
    shown: Callable[[Records], bool]


def _has(kind: type[steps.Step], **fields: object) -> Callable[[Records], bool]:
    return lambda records: any(
        isinstance(r, kind) and all(getattr(r, name) == value for name, value in fields.items())
        for r in records
    )


def _follows(first: type[steps.Step], second: type[steps.Step]) -> Callable[[Records], bool]:
    return lambda records: any(
        isinstance(a, first) and isinstance(b, second) for a, b in pairwise(records)
    )


FEATURES = {
    "cycle": Feature("surplus", "a cycle is cancelled (Lemma 1)", _has(steps.CycleCancelled)),
    "cut": Feature(
        "surplus", "Phase 1 cuts an edge (Observation 1, Lemma 2)", _has(steps.EdgeRemoved)
    ),
    "rounds": Feature(
        "surplus",
        "a cut makes a new leaf, so Phase 1 goes round again",
        _follows(steps.EdgeRemoved, steps.LotAssigned),
    ),
    "parent": Feature(
        "surplus",
        "an agent takes her parent chore (Observation 3)",
        _has(steps.LotAssigned, role="parent"),
    ),
    "child": Feature(
        "surplus",
        "an agent takes a child chore (Observation 5)",
        _has(steps.LotAssigned, role="child"),
    ),
    "copy": Feature(
        "surplus", "a chore is copied (Observation 4)", _has(steps.LotAssigned, role="copy")
    ),
    "trees": Feature(
        "surplus",
        "Phase 2 has more than one tree",
        lambda records: sum(isinstance(r, steps.TreeRooted) for r in records) > 1,
    ),
    "move": Feature(
        "three-agents", "a chore moves to X_3 (Observation 7)", _has(steps.MovedToThird)
    ),
    "stay": Feature(
        "three-agents",
        "a move needs no rebalancing (Lemma 4)",
        _follows(steps.MovedToThird, steps.IterationEnded),
    ),
    "rebalance": Feature(
        "three-agents", "X_1 and X_2 are rebalanced (Lemma 5)", _has(steps.Rebalanced)
    ),
    "swap": Feature("three-agents", "X_1 and X_2 swap names", _has(steps.Relabelled)),
    "tefx": Feature(
        "three-agents", "the run ends with tEFX", _has(steps.PartitionHandedOut, ending="tefx")
    ),
    "proportional": Feature(
        "three-agents",
        "the run ends proportional (Observations 8 to 10)",
        _has(steps.PartitionHandedOut, ending="proportional"),
    ),
}


def example(
    show: str | Iterable[str],
    *,
    agents: int | None = None,
    chores: int | None = None,
    seed: int | str = 0,
) -> Case:
    """A small case whose run shows all that is asked for.

    Parameters
    ----------
    show
        Parts of one proof, as a list or joined by commas. For Theorem 1: ``cycle``, ``cut``,
        ``rounds``, ``parent``, ``child``, ``copy`` and ``trees``. For Theorem 2: ``move``,
        ``stay``, ``rebalance``, ``swap``, ``tefx`` and ``proportional``.
    agents, chores
        At most 8 and 24. By default, a few sizes are tried from 3 agents and 5 chores upwards.
    seed
        A number or any text, such as a student's name. The same seed gives the same case.

    Returns
    -------
    Case
        For ``explain``, ``what_if`` or ``lemmas.check``. If the search finds none, it raises
        ``UndecidedError``.

    Examples
    --------
    >>> example("cycle,cut,copy", seed=1)
    <Case: 3 agents, 5 chores, from a given outcome>

    References
    ----------
    Akrami, Chaudhury, Garg, Mehlhorn and Mehta, *Fair and Efficient Allocation of Indivisible
    Chores with Surplus*, Theorems 1 and 2.
    """
    names = feature_names(show)
    method = FEATURES[names[0]].method
    sizes = _sizes(method, agents, chores)
    for n, m in sizes:
        random = Random(f"{seed} {n} {m}")
        search = _markets(random, n, m, names) if method == "surplus" else _climb(random, m, names)
        for setup, shown in islice(search, _TRIES if (n, m) == sizes[-1] else _TRIES // 8):
            if shown == len(names) and len(set(map(tuple, setup.problem.rows))) == n:
                return Case(setup, method)
    tried = listing([f"{n} × {m}" for n, m in sizes])
    raise UndecidedError(
        f"no example of {listing(names)} turned up at {tried}, which does not show that there is "
        "none; try a larger size or another seed"
    )


def feature_names(show: str | Iterable[str]) -> list[str]:
    """Known features of one method, each once."""
    items = list(show) if isinstance(show, Iterable) and not isinstance(show, str) else [show]
    names = [
        name for part in ",".join(map(str, items)).split(",") if (name := part.strip().lower())
    ]
    for name in names or [""]:
        require_one_of("feature", name, FEATURES)
    first = {FEATURES[name].method: name for name in reversed(names)}
    if len(first) > 1:
        raise InputError(
            f"{first['surplus']} belongs to Theorem 1 and {first['three-agents']} to Theorem 2; "
            "an example shows one of them"
        )
    if {"tefx", "proportional"} <= set(names):
        raise InputError("a run has one ending: ask for tefx or for proportional")
    return list(dict.fromkeys(names))


def _sizes(method: str, agents: int | None, chores: int | None) -> list[tuple[int, int]]:
    for what, given, most in (("agents", agents, len(AGENTS)), ("chores", chores, len(CHORES))):
        if given is not None and (type(given) is not int or not 2 <= given <= most):
            raise InputError(f"an example has from 2 to {plural(most, what[:-1])}, not {given!r}")
    if method == "three-agents" and agents not in (None, 3):
        raise InputError(f"Theorem 2 is about exactly 3 agents, not {agents}")
    sizes = ((agents or n, chores or m + max((agents or n) - n, 0)) for n, m in _SIZES[method])
    return list(dict.fromkeys(sizes))


def _shown(setup: Setup, names: Sequence[str]) -> int:
    """How many of the features the run shows. One in which a cut splits a coin shows none."""
    records: list[steps.Step] = []
    run(setup.problem, Plan(method=FEATURES[names[0]].method, start=setup.start), records.append)
    budget = 5 * setup.problem.n * setup.problem.m
    cuts = (r for r in records if isinstance(r, steps.EdgeRemoved))
    whole = all((cut.payment * budget / len(cut.heirs)).denominator == 1 for cut in cuts)
    return whole * sum(FEATURES[name].shown(records) for name in names)


def _problem(rows: Sequence[Sequence[int]]) -> Problem:
    return problem_of(Instance(rows, agents=AGENTS[: len(rows)], chores=CHORES[: len(rows[0])]))


def _climb(random: Random, m: int, names: Sequence[str]) -> Iterator[tuple[Setup, int]]:
    """Costs for three agents. A change to a few of them is kept unless the run then shows less."""
    while True:
        rows, best = [[random.randint(1, _DEAREST) for _ in range(m)] for _ in range(3)], 0
        for _ in range(_PATIENCE):
            changed = [list(row) for row in rows]
            for _ in range(random.randint(1, 3)):
                random.choice(changed)[random.randrange(m)] = random.randint(1, _DEAREST)
            setup = Setup(_problem(changed))
            if (shown := _shown(setup, names)) >= best:
                rows, best = changed, shown
            yield setup, shown


def _markets(random: Random, n: int, m: int, names: Sequence[str]) -> Iterator[tuple[Setup, int]]:
    for _ in range(_TRIES):
        if setup := _market(random, n, m, names):
            yield setup, _shown(setup, names)


def _market(random: Random, n: int, m: int, names: Sequence[str]) -> Setup | None:
    """An approximate equilibrium, with costs made to fit it.

    With a budget of 5nm, the paper's ε is one unit of money. An edge is cut only if its agent
    earns the whole budget from her other chores, so it carries that one unit. That is why random
    instances seldom have a cut.
    """
    budget, fewest = 5 * n * m, max(6, 2 * m // n + 1)
    coins = [c for c in range(2, budget // fewest + 1) if not budget % c] or [2 + budget % 2 * 3]
    coin = random.choice(([c for c in coins if not c % 5] or coins)[-2:])
    cutter = random.randrange(n) if {"cut", "rounds"} & set(names) else None
    edges = _edges(random, n, m, cutter, "cycle" in names)
    if not all(0 < len(chores) <= budget // coin for chores in edges):
        return None
    paid = [
        dict(zip(each, _split(random, budget // coin, len(each)), strict=True)) for each in edges
    ]
    prices = [sum(row.get(c, 0) for row in paid) for c in range(m)]
    money = [{c: amount * coin for c, amount in row.items()} for row in paid]
    if cutter is not None:
        giver = random.choice([i for i in range(n) if i != cutter])
        chore = random.choice(edges[giver])
        money[giver][chore] -= 1
        money[cutter][chore] = 1
    rows = []
    for row in money:
        rate = random.randint(1, 2 if max(prices) < 10 else 1)
        rows.append(
            [rate * p + (0 if c in row else random.randint(1, 3)) for c, p in enumerate(prices)]
        )
    shares = [{c: mpq(amount, prices[c] * coin) for c, amount in row.items()} for row in money]
    return Setup(_problem(rows), None, Outcome([mpq(p * coin, budget) for p in prices], shares))


def _edges(random: Random, n: int, m: int, alone: int | None, cycle: bool) -> list[list[int]]:
    """Each agent's chores. One agent may be ``alone`` on all of hers."""
    owners = [*range(n), *(random.randrange(n) for _ in range(m - n))][:m]
    random.shuffle(owners)
    edges = [{c for c in range(m) if owners[c] == i} for i in range(n)]
    others = [i for i in range(n) if i != alone]
    common = [c for c in range(m) if owners[c] != alone]
    for _ in range(random.randint(1, n + 1) if common else 0):
        edges[random.choice(others)].add(random.choice(common))
    if cycle and min(len(others), len(common)) > 1:
        pair = random.sample(common, 2)
        for agent in random.sample(others, 2):
            edges[agent].update(pair)
    return list(map(sorted, edges))


def _split(random: Random, total: int, parts: int) -> Iterator[int]:
    cuts = [0, *sorted(random.sample(range(1, total), parts - 1)), total]
    return (high - low for low, high in pairwise(cuts))
