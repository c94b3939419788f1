"""A point's folder. The point counts as finished once its record holds the fingerprint of its job."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..io.atomic import write_atomically
from ..io.ledger import Ledger
from ..io.results import Results, load
from .points import Job, Outcome

FORMAT_VERSION = 2  # the points of version 1 have other names, so they are never replaced
RECORD = "point.json"
_RESULTS = "results.h5"
_FAILED = "failed.ipynb"


def _record(folder: Path) -> dict[str, Any]:
    """Return a point's record, or a new one if it has none that can be read."""
    record = {"format_version": FORMAT_VERSION}
    with suppress(OSError, ValueError, TypeError):
        record |= json.loads((folder / RECORD).read_bytes())
    return record


def has_paper_defaults(out: Path) -> bool:
    """Tell whether the sweep's folder was begun by a release that knew only the paper's theory."""
    return any(_record(path.parent)["format_version"] == 1 for path in out.glob(f"*/{RECORD}"))


def finished_results(folder: Path, job: Job) -> Results | None:
    """Return the point's results if all its files are there and up to date, and None if not."""
    record = _record(folder)
    if record["format_version"] != FORMAT_VERSION:
        raise InputError(f"{folder} has another format version; upgrade sobplib, or choose another folder")
    with suppress(OSError, ValueError, KeyError):
        if record["fingerprint"] == job.fingerprint and all((folder / name).is_file() for name in record["files"]):
            if job.notebook:  # a reader may have saved it since, so only ask that it is whole
                json.loads((folder / f"{job.chapter}.ipynb").read_bytes())
            return load(folder / _RESULTS)
    return None


def _save_record(folder: Path, **entries: Any) -> None:
    write_atomically(folder / RECORD, json.dumps(_record(folder) | entries, indent=1).encode())


def store(folder: Path, job: Job, outcome: Outcome) -> None:
    """Write what a worker sent back. A failed point leaves an earlier result as it was."""
    if not (outcome.results or outcome.notebook):
        return
    folder.mkdir(exist_ok=True)
    ledger = Ledger(folder)
    if outcome.problem:
        _save_record(folder)
        write_atomically(folder / _FAILED, outcome.notebook)
        ledger.write({f"failed/{name}": content for name, content in outcome.files.items()})
        return
    _save_record(folder, fingerprint="")  # so that no mixture of two runs counts as finished
    (folder / _FAILED).unlink(missing_ok=True)
    write_atomically(folder / _RESULTS, outcome.results)
    if job.notebook:
        write_atomically(folder / f"{job.chapter}.ipynb", outcome.notebook)
    placed = ledger.write(outcome.files)
    for path in set(folder.rglob("*")) - set(placed):
        if ledger.is_ours(path):  # from an earlier run
            path.unlink()
    _save_record(folder, fingerprint=job.fingerprint, files=[path.relative_to(folder).as_posix() for path in placed])
