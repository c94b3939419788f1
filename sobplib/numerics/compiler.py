"""How the kernels are compiled. Importing this loads numba, which takes a while."""

import threading
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any

import numba

from ..errors import InputError

if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
    raise InputError("NUMBA_DISABLE_JIT is set, but the sums run only as compiled code; unset it")

_OPTIONS: dict[str, Any] = {"nogil": True, "fastmath": True, "error_model": "numpy"}
_ONE_AT_A_TIME = threading.Lock()

inner = numba.njit(**_OPTIONS)  # for what a kernel calls, which is kept as a part of that kernel


def _seal(files: list[Path]) -> bytes:
    """Return a checksum of numba's files. It sees an edit to a kernel's own file only, so two more sources count."""
    sources = [Path(__file__), Path(__file__).with_name("vectors.py")]
    return str(zlib.crc32(b"".join(path.read_bytes() for path in [*sources, *sorted(files)]))).encode()


@cache
def _compile(function: Callable[..., Any], types: tuple[Any, ...]) -> Any:
    """Load a kernel from numba's cache if its files there are as we left them, and else compile it.

    Numba itself raises on a full disk or a truncated file, and would run damaged machine code.
    """
    with suppress(OSError, RuntimeError):  # the second says that no folder can be written
        kernel: Any = numba.njit(cache=True, **_OPTIONS)(function)
        folder = Path(kernel.stats.cache_path)
        name = f"{Path(function.__code__.co_filename).stem}.{function.__name__}"
        seal = folder / f"{name}.seal"
        pattern = f"{name}-*.nb[ic]"
        if not seal.exists() or seal.read_bytes() != _seal(list(folder.glob(pattern))):
            for path in folder.glob(pattern):
                path.unlink(missing_ok=True)
        with suppress(OSError):  # the kernel is compiled before it is saved
            kernel.compile(types)
            if not kernel.stats.cache_hits:
                seal.write_bytes(_seal(list(folder.glob(pattern))))
        if kernel.signatures:
            return kernel
    return inner(function)


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a kernel to run outside the interpreter's lock, and keep the machine code if possible."""

    @wraps(function)
    def call(*arguments: Any) -> Any:
        with _ONE_AT_A_TIME:
            kernel = _compile(function, tuple(map(numba.typeof, arguments)))
        return kernel(*arguments)

    return call
