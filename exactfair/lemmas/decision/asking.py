"""The arguments of ``decide`` and ``worst_case``, checked and turned into a question."""

import inspect
from collections.abc import Iterable
from dataclasses import replace

from exactfair.lemmas.baselines import BASELINES
from exactfair.lemmas.cases import epsilon_at
from exactfair.lemmas.decision.costs import Ranking
from exactfair.lemmas.decision.exploring import RunExplorer
from exactfair.lemmas.decision.fairness import WITH_ALPHA, demand_from
from exactfair.lemmas.decision.paper import ON_COSTS, ON_MARKETS, UNDECIDABLE
from exactfair.lemmas.decision.questions import Question
from exactfair.lemmas.decision.scheduling import explorer_for
from exactfair.lemmas.families import family_from
from exactfair.lemmas.proofs.formula import formula_from
from exactfair.lemmas.scripts import Origin, Script, function_of
from exactfair.lemmas.statements import STATEMENTS
from exactfair.lemmas.sweeps.generators import whole_number
from exactfair.model.arguments import require_one_of
from exactfair.model.errors import InputError, UndecidedError, UnsupportedError
from exactfair.model.text import listing

MOST_AGENTS, MOST_CHORES = 12, 20


def question_from(
    claim: object,
    agents: object,
    chores: object,
    algorithm: object,
    family: object,
    epsilon: object,
    worst: bool,
) -> Question:
    """Whatever the claim has no use for is refused."""
    n = whole_number("agents", agents, 1, MOST_AGENTS)
    m = whole_number("chores", chores, 1, MOST_CHORES)
    question = Question(n=n, m=m, family=family_from(family), worst=worst)
    if isinstance(claim, Script) or callable(claim):
        question = replace(question, inequality=_function("claim", claim))
    elif any(name in STATEMENTS for name in _names(claim)):
        question = _about_the_paper(question, _names(claim))
    else:
        question = replace(question, demands=tuple(map(demand_from, _names(claim))))
        if worst:
            _check_ratio(question, algorithm)
    if algorithm is not None:
        if not question.demands:
            raise InputError("an algorithm goes with a claim of properties, such as ef1")
        if isinstance(algorithm, str):
            require_one_of("algorithm", algorithm, BASELINES)
            algorithm = BASELINES[algorithm]
        question = replace(question, algorithm=_function("algorithm", algorithm))
    if epsilon is not None:
        if not set(question.statements) & set(ON_MARKETS):
            raise InputError("epsilon goes with a statement about Algorithm 1")
        question = replace(question, epsilon=epsilon_at(formula_from(epsilon), n, m))
    return replace(question, ranking=_ranking(question))


def _names(claim: object) -> tuple[str, ...]:
    items = list(claim) if isinstance(claim, Iterable) and not isinstance(claim, str) else [claim]
    texts = [item for item in items if isinstance(item, str)]
    names = [name for part in ",".join(texts).split(",") if (name := part.strip().lower())]
    if not names or len(texts) < len(items):
        raise InputError('a claim is a function, or text such as "ef1" or "observation-6"')
    return tuple(dict.fromkeys(names))


def _function(role: str, given: object) -> Origin:
    if not isinstance(given, Script) and not callable(given):
        raise InputError(f"the {role} must be a function, not {type(given).__name__}")
    function = function_of(given)
    try:
        inspect.signature(function).bind(None)
    except (TypeError, ValueError):
        raise InputError(f"the {role} must take one argument, the rows of costs") from None
    return given


def _check_ratio(question: Question, algorithm: object) -> None:
    (name, alpha), *others = question.demands
    if others or alpha != 1 or name not in WITH_ALPHA:
        raise InputError(
            f"a worst ratio is of one property with no factor: {', '.join(WITH_ALPHA)}"
        )
    if algorithm is None:
        raise InputError(
            f"a worst ratio is that of an algorithm; without one, decide a claim such as 5/4-{name}"
        )


def _about_the_paper(question: Question, names: tuple[str, ...]) -> Question:
    for name in names:
        require_one_of("statement", name, STATEMENTS)
        if name in UNDECIDABLE:
            raise UnsupportedError(
                f"{name} cannot be decided for all costs, since {UNDECIDABLE[name]}; "
                "`lemmas sweep` tests it"
            )
    if question.worst and (len(names) > 1 or names == ("theorem-1",)):
        raise InputError("a least slack is of one statement, and for theorem-1 of its observations")
    family = list(question.family)
    if set(names) <= set(ON_MARKETS):
        if family:
            raise InputError("Algorithm 1 sees prices and not costs, so it takes no family")
        return replace(question, statements=names)
    if not set(names) <= set(ON_COSTS):
        others = listing(name for name in names if name in ON_MARKETS)
        raise InputError(f"decide {others} apart: Algorithm 1 is another method")
    if names == ("lemma-3",):
        family.append("identical")
    elif question.n != 3:
        raise InputError(f"the three-agent method needs 3 agents, not {question.n}")
    if question.worst:  # Scaling the costs down would bring any slack to 0.
        family.append("normalised")
    return replace(question, statements=names, family=family_from(family))


def _ranking(question: Question) -> Ranking:
    """Trial runs show whether the code sorts identical costs, and how it breaks ties.

    The choice affects only the speed: the roots cover the family either way.
    """
    family, m = question.family, question.m
    if "identical" not in family or {"sorted", "first-sorted"} & set(family) or m < 3:
        return None
    try:
        explorer = explorer_for(question)
        if not isinstance(explorer, RunExplorer) or (ran := explorer.traced(0, ())) is None:
            return None
        trace, (row, *_), _ = ran
        sides = (a.above(b) for k, a in enumerate(row) for b in row[:k])
        if any(isinstance(explorer.regions.answer(trace.region, side), tuple) for side in sides):
            return None
        return min(_RANKINGS, key=lambda ranking: _splits(replace(question, ranking=ranking)))
    except UndecidedError:
        return None


_RANKINGS: tuple[Ranking, ...] = ("first", "last")


def _splits(question: Question) -> int:
    """How often the first and the last order are split, by the code's first run on each."""
    explorer = explorer_for(question)
    assert isinstance(explorer, RunExplorer)
    runs = (explorer.traced(root, ()) for root in (0, explorer.claim.roots - 1))
    return sum(len(ran[0].taken) for ran in runs if ran)
