import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock

import sobplib
from sobplib import CacheWarning
from sobplib.calculation import stages
from sobplib.io import cache

pytestmark = pytest.mark.usefixtures("few_orbits")

SMALL = {"theory": "paper", "e_cut": 6, "e_margin": 4, "n0": 500, "temperature_nk": 50}
SCRIPT = f"""import sobplib; gas = sobplib.Calculation(**{SMALL})
print(repr(sobplib.fit_ring_down(gas.responses()[0], gas.t_drive, gas.t_obs).energy))"""


def energy(**changes):
    return sobplib.run(**SMALL | changes)["energy_fit_r"][0]


@pytest.fixture(scope="module")
def expected():
    return energy()


def start(script, **options):
    return subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True, **options)


def test_a_second_run_computes_nothing(expected, empty_cache, monkeypatch):
    energy()
    for stage in ("ground_state", "solve_block", "sum_cloud", "sum_pairs", "sum_orbits"):
        monkeypatch.setattr(stages, stage, lambda *_: pytest.fail("computed again"))
    assert energy() == expected


@pytest.mark.parametrize(
    "change",
    [{"n0": 501}, {"nu_z_hz": 366}, {"a_bohr": 109}, {"e_cut": 7}, {"e_margin": 5}, {"probe_width_um": 3}],
    ids=str,
)
def test_every_input_is_in_the_key(expected, change, request):
    beside_others = energy(**change)
    request.getfixturevalue("empty_cache")
    assert beside_others == energy(**change) != expected


@pytest.mark.parametrize(
    ("start", "change"),
    [
        ({"mode": "0,0,1"}, {"drive": "z2"}),
        ({"mode": "0,0,1"}, {"mode": "0,0,2"}),
        ({}, {"gamma": 0.008}),
        ({"method": "hybrid", "resolution": "draft"}, {"seed": 1}),
    ],
    ids=str,
)
def test_what_tells_two_sums_apart_is_in_the_key(start, change, request):
    earlier, beside_it = energy(**start), energy(**start | change)
    request.getfixturevalue("empty_cache")
    assert beside_it == energy(**start | change) != earlier


def test_an_edit_to_the_physics_is_never_served_stale(expected, tmp_path):
    package = shutil.copytree(Path(sobplib.__file__).parent, tmp_path / "sobplib")
    source = package / "self_energy" / "landau_beliaev" / "vertices.py"
    source.write_text(source.read_text().replace("3 * g", "3.1 * g"))
    assert float(start(SCRIPT, cwd=tmp_path).communicate()[0]) != pytest.approx(expected, abs=1e-5)


def test_only_the_numerics_are_in_the_key(tmp_path, monkeypatch):
    package = shutil.copytree(Path(sobplib.__file__).parent, tmp_path / "sobplib")
    monkeypatch.setattr(cache, "__file__", package / "io" / "cache.py")

    def after(name, old, new):
        text = (package / name).read_text(encoding="utf-8")
        assert old in text
        (package / name).write_text(text.replace(old, new), encoding="utf-8")
        return cache.code_fingerprint.__wrapped__()

    key = cache.code_fingerprint()
    assert after("calculation/validity.py", "_TIED = 0.7", "_TIED = 0.8") == key
    assert after("calculation/stages.py", "take method hybrid", "try method hybrid") == key
    assert after("equilibrium/waves.py", "of quasiparticles in a mode", "of\n\n    quanta") == key
    assert after("numerics/poles.py", "# bytes of sums", "# the bytes") == key
    keys = {key, after("equilibrium/waves.py", "2 * mu", "3 * mu"), after("basis/axial.py", '"zx"', '"zy"')}
    assert len(keys) == 3


@pytest.mark.parametrize(
    "damage",
    [lambda data: data[: len(data) // 2], lambda data: b"", lambda data: data[:-90] + b"\x3f" * 8 + data[-82:]],
    ids=["truncated", "empty", "corrupt"],
)
def test_damaged_files_are_computed_again(expected, empty_cache, damage):
    energy()
    for path in empty_cache.iterdir():
        path.write_bytes(damage(path.read_bytes()))
    assert energy() == expected


def test_a_kill_during_a_write(expected, empty_cache):
    die = "import os; os.replace = lambda partial, _: (os.truncate(partial, 99), os.kill(os.getpid(), 9)); "
    assert start(die + SCRIPT).wait() == -9
    assert any(path.name.endswith(cache.PARTIAL) for path in empty_cache.iterdir())
    assert energy() == expected


def test_a_full_disk(expected, empty_cache):
    full = "import resource, numba; resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000)); "
    output, errors = start(full + SCRIPT, stderr=subprocess.PIPE).communicate()
    assert float(output) == expected
    assert "cannot write to the cache" in errors
    assert not list(empty_cache.glob(f".*{cache.PARTIAL}"))
    assert energy() == expected


def test_a_read_only_folder(expected, empty_cache, monkeypatch):
    energy(e_margin=5)  # the cloud is there, the pairs are not
    before, plain_open = set(empty_cache.iterdir()), os.open
    empty_cache.chmod(0o500)

    def open_as_a_user(path, flags, *more, **options):  # root ignores the folder's mode
        if Path(path).is_relative_to(empty_cache) and flags & os.O_WRONLY:
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        return plain_open(path, flags, *more, **options)

    monkeypatch.setattr(os, "open", open_as_a_user)
    with pytest.warns(CacheWarning, match="Permission denied"):
        assert energy() == expected
    assert {path for path in empty_cache.iterdir() if path.suffix != ".lock"} <= before
    empty_cache.chmod(0o700)


def test_a_folder_that_cannot_be_made(expected, empty_cache):
    empty_cache.touch()
    with pytest.warns(CacheWarning, match="SOBP_CACHE"):
        assert energy() == expected


def test_two_processes_filling_one_entry(expected, empty_cache):
    processes = [start(SCRIPT), start(SCRIPT)]
    assert [float(process.communicate()[0]) for process in processes] == [expected] * 2
    assert {path.stem for path in empty_cache.glob("*.lock")} == {path.stem for path in empty_cache.glob("*.h5")}
    assert {path.suffix for path in empty_cache.iterdir()} == {".h5", ".lock"}  # and nothing half written
    assert energy() == expected


def test_the_size_limit(expected, empty_cache, monkeypatch):
    monkeypatch.setenv("SOBP_CACHE_GB", "0.0002")
    assert energy() == expected
    assert sum(path.stat().st_size for path in empty_cache.iterdir()) <= 2e5


def test_a_wait_for_another_process_says_so(expected, empty_cache):
    energy()
    (entry,) = empty_cache.glob("cloudsums-*.h5")
    entry.unlink()
    with FileLock(entry.with_suffix(".lock")):
        process = start(SCRIPT, stderr=subprocess.PIPE)
        assert "waiting for another process" in process.stderr.readline()
    assert float(process.communicate()[0]) == expected


def test_only_the_modes_of_a_large_trap_go_to_the_disk(expected, empty_cache, monkeypatch):
    energy()
    assert not list(empty_cache.glob("block-*"))
    monkeypatch.setattr(stages, "held_bytes", lambda *_: 0)
    for _ in range(2):  # written, and then read
        for sums in empty_cache.glob("*sums-*"):
            sums.unlink()
        assert energy() == expected
        monkeypatch.setattr(stages, "solve_block", lambda *_: pytest.fail("computed again"))
    assert len(list(empty_cache.glob("block-*"))) > 10


def test_a_build_keeps_its_smallest_entries_and_all_earlier_ones(empty_cache):
    empty_cache.mkdir()
    earlier, *added = (empty_cache / f"spectra-{digit * 32}.h5" for digit in "0123")
    earlier.write_bytes(bytes(900))
    with cache.Cache().leaving_at_most(100):
        for path, size in zip(added, (60, 70, 30), strict=True):
            path.write_bytes(bytes(size))
    assert set(empty_cache.iterdir()) == {earlier, added[0], added[2]}
