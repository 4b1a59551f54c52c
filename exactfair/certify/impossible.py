"""The refusal of rules that no allocation keeps, with its proof."""

from exactfair.certify.certificate import certify
from exactfair.model.errors import InfeasibleError
from exactfair.model.problem import Problem
from exactfair.model.shortfall import shortfall


def require_satisfiable(problem: Problem) -> None:
    """Raise ``InfeasibleError``, with a checked certificate, if the rules cannot be met."""
    if found := shortfall(problem):
        error = InfeasibleError(f"the rules cannot be met: {found.sentence()}")
        error.chores, error.agents = found.chores, found.agents
        error.needed, error.possible = found.needed, found.possible
        error.certificate = certify(problem, [found.verdict()])
        raise error from None
