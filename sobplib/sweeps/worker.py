"""One point of a sweep, on this machine or on a cluster's. A job comes in and files go back as bytes."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

from ..engine.calculation import run
from ..errors import AccuracyWarning
from ..store.results import to_bytes
from .points import Job, package_fingerprint

RESULTS = "results.h5"


def work(job: Job) -> tuple[dict[str, bytes], str]:
    """Return the point's files by relative name, and the reason if it failed."""
    if job.package != package_fingerprint():
        return {}, "the worker has another version of sobplib; install the same one on every machine"
    os.environ.setdefault("SOBP_THREADS", "1")  # on a cluster, each of a worker's threads takes a point
    files: dict[str, bytes] = {}
    try:
        if job.notebook:
            files, error = _execute(job)
            if error:
                return files, error
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", AccuracyWarning)  # they travel in the results' notes
            return files | {RESULTS: to_bytes(run(job.parameters))}, ""
    except Exception as error:  # one point's failure must not end the sweep
        return files, f"{type(error).__name__}: {error}"


def _execute(job: Job) -> tuple[dict[str, bytes], str]:
    """Run papermill in a folder and a process of its own, since it changes directory and reads paths as templates."""
    import yaml

    with tempfile.TemporaryDirectory(prefix="sobp-point-") as temporary:
        folder = Path(temporary)
        (folder / "in.ipynb").write_text(job.notebook, encoding="utf-8")
        (folder / "in.yaml").write_text(yaml.safe_dump(dict(job.injected)), encoding="utf-8")
        if job.measurements:
            (folder / "measurements.csv").write_bytes(job.measurements)
        command = [sys.executable, "-m", "papermill", "in.ipynb", "out.ipynb", "-f", "in.yaml", "--no-progress-bar"]
        environment = os.environ | dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        if cache := os.environ.get("SOBP_CACHE"):
            environment["SOBP_CACHE"] = str(Path(cache).expanduser().absolute())
        for _ in range(3):  # two kernels that start together can pick the same port
            done = subprocess.run(
                [*command, "--no-request-save-on-cell-execute"],
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
            )
            if "Kernel died before replying" not in done.stderr:
                break
        made = [path for path in [folder / "measurements.csv", *folder.glob("output/*")] if path.is_file()]
        files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in made}
        executed = (folder / "out.ipynb").read_bytes() if (folder / "out.ipynb").exists() else b""
    if done.returncode:
        return {"failed.ipynb": executed} if executed else {}, _reason(executed, done.stderr)
    return files | {f"{job.chapter}.ipynb": executed}, ""


def _reason(executed: bytes, log: str) -> str:
    for cell in json.loads(executed or "{}").get("cells", ()):
        for output in cell.get("outputs", ()):
            if output["output_type"] == "error":
                return f"{output['ename']}: {output['evalue']}"
    return log.strip().rpartition("\n")[2] or "papermill was killed"
