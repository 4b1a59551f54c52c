"""The table of disutilities, read as one row of integers and one denominator for each agent.

d_i(c) is ``row[c] / scale``. A forbidden pair has 0 in the row, so every use of a row must also
ask whether the pair is forbidden.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from exactfair.kernel.errors import Malformed, show
from exactfair.kernel.limits import Limits, Meter
from exactfair.kernel.reading import picker, ratio


def read_numbers(texts: list[Any], what: str, meter: Meter) -> tuple[list[int], int]:
    """Rationals ≥ 0 as integers over one denominator."""
    terms = [ratio(text, what, meter.limits) for text in texts]
    if terms and min(terms)[0] < 0:
        raise Malformed(f"{what}: {show(texts[terms.index(min(terms))])} is negative")
    return meter.common(terms)


def plain_row(texts: list[Any], what: str, meter: Meter) -> tuple[Sequence[int], int]:
    """The definition of a row. The tests hold ``RowReader`` to it."""
    return read_numbers(["0" if text is None else text for text in texts], what, meter)


class RowReader:
    """A shortcut for ``plain_row`` that parses each distinct text once.

    It tries the denominator of the row before, which need not be the least one. It assumes only
    that equal texts have equal values.
    """

    def __init__(self, meter: Meter) -> None:
        self.meter, self.known = meter, Scaled(1, meter.limits)

    def __call__(self, texts: list[Any], what: str) -> tuple[Sequence[int], int]:
        with suppress(KeyError, TypeError):
            return list(map(self.known.__getitem__, texts)), self.known.scale
        try:
            distinct = [text for text in dict.fromkeys(texts) if text is not None]
        except TypeError:
            raise Malformed(f"{what} must hold numbers, not lists or objects") from None
        values, scale = read_numbers(distinct, what, self.meter)
        self.meter.charge(max([scale, *values]), len(texts) - len(distinct), 0)
        self.known = Scaled(scale if scale.bit_length() <= 128 else 1, self.meter.limits)
        return picker(texts)(dict(zip([None, *distinct], [0, *values], strict=True))), scale


class Scaled(dict[str | None, int]):
    """The value of each short text ≥ 0 times ``scale``. Null gives 0.

    Any other text, and any whose denominator does not divide the scale, raises ``KeyError``.
    """

    def __init__(self, scale: int, limits: Limits) -> None:
        self.scale, self.longest, self[None] = scale, min(64, limits.digits), 0

    def __missing__(self, text: Any) -> int:
        top, slash, bottom = str.partition(text, "/")
        plain = text.isascii() and top.isdigit() and (bottom.isdigit() or not slash)
        if not plain or len(text) > self.longest or not (q := int(bottom or 1)) or self.scale % q:
            raise KeyError(text)
        value = self.scale // q * int(top)
        return self.setdefault(text, value) if len(self) < 20_000 else value
