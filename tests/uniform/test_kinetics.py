"""The response of a colliding uniform gas, against sum rules, thermodynamics and transport coefficients."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.sound_scans import jumps, scan
from sobplib import Kinetics, Medium, UniformGas, run
from sobplib.uniform.collisions import collide
from sobplib.uniform.medium import condensed
from sobplib.uniform.sounds import condensate_sound, other_sound

POTASSIUM = {"species": "K39", "a_bohr": 480, "density_per_um3": 7.9, "wavelength_um": 100, "resolution": "draft"}


@pytest.fixture(scope="module", params=[30, 126])
def wave(request):
    return UniformGas(**POTASSIUM).kinetics(temperature_nk=request.param)


def pressure_and_entropy(medium):
    """Return P, and the entropy of one atom."""
    g, field, kt, n = medium.g, medium.mean_field, medium.kt, medium.density
    filled = 1 / np.expm1(medium.energies / kt)
    logarithm = medium.filled / filled @ np.log1p(filled)
    pressure = 1.5 * g * n**2 - field * n - g * medium.excited**2 / 2 - 8 * field**2.5 / (15 * np.pi**2)
    return pressure + kt * logarithm, (logarithm + medium.filled @ medium.energies / kt) / n


def thermodynamics(medium):
    """Return dP/dn at a fixed T, and Landau's two speeds, by finite differences of the pressure."""
    changes = []
    for name in ("mean_field", "kt"):
        up, down = (replace(medium, **{name: getattr(medium, name) * x}) for x in (1.0001, 0.9999))
        changes.append(np.subtract(*([x.density, x.kt, *pressure_and_entropy(x)] for x in (up, down))))
    dn, dt, dp, dsigma = np.transpose(changes)
    (isothermal, _), (adiabatic, _) = (np.linalg.solve(np.transpose([dn, fixed]), dp) for fixed in (dt, dsigma))
    normal = medium.weights @ medium.p**2 / 3
    heat = np.linalg.solve(np.transpose([dn, dt]), dsigma)[1]
    b = (medium.density - normal) * pressure_and_entropy(medium)[1] ** 2 / (normal * heat)
    return isothermal, np.sqrt(sorted(np.roots([1, -adiabatic - b, b * isothermal]), reverse=True))


def test_a_fast_drive_sees_free_atoms(wave):
    z = 1e3j * wave.q * wave.medium.speeds[0]
    assert wave.response(z) == pytest.approx(wave.medium.density * wave.q**2 / z**2, rel=1e-4)


def test_a_slow_drive_sees_the_compressibility(wave):
    slow = replace(wave, q=wave.q / 10, factor=100)
    chi = slow.response(1e-8j * slow.q)
    assert chi == pytest.approx(-wave.medium.density / thermodynamics(wave.medium)[0], rel=1e-3)


@pytest.mark.parametrize("nanokelvin", [12, 30, 126])
def test_with_very_many_collisions_the_poles_have_landaus_speeds(nanokelvin):
    wave = UniformGas(**POTASSIUM | {"wavelength_um": 1e4}).kinetics(300, temperature_nk=nanokelvin)
    speeds = thermodynamics(wave.medium)[1]
    assert wave.medium.speeds == pytest.approx(speeds, rel=1e-6)
    own = condensate_sound(wave, 1e6)
    other, _ = other_sound(wave, own)
    is_cold = wave.medium.kt < 0.6 * wave.medium.mean_field
    assert is_cold == (nanokelvin == 12)
    assert np.real([own, other] if is_cold else [other, own]) / wave.q == pytest.approx(speeds, rel=5e-4)


@pytest.mark.parametrize(
    ("fugacity", "viscosity", "conductivity"), [(0.1, 0.9645, 0.9932), (0.5, 0.7961, 0.9610), (0.9, 0.5259, 0.9157)]
)
def test_a_normal_gas_has_the_transport_coefficients_of_another_program(fugacity, viscosity, conductivity):
    """The values are those of LvSkywalker/Galerkin-Quantum-Kinetic-Theory-Solver, over a classical gas's."""
    medium = Medium(4 * np.pi, 0, 1, fugacity / (1 - fugacity))
    _, trials, orders, matrices = collide(medium, 0, 16384)
    p, weights = medium.p, medium.weights

    def inverse(function, order):
        overlaps = trials[orders == order] @ (weights * function) / (2 * order + 1)
        return overlaps @ np.linalg.pinv(matrices.mean(0)[np.ix_(*[orders == order] * 2)], 1e-8) @ overlaps

    heat = p * (medium.energies - np.average(medium.energies, weights=weights * p**2))
    assert inverse(p**2, 2) / 3 / (0.179131 / 8) == pytest.approx(viscosity, rel=0.006)
    assert inverse(heat, 1) / (0.677778 / 8) == pytest.approx(conductivity, rel=0.015)


def test_collisions_keep_energy_and_momentum():
    medium = condensed(0.3, 6.0, 7.0)
    rates, trials, orders, matrices = collide(medium, 0, 128)
    for function, order, is_kept in [(medium.energies, 0, True), (medium.p, 1, True), (medium.e, 0, False)]:
        vector = (orders == order) * (trials @ (medium.weights * rates * function))
        assert (vector @ matrices[0] @ vector < 1e-8 * vector @ vector) == is_kept


def test_no_momentum_of_the_cloud_falls_on_the_resonance():
    for kt in np.geomspace(1, 10, 20):
        assert np.isfinite(Kinetics(Medium(1e-3, 1.0, kt), 7.7e-4).first_order())


def test_a_pole_that_is_lost_on_the_way_is_found_at_landaus_speed():
    row = run(
        **POTASSIUM | {"a_bohr": 982, "density_per_um3": 74.23, "wavelength_um": 106.8}, reduced_temperature=0.473
    )
    assert row["speed_mm_per_s"] == pytest.approx(row["slow_speed_mm_per_s"], rel=0.02)


@pytest.mark.parametrize(
    ("seed", "count"), [(8, 14), *(pytest.param(x, 100, marks=pytest.mark.full) for x in range(100, 112))]
)
def test_a_scan_stays_on_one_pole_except_where_the_two_sounds_mix(seed, count):
    poles, ratio, warmth = scan(seed, count)
    assert np.isfinite(poles[0]).all()
    is_mixed = (ratio > 10) & (warmth > 0.3) & (warmth < 0.9)
    assert [i for pole in poles for i in jumps(pole) if not is_mixed[i]] == []
