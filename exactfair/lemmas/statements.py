"""The paper's numbered statements, in our own words.

p(S) is what a bundle pays, and d_i(S) what it costs agent i. In Algorithm 1, y is the fractional
allocation and Y the integral one. For three agents, X is the partition at the start of an
iteration, X' follows the move to X_3, and Y follows the rebalancing.
"""

from typing import NamedTuple


class Statement(NamedTuple):
    """What the paper calls a statement, and what it says."""

    title: str
    text: str


STATEMENTS: dict[str, Statement] = {
    "theorem-1": Statement(
        "Theorem 1",
        "Algorithm 1 hands out every chore and at most n − 1 copies, and the result is EF1 "
        "and fPO.",
    ),
    "theorem-2": Statement(
        "Theorem 2",
        "Three agents get an allocation that is proportional or tEFX, so each one's bundle is "
        "within her share or tEFX-feasible for her.",
    ),
    "proposition-1": Statement(
        "Proposition 1",
        "A market equilibrium is fPO: no allocation has less pain in all, when each agent's "
        "pain is divided by her minimum pain per buck.",
    ),
    "proposition-2": Statement("Proposition 2", "An integral equilibrium that is pEF1 is EF1."),
    "lemma-1": Statement(
        "Lemma 1",
        "Each cancelled cycle removes an edge, and what is left is an equilibrium with the same "
        "prices and earnings whose payment graph is a forest.",
    ),
    "lemma-2": Statement("Lemma 2", "Phase 1 leaves every unallocated chore at least one edge."),
    "lemma-3": Statement(
        "Lemma 3",
        "For identical disutilities, giving each chore, costliest first, to a lightest bundle "
        "keeps the allocation EFX.",
    ),
    "lemma-4": Statement(
        "Lemma 4",
        "If X'_2 is tEFX-feasible for agent 1 after the move to X_3, then X' meets all three "
        "invariants.",
    ),
    "lemma-5": Statement("Lemma 5", "After the rebalancing, Y meets Invariants 1 and 2."),
    "lemma-6": Statement(
        "Lemma 6",
        "Adding ε·2^j to chore j, for a small enough ε, keeps every strict preference and breaks "
        "every tie, and an allocation that is tEFX afterwards was tEFX before.",
    ),
    "observation-1": Statement(
        "Observation 1", "Throughout Phase 1, every agent earns p(y_i) ≥ 1 − ε."
    ),
    "observation-2": Statement(
        "Observation 2", "Throughout Phase 1, every agent earns p(y_i) ≤ 1 + (2n − 1)ε."
    ),
    "observation-3": Statement("Observation 3", "Algorithm 1 leaves no chore unallocated."),
    "observation-4": Statement("Observation 4", "Algorithm 1 makes at most n − 1 copies."),
    "observation-5": Statement("Observation 5", "In the end, every agent earns p(Y_i) ≥ 1 − ε."),
    "observation-6": Statement(
        "Observation 6", "In the end, every agent earns at most 1 − ε without her dearest chore."
    ),
    "observation-6-strict": Statement(
        "Observation 6, as printed",
        "In the end, every agent earns less than 1 − ε without her dearest chore.",
    ),
    "observation-7": Statement(
        "Observation 7",
        "If X_3 is the only bundle that is tEFX-feasible for agent 3, and d_3(X_1) ≤ d_3(X_2), "
        "then X_1 still costs her more than X_3 once her cheapest chore in X_1 has moved to X_3.",
    ),
    "observation-8": Statement("Observation 8", "After the rebalancing, d_3(Y_3) < d_3(M)/3."),
    "observation-9": Statement(
        "Observation 9", "If Y_3 is not tEFX-feasible for agent 3, then d_3(Y_2) < d_3(M)/3."
    ),
    "observation-10": Statement(
        "Observation 10", "After the rebalancing, Y_1 and Y_2 each cost agent 1 at most d_1(M)/3."
    ),
    "invariant-1": Statement("Invariant 1", "X_1 and X_2 are tEFX-feasible for agent 1."),
    "invariant-2": Statement(
        "Invariant 2",
        "Without any one of its chores, each of X_1 and X_2 costs agent 1 no more than X_3.",
    ),
    "invariant-3": Statement("Invariant 3", "X_3 is tEFX-feasible for agent 3."),
    "potential": Statement(
        "The potential",
        "|X_1| + |X_2| falls in every iteration, so there are at most m iterations.",
    ),
    "tightness": Statement(
        "The remark on tightness",
        "With a single chore that costs all n agents the same, Algorithm 1 makes exactly n − 1 "
        "copies.",
    ),
}

ERRATA = frozenset({"observation-6-strict"})
"""The statements that are on record as false. Refuting one does not fail a run."""
