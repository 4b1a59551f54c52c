"""Mutations of true proofs by cases never get a false claim accepted. Enumeration is the judge."""

import copy
import json
import random
from collections import Counter
from fractions import Fraction

import pytest

from exactfair import checker, find
from exactfair.certify import certificate
from exactfair.certify.certificate import certify
from exactfair.model.instance import problem_of
from exactfair.properties import judge
from exactfair.properties.search import question, tree
from exactfair.properties.search.allocations import Search
from exactfair.properties.search.budget import Budget
from exactfair.properties.search.nearest import nearest
from tests.properties.enumeration import (
    NAMES,
    SWEEP,
    Truth,
    is_true,
    scattered,
    small_instance,
    some_names,
)


def proofs_in(document):
    witness = document["claims"][-1]["witness"]
    return [x for x in (witness.get("proof"), *witness.get("floors", {}).values()) if x]


def searched(rng, claim):
    """A document with this claim, or ``None`` if the random instance needs no proof of it."""
    instance = small_instance(rng, most=90)
    problem, names = problem_of(instance), some_names(rng, instance)
    if claim in ("none-exists", "count"):
        search = Search(problem, names, Budget(10**8), counting=claim == "count")
        answer = search.run()
        if (answer.first is None) != (claim == "none-exists"):
            return None
        return certify(problem, [search.verdict(answer)]).to_dict()
    if claim == "fewest-moves":
        found = nearest(problem, names, [*map(Counter, scattered(rng, instance))], None, 10**8)
        if not found.bound:
            return None
        return certify(problem, [found.verdict], bundles=found.bundles).to_dict()
    for bundles in Truth(instance).qualifying(["po"])[: 8 if claim == "po" else 1]:
        bundles = [*map(Counter, bundles)]
        verdict = judge(problem, bundles, [claim], closeness=True)[-1]
        if {"proof", "floors"} & set(verdict.witness):
            return certify(problem, [verdict], bundles=bundles).to_dict()
    return None


def some_documents(rng, claim, number):
    while number:
        if (document := searched(rng, claim)) is not None:
            number -= 1
            yield document


def subtree_end(steps, start):
    waiting = 1
    while waiting and start < len(steps):
        waiting += 1 if steps[start].startswith("split") else -1
        start += 1
    return start


def drop_a_case(rng, document):
    """A split gives way to one of its cases, so that the steps still form a tree."""
    steps = rng.choice(proofs_in(document))["steps"]
    if splits := [k for k, step in enumerate(steps) if step.startswith("split")]:
        middle = subtree_end(steps, (start := rng.choice(splits)) + 1)
        end = subtree_end(steps, middle)
        steps[start:end] = rng.choice([steps[start + 1 : middle], steps[middle:end]])


def change_a_number(rng, document):
    """A multiplier, a weight, an amount, an agent or a kind."""
    steps = rng.choice(proofs_in(document))["steps"]
    words = steps[k := rng.randrange(len(steps))].replace(",", " ,").split()
    if places := [place for place, word in enumerate(words) if word.isdigit()]:
        old = int(words[place := rng.choice(places)])
        words[place] = str(rng.choice([0, old + 1, old - 1, 2 * old]))
        steps[k] = " ".join(words).replace(" ,", ",")


def claim_a_symmetry(rng, document):
    proof = rng.choice(proofs_in(document))
    steps, kinds = proof["steps"], proof["kinds"]
    if splits := [k for k, step in enumerate(steps) if step.startswith("split")]:
        steps[rng.choice(splits)] += f" {rng.randrange(len(document['instance']['agents']))}"
    elif len(kinds) > 1:
        kinds[-2:] = [kinds[-2] + kinds[-1]]


def change_the_instance(rng, document):
    instance = document["instance"]
    i, c = rng.randrange(len(instance["agents"])), rng.randrange(len(instance["chores"]))
    rules = [key for key in ("distinct", "min_loads", "max_loads", "weights") if key in instance]
    if rules and rng.random() < 0.4:
        del instance[rng.choice(rules)]
        return
    row, cost = instance["disutilities"][i], str(rng.randint(0, 9))
    kinds = [kind for proof in proofs_in(document) for kind in proof["kinds"]]
    for name in next(kind for kind in kinds if instance["chores"][c] in kind):
        row[instance["chores"].index(name)] = cost


def claim_more(rng, document):
    """Fewer properties, a higher bound or share, another count, or another allocation."""
    witness = document["claims"][-1]["witness"]
    if "bound" in witness and rng.random() < 0.5:
        names = document["instance"]["agents"]
        for bundle in document["allocation"].values():
            if bundle:
                document["allocation"][rng.choice(names)].append(bundle.pop())
        pairs = ((document["allocation"][name], witness["from"][name]) for name in names)
        moves = sum((Counter(new) - Counter(old)).total() for new, old in pairs)
        witness["moves"] = witness["bound"] = str(moves)
    elif "count" in witness and rng.random() < 0.5:
        witness["count"] = str(int(witness["count"]) + rng.choice([-1, 1]))
    elif "require" in witness:
        witness["require"][rng.randrange(len(witness["require"]))] = rng.choice(NAMES)
    elif "shares" in witness:
        restate_shares(document, rng.choice(list(witness["floors"])), rng)
    else:
        bundles = list(document["allocation"].values())
        rng.choice(bundles).append(rng.choice([x for x in bundles if x]).pop())


def restate_shares(document, agent, rng):
    """Another partition for one agent, with all the numbers that follow from it."""
    instance, witness = document["instance"], document["claims"][-1]["witness"]
    partition = witness["shares"][agent]["partition"]
    rng.choice(partition).append(rng.choice([x for x in partition if x]).pop())
    alpha = 0
    for name, row in zip(instance["agents"], instance["disutilities"], strict=True):
        cost, share = (
            dict(zip(instance["chores"], map(int, row), strict=True)),
            witness["shares"][name],
        )
        share["value"] = str(value := max(sum(map(cost.get, x)) for x in share["partition"]))
        alpha = max(alpha, Fraction(sum(map(cost.get, document["allocation"][name])), value or 1))
    witness["alpha"] = str(alpha)


def accepts(document):
    try:
        checker.check(document)
    except checker.CheckError:
        return False
    return True


def truth_of(document):
    """``None`` if the claim has no meaning for the changed instance."""
    claim, instance = document["claims"][-1], document["instance"]
    needs_shares = {"prop", "prop1", "propx", "prop-or-tefx", "mms"}
    special = instance.keys() & {"distinct", "min_loads", "max_loads"} or any(
        None in row for row in instance["disutilities"]
    )
    if special and needs_shares & {claim["property"], *claim["witness"].get("require", ())}:
        return None
    return is_true(document, claim)


@pytest.mark.parametrize("claim", ["none-exists", "count", "fewest-moves", "po", "mms"])
def test_no_mutation_gets_a_false_claim_accepted(claim, monkeypatch):
    rng, tally, advance = random.Random(claim), Counter(), tree.Tree.advance
    # Half of the proofs come from the solver's multipliers and weights.
    monkeypatch.setattr(
        tree.Tree,
        "advance",
        lambda self, steps: (
            (tally["proofs"] % 2 or type(self._guide) is not tree.Guide) and advance(self, steps)
        ),
    )
    for document in some_documents(rng, claim, 10 * SWEEP):
        tally["proofs"] += 1
        for _ in range(8):
            # A damaged proof of a true claim does no harm, so the claim is changed first.
            changed = copy.deepcopy(document)
            rng.choice([change_the_instance, claim_more])(rng, changed)
            truth = truth_of(changed)
            for damage in None, *[drop_a_case, change_a_number, claim_a_symmetry] * 3:
                forged = copy.deepcopy(changed)
                if damage:
                    damage(rng, forged)
                accepted = accepts(forged)
                assert truth or not accepted, json.dumps(forged)
                tally["false"] += truth is False
                tally["accepted"] += accepted
                tally["all"] += 1
    print(claim, dict(tally))
    assert tally["false"] >= 50


def test_a_search_that_assumes_a_false_symmetry_is_caught(monkeypatch):
    """Unlike a mutation, such a proof is right in everything but that assumption."""
    rng, false = random.Random(0), Counter()
    for trial in range(200 * SWEEP):
        instance = small_instance(rng, most=90)
        names = [name for name in some_names(rng, instance) if name not in ("po", "fpo", "mms")]
        with monkeypatch.context() as patch:
            patch.setattr(certificate.checker, "check", lambda *_: checker.Summary({}, {}, 0, None))
            if trial % 2:
                everyone = property(lambda self: [list(range(self.n))] * self.n)
                patch.setattr(question.Question, "twins", everyone)
            else:
                kinds_of = question.kinds_of
                patch.setattr(
                    question, "kinds_of", lambda rows, alone, f=kinds_of: f(rows[:1], alone)
                )
            proof = find(instance, names or "ef1", count=True).proof
        document = proof.to_dict() | {"version": 2}
        if not is_true(document, document["claims"][-1]):
            false[trial % 2] += 1
            assert not accepts(document)
    assert min(false[0], false[1]) >= 5


def test_every_case_must_be_there():
    document = find([[1, 1, 3, 3], [1, 1, 4, 4]], "efx,fpo").proof.to_dict()
    steps = proofs_in(document)[0]["steps"]
    for k in range(len(steps)):
        proofs_in(document)[0]["steps"] = steps[:k] + steps[k + 1 :]
        assert not accepts(document)


@pytest.mark.parametrize(
    ("option", "steps"),
    [
        ("proof-steps", ["empty 0"] * 200_001),
        ("proof-depth", ["split 0 0 0"] * 10_001 + ["empty 0"] * 10_002),
    ],
)
def test_a_proof_past_a_limit_is_refused_before_any_step_is_checked(option, steps):
    document = find([[1], [1]], "ef").proof.to_dict()
    proofs_in(document)[0]["steps"] = steps  # Checking would fail at the first or second step.
    with pytest.raises(checker.TooLarge, match=f"--limit {option}=N"):
        checker.check(document)


def test_a_table_that_doubles_with_each_chore_is_refused():
    costs = [2**k for k in range(40)]
    document = find([costs, costs], "prop,mms").proof.to_dict()
    proof = proofs_in(document)[0]
    weights = (costs[int(kind[0].removeprefix("chore")) - 1] for kind in proof["kinds"])
    proof["steps"] = ["weigh " + " ".join(map(str, weights))]
    with pytest.raises(checker.TooLarge, match="--limit proof-work=N"):
        checker.check(document, checker.Limits(proof_work=10**6))
