"""What the default theory costs, and how little its collisions depend on the cutoff."""

import time
from typing import Any

import numpy as np

import sobplib
from sobplib.response.convergence import pole_convergence

from .job import peak_memory, timed, warm_up

CROSSED = {"nu_x_hz": 42, "nu_y_hz": 95, "nu_z_hz": 130, "n0": 2e5}
MIT = {"species": "Na23", "nu_r_hz": 230, "nu_z_hz": 16.93, "n0": 1.26e7, "mode": "axial_breathing"}
TIMED = {
    "JILA, quadrupole": {},
    "JILA, breathing": {"mode": "0,0,1"},
    "500 there, quadrupole": {"n0": 500},
    "60,000 there, quadrupole": {"n0": 6e4},
    "20,000 in all, scissors": {"atoms": 2e4, "mode": "scissors"},
    "170 x 30, axial_breathing": {"nu_r_hz": 170, "nu_z_hz": 30, "n0": 1e6, "mode": "axial_breathing"},
    "MIT, axial_breathing": MIT,
    "42 x 95 x 130, breathing_x": CROSSED | {"mode": "breathing_x"},
}


def costs(gas: dict[str, Any]) -> dict[str, Any]:
    """Return the seconds for a default run and for one more temperature with its fits, and the peak memory."""
    warm_up()
    start = time.perf_counter()
    calculation = sobplib.Calculation(**gas)
    sobplib.run(calculation)
    seconds = time.perf_counter() - start
    memory, fixed = peak_memory(), calculation.at(reduced_temperature=0.5)
    sobplib.run(fixed)
    one, four = (timed(lambda n=n: sobplib.run(fixed, reduced_temperature=np.linspace(0.55, 0.75, n))) for n in (1, 4))
    return {"seconds": seconds, "further": (four - one) / 3, "memory": memory, "method": calculation.method}


def against_the_cutoff() -> list[str]:
    """Return the lines of a table. The seed is the same at each cutoff."""
    warm_up()
    lines = []
    for mode in ("2,0,1", "0,0,1"):
        for e_cut in (8, 16, 32):
            gas = {"mode": mode, "method": "hybrid", "e_cut": e_cut, "temperature_nk": [100, 300]}
            calculation = sobplib.Calculation(**gas)
            bars = sobplib.run(calculation)["cutoff_error"]
            for nanokelvin, response, bar in zip((100, 300), calculation.responses(), bars, strict=True):
                found = pole_convergence(calculation._stages.variants(response), calculation.mode.energy)
                values = f"{found.sigma.real:10.4f}{found.sigma.imag:10.4f}{abs(found.noise):8.4f}{bar:14.4f}"
                lines.append(f"  {mode}{nanokelvin:5d}{e_cut:7d}{values}")
    return sorted(lines)


BOX = {"species": "K39", "a_bohr": 480, "box_radius_um": 9.2, "box_length_um": 50}
UNTRAPPED = {
    "uniform, sound": {"species": "K39", "a_bohr": 480, "density_per_um3": 7.9, "wavelength_um": 100},
    "box with n0, sound": BOX | {"n0": 5e4},
    "box with atoms, first_sound": BOX | {"atoms": 9e4, "mode": "first_sound"},
}


def sound_costs(gas: dict[str, Any]) -> tuple[float, int]:
    """Return the seconds for one of ten temperatures of a gas without a trap, and the peak memory."""
    sobplib.run(**UNTRAPPED["uniform, sound"], temperature_nk=50)  # which loads the modules
    return timed(lambda: sobplib.run(**gas, reduced_temperature=np.linspace(0.3, 0.9, 10))) / 10, peak_memory()
