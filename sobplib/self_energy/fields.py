"""What the driven mode does to a quasiparticle at each point: all that the orbits and the collisions know of it."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..basis.bases import OscillatorStates
from ..basis.labels import AnyBlock
from ..basis.meshes import Mesh
from ..bogoliubov.condensate import Condensate, compliance
from ..bogoliubov.drive import Drive
from ..bogoliubov.quasiparticles import Mode
from ..numerics.arrays import Array
from ..trap.harmonic import Trap

_POINTS = 6  # across the thickness of the condensate's surface


@dataclass(frozen=True, eq=False)
class Fields:
    """Arrays on a ``mesh``, from the origin to where the condensate and the mode have faded.

    The ``trap`` and the ``block`` have the mesh's axes, which need not have the laboratory's names.

    Attributes
    ----------
    g, lambda_0, thickness : the condensate's coupling, its eigenvalue, and the width of its thinnest surface.
    block, mode_energy : of the driven mode.
    mu, mu_gradient : the mean field g phi^2, and its gradient in the form that the mesh's kernel reads.
    moment : phi s, so that the mode changes the mean field by mu_1 = g phi s.
    a, current : the first-order changes that the condensate's phase makes; J is along r, z and theta, or x, y and z.
    mu_2 : the mean second-order change of the mean field.
    drive : the drive P - P_00. It reaches beyond the mesh, so the next three give it everywhere.
    polynomial, sharpness, mean_drive : P = r^m z^parity (c_0 + c_1 r^2 + c_2 z^2) exp(-sharpness (r^2 + z^2)), or the
        like in x, y and z; and P_00.
    """

    trap: Trap
    g: float
    lambda_0: float
    thickness: float
    block: AnyBlock
    mode_energy: float
    mesh: Mesh
    mu: Array
    mu_gradient: Array
    moment: Array
    a: Array
    current: Array
    mu_2: Array
    drive: Array
    polynomial: tuple[float, ...]
    sharpness: float
    mean_drive: float

    @property
    def breathes(self) -> bool:
        """Whether the mode is in the condensate's block, and so trades atoms with the cloud."""
        return not any(self.block)

    @property
    def potential(self) -> Array:
        """V - lambda_0."""
        return self.mesh.potential - self.lambda_0


def _thickness(condensate: Condensate, frequency: float) -> float:
    """Return the length over which the condensate falls off, along a direction with this trap frequency."""
    surface = (2 * frequency * np.sqrt(2 * max(condensate.lambda_0, condensate.trap.middle))) ** (-1 / 3)
    return float(min(surface, frequency**-0.5) / (1 + (condensate.g < 0)))  # attraction sharpens the peak


def _extent(condensate: Condensate, mode: Mode, frequency: float) -> tuple[float, float]:
    """Return how far a mesh must reach along a direction, and with what step."""
    eigenvalue = max(condensate.lambda_0, condensate.trap.middle)
    beyond = mode.energy + max(10 * frequency, 6 * (eigenvalue * frequency**2) ** (1 / 3))
    spacing = min(_thickness(condensate, frequency), 1 / np.sqrt(mode.energy + frequency)) / _POINTS
    return np.sqrt(2 * (eigenvalue + beyond)) / frequency, spacing


def _mean_change(condensate: Condensate, basis: OscillatorStates, s: Array, d: Array) -> Array:
    """Return Y: one quantum in the mode makes the mean condensate phi + Y/2N_0.

    Y = -nu phi - B^-1 Q [g phi (3 s^2 + d^2) - 2 g nu phi^3],    nu = integral of (s^2 + d^2)/2
    """
    grid = condensate.grid
    g = condensate.g
    nu = (s @ s + d @ d) / 2
    source = g * condensate.phi * (3 * grid.field(basis, s) ** 2 + grid.field(basis, d) ** 2)
    force = grid.coefficients(condensate.basis, source - 2 * g * nu * condensate.phi**3)
    return -nu * condensate.coefficients - compliance(condensate, condensate.basis)(force)


def mode_fields(drive: Drive) -> Fields:
    """Return the fields of the mode that ``drive`` acts on.

        mu_1 = g phi s,    a = 2 mu mu_1 - eps_p g phi d/2,    J = (g/2) (phi grad d - d grad phi)
        mu_2 = g [(s^2 + d^2)/2 + phi Y]

    They are what equations (3) and (4) of `orbits` are made of.
    """
    condensate = drive.condensate
    mode = drive.mode
    g = drive.condensate.g
    turning = 2 * g * condensate.overlap(mode.basis, mode.s) / mode.energy
    d_coefficients = mode.d + turning * condensate.coefficients if turning else mode.d

    mesh = condensate.symmetry.mesh(mode.basis, partial(_extent, condensate, mode), condensate.widths, mode.energy)
    phi, phi_gradient = mesh.with_gradient(condensate.basis, condensate.coefficients)
    d, d_gradient = mesh.with_gradient(mode.basis, d_coefficients)
    s = mesh.values(mode.basis, mode.s)
    change = mesh.values(condensate.basis, _mean_change(condensate, mode.basis, mode.s, d_coefficients))

    mu = g * phi**2
    lowest = np.array(mode.basis.block)
    mu_2 = g * ((s**2 + d**2) / 2 + phi * change)
    if mesh.has_gaps and g:
        # The terms of mu_2 nearly cancel, and the end of the basis leaves ripples in the rest that fall between the
        # points. They would spoil its integral, which is zero, and on which the high shells depend.
        mu_2 -= mu * np.sum(mesh.volumes * mu_2) / g
    terms = [lowest, *(lowest + 2 * np.eye(len(lowest), dtype=int)[mesh.order])]
    return Fields(
        trap=mesh.trap,
        g=g,
        lambda_0=condensate.lambda_0,
        thickness=_thickness(condensate, mesh.trap.stiffest),
        block=mesh.block,
        mode_energy=mode.energy,
        mesh=mesh,
        mu=mu,
        mu_gradient=mesh.force(2 * g * phi * phi_gradient),
        moment=phi * s,
        a=g * phi * (2 * mu * s - mode.energy * d / 2),
        current=g / 2 * (phi * d_gradient - d * phi_gradient),
        mu_2=mu_2,
        drive=drive.evaluate(*mesh.points),
        polynomial=tuple(drive.terms.get(tuple(term.tolist()), 0.0) for term in terms),
        sharpness=drive.sharpness,
        mean_drive=drive.mean,
    )
