"""A quasiparticle as a plane wave in the local mean field mu = g phi^2, and how many there are in a mode."""

import numpy as np

from ..numerics.arrays import Array, may_underflow


def on_shell(energy: Array | float, mu: Array | float, potential: Array, lambda_0: float = 0.0) -> tuple[Array, Array]:
    """Return the Hartree-Fock energy x and the momentum p of a wave with the energy E, in the ``potential`` V.

        x = sqrt(E^2 + mu^2),    p^2/2 = x - V + lambda_0 - 2 mu

    This is equation (27) of `derivation`, which calls them eta and k. Where the wave cannot reach, p is zero. The
    potential may have lambda_0 taken off already.
    """
    x = np.sqrt(energy**2 + mu**2)
    return x, np.sqrt(2 * np.maximum(x - potential + lambda_0 - 2 * mu, 0))


@may_underflow
def occupation(energy: Array, kt: float, n0: float) -> Array:
    """Return the number of quasiparticles in a mode, which is zero at kT = 0.

        N = 1/[(1 + 1/N_0) exp(eps/kT) - 1]

    This is equation (1) of `thermal_cloud`.
    """
    if kt == 0:
        return np.zeros_like(energy, dtype=float)
    with np.errstate(over="ignore"):
        return 1 / np.expm1(energy / kt + np.log1p(1 / n0))


def fluctuation(energy: Array, kt: float, n0: float) -> Array:
    """Return how steeply the occupation falls with the energy.

        -dN/dE = N (N + 1)/kT

    This is equation (4) of `large_clouds`.
    """
    filled = occupation(energy, kt, n0)
    return filled * (filled + 1) / (kt or 1)
