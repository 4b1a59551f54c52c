"""A sweep on a real Dask cluster, which these tests start on loopback."""

import json
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, suppress

import pytest

from exactfair import InputError, lemmas
from exactfair.lemmas import workers
from exactfair.lemmas.sweeps import sweeping

distributed = pytest.importorskip("distributed")
SECONDS = 90
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, and two worker processes that nothing restarts."""
    contact, deadline = tmp_path / "scheduler.json", time.monotonic() + SECONDS
    with ExitStack() as stack:

        def start(program, *arguments):
            words = [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *arguments]
            process = subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        start("dask_scheduler", "--port", "0", "--scheduler-file", contact)
        address = None
        while address is None:
            assert time.monotonic() < deadline, "the scheduler did not start"
            time.sleep(0.1)
            with suppress(FileNotFoundError, ValueError):
                address = json.loads(contact.read_text())["address"]
        options = ["--no-nanny", "--nthreads", "1", "--local-directory", tmp_path]
        yield address, [start("dask_worker", address, *options) for _ in range(2)]


def test_losing_a_worker_changes_nothing(cluster, monkeypatch):
    address, (victim, _) = cluster
    monkeypatch.setattr(sweeping, "BATCH", 10)
    busy, reports = [], []
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=SECONDS)

        def kill(done, total):
            if done and not busy:
                busy.extend(map(bool, client.processing().values()))
                victim.kill()

        def sweep():
            reports.append(lemmas.sweep(200, seed=7, scheduler=address, progress=kill))

        thread = threading.Thread(target=sweep, daemon=True)
        thread.start()
        thread.join(SECONDS)
        assert busy == [True, True] and len(client.nthreads()) == 1
    assert [report.to_dict() for report in reports] == [lemmas.sweep(200, seed=7).to_dict()]

    question = {"agents": 2, "chores": 5, "family": "identical"}
    question["algorithm"] = lambda costs: lemmas.longest_first(costs)
    there, here = (lemmas.worst_case("mms", scheduler=at, **question) for at in (address, None))
    assert (there.status, there.ratio, there.runs) == ("proved", here.ratio, here.runs)


def test_no_scheduler_answers(monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            lemmas.sweep(5, scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")


def test_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match=r'pip install "\.\[cluster\]"'):
            lemmas.sweep(5, scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
