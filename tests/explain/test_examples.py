"""``example`` finds what is asked for, and ``what_if`` follows a change."""

import re

import pytest

import exactfair
from exactfair import InputError, UndecidedError, lemmas
from exactfair.explain import example, explain, what_if
from exactfair.explain.examples import FEATURES

TOLD = {
    "cycle": "Cancel a cycle",
    "cut": "Cut the edge",
    "rounds": "Cut the edge .*\nLeaves go",
    "parent": "takes the parent chore",
    "child": "takes the child chore",
    "copy": "gets a copy",
    "trees": "(?s)Root a tree.*Root a tree",
    "move": "from X_1 to X_3",
    "stay": "from X_1 to X_3\nThe invariants hold",
    "rebalance": "Rebalance",
    "swap": "swap",
    "tefx": "accepts",
    "proportional": "within a third",
}


@pytest.mark.parametrize("feature", FEATURES)
def test_each_feature_is_in_the_lesson(feature):
    case = example(feature)
    assert re.search(TOLD[feature], "\n".join(explain(case).steps.values()))
    assert all(c.denominator == 1 and c < 100 for row in case.instance.disutilities for c in row)
    assert not lemmas.check(case).refuted


def test_each_student_gets_her_own():
    cases = [example("cycle,cut,copy", seed=name) for name in [*range(8), "Ana", "Bo"]]
    assert len(set(cases)) == len(cases)
    assert cases[-1] == example(["cycle", "cut", "copy"], seed="Bo")


def test_the_size_is_kept():
    instance = example("cycle,copy", agents=8, chores=20).instance
    assert (len(instance.agents), len(instance.chores)) == (8, 20)


@pytest.mark.parametrize(
    ("show", "options", "message"),
    [
        ("cylce", {}, "cycle"),
        ("cut,move", {}, "cut belongs to Theorem 1 and move to Theorem 2"),
        ("tefx,proportional", {}, "one ending"),
        ("move", {"agents": 4}, "exactly 3 agents"),
        ("cut", {"agents": 9}, "from 2 to 8 agents"),
    ],
)
def test_refusals(show, options, message):
    with pytest.raises(InputError, match=message):
        example(show, **options)


def test_a_failed_search_claims_nothing():
    with pytest.raises(UndecidedError, match="does not show that there is none"):
        example("trees", agents=2, chores=2)


def test_a_changed_cost_changes_the_run():
    run = what_if([[1, 5, 3], [4, 1, 3]]).change({("agent1", "chore1"): 9})
    changed = exactfair.Instance([[9, 5, 3], [4, 1, 3]])
    assert run.instance == changed
    assert run.steps == explain(changed, "surplus").steps


def test_a_bad_change_changes_nothing():
    run = what_if([[1, 1, 1], [1, 1, 1]])
    before = str(run)
    with pytest.raises(InputError):
        run.change({("agent1", "chore1"): -1})
    assert str(run) == before
    assert run.change(epsilon="1/2").verdict.startswith("Nobody does chore")


def test_the_boxes_redraw_the_picture():
    run = what_if(example("cycle,cut,copy"))
    grid, controls, view = run.widget().children
    epsilon, slider = controls.children
    pictures = [view.value]
    for box, value in ((slider, 3), (epsilon, "1/2"), (grid.children[5], "1")):
        box.value = value
        pictures.append(view.value)
    assert len(set(pictures)) == 4
    assert all("svg" in picture for picture in pictures)
    assert run.instance.disutilities[0][0] == 1
    grid.children[5].value = "many"
    assert "Not changed" in view.value
