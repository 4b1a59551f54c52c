"""A proof by cases as a numbered list. It follows the checker's own walk through the steps."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from gmpy2 import mpq

from exactfair import checker
from exactfair.certify.certificate import Certificate, certify, document_of
from exactfair.explain.document import Block, Heading, Section
from exactfair.explain.story.case import Case
from exactfair.explain.story.reasons import Reasons, whole
from exactfair.explain.story.rules import shortfall
from exactfair.explain.story.scope import FEW_AGENTS, MOST_ROWS, Scope, table, text
from exactfair.explain.words import Line, Name, listed, say
from exactfair.kernel.case import Case as Checked
from exactfair.kernel.cases.counting import Census, dominance_question
from exactfair.kernel.cases.question import Question, partition_question
from exactfair.kernel.cases.steps import Tally
from exactfair.kernel.cases.tree import follow_splits
from exactfair.kernel.claims.existence import nearer_question, read_question
from exactfair.kernel.claims.pareto import dominating_question
from exactfair.kernel.claims.registry import CLAIMS
from exactfair.model.text import plural, printable
from exactfair.model.verdict import Verdict
from exactfair.properties import judge

_MOST_BLOCKS = 150
_SMALL_BUDGET = 100_000
_CLOSED_BY = {
    "sum": "by a sum of inequalities",
    "trade": "by a trade",
    "weigh": "by a count of points",
    "empty": "as empty",
    "found": "with an allocation that qualifies",
}


def instance_claims(scope: Scope, certificate: Certificate) -> Section:
    """The proofs in a certificate that has no allocation."""
    document, blocks = document_of(certificate), list[Block]()
    checked = Checked(document, checker.UNLIMITED)
    for claim in document["claims"]:
        name, witness = claim["property"], claim["witness"]
        blocks += [Heading(f"The claim {name} holds"), _statement(checked, name, witness)]
        if name == "rules-cannot-be-met":
            blocks += shortfall(scope, witness)
        if "proof" in witness:
            question = read_question(checked, witness, Tally(checker.UNLIMITED))
            blocks += [*_shares(question), *_listed(scope, question, witness["proof"])]
    return Section("proofs", "The proofs", blocks)


def fewest_moves(case: Case, verdict: Verdict) -> Iterator[Block]:
    """That no repair is shorter than the bound."""
    checked, witness = _checked(case.certificate), verdict.witness
    yield _statement(checked, verdict.property, witness)
    scope, index = case.scope, case.problem.chore_index
    before = [Counter(map(index.__getitem__, witness["from"][a])) for a in case.problem.agents]
    changed = [i for i, bundle in enumerate(before) if bundle != case.held[i]]
    rows = ((scope.agent(i), scope.bundle(before[i]), scope.bundle(case.held[i])) for i in changed)
    if changed:
        yield table(say("The bundles that change"), ["Agent", "Before", "After"], rows)
    question = nearer_question(checked, witness, Tally(checker.UNLIMITED))
    if question.moves >= 0:
        yield text("Suppose that a repair has at most {}.", plural(question.moves, "move"))
        yield from _shares(question)
        yield from _listed(scope, question, witness["proof"])


def undominated(case: Case, verdict: Verdict) -> Iterator[Block]:
    """A claim of PO that rests on a replay or on cases."""
    witness = verdict.witness
    if "replay" in witness:
        yield text(
            "The checker has replayed the search, one chore at a time, and found no allocation "
            "that is as good for all and better for one."
        )
        if not (witness := _by_cases(case, "po", "proof")):
            return
        yield text("The checker has also accepted this proof, which is easier to follow.")
    yield text("Suppose that another allocation is as good for all, and better for one.")
    question = dominating_question(_checked(case.certificate), witness["proof"])
    yield from _listed(case.scope, question, witness["proof"])


def floors(case: Case, verdict: Verdict) -> Iterator[Block]:
    """That no split does better for the featured agents, where a plain bound does not show it."""
    witness, shares = verdict.witness, "shares" in verdict.witness
    if "floors" not in witness:
        witness = _by_cases(case, "mms", "floors", closeness=shares)
        shares = "shares" in witness
    for i in case.featured:
        name = case.problem.agents[i]
        if proof := witness.get("floors", {}).get(name):
            floor = mpq(witness["shares"][name]["value"]) if shares else case.ledger.burdens[i]
            checked = _checked(case.certificate)
            yield text(
                "Suppose that {} splits the chores so that every bundle costs less than {}.",
                case.scope.agent(i),
                floor,
            )
            question = partition_question(
                checked, proof["kinds"], i, checked.number(str(floor), "")
            )
            yield from _listed(case.scope, question, proof, splitter=i)


def _checked(certificate: Certificate) -> Checked:
    return Checked(document_of(certificate), checker.UNLIMITED)


def _statement(checked: Checked, name: str, witness: Mapping[str, Any]) -> Block:
    sentence = CLAIMS[name].sentence
    assert sentence is not None
    return text("{}", printable(sentence(checked, witness)))


def _by_cases(case: Case, name: str, key: str, closeness: bool = False) -> Mapping[str, Any]:
    """A checked witness with this key in place of a replay, if a short search finds one."""
    if not case.scope.small:
        return {}
    bundles = case.ledger.bundles
    verdict = judge(case.problem, bundles, [name], budget=_SMALL_BUDGET, closeness=closeness)[-1]
    if key not in verdict.witness:
        return {}
    certify(case.problem, [verdict], bundles=bundles)
    return verdict.witness


def _shares(question: Question) -> Iterator[Block]:
    if question.caps is not None:
        yield text(
            "For MMS, the certificate gives each agent a split of the chores. Its costliest bundle "
            "is no less than the agent's maximin share, so it caps their burden."
        )


def _listed(
    scope: Scope, question: Question, proof: Mapping[str, Any], splitter: int | None = None
) -> Iterator[Block]:
    """The size of the proof and, if the instance is small, its cases."""
    steps: Sequence[str] = proof["steps"]
    rules = Counter(step.partition(" ")[0] for step in steps)
    if len(steps) > 1:
        ends = listed(
            (f"{rules[rule]:,} {how}",) for rule, how in _CLOSED_BY.items() if rules[rule]
        )
        yield text(
            "The proof has {}, each into a condition and its opposite, so its cases cover every "
            "allocation. They end: {}.",
            plural(rules["split"], "split"),
            ends,
        )
    if len(question.costs) > FEW_AGENTS or len(question.kinds) > MOST_ROWS:
        yield text("The checker has confirmed each step. The instance is too large to show them.")
        return
    reasons = Reasons(scope, question, Tally(checker.UNLIMITED), splitter is not None)
    yield from _legend(reasons, splitter)
    blocks = _cases(reasons, iter(steps), "", Census(question, reasons.tally))
    yield from islice(blocks, _MOST_BLOCKS)
    if next(blocks, None) is not None:
        yield text("The other cases are left out here. The checker has confirmed them all.")


def _legend(reasons: Reasons, splitter: int | None) -> Iterator[Block]:
    """The kinds and whole costs, where they differ from the chores and costs of the instance."""
    scope, question = reasons.scope, reasons.question
    agents = range(len(question.costs)) if splitter is None else [splitter]
    scaled = [i for i in agents if question.units[i] != 1]
    if not scaled and all(len(kind) == 1 for kind in question.kinds):
        return
    if scaled:
        units = (
            say("{} for {}", mpq(*question.units[i].as_integer_ratio()), scope.agent(i))
            for i in scaled
        )
        yield text("To keep them whole, costs are counted in units of {}.", listed(units))
    header: list[str | Name] = ["Kind", "Chores", "Units", *map(scope.agent, agents)]
    rows = (
        [
            scope.chore(kind[0]),
            listed((scope.chore(c),) for c in kind),
            whole(question.supply[k]),
            *(whole(question.costs[i][k]) if question.allowed[i][k] else "x" for i in agents),
        ]
        for k, kind in enumerate(question.kinds)
    )
    yield table(say("Chores of one kind cost the same, so only their number matters"), header, rows)


def _cases(reasons: Reasons, steps: Iterator[str], root: str, census: Census) -> Iterator[Block]:
    """The second case of a split that splits again is numbered on with its siblings."""
    question = reasons.question
    waiting: list[tuple[str, int, Line]] = []
    # The case is number ``place`` within ``parent``. It is a first case unless ``rest`` says more.
    parent, place, condition, rest = root, 0, say(""), True
    for rule, clauses, box in follow_splits(question, steps, reasons.tally):
        number = f"{parent}{place}" if place else root.rstrip(".")
        if rule == "split":
            more, fewer = reasons.halves(reasons.tally.naturals(clauses[0]))
            if not rest:
                yield text("Case {}. {}.", number, _capital(condition))
                parent, place = f"{number}.", 0
            place = place or 1
            lead = ("otherwise, ",) * (place > 1)
            waiting.append((parent, place + 1, say("otherwise ({})", fewer)))
            condition, rest = lead + more, False
            continue
        label = say("Case {}. {}. ", number, _capital(condition)) if place else ()
        if rule == "found":
            counts, before = list(map(box.lows, range(len(question.costs)))), census.count
            census.add(counts)
            yield text(
                "{}The one allocation left ({}) qualifies. With those that differ from it only by "
                "swaps of like chores or agents, it adds {} to the count.",
                label,
                reasons.allocation(counts),
                mpq(census.count - before),
            )
            if not clauses and "po" in question.required:
                yield text("Suppose that another is as good for all, and better for one.")
                inner = Reasons(reasons.scope, dominance_question(question, counts), reasons.tally)
                yield from _cases(inner, steps, f"{number}.", census)
        else:
            yield from reasons.leaf(label, rule, clauses, box)
        if waiting:
            (parent, place, condition), rest = waiting.pop(), True


def _capital(line: Line) -> Line:
    first, *others = line
    return (first[0].upper() + first[1:], *others) if isinstance(first, str) else line
