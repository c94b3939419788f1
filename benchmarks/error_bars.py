"""Do the error bars cover the true error without collisions? Each method beside a converged answer.

The converged answer is method hybrid at the highest cutoff that a fixed amount of work buys, with orbits of
its own. The methods under test keep their default cutoffs, unless those come too close to it.
"hybrid, low" is half way, in the logarithm, from there to the lowest cutoff that auto would take.
"""

import argparse
import math
import os
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from unittest import mock

import numpy as np

import sobplib
from sobplib.basis.frames import highest_symmetry
from sobplib.calculation.budgets import Cutoffs, Scales
from sobplib.calculation.methods import Hybrid, Orbits, Quantum
from sobplib.trap.harmonic import Trap
from sobplib.trap.units import trap_units

CALIBRATION_SEED, REPORT_SEED = 1, 2  # the factors in sobplib.response.error_bars were set on the first alone
WORK, WORK_WITHOUT_AXIS, HIGHEST_CUTOFF = 20, 50, 130
QUANTITIES = {"energy_pole": "cutoff_error", "damping_pole": "damping_cutoff_error"}
QUANTITIES |= {"frequency_fit_r_hz": "frequency_fit_r_error_hz", "damping_fit_r_per_s": "damping_fit_r_error_per_s"}


def draw(random: np.random.Generator) -> dict[str, Any]:
    """Return a trap, a gas, a mode and four temperatures, spread evenly in the logarithm where that applies."""
    kappa = 1.0 if random.random() < 0.15 else math.exp(random.uniform(math.log(0.1), math.log(8)))
    eigenvalue = math.exp(random.uniform(math.log(2), math.log(40))) * max(kappa / 3, 1)
    nu_r_hz = random.uniform(50, 300)
    trap = {"species": random.choice(["Rb87", "Na23"]), "nu_r_hz": nu_r_hz, "nu_z_hz": kappa * nu_r_hz}
    one_atom = sobplib.Calculation(theory="paper", n0=1, e_cut=4, **trap).units.g
    modes = ["quadrupole", "scissors", *(["monopole"] if kappa == 1 else ["radial_breathing", "axial_breathing"])]
    return trap | {
        "n0": round((eigenvalue / Trap.axial(kappa).thomas_fermi_eigenvalue(one_atom)) ** 2.5),
        **_mode_and_times(random, modes),
    }


def draw_three(random: np.random.Generator) -> dict[str, Any]:
    """Return the like with three frequencies, in any order. Some traps are within 3% of having an axis."""
    ratios = np.exp([random.uniform(math.log(0.25), 0), 0, random.uniform(0, math.log(4))])
    if random.random() < 0.2:
        ratios[random.choice([0, 2])] = random.uniform(0.97, 1.03)
    hertz = (random.uniform(50, 300) * random.permutation(ratios)).round(1).tolist()
    trap = dict(zip(("nu_x_hz", "nu_y_hz", "nu_z_hz"), hertz, strict=True), species=random.choice(["Rb87", "Na23"]))
    units = trap_units(sobplib.Parameters(theory="paper", n0=1, **trap))
    eigenvalue = math.exp(random.uniform(math.log(4), math.log(30))) * units.trap.middle
    modes = ["scissors_xy", "scissors_xz", "scissors_yz", "breathing_x", "breathing_y", "breathing_z"]
    n0 = round((eigenvalue / units.trap.thomas_fermi_eigenvalue(units.g)) ** 2.5)
    return trap | {"n0": n0, **_mode_and_times(random, modes)}


def _mode_and_times(random: np.random.Generator, modes: list[str]) -> dict[str, Any]:
    return {
        "theory": "paper",
        "mode": str(random.choice(modes)),
        "reduced_temperature": np.sort(random.uniform(0, 0.9, 4)).round(2).tolist(),
        **dict.fromkeys(("gamma", "t_drive_ms", "t_obs_ms"), "auto"),
    }


def settings(case: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Return the settings of the converged answer and of each method that it can judge, or none."""
    probe = sobplib.Calculation(method="orbits", **case)
    symmetry, plain = highest_symmetry(probe.units.trap), sobplib.Parameters()
    scales = Scales(symmetry, probe.condensate.lambda_0, probe.mode.energy)
    unit, work = scales.unit, WORK if "nu_r_hz" in case else WORK_WITHOUT_AXIS

    def cutoffs(e_cut: float) -> Cutoffs:
        return Hybrid().cutoffs(plain.replace(e_cut=e_cut), scales, 1)

    ladder = (unit * e_cut for e_cut in range(HIGHEST_CUTOFF, 4, -1))
    top = next((e_cut for e_cut in ladder if symmetry.pair_work(cutoffs(e_cut).limit + 5 * unit) <= work), 0)
    lowest = max(4 * unit, 2.5 * scales.spacing, 2.5 * scales.epsilon)
    holds = not any(Orbits().objections(scales, Orbits().cutoffs(plain, scales, 1)))
    # Without an axis few large condensates reach a high cutoff, but orbits can be judged from a lower one.
    if top < (1.5 if holds and "nu_r_hz" not in case else 2.5) * lowest:
        return {}
    margin = cutoffs(top).e_margin + 5 * unit
    effort = "paper" if top < 3 * scales.eigenvalue else "quick"  # where the orbits still carry most of the cloud
    chosen = {"converged": {"method": "hybrid", "e_cut": top, "e_margin": margin, "seed": 1, "resolution": effort}}
    if top >= 2.5 * lowest:
        chosen["hybrid"] = {"method": "hybrid", "e_cut": min(Hybrid().cutoffs(plain, scales, 1).e_cut, top / 2.5)}
    if "nu_r_hz" in case:  # without an axis, that cutoff is low already, and the converged one too low for quantum
        e_cut = min(Quantum().cutoffs(plain, scales, 1).e_cut, top / 1.5)
        if e_cut >= max(2 * scales.eigenvalue, 2 * lowest):
            chosen["quantum"] = {"method": "quantum", "e_cut": e_cut}
        chosen["hybrid, low"] = {"method": "hybrid", "e_cut": math.sqrt(lowest * chosen["hybrid"]["e_cut"])}
    if holds:
        chosen["orbits"] = {"method": "orbits"}
    return chosen


def trials(seed: int, count: int, three: bool = False) -> Iterator[tuple[dict[str, Any], dict[str, sobplib.Results]]]:
    """Yield ``count`` cases with their results by method, each from a cache of its own."""
    random = np.random.default_rng(seed)
    while count:
        case = draw_three(random) if three else draw(random)
        with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, SOBP_CACHE=cache):
            if chosen := settings(case):
                count -= 1
                yield case, {name: sobplib.run(**case, **more) for name, more in chosen.items()}


def report(seed: int, count: int, three: bool) -> Iterator[str]:
    """Yield the lines of the table."""
    found = defaultdict(list)
    for _, results in trials(seed, count, three):
        truth = results.pop("converged")
        for method, result in results.items():
            for name, bar in QUANTITIES.items():
                found[method, name].append([abs(result[name] - truth[name]), result[bar], truth[bar]])
    yield f"Seed {seed}: {count} traps{' with three frequencies' * three}, at four temperatures each"
    yield "method       column               points  covered  bar/error  converged bar/bar"
    for (method, name), values in sorted(found.items()):
        error, bar, floor = np.hstack(values)
        ratios = f"{np.nanmedian(bar / error):11.1f}{np.nanmedian(floor / bar):19.2f}"
        yield f"{method:13}{name:19}{len(error):8d}{np.mean(error <= bar):9.0%}{ratios}"


def main() -> None:
    """Run the comparison that the command line asks for."""
    parser = argparse.ArgumentParser("python -m benchmarks.error_bars", description=__doc__)
    parser.add_argument("--seed", type=int, default=REPORT_SEED)
    parser.add_argument("--traps", type=int, default=24, help="about a minute each")
    parser.add_argument(
        "--three", action="store_true", help="draw traps with three frequencies, which take twice as long"
    )
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", sobplib.AccuracyWarning)
    print("\n".join(report(arguments.seed, arguments.traps, arguments.three)))


if __name__ == "__main__":
    main()
