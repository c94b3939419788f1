"""The program that runs papermill for one point. Papermill changes directory, so it needs a process of its own."""

from __future__ import annotations

import json
import os
import sys
import threading
from contextlib import suppress
from pathlib import Path


def _end_with_the_worker() -> None:
    """Leave no kernel behind, however the worker ends: its end closes our standard input."""
    import psutil

    os.read(0, 1)
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    os._exit(1)


def main(folder: str) -> None:
    """Execute in.ipynb with the parameters in in.json, inside ``folder``, into out.ipynb."""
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


if __name__ == "__main__":
    main(sys.argv[1])
