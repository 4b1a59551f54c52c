"""Where batches of work are done: in this process, on the local cores, or on a Dask cluster."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple, TypeAlias

from exactfair import __version__
from exactfair.lemmas.sweeps.generators import whole_number
from exactfair.model.errors import ExactFairError, InputError
from exactfair.model.text import printable, quote

CONNECT_SECONDS = 15

Work: TypeAlias = Callable[[Any], Any]
"""Takes a batch, and gives its result."""

_work: Work
"""A local worker's job. It is inherited, not sent, so that a user's function may be a lambda."""


class Pool(NamedTuple):
    """``width`` batches can be worked on at once, and ``ahead`` are worth queueing."""

    submit: Callable[[Any], "Future[Any]"]
    width: int
    ahead: int

    def in_order(self, batches: Iterable[Any]) -> Iterator[Any]:
        """Results in order, so that progress is one number and the first error is reproducible."""
        waiting: deque[Future[Any]] = deque()
        for batch in batches:
            waiting.append(self.submit(batch))
            if len(waiting) > self.ahead:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()


def check_workers(workers: object, scheduler: object) -> None:
    """The ``workers`` and ``scheduler`` arguments of a public function."""
    if workers is not None:
        whole_number("workers", workers, 1, 1024)
    if scheduler is not None and (workers or not isinstance(scheduler, str) or not scheduler):
        raise InputError(
            "a scheduler is an address such as tcp://HOST:8786, and has its own workers"
        )


def pool_for(
    work: Work, workers: int | None, scheduler: str | None, most: int = sys.maxsize
) -> AbstractContextManager[Pool]:
    """The cluster if there is one, or else up to ``most`` local processes."""
    if scheduler is not None:
        return _on_cluster(work, scheduler)
    processes = min(workers or _cores(), most)
    if processes > 1 and (method := _start_method(work)):
        return _on_cores(work, processes, method)
    return nullcontext(Pool(partial(_at_once, work), 1, 0))


def _at_once(work: Work, batch: object) -> "Future[Any]":
    future: Future[Any] = Future()
    future.set_result(work(batch))
    return future


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _start_method(work: Work) -> str | None:
    """How to start local workers, if the job can reach them."""
    if multiprocessing.current_process().daemon:
        return None
    if sys.platform == "linux":
        return "fork"
    try:  # A fresh interpreter cannot import what a notebook or a script has defined.
        return None if b"__main__" in pickle.dumps(work) else "spawn"
    except (pickle.PicklingError, AttributeError, TypeError):
        return None


@contextmanager
def _on_cores(work: Work, processes: int, method: str) -> Iterator[Pool]:
    context = multiprocessing.get_context(method)
    executor = ProcessPoolExecutor(processes, context, _start_worker, (work,))
    try:
        yield Pool(lambda batch: executor.submit(_inherited, batch), processes, 4 * processes)
    except BrokenExecutor:
        raise ExactFairError("a worker process died; run the same again to resume") from None
    finally:
        executor.shutdown(cancel_futures=True)


def _start_worker(work: Work) -> None:
    """A worker ends in silence at Ctrl-C, and does not outlive a parent that is killed."""
    global _work
    _work = work
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _inherited(batch: object) -> object:
    return _work(batch)


def _in_version(version: str, work: Work, batch: object) -> object:
    if version != __version__:
        raise InputError(f"a worker has exactfair {__version__}, and the work needs {version}")
    return work(batch)


@contextmanager
def _on_cluster(work: Work, address: str) -> Iterator[Pool]:
    """The scheduler hands a lost worker's batches to the others."""
    try:
        distributed = import_module("distributed")
    except ImportError:
        advice = 'in a checkout of exactfair, run pip install ".[cluster]"'
        raise InputError(f"a scheduler needs Dask: {advice}") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        cause = printable(str(error))
        raise InputError(f"no Dask scheduler answers at {quote(address)}: {cause}") from None
    with client:
        submit = partial(client.get_executor(pure=False).submit, _in_version, __version__, work)
        threads = sum(client.nthreads().values())
        try:
            yield Pool(submit, max(2 * threads, 8), 64 + 4 * threads)
        except (distributed.KilledWorker, CancelledError, OSError) as error:
            raise ExactFairError(
                f"the cluster lost the work ({type(error).__name__}); check that its workers have "
                "exactfair, and run the same again to resume"
            ) from error
