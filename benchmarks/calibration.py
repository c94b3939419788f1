"""How often do the errors of a calibration, and the bars of interpolated rows, cover the truth?

The truth is always `sobplib.run` at the true conditions, with a condensate of its own and another seed for its orbits.
"""

import argparse
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import sobplib

from .error_bars import QUANTITIES
from .laboratories import QUOTED, as_estimated, converged_answer, laboratories

FRESH_SEED = 14  # covariance.OWN_SHARE was set on the seeds 11 and 13
RECORD = Path(__file__).parents[1] / "book" / "calibration_figures.txt"
TRAP = {"theory": "paper", "nu_r_hz": 129, "nu_z_hz": 365, "mode": "quadrupole", "method": "hybrid", "e_cut": 24}
STATED, N0 = np.linspace(30, 130, 8), 3000
NOISE = {"frequency_hz": 1.0, "damping_per_s": 4.0, "temperature_nk": 3.0}
TRUTHS = [{"temperature": 1.14}, {"atoms": 1.14}, {"trap": 1.02}, {"temperature": 0.9, "atoms": 1.2}]
COUNTED = [
    {"atoms": 5000, "mode": "radial_breathing"},
    {"atoms": 3e4, "mode": "scissors", "nu_z_hz": 200},
    {"atoms": 2e5, "mode": "quadrupole", "species": "Na23"},
    {"atoms": 1e5, "mode": "axial_breathing", "nu_z_hz": 40},
]


def calibrations(random: np.random.Generator, tables: int) -> Iterator[str]:
    """Yield a line for each factor: its coverage, and the root mean square of its miss over its error."""
    yield f"Calibrations of {tables} synthetic tables each"
    yield "calibrated          factor       truth  median error  covered  rms miss/error  failed"
    for truth in TRUTHS:
        factors = dict.fromkeys(("temperature", "atoms", "trap"), 1.0) | truth
        trap = TRAP | {name: factors["trap"] * TRAP[name] for name in ("nu_r_hz", "nu_z_hz")}
        true = sobplib.run(**trap, n0=factors["atoms"] * N0, temperature_nk=factors["temperature"] * STATED, seed=1)
        exact = pd.DataFrame(
            np.transpose([true["frequency_fit_r_hz"], true["damping_fit_r_per_s"], STATED]), None, NOISE
        )
        errors = dict(
            zip(("frequency_error_hz", "damping_error_per_s", "temperature_error"), NOISE.values(), strict=True)
        )
        found = []
        for _ in range(tables):
            table = (exact + random.normal(0, list(NOISE.values()), exact.shape)).assign(**errors)
            found.append(sobplib.compare(table, calibrate=list(truth), n0=N0, **TRAP).calibration)
        for name, value in truth.items():
            factor, error = np.transpose([each[name] for each in found])
            misses = np.abs(factor - value) / error
            failed, misses = np.isnan(misses).sum(), misses[~np.isnan(misses)]
            figures = f"{np.median(error):14.4f}{np.mean(misses < 1):9.0%}{np.sqrt(np.mean(misses**2)):16.2f}{failed:8}"
            yield f"{', '.join(truth):20}{name:12}{value:6.2f}{figures}"


def common_errors(seed: int, count: int) -> Iterator[str]:
    """Yield how much of the numerical error changes from row to row, which `covariance.OWN_SHARE` has to cover."""
    misses = []
    for gas, _ in laboratories(seed, count):
        gas["reduced_temperature"] = np.linspace(0.15, 0.7, 6).round(2).tolist()
        with as_estimated():
            results, truth = sobplib.run(**gas), converged_answer(gas)
        misses += [(results[name] - truth[name]) / results[bar] for name, bar in QUOTED.items()]
    yield f"Distances of {count} default gases from a converged answer, at six temperatures, in error bars"
    yield f"root mean square{np.sqrt(np.mean(np.square(misses))):33.2f}"
    yield f"scatter from row to row{np.sqrt(np.mean(np.var(misses, axis=1, ddof=1))):26.2f}"


def interpolations() -> Iterator[str]:
    """Yield a line for each column: how far the rows of one run with ``atoms`` lie from runs of their own."""
    misses = {name: [] for name in (*QUANTITIES, "n0")}
    for gas in COUNTED:
        many = sobplib.run(theory="paper", **gas)
        for i, t in list(enumerate(many["reduced_temperature"]))[1:-1]:  # the two ends are nodes
            own = sobplib.run(theory="paper", **gas, reduced_temperature=t)
            for name, found in misses.items():
                found.append(abs(many[name][i] - own[name][0]) / many[QUANTITIES.get(name, "atoms")][i])
    counted = misses.pop("n0")
    yield f"{len(counted)} interpolated rows of {len(COUNTED)} gases, beside runs of their own"
    yield "column               covered  median miss/bar"
    yield from (f"{name:19}{np.mean(np.less(x, 1)):9.0%}{np.median(x):17.2f}" for name, x in misses.items())
    yield f"n0 differs by at most {max(counted):.3%} of the atoms"


def main() -> None:
    """Print the tables."""
    parser = argparse.ArgumentParser("python -m benchmarks.calibration", description=__doc__)
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--tables", type=int, default=60)
    parser.add_argument("--record", action="store_true", help=f"also write book/{RECORD.name}")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", sobplib.AccuracyWarning)
    lines = [*common_errors(FRESH_SEED, 6), ""]
    lines += [*calibrations(np.random.default_rng(arguments.seed), arguments.tables), "", *interpolations()]
    print(text := "\n".join(lines))
    if arguments.record:
        RECORD.write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
