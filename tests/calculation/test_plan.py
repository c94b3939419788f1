import pickle

import numpy as np
import pytest

import sobplib
from sobplib import Calculation, Parameters

pytestmark = pytest.mark.usefixtures("few_orbits")

CIGAR = {"nu_r_hz": 200, "nu_z_hz": 40, "n0": 2000, "mode": "axial_breathing"}
SLOW = {"nu_r_hz": 20, "nu_z_hz": 60, "n0": 500, "e_cut": 6}


@pytest.mark.parametrize(
    ("parameters", "method"),
    [
        ({}, "quantum"),
        ({"nu_z_hz": 129 / 4}, "quantum"),
        ({"n0": 1e5}, "hybrid"),
        ({"n0": 5e4}, "hybrid"),
        ({"n0": 5e4, "e_cut": 40}, "quantum"),
        ({"n0": 5e4, "e_margin": 0}, "quantum"),
        ({"n0": 1e5, "e_cut": 40}, "hybrid"),  # the mode is slow beside lambda_0
        ({"n0": 1e5, "semiclassical": True}, "quantum"),
        ({"n0": 1e5, "semiclassical": False}, "hybrid"),
        ({"n0": 5e4, "resolution": "paper"}, "quantum"),
        ({"n0": 1e5, "resolution": "paper"}, "hybrid"),
        ({"nu_r_hz": 111, "nu_z_hz": 42, "n0": 1.2e5, "mode": "scissors", "resolution": "draft"}, "hybrid"),
        ({"resolution": "draft"}, "quantum"),
        ({"nu_r_hz": 180, "nu_z_hz": 12, "n0": 5e4}, "hybrid"),
        pytest.param({"nu_r_hz": 200, "nu_z_hz": 14, "n0": 2e6}, "orbits", marks=pytest.mark.full),
    ],
)
def test_auto(parameters, method, monkeypatch):
    assert Calculation(theory="paper", **parameters).method == method
    monkeypatch.setenv("SOBP_THREADS", "64")
    monkeypatch.setenv("SOBP_MEMORY_GB", "500")
    assert Calculation(theory="paper", **parameters).method == method


@pytest.mark.parametrize(
    ("parameters", "method"),
    [
        ({}, "hybrid"),
        ({"n0": 500}, "hybrid"),
        ({"resolution": "paper"}, "hybrid"),
        ({"e_cut": 20}, "hybrid"),
        ({"nu_r_hz": 200, "nu_z_hz": 14, "n0": 2e6}, "orbits"),
        ({"nu_r_hz": 200, "nu_z_hz": 14, "n0": 2e6, "e_cut": 4}, "hybrid"),
        ({"semiclassical": True}, "quantum"),
    ],
)
def test_auto_in_the_full_theory(parameters, method):
    assert Calculation(**parameters).method == method


def test_a_change_lets_auto_choose_anew():
    large = Calculation(theory="paper", n0=1e5)
    assert (large.parameters.method, large.replace(n0=6000).method) == ("auto", "quantum")
    assert Calculation(theory="paper", **SLOW).replace(nu_r_hz=129, nu_z_hz=365).parameters.t_obs_ms == 34


@pytest.mark.parametrize("mode", ["quadrupole", "radial_breathing", "axial_breathing", "radial_dipole", "axial_dipole"])
def test_jila_keeps_its_times(mode):
    used = Calculation(theory="paper", mode=mode).parameters
    assert (used.t_drive_ms, used.t_obs_ms, used.gamma) == (14, 34, 0.036)


def test_the_times_follow_the_trap_and_the_mode_without_a_jump():
    scan = [Calculation(theory="paper", **CIGAR | {"nu_z_hz": nu_z, "e_cut": 6}) for nu_z in np.geomspace(60, 160, 12)]
    periods = np.array([each.t_obs * each.mode.energy / (2 * np.pi) for each in scan])
    assert scan[0].mode.energy < 0.6 < 1.1 < scan[-1].mode.energy
    assert periods.min() == pytest.approx(4.38, abs=0.01)
    assert np.abs(np.diff(np.log(periods))).max() < 0.1
    assert [each.parameters.gamma * each.t_obs for each in scan] == pytest.approx([0.992] * 12, abs=1e-3)


def test_a_time_that_is_left_out_makes_room_for_the_other():
    assert Calculation(theory="paper", t_drive_ms=20).parameters.t_obs_ms == 34
    assert Calculation(theory="paper", t_drive_ms=100).parameters.t_obs_ms == 150
    assert Calculation(theory="paper", nu_r_hz=1290, nu_z_hz=3650, t_obs_ms=3).parameters.t_drive_ms == 1.4


@pytest.mark.parametrize("resolution", ["draft", "paper"])
def test_auto_takes_no_sharp_cutoff_near_the_level_spacing(resolution):
    pancake = Calculation(theory="paper", nu_r_hz=50, nu_z_hz=2500, n0=2e4, mode="radial_dipole", resolution=resolution)
    assert pancake.method == "hybrid"
    assert pancake.e_cut >= 2.5 * pancake.units.kappa


def test_given_times_hold():
    asked = pickle.loads(pickle.dumps(Parameters(t_obs_ms=34, gamma=0.036, **SLOW))).replace(n0=400)
    used = Calculation(asked).parameters
    assert (used.t_obs_ms, used.gamma) == (34, 0.036)
    assert used.t_drive_ms < 34


def test_auto_times_on_request():
    calculation = Calculation(theory="paper", t_drive_ms="auto", t_obs_ms="auto", gamma="auto")
    assert calculation.t_obs * calculation.mode.energy == pytest.approx(12 * np.pi, rel=0.01)
    assert calculation.parameters.gamma * calculation.t_obs == pytest.approx(1, rel=0.01)
    assert Calculation(theory="paper", t_drive_ms=100, t_obs_ms="auto").parameters.t_obs_ms > 115


@pytest.mark.parametrize("kappa", [0.12, 0.5, 2.8])
def test_names_find_the_hydrodynamic_modes(kappa):
    """Large condensates have the frequencies of superfluid hydrodynamics."""
    calculation = Calculation(theory="paper", nu_z_hz=129 * kappa, n0=5e5, method="orbits")
    lower, upper = np.sqrt(2 + 1.5 * kappa**2 + np.array([-0.5, 0.5]) * np.sqrt(9 * kappa**4 - 16 * kappa**2 + 16))
    expected = {"quadrupole": 2**0.5, "scissors": np.hypot(1, kappa), "radial_dipole": 1, "axial_dipole": kappa}
    expected |= {"axial_breathing": lower if kappa < 1 else upper, "radial_breathing": upper if kappa < 1 else lower}
    assert {name: calculation.find_mode(name).energy for name in expected} == pytest.approx(expected, rel=0.01)


def test_a_name_brings_its_drive():
    named = sobplib.run(theory="paper", e_cut=6, temperature_nk=30, **CIGAR)
    labelled = sobplib.run(theory="paper", e_cut=6, temperature_nk=30, **CIGAR | {"mode": named.mode, "drive": "z2"})
    assert named.to_frame().to_numpy() == pytest.approx(labelled.to_frame().to_numpy(), rel=1e-6)


def test_a_name_works_in_an_ideal_gas():
    assert Calculation(
        theory="paper", a_bohr=0, nu_z_hz=40, e_cut=6, mode="radial_breathing"
    ).mode.energy == pytest.approx(2)


def test_a_shape_that_no_mode_has_is_said():
    notes = sobplib.run(
        theory="paper", mode="quadrupole", nu_r_hz=200, nu_z_hz=20, n0=5e5, method="orbits", resolution="draft"
    ).notes
    assert "most of the shape" not in str(notes)
    assert "single-mode" not in str(notes)  # its neighbours are close, but do not couple
    attractive = {"species": "Li7", "nu_z_hz": 20, "n0": 1520, "method": "orbits", "resolution": "draft"}
    notes = sobplib.run(
        theory="paper", mode="radial_breathing", temperature_nk=0, gamma=0.1, t_obs_ms=20, **attractive
    ).notes
    assert "no one mode has most of the shape radial_breathing" in str(notes)
