"""A first look at a request: the condensate and its lowest modes, in the smallest basis that holds them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..errors import InputError
from ..inputs.parameters import Parameters
from ..inputs.shapes import DRIVES, SHAPES, Powers, shape_of
from ..inputs.units import Units
from ..physics.arrays import Array
from ..physics.condensate import Condensate, UnstableError, gaussian_widths, solve_condensate
from ..physics.drive import Drive
from ..physics.labels import Label
from ..physics.quasiparticles import Block, Mode, is_iterative, lowest_modes
from ..physics.trap import Trap
from .sizing import block_bytes, block_size, workers_within_limit

_NEIGHBOURS = 4  # modes that are kept above the driven one


@dataclass(frozen=True, eq=False)
class Survey:
    """The condensate, the lowest modes of the driven block, and the one that was asked for."""

    condensate: Condensate
    block: Block
    mode: Mode


def rough_eigenvalue(trap: Trap, g: float) -> float:
    """Return lambda_0 well enough to judge a problem's size, at no cost."""
    return max(trap.thomas_fermi_eigenvalue(g), trap.zero_point)


def survey_limit(trap: Trap, eigenvalue: float) -> float:
    """Return a basis that reaches past the condensate's surface, and twice as far where that is cheap."""
    margin = max(14, 8 * trap.stiffest, 6 * (eigenvalue * trap.stiffest**2) ** (1 / 3))
    return float(math.ceil(eigenvalue + margin * (1 + (block_size(trap, eigenvalue + 2 * margin) < 700))))


def _first_limit(trap: Trap, g: float) -> float:
    """Return the smallest basis for a condensate. An attractive one is narrow, and needs a high one."""
    return max(survey_limit(trap, rough_eigenvalue(trap, g)), 30 * (g < 0))


def small_condensate(trap: Trap, g: float) -> Condensate:
    """Return the condensate in the smallest basis that holds it."""
    return solve_condensate(trap.z, g, _first_limit(trap, g))


@lru_cache(maxsize=16)
def critical_coupling(trap: Trap) -> float:
    """Return the most negative g with a stable condensate, to 1% and from the stable side."""
    g = -20 / trap.softest
    while gaussian_widths(trap.z, g) is None:
        g *= 0.98
    stable, unstable = g / 2, g  # a Gaussian holds some 15% more than the true state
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
    safe = 0.98 * number * min(critical_coupling(units._trap) / units.g, 1)
    return InputError(
        f"the attractive gas collapses with {name} = {number:g}; "
        f"lower {name} to about {float(f'{safe:.3g}'):g} or less, or bring a_bohr closer to 0"
    )


@lru_cache(maxsize=16)
def _condensate(trap: Trap, g: float, limit: float) -> Condensate:
    return solve_condensate(trap.z, g, limit)


_lowest_modes = lru_cache(maxsize=16)(lowest_modes)


def shares_of(condensate: Condensate, block: Block, powers: Powers) -> Array:
    """Return how the strength of a drive with this shape divides among the block's modes."""
    return Drive(condensate, block.mode(1), powers).shares(block)


def pick_mode(condensate: Condensate, block: Block, asked: str | tuple[int, int, int]) -> Mode:
    """Return the mode with this label, or the one that takes most of a drive with this name's shape."""
    if not isinstance(asked, str):
        return replace(block.mode(Label(*asked).n), label=Label(*asked))
    return block.mode(int(shares_of(condensate, block, SHAPES[asked].powers).argmax()) + 1)


def in_step(condensate: Condensate, mode: Mode) -> bool:
    """Return whether the condensate swells along r and z together."""
    radial, axial = (Drive(condensate, mode, (term,)).amplitude for term in SHAPES["monopole"].powers)
    return radial * axial > 0


def _check_monopole(survey: Survey) -> None:
    label = survey.mode.label
    for term, name, other in [((2, 0), "radial", "axial"), ((0, 2), "axial", "radial")]:
        if shares_of(survey.condensate, survey.block, (term,))[label.place] < 0.005:
            raise InputError(
                f"no mode of this trap fits the name monopole: the nearest, {label.text}, has almost no {name} motion; "
                f"ask for {other}_breathing or {name}_breathing"
            )


def take_survey(parameters: Parameters, units: Units) -> Survey:
    """Find the mode, with more states and more modes until the answer cannot change."""
    trap, asked, (m, parity, powers) = units._trap, parameters.mode, shape_of(parameters.mode)
    base = _first_limit(trap, units.g)
    n = 1 if isinstance(asked, str) else Label(*asked).n
    least = abs(m) + math.sqrt(8 * trap.z * (n - 1))  # about the oscillator energy of such a mode
    limit, count = base if least < base - 8 else math.ceil(least + base), max(n + _NEIGHBOURS, 8)
    while True:
        size = block_size(trap, limit)
        memory = (10 * size**2, 50 * size * count) if is_iterative(size, count) else block_bytes(trap, limit)
        cure = "lower n0 or atoms, bring nu_z_hz closer to nu_r_hz"
        workers_within_limit(
            *memory, size, cure if (limit, count) == (base, 8) else f"choose a lower mode than {asked}"
        )
        try:
            condensate = _condensate(trap, units.g, limit)
            block = _lowest_modes(condensate, abs(m), parity, count)
        except UnstableError:
            raise collapse_error(parameters, units) from None
        if len(block.energies) < n:
            limit = math.ceil(1.3 * limit)
            continue
        mode, shares = pick_mode(condensate, block, asked), shares_of(condensate, block, powers)
        unseen = 1 - shares.sum() > shares.max() or mode.label.n + _NEIGHBOURS > len(shares)
        if isinstance(asked, str) and unseen and len(shares) == count:
            count *= 4
        elif mode.energy - (limit - base) > (base - condensate.lambda_0) / 3:
            limit = math.ceil(base + mode.energy)
        else:
            break
    survey = Survey(condensate, block, mode)
    if asked == "monopole":
        _check_monopole(survey)
    return survey


def make_drive(parameters: Parameters, units: Units, condensate: Condensate, block: Block, mode: Mode) -> Drive:
    """Return the drive that ``parameters`` names, unless it cannot excite the mode."""
    powers = DRIVES.get(parameters.drive) or shape_of(parameters.mode).powers
    width = parameters.probe_width_um
    if width and not 1e-3 <= width / units.length_um <= 1e4:
        raise InputError(
            f"probe_width_um = {width:g} is out of scale with the oscillator length of {units.length_um:.3g} um; "
            "its unit is the micrometre, so keep it between 0.001 and 10,000 of those lengths"
        )
    drive = Drive(condensate, mode, powers, (units.length_um / width) ** 2 / 2 if width else 0.0)
    shares = drive.shares(block)
    if shares[mode.label.place] < 1e-9:
        raise InputError(
            f"drive {parameters.drive} cannot excite mode {mode.label.text} in this trap; choose another drive, "
            f"confine it with probe_width_um, or take mode {mode.label._replace(n=int(np.argmax(shares)) + 1).text}"
        )
    return drive
