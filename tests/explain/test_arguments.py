"""Every number of a lesson's steps and arguments is worked out again from the run."""

import json
import re
from collections import Counter
from fractions import Fraction

import pytest

from exactfair import steps
from exactfair.explain import example, explain
from tests.explain.reading import budget, recheck
from tests.explain.runs import Run, fraction

ROUNDING = ["cycle,cut,copy", "parent,child", "rounds"]
PARTITION = ["stay,rebalance,proportional", "swap,tefx"]
SIZES = [{}, {"agents": 8, "chores": 14}]


def lesson(case):
    explanation = explain(case)
    sections = {each["key"]: each for each in json.loads(explanation.to_json())["sections"]}
    return Run(case, budget(explanation)), sections


def terms(blocks):
    chains = (block["links"] for block in blocks if block["type"] == "chain")
    return [(link["term"], Fraction(link["value"])) for links in chains for link in links]


def situated(section):
    """Each term of the arguments, with its statement, its moment and the letters' meanings."""
    for argument in section["blocks"][1:]:
        when, letters = "", {}
        for block in argument["blocks"]:
            if block["type"] == "paragraph" and block["text"].endswith(":"):
                when = block["text"]
                letters = dict(re.findall(r"(\S+) = (\w+)", when))
            for formula, value in terms([block]):
                yield argument["statements"][0], when, letters, formula, value


def market_sets(run, moment, letters=()):
    sets = {}
    for i, name in enumerate(run.instance.agents):
        shares = {c: money / run.prices[c] for c, money in moment.money[i].items()}
        sets |= {f"Y[{name}]": moment.bundles[i], f"x[{name}]": shares}
        for letter in (letter for letter in letters if letters[letter] == name):
            sets |= {f"Y_{letter}": moment.bundles[i], f"y_{letter}": shares}
            sets[f"N_{letter}"] = dict.fromkeys(shares, 1)
    return {**sets, "S": sets.get("Y_i")}


def partition_sets(moment, letter):
    return {f"{letter}_{k + 1}": bundle for k, bundle in enumerate(moment.bundles)}


def step_value(run, formula, moment):
    words = {
        "the budget": run.budget,
        "edges": sum(map(len, moment.money)),
        "copies": sum(bundle.total() for bundle in moment.bundles) - run.m,
        "|X_1| + |X_2|": moment.bundles[0].total() + moment.bundles[1].total(),
    }
    market = hasattr(run, "prices")
    return run.value(
        formula, market_sets(run, moment) if market else partition_sets(moment, "X"), words
    )


def check_steps(run, section):
    """Each step's terms hold just before or after one record, and the records go forward."""
    position, count = 2 if hasattr(run, "prices") else 1, 0
    for step in section["steps"]:
        shown = terms(step["blocks"])

        def fits(k, shown=shown):
            pair = run.moments[k - 1 : k + 1]
            return all(value in {step_value(run, f, m) for m in pair} for f, value in shown)

        position = next(filter(fits, range(position, len(run.moments))), None)
        assert position is not None, step["title"]
        count += len(shown)
    return count


def rounding_words(run, letters):
    middle, end = run.moments[run.first(steps.PhaseTwoStarted)], run.moments[-1]
    rates = [min(d / p for d, p in zip(row, run.prices, strict=True)) for row in run.costs]
    pay = sum(run.prices[c] * units for bundle in end.bundles for c, units in bundle.items())
    units = sum(end.bundles, Counter())
    held = sum(middle.bundles, Counter())
    left = Counter(c for money in middle.money for c in money if c not in held)
    roots = sum(isinstance(moment.record, steps.TreeRooted) for moment in run.moments)

    def pain(i, amounts):
        return sum(run.costs[i][c] * amount for c, amount in amounts.items()) / rates[i]

    words = {
        "one up and one down": 2,
        "the fewest edges at a chore left for Phase 2": min(left.values(), default=None),
        "chores handed out": len(units),
        "copies": units.total() - run.m,
        "agents with a parent": sum(bool(left.keys() & money) for money in middle.money) - roots,
        "Σ p(Y_i)": pay,
        "Σ p(z_i)": pay,
        "Σ d_i(Y_i) / MPB_i": sum(pain(i, bundle) for i, bundle in enumerate(end.bundles)),
        "Σ d_i(z_i) / MPB_i": sum(pain(i, units) for i in range(run.n)) / run.n,
    }
    if "i" in letters:
        i = run.instance.agents.index(letters["i"])
        words |= {"MPB_i": rates[i], "Σ p(y_k) − Σ over k ≠ i of p(y_k)": middle.money[i].total()}
    return words


def cycle_value(run, formula, letters):
    k = run.first(steps.CycleCancelled)

    def edge(found):
        i, c = run.instance.agents.index(letters[found[1]]), letters[found[2]]
        return f"F('{run.moments[k - 1].money[i][run.instance.chores.index(c)]}')"

    thinnest = fraction(run.moments[k].record.amount) * run.budget
    return run.value(re.sub(r"e\((\w), (c′?)\)", edge, formula), {}, {"t": thinnest})


@pytest.mark.parametrize("size", SIZES, ids=["small", "large"])
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("show", ROUNDING)
def test_the_numbers_of_theorem_1(show, seed, size):
    run, sections = lesson(example(show, seed=seed, **size))
    assert check_steps(run, sections["steps"]) > 10
    proved = set()
    for statement, when, letters, formula, value in situated(sections["arguments"]):
        proved.add(statement)
        if statement == "epsilon":
            continue
        if statement == "lemma-1":
            assert value == cycle_value(run, formula, letters)
            continue
        position = -1
        if when.startswith("After the first cut"):
            position = run.first(steps.EdgeRemoved)
        elif when.startswith("After Phase 1") and not ("end" in when and formula == "p(Y_i)"):
            position = run.first(steps.PhaseTwoStarted)
        sets = market_sets(run, run.moments[position], letters)
        assert value == run.value(formula, sets, rounding_words(run, letters), letters), formula
    if show == "cycle,cut,copy":
        assert proved == {
            *(f"observation-{k}" for k in range(1, 7)),
            *("lemma-1", "lemma-2", "proposition-1", "proposition-2", "theorem-1", "epsilon"),
        }


def iteration(run, statement):
    """The partitions X, X′ and Y of the iteration from which a statement takes its numbers."""
    end = run.first(steps.PartitionHandedOut)
    if statement in ("invariant-1", "theorem-2"):
        k = end if statement == "theorem-2" else run.first(steps.PartitionStarted)
        return partition_sets(run.moments[k], "X")
    sequel = {"observation-7": object, "lemma-4": steps.IterationEnded}
    k = run.first(steps.MovedToThird, sequel.get(statement, steps.Rebalanced))
    last = statement in ("observation-8", "observation-9", "observation-10")
    if last and run.moments[end].record.ending == "proportional":
        k = end - 2
    pairs = zip(run.moments[k - 1 : k + 2], ("X", "X′", "Y"), strict=True)
    return {name: x for pair in pairs for name, x in partition_sets(*pair).items()}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("show", PARTITION)
def test_the_numbers_of_theorem_2(show, seed):
    run, sections = lesson(example(show, seed=seed))
    assert check_steps(run, sections["steps"]) > 20
    ends = (steps.PartitionStarted, steps.IterationEnded)
    sizes = [run.m - m.bundles[2].total() for m in run.moments if isinstance(m.record, ends)]
    words = {f"|X_1| + |X_2| after iteration {k}": size for k, size in enumerate(sizes)}
    words["|X_1| + |X_2| at the start"] = sizes[0]
    placed = run.first(steps.ChorePlaced, steps.PartitionStarted)
    others = list(run.moments[placed - 1].bundles)
    greedy = {"S": others.pop(run.moments[placed].record.bundle)}
    greedy["T"] = min(others, key=lambda bundle: sum(run.costs[0][c] for c in bundle))
    shown = list(situated(sections["arguments"]))
    assert len(shown) > 15
    for statement, _, letters, formula, value in shown:
        sets = greedy if statement in ("lemma-3", "potential") else iteration(run, statement)
        assert value == run.value(formula, sets, words, letters), (statement, formula)


def test_a_wrong_number_in_a_step_is_noticed():
    run, sections = lesson(example("cycle,cut,copy"))
    (cut,) = (step for step in sections["steps"]["steps"] if step["title"].startswith("Cut"))
    link = next(block for block in cut["blocks"] if block["type"] == "chain")["links"][0]
    link["value"] = str(Fraction(link["value"]) + 1)
    with pytest.raises(AssertionError, match="Cut the edge"):
        check_steps(run, sections["steps"])


def test_the_bounds_on_epsilon():
    run, sections = lesson(example("cut"))
    n, m = run.n, run.m
    shown = [v for key, *_, v in situated(sections["arguments"]) if key == "epsilon"]
    bounds = [5 * n * m, 5 * n * m, 4 * n * (m - 1) + m, 2 * n * (m - 1) + 1]
    assert shown == [*(Fraction(1, k) for k in bounds), Fraction(2, 3), Fraction(1, 2), 2, 1]
    tight = shown[3]
    assert (1 - Fraction(1, m)) * (1 + (2 * n - 1) * tight) == 1 - tight


def test_an_epsilon_beyond_the_bound_is_said_to_break_the_argument():
    text = explain([[1, 2, 3, 4], [4, 3, 2, 1]], "surplus", epsilon="1/4").to_text()
    assert "the argument needs ≤, and fails for this ε" in text
    assert recheck(text)


@pytest.mark.parametrize("show", ROUNDING + PARTITION)
def test_the_arithmetic_as_printed(show):
    assert recheck(explain(example(show, seed=2)).to_text()) > 30
