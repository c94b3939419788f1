"""Handing jobs to workers: processes on this machine, or a Dask cluster."""

from __future__ import annotations

import tempfile
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, as_completed, wait
from typing import Any

from ..errors import InputError
from ..machine import cores
from .execution import ONE_THREAD
from .points import Job
from .worker import Outcome, work

Outcomes = Generator[tuple[Job, Outcome], None, None]


def _outcome(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except BrokenExecutor:
        return Outcome("its worker died, as one does when memory runs out; try fewer jobs at once")
    except Exception as error:
        return Outcome(f"{type(error).__name__}: {error}")


def on_this_machine(jobs: Sequence[Job], at_once: int | None) -> Outcomes:
    """Yield each job as it ends. Every worker is a pool of its own, since one death breaks a whole pool."""
    from loky import ProcessPoolExecutor  # unlike multiprocessing, it needs no guard in the caller's script

    waiting, at_once = deque(jobs), min(at_once or cores(), len(jobs))
    running: dict[Future[Outcome], tuple[Job, Any]] = {}
    pools: list[Any] = []
    with tempfile.TemporaryDirectory(prefix="sobp-", ignore_cleanup_errors=True) as scratch:
        environment = ONE_THREAD | {"SOBP_THREADS": str(max(cores() // at_once, 1)), "TQDM_DISABLE": "1"}

        def start(job: Job, pool: Any = None) -> None:
            if pool is None:
                pools.append(pool := ProcessPoolExecutor(1, env=environment | {"TMPDIR": scratch}))
            try:
                running[pool.submit(work, job)] = job, pool
            except BrokenExecutor:
                start(job)

        try:
            for _ in range(at_once):
                start(waiting.popleft())
            while running:
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    job, pool = running.pop(future)
                    yield job, _outcome(future)
                    if waiting:
                        start(waiting.popleft(), pool)
        finally:
            for pool in pools:
                pool.shutdown(kill_workers=bool(running))


def on_a_cluster(jobs: Sequence[Job], scheduler: str, say: Callable[[str], None]) -> Outcomes:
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
        workers = client.get_executor(pure=False)
        futures = {workers.submit(work, job): job for job in jobs}
        for future in as_completed(futures):
            yield futures.pop(future), _outcome(future)
