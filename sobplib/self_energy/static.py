"""The parts of a mode's energy shift that do not depend on frequency."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..bogoliubov.condensate import compliance
from ..bogoliubov.drive import Drive
from ..bogoliubov.quasiparticles import Block, condensate_overlap
from ..equilibrium.cloud import CloudSums, orthogonality_force, summed_densities
from ..equilibrium.semiclassical import tail_densities, tail_shift
from ..equilibrium.split import Split
from ..equilibrium.waves import occupation
from ..numerics.arrays import Array
from .terms import Terms


@dataclass(frozen=True)
class Shifts:
    """The constant terms of the self-energy, in hbar omega_r.

    Attributes
    ----------
    de_4, de_lambda, de_shape, de_f
        The static shifts: from the cloud's mean fields, the condensate's eigenvalue, the
        condensate's shape, and the orthogonality of the two.
    de_zero, de_renorm, de_semiclassical
        The constant parts of the dynamic shift: the zero mode, the renormalisation, and the pairs
        above the cutoff.
    """

    de_4: float
    de_lambda: float
    de_shape: float
    de_f: float
    de_zero: float
    de_renorm: float
    de_semiclassical: float
    _zero_moment: float  # n[u-bar + v-bar, s], the zero mode's share in the cloud's moment
    _push_change: float  # Delta P^(S), the integral of (P - P_00) Phi_2 s_p
    _shape_overlap: float  # the integral of Phi_2 s_p

    @property
    def de_static(self) -> float:
        """The sum of the four static shifts."""
        return self.de_4 + self.de_lambda + self.de_shape + self.de_f


class Statics:
    """The shifts of a driven mode at any temperature, without the cloud's fields or a solution for Phi_2.

    Every shift is linear in the cloud. An overlap <x|Phi_2> is -<B^-1 Q x|F>, so one solution for each
    x serves all temperatures, and the sums over modes are projected on those few fields once.
    """

    def __init__(self, drive: Drive, sums: CloudSums, ground_block: Block, block: Block, n0: float) -> None:
        condensate, mode = self._condensate, self._mode = drive.condensate, drive.mode
        grid = condensate.grid
        phi = condensate.phi
        g = condensate.g
        basis = condensate.basis
        u_field = grid.field(mode.basis, mode.u)
        v_field = grid.field(mode.basis, mode.v)
        density = u_field**2 + v_field**2
        pairing = u_field * v_field
        self.n0 = n0
        self._nodes = sums.energies
        self._renormalised = g**2 / (n0 * np.pi**2) * grid.integrate(phi**2 * density)

        # The gauges read lambda_2, de_shape, Delta P^(S) and <Phi_2|s_p> off the force F.
        own = mode.s if mode.basis == basis else np.zeros(basis.size)
        shape = 4 * g * grid.coefficients(basis, phi * (density + pairing)) - 2 * g * (condensate.cubed @ own) * own
        overlaps = 2 * g * condensate.cubed, shape, drive.on_mode(), own
        gauges = -np.array(list(map(compliance(condensate, basis), overlaps))) / n0
        gauges[0] += condensate.coefficients / n0
        c = g * condensate_overlap(condensate, basis, ground_block.s)
        self._ground = ground_block.energies, c, gauges @ ground_block.s, gauges @ ground_block.d

        # [density or anomalous average, reading, point], with de_4 as a fifth reading.
        pushed = [g * phi * grid.field(basis, gauge) for gauge in gauges]
        weights = np.array([[*(2 * x for x in pushed), 2 * g / n0 * density], [*pushed, 2 * g / n0 * pairing]])
        axes = tuple(range(-phi.ndim, 0))
        self._near = np.abs(weights).max(axis=(0, 1)) >= 1e-12 * np.abs(weights).max()
        weights *= grid.weights
        self._weights = weights[..., self._near]
        self._fields = np.tensordot(sums.fields, weights, (axes, axes))
        self._mean_field = np.tensordot(weights, g * phi**2, phi.ndim)

        self._energies = block.energies
        self._known: dict[tuple[float, Split, bool], Shifts] = {}
        self._by_mode = _single_sums(drive, block, u_field, v_field) * np.array([g / n0, g / n0, 1])[:, None, None]

    def at(self, kt: float, split: Split, with_tail: bool) -> Shifts:
        """Return the shifts from the summed modes' share of the cloud, and ``with_tail`` from the rest too."""
        if (shifts := self._known.get(key := (kt, split, with_tail))) is None:  # a row and its error bars ask alike
            if len(self._known) > 1000:
                self._known.clear()
            shifts = self._known[key] = self._shifts(*key)
        return shifts

    def _shifts(self, kt: float, split: Split, with_tail: bool) -> Shifts:
        condensate = self._condensate
        mode = self._mode
        n0 = self.n0
        density, anomalous = summed_densities(self._fields, self._nodes, self._mean_field, split, kt, n0)
        readings = density[0] + anomalous[1]
        above = 0.0
        if with_tail:
            readings += np.einsum("frp,fp->r", self._weights, tail_densities(condensate, split, kt, n0, self._near))
            if not split.smooth:  # orbits take the place of this term
                above = tail_shift(condensate, mode, split.e_cut, kt, n0)
        readings[:4] -= orthogonality_force(*self._ground, split, kt, n0)
        lambda_2, shape, push_change, shape_overlap, de_4 = readings.tolist()

        kept = 1 - split.share(self._energies)
        filled = kept * occupation(self._energies, kt, n0)
        de_f, de_zero, zero_moment = (self._by_mode[:, 0] @ filled + self._by_mode[:, 1] @ kept).tolist()
        return Shifts(
            de_4=de_4,
            de_lambda=-lambda_2 * float(mode.s @ mode.s + mode.d @ mode.d) / 2,
            de_shape=shape,
            de_f=de_f,
            de_zero=de_zero,
            de_renorm=self._renormalised * split.k_c,
            de_semiclassical=above,
            _zero_moment=zero_moment,
            _push_change=push_change,
            _shape_overlap=shape_overlap,
        )


@dataclass(frozen=True)
class StaticPart:
    """The part of Sigma that the summed modes give besides their pairs."""

    statics: Statics
    split: Split
    with_tail: bool

    def at(self, kt: float) -> Terms:
        """Return the terms at one temperature, which are all constants."""
        shifts = self.statics.at(kt, self.split, self.with_tail)
        n0 = self.statics.n0
        constants = np.zeros((3, 2))
        energy = shifts.de_static + shifts.de_zero + shifts.de_renorm + shifts.de_semiclassical
        constants[0] = n0 * energy, n0 * shifts._push_change
        constants[1, 0] = -shifts._zero_moment
        return Terms(constants)


def _single_sums(drive: Drive, block: Block, u_field: Array, v_field: Array) -> Array:
    """Return de_f/U_0, de_zero/U_0 and the zero mode's moment as ``[sum, for each quantum or in vacuum, mode]``."""
    grid = drive.condensate.grid
    phi = drive.condensate.phi
    mode = drive.mode
    # From here a function stands for its overlaps [with u_i, with v_i] with the block's modes.
    barred = [grid.coefficients(mode.basis, phi**2 * x) for x in (u_field, v_field)]
    functions = np.array([mode.u, mode.v, *barred])
    with_s = functions @ block.s
    with_d = functions @ block.d
    u, v, u_bar, v_bar = np.stack([with_s + with_d, with_s - with_d], axis=1) / 2

    def n(x: Array, y: Array) -> Array:
        return np.array([x[0] * y[0] + x[1] * y[1], x[1] * y[1]])

    def m(x: Array, y: Array) -> Array:
        return np.outer([1, 0.5], x[0] * y[1] + x[1] * y[0])

    more_u = 2 * u_bar + v_bar
    more_v = 2 * v_bar + u_bar
    zero_moment = n(u_bar + v_bar, u + v)
    zero_mean_field = grid.integrate(phi**4) * (n(u, u) + n(v, v) + 2 * m(u, v))
    orthogonality = -(n(u, more_u) + m(u, more_v) + n(v, more_v) + m(v, more_u))
    return np.array([orthogonality, zero_mean_field - 2 * (zero_moment + m(u_bar, v) + m(v_bar, u)), zero_moment])
