"""Any text as TeX that pdflatex can set with its standard fonts."""

import re
import unicodedata

from exactfair.explain.words import Line, Name, Part, Symbol, clipped

_LONGEST_NAME, _LONGEST_INDEX, _RUN = 60, 24, 6

_TEXT = {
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
        for pair in """≤leq ≥geq ≈approx ×times ÷div ·cdot ±pm ∞infty →rightarrow ★bigstar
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


def escaped(text: str) -> str:
    """The text, with a long run of characters allowed to break."""
    pieces = []
    for word in re.split("( )", text):
        codes = [code or "?" for code in _characters(word)]
        step = _RUN if len(codes) > 2 * _RUN else 2 * _RUN
        pieces.append(
            r"\brk{}".join("".join(codes[k : k + step]) for k in range(0, len(codes), step))
        )
    return _without_ligatures("".join(pieces))


def _without_ligatures(code: str) -> str:
    return re.sub(r"([-,])(?=\1)", r"\1\\kern0pt{}", code)


class Setter:
    """Sets lines, and keeps track of the names for which the fonts have no letters."""

    def __init__(self) -> None:
        self.replaced: dict[str, Name] = {}

    def name(self, name: Name, shown: str) -> str:
        """The name as ``shown``, or a stand-in such as ``[agent 2]``."""
        if all(_characters(str(name))):
            return escaped(shown)
        stand_in = f"[{name.kind} {name.position + 1}]"
        self.replaced[stand_in] = name
        return escaped(stand_in)

    def line(self, line: Line) -> str:
        """A line of parts."""
        return _without_ligatures("".join(self._part(part) for part in line))

    def _part(self, part: Part, longest: int = _LONGEST_NAME) -> str:
        if isinstance(part, Name):
            return self.name(part, clipped(str(part), longest))
        if isinstance(part, Symbol):
            index = self._part(part.index, _LONGEST_INDEX)
            return rf"\textit{{{escaped(part.letter)}}}" + rf"\textsubscript{{{index}}}" * bool(
                index
            )
        return escaped(str(part))


def spelled(name: Name) -> str:
    """A name with each letter that the fonts lack given by its code point."""
    text = unicodedata.normalize("NFC", clipped(str(name), _LONGEST_NAME))
    return escaped("".join(c if _character(c) else f" U+{ord(c):04X} " for c in text).strip())
