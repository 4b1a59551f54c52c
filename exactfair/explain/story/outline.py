"""The sections of the two kinds of explanation."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from exactfair.certify.certificate import Certificate, document_of
from exactfair.explain.arguments.section import arguments_section
from exactfair.explain.document import Block, Document, Heading, Paragraph, Section
from exactfair.explain.story import by_cases, efficiency, fairness, rules
from exactfair.explain.story.case import Case
from exactfair.explain.story.frames import Frame, Snapshot, figures
from exactfair.explain.story.method import method_section
from exactfair.explain.story.people import envy_figure, people_section
from exactfair.explain.story.scope import FEW_AGENTS, MOST_ROWS, Scope, table, text
from exactfair.explain.words import Line, Name, Value, listed, say
from exactfair.model.instance import summary
from exactfair.model.outcome import earning
from exactfair.model.rational import ONE
from exactfair.model.rules import rule_phrases
from exactfair.model.steps import Step
from exactfair.model.text import listing, plural
from exactfair.model.verdict import Verdict, status
from exactfair.properties.describe import TITLES
from exactfair.properties.registry import lookup

_PROOFS: dict[str, Callable[[Case, Verdict], Iterator[Block]]] = {
    "feasible": rules.feasibility,
    "fpo-narrower-loads": efficiency.pareto,
    "mms": fairness.maximin,
    "po": efficiency.pareto,
    "fpo": efficiency.pareto,
    "mpb": efficiency.minimum_pain,
    "ceei": efficiency.equal_incomes,
}
_STATES = {
    "holds": "holds",
    "fails": "fails",
    "not-applicable": "is not applicable",
    "undecided": "is undecided",
    "unconfirmed": "is not proved",
}
_OPEN = {
    "undecided": "The search ran out of budget, so nothing is claimed.",
    "unconfirmed": "The certificate reports that a search said yes. It holds no proof of that.",
}


def run_document(case: Case, method: str, records: Sequence[Step]) -> Document:
    """How a method reached its allocation, why it had to, and what the result satisfies."""
    sections = [
        _instance(case.scope),
        method_section(case.scope, method, records),
        *arguments_section(case, records),
        Section("allocation", "The allocation", [*_allocation(case), *envy_figure(case)]),
        people_section(case),
        replace(_proofs(case), sampled=not case.scope.focus),
    ]
    return Document("How the chores were divided", sections, f"Method {method}. {_subtitle(case)}")


def certificate_document(scope: Scope, certificate: Certificate) -> Document:
    """The proof or counterexample for each claim of a checked certificate."""
    if not document_of(certificate).keys() & {"allocation", "market"}:
        return _instance_document(scope, certificate)
    case = Case(scope, certificate)
    checked = text(
        "The independent checker has accepted this certificate: it recomputed from the instance "
        "every claim that is said to hold or to fail."
    )
    rows = ([TITLES[name], _STATES[status(v)]] for name, v in case.verdicts.items())
    claims = table(say("The claims"), ["Property", "Verdict"], rows)
    shown = [*_allocation(case), *_pictures(case), *envy_figure(case)]
    sections = [
        Section("check", "The check", [checked, claims]),
        _instance(scope),
        Section("allocation", "The allocation", shown),
        _proofs(case),
        people_section(case),
    ]
    return Document("What the certificate proves", sections, _subtitle(case))


def _instance_document(scope: Scope, certificate: Certificate) -> Document:
    checked = text(
        "The independent checker has accepted this certificate. It holds no allocation: its "
        "claims are about the instance."
    )
    sections = [
        Section("check", "The check", [checked]),
        _instance(scope),
        by_cases.instance_claims(scope, certificate),
    ]
    return Document("What the certificate proves", sections, f"{summary(scope.problem)}.")


def _subtitle(case: Case) -> str:
    sentences = [f"{summary(case.problem)}."]
    for holds, lead in ((True, "Proved"), (False, "Refuted")):
        if titles := [TITLES[name] for name, v in case.verdicts.items() if v.holds is holds]:
            sentences.append(f"{lead}: {listing(titles, len(TITLES))}.")
    return " ".join(sentences)


def _instance(scope: Scope) -> Section:
    problem = scope.problem
    weights = "w_i is i's weight, W the sum of the weights, " if scope.weighted else ""
    blocks: list[Block] = [
        text(
            "Below, d_i(S) is what the chores S cost agent i, p(S) is what they pay, X_i is i's "
            "bundle, {}and M is all that is handed out. All arithmetic is exact; a number after "
            "≈ is rounded for display.",
            say(weights),
        )
    ]
    if scope.budget != 1:
        blocks.append(
            text(
                "Money is counted so that the prices are whole numbers: the budget that each agent "
                "is to earn, which is 1 in the paper and the certificate, is B = {} here.",
                scope.budget,
            )
        )
    if problem.has_rules:
        blocks.append(text("The rules: {}.", listing(rule_phrases(problem))))
    blocks += map(text, scope.notes)
    if not scope.small and not scope.focus:
        blocks.append(
            text("The instance is large, so this is a summary. --agent NAME gives detail.")
        )
    agents = range(problem.n) if scope.small else scope.agents[:FEW_AGENTS]
    if agents and 0 < problem.m < MOST_ROWS:
        counted = problem.units > problem.m
        header: list[str | Name] = ["Chore", *["Units"] * counted, *map(scope.agent, agents)]
        rows: list[list[Value]] = [
            [
                scope.chore(c),
                *[problem.quantities[c]] * counted,
                *("x" if (cost := problem.cost(i, c)) is None else cost for i in agents),
            ]
            for c in range(problem.m)
        ]
        if scope.weighted:
            rows.append(["(weight)", *[""] * counted, *(problem.weights[i] for i in agents)])
        if problem.has_loads:
            for k, bound in enumerate(("(least load)", "(greatest load)")):
                rows.append([bound, *[""] * counted, *(problem.load_bounds[i][k] for i in agents)])
        caption = "Disutilities" + ("; x is a forbidden pair" if problem.has_forbidden else "")
        blocks.append(table(say(caption), header, rows))
    return Section("instance", "The instance", blocks)


def _allocation(case: Case) -> Iterator[Block]:
    scope, problem = case.scope, case.problem
    agents = range(problem.n) if problem.n <= MOST_ROWS else case.featured
    columns: dict[str, list[Line]] = {"Agent": [(scope.agent(i),) for i in agents]}
    if scope.weighted:
        columns["Weight"] = [say("{}", problem.weights[i]) for i in agents]
    columns["Chores"] = [scope.bundle(case.held[i]) for i in agents]
    columns["Burden"] = [say("{}", problem.burden(i, case.held[i])) for i in agents]
    if case.prices:
        columns["Earns"] = [say("{}", earning(case.prices, case.held[i])) for i in agents]
    caption = "Who does what" + (f" ({len(agents)} of {problem.n:,})" * (len(agents) < problem.n))
    rows = zip(*columns.values(), strict=True)
    yield table(say(caption), list(columns), rows, given=2 + scope.weighted)
    if case.fractional:
        return
    if len(agents) < problem.n:
        sizes = [sum(bundle.values()) for bundle in case.held]
        yield text("Each agent has from {} to {} chores.", min(sizes), max(sizes))
    supply = enumerate(zip(problem.allocated(case.held), problem.quantities, strict=True))
    copies = {c: units - quantity for c, (units, quantity) in supply if units > quantity}
    if copies:
        names = listed(scope.amount(*copy) for copy in copies.items())
        extra = plural(int(sum(copies.values())), "extra unit")
        yield text("The surplus is {}: {}. Every claim counts these too.", extra, names)
    else:
        yield text("No chore is copied.")


def _pictures(case: Case) -> Sequence[Block]:
    none: list[dict[int, int]] = [{} for _ in case.held]
    state = Snapshot(case.held, none, case.prices)
    if case.fractional and (prices := case.prices):
        paid = [{c: prices[c] * amount for c, amount in x.items()} for x in case.held]
        state = Snapshot(none, paid, prices, ("budget", ONE), mpb=True)
    return figures(case.scope, [Frame(state)])[0]


def _proofs(case: Case) -> Section:
    blocks: list[Block] = []
    if len(case.featured) < case.problem.n:
        who = case.scope.people(case.featured)
        why = "" if case.scope.focus or case.forbidden_held else ", who comes off worst on envy"
        blocks.append(
            text("The checker tested every agent. The numbers here are for {}{}.", who, why)
        )
    for name, verdict in case.verdicts.items():
        blocks.append(Heading(f"{TITLES[name]} {_STATES[status(verdict)]}"))
        blocks += _claim(case, verdict) if verdict.proved else [_open(case, verdict)]
    return Section("proofs", "The proofs", blocks)


def _claim(case: Case, verdict: Verdict) -> Iterator[Block]:
    if verdict.property == "fewest-moves":
        yield from by_cases.fewest_moves(case, verdict)
        return
    yield Paragraph(case.headline(verdict), use="worksheet" if verdict.holds else "handout")
    yield from _PROOFS.get(verdict.property, fairness.inequalities)(case, verdict)
    if verdict.property == "mms" and (verdict.holds or "shares" in verdict.witness):
        yield from by_cases.floors(case, verdict)
    if not verdict.holds and (alpha := verdict.witness.get("alpha")):
        yield fairness.approximation_factor(alpha)


def _open(case: Case, verdict: Verdict) -> Paragraph:
    """The certificate's own reason is free text that nobody has checked, so it is not repeated."""
    if status(verdict) in _OPEN:
        return text(_OPEN[status(verdict)])
    priced = case.prices is not None
    record = lookup(verdict.property)
    reason = record.why_inapplicable(case.problem, fractional=case.fractional, priced=priced)
    return text("Nothing is claimed: {}.", reason or "the allocation is not feasible")
