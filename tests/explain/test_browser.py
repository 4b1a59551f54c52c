"""The page in headless Chromium, opened from a file."""

import json

import pytest
from playwright.sync_api import sync_playwright

from exactfair.explain import example, explain
from tests.explain.cases import AGENTS, EXAMPLES, awkward
from tests.tools import tool

SHOWN = ".step:visible"
MARKUP = "elements => elements.map(element => element.outerHTML)"
PLACES = """nodes => nodes.map(node => {
  const box = node.getBoundingClientRect();
  return [box.x + scrollX, box.y + scrollY].map(Math.round);
})"""
# Labels that leave their figure or meet another label, and boxes that cut off their content.
FAULTS = """() => {
  const faults = [];
  for (const svg of document.querySelectorAll("svg")) {
    const frame = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll("text")].map(t => [t, t.getBoundingClientRect()]);
    labels.forEach(([text, a], k) => {
      const outside = a.left < frame.left - 1 || a.right > frame.right + 1
        || a.top < frame.top - 1 || a.bottom > frame.bottom + 1;
      const meets = labels.slice(0, k).some(([, b]) => a.left < b.right - 1
        && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1);
      if (outside || meets) faults.push(text.textContent);
    });
  }
  for (const box of document.querySelectorAll("html, .grid, .words"))
    if (box.scrollWidth > box.clientWidth + 1) faults.push(box.textContent.slice(0, 60));
  return faults;
}"""


@pytest.fixture(scope="module")
def browser():
    path = tool("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


@pytest.fixture
def visit(browser, tmp_path):
    """Opens an explanation. The test fails on any console message, or request beyond the file."""
    page, file, trouble = browser.new_page(), tmp_path / "page.html", []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("request", lambda request: request.url == file.as_uri() or trouble.append(request.url))

    def open_page(explanation):
        explanation.save(file)
        page.goto(file.as_uri())
        return page

    yield open_page
    page.close()
    assert trouble == []


@pytest.fixture(scope="module")
def flat():
    start = json.loads((EXAMPLES / "flat-outcome.json").read_text())
    return explain(EXAMPLES / "flat.csv", "surplus", start=start)


def test_stepping_changes_the_edges_and_not_the_nodes(visit, flat):
    page, graphs, places = visit(flat), [], []
    for number, title in flat.steps.items():
        step = page.locator(SHOWN)
        assert step.locator("h3").all_inner_texts() == [title]
        assert page.inner_text("#position") == f"Step {number} of {len(flat.steps)}"
        graphs.append(step.locator(".edge").evaluate_all(MARKUP))
        if "tree" not in step.locator("figcaption").first.inner_text():
            places.append(step.locator(".node").evaluate_all(PLACES))
        if title.startswith("Cancel"):
            assert step.locator(".edge.gone").get_attribute("stroke-dasharray")
            assert "×" in step.locator(".graph text").all_text_contents()
        if "gets a copy" in title:
            assert "▲ copy" in step.locator(".graph text").all_text_contents()
        assert "(1 − ε)·B = 89" in step.locator(".earnings text").all_text_contents()
        page.keyboard.press("ArrowRight")
    assert graphs[0] != graphs[1] != graphs[2] != graphs[-1]
    assert len(places[0]) == 9 and 4 < len(places) < len(flat.steps)
    assert all(each == places[0] for each in places)
    assert page.locator(".envy .cell").count() == 9

    page.click("#back")
    assert page.locator(f"{SHOWN} .edge").evaluate_all(MARKUP) == graphs[-2]
    page.keyboard.press("Home")
    page.keyboard.press("ArrowLeft")
    assert page.locator(SHOWN).get_attribute("id") == "step-1"
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert page.locator(SHOWN).get_attribute("id") == "step-2"
    page.select_option("#jump", index=4)
    assert page.locator(SHOWN).get_attribute("id") == "step-5"


def test_print_has_every_step_and_no_controls(visit, flat):
    page = visit(flat)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 1000})
    assert page.locator(SHOWN).count() == len(flat.steps)
    assert not page.is_visible("#controls")
    assert page.evaluate(FAULTS) == []


def faults(page):
    page.check("#all")
    return page.evaluate(FAULTS)


def test_nothing_overlaps_or_is_cut_off(visit, flat):
    assert faults(visit(flat)) == []
    rows = [[1 + (i * 37 + c * 101) ** 2 % 997 for c in range(14)] for i in range(8)]
    assert faults(visit(explain(rows, "surplus"))) == []


def test_nothing_overlaps_for_a_conference(visit, preflib):
    for agents in ([], ["agent4"]):
        assert faults(visit(explain(preflib / "00039-00000001.cat", agents=agents))) == []


def test_names_stay_text(visit):
    page = visit(awkward())
    assert page.locator("#injected").count() == 0
    assert AGENTS[0] in page.inner_text("#agents")
    assert faults(page) == []


@pytest.mark.parametrize("width", [390, 1280])
@pytest.mark.parametrize("size", [(3, 5), (8, 14), (8, 20)], ids=str)
def test_a_lesson_fits_a_phone_and_a_desktop(visit, size, width):
    page = visit(explain(example("cycle,cut,copy", agents=size[0], chores=size[1])))
    page.set_viewport_size({"width": width, "height": 800})
    page.locator(f"{SHOWN} svg").first.scroll_into_view_if_needed()
    toolbar, graph = (page.locator(s).first.bounding_box() for s in ("#controls", f"{SHOWN} svg"))
    assert toolbar["y"] + toolbar["height"] <= graph["y"] + 1
    assert faults(page) == []


def test_an_argument_is_folded_until_it_is_asked_for(visit):
    page = visit(explain(example("cycle,cut,copy")))
    assert page.locator("details[open]").count() == 0
    page.locator(SHOWN).get_by_text("Why?").first.click()
    assert "no such z exists" in page.inner_text(f"{SHOWN} .unfolded")


def test_slides_show_one_step_at_a_time(visit):
    lesson = explain(example("stay,rebalance"))
    page, titles = visit(lesson.slides()), []
    for _ in range(page.locator(".step").count()):
        titles += page.locator(f"{SHOWN} h3").all_inner_texts()
        page.keyboard.press("ArrowRight")
    assert len(titles) == page.locator(".step").count()
    assert {title.replace("_", "") for title in lesson.steps.values()} <= set(titles)
