"""The program that runs papermill for a worker. It reads one point's folders a line, and answers with an exit code.

Papermill changes directory, so each point needs a process of its own, and each notebook gets a kernel of its own.
On Linux both are forks of this program, which imports the libraries once. Elsewhere it serves one point and ends.
"""

from __future__ import annotations

import gc
import json
import os
import re
import sys
import threading
from contextlib import suppress
from importlib import import_module
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

_LIBRARIES = """
papermill jupytext ipykernel.kernelapp ipykernel.debugger matplotlib.backends.backend_agg scipy.stats periodictable loky
sobplib.chapter sobplib.plots sobplib.physics.pairs.kernel sobplib.physics.orbits.kernel
"""
_STEERING = re.compile(rb"sys\.path|\benviron\b|putenv|dotenv|%(set_)?env\b")
ANSWER = "exit code of the point: "  # a library may print as it loads


class _Forked:
    """What Jupyter needs of a `subprocess.Popen`."""

    stdin = stdout = stderr = returncode = None

    def __init__(self, pid: int) -> None:
        self.pid = pid

    def poll(self, options: int = getattr(os, "WNOHANG", 0)) -> int | None:
        if self.returncode is None and (ended := os.waitpid(self.pid, options))[0]:
            self.returncode = os.waitstatus_to_exitcode(ended[1])
        return self.returncode

    def wait(self) -> int | None:
        return self.poll(0)

    def send_signal(self, number: int) -> None:
        if self.poll() is None:
            os.kill(self.pid, number)


def _be_the_kernel(pipe: Any) -> None:
    """Wait for Jupyter's command line, and then start as `python -m ipykernel_launcher` would."""
    os.setsid()  # Jupyter signals a kernel's whole group
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    try:
        pipe.send(None)
        arguments, environment, folder = pipe.recv()
    except (EOFError, OSError):  # the notebook got a kernel of another kind
        return
    pipe.close()
    import numpy as np
    import pandas as pd
    from ipykernel import kernelapp

    os.environ.update(environment)
    os.chdir(folder)
    np.random.seed()
    pd.options.display.max_columns = 20  # its default in a notebook
    sys.argv[1:] = [*arguments, f"--IPKernelApp.parent_handle={os.getppid()}"]
    kernelapp.launch_new_instance()


def _offer_to_jupyter(pid: int, pipe: Any) -> None:
    """Have Jupyter take the waiting fork, unless a new interpreter would differ from it."""
    from jupyter_client.provisioning import local_provisioner

    launch = local_provisioner.launch_kernel

    def launch_kernel(command: list[str], **options: Any) -> Any:
        words = [word for word in command if word != "-Xfrozen_modules=off"]
        environment, folder = options.get("env") or {}, os.path.abspath(options.get("cwd") or ".")
        added = {name for name, value in environment.items() if os.environ.get(name) != value}
        shadows = {Path(name).stem for name in os.listdir(folder)} & {"matplotlibrc", *sys.modules}
        ours = words[:3] == [sys.executable, "-m", "ipykernel_launcher"]
        if pipe.closed or shadows or not ours or any(not name.startswith("JPY_") for name in added):
            return launch(command, **options)
        with pipe:
            pipe.recv()
            pipe.send((words[3:], environment, folder))
        return _Forked(pid)

    local_provisioner.launch_kernel = launch_kernel  # type: ignore[assignment]


def _steers_imports(folder: str) -> bool:
    """Return whether the notebook, or a module beside it, may set up its imports in a way that a fork would miss."""
    sources = [Path("in.ipynb"), *filter(Path.is_file, Path(folder).rglob("*.py"))]
    places = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    return not all(map(os.path.isabs, places)) or any(_STEERING.search(path.read_bytes()) for path in sources)


def _end_with_the_worker() -> None:
    """Leave no kernel behind, however the worker ends: its end closes our standard input."""
    import psutil

    os.read(0, 1)
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    os._exit(1)


def _execute(line: str, forking: bool) -> None:
    """Execute in.ipynb with in.json into out.ipynb. The line says where these are, and where to run."""
    scratch, folder = json.loads(line)
    os.chdir(scratch)
    os.environ["PYTHONSTARTUP"] = os.path.abspath("startup.py")
    with open("log", "wb") as log:
        for stream in (1, 2):
            os.dup2(log.fileno(), stream)
    if forking and not _steers_imports(folder):
        near, far = Pipe()
        if not (pid := os.fork()):  # before any thread exists
            near.close()
            return _be_the_kernel(far)
        far.close()
        _offer_to_jupyter(pid, near)
    threading.Thread(target=_end_with_the_worker, daemon=True).start()
    import papermill
    from jupyter_client.kernelspec import find_kernel_specs

    notebook = json.loads(Path("in.ipynb").read_bytes())
    kernel = notebook["metadata"].setdefault("kernelspec", {})
    if kernel.get("name", "").lower() not in find_kernel_specs():  # it was saved on another machine
        kernel.update(name="python3", display_name="Python 3")
    kernel.setdefault("language", "python")
    Path("in.ipynb").write_text(json.dumps(notebook))
    parameters = json.loads(Path("in.json").read_bytes())
    options = {"progress_bar": False, "request_save_on_cell_execute": False}
    papermill.execute_notebook("in.ipynb", "out.ipynb", parameters, cwd=folder, **options)
    return None


def main() -> None:
    """Serve until the worker ends."""
    if not sys.flags.safe_path:  # which, as a flag, would keep the kernel from a notebook's own modules
        del sys.path[0]
    if sys.platform != "linux":
        return _execute(sys.stdin.readline(), forking=False)
    os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")  # as a kernel does
    gc.disable()
    for name in _LIBRARIES.split():
        with suppress(Exception):  # the point that needs it will say why
            import_module(name)
    with suppress(Exception):
        sys.modules["numba"].njit(lambda: 0)()  # numba loads most of itself for its first function
    gc.freeze()
    gc.enable()
    sys.stdout.flush()
    for line in sys.stdin:
        if not (pid := os.fork()):
            return _execute(line, forking=True)
        print(f"\n{ANSWER}{_Forked(pid).wait()}", flush=True)
    return None


if __name__ == "__main__":
    main()
