"""The functions of position and momentum among which collisions are kept exactly.

A mode with an m is taken as a standing wave, so every function is real. Each is even or odd in the momentum, and an
odd one counts times i. That makes h the plain sum of its two parts, and all matrices between them symmetric.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain, product

import numpy as np

from ...basis.labels import AnyBlock, Exponents
from ...equilibrium.waves import on_shell
from ...numerics.arrays import Array
from ..fields import Fields

OF_ENERGY = 5  # how many functions of E/kT multiply each function on a shell
PROBES = 4  # how many functions `probes` returns
DEGREES = 2  # by which the monomials go beyond the lowest that can describe the mode
_SPIN = 3  # the place of L^2 among the factors of a monomial, after the powers of mu
_FADED = 0.02  # of the peak: the mean field below which the mode's own shapes fade out


def energy_factors(y: Array) -> Array:
    """Return the functions of y = E/kT, along a new first axis."""
    return np.array([np.ones_like(y), y, 1 / (1 + y), 1 / (1 + 4 * y), 1 / (1 + 16 * y)])


@dataclass(frozen=True, eq=False)
class Places:
    """Points anywhere in the trap, with the fields of the standing wave there. Vectors run along the first axis.

    ``potential`` is V - lambda_0, and ``phase`` is mu times the mode's change of phase, without its factor -i.
    """

    position: Array
    potential: Array
    mu: Array
    moment: Array
    a: Array
    phase: Array
    current: Array

    @classmethod
    def of(cls, fields: Fields, position: Array, mu: Array, local: Array) -> Places:
        """Return the places, from what the mesh holds there of mu, and of phi s, a and J."""
        moment, a, *current = local
        factor, flow = fields.mesh.standing_wave(position, current)
        potential = fields.trap.potential(*position) - fields.lambda_0
        phase = factor * (2 * fields.g * mu * moment - a) / fields.mode_energy
        return cls(position, potential, mu, factor * moment, factor * a, phase, flow)

    @classmethod
    def at(cls, fields: Fields, position: Array) -> Places:
        """Return the places, with the fields looked up."""
        from scipy.ndimage import map_coordinates  # it takes a while to load

        indices = np.array(fields.mesh.places(*np.abs(position)))
        mu, *local = (
            map_coordinates(x, indices, order=1) for x in (fields.mu, fields.moment, fields.a, *fields.current)
        )
        return cls.of(fields, position, mu, np.array(local))

    def momentum(self, energy: Array | float) -> Array:
        """Return the length of the momentum at which a quasiparticle has this energy here."""
        return on_shell(energy, self.mu, self.potential)[1]


def _monomials(block: AnyBlock, degree: int) -> list[Exponents]:
    """Return the monomials of one degree that have a block's symmetry. None has more than five momenta."""
    found: list[Exponents] = []
    for p_x, y, p_y, z, p_z in product(range(6), repeat=5):
        x = degree - p_x - y - p_y - z - p_z
        exponents = x, p_x, y, p_y, z, p_z
        if x >= 0 and p_x + p_y + p_z <= 5 and block.holds(exponents):
            found.append(exponents)
    return found


def _monomial(exponents: Exponents, variables: list[Array], known: dict[Exponents, Array | int]) -> Array | int:
    """Return one monomial, with one product more than a ``known`` one. Only its real part is right."""
    if exponents not in known:
        last = max(i for i, power in enumerate(exponents) if power)
        before = _monomial(tuple(power - (i == last) for i, power in enumerate(exponents)), variables, known)
        known[exponents] = (np.real(before) if last > 3 else before) * variables[last]
    return known[exponents]


def _spun(block: AnyBlock) -> list[Exponents]:
    """Return the monomials that also come times L^2, which are the lowest that describe the mode."""
    return _monomials(block, sum(block) or 2)


class Trials:
    """The functions on a shell: monomials, some of them times mu, mu^2 and L^2, and three shapes of the mode's own.

    L is the angular momentum about the trap's roundest axis, which decides whether an orbit crosses the condensate.
    The shapes are its density, its phase and its flow. They let a mode with many nodes be described as well.

    Attributes
    ----------
    is_odd, degrees : whether each changes sign with the momentum, and its degree in the position and the momentum.
    is_coarse : whether it belongs to the smaller set, without the highest degree, that measures the error.
    moment : the place of the mode's density, phi s.
    """

    def __init__(self, block: AnyBlock) -> None:
        lowest = sum(block)
        top = (lowest or 2) + DEGREES
        plain = [each for degree in range(lowest, top + 1, 2) for each in _monomials(block, degree)]
        dressed = [each for each in plain if sum(each) <= max(lowest, 3)]
        self._terms = [(each, 0) for each in plain] + [(each, factor) for factor in (1, 2) for each in dressed]
        self._terms += [(each, _SPIN) for each in _spun(block)]
        self.degrees = np.array([sum(each) + 4 * (factor == _SPIN) for each, factor in self._terms] + [0, 0, 0])
        self.is_odd = np.array([sum(each[1::2]) % 2 == 1 for each, _ in self._terms] + [False, False, True])
        self.is_coarse = self.degrees < top
        self.moment = len(self._terms)

    def __len__(self) -> int:
        return len(self.degrees)

    def fill(self, values: Array, fields: Fields, places: Places, momentum: Array, unit: float = 1.0) -> None:
        """Fill ``values[function, ...]``. The monomials take p, and omega times the position, in ``unit``."""
        mesh = fields.mesh
        position = [each * (omega / unit) for each, omega in zip(places.position, mesh.trap.along("xyz"), strict=True)]
        scaled = momentum / unit
        variables = list(chain(*zip(mesh.components(*position), mesh.components(*scaled), strict=True)))
        known: dict[Exponents, Array | int] = {(0,) * 6: 1}
        peak = float(fields.mu.flat[0]) or 1.0
        mu = places.mu / peak
        spin = mesh.spin(position, scaled)
        factors = 1, mu, mu * mu, spin * spin
        for i, (exponents, factor) in enumerate(self._terms):
            np.multiply(np.real(_monomial(exponents, variables, known)), factors[factor], out=values[i])
        faded = 1 / (places.mu + _FADED * peak)
        values[self.moment] = places.moment
        values[self.moment + 1] = places.phase * faded
        values[self.moment + 2] = flow(places, momentum) * faded


def flow(places: Places, momentum: Array) -> Array:
    """Return p.J."""
    return momentum[0] * places.current[0] + momentum[1] * places.current[1] + momentum[2] * places.current[2]


def probes(fields: Fields, places: Places, momentum: Array, energy: float) -> tuple[Array, ...]:
    """Return the even and the odd part of h, the drive P - P_00, and the atoms x/E in a quasiparticle.

    The first two add up to equation (3) of `orbits`. The last is zero outside the condensate's block, where the
    cloud's atom number does not change.
    """
    mu = places.mu
    b = mu / (energy * (np.sqrt(energy**2 + mu * mu) + energy))
    even = fields.g * places.moment * (2 - mu / energy) + b * places.a
    # A wide spot is nearly constant and its mean cancels, so this takes double precision.
    lowest, squares = fields.mesh.monomials(*places.position.astype(float))
    drive = lowest * sum(c * each for c, each in zip(fields.polynomial, [1, *squares], strict=True) if c)
    if fields.sharpness:
        drive = drive * np.exp(-fields.sharpness * sum(squares))
    return even, b * flow(places, momentum), np.asarray(drive - fields.mean_drive), fields.breathes * (1 + mu * b)
