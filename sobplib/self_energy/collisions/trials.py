"""The functions of position and momentum among which collisions are kept exactly.

A mode with an m is taken as a standing wave, so every function is real. Each is even or odd in the momentum, and an
odd one counts times i. That makes h the plain sum of its two parts, and all matrices between them symmetric.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from ...basis.labels import AnyBlock
from ...equilibrium.waves import on_shell
from ...numerics.arrays import Array
from ..fields import Fields, Rings

Exponents = tuple[
    int, ...
]  # of x, p_x, y, p_y, z and p_z; about an axis the first four are w, p_w and their conjugates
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
        (x, y, z) = position
        (moment, a, *current) = local
        trap = fields.trap
        sides = np.copysign(1, position)
        if isinstance(fields.mesh, Rings):
            outward = (x + 1j * y) / np.sqrt(x * x + y * y + 1e-30)
            m, parity = fields.block[:2]
            wave = (outward**m * 2**0.5 if m else 1) * (sides[2] if parity else 1)
            factor = np.real(wave)
            across = (current[0] * np.real(wave) - 1j * current[2] * np.imag(wave)) * outward
            flow = np.array([across.real, across.imag, current[1] * sides[2] * factor])
        else:
            factor = np.prod(sides[np.flatnonzero(fields.block)], axis=0)
            flow = factor * sides * current
        potential = ((trap.x * x) ** 2 + (trap.y * y) ** 2 + (trap.z * z) ** 2) / 2 - fields.lambda_0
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
        if (x := degree - p_x - y - p_y - z - p_z) < 0 or p_x + p_y + p_z > 5 or (z + p_z) % 2 != block[-1]:
            continue
        if len(block) == 3:
            fits = ((x + p_x) % 2, (y + p_y) % 2) == block[:2]
        else:  # a product and its conjugate have one real part
            fits = x + p_x - y - p_y == block[0] and (block[0] > 0 or x >= y)
        found += [(x, p_x, y, p_y, z, p_z)] * fits
    return found


def _monomial(exponents: Exponents, variables: list[Array], known: dict[Exponents, Array | int]) -> Array | int:
    """Return one monomial, with one product more than a ``known`` one. Only its real part is right."""
    if exponents not in known:
        last = max(i for i, power in enumerate(exponents) if power)
        before = _monomial(tuple(power - (i == last) for i, power in enumerate(exponents)), variables, known)
        known[exponents] = (np.real(before) if last > 3 else before) * variables[last]
    return known[exponents]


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
        self._block = block
        lowest = sum(block)
        top = (lowest or 2) + DEGREES
        plain = [each for degree in range(lowest, top + 1, 2) for each in _monomials(block, degree)]
        dressed = [each for each in plain if sum(each) <= max(lowest, 3)]
        self._terms = [(each, 0) for each in plain] + [(each, factor) for factor in (1, 2) for each in dressed]
        self._terms += [(each, _SPIN) for each in plain if sum(each) == (lowest or 2)]
        self.degrees = np.array([sum(each) + 4 * (factor == _SPIN) for each, factor in self._terms] + [0, 0, 0])
        self.is_odd = np.array([sum(each[1::2]) % 2 == 1 for each, _ in self._terms] + [False, False, True])
        self.is_coarse = self.degrees < top
        self.moment = len(self._terms)

    def __len__(self) -> int:
        return len(self.degrees)

    def fill(self, values: Array, fields: Fields, places: Places, momentum: Array, unit: float = 1.0) -> None:
        """Fill ``values[function, ...]``. The monomials take p, and omega times the position, in ``unit``."""
        x, y, z = (each * (omega / unit) for each, omega in zip(places.position, fields.trap.along("xyz"), strict=True))
        (p_x, p_y, p_z) = momentum / unit
        peak = float(fields.mu.flat[0]) or 1.0
        variables = [x, p_x, y, p_y, z, p_z]
        if len(self._block) == 2:
            variables[:4] = x + 1j * y, p_x + 1j * p_y, x - 1j * y, p_x - 1j * p_y
        known: dict[Exponents, Array | int] = {(0,) * 6: 1}
        mu = places.mu / peak
        trap = fields.trap  # without an axis, its frequencies rise from x to z
        is_about_z = len(self._block) == 2 or trap.y / trap.x < trap.z / trap.y
        spin = x * p_y - y * p_x if is_about_z else y * p_z - z * p_y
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

    The last is zero outside the condensate's block, where the cloud's atom number does not change.
    """
    mu = places.mu  # a wide spot is nearly constant, and its mean cancels
    (x, y, z) = places.position.astype(float)
    b = mu / (energy * (np.sqrt(energy**2 + mu * mu) + energy))
    squares = [x * x, y * y, z * z]
    if isinstance(fields.mesh, Rings):
        m, parity = fields.block[:2]
        lowest = ((x + 1j * y) ** m).real * 2**0.5 if m else 1
        squares = [squares[0] + squares[1], squares[2]]
        lowest = lowest * z if parity else lowest
    else:
        lowest = np.prod([each for each, odd in zip((x, y, z), fields.block, strict=True) if odd], axis=0)
    push = lowest * sum(c * each for c, each in zip(fields.polynomial, [1, *squares], strict=True) if c)
    if fields.sharpness:
        push = push * np.exp(-fields.sharpness * sum(squares))
    even = fields.g * places.moment * (2 - mu / energy) + b * places.a
    return even, b * flow(places, momentum), np.asarray(push - fields.mean_push), fields.breathes * (1 + mu * b)
