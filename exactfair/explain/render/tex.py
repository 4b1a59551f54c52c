"""Any text as TeX that pdflatex can set with its standard fonts."""

import re
import unicodedata
from collections.abc import Iterator

from exactfair.explain.render.scripts import declaration, reads_leftwards, runs
from exactfair.explain.words import Blank, Line, Name, Part, Symbol, glued

_LONGEST_NAME, _LONGEST_INDEX, _RUN = 80, 24, 6
_WHOLE = 40
"""No number is longer, so none is broken."""
_T5 = (
    "ÀÁÃẢẠÂẦẤẪẨẬĂẰẮẴẲẶÈÉẼẺẸÊỀẾỄỂỆÌÍĨỈàáãảạâầấẫẩậăằắẵẳặèéẽẻẹêềếễểệìíĩỉ"
    "ỊÒÓÕỎỌÔỒỐỖỔỘƠỜỚỠỞỢÙÚŨỦỤƯỪỨỮỬỰỲÝỸịòóõỏọôồốỗổộơờớỡởợùúũủụưừứữửựỳýỹ"
)
"""The upper half of the T5 encoding, which has the Vietnamese letters."""

_TEXT = {
    **{
        char: rf"\viet{{{place}}}"
        for place, char in (*enumerate("ỶỷỴỵ", 26), *enumerate(_T5, 128))
        if ord(char) > 0x17F
    },
    **{char: "\\" + char for char in "#$%&_{}"},
    **{char: "{" + char + "}" for char in "[]*"},  # Bare, it could be an argument of a line break.
    **{chr(0x2080 + digit): rf"\textsubscript{{{digit}}}" for digit in range(10)},
    **{
        pair[0]: f"\\{pair[1:]}{{}}"
        for pair in """\\textbackslash ~textasciitilde ^textasciicircum <textless >textgreater
        |textbar "textquotedbl `textasciigrave 'textquotesingle –textendash —textemdash …dots
        ‘textquoteleft ’textquoteright “textquotedblleft ”textquotedblright «guillemotleft
        »guillemotright €texteuro £pounds °textdegree §S ¿textquestiondown ¡textexclamdown ßss øo
        ØO æae ÆAE œoe ŒOE łl ŁL đdj ĐDJ ðdh ÐDH þth ÞTH ıi""".split()  # noqa: SIM905
    },
    "\xa0": "~",
    "−": "$-$",
    "′": "$'$",
    "ο": "o",
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)),
    **{
        pair[0]: f"$\\{pair[1:]}$"
        for pair in """≠neq ≤leq ≥geq ≈approx ×times ÷div ·cdot ±pm ∞infty →rightarrow ★bigstar
        ▲blacktriangle ▼blacktriangledown αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta
        ιiota κkappa λlambda μmu νnu ξxi πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi
        ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi
        ΩOmega""".split()  # noqa: SIM905
    },
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        "`'^~=u.\"rHvdck",
        strict=True,
    )
)


def _character(char: str) -> str | None:
    if char in _TEXT or " " <= char <= "~":
        return _TEXT.get(char, char)
    base, *marks = list(unicodedata.normalize("NFD", char))
    code = _character(base) if marks and base.isalpha() else None
    if code is None or not all(mark in _ACCENTS for mark in marks):
        return None
    if code.startswith("$") and marks == ["\u0301"]:
        return rf"$\acute{{{code.strip('$')}}}$"
    for mark in marks:
        code = f"\\{_ACCENTS[mark]}{{{code}}}"
    return code


def _characters(text: str) -> list[str | None]:
    return [_character(char) for char in unicodedata.normalize("NFC", text)]


def escaped(text: str, longest: int = 2 * _RUN) -> str:
    """The text, in which a word may break if it has more than ``longest`` characters."""
    pieces = []
    for word in re.split("( )", text):
        codes = [code or "?" for code in _characters(word)]
        step = _RUN if len(codes) > longest else longest
        pieces.append(
            r"\brk{}".join("".join(codes[k : k + step]) for k in range(0, len(codes), step))
        )
    return _without_ligatures("".join(pieces))


def _without_ligatures(code: str) -> str:
    return re.sub(r"([-,])(?=\1)", r"\1\\kern0pt{}", code)


class Setter:
    """Sets lines, and keeps track of the names that need other fonts than pdflatex has."""

    def __init__(self) -> None:
        self.foreign: dict[str, Name] = {}
        """By a key such as ``agent 2``."""

    @property
    def replaced(self) -> dict[str, Name]:
        """Those for which pdflatex prints the key."""
        return {key: name for key, name in self.foreign.items() if not all(_characters(str(name)))}

    def name(self, name: Name, shown: str) -> str:
        """The name as ``shown``, or where fonts are lacking a stand-in such as ``[agent 2]``."""
        if not any(script for script, _ in _runs(str(name))):
            return escaped(shown)
        key = f"{name.kind} {name.position + 1}"
        self.foreign[key] = name
        stand_in = escaped(shown if all(_characters(str(name))) else f"[{key}]")
        pieces = (
            _in_script(script, text) if script else escaped(text) for script, text in _runs(shown)
        )
        return rf"\iflacking{{{key}}}{{{stand_in}}}{{{''.join(pieces)}}}"

    def line(self, line: Line) -> str:
        """A line of parts."""
        return _without_ligatures("".join(self._part(part) for part in line))

    def _part(self, part: Part, longest: int = _LONGEST_NAME) -> str:
        match part:
            case Name():
                return self.name(part, part.clipped(longest))
            case Symbol():
                index = self._part(part.index, _LONGEST_INDEX)
                return rf"\textit{{{escaped(part.letter)}}}" + rf"\textsubscript{{{index}}}" * bool(
                    index
                )
            case Blank(answer=""):
                return rf"\gap{{{part.number}}}"
            case Blank():
                return rf"\filled{{{part.number}}}{{{escaped(part.answer, _WHOLE)}}}"
        return escaped(glued(str(part)), _WHOLE)

    def fonts(self) -> str:
        """For the preamble: a font for each script in use."""
        used = {
            script for name in self.foreign.values() for script, _ in _runs(str(name)) if script
        }
        return "".join(f"{declaration(script)}\n" for script in sorted(used))

    def needs(self) -> str:
        """For the start of the document: the letters that each name needs of those fonts."""
        return "".join(
            f"\\needs{{{key}}}{{{script}}}{{{','.join(str(ord(char)) for char in text)}}}\n"
            for key, name in self.foreign.items()
            for script, text in dict.fromkeys(_runs(str(name)))
            if script
        )

    def stand_ins(self, opening: str, closing: str) -> Iterator[str]:
        """The closing list of the names that were not set, if it turns out that there are any."""
        if self.replaced:
            yield "".join(rf"\iflacking{{{key}}}{{\lacks{{any}}}}{{}}" for key in self.replaced)
            lines = (
                rf"\iflacking{{{key}}}{{{escaped(f'[{key}]')} is {_spelled(name)}\par}}{{}}"
                for key, name in self.replaced.items()
            )
            advice = (
                "Compile with lualatex or xelatex, and with a font that has these letters.\\par"
            )
            yield "\n".join([rf"\iflacking{{any}}{{{opening}", advice, *lines, f"{closing}}}{{}}"])


def _runs(text: str) -> Iterator[tuple[str | None, str]]:
    return runs(unicodedata.normalize("NFC", text), _character)


def _in_script(script: str, text: str) -> str:
    """Letters outside ASCII mean nothing to TeX, so they are written as they are."""
    code = "".join(escaped(char) if char.isascii() else char for char in text)
    code = rf"\script{{{script}}}{{{code}}}"
    return rf"\leftwards{{{code}}}" if reads_leftwards(text) else code


def _spelled(name: Name) -> str:
    """A name with each letter that the fonts lack given by its code point."""
    text = unicodedata.normalize("NFC", name.clipped(_LONGEST_NAME))
    return escaped("".join(c if _character(c) else f" U+{ord(c):04X} " for c in text).strip())
