"""Whether an allocation with some properties always exists. This rests on Z3.

The query asks for costs at which every allocation fails. Where Z3 does not settle it quickly, it
is split on which of two chores an agent minds more, and the parts can go to other workers.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any

from exactfair.lemmas.cases import Case
from exactfair.lemmas.decision import fairness
from exactfair.lemmas.decision.costs import Root
from exactfair.lemmas.decision.exploring import Explorer, Path, Progress
from exactfair.lemmas.decision.failures import Failure, Level
from exactfair.lemmas.decision.farkas import Inequality, Vector
from exactfair.lemmas.decision.forms import HalfSpace, Space, whole_vector
from exactfair.lemmas.decision.questions import Claim, Question, Witness
from exactfair.lemmas.decision.solvers import checked, values_in
from exactfair.model.errors import InputError, UndecidedError
from exactfair.model.instance import problem_of
from exactfair.model.rational import ONE
from exactfair.model.text import listing

MOST_ALLOCATIONS = 70_000
MOST_ALLOCATIONS_WITH_PO = 256
CONFLICTS = 10_000
"""What Z3 may spend on one part of the query before that is split."""


class ExistenceClaim(Claim):
    """Each block has an agent's costs, and then a bound on her maximin share."""

    roots = 1
    notes = ("This rests on Z3 alone. The query is in SMT-LIB, for a second solver to confirm.",)

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        n, m = question.n, question.m
        self.names = {demand.name for demand in question.demands}
        most = MOST_ALLOCATIONS_WITH_PO if "po" in self.names else MOST_ALLOCATIONS
        if n**m > most:
            raise InputError(
                f"{question.size} have {n}^{m} allocations, and this query can list {most:,}"
            )
        self.space = Space(1 if "identical" in question.family else n, m + 1)
        self.blocks = [self.space.unknowns[k : k + m + 1] for k in range(0, self.space.size, m + 1)]
        self.rows = [block[:m] for block in self.blocks] * (n // len(self.blocks))

    @property
    def text(self) -> str:
        return f"some allocation is {listing(map(str, self.question.demands))}"

    def root(self, index: int) -> Root:
        """The family, less what renaming the chores or the later agents would repeat."""
        family, space, sides = self.question.family, self.space, []
        alike = "ordered" in family or "sorted" in family
        for k, row in enumerate(self.rows[: len(self.blocks)]):
            if alike or not k:
                sides += [a.at_least(b) for a, b in pairwise(row)]
            if "positive" in family:
                sides += [cost.above(space.zero) for cost in row]
            if "normalised" in family:
                total = sum(row, space.zero)
                sides += [total.at_least(space.one), space.one.at_least(total)]
        return Root(sides, self.rows)

    def clauses(self) -> Iterator[list[Failure]]:
        """At a counterexample, one failure of each list happens."""
        n, m = self.question.n, self.question.m
        shares = [block[m] for block in self.blocks] * (n // len(self.blocks))
        if "mms" in self.names:
            for *row, share in self.blocks:
                yield [fairness.above_share(share, row, n, Level(ONE, strict=False))]
        for bundles in fairness.allocations(n, m):
            clause: list[Failure] = []
            for name, alpha in self.question.demands:
                if name == "mms":
                    burdens = map(fairness.total, self.rows, bundles)
                    pairs = zip(burdens, shares, strict=True)
                    clause += [Failure((own.above(share * alpha),)) for own, share in pairs]
                else:
                    clause += fairness.failures(name, self.rows, bundles, Level(alpha))
            yield clause

    @cached_property
    def unknowns(self) -> list[str]:
        """Their names in the query."""
        agents, chores = range(1, len(self.blocks) + 1), range(1, self.question.m + 1)
        return [x for i in agents for x in (*(f"d_{i}_{c}" for c in chores), f"share_{i}")]

    def atom(self, inequality: Inequality) -> str:
        """One inequality in SMT-LIB."""
        vector, strict = inequality
        sums = []
        for sign in (1, -1):
            pairs = zip((sign * a for a in vector), [*self.unknowns, "1.0"], strict=True)
            terms = [x if a == 1 else f"(* {a}.0 {x})" for a, x in pairs if a > 0]
            sums.append(_joined("+", terms, "0.0"))
        return f"({'>' if strict else '>='} {sums[0]} {sums[1]})"

    @cached_property
    def query(self) -> str:
        """The whole query. It is unsatisfiable exactly if the claim is true."""
        lines = [
            f"; unsat means that {self.text}, for {self.scope}.",
            "; d_i_c is what chore c costs agent i, and share_i is at least her maximin share.",
            "; Renaming the chores changes nothing, so agent 1's costs are taken in falling order.",
            "; Each of the last assertions says that one allocation fails.",
            "(set-logic QF_LRA)",
            *(f"(declare-const {x} Real) (assert (>= {x} 0.0))" for x in self.unknowns),
            *(f"(assert {self.atom(side.inequality)})" for side in self.root(0).sides),
        ]
        names: dict[HalfSpace, str] = {}

        def named(side: HalfSpace) -> str:
            if side not in names:
                names[side] = f"a{len(names)}"
                lines.append(f"(define-fun {names[side]} () Bool {self.atom(side.inequality)})")
            return names[side]

        def either(failures: Iterable[Failure]) -> str:
            return _joined("or", list(dict.fromkeys(map(both, failures))), "false")

        def both(failure: Failure) -> str:
            cases = [] if failure.cases is None else [either(failure.cases)]
            return _joined("and", [*map(named, failure.sides), *cases], "true")

        assertions = dict.fromkeys(f"(assert {either(clause)})" for clause in self.clauses())
        return "\n".join([*lines, *assertions, "(check-sat)", ""])

    def violation(self, case: Case) -> str | None:
        n, m, problem = self.question.n, self.question.m, problem_of(case.instance)
        every = fairness.allocations(n, m)
        if all(fairness.audited_failure(self.question.demands, problem, each) for each in every):
            return f"The audit rejects each of its {n**m:,} allocations."
        return None


def _joined(operator: str, terms: Sequence[str], empty: str) -> str:
    return f"({operator} {' '.join(terms)})" if len(terms) > 1 else terms[0] if terms else empty


class ExistenceExplorer(Explorer):
    """One run is one call of Z3, which keeps what it has learnt."""

    claim: ExistenceClaim
    solo_runs = 1

    @cached_property
    def _solver(self) -> Any:
        import z3

        solver = z3.SolverFor("QF_LRA", ctx=z3.Context())
        solver.set("max_conflicts", CONFLICTS)
        solver.from_string(self.claim.query)
        return solver

    def step(self, root: int, path: Path, progress: Progress) -> list[Path]:
        import z3

        solver = self._solver
        unknowns = {name: z3.Real(name, solver.ctx) for name in self.claim.unknowns}
        text = "".join(f"(assert {self.claim.atom(side)})" for side in path)
        answer = checked(solver, *z3.parse_smt2_string(text, decls=unknowns, ctx=solver.ctx))
        if answer == "sat":
            point = whole_vector([*values_in(solver.model(), list(unknowns.values())), ONE])
            progress.offer(self._witness(point))
        return self._halves(path) if answer == "unknown" else []

    def _halves(self, path: Path) -> list[Path]:
        """Split on the first pair of chores whose order is open, or else let Z3 go on."""
        claim = self.claim
        region = self.regions.inside([*claim.root(0).sides, *map(claim.space.half_space, path)])
        if region is None:
            return []
        pairs = sorted(combinations(range(claim.question.m), 2), key=lambda pair: pair[::-1])
        for side in (row[b].above(row[a]) for a, b in pairs for row in claim.rows[1:]):
            if isinstance(self.regions.answer(region, side), tuple):
                return [(*path, side.inequality), (*path, side.complement.inequality)]
        if "conflicts" not in self._solver.reason_unknown():
            raise UndecidedError(f"Z3 gave up: {self._solver.reason_unknown()}")
        return [path]

    def _witness(self, point: Vector) -> Witness:
        """The polyhedron around the point on which each allocation fails in the same way."""
        sides = list(self.claim.root(0).sides)
        for clause in self.claim.clauses():
            if (chosen := _happening(clause, point)) is None:
                raise UndecidedError("Z3's counterexample did not pass the exact check")
            sides += chosen
        return Witness(0, [side.inequality for side in dict.fromkeys(sides)], point)


def _happening(failures: Iterable[Failure], point: Vector) -> list[HalfSpace] | None:
    for failure in failures:
        if all(side.contains(point) for side in failure.sides):
            rest = [] if failure.cases is None else _happening(failure.cases, point)
            if rest is not None:
                return [*failure.sides, *rest]
    return None
