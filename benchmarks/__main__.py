"""Run the benchmarks and print their figures. ``--record`` also writes them where the book quotes them."""

import argparse
import platform
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from sobplib.machine import cores

from . import dynamic_sums, ground_state, job, yardstick

RECORD = Path(__file__).parents[1] / "book" / "speed_figures.txt"
THREADS = min(cores(), 2)
SCANS = {
    "e_cut": ((30, 45, 65, 100, 140), lambda value: {"e_cut": value, "e_margin": 20}),
    "n0": ((600, 6000, 60000), lambda value: {"n0": value, "e_cut": 60, "e_margin": 20}),
    "nu_z/nu_r": ((0.25, 0.5, 1, 2, 4, 8), lambda value: {"nu_z_hz": 129 * value, "e_cut": 30, "e_margin": 20}),
}
LABORATORIES = [  # species, nu_r_hz, nu_z_hz, n0, mode, and the time allowed
    ("Na23", 230, 16.93, 1.26e7, "axial_breathing", 2),
    ("Rb87", 180, 12, 5e4, "axial_breathing", 4),
    ("Rb87", 200, 20, 5e3, "axial_breathing", 4),
    ("Rb87", 200, 20, 1e5, "quadrupole", 4),
    ("Rb87", 200, 20, 1e5, "radial_breathing", 4),
    ("Rb87", 80, 80, 4e5, "monopole", 4),
    ("Rb87", 60, 170, 1e6, "scissors", 4),
]


def _verdict(ratio: float, target: str, met: bool) -> str:
    return f"  ratio {ratio:,.{0 if ratio > 100 else 2}f}; target {target}: {'met' if met else 'MISSED'}"


def whole_job() -> Iterator[str]:
    """The paper's whole job, beside the dense yardstick"""
    ours = job.measure(THREADS, job.PAPER_MODES, resolution="paper")
    dense = yardstick.seconds(yardstick.block_sizes(), THREADS)
    yield f"  sobplib {ours['seconds']:.1f} s, yardstick {dense:.1f} s"
    yield _verdict(ours["seconds"] / dense, "at most 1.0", ours["seconds"] <= dense)
    yield f"  modes and cloud {ours['modes']:.1f} s, four pair sums {ours['pairs']:.1f} s, fits {ours['fits']:.1f} s"
    yield f"  peak memory {ours['memory'] / 1e6:.0f} MB, cache {ours['disk'] / 1e6:.0f} MB"
    yield "  then, on a response in memory and with no pair sum:"
    yield from (f"    {name}: {ours[name]:.3f} s" for name in job.CHANGES)


def laboratories() -> Iterator[str]:
    """Laboratory set-ups with default settings, beside one JILA response at the paper's size"""
    unit = job.measure_run(THREADS, resolution="paper")["seconds"]
    yield f"  the unit is {unit:.1f} s; each may take 2,000 MB; the error is cutoff_error/epsilon at t = 0.6"
    yield "  atom    trap/Hz        n0  mode              method  e_cut   error     MB  time  target"
    for species, nu_r_hz, nu_z_hz, n0, mode, allowed in LABORATORIES:
        run = job.measure_run(THREADS, species=species, nu_r_hz=nu_r_hz, nu_z_hz=nu_z_hz, n0=n0, mode=mode)
        results, ratio = run["results"], run["seconds"] / unit
        setup = f"{species}{f'{nu_r_hz} x {nu_z_hz}':>12}{n0:9.3g}  {mode:18}{results.method:8}"
        outcome = f"{results.settings['e_cut']:5g}{results['cutoff_error'][6] / results['epsilon'][6]:8.2%}"
        verdict = "met" if ratio <= allowed and run["memory"] < 2e9 else "MISSED"
        yield f"  {setup}{outcome}{run['memory'] / 1e6:7.0f}{ratio:6.2f}  {allowed}: {verdict}"


def sums() -> Iterator[str]:
    """The dynamic sums at e_cut 40, beside the paper's method"""
    found = dynamic_sums.compare(THREADS)
    yield f"  direct sums {found['paper']:.2f} s; sobplib differs from them by {found['apart']:.0e} at most"
    for key, nodes in [("ours", "its usual nodes"), ("narrow", "nodes for this gamma and window alone")]:
        yield f"  sobplib with {nodes} {found[key]:.3f} s"
        yield _verdict(ratio := found["paper"] / found[key], "at least 20", ratio >= 20)


def ground() -> Iterator[str]:
    """The ground state to 1e-4, beside PyGPE, on one thread"""
    ours, theirs = ground_state.compare()
    yield f"  sobplib {ours:.4f} s, PyGPE {theirs:.2f} s"
    yield _verdict(theirs / ours, "at least 50", theirs >= 50 * ours)


def two_cores() -> Iterator[str]:
    """Two cores beside one: one response at the paper's size, from an empty cache"""
    one, two = (job.measure(threads, resolution="paper")["seconds"] for threads in (1, 2))
    dense_one, dense_two = (yardstick.seconds(yardstick.block_sizes()[::8], threads) for threads in (1, 2))
    gain = dense_one / dense_two
    yield f"  one core {one:.1f} s, two {two:.1f} s; the yardstick, on every eighth block, gains {gain:.2f}"
    yield _verdict(one / two, "at least 1.6, or that gain", one / two >= min(1.6, gain))


def scaling() -> Iterator[str]:
    """Scaling: one response from an empty cache"""
    for name, (values, settings) in SCANS.items():
        runs = [job.measure(THREADS, **settings(value)) for value in values]
        fixed = ", ".join(f"{key} {value}" for key, value in settings(1).items() if value == settings(2)[key])
        yield f"  {name:>10}    states   seconds  memory/MB  cache/MB    at {fixed}"
        for value, run in zip(values, runs, strict=True):
            megabytes = f"{run['memory'] / 1e6:11.0f}{run['disk'] / 1e6:10.0f}"
            yield f"  {value:10g}{run['states']:10d}{run['seconds']:10.1f}{megabytes}"
        logarithms = np.log([[run[key] for key in ("states", "seconds", "memory", "disk")] for run in runs])
        states, seconds, memory, disk = np.polyfit(np.log(values), logarithms, 1)[0]
        yield f"    exponent{states:10.1f}{seconds:10.1f}{memory:11.1f}{disk:10.1f}"


def _hardware() -> str:
    listing = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    processor = found[1] if (found := re.search(r"model name\s*: (.*)", listing)) else platform.machine()
    software = f"{platform.system()}, Python {platform.python_version()}, NumPy {np.__version__}"
    return f"{processor}, {THREADS} threads; {software}"


def main() -> None:
    """Run the parts that the command line names, or all."""
    parts = {part.__name__: part for part in (whole_job, laboratories, sums, ground, two_cores, scaling)}
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--only", choices=parts, help="run one part")
    choice.add_argument("--record", action="store_true", help=f"run all, and write book/{RECORD.name}")
    arguments, lines = parser.parse_args(), []

    def say(line: str) -> None:
        lines.append(line)
        print(line, flush=True)

    say(_hardware())
    for part in [parts[arguments.only]] if arguments.only else parts.values():
        say(f"\n{part.__doc__}")
        for line in part():
            say(line)
    if arguments.record:
        RECORD.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
