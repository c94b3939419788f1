import numpy as np
import pytest

import sobplib
from sobplib import AccuracyWarning, Calculation
from sobplib.self_energy.landau_beliaev import sums as spectral

HOT = [0, 0.3, 0.6, 0.8, 0.9]


def assert_errors_cover(coarse, fine):
    """Neither is exact: every sharp cutoff leaves out some of the vacuum's shift."""
    for name, error in [("energy_pole", "cutoff_error"), ("damping_pole", "damping_cutoff_error")]:
        assert np.all(abs(coarse[name] - fine[name]) <= coarse[error] + fine[error])


@pytest.mark.parametrize("mode", ["2,0,1", pytest.param("0,0,1", marks=pytest.mark.full)])
def test_cutoff_error_is_the_distance_to_a_converged_answer(mode):
    converged = sobplib.run(
        theory="paper", mode=mode, method="hybrid", e_cut=50, resolution="draft", reduced_temperature=HOT
    )
    coarse = [sobplib.run(theory="paper", mode=mode, e_cut=e_cut, reduced_temperature=HOT) for e_cut in (15, 20)]
    for name, error in [("energy_pole", "cutoff_error"), ("damping_pole", "damping_cutoff_error")]:
        ratios = np.ravel([abs(results[name] - converged[name]) / results[error] for results in coarse])
        assert np.sum(ratios > 1) <= 1  # a bar is meant to hold nine times in ten
        assert ratios.max() < 1.5
        assert name == "damping_pole" or np.median(ratios) > 1 / 3


@pytest.mark.full
@pytest.mark.parametrize(
    ("trap", "larger"),
    [
        ({}, {"resolution": "paper"}),
        ({"n0": 1000}, {"e_cut": 100, "e_margin": 30}),
        ({"species": "Li7", "n0": 600}, {"e_cut": 90}),
        ({"species": "Na23", "n0": 20000}, {"resolution": "paper"}),
        ({"nu_z_hz": 1032}, {"e_cut": 200, "e_margin": 60}),
        ({"nu_z_hz": 129, "n0": 2000}, {"e_cut": 60}),
        ({"nu_z_hz": 80, "n0": 1000}, {"e_cut": 55}),
    ],
    ids=["jila", "weak", "attractive", "sodium", "pancake", "sphere", "cigar"],
)
@pytest.mark.parametrize("mode", ["2,0,1", "0,0,1"])
def test_the_rule_for_quick(trap, larger, mode):
    quick, fine = (
        sobplib.run(theory="paper", mode=mode, reduced_temperature=HOT, **trap | more) for more in ({}, larger)
    )
    assert_errors_cover(quick, fine)
    distance = abs(quick["energy_pole"] - fine["energy_pole"])
    assert distance[:4].max() < 0.003
    assert distance[4] < 0.01


def test_quick_is_60_and_20_for_jila():
    for mode in ("2,0,1", "0,0,1", "0,1,1", "1,0,1"):
        calculation = Calculation(theory="paper", mode=mode)
        assert (calculation.e_cut, calculation.e_margin) == (60, 20)


@pytest.mark.full
def test_quick_holds_the_axial_dipole_to_five_parts_in_ten_thousand():
    results = sobplib.run(theory="paper", mode="0,1,1")
    assert results["energy_fit_r"] == pytest.approx(results.settings["kappa"], rel=5e-4)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"e_cut": 6, "reduced_temperature": 0.9}, "cutoff_error is above"),
        ({"a_bohr": 2000, "n0": 300, "reduced_temperature": 0.9}, "validity is above"),
        ({"mode": "0,0,1", "probe_width_um": 1.6}, "P_p0 is near zero"),
        ({"mode": "0,0,2", "nu_z_hz": 98, "e_cut": 10}, "single-mode theory fails"),
        ({"a_bohr": 2000, "n0": 1000, "reduced_temperature": 0.9}, "one pole does not describe"),
        ({"a_bohr": 600, "n0": 1000, "reduced_temperature": 0.9}, "not collisionless"),
        ({"gamma": 0.5}, "gamma is above a quarter"),
        ({"t_obs_ms": 14.5}, "energy_fit_r is missing"),
    ],
)
@pytest.mark.usefixtures("few_orbits")
def test_doubts_are_warned_of_and_kept(parameters, message):
    with pytest.warns(AccuracyWarning) as warned:
        results = sobplib.run(theory="paper", **{"e_cut": 20, "reduced_temperature": 0.3} | parameters)
    assert [str(warning.message) for warning in warned] == list(results.notes)
    assert message in str(results.notes)


@pytest.mark.parametrize("theory", ["full", "paper"])
def test_a_sound_result_has_no_warning(theory):
    assert sobplib.run(theory=theory).notes == ()


def test_a_result_does_not_depend_on_the_other_temperatures(jila):
    alone, among = (sobplib.run(jila, reduced_temperature=t) for t in (0.8, [0.9, 0.8, 0]))
    assert {name: column[0] for name, column in alone.columns.items()} == pytest.approx(
        {name: column[1] for name, column in among.columns.items()}, abs=1e-10
    )


@pytest.mark.usefixtures("few_orbits")
def test_new_temperatures_and_resolutions_repeat_no_pair_sum(empty_cache, monkeypatch):
    calculation = Calculation(theory="paper", e_cut=10)
    first = calculation.response(temperature_nk=100)
    sobplib.run(calculation)  # its error bars need the turned sums
    monkeypatch.setattr(spectral, "compute_vertices", lambda *_: pytest.fail("a pair sum was repeated"))
    for entry in empty_cache.iterdir():
        entry.unlink()
    results = sobplib.run(calculation, gamma=0.02, temperature_nk=[100, 200])
    assert results["de_total"][0] == pytest.approx(first.self_energy(first.mode.energy, 0.02).real)
    assert first.spectrum(np.linspace(0, 3, 5000)).r.shape == (5000,)


@pytest.mark.usefixtures("few_orbits")
def test_results_do_not_depend_on_the_threads(tmp_path, monkeypatch):
    runs = []
    for threads in ("1", "3"):
        monkeypatch.setenv("SOBP_THREADS", threads)
        monkeypatch.setenv("SOBP_CACHE", str(tmp_path / threads))
        runs.append(sobplib.run(theory="paper", e_cut=20, mode="0,0,1", reduced_temperature=[0, 0.5, 0.9]))
    for name in runs[0].columns:
        assert runs[0][name] == pytest.approx(runs[1][name], abs=1e-10, rel=0)


@pytest.mark.usefixtures("few_orbits")
def test_the_laboratory_columns_are_the_trap_columns_in_other_units():
    results = sobplib.run(theory="paper", e_cut=8, n0=500, nu_r_hz=100, temperature_nk=50)
    for name in ("pole", "fit_r"):
        assert results[f"frequency_{name}_hz"] == pytest.approx(100 * results[f"energy_{name}"])
        assert results[f"damping_{name}_per_s"] == pytest.approx(200 * np.pi * results[f"damping_{name}"])


@pytest.mark.parametrize("method", ["quantum", "hybrid"])
@pytest.mark.filterwarnings("ignore::sobplib.AccuracyWarning")
def test_a_row_is_the_same_alone_in_a_crowd_and_from_its_response(method):
    calculation = sobplib.Calculation(theory="paper", mode="0,0,1", e_cut=12, method=method, resolution="draft")
    alone, crowd = (sobplib.run(calculation.replace(temperature_nk=t)) for t in (220, np.arange(0, 260, 2)))
    for name, column in alone.columns.items():
        rounding = 1e-9 * abs(column[0]) * ("fit_r_error" in name)  # these come from products over a whole batch
        assert abs(crowd[name][110] - column[0]) <= rounding, name
    response = calculation.response(temperature_nk=220)
    fit = sobplib.fit_ring_down(response, calculation.t_drive, calculation.t_obs)
    direct = sobplib.find_pole(response).damping, fit.energy, sobplib.relative_phase(response, fit.energy)
    assert [alone[name][0] for name in ("damping_pole", "energy_fit_r", "phase_r")] == pytest.approx(direct, abs=1e-8)
