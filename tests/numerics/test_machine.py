"""Other machines: logs in place of terminals, containers, and a numba cache that cannot be trusted."""

import builtins
import io
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import sobplib
from sobplib.numerics import machine

KERNEL = """
import numba
from sobplib.numerics.compiler import _compile, compiled

def double(x):
    return 2 * x

print(compiled(double)(21), sum(_compile(double, (numba.int64,)).stats.cache_hits.values()))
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


def blas_threads():
    return {library["num_threads"] for library in machine._blas().select(user_api="blas").info()}


def set_blas_threads(count):
    with ThreadPoolExecutor(1) as passing:  # threadpoolctl ties OpenBLAS to the thread that sets it
        passing.submit(machine._blas().limit, limits=count, user_api="blas").result()


def test_calculations_that_overlap_hold_blas_to_one_thread_and_give_the_rest_back(request):
    first, second, (before,) = machine.numerics(), machine.numerics(), blas_threads()
    request.addfinalizer(lambda: set_blas_threads(before))
    set_blas_threads(3)
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        one.submit(first.__enter__).result()
        other.submit(second.__enter__).result()
        one.submit(first.__exit__, None, None, None).result()
        assert other.submit(blas_threads).result() == {1}
        other.submit(second.__exit__, None, None, None).result()
        assert blas_threads() == one.submit(blas_threads).result() == {3}


def test_a_blas_with_a_limit_for_each_thread_is_held_in_the_working_threads(monkeypatch):
    """MKL is one."""
    local = threading.local()

    class Limit:
        def __init__(self, limits, **_):
            self.before, local.threads = getattr(local, "threads", 8), limits

        def restore_original_limits(self, *_):
            local.threads = self.before

        __enter__, __exit__ = lambda self: self, restore_original_limits

    monkeypatch.setattr(machine, "_blas", lambda: SimpleNamespace(limit=Limit))
    with machine.numerics():
        assert set(machine.Threads(2).map(lambda _: getattr(local, "threads", 8), range(4), "work")) == {1}
    assert local.threads == 8


@pytest.mark.filterwarnings("ignore::sobplib.InputWarning")
@pytest.mark.usefixtures("few_orbits")
def test_numpy_may_be_set_to_raise(tmp_path):
    time_ms = np.linspace(0, 50, 60)
    table = pd.DataFrame({"temperature_nk": [1, 50], "frequency_hz": 200, "frequency_error_hz": 5})
    with np.errstate(all="raise"):
        calculation = sobplib.Calculation(theory="paper", e_cut=6, n0=500, temperature_nk=[0, 0.1, 50])
        assert np.isfinite(sobplib.run(calculation)["energy_pole"]).all()
        for response in calculation.responses():
            assert response.processes() and np.isfinite(response.spectrum().r).all()
            for fit in (
                sobplib.find_pole(response),
                sobplib.fit_ring_down(response, 10, 30),
                sobplib.fit_spectrum(response, 10),
            ):
                assert np.isfinite(fit.energy)
        assert calculation.condensate.evaluate(100, 100) == 0 == calculation.mode.evaluate(100, 100)[0]
        assert sobplib.solve_condensate(1, 100, 200).energies[0] > 0
        assert sobplib.occupation(np.array([720.0]), 1, 500) < 1e-300
        sobplib.compare(
            table, calculation.parameters.replace(temperature_nk=None), nu_r_hz=129, nu_z_hz=365, mode="2,0,1"
        ).save(tmp_path)
        assert sobplib.fit_signal(time_ms, np.exp(-time_ms / 20) * np.sin(time_ms)).damping_per_s == pytest.approx(50)


def test_numba_switched_off_is_one_message(empty_cache):
    command = [sys.executable, "-m", "sobplib", "run", "-p", "e_cut", "6"]
    done = subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "NUMBA_DISABLE_JIT is set" in done.stderr


@pytest.fixture
def kernel(tmp_path):
    """Run a small kernel in a new process, and return its answer and how often the cache served it."""

    def run(before=""):
        command = [sys.executable, "-B", "-c", f"{before}\nimport kernel"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "numba")}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    (tmp_path / "kernel.py").write_text(KERNEL)
    return run


def test_a_damaged_numba_cache_costs_one_compilation(kernel, tmp_path):
    kernel()
    for suffix, damage in [("nbi", lambda data: data[:40]), ("nbc", lambda data: data[:300] + bytes(99) + data[399:])]:
        (path,) = tmp_path.rglob(f"*.{suffix}")
        path.write_bytes(damage(path.read_bytes()))
        assert kernel() == ["42", "0"]
    assert kernel() == ["42", "1"]


def test_a_folder_that_numba_cannot_write_to_gives_way_to_the_users_cache(kernel, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    for name in ("numba", "__pycache__", "home"):
        (tmp_path / name).touch()  # a file in its place stops even root
    assert kernel() == ["42", "0"]
    (tmp_path / "home").unlink()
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
