"""What collisions cost, how little they depend on the cutoff, and whether the library warns where they matter."""

import time
from typing import Any

import numpy as np

import sobplib
from sobplib.engine.doubts import NOT_COLLISIONLESS
from sobplib.engine.evidence import pole_evidence

from .job import peak_memory, timed, warm_up

CROSSED = {"nu_x_hz": 42, "nu_y_hz": 95, "nu_z_hz": 130, "n0": 2e5}
MIT = {"species": "Na23", "nu_r_hz": 230, "nu_z_hz": 16.93, "n0": 1.26e7, "mode": "axial_breathing"}
TIMED = {
    "JILA, quadrupole": {},
    "JILA, breathing": {"mode": "0,0,1"},
    "60,000 there, quadrupole": {"n0": 6e4},
    "MIT, axial_breathing": MIT,
    "42 x 95 x 130, breathing_x": CROSSED | {"mode": "breathing_x"},
}
UNSEEN = {  # none of these had a part in the warning's rule
    "Rb 3e3, 129 x 365, scissors": {"n0": 3000, "mode": "scissors"},
    "Na 5e4, 150 x 300, breathing": {"species": "Na23", "nu_r_hz": 150, "nu_z_hz": 300, "n0": 5e4, "mode": "0,0,1"},
    "Rb 1e6, 60 x 170, quadrupole": {"nu_r_hz": 60, "nu_z_hz": 170, "n0": 1e6},
    "K39 2e4, a = 10, quadrupole": {"species": "K39", "a_bohr": 10, "n0": 2e4},
    "Rb 3e4, 150 x 50, axial": {"nu_r_hz": 150, "nu_z_hz": 50, "n0": 3e4, "mode": "axial_breathing"},
}
_BARS = {
    "energy_pole": "cutoff_error",
    "damping_pole": "damping_cutoff_error",
    "frequency_fit_r_hz": "frequency_fit_r_error_hz",
    "damping_fit_r_per_s": "damping_fit_r_error_per_s",
}


def costs(gas: dict[str, Any]) -> dict[str, float]:
    """Return the seconds for ten temperatures and for one more with its fits, and the peak memory."""
    warm_up()
    start = time.perf_counter()
    calculation = sobplib.Calculation(collisions=True, **gas)
    sobplib.run(calculation)
    seconds = time.perf_counter() - start
    one, four = (
        timed(lambda n=n: sobplib.run(calculation, reduced_temperature=np.linspace(0.55, 0.75, n))) for n in (1, 4)
    )
    return {"seconds": seconds, "further": (four - one) / 3, "memory": peak_memory()}


def against_the_cutoff() -> list[str]:
    """Return the lines of a table. The seed is the same at each cutoff."""
    warm_up()
    lines = []
    for mode in ("2,0,1", "0,0,1"):
        for e_cut in (8, 16, 32):
            gas = {"mode": mode, "method": "hybrid", "e_cut": e_cut, "temperature_nk": [100, 300]}
            calculation = sobplib.Calculation(collisions=True, **gas)
            bars = sobplib.run(calculation)["cutoff_error"]
            for nanokelvin, response, bar in zip((100, 300), calculation.responses(), bars, strict=True):
                found = pole_evidence(calculation._gas.solver, response, calculation.mode.energy)
                values = f"{found.sigma.real:10.4f}{found.sigma.imag:10.4f}{abs(found.noise):8.4f}{bar:14.4f}"
                lines.append(f"  {mode}{nanokelvin:5d}{e_cut:7d}{values}")
    return sorted(lines)


def warnings_beside_changes() -> list[str]:
    """Return the lines of a table. Each change is the largest among the pole and the fit to R, of both quantities."""
    warm_up()
    lines = []
    for name, gas in UNSEEN.items():
        calculation = sobplib.Calculation(reduced_temperature=[0.1, 0.25, 0.5, 0.8], **gas)
        free, colliding = sobplib.run(calculation), sobplib.run(calculation, collisions=True)
        note = next((note for note in free.notes if note.endswith(NOT_COLLISIONLESS)), "")
        moves = {column: abs(colliding[column] - free[column]) for column in _BARS}
        shares = np.hypot(moves["energy_pole"], moves["damping_pole"]) / np.hypot(
            free["de_total"], free["damping_pole"]
        )
        over = np.max([moves[column] / free[bar] for column, bar in _BARS.items()], axis=0)
        for t, ratio, share, times in zip(
            free["reduced_temperature"], free["collision_ratio"], shares, over, strict=True
        ):
            lines.append(
                f"  {name:29}{t:5.2f}{ratio:17.3f}{share:16.0%}{times:14.1f}  {'yes' if f'{t:g}' in note else 'no'}"
            )
    return lines
