"""From a draft's cells to disutilities. Each distinct cell is read once."""

import shlex
from itertools import islice
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactfair.formats.cells.numerals import Numerals, UnknownWordError, is_number, is_value
from exactfair.formats.drafts.draft import Draft
from exactfair.formats.files.source import COSTS, warning
from exactfair.formats.names import fold
from exactfair.formats.tables.doubts import withdraw_direction_doubt
from exactfair.model.cells import convert
from exactfair.model.errors import InputError
from exactfair.model.problem import Array
from exactfair.model.rational import show
from exactfair.model.text import listing, plural, printable, quote

Costs = list[mpq | None]


def costs_of(draft: Draft) -> tuple[Costs, Array]:
    """The disutilities, and each pair's position among them."""
    numerals, conflicts = draft.numerals, draft.conflicts
    cells, codes = _in_use(draft.tokens, draft.codes)
    if not any(is_number(cell) and fold(str(cell)) not in numerals.words for cell in cells):
        withdraw_direction_doubt(numerals.notes)
    if conflicts is not None:  # A pair in conflict needs no cost.
        cells, codes = _forbidden(cells, codes, conflicts & _blank(cells, numerals)[codes])

    def place(agent: int, chore: int) -> str:
        pair = f"agent {quote(draft.agents[agent])}, chore {quote(draft.chores[chore])}"
        return f"{where} ({pair})" if (where := draft.place(agent, chore)) else pair

    try:
        values = convert((cells, codes), numerals.cost, place)
    except UnknownWordError as error:
        raise InputError(f"{error}{_about_words(cells, codes, draft)}") from None
    if numerals.options.higher_is_better:
        values = _from_scores(cells, values, numerals)
    if numerals.options.missing is not None:
        _note_missing(draft, _blank(cells, numerals), values, codes)
    return (values, codes) if conflicts is None else _forbidden(values, codes, conflicts)


def _in_use(cells: list[Any], codes: Array) -> tuple[list[Any], Array]:
    used = np.zeros(len(cells), dtype=bool)
    used[codes] = True
    kept = [cells[code] for code in np.flatnonzero(used).tolist()]
    return kept, np.ascontiguousarray((np.cumsum(used, dtype=np.int32) - 1)[codes])


def _forbidden(cells: list[Any], codes: Array, pairs: Array) -> tuple[list[Any], Array]:
    return _in_use([*cells, None], np.where(pairs, np.int32(len(cells)), codes))


def _blank(cells: list[Any], numerals: Numerals) -> Array:
    return np.array([numerals.is_missing(cell) for cell in cells], dtype=bool)


def _about_words(cells: list[Any], codes: Array, draft: Draft) -> str:
    """What to do about words. A whole column of them among numbers is more likely no chore."""
    numerals = draft.numerals
    unknown = (
        code
        for code, cell in enumerate(cells)
        if type(cell) is str and not (numerals.is_missing(cell) or is_value(cell, numerals.options))
    )
    words = list(islice(unknown, 7))
    chore = int(np.argwhere(codes == words[0])[0, 1]) if words else 0
    column = [cells[code] for code in np.unique(codes[:, chore])[:200].tolist()]
    advice = ""
    if len(draft.chores) > 1 and not any(is_value(cell, numerals.options) for cell in column):
        numbers = any(is_value(cell, numerals.options) for cell in cells[:1000])
        if numbers and draft.place(0, chore) and not draft.only_bidders:
            name = printable(shlex.quote(draft.chores[chore][:80]))
            advice = (
                f"; if this column is no chore, pass --skip-column {name}, or for a row per agent "
                "and chore name the --agent-column, --chore-column and --cost-column"
            )
    if numerals.words:
        return f", and --costs has only {listing(map(quote, numerals.words))}{advice}"
    shown = dict.fromkeys(f"{fold(cells[code])[:40]}=N" for code in words[:6])
    example = printable(shlex.quote(",".join(shown) + ",…" * (len(words) > 6)))
    return f"{advice}; to give words their costs, lowest for the best, pass --costs {example}"


def _from_scores(cells: list[Any], values: Costs, numerals: Numerals) -> Costs:
    """The best score costs the least, the worst the most, and the others lie linearly between."""
    options, words = numerals.options, numerals.words
    scores = {
        code: value
        for code, (cell, value) in enumerate(zip(cells, values, strict=True))
        if value is not None and not (words and type(cell) is str and fold(cell) in words)
    }
    stated = [score for code, score in scores.items() if not numerals.is_missing(cells[code])]
    if words and not stated:
        raise InputError("--higher-is-better needs numbers; --costs gives words their costs as is")
    if not scores:
        return values
    (low, high), best, worst = options.score_costs, max(scores.values()), min(scores.values())
    if stated and best > max(stated) and best > 0:
        raise InputError(
            f"with scores, --missing is a score too, and {show(best)} is above the file's best"
        )
    slope = (high - low) / (best - worst) if best > worst else 0
    line = f"{show(best)} costs {show(low)}, and {show(worst)} costs {show(high)}, linearly between"
    numerals.notes.append(
        f"{COSTS}higher scores are better: {line if slope else f'all alike cost {show(low)}'}"
    )
    if worst == -100 and best < 100:
        numerals.notes.append(
            warning("took -100 as a score; if it marks a conflict, pass --costs=-100=forbid")
        )
    costs = {code: low + (best - score) * slope for code, score in scores.items()}
    return [costs.get(code, value) for code, value in enumerate(values)]


def _note_missing(draft: Draft, blank: Array, values: Costs, codes: Array) -> None:
    options, notes, cells = draft.numerals.options, draft.numerals.notes, blank[codes]
    if not (count := int(cells.sum())):
        return
    cost = values[int(blank.argmax())]
    meaning = "forbidden" if cost is None else show(cost)
    if options.higher_is_better and options.missing_cost is not None:
        meaning = f"the score {show(options.missing_cost)}, which costs {meaning}"
    notes.append(f"took {plural(count, 'missing cell')} as {meaning}")
    for names, silent in (draft.agents, cells.all(axis=1)), (draft.chores, cells.all(axis=0)):
        if silent.any():
            shown = listing((quote(names[k]) for k in np.flatnonzero(silent).tolist()), most=3)
            notes.append(f"every cell of {shown} is missing")
    stated = [v for v, gap in zip(values, blank.tolist(), strict=True) if not gap and v is not None]
    if cost is not None and stated and cost < min(stated) and not options.higher_is_better:
        notes.append(
            warning(
                "a missing cell costs less than any stated one, so those pairs are favoured; "
                "if no answer means reluctance, give --missing a high cost"
            )
        )
