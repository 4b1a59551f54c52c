"""The sweep's generators as Hypothesis strategies, for property tests of your own."""

from collections.abc import Sequence
from typing import Any

from hypothesis import strategies as st

from exactfair.lemmas.cases import Case, Setup
from exactfair.lemmas.proofs.formula import formula_from
from exactfair.lemmas.sweeps.generators import (
    FEATURES,
    MARKETS,
    SCALES,
    Kind,
    Shape,
    build,
    checked_size,
)
from exactfair.model.instance import Instance, instance_of


def instance_strategy(
    agents: int = 5, chores: int = 8, *, features: bool = False
) -> st.SearchStrategy[Instance]:
    """A Hypothesis strategy for instances that are full of ties and zeros.

    Parameters
    ----------
    agents, chores : int
        The largest size.
    features : bool
        Whether some instances have quantities, forbidden pairs or weights.

    Returns
    -------
    hypothesis.strategies.SearchStrategy
        It draws an ``Instance``.

    Examples
    --------
    >>> from hypothesis import find
    >>> find(instance_strategy(), lambda instance: len(instance.agents) > 1)
    <Instance: 2 agents, 1 chore>

    References
    ----------
    Akrami, Chaudhury, Garg, Mehlhorn and Mehta, *Fair and Efficient Allocation of Indivisible
    Chores with Surplus*, for the model.
    """
    setups = _setups(("plain", "identical"), agents, chores, features, None)
    return setups.map(lambda setup: instance_of(setup.problem))


def market_strategy(
    agents: int = 5, chores: int = 8, *, features: bool = False, epsilon: object = None
) -> st.SearchStrategy[Case]:
    """A Hypothesis strategy for (1−ε)-CEEIs, often with cycles and with earnings at 1 ± ε.

    Parameters
    ----------
    agents, chores : int
        The largest size.
    features : bool
        Whether some instances have quantities, forbidden pairs or weights.
    epsilon : number or str, optional
        A number, or text in n and m. By default the paper's 1/(5nm).

    Returns
    -------
    hypothesis.strategies.SearchStrategy
        It draws a ``Case``, whose ``start`` is the equilibrium.

    Examples
    --------
    >>> from hypothesis import find
    >>> sorted(find(market_strategy(), lambda case: True).start)
    ['prices', 'shares']

    References
    ----------
    Akrami, Chaudhury, Garg, Mehlhorn and Mehta, *Fair and Efficient Allocation of Indivisible
    Chores with Surplus*, for the (1−ε)-CEEI.
    """
    return _setups(MARKETS, agents, chores, features, epsilon).map(Case)


def _setups(
    kinds: Sequence[Kind], agents: int, chores: int, features: bool, epsilon: object
) -> st.SearchStrategy[Setup]:
    n, m = checked_size(agents, chores)
    formula = None if epsilon is None else formula_from(epsilon)

    def of_shape(shape: Shape) -> st.SearchStrategy[Any]:
        present = shape.n + shape.m
        genes = st.tuples(*(st.integers(0, top) for top in shape.upper_bounds()[present:]))
        return genes.map(lambda drawn: build(shape, [1] * present + list(drawn), formula))

    shapes = st.builds(
        Shape,
        st.sampled_from(kinds),
        st.integers(1, n),
        st.integers(1, m),
        st.sampled_from(SCALES),
        st.sampled_from((None, *FEATURES) if features else (None,)),
    )
    return shapes.flatmap(of_shape).filter(lambda setup: setup is not None)
