"""A table of raw cells, turned into distinct exact disutilities and a matrix of their codes."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import chain, count
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from exactfair.model.errors import InputError
from exactfair.model.limits import Limits
from exactfair.model.problem import Array
from exactfair.model.rational import rational, show

FORBIDDEN_WORDS = frozenset({"x", "inf", "infinity", "conflict", "∞"})
WEIGHT_WORDS = frozenset({"weight", "weights"})
QUANTITY_WORDS = frozenset({"quantity", "quantities", "qty"})
MIN_LOAD_WORDS = frozenset({"min load", "min loads", "min_load", "min_loads", "min-load"})
MAX_LOAD_WORDS = frozenset({"max load", "max loads", "max_load", "max_loads", "max-load"})

Encoded = tuple[list[Any], NDArray[np.int32]]


def disutility(cell: object, utilities: bool, limits: Limits) -> mpq | None:
    """The disutility that one cell stands for, or ``None`` for a forbidden pair."""
    if cell is None:
        return None
    if type(cell) is float and 0 < cell < math.inf and not utilities:
        return mpq(repr(cell))
    if type(cell) is int and cell > 0 and cell.bit_length() <= limits.digits and not utilities:
        return mpq(cell)
    if isinstance(cell, str):
        word = cell.strip().lower()
        if (word.removeprefix("-") if utilities else word) in FORBIDDEN_WORDS:
            return None
    elif isinstance(cell, float | np.floating) or (
        isinstance(cell, Decimal) and not cell.is_snan()
    ):
        if cell != cell:
            raise InputError("the cell is empty (NaN); give a number, or inf to forbid the pair")
        if cell == (-math.inf if utilities else math.inf):
            return None
    return signed(rational(cell, limits), utilities)


def signed(value: mpq, utilities: bool) -> mpq:
    """The disutility that a number stands for; with ``utilities`` it is written negated."""
    if utilities and value > 0:
        raise InputError(f"the utility {show(value)} is positive, so this is a good, not a chore")
    if not utilities and value < 0:
        raise InputError(
            f"the disutility {show(value)} is negative; if chores are written as negative "
            "utilities, pass --utilities (utilities=True in Python)"
        )
    return -value if utilities else value


def encode(rows: Sequence[Sequence[Any]] | Array, width: int) -> Encoded:
    """The distinct cells of a rectangular table, and each cell's position among them."""
    shape = (len(rows), width)
    if isinstance(rows, np.ndarray) and rows.dtype.kind in "iuf":
        return _encode_numbers(rows)
    cells: list[Any] = list(chain.from_iterable(rows))
    kinds = set(map(type, cells)) - {str, type(None)}
    # The float 0.1 equals Fraction(0.1) but means 1/10, and True equals 1 but is no number,
    # so only cells of one plain type may be merged by equality.
    if kinds <= {int} or kinds == {float} or kinds == {mpq}:
        seen: dict[Any, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(seen.__getitem__, cells), dtype=np.int32, count=len(cells))
        return list(seen), codes.reshape(shape)
    return cells, np.arange(len(cells), dtype=np.int32).reshape(shape)


def _encode_numbers(table: Array) -> Encoded:
    if table.dtype.kind != "f" and table.size and table.min() >= 0 and table.max() < 1 << 24:
        used = np.zeros(int(table.max()) + 1, dtype=bool)
        used[table] = True
        return np.flatnonzero(used).tolist(), (np.cumsum(used, dtype=np.int32) - 1)[table]
    distinct, codes = np.unique(table, return_inverse=True)
    # A float32 must keep its type: widened to a double, its shortest decimal changes.
    narrow = table.dtype.kind == "f" and table.dtype != np.float64
    cells = list(distinct) if narrow else distinct.tolist()
    return cells, codes.astype(np.int32).reshape(table.shape)


def convert(
    encoded: Encoded, meaning: Callable[[Any], mpq | None], place: Callable[[int, int], str]
) -> list[mpq | None]:
    """Apply ``meaning`` to each distinct cell; an error names the ``place`` of its first use."""
    cells, codes = encoded
    values: list[mpq | None] = []
    try:
        for cell in cells:
            values.append(meaning(cell))
    except InputError as error:
        row, column = np.argwhere(codes == len(values))[0].tolist()
        raise type(error)(f"{place(row, column)}: {error}") from None
    return values
