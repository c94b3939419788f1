"""Whole commands, with the interpreter's start and its imports."""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from .job import folder_bytes, timed

SOBP = (sys.executable, "-m", "sobplib")
POINTS = [{"n0": n0, "e_cut": 10, "temperature_nk": 50} for n0 in range(500, 1500, 50)]
MIT = "-p species Na23 -p a_bohr 52 -p nu_r_hz 230 -p nu_z_hz 16.93 -p mode axial_breathing"
_IN_A_LOOP = f"import sobplib\nfor point in {POINTS}: sobplib.run(**point)"
_AS_A_SWEEP = f"import sobplib\nassert not any(point.error for point in sobplib.sweep({POINTS}, jobs=1))"
_CHAPTER_IN_A_LOOP = f"""
import jupytext
from IPython.core.interactiveshell import InteractiveShell

shell = InteractiveShell.instance()
cells = jupytext.read({str(Path(__file__).parents[1] / "notebooks" / "own_trap.py")!r}).cells
for point in {POINTS}:
    shell.reset()
    for cell in (cell for cell in cells if cell.cell_type == "code"):
        shell.run_cell(cell.source).raise_error()
        if "parameters" in cell.metadata.get("tags", ()):
            shell.user_ns.update(point, output_dir=str(point["n0"]))
"""


def _seconds(command: tuple[str, ...], folder: str, threads: int) -> float:
    environment = os.environ | {"SOBP_CACHE": f"{folder}/cache", "SOBP_THREADS": str(threads)}
    return timed(lambda: subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True))


def _cold(command: tuple[str, ...], threads: int = 1) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return _seconds(command, folder, threads)


def many_temperatures(threads: int) -> tuple[float, float]:
    """Return the seconds for one temperature from an empty cache, and then for 200 as a median of three."""
    run = (*SOBP, "run", "-p", "resolution", "paper", "-p", "reduced_temperature")
    many = ",".join(f"{t:.5f}" for t in np.linspace(0, 0.9, 200))
    with tempfile.TemporaryDirectory() as folder:
        cold = _seconds((*run, "0.6"), folder, threads)
        return cold, float(np.median([_seconds((*run, many), folder, threads) for _ in range(3)]))


def mit_table(threads: int) -> tuple[float, float, float]:
    """Return the seconds for one response at the paper's size, for MIT's table, and for that with a calibration."""
    table = Path(__file__).parents[1] / "book" / "measurements" / "mit1998_condensate.csv"
    compare = (*SOBP, "compare", str(table), *MIT.split(), "--out", "out")
    response = (*SOBP, "run", "-p", "resolution", "paper")
    unit, plain, calibrated = (_cold(x, threads) for x in (response, compare, (*compare, "--calibrate", "temperature")))
    return unit, plain, calibrated


def sweep_and_loop(with_chapter: bool, threads: int) -> tuple[float, float]:
    """Return the seconds for the `POINTS` as a sweep and in one loop, each on one core and from an empty cache."""
    sweep, loop = (sys.executable, "-c", _AS_A_SWEEP), (sys.executable, "-c", _IN_A_LOOP)
    if with_chapter:
        grid = ("--grid", "n0", ",".join(str(point["n0"]) for point in POINTS))
        shared = [word for name, value in POINTS[0].items() if name != "n0" for word in ("-p", name, str(value))]
        sweep = (*SOBP, "sweep", "own_trap", *grid, *shared, "--jobs", "1", "--out", "out")
        loop = (sys.executable, "-c", _CHAPTER_IN_A_LOOP)
    with ThreadPoolExecutor(threads) as pool:  # side by side, so that both see the same machine
        as_a_sweep, in_a_loop = pool.map(_cold, (sweep, loop))
    return as_a_sweep, in_a_loop


def cold_book(threads: int) -> tuple[float, int]:
    """Return the seconds for the book from an empty cache, and the bytes that it leaves there."""
    with tempfile.TemporaryDirectory() as folder:
        return _seconds((*SOBP, "book", folder), folder, threads), folder_bytes(f"{folder}/cache")
