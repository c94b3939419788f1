"""Writing a file so that it is either whole or untouched."""

from __future__ import annotations

import os
import stat
import uuid
from contextlib import suppress
from pathlib import Path

PARTIAL = ".sobp-partial"


def write_atomically(path: Path, *chunks: bytes | memoryview, durable: bool = True) -> None:
    """Write beside ``path``, then rename over it. A reader with the old file open keeps that one.

    A symbolic link stays, and its target is written. A file keeps its permissions.
    ``durable`` also waits for the disk, so that a power cut cannot leave an empty file.
    """
    if path.exists() and not path.is_file():  # a device or a pipe, which must stay one
        with path.open("wb") as file:
            return file.writelines(chunks)
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".{uuid.uuid4().hex}{PARTIAL}")
    try:
        with partial.open("xb") as file:
            _inherit(partial, target)
            file.writelines(chunks)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        os.replace(partial, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if partial.exists():
            partial.unlink()


def _inherit(new: Path, old: Path) -> None:
    """Pass on the permissions, group and owner of an earlier file, as far as there is one and we may."""
    with suppress(OSError, AttributeError):
        status = old.stat()
        new.chmod(stat.S_IMODE(status.st_mode))
        os.chown(new, -1, status.st_gid)
        os.chown(new, status.st_uid, -1)
