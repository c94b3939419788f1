"""The library's own work from an empty cache, each time in a fresh process so that its memory counts alone."""

import multiprocessing
import os
import resource
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

import sobplib

PAPER_MODES = ("2,0,1", "0,0,1", "0,1,1", "1,0,1")
TEMPERATURES = np.linspace(0, 0.9, 20)
CHANGES: dict[str, Callable[[sobplib.Calculation, sobplib.Response], Any]] = {
    "a new temperature": lambda calculation, _: calculation.response(temperature_nk=123).spectrum(),
    "a new gamma": lambda _, response: response.spectrum(gamma=0.02),
    "5,120 frequencies": lambda _, response: response.spectrum(response.mode.energy + np.linspace(-1, 1, 5120)),
}


def timed(work: Callable[[], Any]) -> float:
    """Return the seconds that a call takes."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def folder_bytes(folder: str) -> int:
    """Return the size of the files in a folder."""
    return sum(entry.stat().st_size for entry in os.scandir(folder))


def warm_up() -> None:
    """Load the compiled kernels and SciPy's modules, so that no timing holds that."""
    warnings.simplefilter("ignore", sobplib.AccuracyWarning)
    for theory in ("paper", "full"):
        sobplib.run(theory=theory, e_cut=6, n0=100, temperature_nk=10, resolution="draft", gamma=0.2)


def peak_memory() -> int:
    """Return this process's peak in bytes. On Linux, getrusage would report its parent's if that is higher."""
    if sys.platform == "linux":
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _job(parameters: dict[str, Any], modes: tuple[str, ...]) -> dict[str, float]:
    warm_up()
    start = time.perf_counter()
    calculation = sobplib.Calculation(theory="paper", reduced_temperature=TEMPERATURES, **parameters)
    calculation.cloud(temperature_nk=0)
    figures = {"modes": time.perf_counter() - start, "pairs": 0.0, "fits": 0.0}
    for mode in modes:
        driven = calculation.replace(mode=mode)
        figures["pairs"] += timed(lambda driven=driven: driven.response(temperature_nk=0))
        figures["fits"] += timed(lambda driven=driven: sobplib.run(driven))
    figures["seconds"] = time.perf_counter() - start
    figures["memory"] = peak_memory()
    figures["disk"] = folder_bytes(os.environ["SOBP_CACHE"])
    figures["states"] = calculation.condensate.basis.size
    if modes == PAPER_MODES:
        figures |= _changes(driven)
    return figures


def _changes(calculation: sobplib.Calculation) -> dict[str, float]:
    """Time what can change on a response in memory. Any attempt at a pair sum is an error."""
    response = calculation.response(temperature_nk=100)
    with mock.patch(
        "sobplib.self_energy.landau_beliaev.sums.compute_vertices", side_effect=AssertionError("a pair sum ran")
    ):
        return {name: timed(partial(change, calculation, response)) for name, change in CHANGES.items()}


def _as_a_user(parameters: dict[str, Any]) -> dict[str, Any]:
    warm_up()
    start = time.perf_counter()
    results = sobplib.run(theory="paper", **parameters)
    return {"seconds": time.perf_counter() - start, "memory": peak_memory(), "results": results}


def afresh(threads: int, work: Callable[..., Any], *arguments: Any) -> Any:
    """Return the outcome of a call in a new process, with an empty cache."""
    with (
        tempfile.TemporaryDirectory() as cache,
        mock.patch.dict(os.environ, SOBP_CACHE=cache, SOBP_THREADS=str(threads)),
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
    ):
        return pool.submit(work, *arguments).result()


def measure(threads: int, modes: tuple[str, ...] = PAPER_MODES[:1], **parameters: Any) -> dict[str, float]:
    """Return the seconds by stage, and the peak memory and the cache in bytes, for these modes."""
    return afresh(threads, _job, parameters, modes)


def measure_run(threads: int, **parameters: Any) -> dict[str, Any]:
    """Return the seconds, the peak memory and the results of one `sobplib.run` with the paper's defaults."""
    return afresh(threads, _as_a_user, parameters)
