"""Why ε is 1/(5nm), and runs of Algorithm 1 that go wrong with a larger one."""

from collections.abc import Iterator

from gmpy2 import mpq

from exactfair.explain.arguments.moments import Moments
from exactfair.explain.chains import Term, chain
from exactfair.explain.document import Argument, Block
from exactfair.explain.story.scope import Scope, text
from exactfair.explain.words import Line, say
from exactfair.methods.surplus.rounding import round_with_surplus
from exactfair.model import steps
from exactfair.model.instance import Instance, problem_of
from exactfair.model.outcome import Outcome
from exactfair.model.problem import Bundles, Problem
from exactfair.model.rational import ONE
from exactfair.properties import judge

_HALF = mpq(1, 2)
_TRIALS = [mpq(1, k) for k in (100, 50, 20, 10, 8, 6, 5, 4, 3, 2)] + [mpq(3, 4), mpq(9, 10)]


def why_epsilon(scope: Scope, run: Moments) -> Argument:
    """The bound on ε, and a witness for each of the two statements that need it."""
    blocks = [*_bound(scope, run.epsilon), *_lost_chore(), *_envy()]
    if scope.small:
        blocks.append(_this_instance(scope, run))
    statement = say("With too large an ε, a chore can be lost, or the result can fail to be EF1.")
    return Argument(["epsilon"], "Why ε is 1/(5nm)", statement, blocks)


def _bound(scope: Scope, epsilon: mpq) -> Iterator[Block]:
    n, m = scope.problem.n, scope.problem.units
    yield text(
        "The size of ε matters in one inequality, shared by Lemma 2 and Case 1 of Observation 6: "
        "(1 − 1/m)(1 + (2n − 1)ε) ≤ 1 − ε. Multiply by m and collect the terms in ε, and it says "
        "ε ≤ 1/(2n(m − 1) + 1). The paper bounds p(Y_i + c) more loosely, by 1 + 4nε, and so needs "
        "ε ≤ 1/(4n(m − 1) + m). Since 4n(m − 1) + m ≤ 5nm, the round figure 1/(5nm) does for "
        "both. An exact equilibrium would do too, but the paper has a polynomial algorithm only "
        "for ε > 0."
    )
    line = chain(Term(say("ε"), epsilon, given=True))
    line = line.against(Term(say("1/(5nm)"), mpq(1, 5 * n * m)))
    line = line.then(
        "≤", Term(say("1/(4n(m − 1) + m)"), mpq(1, 4 * n * (m - 1) + m)), "the paper's bound"
    )
    yield line.then(
        "≤", Term(say("1/(2n(m − 1) + 1)"), mpq(1, 2 * n * (m - 1) + 1)), "the bound above"
    )


def _witness(outcome: Outcome) -> tuple[Scope, list[steps.Step]]:
    """Algorithm 1 at ε = 1/2, for two agents to whom every chore costs 1."""
    problem = problem_of(Instance([[1] * len(outcome.prices)] * 2))
    records: list[steps.Step] = []
    round_with_surplus(problem, outcome, _HALF, records.append)
    return Scope(problem), records


def _lost_chore() -> Iterator[Block]:
    _, records = _witness(Outcome([mpq(2, 3)] * 3, [{0: ONE, 2: _HALF}, {1: ONE, 2: _HALF}]))
    (last,) = (r for r in records if isinstance(r, steps.EdgeRemoved) and not r.heirs)
    yield text(
        "A lost chore. Take two agents, three chores that cost 1 to both, a budget of 1 and "
        "ε = 1/2. Each chore has the price 2/3. Each agent does one, and half of the third, c: an "
        "exact equilibrium. Step 1 gives each her own chore. Step 2 then cuts both edges of c, and "
        "nobody does it. For either agent:"
    )
    kept = Term(say("p(Y_i + c − c*)"), last.without_dearest)
    yield chain(kept).then(">", Term(say("1 − ε"), 1 - _HALF, given=True), "so the edge is cut")


def _envy() -> Iterator[Block]:
    scope, records = _witness(Outcome([_HALF] * 4, [dict.fromkeys(range(3), ONE), {3: ONE}]))
    (bundles,) = (r.bundles for r in records if isinstance(r, steps.RoundingFinished))
    yield text(
        "Envy. Take four such chores, each at the price 1/2, and ε = 1/2 again. Agent i does three "
        "and agent j does one, so each earns within ε of 1. Step 1 hands out all four as they "
        "are, and the result is not EF1:"
    )
    less = scope.cost(0, dict(list(bundles[0].items())[1:]), say("Y_i − c*"), "i")
    yield chain(less).then(">", scope.cost(0, bundles[1], say("Y_j"), "i"))


def _this_instance(scope: Scope, run: Moments) -> Block:
    forest = Outcome([price / scope.budget for price in run.forest.prices], run.forest.shares)
    for epsilon in (trial for trial in _TRIALS if trial >= run.epsilon):
        if harm := _harm(scope, forest, epsilon):
            return text("Rounded from the same forest at ε = {}, this instance {}.", epsilon, harm)
    return text("The bound is for the worst case: this instance survived each ε tried, up to 9/10.")


def _harm(scope: Scope, forest: Outcome, epsilon: mpq) -> Line:
    problem = scope.problem
    bundles = round_with_surplus(problem, forest, epsilon).bundles
    if lost := lost_chores(problem, bundles):
        return say("loses {}", scope.bundle(lost))
    fair = all(verdict.holds for verdict in judge(problem, bundles, ["ef1"]))
    return () if fair else say("gets a result that is not EF1")


def lost_chores(problem: Problem, bundles: Bundles) -> dict[int, int]:
    """The units of each chore that nobody has."""
    supply = enumerate(zip(problem.allocated(bundles), problem.quantities, strict=True))
    return {c: int(quantity - units) for c, (units, quantity) in supply if units < quantity}
