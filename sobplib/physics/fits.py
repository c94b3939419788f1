"""Three ways from a response to an energy and a damping rate. Times are in 1/omega_r."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq, least_squares
from scipy.signal import CZT

from ..errors import warn
from .oscillator import Array
from .response import Response, Spectrum


@dataclass(frozen=True, eq=False)
class Fit:
    """An energy in hbar omega_r and a damping rate in omega_r, with the resolution removed.

    If there is no answer, both are NaN and ``problem`` says why. A fit also keeps what it fitted:
    ``data`` and the fitted ``curve``, at the times or frequencies ``x``.
    """

    energy: float = np.nan
    damping: float = np.nan
    problem: str = ""
    x: Array | None = None
    data: Array | None = None
    curve: Array | None = None


def find_pole(response: Response, gamma: float | None = None) -> Fit:
    """Return the upward crossing of omega - eps_p - Re Sigma nearest eps_p, and -Im Sigma there."""
    centre, gamma = response.mode.energy, response.gamma if gamma is None else gamma

    def excess(omega: Array) -> Array:
        return omega - centre - response.self_energy(omega, gamma).real

    for reach in response.window / np.array([64, 16, 4, 1]):
        omega = centre + np.linspace(-reach, reach, 2 * int(4 * reach / gamma) + 3)
        values = excess(omega)
        (crossings,) = np.nonzero((values[:-1] < 0) & (values[1:] >= 0))
        roots = [_root(excess, omega[i], omega[i + 1]) for i in crossings]
        if roots:
            energy = min(roots, key=lambda root: abs(root - centre))
            return Fit(energy, 0.0 - float(response.self_energy(energy, gamma).imag))
    return Fit(problem=f"no pole lies within {response.window:.3g} of the mode")


def _root(function: Callable[[Array], Array], low: float, high: float) -> float:
    pad = 1e-10  # a root on a grid point may round to either side of it
    return float(brentq(function, low - pad, high + pad, xtol=1e-14))


def pulse_spectrum(z: Array, drive_frequency: float, t_drive: float) -> Array:
    """Return W(z), the Fourier transform of a drive that is on from time 0 to ``t_drive``."""
    detuning = 1j * (z - drive_frequency)
    return np.expm1(detuning * t_drive) / detuning


def ring_down_gamma(gamma: float, t_obs: float) -> float:
    """Return the gamma along which the signal is integrated.

    The signal does not depend on it, but exp(gamma t) magnifies the error from the window's ends.
    """
    return min(gamma, 2 / t_obs)


@lru_cache(maxsize=2)  # the fits to G and to R share it
def _whole_window(response: Response, gamma: float, step: float) -> Spectrum:
    window = response.window
    return response.spectrum(response.mode.energy + np.linspace(-window, window, int(2 * window / step) + 2), gamma)


def _resolvent(spectrum: Spectrum, name: str) -> Array:
    if name not in ("g", "r", "g_tilde"):
        raise ValueError(f"resolvent must be 'g', 'r' or 'g_tilde', not {name!r}")
    return getattr(spectrum, name)


def _retuned(fit_at: Callable[[float], Fit], start: float, window: float) -> Fit:
    """Move the drive to the fitted energy until the two agree."""
    frequency = start
    for _ in range(200):
        fit = fit_at(frequency)
        if fit.problem or abs(fit.energy - frequency) < 1e-7:
            return fit
        if not (fit.energy > 0 and abs(fit.energy - start) < window):
            return Fit(problem="the fit runs away from the mode")
        frequency = fit.energy
    return Fit(problem="the fit does not settle as the drive is retuned")


def _separable_fit(
    columns: Callable[[float, float], Array], x: Array, data: Array, energy: float, damping: float
) -> Fit:
    """Fit a linear combination of ``columns(energy, damping)``, searching over those two alone."""
    scale = np.linalg.norm(data)
    if not 0 < scale < np.inf:
        return Fit(problem="there is no signal to fit")

    def curve(guess: Array) -> Array:
        matrix = columns(*guess)
        return matrix @ np.linalg.lstsq(matrix, data)[0] if np.isfinite(matrix).all() else 0 * data

    with np.errstate(over="ignore", invalid="ignore"):
        best = least_squares(
            lambda guess: ((curve(guess) - data) / scale).view(float), [energy, damping], method="lm", ftol=1e-13
        )
    if not best.success:
        return Fit(problem="the fit does not converge")
    if 2 * best.cost > 0.5:
        return Fit(problem="one damped oscillation explains less than half of the signal")
    return Fit(float(best.x[0]), float(best.x[1]), "", x, data, curve(best.x))


def fit_ring_down(response: Response, t_drive: float, t_obs: float, resolvent: str = "r") -> Fit:
    """Fit A exp(-Gamma t) sin(E t + phi) + B to the signal after the pulse, as an experiment does.

    The signal is the real part of the integral of exp(-izt) W(z) b(z), with b the ``resolvent``.
    """
    centre, duration = response.mode.energy, t_obs - t_drive
    if not 0 < t_drive < t_obs:
        raise ValueError(f"the times must satisfy 0 < t_drive < t_obs, not {t_drive:g} and {t_obs:g}")
    if centre * duration < np.pi:
        return Fit(problem="the observation is shorter than half a period; raise t_obs_ms")
    gamma = ring_down_gamma(response.gamma, t_obs)
    spectrum = _whole_window(response, gamma, min(gamma / 3, 1 / t_obs))  # periodic images fade by exp(-6 pi)
    z, step = spectrum.omega + 1j * gamma, 2 * response.window / (len(spectrum.omega) - 1)
    weighted = step * _resolvent(spectrum, resolvent)
    weighted[[0, -1]] /= 2
    times = np.linspace(t_drive, t_obs, max(256, int(2 * (centre + 1) * duration)))
    # The sum over equally spaced frequencies, at equally spaced times, is a chirp z-transform.
    transform = CZT(len(z), len(times), np.exp(-1j * step * (times[1] - times[0])), np.exp(1j * step * t_drive))
    elapsed = times - t_drive

    def columns(energy: float, damping: float) -> Array:
        wave = np.exp((1j * energy - damping) * elapsed)
        return np.column_stack([wave.real, wave.imag, np.ones(len(times))])

    def fit_at(frequency: float) -> Fit:
        signal = np.exp(-1j * z[0] * times) * transform(pulse_spectrum(z, frequency, t_drive) * weighted)
        with np.errstate(invalid="ignore"):
            rate = np.log(np.vdot(signal[:-1], signal[1:]) / np.vdot(signal[:-1], signal[:-1])) / elapsed[1]
        return _separable_fit(columns, times, signal.real.copy(), -rate.imag, -rate.real)

    return _retuned(fit_at, centre, response.window)


def fit_spectrum(response: Response, t_drive: float, resolvent: str = "r") -> Fit:
    """Fit W b to W [A/(omega - E + i Gamma) + C] within a quarter of the window; the damping is Gamma - gamma."""
    centre, gamma = response.mode.energy, response.gamma
    omega = centre + response.window / 4 * np.linspace(-1, 1, max(512, int(1.5 * response.window / gamma)))
    z, values = omega + 1j * gamma, _resolvent(response.spectrum(omega), resolvent)

    def fit_at(frequency: float) -> Fit:
        pulse = pulse_spectrum(z, frequency, t_drive)

        def columns(energy: float, damping: float) -> Array:
            return np.column_stack([pulse / (z - energy + 1j * damping), pulse])

        data = pulse * values
        return _separable_fit(columns, omega, data, omega[np.abs(data).argmax()], gamma)

    return _retuned(fit_at, centre, response.window)


def relative_phase(response: Response, energy: float, resolvent: str = "r") -> float:
    """Return the phase of the condensate against the cloud within gamma of ``energy``, in pi.

    It is NaN if the energy is, if the cloud does not move, or if the method has no phase.
    """
    if resolvent not in ("g", "r"):
        raise ValueError(f"resolvent must be 'g' or 'r', not {resolvent!r}")
    if not abs(energy - response.mode.energy) + response.gamma <= response.window:
        return np.nan
    points, weights = np.polynomial.legendre.leggauss(16)
    spectrum = response.spectrum(energy + response.gamma * points)
    condensate, cloud = (getattr(spectrum, f"{resolvent}_{name}") for name in ("condensate", "cloud"))
    if np.isnan(cloud).any():
        warn(f"method {response.method} gives no phase; use hybrid")
        return np.nan
    if np.abs(cloud).max() < 1e-12 * np.abs(condensate).max():
        return np.nan
    return float(np.angle(weights @ (cloud.conj() * condensate)) / np.pi)
