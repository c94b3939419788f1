"""The paper's self-energy in a uniform gas, against its exact limits."""

import numpy as np
import pytest

from sobplib import Medium, uniform_self_energy
from sobplib.uniform.kinetics import Kinetics
from sobplib.uniform.medium import energy

G = 1e-3  # with the mean field 1
DILUTE = np.sqrt((G / (4 * np.pi)) ** 3 / G)


def sigma(q, kt):
    return sum(uniform_self_energy(Medium(G, 1.0, kt), q))


@pytest.mark.parametrize(("q", "shift", "rate"), [(0.05, 5.261, 0.9995), (1e-4, 28 / (3 * np.pi**0.5), 1)])
def test_a_cold_phonon_has_the_shift_of_lee_huang_and_yang_and_beliaevs_rate(q, shift, rate):
    assert sigma(q, 0).real / (energy(q, 1) * DILUTE) == pytest.approx(shift, abs=1e-3)
    assert -sigma(q, 0).imag / (3 * q**5 * G / (640 * np.pi)) == pytest.approx(rate, abs=1e-4)


@pytest.mark.parametrize(("kt", "ratio"), [(100, 0.991), (1e4, 1)])
def test_a_hot_gas_has_the_rate_of_szepfalusy_and_kondor(kt, ratio):
    assert -sigma(0.01, kt).imag / (3 / 32 * kt * G * 0.01) == pytest.approx(ratio, abs=1e-3)


@pytest.mark.parametrize(("kt", "expected"), [(1, 4.909 - 2.072j), (3, -0.999 - 9.685j), (10, -34.85 - 38.47j)])
def test_a_warm_phonon_has_the_reference_values(kt, expected):
    assert sigma(0.05, kt) / (energy(0.05, 1) * DILUTE) == pytest.approx(expected, rel=2e-4)


def test_each_part_grows_as_the_wave_lengthens_and_their_sum_vanishes():
    short, long = (np.array(uniform_self_energy(Medium(G, 1.0, 3), q)) for q in (0.02, 0.002))
    assert long.real == pytest.approx(10 * short.real, rel=1e-3)
    assert long.sum() == pytest.approx(short.sum() / 10, rel=1e-3)


@pytest.mark.parametrize("kt", [1, 3, 10])
def test_the_kinetic_theorys_first_order_is_the_same_for_a_long_wave(kt):
    assert Kinetics(Medium(G, 1.0, kt), 0.02).first_order() == pytest.approx(sigma(0.02, kt), rel=1e-3)
