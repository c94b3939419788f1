"""Writing files so that they are either whole or untouched."""

import os
import stat
import uuid
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from errno import EACCES
from pathlib import Path

from ..errors import InputError

PARTIAL = ".sobp-partial"


def is_read_only(path: Path) -> bool:
    """Tell whether a file or folder is there and protected. Root could write to it, but should not."""
    return os.path.exists(path) and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222)


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be made or written, before anything is computed for it."""
    nearest = next(each for each in (folder, *folder.absolute().parents) if os.path.lexists(each))
    if not nearest.is_dir() or is_read_only(nearest):
        raise InputError(f"the folder {folder} cannot be written; choose another")


def write_atomically(path: Path, content: bytes | memoryview, durable: bool = True) -> None:
    """Write one file, as `write_together` does."""
    write_together({path: content}, durable)


def write_together(files: Mapping[Path, bytes | memoryview], durable: bool = True) -> None:
    """Write all the files beside their places, and only then rename them. A reader with an old one open keeps that.

    A symbolic link stays, and its target is written. A file keeps its permissions.
    ``durable`` also waits for the disk, so that a power cut cannot leave an empty file.
    """
    drafts = {}
    try:
        with ExitStack() as stack:
            for path, content in files.items():
                if is_read_only(path):
                    raise OSError(EACCES, "the file is read-only")
                if path.exists() and not path.is_file():  # a device or a pipe, which must stay one
                    path.write_bytes(content)
                    continue
                target = Path(os.path.realpath(path))
                partial = target.with_name(f".{uuid.uuid4().hex}{PARTIAL}")
                stack.callback(partial.unlink, missing_ok=True)
                file = stack.enter_context(open(partial, "wb", opener=_nameless))
                file.write(content)
                file.flush()
                if durable:
                    os.fsync(file.fileno())
                drafts[path] = file.fileno(), partial, target
            for path, (descriptor, partial, target) in drafts.items():  # noqa: B007 (the error names the path)
                if not partial.exists():
                    os.link(f"/proc/self/fd/{descriptor}", partial, src_dir_fd=descriptor)
                _inherit(partial, target)
            for _, partial, target in drafts.values():
                os.replace(partial, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def _nameless(path: str, flags: int) -> int:
    """Open a file that has no name yet, so that a killed writer leaves nothing. Only Linux has those, on most disks."""
    try:
        return os.open(os.path.dirname(path), os.O_TMPFILE | os.O_WRONLY, 0o666)
    except (AttributeError, OSError):
        return os.open(path, flags, 0o666)


def _inherit(new: Path, old: Path) -> None:
    """Pass on the permissions, group and owner of an earlier file, as far as there is one and we may."""
    with suppress(OSError, AttributeError):
        status = old.stat()
        new.chmod(stat.S_IMODE(status.st_mode))
        os.chown(new, -1, status.st_gid)
        os.chown(new, status.st_uid, -1)
