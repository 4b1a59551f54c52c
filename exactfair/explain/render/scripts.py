"""Names in scripts that pdflatex's fonts lack. LuaLaTeX and XeLaTeX set them in system fonts."""

import unicodedata
from collections.abc import Callable, Iterator
from itertools import groupby

_SHAPED = """Arabic Armenian Bengali Devanagari Ethiopic Georgian Gujarati Gurmukhi Hebrew Kannada
Khmer Lao Malayalam Myanmar Oriya Sinhala Syriac Tamil Telugu Thaana Thai Tibetan""".split()  # noqa: SIM905
_EAST_ASIAN = {"Cjk", "Hiragana", "Katakana", "Katakana-Hiragana", "Ideographic", "Fullwidth"}
_FONTS = {
    "Han": [
        "Noto Serif CJK SC",
        "Noto Sans CJK SC",
        "Droid Sans Fallback",
        "WenQuanYi Micro Hei",
        "PingFang SC",
        "SimSun",
    ],
    "Hangul": [
        "Noto Serif CJK KR",
        "Noto Sans CJK KR",
        "WenQuanYi Micro Hei",
        "Apple SD Gothic Neo",
        "Malgun Gothic",
    ],
    "Other": ["Noto Serif", "DejaVu Sans", "Times New Roman"],
}


def script_of(char: str) -> str:
    """The group of fonts in which to look for a character."""
    word = unicodedata.name(char, "").partition(" ")[0].title()
    if word in _EAST_ASIAN:
        return "Han"
    return word if word in (*_SHAPED, "Hangul") else "Other"


def declaration(script: str) -> str:
    """Chooses the first of the script's fonts that is installed."""
    fonts = _FONTS.get(script, [f"Noto Serif {script}", f"Noto Sans {script}", "DejaVu Sans"])
    shaping = f"Script={script}" * (script in _SHAPED)
    return rf"\choosefont{{{script}}}{{{shaping}}}{{{','.join([*fonts, 'Arial Unicode MS'])}}}"


def is_foreign(char: str, known: Callable[[str], object]) -> bool:
    """Whether a character needs a system font. Greek does: pdflatex has it only as mathematics."""
    return not known(char) or (char.isalpha() and unicodedata.name(char, "").startswith("GREEK"))


def runs(text: str, known: Callable[[str], object]) -> Iterator[tuple[str | None, str]]:
    """The text in pieces of one script, or of ``None`` for the document's own fonts."""
    scripts: list[str | None] = []
    for k, char in enumerate(text):
        script = script_of(char) if is_foreign(char, known) else None
        if unicodedata.category(char) in ("Mn", "Mc") and scripts and script == "Other":
            script = scripts[-1] = scripts[-1] or script  # An accent goes with its letter.
        # A space between two words that read leftwards belongs to their run, to keep their order.
        if (
            char == " "
            and scripts
            and reads_leftwards(text[k - 1])
            and reads_leftwards(text[k + 1 : k + 2])
        ):
            script = scripts[-1]
        scripts.append(script)
    for script, pairs in groupby(zip(scripts, text, strict=True), lambda pair: pair[0]):
        yield script, "".join(char for _, char in pairs)


def reads_leftwards(text: str) -> bool:
    """Whether the text has a letter of a script that is written from right to left."""
    return any(unicodedata.bidirectional(char) in ("R", "AL") for char in text)
