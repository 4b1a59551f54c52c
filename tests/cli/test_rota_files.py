"""The workbooks and uploads that ``allocate``, ``repair`` and ``template`` write."""

import json
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from click.testing import CliRunner

import exactfair
from exactfair.cli import group
from tests.formats.files import EXPORTS

TOOLS = ("hotcrp", "openreview", "easychair", "cmt")
AWKWARD = [
    "=1+1",
    "@SUM(A1)",
    "007",
    "1/2",
    "<r>&</r>",
    'a "b", c',
    "http://x.org",
    "Zoë; 李",
    "Person",
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*words):
    return CliRunner().invoke(group, list(map(str, words)), catch_exceptions=False)


def allocation(*words):
    done = run(*words, "--json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)["allocation"]


def test_a_department_goes_from_file_to_workbook():
    staff = EXPORTS / "department.xlsx"
    done = run("allocate", staff, "-o", "rota.xlsx")
    assert done.exit_code == 0 and "a higher cost is worse" in done.stderr
    book = openpyxl.load_workbook("rota.xlsx")
    assert book.sheetnames == ["By person", "By duty", "Totals", "Verdict"]
    assert (book["By person"].max_row, book["By duty"].max_row) == (13, 41)
    assert list(book["Totals"].values)[-1][:2] == ("Total", 48)
    assert book["Verdict"]["A2"].value == "Rules kept: yes."
    assert book["Verdict"]["A3"].value.startswith("Fair: yes.")
    rota = exactfair.read_allocation("rota.xlsx", exactfair.read_instance(staff))
    assert rota == allocation("allocate", staff)

    book["By duty"]["B2"] = "Lee"
    book.save("rota.xlsx")
    done = run("audit", staff, "rota.xlsx")
    assert done.exit_code == 2 and "'By person' and 'By duty' disagree" in done.stderr


@pytest.mark.parametrize("tool", [*TOOLS, None])
@pytest.mark.parametrize(
    "words",
    [
        ["hotcrp-allprefs.csv", "--per-chore", 2],
        ["easychair-bidding.csv", "--per-chore", 2],
        ["easychair-bid.csv"],
        ["openreview-scores.csv", "--from", "openreview"],
        ["awkward.json"],
    ],
    ids=lambda words: words[0],
)
def test_each_file_reads_back(words, tool):
    path = EXPORTS / words[0]
    if not path.exists():
        costs = {a: {c: 1 + (a != c) for c in AWKWARD} for a in AWKWARD}
        (path := Path(words[0])).write_text(json.dumps(costs))
    saving = ["--export", "out", "--to", tool] if tool else ["--xlsx", "out"]
    rota = allocation("allocate", path, *words[1:], *saving)
    assert allocation("audit", path, "out", *words[1:], "--properties", "ef1") == rota


def test_the_shape_of_each_upload():
    def upload(name, tool):
        done = run("allocate", EXPORTS / name, "--export", "-", "--to", tool)
        return done.stdout, done.stderr

    assert upload("costs-by-email.csv", "hotcrp")[0].splitlines() == [
        "paper,action,email",
        *("1,clearreview,#pc", "1,primaryreview,ilse@example.org"),
        *("2,clearreview,#pc", "2,primaryreview,tomo@example.org"),
    ]
    assert json.loads(upload("costs-by-email.csv", "openreview")[0])["2"] == [
        {"user": "tomo@example.org"}
    ]
    theirs, ours = (
        (EXPORTS / "cmt-assignments.xml").read_text(),
        upload("costs-by-email.csv", "cmt")[0],
    )
    assert ElementTree.canonicalize(ours) == ElementTree.canonicalize(theirs)
    rows, said = upload("easychair-bidding.csv", "easychair")
    assert rows.split()[:2] == ["7,1", "8,2"] and "may reject" not in said
    assert "HotCRP expects e-mail addresses" in upload("costs3.csv", "hotcrp")[1]


def test_names_stay_text():
    Path("in.json").write_text(json.dumps({a: dict.fromkeys(AWKWARD, 1) for a in AWKWARD}))
    run("allocate", "in.json", "--xlsx", "out.xlsx", "--export", "out.csv", "--to", "easychair")
    for sheet in openpyxl.load_workbook("out.xlsx").worksheets[:3]:
        cells = sheet["A"][1 : len(AWKWARD) + 1]
        assert [(c.value, c.data_type, c.hyperlink) for c in cells] == [
            (n, "s", None) for n in AWKWARD
        ]
    assert ",=" not in "," + Path("out.csv").read_text(encoding="utf-8").replace("\n", ",")


def test_repair_saves_the_same_files():
    Path("rota.csv").write_text("Paper,Reviewer\n1,tomo@example.org\n2,tomo@example.org\n")
    costs, saving = (
        EXPORTS / "costs-by-email.csv",
        ["--xlsx", "a.xlsx", "--export", "b", "--to", "cmt"],
    )
    mended = allocation("repair", costs, "rota.csv", *saving, "--csv", "c")
    for name in ("a.xlsx", "b", "c"):
        assert exactfair.read_allocation(name, exactfair.read_instance(costs)) == mended
    assert any("gives" in str(row) for row in openpyxl.load_workbook("a.xlsx")["Verdict"].values)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("allocate in.csv --export out", "go together"),
        ("allocate in.csv --export out.xlsx --to cmt", "writes text"),
        ("allocate in.csv --export out --to cmt", "cannot record; pass --distinct"),
        ("allocate in.csv -o out.ods", "which is JSON"),
        ("market in.csv -o out.xlsx", "which is JSON"),
        ("allocate in.csv --xlsx - --json", "standard output"),
        ("allocate in.csv --conflicts coi.csv --csv coi.csv", "is an input"),
        ("verify in.csv --per-chore 2", "name the --instance too"),
    ],
)
def test_refusals_write_nothing(words, cause):
    Path("in.csv").write_text("agent,a\nAna,1\nquantity,2\n")
    Path("coi.csv").write_text("agent,chore\n")
    done = run(*words.split())
    assert done.exit_code == 2 and cause in done.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["coi.csv", "in.csv"]


def test_warnings_stand_beside_the_proof():
    done = run("allocate", EXPORTS / "tpms-scores.csv", "--xlsx", "rota.xlsx")
    assert "Warning: 'TPMS Score' suggests scores" in done.stdout
    assert "suggests scores" in str(list(openpyxl.load_workbook("rota.xlsx")["Verdict"].values))
    done = run("allocate", EXPORTS / "tpms-scores.csv", "--higher-is-better")
    assert "higher scores are better" in done.stderr and "a higher cost" not in done.stderr


def test_the_template_once_filled_in_is_an_instance():
    assert run("template", "t.xlsx", "--agents", "Ana, Bo", "--chores", 2).exit_code == 0
    book = openpyxl.load_workbook("t.xlsx")
    for place, value in {"B2": 1, "C2": 2, "B3": 3, "C3": "x", "D3": 0.5, "F2": 2, "B4": 2}.items():
        book["Costs"][place] = value
    book.save("t.xlsx")
    costs = {"Ana": {"Duty 1": 1, "Duty 2": 2}, "Bo": {"Duty 1": 3, "Duty 2": None}}
    rules = {"weights": [1, 0.5], "quantities": [2, 1], "distinct": True, "max_loads": [2, None]}
    assert exactfair.read_instance("t.xlsx") == exactfair.Instance(costs, **rules)
    assert "may have been filled in" in run("template", "t.xlsx").stderr
