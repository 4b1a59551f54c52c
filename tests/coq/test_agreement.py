"""Coq's checks and the Python checker agree, on seeded true and forged certificates."""

import copy
import itertools
import json
import random
import re
import subprocess
from collections import Counter
from fractions import Fraction
from pathlib import Path

import exactfair
from exactfair import checker
from exactfair.certify.coq.claims import DEFINED, theorem_for
from exactfair.certify.coq.source import by_computation, library
from exactfair.certify.coq.subject import Subject
from exactfair.certify.coq.syntax import NotCovered
from exactfair.model.instance import problem_of
from tests.checker.builder import Oracle, claim, random_document, ruled_document
from tests.ruled import allocations, random_instance
from tests.tools import tool

VALID = Path(__file__).parents[2] / "certificates" / "valid"
WITNESSED = ["fpo", "po", "mpb", "ceei"]


def python_accepts(document):
    try:
        checker.check(document)
    except checker.CheckError:
        return False
    return True


def covered(document):
    try:
        return theorem_for(Subject(document), document["claims"][-1])
    except NotCovered:
        return None


def coq_accepts(documents, folder):
    """For each document, whether Coq proves its last claim."""
    theorems = [covered(document) for document in documents]
    parts = [*library(theorem.theory for theorem in theorems), "Import Checks."]
    defined, module = None, "Start"
    parts.append(f"Module {module}.")
    for number, (document, theorem) in enumerate(zip(documents, theorems, strict=True)):
        definitions = [*Subject(document).definitions(), *theorem.terms, *theorem.evidence]
        if definitions != defined:
            parts += [f"End {module}.", f"Module Case{number}.", *definitions]
            defined, module = definitions, f"Case{number}"
        attempt = f'{by_computation(theorem)}; idtac "case {number} yes"'
        parts.append(f'Goal {theorem.statement}. first [{attempt} | idtac "case {number} no"].')
        parts.append("Abort.")
    (folder / "cases.v").write_text("\n".join([*parts, f"End {module}."]), encoding="utf-8")
    run = subprocess.run([tool("coqc"), "cases.v"], cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    answers = dict(re.findall(r"case (\d+) (yes|no)", run.stdout))
    return [answers[str(number)] == "yes" for number in range(len(documents))]


def assert_agreement(documents, folder):
    """Returns how often each (property, verdict, accepted) came up."""
    documents = [document for document in documents if covered(document)]
    seen = Counter()
    for document, by_coq in zip(documents, coq_accepts(documents, folder), strict=True):
        assert by_coq == python_accepts(document), json.dumps(document)
        last = document["claims"][-1]
        seen[last["property"], last["holds"], by_coq] += 1
    return seen


def claims_about(seed):
    """Documents with one claim each, of either verdict, whose witnesses may prove nothing."""
    base = (ruled_document if seed % 3 == 0 else random_document)(seed) | {"version": 2}
    oracle, rng = Oracle(base), random.Random(seed)
    known = [] if oracle.truth("feasible") else [oracle.claim("feasible")]
    for name in dict.fromkeys([*DEFINED, "pef1", *WITNESSED]):
        if not oracle.applicable(name):
            continue
        for holds in (True, False):
            honest = []
            if holds == oracle.truth(name, Fraction(1, 2)):
                honest = list(itertools.islice(oracle.witnesses(name, holds, honest=True), 1))
            others = list(itertools.islice(oracle.witnesses(name, holds), 40))
            # Coq reads no witness for a comparison, so only a false verdict is a forgery there.
            count = 2 if name in WITNESSED else 0 if honest else 1
            for witness in honest + rng.sample(others, min(count, len(others))):
                before = [] if name == "feasible" else known
                yield base | {"claims": [*before, claim(name, holds, witness)]}
    if oracle.ruled and oracle.applicable("fpo") and not oracle.fractional:
        loads = [sum(share.values()) for share in oracle.x]
        if oracle.improvement(fixed := list(zip(loads, loads, strict=True))) is None:
            duals, named = oracle.duals(fixed), oracle.by_agent(loads)
            for most in named, oracle.by_agent(high for _, high in oracle.bounds):
                witness = {"min_loads": named, "max_loads": most, **duals}
                yield base | {"claims": [claim("fpo-narrower-loads", True, witness)]}


def test_verdicts_on_outcomes(tmp_path):
    seen = assert_agreement([d for seed in range(45) for d in claims_about(seed)], tmp_path)
    for name in [*DEFINED, "pef1", "mpb", "ceei"]:
        assert all(seen[name, holds, so] for holds in (True, False) for so in (True, False)), name


def test_the_examples_of_the_specification(tmp_path):
    documents = []
    for path in sorted(VALID.glob("*.json")):
        whole = json.loads(path.read_text(encoding="utf-8"))
        for one in whole["claims"]:
            if covered(document := whole | {"claims": [one]}):
                documents.append(document)
    assert len(documents) > 50
    assert all(coq_accepts(documents, tmp_path))


def plain_instance(rng):
    n, m = rng.choice([2, 2, 3]), rng.randint(2, 5)
    rows = [[Fraction(rng.choice([0, 1, 1, 2, 3, 7]), 2) for _ in range(m)] for _ in range(n)]
    rows[-1] = rng.choice([rows[-1], rows[-1], rows[0], [3 * cost for cost in rows[0]]])
    weights = rng.choice([None, None, [Fraction(rng.randint(1, 3), 3) for _ in range(n)]])
    return exactfair.Instance(rows, weights=weights)


def proofs_by_cases():
    """Certificates that no allocation exists, and that one is PO."""
    pairwise = ["ef", "ef1", "ef1-finite", "efx", "tefx", "eq1", "eqx"]
    for seed in range(400):
        rng = random.Random(seed)
        plain = seed % 2
        instance = plain_instance(rng) if plain else random_instance(seed)
        names = rng.sample(pairwise + ["prop", "prop1", "propx", "prop-or-tefx"] * plain, 2)
        result = exactfair.find(instance, names + rng.choice([[], ["po"], ["fpo"]]))
        if result.proof is not None:
            document = result.proof.to_dict()
            yield from (document | {"claims": [one]} for one in document["claims"])
        if seed < 200:
            yield from optimal_by_cases(rng)


def optimal_by_cases(rng):
    """The allocation of least sum of squares is PO, and often not fPO."""
    rows = [[Fraction(rng.randint(1, 9), scale) for _ in range(4)] for scale in (1, 2, 3)]
    instance = exactfair.Instance(rows, max_loads=rng.choice([None, 2]))
    best = min(
        allocations(problem_of(instance)),
        key=lambda x: sum(sum(row[c] for c in own) ** 2 for row, own in zip(rows, x, strict=True)),
    )
    report = exactfair.audit(instance, list(map(list, best)), properties="po")
    document = report.certificate.to_dict()
    for one in document["claims"]:
        if "proof" in one["witness"]:
            yield document | {"claims": [one]}


def with_other_multipliers(document, rng):
    forged = copy.deepcopy(document)
    steps = forged["claims"][0]["witness"].get("proof", {}).get("steps", [])
    if leaves := [k for k, step in enumerate(steps) if step.startswith(("sum", "trade"))]:
        k = rng.choice(leaves)
        steps[k] = re.sub(r"(?<= )\d+", str(rng.choice([0, 1, 2, 9])), steps[k], count=1)
    return forged


def with_another_cost(document, rng):
    forged = copy.deepcopy(document)
    row = rng.choice(forged["instance"]["disutilities"])
    row[rng.randrange(len(row))] = str(rng.randint(0, 9))
    return forged


def is_true(document):
    """The claim by enumeration, and by the definition of each property."""
    (one,) = document["claims"]
    if one["property"] != "none-exists":
        return Oracle(document).truth(one["property"])
    given = document["instance"]
    quantities = given.get("quantities", [1] * len(given["chores"]))
    choices = [itertools.combinations_with_replacement(given["agents"], q) for q in quantities]
    for takers in itertools.product(*choices):
        pairs = [(a, c) for c, group in zip(given["chores"], takers, strict=True) for a in group]
        bundles = {agent: [c for a, c in pairs if a == agent] for agent in given["agents"]}
        oracle = Oracle(document | {"allocation": bundles})
        if all(map(oracle.truth, ["feasible", *one["witness"]["require"]])):
            return False
    return True


def test_proofs_by_cases(tmp_path):
    rng = random.Random(0)
    true = [document for document in proofs_by_cases() if covered(document)]
    steps = " ".join(json.dumps(document["claims"]) for document in true)
    for word in ["split", "empty", "trade", "cap", "min", "max", "efx", "tefx", "eq1", "prop"]:
        assert re.search(rf'[" ]{word} \d', steps), word
    forged = [with_other_multipliers(document, rng) for document in true]
    seen = assert_agreement(true + forged, tmp_path)
    assert seen["none-exists", True, True] > 50
    assert seen["none-exists", True, False] > 10
    assert seen["po", True, True] and seen["rules-cannot-be-met", True, True]


def test_a_proof_about_another_instance_never_proves_a_falsehood(tmp_path):
    rng = random.Random(1)
    changed = [with_another_cost(d, rng) for d in itertools.islice(proofs_by_cases(), 150)]
    changed = [document for document in changed if covered(document)]
    false = 0
    for document, by_coq in zip(changed, coq_accepts(changed, tmp_path), strict=True):
        truth = is_true(document)
        assert python_accepts(document) <= by_coq <= truth, json.dumps(document)
        false += not truth
    assert false > 5
