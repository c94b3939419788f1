from dataclasses import replace

import numpy as np
import pytest

from sobplib import find_pole, fit_ring_down, fit_spectrum, relative_phase
from sobplib.physics.fits import Fit, _retuned
from sobplib.physics.terms import Terms


def with_constant_self_energy(response, sigma):
    constants = np.full((3, 2), sigma * response.cloud.n0) * [1, 0]
    return replace(response, _terms=Terms(constants, np.zeros(1), np.zeros((3, 2, 1))))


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
    fit = _retuned(lambda frequency: Fit(3 - frequency, 0.1), 1.0, 4.0)
    assert np.isnan(fit.energy)
    assert "does not settle" in fit.problem


def test_too_short_an_observation_gives_no_number(jila):
    response = jila.response(temperature_nk=100)
    fit = fit_ring_down(response, jila.t_drive, jila.t_drive + 0.5)
    assert "t_obs_ms" in fit.problem
    assert np.isnan(relative_phase(response, fit.energy))
