"""Where a sweep's batches are checked: in this process, on the local cores, or on a cluster."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, ProcessPoolExecutor
from functools import partial
from importlib import import_module

from exactfair.lemmas.sweeps.jobs import Job, Tally, tally_of
from exactfair.model.errors import ExactFairError, InputError
from exactfair.model.text import printable, quote

BATCH = 100
CONNECT_SECONDS = 15

_job: Job
"""A local worker's job. It is inherited, not sent, so that a conjecture may be a lambda."""


def tallies(
    job: Job, first: int, workers: int | None, scheduler: str | None
) -> Generator[Tally, None, None]:
    """The tallies from instance ``first`` on, batch by batch and in order."""
    starts = range(first, job.count, BATCH)
    batches = (range(start, min(start + BATCH, job.count)) for start in starts)
    processes = min(workers or _cores(), len(starts))
    if scheduler is not None:
        yield from _on_cluster(job, batches, scheduler)
    elif processes > 1 and (method := _start_method(job)):
        yield from _on_cores(job, batches, processes, method)
    else:
        yield from map(partial(tally_of, job), batches)


def _in_order(
    submit: Callable[[range], "Future[Tally]"], batches: Iterable[range], ahead: int
) -> Iterator[Tally]:
    """Results in order, so that progress is one number and the first error is reproducible."""
    waiting: deque[Future[Tally]] = deque()
    for batch in batches:
        waiting.append(submit(batch))
        if len(waiting) > ahead:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _start_method(job: Job) -> str | None:
    """How to start local workers, if the job can reach them."""
    if multiprocessing.current_process().daemon:
        return None
    if sys.platform == "linux":
        return "fork"
    try:  # A fresh interpreter cannot import what a notebook or a script has defined.
        return None if b"__main__" in pickle.dumps(job) else "spawn"
    except (pickle.PicklingError, AttributeError, TypeError):
        return None


def _on_cores(job: Job, batches: Iterable[range], processes: int, method: str) -> Iterator[Tally]:
    pool = ProcessPoolExecutor(
        processes, multiprocessing.get_context(method), _start_worker, (job,)
    )
    try:
        yield from _in_order(lambda indices: pool.submit(_work, indices), batches, 4 * processes)
    except BrokenExecutor:
        raise ExactFairError("a worker process died; run the sweep again to resume it") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(job: Job) -> None:
    """A worker ends in silence at Ctrl-C, and does not outlive a sweep that is killed."""
    global _job
    _job = job
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(indices: range) -> Tally:
    return tally_of(_job, indices)


def _on_cluster(job: Job, batches: Iterable[range], address: str) -> Iterator[Tally]:
    """The scheduler hands a lost worker's batches to the others."""
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'exactfair[cluster]'") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        cause = printable(str(error))
        raise InputError(f"no Dask scheduler answers at {quote(address)}: {cause}") from None
    with client:
        submit = partial(client.get_executor(pure=False).submit, tally_of, job)
        try:
            yield from _in_order(submit, batches, 64 + 4 * sum(client.nthreads().values()))
        except (distributed.KilledWorker, CancelledError, OSError) as error:
            raise ExactFairError(
                f"the cluster lost the work ({type(error).__name__}); check that its workers have "
                "exactfair, and run the sweep again to resume it"
            ) from error
