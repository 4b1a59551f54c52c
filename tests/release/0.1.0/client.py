"""A program written against release 0.1.0. It must run unchanged against every later release."""

import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import exactfair
from exactfair import lemmas, steps
from exactfair.explain import explain

FILES = Path(__file__).parent / "instances"


def raises(error, function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except error:
        return True
    return False


def command(*words):
    line = [sys.executable, "-m", "exactfair", *map(str, words), "--json"]
    done = subprocess.run(line, capture_output=True, check=False)
    return done.returncode, json.loads(done.stdout)


household = exactfair.read_instance(FILES / "household.csv", limits=exactfair.Limits(cells=100))
assert household.agents == ("Ana", "Bo", "Cleo")
assert exactfair.Instance(**household.to_dict()).disutilities == household.disutilities
office = exactfair.Instance(
    {"Ana": {"dishes": 0.1, "bins": 2}, "Bo": {"dishes": "1/3", "bins": None}},
    weights={"Bo": "1/2"},
    quantities={"dishes": 7},
)
assert office.disutilities == ((Fraction(1, 10), 2), (Fraction(1, 3), None))
assert (office.weights, office.quantities) == ((1, Fraction(1, 2)), (7, 1))
assert exactfair.allocate(office).verdicts["ef1"].holds is True

seen = []
result = exactfair.allocate(household, no_copies=True, budget=1000, observer=seen.append)
assert (result.method, result.surplus, result.copies, result.obstacles) == ("auto", 0, {}, {})
assert result.fair and not result.fell_back
assert seen and all(isinstance(step, steps.Step) for step in seen)
assert sorted(c for bundle in result.allocation.values() for c in bundle) == sorted(result.prices)
assert all(isinstance(price, Fraction) for price in result.prices.values())
assert result.certificate.to_dict()["version"] == 1
for given in (result, result.certificate, result.certificate.to_json()):
    summary = exactfair.verify(given, household)
    assert summary.proved == {"mpb": True, "pef1": True, "ef1": True, "fpo": True}
    assert (summary.open, summary.surplus, summary.epsilon) == ({}, 0, None)
proved, still_open, surplus, epsilon = summary
assert exactfair.allocate(household, "three-agents").verdicts["prop-or-tefx"].holds
assert exactfair.allocate([[3, 2, 2], [3, 2, 2]], "identical").prices is None

market = exactfair.equilibrium(household)
assert (market.epsilon, market.engine, sum(market.prices.values())) == (0, "walk", 3)
assert exactfair.verify(market).epsilon == "0"
rough = exactfair.equilibrium(household, engine="combinatorial", epsilon="1/100")
assert exactfair.cancel_cycles(household, rough).prices == rough.prices
assert exactfair.allocate(household, "surplus", start=market, epsilon="1/90").surplus <= 2
assert exactfair.perturb(household).chores == household.chores

rota = exactfair.read_allocation(FILES.parent / "household-allocation.json", household)
report = exactfair.audit(household, rota, budget=100_000)
assert [name for name, verdict in report.items() if verdict.holds] == ["ef1", "prop1"]
assert (report["efx"].witness["chore"], report.alphas["efx"]) == ("bins", Fraction(10, 7))
assert (report.alphas["mms"], report.unconfirmed_alphas) == (Fraction(4, 3), {})
assert (report.bundle_costs["Ana"]["Cleo"], report.surplus) == (3, 0)
assert report["po"].proved and report["po"].property == "po"
priced = exactfair.audit(household, result.allocation, prices=result.prices, properties=["pef1"])
assert priced["pef1"].holds

found = exactfair.find(household, "efx,po", count=True)
assert (found.found, found.count, found.verdicts["efx"].holds) == (True, 5, True)
assert exactfair.verify(found.certificate).proved["po"]
none = exactfair.find([[1, 1, 3, 3], [1, 1, 4, 4]], ["efx", "fpo"], budget=1_000_000)
assert (none.found, none.allocation, none.certificate) == (False, None, None)

forged = result.certificate.to_dict()
forged["market"]["prices"]["bins"] = "1000"
assert raises(exactfair.FalseCertificateError, exactfair.verify, forged)
assert raises(exactfair.MalformedCertificateError, exactfair.verify, {"format": "other"})
assert raises(exactfair.InputError, exactfair.Instance, [[-1]])
assert raises(exactfair.LimitError, exactfair.Instance, [[1, 2]], limits=exactfair.Limits(cells=1))
assert raises(exactfair.UnsupportedError, exactfair.allocate, office, "surplus")
assert raises(exactfair.NoEquilibriumError, exactfair.equilibrium, [[1], [None]])
assert raises(exactfair.UndecidedError, exactfair.find, household, "efx", count=True, budget=1)

finding = lemmas.check([[1], [1], [1]])["observation-2"]
assert (finding.holds, finding.tightest.left, finding.slack) == (True, 1, Fraction(1, 3))
assert "lemma-2" in lemmas.STATEMENTS
swept = lemmas.sweep(30, conjecture=lambda run: lemmas.Comparison(run.surplus, "<=", 0), workers=1)
assert swept["conjecture"].holds is False
assert exactfair.allocate(swept["conjecture"].counterexample.instance).fair
assert (lemmas.prove("1/(5nm)").status, lemmas.prove("1/(5n)").status) == ("proved", "fails")

story = explain(household, method="surplus", agents="Ana")
for key in ("instance", "steps", "allocation", "agents", "proofs"):
    assert story.section(key).to_text()
assert story.steps[1] in story.step(1).to_markdown()
assert "Ana" in story.to_html() and "Ana" in story.to_latex() and json.loads(story.to_json())
assert exactfair.verify(story.certificate).proved["ef1"]
assert explain(report).section("check").to_text()

status, document = command("allocate", FILES / "office.csv")
assert (status, document["format"]) == (0, "exactfair-certificate")
status, document = command("verify", FILES.parent / "certificates" / "household-audit.json")
assert (status, document["valid"], document["proved"]["ef"]) == (0, True, False)
assert (document["open"], document["surplus"], document["instance_checked"]) == ({}, 0, False)
status, document = command("find", FILES / "household.csv", "--require", "efx,po", "--count")
assert (status, document["found"], document["count"]) == (0, True, 5)
