import numpy as np
import pytest

from sobplib.basis.symmetry import Axial, Cartesian
from sobplib.trap.harmonic import Trap


@pytest.mark.parametrize(
    "symmetry", [Axial(Trap(0.7, 0.7, 2.0)), Cartesian(Trap(0.7, 1.3, 2.0))], ids=["axial", "three"]
)
def test_half_of_an_oscillator_states_energy_is_potential(symmetry):
    basis, grid = symmetry.basis(12), symmetry.grid(12, 2)
    assert np.diag(grid.matrix(basis, grid.potential)) == pytest.approx(basis.energies / 2)


def test_the_thomas_fermi_condensate_is_normalised():
    trap, g, line = Trap(0.7, 1.3, 2.0), 500.0, np.linspace(-8, 8, 161)
    density = np.maximum(trap.thomas_fermi_eigenvalue(g) - trap.potential(*np.ix_(line, line, line)), 0) / g
    assert density.sum() * 0.1**3 == pytest.approx(1, rel=1e-3)
