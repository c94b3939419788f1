import numpy as np
import pytest

from sobplib.self_energy.collisions.contour import Contour, Interpolated


@pytest.mark.parametrize("pole", [1.5, 1.2 - 0.1j, 2 - 0.3j, -5j])
@pytest.mark.parametrize("gamma", [0.036, 0.1])
def test_a_resonance_is_interpolated(pole, gamma):
    contour, omega = Contour(1.44, 0.036, 4.0), np.linspace(-2.56, 5.44, 999)
    exact = 1 / (omega + 1j * gamma - pole)
    found = Interpolated(contour, 1 / (contour.points - pole))(omega, gamma)
    error = abs(found - exact) / abs(exact).max()
    assert error[abs(omega - 1.44) < 0.2].max() < 0.015
    assert error.max() < 0.03
