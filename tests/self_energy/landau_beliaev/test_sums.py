from itertools import product

import numpy as np
import pytest

from sobplib import Calculation, occupation


def direct_sums(calculation, cloud, z):
    """Return S[O^F, h] and S[O^F, P], pair by pair, with no use of symmetry or interpolation."""
    m_p, parity_p, _ = calculation.parameters.mode
    total = np.zeros((2, len(z)), complex)
    for m, parity in product(range(-calculation.highest_m, calculation.highest_m + 1), (0, 1)):
        source, target = calculation.block(m, parity), calculation.block(m + m_p, parity ^ parity_p)
        if not (source.below(calculation.e_cut).energies.size and target.energies.size):
            continue
        vertices = calculation.vertices(m, parity)
        filled = occupation(vertices.source_energies, cloud.kt, cloud.n0)
        for sign_k, sign_l in product((1, -1), repeat=2):
            parts = vertices.signed(sign_k, sign_l)
            force = sign_k * ((filled + 0.5) * parts["h"] + 2 * calculation.units.g * parts["Z"])
            resonance = sign_k * vertices.target_energies[:, None] - sign_l * vertices.source_energies
            weights = np.array([force * parts["h"], force * parts["P"]]).reshape(2, -1)
            total += weights @ (1 / (z - resonance.reshape(-1, 1)))
    return total


@pytest.mark.parametrize("mode", ["2,0,1", "0,0,1", "0,1,1", "1,0,1", "1,1,1", "-3,0,2"])
def test_kernel_against_a_direct_sum(mode):
    calculation = Calculation(theory="paper", mode=mode, e_cut=12, e_margin=8)
    response = calculation.response(temperature_nk=150)
    omega, shifts, n0 = response.mode.energy + np.linspace(-4, 4, 81), response.shifts, response.cloud.n0
    for gamma in (0.036, response.finest_gamma):
        by_mode, by_drive = direct_sums(calculation, response.cloud, omega + 1j * gamma)
        spectrum = response.spectrum(omega, gamma)
        summed = n0 * (spectrum.sigma - shifts.de_static - shifts.de_zero - shifts.de_renorm)
        assert np.abs(summed - by_mode).max() < 1e-4 * np.abs(by_mode).max()
        driven = n0 * calculation.drive_amplitude * spectrum.dp_dynamic
        assert np.abs(driven - by_drive).max() < 1e-4 * np.abs(by_drive).max()
