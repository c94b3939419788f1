import errno
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sobplib
from sobplib import InputError, plots

FIXTURE = Path(__file__).parents[1] / "fixtures" / "results_format_1.h5"
DERIVED = "frequency_hz", "damping_per_s", "frequency_bogoliubov_hz", "condensate_fraction", "chemical_potential_nk"


@pytest.fixture(scope="module")
def results():
    return sobplib.load(FIXTURE)


@pytest.fixture
def saved(results, tmp_path):
    results.save(tmp_path / "results.h5")
    return tmp_path / "results.h5"


def assert_same(one, other):
    np.testing.assert_equal(vars(one), vars(other))
    assert list(one.columns) == list(other.columns)


def test_format_1_opens_whole(results):
    fresh = sobplib.run(results.parameters)
    assert results.parameters == sobplib.Parameters(theory="paper", e_cut=10, mode="0,0,1", temperature_nk=[0, 200])
    assert results.versions["sobplib"] == "1.0.0"
    assert "cutoff_error" in results.notes[0]
    assert results.settings == pytest.approx(fresh.settings)
    assert list(results.columns) == [*list(fresh.columns)[:28], *DERIVED]
    assert (results.method, results.mode) == (fresh.method, fresh.mode) == ("quantum", (0, 0, 1))
    for name in set(results.columns) - {"cutoff_error", "damping_cutoff_error"}:  # estimates may improve
        assert results[name] == pytest.approx(fresh[name], rel=1e-4, abs=1e-4)
    for name in ("omega", "sigma", "g", "r"):
        assert results.spectra[name] == pytest.approx(fresh.spectra[name], rel=1e-3)


@pytest.mark.usefixtures("few_orbits")
def test_format_2_opens_whole(tmp_path):
    stored = sobplib.load(FIXTURE.with_name("results_format_2.h5"))
    asked = {"method": "hybrid", "e_cut": 6, "resolution": "draft", "mode": "scissors", "atoms": 2000, "seed": 3}
    assert stored.parameters == sobplib.Parameters(theory="paper", **asked, temperature_nk=[30, 60])
    assert (stored.method, stored.mode, stored.spectra["r"].shape) == ("hybrid", (1, 1, 1), (2, 512))
    fresh = sobplib.run(stored.parameters)
    assert list(stored.columns) == [*list(fresh.columns)[:30], *DERIVED]
    for name in ("n0", "epsilon", "de_static"):
        assert stored[name] == pytest.approx(fresh[name], rel=1e-3)
    assert np.all(abs(stored["frequency_fit_r_hz"] - fresh["frequency_fit_r_hz"]) < fresh["frequency_fit_r_error_hz"])
    plots.draw_results(plots.panels()[1], stored, "damping")
    for each in (stored, fresh):
        each.save(tmp_path / "again.h5")
        assert_same(sobplib.load(tmp_path / "again.h5"), each)
    assert (fresh.method, fresh.mode, fresh.parameters.mode) == ("hybrid", (1, 1, 1), "scissors")
    assert "frequency_error_hz" in fresh and "frequency_error_hz" not in stored


def test_format_3_opens_whole_as_the_papers_theory(tmp_path):
    path = FIXTURE.with_name("results_format_3.h5")
    stored = sobplib.load(path)
    with h5py.File(path) as file:
        np.testing.assert_equal(list(stored.columns.values())[:32], [each[()] for each in file["columns"].values()])
    assert (stored.parameters.theory, stored.parameters.collisions, stored.method) == ("paper", False, "orbits")
    assert "110 Bohr radii" in " ".join(stored.assumptions)
    fresh = sobplib.run(stored.parameters)
    assert list(stored.columns) == list(fresh.columns)
    assert stored.settings == pytest.approx(fresh.settings)
    # Another processor follows other orbits, so the two agree only within their noise.
    for name, bar in [("frequency_hz", "frequency_error_hz"), ("damping_per_s", "damping_error_per_s")]:
        assert np.all(abs(stored[name] - fresh[name]) < stored[bar])
    stored.save(tmp_path / "again.h5")
    assert_same(sobplib.load(tmp_path / "again.h5"), stored)


def test_a_notebook_shows_the_short_table_even_without_error_bars(results):
    shown = results._repr_mimebundle_()
    assert shown["text/plain"] == str(results)
    for text in shown.values():
        assert "Theory paper, without collisions, by method quantum" in text
        assert f"{results['frequency_fit_r_hz'][1]:.5g}" in text


@settings(max_examples=25)
@given(st.lists(st.floats(), min_size=1, max_size=5), st.lists(st.text(), max_size=3), st.floats(1, 1e9))
def test_round_trip(results, tmp_path_factory, values, notes, atoms):
    columns = dict.fromkeys(results.columns, np.array(values))
    changed = replace(results, columns=columns, notes=tuple(notes), parameters=results.parameters.replace(n0=atoms))
    path = tmp_path_factory.getbasetemp() / "round_trip.h5"
    changed.save(path)
    assert_same(sobplib.load(path), changed)


def test_plain_h5py_reads_it(results, saved):
    with h5py.File(saved) as file:
        assert file.attrs["format_version"] == 4
        assert list(file["columns/energy_pole"]) == list(results["energy_pole"])
        assert file["columns/temperature_nk"].attrs["unit"] == "nK"
        assert json.loads(file["parameters"][0])["e_cut"] == 10
        assert "numpy" in json.loads(file["versions"][0])


def test_a_newer_format_says_so(saved):
    with h5py.File(saved, "a") as file:
        file.attrs["format_version"] = 5
    with pytest.raises(InputError, match="format version 5.*upgrade sobplib"):
        sobplib.load(saved)


def test_damage_is_never_a_wrong_number(results, saved):
    content, number = saved.read_bytes(), results["energy_pole"].tobytes()
    for damaged in (content[:-2000], content.replace(number, number[::-1]), b"energy,damping"):
        saved.write_bytes(damaged)
        with pytest.raises(InputError, match="is damaged"):
            sobplib.load(saved)


def test_saving_over_a_file_that_is_open_elsewhere(results, saved):
    script = "import h5py, sys; f = h5py.File(sys.argv[1], 'a'); print(flush=True); input(); print(f['notes'][0])"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script, saved], **pipes) as reader:
        reader.stdout.readline()
        assert_same(sobplib.load(saved), results)
        replace(results, notes=("new",)).save(saved)
        assert "cutoff_error" in reader.communicate("\n")[0]
    assert sobplib.load(saved).notes == ("new",)


def test_a_full_disk_keeps_the_earlier_file(results, saved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space left.*results.h5"):
        replace(results, notes=("new",)).save(saved)
    assert_same(sobplib.load(saved), results)
    assert list(saved.parent.iterdir()) == [saved]


def test_a_kill_during_a_write_keeps_the_earlier_file(results, saved):
    script = (
        "import os, sys, sobplib; os.fsync = lambda file: (os.ftruncate(file, 99), os.kill(os.getpid(), 9));"
        "sobplib.load(sys.argv[1]).save(sys.argv[1])"
    )
    assert subprocess.run([sys.executable, "-c", script, saved]).returncode == -9
    assert_same(sobplib.load(saved), results)
    assert list(saved.parent.iterdir()) == [saved]


def test_only_a_results_file_that_can_be_written_is_replaced(results, saved):
    (mine := saved.with_name("mine.csv")).write_text("my points")
    h5py.File(shots := saved.with_name("shots.h5"), "w").close()
    saved.chmod(0o444)
    for path, cause in [(mine, "not a results file"), (shots, "not a results file"), (saved, "read-only")]:
        before = path.read_bytes()
        with pytest.raises(InputError, match=cause):
            replace(results, notes=("new",)).save(path)
        assert path.read_bytes() == before


def test_saving_goes_home_through_a_link_and_keeps_the_permissions(results, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (target := tmp_path / "archive.h5").touch()
    target.chmod(0o640)
    (tmp_path / "latest.h5").symlink_to(target)
    results.save("~/latest.h5")
    assert (tmp_path / "latest.h5").is_symlink()
    assert target.stat().st_mode & 0o777 == 0o640
    assert sobplib.load("~/archive.h5").parameters == results.parameters
