"""The reasons to doubt a result, in words."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

import numpy as np

from ..inputs.species import MAGNETIC, split_species
from ..physics.quasiparticles import likeness
from .methods import why_not_orbits
from .sizing import Scales
from .solver import Solver
from .survey import in_step, shares_of

LARGE_CUTOFF_ERROR = 0.04  # or this fraction of the energy of a mode below the trap's middle frequency
LARGE_VALIDITY = 0.1
LARGE_SIGMA = 0.25  # of the mode's energy
SMALL_SHARE = 0.02
ALIKE = 0.2
TIED = 0.7  # of the named mode's share of its shape
RIVAL_SHARE = 0.25  # of the driven mode's own
# The pole's e-foldings after the pulse, beyond which the mode dies early: if the fit decays more slowly, and anyway.
FADING, FADED = 3.0, 8.0
KOHN = 0.005
ABOUT_THE_FIT = re.compile("from the pole|negative beyond its error|Kohn")  # finds the words of `about_the_fit`
NOT_COLLISIONLESS = (
    "the gas is not collisionless, and collisions may move the result by more than its error; set collisions to true"
)


def about_the_setup(solver: Solver, with_phase: bool) -> Iterator[str]:
    """Yield the doubts that do not depend on the temperature."""
    plan, stages, method = solver.plan, solver.stages, solver.plan.method
    mode, name, label = stages.mode, plan.parameters.mode, stages.mode.label.text
    scales = Scales(plan.scales.symmetry, stages.condensate.lambda_0, mode.energy)
    for objection in method.objections(scales, plan):
        yield f"method {method.name} is unreliable, since {objection}"
    if split_species(plan.parameters.species)[0] in MAGNETIC:
        yield f"{plan.parameters.species} is strongly magnetic, and the theory leaves out the force between dipoles"
    if with_phase and (plan.collisions or not method.has_modes):
        cause = "the theory with collisions" if plan.collisions else f"method {method.name}"
        yield f"{cause} gives no phase, so phase_g and phase_r are missing"
    if plan.parameters.e_margin and not method.has_modes:
        yield f"method {method.name} has no margin, so e_margin has no effect"
    if plan.collisions and method.has_modes and (reason := why_not_orbits(scales)):
        yield f"the change from collisions is rough, because method orbits computes it, and {reason}"
    if isinstance(name, str):
        shares = shares_of(stages.condensate, stages.driven_block, plan.survey.frame.shape)
        share, shares[mode.label.place] = shares[mode.label.place], 0
        if share < 0.5:
            yield f"no one mode has most of the shape {name}; mode {label} has the largest share, {share:.0%}"
        if shares.max() > TIED * share:
            rival = stages.driven_block.mode(int(shares.argmax()) + 1)
            ours, theirs = (
                f"{each.label.text} at {each.energy * plan.units.energy_hz:.4g} Hz" for each in (mode, rival)
            )
            yield (
                f"two modes have the shape {name} almost equally, so a small change of the trap can swap them: "
                f"this is {ours}, and the other is {theirs}; give a label to choose"
            )
        if name == "monopole" and not in_step(stages.found):
            motions = "radial and axial motions" if len(mode.label) == 3 else "motions along the three axes"
            yield f"mode {label} takes most of a monopole drive, but its {motions} are opposed"
    if (share := stages.drive.shares(stages.driven_block)[mode.label.place]) < SMALL_SHARE:
        yield (
            f"P_p0 is near zero: only {share:.2%} of the drive's strength goes to this mode, so R and its fit "
            "are unreliable; change drive or probe_width_um"
        )
    if plan.gamma > mode.energy / 4:
        yield "gamma is above a quarter of the mode's energy, which blurs the pole; set it to auto"


def coupled_gap(solver: Solver) -> float:
    """Return the distance to the nearest mode that the cloud can mix with the driven one.

    Such a mode changes the density in a similar way, or answers to the same drive. Most neighbours
    in a sphere or a cigar do neither: they have another angular momentum, or many more nodes.
    """
    stages, index = solver.stages, solver.stages.mode.label.place
    block = stages.driven_block.below(2 * stages.mode.energy + 4 * solver.plan.scales.unit)
    shares = stages.drive.shares(block)
    coupled = (likeness(stages.condensate, block, stages.mode) > ALIKE) | (shares > RIVAL_SHARE * shares[index])
    coupled[index] = False
    return float(np.abs(block.energies[coupled] - stages.mode.energy).min(initial=np.inf))


def collisions_matter(row: Mapping[str, float]) -> bool:
    """Tell whether collisions would probably move the pole or the fit to R by more than one of their error bars.

    The true rate is about 3t times that of ``collision_ratio``, which has no Bose enhancement. The share of Sigma that
    collisions change grows with that rate, and then levels off. benchmarks/collisions.py tests the rule.
    """
    change = row["sigma"] * min(4 * row["reduced_temperature"] * row["collision_ratio"], 0.4)
    bars = "cutoff_error", "damping_cutoff_error", "energy_fit_r_error", "damping_fit_r_error"
    return row["collision_ratio"] > 1 or any(change > row[bar] for bar in bars)


def about_a_line(solver: Solver, kt: float) -> Iterator[str]:
    """Yield the doubts about the shape of the line, which a user who goes stage by stage must hear too."""
    if solver.plan.collisions and not solver.plan.method.smooth and kt > solver.plan.e_cut:
        yield (
            "e_cut is below kT, so collisions remove ringing of the cloud that the sums never had, and the line "
            "can have a false notch and peak; take method hybrid, or raise e_cut"
        )


def about_a_row(solver: Solver, row: Mapping[str, float], gap: float) -> Iterator[str]:
    """Yield the doubts at one temperature."""
    large = LARGE_CUTOFF_ERROR * min(row["epsilon"], solver.plan.scales.unit)
    if row["cutoff_error"] > large:
        yield f"cutoff_error is above {large:.2g}; {solver.plan.method.advice}"
    if row["validity"] > LARGE_VALIDITY:
        yield f"validity is above {LARGE_VALIDITY:g}, so second order is not enough; lower the temperature"
    if row["sigma"] > LARGE_SIGMA * row["epsilon"]:
        yield "the shift and width are over a quarter of the mode's energy, so one pole does not describe the line"
    if not solver.plan.collisions and collisions_matter(row):
        yield NOT_COLLISIONLESS
    if solver.plan.collisions and row["n0"] < 0.005 * row["atoms"]:
        yield "under 0.5% of the atoms are condensed, so the collisions' orbits miss the hottest ones"
    yield from about_a_line(solver, row["temperature_nk"] / solver.plan.units.energy_nk)
    if gap < 2 * (solver.plan.gamma + row["sigma"]):
        yield (
            f"another mode of the block lies {gap:.3g} away, within twice this one's shift and width, "
            "and can couple to it, so the single-mode theory fails"
        )


def _parts_from_the_pole(row: Mapping[str, float], duration: float) -> bool:
    """Tell whether the fit to R does so by much: by a good share of the line's width, and beyond the errors."""
    rates = row["damping_fit_r"], row["damping_pole"]
    width, unsure = max(map(abs, rates)), row["damping_fit_r_error"] + row["damping_cutoff_error"]
    shift = abs(row["energy_fit_r"] - row["energy_pole"]) - row["energy_fit_r_error"]
    return abs(rates[0] - rates[1]) > max(width / 3, unsure, 0.01 / duration) or shift > width + 0.5 / duration


def _why_apart(row: Mapping[str, float], duration: float) -> str:
    to_r, to_g, pole = (complex(row[f"energy_{name}"], row[f"damping_{name}"]) for name in ("fit_r", "fit_g", "pole"))
    if row["epsilon"] * duration < 4 * np.pi:
        return "fewer than two periods are observed, which biases the fit; raise t_obs_ms"
    if abs(to_r - to_g) > abs(to_g - pole):
        return "the drive also shakes the cloud, whose push the fit follows as an experiment would; the pole lacks it"
    return "the decay is not exponential, so the fit depends on t_drive_ms and t_obs_ms, and the pole on gamma"


def about_the_fit(solver: Solver, row: Mapping[str, float]) -> Iterator[str]:
    """Yield the doubts about the fit to R at one temperature."""
    duration = solver.plan.t_obs - solver.plan.t_drive
    for name, bar in [("damping_fit_r", "damping_fit_r_error"), ("damping_pole", "damping_cutoff_error")]:
        if row[name] < -row[bar] - 1e-6:
            yield f"{name} is negative beyond its error, so it is no decay rate; take the damping as unresolved"
    if (axis := solver.stages.mode.label.dipole_axis) and not solver.plan.parameters.probe_width_um:
        exact = getattr(solver.plan.scales.trap, axis)
        if abs(row["energy_fit_r"] - exact) > max(row["energy_fit_r_error"], KOHN * exact):
            yield f"the fit to R misses the trap's frequency by over {KOHN:.1%}, which Kohn's theorem forbids"
    decay, lingers = row["damping_pole"] * duration, row["damping_fit_r"] < 0.75 * row["damping_pole"]
    if decay > (FADING if lingers else FADED):
        yield (
            "the mode dies early in the window of observation, so the fits follow whatever rings on and can differ "
            "much from the pole; to see the mode itself, shorten t_drive_ms and t_obs_ms"
        )
    elif _parts_from_the_pole(row, duration):
        yield f"the fit to R differs much from the pole, because {_why_apart(row, duration)}"
