"""Text in whatever encoding it was saved, as UTF-8."""

import codecs
import re
import unicodedata
from itertools import islice

from exactfair.formats.files.source import Source
from exactfair.model.errors import InputError
from exactfair.model.text import listing, quote

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_FOREIGN = {b"%PDF-": "a PDF", b"\x1f\x8b": "a gzip archive", b"\x89PNG": "an image"}
_WESTERN = ("cp1252", "mac-roman", "cp850")
_OTHERS = (
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gb18030", "cp949", "big5", "koi8_r", "cp866", "euc_jp", "cp1252"),
)
# A word with a byte past ASCII. Those of East Asian code pages may end in any byte from @ on.
_WORD = re.compile(rb"[A-Za-z]{0,30}+[\x80-\xff][@-~\x80-\xff]{0,200}")
_COMMON_CHINESE = re.compile(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]").fullmatch
_USUAL_HANGUL = frozenset(
    "가각간감강개거건검게격결경계고곡공과관광교구국권귀규균그근글금기길김나날남내냉너네년노녹"
    "논누는늘니다단달담당대더덕도독동두드들등디라락란람랑래량레려력련렬령례로록론료루류률르름"
    "리린림립마만말망매맹머메면명모목몽무문물미민바박반발밥방배백버범법변별병보복본봉부분불비"
    "빈빛빨사산살삼상새생서석선설섭성세소속손솔송쇼수숙순술숲스슬습승시식신실심쓰아안애야약양"
    "어언엄업에여역연열염엽영예오옥온와완왕외요욕용우욱운울웅원월위유육윤율으은을음의이익인일"
    "임입자작장재저적전점접정제조족종주준중즈증지직진질집차찬창채책처천철청체초총최추축출충취"
    "치침카커코크타탁태택터토통트티파판편평포표품풍프피필핑하학한할함합항해행향허헌혁현협형혜"
    "호홍화환활황회효후훈휘휴희닦걷쓸널림먼떼빵끼꽃"
)
_NOT_HANGUL = re.compile("[\u4e00-\u9fff\uf900-\ufaff\ufffd]").search
_NOT_TEXT = "this is not text: it holds NUL bytes; if it is, name its --encoding"
_SIGNS = "\xa0€£¥°½¼¾–—‘’“”«»…×·§"


def as_utf8(source: Source, encoding: str | None, *, prefer_utf8: bool = False) -> bytes:
    """The text, with no byte-order mark. A mark in the file overrides ``encoding``.

    One ``--encoding`` serves all of a command's files, and those that come with the instance may
    be our own output. For them, ``prefer_utf8`` lets valid UTF-8 override it too.
    """
    data = source.data
    if prefer_utf8 and _is_utf8(data):
        encoding = None
    for start, kind in _FOREIGN.items():
        if data.startswith(start):
            raise InputError(f"this is {kind}, not a table or JSON")
    codec = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    codec = codec or _unmarked_utf16(data)
    if codec is None and not _is_utf8(data):
        data = _legacy(source).encode()
    elif codec is not None:
        data = _decode(data, codec)
    data = re.sub(rb"\A(?:\xef\xbb\xbf)+", b"", data).rstrip(b"\x1a\0")
    if b"\0" in data:
        raise InputError(_NOT_TEXT)
    data = _unfenced(data)
    if not data or data.isspace():
        raise InputError("the file is empty")
    return data


def _unfenced(text: bytes) -> bytes:
    """Text that was copied with its Markdown code fence. The lines keep their numbers."""
    opening = re.match(rb"(\s*)```\w*[ \t]*(?=[\r\n])", text)
    if opening and text.rstrip().endswith((b"\n```", b"\r```")):
        return opening[1] + text.rstrip()[opening.end() : -3]
    return text


def _is_utf8(data: bytes) -> bool:
    """Text in another encoding is hardly ever valid UTF-8 by chance."""
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _decode(data: bytes, codec: str) -> bytes:
    try:
        return data.decode(codec).encode()
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"line {line} is not valid {codec}; save the file as UTF-8, or name its --encoding"
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators have a zero in every other byte."""
    head = data[:4096].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if 8 * max(even, odd) <= len(head) or 4 * min(even, odd) > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _legacy(source: Source) -> str:
    """No file says which code page it uses, so the guess is shown with the words it affects."""
    data = source.data
    if b"\0" in data.rstrip(b"\0"):
        raise InputError(_NOT_TEXT)
    lines = islice((line for line in data.splitlines() if not line.isascii()), 2000)
    sample = list(dict.fromkeys(word for line in lines for word in _WORD.findall(line)))[:500]
    if 2 * sum(map(_is_utf8, sample)) >= len(sample):
        _decode(data, "utf-8")  # UTF-8 with a damaged line: name the line.
    codec = next((name for name in _WESTERN if _reads_as_western(sample, name)), None)
    codec = codec or _detected(b" ".join(sample))
    shown = listing((quote(word.decode(codec, "replace").strip()) for word in sample), most=3)
    source.notes.append(
        f"not UTF-8; guessed the encoding {codec}, which gives {shown}; "
        "if that is wrong, pass --encoding"
    )
    return _decode(data, codec).decode()


def _reads_as_western(sample: list[bytes], codec: str) -> bool:
    """Statistical detection fails on a few names, and Western code pages are the usual case."""
    try:
        text = b" ".join(sample).decode(codec)
    except UnicodeDecodeError:
        return False
    if re.search(r"[^\x00-\x7f\xa0]{3}|[^\W\d][€£¥°½¼¾«»×·§“”‘…][^\W\d]|\w‘|[ŽšžŸƒ]", text):
        return False
    return all(
        char.isascii()
        or char in _SIGNS
        or (
            unicodedata.name(char, "").startswith("LATIN")
            and not (char.isupper() and before.islower())
        )
        for before, char in zip(" " + text, text, strict=False)
    )


def _detected(sample: bytes) -> str:
    """Chinese and Korean share their bytes, and a detector takes short text for the wrong one.

    Real Korean uses few of the possible syllables, and Hangul has no first byte past C8.
    """
    characters = re.findall(rb"[\x80-\xff].?", sample, re.DOTALL)
    korean = "".join(character.decode("cp949", "replace") for character in characters)
    usual = sum(syllable in _USUAL_HANGUL for syllable in korean)
    if usual > 2 and 5 * usual >= 4 * len(korean) and not _NOT_HANGUL(korean):
        return "cp949"
    is_gbk = "\ufffd" not in sample.decode("gbk", "replace")
    common = sum(bool(_COMMON_CHINESE(character)) for character in characters) * is_gbk
    if 4 * common >= 3 * len(characters) and max(characters) >= b"\xc9":
        return "gb18030"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(_OTHERS)).best()
    codec = "" if best is None else best.encoding
    words = sample.decode(codec or "ascii", "replace").split()
    is_spelled = all(word.isalpha() and word.istitle() for word in words)
    may_be_chinese = 2 * common >= len(characters) and codec != "gb18030" and not is_spelled
    if not codec or (codec == "cp949" and 2 * usual <= len(korean)) or may_be_chinese:
        raise InputError(
            "the text is not UTF-8, and its encoding is unclear; save it as UTF-8, "
            "or pass --encoding (such as cp1252, cp1251, gbk, cp949 or shift-jis)"
        )
    return codec
