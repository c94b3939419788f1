"""In a clone, each chapter NAME.py has a twin NAME.ipynb. An edit to either one reaches the other.

Jupytext pairs them, so JupyterLab saves both. For edits from anywhere else, a record of what the two
last agreed on tells which side changed. Jupytext's own synchronising goes by the clock, and so drops
the older edit when both did.
"""

from __future__ import annotations

import hashlib
import json
import os
from contextlib import suppress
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


def _edited(source: Path, twin: Any) -> Path | None:
    """Return the side that has changed since the two last agreed, if they differ. Refuse if both have."""
    path, script = source.with_suffix(".ipynb"), read_notebook(source)
    if _content(script) == _content(twin):
        return None
    agreed = _agreed(source.parent).get(source.stem)
    written = twin.metadata.get("sobplib", {}).get("digest")  # a twin without a record was written as a class's copy
    for notebook, other_side in [(twin, source), (script, path)]:
        if _content(notebook) == agreed if agreed else copy_digest(notebook, with_outputs=False) == written:
            return other_side
    raise InputError(
        f"{source} and {path} were both edited, and differ; bring what you want to keep into {source.name}, "
        f"and then delete {path.name}"
    )


def _with_outputs(source: Path, twin: Any) -> Any:
    """Return the script as a notebook, in which each cell that has not changed keeps its outputs from the twin."""
    notebook, ran = read_notebook(source), {cell.source: cell for cell in twin.cells if cell.cell_type == "code"}
    for cell in notebook.cells:
        if cell.cell_type == "code" and cell.source in ran:
            cell.update(outputs=ran[cell.source].outputs, execution_count=ran[cell.source].execution_count)
    return notebook


def _settle(source: Path, twin: Any, is_new: bool = True) -> None:
    """Save a twin that is new or not yet paired, and record that its script agrees with it."""
    import nbformat

    path = source.with_suffix(".ipynb")
    if is_new or twin.metadata.get("jupytext", {}).get("formats") != _PAIRING["formats"]:
        twin.metadata["jupytext"] = dict(_PAIRING)
        write_atomically(path, nbformat.writes(twin).encode())
    if path.stat().st_mtime_ns > (then := source.stat().st_mtime_ns):
        with suppress(PermissionError):  # only its owner may
            os.utime(path, ns=(then, then))  # JupyterLab may refuse a twin that is newer than its script
    _record(source, _content(twin))


def synchronise(create: bool = False) -> list[str]:
    """Make each chapter agree with its twin, if it has one or with ``create``. Return what was done."""
    done = []
    for source in chapter_files().values():
        if not (path := source.with_suffix(".ipynb")).exists():
            if create:
                _settle(source, read_notebook(source))
                done.append(f"wrote {path}")
            continue
        edited = _edited(source, twin := _read_twin(path))
        if not os.access(source.parent, os.W_OK):
            done += [f"left out the edits in {path}, since its folder cannot be written"] * (edited == path)
        elif edited == source:
            _settle(source, _with_outputs(source, twin))
            done.append(f"took the edits in {source} into {path.name}")
        elif edited == path:
            import jupytext

            twin.metadata["jupytext"] = dict(_PAIRING)
            write_atomically(source, jupytext.writes(twin, _FORMAT).encode())
            _settle(source, twin)
            done.append(f"took the edits in {path} into {source.name}")
        else:
            _settle(source, twin, is_new=False)
    return done


def after_save(os_path: str, **_: Any) -> None:
    """Record that a pair agrees after a save in JupyterLab, or a script that git then restores would look unedited."""
    source, path = (Path(os_path).resolve().with_suffix(suffix) for suffix in (".py", ".ipynb"))
    if source in [each.resolve() for each in chapter_files().values()] and path.exists():
        content = _content(read_notebook(source))
        if content == _content(_read_twin(path)):
            _record(source, content)
