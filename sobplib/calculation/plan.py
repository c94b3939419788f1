"""From a request to a plan: the times, the method and its cutoffs, or a refusal."""

import math
from dataclasses import asdict, dataclass, replace

from ..basis.frames import choose_frame
from ..bogoliubov.lowest_modes import LowestModes, find_lowest_modes, make_drive, rough_eigenvalue
from ..errors import InputError
from ..numerics.machine import Memory, Threads, workers_within_limit
from ..parameters import TIMING, Parameters, given_values
from ..response.fits import ring_down_gamma
from ..self_energy.collisions.spectra import spectra_memory
from ..trap.units import Units, trap_units
from .budgets import CollisionBudget, Cutoffs, OrbitBudget, Scales
from .methods import METHODS, RESOLUTIONS, Method
from .mode_list import listing_modes

_LONGEST_OBSERVATION = 4000.0  # in 1/omega_r
_LONGEST_DEFAULT = 0.99 * _LONGEST_OBSERVATION  # which leaves room for rounding
_FINEST_GAMMA, _WIDEST_GAMMA = 5e-4, 1.0
_PULSE_PERIODS, _OBSERVED_PERIODS = 2.5, 6.0  # of the mode, for the times that are ``auto``
_FINE_WINDOW = 2000  # so many gammas in the window are a likely cause of a problem's size
_MOST_LANES = 64  # each costs a table, so a small problem gets few


@dataclass(frozen=True)
class Plan(Cutoffs):
    """One request with everything decided, at one condensate number. Energies are in hbar omega_r."""

    parameters: Parameters
    units: Units
    lowest: LowestModes
    method: Method
    scales: Scales
    n0: float
    gamma: float
    t_drive: float
    t_obs: float
    finest_gamma: float
    window: float
    orbits: OrbitBudget
    collisions: CollisionBudget | None
    threads: Threads

    @property
    def settings(self) -> Parameters:
        """The parameters with the method and the cutoffs that were chosen."""
        return self.parameters.replace(method=self.method.name, e_cut=self.e_cut, e_margin=self.e_margin)


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _jila_timing(units: Units, epsilon: float) -> dict[str, float]:
    """Return JILA's times and gamma, scaled with the trap's middle period, or with the mode's own if that is longer."""
    unit = units.trap.middle  # a dipole that lies there to within rounding is not slow
    slowness = max(0.999 / epsilon, 1 / unit)
    stretch = min(
        slowness * (Parameters.nu_r_hz or 0) / units.energy_hz,
        _LONGEST_DEFAULT * units.time_ms / float(Parameters.t_obs_ms),
    )
    times = {name: float(f"{stretch * getattr(Parameters, name):.6g}") for name in ("t_drive_ms", "t_obs_ms")}
    return times | {"gamma": min(max(float(f"{float(Parameters.gamma) / slowness:.6g}"), _FINEST_GAMMA), _WIDEST_GAMMA)}


def _timed(asked: Parameters, units: Units, epsilon: float) -> Parameters:
    """Return the parameters with numbers for the times and gamma. A time that is left out makes room for the other."""
    period = 2 * math.pi / epsilon * units.time_ms
    given = given_values(asked)
    usual = _jila_timing(units, epsilon)
    pulse, end, gamma = (given.get(name) for name in TIMING)
    longest = _LONGEST_DEFAULT * units.time_ms
    wanted = _PULSE_PERIODS * period if pulse == "auto" else given.get("t_drive_ms", usual["t_drive_ms"])
    if wanted >= longest and not isinstance(end, float):
        raise InputError(f"t_drive_ms must be below {longest:.4g} in this trap")
    if end == "auto":
        after = _OBSERVED_PERIODS - _PULSE_PERIODS
        end = _rounded(min(max(_OBSERVED_PERIODS * period, 1.2 * wanted, wanted + after * period), longest))
    elif end is None:
        end = min(max(usual["t_obs_ms"], 1.5 * wanted), longest)
    if pulse == "auto":
        pulse = _rounded(min(wanted, _PULSE_PERIODS / _OBSERVED_PERIODS * end))
    elif pulse is None:  # one that is longer than JILA's gives way
        pulse = min(wanted, float(Parameters.t_drive_ms) * max(end / float(Parameters.t_obs_ms), 1))
    if gamma == "auto":
        gamma = _rounded(min(max(units.time_ms / end, _FINEST_GAMMA), _WIDEST_GAMMA))
    return asked.replace(t_drive_ms=pulse, t_obs_ms=end, gamma=gamma or usual["gamma"])


def _choose(parameters: Parameters, scales: Scales, thrift: float) -> tuple[Method, Cutoffs]:
    """Return the method that is asked for, or else the first that is valid and affordable, or else a last resort."""
    offered = [method for method in METHODS.values() if method.is_offered(parameters, scales)]
    methods = offered if parameters.method == "auto" else [METHODS[parameters.method]]
    resolution = RESOLUTIONS[parameters.resolution]
    cutoffs = {method: method.cutoffs(parameters, scales, thrift) for method in methods}
    work = {method: scales.symmetry.pair_work(cutoffs[method].limit) for method in methods}
    valid = [method for method in methods if not any(method.objections(scales, cutoffs[method]))]
    implied = [method for method in methods if method.is_implied(parameters, scales, method in valid)]
    affordable = [method for method in valid if thrift * work[method] <= method.most_work(resolution, scales)]
    last = max(methods, key=lambda method: method.last_resort(scales, cutoffs[method], resolution.haste * work[method]))
    chosen, *_ = *implied, *affordable, last
    return chosen, cutoffs[chosen]


def _workers(
    method: Method, scales: Scales, cutoffs: Cutoffs, finest_gamma: float, window: float, collisions: Memory | None
) -> int:
    """Return how many threads fit into the memory limit, or refuse and say what would help."""
    memory = method.memory(scales, cutoffs, finest_gamma, window)
    cures = ["lower e_cut, e_margin or the number of atoms" if method.has_modes else "lower the number of atoms"]
    cures.append(scales.symmetry.rounder)
    if scales.epsilon > scales.eigenvalue:
        cures.append("choose a lower mode")
    if window / finest_gamma > _FINE_WINDOW or (collisions and collisions.each > memory.each):
        cures.append("raise gamma or shorten t_obs_ms")
    if collisions:
        cures.append("do without collisions")
        memory = memory.beside(collisions)
    return workers_within_limit(
        memory, scales.symmetry.block_size(cutoffs.limit), method.cure(scales, ", ".join(cures))
    )


def make_plan(asked: Parameters, thrift: float = 1.0) -> Plan:
    """Check a request with ``n0`` against the physics and the size limit, in seconds and without compiling.

    With ``thrift``, the plan is one of that many, and is held to that share of the work.
    """
    units = trap_units(asked)
    longest = _LONGEST_OBSERVATION * units.time_ms
    if isinstance(end := given_values(asked).get("t_obs_ms"), float) and end > longest:
        raise InputError(f"t_obs_ms must be at most {longest:.4g} in this trap")
    with listing_modes(asked):
        frame = choose_frame(asked, units.trap)
    rough = Scales(frame.symmetry, rough_eigenvalue(units.trap, units.g), 0.0)
    method, cutoffs = _choose(asked, rough, thrift)
    _workers(method, rough, cutoffs, 1.0, 1.0, None)  # so that a hopeless size is refused before any mode is solved

    with listing_modes(asked):
        lowest = find_lowest_modes(asked, units)
    scales = Scales(frame.symmetry, lowest.condensate.lambda_0, lowest.mode.energy)
    parameters = _timed(asked, units, scales.epsilon)
    method, cutoffs = _choose(parameters, scales, thrift)
    if not method.has_modes:
        cutoffs = replace(cutoffs, limit=lowest.condensate.limit)
    elif scales.epsilon > cutoffs.e_cut:
        raise InputError(
            f"mode {parameters.mode} does not exist below e_cut = {cutoffs.e_cut:g}: its energy is about "
            f"{scales.epsilon:.3g}; choose a lower mode or raise e_cut"
        )
    gamma = float(parameters.gamma)
    t_obs = float(parameters.t_obs_ms) / units.time_ms
    fit_gamma = ring_down_gamma(gamma, t_obs)
    finest_gamma, window = method.resolution(scales, fit_gamma)
    orbits = method.orbits(parameters, scales, fit_gamma, t_obs)
    collisions = memory = None
    if parameters.collisions:
        collisions = method.collisions(parameters, scales, cutoffs)
        memory = spectra_memory(frame.block.unsigned, scales.trap, scales.epsilon, orbits.finest_gamma)
    workers = _workers(method, scales, cutoffs, finest_gamma, window, memory)
    make_drive(parameters, units, lowest)
    return Plan(
        **asdict(cutoffs),
        parameters=parameters,
        units=units,
        lowest=lowest,
        method=method,
        scales=scales,
        n0=asked.n0 or 0.0,
        gamma=gamma,
        t_drive=float(parameters.t_drive_ms) / units.time_ms,
        t_obs=t_obs,
        finest_gamma=finest_gamma,
        window=window,
        orbits=orbits,
        collisions=collisions,
        threads=Threads(workers, lanes=min(4 * math.ceil(scales.symmetry.pair_work(cutoffs.limit)), _MOST_LANES)),
    )
