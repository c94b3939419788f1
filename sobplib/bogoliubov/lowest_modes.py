"""A first look at a request: the condensate and its lowest modes, in the smallest basis that holds them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..basis.frames import Frame, choose_frame, highest_symmetry
from ..basis.labels import Label, Powers
from ..basis.symmetry import Axial, Symmetry
from ..calculation.sizing import block_bytes, rounder, survey_bytes, workers_within_limit
from ..errors import InputError
from ..numerics.arrays import Array
from ..parameters import Parameters
from ..trap.harmonic import Trap
from ..trap.units import Units
from .condensate import Condensate, UnstableError, gaussian_widths, ground_state
from .drive import Drive
from .quasiparticles import Block, Mode, is_iterative, lowest_modes

_NEIGHBOURS = 4  # modes that are kept above the driven one


@dataclass(frozen=True, eq=False)
class Survey:
    """The frame, the condensate, the lowest modes of the driven block, and the one that was asked for."""

    frame: Frame
    condensate: Condensate
    block: Block
    mode: Mode


def rough_eigenvalue(trap: Trap, g: float) -> float:
    """Return lambda_0 well enough to judge a problem's size, at no cost."""
    return max(trap.thomas_fermi_eigenvalue(g), trap.zero_point)


def survey_limit(symmetry: Symmetry, eigenvalue: float) -> float:
    """Return a basis that reaches past the condensate's surface, and twice as far where that is cheap."""
    unit = symmetry.trap.middle
    stiffest = symmetry.trap.stiffest
    margin = max(14 * unit, 8 * stiffest, 6 * (eigenvalue * stiffest**2) ** (1 / 3))
    limit = eigenvalue + margin * (1 + (symmetry.block_size(eigenvalue + 2 * margin) < 700))
    return unit * math.ceil(limit / unit - 1e-9)


def _first_limit(symmetry: Symmetry, g: float) -> float:
    """Return the smallest basis for a condensate. An attractive one is narrow, and needs a high one."""
    return max(survey_limit(symmetry, rough_eigenvalue(symmetry.trap, g)), 30 * symmetry.trap.middle * (g < 0))


def small_condensate(trap: Trap, g: float) -> Condensate:
    """Return the condensate in the smallest basis that holds it."""
    limit = _first_limit(symmetry := highest_symmetry(trap), g)
    if not isinstance(symmetry, Axial):
        cure = f"lower the number of atoms, {rounder(symmetry)}"
        workers_within_limit(survey_bytes(symmetry, limit, 0), 1, symmetry.block_size(limit), cure)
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
    return Drive(condensate, block.mode(1), powers).shares(block)


def find_mode(frame: Frame, condensate: Condensate, block: Block, asked: str | tuple[int, ...]) -> Survey:
    """Pick the mode with this label, or the one that takes most of a drive with this name's shape."""
    if isinstance(asked, str):
        return Survey(frame, condensate, block, block.mode(int(shares_of(condensate, block, frame.shape).argmax()) + 1))
    return Survey(frame, condensate, block, replace(block.mode(asked[-1]), label=Label(asked)))


def in_step(survey: Survey) -> bool:
    """Return whether the condensate swells at once in all the directions of the mode's shape."""
    return len({Drive(survey.condensate, survey.mode, (term,)).amplitude > 0 for term in survey.frame.shape}) == 1


def _check_directions(survey: Survey, name: str) -> None:
    """Refuse a name that stands for motion in several directions, if its mode lacks one of them."""
    label = survey.mode.label
    has_axis = isinstance(survey.frame.symmetry, Axial)
    offer = "axial_breathing or radial_breathing" if has_axis else "breathing_x, breathing_y or breathing_z"
    start = f"no mode of this trap fits the name {name}: the nearest, {label.text},"
    for term in survey.frame.shape:
        if shares_of(survey.condensate, survey.block, (term,))[label.place] < 0.005:
            direction = (("radial", "axial") if has_axis else "xyz")[term.index(2)]
            raise InputError(f"{start} has almost no {direction} motion; ask for {offer}")
    if name == "radial_breathing" and not in_step(survey):
        raise InputError(f"{start} swells along x while it shrinks along y; ask for {offer}")


def _modes_needed(survey: Survey, shares: Array) -> int:
    """Guess how many modes reach past the one with the shape. Each is costly without an axis, so waste few tries."""
    count = len(shares)
    energies = survey.block.energies
    growth = 1.0
    if 1 - shares.sum() > shares.max():
        target = Drive(survey.condensate, survey.mode, survey.frame.shape).energy_beyond(survey.block)
        power = min(math.log(2) / math.log(energies[-1] / energies[count // 2 - 1] + 1e-9), 3)
        growth = max(1.2 * (target / energies[-1]) ** power, 1.3)
    return math.ceil(count * growth) + 2 * _NEIGHBOURS


def take_survey(parameters: Parameters, units: Units) -> Survey:
    """Find the mode, with more states and more modes until the answer cannot change."""
    asked = parameters.mode
    frame = choose_frame(parameters, units.trap)
    symmetry = frame.symmetry
    unit = units.trap.middle
    base = _first_limit(frame.symmetry, units.g)
    n = 1 if isinstance(asked, str) else asked[-1]
    least = symmetry.rough_level(frame.block, n)
    limit = base if least < base - 8 * unit else unit * math.ceil((least + base) / unit)
    count = max(n + _NEIGHBOURS, 8)
    while True:
        size = symmetry.block_size(limit)
        cure = f"lower n0 or atoms, {rounder(symmetry)}"
        iterates = is_iterative(size, count)
        shared, each = (survey_bytes(symmetry, limit, count), 1.0) if iterates else block_bytes(symmetry, limit)
        cure = cure if (limit, count) == (base, 8) else f"choose a lower mode than {asked}"
        workers = workers_within_limit(shared, each, size, cure)
        try:
            condensate = _condensate(symmetry, units.g, limit)
            block = _lowest_modes(condensate, frame.block.unsigned, count, workers)
        except UnstableError:
            raise collapse_error(parameters, units) from None
        if len(block.energies) < n:
            limit = unit * math.ceil(1.3 * limit / unit)
            continue
        survey = find_mode(frame, condensate, block, asked)
        shares = shares_of(condensate, block, frame.shape)
        unseen = 1 - shares.sum() > shares.max() or survey.mode.label.n + _NEIGHBOURS > len(shares)
        if isinstance(asked, str) and unseen and len(shares) == count:
            count = 4 * count if count < 32 or isinstance(symmetry, Axial) else _modes_needed(survey, shares)
        elif survey.mode.energy - (limit - base) > (base - condensate.lambda_0) / 3:
            limit = unit * math.ceil((base + survey.mode.energy) / unit)
        else:
            break
    if isinstance(asked, str) and len(frame.shape) > 1:
        _check_directions(survey, asked)
    return survey


def make_drive(parameters: Parameters, units: Units, survey: Survey) -> Drive:
    """Return the drive that ``parameters`` names, unless it cannot excite the mode."""
    mode = survey.mode
    width = parameters.probe_width_um
    if width and not 1e-3 <= width / units.length_um <= 1e4:
        raise InputError(
            f"probe_width_um = {width:g} is out of scale with the oscillator length of {units.length_um:.3g} um; "
            "its unit is the micrometre, so keep it between 0.001 and 10,000 of those lengths"
        )
    drive = Drive(survey.condensate, mode, survey.frame.drive, (units.length_um / width) ** 2 / 2 if width else 0.0)
    shares = drive.shares(survey.block)
    if shares[mode.label.place] < 1e-9:
        best = Label.of(mode.label.block, int(np.argmax(shares)) + 1)
        raise InputError(
            f"drive {parameters.drive} cannot excite mode {mode.label.text} in this trap; choose another drive, "
            f"confine it with probe_width_um, or take mode {best.text}"
        )
    return drive
