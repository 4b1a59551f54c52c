"""Putting the definitions, the checks and a certificate together in one Coq file."""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from exactfair.certify.coq.claims import Theorem, premises, theorem_for
from exactfair.certify.coq.subject import Subject
from exactfair.certify.coq.syntax import NotCovered, comment

THEORIES = Path(__file__).with_name("theories")
_REQUIRE = re.compile(r"^From (Coq|Exactfair) Require Import (.*)\.\n", re.MULTILINE)

_HEADING = """\
(** A certificate of exactfair, as theorems. Check it by running coqc on this file.

    Read parts 1, 3 and 5: the definitions, the instance, and the theorems. Parts 2 and 4 are
    modules that those parts never import, and Coq checks all that is in them. After each theorem
    Coq should print: Closed under the global context. *)
"""
STATED_NUMBERS = "the numbers that the certificate states beside its verdicts"


class CoqFile(NamedTuple):
    """The text, the statement of each theorem, and why each other claim has none."""

    text: str
    theorems: dict[str, str]
    not_covered: dict[str, str]


def coq_file(document: Mapping[str, Any]) -> CoqFile:
    """A certificate that the checker has accepted, as one self-contained Coq file."""
    subject = Subject(document)
    theorems, not_covered = dict(premises(subject)), {}
    for claim in document["claims"]:
        name = claim["property"]
        try:
            theorems[f"claim_{name.replace('-', '_')}"] = theorem_for(subject, claim)
        except NotCovered as reason:
            not_covered[name] = str(reason)
            continue
        if "alpha" in claim["witness"]:
            not_covered[f"alpha of {name}"] = "only the verdict is restated"
    parts = [
        _HEADING,
        *library(theorem.theory for theorem in theorems.values()),
        "(** * Part 3. The instance and the outcome *)",
        *subject.definitions(),
        *(term for theorem in theorems.values() for term in theorem.terms),
        "(** * Part 4. The witnesses *)",
        *_witnesses(theorems),
        "(** * Part 5. The theorems *)",
        *(
            f"Theorem {name} : {theorem.statement}.\n"
            f"Proof. exact Witnesses.{name}. Qed.\nPrint Assumptions {name}."
            for name, theorem in theorems.items()
        ),
        "\n".join(
            comment(f"Not covered: {text}.")
            for text in [*(f"{k}: {v}" for k, v in not_covered.items()), STATED_NUMBERS]
        ),
    ]
    statements = {name: theorem.statement for name, theorem in theorems.items()}
    return CoqFile("\n\n".join(part.strip() for part in parts) + "\n", statements, not_covered)


def library(needed: Iterable[str]) -> Iterator[str]:
    """The definitions, then these theories and those that they require, as the module Checks."""
    texts: dict[str, str] = {}

    def include(name: str) -> None:
        if name not in texts:
            text = (THEORIES / f"{name}.v").read_text(encoding="utf-8")
            for origin, names in _REQUIRE.findall(text):
                for required in names.split() if origin == "Exactfair" else ():
                    include(required)
            texts[name] = text

    for name in needed:
        include(name)
    yield "(** * Part 1. The definitions *)"
    yield texts.pop("Definitions")
    yield "(** * Part 2. Programs that check witnesses, and the proofs that they are sound *)"
    yield "From Coq Require Qround Lia Lqa.\nModule Checks.\nImport Qround Lia Lqa."
    yield from (_REQUIRE.sub("", text) for text in texts.values())
    yield "End Checks."


def _witnesses(theorems: Mapping[str, Theorem]) -> Iterator[str]:
    yield "Module Witnesses.\nImport Checks."
    for name, theorem in theorems.items():
        yield from theorem.evidence
        yield f"Lemma {name} : {theorem.statement}.\nProof. {by_computation(theorem)}. Qed."
    yield "End Witnesses."


def by_computation(theorem: Theorem) -> str:
    """The tactic that proves a theorem."""
    return f"refine ({theorem.lemma} _); vm_compute; reflexivity"
