"""The modules and data beside a user's notebook. Each point runs among copies of them, in a folder of its own."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fnmatch import fnmatch
from itertools import islice
from pathlib import Path

from ..errors import InputWarning, warn
from ..io.cache import Cache
from ..io.ledger import LEDGER, digest

_LONG_AGO = 1e9  # the time of every copy, so that a write shows
_MOST_ENTRIES = 20_000
_CARRIED_BYTES = 50_000_000  # travel with the points, so that a cluster needs no shared disk
_COPIED_BYTES = 500_000_000  # besides the files that the notebook names
_NOT_THE_USERS = ("point.json", "pyvenv.cfg", "conda-meta")  # the marks of a point's folder, or of an environment
_SUMMARIES = ("summary*.csv", "failures*.csv", "overview*.png")
_LOGS = ("slurm-*.out", "nohup.out")


@dataclass(frozen=True)
class Surroundings:
    """The files under ``home`` when a sweep starts, by relative name. The ``stamp`` changes when one of them does."""

    home: Path = Path()
    stamp: str = ""
    names: tuple[str, ...] = ()  # of the folders too, which end in a slash
    carried: Mapping[str, bytes] = field(default_factory=dict)
    too_large: frozenset[str] = frozenset()

    def unpack(self, folder: Path) -> dict[str, int]:
        """Fill a folder, and return the time of each copy. Other files become links, to nothing unless read-only."""
        times = {}
        for name in self.names:
            source = self.home / name
            target = folder / name
            (target if name.endswith("/") else target.parent).mkdir(parents=True, exist_ok=True)
            if name.endswith("/"):
                continue
            if name in self.carried:
                target.write_bytes(self.carried[name])
            elif name not in self.too_large and os.access(source, os.R_OK):
                shutil.copyfile(source, target)
            else:  # a write must not reach the user's own file, and a pattern must not miss it in silence
                is_safe = os.access(source, os.R_OK) and not os.access(source, os.W_OK)
                with suppress(OSError):
                    target.symlink_to(source if is_safe else f".{target.name}.not-copied")
                continue
            target.chmod(0o755 if os.access(source, os.X_OK) else 0o644)
            os.utime(target, (_LONG_AGO, _LONG_AGO))
            times[name] = target.stat().st_mtime_ns
        return times


def _walk(home: Path) -> Iterator[Path]:
    """Yield the files and folders under ``home``, the nearest first."""
    ours = Path(__file__).parents[1], Cache().folder, Path(tempfile.gettempdir())
    folders = [home]
    seen = {home, *(path.resolve() for path in ours)}
    for folder in folders:
        for path in sorted(folder.iterdir()):
            if ".sobp-" in path.name or not os.access(path, os.R_OK):
                continue
            if path.is_file():
                yield path
            elif path.is_dir() and not path.name.startswith((".", "__pycache__")) and path.resolve() not in seen:
                seen.add(path.resolve())
                if os.access(path, os.X_OK) and not any((path / mark).exists() for mark in _NOT_THE_USERS):
                    folders.append(path)
                    yield path


def _is_a_by_product(path: Path, table: Path | None) -> bool:
    """Tell whether a file changes because a sweep runs: a table of points, a log or a summary."""
    for stream in (1, 2):
        with suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(stream)):
                return True
    patterns = (*_LOGS, *_SUMMARIES) if (path.parent / LEDGER).exists() else _LOGS
    return any(fnmatch(path.name, pattern) for pattern in patterns) or (table is not None and path.samefile(table))


def look_around(notebook: Path, text: str, table: Path | None) -> Surroundings:
    """Return the surroundings of a notebook. The files that its ``text`` names come first, and then the smallest."""
    home = notebook.absolute().parent.resolve()
    paths = [path for path in islice(_walk(home), _MOST_ENTRIES) if path != home / notebook.name]
    carried = {}
    too_large = []
    stamps = {}
    total = 0
    for path in sorted(filter(Path.is_file, paths), key=lambda path: (path.name not in text, path.stat().st_size)):
        name = path.relative_to(home).as_posix()
        status = path.stat()
        is_named = path.name in text
        total += status.st_size if status.st_size < _CARRIED_BYTES or not is_named else 0
        if max(total, status.st_size) < _CARRIED_BYTES:
            carried[name] = path.read_bytes()
        elif total > _COPIED_BYTES and not is_named:
            too_large.append(name)
        if is_named or not _is_a_by_product(path, table):
            stamps[name] = digest(carried[name]) if status.st_size < 1e6 and name in carried else status.st_mtime_ns
    if left_out := [name for name in too_large if os.access(home / name, os.W_OK)]:
        lack = f"{home} holds too much to copy, so the notebook cannot read {left_out[0]} or larger files"
        warn(f"{lack}; if it needs them, make them read-only or give their absolute paths", InputWarning)
    if len(paths) >= _MOST_ENTRIES - 1:
        warn(f"{home} holds too many files, so the notebook finds only the nearest {_MOST_ENTRIES:,}", InputWarning)
    names = tuple(path.relative_to(home).as_posix() + "/" * path.is_dir() for path in paths)
    return Surroundings(home, digest(repr(sorted(stamps.items())).encode()), names, carried, frozenset(too_large))
