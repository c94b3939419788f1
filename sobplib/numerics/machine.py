"""Threads, progress bars, paths and the limits that the environment sets."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from itertools import accumulate, groupby
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from threadpoolctl import ThreadpoolController
from tqdm import tqdm

from ..errors import InputError

T = TypeVar("T")
R = TypeVar("R")

_MEMORY_GB = 4.0
_INTERPRETER_BYTES = 3e8

# The environment of a process that shares the machine with others of its kind.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class Memory(NamedTuple):
    """The bytes that all threads share, and those that each one needs."""

    shared: float
    each: float = 1.0

    def beside(self, other: Memory) -> Memory:
        """Return the memory for two stages that are both kept, while the threads work on one at a time."""
        return Memory(self.shared + other.shared, max(self.each, other.each))


def setting(name: str, default: float) -> float:
    """Return the positive number in an environment variable."""
    text = os.environ.get(name, "").strip()
    try:
        if 0 < (value := float(text or default)) < 1e9:
            return value
    except ValueError:
        pass
    raise InputError(f"{name} must be a number above 0, not {text!r}; correct or unset it")


def user_path(path: str | os.PathLike[str]) -> Path:
    """Return a path that a user gave, with ``~`` as the home folder."""
    return Path(os.path.expanduser(path))


def cores() -> int:
    """Return how many threads to use: SOBP_THREADS, else OMP_NUM_THREADS, else every core we may use."""
    from loky import cpu_count  # it knows the affinity, and a container's quota

    shared = os.environ.get("OMP_NUM_THREADS", "")
    return max(int(setting("SOBP_THREADS", (int(shared) if shared.isdigit() else 0) or cpu_count())), 1)


def memory_limit() -> float:
    """Return the bytes that one calculation may take."""
    return 1e9 * setting("SOBP_MEMORY_GB", _MEMORY_GB)


def workers_within_limit(memory: Memory, states: float, cure: str) -> int:
    """Return how many threads fit into the memory limit, and refuse if not even one does."""
    free = memory_limit() - _INTERPRETER_BYTES - memory.shared
    if free < memory.each:
        needed = (_INTERPRETER_BYTES + memory.shared + memory.each) / 1e9
        raise InputError(
            f"this problem would need about {needed:,.1f} GB of memory, for blocks of {states:,.0f} states, "
            f"and the limit is {memory_limit() / 1e9:g} GB; {cure}, or raise the limit with SOBP_MEMORY_GB"
        )
    return min(cores(), int(free / memory.each))


@cache
def _blas() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  (SciPy brings a BLAS of its own, which must be loaded to be seen)

    return ThreadpoolController()


class _SharedLimit:
    """One limit on BLAS for the whole process, from when the first calculation starts until the last one ends.

    If each restored what it had found, two that overlap could leave the process with one thread. The limit is set
    and lifted in a passing thread, because some libraries keep one for each thread, which this must leave alone.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                with ThreadPoolExecutor(1) as passing:
                    self._limit = passing.submit(_blas().limit, limits=1, user_api="blas").result()
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                with ThreadPoolExecutor(1) as passing:
                    passing.submit(self._limit.restore_original_limits).result()


_SHARED_LIMIT = _SharedLimit()


@contextmanager
def numerics() -> Iterator[None]:
    """Keep BLAS to one thread, and let a tiny number underflow to zero whatever `numpy.seterr` says.

    Blocks run faster side by side, and round the same on any machine size.
    """
    import numpy as np

    with _SHARED_LIMIT, _blas().limit(limits=1, user_api="blas"), np.errstate(under="ignore"):
        yield


def ipython_shell() -> Any:
    """Return the running IPython shell, or None."""
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


class _NotebookLine:
    """A stream that shows only its latest line. JupyterLab would keep a bar on standard error, in a red box."""

    encoding = "utf-8"
    _handle = None

    def write(self, text: str) -> None:
        from IPython.display import display

        bundle = {"text/plain": line} if (line := text.strip()) else {}
        if self._handle:
            self._handle.update(bundle, raw=True)
        elif line:
            self._handle = display(bundle, raw=True, display_id=True)


def progress(items: Iterable[T], description: str, total: int) -> Iterable[T]:
    """Show a bar on long work, in a terminal or a live notebook, unless TQDM_DISABLE is set."""
    if (kernel := getattr(ipython_shell(), "kernel", None)) is not None:
        is_watched = getattr(kernel, "_allow_stdin", True)
        place = {"file": _NotebookLine(), "position": 0}
    else:
        is_watched = sys.stderr is not None and sys.stderr.isatty()
        place = {}
    hidden = bool(os.environ.get("TQDM_DISABLE")) or not is_watched
    return tqdm(items, description, total, leave=False, disable=hidden, delay=1, mininterval=0.2, **place)


def say(message: str) -> None:
    """Write a line to standard error, above any bar."""
    tqdm.write(message, file=sys.stderr)


class Threads(NamedTuple):
    """So many ``workers``. A sum is cut into ``lanes``, whose number is the same on any machine, as is its rounding."""

    workers: int
    lanes: int = 1

    def map(self, work: Callable[[T], R], items: Sequence[T], name: str) -> Iterator[R]:
        """Run ``work`` on the items side by side, and yield in their order, so that a sum does not depend on timing."""
        pool = ThreadPoolExecutor(self.workers)
        try:
            yield from progress(pool.map(numerics()(work), items), name, len(items))
        finally:
            pool.shutdown(cancel_futures=True)


def in_runs(items: Sequence[T], costs: Sequence[float], count: int) -> list[Sequence[T]]:
    """Cut the items into at most ``count`` runs, each cheaper than the last, so that threads end together."""
    total = sum(costs)
    spent = accumulate(costs, initial=0.0)
    places = [int(count * (1 - max(1 - before / total, 0) ** 0.6)) for _, before in zip(items, spent, strict=False)]
    return [[item for _, item in run] for _, run in groupby(zip(places, items, strict=True), itemgetter(0))]
