"""Other machines: logs in place of terminals, containers, and a numba cache that cannot be trusted."""

import builtins
import io
import os
import subprocess
import sys
import time

import pytest

from sobplib import machine

KERNEL = """
from sobplib.physics.compiler import compiled

@compiled
def double(x):
    return 2 * x

print(double(21), sum(double.stats.cache_hits.values()))
"""


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(("stream", "shown"), [(io.StringIO, False), (Terminal, True)])
def test_a_bar_goes_to_a_terminal_only(monkeypatch, stream, shown):
    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    monkeypatch.setattr(sys, "stderr", stream())
    bar = machine.progress(range(2), "points", 2)
    assert bar.disable != shown
    for _ in bar:
        time.sleep(0.6)
    assert ("points" in sys.stderr.getvalue()) == shown


def test_a_containers_quota_limits_the_threads(monkeypatch):
    quota, plain_open, exists = "/sys/fs/cgroup/cpu.max", open, os.path.exists
    for name in ("SOBP_THREADS", "OMP_NUM_THREADS"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)))
    monkeypatch.setattr(os.path, "exists", lambda path: path == quota or exists(path))
    monkeypatch.setattr(
        builtins,
        "open",
        lambda path, *a, **k: io.StringIO("250000 100000") if path == quota else plain_open(path, *a, **k),
    )
    assert machine.cores() == 3


def test_every_blas_is_held_to_one_thread():
    with machine.one_blas_thread():
        threads = [library["num_threads"] for library in machine._blas().select(user_api="blas").info()]
    assert set(threads) == {1}


@pytest.fixture
def kernel(tmp_path):
    """Run a small kernel in a new process, and return its answer and how often the cache served it."""

    def run(before=""):
        command = [sys.executable, "-B", "-c", f"{before}\nimport kernel"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "numba")}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    (tmp_path / "kernel.py").write_text(KERNEL)
    return run


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        ("nbi", lambda data: data[:40]),
        ("nbc", lambda data: b""),
        ("nbc", lambda data: data[:300] + bytes(99) + data[399:]),
    ],
    ids=["index", "empty", "machine code"],
)
def test_a_damaged_numba_cache_costs_one_compilation(kernel, tmp_path, suffix, damage):
    kernel()
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [kernel(), kernel()] == [["42", "0"], ["42", "1"]]


def test_a_full_numba_cache_costs_one_compilation(kernel):
    assert kernel("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))") == ["42", "0"]


def test_runs_keep_their_order_and_shrink():
    runs = machine.in_runs(range(1000), [1.0] * 1000, 8)
    assert [item for run in runs for item in run] == list(range(1000))
    assert len(runs) == 8
    assert sorted(runs, key=len, reverse=True) == runs
    assert len(runs[-1]) < len(runs[0]) / 4
    assert machine.in_runs([], [], 8) == []
