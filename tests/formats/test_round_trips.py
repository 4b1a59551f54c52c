"""Whatever is written in a format reads back as itself."""

import json
import re
from collections import Counter
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

import exactfair
from exactfair import Instance
from exactfair.formats.names import tidy
from exactfair.formats.writing.rota import rota_csv
from exactfair.model.instance import problem_of
from tests.formats.files import csv_text, ods, xlsx

ANY_NAME = st.one_of(
    st.text(st.characters(codec="utf-8", exclude_characters="\0"), min_size=1, max_size=5),
    st.text("aA1='\",;\t|\n\r #-", min_size=1, max_size=4),
    st.sampled_from(["agent", "chore", "Total", "=1+1", "'=1+1", "sep=;", "x"]),
).filter(str.strip)
# A table's names are trimmed, and a few words (weight, total) have a meaning there.
TABLE_NAME = st.text("aAbé田1 ,;|\"'=#-", min_size=1, max_size=5).map(tidy).filter(bool)
# Where each line fits two delimiters, as in agent,a;b over c;1,1, nothing tells them apart.
TABLE_NAME = TABLE_NAME.filter(lambda name: not re.search(r"[,;|][\W1]*\Z", name))
FRACTIONS = st.one_of(
    st.integers(0, 9),
    st.fractions(0, 10**30),
    st.integers(-350, 350).map(lambda power: Fraction(10) ** power),
)
DECIMALS = st.builds(lambda top, k: Fraction(top, 10**k), st.integers(0, 10**9), st.integers(0, 4))
DIALECTS = st.tuples(st.sampled_from(",;\t"), st.sampled_from(["\n", "\r\n", "\r"]))
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])


@st.composite
def instances(draw, names=TABLE_NAME, numbers=FRACTIONS, fewest_chores=1):
    agents = draw(st.lists(names, min_size=1, max_size=3, unique=True))
    chores = draw(st.lists(names, min_size=fewest_chores, max_size=4, unique=True))
    rows = [
        [draw(numbers | st.none() if i else numbers) for _ in chores] for i in range(len(agents))
    ]
    margins = {}
    if draw(st.booleans()):
        margins["weights"] = [draw(numbers) + 1 for _ in agents]
    if draw(st.booleans()):
        margins["quantities"] = [draw(st.integers(1, 3)) for _ in chores]
    return Instance(rows, agents=agents, chores=chores, **margins)


def wide(instance, write=str, corner="agent"):
    rows = [[corner, *instance.chores]]
    for agent, row in zip(instance.agents, instance.disutilities, strict=True):
        rows.append([agent, *("x" if cost is None else write(cost) for cost in row)])
    if set(instance.weights) != {1}:
        for row, cell in zip(rows, ["weight", *map(write, instance.weights)], strict=True):
            row.append(cell)
    if set(instance.quantities) != {1}:
        rows.append(["quantity", *instance.quantities, *[None] * len(rows[0])][: len(rows[0])])
    return rows


@given(instances(), DIALECTS, ENCODINGS, st.booleans())
def test_wide_table(read, instance, dialect, encoding, transpose):
    rows = list(zip(*wide(instance, corner="chore"), strict=True)) if transpose else wide(instance)
    assert read(csv_text(rows, *dialect).encode(encoding), transpose=transpose) == instance


@given(instances(numbers=DECIMALS), st.sampled_from(["point", "comma"]))
def test_grouped_decimals(read, instance, mark):
    def write(number):
        text = f"{float(number):,.4f}".rstrip("0").rstrip(".")
        return text if mark == "point" else text.translate(str.maketrans(",.", ".,"))

    assert read(csv_text(wide(instance, write), ";"), decimal=mark) == instance


@given(instances(), DIALECTS, st.permutations(range(5)))
def test_long_table(read, instance, dialect, order):
    rows = [["agent", "chore", "disutility", "weight", "quantity"]]
    for agent, weight, costs in zip(
        instance.agents, instance.weights, instance.disutilities, strict=True
    ):
        for chore, quantity, cost in zip(instance.chores, instance.quantities, costs, strict=True):
            rows.append([agent, chore, "conflict" if cost is None else cost, weight, quantity])
    assert read(csv_text([[row[k] for k in order] for row in rows], *dialect)) == instance


@settings(max_examples=40)
@given(instances(TABLE_NAME.filter(lambda name: name[0] != "="), DECIMALS))
def test_workbooks(read, instance):
    rows = wide(instance, float)
    assert read(xlsx(rows)) == read(ods(rows)) == instance


@given(instances(ANY_NAME, fewest_chores=0), ENCODINGS, st.booleans())
def test_json(read, instance, encoding, escaped):
    document = instance.to_dict()
    assert read(json.dumps(document, ensure_ascii=escaped).encode(encoding)) == instance
    nested = {
        agent: dict(zip(instance.chores, row, strict=True))
        for agent, row in zip(instance.agents, document["disutilities"], strict=True)
    }
    assert read(json.dumps(nested)) == Instance(nested)


@given(st.integers(1, 5), st.data())
def test_cat(read, m, data):
    def bids(lowest):
        return st.tuples(st.integers(1, 3), st.tuples(*[st.integers(lowest, 3)] * m))

    rows = [data.draw(bids(1)), *data.draw(st.lists(bids(0), max_size=3))]
    lines = [f"# NUMBER ALTERNATIVES: {m}"]
    for count, row in rows:
        groups = [",".join(str(c + 1) for c in range(m) if row[c] == k) for k in (1, 2, 3)]
        lines.append(f"{count}: " + ",".join(g if len(g) == 1 else f"{{{g}}}" for g in groups))
    expected = [tuple(k or None for k in row) for count, row in rows for _ in range(count)]
    assert list(read("\n".join(lines)).disutilities) == expected


@settings(max_examples=120)
@given(instances(ANY_NAME, st.just(1), fewest_chores=0), st.data())
def test_allocations(saved, instance, data):
    problem = problem_of(instance)
    bundles = [Counter() for _ in instance.agents]
    for chore, quantity in enumerate(instance.quantities):
        for _ in range(quantity + data.draw(st.integers(0, 1))):
            data.draw(st.sampled_from(bundles))[chore] += 1
    expected = problem.named(bundles)
    for content in (rota_csv(problem, bundles), json.dumps(expected)):
        assert exactfair.read_allocation(saved(content), instance) == expected


@settings(max_examples=30)
@given(instances(ANY_NAME, st.integers(0, 9)))
def test_certificates(saved, instance):
    result = exactfair.allocate(instance)
    path = saved(json.dumps(result.certificate.to_dict(), ensure_ascii=False))
    assert exactfair.verify(path, instance).proved["fpo"] is True
    assert exactfair.read_instance(path) == instance
    assert exactfair.read_allocation(path, instance) == result.allocation
