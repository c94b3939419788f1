"""The ground state to 1e-4 in lambda_0: Newton's method beside imaginary time in PyGPE."""

import time

import numpy as np
from pygpe.scalar import ScalarWavefunction, step_wavefunction
from pygpe.shared.grid import Grid
from threadpoolctl import threadpool_limits

import sobplib
from sobplib.basis.axial import gauss_grid
from sobplib.trap.harmonic import Trap

from .job import timed

TOLERANCE = 1e-4
# Points and box. Several are tried, and the fastest that reaches the tolerance counts.
GRIDS = [((n, n, n_z), (12.0, 12.0, 5.0)) for n, n_z in [(24, 16), (32, 16), (32, 24), (40, 24)]]


def _pygpe(kappa: float, g: float, exact: float, points: tuple[int, ...], box: tuple[float, ...]) -> float:
    """Return the seconds spent stepping, from Thomas-Fermi with a shrinking step, or infinity if it falls short."""
    grid = Grid(points, tuple(length / n for length, n in zip(box, points, strict=True)))
    trap, volume = (grid.x_mesh**2 + grid.y_mesh**2 + (kappa * grid.z_mesh) ** 2) / 2, np.prod(box) / np.prod(points)
    guess = np.sqrt(np.maximum(Trap.axial(kappa).thomas_fermi_eigenvalue(g) - trap, 0)).astype(complex)
    wave = ScalarWavefunction(grid)
    wave.set_wavefunction(guess / np.sqrt(volume * np.sum(abs(guess) ** 2)))
    wave.fft()
    seconds = 0.0
    for step in 0.02 / 2.0 ** np.arange(10):
        start = time.perf_counter()
        for _ in range(round(0.25 / step)):
            step_wavefunction(wave, {"dt": -1j * step, "trap": trap, "g": g})
        seconds += time.perf_counter() - start
        wave.ifft()
        density, momenta = wave.density() / wave.density().sum(), abs(wave.fourier_component) ** 2
        kinetic = np.sum(grid.wave_number * momenta) / momenta.sum() / 2
        if abs(kinetic + np.sum((trap + g * density / volume) * density) - exact) < TOLERANCE:
            return seconds
    return np.inf


def compare() -> tuple[float, float]:
    """Return the seconds for the library and for PyGPE, each on one thread at its cheapest setting."""
    units = sobplib.Calculation(theory="paper").units
    kappa, g = units.kappa, units.g

    def solve(limit: float) -> float:
        gauss_grid.cache_clear()
        return sobplib.solve_condensate(kappa, g, limit).lambda_0

    with threadpool_limits(1):
        exact = solve(100)
        limit = 1 + max(limit for limit in range(12, 60) if abs(solve(limit) - exact) >= TOLERANCE)
        ours = float(np.median([timed(lambda: solve(limit)) for _ in range(9)]))
        return ours, min(_pygpe(kappa, g, exact, *grid) for grid in GRIDS)
