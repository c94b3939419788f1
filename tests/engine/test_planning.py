import pickle

import numpy as np
import pytest

import sobplib
from sobplib import AccuracyWarning, Calculation, Parameters

CIGAR = {"nu_r_hz": 200, "nu_z_hz": 40, "n0": 2000, "mode": "axial_breathing"}
SLOW = {"nu_r_hz": 20, "nu_z_hz": 60, "n0": 500, "e_cut": 6}


@pytest.mark.parametrize(
    ("parameters", "method"),
    [
        ({}, "quantum"),
        ({"nu_z_hz": 129 / 4}, "quantum"),
        ({"n0": 1e5}, "hybrid"),
        ({"n0": 1e5, "e_cut": 40}, "quantum"),
        ({"n0": 1e5, "e_margin": 0}, "quantum"),
        ({"n0": 1e5, "semiclassical": True}, "quantum"),
        ({"n0": 1e5, "semiclassical": False}, "hybrid"),
        ({"n0": 1e5, "resolution": "paper"}, "quantum"),
        ({"nu_r_hz": 180, "nu_z_hz": 12, "n0": 5e4}, "hybrid"),
        ({"nu_r_hz": 200, "nu_z_hz": 14, "n0": 2e6}, "orbits"),
    ],
)
def test_auto(parameters, method, monkeypatch):
    assert Calculation(**parameters).method == method
    monkeypatch.setenv("SOBP_THREADS", "64")
    monkeypatch.setenv("SOBP_MEMORY_GB", "500")
    assert Calculation(**parameters).method == method


def test_a_change_lets_auto_choose_anew():
    large = Calculation(n0=1e5)
    assert (large.parameters.method, large.replace(n0=6000).method) == ("auto", "quantum")
    assert Calculation(**SLOW).replace(nu_r_hz=129, nu_z_hz=365).parameters.t_obs_ms == 34


def test_times_suit_a_slow_mode():
    with pytest.warns(AccuracyWarning, match="fewer than two periods"):
        results = sobplib.run(temperature_nk=5, **SLOW)
    used, period = results.parameters, 1000 / (results["epsilon"][0] * 20)
    assert (used.t_drive_ms, used.t_obs_ms) == pytest.approx((2.5 * period, 6 * period), rel=0.01)
    assert used.gamma == pytest.approx(results.settings["time_ms"] / used.t_obs_ms, rel=0.01)
    assert results["energy_fit_r"] == pytest.approx(results["energy_pole"], abs=0.005)


def test_given_times_hold():
    asked = pickle.loads(pickle.dumps(Parameters(t_obs_ms=34, gamma=0.036, **SLOW))).replace(n0=400)
    used = Calculation(asked).parameters
    assert (used.t_obs_ms, used.gamma) == (34, 0.036)
    assert used.t_drive_ms < 34


def test_auto_times_on_request():
    calculation = Calculation(t_drive_ms="auto", t_obs_ms="auto", gamma="auto")
    assert calculation.t_obs * calculation.mode.energy == pytest.approx(12 * np.pi, rel=0.01)
    assert calculation.parameters.gamma * calculation.t_obs == pytest.approx(1, rel=0.01)
    assert Calculation(t_drive_ms=100, t_obs_ms="auto").parameters.t_obs_ms > 115


@pytest.mark.parametrize("kappa", [0.12, 0.5, 2.8])
def test_names_find_the_hydrodynamic_modes(kappa):
    """Large condensates have the frequencies of superfluid hydrodynamics."""
    calculation = Calculation(nu_z_hz=129 * kappa, n0=5e5, method="orbits")
    lower, upper = np.sqrt(2 + 1.5 * kappa**2 + np.array([-0.5, 0.5]) * np.sqrt(9 * kappa**4 - 16 * kappa**2 + 16))
    expected = {"quadrupole": 2**0.5, "scissors": np.hypot(1, kappa), "radial_dipole": 1, "axial_dipole": kappa}
    expected |= {"axial_breathing": lower if kappa < 1 else upper, "radial_breathing": upper if kappa < 1 else lower}
    assert {name: calculation.find_mode(name).energy for name in expected} == pytest.approx(expected, rel=0.01)


def test_a_name_brings_its_drive():
    named = sobplib.run(e_cut=6, temperature_nk=30, **CIGAR)
    labelled = sobplib.run(e_cut=6, temperature_nk=30, **CIGAR | {"mode": named.mode, "drive": "z2"})
    assert named.to_frame().to_numpy() == pytest.approx(labelled.to_frame().to_numpy(), rel=1e-6)


def test_a_name_works_in_an_ideal_gas():
    assert Calculation(a_bohr=0, nu_z_hz=40, e_cut=6, mode="radial_breathing").mode.energy == pytest.approx(2)


def test_a_shape_that_no_mode_has_is_said():
    notes = sobplib.run(mode="quadrupole", nu_r_hz=200, nu_z_hz=20, n0=5e5, method="orbits", resolution="draft").notes
    assert "most of the shape" not in str(notes)
    assert "single-mode" not in str(notes)  # its neighbours are close, but do not couple
    notes = sobplib.run(mode="monopole", e_cut=8, temperature_nk=0).notes
    assert "motions are opposed" in str(notes)
