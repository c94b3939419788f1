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
# How the tables start in a folder without a ledger.
_HEADERS = {
    "summary.csv": b"point,label,species,mass_u,a_bohr,nu_r_hz,nu_z_hz,n0,mode,drive,probe_width_um,",
    "failures.csv": b"where,status,error,format_version\n",
}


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
    """What we wrote into ``out``. A file that was edited since, or is the ``table``, is the user's."""

    def __init__(self, out: Path, table: Path | None) -> None:
        self._out, self._table = out, table and table.resolve()
        self.notes: list[str] = []
        try:
            self._digests = dict(json.loads((out / LEDGER).read_bytes())["files"])
        except (OSError, ValueError, KeyError, TypeError):
            names = [
                name
                for name, start in _HEADERS.items()
                if digest(out / name) and (out / name).read_bytes().startswith(start)
            ]
            names += ["overview.png"] * ("summary.csv" in names)
            self._digests = {name: [digest(out / name)] for name in names}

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
        for name, (path, content) in zip(files, placed.items(), strict=True):
            self._digests[path.name] = [digest(content), digest(path)]  # a kill may leave either
            if path.name != name:
                self.notes.append(f"{self._out / name} is yours or was edited, so it stays, and the new one is {path}")
        ledger = json.dumps({"format_version": FORMAT_VERSION, "files": self._digests}, indent=1).encode()
        write_together({path: [content] for path, content in ({self._out / LEDGER: ledger} | placed).items()})
        return list(placed)

    def remove(self, name: str) -> None:
        """Delete what we wrote under this name before."""
        self._place(name).unlink(missing_ok=True)


@contextmanager
def open_ledger(out: Path, table: Path | None) -> Iterator[Ledger]:
    """Give one process at a time the ledger of a folder. Then warn of each file that had to take another name."""
    with turn_in(out):
        yield (ledger := Ledger(out, table))
    for note in ledger.notes:
        warn(note, InputWarning)
