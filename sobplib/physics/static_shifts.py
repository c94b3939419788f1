"""The parts of a mode's energy shift that do not depend on frequency."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .cloud import Cloud
from .condensate import Condensate
from .oscillator import Array
from .quasiparticles import Block, Mode, condensate_overlap, occupation
from .semiclassical import tail_shift
from .split import Split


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

    @property
    def de_static(self) -> float:
        """The sum of the four static shifts."""
        return self.de_4 + self.de_lambda + self.de_shape + self.de_f


def constant_shifts(condensate: Condensate, cloud: Cloud, block: Block, mode: Mode, split: Split) -> Shifts:
    """Return the shifts of ``mode``, which belongs to ``block``."""
    grid, phi, g = condensate.grid, condensate.phi, condensate.g
    u0 = g / cloud.n0
    u_field, v_field = grid.field(mode.basis, mode.u), grid.field(mode.basis, mode.v)
    density, pairing = u_field**2 + v_field**2, u_field * v_field

    # From here a function stands for its overlaps [with u_i, with v_i] with the block's modes.
    block = block.below(cloud.e_cut)
    filled, kept = occupation(block.energies, cloud.kt, cloud.n0), 1 - split.share(block.energies)
    barred = [grid.coefficients(mode.basis, phi**2 * x) for x in (u_field, v_field)]
    functions = np.array([mode.u, mode.v, *barred])
    with_s, with_d = functions @ block.s, functions @ block.d
    u, v, u_bar, v_bar = np.stack([with_s + with_d, with_s - with_d], axis=1) / 2

    def n(x: Array, y: Array) -> float:
        return float(kept @ (filled * x[0] * y[0] + (filled + 1) * x[1] * y[1]))

    def m(x: Array, y: Array) -> float:
        return float(kept @ ((filled + 0.5) * (x[0] * y[1] + x[1] * y[0])))

    shape = 4 * g * grid.integrate(phi * grid.field(condensate.basis, cloud.shape_change) * (density + pairing))
    if mode.basis == condensate.basis:
        shape -= 2 * g * float(condensate_overlap(condensate, mode.basis, mode.s) * (cloud.shape_change @ mode.s))
    more_u, more_v = 2 * u_bar + v_bar, 2 * v_bar + u_bar
    zero_moment = n(u_bar + v_bar, u + v)
    zero_mean_field = grid.integrate(phi**4) * (n(u, u) + n(v, v) + 2 * m(u, v))
    with_tail = cloud.semiclassical and not split.smooth  # orbits take the place of this term
    above = tail_shift(condensate, mode, cloud.e_cut, cloud.kt, cloud.n0) if with_tail else 0.0
    return Shifts(
        de_4=2 * u0 * grid.integrate(cloud.density * density + cloud.anomalous_average * pairing),
        de_lambda=-cloud.lambda_2 * float(mode.u @ mode.u + mode.v @ mode.v),
        de_shape=shape,
        de_f=-u0 * (n(u, more_u) + m(u, more_v) + n(v, more_v) + m(v, more_u)),
        de_zero=u0 * (zero_mean_field - 2 * (zero_moment + m(u_bar, v) + m(v_bar, u))),
        de_renorm=g * u0 * split.k_c / np.pi**2 * grid.integrate(phi**2 * density),
        de_semiclassical=above,
        _zero_moment=zero_moment,
    )
