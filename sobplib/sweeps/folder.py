"""A sweep's folder: one subfolder a point, which counts as finished once its record is written."""

from __future__ import annotations

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..io.atomic import write_atomically
from ..io.ledger import digest, numbered
from ..io.results import Results, load
from .points import Job, Outcome

FORMAT_VERSION = 2  # a record of version 1 keeps that number, since it marks a folder with the paper's defaults
_RECORD = "point.json"
_RESULTS = "results.h5"
_FAILED = "failed.ipynb"


def _fingerprint(job: Job, stamp: str) -> str:
    """Return a hash of all that a point depends on. The ``stamp`` stands for the files beside its notebook."""
    return digest(repr((job, stamp)).encode())


def _record(folder: Path) -> dict[str, Any]:
    """Return a point's record, or an empty one. ``written`` has the digests of every file that a run has put there."""
    try:
        record = json.loads((folder / _RECORD).read_bytes())
        version = int(record["format_version"])
        if version <= FORMAT_VERSION:
            return record | {
                "written": dict(record.get("written") or {name: [digest(folder / name)] for name in record["files"]})
            }
    except (OSError, ValueError, KeyError, TypeError):
        return {"format_version": FORMAT_VERSION, "fingerprint": "", "files": [], "written": {}}
    raise InputError(f"{folder} has the newer format version {version}; upgrade sobplib, or choose another folder")


def has_paper_defaults(out: Path) -> bool:
    """Tell whether the folder was begun by a release that knew only the paper's theory."""
    for path in out.glob(f"*/{_RECORD}"):
        with suppress(InputError):
            if _record(path.parent)["format_version"] == 1:
                return True
    return False


def finished_results(out: Path, job: Job, stamp: str) -> Results | None:
    """Return the point's results if all its files are there and up to date, and None if not."""
    folder = out / job.name
    record = _record(out / job.name)
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        is_whole = all((folder / name).is_file() for name in record["files"])
        if record["fingerprint"] == _fingerprint(job, stamp) and is_whole:
            if job.notebook:  # a reader may have saved it since, so only ask that it is whole
                json.loads((folder / f"{job.chapter}.ipynb").read_bytes())
            return load(folder / _RESULTS)
    return None


def _is_inside(name: str) -> bool:
    return not Path(name).anchor and ".." not in Path(name).parts


def store(out: Path, job: Job, outcome: Outcome, stamp: str) -> None:
    """Write what a worker sent back. A failed point leaves an earlier result as it was."""
    folder = out / job.name
    record = _record(out / job.name)
    notebook = f"{job.chapter}.ipynb"
    ours = {_FAILED: outcome.notebook} if outcome.problem else {_RESULTS: outcome.results, notebook: outcome.notebook}
    files = {name: content for name, content in ours.items() if content}
    written = record["written"]
    reserved = (_RECORD, _RESULTS, _FAILED, notebook)

    def is_ours(name: str) -> bool:
        """Tell whether a run wrote this file, and nobody has edited it since."""
        return _is_inside(name) and digest(folder / name) in set(written.get(name, ())) - {""}

    def is_free(name: str, content: bytes) -> bool:
        if name in files or name in reserved or (path := folder / name).is_symlink():
            return False
        return not os.path.lexists(path) or is_ours(name) or digest(path) == digest(content)

    for name, content in outcome.files.items():
        if not _is_inside(name):
            raise OSError(f"the point made a file named {name!r}, which would not lie in its folder")
        names = numbered(f"failed/{name}" if outcome.problem else name)
        files[next(name for name in names if is_free(name, content))] = content
    if not files:
        return

    def save_record(**changes: Any) -> None:
        write_atomically(folder / _RECORD, json.dumps(record | changes, indent=1).encode())

    folder.mkdir(exist_ok=True)
    # A kill leaves either version of a file, and no mixture of two runs counts as finished.
    written |= {name: [digest(content), digest(folder / name)] for name, content in files.items()}
    save_record(**{} if outcome.problem else {"fingerprint": ""})
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write_atomically(folder / name, content)
    if not outcome.problem:
        for name in [name for name in {_FAILED, *written} - set(files) if name == _FAILED or is_ours(name)]:
            written.pop(name, None)
            with suppress(OSError):
                (folder / name).unlink()
                os.removedirs((folder / name).parent)  # those that are now empty
        save_record(fingerprint=_fingerprint(job, stamp), files=sorted(files))
