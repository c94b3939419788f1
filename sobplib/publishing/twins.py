"""In a clone, each chapter NAME.py has a twin NAME.ipynb. An edit to either one reaches the other.

Jupytext pairs them, so JupyterLab saves both. For edits from anywhere else, a record of what the two
last agreed on tells which side changed. Jupytext's own synchronising goes by the clock, and so drops
the older edit when both did.
"""

from __future__ import annotations

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..store.atomic import write_atomically
from .notebooks import chapter_files, copy_digest, read_notebook

_RECORD = ".twins.json"
_FORMAT = "py:percent"
_PAIRING = {
    "formats": f"ipynb,{_FORMAT}",
    "notebook_metadata_filter": "-jupytext.text_representation",
    "cell_metadata_filter": "tags,mystnb,-all",
}


def _content(notebook: Any) -> str:
    """Return a hash of what the book takes from a notebook."""
    cells = [
        (cell.cell_type, cell.source.strip(), cell.metadata.get("tags") or None, cell.metadata.get("mystnb"))
        for cell in notebook.cells
    ]
    return hashlib.sha256(json.dumps([cell for cell in cells if cell[1]], sort_keys=True).encode()).hexdigest()


def _agreed(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _RECORD).read_bytes())["agreed"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _record(source: Path, content: str) -> None:
    if (agreed := _agreed(source.parent)).get(source.stem) != content:
        record = {"format_version": 1, "agreed": agreed | {source.stem: content}}
        write_atomically(source.with_name(_RECORD), json.dumps(record, indent=1).encode())


def _read_twin(path: Path) -> Any:
    import nbformat

    try:
        return nbformat.read(path, 4)
    except Exception as error:  # whatever it is, it may hold an edit
        raise InputError(f"{path} cannot be read ({error}); mend it, or move it away to get a fresh one") from None


def _changed_sides(source: Path, script: Any, twin: Any) -> tuple[bool, bool]:
    """Tell whether the script and the twin have changed since they last agreed."""
    if agreed := _agreed(source.parent).get(source.stem):
        return _content(script) != agreed, _content(twin) != agreed
    written = twin.metadata.get("sobplib", {}).get("digest")  # a twin without a record was written as a class's copy
    return copy_digest(script) != written, copy_digest(twin, with_outputs=False) != written


def _synchronise(source: Path) -> str:
    """Make a chapter and its twin agree, and return what that took."""
    import jupytext
    import nbformat
    from jupytext.combine import combine_inputs_with_outputs

    path, script, done = source.with_suffix(".ipynb"), read_notebook(source), ""
    twin = _read_twin(path) if path.exists() else None
    if twin is None:
        twin, done = script, f"wrote {path}"
    elif _content(twin) != _content(script):
        script_changed, twin_changed = _changed_sides(source, script, twin)
        if script_changed and twin_changed:
            raise InputError(
                f"{source} and {path} were both edited, and differ; bring what you want to keep into {source.name}, "
                f"and then delete {path.name}"
            )
        if twin_changed:
            twin.metadata["jupytext"] = dict(_PAIRING)
            write_atomically(source, jupytext.writes(twin, _FORMAT).encode())
            done = f"took the edits in {path} into {source.name}"
        else:
            twin, done = combine_inputs_with_outputs(script, twin), f"took the edits in {source} into {path.name}"
    if done or twin.metadata.get("jupytext", {}).get("formats") != _PAIRING["formats"]:
        twin.metadata["jupytext"] = dict(_PAIRING)
        write_atomically(path, nbformat.writes(twin).encode())
    if path.stat().st_mtime_ns > (then := source.stat().st_mtime_ns):
        os.utime(path, ns=(then, then))  # JupyterLab refuses a twin that is newer than its script
    _record(source, _content(twin))
    return done


def synchronise(create: bool = False) -> list[str]:
    """Make each chapter agree with its twin, if it has one or with ``create``. Return what was done."""
    sources = [path for path in chapter_files().values() if create or path.with_suffix(".ipynb").exists()]
    return list(filter(None, map(_synchronise, sources)))


def after_save(os_path: str, **_: Any) -> None:
    """Record that a pair agrees. This is JupyterLab's hook after a save."""
    source, path = (Path(os_path).resolve().with_suffix(suffix) for suffix in (".py", ".ipynb"))
    if source in [each.resolve() for each in chapter_files().values()] and path.exists():
        content = _content(read_notebook(source))
        if content == _content(_read_twin(path)):
            _record(source, content)
