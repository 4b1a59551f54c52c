"""``decide`` and ``worst_case``."""

import hashlib
import math
import numbers
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from gmpy2 import mpq

from exactfair.formats.files.source import FilePath
from exactfair.lemmas.cases import Case, case_text
from exactfair.lemmas.comparison import as_fraction
from exactfair.lemmas.decision.asking import question_from
from exactfair.lemmas.decision.existence import ExistenceClaim
from exactfair.lemmas.decision.exploring import NEAR, Progress
from exactfair.lemmas.decision.questions import Claim, Question, RunClaim, Witness
from exactfair.lemmas.decision.results import Decision, WorstCase
from exactfair.lemmas.decision.scheduling import Schedule, explorer_for
from exactfair.lemmas.decision.solvers import small_point
from exactfair.lemmas.folder import Folder
from exactfair.lemmas.scripts import name_of
from exactfair.lemmas.workers import check_workers
from exactfair.model.arguments import checked_budget
from exactfair.model.errors import InputError, UndecidedError
from exactfair.model.text import listing, plural

Function = Callable[[Any], object]


def decide(
    claim: str | Iterable[str] | Function,
    *,
    agents: int,
    chores: int,
    algorithm: Function | str | None = None,
    family: str | Iterable[str] = "any",
    epsilon: object = None,
    budget: int | None = None,
    seconds: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    directory: FilePath | None = None,
    progress: Callable[[int, float], object] | None = None,
) -> Decision:
    """Prove a claim for all real costs of one size, or refute it with a small instance.

    Parameters
    ----------
    claim : str, list of str or callable
        Properties such as ``"ef1"`` or ``"efx,11/9-mms"``, which ``algorithm`` always gives or,
        without one, some allocation always has. Or ids from ``STATEMENTS``. Or a function of the
        rows of costs that returns a bool, a ``Comparison``, several of these, or ``None`` where
        its hypothesis does not arise.
    agents, chores : int
        The exact size.
    algorithm : callable, "round-robin" or "longest-first", optional
        Takes the rows of costs, and returns for each agent a list of chore positions from 0. It
        may add costs, scale them by ints and Fractions, and compare them.
    family : str or list of str, default "any"
        Any of ``positive``, ``identical``, ``ordered``, ``sorted``, ``first-sorted`` and
        ``normalised``.
    epsilon : number or str, optional
        Algorithm 1's ε: a number, or text in n and m. By default the paper's 1/(5nm).
    budget : int, optional
        The most runs, or calls of Z3, that this call may make.
    seconds : float, optional
        The time after which it starts no more of them.
    workers : int, optional
        The number of local processes, by default one per core.
    scheduler : str, optional
        The address of a Dask cluster to run on.
    directory : path, optional
        Receives the counterexample or the query, and the progress from which the same call resumes.
    progress : callable, optional
        Is called with the number of runs so far, and a rough part of the work done, from 0 to 1.

    Returns
    -------
    Decision
        Its ``status`` is ``proved``, ``refuted`` or ``undecided``. It says nothing of other sizes.

    Raises
    ------
    UnsupportedError
        If the code does what cannot be followed, such as ``float(cost)``. It names the line.

    Examples
    --------
    >>> decide("ef1", agents=2, chores=4, algorithm="round-robin").status
    'proved'
    >>> decide("ef", agents=2, chores=1).counterexample.instance.disutilities
    ((Fraction(1, 1),), (Fraction(1, 1),))

    References
    ----------
    J. C. King, *Symbolic Execution and Program Testing*, Communications of the ACM 19(7), 1976.
    """
    question = question_from(claim, agents, chores, algorithm, family, epsilon, worst=False)
    return _answer(question, budget, seconds, workers, scheduler, directory, progress)


def worst_case(
    claim: str | Function,
    *,
    agents: int,
    chores: int,
    algorithm: Function | str | None = None,
    family: str | Iterable[str] = "any",
    epsilon: object = None,
    budget: int | None = None,
    seconds: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    directory: FilePath | None = None,
    progress: Callable[[int, float], object] | None = None,
) -> WorstCase:
    """The exact worst ratio of an algorithm, or the least slack of a bound, at one size.

    Parameters
    ----------
    claim : str or callable
        ``"mms"``, ``"ef1"``, ``"efx"`` or ``"prop"``, with an ``algorithm``. Or an id from
        ``STATEMENTS``, or a function that returns comparisons.
    agents, chores, algorithm, family, epsilon
        As for ``decide``. The slack of a statement about costs is taken over normalised ones.
    budget, seconds, workers, scheduler, directory, progress
        As for ``decide``.

    Returns
    -------
    WorstCase
        The ``ratio`` or the ``slack``, whether it is ``attained``, and an ``instance`` that
        attains or approaches it.

    Examples
    --------
    >>> worst = worst_case("mms", agents=2, chores=5, algorithm="longest-first", family="identical")
    >>> worst.ratio, worst.attained
    (Fraction(7, 6), True)

    References
    ----------
    A. Charnes and W. W. Cooper, *Programming with Linear Fractional Functionals*, Naval Research
    Logistics Quarterly 9, 1962: the worst ratio on a polyhedron is a linear program.
    """
    question = question_from(claim, agents, chores, algorithm, family, epsilon, worst=True)
    answer = _answer(question, budget, seconds, workers, scheduler, directory, progress)
    assert isinstance(answer, WorstCase)
    return answer


def _answer(
    question: Question,
    budget: int | None,
    seconds: float | None,
    workers: int | None,
    scheduler: str | None,
    directory: FilePath | None,
    report: Callable[[int, float], object] | None,
) -> Decision:
    check_workers(workers, scheduler)
    budget = None if budget is None else checked_budget(budget)
    if seconds is not None and not (isinstance(seconds, numbers.Real) and float(seconds) > 0):
        raise InputError("seconds must be a number above 0")
    if report is not None and not callable(report):
        raise InputError("progress must be a function of the runs and the part that is done")
    explorer = explorer_for(question)
    claim, finished = explorer.claim, False
    folder = None if directory is None else Folder(directory, _fingerprint(claim))
    try:
        schedule = Schedule(explorer, folder, budget, seconds, report or (lambda runs, part: None))
        schedule.run(workers, scheduler)
        result = _result(claim, schedule.progress, resumable=folder is not None)
        result = _saved(question, result, folder) if folder else result
        finished = result.status != "undecided" or bool(schedule.progress.obstacle)
    finally:
        if folder:
            folder.close(finished)
    return result


def _fingerprint(claim: Claim) -> str:
    """Progress is resumed only for the same question, the same user's code and the same package."""
    question = replace(claim.question, algorithm=None, inequality=None)
    parts = [type(claim).__name__, question, claim.text, claim.digest, _package_digest()]
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]


@cache
def _package_digest() -> str:
    package = Path(__file__).parents[2]
    layers = ("model", "methods", "properties", "lemmas")
    files = sorted(file for layer in layers for file in (package / layer).rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _result(claim: Claim, progress: Progress, resumable: bool) -> Decision:
    """A claim is proved only when no polyhedron is left, and none was passed over."""
    kind = WorstCase if claim.question.worst else Decision
    result = kind(
        status="undecided",
        claim=_measure(claim.question) if claim.question.worst else claim.text,
        scope=claim.scope,
        checked=False,
        runs=progress.runs,
        multipliers=progress.multipliers,
        query=claim.query if isinstance(claim, ExistenceClaim) else None,
    )
    try:
        if progress.witness and progress.refuted:
            return _refuted(result, claim, progress.witness)
        if isinstance(result, WorstCase) and isinstance(claim, RunClaim) and progress.witness:
            result = _reached(result, claim, progress.witness)
        if progress.obstacle:
            raise UndecidedError(progress.obstacle)
    except UndecidedError as error:
        return replace(result, reason=f"It cannot be settled: {error}.")
    if progress.tasks:
        advice = "The same call resumes." if resumable else "With a directory it could be resumed."
        reason = f"The budget ran out after {plural(progress.runs, 'run')}. {advice}"
        return replace(result, reason=reason)
    return _proved(result, claim, progress)


def _measure(question: Question) -> str:
    if question.algorithm is not None:
        return f"the worst α-{question.demands[0]} of {name_of(question.algorithm)}"
    own = question.inequality
    return f"the least slack of {question.statements[0] if own is None else name_of(own)}"


def _confirmed(claim: Claim, witness: Witness, shows: Callable[[Case], object]) -> Case:
    """The smallest case near the witness that shows, when it is run, what the analysis found."""
    layout, point = claim.root(witness.root)[1], small_point(witness.system, witness.point)
    for coarse in claim.coarser(point):
        for case in claim.cases(layout, coarse):
            with suppress(InputError):  # A function that stops on it is not refuted by it.
                if shows(case):
                    return case
    for case in claim.cases(layout, point):
        if shows(case):
            return case
    raise UndecidedError("a case that the analysis found was not confirmed by running it")


def _refuted(result: Decision, claim: Claim, witness: Witness) -> Decision:
    case = _confirmed(claim, witness, claim.violation)
    result, reason = replace(result, claim=claim.text), claim.violation(case)
    return replace(result, status="refuted", checked=True, counterexample=case, reason=reason)


def _reached(result: WorstCase, claim: RunClaim, witness: Witness) -> WorstCase:
    value = witness.value
    floor = NEAR if value == math.inf else value - mpq(1, NEAR)

    def shows(case: Case) -> object:
        size = claim.size(case)
        return size is not None and (size == value if witness.attained else size > floor)

    size = claim.size(case := _confirmed(claim, witness, shows))
    reached = as_fraction(size if claim.question.demands else -size)
    return replace(result, case=case, reached=reached)


def _proved(result: Decision, claim: Claim, progress: Progress) -> Decision:
    notes = list(claim.notes)
    if idle := [part for part in claim.parts if part not in progress.exercised]:
        names = listing(idle, len(idle))
        notes.append(f"Vacuous: the hypothesis of {names} never arises at this size.")
    result = replace(result, status="proved", checked=result.query is None, notes=tuple(notes))
    if isinstance(result, WorstCase) and (witness := progress.witness):
        result = replace(result, attained=witness.attained)
        if claim.question.demands:
            return replace(result, ratio=as_fraction(witness.value))
        return replace(result, slack=as_fraction(-witness.value))
    return result


def _saved(question: Question, result: Decision, folder: Folder) -> Decision:
    origin = question.algorithm or question.inequality
    words = [*([name_of(origin)] if origin else []), *map(str, question.demands)]
    name = re.sub(r"[^\w.]+", "-", "-".join([*words, *question.statements]).lower())[:80]
    stem = f"{name}-{question.n}x{question.m}"
    if result.counterexample:
        refutes = ",".join(question.statements) or result.claim
        return replace(result, file=folder.save(stem, case_text(result.counterexample, refutes)))
    if result.query:
        return replace(result, file=folder.save(stem, result.query, "smt2"))
    return result
