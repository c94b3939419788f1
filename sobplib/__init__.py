"""Frequencies and damping of a trapped condensate, in second-order Beliaev-Popov theory.

>>> results = sobplib.run(n0=6000, mode=(2, 0, 1), temperature_nk=[0, 100, 300])  # doctest: +SKIP

The names in ``__all__`` are the public interface, with the modules `sobplib.plots` and
`sobplib.chapter`. Every other module may change.
"""

from importlib import import_module
from typing import Any

__version__ = "2.0.0"

# Loaded on first use, so that the command line answers before NumPy and SciPy have to.
_EXPORTS = {
    "experiment.comparison": ["Comparison", "compare"],
    "experiment.signals": ["SignalFit", "fit_signal"],
    "experiment.shots": ["Runs", "fit_shots"],
    "calculation.calculation": ["Calculation", "modes", "run"],
    "calculation.resonance": ["Resonance", "resonance"],
    "calculation.uniform_gas": ["UniformGas"],
    "uniform.medium": ["Medium"],
    "uniform.second_order": ["uniform_self_energy"],
    "uniform.kinetics": ["Kinetics"],
    "errors": ["AccuracyWarning", "CacheWarning", "InputError", "InputWarning"],
    "io.measurements": ["Measurements", "read_measurements"],
    "parameters": ["Parameters"],
    "equilibrium.cloud": ["Cloud"],
    "self_energy.collisions.part": ["Collisions"],
    "bogoliubov.condensate": ["Condensate", "solve_condensate"],
    "response.fits": ["Fit", "find_pole", "fit_ring_down", "fit_spectrum", "relative_phase"],
    "basis.axial": ["Basis", "Grid"],
    "self_energy.landau_beliaev.processes": ["Process"],
    "bogoliubov.quasiparticles": ["Block", "Mode"],
    "equilibrium.waves": ["occupation"],
    "response.resolvent": ["Response", "Spectrum"],
    "self_energy.static": ["Shifts"],
    "self_energy.landau_beliaev.vertices": ["Vertices"],
    "io.results": ["Results", "load"],
    "sweeps.driver": ["sweep"],
    "sweeps.points": ["Point"],
    "trap.units": ["Units"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'sobplib' has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
