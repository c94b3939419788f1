"""One point's notebook as one papermill run in a scratch folder, and all that it wrote there."""

from __future__ import annotations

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

from ..book import kernels
from ..book.variables import recorder
from ..io.cache import Cache
from ..io.journal import VARIABLE, Journal, read_journal
from ..numerics.machine import ONE_THREAD
from .beside import Surroundings
from .points import Job, Outcome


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
        errors = [output for output in cell.get("outputs", ()) if output.output_type == "error"]
        has_stopped = cell.metadata.get("papermill", {}).get("exception")
        # A cell can fail without showing its error.
        name, message = (errors[-1].ename, errors[-1].evalue) if errors else ("CellExecutionError", "")
        if has_stopped and (name != "SystemExit" or message not in ("", "0")):
            return f"{name}{': ' * bool(message)}{message} (in cell [{cell.execution_count}])"
    notebook.cells = [cell for cell in notebook.cells if ERROR_MARKER_TAG not in cell.metadata.get("tags", ())]
    nbformat.write(notebook, path)
    return ""


def _run_papermill(job: Job, scratch: Path, folder: Path) -> str:
    """Execute the notebook into out.ipynb, and return the reason if it fails."""
    notebook = nbformat.v4.upgrade(nbformat.reads(job.notebook, 4))
    journal = str(scratch / "journal")
    kernel = notebook.metadata.setdefault("kernelspec", {})
    specifications = KernelSpecManager()
    if job.is_chapter or not _can_start(kernel.get("name", "")):
        kernel.update(name=kernels.NAME, display_name="Python 3")
        specifications.kernel_dirs = [str(kernels.write_own_kernel(scratch))]
    kernel.setdefault("language", "python")
    nbformat.write(notebook, scratch / "in.ipynb")
    environment = os.environ | ONE_THREAD | {"SOBP_CACHE": str(Cache().folder), VARIABLE: journal}
    environment["PYTHONSTARTUP"] = str(scratch / "start.py")
    (scratch / "start.py").write_text(recorder(journal), encoding="utf-8")

    class Manager(AsyncKernelManager):
        """Starts the kernel in the point's folder. Papermill's ``cwd`` would move every thread of a worker there."""

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            self.kernel_spec_manager = specifications
            with (scratch / "log").open("wb") as log:
                await super().start_kernel(**options | {"cwd": folder, "env": environment}, stdout=log, stderr=log)

    logging.getLogger("papermill").disabled = True  # the point's own reason says the same
    settings = {"kernel_manager_class": Manager, "progress_bar": False, "autosave_cell_every": 0}
    for _ in range(3):  # two kernels that start together can pick the same port
        try:
            papermill.execute_notebook(scratch / "in.ipynb", scratch / "out.ipynb", dict(job.injected), **settings)
        except papermill.PapermillExecutionError:
            return _failure(scratch / "out.ipynb")
        except DeadKernelError:
            return "the notebook's kernel died, as it does when memory runs out; try fewer jobs at once"
        except RuntimeError as error:
            last_words = (scratch / "log").read_text(errors="replace").strip().rpartition("\n")[2]
            reason = f"the kernel {kernel['name']} did not start: {last_words or error}"
        else:
            return ""
    return reason


def execute(job: Job, surroundings: Surroundings) -> tuple[Outcome, Journal]:
    """Run the job's notebook. The outcome has no results yet."""
    with tempfile.TemporaryDirectory(prefix="sobp-point-", ignore_cleanup_errors=True) as temporary:
        scratch = Path(temporary).resolve()
        folder = scratch.joinpath(*["folder"] * 5)  # so that a file written to "../.." is found too
        folder.mkdir(parents=True)
        (scratch / "journal").touch()
        copies = surroundings.unpack(folder)
        if "output_dir" in job.injected:
            (folder / job.injected["output_dir"]).mkdir(exist_ok=True)
        if job.measurements:
            (measured := folder / job.injected["measurements"]).unlink(missing_ok=True)
            measured.write_bytes(job.measurements)
        problem = _run_papermill(job, scratch, folder)
        notebook = b""
        files = {}
        if (scratch / "out.ipynb").exists():
            notebook = (scratch / "out.ipynb").read_bytes()
        for path in scratch.glob("folder/**/*"):
            name = "/".join("parent" if part == ".." else part for part in Path(os.path.relpath(path, folder)).parts)
            is_no_output = "__pycache__" in path.parts or name.endswith(".not-copied") or not path.is_file()
            if not is_no_output and copies.get(name) != path.stat().st_mtime_ns and scratch in path.resolve().parents:
                files[name] = path.read_bytes()
        return Outcome(problem, b"", notebook, files), read_journal(scratch / "journal")
