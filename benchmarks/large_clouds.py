"""What the orbits buy for a large condensate, at a stated accuracy in the self-energy."""

import time
from collections.abc import Iterator
from typing import Any
from unittest import mock

import numpy as np

import sobplib
from sobplib.calculation import methods
from sobplib.response.convergence import pole_convergence

from .job import afresh, peak_memory, warm_up

TOLERANCE = 0.05
TEMPERATURES_NK = (100, 149, 300)
LADDERS = {  # cheapest first
    "hybrid": [{"resolution": "draft", "e_cut": 8}, {"resolution": "draft"}, {"resolution": "quick"}],
    "quantum": [
        {"e_cut": cut, "e_margin": margin} for cut, margin in [(40, 30), (60, 30), (70, 30), (80, 30), (100, 45)]
    ],
}
NOISE = 0.02
HOT = 0.6


def _self_energies(parameters: dict[str, Any]) -> dict[str, Any]:
    warm_up()
    start = time.perf_counter()
    calculation = sobplib.Calculation(theory="paper", n0=6e4, temperature_nk=TEMPERATURES_NK, **parameters)
    sigma = np.array([response.self_energy(response.mode.energy) for response in calculation.responses()])
    cutoffs = calculation.e_cut, calculation.e_margin
    return {"seconds": time.perf_counter() - start, "sigma": sigma, "cutoffs": cutoffs}


def climb(threads: int) -> Iterator[dict[str, Any]]:
    """Yield each method's runs at 60,000 atoms with their errors, until it meets the tolerance at every temperature."""
    converged = afresh(threads, _self_energies, {"method": "hybrid", "resolution": "paper", "seed": 100})["sigma"]
    for method, ladder in LADDERS.items():
        for rung in ladder:
            run = afresh(threads, _self_energies, {"method": method, **rung})
            errors = abs(run["sigma"] / converged - 1)
            yield run | {"method": method, "errors": errors}
            if errors.max() <= TOLERANCE:
                break


def _on_orbits(n0: float, effort: float, seed: int) -> dict[str, Any]:
    warm_up()
    with mock.patch.dict(methods.RESOLUTIONS, quick=methods.RESOLUTIONS["quick"]._replace(effort=effort)):
        start = time.perf_counter()
        calculation = sobplib.Calculation(theory="paper", n0=n0, method="orbits", seed=seed, reduced_temperature=HOT)
        bar = sobplib.run(calculation)["cutoff_error"][0]
        seconds = time.perf_counter() - start
        convergence = pole_convergence(
            calculation._stages.variants(calculation.responses()[0]), calculation.mode.energy
        )
    size = abs(convergence.sigma)
    return {"seconds": seconds, "memory": peak_memory(), "noise": abs(convergence.noise) / size, "bar": bar / size}


def at_fixed_noise(threads: int, n0: float) -> dict[str, Any]:
    """Return a run of `orbits` with as many steps as a trial run, on another seed, says that `NOISE` needs."""
    trial = afresh(threads, _on_orbits, n0, 1.0, 1)
    return afresh(threads, _on_orbits, n0, (trial["noise"] / NOISE) ** 2, 0)
