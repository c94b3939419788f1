"""The condensate and its lowest modes, in the smallest basis that holds them. They show what a request will cost."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..basis.frames import Frame, choose_frame, highest_symmetry
from ..basis.labels import Label, Powers
from ..basis.symmetry import Symmetry
from ..errors import InputError, ModeError
from ..numerics.arrays import Array
from ..numerics.machine import workers_within_limit
from ..parameters import Parameters
from ..trap.harmonic import Trap
from ..trap.units import Units
from .condensate import Condensate, UnstableError, gaussian_widths, ground_state
from .drive import Drive
from .quasiparticles import Block, Mode, is_iterative, lowest_modes

_NEIGHBOURS = 4  # modes that are kept above the driven one
_NO_MOTION = 1e-6  # of the largest motion: what rounding leaves where an ideal gas does not move


@dataclass(frozen=True, eq=False)
class LowestModes:
    """The frame, the condensate, the lowest modes of the driven block, and the one that was asked for."""

    frame: Frame
    condensate: Condensate
    block: Block
    mode: Mode


def rough_eigenvalue(trap: Trap, g: float) -> float:
    """Return lambda_0 well enough to judge a problem's size, at no cost."""
    return max(trap.thomas_fermi_eigenvalue(g), trap.zero_point)


def smallest_limit(symmetry: Symmetry, eigenvalue: float) -> float:
    """Return a basis that reaches past the condensate's surface, and twice as far where that is cheap."""
    unit = symmetry.trap.middle
    stiffest = symmetry.trap.stiffest
    margin = max(14 * unit, 8 * stiffest, 6 * (eigenvalue * stiffest**2) ** (1 / 3))
    limit = eigenvalue + margin * (1 + (symmetry.block_size(eigenvalue + 2 * margin) < 700))
    return unit * math.ceil(limit / unit - 1e-9)


def _first_limit(symmetry: Symmetry, g: float) -> float:
    """Return the smallest basis for a condensate. An attractive one is narrow, and needs a high one."""
    return max(smallest_limit(symmetry, rough_eigenvalue(symmetry.trap, g)), 30 * symmetry.trap.middle * (g < 0))


def small_condensate(trap: Trap, g: float) -> Condensate:
    """Return the condensate in the smallest basis that holds it."""
    symmetry = highest_symmetry(trap)
    limit = _first_limit(symmetry, g)
    if symmetry.is_bulky:  # the grid alone may be too large
        cure = f"lower the number of atoms, {symmetry.rounder}"
        workers_within_limit(symmetry.iteration_memory(limit, 0), symmetry.block_size(limit), cure)
    return ground_state(symmetry, g, limit)


@lru_cache(maxsize=16)
def critical_coupling(trap: Trap) -> float:
    """Return the most negative g with a stable condensate, to 1% and from the stable side."""
    g = -20 * math.sqrt(trap.middle) / trap.softest
    while gaussian_widths(trap, g) is None:
        g *= 0.98
    stable = g / 2  # a Gaussian holds some 15% more than the true state
    unstable = g
    for _ in range(6):
        try:
            stable = small_condensate(trap, (stable + unstable) / 2).g
        except UnstableError:
            unstable = (stable + unstable) / 2
    return stable


def collapse_error(parameters: Parameters, units: Units) -> InputError:
    """Explain a collapse, with a condensate number that would hold."""
    if units.g >= 0:
        return InputError("no stable condensate was found in this basis; raise e_cut")
    name = "n0" if parameters.n0 else "atoms"
    number = getattr(parameters, name)
    safe = 0.98 * number * min(critical_coupling(units.trap) / units.g, 1)
    return InputError(
        f"the attractive gas collapses with {name} = {number:g}; "
        f"lower {name} to about {float(f'{safe:.3g}'):g} or less, or bring a_bohr closer to 0"
    )


_condensate = lru_cache(maxsize=16)(ground_state)
_lowest_modes = lru_cache(maxsize=16)(lowest_modes)


def shares_of(condensate: Condensate, block: Block, powers: Powers) -> Array:
    """Return how the strength of a drive with this shape divides among the block's modes."""
    return Drive(condensate, block.mode(1), powers, follows_trap=True).shares(block)


def pick_mode(frame: Frame, condensate: Condensate, block: Block, asked: str | tuple[int, ...]) -> LowestModes:
    """Pick the mode with this label, or the one that takes most of a drive with this name's shape."""
    if isinstance(asked, str):
        return LowestModes(
            frame, condensate, block, block.mode(int(shares_of(condensate, block, frame.shape).argmax()) + 1)
        )
    return LowestModes(frame, condensate, block, replace(block.mode(asked[-1]), label=Label(asked)))


def _check_in_step(lowest: LowestModes, name: str) -> None:
    """Refuse a name that stands for swelling in several directions at once, unless its mode does that."""
    swelling = np.array([Drive(lowest.condensate, lowest.mode, (term,)).amplitude for term in lowest.frame.shape])
    if min(swelling / max(swelling, key=abs)) < _NO_MOTION:
        raise ModeError(
            f"no mode of this trap fits the name {name}: the nearest, {lowest.mode.label.text}, does not swell in all "
            "of its directions at once"
        )


def _modes_needed(lowest: LowestModes, shares: Array) -> int:
    """Guess how many modes reach past the one with the shape. Each is costly without an axis, so waste few tries."""
    count = len(shares)
    energies = lowest.block.energies
    growth = 1.0
    if 1 - shares.sum() > shares.max():
        target = Drive(lowest.condensate, lowest.mode, lowest.frame.shape, follows_trap=True).energy_beyond(
            lowest.block
        )
        power = min(math.log(2) / math.log(energies[-1] / energies[count // 2 - 1] + 1e-9), 3)
        growth = max(1.2 * (target / energies[-1]) ** power, 1.3)
    return math.ceil(count * growth) + 2 * _NEIGHBOURS


def find_lowest_modes(parameters: Parameters, units: Units) -> LowestModes:
    """Find the mode, with more states and more modes until the answer cannot change."""
    asked = parameters.mode
    frame = choose_frame(parameters, units.trap)
    symmetry = frame.symmetry
    unit = units.trap.middle
    base = _first_limit(frame.symmetry, units.g)
    n = 1 if isinstance(asked, str) else asked[-1]
    least = symmetry.rough_level(frame.block, n)
    limit = base if least < base - 8 * unit else unit * math.ceil((least + base) / unit)
    count = max(n, _NEIGHBOURS) + _NEIGHBOURS
    while True:
        size = symmetry.block_size(limit)
        memory = symmetry.iteration_memory(limit, count) if is_iterative(size, count) else symmetry.block_memory(limit)
        is_plain = limit == base and count == 2 * _NEIGHBOURS
        cure = f"lower n0 or atoms, {symmetry.rounder}" if is_plain else f"choose a lower mode than {asked}"
        workers = workers_within_limit(memory, size, cure)
        try:
            condensate = _condensate(symmetry, units.g, limit)
            block = _lowest_modes(condensate, frame.block.unsigned, count, workers)
        except UnstableError:
            raise collapse_error(parameters, units) from None
        if len(block.energies) < n:
            limit = unit * math.ceil(1.3 * limit / unit)
            continue
        lowest = pick_mode(frame, condensate, block, asked)
        shares = shares_of(condensate, block, frame.shape)
        unseen = 1 - shares.sum() > shares.max() or lowest.mode.label.n + _NEIGHBOURS > len(shares)
        if isinstance(asked, str) and unseen and len(shares) == count:
            count = _modes_needed(lowest, shares) if count >= 32 and symmetry.is_bulky else 4 * count
        elif lowest.mode.energy - (limit - base) > (base - condensate.lambda_0) / 3:
            limit = unit * math.ceil((base + lowest.mode.energy) / unit)
        else:
            break
    if isinstance(asked, str) and len(frame.shape) > 1:
        _check_in_step(lowest, asked)
    return lowest


def make_drive(parameters: Parameters, units: Units, lowest: LowestModes) -> Drive:
    """Return the drive that ``parameters`` names, unless it cannot excite the mode."""
    mode = lowest.mode
    width = parameters.probe_width_um
    if width and not 1e-3 <= width / units.length_um <= 1e4:
        raise InputError(
            f"probe_width_um = {width:g} is out of scale with the oscillator length of {units.length_um:.3g} um; "
            "its unit is the micrometre, so keep it between 0.001 and 10,000 of those lengths"
        )
    sharpness = (units.length_um / width) ** 2 / 2 if width else 0.0
    follows_trap = isinstance(parameters.mode, str) and parameters.drive == "auto"
    drive = Drive(lowest.condensate, mode, lowest.frame.drive, sharpness, follows_trap)
    shares = drive.shares(lowest.block)
    if shares[mode.label.place] < 1e-9:
        best = Label.of(mode.label.block, int(np.argmax(shares)) + 1)
        raise InputError(
            f"drive {parameters.drive} cannot excite mode {mode.label.text} in this trap; choose another drive, "
            f"confine it with probe_width_um, or take mode {best.text}"
        )
    return drive
