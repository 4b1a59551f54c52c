"""Many instances through the checks, with each violation shrunk and saved."""

import json
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from exactfair.formats.files.source import FilePath
from exactfair.lemmas.cases import Case, case_text
from exactfair.lemmas.comparison import Comparison, published, tightness
from exactfair.lemmas.conjectures import CONJECTURE, conjecture_from
from exactfair.lemmas.families import family_from
from exactfair.lemmas.folder import Folder
from exactfair.lemmas.proofs.formula import formula_from
from exactfair.lemmas.reports import Summary, SweepReport
from exactfair.lemmas.statements import STATEMENTS
from exactfair.lemmas.sweeps import searching
from exactfair.lemmas.sweeps.generators import (
    Bounds,
    Shape,
    checked_size,
    exhaustive_sizes,
    plain_genes,
    whole_number,
)
from exactfair.lemmas.sweeps.jobs import Job, Score, Tally, tally_of
from exactfair.lemmas.workers import check_workers, pool_for
from exactfair.market.equilibrium import ENGINES
from exactfair.model.arguments import require_one_of
from exactfair.model.errors import InputError
from exactfair.model.instance import problem_of
from exactfair.model.text import quote

MOST_INSTANCES = 10**12
MOST_SEARCHED = 20_000
BATCH = 100


def sweep(
    count: int | None = None,
    *,
    seed: int = 0,
    agents: int | None = None,
    chores: int | None = None,
    exhaustive: int | None = None,
    features: bool | None = None,
    epsilon: object = None,
    engine: str = "walk",
    conjecture: Callable[[Any], object] | None = None,
    method: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    directory: FilePath | None = None,
    progress: Callable[[int, int], object] | None = None,
    exact_size: bool = False,
    family: str | Iterable[str] = "any",
    search: int | None = None,
) -> SweepReport:
    """Check the paper's statements, or a conjecture, on many small instances.

    Parameters
    ----------
    count : int, default 1000
        How many seeded instances.
    seed : int
        Which instances.
    agents, chores : int, default 5 and 8
        The largest size. An exhaustive sweep goes up to 3 by 3 by default.
    exhaustive : int, optional
        Take every instance with costs from 0 to this number, in place of seeded ones.
    features : bool, optional
        Give a fifth of the seeded instances quantities, forbidden pairs or weights. It is on
        for the paper's statements, and off for a conjecture.
    epsilon : number or str, optional
        Algorithm 1's ε: a number, or text in n and m such as ``"1/(2nm)"``.
    engine : {"walk", "combinatorial"}
        How equilibria are found.
    conjecture : callable, optional
        Your own statement, checked in place of the paper's. It is a function of an ``Instance``
        or, if its argument is named ``run``, of a ``Run``. It returns a bool, a ``Verdict``, a
        ``Comparison``, several of these, or ``None`` where its hypothesis does not arise. A
        failed ``assert`` refutes it too.
    method : str, default "surplus"
        The method whose ``Run`` the conjecture is given.
    workers : int, optional
        The number of local processes, by default one per core. It does not change the result.
    scheduler : str, optional
        The address of a Dask cluster to run on.
    directory : path, optional
        Receives the counterexamples, and the progress from which the same call resumes.
    progress : callable, optional
        Is called with the number of instances done, and their total.
    exact_size : bool
        Take only instances with exactly so many ``agents`` and ``chores``.
    family : str or list of str, default "any"
        Take only costs that are ``positive``, ``identical``, ``ordered``, ``sorted``,
        ``first-sorted`` or ``normalised``.
    search : int, optional
        How many more instances a local search on the slack may try, for each inequality that is
        not yet refuted. For a seeded sweep of a conjecture it is eight times ``count`` by default,
        up to 20,000, and otherwise 0.

    Returns
    -------
    SweepReport
        For each statement, how many instances exercised it, its least slack, and a shrunk
        counterexample if there is one. A statement that holds is observed, not proved.

    Examples
    --------
    >>> sweep(exhaustive=1, agents=2, chores=2)["observation-4"].slack
    Fraction(0, 1)

    References
    ----------
    Akrami, Chaudhury, Garg, Mehlhorn and Mehta, *Fair and Efficient Allocation of Indivisible
    Chores with Surplus*.
    """
    require_one_of("engine", engine, ENGINES)
    own = conjecture_from(conjecture, method)
    usual = (5, 8) if exhaustive is None else (3, 3)
    n, m = checked_size(
        *(a if a is not None else b for a, b in zip((agents, chores), usual, strict=True))
    )
    bounds = Bounds(family_from(family), bool(exact_size))
    if bounds.family and features:
        raise InputError("a family is of costs alone, so it takes no features")
    if exhaustive is None:
        count = whole_number("count", 1000 if count is None else count, 1, MOST_INSTANCES)
        features = own is None and not bounds.family if features is None else features
    elif count is not None or seed or features:
        raise InputError("an exhaustive sweep takes no count, seed or features")
    else:
        least = int("positive" in bounds.family)
        count = _exhaustive_count(n, m, whole_number("exhaustive", exhaustive, least, 1000), bounds)
    if search is None:
        search = min(8 * count, MOST_SEARCHED) if own and exhaustive is None else 0
    check_workers(workers, scheduler)
    job = Job(
        count=count,
        seed=whole_number("seed", seed, 0, 2**64),
        agents=n,
        chores=m,
        exhaustive=exhaustive,
        features=bool(features),
        formula=None if epsilon is None else formula_from(epsilon),
        engine=engine,
        conjecture=own,
        bounds=bounds,
        search=whole_number("search", search, 0, MOST_INSTANCES),
    )
    folder, report = None if directory is None else Folder(directory, job.fingerprint()), None
    try:
        tally = _run_batches(
            job, workers, scheduler, folder, progress or (lambda done, total: None)
        )
        report = _report(job, tally, _searched(job, tally, workers, scheduler), folder)
    finally:
        if folder:
            folder.close(finished=report is not None)
    return report


def _exhaustive_count(n: int, m: int, top: int, bounds: Bounds) -> int:
    family = set(bounds.family)
    if "sorted" not in family and (
        "first-sorted" in family or ("ordered" in family and "identical" not in family)
    ):
        raise InputError("an exhaustive sweep cannot count these costs; take the family sorted")
    total = 0
    for _, count in exhaustive_sizes(n, m, top, bounds):
        if (total := total + count) > MOST_INSTANCES:
            raise InputError(
                f"up to {n} × {m} with costs from 0 to {top} there are more than "
                f"{MOST_INSTANCES:,} instances; ask for fewer agents, chores or costs"
            )
    return total


def _run_batches(
    job: Job,
    workers: int | None,
    scheduler: str | None,
    folder: Folder | None,
    progress: Callable[[int, int], object],
) -> Tally:
    tally = (folder and folder.resumed(Tally.from_dict)) or Tally()
    progress(tally.done, job.count)
    starts = range(tally.done, job.count, BATCH)
    batches = (range(start, min(start + BATCH, job.count)) for start in starts)
    with pool_for(partial(tally_of, job), workers, scheduler, len(starts)) as pool:
        try:
            for batch in pool.in_order(batches):
                tally += batch
                if folder and folder.due:
                    folder.keep(tally.to_dict())
                progress(tally.done, job.count)
        finally:
            if folder and tally.skipped < tally.done:
                folder.keep(tally.to_dict())
    if job.formula and tally.skipped == job.count:
        raise InputError(
            f"epsilon {quote(job.formula.text)} lies in [0, 1) at no size in the sweep"
        )
    return tally


def _searched(
    job: Job, tally: Tally, workers: int | None, scheduler: str | None
) -> dict[str, tuple[searching.Climber, int]]:
    """The local search, for each statement that has a slack and still stands."""
    standing = [
        statement
        for statement, score in tally.scores.items()
        if job.search and score.tightest.holds and score.tightest.relation != "=="
    ]
    if not standing:
        return {}
    with pool_for(partial(searching.climbed, job), workers, scheduler) as pool:
        return {statement: searching.search(job, statement, pool) for statement in standing}


def _report(
    job: Job,
    tally: Tally,
    searches: dict[str, tuple[searching.Climber, int]],
    folder: Folder | None,
) -> SweepReport:
    summaries = []
    for statement in [CONJECTURE] if job.conjecture else STATEMENTS:
        summary = _summary(job, statement, tally.scores.get(statement))
        if statement in searches:
            summary = _after_search(job, summary, *searches[statement])
        if folder and summary.counterexample:
            text = case_text(summary.counterexample, statement)
            summary = replace(summary, file=folder.save(statement, text))
        summaries.append(summary)
    return SweepReport(tuple(summaries), job.count - tally.skipped, tally.skipped, job.settings())


def _summary(job: Job, statement: str, score: Score | None) -> Summary:
    if score is None:
        return Summary(statement, None)
    index = score.place[1]
    setup = job.setup(*job.genes(index))
    refutation = _refutation(job, statement, *job.genes(score.refuter[1])) if score.refuter else ()
    counts = score.exercised, score.refutations, score.checks
    case = Case(setup) if setup else None
    return Summary(statement, published(score.tightest), *counts, index, case, *refutation)


def _after_search(job: Job, summary: Summary, best: searching.Climber, tried: int) -> Summary:
    summary = replace(summary, searched=tried)
    if best.tightest is None or summary.tightest is None:
        return summary
    if tightness(best.tightest) < tightness(summary.tightest):
        setup = job.setup(best.shape, best.genes)
        case = Case(setup) if setup else None
        summary = replace(summary, tightest=published(best.tightest), index=None, case=case)
    if best.tightest.holds:
        return summary
    case, violation = _refutation(job, summary.id, best.shape, best.genes)
    return replace(
        summary,
        exercised=summary.exercised + 1,
        refutations=1,
        counterexample=case,
        violation=violation,
    )


def _refutation(
    job: Job, statement: str, shape: Shape, genes: list[int]
) -> tuple[Case, Comparison]:
    """Shrink the case within its family, and then cost by cost if it needs no given start."""
    found = _shrunk(job, statement, shape, genes)
    if found is None:
        raise InputError(f"the {statement} failed on an instance, and then held on the same one")
    bare = plain_genes(problem_of(found[0].instance), shape.feature)
    return _shrunk(job, statement, *bare) or found


def _shrunk(
    job: Job, statement: str, shape: Shape, genes: list[int]
) -> tuple[Case, Comparison] | None:
    """The shrunk case and the comparison that fails on it, if one fails on these genes."""
    from exactfair.lemmas.sweeps.shrinking import shrunk

    seen: dict[str, tuple[Case, Comparison] | None] = {}  # Many genes have no effect.

    def violation(genes: list[int]) -> tuple[Case, Comparison] | None:
        if (setup := job.setup(shape, genes)) is None:
            return None
        case = Case(setup)
        if (key := json.dumps(case.to_dict())) not in seen:
            try:
                failures = [c for c in job.comparisons(setup).get(statement, ()) if not c]
            except InputError:  # A conjecture that stops on a smaller case is not refuted by it.
                failures = []
            seen[key] = (case, published(min(failures, key=tightness))) if failures else None
        return seen[key]

    return violation(shrunk(genes, lambda lowered: violation(lowered) is not None))
