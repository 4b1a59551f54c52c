"""The XML in which Microsoft CMT imports assignments.

The format is that of "Import Assignments (Reviewer)" in CMT's help for chairs.
"""

import re
from xml.parsers import expat

from exactfair.model.errors import InputError
from exactfair.model.text import quote

_PARENTS = {"assignments": [], "submission": ["assignments"], "user": ["assignments", "submission"]}
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def is_xml(text: bytes) -> bool:
    """Whether a text starts as such a file does."""
    return re.match(rb"\s*<(?:\?xml|!--|!DOCTYPE|assignments\b)", text) is not None


def assignments(text: bytes) -> list[tuple[str, str, str]]:
    """The place, reviewer and paper of each ``user`` element."""
    parser, rows = expat.ParserCreate("utf-8"), list[tuple[str, str, str]]()
    open_tags: list[str] = []
    paper = ""

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal paper
        place = f"line {parser.CurrentLineNumber}"
        if _PARENTS.get(tag) != open_tags:
            raise InputError(f"{place}: CMT's assignments have no element {quote(tag)} here")
        open_tags.append(tag)
        key = {"submission": "submissionId", "user": "email"}.get(tag)
        if key and key not in attributes:
            raise InputError(f"{place}: the {tag} has no {key}")
        paper = attributes["submissionId"] if tag == "submission" else paper
        if tag == "user":
            rows.append((place, attributes["email"], paper))

    def refuse_doctype(*_: object) -> None:
        raise InputError("CMT's assignments declare no document type")

    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse_doctype
    parser.EndElementHandler = lambda _: open_tags.pop()
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"not valid XML ({error})") from None
    return rows


def export(reviewers: dict[str, list[str]]) -> bytes:
    """A ``submission`` element for each paper, with a ``user`` for each of its reviewers."""
    from xml.etree import ElementTree

    root = ElementTree.Element("assignments")
    for paper, emails in reviewers.items():
        for name in filter(_NOT_XML.search, (paper, *emails)):
            raise InputError(f"XML cannot hold the control character in {quote(name)}")
        submission = ElementTree.SubElement(root, "submission", submissionId=paper)
        for email in emails:
            ElementTree.SubElement(submission, "user", email=email)
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return document + b"\n"
