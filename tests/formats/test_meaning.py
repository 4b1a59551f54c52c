"""Columns by name, scores, conflicts and lists: what a file means is honoured or warned of."""

import random
import shlex
from fractions import Fraction

import pytest

from exactfair import InputError, Instance, read_allocation, read_instance
from tests.formats.files import EXAMPLES, EXPORTS, csv_text, forbidden, warnings, xlsx

PLAIN = "agent,a,b\nAna,1,2\nBo,2,1\n"
COSTS = Instance({"Ana": {"a": 1, "b": 2}, "Bo": {"a": 2, "b": 1}})
LONG = "Unit,Course,Effort,Lecturer\nu,a,1,Ana\nu,b,2,Ana\nv,a,2,Bo\nv,b,1,Bo\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (LONG, {"agent_column": "lecturer", "chore_column": "Course", "cost_column": "Effort"}),
        (LONG.partition("\n")[2], {"agent_column": 4, "chore_column": "2", "cost_column": 3}),
        ("a,Lecturer,Room,b\n1,Ana,5,2\n2,Bo,6,1\n", {"agent_column": 2, "skip_column": "Room"}),
        ("Ana,Course,Bo\n1,a,2\n2,b,1\n", {"chore_column": "Course"}),
        ("agent,x,a,y,b\nAna,u,1,v,2\nBo,u,2,v,1\n", {"skip_column": ["x", 4]}),
        (
            "who,what,cost,score\nAna,a,1,9\nAna,b,2,9\nBo,a,2,9\nBo,b,1,9\n",
            {"cost_column": "cost"},
        ),
        ("Title,Paper ID,Referee Email,Pain\nT,a,Ana,1\nU,b,Ana,2\nT,a,Bo,2\nU,b,Bo,1\n", {}),
    ],
)
def test_columns_by_name_or_position(read, text, options):
    assert read(text, **options) == COSTS


def test_scores_follow_the_definition(read):
    rng = random.Random(0)
    for _ in range(30):
        rows = [[Fraction(rng.randint(-40, 40), 8) for _ in range(3)] for _ in range(2)]
        best, worst = max(map(max, rows)), min(map(min, rows))
        low, high = rng.randint(0, 2), rng.randint(3, 9)
        found = read(csv_text(rows), higher_is_better=True, cost_range=(low, high)).disutilities
        for score, cost in zip(sum(rows, []), sum(found, ()), strict=True):  # noqa: RUF017
            assert (cost - low) * (best - worst) == (high - low) * (best - score)


def test_with_scores_a_missing_cell_is_a_score(read):
    text = "agent,a,b,c\nAna,4,,x\nBo,2,4,4\n"
    assert read(text, higher_is_better=True, missing=0).disutilities == ((1, 3, None), (2, 1, 1))
    assert read("agent,a,b\nAna,5,5\n", higher_is_better=True).disutilities == ((1, 1),)
    with pytest.raises(InputError, match="--missing is a score too, and 9 is above"):
        read(text, higher_is_better=True, missing=9)


@pytest.mark.parametrize(
    ("text", "options", "advice"),
    [
        ("who,what,rating\nAna,a,1\n", {}, "--higher-is-better"),
        ("Preferences (5 = best)\n\n" + PLAIN, {}, "--higher-is-better"),
        (PLAIN.replace("agent", "Affinity"), {}, "--higher-is-better"),
        (xlsx(Scores=[["agent", "a"], ["Ana", 1]]), {}, "--higher-is-better"),
        ("agent,a,Capacity\nAna,1,2\n", {}, "--read-as Capacity=max-load"),
        ("agent,a,Contract %\nAna,1,50\n", {}, "--read-as 'Contract %=weight'"),
        ("agent,a,Teaching fraction\nAna,1,0.5\n", {}, "--read-as 'Teaching fraction=weight'"),
        ("agent,a,Time %\nAna,1,50\n", {}, "--read-as 'Time %=weight'"),
        ("agent,a\nAna,1\nNo. of slots,2\n", {}, "--read-as 'No. of slots=people'"),
        ("agent,a\nAna,1\nReviewers,2\n", {}, "--read-as Reviewers=people"),
        ("agent,a,Max hours\nAna,1,50\n", {}, "--read-as 'Max hours=chore'"),
        ("agent,a,Max,b\nAna,1,2,3\n", {}, "--read-as Max=max-load"),
        ("agent,a\nAna,1\nTutors needed,2\n", {}, "--read-as 'Tutors needed=people'"),
        ("agent,a,notes\nAna,1,cannot do a\n", {}, "--conflicts"),
        ("who,what,cost,blocked\nAna,a,1,yes\n", {}, "--read-as blocked=conflict"),
        ("who,what,cost,level\nAna,a,1,7\n", {}, "--skip-column"),
        ("1,1,5\n1,2,3\n2,1,4\n2,2,4\n", {}, "--layout long"),
        ("agent,a,b\nAna,1,\n", {"missing": 0}, "--missing a high cost"),
        ("agent,a,b\nAna,-100,5\n", {"higher_is_better": True}, "--costs=-100=forbid"),
        ('{"Ana": {"a": 1, "FTE": 1}}', {}, "'weights'"),
        (
            xlsx(Costs=[["agent", "a"], ["Ana", 1]], Conflicts=[["Ana", "a"]]),
            {"sheet": 1},
            "--conf",
        ),
    ],
    ids=lambda value: "workbook" if isinstance(value, bytes) else None,
)
def test_a_doubtful_reading_is_warned_of(read, caplog, text, options, advice):
    read(text, **options)
    assert advice in warnings(caplog)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (PLAIN, {}),
        ("who,what,cost,title\nAna,a,1,Heaps\n", {}),
        ("who,what,bid\nAna,a,yes\n", {"costs": "yes=1"}),
        ("who,what,score\nAna,a,1\n", {"lower_is_better": True}),
        ("agent,a,Capacity\nAna,1,2\n", {"read_as": {"Capacity": "chore"}}),
        ("agent,admin,minutes,recap\nMax Roe,1,2,3\nLi Min,1,2,3\nmax@x.org,1,2,3\n", {}),
    ],
)
def test_a_clear_reading_is_not(read, caplog, text, options):
    read(text, **options)
    assert not warnings(caplog)


def test_the_advice_can_be_pasted(read, caplog):
    text = "agent,a,Ana's limit\nAna,1,2\nBo,1,1\nTutors needed,2,\n"
    with pytest.raises(InputError, match=r"--missing COST.*warning: took column 3"):
        read(text)
    read(text, missing=1)
    advice = [
        line.split("pass ")[1].split(" or another")[0] for line in warnings(caplog).split("\n")
    ]
    instance = read(text, read_as=[shlex.split(words)[1] for words in advice])
    assert (instance.max_loads, instance.quantities, instance.distinct) == ((2, 1), (2,), True)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("agent,Team,a\nAna,red,1\nBo,blue,2\n", {}, "--skip-column Team"),
        ("agent,a\nAna,-1\nBo,2\n", {}, "if they are scores, pass --higher-is-better"),
        (LONG, {}, "name the --agent-column, --chore-column and --cost-column"),
        (PLAIN, {"skip_column": "c"}, "--skip-column: there is no column 'c' among"),
        (PLAIN, {"read_as": "a=height"}, "the roles are"),
        (PLAIN, {"read_as": "c=weight"}, "--read-as: there is no column 'c'"),
        (PLAIN, {"cost_range": "1,5"}, "pass --higher-is-better too"),
        (PLAIN, {"higher_is_better": True, "cost_range": "3,1"}, "LOW < HIGH"),
        (PLAIN, {"higher_is_better": True, "utilities": True}, "give one"),
        ("agent,a\nAna,yes\n", {"higher_is_better": True, "costs": "yes=3"}, "needs numbers"),
        ("[[1]]", {"agent_column": 1}, "--agent-column does not apply to JSON"),
        ("agent,a,conflicts\nAna,1,b\n", {}, r"line 2, column 3 \(conflicts\): unknown chore 'b'"),
    ],
)
def test_refusals_name_the_way_out(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


@pytest.mark.parametrize(
    "text",
    [
        "agent,a,b,Conflicts\nAna,1,,b\nBo,2,1,\n",
        "agent,a,b\nAna,1,2\nBo,2,1\nCOI,none,Ana\n",
        "who,what,cost,Conflict?\nAna,a,1,FALSE\nAna,b,,TRUE\nBo,a,2,0\nBo,b,1,\n",
        "who,what,cost,conflict type\nAna,a,1,no\nAna,b,2,Advisor\nBo,a,2,\nBo,b,1,\n",
    ],
)
def test_conflicts_in_the_table(read, text):
    assert read(text).disutilities == ((1, None), (2, 1))


@pytest.mark.parametrize(
    "conflicts",
    [
        "Ana,b\n",
        "b,ana\n",
        "Paper;Title;Reviewer;Reason\nb;Heaps;Ana;advisor\n",
        "b,Ana,-1\na,Ana,0\n",
        "reviewer,paper,conflict\nAna,b,1\nBo,a,0\n",
        "paper,title,given_name,family_name,email,conflicttype\nb,Heaps,A,N,Ana,Personal\n",
        "paper,action,email\nb,conflict,Ana\na,clearconflict,Ana\n",
        "reviewer,paper,bid\nAna,b,conflict\nBo,a,yes\n",
        "Name,Cannot do\nAna,b\nBo,\n",
        ",a,b\nAna,,x\nBo,,\n",
        ",b\nAna,1\nBo,0\n",
        pytest.param(xlsx(Costs=[[1, 2]], Conflicts=[["Ana", "b"]]), id="sheet"),
    ],
)
def test_a_file_of_conflicts(read, saved, conflicts):
    assert read(PLAIN, conflicts=saved(conflicts, "coi")).disutilities == ((1, None), (2, 1))


def test_conflicts_of_each_system(read, saved, caplog):
    def barred(name, conflicts, **options):
        return forbidden(
            read_instance(EXPORTS / name, conflicts=saved(conflicts, "coi"), **options)
        )

    constraints = (EXPORTS / "openreview-constraints.csv").read_text()
    with pytest.raises(InputError, match=r"--conflicts .*line 2: the constraint '1' forces a pair"):
        barred("openreview-scores.csv", constraints, source="openreview")
    constraints = constraints.replace("1,1", "1,0")
    assert barred("openreview-scores.csv", constraints, source="openreview") == {
        ("~Ilse_Varga1", "aB3xK")
    }
    assert barred("easychair-bid.csv", "101,3\n104,1\n") == {("101", "3")}
    assert "conflicts of '104'" in warnings(caplog)
    assert barred("easychair-bidding.csv", "7,3\n") == {("Ilse Varga", "3"), ("Wren Odum", "1")}
    assert barred("gforms-grid.csv", 'ilse@example.org,"Mon, Wed"\n') == {
        ("Ilse", "Mon"),
        ("Ilse", "Wed"),
    }
    assert barred("costs3.csv", "Ilse,p1,p2\nTomo,p3\n") == {
        ("Ilse", "p1"),
        ("Ilse", "p2"),
        ("Tomo", "p3"),
    }
    with pytest.raises(InputError, match="line 2: unknown agent 'Anna'; did you mean 'Ana'"):
        read(PLAIN, conflicts=saved("Bo,a\nAnna,b\n", "coi"))


def test_papers_and_reviewers_without_a_bid(saved):
    options = {"costs": "yes=1,maybe=2", "missing": 3}
    bids, rota = EXPORTS / "unbid-paper.csv", EXPORTS / "unbid-assignment.csv"
    with pytest.raises(InputError, match=r"unknown chore '3'.*--chore-list"):
        read_allocation(rota, read_instance(bids, **options))
    for papers in ("3\n", "1\n2\n3\n4\n", "1,2,3,4\n", "ID,Title\n1,T\n3,U\n", "title,#\nT,3\n"):
        lists = {"chore_list": saved(papers, "papers"), "agent_list": saved("pc-4\npc 5\n", "pc")}
        instance = read_instance(bids, **options, **lists)
        assert instance.chores == ("1", "2", "4", "3") and instance.disutilities[4] == (3,) * 4
        assert read_allocation(rota, instance)["pc-2"] == ["2", "3"]


def test_lists_state_rules(read, saved):
    def listed(name, agents, **options):
        return read_instance(EXPORTS / name, agent_list=saved(agents, "pc"), **options)

    caps = listed("openreview-scores.csv", "~Tomo_Reyl1,1\n~New1,2\n", source="openreview")
    assert caps.max_loads == (None, 1, 2) and caps.disutilities[2] == (3,) * 4
    assert listed("easychair-bid.csv", '101,"A B",a@x,pc\n104,"C D",c@x,pc\n').agents[3:] == (
        "104",
    )
    pc = listed("hotcrp-allprefs.csv", "given_name,email,max\nW,wren@example.org,0\nN,n@x,2\n")
    assert (pc.agents[2:], pc.max_loads) == (("n@x",), (None, None, 2))
    papers = read(PLAIN, chore_list=saved("paper,reviewers needed\nb,2\n", "papers"))
    assert (papers.quantities, papers.distinct) == ((1, 2), True)
    cat = read_instance(EXAMPLES / "bids.cat", agent_list=saved("new\n", "pc"), missing=7)
    assert set(cat.disutilities[-1]) == {7}
    with pytest.raises(InputError, match="a second max load for 'Ana'"):
        read("agent,a,max load\nAna,1,1\n", agent_list=saved("Ana,2\n", "pc"))
