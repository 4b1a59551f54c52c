"""The published examples and the schema."""

import json
import random
import re
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from exactfair import checker
from exactfair.kernel.claims.registry import CLAIMS
from tests.checker.builder import (
    assert_true,
    certified,
    random_document,
)
from tests.checker.test_forged_cases import some_documents

FOLDER = Path(__file__).parents[2] / "certificates"
SCHEMA = Draft202012Validator(json.loads((FOLDER / "schema.json").read_bytes()))
VALID = {path.name: json.loads(path.read_bytes()) for path in sorted(FOLDER.glob("valid/*.json"))}
INVALID = re.findall(
    r"\| \[(.+?)\]\S+ \| (\d) \| `(.+)` \|", (FOLDER / "invalid/README.md").read_text("utf-8")
)


@pytest.mark.parametrize("name", VALID)
def test_a_valid_example_is_accepted_and_true(name):
    certificate = checker.load((FOLDER / "valid" / name).read_bytes())
    assert checker.check(certificate).proved
    SCHEMA.validate(certificate)
    assert_true(certificate)


def test_the_valid_examples_show_every_verdict():
    claims = [claim for certificate in VALID.values() for claim in certificate["claims"]]
    verdicts = {(claim["property"], claim["holds"]) for claim in claims}
    names = list(CLAIMS)
    assert verdicts >= {
        (name, holds) for name in names for holds in (True, not CLAIMS[name].refutable)
    }
    statuses = {claim["witness"]["status"] for claim in claims if claim["holds"] is None}
    assert statuses == {"not-applicable", "undecided", "unconfirmed"}


@pytest.mark.parametrize(("name", "status", "message"), INVALID, ids=[row[0] for row in INVALID])
def test_an_invalid_example_is_refused_as_listed(name, status, message):
    with pytest.raises(checker.CheckError) as caught:
        checker.check(checker.load((FOLDER / "invalid" / name).read_bytes()))
    assert (caught.value.exit_status, str(caught.value)) == (int(status), message)


def test_every_invalid_example_is_listed():
    assert {row[0] for row in INVALID} == {path.name for path in FOLDER.glob("invalid/*.json")}


@pytest.mark.parametrize("claim", ["none-exists", "count", "fewest-moves", "po", "mms"])
def test_the_schema_describes_what_the_search_writes(claim):
    for document in some_documents(random.Random(claim), claim, 4):
        SCHEMA.validate(document)


def test_the_schema_describes_what_the_checker_accepts():
    Draft202012Validator.check_schema(SCHEMA.schema)
    names = SCHEMA.schema["$defs"]["claim"]["properties"]["property"]["enum"]
    assert set(CLAIMS) == set(names)
    for seed in range(30):
        SCHEMA.validate(certified(random_document(seed)))


@pytest.mark.parametrize(
    "name",
    [
        "decimal-number",
        "empty-witness",
        "undecided-ef1",
        "unknown-field",
        "unknown-property",
        "rule-in-version-1",
        "cases-in-version-1",
    ],
)
def test_the_schema_refuses_a_wrong_shape(name):
    assert not SCHEMA.is_valid(json.loads((FOLDER / f"invalid/{name}.json").read_bytes()))


def test_the_specification_states_the_default_limits():
    text = (FOLDER / "README.md").read_text("utf-8")
    for name, value in checker.Limits()._asdict().items():
        assert f"| `{name.replace('_', '-')}` | {value:,} |" in text
