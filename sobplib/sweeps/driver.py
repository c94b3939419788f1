"""Running a sweep: check every point, skip the finished ones, and hand the rest to workers."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..engine.calculation import Calculation
from ..errors import InputError
from ..machine import cores, progress
from ..store.results import Results, from_bytes
from .folder import finished_results, store
from .points import Job, Point, Recipe, Request
from .worker import RESULTS, work


def sweep(
    points: Iterable[Mapping[str, Any]],
    *,
    chapter: str | None = None,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> list[Point]:
    """Compute many points side by side, as ``sobp sweep`` does, and return them in order.

    A bad or failed point comes back with its ``error``, and the others still run.

    Parameters
    ----------
    points : the parameters of each point, by name.
    chapter : a chapter to execute at each point. Without one, only the results are computed.
    out : a folder for the files, from which a second call resumes. A chapter needs one.
    jobs, scheduler : how many points to run at once here, or the address of a Dask cluster.
    """
    if chapter is not None and out is None:
        raise InputError("a chapter's notebooks need a folder; give out")
    requests = [Request(f"point {number}", dict(values)) for number, values in enumerate(points, 1)]
    folder = None if out is None else Path(out)
    return run_sweep(Recipe.read(chapter, {}), requests, folder, jobs, scheduler, lambda _: None)


@contextmanager
def _workers(count: int, jobs: int | None, scheduler: str | None, say: Callable[[str], None]) -> Iterator[Executor]:
    if scheduler is None:
        from loky import ProcessPoolExecutor  # unlike multiprocessing, it needs no guard in the caller's script

        jobs = min(jobs or cores(), count)
        threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        share = str(max(cores() // jobs, 1))
        pool = ProcessPoolExecutor(jobs, env=threads | {"SOBP_THREADS": share, "TQDM_DISABLE": "1"})
        try:
            yield pool
        except BaseException:
            pool.shutdown(kill_workers=True)
            raise
        pool.shutdown()
        return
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
        yield client.get_executor(pure=False)


def run_sweep(
    recipe: Recipe,
    requests: Sequence[Request],
    out: Path | None,
    jobs: int | None,
    scheduler: str | None,
    say: Callable[[str], None],
) -> list[Point]:
    """Run the requests, telling ``say`` what becomes of each."""
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be 1 or more, not {jobs}")
    if out is not None:
        try:
            out.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {out}: {error.strerror}; choose another") from None
    points: dict[int, Point] = {}

    def settle(index: int, status: str, name: str = "", results: Results | None = None, error: str = "") -> None:
        request = requests[index]
        points[index] = Point(request.where, request.values, status, results, error, name)
        say(f"[{len(points)}/{len(requests)}] {request.where}: {status}{': ' * bool(error)}{error}")
        for note in results.notes if results and status == "computed" else ():
            say(f"    warning: {note}")

    pending: dict[str, Job] = {}
    askers = defaultdict(list)  # equal rows share one job
    for index, request in enumerate(progress(requests, "checking", len(requests))):
        try:
            job = recipe.job(request)
            if out is not None and (results := finished_results(out, job)):
                settle(index, "kept", job.name, results)
                continue
            Calculation(job.parameters)
        except InputError as error:
            settle(index, "refused", error=str(error))
            continue
        pending[job.name] = job
        askers[job.name].append(index)

    try:
        if pending:
            say(f"computing {len(pending)} of {len(requests)} points")
            with _workers(len(pending), jobs, scheduler, say) as workers:
                futures = {workers.submit(work, job): job for job in pending.values()}
                for future in progress(as_completed(futures), "points", len(futures)):
                    job, results = futures.pop(future), None
                    try:
                        files, problem = future.result()
                        if out is not None:
                            store(out, job, files, finished=not problem)
                        results = None if problem else from_bytes(files[RESULTS], job.name)
                    except Exception as error:  # a worker that died, or a full disk
                        problem = f"{type(error).__name__}: {error}"
                    for index in askers[job.name]:
                        settle(index, "failed" if problem else "computed", job.name, results, problem)
    finally:
        ordered = [points[index] for index in sorted(points)]
        if out is not None and ordered:
            from .summary import write_summary

            write_summary(out, ordered)
    return ordered
