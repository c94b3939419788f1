"""From laboratory units to the trap's own, in which hbar = m = omega_r = 1.

With three frequencies, omega_r is the geometric mean of omega_x and omega_y.
"""

from dataclasses import dataclass

from scipy import constants

from ..parameters import Parameters, frequencies_hz, scattering_length
from .harmonic import Trap
from .species import mass_of


@dataclass(frozen=True)
class Units:
    """The trap's units in the laboratory's, and the numbers that fix its modes.

    Attributes
    ----------
    length_um, time_ms : the oscillator length, and 1/omega_r.
    energy_nk, energy_hz : hbar omega_r over k_B and over h.
    rate_per_s : omega_r.
    kappa, g : omega_z/omega_r, and N_0 U_0 = 4 pi N_0 a over the oscillator length.
    anisotropy : omega_y/omega_x.
    """

    length_um: float
    time_ms: float
    energy_nk: float
    energy_hz: float
    rate_per_s: float
    kappa: float
    g: float
    anisotropy: float

    @property
    def trap(self) -> Trap:
        """The trap in these units."""
        return Trap(self.anisotropy**-0.5, self.anisotropy**0.5, self.kappa)


def trap_units(parameters: Parameters) -> Units:
    """Return the units of the trap and atom in ``parameters``. With ``atoms``, g counts them all.

    Without a trap, omega_r is chosen so that the unit of length is a micrometre, and g is that of one atom.
    """
    atoms = parameters.n0 or parameters.atoms or 0.0
    mass = (parameters.mass_u or mass_of(parameters.species)) * constants.atomic_mass
    a_bohr = scattering_length(parameters)
    nu_x, nu_y, nu_z = frequencies_hz(parameters)
    if parameters.is_uniform:
        atoms = 1.0
        nu_x = nu_y = nu_z = constants.hbar / (2 * constants.pi * mass * constants.micro**2)
    nu_r = nu_x if nu_x == nu_y else (nu_x * nu_y) ** 0.5
    omega_r = 2 * constants.pi * nu_r
    length = (constants.hbar / (mass * omega_r)) ** 0.5
    return Units(
        length_um=1e6 * length,
        time_ms=1e3 / omega_r,
        energy_nk=1e9 * constants.hbar * omega_r / constants.k,
        energy_hz=nu_r,
        rate_per_s=omega_r,
        kappa=nu_z / nu_r,
        g=4 * constants.pi * atoms * a_bohr * constants.value("Bohr radius") / length,
        anisotropy=nu_y / nu_x,
    )
