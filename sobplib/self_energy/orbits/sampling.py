"""Which orbits to follow: how many in each octave of energy, with what step, and from where."""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...equilibrium.waves import occupation, on_shell
from ...numerics.arrays import Array
from ...numerics.interpolation import ORDER, octave_nodes
from ...numerics.machine import Memory
from ...trap.harmonic import Trap
from ..fields import Fields
from .shells import shell_averages

LANES = 32  # orbits that the kernel steps together
_SOBOL_TABLES = threading.Lock()  # SciPy fills them on first use, and a second thread may read them half filled
BATCHES = 8  # independent samples, whose scatter is the noise
DURATION = 9.0  # of an orbit, in 1/gamma
_RAY = 96  # cells from the centre to the edge of a shell
_BIN_COST = 8.0  # of a bin's transform, in steps


@dataclass(frozen=True)
class Sampling:
    """The orbits of one table. Octave j has ``top``/2^(j+1) < E <= ``top``/2^j.

    Attributes
    ----------
    gamma, bin_width : the smallest instrumental width that the orbits' length allows, and their step in time.
    steps, counts : for each octave, the steps in tau to one bin, and the orbits in each batch.
    """

    top: float
    gamma: float
    bin_width: float
    steps: tuple[int, ...]
    counts: tuple[int, ...]
    seed: int

    @property
    def bins(self) -> int:
        """The length of an orbit."""
        return math.ceil(DURATION / self.gamma / self.bin_width)


def bin_width(trap: Trap, mode_energy: float) -> float:
    """Return a width that resolves the mode, and the first harmonics of the radial motion."""
    return min(0.2 / mode_energy, 0.5 / trap.middle)


def hot_cloud(trap: Trap, n0: float) -> float:
    """Return the kT for which the orbits are planned. About a tenth of the atoms is condensed there."""
    return 2 * (trap.product * n0) ** (1 / 3)


def crossing_step(fields: Fields, energy: float) -> float:
    """Return a step that resolves the mode's fields, as a fast quasiparticle crosses them."""
    frequency = fields.trap.stiffest
    eigenvalue = max(fields.lambda_0, fields.trap.middle)
    return math.sqrt(eigenvalue / energy) / (3 * frequency) / math.sqrt(1 + fields.mode_energy / frequency / 3)


def longest_step(fields: Fields, energy: float) -> float:
    """Resolve the trap's period, the condensate's surface while it deflects, and always the crossing."""
    eigenvalue = max(fields.lambda_0, fields.trap.middle)
    surface = 0.6 * fields.thickness / math.sqrt(2 * min(energy, 4 * eigenvalue))
    spot = 0.5 / math.sqrt(2 * (energy + eigenvalue) * fields.sharpness + 1e-9)
    return min(0.1 / fields.trap.stiffest, surface, crossing_step(fields, energy), max(spot, surface / 4))


def plan_sampling(fields: Fields, e_cut: float, n0: float, gamma: float, seed: int, effort: float) -> Sampling:
    """Share about ``effort`` steps among the octaves from e_cut/4 up, by the noise that each would make.

    No temperature enters. The noise is judged for a hot cloud, and the octaves reach far beyond it.
    """
    width = bin_width(fields.trap, fields.mode_energy)
    eigenvalue = max(fields.lambda_0, fields.trap.middle)
    hot = hot_cloud(fields.trap, n0)
    octaves = math.ceil(math.log2(max(64 * hot, 8 * e_cut, 16 * eigenvalue) / e_cut)) + 2
    top = e_cut * 2.0 ** (octaves - 2)
    energies = octave_nodes(top, octaves)[:, ORDER // 2]
    shells = shell_averages(fields, energies)
    filled = occupation(energies, max(hot, e_cut / 2), n0)

    steps = np.array([max(math.ceil(width / longest_step(fields, energy)), 3) for energy in energies])
    cost = DURATION / gamma / width * (steps * shells.stretch + _BIN_COST)
    noise = energies * filled * (filled + 1) * shells.h_squared * np.sqrt(energies / (energies + eigenvalue))
    noise[-1] /= 3  # the lowest octave serves only the error estimate
    wanted = noise / np.sqrt(cost)
    groups = effort / (BATCHES * LANES) * wanted / (wanted @ cost or np.inf)
    counts = LANES * np.clip(groups.round(), 1, 256).astype(int)
    return Sampling(top, gamma, width, tuple(steps.tolist()), tuple(counts.tolist()), seed)


def sobol_points(dimensions: int, count: int, seed: Sequence[int]) -> Array:
    """Return the first points of a scrambled Sobol sequence, as ``[dimension, point]``."""
    with _SOBOL_TABLES:
        from scipy.stats import qmc  # it takes a while to load, and a cached table does not need it

        sobol = qmc.Sobol(dimensions, rng=np.random.default_rng(seed))
    return sobol.random_base2(math.ceil(math.log2(count)))[:count].T


def launch(fields: Fields, sampling: Sampling, octave: int, batch: int) -> tuple[Array, Array]:
    """Return the starts ``[x, y, z, p_x, p_y, p_z, E]`` of one batch, and the states that each stands for.

    The energy is random too, so resonances between nodes show up as noise.
    """
    count = sampling.counts[octave]
    seed = [sampling.seed, len(sampling.counts) - octave, batch]
    points = sobol_points(3 + len(fields.mesh.axes), count, seed)
    energy = sampling.top / 2 ** (octave + points[4])
    start, states = start_on_shells(fields, energy, np.delete(points, 4, axis=0))
    return start, states * energy * math.log(2) / count


def start_on_shells(fields: Fields, energies: Array, points: Array) -> tuple[Array, Array]:
    """Return a start at each energy, and weights whose mean on a shell is its density of states.

    Each of the uniform ``points`` picks a ray from the centre, a place along it by the shell's density, and a
    direction of flight. They have four dimensions about an axis, and five without one.
    """
    from scipy.ndimage import map_coordinates  # it takes a while to load

    along, cosine, climb, heading, *turn = points[..., None]
    trap = fields.trap
    energy = energies[:, None]
    sine = np.sqrt(1 - cosine**2)
    azimuth = np.pi / 2 * sum(turn)  # by symmetry one octant stands for all, or with an axis one half plane
    ray = np.array([sine * np.cos(azimuth) / trap.x, sine * np.sin(azimuth) / trap.y, cosine / trap.z])

    def on_ray(distance: Array) -> tuple[Array, Array]:
        """Return p, and the states for each unit of distance."""
        mu = map_coordinates(fields.mu, fields.mesh.places(*(distance * ray)), order=1)
        x, p = on_shell(energy, mu, distance**2 / 2, fields.lambda_0)
        return p, 2 / (np.pi * trap.product) * distance**2 * p * energy / x

    cell = np.sqrt(2 * np.maximum(energy + fields.lambda_0 - 3 * fields.mu.min(), 1e-9)) / _RAY
    _, density = on_ray(cell * np.arange(_RAY + 1))
    mass = density[:, 1:] + density[:, :-1] + 1e-30
    mass /= mass.sum(axis=1, keepdims=True)
    cumulative = mass.cumsum(axis=1)
    index = np.minimum(np.sum(cumulative < along, axis=1, keepdims=True), _RAY - 1)
    chance = np.take_along_axis(mass, index, 1)
    end = np.take_along_axis(cumulative, index, 1)
    distance = cell * (index + 1 - (end - along) / chance)
    p, density = on_ray(distance)

    upward = 2 * climb - 1
    angle = 2 * np.pi * heading
    level = p * np.sqrt(1 - upward**2)
    start = np.hstack([*(distance * ray), level * np.cos(angle), level * np.sin(angle), p * upward, energy]).T
    return start, (density * cell / chance)[:, 0]


def orbit_memory(trap: Trap, mode_energy: float, gamma: float, window: float) -> Memory:
    """Return about how much memory the table takes while it is made and stored, and how much each thread."""
    return Memory(3e5 * window / gamma + 6e7, 7e4 / gamma / bin_width(trap, max(mode_energy, 0.1 * trap.middle)))
