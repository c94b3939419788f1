# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,mystnb,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Tuning the trap
#
# The paper notes that the strongest single processes lie far from resonance in the JILA trap, and that another shape
# could bring them closer. Which shape? We change $\kappa = \omega_z/\omega_r$ from a cigar to a pancake, and watch
# three modes. The first run takes about two minutes.
#
# > This chapter holds this project's own calculations. They have not been compared with experiment.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
n0 = 6000
temperature_nk = None
reduced_temperature = None
gamma = None  # 0.036, unless the mode is slow
t_drive_ms = None  # 14, unless the mode is slow
t_obs_ms = None  # 34, unless the mode is slow
resolution = "quick"
e_cut = None
e_margin = None
semiclassical = False
aspect_ratios = None
output_dir = None

# %%
import warnings
from functools import cache

import numpy as np
import pandas as pd
from scipy.signal import find_peaks

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("geometry", globals(), temperatures=[0.3], method="quantum")
calculation = chapter.calculation
asked = calculation.parameters

# %% [markdown]
# We keep the radial frequency and the number of condensate atoms, and scan the axial frequency at $T = 0$ and at the
# highest temperature given. A scan needs many traps, so unless `e_cut` is set each gets a lower cutoff than the rest of
# the book, which follows the condensate's energy as $\kappa^{2/5}$. `aspect_ratios` lists other values of $\kappa$.

# %%
count, share = {"draft": (6, 0.6), "quick": (22, 0.5), "paper": (54, 0.42)}[asked.resolution]
ratios = np.sort(chapter.options["aspect_ratios"] or np.geomspace(0.6, 4, count))
kind = "temperature_nk" if asked.temperature_nk else "reduced_temperature"
warm = max(getattr(asked, kind))


def trap(ratio):
    cutoff = asked.e_cut or round(max(share * calculation.e_cut * (ratio / calculation.units.kappa) ** 0.4, 6), 1)
    return {"nu_z_hz": ratio * asked.nu_r_hz, "e_cut": cutoff, "e_margin": calculation.e_margin, kind: [0, warm]}


chapter.say(f"{len(ratios)} traps, with e_cut from {trap(ratios[0])['e_cut']:g} to {trap(ratios[-1])['e_cut']:g}.")

# %% [markdown]
# ## Following a mode by its shape
#
# The label $n$ counts levels from below, so it changes whenever two of them cross. An experiment follows a *shape*: the
# mode that its drive excites most. For $m = 0$ that is radial breathing, driven by $r^2$. For $m = 2$ it is the
# quadrupole, and for the scissors mode, driven by $xz$, a rocking of the cloud about the axis. Given such a name
# for `mode`, the library finds the label.

# %%
shapes = {"m = 0": "radial_breathing", "m = 2": "quadrupole", "scissors": "scissors"}


@cache
def follow(shape, ratio):
    return calculation.replace(mode=shape, **trap(ratio))


def scan(calculations):
    """Sweep over calculations, and return the results of each."""
    points = sobplib.sweep([calculation.parameters.to_dict() for calculation in calculations])
    if failed := [point.error for point in points if point.error]:
        raise RuntimeError(failed[0])
    return [point.results for point in points]


def rows(name, results):
    crowded = any("single-mode" in note for note in results.notes)
    labels = {"name": name, "kappa": results.settings["kappa"], "n": results.mode[2], "crowded": crowded}
    return results.to_frame().assign(warm=[False, True], **labels)


names = [name for name in shapes for _ in ratios]
table = pd.concat(map(rows, names, scan([follow(shape, ratio) for shape in shapes.values() for ratio in ratios])))
curves = {name: table[(table.name == name) & table.warm] for name in shapes}

# %% [markdown]
# `sobplib.sweep` is the machinery behind `sobp sweep`: it checks each point, and spreads them over the cores. First,
# the levels of block $(0, 0)$, with the one that we follow.

# %%
blocks = [follow("radial_breathing", ratio).block(0, 0) for ratio in ratios]
levels = np.array([np.append(block.energies, [np.nan] * 5)[:5] for block in blocks])
breathing, crowded = curves["m = 0"], curves["m = 0"].query("crowded")

figure, ax = plots.panels(x=plots.ASPECT_RATIO, y=r"energy $\epsilon/\hbar\omega_r$")
ax.plot(ratios, levels, color="0.7", linestyle="-", linewidth=1)
ax.plot(breathing.kappa, breathing.epsilon, marker="o", linestyle="none", label="radial breathing")
if len(crowded):
    ax.plot(crowded.kappa, crowded.epsilon, "kx", markersize=9, label="single-mode theory fails")
plots.ratio_axis(ax)
ax.set_ylim(0.5, 3.5)
ax.legend()
chapter.show(figure, "levels", "The levels of block (0, 0) against the aspect ratio, with the breathing mode marked.")

# %% [markdown]
# In a cigar the breathing mode lies above a ladder of axial modes, and crosses its rungs. Just past the sphere the
# shape passes to the lowest level, which is the JILA mode. The theory keeps one mode at a time, so it fails where
# another of the same block comes within twice that mode's shift and width, and can couple to it. The library warns
# there, and we would mark it with a cross. In the JILA gas there is none: the rungs have many more nodes than the
# breathing mode, so the cloud hardly mixes them with it.
#
# ## Damping and shift

# %% tags=["hide-input"]
figure, axes = plots.panels(3, 2, x=plots.ASPECT_RATIO, y=[plots.DAMPING, r"shift, in $\hbar\omega_r$"] * 3)
for (left, right), name in zip(axes, shapes, strict=True):
    for is_warm, label in [(True, f"{kind} = {warm:g}"), (False, "T = 0")]:
        curve = table[(table.name == name) & (table.warm == is_warm)]
        panels = [
            (left, curve.damping_pole, curve.damping_cutoff_error),
            (right, curve.energy_pole - curve.epsilon, curve.cutoff_error),
        ]
        for ax, values, error in panels:
            (line,) = ax.plot(curve.kappa, values, marker=".", label=label)
            ax.fill_between(
                curve.kappa, values - error, values + error, color=line.get_color(), alpha=0.15, linewidth=0
            )
            if is_warm and curve.crowded.any():
                ax.plot(curve.kappa[curve.crowded], values[curve.crowded], "kx", label="single-mode theory fails")
            ax.set_title(name)
            plots.ratio_axis(ax)
plots.shared_legend(figure)
chapter.show(figure, "scan", "The damping and the shift of three modes against the aspect ratio, warm and at T = 0.")

# %% [markdown]
# These are the poles, with their cutoff errors as bands. At `quick` the scan's cutoffs are low, so a peak that is no
# taller than its band may not be real; a damping a little below zero is the same error. `paper` narrows the bands, in a
# quarter of an hour.
#
# A peak in the damping means that processes are passing through resonance. To name it, we take the one that adds
# most to $-\mathrm{Im}\,\Sigma$ at the pole.


# %%
def main_process(response):
    pole, processes, width = sobplib.find_pole(response), response.processes(300), response.gamma
    rates = [p.amplitude * width / ((pole.energy - p.frequency) ** 2 + width**2) for p in processes]
    found = processes[np.argmax(rates)]
    arrow = f"+ {found.lower} → {found.upper}" if found.kind == "Landau" else f"→ {found.lower} + {found.upper}"
    return {"process": f"{found.kind}: p {arrow}".replace(", ", ","), "its rate": max(rates)}


peaks = [
    {"mode": name, "κ": row.kappa, "damping": row.damping_pole, "error": row.damping_cutoff_error}
    | main_process(follow(shapes[name], row.kappa).responses()[1])
    for name, curve in curves.items()
    for row in curve.iloc[
        find_peaks(curve.damping_pole, prominence=curve.damping_pole.max() / 10 + 1e-6)[0]
    ].itertuples()
]
chapter.table(peaks, "peaks", digits=4) if peaks else chapter.say("The damping has no peak in this scan.")

# %% [markdown]
# For the JILA gas this goes against the paper's expectation in one respect. The peaks are there, but no single process
# makes one. Each is a family of weak processes, almost all of Landau's kind, which come into resonance together. The
# table names the strongest, and its rate is a small part of the damping.
#
# ## Damping at absolute zero
#
# With no cloud to scatter from, a mode can only decay, and for that two lower levels must add up to its energy. Our
# three modes have too few levels beneath them, and their damping at $T = 0$ stays near zero. So we go up to the third
# level of block $(2, 0)$. It can split into two ripples that run round the surface in opposite directions, with
# $m = -3$ and $m = 5$. We find the trap in which their energies match.


# %%
def detuning(ratio):
    levels = follow("quadrupole", ratio).block
    return levels(2, 0).energies[2] - levels(3, 0).energies[0] - levels(5, 0).energies[0]


mismatch = np.array([detuning(ratio) for ratio in ratios])
(crossings,) = np.nonzero((mismatch[:-1] < 0) & (mismatch[1:] >= 0))
centres = [np.interp(0, mismatch[i : i + 2], ratios[i : i + 2]) for i in crossings[-1:]]
chapter.say(f"They match at κ = {centres[0]:.3f}." if centres else "They do not match in this scan.")

# %% [markdown]
# A decay without a cloud is slow, so we look closely: at the chapter's full cutoff, and with a quarter of its $\gamma$.
# The usual drive hardly reaches this mode, but the pole does not depend on the drive, so we silence that warning.

# %%
warnings.filterwarnings("ignore", "P_p0")
decay = {"κ": np.nan, "damping": np.nan, "error": np.nan, "process": "none"}
for centre in centres:
    near = centre * np.linspace(0.97, 1.03, {"draft": 3, "quick": 5, "paper": 7}[asked.resolution])
    settings = {"mode": "2,0,3", "temperature_nk": 0, "gamma": max(asked.gamma / 4, 5e-4), "e_cut": calculation.e_cut}
    traps = [calculation.replace(nu_z_hz=ratio * asked.nu_r_hz, **settings) for ratio in near]
    close = pd.concat(sobplib.run(nearby).to_frame() for nearby in traps)

    figure, ax = plots.panels(x=plots.ASPECT_RATIO, y=plots.DAMPING)
    ax.errorbar(near, close.damping_pole, close.damping_cutoff_error, marker="o")
    chapter.show(figure, "beliaev", "The damping of mode (2, 0, 3) at T = 0, across a Beliaev resonance.")
    top = close.damping_pole.argmax()
    decay = {"κ": near[top], "damping": close.damping_pole.iloc[top], "error": close.damping_cutoff_error.iloc[top]}
    decay |= main_process(traps[top].responses()[0])
    chapter.table([decay], "decay", digits=4)

# %% [markdown]
# The decay goes into one pair of levels and not into a continuum. So this rate is the process's amplitude over
# $\gamma$, and describes the start of an exchange that would reverse if we watched for long enough.
#
# ## Exercises
#
# **1.** In a sphere the $m = 2$ and scissors modes are the same oscillation, turned. The library computes them from
# different blocks. Do they agree?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
sphere = {name: sobplib.find_pole(follow(shapes[name], 1).responses()[1]) for name in ("m = 2", "scissors")}
chapter.table([{"mode": name, "energy": p.energy, "damping": p.damping} for name, p in sphere.items()], "sphere", 6)

# %% [markdown]
# **2.** In a large condensate the scissors mode lies at $\sqrt{1 + \kappa^2}$, and in an ideal gas at $1 + \kappa$.
# Which is ours closer to?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
figure, ax = plots.panels(x=plots.ASPECT_RATIO, y=r"energy $\epsilon/\hbar\omega_r$")
ax.plot(ratios, np.sqrt(1 + ratios**2), label="large condensate")
ax.plot(ratios, 1 + ratios, label="ideal gas")
ax.plot(ratios, curves["scissors"].epsilon, "k.", label="this gas")
ax.legend()
chapter.show(figure, "scissors", "The energy of the scissors mode against the aspect ratio, between its two limits.")

# %% [markdown]
# ## Check

# %% tags=["hide-input"]
numbers = breathing.n.drop_duplicates().tolist()
chapter.check(
    [
        ("the breathing mode changes its n", " → ".join(map(str, numbers)), len(numbers) > 2 and numbers[-1] == 1),
        ("no level that it passes couples to it", f"warnings at {len(crowded)} of {len(ratios)} traps", crowded.empty),
        (
            "a Beliaev decay damps mode (2,0,3) at T = 0",
            f"{decay['process']}, at κ = {decay['κ']:.3f}",
            decay["process"] == "Beliaev: p → (-3,0,1) + (5,0,1)" and decay["damping"] > decay["error"],
        ),
    ],
    source="this chapter says",
)
