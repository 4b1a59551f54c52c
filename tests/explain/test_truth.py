"""Whatever an explanation shows is true, for every method and every kind of claim."""

import json
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactfair
from exactfair import FalseCertificateError, Instance, NoEquilibriumError, UndecidedError
from exactfair.explain import explain
from exactfair.explain.chains import Term, chain
from tests.explain.cases import CERTIFICATES, household
from tests.explain.reading import RELATIONS, recheck, recheck_terms
from tests.strategies import instances

FEATURES = {"weights": True, "quantities": True, "forbidden": True}
some = settings(max_examples=35)


def check(explanation):
    """Re-evaluate the text and the JSON, and return the number of relations."""
    shown = recheck(explanation.to_text())
    recheck_terms(explanation)
    sections, exact = json.loads(explanation.to_json())["sections"], 0
    parts = [part for section in sections for part in (section, *section["steps"])]
    for part in [*parts, *(b for each in parts for b in each["blocks"] if "blocks" in b)]:
        for links in (block["links"] for block in part["blocks"] if block["type"] == "chain"):
            values = [float("inf") if k["value"] is None else Fraction(k["value"]) for k in links]
            for link, left, right in zip(links[1:], values, values[1:], strict=False):
                assert RELATIONS[link["relation"]](left, right)
                exact += 1
    assert shown == exact
    return shown


@pytest.mark.parametrize("method", ["auto", "surplus", "three-agents"])
def test_the_household(method):
    explanation = explain(household(), method)
    assert check(explanation) > 15
    assert recheck_terms(explanation) > 10
    assert explanation.certificate == exactfair.allocate(household(), method).certificate


@pytest.mark.parametrize(
    ("true", "false"),
    [("= 8 − 5 = 3", "= 8 − 4 = 3"), ("≤ d[Ana](X[Bo])", "> d[Ana](X[Bo])"), ("92.96", "93.5")],
)
def test_the_reader_notices_a_falsehood(true, false):
    text = explain(household(), "surplus").to_text()
    with pytest.raises((AssertionError, ValueError)):
        recheck(text.replace(true, false))


def test_a_false_chain_cannot_be_built():
    with pytest.raises(FalseCertificateError, match="a < b is false"):
        chain(Term(("a",), 1)).then("<", Term(("b",), 1))


@some
@given(instances(**FEATURES), st.sampled_from([None, None, 0, 1]))
def test_auto_and_its_fallback(instance, budget):
    try:
        check(explain(instance, budget=budget))
    except UndecidedError:
        with pytest.raises(UndecidedError):
            exactfair.allocate(instance, budget=budget)


@some
@given(instances(quantities=True, forbidden=True), st.sampled_from(["walk", "combinatorial"]))
def test_surplus(instance, engine):
    try:
        check(explain(instance, "surplus", engine=engine))
    except NoEquilibriumError:
        assert any(None in row for row in instance.disutilities)


@some
@given(instances(agents=(3, 3), chores=(0, 9), quantities=True))
def test_three_agents(instance):
    assert check(explain(instance, "three-agents"))


@settings(max_examples=20)
@given(instances(agents=(1, 1), quantities=True), st.integers(1, 6))
def test_identical(one, n):
    rows = [[(k + 1) * cost for cost in one.disutilities[0]] for k in range(n)]
    assert check(explain(Instance(rows, quantities=one.quantities), "identical"))


@some
@given(instances(chores=(0, 5), **FEATURES), st.randoms(), st.booleans(), st.booleans())
def test_audits_of_any_allocation(instance, random, priced, fractional):
    shares = {agent: {} for agent in instance.agents}
    pieces = 2 if fractional else 1
    for chore, quantity in zip(instance.chores, instance.quantities, strict=True):
        for share in random.choices(list(shares.values()), k=quantity * pieces):
            share[chore] = share.get(chore, 0) + Fraction(1, pieces)
    prices = {chore: random.randint(0, 3) for chore in instance.chores} if priced else None
    explanation = explain(exactfair.audit(instance, shares, prices=prices))
    check(explanation)
    assert all(f"\n{agent} has " in explanation.section("agents").to_text() for agent in shares)


@pytest.mark.parametrize("path", CERTIFICATES, ids=lambda path: path.stem)
def test_the_example_certificates(path):
    explanation = explain(path)
    check(explanation)
    headings = [line for line in explanation.to_text().split("\n") if line.startswith("* ")]
    claims = json.loads(path.read_text())["claims"]
    verdicts = [{"holds": True, "fails": False}.get(line.split()[-1]) for line in headings]
    assert verdicts == [claim["holds"] for claim in claims]


@pytest.mark.parametrize("method", ["auto", "surplus"])
def test_a_conference(preflib, method):
    instance = exactfair.read_instance(preflib / "00039-00000001.cat")
    assert check(explain(instance, method, agents=instance.agents[3]))
