"""Handing jobs to workers: processes on this machine, or a Dask cluster."""

import os
import shutil
import tempfile
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Future, as_completed
from contextlib import ExitStack, contextmanager, suppress
from copy import copy

import psutil
from loky import ProcessPoolExecutor  # unlike multiprocessing, it needs no guard in the caller's script

from ..errors import InputError
from ..numerics.machine import ONE_THREAD, cores
from .beside import Surroundings
from .points import Job, Outcome
from .worker import work

Outcomes = Generator[tuple[Job, Outcome], None, None]
_SAFE_PATH = "PYTHONSAFEPATH"


def _outcome(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except BrokenExecutor:
        return Outcome("its worker died, as one does when memory runs out; try fewer jobs at once")
    except CancelledError:
        return Outcome("the cluster's scheduler died, or cancelled this point; run the sweep again to resume")
    except Exception as error:
        return Outcome(f"{type(error).__name__}: {error}")


@contextmanager
def _not_importing_from_here() -> Iterator[None]:
    """Keep a new interpreter from taking a script in the current folder, such as signal.py, for a library."""
    before = os.environ.get(_SAFE_PATH, "")
    os.environ[_SAFE_PATH] = "1"
    try:
        yield
    finally:
        os.environ[_SAFE_PATH] = before


def _end_with(sweep: int, scratch: str) -> None:
    """See that no worker, kernel or scratch folder outlives the sweep, even if that is killed."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            while psutil.Process(sweep).status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def on_this_machine(jobs: Sequence[Job], surroundings: Surroundings, at_once: int | None) -> Outcomes:
    """Yield each job as it ends. Every worker is a pool of its own, since one death breaks a whole pool."""
    at_once = min(at_once or cores(), len(jobs))
    waiting = list(jobs)
    running: dict[Future[Outcome], tuple[Job, ProcessPoolExecutor]] = {}
    idle: list[ProcessPoolExecutor] = []
    with tempfile.TemporaryDirectory(prefix="sobp-", ignore_cleanup_errors=True) as scratch, ExitStack() as pools:
        threads = str(max(cores() // at_once, 1))
        environment = ONE_THREAD | {"SOBP_THREADS": threads, "TQDM_DISABLE": "1", "TMPDIR": scratch}

        def new_pool() -> ProcessPoolExecutor:
            pool = ProcessPoolExecutor(1, initializer=_end_with, initargs=(os.getpid(), scratch), env=environment)
            pools.callback(lambda: pool.shutdown(kill_workers=bool(running)))
            return pool

        while waiting or running:
            while waiting and len(running) < at_once:
                job = waiting.pop(0)
                with _not_importing_from_here():
                    pool = idle.pop() if idle else new_pool()
                    running[pool.submit(work, job, surroundings)] = job, pool
            future = next(as_completed(running))
            job, pool = running.pop(future)
            if not future.exception():
                idle.append(pool)
            yield job, _outcome(future)


def on_a_cluster(
    jobs: Sequence[Job], surroundings: Surroundings, scheduler: str, say: Callable[[str], None]
) -> Outcomes:
    """Yield each job as it ends."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask; install sobplib with its extra 'cluster'") from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"scheduler {scheduler!r} cannot be reached ({error}); check its address") from None
    with client:
        if not client.nthreads():
            say("the cluster has no workers yet; waiting for them")
        shared = client.submit(copy, surroundings, pure=False)  # sent once, and again if its worker dies
        workers = client.get_executor(pure=False)
        futures = {workers.submit(work, job, shared): job for job in jobs}
        for future in as_completed(futures):
            yield futures.pop(future), _outcome(future)
