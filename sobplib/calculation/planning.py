"""From a request to a plan: the times, the method and its cutoffs, or a refusal."""

from __future__ import annotations

import math
from dataclasses import asdict, replace

from ..basis.frames import choose_frame, naming_doubts
from ..bogoliubov.lowest_modes import make_drive, rough_eigenvalue, take_survey
from ..errors import InputError
from ..parameters import TIMING, Parameters, given_values
from ..response.fits import ring_down_gamma
from ..self_energy.collisions.spectra import spectra_bytes
from ..trap.units import Units, trap_units
from .methods import DRAFT_HASTE, METHODS, Method
from .sizing import Cutoffs, Scales, pair_work, rounder, workers_within_limit
from .solver import Solver
from .stages import Plan

LONGEST_OBSERVATION = 4000.0  # in 1/omega_r


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _jila_timing(units: Units, epsilon: float) -> dict[str, float]:
    """Return JILA's times and gamma, scaled with the trap's middle period, or with the mode's own if that is longer."""
    unit = units.trap.middle  # a dipole that lies there to within rounding is not slow
    slowness = max(0.999 / epsilon, 1 / unit)
    stretch = min(
        slowness * (Parameters.nu_r_hz or 0) / units.energy_hz,
        0.99 * LONGEST_OBSERVATION * units.time_ms / float(Parameters.t_obs_ms),
    )
    times = {name: float(f"{stretch * getattr(Parameters, name):.6g}") for name in ("t_drive_ms", "t_obs_ms")}
    return times | {"gamma": min(max(float(f"{float(Parameters.gamma) / slowness:.6g}"), 5e-4), 1)}


def _timed(asked: Parameters, units: Units, epsilon: float) -> Parameters:
    """Return the parameters with numbers for the times and gamma. A time that is left out makes room for the other."""
    period = 2 * math.pi / epsilon * units.time_ms
    given = given_values(asked)
    usual = _jila_timing(units, epsilon)
    pulse, end, gamma = (given.get(name) for name in TIMING)
    longest = 0.99 * LONGEST_OBSERVATION * units.time_ms
    wanted = 2.5 * period if pulse == "auto" else pulse or usual["t_drive_ms"]
    if wanted >= longest and not isinstance(end, float):
        raise InputError(f"t_drive_ms must be below {longest:.4g} in this trap")
    if end == "auto":
        end = _rounded(min(max(6 * period, 1.2 * wanted, wanted + 3.5 * period), longest))
    elif end is None:
        end = min(max(usual["t_obs_ms"], 1.5 * wanted), longest)
    if pulse == "auto":
        pulse = _rounded(min(wanted, 2.5 / 6 * end))
    elif pulse is None:  # one that is longer than JILA's gives way
        pulse = min(wanted, float(Parameters.t_drive_ms) * max(end / float(Parameters.t_obs_ms), 1))
    if gamma == "auto":
        gamma = _rounded(min(max(units.time_ms / end, 5e-4), 1))
    return asked.replace(t_drive_ms=pulse, t_obs_ms=end, gamma=gamma or usual["gamma"])


def _choose(parameters: Parameters, scales: Scales, thrift: float) -> tuple[Method, Cutoffs]:
    """Return the method that is asked for, or else the first that is valid and affordable, or else a last resort."""
    offered = [method for method in METHODS.values() if method.is_offered(parameters, scales)]
    methods = offered if parameters.method == "auto" else [METHODS[parameters.method]]
    cutoffs = {method: method.cutoffs(parameters, scales, thrift) for method in methods}
    valid = [method for method in methods if not any(method.objections(scales, cutoffs[method]))]
    haste = DRAFT_HASTE if parameters.resolution == "draft" else 1
    work = {method: pair_work(scales.symmetry, cutoffs[method].limit) for method in methods}
    choices = [method for method in methods if method.is_implied(parameters, scales, method in valid)]
    choices += [method for method in valid if method.is_affordable(parameters, scales, thrift * work[method])]
    choices.append(max(methods, key=lambda method: method.last_resort(scales, cutoffs[method], haste * work[method])))
    return choices[0], cutoffs[choices[0]]


def _workers(
    method: Method,
    scales: Scales,
    cutoffs: Cutoffs,
    resolution: tuple[float, float],
    more: tuple[float, float] = (0, 0),
) -> int:
    """Return how many threads fit into the size limit, or refuse and say what would help.

    Collisions need ``more`` bytes: those that all threads share, and those of each.
    """
    cures = [f"lower {'e_cut, e_margin or ' * method.has_modes}the number of atoms", rounder(scales.symmetry)]
    cures += ["choose a lower mode"] * (scales.epsilon > scales.eigenvalue)
    shared, each = method.memory(scales, cutoffs, *resolution)
    cures += ["raise gamma or shorten t_obs_ms"] * (resolution[0] < resolution[1] / 2000 or more[1] > each)
    cures += ["do without collisions"] * any(more)
    size = scales.symmetry.block_size(cutoffs.limit)
    cure = method.cure(scales, ", ".join(cures))
    return workers_within_limit(shared + more[0], max(each, more[1]), size, cure)


def make_plan(asked: Parameters, thrift: float = 1.0) -> Plan:
    """Check a request with ``n0`` against the physics and the size limit, in seconds and without compiling.

    With ``thrift``, the plan is one of that many, and is held to that share of the work.
    """
    units = trap_units(asked)
    if isinstance(end := given_values(asked).get("t_obs_ms"), float) and end > LONGEST_OBSERVATION * units.time_ms:
        raise InputError(f"t_obs_ms must be at most {LONGEST_OBSERVATION * units.time_ms:.4g} in this trap")
    frame = choose_frame(asked, units.trap)
    rough = Scales(frame.symmetry, rough_eigenvalue(units.trap, units.g), 0.0)
    method, cutoffs = _choose(asked, rough, thrift)
    _workers(method, rough, cutoffs, (1.0, 1.0))

    survey = take_survey(asked, units)
    scales = Scales(frame.symmetry, survey.condensate.lambda_0, survey.mode.energy)
    parameters = _timed(asked, units, scales.epsilon)
    gamma = float(parameters.gamma)
    t_obs = float(parameters.t_obs_ms) / units.time_ms
    method, cutoffs = _choose(parameters, scales, thrift)
    if not method.has_modes:
        cutoffs = replace(cutoffs, limit=survey.condensate.limit)
    elif scales.epsilon > cutoffs.e_cut:
        raise InputError(
            f"mode {parameters.mode} does not exist below e_cut = {cutoffs.e_cut:g}: its energy is about "
            f"{scales.epsilon:.3g}; choose a lower mode or raise e_cut"
        )
    fit_gamma = ring_down_gamma(gamma, t_obs)
    finest_gamma, window = method.resolution(scales, fit_gamma)
    orbits = method.orbits(parameters, scales, fit_gamma, t_obs)
    collisions = None
    more = (0.0, 0.0)
    if parameters.collisions:
        collisions = method.collisions(parameters, scales, cutoffs)
        sizes = scales.trap, scales.epsilon, orbits.finest_gamma
        more = spectra_bytes(survey.mode.label.block.unsigned, *sizes)
    workers = _workers(method, scales, cutoffs, (finest_gamma, window), more)
    work = pair_work(scales.symmetry, cutoffs.limit)
    make_drive(parameters, units, survey)
    return Plan(
        **asdict(cutoffs),
        parameters=parameters,
        units=units,
        survey=survey,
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
        lanes=4 * min(math.ceil(work), 16),  # each costs a table, so few if small
        workers=workers,
        notes=tuple(naming_doubts(asked, units.trap, frame)),
    )


def make_solver(asked: Parameters, earlier: Solver | None = None, thrift: float = 1.0) -> Solver:
    """Return the solver for `make_plan`, with the stages of an ``earlier`` one that still hold."""
    return Solver(make_plan(asked, thrift), earlier)
