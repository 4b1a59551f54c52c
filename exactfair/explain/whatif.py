"""Change a cost or ε in a notebook, and see the run change."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from exactfair.api.arguments import outcome_from, plan_from
from exactfair.explain.document import Document, Section, Step
from exactfair.explain.render.text import as_text
from exactfair.explain.story.method import method_section
from exactfair.explain.story.scaling import scaled, whole_budget
from exactfair.explain.story.scope import FEW_AGENTS, MOST_ROWS, Scope, table, text
from exactfair.explain.subject import Subject, subject_from
from exactfair.explain.words import plain, say
from exactfair.formats.names import Names
from exactfair.methods.registry import METHODS, run
from exactfair.model import steps
from exactfair.model.errors import ExactFairError, InputError
from exactfair.model.instance import Instance, problem_of
from exactfair.model.outcome import Assignment
from exactfair.model.problem import Problem
from exactfair.model.text import listing, plural
from exactfair.properties import judge
from exactfair.properties.describe import TITLES

if TYPE_CHECKING:
    import ipywidgets

_NO_WIDGETS = "Install ipywidgets to change the numbers here, or call change()."
_NEW_START = (
    "The given outcome is no equilibrium for these costs and this ε, so the run starts from a "
    "new one."
)


class WhatIf:
    """A run that follows its costs and its ε. Jupyter displays it with a box for each."""

    def __init__(self, subject: Subject) -> None:
        if not isinstance(subject.given, Instance):
            raise InputError("what_if needs an instance or a case, not a certificate")
        problem = problem_of(subject.given)
        if problem.n > FEW_AGENTS or problem.m >= MOST_ROWS:
            raise InputError(
                f"what_if takes at most {FEW_AGENTS} agents and {MOST_ROWS - 1} chores"
            )
        self._options = {"method": "surplus", **subject.options}
        self._tell(subject.given, self._options.pop("epsilon", None))

    def change(
        self, costs: Mapping[tuple[str, str], object] | None = None, epsilon: object = None
    ) -> "WhatIf":
        """Run again with these costs, by agent and chore, or this ε. An error changes nothing."""
        self._tell(self._with_costs(costs or {}), self._epsilon if epsilon is None else epsilon)
        return self

    def _with_costs(self, costs: Mapping[tuple[str, str], object]) -> Instance:
        problem, fields = problem_of(self.instance), self.instance.to_dict()
        rows = fields.pop("disutilities")
        agents, chores = Names("agent", problem.agent_index), Names("chore", problem.chore_index)
        for pair, cost in costs.items():
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise InputError('each cost is given for a pair, as in {("Ana", "bins"): 5}')
            rows[agents.find(pair[0])][chores.find(pair[1])] = cost
        return Instance(rows, **fields)

    def _tell(self, instance: Instance, epsilon: object) -> None:
        problem, options, remarks = problem_of(instance), dict(self._options), []
        bound = plan_from(problem, **{**options, "start": None}, epsilon=epsilon).epsilon
        if "start" in options:
            try:
                outcome_from(problem, options["start"], bound)
            except InputError:
                del options["start"]
                remarks.append(_NEW_START)
        plan, records = plan_from(problem, **options, epsilon=epsilon), list[steps.Step]()
        result = run(problem, plan, records.append)
        scope = Scope(problem)
        scope.budget = whole_budget(records)
        told = method_section(scope, plan.method, [scaled(r, scope.budget) for r in records])
        self.instance, self._epsilon = instance, epsilon
        """The instance as it is now."""
        self.verdict = _verdict(problem, result, METHODS[plan.method].promise)
        """What became of the result, in a sentence."""
        rows = ((scope.agent(i), scope.bundle(held)) for i, held in enumerate(result.bundles))
        blocks = [text("{}", " ".join([*remarks, self.verdict]))]
        outcome = table(say("Who does what"), ["Agent", "Chores"], rows)
        self._section = replace(told, title="", blocks=[*blocks, outcome])

    @property
    def steps(self) -> dict[int, str]:
        """The title of each step, by its number."""
        return {step.number: plain(step.title) for step in self._section.steps}

    def __str__(self) -> str:
        return as_text(Document("", [self._section]))

    def __repr__(self) -> str:
        return f"<WhatIf: {plural(len(self.steps), 'step')}. {self.verdict}>"

    def _html(self, shown: "list[Step]", note: str = "") -> str:
        from exactfair.explain.render.html import as_panel

        blocks = [*([text("{}", note)] if note else []), *self._section.blocks]
        return as_panel(Document("", [Section("steps", "", blocks, shown)]))

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        last = list(self._section.steps[-1:])
        try:
            live = dict(self.widget()._repr_mimebundle_())
        except ImportError:
            return {"text/plain": repr(self), "text/html": self._html(last, _NO_WIDGETS)}
        return {**live, "text/plain": repr(self), "text/html": self._html(last)}

    def widget(self) -> "ipywidgets.VBox":
        """The boxes for the costs and ε, a slider for the step, and the pictures."""
        import ipywidgets as w

        problem, view = problem_of(self.instance), w.HTML()
        slider = w.IntSlider(1, min=1, max=max(len(self.steps), 1), description="Step")
        narrow = {"continuous_update": False, "layout": w.Layout(width="5.5em")}
        boxes = {
            (agent, chore): w.Text("x" if cost is None else str(cost), **narrow)
            for agent, row in zip(problem.agents, problem.rows, strict=True)
            for chore, cost in zip(problem.chores, row, strict=True)
        }
        epsilon = w.Text(
            str(self._epsilon or ""),
            description="ε",
            placeholder="1/(5nm)",
            continuous_update=False,
        )

        def draw(_: object = None, note: str = "") -> None:
            view.value = self._html(list(self._section.steps[slider.value - 1 :][:1]), note)

        def rerun(_: object) -> None:
            costs = {
                pair: None if box.value.strip() == "x" else box.value for pair, box in boxes.items()
            }
            try:
                self._tell(self._with_costs(costs), epsilon.value.strip() or None)
            except ExactFairError as error:
                return draw(note=f"Not changed: {error}.")
            slider.max = max(len(self.steps), 1)
            return draw()

        for box in (*boxes.values(), epsilon):
            box.observe(rerun, "value")
        slider.observe(draw, "value")
        draw()
        cells = [w.Label(""), *map(w.Label, problem.agents)]
        for chore in problem.chores:
            cells += [w.Label(chore), *(boxes[agent, chore] for agent in problem.agents)]
        grid = w.GridBox(
            cells, layout=w.Layout(grid_template_columns=f"10em repeat({problem.n}, 6em)")
        )
        takes_epsilon = "epsilon" in METHODS[self._options["method"]].options
        return w.VBox([grid, w.HBox([*[epsilon] * takes_epsilon, slider]), view])


def _verdict(problem: Problem, result: Assignment, promise: str) -> str:
    supply = list(
        zip(problem.chores, problem.allocated(result.bundles), problem.quantities, strict=True)
    )
    if lost := [chore for chore, units, quantity in supply if units < quantity]:
        return f"Nobody does {listing(lost)}: ε is too large for Lemma 2."
    copies = plural(int(sum(units - quantity for _, units, quantity in supply)), "copy", "copies")
    verdicts = judge(problem, result.bundles, [promise, "fpo"])[-2:]
    words = ["not " * (not verdict.holds) + TITLES[verdict.property] for verdict in verdicts]
    return f"The result has {copies}. It is {listing(words)}."


def what_if(
    subject: Any, method: str | None = None, *, epsilon: object = None, start: Any = None
) -> WhatIf:
    """A run whose costs and ε can be changed, in Jupyter or by ``change``.

    Parameters
    ----------
    subject
        An instance, a case, or the path of either: at most 8 agents and 29 chores.
    method, epsilon, start
        As for ``allocate``. The method is the case's own, or else ``surplus``.

    Returns
    -------
    WhatIf
        It also shows a run that goes wrong. Its verdicts are exact, but have no certificate.

    Examples
    --------
    >>> run = what_if([[1, 1, 1], [1, 1, 1]])
    >>> run.verdict
    'The result has 1 copy. It is EF1 and fPO.'
    >>> run.change(epsilon="1/2").verdict
    'Nobody does chore1: ε is too large for Lemma 2.'

    References
    ----------
    Akrami, Chaudhury, Garg, Mehlhorn and Mehta, *Fair and Efficient Allocation of Indivisible
    Chores with Surplus*, Algorithm 1.
    """
    return WhatIf(subject_from(subject).with_options(method=method, epsilon=epsilon, start=start))
