"""The atoms that can be asked for by name. Any other is a matter of `mass_u` and `a_bohr`."""

from typing import NamedTuple


class Species(NamedTuple):
    """An isotope's mass in atomic mass units, and a default scattering length in Bohr radii."""

    mass_u: float
    a_bohr: float


# Masses: the 2020 atomic mass evaluation, as tabulated by the `periodictable` package.
# The scattering length depends on the spin state and the magnetic field, so these are only defaults.
SPECIES = {
    "Rb87": Species(86.909180529, 110.0),  # the value in the paper
    "Na23": Species(22.989769282, 54.54),  # |F = 1, m_F = -1>: Knoop et al. (2011)
    "Li7": Species(7.016003434, -27.3),  # |F = 2, m_F = 2>: Abraham et al. (1995)
}
