"""The reasons to doubt a result, in words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from ..inputs.shapes import SHAPES
from ..inputs.species import MAGNETIC, split_species
from ..physics.quasiparticles import likeness
from .methods import Method
from .sizing import Scales
from .survey import in_step, shares_of

LARGE_CUTOFF_ERROR = 0.04  # or this fraction of the energy of a mode below 1
LARGE_VALIDITY = 0.1
LARGE_SIGMA = 0.25  # of the mode's energy
SMALL_SHARE = 0.02
ALIKE = 0.2
RIVAL_SHARE = 0.25  # of the driven mode's own


def about_the_setup(method: Method) -> Iterator[str]:
    """Yield the doubts that do not depend on the temperature."""
    plan, stages = method.plan, method.stages
    mode, name, label = stages.mode, plan.parameters.mode, ",".join(map(str, stages.mode.label))
    scales = Scales(plan.units.kappa, stages.condensate.lambda_0, mode.energy)
    for objection in method.objections(scales, plan):
        yield f"method {method.name} is unreliable, since {objection}"
    if split_species(plan.parameters.species)[0] in MAGNETIC:
        yield f"{plan.parameters.species} is strongly magnetic, and the theory leaves out the force between dipoles"
    if not method.has_modes:
        yield f"method {method.name} gives no phase, so phase_g and phase_r are missing"
        if plan.parameters.e_margin:
            yield f"method {method.name} has no margin, so e_margin has no effect"
    if isinstance(name, str):
        share = shares_of(stages.condensate, stages.driven_block, SHAPES[name].powers)[mode.label[2] - 1]
        if share < 0.5:
            yield f"no one mode has most of the shape {name}; mode {label} has the largest share, {share:.0%}"
        if name == "monopole" and not in_step(stages.condensate, mode):
            yield f"mode {label} takes most of a monopole drive, but its radial and axial motions are opposed"
    if (share := stages.drive.shares(stages.driven_block)[mode.label[2] - 1]) < SMALL_SHARE:
        yield (
            f"P_p0 is near zero: only {share:.2%} of the drive's strength goes to this mode, so R and its fit "
            "are unreliable; change drive or probe_width_um"
        )
    if plan.gamma > mode.energy / 4:
        yield "gamma is above a quarter of the mode's energy, which blurs the pole; set it to auto"


def coupled_gap(method: Method) -> float:
    """Return the distance to the nearest mode that the cloud can mix with the driven one.

    Such a mode changes the density in a similar way, or answers to the same drive. Most neighbours
    in a sphere or a cigar do neither: they have another angular momentum, or many more nodes.
    """
    stages = method.stages
    block, index = stages.driven_block.below(2 * stages.mode.energy + 4), stages.mode.label[2] - 1
    shares = stages.drive.shares(block)
    coupled = (likeness(stages.condensate, block, stages.mode) > ALIKE) | (shares > RIVAL_SHARE * shares[index])
    coupled[index] = False
    return float(np.abs(block.energies[coupled] - stages.mode.energy).min(initial=np.inf))


def about_a_row(method: Method, row: Mapping[str, float], sigma: complex, gap: float) -> Iterator[str]:
    """Yield the doubts at one temperature."""
    large = LARGE_CUTOFF_ERROR * min(row["epsilon"], 1)
    if row["cutoff_error"] > large:
        yield f"cutoff_error is above {large:.2g}; {method.advice}"
    if row["validity"] > LARGE_VALIDITY:
        yield f"validity is above {LARGE_VALIDITY:g}, so second order is not enough; lower the temperature"
    if abs(sigma) > LARGE_SIGMA * row["epsilon"]:
        yield "the shift and width are over a quarter of the mode's energy, so one pole does not describe the line"
    if row["collision_ratio"] > 1:
        yield "collision_ratio is above 1, so the gas is not collisionless, as the theory takes it to be"
    if gap < 2 * (method.plan.gamma + abs(sigma)):
        yield (
            f"another mode of the block lies {gap:.3g} away, within twice this one's shift and width, "
            "and can couple to it, so the single-mode theory fails"
        )
