"""The modules and data beside a user's notebook. Each point runs among copies of them, in a folder of its own."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import stat
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

LONG_AGO = 1e9  # the time of every copy, so that a write shows, and on most disks a read
_MOST_ENTRIES = 20_000
_CARRIED_BYTES = 50_000_000  # of the files that a notebook names, which travel with each point
_COPIED_BYTES = 50_000_000  # of the others. The rest are linked
_COMPARED_BYTES = 1_000_000  # a larger file counts as changed when its time does
_NOT_THE_USERS = ("point.json", "pyvenv.cfg", "conda-meta")  # the marks of a point's folder, or of an environment


@dataclass(frozen=True)
class Luggage:
    """What one point finds beside its notebook. Its ``repr`` changes when a file that the notebook names does."""

    named: Mapping[str, str] = field(default_factory=dict)  # the stamp of each
    carried: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    home: str = field(default="", repr=False)
    sizes: Mapping[str, int] = field(default_factory=dict, repr=False)  # of all files in ``home``, smallest first
    spelt_out: frozenset[str] = field(default=frozenset(), repr=False)  # those that are copied at any size
    folders: tuple[str, ...] = field(default=(), repr=False)

    def unpack(self, folder: Path) -> dict[str, int]:
        """Fill a folder, as far as this machine can see ``home``. Return when each file was last changed."""
        room, changed = _COPIED_BYTES, {}
        for name in self.folders:
            (folder / name).mkdir(parents=True, exist_ok=True)
        for name, size in self.sizes.items():
            source, target = Path(self.home, name), folder / name
            if name not in self.carried and not os.access(source, os.R_OK):
                continue
            if name in self.carried:
                target.write_bytes(self.carried[name])
            elif name in self.spelt_out or name.startswith("output/") or (room := room - size - 25_000) > 0:
                shutil.copyfile(source, target)
            else:
                target.symlink_to(source)
            if not target.is_symlink():
                target.chmod(0o755 if os.access(source, os.X_OK) else 0o644)
            os.utime(target, (LONG_AGO, LONG_AGO), follow_symlinks=False)
            changed[name] = target.lstat().st_mtime_ns
        return changed


def _walk(home: Path, skipped: set[Path]) -> Iterator[tuple[str, os.stat_result]]:
    """Yield the files and folders under ``home``, the nearest first."""
    folders, seen, count = deque([home]), {*skipped, home}, 0
    while folders and count < _MOST_ENTRIES:
        with suppress(OSError):
            for path in sorted(folders.popleft().iterdir()):
                count += 1
                with suppress(OSError):
                    if path.is_file() and path not in skipped:
                        yield path.relative_to(home).as_posix(), path.stat()
                    elif (
                        path.is_dir() and not path.name.startswith((".", "__pycache__")) and path.resolve() not in seen
                    ):
                        seen.add(path.resolve())
                        if not any((path / mark).exists() for mark in _NOT_THE_USERS):
                            folders.append(path)
                            yield path.relative_to(home).as_posix(), path.stat()


class Surroundings:
    """The files beside ``notebook`` as they are when a sweep starts. Those in ``skipped`` do not count."""

    def __init__(self, notebook: Path, code: str, skipped: Iterable[Path]) -> None:
        self._home = notebook.absolute().parent.resolve()
        ours = {self._home / notebook.name, Path(__file__).parents[1].resolve(), *(path.resolve() for path in skipped)}
        entries = sorted(_walk(self._home, ours), key=lambda entry: entry[1].st_size)
        self._found = {name: status for name, status in entries if stat.S_ISREG(status.st_mode)}
        self._folders, self._code = tuple(name for name, _ in entries if name not in self._found), code
        self._sizes = {name: status.st_size for name, status in self._found.items()}
        self._by_word: dict[str, list[str]] = defaultdict(list)
        self._modules: dict[str, list[str]] = defaultdict(list)
        for name in self._found:
            for part in Path(name).parts:
                self._by_word[part].append(name)
                self._modules[part.removesuffix(".py")] += [name] * name.endswith(".py")
        self._contents: dict[str, bytes] = {}
        self._stamps: dict[str, str] = {}
        self._named = self._named_in(code, set())

    def _content(self, name: str) -> bytes:
        if name not in self._contents:
            self._contents[name] = (self._home / name).read_bytes() if os.access(self._home / name, os.R_OK) else b""
        return self._contents[name]

    def _named_in(self, code: str, known: set[str]) -> set[str]:
        """Add the files and folders that the code quotes or imports, and those that such a module does."""
        quoted = (
            word for text in re.findall(r"""["'](.*?)["']|%run (.*)""", code) for word in "".join(text).split("/")
        )
        imported = re.findall(r"\w+", " ".join(re.findall(r"(?m)^\s*(?:from|import)\s([^#\n]*)", code)))
        files = {name for word in quoted for name in self._by_word.get(word, ())}
        new = files.union(*(self._modules.get(word, ()) for word in imported)) - known
        known |= new
        for name in (name for name in new if name.endswith(".py")):
            self._named_in(self._content(name).decode(errors="replace"), known)
        return known

    def stamp(self, name: str) -> str:
        """Return what changes with a file's content, or with the names in a folder."""
        if name not in self._stamps:
            if (status := self._found.get(name)) is None:
                content = repr(
                    sorted(other for other in self._found if (other.rpartition("/")[0] or ".") == name)
                ).encode()
            elif status.st_size < _COMPARED_BYTES:
                content = self._content(name)
            else:
                content = repr((status.st_size, status.st_mtime_ns)).encode()
            self._stamps[name] = hashlib.sha256(content).hexdigest()
        return self._stamps[name]

    def pack(self, texts: Iterable[str]) -> Luggage:
        """Return the luggage of a point whose own parameters hold these texts."""
        quoted = " ".join(f'"{text}"' for text in texts)
        named, room = self._named_in(quoted, set(self._named)), _CARRIED_BYTES
        spelt_out = frozenset(name for name in named if name.rpartition("/")[2] in self._code + quoted)
        ordered = sorted(named, key=lambda name: (self._sizes[name], name))
        stamps = {name: self.stamp(name) for name in ordered}
        carried = {name: self._content(name) for name in ordered if (room := room - self._sizes[name]) > 0}
        return Luggage(stamps, carried, str(self._home), self._sizes, spelt_out, self._folders)
