"""What an explanation says, and the Python interface to it."""

import json

import pytest

import exactfair
from exactfair import FalseCertificateError, InputError, Instance, steps
from exactfair.explain import explain
from tests.explain.cases import EXAMPLES, ROOT, household
from tests.explain.reading import recheck

FLAT = exactfair.read_instance(EXAMPLES / "flat.csv")
START = json.loads((EXAMPLES / "flat-outcome.json").read_text())


def words(explanation):
    return " ".join(explanation.to_text().split())


def many(n=40, m=90):
    return Instance([[1 + (i * c + i + c * c) % 11 for c in range(m)] for i in range(n)])


def test_every_cycle_and_copy_has_its_step():
    records = []
    result = exactfair.allocate(FLAT, "surplus", start=START, observer=records.append)
    explanation = explain(FLAT, "surplus", start=START)
    titles = list(explanation.steps.values())
    cycles = sum(isinstance(record, steps.CycleCancelled) for record in records)
    assert sum(title.startswith("Cancel a cycle") for title in titles) == cycles == 2
    assert sum("gets a copy" in title for title in titles) == result.surplus == 2
    assert "Ana laundry: 15 → 0 shopping: 15 → 30" in words(explanation.step(2))
    assert "Lemma 1" in words(explanation.step(2))
    headings = [line for line in explanation.to_text().split("\n") if line.startswith("* ")]
    assert headings[-2:] == ["* EF1 holds", "* fPO holds"]


@pytest.mark.parametrize(
    ("rows", "options", "phrases"),
    [
        (
            [[4, 8, 2, 1, 9, 4], [6, 7, 5, 7, 3, 7], [2, 6, 3, 7, 7, 5]],
            {"method": "surplus"},
            ["Cut the edge", "Lemma 2"],
        ),
        (household(), {}, ["Lower the pay of", "Move ", "observed, not proved"]),
        (
            [[1, 2, 9, 6], [3, 9, 4, 5], [5, 5, 9, 6], [3, 8, 2, 2]],
            {"budget": 0},
            ["used up its steps", "Algorithm 1 takes over", "spared"],
        ),
        ([[None, None, 8], [None, None, 9], [8, 5, None]], {}, ["Keep the first result"]),
        (
            [[8, None, None, 6, None, 3], [2, 7, 5, None, 5, 4], [None, 6, None, 8, None, 6]],
            {},
            ["An exhaustive search succeeds", "* EF1 holds"],
        ),
        (
            [[4, 3, 1, 7, 1, 4], [1, 7, 2, 6, 6, 9], [3, 7, 9, 2, 6, 8]],
            {"method": "three-agents"},
            ["swap names", "Rebalance", "potential is down", "Lemma 5", "allocation is tEFX"],
        ),
        (
            [[3, 7, 9, 2, 8, 1], [7, 7, 5, 6, 7, 7], [8, 1, 2, 8, 1, 1]],
            {"method": "three-agents"},
            ["Observation 9", "allocation is proportional", "* tEFX fails"],
        ),
        ([[3, 2, 2], [6, 4, 4]], {"method": "identical"}, ["Lemma 3", "* EFX holds"]),
        ([[0, 1], [1, 0]], {}, ["No chore is painful to everybody"]),
        ([[1, 1], [None, None]], {}, ["Set aside agent2", "* EF1 fails", "share is not fair"]),
        ([[1, 1, 1], [1, 1, 1]], {"method": "surplus", "epsilon": "1/4"}, ["promises nothing"]),
    ],
)
def test_each_kind_of_step_is_told(rows, options, phrases):
    explanation = explain(rows, **options)
    assert [phrase for phrase in phrases if phrase not in words(explanation)] == []
    assert recheck(explanation.to_text())


def test_each_agent_is_told_whether_her_share_is_fair():
    rota = {
        "Ana": ["bins"],
        "Bo": ["dishes", "laundry", "cooking"],
        "Cleo": ["bathroom", "shopping"],
    }
    ana, bo, cleo = explain(exactfair.audit(household(), rota)).to_text().split("\n\n")[-3:]
    assert "Ana envies nobody" in " ".join(ana.split())
    assert "even without laundry the burden would be 6" in " ".join(bo.split())
    assert "not fair" in " ".join(bo.split())
    assert "without bathroom the burden would be 2" in " ".join(cleo.split())
    assert "not fair" not in " ".join(cleo.split())


def test_a_forged_certificate_is_not_explained():
    forged = exactfair.allocate(household()).certificate.to_dict()
    forged["allocation"]["Bo"].append(forged["allocation"]["Ana"].pop())
    with pytest.raises(FalseCertificateError):
        explain(forged)


def test_an_unchecked_reason_is_not_repeated():
    document = json.loads((ROOT / "certificates/valid/open-claims.json").read_text())
    for claim in document["claims"]:
        if claim["holds"] is None:
            claim["witness"]["reason"] = "trust me"
    assert "trust me" not in explain(document).to_text()


@pytest.mark.parametrize("method", ["auto", "surplus"])
def test_a_large_instance_is_summarised_until_an_agent_is_named(method):
    summary, detail = explain(many(), method), explain(many(), method, agents="Agent17")
    assert len(summary.steps) <= 6
    assert len(summary.brief().to_text()) < 12_000
    assert 'class="node"' not in summary.to_html()
    assert "agent17 has " in words(detail.section("agents"))
    assert "d[agent17](X[agent17] − " in detail.to_text()
    assert 0 < detail.step(1).to_html().count('class="node"') <= 8 + 14
    assert recheck(summary.to_text()) and recheck(detail.to_text())


def test_a_long_run_says_what_it_leaves_out():
    explanation = explain(Instance([[1], [1]], quantities=[500]), "identical")
    assert "Only the first 40 of these 500 steps are shown." in words(explanation)


def test_whatever_has_a_certificate_is_explained_as_one(tmp_path):
    result = exactfair.allocate(household())
    (tmp_path / "proof.json").write_text(result.certificate.to_json())
    forms = result, result.certificate, result.certificate.to_dict(), tmp_path / "proof.json"
    assert len({explain(form).to_text() for form in forms}) == 1
    assert "* CEEI holds" in explain(exactfair.equilibrium(household())).to_text()
    assert "* EFX holds" in explain(exactfair.find(household(), "efx")).to_text()


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: explain(household(), agents=["Anna"]), "did you mean 'Ana'"),
        (lambda: explain(household(), "surplas"), "did you mean 'surplus'"),
        (lambda: explain(exactfair.allocate([[1]]), "auto"), "as it is, without method"),
        (lambda: explain(None), "nothing to explain"),
        (lambda: explain(household()).step(99), "no step 99 among 4 steps"),
        (lambda: explain(household()).section("proof"), "did you mean 'proofs'"),
        (lambda: explain(household()).section("agents").figure(), "no figure"),
        (lambda: explain(household()).step(1).figure("envy"), "unknown figure"),
        (lambda: explain(household()).save("handout.pdf"), "must end in one of .html"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()
