"""Runs inside a notebook's kernel, and writes down what the notebook really had, computed and read.

The kernel may belong to another environment, so this needs nothing but the standard library.
"""

from __future__ import annotations

import json
import os
import shutil
import sys
from pathlib import Path
from typing import Any

_MOST_CALCULATIONS = 200


def plain(value: Any, most: int = 10_000) -> Any:
    """Return what JSON can hold of a value that it does not know."""
    if getattr(value, "size", 0) <= most and (hasattr(value, "to_numpy") or hasattr(value, "tolist")):
        return value.to_numpy().squeeze().tolist() if hasattr(value, "to_numpy") else value.tolist()
    return list(value[:most]) if isinstance(value, range) else str(value)


def watch(shell: Any, report: str, names: list[str], parameters_cell: str) -> None:
    """Keep the file ``report`` up to date with these variables, after every cell."""
    here = os.getcwd() + os.sep
    seen: dict[str, Any] = {"start": None, "end": None, "chapter": None, "calculations": []}
    read: set[str] = set()

    def variables() -> dict[str, Any]:
        found = {}
        for name in (name for name in names if name in shell.user_ns):
            try:
                found[name] = json.loads(json.dumps(shell.user_ns[name], default=plain))
            except Exception:  # whatever it is, it is no parameter
                found[name] = f"a {type(shell.user_ns[name]).__name__}"
        return found

    def hear(event: str, arguments: tuple[Any, ...]) -> None:
        if event in ("open", "os.listdir", "os.scandir") and isinstance(arguments[0] or ".", (str, os.PathLike)):
            path = os.path.abspath(arguments[0] or ".")
            if not (isinstance(path, str) and (path + os.sep).startswith(here)):
                return
            if path + os.sep == here and (event == "open" or "importlib" in sys._getframe(1).f_code.co_filename):
                return  # every import looks here
            if event != "open" or not arguments[2] & (os.O_WRONLY | os.O_RDWR):
                read.add(Path(path).relative_to(here).as_posix())
            elif os.path.islink(path) and not (original := os.path.realpath(path)).startswith(here):
                os.unlink(path)  # a write must not reach the user's own file
                if not arguments[2] & os.O_TRUNC and os.path.isfile(original):
                    shutil.copyfile(original, path)
        elif event == "sobplib.chapter" and seen["chapter"] is None:
            seen["chapter"] = variables()
        elif event == "sobplib.calculation" and len(seen["calculations"]) < _MOST_CALCULATIONS:
            seen["calculations"].append([variables(), arguments[0]])

    def after_cell(result: Any) -> None:
        source = getattr(getattr(result, "info", None), "raw_cell", "")
        seen["end"] = variables()
        if source == parameters_cell or source.startswith("# Parameters\n"):  # the second is papermill's
            seen["start"] = seen["end"]
        Path(report).write_text(json.dumps({**seen, "read": sorted(read)}))

    sys.addaudithook(hear)
    shell.events.register("post_run_cell", after_cell)
