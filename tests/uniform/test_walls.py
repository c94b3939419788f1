"""The condensate between hard walls."""

import numpy as np
import pytest
from scipy.special import jn_zeros

from sobplib.uniform.medium import energy
from sobplib.uniform.walls import Box, between_walls


def test_an_ideal_gas_has_the_levels_of_the_cylinder():
    empty = ((jn_zeros(0, 1)[0] / 3) ** 2 + (np.pi / 8) ** 2) / 2
    assert between_walls(3, 8, empty * 1.0001)[1] == pytest.approx(1.5 * (np.pi / 8) ** 2, rel=1e-3)


@pytest.mark.parametrize(("radius", "length", "tolerance"), [(11, 30, 0.01), (100, 300, 3e-4)])
def test_a_large_box_has_the_formulas_of_a_thin_layer(radius, length, tolerance):
    expected = np.pi * (radius - 1) ** 2 * (length - 2), energy(np.pi / (length - 1), 1 - 1 / radius)
    assert between_walls(radius, length, 1.0) == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize("eigenvalue", [0.72, 3.3])
def test_the_interpolation_gives_the_condensate_that_is_solved(eigenvalue):
    coupling, q = Box(np.pi / 20, 4).condensate(eigenvalue)
    assert (coupling, energy(q, eigenvalue)) == pytest.approx(between_walls(4, 20, eigenvalue), rel=3e-4)
