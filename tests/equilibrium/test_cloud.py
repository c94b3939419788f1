import numpy as np
import pytest

from sobplib import Calculation, occupation


def test_reduced_temperature_and_its_inverse(jila):
    cloud = jila.cloud(reduced_temperature=0.75)
    again = jila.cloud(temperature_nk=cloud.kt * jila.units.energy_nk)
    assert again.reduced_temperature == pytest.approx(0.75, abs=1e-10)
    assert jila.cloud(temperature_nk=300).reduced_temperature == pytest.approx(0.887, abs=1e-3)


def test_density_is_the_sum_over_modes(jila):
    cloud, grid = jila.cloud(temperature_nk=120), jila.condensate.grid
    direct = 0
    for m in range(-jila.highest_m, jila.highest_m + 1):
        for block in (jila.block(m, parity).below(jila.e_cut) for parity in (0, 1)):
            if block.energies.size:
                u, v = (grid.field(block.basis, x / 2.0) for x in (block.s + block.d, block.s - block.d))
                filled = occupation(block.energies, cloud.kt, cloud.n0)
                direct += u**2 @ filled + v**2 @ (filled + 1)
    assert cloud.density == pytest.approx(direct, abs=1e-5 * direct.max())


def test_ideal_gas_atom_number():
    ideal = Calculation(theory="paper", a_bohr=0, e_cut=40)
    cloud, kappa = ideal.cloud(temperature_nk=100), ideal.units.kappa
    radial, axial = np.arange(600), np.arange(300)[:, None]
    filled = (radial + 1) * occupation(radial + kappa * axial, cloud.kt, cloud.n0)
    assert cloud.atoms - cloud.n0 == pytest.approx(filled.sum() - filled[0, 0], rel=2e-3)


def test_the_small_parameter_is_its_definition(jila):
    cloud, a = jila.cloud(temperature_nk=200), jila.units.g / (4 * np.pi * 6000)
    density = 6000 * jila.condensate.peak_density
    assert cloud.validity == pytest.approx(cloud.kt / (4 * np.pi * a * density) * np.sqrt(density * a**3))
