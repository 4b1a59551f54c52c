"""Each format is well formed, and names stay text in it."""

import re
import subprocess
import unicodedata
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt

import exactfair
from exactfair import Instance
from exactfair.explain import Explanation, example, explain
from exactfair.explain.document import Document, Paragraph, Section
from exactfair.explain.words import Name
from exactfair.model.text import printable
from tests.explain.cases import AGENTS, CHORES, awkward, household
from tests.tools import tool

NAMES = [printable(name) for name in (*AGENTS, *CHORES)]
TABLE_TAGS = {"table", "caption", "thead", "tbody", "tr", "th", "td"}


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.text, self.attributes = set(), "", {}
        self.feed(markup)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes.update(attrs)

    def handle_data(self, data):
        self.text += data


def audited():
    instance = Instance(household().disutilities, agents=AGENTS, chores=CHORES)
    return exactfair.audit(instance, [CHORES[:4], CHORES[4:], []], prices=dict.fromkeys(CHORES, 1))


@pytest.fixture(scope="module", params=["surplus", "three-agents", "audit"])
def explanation(request):
    return explain(audited()) if request.param == "audit" else awkward(request.param)


def test_text_has_no_control_characters(explanation):
    text = explanation.to_text()
    assert text.replace("\n", "").isprintable()
    assert all(name in text for name in NAMES)


def test_markdown_has_only_our_markup(explanation):
    source = explanation.to_markdown()
    page = Page(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(source))
    ours = {"h1", "h2", "h3", "p", "blockquote", "strong", "sub", "details", "summary"}
    assert page.tags <= TABLE_TAGS | ours
    assert all(name in page.text for name in NAMES)
    assert "$" not in source
    assert "---|" not in page.text.replace(" ", "")


def test_html_has_only_our_markup(explanation):
    page = Page(explanation.to_html())
    assert "img" not in page.tags
    assert all(name in page.text for name in NAMES)
    frame = Page(explanation._repr_html_())
    assert (frame.tags, frame.attributes["srcdoc"]) == ({"iframe"}, explanation.to_html())
    extract = Page(explanation.section("allocation")._repr_html_())
    assert extract.tags <= TABLE_TAGS | {"div", "p", "bdi"}


def compiled(explanation, folder, engine="pdflatex"):
    explanation.save(folder / "handout.tex")
    command = [tool(engine), "-interaction=nonstopmode", "-no-shell-escape", "handout.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, timeout=120, check=False)
    log = (folder / "handout.log").read_text(errors="replace")
    assert run.returncode == 0, log[-2000:]
    assert not re.findall(r"Missing character.*|Overfull \\[hv]box \(\d\d+\..*", log)
    command = [tool("pdftotext"), "handout.pdf", "-"]
    return subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout.decode()


def test_the_handout_compiles(explanation, tmp_path):
    source = explanation.to_latex()
    assert r"\input" not in source
    assert "U+674E" in source
    compiled(explanation, tmp_path)


def test_lualatex_prints_names_in_other_scripts(tmp_path):
    names = ["Дмитрий", "Ελένη", "Nguyễn"]
    lesson = explain(Instance(household().disutilities, agents=names))
    text = unicodedata.normalize("NFC", compiled(lesson, tmp_path, "lualatex"))
    assert "[agent" not in text
    assert all(name in text for name in names)


@pytest.mark.parametrize("view", ["slides", "worksheet", "answers"])
def test_the_other_views_compile(view, tmp_path):
    assert "Lemma 2" in compiled(getattr(explain(example("cycle,cut,copy")), view)(), tmp_path)


@pytest.mark.parametrize(("agents", "chores", "pages"), [(3, 5, 5), (8, 14, 7)])
def test_handouts_are_short(agents, chores, pages, tmp_path):
    lesson = explain(example("cycle,cut,copy", agents=agents, chores=chores))
    assert compiled(lesson, tmp_path).count("\f") <= pages


def test_shortened_labels_differ():
    chores = [f"Introduction to Algorithms ({term}) lecture" for term in ("autumn", "spring")]
    figure = explain(Instance([[1, 2], [2, 1]], chores=chores)).step(1).figure("graph")
    assert len({text.get_text() for text in figure.axes[0].texts if "…" in text.get_text()}) == 2


def test_the_handout_compiles_for_any_letter(tmp_path):
    codes = [*range(0x250), *range(0x300, 0x400), *range(0x1E00, 0x2100)]
    names = [f"{chr(code)}{k}" for k, code in enumerate(codes)]
    lines = [Paragraph((Name(name, "agent", k),)) for k, name in enumerate(names)]
    document = Document("", [Section("names", "", lines)])
    compiled(Explanation(document, audited().certificate), tmp_path)


def test_a_conference_handout_compiles(preflib, tmp_path):
    compiled(explain(preflib / "00039-00000001.cat"), tmp_path)


def test_figures_take_names_literally():
    names = [r"$\bad$", "a_b^c"]
    explanation = explain(Instance([[1, 2], [2, 1]], agents=names))
    for figure in (explanation.step(1).figure(), explanation.figure("envy")):
        assert set(names) <= {label.get_text() for label in figure.axes[0].texts}
        assert figure._repr_png_().startswith(b"\x89PNG")


def test_jupyter_shows_tables():
    instance = Instance(household().disutilities, agents=AGENTS, chores=CHORES)
    results = exactfair.allocate(instance), exactfair.equilibrium(instance)
    for shown in (instance, *results, exactfair.find(instance, "ef1"), audited()):
        page = Page(shown._repr_html_())
        assert {"table", "td"} <= page.tags <= TABLE_TAGS
        assert NAMES[0] in page.text
    assert "1 copy (bathroom)" in exactfair.allocate(household(), "surplus")._repr_html_()
    assert "No allocation is EF" in exactfair.find([[1], [1]], "ef")._repr_html_()


def test_jupyter_tables_stay_short():
    instance = Instance([[1 + (i != c) for c in range(70)] for i in range(70)])
    results = exactfair.allocate(instance), exactfair.equilibrium(instance)
    for shown in (instance, *results, exactfair.find(instance, "ef1")):
        assert "the first" in shown._repr_html_()
        assert "agent70" not in shown._repr_html_()
