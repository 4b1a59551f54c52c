"""Deals the unexplored polyhedra out to the workers, until none is left or the budget is spent."""

import math
import sys
import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field, replace

from exactfair.lemmas.decision.existence import ExistenceClaim, ExistenceExplorer
from exactfair.lemmas.decision.exploring import Batch, Explorer, Progress, RunExplorer, Task
from exactfair.lemmas.decision.own import AlgorithmClaim, InequalityClaim
from exactfair.lemmas.decision.paper import ON_MARKETS, PartitionClaim, RoundingClaim
from exactfair.lemmas.decision.questions import Question
from exactfair.lemmas.folder import Folder
from exactfair.lemmas.workers import Pool, pool_for

BATCH_SECONDS = 0.5
MOST_REMEMBERED = 300_000
"""A worker that knows more forms and cells than this starts afresh, to bound its memory."""

_current = threading.local()


def explorer_for(question: Question) -> Explorer:
    """A fresh explorer, with the right kind of claim."""
    if question.algorithm is not None:
        return RunExplorer(AlgorithmClaim(question, question.algorithm))
    if question.inequality is not None:
        return RunExplorer(InequalityClaim(question, question.inequality))
    if question.demands:
        return ExistenceExplorer(ExistenceClaim(question))
    on_markets = question.statements[0] in ON_MARKETS
    return RunExplorer(RoundingClaim(question) if on_markets else PartitionClaim(question))


@dataclass(frozen=True)
class _Work:
    """What a worker is sent. Each of its threads keeps an explorer from batch to batch."""

    question: Question
    token: str = field(default_factory=lambda: uuid.uuid4().hex)

    def __call__(self, batch: Batch) -> Progress:
        explorer: Explorer | None = vars(_current).get(self.token)
        if explorer is None or len(explorer.regions) + len(explorer.claim.space) > MOST_REMEMBERED:
            explorer = self.adopt(explorer_for(self.question))
        return explorer.work(batch)

    def adopt(self, explorer: Explorer) -> Explorer:
        """Make it this thread's one explorer."""
        vars(_current).clear()
        vars(_current)[self.token] = explorer
        return explorer


class Schedule:
    """One call's work on a question. The polyhedra that are left are never out of its hands."""

    def __init__(
        self,
        explorer: Explorer,
        folder: Folder | None,
        budget: int | None,
        seconds: float | None,
        report: Callable[[int, float], object],
    ) -> None:
        self._explorer, self._folder, self._report = explorer, folder, report
        resumed = folder.resumed(Progress.from_dict) if folder else None
        self.progress = resumed or Progress([Task(0, explorer.claim.roots)])
        self._last_run = sys.maxsize if budget is None else self.progress.runs + budget
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._out: list[Batch] = []

    def run(self, workers: int | None, scheduler: str | None) -> None:
        """Work alone at first, since most questions are settled before a process could start."""
        work = _Work(self._explorer.claim.question)
        work.adopt(self._explorer)
        self._report(self.progress.runs, self.covered)
        try:
            if scheduler is None:
                with pool_for(work, 1, None) as pool:
                    self._drain(pool, min(self._last_run, self._explorer.solo_runs))
            with pool_for(work, workers, scheduler) as pool:
                self._drain(pool, self._last_run)
        finally:
            vars(_current).clear()
            self.progress, self._out = self._snapshot(), []
            self._keep()

    @property
    def covered(self) -> float:
        """A rough part of the work that is done: each split is taken to halve it."""
        left = sum((t.stop - t.first) / 2 ** len(t.path) for t in self._snapshot().tasks)
        return float(1 - left / self._explorer.claim.roots)

    def _snapshot(self) -> Progress:
        lent = [task for batch in self._out for task in batch.tasks]
        return replace(self.progress, tasks=lent + self.progress.tasks)

    def _keep(self) -> None:
        if self._folder and self.progress.runs:
            self._folder.keep(self._snapshot().to_dict())

    def _drain(self, pool: Pool, last_run: int) -> None:
        futures: dict[Future[Progress], Batch] = {}
        while not (self.progress.refuted or self.progress.obstacle):
            for batch in self._dealt(pool.width - len(futures), last_run):
                futures[pool.submit(batch)] = batch
            if not futures:
                return
            for future in wait(futures, return_when=FIRST_COMPLETED).done:
                # The result goes in whole before its tasks go out, so that Ctrl-C loses none.
                merged = replace(self.progress, tasks=list(self.progress.tasks))
                merged.absorb(future.result())
                self.progress = merged
                self._out.remove(futures.pop(future))
            if self._folder and self._folder.due:
                self._keep()
            self._report(self.progress.runs, self.covered)

    def _dealt(self, idle: int, last_run: int) -> list[Batch]:
        """The waiting tasks in up to ``idle`` batches, which together stay within the budget."""
        runs = last_run - self.progress.runs - sum(batch.runs for batch in self._out)
        seconds = min(BATCH_SECONDS, self._deadline - time.monotonic())
        hands = min(idle, runs)
        if hands <= 0 or seconds <= 0:
            return []
        tasks = [piece for task in self.progress.tasks for piece in _cut(task, hands)]
        share = min(runs // hands, 10**6)
        dealt = [tasks[k::hands] for k in range(min(hands, len(tasks)))]
        batches = [Batch(hand, self.progress.witness, share, seconds) for hand in dealt]
        self._out += batches
        self.progress.tasks = []
        return batches


def _cut(task: Task, pieces: int) -> list[Task]:
    """A range of roots in pieces, the first of them last."""
    size = -(-(task.stop - task.first) // pieces)
    starts = reversed(range(task.first, task.stop, size))
    return [Task(start, min(start + size, task.stop), task.path) for start in starts]
