"""Executing one point's notebook in a scratch folder, and gathering all that it wrote."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..inputs.parameters import NAMES
from ..machine import user_path
from . import runner, witness
from .beside import LONG_AGO
from .points import Job

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Execution:
    """The executed notebook, its files by relative name, what the `witness` saw, and the reason if it failed."""

    notebook: bytes
    files: dict[str, bytes]
    seen: dict[str, Any]
    problem: str


class _Runner(threading.local):
    """Each thread's `runner`, which lasts from one point to the next and ends with this process."""

    process: subprocess.Popen[bytes] | None = None
    environment: dict[str, str]

    def _stop(self) -> int:
        process, self.process = self.process, None
        if process is None:
            return 0
        process.communicate()
        return process.returncode

    def run(self, scratch: Path, folder: Path, environment: dict[str, str]) -> int:
        """Return the exit code of one point."""
        if self.process is None or self.process.poll() is not None or self.environment != environment:
            self._stop()
            streams: dict[str, Any] = {
                "stdin": subprocess.PIPE,
                "stdout": subprocess.PIPE,
                "stderr": subprocess.STDOUT,
            }
            self.process = subprocess.Popen(
                [sys.executable, runner.__file__], 0, cwd=scratch, env=environment, **streams
            )
            self.environment = environment
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(f"{json.dumps([str(scratch), str(folder)])}\n".encode())
        for line in self.process.stdout:
            if line.startswith(runner.ANSWER.encode()):
                return int(line[len(runner.ANSWER) :])
            with (scratch / "log").open("ab") as log:
                log.write(line)
        if sys.platform != "linux":
            self.process.wait()  # the point is still running there, and would take a closed input for our end
        return self._stop()


_RUNNER = _Runner()


def execute(job: Job) -> Execution:
    """Run the job's notebook."""
    with tempfile.TemporaryDirectory(prefix="sobp-point-", ignore_cleanup_errors=True) as temporary:
        scratch = Path(temporary).resolve()
        folder = scratch.joinpath(*["folder"] * 5)  # so that a file written to "../.." is found too
        folder.mkdir(parents=True)
        unpacked = job.luggage.unpack(folder)
        if "output_dir" in job.injected:
            (folder / job.injected["output_dir"]).mkdir(exist_ok=True)
        if job.measurements:
            (measured := folder / job.injected["measurements"]).unlink(missing_ok=True)
            measured.write_bytes(job.measurements)
        code, log = _run_papermill(job, scratch, folder)
        notebook, seen = (
            path.read_bytes() if path.exists() else b"" for path in (scratch / "out.ipynb", scratch / "seen.json")
        )
        left = [name for name in unpacked if os.path.lexists(folder / name)]
        touched = [
            name for name in left if (folder / name).lstat().st_atime > LONG_AGO + 1
        ]  # by a compiled library too
        files = {}
        for path in scratch.glob("folder/**/*"):
            name = "/".join("parent" if part == ".." else part for part in Path(os.path.relpath(path, folder)).parts)
            if path.is_file() and "__pycache__" not in path.parts and unpacked.get(name) != path.lstat().st_mtime_ns:
                files[name] = path.read_bytes()
    if code:
        return Execution(notebook, files, {}, _reason(notebook, log))
    report = json.loads(seen or "{}")
    return Execution(notebook, files, report | {"read": sorted({*report.get("read", ()), *touched})}, "")


def _run_papermill(job: Job, scratch: Path, folder: Path) -> tuple[int, str]:
    (scratch / "in.ipynb").write_text(job.notebook, encoding="utf-8")
    (scratch / "in.json").write_text(json.dumps(job.injected))
    call = f"watch(shell, {str(scratch / 'seen.json')!r}, {list(NAMES)!r}, {job.parameters_cell!r})"
    source = f"{Path(witness.__file__).read_text(encoding='utf-8')}\n{call}"
    (scratch / "startup.py").write_text(f"exec({source!a}, {{'shell': get_ipython()}})")
    environment = os.environ | ONE_THREAD
    if cache := os.environ.get("SOBP_CACHE"):
        environment["SOBP_CACHE"] = str(user_path(cache).absolute())
    for _ in range(3):  # two kernels that start together can pick the same port
        (scratch / "log").write_bytes(b"")
        code = _RUNNER.run(scratch, folder, environment)
        text = (scratch / "log").read_text(errors="replace")
        if "Kernel died before replying" not in text:
            break
    return code, text if code > 0 else ""


def _reason(notebook: bytes, log: str) -> str:
    for cell in json.loads(notebook or "{}").get("cells", ()):
        for output in cell.get("outputs", ()):
            if output["output_type"] == "error":
                return f"{output['ename']}: {output['evalue']}"
    if "DeadKernelError" in log:
        return "the notebook's kernel died, as it does when memory runs out; try fewer jobs at once"
    return log.strip().rpartition("\n")[2] or "papermill was killed"
