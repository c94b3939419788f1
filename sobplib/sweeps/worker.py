"""One point of a sweep, on this machine or on a cluster's. A job comes in and files go back as bytes."""

from __future__ import annotations

import os
import warnings
from dataclasses import replace

from ..book.variables import what_ran
from ..calculation.calculation import run
from ..errors import AccuracyWarning
from ..io.results import to_bytes
from ..parameters import Parameters
from .beside import Surroundings
from .points import Job, Outcome, package_fingerprint


def work(job: Job, surroundings: Surroundings) -> Outcome:
    """Execute the job's notebook, if it has one, and compute the results for the parameters that it had."""
    if job.package != package_fingerprint():
        return Outcome("the worker has another version of sobplib; install the same one on every machine")
    os.environ.setdefault("SOBP_THREADS", "1")  # on a cluster, each of a worker's threads takes a point
    outcome = Outcome()
    try:
        if job.notebook:
            from .execution import execute  # papermill takes a while to load

            outcome, journal = execute(job, surroundings)
            if outcome.problem:
                return outcome
        parameters, notes = what_ran(job.written, journal) if job.notebook else (Parameters(**job.written), [])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", AccuracyWarning)  # they travel in the results' notes
            results = run(parameters)
        return replace(outcome, results=to_bytes(replace(results, notes=(*job.notes, *notes, *results.notes))))
    except Exception as error:  # one point's failure must not end the sweep
        return replace(outcome, problem=f"{type(error).__name__}: {error}")
