"""The wording of the claims that a method or a search makes, and that no audit decides."""

from collections.abc import Callable
from typing import NamedTuple

from exactfair.model.text import plural
from exactfair.properties.record import Witness


class Claim(NamedTuple):
    """A claim's title, and its witness in words. Such a claim is made only where it holds."""

    title: str
    words: Callable[[Witness], str]


def _fewest_moves(witness: Witness) -> str:
    moves, bound = int(witness["moves"]), int(witness["bound"])
    if moves == bound:
        return f"The repair takes {plural(moves, 'move')}, and none is shorter."
    return f"The repair takes {plural(moves, 'move')}, and none takes fewer than {bound:,}."


CLAIMS = {
    "fpo-narrower-loads": Claim(
        "fPO within narrower loads",
        lambda _: (
            "No trade that keeps narrower load bounds than the instance's helps somebody and hurts "
            "nobody. This is weaker than fPO."
        ),
    ),
    "fewest-moves": Claim("Fewest moves", _fewest_moves),
}
