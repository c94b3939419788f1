"""How the kernels are compiled. Importing this loads numba, which takes a while."""

from __future__ import annotations

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.serialize import dumps

# Numba sees an edit to a kernel's own file only, so this enters every seal.
_VECTORS = zlib.crc32(Path(__file__).with_name("vectors.py").read_bytes())


class _Sealed:
    """Stands in front of numba's files for one kernel, so that no trouble with them costs more than a compilation.

    Numba itself raises on a full disk or a truncated file, and would run damaged machine code.
    """

    def __init__(self, files: Any) -> None:
        self._files = files

    def flush(self) -> None:
        with suppress(OSError):
            self._files.flush()

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # a damaged pickle can raise anything
            seal, content = self._files.load(key)
            if seal == zlib.crc32(content, _VECTORS):
                saved_key, data = pickle.loads(content)
                return data if saved_key == key else None
        return None

    def save(self, key: Any, data: Any) -> None:
        content = dumps((key, data))
        for _ in range(2):
            with suppress(Exception):
                return self._files.save(key, (zlib.crc32(content, _VECTORS), content))
            self.flush()  # which mends a damaged index


def compiled(function: Callable[..., Any]) -> Any:
    """Compile a function to run outside the interpreter's lock, and keep the machine code if possible."""
    options: dict[str, Any] = {"nogil": True, "fastmath": True, "error_model": "numpy"}
    try:  # numba falls back on the user's cache folder if the package is read-only
        kernel: Any = numba.njit(cache=True, **options)(function)
        kernel._cache._cache_file = _Sealed(kernel._cache._cache_file)
        kernel._cache._guard_against_spurious_io_errors = lambda: suppress(OSError)
    except (RuntimeError, OSError, AttributeError):  # no folder can be written, or this numba is built otherwise
        return numba.njit(**options)(function)
    return kernel
