"""A trap's lowest modes without a cloud, to plan an experiment and to explain a name that is refused."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from operator import attrgetter
from typing import Any

import numpy as np

from ..basis.frames import highest_symmetry
from ..bogoliubov.lowest_modes import LowestModes, find_lowest_modes
from ..bogoliubov.quasiparticles import Mode
from ..equilibrium.equation_of_state import EquationOfState
from ..errors import InputError, ModeError
from ..io.overview import aligned
from ..numerics.machine import numerics
from ..parameters import Parameters
from ..trap.units import trap_units

_COUNT = 8  # the lowest modes, which are listed with or without a name
_STILL = 0.02  # a width that changes by less, for a change of density of 1, counts as unchanged


def _widths(lowest: LowestModes, mode: Mode) -> str:
    """Say how the condensate's widths along x, y and z change, each as a share of itself. The largest change is 1."""
    condensate = lowest.condensate
    line = np.linspace(-4, 4, 33)
    points = [width * line for width in lowest.frame.widths(condensate.widths)]
    phi = lowest.frame.in_space(condensate.basis, condensate.coefficients, points)
    change = phi * lowest.frame.in_space(mode.basis, mode.s, points)
    moments = np.array([change.sum(axis=others) @ line**2 for others in [(0, 1), (0, 2), (1, 2)]])
    largest = max(moments.round(12), key=abs)
    if abs(largest) < _STILL * np.abs(change).sum():
        return "unchanged"
    return ", ".join(f"{axis} {moment / largest:+z.2f}" for axis, moment in zip("xyz", moments, strict=True))


@numerics()
def trap_modes(asked: Parameters) -> list[dict[str, Any]]:
    """Return the trap's lowest modes and all that have a name, from the slowest up."""
    asked = asked.replace(drive=None)
    if asked.chemical_potential_nk:
        asked = asked.replace(n0=EquationOfState(asked).condensate(asked.to_dict()))
    units = trap_units(asked)
    symmetry = highest_symmetry(units.trap)
    slowest: list[Mode] = []
    for block in symmetry.blocks(_COUNT):
        if len(slowest) < _COUNT or symmetry.floor(block) < slowest[-1].energy:
            lowest = find_lowest_modes(asked.replace(mode=(*block, 1)), units)
            slowest += map(lowest.block.mode, range(1, len(lowest.block.energies) + 1))
            slowest = sorted(slowest, key=attrgetter("energy"))[:_COUNT]
    found = {mode.label: mode for mode in slowest}
    names = defaultdict(list)
    for name in symmetry.names:
        with suppress(InputError):
            mode = find_lowest_modes(asked.replace(mode=name), units).mode
            found[mode.label] = mode
            names[mode.label].append(name)
    return [
        {
            "label": mode.label.text,
            "names": " ".join(names[mode.label]),
            "frequency_hz": mode.energy * units.energy_hz,
            "widths": _widths(lowest, mode),
        }
        for mode in sorted(found.values(), key=attrgetter("energy"))
    ]


def modes_text(modes: list[dict[str, Any]]) -> str:
    """Return a list of modes for a terminal."""
    rows = [[row["label"], row["names"], f"{row['frequency_hz']:.2f}", row["widths"]] for row in modes]
    return aligned([["label", "names", "Hz", "widths"], *rows])


@contextmanager
def listing_modes(parameters: Parameters) -> Iterator[None]:
    """Add the list of the trap's modes to the refusal of a mode's name."""
    try:
        yield
    except ModeError as error:
        if parameters.is_uniform:
            raise
        raise InputError(
            f"{error}. Take a name or a label from this list:\n{modes_text(trap_modes(parameters))}"
        ) from None
