"""Does the default answer deserve to be the default? Laboratories drawn from a seed, at default settings.

"exact" checks what convergence cannot: Kohn's theorem, and that hybrid and orbits agree.
"converged" sets the error bars beside an answer with collisions in which every numerical setting is raised.
"scans" looks for jumps along the size of the condensate, and as a round trap becomes uneven.
"""

import argparse
import math
import os
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

import sobplib
from sobplib.calculation import methods, rows
from sobplib.self_energy.collisions import trials
from sobplib.trap.units import trap_units

REPORT_SEED = 13  # the factors in sobplib.response.error_bars were set on the seeds 11 and 12
BOOK = Path(__file__).parents[1] / "book"
QUOTED = {"frequency_hz": "frequency_error_hz", "damping_per_s": "damping_error_per_s"}
POLE = {"energy_pole": "cutoff_error", "damping_pole": "damping_cutoff_error"}
HYBRID_WORK = 60  # the most that is spent on hybrid where auto does not take it
WARM, LARGE = 0.3, 1e5  # the least t and the least atoms of a gas whose bars should be narrow

Gas = dict[str, Any]


def draw(random: np.random.Generator) -> tuple[Gas, str]:
    """Return a gas with a mode and three temperatures, and one of its dipole modes. A third have no axis."""

    def between(low: float, high: float) -> float:
        return float(f"{math.exp(random.uniform(math.log(low), math.log(high))):.3g}")

    middle = between(50, 250)
    if random.random() < 1 / 3:
        hertz = random.permutation([middle * between(0.2, 0.9), middle, middle * between(1.1, 3)]).round(1).tolist()
        trap = dict(zip(("nu_x_hz", "nu_y_hz", "nu_z_hz"), hertz, strict=True))
        modes = ["scissors_xy", "scissors_xz", "scissors_yz", "breathing_x", "breathing_y", "breathing_z"]
        dipoles = ["dipole_x", "dipole_y", "dipole_z"]
    else:
        trap = {"nu_r_hz": middle, "nu_z_hz": round(middle * between(0.1, 6), 1)}
        modes = ["quadrupole", "scissors", "radial_breathing", "axial_breathing"]
        dipoles = ["radial_dipole", "axial_dipole"]
    gas = {"species": str(random.choice(["Rb87", "Na23"])), **trap, "n0": between(3e3, 3e6)}
    gas["reduced_temperature"] = np.sort(random.uniform(0.1, 0.7, 3)).round(2).tolist()
    return gas | {"mode": str(random.choice(modes))}, str(random.choice(dipoles))


def laboratories(seed: int, count: int) -> list[tuple[Gas, str]]:
    """Return the first draws from a seed."""
    random = np.random.default_rng(seed)
    return [draw(random) for _ in range(count)]


@contextmanager
def as_estimated() -> Iterator[None]:
    """Use an empty cache, and keep the library from widening a bar to an exact value, which would prove nothing."""
    with (
        tempfile.TemporaryDirectory() as cache,
        mock.patch.dict(os.environ, SOBP_CACHE=cache, SOBP_MEMORY_GB="16"),
        mock.patch.object(rows, "reach_the_exact", lambda _, values: values),
    ):
        yield


def hybrid_cutoff(gas: Gas, factor: float = 1.0) -> float | None:
    """Return up to ``factor`` times the default cutoff of hybrid, or None if even that default is too slow."""
    scales, plain = sobplib.Calculation(method="orbits", **gas)._stages.plan.scales, sobplib.Parameters()
    usual = methods.Hybrid().cutoffs(plain, scales, 1).e_cut
    for e_cut in usual * np.linspace(factor, 1, 11):
        if (
            scales.symmetry.pair_work(methods.Hybrid().cutoffs(plain.replace(e_cut=e_cut), scales, 1).limit)
            <= HYBRID_WORK
        ):
            return float(e_cut)
    return None


def other_method(gas: Gas, results: sobplib.Results) -> sobplib.Results | None:
    """Return the results of the method that auto did not take, on other orbits, if that method applies too."""
    plan = sobplib.Calculation(method="orbits", **gas)._stages.plan
    if any(plan.method.objections(plan.scales, plan)) or not hybrid_cutoff(gas):
        return None
    return sobplib.run(method="orbits" if results.method == "hybrid" else "hybrid", seed=1, **gas)


def converged_answer(gas: Gas) -> sobplib.Results:
    """Return the results with more trial functions, orbits, collisions and summed modes, and lower collisions."""
    e_cut = hybrid_cutoff(gas, 2.0)
    method = {"method": "hybrid", "e_cut": e_cut} if e_cut else {"method": "orbits"}
    with mock.patch.object(trials, "DEGREES", 4), mock.patch.object(methods, "_LOWEST_SPLIT", 1.5):
        return sobplib.run(resolution="paper", seed=1, **method, **gas)


def _tally(name: str, misses: list[Any]) -> str:
    """Return a line on some distances, each in its error bar. A value that is missing counts as a miss."""
    found = np.nan_to_num(np.hstack(misses), nan=np.inf)
    return f"{name:44}{len(found):7d}{np.mean(found <= 1):9.0%}{np.median(found):8.2f}{found.max():8.2f}"


_HEADING = f"{'':44} points   within  median largest"


def exact(seed: int, count: int) -> Iterator[str]:
    """Distances in error bars, from Kohn's theorem and between the two methods"""
    misses, notes, quiet = defaultdict(list), Counter[str](), 0
    for gas, dipole in laboratories(seed, count):
        with as_estimated():
            kohn, results = sobplib.run(**gas | {"mode": dipole}), sobplib.run(**gas)
            other = other_method(gas, results)
        trap = trap_units(kohn.parameters)
        hertz = trap.energy_hz * getattr(trap.trap, {"radial": "x", "axial": "z"}.get(dipole[:-7], dipole[-1]))
        for (name, bar), truth in zip(QUOTED.items(), (hertz, 0), strict=True):
            misses[f"dipole, {name}"].append(abs(kohn[name] - truth) / kohn[bar])
            if other:
                apart = abs(results[name] - other[name]) / np.hypot(results[bar], other[bar])
                misses[f"hybrid against orbits, {name}"].append(apart)
        quiet += (not kohn.notes) + (not results.notes)
        notes.update(" ".join(note.split(": ", 1)[-1].split()[:5]) for note in (*kohn.notes, *results.notes))
    yield _HEADING
    yield from (_tally(name, found) for name, found in sorted(misses.items()))
    yield f"{quiet} of {2 * count} default runs gave no warning"
    yield from (f"  {times} said: {note} ..." for note, times in notes.most_common())


def converged(seed: int, count: int) -> Iterator[str]:
    """Distances in error bars from a converged answer with collisions"""
    misses, widths = defaultdict(list), defaultdict(list)
    for gas, _ in laboratories(seed, count):
        with as_estimated():
            results = sobplib.run(**gas)
        with as_estimated():
            truth = converged_answer(gas)
        sigma = abs(results.spectra["sigma"][:, 255:257].mean(axis=1))  # at the mode's energy
        units = results.settings["energy_hz"], results.settings["rate_per_s"], 1, 1
        is_narrow = (results["reduced_temperature"] >= WARM) & (results["atoms"] >= LARGE)
        for (name, bar), unit in zip((QUOTED | POLE).items(), units, strict=True):
            misses[name].append(abs(results[name] - truth[name]) / results[bar])
            widths[bar] += (results[bar] / (unit * sigma))[is_narrow].tolist()
    yield _HEADING
    yield from (_tally(name, found) for name, found in misses.items())
    yield f"The median bar over |Sigma|, from t = {WARM} and {LARGE:,.0f} atoms up"
    yield from (f"{bar:44}{len(found):7d}{np.nanmedian(found):9.1%}" for bar, found in widths.items())


def _jumps(name: str, gases: list[Gas]) -> Iterator[str]:
    """Yield a line for a scan. A jump is the step between two neighbours, less the step of their Bogoliubov modes."""
    with as_estimated():
        runs = [sobplib.run(reduced_temperature=[0.3, 0.6], **gas) for gas in gases]
    jumps = []
    for before, after in zip(runs[::2], runs[1::2], strict=True):
        smooth = after["frequency_bogoliubov_hz"] - before["frequency_bogoliubov_hz"], 0
        for (value, bar), step in zip(QUOTED.items(), smooth, strict=True):
            jumps.append(abs(after[value] - before[value] - step) / np.hypot(before[bar], after[bar]))
    yield _tally(name, jumps)


def _around_changes(gas: Gas) -> list[Gas]:
    """Return pairs of condensates 1% apart: five from 500 to ten million atoms, and one where the method changes."""
    numbers = np.geomspace(500, 1e7, 5).tolist()
    low, high = numbers[0], numbers[-1]
    if sobplib.Calculation(n0=high, **gas).method == "orbits":
        while high > 1.01 * low:
            middle = math.sqrt(low * high)
            low, high = (low, middle) if sobplib.Calculation(n0=middle, **gas).method == "orbits" else (middle, high)
        numbers.append(high)
    return [gas | {"n0": n0} for each in numbers for n0 in (each / 1.01, each)]


def scans(seed: int, count: int) -> Iterator[str]:
    """Jumps in error bars, between gases that are 1% apart or less"""
    yield _HEADING
    yield from _jumps("n0 in 129 by 365 Hz, quadrupole", _around_changes({}))
    cigar = {"nu_r_hz": 170, "nu_z_hz": 30, "mode": "axial_breathing"}
    yield from _jumps("n0 in 170 by 30 Hz, axial_breathing", _around_changes(cigar))
    traps = {"nu_r_hz": 129}, {"nu_x_hz": 128.9, "nu_y_hz": 129.1}
    for mode in ("scissors_xy", "radial_breathing"):
        gases = [trap | {"n0": n0, "mode": mode} for n0 in (6000, 3e5) for trap in traps]
        yield from _jumps(f"round to uneven, {mode}", gases)


def main() -> None:
    """Run the parts that the command line names, or all."""
    parts = {part.__name__: part for part in (exact, converged, scans)}
    parser = argparse.ArgumentParser("python -m benchmarks.laboratories", description=__doc__)
    parser.add_argument("--only", choices=parts, nargs="+", default=list(parts), help="run these parts")
    parser.add_argument("--seed", type=int, default=REPORT_SEED)
    parser.add_argument("--count", type=int, default=12, help="of laboratories; each takes a minute or two")
    parser.add_argument("--record", action="store_true", help="also write each table where the book quotes it")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", sobplib.AccuracyWarning)  # they are counted from the notes
    for name in arguments.only:
        drawn = f" ({arguments.count} laboratories from seed {arguments.seed})" * (name != "scans")
        text = "\n".join([f"{parts[name].__doc__}{drawn}", *parts[name](arguments.seed, arguments.count)])
        print(text, flush=True)
        if arguments.record:
            (BOOK / f"default_{name}.txt").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
