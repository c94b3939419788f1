"""Whether a scan of a uniform gas stays on one pole, in random gases with very few to very many collisions.

python -m benchmarks.sound_scans [FIRST_SEED [COUNT]]

An even seed scans the temperature, and an odd one the scattering length.
"""

import sys
from collections.abc import Iterator

import numpy as np

import sobplib
from sobplib.basis.shapes import SOUNDS
from sobplib.numerics.arrays import Array

SUDDEN = 3  # a step that is so many times those on both sides, and over 1% of the pole, is a jump


def scan(seed: int, count: int = 100) -> tuple[Array, Array, Array]:
    """Return the three named poles as ``[name, point]``, the collision ratio, and kT/Lambda."""
    random = np.random.default_rng(seed)
    density, a_bohr, wavelength = np.exp(random.uniform(np.log([2, 40, 30]), np.log([200, 600, 3000])))
    t = random.uniform(0.05, 0.9)
    gas = {"species": "K39", "density_per_um3": density, "wavelength_um": wavelength, "resolution": "draft"}
    lengths = np.geomspace(a_bohr / 10, a_bohr, count)
    points = [(a, t) for a in lengths] if seed % 2 else [(a_bohr, t) for t in np.geomspace(0.01, 0.98, count)]
    rows = []
    for a, t in points:
        each = sobplib.UniformGas(**gas, a_bohr=a, reduced_temperature=t)
        sounds = each.sounds(each.equation.state(*each.conditions()))
        poles = [sounds.named(name).z for name in SOUNDS]
        rows.append([*poles, sounds.collision_rate / abs(poles[0]), sounds.medium.kt / sounds.medium.mean_field])
    *poles, ratio, warmth = np.transpose(rows)
    return np.array(poles), ratio.real, warmth.real


def jumps(poles: Array) -> Iterator[int]:
    """Yield each point after which a pole jumps."""
    steps = np.abs(np.diff(poles))
    for i, step in enumerate(steps):
        around = np.nan_to_num(np.delete(steps[max(i - 1, 0) : i + 2], min(i, 1)), nan=step / 2)
        if step > max(SUDDEN * around.max(), 0.01 * abs(poles[i])):
            yield i


def main(first: int = 0, count: int = 24) -> None:
    for seed in range(first, first + count):
        poles, ratio, warmth = scan(seed)
        print(f"seed {seed}: collision ratio from {np.nanmin(ratio):.2g} to {np.nanmax(ratio):.2g}", flush=True)
        for name, pole in zip(SOUNDS, poles, strict=True):
            if (gaps := np.abs(np.diff(np.isnan(pole) * 1)).sum()) > (name != "sound"):
                print(f"  {name} comes or goes {gaps} times")
            for i in jumps(pole):
                change = (pole[i + 1] - pole[i]) / abs(pole[i])
                print(f"  {name} jumps by {change:.3f} at kT = {warmth[i]:.2f} Lambda and the ratio {ratio[i]:.2g}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
