"""Claims for all real costs: known answers, planted faults, and enumeration on a grid."""

import json
import math
import random
from fractions import Fraction
from functools import partial
from itertools import product
from pathlib import Path
from runpy import run_path

import pytest
import z3

from exactfair import InputError, Instance, UnsupportedError, lemmas
from exactfair.lemmas import Comparison, decide, longest_first, round_robin, worst_case
from exactfair.lemmas.decision import existence, exploring, scheduling, solvers
from exactfair.lemmas.decision.farkas import contradicts, satisfies
from exactfair.lemmas.decision.markets import forests
from exactfair.methods.surplus import rounding
from exactfair.methods.three_agents import method as three_agents
from tests import brute

EXAMPLES = run_path(str(Path(__file__).parents[2] / "examples" / "algorithms.py"))
OBSERVATIONS = ["lemma-2", *(f"observation-{k}" for k in range(1, 7))]


def grid(n, m, top):
    return product(product(range(top + 1), repeat=m), repeat=n)


def holds(name, rows, bundles):
    return getattr(brute, name.replace("-", "_"))(Instance(rows), bundles)


def mms_ratio(instance, bundles):
    shares = [brute.maximin_share(instance, bundles, i) for i in range(len(bundles))]
    return max(brute.cost(instance, i, bundles[i]) / s for i, s in enumerate(shares) if s)


def test_round_robin_is_ef1():
    decision = decide("ef1", agents=3, chores=5, algorithm=round_robin)
    assert (decision.status, decision.checked, decision.counterexample) == ("proved", True, None)
    assert decision.multipliers > 0
    with pytest.raises(TypeError, match="not a boolean"):
        bool(decision)


@pytest.mark.parametrize(
    ("algorithm", "n", "m", "family", "ratio"),
    [
        (longest_first, 2, 5, "identical", Fraction(7, 6)),
        (longest_first, 3, 7, "identical,sorted", Fraction(11, 9)),
        (round_robin, 3, 7, "identical,sorted", Fraction(5, 3)),
        (round_robin, 2, 3, "ordered", Fraction(3, 2)),
        (EXAMPLES["lightest_bundle"], 2, 3, "identical", Fraction(3, 2)),
    ],
)
def test_textbook_ratios(algorithm, n, m, family, ratio):
    worst = worst_case("mms", agents=n, chores=m, algorithm=algorithm, family=family)
    assert (worst.status, worst.ratio, worst.attained) == ("proved", ratio, True)
    assert mms_ratio(worst.instance, algorithm(worst.instance.disutilities)) == ratio


def test_a_factor_is_proved_at_the_ratio_and_refuted_below_it():
    ask = partial(decide, agents=2, chores=5, algorithm=longest_first, family="identical")
    assert ask("7/6-mms").status == "proved"
    instance = ask("1.16-mms").counterexample.instance
    assert sorted(instance.disutilities[0]) == [2, 2, 2, 3, 3]


def test_ratios_that_are_infinite_or_only_approached():
    ask = partial(worst_case, agents=2, algorithm=round_robin)
    outcomes = [
        (worst.ratio, worst.attained, worst.reached)
        for worst in (
            ask("efx", chores=3),
            ask("efx", chores=3, family="positive"),
            ask("prop", chores=2, family="positive"),
            ask("ef1", chores=2),
        )
    ]
    assert outcomes[0] == (math.inf, True, math.inf)
    assert outcomes[1][:2] == (math.inf, False) and 1000 < outcomes[1][2] < math.inf
    assert outcomes[2][:2] == (2, False) and Fraction(1999, 1000) < outcomes[2][2] < 2
    assert outcomes[3] == (0, True, 0)


def test_no_order_of_the_chores_is_assumed():
    def careless(costs):
        row = costs[0]
        order = sorted(range(4), key=row.__getitem__, reverse=True)
        odd = order == [2, 0, 3, 1] and row[0] == row[3]
        return [[0, 1, 2, 3], []] if odd else longest_first(costs)

    for family in ("identical", "ordered", "any"):
        decision = decide("2-prop,3/2-mms", agents=2, chores=4, algorithm=careless, family=family)
        assert decision.status == "refuted"
    ask = partial(decide, "efx", agents=2, chores=4, algorithm=careless)
    assert ask(family="identical,sorted").status == "proved"
    first, second, third, fourth = ask(family="identical").counterexample.instance.disutilities[0]
    assert third > first == fourth > second


def test_a_claim_that_fails_on_one_hyperplane():
    def off_the_plane(costs):
        return 1009 * costs[0][0] != 997 * costs[1][2] + 3 * costs[0][1] + 7

    (a, b, _), (_, _, c) = decide(
        off_the_plane, agents=2, chores=3
    ).counterexample.instance.disutilities
    assert 1009 * a == 997 * c + 3 * b + 7
    huge = decide(lambda d: d[0][0] * (10**20 + 1) != 10**20, agents=1, chores=1)
    assert huge.counterexample.instance.disutilities == ((Fraction(10**20, 10**20 + 1),),)


@pytest.mark.parametrize("bundles", [[[0], []], [[0, 1], [1]], [[0, 0], []]])
def test_a_dropped_or_doubled_chore_refutes(bundles):
    def algorithm(costs):
        return bundles if costs[0][0] == 2 * costs[1][1] > 0 else [[0], [1]]

    for ask in (decide, worst_case):
        result = ask("ef1", agents=2, chores=2, algorithm=algorithm)
        assert result.status == "refuted" and "is handed out" in result.reason
    assert result.ratio is None


def test_inequalities():
    bound = EXAMPLES["first_picker_is_within_half"]
    assert [decide(bound, agents=2, chores=m).status for m in (4, 3)] == ["proved", "refuted"]
    slacks = [worst_case(bound, agents=2, chores=3, family=f) for f in ("normalised", "any")]
    assert [(w.slack, w.attained) for w in slacks] == [(Fraction(-1, 2), True), (-math.inf, False)]
    assert "Vacuous" in str(decide(lambda d: False if d[0][0] < 0 else None, agents=1, chores=1))

    def strict(costs):
        yield Comparison(costs[0][0], "<", math.inf)
        yield Comparison(max(costs[0]), "<", sum(costs[0]))

    statuses = [decide(strict, agents=1, chores=2, family=f).status for f in ("positive", "any")]
    assert statuses == ["proved", "refuted"]


def generated(seed, n, m):
    """A small algorithm with arbitrary tests, orders and tie-breaks."""
    source = random.Random(seed)
    key, test = ([source.randint(-1, 2) for _ in range(n)] for _ in range(2))
    reverse, kind, pivot = source.random() < 0.7, source.randrange(4), source.randrange(m)

    def algorithm(costs):
        def mixed(weights, chore):
            return sum(w * row[chore] for w, row in zip(weights, costs, strict=True))

        bundles = [[] for _ in range(n)]
        for turn, c in enumerate(sorted(range(m), key=lambda c: mixed(key, c), reverse=reverse)):
            loads = [sum(costs[i][k] for k in bundles[i]) for i in range(n)]
            scores = [loads, [row[c] for row in costs], [len(b) for b in bundles], loads][kind]
            tied = kind == 3 and mixed(test, c) == costs[0][pivot]
            bundles[turn % n if tied else scores.index(min(scores))].append(c)
        return bundles

    return algorithm


PROPERTIES = ("ef1", "efx", "tefx", "prop1", "propx", "prop-or-tefx", "mms", "po")


@pytest.mark.parametrize(("family", "m", "top"), [("any", 3, 2), ("identical", 4, 3)])
def test_generated_algorithms_against_a_grid(family, m, top):
    tables = list(grid(2, m, top)) if family == "any" else [r * 2 for r in grid(1, m, top)]
    statuses = []
    for seed in range(24):
        algorithm, name = generated(seed, 2, m), PROPERTIES[seed % len(PROPERTIES)]
        decision = decide(name, agents=2, chores=m, algorithm=algorithm, family=family, workers=1)
        statuses.append(decision.status)
        if decision.status == "proved":
            assert all(holds(name, rows, algorithm(rows)) for rows in tables), seed
        else:
            rows = decision.counterexample.instance.disutilities
            assert not holds(name, rows, algorithm(rows)), seed
    assert min(statuses.count("proved"), statuses.count("refuted")) >= 4


def test_no_grid_point_exceeds_a_worst_ratio():
    instances = [Instance(rows * 2) for rows in grid(1, 4, 2)][1:]
    for seed in range(6):
        algorithm = generated(seed, 2, 4)
        worst = worst_case("mms", agents=2, chores=4, algorithm=algorithm, family="identical")
        assert all(mms_ratio(x, algorithm(x.disutilities)) <= worst.ratio for x in instances)
        assert mms_ratio(worst.instance, algorithm(worst.instance.disutilities)) == worst.reached


def test_multipliers_are_checked_exactly():
    above, below = ((1, -1, 0), True), ((-1, 1, 0), False)
    assert contradicts([above, below], [1, 1])
    for multipliers in ([0, 0], [2, 1], [-1, -1]):
        assert not contradicts([above, below], multipliers)
    assert not contradicts([(above[0], False), below], [1, 1])
    assert satisfies([above], (2, 1, 1)) and not satisfies([above], (1, 1, 1))


def test_a_solver_that_lies_proves_nothing(monkeypatch):
    def empty(*arguments):
        return False, (1,) * len(arguments[-1])

    monkeypatch.setattr(solvers.Solver, "_by_highs", empty)
    ask = partial(decide, "efx", agents=2, chores=3, algorithm=round_robin)
    assert ask().status == "refuted"
    monkeypatch.setattr(solvers, "_by_z3", empty)
    assert (ask().status, ask().checked) == ("undecided", False)


def test_efx_exists_and_the_query_says_so(tmp_path):
    decision = decide("efx", agents=3, chores=5, directory=tmp_path)
    assert (decision.status, decision.checked) == ("proved", False) and "Z3 alone" in str(decision)
    solver = z3.Solver()
    solver.from_file(decision.file)
    assert solver.check() == z3.unsat and Path(decision.file).read_text() == decision.query


@pytest.mark.parametrize(
    ("claim", "m", "status"),
    [
        ("ef1,po", 3, "proved"),
        ("mms,propx", 3, "proved"),
        ("efx,po", 3, "refuted"),
        ("prop", 3, "refuted"),
    ],
)
def test_existence_against_enumeration(claim, m, status):
    def exists(rows):
        splits = ([[c for c in range(m) if o[c] == i] for i in (0, 1)] for (o,) in grid(1, m, 1))
        return any(all(holds(name, rows, split) for name in claim.split(",")) for split in splits)

    decision = decide(claim, agents=2, chores=m)
    assert decision.status == status
    if decision.counterexample:
        assert not exists(decision.counterexample.instance.disutilities)
    else:
        assert all(map(exists, grid(2, m, 1)))


def test_splitting_the_query_changes_no_answer(monkeypatch):
    monkeypatch.setattr(existence, "CONFLICTS", 5)
    decision = decide("efx", agents=3, chores=4, workers=2)
    assert decision.status == "proved" and decision.runs > 2
    assert decide("efx,po", agents=2, chores=4, family="positive", workers=1).status == "proved"
    assert decide("99/100-mms", agents=2, chores=4, workers=1).status == "refuted"


def test_the_forests_are_all_there():
    for n, m in [(2, 3), (3, 3), (3, 4)]:
        trees = [f for f in forests(n, m) if sum(map(len, f)) == n + m - 1]
        assert len(set(trees)) == n ** (m - 1) * m ** (n - 1)
    assert len(forests(2, 2)) == 6


def test_algorithm_one_for_every_acyclic_equilibrium():
    decision = decide(["theorem-1", *OBSERVATIONS], agents=3, chores=3, workers=1)
    assert (decision.status, decision.checked) == ("proved", True)
    assert "Propositions 2 and 1" in str(decision) and "Vacuous" not in str(decision)
    assert "Vacuous" in str(decide("tightness", agents=2, chores=2))


def test_the_erratum_is_found_and_replays(tmp_path):
    decision = decide("observation-6-strict", agents=3, chores=4, directory=tmp_path)
    saved = json.loads(Path(decision.file).read_text())
    assert lemmas.check(saved)["observation-6-strict"].holds is False


def test_what_a_sweep_refutes_at_too_large_an_epsilon_is_refuted():
    report = lemmas.sweep(90, agents=2, chores=4, epsilon="1/m", features=False)
    refuted = [name for name in report.refuted if name in OBSERVATIONS]
    assert refuted
    for name in refuted:
        instance = report[name].counterexample.instance
        size = {"agents": len(instance.agents), "chores": len(instance.chores)}
        assert decide(name, epsilon="1/m", **size).status == "refuted"


def test_least_slacks():
    worst = worst_case("observation-5", agents=2, chores=2)
    assert (worst.slack, worst.attained, worst.ratio) == (0, True, None)
    worst = worst_case("observation-2", agents=2, chores=1)
    assert worst.slack == lemmas.check(worst.case)["observation-2"].slack == Fraction(1, 5)
    assert worst_case("theorem-2", agents=3, chores=2).slack == 0


@pytest.mark.parametrize("statement", ["observation-6", "theorem-1"])
def test_a_planted_fault_in_the_rounding_is_refuted(monkeypatch, statement):
    def at_most(self, agent):  # It errs only where an agent is a hair above her threshold.
        return self.earnings[agent] <= self.thresholds[agent] + Fraction(1, 1000)

    monkeypatch.setattr(rounding._Rounding, "below_threshold", at_most)
    decision = decide(statement, agents=3, chores=3, workers=1)
    assert lemmas.check(decision.counterexample)[statement].holds is False


@pytest.mark.parametrize(
    ("family", "member"),
    [
        ("positive", lambda a, b: min(*a, *b) > 0),
        ("identical", lambda a, b: a == b),
        (
            "ordered",
            lambda a, b: not ((a[0] < a[1] and b[0] > b[1]) or (a[0] > a[1] and b[0] < b[1])),
        ),
        ("sorted", lambda a, b: a[0] >= a[1] and b[0] >= b[1]),
        ("first-sorted", lambda a, b: a[0] >= a[1]),
        ("normalised", lambda a, b: sum(a) == sum(b) == 1),
    ],
)
def test_a_family_has_its_members_and_no_others(family, member):
    ask = partial(decide, agents=2, chores=2, family=family)
    assert ask(lambda d: member(*d)).status == "proved"
    for a, b in product([[0, 1], [1, 0], [1, 1], [1, 2]], repeat=2):
        assert (ask(lambda d, point=[a, b]: d != point).status == "refuted") == member(a, b)


def test_the_three_agent_method():
    names = "theorem-2,lemma-3,invariant-1,invariant-2,invariant-3"
    decision = decide(names, agents=3, chores=3, workers=1)
    assert (decision.status, decision.notes) == ("proved", ())
    assert decide("lemma-3", agents=2, chores=4).status == "proved"


def test_a_planted_fault_in_the_three_agent_method_is_refuted(monkeypatch):
    monkeypatch.setattr(three_agents, "_feasible", lambda own, cheapest, others: True)
    decision = decide("theorem-2", agents=3, chores=4, workers=1)
    assert lemmas.check(decision.counterexample)["theorem-2"].holds is False


def test_a_budget_resumes_and_loses_nothing(tmp_path):
    ask = partial(worst_case, "mms", agents=2, chores=5, family="identical", workers=1)
    whole, seen = ask(algorithm=longest_first), []
    while not seen or seen[-1].status == "undecided":
        seen.append(ask(algorithm=longest_first, budget=200, directory=tmp_path))
    assert [each.runs for each in seen] == [200, 400, whole.runs]
    assert (seen[0].ratio, seen[0].checked) == (None, False) and seen[0].reached >= 1
    assert seen[-1].ratio == whole.ratio and not list(tmp_path.iterdir())
    assert ask(algorithm=longest_first, budget=0).status == "undecided"
    assert ask(algorithm=longest_first, seconds=1e-9).status == "undecided"


def test_progress_is_not_resumed_for_other_data(tmp_path):
    turns = [0, 1, 0, 1]

    def picking(costs):
        left, bundles = [0, 1, 2, 3], [[], []]
        for agent in turns:
            bundles[agent].append(min(left, key=costs[agent].__getitem__))
            left.remove(bundles[agent][-1])
        return bundles

    ask = partial(decide, "ef1", agents=2, chores=4, algorithm=picking, directory=tmp_path)
    assert [ask(budget=5).runs, ask(budget=5).runs] == [5, 10]
    turns[:] = [1, 0, 1, 0]
    assert ask(budget=5).runs == 5


def test_an_interrupt_and_other_processes_change_nothing(tmp_path, monkeypatch):
    ask = partial(decide, "ef1", agents=3, chores=5, algorithm=lambda d: round_robin(d))
    whole, parts = ask(workers=1), []
    monkeypatch.setattr(exploring.RunExplorer, "solo_runs", 10)
    monkeypatch.setattr(scheduling, "BATCH_SECONDS", 0.005)

    def interrupt(runs, part):
        if runs > 100:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ask(workers=2, directory=tmp_path, progress=interrupt)
    resumed = ask(workers=3, directory=tmp_path, progress=lambda runs, part: parts.append(part))
    assert (resumed.status, resumed.runs) == ("proved", whole.runs)
    assert 0 < parts[0] < parts[-1] == 1


@pytest.mark.parametrize(
    ("claim", "options", "message"),
    [
        ("ef2", {}, "did you mean"),
        ("fpo", {}, "no linear condition"),
        ("2-tefx", {}, "takes no factor"),
        ("lemma-6", {}, "cannot be decided"),
        ("theorem-2", {}, "needs 3 agents"),
        ("lemma-2,lemma-3", {}, "apart"),
        ("lemma-2,ef1", {}, "unknown statement"),
        ("lemma-2", {"family": "positive"}, "takes no family"),
        ("lemma-2", {"algorithm": round_robin}, "claim of properties"),
        ("ef1", {"epsilon": "1/9"}, "about Algorithm 1"),
        ("ef1", {"family": "binary"}, "unknown family"),
        ("ef1", {"algorithm": lambda a, b: 0}, "one argument"),
        ("ef1", {"algorithm": lambda d: [[0, 1]]}, "must return 2 lists"),
        ("ef1", {"algorithm": lambda d: [0, 1]}, "must return 2 lists"),
        ("ef1", {"algorithm": lambda d: [[0], [-1]]}, "must return 2 lists"),
        ("ef1", {"algorithm": lambda d: d}, "must return 2 lists"),
        ("ef1", {"algorithm": lambda d: d[2]}, r"line \d+: .* stopped on \[\[0, 0\], .*IndexError"),
        (lambda d: d[0][0], {}, "must return a bool"),
        ("efx", {"chores": 20}, "allocations"),
        ("efx", {"agents": 0}, "agents must be"),
        ("efx", {"seconds": -1}, "seconds must be"),
        (7, {}, "a claim is"),
    ],
)
def test_bad_arguments(claim, options, message):
    with pytest.raises(InputError, match=message):
        decide(claim, **{"agents": 2, "chores": 2, **options})


@pytest.mark.parametrize("rule", [{"distinct": True}, {"max_loads": 1}])
def test_rules_are_refused(rule):
    instance = Instance([[1], [2]], quantities=[2], **rule)
    document = {"format": "exactfair-case", "version": 1, "instance": instance.to_dict()}
    for call in (lemmas.check, round_robin, longest_first, lambda _: lemmas.check(document)):
        with pytest.raises(UnsupportedError, match=r"distinct agents|load bounds"):
            call(instance)
