"""A quick look at a request in a small basis: it sets the cutoffs, and refuses what cannot be done."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

from ..errors import InputError
from ..inputs.parameters import Parameters
from ..inputs.units import Units
from ..machine import cores, setting
from ..physics.condensate import Condensate, UnstableError, gaussian_widths, solve_condensate, thomas_fermi_eigenvalue
from ..physics.drive import Drive
from ..physics.fits import ring_down_gamma
from ..physics.quasiparticles import Block, Mode, solve_block

MEMORY_GB = 4.0
LONGEST_OBSERVATION = 4000.0  # in 1/omega_r


@dataclass(frozen=True)
class Plan:
    """The numerical settings of one request. Energies are in hbar omega_r."""

    parameters: Parameters
    units: Units
    e_cut: float
    e_margin: float
    reach: float  # modes are kept up to here
    limit: float  # of the oscillator basis
    finest_gamma: float
    lanes: int
    workers: int
    preview: Condensate


def _cutoffs(parameters: Parameters, kappa: float, eigenvalue: float, mode_energy: float) -> tuple[float, float]:
    """Return e_cut and e_margin.

    A mode at the cutoff moves at sqrt(2 e_cut), and the condensate's thinnest direction kicks it by
    about sqrt(kappa), so the margin grows as their product. The chapter "limits" sets the factor.
    """
    e_cut, e_margin = 120.0, 20.0
    if parameters.resolution != "paper":
        rules = {
            "draft": max(2 * eigenvalue, 4 * mode_energy),
            "quick": max(6 * eigenvalue, 10 * mode_energy, 15 * kappa, 30),  # a pancake's axial levels are sparse
        }
        e_cut = 10.0 * math.ceil(rules[parameters.resolution] / 10 - 1e-6)
        e_margin = max(e_margin, 5.0 * math.ceil(1.5 * math.sqrt(e_cut * max(kappa, 1)) / 5))
    return parameters.e_cut or e_cut, e_margin if parameters.e_margin is None else parameters.e_margin


def _basis(eigenvalue: float, e_cut: float, e_margin: float) -> tuple[float, float]:
    """Return how far the modes reach, and the limit of a basis that holds them all well."""
    reach = e_cut + max(e_margin, 20)
    return reach, float(math.ceil(eigenvalue + reach + 15 - 1e-6))


def _block_size(kappa: float, limit: float) -> float:
    return (limit + 2) * (limit + 2 * kappa) / (8 * kappa)


def _workers(kappa: float, limit: float, finest_gamma: float, cure: str) -> int:
    """Return how many threads fit into the memory limit, and refuse if not even one does."""
    size, allowed = _block_size(kappa, limit), setting("SOBP_MEMORY_GB", MEMORY_GB)
    table = 2e5 / finest_gamma
    shared = (3e8 + 32 * size**2 + 2 * limit**3 + 4 * table) / 1e9
    each = (90 * size**2 + 2 * table) / 1e9
    if shared + each > allowed:
        raise InputError(
            f"this problem would need about {shared + each:,.1f} GB of memory, for blocks of {size:,.0f} states, "
            f"and the limit is {allowed:g} GB; {cure}, or raise the limit with SOBP_MEMORY_GB"
        )
    return min(cores(), int((allowed - shared) / each))


@lru_cache(maxsize=16)
def _preview(kappa: float, g: float, limit: float) -> Condensate:
    return solve_condensate(kappa, g, limit)


def _preview_block(
    condensate: Condensate, label: tuple[int, int, int], finest_gamma: float
) -> tuple[Condensate, Block]:
    """Return the mode's block, in a basis that is grown until it holds the mode."""
    (m, parity, n), kappa = label, condensate.kappa
    least = abs(m) + math.sqrt(8 * kappa * (n - 1))  # about the oscillator energy of such a mode
    limit = condensate.limit if least < condensate.limit - 8 else math.ceil(least + condensate.limit)
    while True:
        _workers(kappa, limit, finest_gamma, f"choose a lower mode than {m},{parity},{n}")
        condensate = _preview(kappa, condensate.g, limit)
        block = solve_block(condensate, m, parity, limit - condensate.lambda_0)
        if n <= len(block.energies):
            return condensate, block
        limit = math.ceil(1.3 * limit)


def collapse_error(parameters: Parameters, units: Units) -> InputError:
    """Explain a collapse, with a condensate number that would hold."""
    if units.g >= 0:
        return InputError("no stable condensate was found in this basis; raise e_cut")
    g = units.g
    while gaussian_widths(units.kappa, g) is None:
        g *= 0.98
    safe = 0.8 * parameters.n0 * g / units.g  # a Gaussian holds some 15% more than the true state
    return InputError(
        f"the attractive gas collapses with n0 = {parameters.n0:g}; "
        f"lower n0 to about {safe:.3g} or less, or bring a_bohr closer to 0"
    )


def make_drive(parameters: Parameters, units: Units, condensate: Condensate, block: Block, mode: Mode) -> Drive:
    """Return the drive that ``parameters`` names, unless it cannot excite the mode."""
    m, parity, n = mode.label
    powers = {
        "auto": ((2, 0),) if (m, parity) == (0, 0) else ((abs(m), parity),),
        "z2": ((0, 2),),
        "r2+z2": ((2, 0), (0, 2)),
        "spot": ((0, 0),),
    }[parameters.drive]
    width = parameters.probe_width_um
    if width and not 1e-3 <= width / units.length_um <= 1e4:
        raise InputError(
            f"probe_width_um = {width:g} is out of scale with the oscillator length of {units.length_um:.3g} um; "
            "keep it between 0.001 and 10,000 of those"
        )
    drive = Drive(condensate, mode, powers, (units.length_um / width) ** 2 / 2 if width else 0.0)
    shares = drive.shares(block)
    if shares[n - 1] < 1e-9:
        raise InputError(
            f"drive {parameters.drive} cannot excite mode {m},{parity},{n} in this trap; choose another drive, "
            f"confine it with probe_width_um, or take mode {m},{parity},{shares.argmax() + 1}"
        )
    return drive


def make_plan(parameters: Parameters, units: Units) -> Plan:
    """Check the request against the physics and the size limit, in seconds and without compiling."""
    kappa, g, t_obs = units.kappa, units.g, parameters.t_obs_ms / units.time_ms
    if t_obs > LONGEST_OBSERVATION:
        raise InputError(f"t_obs_ms must be at most {LONGEST_OBSERVATION * units.time_ms:.4g} in this trap")
    finest_gamma = 0.009
    while finest_gamma > ring_down_gamma(parameters.gamma, t_obs):
        finest_gamma /= 2

    cure = "lower e_cut, e_margin or n0, bring nu_z_hz closer to nu_r_hz"
    eigenvalue = max(thomas_fermi_eigenvalue(kappa, g), 1 + kappa / 2)
    _workers(kappa, _basis(eigenvalue, *_cutoffs(parameters, kappa, eigenvalue, 0))[1], finest_gamma, cure)
    try:
        preview = _preview(kappa, g, math.ceil(max(2 * eigenvalue + 14, 8 * kappa, 30 * (g < 0))))
        condensate, block = _preview_block(preview, parameters.mode, finest_gamma)
    except UnstableError:
        raise collapse_error(parameters, units) from None
    mode = block.mode(parameters.mode[2])
    e_cut, e_margin = _cutoffs(parameters, kappa, preview.lambda_0, mode.energy)
    if mode.energy > e_cut:
        raise InputError(
            f"mode {parameters.mode} does not exist below e_cut = {e_cut:g}: its energy is about {mode.energy:.3g}; "
            "choose a lower mode or raise e_cut"
        )
    reach, limit = _basis(preview.lambda_0, e_cut, e_margin)
    workers = _workers(kappa, limit, finest_gamma, cure + ", choose a lower mode" * (mode.energy > eigenvalue))
    make_drive(parameters, units, condensate, block, mode)
    work = _block_size(kappa, limit) ** 3 * limit  # a lane costs a table, so small problems get few
    return Plan(
        parameters,
        units,
        e_cut,
        e_margin,
        reach,
        limit,
        finest_gamma,
        4 * min(math.ceil(work / 1e10), 16),
        workers,
        preview,
    )
