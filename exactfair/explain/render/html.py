"""One page that needs nothing else, and the extracts that Jupyter shows."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from exactfair.explain.document import Document
from exactfair.explain.pictures.shapes import DASHES
from exactfair.explain.words import glued, plain


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("exactfair.explain.render"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: f"{round(value, 1):g}" if isinstance(value, float) else value,
    )
    environment.filters.update(plain=plain, glued=glued, kind=lambda value: type(value).__name__)
    environment.globals.update(DASHES=DASHES)
    return environment


def as_page(document: Document) -> str:
    """The interactive page. Without scripts, and in print, it shows every step in turn."""
    proofs = {key: each.keys[0] for each in document.arguments for key in each.keys}
    return _environment().get_template("page.html").render(document=document, proofs=proofs)


def as_panel(document: Document) -> str:
    """For a widget: a few steps with their figures, and with styles that reach nothing else."""
    return _environment().get_template("panel.html").render(document=document)


def as_cell(document: Document) -> str:
    """For Jupyter: a whole explanation as its page in a frame, and an extract as plain HTML."""
    page = as_page(document) if document.title else None
    return _environment().get_template("cell.html").render(document=document, page=page)
