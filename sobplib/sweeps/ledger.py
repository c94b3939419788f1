"""Which files at the top of a sweep's folder a sweep wrote. No other is ever replaced or deleted."""

from __future__ import annotations

import json
import os
from pathlib import Path

from ..store.atomic import write_atomically
from .folder import FORMAT_VERSION, digest, numbered

_LEDGER = ".sobp-sweep.json"
# How the tables start in a folder without a ledger.
_HEADERS = {
    "summary.csv": b"point,label,species,mass_u,a_bohr,nu_r_hz,nu_z_hz,n0,mode,drive,probe_width_um,",
    "failures.csv": b"where,status,error,format_version\n",
}


class Ledger:
    """What sweeps wrote into ``out``. A file that was edited since, or is the ``table``, is the user's."""

    def __init__(self, out: Path, table: Path | None) -> None:
        self._out, self._table = out, table and table.resolve()
        self.notes: list[str] = []
        try:
            self._digests = dict(json.loads((out / _LEDGER).read_bytes())["files"])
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
        return bool(found) and found in self._digests.get(name, ()) and path.resolve() != self._table

    def place(self, name: str) -> Path:
        """Return where a file goes: under its own name, unless the user has a file there."""
        return self._out / next(n for n in numbered(name) if not os.path.lexists(self._out / n) or self._is_ours(n))

    def write(self, name: str, content: bytes) -> None:
        """Write a file in its `place`."""
        path = self.place(name)
        self._digests[path.name] = [digest(content), digest(path)]  # a kill may leave either
        ledger = {"format_version": FORMAT_VERSION, "files": self._digests}
        write_atomically(self._out / _LEDGER, json.dumps(ledger, indent=1).encode())
        write_atomically(path, content)
        if path.name != name:
            self.notes.append(f"{self._out / name} is yours or was edited, so it stays, and the new one is {path}")

    def remove(self, name: str) -> None:
        """Delete what an earlier sweep wrote in that `place`."""
        self.place(name).unlink(missing_ok=True)
