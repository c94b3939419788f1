from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

from sobplib import find_pole, fit_ring_down, fit_spectrum, relative_phase
from sobplib.response.fits import Fit, RingDown, Times, _fourier_sum, _retuned
from sobplib.self_energy.terms import Terms


def with_constant_self_energy(response, sigma):
    constants = np.full((3, 2), sigma * response.cloud.n0) * [1, 0]
    return replace(response, terms=Terms(constants))


def test_every_method_recovers_a_lorentzian(jila):
    response = with_constant_self_energy(jila.response(temperature_nk=0), -0.07 - 0.05j)
    fits = find_pole(response), fit_ring_down(response, jila.t_drive, jila.t_obs), fit_spectrum(response, jila.t_drive)
    for fit in fits:
        assert (fit.energy, fit.damping) == pytest.approx((jila.mode.energy - 0.07, 0.05), abs=2e-4)


def test_a_missing_pole_gives_no_number(jila):
    pole = find_pole(with_constant_self_energy(jila.response(temperature_nk=0), 50.0))
    assert np.isnan([pole.energy, pole.damping]).all()
    assert "no pole" in pole.problem


def test_a_fit_that_does_not_settle_gives_no_number():
    (fit,) = _retuned(lambda _, frequencies: [Fit(3 - frequencies[0], 0.1)], 1, 1.0, 4.0)
    assert np.isnan(fit.energy)
    assert "does not settle" in fit.problem


def test_too_short_an_observation_gives_no_number(jila):
    response = jila.response(temperature_nk=100)
    fit = fit_ring_down(response, jila.t_drive, jila.t_drive + 0.5)
    assert "t_obs_ms" in fit.problem
    assert np.isnan(relative_phase(response, fit.energy))


@pytest.mark.parametrize("temperature_nk", [0, 150, 300])
def test_the_ring_down_is_the_least_squares_fit_of_all_five_parameters(jila, temperature_nk):
    fit = fit_ring_down(jila.replace(mode="0,0,1").response(temperature_nk=temperature_nk), jila.t_drive, jila.t_obs)
    t, data = fit.x - fit.x[0], fit.data / np.abs(fit.data).max()

    def misfit(p):
        return np.exp(-p[1] * t) * (p[2] * np.cos(p[0] * t) + p[3] * np.sin(p[0] * t)) + p[4] - data

    best = least_squares(misfit, [1.86, 0.05, 0.5, 0.5, 0], xtol=1e-14, ftol=1e-14, gtol=1e-14)
    assert (fit.energy, fit.damping) == pytest.approx(best.x[:2], abs=1e-7)


def test_a_hopeless_signal_leaves_the_others_of_its_batch_alone(jila):
    good = jila.response(temperature_nk=200)
    with np.errstate(all="ignore"):
        bad, fit = RingDown(good, Times(jila.t_drive, jila.t_obs)).fits(
            [with_constant_self_energy(good, np.nan), good], "r"
        )
    assert "no signal" in bad.problem
    assert fit.energy == pytest.approx(fit_ring_down(good, jila.t_drive, jila.t_obs).energy, abs=1e-9)


@pytest.mark.parametrize(("frequencies", "times"), [(700, 256), (90, 301)])
def test_the_chirps_give_the_fourier_sum(frequencies, times):
    omega, t = np.linspace(-2.5, 5.5, frequencies), np.linspace(11, 28, times)
    values = np.random.default_rng(0).standard_normal((2, frequencies))
    assert _fourier_sum(omega, t)(values) == pytest.approx(values @ np.exp(-1j * np.outer(omega, t)), abs=1e-9)


def test_the_sensitivity_is_the_change_of_a_fit(jila):
    response, change = jila.response(reduced_temperature=0.8), 1e-5 + 2e-5j
    constants = response.terms.constants.astype(complex)
    constants[0, 0] += change * response.n0
    ring_down = RingDown(response, Times(jila.t_drive, jila.t_obs))
    before, after = ring_down.fits(
        [response, replace(response, terms=replace(response.terms, constants=constants))], "r"
    )
    spectrum = response.spectrum(ring_down.omega, ring_down.gamma)
    (kernel,) = ring_down.sensitivity(spectrum.r[None], np.array([before.energy - 1j * before.damping]))
    moved = after.energy - before.energy, after.damping - before.damping
    assert (kernel @ (spectrum.r * spectrum.g * change)).real == pytest.approx(moved, rel=0.02)


@pytest.mark.parametrize("shift", [-3.999, 3.999])
def test_a_pole_at_the_end_of_the_window_is_found(jila, shift):
    response = with_constant_self_energy(jila.response(temperature_nk=0), shift)
    assert find_pole(response).energy == pytest.approx(response.mode.energy + shift)
