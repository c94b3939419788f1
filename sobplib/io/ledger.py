"""Which files in a folder of results we wrote. No other is ever replaced or deleted."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path, PurePosixPath

from filelock import FileLock

from ..errors import InputWarning, warn
from .atomic import is_read_only, write_together

FORMAT_VERSION = 1
LEDGER = ".sobp-sweep.json"
# A sweep's folder of format 1 has no ledger. Its files are known by how its tables start.
_SUMMARY = "summary.csv", b"point,label,species,mass_u,a_bohr,nu_r_hz,nu_z_hz,n0,mode,drive,probe_width_um,"
_FIRST = {"summary.csv": _SUMMARY, "overview.png": _SUMMARY, "failures.csv": ("failures.csv", b"where,status,error,")}


def numbered(name: str) -> Iterator[str]:
    """Yield a file's name, and then those to take in its place: summary-2.csv and so on."""
    path = PurePosixPath(name)
    yield name
    yield from (str(path.with_name(f"{path.stem}-{number}{path.suffix}")) for number in count(2))


def digest(source: Path | bytes) -> str:
    """Return the hash of some content or of a file, or nothing if there is no such file."""
    with suppress(OSError):
        if isinstance(source, bytes) or source.is_file():
            return hashlib.sha256(source if isinstance(source, bytes) else source.read_bytes()).hexdigest()
    return ""


@contextmanager
def turn_in(out: Path) -> Iterator[None]:
    """Wait until no other process writes into this folder, as far as its disk has locks."""
    lock = FileLock(out / ".sobp-lock")
    with suppress(OSError, NotImplementedError):
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


class Ledger:
    """What we wrote into ``out``, for use within `turn_in`. The ``table``, and any edited file, is the user's."""

    def __init__(self, out: Path, table: Path | None) -> None:
        self._out = out
        self._table = table and table.resolve()
        try:
            self._digests = dict(json.loads((out / LEDGER).read_bytes())["files"])
        except (OSError, ValueError, KeyError, TypeError):
            self._digests = {
                name: [digest(out / name)]
                for name, (table_name, start) in _FIRST.items()
                if digest(out / table_name) and (out / table_name).read_bytes().startswith(start)
            }

    def _is_ours(self, name: str) -> bool:
        found = digest(path := self._out / name)
        is_unchanged = bool(found) and found in self._digests.get(name, ())
        return is_unchanged and path.resolve() != self._table and not is_read_only(path)

    def _place(self, name: str) -> Path:
        """Return where a file goes: under its own name, unless the user has a file there."""
        return self._out / next(n for n in numbered(name) if not os.path.lexists(self._out / n) or self._is_ours(n))

    def write(self, files: Mapping[str, bytes]) -> list[Path]:
        """Write all of the files or none, and return where."""
        placed = {self._place(name): content for name, content in files.items()}
        # A kill may leave either version of a file.
        self._digests |= {path.name: [digest(content), digest(path)] for path, content in placed.items()}
        ledger = json.dumps({"format_version": FORMAT_VERSION, "files": self._digests}, indent=1).encode()
        write_together({self._out / LEDGER: ledger} | placed)
        for name, path in zip(files, placed, strict=True):
            if path.name != name:
                warn(f"{self._out / name} is yours or was edited, so it stays, and the new one is {path}", InputWarning)
        return list(placed)

    def remove(self, name: str) -> None:
        """Delete what we wrote under this name before."""
        self._place(name).unlink(missing_ok=True)
