import numpy as np
import pytest

from sobplib import solve_condensate
from sobplib.bogoliubov.condensate import UnstableError
from sobplib.trap.harmonic import Trap


@pytest.mark.parametrize(("kappa", "g"), [(2.83, 462), (1, 750), (0.3, 100), (8, 200), (1.3, -4)])
def test_virial_theorem(kappa, g):
    condensate = solve_condensate(kappa, g, 80 if kappa > 1 else 45)
    kinetic, trap, interaction = condensate.energies
    assert abs(2 * kinetic - 2 * trap + 3 * interaction) < 1e-5 * trap
    assert kinetic + trap + 2 * interaction == pytest.approx(condensate.lambda_0, abs=1e-9)
    assert condensate.grid.integrate(condensate.phi**2) == pytest.approx(1, abs=1e-6)


def test_ideal_gas_is_a_gaussian():
    condensate = solve_condensate(2.0, 0.0, 20)
    r, z = np.linspace(0, 3, 7), np.linspace(-2, 2, 5)
    exact = (2 / np.pi**3) ** 0.25 * np.exp(-(r**2) / 2 - z[:, None] ** 2)
    assert condensate.lambda_0 == pytest.approx(2.0)
    assert condensate.evaluate(r, z) == pytest.approx(exact, abs=1e-12)


def test_large_condensate_approaches_thomas_fermi():
    assert solve_condensate(1, 2e4, 70).lambda_0 == pytest.approx(Trap.axial(1).thomas_fermi_eigenvalue(2e4), rel=3e-3)


def test_attractive_gas_collapses_sooner_than_a_gaussian():
    assert solve_condensate(1, -4 * np.pi * 0.55, 50).lambda_0 < 1.5
    with pytest.raises(UnstableError):
        solve_condensate(1, -4 * np.pi * 0.6, 50)
