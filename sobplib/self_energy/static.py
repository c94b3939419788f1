"""The static shifts, and the other terms of the self-energy that do not depend on frequency.

    Delta E^(S) = Delta E_4 + Delta E_lambda + Delta E_shape + Delta E_f

The first three are equation (7) of `derivation`, and the last is equation (10) of `derivation`. The chapter
`thermal_cloud` explains them.
"""

from dataclasses import dataclass

import numpy as np

from ..bogoliubov.condensate import compliance
from ..bogoliubov.drive import Drive
from ..bogoliubov.quasiparticles import Block
from ..equilibrium.cloud import CloudSums, orthogonality_force, summed_densities
from ..equilibrium.semiclassical import tail_densities, tail_shift
from ..equilibrium.split import Split
from ..equilibrium.waves import occupation
from ..numerics.arrays import Array, remembered
from .terms import BY_DRIVE, BY_MODE, FORCE, MOMENT, SIGMA, Terms, no_constants

_OF_DENSITY, _OF_ANOMALOUS = range(2)  # the rows of the weights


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

    @property
    def de_static(self) -> float:
        """The sum of the four static shifts."""
        return self.de_4 + self.de_lambda + self.de_shape + self.de_f


@dataclass(frozen=True, eq=False, kw_only=True)
class StaticTerms(Terms):
    """The constant terms, with the ``shifts`` that make them up and the ``shape_overlap``, which is <Phi_2|s_p>."""

    shifts: Shifts
    shape_overlap: float


class Statics:
    """The shifts of a driven mode (u, v) at any temperature, without the cloud's fields or a solution for Phi_2.

        Delta E_4      = 2 U_0 integral of [n (u^2 + v^2) + m^R u v]
        Delta E_lambda = -lambda_2 integral of (u^2 + v^2)
        Delta E_shape  = 4 g integral of phi Phi_2 (u^2 + v^2 + u v) - 2 c_p integral of Phi_2 s
        Delta P^(S)    = integral of (P - P_00) Phi_2 s
        Delta E^R      = (g U_0 k_c/pi^2) integral of phi^2 (u^2 + v^2)

    These are equations (7), (11) and (20) of `derivation`. The first three are equation (9) of `thermal_cloud`, which
    leaves out the term in c_p.

    The cloud pushes the condensate with the force F = U_0 (2n + m^R) phi - f, and Phi_2 = -B^-1 Q F. Since B is
    symmetric, any function x has

        integral of x Phi_2 = integral of (-B^-1 Q x) F,    and    lambda_2 = integral of (phi - B^-1 Q 2 g phi^3) F

    We call the bracket a gauge. It is the same at every temperature, so each shift is linear in n, m^R and f, and the
    sums over modes are projected on its weights once.
    """

    def __init__(self, drive: Drive, sums: CloudSums, ground_block: Block, block: Block, n0: float) -> None:
        condensate = self._condensate = drive.condensate
        mode = self._mode = drive.mode
        self._n0 = n0
        grid = condensate.grid
        basis = condensate.basis
        phi = condensate.phi
        g = condensate.g
        u_0 = g / n0
        u = grid.field(mode.basis, mode.u)
        v = grid.field(mode.basis, mode.v)
        s = mode.s if mode.basis == basis else np.zeros(basis.size)  # in another block it misses Phi_2
        c_p = g * condensate.overlap(basis, s)
        self._renormalisation = g * u_0 / np.pi**2 * grid.integrate(phi**2 * (u**2 + v**2))  # Delta E^R/k_c

        relax = compliance(condensate, basis)
        shape = 4 * g * grid.coefficients(basis, phi * (u**2 + v**2 + u * v)) - 2 * c_p * s
        gauges = np.array(
            [
                condensate.coefficients - relax(2 * g * condensate.cubed),  # lambda_2
                -relax(shape),  # Delta E_shape
                -relax(drive.on_mode()),  # Delta P^(S)
                -relax(s),  # <Phi_2|s>
            ]
        )
        c = g * condensate.overlap(basis, ground_block.s)
        self._orthogonality = ground_block.energies, c, gauges @ ground_block.s, gauges @ ground_block.d

        # The weights of n and of m^R in those four integrals, and then in Delta E_4.
        on_grid = [u_0 * phi * grid.field(basis, gauge) for gauge in gauges]
        of_density = [*(2 * each for each in on_grid), 2 * u_0 * (u**2 + v**2)]
        of_anomalous = [*on_grid, 2 * u_0 * u * v]
        weights = np.array([of_density, of_anomalous])
        self._near = np.abs(weights).max(axis=(0, 1)) >= 1e-12 * np.abs(weights).max()
        weights *= grid.weights
        self._weights = weights[..., self._near]
        space = tuple(range(-phi.ndim, 0))
        self._fields = np.tensordot(sums.fields, weights, (space, space))
        self._mean_field = np.tensordot(weights, condensate.mean_field, phi.ndim)
        self._nodes = sums.energies

        self._energies = block.energies
        self._single_sums = _single_sums(drive, block, u, v, u_0)
        self._known: dict[tuple[float, Split, bool], StaticTerms] = {}

    def at(self, kt: float, split: Split, with_tail: bool) -> StaticTerms:
        """Return the terms from the summed modes' share of the cloud, and ``with_tail`` from the rest too."""
        return remembered(self._known, self._terms, kt, split, with_tail)  # a row and its error bars ask alike

    def _terms(self, kt: float, split: Split, with_tail: bool) -> StaticTerms:
        mode = self._mode
        n0 = self._n0
        # Each field was projected on both rows of weights, and needs only its own.
        density, anomalous = summed_densities(self._fields, self._nodes, self._mean_field, split, kt, n0)
        integrals = density[_OF_DENSITY] + anomalous[_OF_ANOMALOUS]
        if with_tail:
            tail = tail_densities(self._condensate, split, kt, n0, self._near)
            integrals += np.einsum("frp,fp->r", self._weights, tail)
        integrals[:-1] -= orthogonality_force(*self._orthogonality, split, kt, n0) / n0
        lambda_2, de_shape, dp_static, shape_overlap, de_4 = integrals.tolist()

        kept = 1 - split.share(self._energies)
        by_quantum, in_vacuum = self._single_sums
        de_f, de_zero, zero_moment = (
            by_quantum @ (kept * occupation(self._energies, kt, n0)) + in_vacuum @ kept
        ).tolist()
        is_semiclassical = with_tail and not split.smooth  # else orbits take the place of this term
        shifts = Shifts(
            de_4=de_4,
            de_lambda=-lambda_2 * float(mode.u @ mode.u + mode.v @ mode.v),
            de_shape=de_shape,
            de_f=de_f,
            de_zero=de_zero,
            de_renorm=self._renormalisation * split.k_c,
            de_semiclassical=tail_shift(self._condensate, mode, split.e_cut, kt, n0) if is_semiclassical else 0.0,
        )
        constants = no_constants()
        constants[SIGMA] = n0 * (shifts.de_static + de_zero + shifts.de_renorm + shifts.de_semiclassical)
        constants[FORCE, BY_DRIVE] = n0 * dp_static
        constants[MOMENT, BY_MODE] = -zero_moment
        return StaticTerms(constants, shifts=shifts, shape_overlap=shape_overlap)


@dataclass(frozen=True)
class StaticPart:
    """The `Part` that the summed modes give besides their pairs."""

    statics: Statics
    split: Split
    with_tail: bool

    def at(self, kt: float) -> Terms:
        """Return the terms at one temperature, which are all constants."""
        return self.statics.at(kt, self.split, self.with_tail)


def _single_sums(drive: Drive, block: Block, u_field: Array, v_field: Array, u_0: float) -> Array:
    """Return each mode's share in Delta E_f, in Delta E_0 and in the zero mode's moment n[u' + v', s].

        Delta E_f = -U_0 (n[u, 2u' + v'] + m[u, u' + 2v'] + n[v, 2v' + u'] + m[v, v' + 2u'])
        Delta E_0 = U_0 (n[u, u] + n[v, v] + 2 m[u, v]) integral of phi^4 - 2 U_0 (n[u' + v', s] + m[u', v] + m[v', u])

    These are equations (10) and (19) of `derivation`, where a bar stands for the prime: u' = phi^2 u. The sums n and m
    are equation (9) of `derivation`. The result is ``[for each quantum or in the vacuum, which of the three, mode]``.
    """
    grid = drive.condensate.grid
    phi = drive.condensate.phi
    mode = drive.mode
    barred = [grid.coefficients(mode.basis, phi**2 * x) for x in (u_field, v_field)]
    functions = np.array([mode.u, mode.v, *barred])
    with_s = functions @ block.s
    with_d = functions @ block.d
    # From here a function stands for its overlaps with each u_i and each v_i of the block.
    u, v, u_bar, v_bar = np.stack([with_s + with_d, with_s - with_d], axis=1) / 2

    def n(x: Array, y: Array) -> Array:
        with_u, with_v = x * y
        return np.array([with_u + with_v, with_v])

    def m(x: Array, y: Array) -> Array:
        return np.outer([1, 0.5], np.sum(x * y[::-1], axis=0))

    more_u = 2 * u_bar + v_bar
    more_v = 2 * v_bar + u_bar
    de_f = -u_0 * (n(u, more_u) + m(u, more_v) + n(v, more_v) + m(v, more_u))
    zero_moment = n(u_bar + v_bar, u + v)
    de_zero = u_0 * grid.integrate(phi**4) * (n(u, u) + n(v, v) + 2 * m(u, v))
    de_zero -= 2 * u_0 * (zero_moment + m(u_bar, v) + m(v_bar, u))
    return np.stack([de_f, de_zero, zero_moment], axis=1)
