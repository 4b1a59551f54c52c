"""Envy, shares and efficiency: a verdict with a witness for either answer; exhaustive search."""

from exactfair.properties.judging import judge
from exactfair.properties.search.budget import DEFAULT_BUDGET

__all__ = ["DEFAULT_BUDGET", "judge"]
