"""The collision integrals, beside the exact rates of a classical gas and of a phonon."""

from dataclasses import replace

import numpy as np
import pytest

from sobplib import Calculation
from sobplib.basis.labels import BlockLabel, Parities
from sobplib.equilibrium.waves import on_shell
from sobplib.numerics.interpolation import gauss_panels
from sobplib.self_energy.collisions.integrals import Collider, splitting_rate
from sobplib.self_energy.collisions.trials import OF_ENERGY, Trials


@pytest.fixture(scope="module")
def fields():
    return Calculation(theory="paper", method="orbits", mode="0,0,1")._stages.fields


@pytest.fixture(scope="module")
def classical(fields):
    """Return collisions in JILA's trap with no condensate and a tiny fugacity, their kT, atoms and n(0) sigma v/2."""
    kt, fugacity, a = 50.0, 1e-6, 0.01
    collider = Collider(replace(fields, mu=1e-30 * fields.mu, lambda_0=0.0, g=4 * np.pi * a * fugacity), 0, 2**14)
    _, (_, sample) = collider.samples(0, kt, fugacity)  # an n0 below 1 is the fugacity
    peak = fugacity * (kt / (2 * np.pi)) ** 1.5
    return sample, kt, fugacity * kt**3 / fields.trap.product, peak * 8 * np.pi * a**2 * np.sqrt(8 * kt / np.pi) / 2


def test_how_often_an_atom_of_a_classical_gas_collides(classical):
    sample, kt, atoms, rate = classical
    # dW counts a collision and its reverse once, so each of its four legs is one atom's collision.
    assert 4 * kt * sample.weights.sum() / atoms == pytest.approx(rate, rel=0.01)


def test_a_classical_gas_relaxes_its_quadrupole_at_four_fifths_of_that(classical):
    sample, kt, atoms, rate = classical
    change = sample.signs @ np.tensordot([-1, -1, 2], sample.momenta**2, 1)
    assert kt * (sample.weights @ change**2) / (12 * kt**2 * atoms) == pytest.approx(0.8 * rate, rel=0.02)


def test_a_phonon_decays_at_beliaevs_rate():
    mu, u_0, energy = 7.0, 0.1, 0.1
    second, widths = gauss_panels(np.array([0, energy]), 40)
    rate = u_0 * splitting_rate(np.array([energy + 0 * second, second, energy - second]), mu, -mu) @ widths
    x, p = on_shell(energy, mu, -mu)
    assert rate / (p * energy / (2 * np.pi**2 * x)) == pytest.approx(3 * p**5 / (320 * np.pi * mu / u_0), rel=1e-3)


def test_each_collision_conserves_energy_and_momentum_and_only_one_kind_the_number(fields):
    collider = Collider(fields, 0, 256)
    for (places, sample), lost in zip(collider.samples(0, 30.0, 6000), (-1, 0), strict=True):
        real = sample.weights > 0
        assert real.mean() > 0.5
        assert sample.signs @ sample.energies == pytest.approx(0, abs=1e-9)
        assert (sample.signs @ sample.momenta)[:, real] == pytest.approx(0, abs=1e-9)
        lengths = np.linalg.norm(sample.momenta, axis=0)
        assert lengths[:, real] == pytest.approx(places.momentum(sample.energies)[:, real], abs=1e-6)
        matrix, energy = (
            collider.matrix([(places, sample)], 30.0),
            len(collider.trials),
        )  # the constant comes first, times 1 and y
        assert matrix.shape == (OF_ENERGY * energy + 1,) * 2
        assert matrix[0, 0] == pytest.approx(lost**2 * sample.weights.sum())
        assert matrix[energy, energy] < 1e-20 * sample.weights.sum()


@pytest.mark.parametrize(
    ("block", "count", "with_spin"),
    [(BlockLabel(0, 0), 41, 6), (BlockLabel(0, 1), 36, 2), (Parities(0, 0, 0), 72, 9), (Parities(1, 1, 0), 40, 4)],
)
def test_the_trial_functions_are_all_monomials_of_the_symmetry(block, count, with_spin):
    assert len(Trials(block)) == count + with_spin + 3
