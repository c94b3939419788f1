"""One point's notebook as one papermill run in a scratch folder, and all that it wrote there."""

import json
import logging
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager, NoSuchKernel, get_kernel_spec
from nbclient.exceptions import DeadKernelError
from papermill.execute import ERROR_MARKER_TAG

from ..book.notebooks import KERNEL
from ..io import journal
from ..io.cache import Cache
from ..numerics.machine import ONE_THREAD
from .beside import Surroundings
from .points import Job, Outcome

_ATTEMPTS = 3  # two kernels that start together can pick the same port


def _can_start(kernel: str) -> bool:
    try:
        program = get_kernel_spec(kernel).argv[0]
    except NoSuchKernel:
        return False
    return program.startswith(("python", "{")) or bool(shutil.which(program))  # Jupyter fills in the first two


def _failure(path: Path) -> str:
    """Return the error that stopped a notebook, if one did. Papermill also reports those that a tag has allowed."""
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        if cell.metadata.get("papermill", {}).get("exception"):
            errors = [f"{each.ename}: {each.evalue}" for each in cell.outputs if each.output_type == "error"]
            error = errors[-1].removesuffix(": ") if errors else "CellExecutionError"
            if error not in ("SystemExit", "SystemExit: 0"):
                return f"{error} (in cell [{cell.execution_count}])"
    notebook.cells = [cell for cell in notebook.cells if ERROR_MARKER_TAG not in cell.metadata.get("tags", ())]
    nbformat.write(notebook, path)
    return ""


def _run_papermill(job: Job, scratch: Path, folder: Path) -> str:
    """Execute the notebook into out.ipynb, and return the reason if it fails."""
    notebook = nbformat.reads(job.notebook, 4)
    kernel = notebook.metadata.setdefault("kernelspec", {})
    kernels = KernelSpecManager()
    if not _can_start(kernel.get("name", "")):
        kernel.update(KERNEL)
        kernels.kernel_dirs = []  # which leaves only this interpreter
    kernel.setdefault("language", "python")
    environment = os.environ | ONE_THREAD | {"SOBP_CACHE": str(Cache().folder), journal.VARIABLE: f"{scratch}/journal"}
    environment["PYTHONSAFEPATH"] = ""  # the notebook imports the modules beside it

    class Manager(AsyncKernelManager):
        """Starts the kernel in the point's folder. Papermill's ``cwd`` would move every thread of a worker there."""

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            self.kernel_spec_manager = kernels
            with (scratch / "log").open("wb") as log:
                await super().start_kernel(**options | {"cwd": folder, "env": environment}, stdout=log, stderr=log)

    logging.getLogger("papermill").disabled = True  # the point's own reason says the same
    executed = scratch / "out.ipynb"
    for _ in range(_ATTEMPTS):
        try:
            papermill.execute_notebook(
                notebook,
                executed,
                job.injected,
                kernel_manager_class=Manager,
                progress_bar=False,
                autosave_cell_every=0,
            )
            return ""
        except papermill.PapermillExecutionError:
            return _failure(executed)
        except DeadKernelError:
            return "the notebook's kernel died, as it does when memory runs out; try fewer jobs at once"
        except RuntimeError as error:
            last_words = (scratch / "log").read_text(errors="replace").strip().rpartition("\n")[2]
            reason = f"the kernel {kernel['name']} did not start: {last_words or error}"
    return reason


def _files(scratch: Path) -> set[tuple[Path, int]]:
    """Return each file in and around the notebook's folder with its time, but none that is only a link or a cache."""
    return {
        (path, path.stat().st_mtime_ns)
        for path in scratch.glob("folder/**/*")
        if path.is_file() and scratch in path.resolve().parents
        if "__pycache__" not in path.parts and path.suffix != ".not-copied"
    }


def execute(job: Job, surroundings: Surroundings) -> tuple[Outcome, list[Any]]:
    """Run the job's notebook. Return an outcome that has no results yet, and the entries of the journal."""
    with tempfile.TemporaryDirectory(prefix="sobp-point-", ignore_cleanup_errors=True) as temporary:
        scratch = Path(temporary).resolve()
        folder = scratch / "folder/folder/folder/folder/folder"  # so that a file written to "../.." is found too
        folder.mkdir(parents=True)
        (scratch / "journal").touch()
        surroundings.unpack(folder)
        copies = _files(scratch)
        if "output_dir" in job.injected:
            (folder / job.injected["output_dir"]).mkdir(exist_ok=True)
        if job.measurements:
            (folder / job.injected["measurements"]).unlink(missing_ok=True)  # it may be a link
            (folder / job.injected["measurements"]).write_bytes(job.measurements)
        problem = _run_papermill(job, scratch, folder)
        files = {}
        for path, _ in sorted(_files(scratch) - copies):
            parts = Path(os.path.relpath(path, folder)).parts
            files["/".join("parent" if part == ".." else part for part in parts)] = path.read_bytes()
        entries = list(map(json.loads, (scratch / "journal").read_bytes().splitlines()))
        return Outcome(problem, notebook=(scratch / "out.ipynb").read_bytes(), files=files), entries
