"""The search for allocations, without copies, that keep the rules and have given properties."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from operator import mul
from typing import Any

from exactfair.model.errors import InputError, UnsupportedError
from exactfair.model.problem import Bundles, Problem
from exactfair.model.shortfall import Shortfall
from exactfair.model.verdict import Verdict
from exactfair.properties.envy import TEFX
from exactfair.properties.feasibility import FEASIBLE
from exactfair.properties.maximin.mms import MMS
from exactfair.properties.maximin.shares import Shares
from exactfair.properties.pareto.fpo import FPO
from exactfair.properties.pareto.po import PO
from exactfair.properties.proportional import PROP, PROP_OR_TEFX
from exactfair.properties.record import Inequality, Property
from exactfair.properties.registry import lookup
from exactfair.properties.search.box import Box
from exactfair.properties.search.budget import Budget
from exactfair.properties.search.efficiency import Efficiency, EfficiencyUnderRules
from exactfair.properties.search.forms import written
from exactfair.properties.search.question import Question, question_of
from exactfair.properties.search.tree import NO_LIMIT, Answer, Referee, solve

_WITHOUT_INEQUALITY = {record.name for record in (FEASIBLE, PROP_OR_TEFX, MMS, PO, FPO)}


def find_bundles(problem: Problem, required: Collection[str], budget: int) -> Bundles | None:
    """An allocation with the properties, or ``None``. Past the budget: ``UndecidedError``."""
    search = Search(problem, required, Budget(budget))
    return search.bundles(search.run(limit=0))


def searchable(problem: Problem, required: Iterable[str]) -> list[Property]:
    """The records of the properties. One that cannot be searched for here is refused."""
    records = list(map(lookup, required))
    for record in records:
        name = record.name
        if record.needs_prices:
            raise InputError(f"{name} needs prices, and find searches allocations alone")
        if reason := record.why_inapplicable(problem):
            raise UnsupportedError(f"{name} is not applicable to this instance: {reason}")
        if record.inequality is None and name not in _WITHOUT_INEQUALITY:
            raise UnsupportedError(f"{name} can be audited, but not searched for")
    return records


def _shapes(records: Iterable[Property]) -> dict[str, Inequality]:
    return {record.name: record.inequality for record in records if record.inequality}


class Search:
    """The question of the ``required`` properties. Chores that are ``apart`` share no kind.

    A search that is ``counting`` goes on past the first allocation that qualifies.
    """

    def __init__(
        self,
        problem: Problem,
        required: Collection[str],
        budget: Budget,
        *,
        counting: bool = False,
        apart: Iterable[int] = (),
    ) -> None:
        self.problem, self.required = problem, list(required)
        self.budget, self.counting = budget, counting
        shapes = _shapes(searchable(problem, required))
        if "ef" in shapes and not problem.has_forbidden:
            shapes = _shapes([PROP]) | shapes  # It follows, and the share is rounded down.
        if counting:
            apart = (c for c, units in enumerate(problem.quantities) if units > 1)
        common = any(shape.bound == "burden" for shape in shapes.values())
        question = question_of(problem, budget, common_unit=common, apart=apart)
        self._shares = Shares(problem, problem.quantities, budget)
        self._partitions: list[Bundles] = []
        caps = None
        if MMS.name in required:
            # A proportional share is no more than a maximin share, so beside it any bound will do.
            exact = counting or PROP.name not in shapes
            self._partitions = [self._shares.partition(i, exact) for i in range(problem.n)]
            caps = [
                max(sum(map(mul, row, held)) for held in question.counts(partition))
                for row, partition in zip(question.costs, self._partitions, strict=True)
            ]
        either = PROP_OR_TEFX.name in required and TEFX.name not in shapes
        self.question = replace(
            question, shapes=shapes, above_share=_shapes([TEFX] * either), caps=caps
        )

    def run(self, question: Question | None = None, *, limit: int = NO_LIMIT) -> Answer:
        """Search this question, or a narrower one. A proof past ``limit`` steps is not kept."""
        fractional, budget = FPO.name in self.required, self.budget
        if PO.name in self.required and not (fractional or self.counting or question):
            # An allocation that is fPO is PO, and far quicker to find.
            with budget.trial(budget.steps // 8):
                answer = solve(self.question, budget, self._referee(self.question, True), limit=0)
                if answer.first is not None:
                    return answer
        question, referee = question or self.question, None
        if fractional or PO.name in self.required:
            referee = self._referee(question, fractional)
        return solve(question, budget, referee, counting=self.counting, limit=limit)

    def _referee(self, question: Question, fractional: bool) -> Referee:
        if self.problem.has_rules:
            return EfficiencyUnderRules(self.problem, question, fractional, self.budget)
        return Efficiency(question, fractional, self.budget)

    def blocked(self, lack: Shortfall) -> Answer:
        """The proof in one step that rules which cannot be met leave no allocation."""
        problem = self.problem
        if empty := [k for k, bounds in enumerate(Box(self.question)) if bounds.spare < 0]:
            return Answer(size=1, steps=[f"empty {empty[0]}"])
        if lack.lacking == "agents":
            terms = [("min", (problem.agent_index[name],)) for name in lack.agents]
        else:
            chores = [problem.chore_index[name] for name in lack.chores]
            units = [1 if problem.distinct else problem.quantities[c] for c in chores]
            reach = (~problem.forbidden[:, chores] @ units).tolist()
            bounded = enumerate(problem.load_bounds)
            terms = [("max", (i,)) for i, (_, x) in bounded if x is not None and x < reach[i]]
        return Answer(size=1, steps=[written("sum", [(1, term) for term in terms])])

    def bundles(self, answer: Answer) -> Bundles | None:
        """The first allocation that a search found."""
        return None if answer.first is None else self.question.bundles(answer.first)

    def witness(self, steps: Sequence[str]) -> dict[str, Any]:
        """The fields that all claims about these allocations have."""
        problem = self.problem
        witness = {"require": self.required, "proof": self.question.proof(problem, steps)}
        if self._partitions:
            named = ([*map(problem.listed, partition)] for partition in self._partitions)
            witness["shares"] = dict(zip(problem.agents, named, strict=True))
        return witness

    def verdict(self, answer: Answer) -> Verdict:
        """The claim ``none-exists`` or ``count``, from a search that went to its end."""
        assert answer.steps is not None
        witness = self.witness(answer.steps)
        if answer.first is None:
            return Verdict("none-exists", True, witness)
        if self._partitions:
            witness |= self._shares.floors()
        return Verdict("count", True, {"count": answer.total, **witness})
