"""PrefLib's categorical preferences (``.cat``): reviewers' bids on papers."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from gmpy2 import mpq

from exactfair.formats.cells.numerals import Numerals
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.files.source import COSTS, located
from exactfair.formats.names import fold, tidy
from exactfair.formats.options import COLUMN_OPTIONS, Options
from exactfair.model.containers import default_names
from exactfair.model.errors import InputError
from exactfair.model.instance import checked_names
from exactfair.model.limits import Limits, enforce
from exactfair.model.problem import Array
from exactfair.model.rational import show
from exactfair.model.text import listing, plural, quote

_CATEGORY = re.compile(r"\s*(?:\{([\d\s,]*)\}|(\d+))\s*(?:,|\Z)", re.ASCII)
_CONFLICT = re.compile(r"conflicts?(?: of interest)?|coi")

Row = tuple[int, int, str]


def preflib_draft(text: bytes, options: Options, notes: list[str]) -> Draft:
    """Category k costs k unless ``costs`` says otherwise; a paper left off a row is forbidden."""
    options.refuse(
        "a .cat file", "sheet", "transpose", "layout", "totals", "utilities", "delimiter"
    )
    options.refuse("a .cat file", "source", "higher_is_better", *COLUMN_OPTIONS)
    options.refuse_unless_scores()
    limits = options.limits
    headers, rows = _sections(text, limits)
    n, m = sum(count for _, count, _ in rows), _stated(headers, "NUMBER ALTERNATIVES")
    if m is None:
        raise InputError("the header '# NUMBER ALTERNATIVES: ...' is missing")
    if not rows:
        raise InputError("there are no rows of bids, such as '1: {1,2},{3}'")
    if _stated(headers, "NUMBER VOTERS") not in (None, n):
        raise InputError(
            f"the header states {headers['NUMBER VOTERS']} voters, but the rows hold {n:,}; "
            "is the file cut short?"
        )
    enforce(limits, "cells", n * m, f"a table of {n:,} × {m:,} cells")
    enforce(limits, "units", m, f"a list of {m:,} papers")
    kinds = _stated(headers, "NUMBER CATEGORIES")
    table = np.zeros((len(rows), m), dtype=np.int32)
    for (line, _, bids), codes in zip(rows, table, strict=True):
        with located(f"line {line}"):
            kinds = _fill(codes, bids, kinds)
    names = [
        headers.get(f"CATEGORY NAME {k + 1}") or f"category {k + 1}" for k in range(kinds or 0)
    ]
    costs = [options.missing_cost, *_costs(names, options)]
    mapping = zip(["left off a row", *map(quote, names)], costs, strict=True)
    shown = [f"{name} = {'forbidden' if cost is None else show(cost)}" for name, cost in mapping]
    notes.append(f"{COSTS}{', '.join(shown[1:] + shown[:1])}")

    codes = table.repeat([row[1] for row in rows], axis=0)
    agents, papers = tuple(default_names("agent", n)), _papers(headers, m, notes)
    options = replace(options, costs=None, missing="forbid" if costs[0] is None else costs[0])
    return Draft(agents, papers, costs, codes, Numerals(None, None, options, notes))


def _sections(text: bytes, limits: Limits) -> tuple[dict[str, str], list[Row]]:
    """The headers, and each row's line number, count and bids."""
    headers: dict[str, str] = {}
    rows: list[Row] = []
    for number, raw in enumerate(text.splitlines(), 1):
        line = tidy(raw.decode())
        key, _, rest = line.removeprefix("#").partition(":")
        if line.startswith("#"):
            headers[" ".join(key.upper().split())] = rest.strip()
        elif line:
            with located(f"line {number}"):
                count = _whole(key.strip(), "a row such as '1: {1,2},{3}'")
                enforce(limits, "row_count", count, f"a count of {count:,}")
            rows.append((number, count, rest))
    if headers.get("DATA TYPE", "cat").lower() != "cat":
        raise InputError(f"this PrefLib file holds {quote(headers['DATA TYPE'])} data, not 'cat'")
    return headers, rows


def _whole(text: str, expected: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise InputError(f"expected {expected}, not {quote(text)}")
    if len(text) > 30:
        raise InputError(f"{quote(text)} is too large")
    return int(text)


def _stated(headers: dict[str, str], key: str) -> int | None:
    return _whole(headers[key], f"a whole number after '# {key}:'") if headers.get(key) else None


def _categories(bids: str) -> Iterator[list[int]]:
    position = 0
    while position < len(bids):
        match = _CATEGORY.match(bids, position)
        if match is None:
            rest = quote(bids[position:].strip(), 30)
            raise InputError(f"expected a category such as {{1,2}} at {rest}")
        papers = (match[1] or match[2] or "").strip()
        try:
            yield list(map(int, papers.split(","))) if papers else []
        except ValueError:
            raise InputError(f"{quote(papers, 30)} is not a list of papers") from None
        position = match.end()


def _fill(codes: Array, bids: str, expected: int | None) -> int:
    """Mark each paper with its category, from 1, and count the categories."""
    kinds, listed = 0, []
    for kinds, papers in enumerate(_categories(bids), 1):
        if papers and not 1 <= min(papers) <= max(papers) <= len(codes):
            stray = 0 if 0 in papers else max(papers)
            raise InputError(f"there is no paper {show(stray)}: they run from 1 to {len(codes)}")
        codes[np.array(papers, dtype=np.intp) - 1] = kinds
        listed += papers
    if np.count_nonzero(codes) < len(listed):
        raise InputError(f"paper {Counter(listed).most_common(1)[0][0]} is listed twice")
    if expected not in (None, kinds):
        raise InputError(f"the row has {plural(kinds, 'category', 'categories')}, not {expected}")
    return kinds


def _costs(names: list[str], options: Options) -> list[mpq | None]:
    """The cost of each category. One named conflict is forbidden, and needs no cost."""
    scale, words = options.scale, list(map(fold, names))
    allowed = [k for k, word in enumerate(words) if not _CONFLICT.fullmatch(word)]
    known = f"the categories are {listing(map(quote, names), most=20)}"
    costs: dict[int, mpq | None]
    if not scale and options.costs is None:
        costs = {k: mpq(k + 1) for k in allowed}
    elif isinstance(scale, dict):
        for word in sorted(scale.keys() - set(words)):
            raise InputError(f"--costs names {quote(word)}, but {known}")
        if absent := [quote(names[k]) for k in allowed if words[k] not in scale]:
            raise InputError(f"--costs gives no cost for {listing(absent)}")
        costs = {k: scale[words[k]] for k in allowed}
    elif len(scale) == len(names):
        costs = {k: scale[k] for k in allowed}
    elif len(scale) == len(allowed):
        costs = dict(zip(allowed, scale, strict=True))
    else:
        raise InputError(f"--costs gives {plural(len(scale), 'cost')}, but {known}")
    return [costs.get(k) for k in range(len(names))]


def _papers(headers: dict[str, str], m: int, notes: list[str]) -> tuple[str, ...]:
    names = [headers.get(f"ALTERNATIVE NAME {k}") or str(k) for k in range(1, m + 1)]
    times = Counter(names)
    if len(times) < m:
        notes.append("added its number to each paper that shares its name with another")
        names = [f"{name} ({k})" if times[name] > 1 else name for k, name in enumerate(names, 1)]
    return checked_names("chore", names, m)
