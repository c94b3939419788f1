"""The matrix elements that join the driven mode p to a pair: source l and target k."""

from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Array, single
from .core import Core, Coupling

_PLAIN, _SIGNED = range(2)


@dataclass(frozen=True, eq=False)
class Vertices:
    """The vertices between the modes of two blocks.

    A mode's mirror image, whose norm is negative, has the opposite energy and d, so all four sign combinations
    come from the same matrices. `signed` assembles one.
    """

    source_energies: Array
    target_energies: Array
    # [quantity, term, l, k]. The quantities are h_even, h_odd, M, Z, P and, if p is in block (0, 0), I. Each is its
    # `_PLAIN` term plus sigma_k sigma_l times its `_SIGNED` one, and h = h_even + sigma_k h_odd.
    parts: Array
    # What turning adds to N_0 Sigma, over N + 1/2: for each source, and for each target as a mirrored jump's source.
    constants: tuple[Array, Array]

    def signed(self, target_sign: int, source_sign: int) -> dict[str, Array]:
        """Return the matrices ``[k, l]`` named h, M, Z, P and I for the given norms, +1 or -1.

        I is given as zero unless the driven mode is in block (0, 0), where alone it is needed.
        """
        parts = self.parts.astype(float).swapaxes(2, 3)
        even, odd, moment, vacuum, drive, *overlap = parts[:, _PLAIN] + target_sign * source_sign * parts[:, _SIGNED]
        number = overlap[0] if overlap else np.zeros_like(even)
        return {"h": even + target_sign * odd, "M": moment, "Z": vacuum, "P": drive, "I": number}


def compute_vertices(coupling: Coupling, source_core: Core, target_core: Core) -> Vertices:
    """Return the vertices of two blocks, as matrix products. They are the paper's, unless the coupling is turned.

        h = (g/2) integral of [phi s (3 s_k s_l + d_k d_l) + phi d (d_k s_l - s_k d_l)]
            - c_p I_kl - c_l I_kp - c_k J_pl
        I = integral of (s_k s_l + d_k d_l)/2,    J = integral of (s_k s_l - d_k d_l)/2
        P = integral of (P - P_00) (s_k s_l + d_k d_l)/2
        M = integral of phi s (s_k s_l + d_k d_l)/2,    Z = -(sigma_l/4) integral of phi s (s_k d_l + d_k s_l)

    These are equations (13), (14), (15) and (18) of `derivation`. Here s and d are the driven mode's, and each d_k or
    d_l carries the sign sigma of its norm.
    """
    drive = coupling.drive
    source = source_core.block
    target = target_core.block
    condensate = drive.condensate
    g = drive.condensate.g
    mode = drive.mode
    breathes = mode.basis == condensate.basis
    same = source_core is target_core
    parts = np.empty((5 + breathes, 2, len(source.energies), len(target.energies)), np.float32)
    even, odd, moment, vacuum, driven = parts[:5]

    # s_by_d is the source's s times phi d_p/2, and so on.
    s_by_s, s_by_d, d_by_s, d_by_d, *v_by_theta = coupling.multiply(source_core, target_core)
    np.matmul(s_by_s.T, target_core.s, out=moment[_PLAIN])
    np.matmul(d_by_s.T, target_core.d, out=moment[_SIGNED])
    np.matmul(-0.5 * d_by_s.T, target_core.s, out=vacuum[_PLAIN])
    np.matmul(g * s_by_d.T, target_core.d, out=odd[_PLAIN])
    if same:
        vacuum[_SIGNED] = vacuum[_PLAIN].T
        odd[_SIGNED] = -odd[_PLAIN].T
    else:
        np.matmul(-0.5 * s_by_s.T, target_core.d, out=vacuum[_SIGNED])
        np.matmul(-g * d_by_d.T, target_core.s, out=odd[_SIGNED])
    np.multiply(moment[_PLAIN], 3 * g, out=even[_PLAIN])
    np.multiply(moment[_SIGNED], g, out=even[_SIGNED])

    # The drive and the overlap reach beyond the condensate, so they need whole blocks.
    s_by_drive, d_by_drive = (drive.apply(target.basis, source.basis, x, 0.5) for x in (source.s, source.d))
    np.matmul(s_by_drive.T, target.s, out=driven[_PLAIN])
    np.matmul(d_by_drive.T, target.d, out=driven[_SIGNED])

    # The condensate turns as the mode moves, and the cloud stays orthogonal to it: the terms in c.
    if breathes:
        overlap = parts[-1]
        np.multiply(source.s.T @ target.s, 0.5, out=overlap[_PLAIN])
        np.multiply(source.d.T @ target.d, 0.5, out=overlap[_SIGNED])
        even -= g * float(condensate.overlap(mode.basis, mode.s)) * overlap
    if source.basis == condensate.basis:
        c = g / 2 * condensate.overlap(source.basis, source.s)
        even[_PLAIN] -= np.outer(c, mode.s @ target.s)
        odd[_PLAIN] -= np.outer(c, mode.d @ target.d)
    if target.basis == condensate.basis:
        c = g / 2 * condensate.overlap(target.basis, target.s)
        even[_PLAIN] -= np.outer(mode.s @ source.s, c)
        odd[_SIGNED] += np.outer(mode.d @ source.d, c)
    if not coupling.turned:
        return Vertices(source.energies, target.energies, parts, (0 * source.energies, 0 * target.energies))

    # The drive and the moment count quasiparticles, and not atoms: each loses twice its integral with v_k v_l, by
    # equations (3) and (4) of `slow_modes`.
    v = (target_core.s - target_core.d) / 2
    driven[_SIGNED] -= (s_by_drive - d_by_drive).T @ (target.s - target.d)
    moment[_SIGNED] -= 2 * (s_by_s - d_by_s).T @ v
    constants = _turn(even, odd, v_by_theta[0].T @ v, mode.energy, source.energies, target.energies)
    return Vertices(source.energies, target.energies, parts, constants)


def _turn(even: Array, odd: Array, x: Array, energy: float, sources: Array, targets: Array) -> tuple[Array, Array]:
    """Turn h with the condensate's phase, in place, and return the constants that keep Sigma(eps_p) as it was.

        h -> h - (eps_p + eps_l - eps_k) X,        X = sigma_k sigma_l x,        x = integral of theta v_k v_l

    The constant of a source is the sum of sigma_k X (h + turned h) over its targets and the four pairs of norms.
    Only the term of h that goes with sigma_l alone survives that sum.
    See equations (1), (2) and (5) of `slow_modes`.
    """
    by_source = single(sources)[:, None] * x
    by_target = single(targets) * x
    forward = 4 * np.einsum("lk,lk->l", x, 2 * odd[_SIGNED] + by_target)
    mirrored = 4 * np.einsum("lk,lk->k", x, by_source - 2 * odd[_PLAIN])
    even[_SIGNED] -= np.float32(energy) * x
    odd[_PLAIN] -= by_source
    odd[_SIGNED] += by_target
    return forward, mirrored
